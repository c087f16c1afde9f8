//! Lets a library outlive an allocation that fails where the code cannot return an error.
//!
//! The allocation is served from a reserve, and the next call of a closure or return of a builtin raises R's error.

use std::cell::Cell;
use std::sync::OnceLock;

use crate::process::crash;
use crate::process::thread::this_thread;

pub const MESSAGE: &str = "cannot allocate memory";

/// Memory that is set aside. Neither function may allocate through Rust or unwind.
pub struct Reserve {
    /// Frees a part of it, if that may help an allocation of this size. Says whether it did.
    pub release: fn(usize) -> bool,
    pub renew: fn(),
}

static RESERVE: OnceLock<Reserve> = OnceLock::new();

thread_local! {
    static IS_PENDING: Cell<bool> = const { Cell::new(false) };
}

pub fn use_reserve(reserve: Reserve) {
    RESERVE.get_or_init(|| reserve);
}

#[cold]
#[inline(never)]
pub(super) fn rescue(size: usize, allocate: impl Fn() -> *mut u8) -> *mut u8 {
    crash::out_of_memory();
    while RESERVE.get().is_some_and(|reserve| (reserve.release)(size)) {
        let block = allocate();
        if !block.is_null() {
            IS_PENDING.set(true);
            this_thread().has_queued_warnings.set(true);
            return block;
        }
    }
    std::ptr::null_mut()
}

/// For work that cannot be abandoned half way. An executable ends where memory runs out, and so need not ask.
pub(super) fn has_room_for(bytes: usize) -> bool {
    RESERVE.get().is_none()
        || super::fallibly(|| std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes)).is_ok()
}

/// Whether this thread has drawn on the reserve, and is still to raise the error.
#[inline]
pub(crate) fn is_pending() -> bool {
    IS_PENDING.get()
}

/// The same for whoever raises the error, or finds that the call has ended without it.
#[inline]
pub fn settle() -> bool {
    IS_PENDING.replace(false)
}

/// Takes back what the program has freed since it caught the error.
pub(super) fn renew_reserve() {
    if let Some(reserve) = RESERVE.get().filter(|_| !is_pending()) {
        (reserve.renew)();
    }
}
