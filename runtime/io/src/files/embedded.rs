//! The files of `--embed`. One is read in place of whatever its path led to when the program started, and so until the
//! program writes that path itself.

use std::cell::RefCell;
use std::fs::{self, File, Metadata};
use std::io::{self, Seek, Write};
use std::os::fd::FromRawFd;
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};

use raot_core::bundle::{self, Bundle};
use raot_core::{Result, Str, builtin};

use super::compiled_in::{Stamp, resolved, stamp};

/// One path of a file.
struct Embedded {
    content: &'static [u8],
    /// As it was given, without `.`.
    name: PathBuf,
    /// Where that led at the start, and what was there.
    place: PathBuf,
    stamp: Stamp,
    /// The same from the program's own folder.
    beside_program: PathBuf,
}

thread_local! {
    static FILES: RefCell<Vec<Embedded>> = const { RefCell::new(Vec::new()) };
}

fn without_dots(path: &Path) -> PathBuf {
    path.components().filter(|part| *part != Component::CurDir).collect()
}

/// Starts a program that has such files. The bundle gives each its paths, with a zero between them.
#[builtin(name = ".expect_embedded", invisible)]
fn expect_embedded(bundle: Str) -> Result<()> {
    let program = resolved(Path::new(&std::env::args_os().next().unwrap_or_default()));
    let mut files = Vec::new();
    for (names, content) in Bundle::required(&bundle)?.files() {
        for name in names.split('\0').map(Path::new) {
            let (place, beside_program) = (resolved(name), resolved(&program.with_file_name(name)));
            files.push(Embedded { content, name: without_dots(name), stamp: stamp(&place), place, beside_program });
        }
    }
    FILES.set(files);
    bundle::protect_from_change(|path| content(path).is_some());
    Ok(())
}

fn content(path: &Path) -> Option<&'static [u8]> {
    FILES.with_borrow(|files| {
        files.first()?;
        let (place, now, name) = (resolved(path), stamp(path), without_dots(path));
        if let Some(file) = files.iter().find(|file| file.place == place) {
            return (file.stamp == now).then_some(file.content);
        }
        // A library's host may have changed the working folder since.
        let is_meant = |file: &&Embedded| now.is_none() && (file.name == name || file.beside_program == place);
        files.iter().find(is_meant).map(|file| file.content)
    })
}

/// The paths, from this folder, of the embedded files at any depth below it.
pub(super) fn below(folder: &Path) -> Vec<PathBuf> {
    FILES.with_borrow(|files| {
        if files.is_empty() || folder.as_os_str().is_empty() {
            return Vec::new();
        }
        let (place, name, is_absent) = (resolved(folder), without_dots(folder), !folder.exists());
        let inside = |file: &Embedded| {
            let elsewhere = || file.name.strip_prefix(&name).or_else(|_| file.beside_program.strip_prefix(&place)).ok();
            let rest = file.place.strip_prefix(&place).ok().or_else(|| elsewhere().filter(|_| is_absent))?;
            Some(rest.to_owned()).filter(|rest| rest.file_name().is_some() && content(&folder.join(rest)).is_some())
        };
        files.iter().filter_map(inside).collect()
    })
}

/// A file in memory, so that what reads it can seek and ask for its length.
fn empty_file() -> io::Result<File> {
    // SAFETY: the name is a C string, and a new descriptor has no other owner.
    let file = match unsafe { libc::memfd_create(c"embedded".as_ptr(), libc::MFD_CLOEXEC) } {
        -1 => return Err(io::Error::last_os_error()),
        // SAFETY: as above.
        descriptor => unsafe { File::from_raw_fd(descriptor) },
    };
    file.set_permissions(PermissionsExt::from_mode(0o644)).map(|()| file)
}

/// [`File::open`], which also finds the embedded files.
pub(crate) fn open(path: &Path) -> io::Result<File> {
    let Some(content) = content(path) else { return File::open(path) };
    let mut file = empty_file()?;
    file.write_all(content).and_then(|()| file.rewind()).map(|()| file)
}

/// [`fs::metadata`], which also finds the embedded files and their folders.
pub(super) fn metadata(path: &Path) -> io::Result<Metadata> {
    match content(path) {
        Some(content) => {
            empty_file().and_then(|file| file.set_len(content.len() as u64).and_then(|()| file.metadata()))
        }
        None => {
            fs::metadata(path).or_else(|problem| if below(path).is_empty() { Err(problem) } else { fs::metadata("/") })
        }
    }
}

/// Whether the path names an embedded file, or a folder of some.
pub(super) fn holds(path: &Path) -> bool {
    content(path).is_some() || !below(path).is_empty()
}
