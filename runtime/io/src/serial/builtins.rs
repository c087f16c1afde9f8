//! The functions that save objects and restore them.

use std::io::{Read, Write};

use raot_core::{Kind, Logical, Result, Str, Value, bail, builtin, error, outside_bytes, warn};

use super::Notation;
use super::encoder::Drain;
use super::read::Reader;
use super::write::{self, Purpose, Settings};
use crate::connection::memory::Memory;
use crate::connection::{open_for_reading, with_connection, with_source};
use crate::files::replacement::Replacement;
use crate::files::to_path;
use crate::stream::compression::{Compression, decompressed};
use crate::stream::{Input, Sequential, buffered, read_failure, reason, write_failure};

fn notation(ascii: Logical, xdr: bool) -> Notation {
    match ascii.get() {
        Some(true) => Notation::Decimal,
        None => Notation::Hexadecimal,
        Some(false) if xdr => Notation::BigEndian,
        Some(false) => Notation::LittleEndian,
    }
}

fn format_version(version: &Value) -> Result<i32> {
    match version.as_i32() {
        None if version.is_null() => Ok(3),
        Some(version @ (2 | 3)) => Ok(version),
        Some(version) => bail!("version {version} not supported"),
        None => bail!("bad version value"),
    }
}

fn cannot_open(name: &str, is_compressed: bool, problem: &std::io::Error) -> raot_core::Error {
    match is_compressed {
        true => warn!("cannot open compressed file '{name}', probable reason '{}'", reason(problem)),
        false => warn!("cannot open file '{name}': {}", reason(problem)),
    }
    error!("cannot open the connection")
}

fn file_name(file: &Value) -> Result<Option<&Str>> {
    match file.slice::<Str>() {
        Some([name]) if !name.is_empty() && !name.is_na() => Ok(Some(name)),
        Some(_) => bail!("'file' must be non-empty string"),
        None if file.inherits("connection") => Ok(None),
        None => bail!("bad 'file' argument"),
    }
}

