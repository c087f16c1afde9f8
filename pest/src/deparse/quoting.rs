//! Quotes strings and names.

use std::fmt::Write;

use crate::literal;

/// Whether `name` can be written without backquotes.
pub fn is_syntactic_name(name: &str) -> bool {
    let starts_well = match name.strip_prefix('.') {
        Some(rest) => !rest.starts_with(|next: char| next.is_ascii_digit()),
        None => name.starts_with(char::is_alphabetic),
    };
    starts_well
        && name.chars().all(|part| part.is_alphanumeric() || part == '.' || part == '_')
        && !matches!(name, "if" | "else" | "for" | "in" | "while" | "repeat" | "function" | "break" | "next")
        && literal::constant(name).is_none()
}

/// `text` between two `delimiter`s, with the escapes that R's parser reads back.
pub fn quote(text: &str, delimiter: char) -> String {
    let mut quoted = String::with_capacity(text.len() + 2);
    quoted.push(delimiter);
    for character in text.chars() {
        let code = u32::from(character);
        let is_invisible =
            || character.is_control() || matches!(code, 0x2028 | 0x2029) || pest::unicode::UNASSIGNED(character);
        // Writing to a `String` cannot fail.
        let _ = match character {
            '\x07'..='\r' => write!(quoted, "\\{}", char::from(b"abtnvfr"[code as usize - 7])),
            _ if character == '\\' || character == delimiter => write!(quoted, "\\{character}"),
            ' '..='~' => quoted.write_char(character),
            '\0'..='\x7f' => write!(quoted, "\\{code:03o}"),
            _ if !is_invisible() => quoted.write_char(character),
            '\u{80}'..='\u{ffff}' => write!(quoted, "\\u{code:04x}"),
            _ => write!(quoted, "\\U{{{code:06x}}}"),
        };
    }
    quoted.push(delimiter);
    quoted
}
