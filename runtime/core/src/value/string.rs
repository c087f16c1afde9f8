//! Interned strings, which also serve as the names of symbols.
//!
//! Equal text means equal bits, but for the *rare* strings: those in Latin-1, without a mark, of bytes, or invalid.
//! Their bits have [`bits::RARE_TEXT`] set, and only a comparison with one of them looks further.

use std::borrow::Cow;
use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::num::NonZeroU64;

use raot_abi::bits;

use super::encoding::{Encoding, as_kept_bytes, keeping_invalid_bytes, latin1_character};
use super::interned::{self, Form, Text, text_of};
use super::{Value, numerals};

const _: () = assert!(bits::NA_STRING & bits::RARE_TEXT != 0);

/// An element of a character vector, or a name. It dereferences to `str`, where `NA` reads as `"NA"`.
#[repr(transparent)]
pub struct Str(NonZeroU64, PhantomData<*const ()>);

impl Str {
    pub const NA: Self = Self(NonZeroU64::new(bits::NA_STRING).unwrap(), PhantomData);

    /// Takes over a reference.
    #[inline]
    fn owning(text: *mut Text) -> Self {
        // SAFETY: a tag is never zero.
        Self(unsafe { NonZeroU64::new_unchecked(bits::STRING | text as u64) }, PhantomData)
    }

    #[inline]
    pub fn new(text: &str) -> Self {
        Self::owning(interned::of_text(text))
    }

    /// Many row numbers as text, without hashing each. `None` for numbers that are few, or no such row numbers.
    pub(crate) fn of_row_numbers(numbers: &[i32]) -> Option<Vec<Self>> {
        if numbers.len() < numerals::FEWEST.max(interned::count() / 4) {
            return None;
        }
        let (least, most) =
            numbers.iter().fold((i32::MAX, 0), |(least, most), &number| (number.min(least), number.max(most)));
        if least < 1 || most as usize > numerals::LARGEST.min(2 * numbers.len()) {
            return None;
        }
        let in_table = interned::numerals_in_table();
        Some(numerals::with_up_to(most as usize, |numerals| {
            let of_number = |&number: &i32| match in_table.get(&(number as usize)) {
                Some(&text) => Self::clone(&ManuallyDrop::new(Self::owning(text))),
                None => Self::owning(numerals.take(number as usize)),
            };
            numbers.iter().map(of_number).collect()
        }))
    }

    /// Text from outside. Bytes that are not UTF-8 are kept; see [`crate::RAW_BYTE_BASE`].
    pub fn from_bytes(bytes: &[u8]) -> Self {
        match str::from_utf8(bytes) {
            Ok(text) if !bytes.contains(&0xF4) => Self::new(text),
            _ => Self::new(&keeping_invalid_bytes(bytes)),
        }
    }

    /// Bytes with the mark that was declared for them.
    pub fn from_encoded(bytes: &[u8], encoding: Encoding) -> Self {
        match encoding {
            Encoding::Latin1 if !bytes.is_ascii() => {
                let text: String = bytes.iter().map(|&byte| latin1_character(byte)).collect();
                Self::owning(interned::of_rare(&text, Form::Latin1, bytes))
            }
            Encoding::Bytes if !bytes.is_ascii() => {
                Self::owning(interned::of_rare(&as_kept_bytes(bytes), Form::Bytes, bytes))
            }
            Encoding::Utf8 if str::from_utf8(bytes).is_err() => {
                Self::owning(interned::of_rare(&keeping_invalid_bytes(bytes), Form::InvalidUtf8, bytes))
            }
            Encoding::Native if !bytes.is_ascii() => match str::from_utf8(bytes) {
                Ok(text) if !bytes.contains(&0xF4) => Self::owning(interned::of_rare(text, Form::Unmarked, bytes)),
                _ => Self::from_bytes(bytes),
            },
            _ => Self::from_bytes(bytes),
        }
    }

    /// The same bytes under another mark, as by `Encoding<-`.
    pub fn marked_as(&self, encoding: Encoding) -> Self {
        if self.is_ascii() || self.encoding() == encoding {
            return self.clone();
        }
        match (encoding, str::from_utf8(self.stored_bytes())) {
            (Encoding::Native, Ok(text)) => Self::owning(interned::of_rare(text, Form::Unmarked, text.as_bytes())),
            _ => Self::from_encoded(self.stored_bytes(), encoding),
        }
    }

