//! Marks functions for debugging, by giving them a body that the evaluator runs.

use std::cell::RefCell;

use raot_core::closure::Closure;
use raot_core::context::with_context_of;
use raot_core::promise::Promise;
use raot_core::{Arg, Call, Env, Result, Unwind, Value, bail, builtin, error, warn};
use raot_language::evaluate;

use super::{IS_ENABLED, STEPS_INTO, announce, prompt, set_stepped};

struct Debugged {
    function: Value,
    /// A closure that holds the function's own code meanwhile.
    parked: Value,
    is_once: bool,
    /// For `browserText` and `browserCondition`.
    notes: [Value; 2],
}

thread_local! {
    static DEBUGGED: RefCell<Vec<Debugged>> = const { RefCell::new(Vec::new()) };
    /// Code that was swapped out, and may still be running.
    static RETIRED: RefCell<Vec<Value>> = const { RefCell::new(Vec::new()) };
}

fn with_debugged<T>(function: &Value, inspect: impl FnOnce(&mut Debugged) -> T) -> Option<T> {
    DEBUGGED.with_borrow_mut(|all| all.iter_mut().find(|one| one.function.bits() == function.bits()).map(inspect))
}

/// The library is not R's own code, so its steps would not be R's.
fn debugged_copy(function: &Value) -> Option<Value> {
    let closure = function.as_closure().filter(|closure| !closure.env().is_library())?;
    let formals = closure.formals();
    let bare: Vec<Arg> =
        formals.iter().map(|formal| Arg { name: formal.name.clone(), value: Value::MISSING }).collect();
    let copy = Closure::language(&bare, closure.body().clone(), closure.env(), run_debugged);
    Some(copy.as_closure()?.with_defaults(&formals, evaluate))
}

pub(super) fn stepped_into(function: Value) -> Value {
    let is_wanted = STEPS_INTO.get() && with_debugged(&function, |_| ()).is_none();
    is_wanted
        .then(|| debugged_copy(&function))
        .flatten()
        .map(|copy| copy.with_attributes_of(&function))
        .unwrap_or(function)
}

fn restore(function: &Value) {
    let take =
        |all: &mut Vec<Debugged>| Some(all.remove(all.iter().position(|one| one.function.bits() == function.bits())?));
    if let Some(Debugged { parked, .. }) = DEBUGGED.with_borrow_mut(take) {
        // SAFETY: both are closures, and what leaves `function` is kept until the thread ends.
        unsafe { Closure::swap_in_place(function, &parked) };
        RETIRED.with_borrow_mut(|retired| retired.push(parked));
    }
}

fn run_debugged(body: &Value, frame: &Env) -> Result<Value> {
    let running =
        with_context_of(frame, |context| context.map(|context| (context.call.clone(), context.function.clone())));
    let Some((call, function)) = running.filter(|_| IS_ENABLED.get()) else { return evaluate(body, frame) };
    let marks = with_debugged(&function, |debugged| (debugged.is_once, debugged.notes.clone()));
    if marks.as_ref().is_some_and(|(is_once, _)| *is_once) {
        restore(&function);
    }
    announce("debugging in: ", &call, frame)?;
    announce("debug: ", body, frame)?;
    let outcome = prompt::with_notes(marks.map(|(_, notes)| notes), || {
        prompt::browse(frame, None)?;
        evaluate(body, frame)
    });
    set_stepped(frame, false);
    let returns_here = |jump: &Unwind| matches!(jump, Unwind::Return { frame: target, .. } if target == frame);
    if outcome.as_ref().err().is_none_or(|error| returns_here(error.unwind())) {
        // It follows the function's own exit code.
        let farewell =
            Promise::language(call, frame, |call, frame| announce("exiting from: ", call, frame).map(Value::from));
        with_context_of(frame, |context| {
            context.into_iter().for_each(|context| context.on_exit.borrow_mut().push(farewell.clone()))
        });
    }
    outcome
}

fn chosen(call: &Call<'_>, fun: &Value, signature: &Value) -> Result<Value> {
    if !signature.is_null() {
        bail!("raot does not support the 'signature' argument of the debugger");
    }
    match fun.slice::<raot_core::Str>() {
        Some([name, ..]) => call.env.function(name),
        _ if fun.is_function() => Ok(fun.clone()),
        _ => bail!("argument must be a function"),
    }
}

fn mark(function: Value, is_once: bool, notes: [Value; 2]) -> Result<()> {
    if with_debugged(&function, |debugged| debugged.is_once &= is_once).is_none() {
        let parked = debugged_copy(&function)
            .ok_or_else(|| error!("raot can debug the functions of a program and of its packages, but not R's own"))?;
        // SAFETY: both are closures, and what leaves `function` is kept until it is swapped back.
        unsafe { Closure::swap_in_place(&function, &parked) };
        DEBUGGED.with_borrow_mut(|all| all.push(Debugged { function, parked, is_once, notes }));
    }
    Ok(())
}

/// Declares one of the two builtins that mark a function, which have the same formals.
macro_rules! marker {
    ($(#[$attribute:meta])* $function:ident, $is_once:literal) => {
        $(#[$attribute])*
        fn $function(
            call: &Call<'_>,
            fun: &Value,
            #[default = "\"\""] text: &Value,
            #[default = "NULL"] condition: &Value,
            #[default = "NULL"] signature: &Value,
        ) -> Result<()> {
            mark(chosen(call, fun, signature)?, $is_once, [text.clone(), condition.clone()])
        }
    };
}

marker! {
    /// Makes each call of a function stop at the prompt of `browser`. R's own functions and `signature` are errors.
    #[builtin(name = "debug", invisible, sees = "stack", uses = "browser")]
    debug, false
}

marker! {
    /// The same for the next call alone.
    #[builtin(name = "debugonce", invisible, sees = "stack", uses = "browser")]
    debug_once, true
}

/// Tests whether `debug` has marked a function.
#[builtin(name = "isdebugged", sees = "frame")]
fn is_debugged(call: &Call<'_>, fun: &Value, #[default = "NULL"] signature: &Value) -> Result<bool> {
    Ok(with_debugged(&chosen(call, fun, signature)?, |debugged| !debugged.is_once).unwrap_or(false))
}

/// Gives a function that `debug` has marked its native code back.
#[builtin(name = "undebug", invisible, sees = "stack")]
fn undebug(call: &Call<'_>, fun: &Value, #[default = "NULL"] signature: &Value) -> Result<()> {
    let function = chosen(call, fun, signature)?;
    match with_debugged(&function, |debugged| debugged.is_once) {
        Some(false) => restore(&function),
        _ => warn!("argument is not being debugged"),
    }
    Ok(())
}
