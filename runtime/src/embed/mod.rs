//! Calls into a compiled library from outside: from C through its header, and from an R session.

mod c;
mod session;

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use raot_core::program::{self, Program};
use raot_core::{Arg, Call, Env, Error, Result, Str, Unwind, Value, condition, console, error, outside_bytes};

/// For a call from an `atexit` handler, or from a destructor that runs after the runtime's.
const THREAD_HAS_ENDED: &CStr = c"the library cannot be called while its thread is ending";

thread_local! {
    /// Why this thread's top-level code failed, if it did.
    static BROKEN: RefCell<Option<String>> = const { RefCell::new(None) };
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

/// Runs `work` once the thread has run the top-level code. Nothing unwinds out of it.
fn guarded<T>(program: &'static Program, work: impl FnOnce() -> Result<T>) -> Result<T, String> {
    if BROKEN.try_with(|_| ()).is_err() {
        return Err(THREAD_HAS_ENDED.to_string_lossy().into_owned());
    }
    let attempt = AssertUnwindSafe(|| {
        if program::begin(program)? {
            BROKEN.set(Some("the library's top-level code did not finish".to_owned()));
            BROKEN.set(
                program::run_statements(false).err().map(|error| format!("in top-level code: {}", message_of(error))),
            );
        }
        let outcome = BROKEN.with_borrow(Clone::clone).map_or_else(|| work().map_err(message_of), Err);
        console::flush().map_err(|_| "cannot write to standard output".to_owned()).and(outcome)
    });
    catch_unwind(attempt).unwrap_or_else(|_| Err("internal error in raot's runtime".to_owned()))
}

/// Calls a top-level function. `borrowed` are the vectors that point into the caller's memory.
fn call_global<T>(
    name: Str,
    borrowed: &mut Vec<Value>,
    mut args: Vec<Arg>,
    read: impl FnOnce(&Value) -> Result<T>,
) -> Result<T> {
    let global = Env::global();
    let shown = |arg: &Arg| Arg { name: None, value: Value::symbol(arg.name.clone().unwrap_or_else(|| Str::new("x"))) };
    let expr = Value::call(Value::symbol(name.clone()), args.iter().map(shown));
    let result = global.function(&name).and_then(|function| Call::new(&expr, &global).invoke(&function, &mut args));
    let outcome = result.and_then(|value| read(&value));
    drop(args);
    borrowed.drain(..).for_each(Value::end_borrow);
    outcome
}

/// A vector over the caller's elements, with these attributes.
///
/// # Safety
/// `data` points at `length` elements that stay unchanged until the value has been through [`call_global`].
unsafe fn borrow<T: raot_core::Element + Copy>(data: *const T, length: usize, name: &str) -> Result<Value> {
    if length > 0 && (data.is_null() || !data.is_aligned()) {
        return Err(error!("the data of `{name}` is a null or misaligned pointer"));
    }
    // SAFETY: as the caller says; no pointer is read for an empty vector.
    Ok(unsafe { Value::borrowing(if length == 0 { &[] } else { std::slice::from_raw_parts(data, length) }) })
}