    /// The same text in the native encoding. A string of bytes stays one.
    #[must_use]
    pub fn unmarked(&self) -> Self {
        match self.encoding() {
            Encoding::Native | Encoding::Bytes => self.clone(),
            Encoding::Utf8 => self.marked_as(Encoding::Native),
            Encoding::Latin1 => self.usual().marked_as(Encoding::Native),
        }
    }

    #[inline]
    pub fn is_na(&self) -> bool {
        self.0.get() == bits::NA_STRING
    }

    /// `None` for `NA`.
    #[inline]
    pub fn present(&self) -> Option<&str> {
        // SAFETY: any string but `NA` holds a reference to its text.
        (!self.is_na()).then(|| unsafe { text_of(self.as_value().pointer()) })
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        self.present().unwrap_or("NA")
    }

    /// What C's `CHAR` shows. A NUL follows these bytes, and they stay in place while the string lives.
    #[inline]
    pub fn stored_bytes(&self) -> &[u8] {
        if self.is_na() {
            return c"NA".to_bytes();
        }
        // SAFETY: as in `present`.
        unsafe { interned::stored_bytes_of(self.as_value().pointer()) }
    }

    /// The text as `cat` writes it: that of a string of bytes has them like `\xff`.
    #[inline]
    pub fn shown(&self) -> Cow<'_, str> {
        let spelt = |&byte: &u8| if byte.is_ascii() { char::from(byte).into() } else { format!("\\x{byte:02x}") };
        match self.form() {
            Form::Bytes => self.stored_bytes().iter().map(spelt).collect::<String>().into(),
            _ => self.as_str().into(),
        }
    }

    #[inline]
    fn form(&self) -> Form {
        self.text().map_or(Form::Ascii, |text| text.form)
    }

    /// What `Encoding` reports.
    #[inline]
    pub fn encoding(&self) -> Encoding {
        match self.form() {
            Form::Ascii | Form::Numeral | Form::Invalid | Form::Unmarked => Encoding::Native,
            Form::Utf8 | Form::InvalidUtf8 => Encoding::Utf8,
            Form::Latin1 => Encoding::Latin1,
            Form::Bytes => Encoding::Bytes,
        }
    }

    /// Takes constant time.
    #[inline]
    pub fn is_ascii(&self) -> bool {
        self.form() <= Form::Numeral
    }

    /// Whether it consists of characters, and keeps no mere bytes. Takes constant time.
    #[inline]
    pub fn is_valid(&self) -> bool {
        !matches!(self.form(), Form::Invalid | Form::InvalidUtf8 | Form::Bytes)
    }

    /// C's `TRUELENGTH`, zero at first. `None` for `NA`.
    #[inline]
    pub fn scratch(&self) -> Option<&Cell<i32>> {
        self.text().map(|text| &text.scratch)
    }

    /// The string as a character vector of length one.
    #[inline]
    pub fn as_value(&self) -> &Value {
        // SAFETY: both are one word, and a string's bits are those of a character scalar.
        unsafe { &*std::ptr::from_ref(self).cast() }
    }

    /// Equal exactly for equal strings, while both live.
    #[inline]
    pub fn id(&self) -> u64 {
        if !self.is_rare() || self.is_na() {
            return self.0.get();
        }
        // SAFETY: the string is rare, and holds a reference to its text.
        bits::STRING | unsafe { interned::usual_of(self.as_value().pointer()) } as u64
    }

    /// The one object that stands for all strings equal to this one: in UTF-8, if it is valid.
    #[inline]
    pub fn usual(&self) -> Self {
        // SAFETY: the text behind the id lives as long as this string, and the clone takes a reference of its own.
        Self::clone(&ManuallyDrop::new(unsafe { Self::from_bits(self.id()) }))
    }

    #[inline]
    fn text(&self) -> Option<&Text> {
        // SAFETY: as in `present`.
        (!self.is_na()).then(|| unsafe { &*self.as_value().pointer() })
    }

    /// Whether it may equal a string with other bits. `NA` counts as such, which costs less to tell.
    #[inline(always)]
    pub(crate) fn is_rare(&self) -> bool {
        self.0.get() & bits::RARE_TEXT != 0
    }

    #[inline(always)]
    pub(super) fn usual_text(&self) -> Option<&Text> {
        if self.is_rare() {
            std::hint::cold_path();
            // SAFETY: the text behind the id lives as long as this string.
            return (!self.is_na()).then(|| unsafe { &*((self.id() & bits::PAYLOAD) as *const Text) });
        }
        // SAFETY: as in `present`.
        Some(unsafe { &*self.as_value().pointer() })
    }

    /// The position of the first that equals it.
    #[inline(always)]
    pub fn position_in(&self, texts: &[Self]) -> Option<usize> {
        #[inline(never)]
        fn of_any_text(text: &Str, texts: &[Str]) -> Option<usize> {
            texts.iter().position(|other| other == text)
        }
        /// A named list or vector often serves as a dictionary. A block without a branch is compared in SIMD.
        #[inline(never)]
        fn among_many(text: &Str, texts: &[Str]) -> Option<usize> {
            let (blocks, _) = texts.as_chunks::<BLOCK>();
            let may_have = |block: &&[Str; BLOCK]| block.iter().fold(false, |any, other| any | (other.0 == text.0));
            let start = BLOCK * blocks.iter().take_while(|block| !may_have(block)).count();
            texts[start..].iter().position(|other| other.0 == text.0).map(|at| start + at)
        }
        const BLOCK: usize = 32;
        match self.is_ascii() {
            true if texts.len() < 2 * BLOCK => texts.iter().position(|other| other.0 == self.0),
            true => among_many(self, texts),
            false => of_any_text(self, texts),
        }
    }

    /// # Safety
    /// `bits` must be an owned reference with the string tag, or `NA_STRING`.
    #[inline]
    pub(crate) unsafe fn from_bits(bits: u64) -> Self {
        // SAFETY: a tag is never zero.
        Self(unsafe { NonZeroU64::new_unchecked(bits) }, PhantomData)
    }
}

