//! Files of environment variables, as R's help page `Startup` describes them.

use std::ffi::OsStr;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

/// How deeply defaults may hold further `${}`.
const DEEPEST_DEFAULT: usize = 100;

fn variable(name: &[u8]) -> Option<Vec<u8>> {
    std::env::var_os(OsStr::from_bytes(name)).map(OsStringExt::into_vec)
}

/// The value of `name`, `name-default` or `name:-default`. With the colon, an empty value counts as none.
fn term_value(term: &[u8], depth: usize) -> Vec<u8> {
    let term = term.trim_ascii();
    let dash = term.iter().position(|&byte| byte == b'-');
    let (name, default) = dash.map_or((term, &[][..]), |at| (&term[..at], &term[at + 1..]));
    let value = match name.strip_suffix(b":") {
        Some(name) => variable(name).filter(|value| !value.is_empty()),
        None => variable(name),
    };
    value.unwrap_or_else(|| expanded(default, depth + 1))
}

/// The text with each `${term}` replaced.
fn expanded(mut text: &[u8], depth: usize) -> Vec<u8> {
    let mut result = Vec::new();
    while let Some(start) = text.windows(2).position(|pair| pair == b"${").filter(|_| depth < DEEPEST_DEFAULT) {
        let mut open = 0;
        let closes = |&byte: &u8| {
            open += i32::from(byte == b'{') - i32::from(byte == b'}');
            open < 0
        };
        let Some(length) = text[start + 2..].iter().position(closes) else { break };
        result.extend_from_slice(&text[..start]);
        result.extend(term_value(&text[start + 2..][..length], depth));
        text = &text[start + length + 3..];
    }
    result.extend_from_slice(text);
    result
}

/// Drops the quotes. A backslash escapes any character outside them, and only the quote inside.
fn unquoted(text: &[u8]) -> Vec<u8> {
    let (mut result, mut quote, mut bytes) = (Vec::new(), None, text.iter().copied().peekable());
    while let Some(byte) = bytes.next() {
        match (byte, quote) {
            (b'\\', None) => result.extend(bytes.next()),
            (b'\\', Some(mark)) => result.push(bytes.next_if_eq(&mark).unwrap_or(byte)),
            (b'"' | b'\'', None) => quote = Some(byte),
            _ if quote == Some(byte) => quote = None,
            _ => result.push(byte),
        }
    }
    result
}

/// Sets the variables of a file. Gives R's complaint about its invalid lines, if it has any.
pub fn read(path: &Path) -> std::io::Result<Option<String>> {
    let (content, mut invalid) = (std::fs::read(path)?, String::new());
    let lines = content.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&content).split(|&byte| byte == b'\n');
    for line in lines.map(<[u8]>::trim_ascii).filter(|line| !line.is_empty() && !line.starts_with(b"#")) {
        let Some(equals) = line.iter().position(|&byte| byte == b'=').filter(|_| !line.contains(&0)) else {
            invalid.push_str(&format!("\n      {}", String::from_utf8_lossy(line)));
            continue;
        };
        let (name, value) = (line[..equals].trim_ascii(), expanded(line[equals + 1..].trim_ascii(), 0));
        if !name.is_empty() && !value.is_empty() {
            // SAFETY: the runtime reads variables only through the standard library, which takes the same lock.
            unsafe { std::env::set_var(OsStr::from_bytes(name), OsStr::from_bytes(&unquoted(&value))) };
        }
    }
    let complaint =
        || format!("\n   File {} contains invalid line(s){invalid}\n   They were ignored\n", path.display());
    Ok((!invalid.is_empty()).then(complaint))
}

/// Reads the user's file, as `Rscript` does: the one that `R_ENVIRON_USER` names, or else the nearest `.Renviron`.
pub(crate) fn read_at_start() {
    let in_home = |name: &Path| Some(PathBuf::from(std::env::var_os("HOME")?).join(name));
    let choices = match std::env::var_os("R_ENVIRON_USER").filter(|name| !name.is_empty()).map(PathBuf::from) {
        Some(named) => [named.strip_prefix("~").ok().and_then(in_home), Some(named)],
        None => [Some(".Renviron".into()), in_home(Path::new(".Renviron"))],
    };
    if let Some(Some(complaint)) = choices.iter().flatten().find_map(|path| read(path).ok()) {
        let _ = crate::output::held::write_now(libc::STDERR_FILENO, &mut complaint.as_bytes());
    }
}
