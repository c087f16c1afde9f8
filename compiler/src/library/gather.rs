//! Collects the library's description from the runtime's archive and source folder. The build script shares this file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use object::read::archive::{ArchiveFile, ArchiveOffset};
use object::{Object, ObjectSection, ObjectSymbol};

const RECORD_PREFIX: &str = "raot_record_";

/// Starts each file of the joined R library, followed by its path.
pub const FILE_MARK: &str = "#file ";

/// The records that `#[builtin]` left in the archive, with a blank line after each.
pub fn records(archive: &[u8]) -> object::Result<String> {
    let file = ArchiveFile::parse(archive)?;
    let mut members = BTreeMap::new();
    for symbol in file.symbols()?.into_iter().flatten() {
        let symbol = symbol?;
        if symbol.name().starts_with(RECORD_PREFIX.as_bytes()) {
            members.insert(symbol.offset().0, ());
        }
    }
    let mut text = String::new();
    for offset in members.into_keys() {
        let object = object::File::parse(file.member(ArchiveOffset(offset))?.data(archive)?)?;
        for symbol in object.symbols().filter(|symbol| symbol.name().is_ok_and(|name| name.starts_with(RECORD_PREFIX)))
        {
            let Some(section) = symbol.section_index() else { continue };
            let bytes = object.section_by_index(section)?.data_range(symbol.address(), symbol.size())?;
            text.push_str(&String::from_utf8_lossy(bytes.unwrap_or_default()));
            text.push_str("\n\n");
        }
    }
    Ok(text)
}

/// Every file with this extension at or below `folder`, in order.
pub fn files(folder: &Path, extension: &str) -> io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            found.extend(files(&path, extension)?);
        } else if path.extension().is_some_and(|found| found == extension) {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}

/// The R library as one text.
pub fn sources(folder: &Path) -> io::Result<String> {
    let mut text = String::new();
    for path in files(folder, "R")? {
        let name = path.strip_prefix(folder).unwrap_or(&path).display();
        text.push_str(&format!("{FILE_MARK}{name}\n{}\n", fs::read_to_string(&path)?));
    }
    Ok(text)
}
