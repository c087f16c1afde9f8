//! Reading and writing numbers and strings as bytes.

use std::io::Read;

use raot_core::{
    Complex, Integers, Kind, Logical, NA_INTEGER, NA_REAL, Result, Str, Value, View, bail, builtin, outside_bytes,
    try_filled, warn,
};

use crate::connection::{Connection, description, plain_file, with_connection, with_source};
use crate::stream::{Input, read_failure};

/// The bits that GNU R stores for `NA_real_`.
const STORED_NA: u64 = 0x7FF0_0000_0000_07A2;

pub(crate) fn stored_bits(number: f64) -> u64 {
    if number.abs().to_bits() == NA_REAL.to_bits() { STORED_NA } else { number.to_bits() }
}

/// Any other NaN keeps its bits, as packages keep 64-bit integers in them.
pub(crate) fn from_stored_bits(bits: u64) -> f64 {
    if bits == STORED_NA { NA_REAL } else { f64::from_bits(bits) }
}

fn is_big_endian(endian: Option<Str>) -> Result<bool> {
    match endian.as_ref().map(Str::as_str) {
        None | Some("little") => Ok(false),
        Some("big" | "swap") => Ok(true),
        _ => bail!("invalid 'endian' argument"),
    }
}

/// The number of bytes in each number, which is half of a complex element.
fn number_size(kind: Kind, size: &Value) -> Result<usize> {
    Ok(match (kind, size.as_i32()) {
        (Kind::Logical | Kind::Integer, None) => 4,
        (Kind::Logical | Kind::Integer, Some(size @ (1 | 2 | 4 | 8))) | (Kind::Double, Some(size @ (4 | 8))) => {
            size as usize
        }
        (Kind::Double | Kind::Complex, None) | (Kind::Complex, Some(16)) => 8,
        (Kind::Raw, None | Some(1)) | (Kind::String, _) => 1,
        (Kind::Raw, _) => bail!("raw is always of size 1"),
        (Kind::Complex, _) => bail!("size changing is not supported for complex vectors"),
        (_, size) => bail!("size {} is unknown on this machine", size.unwrap_or_default()),
    })
}

fn read_from<T>(con: &Value, needs_binary: bool, body: impl FnOnce(&mut Input) -> Result<T>) -> Result<T> {
    if let Some(bytes) = con.slice::<u8>() {
        return body(&mut Input::from_bytes(bytes.to_vec()));
    }
    with_source(con, "rb", |connection| {
        if needs_binary && !connection.is_binary {
            bail!("can only read from a binary connection");
        }
        connection.read(body)
    })
}

/// Writes `bytes`, or returns them if `con` is a raw vector.
fn write_to(con: &Value, needs_binary: bool, bytes: Vec<u8>) -> Result<Value> {
    let write = |connection: &mut Connection| {
        connection.while_open("wb", |connection| {
            if needs_binary && !connection.is_binary {
                bail!("can only write to a binary connection");
            }
            connection.write(&bytes)
        })
    };
    match con.kind() {
        Kind::Raw => {}
        Kind::String => write(&mut plain_file(&description(con)?))?,
        _ => with_connection(con, write)?,
    }
    raot_core::set_visible(con.kind() == Kind::Raw);
    Ok((con.kind() == Kind::Raw).then_some(bytes).into())
}

fn kind_to_read(what: &Value) -> Result<Kind> {
    Ok(match what.slice::<Str>().and_then(|names| names.first().filter(|_| names.len() == 1)).map(Str::as_str) {
        Some("numeric" | "double") => Kind::Double,
        Some("integer" | "int") => Kind::Integer,
        Some("logical") => Kind::Logical,
        Some("complex") => Kind::Complex,
        Some("raw") => Kind::Raw,
        _ if what.kind().is_atomic() => what.kind(),
        _ => bail!("invalid 'what' argument"),
    })
}

fn read_strings(input: &mut Input, count: usize, keeps_unfinished: bool) -> Vec<Str> {
    let mut strings = Vec::new();
    while strings.len() < count && input.peek().is_some() {
        let mut bytes: Vec<u8> = Vec::new();
        while let Some(byte) = input.peek().filter(|&byte| byte != 0) {
            bytes.push(byte);
            input.consume(1);
        }
        if input.eat(0) || keeps_unfinished {
            strings.push(Str::from_bytes(&bytes));
        } else {
            warn!("incomplete string at end of file has been discarded");
        }
    }
    strings
}

/// Reads numbers, bytes or strings from a connection, a file or a raw vector.
#[builtin(name = "readBin", unmarked)]
fn read_bin(
    con: &Value,
    what: &Value,
    #[default = "1L"] n: usize,
    #[default = "NA_integer_"] size: &Value,
    #[default = "TRUE"] signed: bool,
    #[default = ".Platform$endian"] endian: Option<Str>,
) -> Result<Value> {
    let (kind, big_endian) = (kind_to_read(what)?, is_big_endian(endian)?);
    let size = number_size(kind, size)?;
    if kind == Kind::String {
        return read_from(con, true, |input| Ok(read_strings(input, n, con.kind() == Kind::Raw).into()));
    }
    if !signed && (!matches!(kind, Kind::Integer | Kind::Logical) || size > 2) {
        warn!("'signed = FALSE' is only valid for integers of sizes 1 and 2");
    }
    let wanted = n * size * if kind == Kind::Complex { 2 } else { 1 };
    let mut bytes = Vec::new();
    read_from(con, true, |input| input.take(wanted as u64).read_to_end(&mut bytes).map_err(read_failure))?;
    let words = bytes.chunks_exact(size).map(|chunk| match big_endian {
        true => chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        false => chunk.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    });
    let integer = |word: u64| match size {
        1 if signed => i32::from(word as i8),
        2 if signed => i32::from(word as i16),
        _ => word as i32,
    };
    let double =
        |word: u64| from_stored_bits(if size == 4 { f64::from(f32::from_bits(word as u32)).to_bits() } else { word });
    Ok(match kind {
        Kind::Integer => words.map(integer).collect(),
        Kind::Logical => words.map(integer).map(|x| Logical::from((x != NA_INTEGER).then_some(x != 0))).collect(),
        Kind::Double => words.map(double).collect(),
        Kind::Complex => {
            let parts: Vec<f64> = words.map(double).collect();
            parts.chunks_exact(2).map(|pair| Complex::new(pair[0], pair[1])).collect()
        }
        _ => bytes.into(),
    })
}

