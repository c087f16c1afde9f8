//! Interned strings, which also serve as the names of symbols. Equal text means equal bits.

use std::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use std::borrow::Cow;
use std::cell::{Cell, UnsafeCell};
use std::hash::{BuildHasher, Hash, Hasher};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::num::NonZeroU64;

use hashbrown::HashTable;
use raot_abi::bits;

use super::{Value, heap, numerals};

/// The bytes follow it in the same allocation.
#[repr(C)]
pub(crate) struct Text {
    pub(super) count: u32,
    hash: u32,
    length: u32,
    ever_bound: Cell<bool>,
    is_numeral: bool,
}

impl Text {
    /// The head of a numeral that nothing refers to yet.
    pub(super) fn of_numeral(number: u32, length: usize) -> Self {
        Self {
            count: 0,
            hash: number.wrapping_mul(0x9E37_79B9),
            length: length as u32,
            ever_bound: Cell::new(false),
            is_numeral: true,
        }
    }
}

thread_local! {
    // No destructor: other thread-local values may drop strings after this one's would have run.
    static TABLE: ManuallyDrop<UnsafeCell<HashTable<*mut Text>>> =
        const { ManuallyDrop::new(UnsafeCell::new(HashTable::new())) };
}

fn layout(length: usize) -> Layout {
    Layout::from_size_align(size_of::<Text>() + length, 8).unwrap_or(Layout::new::<Text>())
}

/// Stretches the stored hash over the high bits too, which the table uses as a filter.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[inline]
unsafe fn text_of<'a>(text: *const Text) -> &'a str {
    // SAFETY: the caller keeps `text` alive, and `Str::new` copied that many bytes of UTF-8 behind it.
    unsafe { str::from_utf8_unchecked(std::slice::from_raw_parts(text.add(1).cast(), (*text).length as usize)) }
}

pub(super) unsafe fn free(text: *mut Text) {
    // SAFETY: the caller held the last reference.
    if unsafe { (*text).is_numeral } {
        return numerals::release();
    }
    heap::count_objects(-1);
    // SAFETY: the caller held the last reference. The table is borrowed only inside this file, by code that drops
    // no string meanwhile.
    unsafe {
        let table = &mut *TABLE.with(|table| table.get());
        if let Ok(entry) = table.find_entry(spread((*text).hash), |&other| other == text) {
            entry.remove();
        }
        if table.is_empty() {
            *table = HashTable::new();
        }
        dealloc(text.cast(), layout((*text).length as usize));
    }
}

/// An element of a character vector, or a name. It dereferences to `str`, where `NA` reads as `"NA"`.
#[repr(transparent)]
pub struct Str(NonZeroU64, PhantomData<*const ()>);

/// A byte that is not valid UTF-8 is kept as this code point plus the byte, in a private-use plane.
pub const RAW_BYTE_BASE: u32 = 0x10_FF00;

impl Str {
    pub const NA: Self = Self(NonZeroU64::new(bits::NA_STRING).unwrap(), PhantomData);

    pub fn new(text: &str) -> Self {
        assert!(text.len() <= i32::MAX as usize, "R character strings are limited to 2^31-1 bytes");
        let hash = foldhash::fast::FixedState::default().hash_one(text.as_bytes()) as u32;
        // SAFETY: the table is not borrowed elsewhere (see `free`) and holds only live texts. A new text is written in
        // full, within its layout, before it enters the table.
        unsafe {
            let table = &mut *TABLE.with(|table| table.get());
            let pointer = if let Some(&found) = table.find(spread(hash), |&other| text_of(other) == text) {
                (*found).count += 1;
                found
            } else if let Some(numeral) = numerals::find(text) {
                numeral
            } else {
                crate::memory::require_room::<u8>(text.len());
                let new = alloc(layout(text.len())).cast::<Text>();
                if new.is_null() {
                    handle_alloc_error(layout(text.len()));
                }
                heap::count_objects(1);
                new.write(Text {
                    count: 1,
                    hash,
                    length: text.len() as u32,
                    ever_bound: Cell::new(false),
                    is_numeral: false,
                });
                new.add(1).cast::<u8>().copy_from_nonoverlapping(text.as_ptr(), text.len());
                table.insert_unique(spread(hash), new, |&other| spread((*other).hash));
                new
            };
            Self(NonZeroU64::new_unchecked(bits::STRING | pointer as u64), PhantomData)
        }
    }