/// Lets `body` write to a connection, or to a file that replaces the old one only if all goes well.
fn save_to(
    file: &Value,
    notation: Notation,
    packing: Option<(Compression, u32)>,
    body: impl FnOnce(Drain<'_>) -> Result<()>,
) -> Result<()> {
    let Some(name) = file_name(file)? else {
        if file.as_i32().is_some_and(|number| number < 3) && notation.is_text() {
            return body(&mut |bytes| raot_core::console::write_to(file, &Str::from_bytes(bytes)));
        }
        return with_connection(file, |connection| {
            connection.while_open(if notation.is_text() { "w" } else { "wb" }, |connection| {
                if !connection.is_binary && !notation.is_text() {
                    bail!("only ascii format can be written to text mode connections");
                }
                body(&mut |bytes| connection.write(bytes))
            })
        });
    };
    let begun = Replacement::begin(&to_path(name));
    let (replacement, file) = begun.map_err(|problem| cannot_open(name, packing.is_some(), &problem))?;
    let mut output = buffered(file);
    if let Some((compression, level)) = packing {
        output = compression.encoder(output, level).map_err(write_failure)?;
    }
    body(&mut |bytes| output.write_all(bytes).map_err(write_failure))?;
    output.finish().and_then(|()| replacement.commit()).map_err(write_failure)
}

/// Lets `body` read from a connection or a file, compressed or not.
fn restore_from<T>(file: &Value, body: impl FnOnce(&mut Input) -> Result<T>) -> Result<T> {
    let Some(name) = file_name(file)? else {
        return with_source(file, "rb", |connection| connection.read(body));
    };
    if name.contains("://") {
        return with_source(file, "r", |connection| connection.read(body));
    }
    let mut input =
        decompressed(open_for_reading(&to_path(name)).map_err(|problem| cannot_open(name, true, &problem))?);
    let restored = body(&mut input);
    // The checksum of a compressed file comes last.
    input.peek();
    input.take_error().map_or(restored, |problem| Err(read_failure(problem)))
}

/// Writes one object to a file that GNU R can read too. If that fails, an existing file stays as it was.
/// Differs from R: the bytes, which R leaves open, hold sequences in full and functions without byte code. They read
/// back as the same object.
#[builtin(name = "saveRDS", invisible, sees = "globals", uses = ".needed_to_save")]
fn save_rds(
    object: &Value,
    #[default = "\"\""] file: &Value,
    #[default = "FALSE"] ascii: Logical,
    #[default = "NULL"] version: &Value,
    #[default = "TRUE"] compress: Option<Str>,
    #[default = "NULL"] refhook: &Value,
) -> Result<()> {
    if compress.is_some() && file.inherits("connection") {
        warn!("'compress' is ignored unless 'file' is a file name");
    }
    let packing =
        Compression::named(compress.as_deref().unwrap_or("gzip"))?.map(|format| (format, format.default_level()));
    let (notation, version) = (notation(ascii, true), format_version(version)?);
    let settings = Settings { notation, version, hook: refhook, purpose: Purpose::Exchange };
    save_to(file, notation, packing, |drain| write::serialize(object, settings, drain))
}

/// Reads the object in a file that `saveRDS` wrote, here or in GNU R.
#[builtin(name = "readRDS", sees = "closures", uses = ".needed_to_restore")]
fn read_rds(file: &Value, #[default = "NULL"] refhook: &Value) -> Result<Value> {
    let object = restore_from(file, |input| Reader::new(input, refhook)?.plain_item());
    crate::connection::opened_as(object, ["gzfile", "file", "rb"])
}

/// Describes the format of a file that `saveRDS` wrote.
#[builtin(name = "infoRDS")]
fn info_rds(file: &Value) -> Result<Value> {
    let header = restore_from(file, |input| Ok(Reader::new(input, &Value::NULL)?.header))?;
    let dotted = |version: i32| format!("{}.{}.{}", version >> 16, version >> 8 & 255, version & 255).into();
    let format = match header.notation {
        Notation::BigEndian => "xdr",
        Notation::LittleEndian => "binary",
        Notation::Decimal | Notation::Hexadecimal => "ascii",
    };
    let facts = [
        ("version", header.version.into()),
        ("writer_version", dotted(header.writer_version)),
        ("min_reader_version", dotted(header.reader_version)),
        ("format", format.into()),
    ];
    Ok(Value::named_list(facts.into_iter().chain(header.native_encoding.map(|name| ("native_encoding", name.into())))))
}

/// Writes an object to a connection, or gives its bytes if `connection` is `NULL`.
/// Differs from R: the bytes, which R leaves open, hold sequences in full and functions without byte code. They read
/// back as the same object.
#[builtin(name = "serialize", sees = "globals", uses = ".needed_to_save")]
fn serialize(
    object: &Value,
    connection: &Value,
    #[default = "FALSE"] ascii: Option<Logical>,
    #[default = "TRUE"] xdr: bool,
    #[default = "NULL"] version: &Value,
    #[default = "NULL"] refhook: &Value,
) -> Result<Option<Vec<u8>>> {
    let version = format_version(version)?;
    let settings = |notation: Notation| Settings { notation, version, hook: refhook, purpose: Purpose::Copy };
    if connection.is_null() {
        let mut all = Vec::new();
        let notation = notation(ascii.unwrap_or(Logical::FALSE), xdr);
        write::serialize(object, settings(notation), &mut |bytes| {
            raot_core::memory::reserve(&mut all, bytes.len()).map(|()| all.extend_from_slice(bytes))
        })?;
        return Ok(Some(all));
    }
    if !connection.inherits("connection") {
        bail!("'connection' must be a connection");
    }
    let is_text = with_connection(connection, |connection| Ok(!connection.is_binary))?;
    let notation = notation(ascii.unwrap_or(is_text.into()), xdr);
    save_to(connection, notation, None, |drain| write::serialize(object, settings(notation), drain))?;
    Ok(None)
}

/// Restores an object from a raw vector or a connection.
#[builtin(name = "unserialize", sees = "closures", uses = ".needed_to_restore")]
fn unserialize(connection: &Value, #[default = "NULL"] refhook: &Value) -> Result<Value> {
    let restore = |input: &mut Input| Reader::new(input, refhook)?.plain_item();
    match connection.slice::<u8>() {
        Some(bytes) => restore(&mut Input::from_bytes(bytes.to_vec())),
        None if connection.kind() == Kind::String => bail!("character vectors are no longer accepted by unserialize()"),
        None => restore_from(connection, restore),
    }
}

/// Writes a named list as the variables of a workspace.
#[builtin(name = ".save_variables", sees = "globals", uses = ".needed_to_save")]
fn save_variables(
    variables: &Value,
    file: &Value,
    ascii: Logical,
    version: &Value,
    compress: Str,
    level: &Value,
    must_cross: bool,
) -> Result<()> {
    let level = |format: Compression| level.as_i32().map_or(format.default_level(), i32::unsigned_abs);
    let packing = Compression::named(&compress)?.map(|format| (format, level(format)));
    let (notation, version) = (notation(ascii, true), format_version(version)?);
    save_to(file, notation, packing, |drain| {
        drain(&[b'R', b'D', notation.letter(), b'0' + version as u8, b'\n'])?;
        let purpose = if must_cross { Purpose::Exchange } else { Purpose::Copy };
        let settings = Settings { notation, version, hook: &Value::NULL, purpose };
        write::serialize(&Value::from_args(Kind::Pairlist, &variables.to_args()), settings, drain)
    })
}

/// The variables of a workspace, as a named list.
#[builtin(name = ".saved_variables", sees = "closures", uses = ".needed_to_restore")]
fn saved_variables(file: &Value) -> Result<Value> {
    let variables = restore_from(file, |input| {
        match input.look_ahead(5) {
            [b'R', b'D', b'A' | b'B' | b'X', b'2' | b'3', b'\n'] => input.consume(5),
            [b'R', b'D', b'A' | b'B' | b'X', b'2' | b'3', b'\r'] => {
                bail!("input has been corrupted, with LF replaced by CR")
            }
            [] => bail!("empty (zero-byte) input file"),
            other => {
                let name = file.as_str().map(|name| name.rsplit('/').next().unwrap_or_default().to_owned());
                let magic = Str::from_bytes(other.split(|&byte| byte == 0 || byte == b'\n').next().unwrap_or_default());
                warn!(
                    "file \u{2018}{}\u{2019} has magic number '{magic}'\n  Use of save versions prior to 2 is deprecated",
                    name.unwrap_or_default()
                );
                bail!("bad restore file magic number (file may be corrupted) -- no data loaded");
            }
        }
        Reader::new(input, &Value::NULL)?.plain_item()
    })?;
    let named = variables.to_args();
    match (variables.kind(), named.iter().all(|variable| variable.name.is_some())) {
        (Kind::Null | Kind::Pairlist | Kind::List, true) => Ok(Value::from_args(Kind::List, &named)),
        (Kind::List, false) => bail!("not a valid named list"),
        _ => bail!("loaded data is not in pair list form"),
    }
}

#[builtin(name = ".compress_bytes")]
fn compress_bytes(from: &Value, r#type: Str) -> Result<Vec<u8>> {
    let bytes = match (from.slice::<u8>(), from.slice::<Str>()) {
        (Some(bytes), _) => bytes.to_vec(),
        (_, Some(lines)) => lines.iter().map(|line| outside_bytes(line)).collect::<Vec<_>>().join(&b'\n'),
        _ => bail!("'from' must be raw or character"),
    };
    let memory = Memory::default();
    match Compression::named(&r#type)? {
        None => return Ok(bytes),
        // In memory, R's "gzip" is the zlib format.
        Some(Compression::Gzip) => {
            let mut encoder = flate2::write::ZlibEncoder::new(memory.clone(), flate2::Compression::default());
            encoder.write_all(&bytes).and_then(|()| encoder.try_finish())
        }
        Some(format) => format
            .encoder(Box::new(memory.clone()), format.default_level())
            .and_then(|mut encoder| encoder.write_all(&bytes).and_then(|()| encoder.finish())),
    }
    .map_err(write_failure)?;
    Ok(memory.take_bytes())
}

#[builtin(name = ".decompress_bytes")]
fn decompress_bytes(from: &Value, r#type: Str) -> Result<Vec<u8>> {
    let Some(bytes) = from.slice::<u8>() else { bail!("'from' must be raw or character") };
    let (detected, input) = (Compression::detect(bytes), Input::from_bytes(bytes.to_vec()));
    if r#type == "unknown" && detected.is_none() {
        warn!("unknown compression, assuming none");
    }
    let mut input = match if r#type == "unknown" { detected } else { Compression::named(&r#type)? } {
        None => input,
        Some(Compression::Gzip) if detected.is_none() => Input::new(Sequential(flate2::read::ZlibDecoder::new(input))),
        Some(format) => format.decoder(input),
    };
    let mut all = Vec::new();
    input.read_to_end(&mut all).map_err(|problem| error!("cannot decompress: {}", reason(&problem)))?;
    Ok(all)
}
