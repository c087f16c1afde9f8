//! Ctrl-C as R code sees it: a flag that the host or a signal handler sets, and that the program polls.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use crate::process::signals;
use crate::{Error, Result, Str, Unwind, Value, condition};

/// No handler or restart ever has this token.
const TO_THE_TOP: u64 = 0;

#[unsafe(export_name = "raot_is_interrupted")]
static IS_REQUESTED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static IS_SUSPENDED: Cell<bool> = const { Cell::new(false) };
    /// An interrupt came while they were suspended.
    static IS_PUT_OFF: Cell<bool> = const { Cell::new(false) };
}

/// Says whether interrupts wait, and gives the former setting. The next poll finds one that has waited.
pub fn suspend(is_suspended: bool) -> bool {
    if !is_suspended && IS_PUT_OFF.take() {
        request();
    }
    IS_SUSPENDED.replace(is_suspended)
}

pub fn request() {
    IS_REQUESTED.store(true, SeqCst);
}

pub fn clear() {
    IS_REQUESTED.store(false, SeqCst);
}

/// Signals R's `interrupt` condition if one is waiting. Unless a handler takes it, every call unwinds.
#[inline]
pub fn poll() -> Result<()> {
    if IS_REQUESTED.load(SeqCst) { raise() } else { Ok(()) }
}

#[cold]
fn raise() -> Result<()> {
    clear();
    signals::take_over();
    if IS_SUSPENDED.get() {
        IS_PUT_OFF.set(true);
        return Ok(());
    }
    let interrupt = Value::from(Vec::<Value>::new()).with_class(&["interrupt", "condition"]);
    match condition::with_restart(Str::new("resume"), Value::NULL, || condition::signal(&interrupt))? {
        Ok(()) => Err(Unwind::Jump { token: TO_THE_TOP, payload: Value::NULL }.into()),
        Err(_resumed) => Ok(()),
    }
}

pub(crate) fn is_uncaught(error: &Error) -> bool {
    matches!(error.unwind(), Unwind::Jump { token: TO_THE_TOP, .. })
}