    /// Many row numbers as text, without hashing each. `None` for numbers that are few, or no such row numbers.
    pub(crate) fn of_row_numbers(numbers: &[i32]) -> Option<Vec<Self>> {
        // SAFETY: as in `new`; nothing below makes or frees a string of the table.
        let table = unsafe { &*TABLE.with(|table| table.get()) };
        if numbers.len() < numerals::FEWEST.max(table.len() / 4) {
            return None;
        }
        let (least, most) = numbers.iter().fold((i32::MAX, 0), |(least, most), &own| (own.min(least), own.max(most)));
        if least < 1 || most as usize > numerals::LARGEST.min(2 * numbers.len()) {
            return None;
        }
        // SAFETY: the table holds only live texts.
        let number_of = |&text: &*mut Text| Some((numerals::parse(unsafe { text_of(text) })?, text));
        let interned: crate::Map<usize, *mut Text> = table.iter().filter_map(number_of).collect();
        let string = |text: *mut Text| {
            // SAFETY: a tag is never zero.
            Self(unsafe { NonZeroU64::new_unchecked(bits::STRING | text as u64) }, PhantomData)
        };
        Some(numerals::with_up_to(most as usize, |numerals| {
            let of_number = |&number: &i32| match interned.get(&(number as usize)) {
                Some(&text) => Self::clone(&ManuallyDrop::new(string(text))),
                None => string(numerals.take(number as usize)),
            };
            numbers.iter().map(of_number).collect()
        }))
    }

    /// Text from outside. Bytes that are not UTF-8 are kept; see [`RAW_BYTE_BASE`].
    pub fn from_bytes(bytes: &[u8]) -> Self {
        if let Ok(text) = str::from_utf8(bytes) {
            return Self::new(text);
        }
        let mut text = String::with_capacity(bytes.len() + 8);
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().filter_map(|&byte| char::from_u32(RAW_BYTE_BASE + u32::from(byte))));
        }
        Self::new(&text)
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

    /// The string as a character vector of length one.
    #[inline]
    pub fn as_value(&self) -> &Value {
        // SAFETY: both are one word, and a string's bits are those of a character scalar.
        unsafe { &*std::ptr::from_ref(self).cast() }
    }

    /// Equal exactly for equal strings, while both live.
    #[inline]
    pub fn id(&self) -> u64 {
        self.0.get()
    }

    fn text(&self) -> Option<&Text> {
        // SAFETY: as in `present`.
        (!self.is_na()).then(|| unsafe { &*self.as_value().pointer() })
    }

    /// False means that no environment binds the name, which spares S3 dispatch most of its searches.
    #[inline]
    pub fn ever_bound(&self) -> bool {
        self.text().is_some_and(|text| text.ever_bound.get())
    }

    pub(crate) fn mark_bound(&self) {
        self.text().inspect(|text| text.ever_bound.set(true));
    }

    /// # Safety
    /// `bits` must be an owned reference with the string tag, or `NA_STRING`.
    #[inline]
    pub(crate) unsafe fn from_bits(bits: u64) -> Self {
        // SAFETY: a tag is never zero.
        Self(unsafe { NonZeroU64::new_unchecked(bits) }, PhantomData)
    }
}

/// The bytes to write for some text: the inverse of [`Str::from_bytes`].
pub fn outside_bytes(text: &str) -> Cow<'_, [u8]> {
    if !text.as_bytes().contains(&0xF4) {
        return Cow::Borrowed(text.as_bytes());
    }
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        match u32::from(character).checked_sub(RAW_BYTE_BASE) {
            Some(byte @ 0x80..) => bytes.push(byte as u8),
            _ => bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    Cow::Owned(bytes)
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
        self.0 == other.0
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
