//! The data files that `--embed` puts into a program.

use std::path::{Path, PathBuf};

use super::failure::Failure;

/// No package can have this name.
pub const BUNDLE: &str = ".embedded";
/// Code and data must lie within 2 GB of each other.
const MOST_BYTES: u64 = 1 << 30;
const MOST_FILES: usize = 10_000;

#[derive(Hash)]
pub struct EmbeddedFile {
    pub path: PathBuf,
    /// The paths by which the program finds it: as it was given, and from the script's folder.
    pub names: Vec<String>,
    pub content: Vec<u8>,
}

/// Adds a file, or all that are in a folder.
fn gather(path: &Path, found: &mut Vec<PathBuf>, bytes: &mut u64) -> Result<(), Failure> {
    let unreadable = |error: std::io::Error| Failure::io("embed", path, &error);
    let refused = |reason: &str| Err(Failure::new(format!("cannot embed {}: {reason}", path.display())));
    let metadata = path.metadata().map_err(unreadable)?;
    if metadata.is_dir() {
        let entries = path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut entries: Vec<PathBuf> = entries.map_err(unreadable)?;
        entries.sort();
        return entries.iter().try_for_each(|entry| gather(entry, found, bytes));
    }
    if !metadata.is_file() {
        return refused("it is no regular file");
    }
    if !found.iter().any(|earlier| earlier == path) {
        *bytes += metadata.len();
        found.push(path.to_owned());
    }
    if *bytes > MOST_BYTES || found.len() > MOST_FILES {
        return refused("a program can hold 10,000 files, of 1 GB in all");
    }
    Ok(())
}

/// The file's path from the script's folder, unless that names another file from here.
fn name_from_script(path: &Path, script: &Path) -> Option<PathBuf> {
    let place =
        |path: &Path| Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    let name = place(path)?.strip_prefix(place(script)?.parent()?).ok()?.to_owned();
    (!name.exists() || place(&name) == place(path)).then_some(name)
}

pub fn read(given: &[PathBuf], script: &Path) -> Result<Vec<EmbeddedFile>, Failure> {
    let (mut paths, mut bytes) = (Vec::new(), 0);
    for path in given {
        let count = paths.len();
        gather(path, &mut paths, &mut bytes)?;
        if paths.len() == count && !paths.iter().any(|earlier| earlier.starts_with(path)) {
            return Err(Failure::new(format!("cannot embed {}: it has no files", path.display())));
        }
    }
    let file = |path: PathBuf| {
        let text = |name: PathBuf| name.into_os_string().into_string().ok();
        let given = text(path.clone())
            .ok_or_else(|| Failure::new(format!("cannot embed {}: its path is not UTF-8", path.display())))?;
        let mut names = vec![given];
        names.extend(name_from_script(&path, script).and_then(text));
        names.dedup();
        let content = std::fs::read(&path).map_err(|error| Failure::io("embed", &path, &error))?;
        Ok(EmbeddedFile { path, names, content })
    };
    paths.into_iter().map(file).collect()
}
