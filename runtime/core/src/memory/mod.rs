//! How much memory is in use, and what happens when it runs out:
//! R's error where the code is ready for that, and otherwise an orderly end.

pub mod cycles;
pub mod finalizers;
pub mod shortage;
mod spares;

pub use spares::release_spares;
pub(crate) use spares::{Spares, allocate, release, start_keeping, stop_keeping};

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;

use crate::process::thread::this_thread;
use crate::value::vector::cannot_allocate;
use crate::{Result, try_with_capacity};

/// A smaller block is not worth a check beforehand.
const LARGE_BYTES: usize = 1 << 24;

/// The bytes that this thread has ever allocated and freed.
pub(crate) struct Ledger {
    pub allocated: Cell<usize>,
    freed: Cell<usize>,
    /// What `allocated` may reach before the cycle collector takes a look.
    pub next_check: Cell<usize>,
}

impl Ledger {
    #[inline(always)]
    fn note(&self, allocated: usize, freed: usize) {
        self.allocated.set(self.allocated.get() + allocated);
        self.freed.set(self.freed.get() + freed);
    }
}

thread_local! {
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
    static IS_UNWINDING: Cell<bool> = const { Cell::new(false) };
}

/// Values never leave their thread, so only a little working space is freed by another than the one that allocated it.
pub(crate) fn bytes_in_use() -> usize {
    let ledger = &this_thread().ledger;
    ledger.allocated.get().saturating_sub(ledger.freed.get())
}

/// Runs a reservation that copes with failure, such as `Vec::try_reserve`.
pub fn fallibly<T>(reserve: impl FnOnce() -> T) -> T {
    MAY_FAIL.set(true);
    let outcome = reserve();
    MAY_FAIL.set(false);
    outcome
}

/// The payload of the unwinding that [`require_room`] starts.
pub(crate) struct NoRoom(pub f64);

impl Drop for NoRoom {
    fn drop(&mut self) {
        IS_UNWINDING.set(false);
    }
}

/// R's error if a long vector would not fit. For code that goes on to allocate it in a way that cannot fail.
#[inline]
pub fn check_room<T>(length: usize) -> Result<()> {
    if has_room::<T>(length) { Ok(()) } else { Err(cannot_allocate(length as f64 * size_of::<T>() as f64)) }
}

#[inline]
pub(crate) fn has_room<T>(length: usize) -> bool {
    #[cold]
    fn probe(bytes: usize) -> bool {
        std::hint::black_box(try_with_capacity::<u8>(bytes)).is_ok()
    }
    length <= LARGE_BYTES / size_of::<T>() || probe(length.saturating_mul(size_of::<T>()))
}

/// For code that cannot return an error: if a long vector would not fit, unwinds to the running builtin, which fails.
#[inline]
pub fn require_room<T>(length: usize) {
    if !has_room::<T>(length) {
        unwind_for_room(length as f64 * size_of::<T>() as f64);
    }
}

/// Unwinds to the running builtin, which fails for want of this many bytes.
#[cold]
pub fn unwind_for_room(bytes: f64) -> ! {
    IS_UNWINDING.set(true);
    std::panic::resume_unwind(Box::new(NoRoom(bytes)))
}

/// Makes room for `more` elements, and says whether there was any. For growth outside a builtin.
#[inline]
pub(crate) fn make_room<T>(elements: &mut Vec<T>, more: usize) -> bool {
    elements.capacity() - elements.len() >= more || fallibly(|| elements.try_reserve(more)).is_ok()
}

/// Whether an abort comes from a [`NoRoom`] that met no builtin.
pub(crate) fn is_unwinding() -> bool {
    IS_UNWINDING.get()
}

/// Makes room for `more` bytes at the end of a growing buffer, or gives R's error.
pub fn reserve(buffer: &mut Vec<u8>, more: usize) -> Result<()> {
    fallibly(|| buffer.try_reserve(more)).map_err(|_| cannot_allocate(buffer.len() as f64 * 2.0 + more as f64))
}

/// An allocator that keeps the ledger and spare blocks, refuses more than the machine has, and ends an executable in
/// R's words where Rust would abort.
pub struct Watched<A>(pub A);

/// Memory and swap. The inner allocator would promise more, and the kernel would then kill the process.
#[cold]
fn machine_bytes() -> u64 {
    // SAFETY: the struct is plain numbers, and `sysinfo` only fills it.
    let info = unsafe {
        let mut info: libc::sysinfo = std::mem::zeroed();
        (libc::sysinfo(&raw mut info) == 0).then_some(info)
    };
    info.map_or(u64::MAX, |info| (info.totalram + info.totalswap).saturating_mul(info.mem_unit.into()))
}

#[inline]
fn checked(size: usize, replaced: usize, allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let mut block = if size > LARGE_BYTES && size as u64 > machine_bytes() { std::ptr::null_mut() } else { allocate() };
    if block.is_null() && !MAY_FAIL.get() {
        block = shortage::rescue(size, allocate);
    }
    if !block.is_null() {
        this_thread().ledger.note(size, replaced);
    }
    block
}

impl<A: GlobalAlloc> Watched<A> {
    #[inline(never)]
    unsafe fn allocate_anew(&self, layout: Layout) -> *mut u8 {
        let layout = spares::padded(layout);
        // SAFETY: padding leaves a valid layout valid.
        checked(layout.size(), 0, || unsafe { self.0.alloc(layout) })
    }
}

// SAFETY: every block is the inner allocator's, which always sees its layout padded. Nothing here unwinds or allocates.
unsafe impl<A: GlobalAlloc> GlobalAlloc for Watched<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match spares::are_kept(layout).then(|| spares::take(layout.size())).flatten() {
            Some(block) => block.as_ptr(),
            // SAFETY: the caller's promises are passed on.
            None => unsafe { self.allocate_anew(layout) },
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let layout = spares::padded(layout);
        // SAFETY: as above.
        checked(layout.size(), 0, move || unsafe { self.0.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller vouches for the block, and that the new size makes a layout.
        unsafe {
            let wanted = Layout::from_size_align_unchecked(size, layout.align());
            if !spares::are_kept(layout) && !spares::are_kept(wanted) {
                return checked(size, layout.size(), || self.0.realloc(block, layout, size));
            }
            let moved = self.alloc(wanted);
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
            }
            moved
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller gives up a block that was allocated here with this layout.
        unsafe {
            if !(spares::are_kept(layout) && spares::keep(block, layout.size())) {
                let layout = spares::padded(layout);
                this_thread().ledger.note(0, layout.size());
                self.0.dealloc(block, layout);
            }
        }
    }
}
