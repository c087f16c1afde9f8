//! The session's temporary folder, and names for temporary files.

use std::cell::RefCell;
use std::fs::{self, DirBuilder};
use std::hash::{BuildHasher, RandomState};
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
    if let Some(directory) = DIRECTORY.with_borrow(|current| current.as_ref().map(|made| made.path().to_owned())) {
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
        DIRECTORY.with_borrow_mut(|directory| directory.take_if(|made| !made.path().is_dir()));
    }
    directory().map(from_path)
}

/// Names for temporary files that do not exist yet.
#[builtin(name = "tempfile", unmarked)]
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
