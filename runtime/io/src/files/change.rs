//! Creating, copying, renaming and removing files.

use std::fs::{self, DirBuilder, File, FileTimes, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::Path;
use std::time::{Duration, SystemTime};

use raot_core::{Dots, Doubles, Logical, Result, Str, Value, bail, builtin, builtin::invalid, error, warn};

use super::{embedded, file_names, inspect::getwd, list::expand_wildcards, names_in_dots, to_path};
use crate::connection::flush_all;
use crate::stream::reason;

/// Whether an action worked. If not, and `describe` says what it was, R's warning is given.
fn succeeded(outcome: io::Result<()>, describe: impl FnOnce() -> Option<String>) -> Logical {
    if let Err(problem) = &outcome
        && let Some(action) = describe()
    {
        warn!("cannot {action}, reason '{}'", reason(problem));
    }
    outcome.is_ok().into()
}

/// Applies `action` to each pair of names, recycling the shorter vector.
fn pairwise(from: &[Str], to: &[Str], action: impl Fn(&Str, &Str) -> Logical) -> Vec<Logical> {
    flush_all();
    let count = if from.is_empty() || to.is_empty() { 0 } else { from.len().max(to.len()) };
    let checked = |(from, to): (&Str, &Str)| if from.is_na() || to.is_na() { Logical::FALSE } else { action(from, to) };
    from.iter().cycle().zip(to.iter().cycle()).take(count).map(checked).collect()
}

/// Permission bits, from numbers or from octal digits.
fn modes(mode: &Value) -> Result<Vec<u32>> {
    let modes: Option<Vec<u32>> = match mode.slice::<Str>() {
        Some(texts) => texts.iter().map(|text| u32::from_str_radix(text, 8).ok()).collect(),
        None => mode.integers()?.iter().map(|&bits| u32::try_from(bits).ok()).collect(),
    };
    modes.filter(|modes| !modes.is_empty()).ok_or_else(|| invalid("mode"))
}

/// Creates empty files, or empties those that exist.
#[builtin(name = "file.create")]
fn file_create(
    dots: Dots<'_>,
    #[name = "showWarnings"]
    #[default = "TRUE"]
    show_warnings: bool,
) -> Result<Vec<Logical>> {
    let create = |name: &Str| match name.present() {
        Some(name) => {
            succeeded(File::create(to_path(name)).map(drop), || show_warnings.then(|| format!("create file '{name}'")))
        }
        None => Logical::FALSE,
    };
    Ok(names_in_dots(dots, "filename")?.iter().map(create).collect())
}

/// Removes files and empty folders.
#[builtin(name = "file.remove")]
fn file_remove(dots: Dots<'_>) -> Result<Vec<Logical>> {
    let remove = |name: &Str| {
        let Some(path) = name.present().map(to_path) else { return Logical::FALSE };
        let outcome = if path.is_dir() && !path.is_symlink() { fs::remove_dir(path) } else { fs::remove_file(path) };
        succeeded(outcome, || Some(format!("remove file '{name}'")))
    };
    Ok(names_in_dots(dots, "filename")?.iter().map(remove).collect())
}

/// Renames files.
#[builtin(name = "file.rename")]
fn file_rename(from: &Value, to: &Value) -> Result<Vec<Logical>> {
    if from.len() != to.len() {
        bail!("'from' and 'to' are of different lengths");
    }
    Ok(pairwise(file_names(from, "from")?, file_names(to, "to")?, |from, to| {
        succeeded(fs::rename(to_path(from), to_path(to)), || Some(format!("rename file '{from}' to '{to}'")))
    }))
}

/// Appends the second files to the first.
#[builtin(name = "file.append")]
fn file_append(file1: &Value, file2: &Value) -> Result<Vec<Logical>> {
    let append = |target: &Str, source: &Str| {
        raot_core::bundle::refuse_change(&to_path(target))?;
        let source = embedded::open(&to_path(source))?;
        let length = source.metadata()?.len();
        let mut target = File::options().append(true).create(true).open(to_path(target))?;
        io::copy(&mut io::Read::take(source, length), &mut target)
    };
    Ok(pairwise(file_names(file1, "file1")?, file_names(file2, "file2")?, |target, source| {
        append(target, source).is_ok().into()
    }))
}

/// Makes symbolic links to files.
#[builtin(name = "file.symlink")]
fn file_symlink(from: &Value, to: &Value) -> Result<Vec<Logical>> {
    Ok(pairwise(file_names(from, "from")?, file_names(to, "to")?, |from, to| {
        let (target, mut link) = (to_path(from), to_path(to));
        if link.is_dir() {
            link.extend(target.file_name());
        }
        succeeded(std::os::unix::fs::symlink(target, &link), || {
            Some(format!("symlink '{from}' to '{}'", link.display()))
        })
    }))
}

/// Makes hard links to files.
#[builtin(name = "file.link")]
fn file_link(from: &Value, to: &Value) -> Result<Vec<Logical>> {
    Ok(pairwise(file_names(from, "from")?, file_names(to, "to")?, |from, to| {
        succeeded(fs::hard_link(to_path(from), to_path(to)), || Some(format!("link '{from}' to '{to}'")))
    }))
}

struct Copying {
    overwrites: bool,
    is_recursive: bool,
    keeps_mode: bool,
    keeps_date: bool,
}

impl Copying {
    /// False if something was left out without a failure of the system.
    fn copy(&self, from: &Path, to: &Path) -> io::Result<bool> {
        let source = embedded::metadata(from)?;
        let existing = fs::metadata(to).ok();
        if existing.as_ref().is_some_and(|target| (target.dev(), target.ino()) == (source.dev(), source.ino())) {
            return Ok(false);
        }
        let mut is_complete = true;
        if source.is_dir() {
            if !self.is_recursive {
                return Ok(false);
            }
            let parent = to.parent().and_then(|parent| fs::canonicalize(parent).ok()).unwrap_or_default();
            if parent.starts_with(fs::canonicalize(from)?) {
                return Err(io::Error::other("a folder cannot be copied into itself"));
            }
            fs::create_dir_all(to)?;
            for entry in fs::read_dir(from)? {
                let entry = entry?;
                is_complete &= self.copy(&entry.path(), &to.join(entry.file_name()))?;
            }
        } else if existing.is_some() && !self.overwrites {
            return Ok(false);
        } else {
            io::copy(&mut embedded::open(from)?, &mut File::create(to)?)?;
        }
        if self.keeps_date {
            File::open(to)?.set_modified(source.modified()?)?;
        }
        if self.keeps_mode {
            fs::set_permissions(to, Permissions::from_mode(source.mode() & 0o777 & !current_umask()))?;
        }
        Ok(is_complete)
    }
}

/// Copies files to new names or into a folder.
#[builtin(name = "file.copy")]
fn file_copy(
    from: &Value,
    to: &Value,
    #[default = "recursive"] overwrite: Option<bool>,
    #[default = "FALSE"] recursive: bool,
    #[default = "TRUE"] copy_mode: bool,
    #[default = "FALSE"] copy_date: bool,
) -> Result<Vec<Logical>> {
    let (from, to) = (file_names(from, "from")?, file_names(to, "to")?);
    let is_into_folder = matches!(to, [folder] if to_path(folder).is_dir());
    if from.len() > to.len() && !is_into_folder {
        bail!("more 'from' files than 'to' files");
    }
    if recursive && !is_into_folder {
        warn!("'recursive' will be ignored as 'to' is not a single existing directory");
    }
    let copying = Copying {
        overwrites: overwrite.unwrap_or(recursive),
        is_recursive: recursive && is_into_folder,
        keeps_mode: copy_mode,
        keeps_date: copy_date,
    };
    if copying.overwrites && from.iter().zip(to).any(|(from, to)| from == to) {
        bail!("file can't be copied both 'from' and 'to'");
    }
    Ok(pairwise(from, to, |from, to| {
        let (source, mut target) = (to_path(from), to_path(to));
        target.extend(source.file_name().filter(|_| is_into_folder));
        if !is_into_folder && embedded::metadata(&source).is_err() {
            return Logical::FALSE;
        }
        let outcome = copying.copy(&source, &target);
        let from = if from.contains('/') { from.to_string() } else { format!("./{from}") };
        let failed = |problem| warn!("problem copying {from} to {}: {}", target.display(), reason(problem));
        outcome.as_ref().map_err(failed).is_ok_and(|&is_complete| is_complete).into()
    }))
}

/// Creates a folder.
#[builtin(name = "dir.create", invisible)]
fn dir_create(
    path: &Value,
    #[name = "showWarnings"]
    #[default = "TRUE"]
    show_warnings: bool,
    #[default = "FALSE"] recursive: bool,
    #[default = "\"0777\""] mode: &Value,
) -> Result<Logical> {
    let [name] = file_names(path, "path")? else { return Err(invalid("path")) };
    let Some(path) = name.present().map(to_path) else { return Ok(Logical::FALSE) };
    if path.exists() {
        if show_warnings {
            warn!("'{name}' already exists");
        }
        return Ok(Logical::FALSE);
    }
    let outcome = DirBuilder::new().recursive(recursive).mode(modes(mode)?[0]).create(path);
    Ok(succeeded(outcome, || show_warnings.then(|| format!("create dir '{name}'"))))
}

fn remove(path: &Path, is_recursive: bool, is_forced: bool) -> io::Result<()> {
    let metadata = match fs::symlink_metadata(path) {
        Err(problem) if problem.kind() == ErrorKind::NotFound => return Ok(()),
        other => other?,
    };
    if !(metadata.is_dir() && is_recursive) {
        return fs::remove_file(path);
    }
    if is_forced {
        fs::set_permissions(path, Permissions::from_mode(metadata.mode() | 0o700))?;
    }
    let removed: Vec<_> = fs::read_dir(path)?.map(|entry| remove(&entry?.path(), true, is_forced)).collect();
    removed.into_iter().collect::<io::Result<()>>()?;
    fs::remove_dir(path)
}

/// Deletes files, and folders if `recursive`. Gives 0 for success and 1 for failure.
#[builtin(name = "unlink", invisible)]
fn unlink(
    x: raot_core::Strings<'_>,
    #[default = "FALSE"] recursive: bool,
    #[default = "FALSE"] force: bool,
    #[default = "TRUE"] expand: bool,
) -> Result<i32> {
    let mut failed = false;
    for name in x.iter().filter_map(Str::present) {
        let mut paths = if expand { expand_wildcards(name, false) } else { Vec::new() };
        if paths.is_empty() {
            paths.push(if expand { to_path(name) } else { name.into() });
        }
        for path in paths {
            // Like R, this spares the home folder, and `.` and `..`, which a wildcard can match.
            let last_part = path.as_os_str().as_encoded_bytes().rsplit(|&byte| byte == b'/').next();
            if recursive && name.trim_end_matches('/') == "~" && expand {
                failed = true;
            } else if !matches!(last_part, Some(b"." | b"..")) {
                failed |= remove(&path, recursive, force).is_err();
            }
        }
    }
    Ok(failed.into())
}

/// Changes the working directory, and gives the old one.
#[builtin(name = "setwd", invisible)]
fn setwd(dir: &Value) -> Result<Option<Str>> {
    let Some([folder]) = dir.slice::<Str>() else { bail!("character argument expected") };
    let old = getwd();
    std::env::set_current_dir(to_path(folder)).map_err(|_| error!("cannot change working directory"))?;
    Ok(old)
}

fn replace_umask(mask: u32) -> u32 {
    // SAFETY: `umask` accepts any number and cannot fail.
    unsafe { libc::umask(mask) }
}

fn current_umask() -> u32 {
    let mask = replace_umask(0o077);
    replace_umask(mask);
    mask
}

/// Gives the mask for the permissions of new files, and sets it unless `mode` is `NA`.
#[builtin(name = "Sys.umask", transparent, uses = "octmode")]
fn umask(#[default = "NA"] mode: &Value) -> Result<Value> {
    let is_question = mode.as_str().is_some_and(|mode| mode.is_na());
    let old = if is_question { current_umask() } else { replace_umask(modes(mode)?[0] & 0o777) };
    raot_core::set_visible(is_question);
    Ok(Value::from(old as i32).with_class(&["octmode"]))
}

/// Sets the permissions of files.
#[builtin(name = "Sys.chmod", invisible)]
fn chmod(
    paths: &Value,
    #[default = "\"0777\""] mode: &Value,
    #[name = "use_umask"]
    #[default = "TRUE"]
    use_umask: bool,
) -> Result<Vec<Logical>> {
    let mask = if use_umask { current_umask() } else { 0 };
    let change = |(name, mode): (&Str, &u32)| fs::set_permissions(to_path(name), Permissions::from_mode(mode & !mask));
    Ok(file_names(paths, "paths")?
        .iter()
        .zip(modes(mode)?.iter().cycle())
        .map(|pair| change(pair).is_ok().into())
        .collect())
}

#[builtin(name = ".set_file_times")]
fn set_file_times(path: &Value, seconds: Doubles<'_>) -> Result<Vec<Logical>> {
    let change = |(name, &seconds): (&Str, &f64)| {
        let (epoch, distance) = (SystemTime::UNIX_EPOCH, Duration::try_from_secs_f64(seconds.abs()).ok()?);
        let time = if seconds < 0.0 { epoch.checked_sub(distance) } else { epoch.checked_add(distance) }?;
        File::open(to_path(name)).ok()?.set_times(FileTimes::new().set_accessed(time).set_modified(time)).ok()
    };
    Ok(file_names(path, "path")?.iter().zip(seconds.iter().cycle()).map(|pair| change(pair).is_some().into()).collect())
}
