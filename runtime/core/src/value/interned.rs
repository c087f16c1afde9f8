//! The table of strings, and their layout in memory.
//!
//! A common text is `[Text][UTF-8][NUL]`. A rare one is `[Rare][Text][UTF-8][NUL][stored bytes][NUL]`, and the size of
//! `Rare` is what sets [`bits::RARE_TEXT`] in its address.

use std::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use std::cell::{Cell, UnsafeCell};
use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::mem::ManuallyDrop;
use std::ptr::null_mut;

use hashbrown::HashTable;
use raot_abi::bits;

use super::encoding::{keeping_invalid_bytes, outside_bytes};
use super::in_place::may_change_in_place;
use super::places::Places;
use super::{heap, numerals};

/// Up to `Invalid` the form follows from the text, and from there on it is rare.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Form {
    Ascii,
    Numeral,
    Utf8,
    Invalid,
    /// Invalid, though marked as UTF-8.
    InvalidUtf8,
    Bytes,
    /// Valid UTF-8 whose mark the program took away.
    Unmarked,
    Latin1,
}

#[repr(C)]
pub(crate) struct Text {
    pub(super) count: u32,
    hash: u32,
    length: u32,
    pub(super) scratch: Cell<i32>,
    pub(super) places: Cell<Places>,
    pub(super) form: Form,
}

#[repr(C, packed(4))]
struct Rare {
    /// The equal text in UTF-8, of which this holds a reference; or else this text itself.
    usual: *mut Text,
    stored_length: u32,
}

const ALIGNMENT: usize = 8;
const _: () = assert!((size_of::<Rare>() % ALIGNMENT) as u64 == bits::RARE_TEXT);

impl Text {
    fn new(count: u32, hash: u32, length: usize, form: Form) -> Self {
        Self { count, hash, length: length as u32, scratch: Cell::new(0), places: Cell::default(), form }
    }

    /// The head of a numeral that nothing refers to yet.
    pub(super) fn of_numeral(number: u32, length: usize) -> Self {
        Self::new(0, number.wrapping_mul(0x9E37_79B9), length, Form::Numeral)
    }
}

/// A loop over words or keys makes the same short texts again and again, so the last ones to lose their holders stay.
const MOST_LINGERING: usize = 1 << 14;
const LONGEST_SHORT: usize = 24;

struct Table {
    /// The short ones, which are looked up most, stay in the cache better when they are apart from the long.
    by_length: [HashTable<*mut Text>; 2],
    /// Those of one character, and then the empty one, where the table has them. They are found without hashing.
    tiny: [*mut Text; 129],
    /// Oldest first. Each holds a reference.
    lingering: VecDeque<*mut Text>,
    may_linger: bool,
}

impl Table {
    #[inline]
    fn of_length(&mut self, length: usize) -> &mut HashTable<*mut Text> {
        &mut self.by_length[usize::from(length > LONGEST_SHORT)]
    }
}

thread_local! {
    // No destructor: other thread-local values may drop strings after this one's would have run.
    static TABLE: ManuallyDrop<UnsafeCell<Table>> = const {
        let table = Table { by_length: [HashTable::new(), HashTable::new()], tiny: [null_mut(); _], lingering: VecDeque::new(), may_linger: false };
        ManuallyDrop::new(UnsafeCell::new(table))
    };
}

/// `work` must not make or free a string.
#[inline]
fn with_table<T>(work: impl FnOnce(&mut Table) -> T) -> T {
    // SAFETY: the table is this thread's, and is borrowed only here, by work that does not come back here.
    work(unsafe { &mut *TABLE.with(|table| table.get()) })
}

#[inline]
fn place_among_tiny(text: &str) -> Option<usize> {
    match *text.as_bytes() {
        [] => Some(128),
        [byte] => Some(usize::from(byte & 127)),
        _ => None,
    }
}

/// Lets short texts outlive their holders from now on, or frees those that have.
pub(crate) fn let_linger(may_linger: bool) {
    let lingering = with_table(|table| {
        table.may_linger = false;
        table.by_length.iter_mut().filter(|texts| texts.is_empty()).for_each(|texts| *texts = HashTable::new());
        std::mem::take(&mut table.lingering)
    });
    // SAFETY: each held a reference, which passes to the string.
    lingering.into_iter().for_each(|text| drop(unsafe { crate::Str::from_bits(bits::STRING | text as u64) }));
    with_table(|table| table.may_linger = may_linger);
}

/// For a text of `length` bytes and, if it is rare, so many stored bytes.
fn layout(length: usize, stored_length: Option<usize>) -> Layout {
    let size = size_of::<Text>() + length + 1 + stored_length.map_or(0, |stored| size_of::<Rare>() + stored + 1);
    Layout::from_size_align(size, ALIGNMENT).expect("a string has fewer than 2^31 bytes")
}

#[inline]
fn hash_of(text: &str) -> u32 {
    assert!(text.len() <= i32::MAX as usize, "R character strings are limited to 2^31-1 bytes");
    foldhash::fast::FixedState::default().hash_one(text.as_bytes()) as u32
}

