//! Memory that is not an R object: what lasts until a call returns, and what C frees itself.

use std::ffi::{c_char, c_int, c_long, c_void};

use raot_core::{error, try_filled};

use crate::arena::OneAtATime;
use crate::sexp::Text;
use crate::unwind::api;

/// Each is aligned for a `long double`.
static BLOCKS: OneAtATime<Vec<Vec<u128>>> = OneAtATime::new();

pub fn mark() -> usize {
    BLOCKS.with(|blocks| blocks.len())
}

pub fn free_down_to(mark: usize) {
    BLOCKS.with(|blocks| blocks.truncate(mark));
}

/// A copy with a closing NUL, which lasts until the call returns.
pub fn text(bytes: &[u8]) -> *const c_char {
    let copy = R_alloc(bytes.len() + 1, 1);
    // SAFETY: the block is new, zeroed, and one byte longer.
    unsafe { copy.cast::<u8>().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
    copy
}

fn checked(block: *mut c_void, bytes: usize) -> *mut c_void {
    api(|| {
        Some(block)
            .filter(|block| !block.is_null() || bytes == 0)
            .ok_or_else(|| error!("could not allocate {bytes} bytes"))
    })
}

export! {
    fn R_alloc(count: usize, size: c_int) -> *mut c_char {
        api(|| {
            let mut block = try_filled(0, count.saturating_mul(size as usize).div_ceil(size_of::<u128>()))?;
            let start = if block.is_empty() { std::ptr::null_mut() } else { block.as_mut_ptr().cast() };
            BLOCKS.with(|blocks| blocks.push(block));
            Ok(start)
        })
    }

    fn R_allocLD(count: usize) -> *mut c_char { R_alloc(count, 16) }
    fn S_alloc(count: c_long, size: c_int) -> *mut c_char { R_alloc(count as usize, size) }

    fn S_realloc(old: *mut c_char, count: c_long, old_count: c_long, size: c_int) -> *mut c_char {
        if count <= old_count {
            return old;
        }
        let new = S_alloc(count, size);
        if old_count > 0 {
            // SAFETY: C says how long the old block is, and the new one is longer.
            unsafe { new.copy_from_nonoverlapping(old, old_count as usize * size as usize) };
        }
        new
    }

    /// Never null, which to `vmaxset` is no mark.
    fn vmaxget() -> usize { mark() + 1 }
    fn vmaxset(mark: usize) { free_down_to(mark.wrapping_sub(1)) }
    fn Rf_acopy_string(string: Text) -> *const c_char { text(string.bytes()) }

    fn R_chk_calloc(count: usize, size: usize) -> *mut c_void {
        // SAFETY: it only allocates.
        checked(unsafe { libc::calloc(count, size) }, count.saturating_mul(size))
    }

    fn R_chk_realloc(block: *mut c_void, size: usize) -> *mut c_void {
        // SAFETY: C passes null or a block of the C library's.
        checked(unsafe { if block.is_null() { libc::calloc(size, 1) } else { libc::realloc(block, size) } }, size)
    }

    fn R_chk_free(block: *mut c_void) {
        // SAFETY: as above.
        unsafe { libc::free(block) }
    }

    fn R_chk_memcpy(to: *mut u8, from: *const u8, size: usize) -> *mut u8 {
        // SAFETY: C passes blocks of that size.
        unsafe { if size == 0 { to } else { libc::memcpy(to.cast(), from.cast(), size).cast() } }
    }

    fn R_chk_memset(to: *mut u8, byte: c_int, size: usize) -> *mut u8 {
        // SAFETY: as above.
        unsafe { if size == 0 { to } else { libc::memset(to.cast(), byte, size).cast() } }
    }
}