impl Value {
    /// A character vector with each string [`Str::unmarked`]. Any other value stays as it is.
    #[must_use]
    pub fn unmarked(self) -> Self {
        let texts = Some(&self).filter(|value| !value.is_deferred()).and_then(Self::slice::<Str>);
        match texts.filter(|texts| !texts.iter().all(Str::is_ascii)) {
            Some(texts) => Self::from_exact(texts.iter().map(Str::unmarked)).with_attributes_of(&self),
            None => self,
        }
    }
}

impl Clone for Str {
    #[inline]
    fn clone(&self) -> Self {
        std::mem::forget(self.as_value().clone());
        Self(self.0, PhantomData)
    }
}

impl Drop for Str {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the reference that this string holds passes to the value.
        drop(unsafe { Value::from_bits(self.0.get()) });
    }
}

impl Default for Str {
    fn default() -> Self {
        Self::new("")
    }
}

impl std::ops::Deref for Str {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq for Str {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        #[cold]
        #[inline(never)]
        fn have_one_id(left: &Str, right: &Str) -> bool {
            left.id() == right.id()
        }
        self.0 == other.0 || (self.0.get() | other.0.get()) & bits::RARE_TEXT != 0 && have_one_id(self, other)
    }
}

impl Eq for Str {}

impl PartialEq<str> for Str {
    #[inline]
    fn eq(&self, other: &str) -> bool {
        self.present() == Some(other)
    }
}

impl PartialEq<&str> for Str {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self.present() == Some(other)
    }
}

impl Hash for Str {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.id());
    }
}

impl std::fmt::Display for Str {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.pad(self)
    }
}

impl std::fmt::Debug for Str {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.present().fmt(out)
    }
}

impl From<&str> for Str {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl From<String> for Str {
    fn from(text: String) -> Self {
        Self::new(&text)
    }
}

impl From<Str> for Value {
    #[inline]
    fn from(text: Str) -> Self {
        // SAFETY: the reference that the string holds passes to the value.
        unsafe { Self::from_bits(ManuallyDrop::new(text).0.get()) }
    }
}
