//! Strings as the console shows them: escapes, display widths and padding.

use std::fmt::Write;

use raot_core::RAW_BYTE_BASE;
use unicode_width::UnicodeWidthChar;

use crate::decimal::push_repeated;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Justify {
    Left,
    Right,
    Centre,
    None,
}

/// How many columns `text` takes on a terminal.
pub(crate) fn display_width(text: &str) -> usize {
    if text.is_ascii() {
        text.len()
    } else {
        text.chars().map(|c| if c == '\u{ad}' { 1 } else { c.width().unwrap_or(0) }).sum()
    }
}

fn is_plain(text: &str, quote: Option<char>) -> bool {
    text.bytes().all(|byte| (b' '..0x7f).contains(&byte) && byte != b'\\' && Some(char::from(byte)) != quote)
}

/// Appends `text` with backslash escapes, between quotes if there is a `quote`.
pub(crate) fn push_escaped(out: &mut String, text: &str, quote: Option<char>) {
    out.extend(quote);
    if is_plain(text, quote) {
        out.push_str(text);
    } else {
        text.chars().for_each(|c| push_escaped_char(out, c, quote));
    }
    out.extend(quote);
}

/// All but controls, line separators and unassigned code points.
fn is_printable(c: char) -> bool {
    match c {
        '\u{80}'..='\u{9f}' | '\u{2028}' | '\u{2029}' => false,
        '\0'..='\u{377}' | '\u{e000}'..='\u{f8ff}' | '\u{f0000}'..='\u{10fffd}' => true,
        // Rust's own table also leaves out spaces, combining marks and invisible formatting.
        _ => c.escape_debug().len() == 1 || c.is_whitespace() || c.width() == Some(0),
    }
}

fn push_escaped_char(out: &mut String, c: char, quote: Option<char>) {
    let letter = match c {
        '\\' => '\\',
        '\n' => 'n',
        '\t' => 't',
        '\r' => 'r',
        '\x07' => 'a',
        '\x08' => 'b',
        '\x0b' => 'v',
        '\x0c' => 'f',
        '"' | '\'' | '`' if Some(c) == quote => c,
        _ => {
            let code = u32::from(c);
            let _ = match code {
                0..0x20 | 0x7f => write!(out, "\\{code:03o}"),
                _ if code >= RAW_BYTE_BASE + 0x80 => write!(out, "\\x{:02x}", code - RAW_BYTE_BASE),
                _ if is_printable(c) => out.write_char(c),
                ..=0xffff => write!(out, "\\u{code:04x}"),
                _ => write!(out, "\\U{code:08x}"),
            };
            return;
        }
    };
    out.push('\\');
    out.push(letter);
}

pub(crate) fn escaped(text: &str, quote: Option<char>) -> String {
    let mut out = String::with_capacity(text.len() + 2);
    push_escaped(&mut out, text, quote);
    out
}

/// The display width of what `push_escaped` writes.
pub(crate) fn escaped_width(text: &str, quote: Option<char>) -> usize {
    if is_plain(text, quote) {
        text.len() + 2 * usize::from(quote.is_some())
    } else {
        display_width(&escaped(text, quote))
    }
}

pub(crate) fn push_spaces(out: &mut String, count: usize) {
    push_repeated(out, ' ', count);
}

/// Surrounds what `write` appends with `spare` spaces.
pub(crate) fn justified(out: &mut String, spare: usize, justify: Justify, write: impl FnOnce(&mut String)) {
    let (before, after) = match justify {
        Justify::Left => (0, spare),
        Justify::Right => (spare, 0),
        Justify::Centre => (spare / 2, spare - spare / 2),
        Justify::None => (0, 0),
    };
    push_spaces(out, before);
    write(out);
    push_spaces(out, after);
}

pub(crate) fn push_padded(out: &mut String, text: &str, width: usize, justify: Justify) {
    justified(out, width.saturating_sub(display_width(text)), justify, |out| out.push_str(text));
}
