//! The values of numbers, strings and words.

use std::iter::Peekable;
use std::str::Chars;

use crate::tree::Kind;

pub(crate) fn constant(word: &str) -> Option<Kind> {
    Some(match word {
        "NULL" => Kind::Null,
        "TRUE" => Kind::Logical(Some(true)),
        "FALSE" => Kind::Logical(Some(false)),
        "NA" => Kind::Logical(None),
        "Inf" => Kind::Double(Some(f64::INFINITY)),
        "NaN" => Kind::Double(Some(f64::NAN)),
        "NA_integer_" => Kind::Integer(None),
        "NA_real_" => Kind::Double(None),
        "NA_complex_" => Kind::Complex(None),
        "NA_character_" => Kind::String(None),
        _ => return None,
    })
}

/// `None` for a number that lacks digits, such as `1e+` or `0x`.
pub(crate) fn number(text: &str) -> Option<Kind> {
    let digits = text.trim_end_matches(['L', 'i']);
    let lacks_digits = match digits.strip_prefix("0x").or_else(|| digits.strip_prefix("0X")) {
        Some(hex) => {
            hex.is_empty() || hex.ends_with(['p', 'P', '+', '-']) || hex.contains('.') && !hex.contains(['p', 'P'])
        }
        None => digits.ends_with(['e', 'E', '+', '-']),
    };
    let value = raot_numbers::parse_double(digits).filter(|_| !lacks_digits)?;
    Some(match &text[digits.len()..] {
        "i" => Kind::Complex(Some(value)),
        "L" if value.fract() == 0.0 && value <= f64::from(i32::MAX) => Kind::Integer(Some(value as i32)),
        _ => Kind::Double(Some(value)),
    })
}

pub(crate) fn raw_string(text: &str) -> String {
    let dashes = text[2..].bytes().take_while(|&byte| byte == b'-').count();
    text[dashes + 3..text.len() - dashes - 2].replace("\r\n", "\n")
}

/// The contents of a string or backquoted name, given with its quotes. An error is R's message.
pub(crate) fn unquote(text: &str) -> Result<String, String> {
    let body = &text[1..text.len() - 1];
    if !body.contains(['\\', '\r', '\0']) {
        return Ok(body.to_owned());
    }
    let mut bytes = Vec::with_capacity(body.len());
    let (mut has_byte_escape, mut has_unicode_escape) = (false, false);
    let mut rest = body.chars().peekable();
    while let Some(next) = rest.next() {
        let character = match next {
            '\r' if rest.peek() == Some(&'\n') => continue,
            '\\' => {
                let escaped = escape(&mut rest);
                let so_far = |problem| {
                    let unread: usize = rest.clone().map(char::len_utf8).sum();
                    format!("{problem} in character string starting \"{}\"", &text[..text.len() - 1 - unread])
                };
                match escaped.map_err(so_far)? {
                    Escape::Simple(character) => character,
                    Escape::Unicode(_) if text.starts_with('`') => {
                        return Err("\\uxxxx sequences not supported inside backticks".into());
                    }
                    Escape::Unicode(character) => {
                        has_unicode_escape = true;
                        character
                    }
                    Escape::Byte(byte) => {
                        has_byte_escape = true;
                        bytes.push(byte);
                        continue;
                    }
                }
            }
            other => other,
        };
        bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
    }
    if bytes.contains(&0) {
        return Err("nul character not allowed".into());
    }
    if has_byte_escape && has_unicode_escape {
        return Err("mixing Unicode and octal/hex escapes in a string is not allowed".into());
    }
    Ok(keeping_invalid_bytes(&bytes))
}

/// The runtime keeps a byte that is not valid UTF-8 as this private-use code point plus the byte.
const RAW_BYTE_BASE: u32 = 0x10_FF00;

fn keeping_invalid_bytes(bytes: &[u8]) -> String {
    let kept = |&byte: &u8| char::from_u32(RAW_BYTE_BASE + u32::from(byte));
    bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().filter_map(kept))).collect()
}

enum Escape {
    Simple(char),
    Byte(u8),
    Unicode(char),
}

fn escape(rest: &mut Peekable<Chars<'_>>) -> Result<Escape, String> {
    if let Some(code) = digits(rest, 8, 3) {
        return u8::try_from(code).map(Escape::Byte).map_err(|_| "exceeded maximum allowed octal value '\\377'".into());
    }
    Ok(Escape::Simple(match rest.next().unwrap_or('\\') {
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        literal @ ('\\' | '"' | '\'' | '`' | ' ' | '\n') => literal,
        'x' => return Ok(Escape::Byte(digits(rest, 16, 2).ok_or("'\\x' used without hex digits")? as u8)),
        letter @ ('u' | 'U') => return unicode(rest, letter).map(Escape::Unicode),
        other => return Err(format!("'\\{other}' is an unrecognized escape")),
    }))
}

fn unicode(rest: &mut Peekable<Chars<'_>>, letter: char) -> Result<char, String> {
    let mut code = code_point(rest, letter)?;
    if (0xd800..0xdc00).contains(&code)
        && rest.next_if_eq(&'\\').is_some()
        && let Some(letter @ ('u' | 'U')) = rest.next()
        && let low @ 0xdc00..0xe000 = code_point(rest, letter)?
    {
        code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
    }
    char::from_u32(code).ok_or_else(|| format!("invalid \\{letter} value {code:x}"))
}

fn code_point(rest: &mut Peekable<Chars<'_>>, letter: char) -> Result<u32, String> {
    let braced = rest.next_if_eq(&'{').is_some();
    let code = digits(rest, 16, if letter == 'u' { 4 } else { 8 });
    let code = code.ok_or_else(|| format!("'\\{letter}' used without hex digits"))?;
    if braced && rest.next_if_eq(&'}').is_none() {
        return Err(format!("invalid \\{letter}{{xxxx}} sequence"));
    }
    Ok(code)
}

fn digits(rest: &mut Peekable<Chars<'_>>, radix: u32, most: usize) -> Option<u32> {
    std::iter::from_fn(|| rest.next_if(|next| next.is_digit(radix))?.to_digit(radix))
        .take(most)
        .reduce(|code, digit| code * radix + digit)
}
