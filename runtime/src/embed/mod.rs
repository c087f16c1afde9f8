//! Calls into a compiled library from outside: from C through its header, from Python, and from an R session.

mod arrow;
mod c;
mod handle;
mod hook;
mod library;
mod loans;
mod python;
mod reserve;
mod session;
mod shapes;
mod tables;

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, CString, c_char};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use raot_core::builtin::panic_as_error;
use raot_core::memory::shortage;
use raot_core::program::{self, Program};
use raot_core::{Error, Result, Str, Unwind, Value, condition, console, error, outside_bytes};

/// For a call from an `atexit` handler, or from a destructor that runs after the runtime's.
const THREAD_HAS_ENDED: &CStr = c"the library cannot be called while its thread is ending";

/// Where a thread stands with the library.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// It has not run the top-level code, or can run no R code any more.
    Unready,
    Idle,
    /// Another call can only come from a callback.
    Running,
    /// The hook is running, in the middle of whatever printed.
    Reporting,
}

/// Why a thread can run no R code, if that is so.
struct Breakage(RefCell<Option<String>>);

impl Drop for Breakage {
    fn drop(&mut self) {
        STAGE.set(Stage::Unready);
    }
}

thread_local! {
    static STAGE: Cell<Stage> = const { Cell::new(Stage::Unready) };
    static BREAKAGE: Breakage = const { Breakage(RefCell::new(None)) };
}

/// Makes every later call on this thread fail.
fn break_thread(reason: String) {
    STAGE.set(Stage::Unready);
    let _ = BREAKAGE.try_with(|breakage| breakage.0.replace(Some(reason)));
}

fn c_string(text: &str) -> CString {
    CString::new(outside_bytes(&text.replace('\0', " ")).into_owned()).unwrap_or_default()
}

/// # Safety
/// `text` is a C string.
unsafe fn from_c(text: *const c_char) -> Str {
    // SAFETY: as the caller says.
    Str::from_bytes(unsafe { CStr::from_ptr(text) }.to_bytes())
}

fn message_of(error: Error) -> String {
    match condition::signal_fault(error).into_unwind() {
        Unwind::Uncaught { message, .. } | Unwind::Fault { message, .. } => message,
        Unwind::Quit(status) => format!("the R code ended with status {status}"),
        _ => "the R code jumped out of the call".to_owned(),
    }
}

/// Runs the top-level code on a thread that is not ready.
#[cold]
fn start_thread(program: &'static Program) -> Result<(), String> {
    let breakage = BREAKAGE.try_with(|breakage| breakage.0.borrow().clone());
    if let Some(reason) = breakage.map_err(|_| THREAD_HAS_ENDED.to_string_lossy().into_owned())? {
        return Err(reason);
    }
    reserve::install();
    program::begin(program)?;
    break_thread("the library's top-level code did not finish".to_owned());
    let outcome = program::run_statements(false).map_err(|error| format!("in top-level code: {}", message_of(error)));
    BREAKAGE.with(|breakage| breakage.0.replace(outcome.clone().err()));
    outcome
}

/// Runs `work` once the thread has run the top-level code. Nothing unwinds out of it.
#[inline]
fn guarded<T>(program: &'static Program, work: impl FnOnce() -> Result<T>) -> Result<T, String> {
    let before = STAGE.get();
    if before == Stage::Reporting {
        return Err("the library cannot be called from its own hook".to_owned());
    }
    let attempt = AssertUnwindSafe(|| {
        reserve::renew_if_used();
        let started = if before == Stage::Unready { start_thread(program) } else { Ok(()) };
        let outcome = started.and_then(|()| {
            STAGE.set(Stage::Running);
            let work = || work().map_err(message_of);
            // No jump can pass the frames of the host's callback.
            if before == Stage::Running { condition::without_handlers(work) } else { work() }
        });
        console::flush_if_written().map_err(|_| "cannot write to standard output".to_owned()).and(outcome)
    });
    let outcome = catch_unwind(attempt).unwrap_or_else(|panic| Err(message_of_panic(&*panic)));
    if before != Stage::Running && STAGE.get() == Stage::Running {
        STAGE.set(Stage::Idle);
        shortage::settle();
    }
    outcome
}

#[cold]
fn message_of_panic(panic: &(dyn std::any::Any + Send)) -> String {
    match panic_as_error(panic, "runtime").into_unwind() {
        Unwind::Fault { message, .. } => message,
        _ => "internal error in raot's runtime".to_owned(),
    }
}

/// A vector over the caller's elements.
///
/// # Safety
/// `data` points at `length` elements that stay unchanged until [`Value::end_borrow`] has run.
unsafe fn borrow<T: raot_core::Element + Copy>(data: *const T, length: usize, name: impl Display) -> Result<Value> {
    if length > 0 && (data.is_null() || !data.is_aligned()) {
        return Err(error!("the data of {name} is a null or misaligned pointer"));
    }
    // SAFETY: as the caller says; no pointer is read for an empty vector.
    Ok(unsafe { Value::borrowing(if length == 0 { &[] } else { std::slice::from_raw_parts(data, length) }) })
}
