//! Reads and writes one character at a time.

use super::table::Table;
use crate::Stop;

// `TABLES`, and `CODECS` in the order of their names.
include!(concat!(env!("OUT_DIR"), "/codecs.rs"));

const BYTE_ORDER_MARK: u32 = 0xfeff;
const FIRST_SUPPLEMENTARY: u32 = 0x1_0000;
const ESCAPE: u8 = 0x1b;

/// UTF-16, UTF-32 and their UCS forms.
#[derive(Clone, Copy)]
pub(super) struct Units {
    width: usize,
    is_big_endian: bool,
    /// Whether a byte-order mark is still to be read or written.
    awaits_mark: bool,
    has_supplementary: bool,
}

/// What the bytes of ISO-2022-JP stand for since the last escape sequence.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shift {
    Ascii,
    Roman,
    Kanji,
}

/// An encoding, with its state in a text. A number is the position of a table.
#[derive(Clone, Copy)]
pub(super) enum Codec {
    Utf8,
    Units(Units),
    Table(usize),
    /// The table leaves out the supplementary planes, which follow by counting.
    Gb18030(usize),
    /// The table is that of EUC-JP.
    Iso2022Jp(usize, Shift),
}

impl Codec {
    pub fn named(name: &str) -> Option<Self> {
        CODECS.binary_search_by_key(&name, |entry| entry.0).ok().map(|at| CODECS[at].1)
    }

    /// Appends the text of the first code of `input`, which may be none, and gives the code's length.
    pub fn decode(&mut self, input: &[u8], text: &mut String) -> Result<usize, Stop> {
        match (self, input) {
            (Self::Utf8, _) => {
                match str::from_utf8(&input[..input.len().min((input[0].leading_ones() as usize).max(1))]) {
                    Ok(character) => push(text, (character, character.len())),
                    Err(error) => Err(error.error_len().map_or(Stop::Incomplete, |_| Stop::Invalid)),
                }
            }
            (Self::Units(units), _) => units.decode(input, text),
            (Self::Gb18030(_), &[a @ 0x90..=0xe3, b @ b'0'..=b'9', ref rest @ ..]) => {
                let &[c, d] = rest.first_chunk().ok_or(Stop::Incomplete)?;
                let digits = [(a - 0x90, 84), (b - b'0', 10), (c.wrapping_sub(0x81), 126), (d.wrapping_sub(b'0'), 10)];
                let count = digits.into_iter().try_fold(0, |count, (digit, base)| {
                    (digit < base).then(|| count * u32::from(base) + u32::from(digit))
                });
                text.push(count.and_then(|count| char::from_u32(FIRST_SUPPLEMENTARY + count)).ok_or(Stop::Invalid)?);
                Ok(4)
            }
            (Self::Table(table) | Self::Gb18030(table), _) => push(text, TABLES[*table].decode(input)?),
            (Self::Iso2022Jp(table, shift), _) => shift.decode(&TABLES[*table], input, text),
        }
    }

    /// Appends the code of `character`, if there is one.
    pub fn encode(&mut self, character: char, output: &mut Vec<u8>) -> Option<()> {
        match self {
            Self::Utf8 => output.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            Self::Units(units) => units.encode(character, output)?,
            Self::Table(table) => output.extend_from_slice(TABLES[*table].encode(character)?),
            Self::Gb18030(table) => match TABLES[*table].encode(character) {
                Some(code) => output.extend_from_slice(code),
                None => {
                    let count = u32::from(character).checked_sub(FIRST_SUPPLEMENTARY)?;
                    let digits = [count / 12_600 + 0x90, count / 1260 % 10 + 0x30, count / 10 % 126 + 0x81];
                    output.extend(digits.into_iter().chain([count % 10 + 0x30]).map(|byte| byte as u8));
                }
            },
            Self::Iso2022Jp(table, shift) => shift.encode(&TABLES[*table], character, output)?,
        }
        Some(())
    }

    /// Appends what stands in for `character`: the code page's own spelling, or else that of ASCII.
    pub fn transliterate(&mut self, character: char, output: &mut Vec<u8>) -> Option<()> {
        let spelling = |codec: Self| match codec {
            Self::Table(table) => TABLES[table].transliterate(character),
            _ => None,
        };
        if let Some(bytes) = spelling(*self) {
            output.extend_from_slice(bytes);
            return Some(());
        }
        let ascii = Self::named("ASCII").and_then(spelling).unwrap_or(b"?");
        ascii.iter().try_for_each(|&byte| self.encode(byte.into(), output))
    }

