//! The allocator of compiled programs.

use std::alloc::{GlobalAlloc, Layout};

use mimalloc::MiMalloc;
use raot_core::builtin;
use raot_core::memory::Watched;

#[global_allocator]
static ALLOCATOR: Watched<WordAligned> = Watched(WordAligned);

// SAFETY: these are the signatures in mimalloc.h, and the functions may be called at any time.
unsafe extern "C" {
    safe fn mi_collect(force: bool);
    pub safe fn mi_malloc(size: usize) -> *mut u8;
    pub unsafe fn mi_free(block: *mut u8);
}

/// mimalloc, by its shorter way in for blocks that need no more than a word's alignment, as all of R's values do.
struct WordAligned;

// SAFETY: every block is mimalloc's, which aligns each to a word at least and frees all kinds alike.
unsafe impl GlobalAlloc for WordAligned {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        if layout.align() <= size_of::<usize>() { mi_malloc(layout.size()) } else { unsafe { MiMalloc.alloc(layout) } }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        unsafe { MiMalloc.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        unsafe { MiMalloc.realloc(block, layout, size) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

/// Returns free memory to the system now, which the allocator otherwise does after a delay.
#[builtin(name = ".release_memory")]
fn release_memory() {
    raot_core::memory::release_spares();
    mi_collect(true);
}
