//! The places where the evaluator lets a debugger stop. A program that has none links none.

use std::cell::Cell;

use raot_core::{Env, Result, Value};

type Run<'a> = &'a mut dyn FnMut() -> Result<Value>;

pub struct Debugger {
    /// Told of code that is about to run, with the words to show before it.
    pub pause: fn(&str, &Value, &Env) -> Result<()>,
    pub run_loop: fn(&Env, Run<'_>) -> Result<Value>,
    /// The function to call in place of this one.
    pub callee: fn(Value) -> Value,
}

thread_local!(static DEBUGGER: Cell<Option<&'static Debugger>> = const { Cell::new(None) });

pub fn attach(debugger: &'static Debugger) {
    DEBUGGER.set(Some(debugger));
}

#[inline]
pub(super) fn before(label: &str, code: &Value, env: &Env) -> Result<()> {
    DEBUGGER.get().map_or(Ok(()), |debugger| (debugger.pause)(label, code, env))
}

/// For a branch or the body of a loop. One in braces stops at each of its statements instead.
#[inline]
pub(super) fn before_body(body: &Value, env: &Env) -> Result<()> {
    if DEBUGGER.get().is_none() || body.callee_name().is_some_and(|name| name == "{") {
        return Ok(());
    }
    before("", body, env)
}

#[inline]
pub(super) fn run_loop(env: &Env, run: Run<'_>) -> Result<Value> {
    match DEBUGGER.get() {
        Some(debugger) => (debugger.run_loop)(env, run),
        None => run(),
    }
}

#[inline]
pub(super) fn callee(function: Value) -> Value {
    match DEBUGGER.get() {
        Some(debugger) => (debugger.callee)(function),
        None => function,
    }
}
