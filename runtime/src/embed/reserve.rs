//! The memory that a library sets aside, so that it can fail in good order when the rest has run out.
//!
//! The blocks are mapped and never touched, and so take addresses but no pages. Once memory has run out, mimalloc holds
//! all the addresses, and new blocks come from it.

use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};

use raot_core::memory::{self, shortage};

use crate::allocator::{mi_free, mi_malloc};

const BLOCK_BYTES: usize = 8 << 20;

/// The first is for the error itself, once the others have not been enough.
static BLOCKS: [AtomicPtr<u8>; 8] = [const { AtomicPtr::new(null_mut()) }; 8];
static IS_USED: AtomicBool = AtomicBool::new(false);

/// Set in the address of a block that is not mimalloc's.
const MAPPED: usize = 1;

fn acquire() -> *mut u8 {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: a new anonymous mapping affects no other memory.
    match unsafe { libc::mmap(null_mut(), BLOCK_BYTES, access, kind, -1, 0) } {
        libc::MAP_FAILED => mi_malloc(BLOCK_BYTES),
        mapped => mapped.map_addr(|address| address | MAPPED).cast(),
    }
}

/// # Safety
/// `block` is null or came from [`acquire`], and nothing else has it.
unsafe fn give_up(block: *mut u8) {
    // SAFETY: as the caller says.
    unsafe {
        if block.addr() & MAPPED == 0 {
            mi_free(block);
        } else {
            libc::munmap(block.map_addr(|address| address & !MAPPED).cast(), BLOCK_BYTES);
        }
    }
}

fn release(block: &AtomicPtr<u8>) -> bool {
    let address = block.swap(null_mut(), Ordering::AcqRel);
    IS_USED.store(true, Ordering::Relaxed);
    // SAFETY: the swap has made the block this thread's alone.
    unsafe { give_up(address) };
    !address.is_null()
}

#[cold]
fn renew() {
    IS_USED.store(false, Ordering::Relaxed);
    for block in BLOCKS.iter().filter(|block| block.load(Ordering::Relaxed).is_null()) {
        let fresh = acquire();
        if fresh.is_null() {
            return IS_USED.store(true, Ordering::Relaxed);
        }
        // SAFETY: as above, for a block that another thread has put there meanwhile.
        unsafe { give_up(block.swap(fresh, Ordering::AcqRel)) };
    }
}

#[inline]
pub fn renew_if_used() {
    if IS_USED.load(Ordering::Relaxed) {
        renew();
    }
}

pub fn install() {
    let release_for = |size: usize| size < BLOCK_BYTES * BLOCKS.len() && BLOCKS[1..].iter().rev().any(release);
    shortage::use_reserve(shortage::Reserve { release: release_for, renew: renew_if_used });
    renew();
}

/// The glue links this in place of Rust's handler, which aborts. `handle_alloc_error` is documented to be able to unwind.
#[unsafe(no_mangle)]
extern "C-unwind" fn raot_allocation_failed(size: usize) -> ! {
    release(&BLOCKS[0]);
    memory::unwind_for_room(size as f64)
}
