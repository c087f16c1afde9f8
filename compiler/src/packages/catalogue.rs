//! The packages in the folders that `--package-path` names.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::Description;
use crate::failure::Failure;

#[derive(Default)]
pub struct Catalogue {
    /// Of two packages with one name, the first on the path counts.
    folders: BTreeMap<String, PathBuf>,
    has_path: bool,
}

impl Catalogue {
    /// Each entry of `path` is a package's own folder, or a folder of them.
    pub fn scan(path: &[PathBuf]) -> Result<Self, Failure> {
        let mut catalogue = Self { has_path: !path.is_empty(), ..Self::default() };
        for folder in path {
            let entries =
                std::fs::read_dir(folder).map_err(|error| Failure::io("read the package folder", folder, &error))?;
            let mut candidates: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
            candidates.sort();
            if folder.join("DESCRIPTION").is_file() {
                candidates = vec![folder.clone()];
            }
            for candidate in candidates {
                if let Some(name) = name_at(&candidate) {
                    catalogue.folders.entry(name).or_insert(candidate);
                }
            }
        }
        Ok(catalogue)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.folders.keys().map(String::as_str)
    }

    /// The source folder of a package, or why raot has none to compile.
    pub fn source_of(&self, name: &str) -> Result<&Path, String> {
        let Some(folder) = self.folders.get(name) else {
            let elsewhere = if self.has_path { ", and no folder of --package-path holds it" } else { "" };
            return Err(format!("it is not built in{elsewhere}"));
        };
        let has_compiled_code = ["src", "libs"]
            .into_iter()
            .find(|part| std::fs::read_dir(folder.join(part)).is_ok_and(|mut entries| entries.next().is_some()));
        match has_compiled_code {
            Some(part) => Err(format!("it has compiled code, in {}", folder.join(part).display())),
            None if folder.is_file() => Err(format!("{} is an archive, to be unpacked first", folder.display())),
            None if folder.join("Meta/package.rds").exists() => {
                Err(format!("{} is an installed copy, which has no source code", folder.display()))
            }
            None => Ok(folder),
        }
    }
}

/// The package in a folder or an archive. One with a faulty description goes by its folder, and fails when it is used.
fn name_at(path: &Path) -> Option<String> {
    let file_name = || Some(path.canonicalize().ok()?.file_name()?.to_str()?.to_owned());
    if !path.join("DESCRIPTION").is_file() {
        // An unpacked folder sorts before its archive.
        return Some(file_name()?.strip_suffix(".tar.gz")?.split_once('_')?.0.to_owned());
    }
    Description::read(path).ok().and_then(|own| own.field("Package").map(str::to_owned)).or_else(file_name)
}
