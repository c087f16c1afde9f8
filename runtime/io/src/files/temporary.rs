//! The session's temporary folder, and files that replace others only once they are complete.

use std::cell::RefCell;
use std::fs::{self, DirBuilder, File};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use raot_core::{Result, Str, Strings, TemporaryPath, bail, builtin, error, program};

use super::{from_path, to_path};
use crate::stream::reason;

thread_local! {
    /// Goes when an executable ends, or a library's thread.
    static DIRECTORY: RefCell<Option<TemporaryPath>> = const { RefCell::new(None) };
}

pub(crate) fn unused_path(directory: &Path, prefix: &str, extension: &str) -> PathBuf {
    loop {
        let mut path = directory.as_os_str().to_owned();
        path.push(format!("/{prefix}{:012x}{extension}", RandomState::new().hash_one(std::process::id()) >> 16));
        if fs::symlink_metadata(&path).is_err() {
            return path.into();
        }
    }
}

/// The folder is made at first use, and removed when the program ends.
pub(crate) fn directory() -> Result<PathBuf> {
    if let Some(directory) = DIRECTORY.with_borrow(|own| own.as_ref().map(|own| own.path().to_owned())) {
        return Ok(directory);
    }
    let mut choices = ["TMPDIR", "TMP", "TEMP"].into_iter().filter_map(std::env::var_os).map(PathBuf::from);
    let parent = choices.find(|path| path.is_dir()).and_then(|path| std::path::absolute(path).ok());
    let directory = unused_path(&parent.unwrap_or_else(|| "/tmp".into()), "Rtmp", "");
    let made = DirBuilder::new().mode(0o700).create(&directory);
    made.map_err(|problem| error!("cannot create '{}': {}", directory.display(), reason(&problem)))?;
    DIRECTORY.set(Some(TemporaryPath::new(directory.clone())));
    program::at_exit(|| {
        DIRECTORY.take();
        true
    });
    Ok(directory)
}

/// The folder for temporary files, which is removed when the program ends.
#[builtin(name = "tempdir")]
fn tempdir(#[default = "FALSE"] check: bool) -> Result<Str> {
    if check {
        DIRECTORY.with_borrow_mut(|directory| directory.take_if(|own| !own.path().is_dir()));
    }
    directory().map(from_path)
}

/// Names for temporary files that do not exist yet.
#[builtin(name = "tempfile")]
fn tempfile(
    #[default = "\"file\""] pattern: Strings<'_>,
    #[default = "tempdir()"] tmpdir: Option<Strings<'_>>,
    #[default = "\"\""] fileext: Strings<'_>,
) -> Result<Vec<Str>> {
    let folders = match tmpdir {
        Some(folders) => folders.iter().map(|folder| to_path(folder)).collect(),
        None => vec![directory()?],
    };
    let lengths = [("pattern", pattern.len()), ("tempdir", folders.len()), ("fileext", fileext.len())];
    if let Some((argument, _)) = lengths.iter().find(|(_, length)| *length == 0) {
        bail!("no '{argument}'");
    }
    let name = |at: usize| {
        unused_path(&folders[at % folders.len()], &pattern[at % pattern.len()], &fileext[at % fileext.len()])
    };
    Ok((0..pattern.len().max(folders.len()).max(fileext.len())).map(name).map(from_path).collect())
}

/// A new version of a file, written beside it. Unless it is committed, the old one stays as it was.
pub(crate) struct Replacement {
    destination: PathBuf,
    /// `None` where the destination is written directly: a device or a pipe.
    draft: Option<TemporaryPath>,
}

impl Replacement {
    pub fn begin(path: &Path) -> io::Result<(Self, File)> {
        let destination = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&destination).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok((Self { destination, draft: None }, File::create(path)?));
        }
        if old.is_some() {
            // Renaming would get past a file's write protection.
            File::options().write(true).open(&destination)?;
        }
        let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let draft = unused_path(folder, ".saving", "");
        let file = File::create_new(&draft)?;
        let replacement = Self { destination, draft: Some(TemporaryPath::new(draft)) };
        old.map(|old| file.set_permissions(old.permissions())).transpose()?;
        Ok((replacement, file))
    }

    pub fn commit(self) -> io::Result<()> {
        self.draft.map_or(Ok(()), |draft| fs::rename(draft.path(), &self.destination))
    }
}
