//! Listing, extracting, reading and writing zip files.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};

use raot_core::{Integers, Map, Result, Str, Strings, Value, bail, builtin, console, error, outside_bytes, warn};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipArchive, ZipWriter};

use crate::connection::{Connection, description, flush_all};
use crate::files::replacement::Replacement;
use crate::files::{embedded, to_path};
use crate::stream::{Input, reason};

/// Up to this size, a file is deflated on trial, and stored as it is if that gains nothing.
const TRIAL_BYTES: u64 = 1 << 16;

type Archive = ZipArchive<BufReader<File>>;

fn open(name: &str) -> io::Result<Archive> {
    flush_all();
    Ok(ZipArchive::new(BufReader::new(embedded::open(&to_path(name))?))?)
}

/// The names, sizes and clock times of the entries, or `NULL` if the file is not a zip file.
#[builtin(name = ".zip_entries")]
fn entries(zipfile: Str) -> Result<Value> {
    let Ok(archive) = open(&zipfile) else { return Ok(Value::NULL) };
    let (mut names, mut sizes, mut times) = (Vec::new(), Vec::new(), Vec::new());
    for index in 0..archive.len() {
        let entry = archive.by_index_data(index).map_err(|problem| error!("cannot read '{zipfile}': {problem}"))?;
        names.push(Str::from_bytes(entry.name_raw()));
        sizes.push(entry.size() as f64);
        times.push(entry.last_modified().map_or(Str::NA, |time| Str::new(&time.to_string())));
    }
    Ok(Value::named_list([("name", names.into()), ("size", sizes.into()), ("time", times.into())]))
}

/// Makes the folders that `relative` names under `root`, which has no links in its path, and gives the last.
fn folder_within(root: &Path, relative: &Path) -> io::Result<PathBuf> {
    let mut folder = root.to_owned();
    for part in relative.components().filter(|part| !matches!(part, Component::RootDir | Component::CurDir)) {
        folder.push(part);
        if !folder.exists() {
            fs::create_dir(&folder)?;
        }
        if !fs::canonicalize(&folder)?.starts_with(root) {
            return Err(io::Error::other("its path leaves the target folder"));
        }
    }
    Ok(folder)
}

fn extract_entry(archive: &mut Archive, index: usize, root: &Path, name: &str) -> io::Result<()> {
    // Not `to_path`: a leading tilde is part of the name.
    let relative = PathBuf::from(OsStr::from_bytes(&outside_bytes(name)));
    let (Some(parent), Some(last), false) = (relative.parent(), relative.file_name(), name.ends_with('/')) else {
        return folder_within(root, &relative).map(drop);
    };
    let path = folder_within(root, parent)?.join(last);
    if path.is_symlink() {
        fs::remove_file(&path)?;
    }
    let (replacement, mut file) = Replacement::begin(&path)?;
    io::copy(&mut archive.by_index(index)?, &mut file)?;
    replacement.commit()
}

/// Extracts the entries at `positions` under these names. A damaged entry leaves the old file as it was.
#[builtin(name = ".zip_extract", invisible)]
fn extract(zipfile: Str, positions: Integers<'_>, names: Strings<'_>, exdir: Str) -> Result<()> {
    if let Some(name) = names.iter().find(|name| name.split('/').any(|part| part == "..")) {
        bail!("cannot extract '{name}' from '{zipfile}': its path leaves the target folder");
    }
    let opened = open(&zipfile).and_then(|archive| Ok((archive, fs::canonicalize(to_path(&exdir))?)));
    let (mut archive, root) = opened.map_err(|problem| error!("cannot extract '{zipfile}': {}", reason(&problem)))?;
    positions.iter().zip(names.iter()).try_for_each(|(&position, name)| {
        extract_entry(&mut archive, position as usize - 1, &root, name)
            .map_err(|problem| error!("cannot extract '{name}' from '{zipfile}': {}", reason(&problem)))
    })
}

fn read_entry(zipfile: &str, name: &str) -> Result<Vec<u8>, String> {
    let mut archive = open(zipfile).map_err(|_| format!("cannot open zip file '{zipfile}'"))?;
    let index = archive.index_for_name_raw(&outside_bytes(name));
    let index = index.ok_or_else(|| format!("cannot locate file '{name}' in zip file '{zipfile}'"))?;
    let mut bytes = Vec::new();
    let read = archive.by_index(index).map_err(io::Error::from);
    read.and_then(|mut entry| raot_core::memory::fallibly(|| entry.read_to_end(&mut bytes)))
        .map_err(|problem| format!("cannot read '{name}' in zip file '{zipfile}': {}", reason(&problem)))?;
    Ok(bytes)
}

