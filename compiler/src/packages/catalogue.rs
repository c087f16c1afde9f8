//! The packages that a build can find: those of `--package-path`, then those in R's libraries.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::contents::entries;
use super::{Description, search_path};
use crate::source::failure::Failure;

#[derive(Default)]
pub struct Catalogue {
    /// Of two packages with one name, the first on the path counts.
    folders: BTreeMap<String, PathBuf>,
    searched: Vec<PathBuf>,
}

pub enum Found<'c> {
    Source(&'c Path),
    Installed(&'c Path),
}

impl Catalogue {
    /// Each entry of `path` is a package's own folder, or a folder of them. `script` is the folder of the script.
    pub fn scan(path: &[PathBuf], script: &Path) -> Result<Self, Failure> {
        let mut catalogue = Self { searched: [path, &search_path::libraries(script)].concat(), ..Self::default() };
        for folder in path {
            std::fs::read_dir(folder).map_err(|error| Failure::io("read the package folder", folder, &error))?;
            for candidate in if folder.join("DESCRIPTION").is_file() { vec![folder.clone()] } else { entries(folder) } {
                if let Some(name) = name_at(&candidate) {
                    catalogue.folders.entry(name).or_insert(candidate);
                }
            }
        }
        for candidate in catalogue.searched[path.len()..].iter().flat_map(|library| entries(library)) {
            let name = candidate.file_name().unwrap_or_default().to_string_lossy().into_owned();
            if candidate.is_dir() && !name.starts_with("00LOCK") && name != "translations" {
                catalogue.folders.entry(name).or_insert(candidate);
            }
        }
        Ok(catalogue)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.folders.keys().map(String::as_str)
    }

    pub fn has(&self, name: &str) -> bool {
        self.folders.contains_key(name)
    }

    pub fn is_source(&self, name: &str) -> bool {
        matches!(self.find(name), Ok(Found::Source(_)))
    }

    /// A package's folder, or why raot has none to compile.
    pub fn find(&self, name: &str) -> Result<Found<'_>, String> {
        let Some(folder) = self.folders.get(name) else {
            let places: Vec<_> = self.searched.iter().map(|place| place.to_string_lossy()).collect();
            return Err(match places.is_empty() {
                true => "it is not installed: there is no R library and no --package-path to search".to_owned(),
                false => format!("it is not installed in {}", places.join(", ")),
            });
        };
        let is_in_library = !self.searched.iter().any(|place| place == folder) && !folder.join("DESCRIPTION").exists();
        if folder.is_file() {
            Err(format!("{} is an archive, to be unpacked first", folder.display()))
        } else if is_in_library || ["Meta", "libs"].iter().any(|part| folder.join(part).exists()) {
            Ok(Found::Installed(folder))
        } else if entries(&folder.join("src")).is_empty() {
            Ok(Found::Source(folder))
        } else {
            Err(format!("it has compiled code, in {}, so it must be installed first", folder.join("src").display()))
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
    Description::read(path)
        .ok()
        .and_then(|description| description.field("Package").map(str::to_owned))
        .or_else(file_name)
}
