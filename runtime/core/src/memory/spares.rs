//! Small blocks that were just freed, kept by size for the next frame, promise or short vector.
//!
//! Taking one is a few instructions in line, where the allocator proper costs three calls. Each is a block of that
//! allocator's, so any thread may free it. A thread keeps none until it starts a program.

use std::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use std::cell::Cell;
use std::ptr::NonNull;

use crate::process::thread::this_thread;
use crate::value::interned;

/// Sizes are rounded up to this, as the allocator does anyway.
const STEP: usize = 16;
/// Up to the longest vector that shares a block with its header.
const SIZES: usize = 36;
const WORD: usize = size_of::<usize>();

struct List {
    /// Each block starts with the address of the next.
    first: Cell<*mut u8>,
    room: Cell<usize>,
}

/// A list for each multiple of `STEP`, from zero.
pub(crate) struct Spares([List; SIZES]);

/// How many blocks of one size a thread keeps. A memory checker replaces this function, so as to see each block freed.
#[unsafe(no_mangle)]
#[inline(never)]
extern "C" fn raot_most_spares() -> usize {
    std::hint::black_box(128)
}

pub(crate) fn start_keeping() {
    this_thread().spares.0.iter().for_each(|list| list.room.set(raot_most_spares()));
    interned::let_linger(raot_most_spares() > 0);
}

pub(crate) fn stop_keeping() {
    interned::let_linger(false);
    for (list, size) in this_thread().spares.0.iter().zip((0..).step_by(STEP)) {
        list.room.set(0);
        while let Some(block) = take(size) {
            list.room.set(0);
            // SAFETY: a spare block is unused, and has the size of its list.
            unsafe { release_for_good(block.as_ptr(), size) };
        }
    }
}

/// Gives this thread's spare blocks back to the allocator, whose pages they hold.
pub fn release_spares() {
    stop_keeping();
    start_keeping();
}

/// Whether blocks of this layout are kept.
#[inline(always)]
pub(super) fn are_kept(layout: Layout) -> bool {
    layout.size() <= (SIZES - 1) * STEP && layout.align() <= WORD
}

/// What to ask of the allocator, so that the block can later serve any size of its list.
#[inline(always)]
pub(super) fn padded(layout: Layout) -> Layout {
    if are_kept(layout) { of_words(layout.size().next_multiple_of(STEP)) } else { layout }
}

#[inline(always)]
fn of_words(size: usize) -> Layout {
    // SAFETY: the alignment is a power of two, and no caller's size is near the largest.
    unsafe { Layout::from_size_align_unchecked(size, WORD) }
}

#[inline(always)]
pub(super) fn take(size: usize) -> Option<NonNull<u8>> {
    let (thread, steps) = (this_thread(), size.div_ceil(STEP));
    let list = thread.spares.0.get(steps)?;
    let block = NonNull::new(list.first.get())?;
    // SAFETY: `keep` wrote the link there.
    list.first.set(unsafe { block.cast().read() });
    list.room.set(list.room.get() + 1);
    thread.ledger.note(steps * STEP, 0);
    Some(block)
}

/// Says whether there was room for it.
///
/// # Safety
/// The block is unused, and was allocated with this size, padded.
#[inline(always)]
pub(super) unsafe fn keep(block: *mut u8, size: usize) -> bool {
    let (thread, steps) = (this_thread(), size.div_ceil(STEP));
    let Some(list) = thread.spares.0.get(steps).filter(|list| list.room.get() > 0) else { return false };
    // SAFETY: the block is the caller's, and has room for a word.
    unsafe { block.cast::<*mut u8>().write(list.first.replace(block)) };
    list.room.set(list.room.get() - 1);
    thread.ledger.note(0, steps * STEP);
    true
}

/// A block for an object, aligned to a word. `size` is not zero.
#[inline(always)]
pub(crate) fn allocate(size: usize) -> *mut u8 {
    take(size).map_or_else(|| allocate_anew(size), NonNull::as_ptr)
}

/// # Safety
/// The block is unused, and came from [`allocate`] with this size.
#[inline(always)]
pub(crate) unsafe fn release(block: *mut u8, size: usize) {
    // SAFETY: the caller's promise.
    unsafe {
        if !keep(block, size) {
            release_for_good(block, size);
        }
    }
}

/// In a library that is out of memory, it unwinds.
#[cold]
#[inline(never)]
fn allocate_anew(size: usize) -> *mut u8 {
    let layout = padded(of_words(size));
    // SAFETY: no object is empty.
    NonNull::new(unsafe { alloc(layout) }).unwrap_or_else(|| handle_alloc_error(layout)).as_ptr()
}

/// It is `extern` so that it cannot unwind, which spares its callers the code for that.
#[cold]
#[inline(never)]
unsafe extern "C" fn release_for_good(block: *mut u8, size: usize) {
    // SAFETY: callers pass an unused block, whose layout this is.
    unsafe { dealloc(block, padded(of_words(size))) }
}
