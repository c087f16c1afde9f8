//! Establishing handlers: `tryCatch`, `withCallingHandlers`, `try` and the `suppress` functions.

use std::cell::RefCell;

use raot_core::condition::{self, Action, Handler};
use raot_core::promise::Promise;
use raot_core::stand_in::Locals;
use raot_core::{
    Arg, Call, Dots, Env, Kind, Lazy, Result, Str, Strings, Unwind, Value, bail, builtin, console, is_visible, options,
    set_visible, uncaught,
};

use super::{call_of, guarding_call, message_of, within};

thread_local! {
    /// The call that R reports for a condition raised directly inside `tryCatch`.
    static GUARDED_CALL: Value = guarding_call("doTryCatch", &["name", "parentenv", "handler"]);
    /// The call that it reports for one raised by an exiting handler.
    static HANDLER_CALL: Value = {
        let handler = Value::call(Value::symbol("[["), [Arg::new(Value::symbol("value")), Arg::new(3)]);
        Value::call(handler, [Arg::new(Value::symbol("cond"))])
    };
    /// The calls that R's stack shows between `tryCatch` and that one.
    static LIST_CALL: Value = Value::call_of_names("tryCatchList", &["expr", "classes", "parentenv", "handlers"]);
    static TRY_CALL: Value = Value::call_of_names("tryCatch", &["expr", "..."]);
    static MUFFLING_CALL: Value = Value::call_of_names("withCallingHandlers", &["expr", "..."]);
    static ONE_CALL: Value = {
        let handler = Value::call(Value::symbol("[["), [Arg::new(Value::symbol("handlers")), Arg::new(1)]);
        let names = ["expr", "names", "parentenv"].map(Value::symbol);
        Value::call(Value::symbol("tryCatchOne"), names.into_iter().chain([handler]).map(Arg::new))
    };
    static GLOBAL_HANDLERS: RefCell<Value> = const { RefCell::new(Value::NULL) };
}

enum Outcome {
    Finished(Value),
    /// The position of the class that matched, and the condition.
    Caught(usize, Value),
}

/// Runs `body` until it ends or signals a condition of one of the classes.
fn catching(classes: impl Iterator<Item = Str>, body: impl FnOnce() -> Result<Value>) -> Result<Outcome> {
    let mut tokens = smallvec::SmallVec::<[u64; 4]>::new();
    let exit = |class| {
        let token = condition::new_token();
        tokens.push(token);
        Handler { class, action: Action::Exit(token) }
    };
    let error = match condition::with_handlers(classes.map(exit).collect(), body) {
        Ok(value) => return Ok(Outcome::Finished(value)),
        Err(error) => error,
    };
    let Unwind::Jump { token, payload } = error.unwind() else { return Err(error) };
    let Some(position) = tokens.iter().position(|exit_token| exit_token == token) else { return Err(error) };
    if payload.inherits("simpleError") {
        uncaught::set_last_message(payload.field("message").cloned().unwrap_or_default());
    }
    Ok(Outcome::Caught(position, payload.clone()))
}

fn classes_of(handlers: &[Arg]) -> impl Iterator<Item = Str> {
    handlers.iter().map(|handler| handler.name.clone().unwrap_or_default())
}

fn check_named(handlers: &[Arg]) -> Result<()> {
    if !handlers.is_empty() && handlers.iter().all(|handler| handler.name.is_none()) {
        bail!("condition handlers must be specified with a condition class");
    }
    Ok(())
}

/// Runs `body` inside the calls that R makes for `count` exiting handlers, the innermost `doTryCatch` aside.
fn within_handler_calls(count: usize, caller: &Env, body: &dyn Fn(&Env) -> Result<Value>) -> Result<Value> {
    within(&LIST_CALL, caller, |list| match count {
        0 => body(list),
        1 => within(&ONE_CALL, list, body),
        _ => within(&ONE_CALL, list, |one| within(&GUARDED_CALL, one, |_| within_handler_calls(count - 1, list, body))),
    })
}

fn force_guarded(frame: &Env, expr: Lazy<'_>, count: usize) -> Result<Value> {
    within_handler_calls(count, frame, &|one| within(&GUARDED_CALL, one, |_| expr.force()))
}

