//! Listing folders and expanding wildcards.

use std::collections::HashSet;
use std::ffi::{CStr, OsStr};
use std::fs;
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use raot_core::{Logical, Result, Str, Value, builtin, check_stack};

use super::{embedded, file_names, from_path, to_c_path, to_path};

#[derive(Default)]
struct Listing {
    paths: Vec<Str>,
    names: Vec<Str>,
    is_folder: Vec<Logical>,
}

impl Listing {
    /// Adds what `folder` holds, with `shown` before each name.
    fn add(&mut self, folder: &Path, shown: &Path, with_hidden: bool, is_recursive: bool) -> Result<()> {
        check_stack()?;
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let name = entry.file_name();
            if with_hidden || !name.as_bytes().starts_with(b".") {
                let is_folder = entry.path().is_dir();
                self.paths.push(from_path(shown.join(&name)));
                self.names.push(from_path(&name));
                self.is_folder.push(is_folder.into());
                if is_folder && is_recursive {
                    self.add(&entry.path(), &shown.join(&name), with_hidden, true)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the embedded files and their folders, where the disk has none of that path.
    fn add_embedded(&mut self, folder: &Path, with_hidden: bool, is_recursive: bool) {
        let files = embedded::below(folder);
        let mut seen: HashSet<String> = self.paths.iter().filter(|_| !files.is_empty()).map(Str::to_string).collect();
        for file in &files {
            let mut shown = PathBuf::new();
            let is_listed = |name: &&OsStr| with_hidden || !name.as_bytes().starts_with(b".");
            for name in file.iter().take(if is_recursive { usize::MAX } else { 1 }).take_while(is_listed) {
                shown.push(name);
                if seen.insert(from_path(&shown).to_string()) {
                    self.paths.push(from_path(&shown));
                    self.names.push(from_path(name));
                    self.is_folder.push((shown != *file).into());
                }
            }
        }
    }
}

/// What a folder holds, in no order: each entry's path from the folder, its own name, and whether it is a folder.
#[builtin(name = ".folder_entries")]
fn folder_entries(folder: Str, hidden: bool, recursive: bool) -> Result<Value> {
    let mut listing = Listing::default();
    listing.add(&to_path(&folder), Path::new(""), hidden, recursive)?;
    listing.add_embedded(&to_path(&folder), hidden, recursive);
    let Listing { paths, names, is_folder } = listing;
    Ok(Value::named_list([("path", paths.into()), ("name", names.into()), ("is_folder", is_folder.into())]))
}

pub(super) fn expand_wildcards(pattern: &str, marks_folders: bool) -> Vec<PathBuf> {
    let flags = if marks_folders { libc::GLOB_MARK } else { 0 };
    let mut found = MaybeUninit::<libc::glob_t>::zeroed();
    // SAFETY: `glob` fills the zeroed structure with `gl_pathc` C strings, which live until `globfree`.
    unsafe {
        libc::glob(to_c_path(&to_path(pattern)).as_ptr(), flags, None, found.as_mut_ptr());
        let found = found.assume_init_mut();
        let path = |index| OsStr::from_bytes(CStr::from_ptr(*found.gl_pathv.add(index)).to_bytes()).into();
        let paths = (0..found.gl_pathc).map(path).collect();
        libc::globfree(found);
        paths
    }
}

/// The files whose names fit patterns with `*`, `?` and `[]`.
#[builtin(name = "Sys.glob", unmarked)]
fn glob(paths: &Value, #[default = "FALSE"] dirmark: bool) -> Result<Vec<Str>> {
    let expand = |pattern: &str| {
        let mut found: Vec<Str> = expand_wildcards(pattern, dirmark).iter().map(from_path).collect();
        found.sort_by(|left, right| raot_core::collate(left, right));
        found
    };
    Ok(file_names(paths, "paths")?.iter().filter_map(Str::present).flat_map(expand).collect())
}
