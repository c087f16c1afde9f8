//! Establishing handlers: `tryCatch`, `withCallingHandlers`, `try` and the `suppress` functions.

use std::cell::RefCell;

use raot_core::condition::{self, Action, Handler};
use raot_core::promise::Promise;
use raot_core::{
    Arg, Call, Dots, Env, Kind, Lazy, Result, Str, Strings, Unwind, Value, bail, builtin, console, is_visible, options,
    set_visible,
};

use super::{call_of, call_of_names, force_within_call, message_of, within_call};

thread_local! {
    /// The call that R reports for a condition raised directly inside `tryCatch`.
    static GUARDED_CALL: Value = {
        let returned = Arg::new(call_of_names("return", &["expr"]));
        let rest = ["name", "parentenv", "handler"].map(|name| Arg::new(Value::symbol(name)));
        Value::call(Value::symbol("doTryCatch"), std::iter::once(returned).chain(rest))
    };
    /// The call that it reports for one raised by an exiting handler.
    static HANDLER_CALL: Value = {
        let handler = Value::call(Value::symbol("[["), [Arg::new(Value::symbol("value")), Arg::new(3)]);
        Value::call(handler, [Arg::new(Value::symbol("cond"))])
    };
    /// The calls that R's stack shows between `tryCatch` and that one.
    static LIST_CALL: Value = call_of_names("tryCatchList", &["expr", "classes", "parentenv", "handlers"]);
    static TRY_CALL: Value = call_of_names("tryCatch", &["expr", "..."]);
    static ONE_CALL: Value = {
        let handler = Value::call(Value::symbol("[["), [Arg::new(Value::symbol("handlers")), Arg::new(1)]);
        let names = ["expr", "names", "parentenv"].map(Value::symbol);
        Value::call(Value::symbol("tryCatchOne"), names.into_iter().chain([handler]).map(Arg::new))
    };
    static GLOBAL_HANDLERS: RefCell<Value> = const { RefCell::new(Value::NULL) };
    static LAST_ERROR: RefCell<Value> = const { RefCell::new(Value::NULL) };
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
    let Some(position) = tokens.iter().position(|own| own == token) else { return Err(error) };
    if payload.inherits("simpleError") {
        LAST_ERROR.set(payload.field("message").cloned().unwrap_or_default());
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
fn within_handler_calls(count: usize, env: &Env, body: &dyn Fn() -> Result<Value>) -> Result<Value> {
    let inner = || within_call(&GUARDED_CALL.with(Value::clone), env, || within_handler_calls(count - 1, env, body));
    within_call(&LIST_CALL.with(Value::clone), env, || match count {
        0 => body(),
        1 => within_call(&ONE_CALL.with(Value::clone), env, body),
        _ => within_call(&ONE_CALL.with(Value::clone), env, inner),
    })
}

fn force_guarded(call: &Call<'_>, expr: Lazy<'_>, count: usize) -> Result<Value> {
    within_handler_calls(count, call.env, &|| force_within_call(&GUARDED_CALL.with(Value::clone), call.env, expr))
}

fn run_with_exiting_handlers(call: &Call<'_>, expr: Lazy<'_>, mut handlers: &[Arg]) -> Result<Value> {
    if handlers.is_empty() {
        return within_handler_calls(0, call.env, &|| expr.force());
    }
    let mut outcome = catching(classes_of(handlers), || force_guarded(call, expr, handlers.len()))?;
    loop {
        let (position, caught) = match outcome {
            Outcome::Finished(value) => return Ok(value),
            Outcome::Caught(position, caught) => (position, caught),
        };
        // The handlers that are listed later stay in force while an earlier one runs.
        let handler = &handlers[position].value;
        handlers = &handlers[position + 1..];
        let argument = Promise::evaluated(Value::symbol("cond"), caught);
        let (shown, frame) = (HANDLER_CALL.with(Value::clone), Env::new(&Env::namespace()));
        let handle = || Call::new(&shown, &frame).invoke(handler, &mut [Arg::new(argument.clone())]);
        outcome = catching(classes_of(handlers), || within_handler_calls(handlers.len() + 1, call.env, &handle))?;
    }
}

/// Evaluates `expr`. A condition of a class named in `...` ends it, and that handler gives the result.
/// Differs from R: with several handlers, the inner calls that `sys.calls()` shows have other arguments.
#[builtin(name = "tryCatch", transparent, uses = ["condition", "error"])]
fn try_catch(call: &Call<'_>, expr: Lazy<'_>, handlers: Dots<'_>, finally: Option<Lazy<'_>>) -> Result<Value> {
    check_named(handlers)?;
    let result = within_call(call.expr, call.env, || run_with_exiting_handlers(call, expr, handlers));
    let quitting = matches!(&result, Err(error) if matches!(error.unwind(), Unwind::Quit(_)));
    if let Some(cleanup) = finally.filter(|_| !quitting) {
        let visible = is_visible();
        force_within_call(call.expr, call.env, cleanup)?;
        set_visible(visible);
    }
    result
}

/// Evaluates `expr`, calling the handlers in `...` at the place where a condition of their class is signalled.
#[builtin(name = "withCallingHandlers", transparent, uses = ["condition", "error"])]
fn with_calling_handlers(call: &Call<'_>, expr: Lazy<'_>, handlers: Dots<'_>) -> Result<Value> {
    condition::with_handlers(calling_handlers(handlers)?, || force_within_call(call.expr, call.env, expr))
}

fn calling_handlers(handlers: &[Arg]) -> Result<Vec<Handler>> {
    check_named(handlers)?;
    let calling = |(class, handler): (Str, &Arg)| Handler { class, action: Action::Call(handler.value.clone()) };
    Ok(classes_of(handlers).zip(handlers).map(calling).collect())
}

/// Adds calling handlers for the rest of the program. With no argument it lists them, and with `NULL` removes them.
#[builtin(name = "globalCallingHandlers", transparent, uses = ["condition", "error"])]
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
            |own: &Arg| !handlers.iter().any(|new| new.name == own.name && new.value.bits() == own.value.bits());
        let kept: Vec<Arg> = GLOBAL_HANDLERS.with_borrow(Value::to_args).into_iter().filter(is_new).collect();
        handlers.extend(kept);
    }
    condition::set_global_handlers(calling_handlers(&handlers)?)?;
    GLOBAL_HANDLERS.set(Value::from_args(Kind::List, &handlers));
    Ok(answer)
}

