//! Python's binary distribution format.

use std::io::{Cursor, Write};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use sha2::{Digest, Sha256};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// The module uses the stable ABI of CPython 3.11, and the C library of the machine that linked it.
const TAG: &str = "cp311-abi3-linux_x86_64";

pub struct Wheel {
    pub file_name: String,
    pub bytes: Vec<u8>,
}

/// Takes a version of numbers with dots between them, and gives its normal form.
pub fn parse_version(text: &str) -> Result<String, String> {
    let number =
        |part: &str| part.parse::<u32>().ok().filter(|_| !part.starts_with('+')).map(|number| number.to_string());
    let numbers: Option<Vec<String>> = text.split('.').map(number).collect();
    numbers
        .map(|numbers| numbers.join("."))
        .ok_or_else(|| "write numbers with dots between them, such as 1.2.0".to_owned())
}

/// Without a version it takes one from the files, as pip does not replace a package by another of the same version.
pub fn pack(package: &str, version: Option<&str>, files: Vec<(&str, Vec<u8>)>) -> zip::result::ZipResult<Wheel> {
    let of_content = || {
        let digest = files.iter().fold(Sha256::new(), |digest, (_, content)| digest.chain_update(content)).finalize();
        format!("0+r{}", digest[..6].iter().map(|byte| format!("{byte:02x}")).collect::<String>())
    };
    let version = version.map_or_else(of_content, str::to_owned);
    let name = Vec::from_iter(package.to_lowercase().split('_').filter(|word| !word.is_empty())).join("_");
    let information = format!("{name}-{version}.dist-info");
    let metadata = format!(
        "Metadata-Version: 2.1\nName: {name}\nVersion: {version}\nSummary: R functions compiled by raot\n\
         Requires-Python: >=3.11\nRequires-Dist: numpy>=1.24\n"
    );
    let generator = concat!("raot ", env!("CARGO_PKG_VERSION"));
    let about_wheel = format!("Wheel-Version: 1.0\nGenerator: {generator}\nRoot-Is-Purelib: false\nTag: {TAG}\n");
    let mut entries: Vec<(String, Vec<u8>)> =
        files.into_iter().map(|(file, content)| (format!("{package}/{file}"), content)).collect();
    entries.extend([
        (format!("{information}/METADATA"), metadata.into()),
        (format!("{information}/WHEEL"), about_wheel.into()),
    ]);
    let row = |(path, content): &(String, Vec<u8>)| {
        format!("{path},sha256={},{}\n", URL_SAFE_NO_PAD.encode(Sha256::digest(content)), content.len())
    };
    let record = entries.iter().map(row).collect::<String>() + &format!("{information}/RECORD,,\n");
    entries.push((format!("{information}/RECORD"), record.into()));

    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, content) in entries {
        archive.start_file(path, SimpleFileOptions::DEFAULT.compression_level(Some(2)).unix_permissions(0o644))?;
        archive.write_all(&content)?;
    }
    Ok(Wheel { file_name: format!("{name}-{version}-{TAG}.whl"), bytes: archive.finish()?.into_inner() })
}