fn run_with_exiting_handlers(frame: &Env, expr: Lazy<'_>, mut handlers: &[Arg]) -> Result<Value> {
    if handlers.is_empty() {
        return within_handler_calls(0, frame, &|_| expr.force());
    }
    let mut outcome = catching(classes_of(handlers), || force_guarded(frame, expr, handlers.len()))?;
    loop {
        let (position, caught) = match outcome {
            Outcome::Finished(value) => return Ok(value),
            Outcome::Caught(position, caught) => (position, caught),
        };
        // The handlers that are listed later stay in force while an earlier one runs.
        let handler = &handlers[position].value;
        handlers = &handlers[position + 1..];
        let argument = Promise::evaluated(Value::symbol("cond"), caught);
        let shown = HANDLER_CALL.with(Value::clone);
        let handle = |one: &Env| Call::new(&shown, one).invoke(handler, &mut [Arg::new(argument.clone())]);
        outcome = catching(classes_of(handlers), || within_handler_calls(handlers.len() + 1, frame, &handle))?;
    }
}

/// Evaluates `expr`. A condition of a class named in `...` ends it, and that handler gives the result.
/// Differs from R: with several handlers, its inner calls, which R leaves open, have other arguments.
#[builtin(name = "tryCatch", transparent, catches, sees = "nothing", uses = ["condition", "error"])]
fn try_catch(call: &Call<'_>, expr: Lazy<'_>, handlers: Dots<'_>, finally: Option<Lazy<'_>>) -> Result<Value> {
    check_named(handlers)?;
    let result = call.in_frame(|frame| run_with_exiting_handlers(frame, expr, handlers));
    let quitting = matches!(&result, Err(error) if matches!(error.unwind(), Unwind::Quit(_)));
    if let Some(cleanup) = finally.filter(|_| !quitting) {
        let visible = is_visible();
        call.in_frame(|_| cleanup.force())?;
        set_visible(visible);
    }
    result
}

/// Evaluates `expr`, calling the handlers in `...` at the place where a condition of their class is signalled.
#[builtin(name = "withCallingHandlers", transparent, catches, sees = "nothing", uses = ["condition", "error"])]
fn with_calling_handlers(call: &Call<'_>, expr: Lazy<'_>, handlers: Dots<'_>) -> Result<Value> {
    // Code that looks up the stack for the call that established a handler reads this variable.
    thread_local!(static LOCALS: Locals = Locals::new(&["handlers"]));
    let listed = [Value::from_args(Kind::List, handlers)];
    let framed = || LOCALS.with(|locals| call.in_frame_with(locals, listed, |_| expr.force()));
    condition::with_handlers(calling_handlers(handlers)?, framed)
}

fn calling_handlers(handlers: &[Arg]) -> Result<Vec<Handler>> {
    check_named(handlers)?;
    let calling = |(class, handler): (Str, &Arg)| Handler { class, action: Action::Call(handler.value.clone()) };
    Ok(classes_of(handlers).zip(handlers).map(calling).collect())
}

/// Adds calling handlers for the rest of the program. With no argument it lists them, and with `NULL` removes them.
#[builtin(name = "globalCallingHandlers", transparent, catches, uses = ["condition", "error"])]
fn global_calling_handlers(given: Dots<'_>) -> Result<Value> {
    let old = GLOBAL_HANDLERS.with_borrow(Value::clone);
    set_visible(given.is_empty());
    let (mut handlers, answer) = match &*given {
        [] => return Ok(old),
        [Arg { name: None, value }] if value.is_null() => (Vec::new(), old),
        [Arg { name: None, value }] if value.kind() == Kind::List => (value.to_args(), Value::NULL),
        several => (several.to_vec(), Value::NULL),
    };
    if answer.is_null() {
        let is_new =
            |old: &Arg| !handlers.iter().any(|new| new.name == old.name && new.value.bits() == old.value.bits());
        let kept: Vec<Arg> = GLOBAL_HANDLERS.with_borrow(Value::to_args).into_iter().filter(is_new).collect();
        handlers.extend(kept);
    }
    condition::set_global_handlers(calling_handlers(&handlers)?)?;
    GLOBAL_HANDLERS.set(Value::from_args(Kind::List, &handlers));
    Ok(answer)
}

