//! R's serialisation format, as the chapter "Serialization Formats" of the R Internals manual describes it.

mod builtins;
mod bytecode;
mod compact;
mod database;
mod decoder;
mod encoder;
mod foreign;
mod hash_table;
mod packed;
mod portable;
mod read;
mod stand_ins;
mod write;

use raot_abi::serial::{code, flag};

/// How numbers are written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Notation {
    BigEndian,
    LittleEndian,
    Decimal,
    Hexadecimal,
}

impl Notation {
    fn letter(self) -> u8 {
        match self {
            Self::BigEndian => b'X',
            Self::LittleEndian => b'B',
            Self::Decimal | Self::Hexadecimal => b'A',
        }
    }

    fn is_text(self) -> bool {
        self.letter() == b'A'
    }
}

/// The characters that text notation writes as a backslash and a letter.
const ESCAPES: [(u8, u8); 11] = [
    (b'\n', b'n'),
    (b'\t', b't'),
    (11, b'v'),
    (8, b'b'),
    (b'\r', b'r'),
    (12, b'f'),
    (7, b'a'),
    (b'\\', b'\\'),
    (b'?', b'?'),
    (b'\'', b'\''),
    (b'"', b'"'),
];
