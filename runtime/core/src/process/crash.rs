//! The last words of an executable that cannot go on. A library leaves all of this to its host.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::memory;
use crate::output::held;
use crate::process::signals;

const INTERNAL_ERROR: &str = "Error: internal error in raot's runtime\n\
    This is a fault in raot. Building with -O0 may avoid it.\n";

static IS_EXECUTABLE: AtomicBool = AtomicBool::new(false);

/// Writes out what the program has printed, and then `text`. Safe in a signal handler and in the allocator.
fn say(text: &str) {
    // Another thread may be writing. If it is this one, the buffers never come free.
    for _ in (0..50).take_while(|_| !held::flush_all_if_free()) {
        std::thread::sleep(Duration::from_millis(10));
    }
    drop(held::write_now(libc::STDERR_FILENO, &mut text.as_bytes()));
}

pub(crate) fn report_internal_error() {
    say(INTERNAL_ERROR);
}

/// Returns only in a library.
#[cold]
pub(crate) fn out_of_memory() {
    if IS_EXECUTABLE.load(Ordering::Relaxed) {
        say("Error: cannot allocate memory\nExecution halted\n");
        // SAFETY: it ends the process without running any code, which might allocate.
        unsafe { libc::_exit(1) }
    }
}

extern "C" fn on_fault(signal: c_int) {
    if memory::is_unwinding() {
        out_of_memory();
    }
    report_internal_error();
    signals::end_by(signal);
}

pub(crate) fn install_handlers() {
    IS_EXECUTABLE.store(true, Ordering::Relaxed);
    for signal in [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGABRT] {
        // SAFETY: the handler only tries a lock, sleeps, writes, and raises the signal again.
        unsafe { libc::signal(signal, on_fault as extern "C" fn(c_int) as libc::sighandler_t) };
    }
}