/// Writes a vector as bytes to a connection or a file, or gives the bytes if `con` is a raw vector.
#[builtin(name = "writeBin", transparent)]
fn write_bin(
    object: &Value,
    con: &Value,
    #[default = "NA_integer_"] size: &Value,
    #[default = ".Platform$endian"] endian: Option<Str>,
    #[name = "useBytes"]
    #[default = "FALSE"]
    use_bytes: bool,
) -> Result<Value> {
    if !object.kind().is_atomic() || object.attributes().iter().any(|(name, _)| name != "names") {
        bail!("can only write vector objects");
    }
    let (size, big_endian) = (number_size(object.kind(), size)?, is_big_endian(endian)?);
    let mut bytes = Vec::with_capacity(object.len() * size);
    let mut put = |word: u64| match big_endian {
        true => bytes.extend_from_slice(&word.to_be_bytes()[8 - size..]),
        false => bytes.extend_from_slice(&word.to_le_bytes()[..size]),
    };
    match object.view() {
        View::Double(all) if size == 4 => all.iter().for_each(|&x| put((x as f32).to_bits().into())),
        View::Double(all) => all.iter().for_each(|&x| put(stored_bits(x))),
        View::Complex(all) => all.iter().flat_map(|z| [z.re, z.im]).for_each(|x| put(stored_bits(x))),
        View::Raw(all) => bytes.extend_from_slice(all),
        View::String(all) if use_bytes => {
            all.iter().for_each(|text| bytes.extend(text.stored_bytes().iter().chain(&[0])))
        }
        View::String(all) => all.iter().for_each(|text| bytes.extend(outside_bytes(text).iter().chain(&[0]))),
        _ => object.integers()?.iter().for_each(|&x| put(i64::from(x) as u64)),
    }
    write_to(con, true, bytes)
}

/// Reads strings of given lengths from a connection, a file or a raw vector.
#[builtin(name = "readChar", unmarked)]
fn read_char(
    con: &Value,
    nchars: Integers<'_>,
    #[name = "useBytes"]
    #[default = "FALSE"]
    use_bytes: bool,
) -> Result<Vec<Str>> {
    read_from(con, false, |input| {
        let mut strings = Vec::new();
        for &count in nchars.iter() {
            let Ok(count) = usize::try_from(count) else { bail!("invalid 'nchars' argument") };
            if count > 0 && input.peek().is_none() {
                break;
            }
            let mut bytes = Vec::new();
            for _ in 0..count {
                let Some(first) = input.next_byte() else { break };
                bytes.push(first);
                let continuation = if use_bytes || first < 0xc0 { 0 } else { first.leading_ones() - 1 };
                bytes.extend((0..continuation).map_while(|_| input.next_byte()));
            }
            if let Some(nul) = memchr::memchr(0, &bytes) {
                warn!("truncating string with embedded nuls");
                bytes.truncate(nul);
            }
            strings.push(Str::from_bytes(&bytes));
        }
        Ok(strings)
    })
}

/// Writes strings, cut or padded to given lengths, each followed by `eos` and a zero byte.
#[builtin(name = "writeChar", transparent)]
fn write_char(
    object: &Value,
    con: &Value,
    #[default = "nchar(object, type = \"chars\")"] nchars: Option<Integers<'_>>,
    #[default = "\"\""] eos: &Value,
    #[name = "useBytes"]
    #[default = "FALSE"]
    use_bytes: bool,
) -> Result<Value> {
    let Some(strings) = object.slice::<Str>() else { bail!("can only write character objects") };
    let nchars = nchars.unwrap_or_else(|| strings.iter().map(|text| text.chars().count() as i32).collect());
    if nchars.len() > strings.len() {
        bail!("'object' is too short");
    }
    let mut bytes = Vec::new();
    for (text, &count) in strings.iter().zip(nchars.iter()) {
        let Ok(count) = usize::try_from(count) else { bail!("invalid 'nchars' argument") };
        let whole = text.stored_bytes();
        let (length, unit) = if use_bytes { (whole.len(), "bytes") } else { (text.chars().count(), "characters") };
        if use_bytes {
            bytes.extend(whole.iter().take(count));
        } else {
            bytes.extend_from_slice(&outside_bytes(&text.chars().take(count).collect::<String>()));
        }
        if count > length {
            warn!("writeChar: more {unit} requested than are in the string - will zero-pad");
            bytes.extend(try_filled(0, count - length)?);
        }
        if let Some(eos) = eos.as_str() {
            bytes.extend(outside_bytes(&eos).iter().chain(&[0]));
        }
    }
    write_to(con, false, bytes)
}
