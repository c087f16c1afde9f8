//! Ctrl-C. An executable writes out what it has printed and ends; code built for an R session polls a flag.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};

use crate::held;

#[unsafe(export_name = "raot_is_interrupted")]
static IS_REQUESTED: AtomicBool = AtomicBool::new(false);
/// The signal that is to end the process as soon as the output buffers are free, or zero.
static ENDING: AtomicI32 = AtomicI32::new(0);

pub fn request() {
    IS_REQUESTED.store(true, SeqCst);
}

pub fn clear() {
    IS_REQUESTED.store(false, SeqCst);
}

pub(crate) fn is_requested() -> bool {
    IS_REQUESTED.load(SeqCst)
}

extern "C" fn on_signal(signal: c_int) {
    // A second signal ends the process at once, in case the output is stuck.
    if ENDING.swap(signal, SeqCst) != 0 || held::flush_all_if_free() {
        end_by(signal);
    }
}

pub(crate) fn end_by(signal: c_int) {
    // SAFETY: both are safe in a signal handler, and install no code.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// For whoever has just held the buffers.
#[inline]
pub(crate) fn end_if_signalled() {
    let signal = ENDING.load(SeqCst);
    if signal != 0 && held::flush_all_if_free() {
        end_by(signal);
    }
}

/// Only executables do this. A closed pipe then shows as a failed write.
pub(crate) fn install_handlers() {
    // SAFETY: the handler only uses atomics, a lock that it never waits for, `write`, `signal` and `raise`.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
            // A signal that the parent ignores, as `nohup` does, stays ignored.
            if libc::signal(signal, on_signal as extern "C" fn(c_int) as libc::sighandler_t) == libc::SIG_IGN {
                libc::signal(signal, libc::SIG_IGN);
            }
        }
    }
}