/// Stretches the stored hash over the high bits too, which the table uses as a filter.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[inline]
pub(super) unsafe fn text_of<'a>(text: *const Text) -> &'a str {
    // SAFETY: the caller keeps `text` alive, and that many bytes of UTF-8 were copied behind it.
    unsafe { str::from_utf8_unchecked(std::slice::from_raw_parts(text.add(1).cast(), (*text).length as usize)) }
}

#[inline]
unsafe fn rare_of(text: *const Text) -> *const Rare {
    // SAFETY: the caller's text is rare, so this is the start of its allocation.
    unsafe { text.cast::<Rare>().sub(1) }
}

/// # Safety
/// `text` is alive and rare.
#[inline]
pub(super) unsafe fn usual_of(text: *const Text) -> *mut Text {
    // SAFETY: the caller's promise.
    unsafe { (*rare_of(text)).usual }
}

#[inline]
pub(super) unsafe fn stored_bytes_of<'a>(text: *const Text) -> &'a [u8] {
    // SAFETY: the caller keeps `text` alive, and `insert` wrote a rare text's stored bytes behind its UTF-8.
    unsafe {
        if (*text).form < Form::Invalid {
            return text_of(text).as_bytes();
        }
        let start = text.add(1).cast::<u8>().add((*text).length as usize + 1);
        std::slice::from_raw_parts(start, (*rare_of(text)).stored_length as usize)
    }
}

/// Compares short texts in line, by their first and last bytes, which overlap.
#[inline(always)]
fn is_same(left: &str, right: &str) -> bool {
    fn have_same_ends<const N: usize>(left: &[u8], right: &[u8]) -> bool {
        left.first_chunk::<N>() == right.first_chunk() && left.last_chunk::<N>() == right.last_chunk()
    }
    let (left, right) = (left.as_bytes(), right.as_bytes());
    left.len() == right.len()
        && match left.len() {
            2..4 => have_same_ends::<2>(left, right),
            4..8 => have_same_ends::<4>(left, right),
            8..=16 => have_same_ends::<8>(left, right),
            _ => left == right,
        }
}

/// A new reference, if the table has this text in a form that fits.
#[inline]
fn find(text: &str, hash: u32, fits: impl Fn(Form) -> bool) -> Option<*mut Text> {
    // SAFETY: the table holds only live texts.
    with_table(|table| unsafe {
        let found = *table
            .of_length(text.len())
            .find(spread(hash), |&other| is_same(text_of(other), text) && fits((*other).form))?;
        (*found).count += 1;
        Some(found)
    })
}

/// `stored` is given exactly for the rare forms.
#[inline]
fn insert(text: &str, hash: u32, form: Form, stored: Option<&[u8]>) -> *mut Text {
    crate::memory::require_room::<u8>(text.len());
    let usual = (form >= Form::Unmarked).then(|| of_text(text));
    let layout = layout(text.len(), stored.map(<[u8]>::len));
    // SAFETY: the layout is not empty and has room for each part, all of which are written before the text enters the
    // table, which holds only live texts.
    unsafe {
        let start = alloc(layout);
        if start.is_null() {
            handle_alloc_error(layout);
        }
        heap::count_objects(1);
        let new = start.add(stored.map_or(0, |_| size_of::<Rare>())).cast::<Text>();
        new.write(Text::new(1, hash, text.len(), form));
        let copy_closed = |to: *mut u8, bytes: &[u8]| {
            to.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            to.add(bytes.len()).write(0);
            to.add(bytes.len() + 1)
        };
        let end = copy_closed(new.add(1).cast(), text.as_bytes());
        if let Some(stored) = stored {
            start.cast::<Rare>().write(Rare { usual: usual.unwrap_or(new), stored_length: stored.len() as u32 });
            copy_closed(end, stored);
        }
        with_table(|table| {
            if let Some(place) = place_among_tiny(text) {
                table.tiny[place] = new;
            }
            *table.of_length(text.len()).insert_unique(spread(hash), new, |&other| spread((*other).hash)).get()
        })
    }
}

/// A new reference to the text in the form that follows from it.
pub(super) fn of_text(text: &str) -> *mut Text {
    let tiny = place_among_tiny(text).map_or(null_mut(), |place| with_table(|table| table.tiny[place]));
    if tiny.is_null() {
        return of_any_text(text);
    }
    // SAFETY: the table holds only live texts.
    unsafe { (*tiny).count += 1 };
    tiny
}

#[inline(never)]
fn of_any_text(text: &str) -> *mut Text {
    let hash = hash_of(text);
    if let Some(found) = find(text, hash, |form| form <= Form::Invalid).or_else(|| numerals::find(text)) {
        return found;
    }
    if text.is_ascii() {
        return insert(text, hash, Form::Ascii, None);
    }
    let bytes = outside_bytes(text);
    if bytes.len() == text.len() {
        return insert(text, hash, Form::Utf8, None);
    }
    // Kept bytes that were put side by side may make up a character.
    match keeping_invalid_bytes(&bytes) {
        joined if joined.len() < text.len() => of_text(&joined),
        _ => insert(text, hash, Form::Invalid, Some(&bytes)),
    }
}

