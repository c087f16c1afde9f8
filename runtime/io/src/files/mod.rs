//! The file system.

mod change;
mod compiled_in;
pub(crate) mod embedded;
mod inspect;
mod list;
pub(crate) mod replacement;
pub(crate) mod temporary;

use std::ffi::{CString, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use raot_core::{Dots, Result, Str, Value, error, outside_bytes};

/// The path that a file name stands for, with `~` expanded.
pub(crate) fn to_path(name: &str) -> PathBuf {
    OsStr::from_bytes(&outside_bytes(&raot_text::expand_home(name))).into()
}

fn from_path(path: impl AsRef<OsStr>) -> Str {
    Str::from_bytes(path.as_ref().as_bytes())
}

fn to_c_path(path: &Path) -> CString {
    CString::new(path.as_os_str().as_bytes()).unwrap_or_default()
}

/// The strings of an argument that must be a character vector.
fn file_names<'a>(value: &'a Value, argument: &str) -> Result<&'a [Str]> {
    value.slice().ok_or_else(|| error!("invalid '{argument}' argument"))
}

fn names_in_dots(dots: Dots<'_>, argument: &str) -> Result<Vec<Str>> {
    let mut names = Vec::new();
    for arg in dots.iter().filter(|arg| !arg.value.is_null()) {
        names.extend_from_slice(file_names(&arg.value, argument)?);
    }
    Ok(names)
}
