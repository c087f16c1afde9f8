//! Writes the numbers and bytes of a serialised stream.

use raot_core::{NA_INTEGER, Result, is_na_real};

use super::{ESCAPES, Notation};
use crate::binary::stored_bits;

const BATCH_BYTES: usize = 64 << 10;

/// Takes the stream in pieces.
pub(super) type Drain<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

pub(super) struct Encoder<'a> {
    notation: Notation,
    batch: Vec<u8>,
    drain: Drain<'a>,
}

impl<'a> Encoder<'a> {
    pub fn new(notation: Notation, drain: Drain<'a>) -> Self {
        Self { notation, batch: vec![notation.letter(), b'\n'], drain }
    }

    pub fn flush(&mut self) -> Result<()> {
        (self.drain)(&self.batch)?;
        self.batch.clear();
        Ok(())
    }

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.batch.extend_from_slice(bytes);
        if self.batch.len() >= BATCH_BYTES { self.flush() } else { Ok(()) }
    }

    fn word(&mut self, word: &str) -> Result<()> {
        self.batch.extend_from_slice(word.as_bytes());
        self.put(b"\n")
    }

    #[inline]
    pub fn integer(&mut self, number: i32) -> Result<()> {
        match self.notation {
            Notation::BigEndian => self.put(&number.to_be_bytes()),
            Notation::LittleEndian => self.put(&number.to_le_bytes()),
            _ if number == NA_INTEGER => self.word("NA"),
            _ => self.word(itoa::Buffer::new().format(number)),
        }
    }

    pub fn length(&mut self, length: usize) -> Result<()> {
        match i32::try_from(length) {
            Ok(length) => self.integer(length),
            Err(_) => [-1, (length >> 32) as i32, length as i32].into_iter().try_for_each(|part| self.integer(part)),
        }
    }

    #[inline]
    pub fn double(&mut self, number: f64) -> Result<()> {
        match self.notation {
            Notation::BigEndian => self.put(&stored_bits(number).to_be_bytes()),
            Notation::LittleEndian => self.put(&stored_bits(number).to_le_bytes()),
            _ if is_na_real(number) => self.word("NA"),
            _ if number.is_nan() => self.word("NaN"),
            _ if number.is_infinite() => self.word(if number > 0.0 { "Inf" } else { "-Inf" }),
            Notation::Decimal => self.word(&printed(c"%.16g", number)),
            Notation::Hexadecimal => self.word(&printed(c"%a", number)),
        }
    }

    pub fn raw(&mut self, bytes: &[u8]) -> Result<()> {
        match self.notation.is_text() {
            true => bytes.iter().try_for_each(|byte| self.word(&format!("{byte:02x}"))),
            false => bytes.chunks(BATCH_BYTES).try_for_each(|chunk| self.put(chunk)),
        }
    }

    /// A length, and that many bytes.
    pub fn string(&mut self, bytes: &[u8]) -> Result<()> {
        self.length(bytes.len())?;
        if !self.notation.is_text() {
            return self.put(bytes);
        }
        for &byte in bytes {
            match ESCAPES.iter().find(|escape| escape.0 == byte) {
                Some(&(_, letter)) => self.batch.extend([b'\\', letter]),
                None if byte.is_ascii_graphic() => self.batch.push(byte),
                None => self.batch.extend(format!("\\{byte:03o}").bytes()),
            }
        }
        self.put(b"\n")
    }
}

/// `format` converts one double.
fn printed(format: &std::ffi::CStr, number: f64) -> String {
    let mut buffer = [0_u8; 40];
    // SAFETY: the format takes one double, and `snprintf` keeps within the buffer.
    unsafe { libc::snprintf(buffer.as_mut_ptr().cast(), buffer.len(), format.as_ptr(), number) };
    buffer.iter().take_while(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect()
}
