//! Ctrl-C as R code sees it: a flag that the host or a signal handler sets, and that the program polls.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use crate::process::signals;
use crate::{Error, Result, Str, Unwind, Value, condition};

/// No handler or restart ever has this token.
const TO_THE_TOP: u64 = 0;

#[unsafe(export_name = "raot_is_interrupted")]
static IS_REQUESTED: AtomicBool = AtomicBool::new(false);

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
    let interrupt = Value::from(Vec::<Value>::new()).with_class(&["interrupt", "condition"]);
    match condition::with_restart(Str::new("resume"), Value::NULL, || condition::signal(&interrupt))? {
        Ok(()) => Err(Unwind::Jump { token: TO_THE_TOP, payload: Value::NULL }.into()),
        Err(_resumed) => Ok(()),
    }
}

pub(crate) fn is_uncaught(error: &Error) -> bool {
    matches!(error.unwind(), Unwind::Jump { token: TO_THE_TOP, .. })
}