/// A new reference to the text in a rare form.
pub(super) fn of_rare(text: &str, form: Form, stored: &[u8]) -> *mut Text {
    let hash = hash_of(text);
    find(text, hash, |candidate| candidate == form).unwrap_or_else(|| insert(text, hash, form, Some(stored)))
}

pub(super) fn count() -> usize {
    with_table(|table| table.by_length.iter().map(HashTable::len).sum())
}

/// The texts of the table that spell a number, without new references.
pub(super) fn numerals_in_table() -> crate::Map<usize, *mut Text> {
    // SAFETY: the table holds only live texts.
    let number_of = |&text: &*mut Text| Some((numerals::parse(unsafe { text_of(text) })?, text));
    with_table(|table| table.of_length(0).iter().filter_map(number_of).collect())
}

thread_local! {
    static DIVERSION: Cell<Option<fn(crate::Str)>> = const { Cell::new(None) };
}

impl crate::Str {
    /// From now on, a string that loses its last reference goes to this function and is not freed.
    pub fn divert_unreferenced(take_over: Option<fn(Self)>) {
        DIVERSION.set(take_over);
    }
}

/// # Safety
/// The last reference to `text` has gone.
pub(super) unsafe fn free(text: *mut Text) {
    if let Some(take_over) = DIVERSION.get() {
        // SAFETY: the text is still allocated and starts with its count, whose one reference passes to the string.
        return take_over(unsafe {
            text.cast::<u32>().write(1);
            crate::Str::from_bits(bits::STRING | text as u64)
        });
    }
    // SAFETY: the caller's promise is passed on, or holds for the text that has lingered longest.
    unsafe { linger(text).inspect(|&unused| free_now(unused)) };
}

/// Keeps a short text for a while. Gives the text that is to be freed now, if there is one.
///
/// # Safety
/// The last reference to `text` has gone.
#[inline]
unsafe fn linger(text: *mut Text) -> Option<*mut Text> {
    // SAFETY: the text is still allocated, and so is each that lingers.
    with_table(|table| unsafe {
        // C code holds strings without a count, and relies on seeing the last reference go.
        if (*text).length as usize > LONGEST_SHORT
            || (*text).form != Form::Ascii
            || !table.may_linger
            || may_change_in_place()
        {
            return Some(text);
        }
        let oldest = if table.lingering.len() == MOST_LINGERING { table.lingering.pop_front() } else { None };
        (*text).count = 1;
        table.lingering.push_back(text);
        let oldest = oldest?;
        (*oldest).count -= 1;
        ((*oldest).count == 0).then_some(oldest)
    })
}

/// # Safety
/// Nothing refers to `text`.
unsafe fn free_now(text: *mut Text) {
    // SAFETY: the text is still allocated.
    let (Text { hash, length, form, .. }, tiny) = unsafe { (text.read(), place_among_tiny(text_of(text))) };
    if form == Form::Numeral {
        return numerals::release();
    }
    heap::count_objects(-1);
    with_table(|table| {
        if let Some(place) = tiny {
            table.tiny[place] = null_mut();
        }
        let texts = table.of_length(length as usize);
        if let Ok(entry) = texts.find_entry(spread(hash), |&other| other == text) {
            entry.remove();
        }
        // A running program may be about to make the next one.
        if texts.is_empty() && (texts.capacity() > MOST_LINGERING || !table.may_linger) {
            *table.of_length(length as usize) = HashTable::new();
        }
    });
    // SAFETY: nothing refers to the text, and the start and layout are those of `insert`. A usual text other than this
    // one is alive, as this one holds a reference, which is given up here.
    unsafe {
        if form < Form::Invalid {
            return dealloc(text.cast(), layout(length as usize, None));
        }
        let Rare { usual, stored_length } = rare_of(text).read();
        dealloc(rare_of(text).cast_mut().cast(), layout(length as usize, Some(stored_length as usize)));
        if usual != text {
            drop(crate::Str::from_bits(bits::STRING | usual as u64));
        }
    }
}

/// The strings of one thread, for another that works in its place.
#[derive(Clone, Copy)]
pub struct StringTables(*mut Table, *mut super::numerals::Numerals);

impl StringTables {
    pub fn of_this_thread() -> Self {
        Self(TABLE.with(|table| table.get()), super::numerals::of_this_thread())
    }

    /// Runs `work` as if this thread were theirs.
    ///
    /// # Safety
    /// Their thread is another that is still alive, and no other thread uses a string meanwhile.
    pub unsafe fn lend<T>(self, work: impl FnOnce() -> T) -> T {
        let local = Self::of_this_thread();
        // SAFETY: the caller vouches that nothing else touches either pair.
        let swap = || unsafe { (local.0.swap(self.0), local.1.swap(self.1)) };
        swap();
        let result = work();
        swap();
        result
    }
}