/// Evaluates `expr`. After an error it prints the message and returns it, with the class `try-error`.
#[builtin(name = "try", transparent, uses = ["condition", "error", "try-error", "cat"])]
fn try_(
    call: &Call<'_>,
    expr: Lazy<'_>,
    #[default = "FALSE"] silent: bool,
    #[name = "outFile"]
    #[default = "getOption(\"try.outFile\", default = stderr())"]
    out_file: Option<Lazy<'_>>,
) -> Result<Value> {
    let guarded = || within_call(&TRY_CALL.with(Value::clone), call.env, || force_guarded(call, expr, 1));
    let caught = match catching(std::iter::once(Str::new("error")), || within_call(call.expr, call.env, guarded))? {
        Outcome::Finished(value) => return Ok(value),
        Outcome::Caught(_, caught) => caught,
    };
    let (message, culprit) = (message_of(call, &caught)?, call_of(call, &caught)?);
    let text = match culprit.callee_name() {
        Some(name) if name == "doTryCatch" => condition::error_text(&message, call.expr),
        _ if culprit.is_null() => format!("Error : {message}\n"),
        _ => condition::error_text(&message, &culprit),
    };
    LAST_ERROR.set(text.as_str().into());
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
    LAST_ERROR.with_borrow(Value::as_str).unwrap_or_default()
}

fn muffling(call: &Call<'_>, expr: Lazy<'_>, classes: &[Str], restart: &'static str) -> Result<Value> {
    let muffler = |class: &Str| Handler { class: class.clone(), action: Action::Restart(restart) };
    condition::with_handlers(classes.iter().map(muffler).collect(), || force_within_call(call.expr, call.env, expr))
}

/// Evaluates `expr` without the warnings of the given classes.
/// Differs from R: an error raised directly in `expr` names this call, and not one inside the function.
#[builtin(name = "suppressWarnings", transparent)]
fn suppress_warnings(
    call: &Call<'_>,
    expr: Lazy<'_>,
    #[default = "\"warning\""] classes: Strings<'_>,
) -> Result<Value> {
    muffling(call, expr, &classes, "muffleWarning")
}

/// Evaluates `expr` without the messages of the given classes.
/// Differs from R: an error raised directly in `expr` names this call, and not one inside the function.
#[builtin(name = "suppressMessages", transparent)]
fn suppress_messages(
    call: &Call<'_>,
    expr: Lazy<'_>,
    #[default = "\"message\""] classes: Strings<'_>,
) -> Result<Value> {
    muffling(call, expr, &classes, "muffleMessage")
}

/// Evaluates `expr` without the messages of `packageStartupMessage`.
#[builtin(name = "suppressPackageStartupMessages", transparent)]
fn suppress_startup_messages(call: &Call<'_>, expr: Lazy<'_>) -> Result<Value> {
    muffling(call, expr, &[Str::new("packageStartupMessage")], "muffleMessage")
}