/// Evaluates `expr`. After an error it prints the message and returns it, with the class `try-error`.
#[builtin(name = "try", transparent, catches, sees = "nothing", uses = ["condition", "error", "try-error", "cat"])]
fn try_(
    call: &Call<'_>,
    expr: Lazy<'_>,
    #[default = "FALSE"] silent: bool,
    #[name = "outFile"]
    #[default = "getOption(\"try.outFile\", default = stderr())"]
    out_file: Option<Lazy<'_>>,
) -> Result<Value> {
    let guarded = |frame: &Env| within(&TRY_CALL, frame, |inner| force_guarded(inner, expr, 1));
    let caught = match catching(std::iter::once(Str::new("error")), || call.in_frame(guarded))? {
        Outcome::Finished(value) => return Ok(value),
        Outcome::Caught(_, caught) => caught,
    };
    let (message, culprit) = (message_of(call, &caught)?, call_of(call, &caught)?);
    let text = match culprit.callee_name() {
        Some(name) if name == "doTryCatch" => condition::error_text(&message, call.expr),
        _ if culprit.is_null() => format!("Error : {message}\n"),
        _ => condition::error_text(&message, &culprit),
    };
    uncaught::set_last_message(text.as_str().into());
    if !silent && options::get("show.error.messages").as_bool() == Some(true) {
        let target = out_file.map_or_else(|| Ok(options::get("try.outFile")), Lazy::force)?;
        match target.kind() {
            Kind::Null => console::write_error(&text),
            Kind::String => drop(call.library("cat", &mut [Arg::new(text.as_str()), Arg::named("file", target)])?),
            _ => console::write_to(&target, &text)?,
        }
        condition::print_warnings_after_error();
    }
    set_visible(false);
    Ok(Value::from(text).with_class(&["try-error"]).with_attr("condition", caught))
}

/// The text of the last error.
#[builtin(name = "geterrmessage")]
fn last_error_message() -> Str {
    uncaught::last_message().as_str().unwrap_or_default()
}

/// The calls that were running at the last uncaught error, innermost first.
#[builtin(name = ".last_traceback")]
fn last_traceback() -> Vec<Value> {
    uncaught::last_calls()
}

fn muffling(call: &Call<'_>, expr: Lazy<'_>, classes: &[Str], restart: &'static str) -> Result<Value> {
    let muffler = |class: &Str| Handler { class: class.clone(), action: Action::Restart(restart) };
    let framed = || call.in_frame(|frame| within(&MUFFLING_CALL, frame, |_| expr.force()));
    condition::with_handlers(classes.iter().map(muffler).collect(), framed)
}

/// Evaluates `expr` without the warnings of the given classes.
/// Differs from R: its inner call of `withCallingHandlers`, which R leaves open, has other arguments.
#[builtin(name = "suppressWarnings", transparent, sees = "nothing")]
fn suppress_warnings(
    call: &Call<'_>,
    expr: Lazy<'_>,
    #[default = "\"warning\""] classes: Strings<'_>,
) -> Result<Value> {
    muffling(call, expr, &classes, "muffleWarning")
}

/// Evaluates `expr` without the messages of the given classes.
/// Differs from R: its inner call of `withCallingHandlers`, which R leaves open, has other arguments.
#[builtin(name = "suppressMessages", transparent, sees = "nothing")]
fn suppress_messages(
    call: &Call<'_>,
    expr: Lazy<'_>,
    #[default = "\"message\""] classes: Strings<'_>,
) -> Result<Value> {
    muffling(call, expr, &classes, "muffleMessage")
}

/// Evaluates `expr` without the messages of `packageStartupMessage`.
#[builtin(name = "suppressPackageStartupMessages", transparent, sees = "nothing")]
fn suppress_startup_messages(call: &Call<'_>, expr: Lazy<'_>) -> Result<Value> {
    muffling(call, expr, &[Str::new("packageStartupMessage")], "muffleMessage")
}
