//! Questions about files.

use std::fs::{self, Metadata};
use std::io::Read;
use std::os::unix::fs::MetadataExt;

use md5::{Digest, Md5};
use raot_core::{Dots, Element, Encoding, Logical, Result, Str, Value, accounts, bail, builtin, warn};

use super::compiled_in::resolved;
use super::{embedded, file_names, from_path, names_in_dots, to_c_path, to_path};
use crate::connection::flush_all;
use crate::stream::reason;

fn metadata(name: &Str) -> Option<Metadata> {
    embedded::metadata(&to_path(name.present()?)).ok()
}

/// Whether files or folders exist.
#[builtin(name = "file.exists")]
fn file_exists(dots: Dots<'_>) -> Result<Vec<Logical>> {
    Ok(names_in_dots(dots, "file")?.iter().map(|name| metadata(name).is_some().into()).collect())
}

/// Whether folders exist.
#[builtin(name = "dir.exists")]
fn dir_exists(paths: &Value) -> Result<Vec<Logical>> {
    Ok(file_names(paths, "filename")?
        .iter()
        .map(|name| metadata(name).is_some_and(|entry| entry.is_dir()).into())
        .collect())
}

/// Gives 0 for each file that exists (mode 0) or may be run (1), written (2) or read (4), and -1 for the others.
#[builtin(name = "file.access")]
fn file_access(names: &Value, #[default = "0"] mode: i32) -> Result<Value> {
    let access = |name: &Str| match to_path(name) {
        path if mode & 3 == 0 && embedded::holds(&path) => 0,
        // SAFETY: the path is a live C string.
        path => unsafe { libc::access(to_c_path(&path).as_ptr(), mode & 7) },
    };
    Ok(file_names(names, "names")?.iter().map(access).collect::<Value>().with_attr("names", names.clone()))
}

/// The columns of `file.info`, without their classes.
#[builtin(name = ".file_facts")]
fn file_facts(names: &Value, with_owners: bool) -> Result<Value> {
    fn column<T: Element>(files: &[Option<Metadata>], fact: impl Fn(&Metadata) -> T) -> Value {
        files.iter().map(|file| file.as_ref().map_or_else(T::na, &fact)).collect()
    }
    flush_all();
    let files: Vec<_> = file_names(names, "filename")?.iter().map(metadata).collect();
    let time = |seconds: i64, nanoseconds: i64| seconds as f64 + nanoseconds as f64 * 1e-9;
    let mut columns = vec![
        ("size", column(&files, |file| file.len() as f64)),
        ("isdir", column(&files, |file| Logical::from(file.is_dir()))),
        ("mode", column(&files, |file| (file.mode() & 0o7777) as i32)),
        ("mtime", column(&files, |file| time(file.mtime(), file.mtime_nsec()))),
        ("ctime", column(&files, |file| time(file.ctime(), file.ctime_nsec()))),
        ("atime", column(&files, |file| time(file.atime(), file.atime_nsec()))),
    ];
    if with_owners {
        columns.extend([
            ("uid", column(&files, |file| file.uid() as i32)),
            ("gid", column(&files, |file| file.gid() as i32)),
            ("uname", column(&files, |file| accounts::user_name(file.uid()).unwrap_or(Str::NA))),
            ("grname", column(&files, |file| accounts::group_name(file.gid()).unwrap_or(Str::NA))),
        ]);
    }
    Ok(Value::named_list(columns))
}

/// The absolute paths of files, with links resolved.
#[builtin(name = "normalizePath")]
fn normalize_path(
    path: &Value,
    #[default = "\"\\\\\""] _winslash: Str,
    #[name = "mustWork"]
    #[default = "NA"]
    must_work: Logical,
) -> Result<Vec<Str>> {
    let of_embedded = |name: &Str| Some(to_path(name)).filter(|path| embedded::holds(path)).map(|path| resolved(&path));
    let normalize = |(index, name): (usize, &Str)| {
        let problem = match fs::canonicalize(to_path(name)).or_else(|problem| of_embedded(name).ok_or(problem)) {
            Ok(path) => return Ok(from_path(path)),
            Err(problem) => format!("path[{}]=\"{}\": {}", index + 1, to_path(name).display(), reason(&problem)),
        };
        match must_work.get() {
            Some(true) => bail!("{problem}"),
            Some(false) => {}
            None => warn!("{problem}"),
        }
        Ok(if name.is_na() { Str::NA } else { from_path(to_path(name)) })
    };
    let marked_as_given = |(index, name): (usize, &Str)| {
        normalize((index, name)).map(|path| if name.encoding() == Encoding::Native { path.unmarked() } else { path })
    };
    file_names(path, "path")?.iter().enumerate().map(marked_as_given).collect()
}

/// Where symbolic links lead; empty for other files.
#[builtin(name = "Sys.readlink", unmarked)]
fn readlink(paths: &Value) -> Result<Vec<Str>> {
    let target = |name: &Str| match fs::read_link(to_path(name)) {
        Ok(target) => from_path(target),
        Err(problem) if problem.raw_os_error() == Some(libc::EINVAL) => Str::default(),
        Err(_) => Str::NA,
    };
    Ok(file_names(paths, "paths")?.iter().map(target).collect())
}

/// The working directory.
#[builtin(name = "getwd", unmarked)]
pub(super) fn getwd() -> Option<Str> {
    std::env::current_dir().ok().map(from_path)
}

/// The MD5 checksums of files, or `NA` for those that cannot be read.
#[builtin(name = "md5sum")]
fn md5sum(files: &Value) -> Result<Value> {
    let Some(paths) = files.slice::<Str>() else { bail!("argument must be character") };
    flush_all();
    let checksum = |path: &Str| -> std::io::Result<Str> {
        let (mut file, mut digest, mut buffer) = (embedded::open(&to_path(path))?, Md5::new(), vec![0; 64 << 10]);
        loop {
            match file.read(&mut buffer)? {
                0 => return Ok(Str::new(&format!("{:x}", digest.finalize()))),
                count => digest.update(&buffer[..count]),
            }
        }
    };
    let sums = Value::from_exact(paths.iter().map(|path| checksum(path).unwrap_or(Str::NA)));
    Ok(sums.with_attr("names", Value::from_slice(paths)))
}
