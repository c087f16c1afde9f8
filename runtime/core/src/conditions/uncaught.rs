//! An error that no handler takes. A script reports it, and runs the option `error`, before any call is left.

use std::cell::{Cell, RefCell};

use raot_abi::image::Position;

use crate::conditions::report;
use crate::context::with_innermost;
use crate::{Arg, Call, Env, Error, Result, Str, Unwind, Value, condition, console, options, program};

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// Whoever runs the code reports its errors.
    Embedded,
    Running,
    /// The error that is unwinding has been reported.
    Reported,
    /// The code in the option `error` is running.
    WrappingUp,
}

thread_local! {
    static STAGE: Cell<Stage> = const { Cell::new(Stage::Embedded) };
    static LAST_MESSAGE: RefCell<Value> = const { RefCell::new(Value::NULL) };
    static LAST_CALLS: RefCell<Vec<Value>> = const { RefCell::new(Vec::new()) };
}

pub(crate) fn begin_statement() {
    STAGE.set(Stage::Running);
}

/// Runs code whose errors are its caller's to report.
pub(crate) fn unreported<T>(body: impl FnOnce() -> T) -> T {
    let stage = STAGE.replace(Stage::Embedded);
    let result = body();
    STAGE.set(stage);
    result
}

/// What `geterrmessage` gives.
pub fn last_message() -> Value {
    LAST_MESSAGE.with_borrow(Value::clone)
}

pub fn set_last_message(message: Value) {
    LAST_MESSAGE.set(message);
}

/// The calls that were running at the last error which the script went on from, innermost first.
pub fn last_calls() -> Vec<Value> {
    LAST_CALLS.with_borrow(Vec::clone)
}

/// The jump to the top level, or the one that the option `error` makes instead.
pub(crate) fn stop(message: String, call: Value) -> Error {
    let (stage, action) = (STAGE.get(), options::get("error"));
    let calls = report::note_running_calls(&call);
    set_last_message((report::error_text(&message, &call) + &calls).as_str().into());
    if stage == Stage::WrappingUp {
        console::write_error(&format!("Error during wrapup: {message}\n"));
    }
    let error = Unwind::Uncaught { message, call, position: Position::default() }.into();
    if matches!(stage, Stage::Embedded | Stage::WrappingUp) {
        return error;
    }
    STAGE.set(Stage::Running);
    if action.is_null() {
        return error;
    }
    report(&error);
    STAGE.set(Stage::WrappingUp);
    let outcome = condition::without_handlers(|| run_action(action).map_err(condition::signal_fault));
    STAGE.set(Stage::Reported);
    LAST_CALLS.set(with_innermost(|innermost| {
        innermost.into_iter().flat_map(|inner| inner.outwards()).map(|context| context.call.clone()).collect()
    }));
    outcome.err().unwrap_or(error)
}

fn run_action(action: Value) -> Result<Value> {
    let (global, expr) = (Env::global(), Value::call(action.clone(), []));
    let call = Call::new(&expr, &global);
    if action.is_function() {
        return call.invoke(&action, &mut []);
    }
    call.invoke(&Env::base().function(&Str::new(".evaluate"))?, &mut [Arg::new(action)])
}

/// Prints an uncaught error of a script, unless that has been done.
pub(crate) fn report(error: &Error) {
    if STAGE.get() != Stage::Running || !matches!(error.unwind(), Unwind::Uncaught { .. }) {
        return;
    }
    STAGE.set(Stage::Reported);
    if options::get("show.error.messages").as_bool() == Some(false) {
        return report::print_deferred_warnings("");
    }
    console::write_error(&program::describe(error));
    report::print_circumstances();
}
