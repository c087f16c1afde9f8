//! Hands output, messages and warnings to a function of the host's.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{PoisonError, RwLock};

use raot_core::{console, outside_bytes, program};

use super::handle::on_callers_thread;
use super::{STAGE, Stage};

/// `RAOT_WARNING`. The kinds before it are the numbers of the standard streams.
const WARNING: c_int = 3;

/// `raot_hook`: takes the context, the kind, and the text with its length.
pub type Receiver = unsafe extern "C" fn(*mut c_void, c_int, *const u8, i64);

#[derive(Clone, Copy)]
pub struct Hook {
    pub receiver: Receiver,
    /// The host's pointer, which is only passed back.
    pub context: usize,
}

static OF_LIBRARY: RwLock<Option<Hook>> = RwLock::new(None);
static ANY_WAS_SET: AtomicBool = AtomicBool::new(false);

thread_local! {
    static OF_HANDLE: Cell<Option<Hook>> = const { Cell::new(None) };
    static IN_USE: Cell<Option<Hook>> = const { Cell::new(None) };
}

pub fn set_for_library(hook: Option<Hook>) {
    *OF_LIBRARY.write().unwrap_or_else(PoisonError::into_inner) = hook;
    ANY_WAS_SET.store(true, Ordering::Release);
}

/// Call it on the handle's thread.
pub fn set_for_handle(hook: Option<Hook>) {
    OF_HANDLE.set(hook);
    ANY_WAS_SET.store(true, Ordering::Release);
}

/// Chooses where this thread's next call prints.
#[inline]
pub fn select() {
    if ANY_WAS_SET.load(Ordering::Acquire) {
        let hook = OF_HANDLE.get().or_else(|| *OF_LIBRARY.read().unwrap_or_else(PoisonError::into_inner));
        IN_USE.set(hook);
        console::redirect(hook.map(|_| deliver as console::Writer));
    }
}

extern "C" fn deliver(kind: c_int, text: *const u8, length: usize) {
    let Some(Hook { receiver, context }) = IN_USE.get() else { return };
    // SAFETY: the text outlives the call, and the host vouches for its function and its context.
    let send = || unsafe { receiver(context as *mut c_void, kind, text, length as i64) };
    let before = STAGE.replace(Stage::Reporting);
    // SAFETY: the task holds only plain pointers.
    unsafe { on_callers_thread(send) };
    STAGE.set(before);
}

/// Passes on the warnings of a call that has ended.
#[inline]
pub fn report_warnings() {
    if !program::has_warnings() {
        return;
    }
    if IN_USE.get().is_none() {
        return program::print_warnings();
    }
    for message in program::take_warnings() {
        let bytes = outside_bytes(&message);
        deliver(WARNING, bytes.as_ptr(), bytes.len());
    }
}