    /// Appends what ends a text.
    pub fn finish(&mut self, output: &mut Vec<u8>) {
        if let Self::Iso2022Jp(_, shift) = self {
            shift.change_to(Shift::Ascii, output);
        }
    }
}

fn push(text: &mut String, (piece, length): (&str, usize)) -> Result<usize, Stop> {
    text.push_str(piece);
    Ok(length)
}

impl Units {
    fn unit(self, input: &[u8], index: usize) -> Result<u32, Stop> {
        let bytes = input.chunks_exact(self.width).nth(index).ok_or(Stop::Incomplete)?.iter();
        let add = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        Ok(if self.is_big_endian { bytes.fold(0, add) } else { bytes.rfold(0, add) })
    }

    fn decode(&mut self, input: &[u8], text: &mut String) -> Result<usize, Stop> {
        let first = self.unit(input, 0)?;
        if std::mem::take(&mut self.awaits_mark) {
            let swapped = Self { is_big_endian: !self.is_big_endian, ..*self };
            if let Some(order) = [*self, swapped].into_iter().find(|codec| codec.unit(input, 0) == Ok(BYTE_ORDER_MARK))
            {
                *self = order;
                return Ok(self.width);
            }
        }
        let character = match first {
            0xd800..0xdc00 if self.width == 2 && self.has_supplementary => {
                char::decode_utf16([first as u16, self.unit(input, 1)? as u16]).next().and_then(Result::ok)
            }
            _ => char::from_u32(first),
        };
        let character = character.ok_or(Stop::Invalid)?;
        text.push(character);
        Ok(self.width.max(2 * character.len_utf16()))
    }

    fn encode(&mut self, character: char, output: &mut Vec<u8>) -> Option<()> {
        if character.len_utf16() > 1 && !self.has_supplementary {
            return None;
        }
        let awaits_mark = std::mem::take(&mut self.awaits_mark);
        let mut put = |unit: u32| match self.is_big_endian {
            true => output.extend_from_slice(&unit.to_be_bytes()[4 - self.width..]),
            false => output.extend_from_slice(&unit.to_le_bytes()[..self.width]),
        };
        if awaits_mark {
            put(BYTE_ORDER_MARK);
        }
        match self.width {
            2 => character.encode_utf16(&mut [0; 2]).iter().for_each(|&unit| put(unit.into())),
            _ => put(character.into()),
        }
        Some(())
    }
}

/// RFC 1468.
impl Shift {
    fn decode(&mut self, kanji: &Table, input: &[u8], text: &mut String) -> Result<usize, Stop> {
        let shift = match input {
            [ESCAPE, b'(', b'B', ..] => Self::Ascii,
            [ESCAPE, b'(', b'J', ..] => Self::Roman,
            [ESCAPE, b'$', b'@' | b'B', ..] => Self::Kanji,
            [ESCAPE] | [ESCAPE, _] => return Err(Stop::Incomplete),
            _ => {
                return match (*self, input) {
                    (_, [0x80..=0xff, ..]) | (Self::Kanji, [0x21..=0x7e, 0x80..=0xff, ..]) => Err(Stop::Invalid),
                    (Self::Kanji, [0x21..=0x7e]) => Err(Stop::Incomplete),
                    (Self::Kanji, [row @ 0x21..=0x7e, cell, ..]) => {
                        push(text, kanji.decode(&[row | 0x80, cell | 0x80])?)
                    }
                    (Self::Roman, [b'\\', ..]) => push(text, ("¥", 1)),
                    (Self::Roman, [b'~', ..]) => push(text, ("‾", 1)),
                    _ => push(text, kanji.decode(&input[..1])?),
                };
            }
        };
        *self = shift;
        Ok(3)
    }

    fn encode(&mut self, kanji: &Table, character: char, output: &mut Vec<u8>) -> Option<()> {
        let (shift, code): (Self, &[u8]) = match (character, kanji.encode(character)?) {
            ('¥' | '‾', code) => (Self::Roman, code),
            ('!'..='[' | ']'..='}', code) if *self == Self::Roman => (Self::Roman, code),
            ('\0'..='\x7f', code) => (Self::Ascii, code),
            (_, code @ [0xa1..=0xff, _]) => (Self::Kanji, code),
            _ => return None,
        };
        self.change_to(shift, output);
        output.extend(code.iter().map(|byte| byte & 0x7f));
        Some(())
    }

    fn change_to(&mut self, shift: Self, output: &mut Vec<u8>) {
        if std::mem::replace(self, shift) != shift {
            output.extend_from_slice(match shift {
                Self::Ascii => b"\x1b(B",
                Self::Roman => b"\x1b(J",
                Self::Kanji => b"\x1b$B",
            });
        }
    }
}
