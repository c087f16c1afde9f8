//! Character encodings by the names that `iconv` knows them by.

use std::ops::Range;

use encoding_rs::{DecoderResult, Encoding};

/// An encoding of text as bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Charset {
    Utf8,
    Ascii,
    /// ISO 8859-1 proper. Browsers, and so `encoding_rs`, take its name to mean Windows-1252.
    Latin1,
    Utf16 {
        big_endian: bool,
    },
    Utf32 {
        big_endian: bool,
    },
    Legacy(&'static Encoding),
}

impl Charset {
    /// The encoding of this name, and whether text in it starts with a byte-order mark.
    pub fn named(name: &str) -> Option<(Self, bool)> {
        let name = name.to_ascii_lowercase();
        let big_endian = name.ends_with("be");
        Some(match name.replace(['-', '_'], "").as_str() {
            "" | "utf8" | "utf8bom" | "native.enc" => (Self::Utf8, false),
            "ascii" | "usascii" => (Self::Ascii, false),
            "latin1" | "iso88591" | "l1" => (Self::Latin1, false),
            "utf16" | "unicode" => (Self::Utf16 { big_endian }, true),
            "utf32" => (Self::Utf32 { big_endian }, true),
            "utf16le" | "utf16be" | "ucs2" | "ucs2le" | "ucs2be" => (Self::Utf16 { big_endian }, false),
            "utf32le" | "utf32be" | "ucs4le" | "ucs4be" => (Self::Utf32 { big_endian }, false),
            "latin9" => (Self::Legacy(encoding_rs::ISO_8859_15), false),
            "cp932" => (Self::Legacy(encoding_rs::SHIFT_JIS), false),
            "cp936" => (Self::Legacy(encoding_rs::GBK), false),
            "cp949" => (Self::Legacy(encoding_rs::EUC_KR), false),
            "cp950" => (Self::Legacy(encoding_rs::BIG5), false),
            _ => {
                let stateless = |encoding: &&'static Encoding| encoding.is_ascii_compatible();
                (Self::Legacy(Encoding::for_label(name.as_bytes()).filter(stateless)?), false)
            }
        })
    }

    /// The encoding that a byte-order mark at the start of `bytes` declares, and the length of the mark.
    pub fn from_mark(bytes: &[u8]) -> Option<(Self, usize)> {
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => Some((Self::Utf8, 3)),
            [0xff, 0xfe, 0, 0, ..] => Some((Self::Utf32 { big_endian: false }, 4)),
            [0, 0, 0xfe, 0xff, ..] => Some((Self::Utf32 { big_endian: true }, 4)),
            [0xff, 0xfe, ..] => Some((Self::Utf16 { big_endian: false }, 2)),
            [0xfe, 0xff, ..] => Some((Self::Utf16 { big_endian: true }, 2)),
            _ => None,
        }
    }

    pub fn is_unicode(self) -> bool {
        matches!(self, Self::Utf8 | Self::Utf16 { .. } | Self::Utf32 { .. })
    }

    pub fn decoder(self) -> Decoder {
        let encoding = match self {
            Self::Utf8 => Some(encoding_rs::UTF_8),
            Self::Utf16 { big_endian: true } => Some(encoding_rs::UTF_16BE),
            Self::Utf16 { big_endian: false } => Some(encoding_rs::UTF_16LE),
            Self::Legacy(encoding) => Some(encoding),
            Self::Ascii | Self::Latin1 | Self::Utf32 { .. } => None,
        };
        Decoder { charset: self, inner: encoding.map(Encoding::new_decoder_without_bom_handling), unit: Vec::new() }
    }

    /// Appends the bytes of `character`. False if the encoding lacks it.
    pub fn encode(self, character: char, bytes: &mut Vec<u8>) -> bool {
        let code = u32::from(character);
        match self {
            Self::Utf8 => bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            Self::Utf16 { big_endian } => {
                for unit in character.encode_utf16(&mut [0; 2]) {
                    bytes.extend(if big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() });
                }
            }
            Self::Utf32 { big_endian } => {
                bytes.extend(if big_endian { code.to_be_bytes() } else { code.to_le_bytes() })
            }
            _ if code < 0x80 || self == Self::Latin1 && code < 0x100 => bytes.push(code as u8),
            Self::Ascii | Self::Latin1 => return false,
            Self::Legacy(encoding) => {
                let mut utf8 = [0; 4];
                let (encoded, _, is_lacking) = encoding.encode(character.encode_utf8(&mut utf8));
                if is_lacking {
                    return false;
                }
                bytes.extend_from_slice(&encoded);
            }
        }
        true
    }
}

/// Decodes a stream piece by piece; a character may straddle two pieces.
pub struct Decoder {
    charset: Charset,
    inner: Option<encoding_rs::Decoder>,
    /// The bytes so far of a UTF-32 code unit.
    unit: Vec<u8>,
}

impl Decoder {
    /// Appends the text of `bytes`, up to the first that are not valid, whose range is then the error.
    pub fn decode(&mut self, bytes: &[u8], is_last: bool, text: &mut String) -> Result<(), Range<usize>> {
        if let Some(decoder) = &mut self.inner {
            text.reserve(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
            return match decoder.decode_to_string_without_replacement(bytes, text, is_last) {
                (DecoderResult::Malformed(length, after), read) => {
                    let end = read.saturating_sub(after.into());
                    Err(end.saturating_sub(length.into())..end)
                }
                _ => Ok(()),
            };
        }
        for (index, &byte) in bytes.iter().enumerate() {
            match self.charset {
                Charset::Utf32 { big_endian } => {
                    self.unit.push(byte);
                    if let Ok(unit) = <[u8; 4]>::try_from(self.unit.as_slice()) {
                        self.unit.clear();
                        let code = if big_endian { u32::from_be_bytes(unit) } else { u32::from_le_bytes(unit) };
                        text.push(char::from_u32(code).ok_or(index.saturating_sub(3)..index + 1)?);
                    }
                }
                Charset::Ascii if !byte.is_ascii() => return Err(index..index + 1),
                _ => text.push(char::from(byte)),
            }
        }
        match self.unit.len() {
            pending @ 1.. if is_last => Err(bytes.len().saturating_sub(pending)..bytes.len()),
            _ => Ok(()),
        }
    }
}
