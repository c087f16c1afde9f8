//! The marks of strings, and how bytes that are no UTF-8 are kept in a `str`.

use std::borrow::Cow;

/// What a string's bytes are declared to be. ASCII is always `Native`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    Native,
    Utf8,
    Latin1,
    Bytes,
}

impl Encoding {
    /// As `Encoding` words it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Native => "unknown",
            Self::Utf8 => "UTF-8",
            Self::Latin1 => "latin1",
            Self::Bytes => "bytes",
        }
    }

    /// Any other name means the native encoding, as in R.
    pub fn named(name: &str) -> Self {
        [Self::Utf8, Self::Latin1, Self::Bytes]
            .into_iter()
            .find(|encoding| encoding.name() == name)
            .unwrap_or(Self::Native)
    }
}

/// A byte that is not valid UTF-8 is kept as this code point plus the byte, in a private-use plane.
pub const RAW_BYTE_BASE: u32 = 0x10_FF00;

/// The byte that a character stands for, if it stands for one.
#[inline]
pub fn kept_byte(character: char) -> Option<u8> {
    u32::from(character).checked_sub(RAW_BYTE_BASE).map(|byte| byte as u8).filter(|byte| !byte.is_ascii())
}

fn keep(byte: u8) -> char {
    char::from_u32(if byte.is_ascii() { 0 } else { RAW_BYTE_BASE } + u32::from(byte)).unwrap_or_default()
}

pub(super) fn as_kept_bytes(bytes: &[u8]) -> String {
    bytes.iter().copied().map(keep).collect()
}

pub(super) fn keeping_invalid_bytes(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len() + 8);
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match kept_byte(character) {
                // A character that would pass for a kept byte is itself kept as bytes.
                Some(_) => text.extend(character.encode_utf8(&mut [0; 4]).bytes().map(keep)),
                None => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().copied().map(keep));
    }
    text
}

/// The bytes to write for some text: the inverse of [`crate::Str::from_bytes`].
pub fn outside_bytes(text: &str) -> Cow<'_, [u8]> {
    if !text.as_bytes().contains(&0xF4) {
        return Cow::Borrowed(text.as_bytes());
    }
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        match kept_byte(character) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    Cow::Owned(bytes)
}

/// R reads Latin-1 as Windows-1252, which has these from 0x80 on.
const WINDOWS_EXTRAS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

pub(super) fn latin1_character(byte: u8) -> char {
    let extra = (0x80..0xa0).contains(&byte).then(|| WINDOWS_EXTRAS.chars().nth(usize::from(byte - 0x80)));
    extra.flatten().unwrap_or(char::from(byte))
}

/// The byte of a character in a string that is marked as Latin-1.
pub fn latin1_byte(character: char) -> Option<u8> {
    let extra = || WINDOWS_EXTRAS.chars().position(|known| known == character).map(|at| 0x80 + at as u8);
    u8::try_from(character).ok().or_else(extra)
}