/// A connection that reads one file within a zip file.
#[builtin(name = "unz", sees = "nothing", uses = "connection")]
fn unz(
    #[name = "description"] zipfile: &Value,
    filename: Str,
    #[default = "\"\""] open: Str,
    #[default = "getOption(\"encoding\")"] encoding: Option<Str>,
) -> Result<Value> {
    let zipfile = description(zipfile)?;
    let connection =
        Connection::new("unz", &format!("{zipfile}:{filename}"), "r").opened_by(move |connection, mode| {
            let bytes = match mode.writes() {
                true => Err("unz connections can only be opened for reading".to_owned()),
                false => read_entry(&zipfile, &filename),
            };
            let bytes = bytes.map_err(|problem| {
                warn!("{problem}");
                error!("cannot open the connection")
            })?;
            connection.input = Some(Input::from_bytes(bytes));
            Ok(())
        });
    connection.publish(&open, encoding)
}

fn is_worth_deflating(path: &Path, size: u64) -> io::Result<bool> {
    if size > TRIAL_BYTES {
        return Ok(true);
    }
    let mut trial = flate2::read::DeflateEncoder::new(File::open(path)?, flate2::Compression::default());
    Ok(io::copy(&mut trial, &mut io::sink())? < size)
}

/// `clock` is the year, month, day, hour, minute and second. A zip file knows no time before 1980.
fn add(
    writer: &mut ZipWriter<impl Write + Seek>,
    path: &Path,
    name: &str,
    clock: &[i32],
    level: i32,
) -> io::Result<()> {
    let metadata = fs::metadata(path)?;
    let [month, day, hour, minute, second] = [1, 2, 3, 4, 5].map(|at| clock[at] as u8);
    let time = DateTime::from_date_and_time(clock[0] as u16, month, day, hour, minute, second).unwrap_or_default();
    let stored = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Stored)
        .last_modified_time(time)
        .unix_permissions(metadata.permissions().mode())
        .large_file(metadata.len() > u64::from(u32::MAX / 2));
    if metadata.is_dir() {
        return Ok(writer.add_directory(name, stored)?);
    } else if !metadata.is_file() {
        return Err(io::Error::other("it is neither a file nor a folder"));
    }
    let deflated = stored.compression_method(CompressionMethod::Deflated).compression_level(Some(level.into()));
    writer.start_file(name, if level > 0 && is_worth_deflating(path, metadata.len())? { deflated } else { stored })?;
    io::copy(&mut File::open(path)?, writer).map(drop)
}

/// The line that the `zip` command prints for an entry.
fn progress_line(archive: &Archive, name: &str, is_update: bool) -> Option<String> {
    let entry = archive.by_index_data(archive.index_for_name(name)?).ok()?;
    let method = if entry.compression() == CompressionMethod::Stored { "stored" } else { "deflated" };
    let saving = 100.0 * (entry.size().saturating_sub(entry.compressed_size())) as f64 / entry.size().max(1) as f64;
    Some(format!("{}: {name} ({method} {}%)\n", if is_update { "updating" } else { "  adding" }, saving.round()))
}

/// Adds files to a zip file, new or old, in place of its entries of the same names. `clocks` has six numbers for each.
#[builtin(name = ".zip_add", invisible)]
fn add_all(
    zipfile: Str,
    paths: Strings<'_>,
    names: Strings<'_>,
    clocks: Integers<'_>,
    level: i32,
    quiet: bool,
) -> Result<()> {
    let failed = |problem: io::Error| error!("cannot write '{zipfile}': {}", reason(&problem));
    let destination = to_path(&zipfile);
    flush_all();
    let mut old = destination
        .metadata()
        .is_ok_and(|metadata| metadata.len() > 0)
        .then(|| open(&zipfile))
        .transpose()
        .map_err(failed)?;
    let (replacement, file) = Replacement::begin(&destination).map_err(failed)?;
    let mut writer = ZipWriter::new(BufWriter::new(file));
    let add_at = |writer: &mut ZipWriter<_>, at: usize| {
        add(writer, &to_path(&paths[at]), &names[at], &clocks[6 * at..][..6], level)
            .map_err(|problem| error!("cannot add '{}' to '{zipfile}': {}", paths[at], reason(&problem)))
    };
    let mut waiting: Map<Str, usize> = names.iter().cloned().zip(0..).collect();
    if let Some(old) = &mut old {
        for index in 0..old.len() {
            let entry = old.by_index_raw(index).map_err(|problem| failed(problem.into()))?;
            match waiting.remove(&Str::from_bytes(entry.name_raw())) {
                Some(at) => add_at(&mut writer, at)?,
                None => writer.raw_copy_file(entry).map_err(|problem| failed(problem.into()))?,
            }
        }
    }
    (0..names.len()).filter(|&at| waiting.contains_key(&names[at])).try_for_each(|at| add_at(&mut writer, at))?;
    let finished = writer.finish().map_err(io::Error::from).and_then(|mut file| file.flush());
    finished.and_then(|()| replacement.commit()).map_err(failed)?;
    if !quiet {
        let new = open(&zipfile).map_err(failed)?;
        let lines = names.iter().filter_map(|name| progress_line(&new, name, !waiting.contains_key(name)));
        // The command's output would pass any `sink` too.
        console::write_bytes(&outside_bytes(&lines.collect::<String>()))?;
    }
    Ok(())
}
