//! Signalling conditions: the stacks of handlers and restarts, errors and warnings.

use std::cell::{Cell, RefCell};

use crate::conditions::report;
use crate::context::current_call;
use crate::memory::shortage;
use crate::process::thread::this_thread;
use crate::{Arg, Blame, Call, Env, Error, Result, Str, Unwind, Value, error, options, speculating, uncaught};

#[derive(Clone)]
pub struct Handler {
    pub class: Str,
    pub action: Action,
}

#[derive(Clone)]
pub enum Action {
    /// Runs this function where the condition was signalled.
    Call(Value),
    /// Unwinds with a `Jump` that has this token and the condition as its payload.
    Exit(u64),
    /// Invokes the innermost restart of this name, if there is one.
    Restart(&'static str),
}

#[derive(Clone)]
pub struct Restart {
    pub name: Str,
    /// A `Jump` with this token invokes it.
    pub token: u64,
    /// Whatever its maker wants to keep with it.
    pub data: Value,
}

thread_local! {
    /// Those established by one call form a group, innermost last.
    static HANDLERS: RefCell<Vec<Vec<Handler>>> = const { RefCell::new(Vec::new()) };
    static RESTARTS: RefCell<Vec<Restart>> = const { RefCell::new(Vec::new()) };
    static QUEUED: RefCell<Vec<(String, Blame)>> = const { RefCell::new(Vec::new()) };
    static LAST_TOKEN: Cell<u64> = const { Cell::new(0) };
}

/// A number that identifies one target of jumps.
pub fn new_token() -> u64 {
    LAST_TOKEN.replace(LAST_TOKEN.get() + 1) + 1
}

/// Runs `body` with more handlers, which are tried in their order.
pub fn with_handlers<T>(handlers: Vec<Handler>, body: impl FnOnce() -> Result<T>) -> Result<T> {
    let depth = HANDLERS.with_borrow_mut(|stack| {
        stack.push(handlers);
        stack.len() - 1
    });
    let result = body().and_then(|value| signal_queued_warnings(&current_call()).map(|()| value)).map_err(signal_fault);
    drop(HANDLERS.with_borrow_mut(|stack| stack.split_off(depth.min(stack.len()))));
    result
}

pub fn without_handlers<T>(body: impl FnOnce() -> T) -> T {
    let hidden = HANDLERS.take();
    let result = body();
    HANDLERS.set(hidden);
    result
}

/// How many calls have established handlers.
pub fn handler_depth() -> usize {
    HANDLERS.with_borrow(Vec::len)
}

/// Replaces the handlers that stay in force outside all others.
pub fn set_global_handlers(handlers: Vec<Handler>) -> Result<()> {
    thread_local!(static HAS_GLOBAL_GROUP: Cell<bool> = const { Cell::new(false) });
    if HANDLERS.with_borrow(Vec::len) > usize::from(HAS_GLOBAL_GROUP.get()) {
        return Err(error!("should not be called with handlers on the stack"));
    }
    HAS_GLOBAL_GROUP.set(true);
    HANDLERS.set(vec![handlers]);
    Ok(())
}

/// Runs `body` with a restart. The inner `Err` is the payload that the restart was invoked with.
pub fn with_restart<T>(name: Str, data: Value, body: impl FnOnce() -> Result<T>) -> Result<Result<T, Value>> {
    let restart_token = new_token();
    RESTARTS.with_borrow_mut(|stack| stack.push(Restart { name, token: restart_token, data }));
    let result = body().map_err(signal_fault);
    RESTARTS.with_borrow_mut(|stack| stack.retain(|restart| restart.token < restart_token));
    match result.map_err(Error::into_unwind) {
        Ok(value) => Ok(Ok(value)),
        Err(Unwind::Jump { token, payload }) if token == restart_token => Ok(Err(payload)),
        Err(other) => Err(other.into()),
    }
}

/// Whether `suppressMessages` or `suppressWarnings` is in force for all that it can silence.
pub fn is_suppressing() -> bool {
    let muffles = |handler: &Handler| {
        matches!(handler.action, Action::Restart(_)) && matches!(handler.class.as_str(), "message" | "warning")
    };
    HANDLERS.with_borrow(|stack| stack.iter().flatten().any(muffles))
}

/// The established restarts, innermost first.
pub fn restarts() -> Vec<Restart> {
    RESTARTS.with_borrow(|stack| stack.iter().rev().cloned().collect())
}

/// A list of `message` and `call` with these classes, then `condition`.
pub fn make_condition(message: &str, call: Value, classes: &[&str]) -> Value {
    let is_translated = classes.iter().any(|class| matches!(*class, "simpleError" | "simpleWarning"));
    let message = if is_translated { Str::new(message).unmarked() } else { Str::new(message) };
    let classes = Value::strings(classes.iter().chain(&["condition"]));
    Value::named_list([("message", message.into()), ("call", call)]).with_attr("class", classes)
}

/// Offers a condition to the handlers, innermost first. Returns if none of them jumps.
pub fn signal(condition: &Value) -> Result<()> {
    offer(condition, false)
}

/// `is_from_text` says that R would make the condition only for a handler.
fn offer(condition: &Value, is_from_text: bool) -> Result<()> {
    let classes = crate::dispatch::dispatch_classes(condition);
    let classes = classes.slice::<Str>().unwrap_or_default();
    for level in (0..HANDLERS.with_borrow(Vec::len)).rev() {
        let group = HANDLERS.with_borrow(|stack| stack.get(level).cloned()).unwrap_or_default();
        for (position, handler) in group.iter().enumerate().filter(|(_, handler)| classes.contains(&handler.class)) {
            match &handler.action {
                Action::Exit(token) => return Err(Unwind::Jump { token: *token, payload: condition.clone() }.into()),
                Action::Restart(name) => {
                    if let Some(restart) = restarts().iter().find(|restart| restart.name == *name) {
                        return Err(Unwind::Jump { token: restart.token, payload: Value::NULL }.into());
                    }
                }
                Action::Call(function) => {
                    call_handler(function, condition, is_from_text, level, &group[position + 1..])?
                }
            }
        }
    }
    Ok(())
}

/// A handler runs with only the outer handlers in force, and those that its own call lists `later`.
fn call_handler(
    function: &Value,
    condition: &Value,
    is_from_text: bool,
    level: usize,
    later: &[Handler],
) -> Result<()> {
    let hidden = HANDLERS.with_borrow_mut(|stack| stack.splice(level.., [later.to_vec()]).collect::<Vec<_>>());
    let run = |call: Call<'_>| call.invoke(function, &mut [Arg::new(condition.clone())]);
    let result = if is_from_text {
        handle_simple_error(function, condition, run)
    } else {
        run(Call::new(&Value::call(function.clone(), [Arg::new(condition.clone())]), &Env::global()))
    };
    let result = result.map(drop).map_err(signal_fault);
    drop(HANDLERS.with_borrow_mut(|stack| stack.splice(level.min(stack.len()).., hidden).collect::<Vec<_>>()));
    result
}

/// Runs a handler inside the two calls that R's stack shows for it.
fn handle_simple_error(function: &Value, error: &Value, run: impl FnOnce(Call<'_>) -> Result<Value>) -> Result<Value> {
    let field = |name: &str| error.field(name).cloned().unwrap_or_default();
    let parts = [function.clone(), field("message"), field("call").quoted()];
    let outer = Value::call(Value::symbol(".handleSimpleError"), parts.map(Arg::new));
    let inner = Value::call(Value::symbol("h"), [Arg::new(Value::call_of_names("simpleError", &["msg", "call"]))]);
    Call::new(&outer, &Env::global()).in_frame(|frame| run(Call::new(&inner, frame)))
}

/// What `stop` does with a condition. `message` and `call` are what is reported if no handler takes it.
pub fn raise(condition: &Value, message: String, call: Value) -> Error {
    signal(condition).err().unwrap_or_else(|| uncaught::stop(message, call))
}

/// What `stop` does with text. `classes` come before `error`.
pub fn raise_text(message: String, call: Value, classes: &[&str]) -> Error {
    let condition = make_condition(&message, call.clone(), &[classes, &["error"]].concat());
    offer(&condition, classes == ["simpleError"]).err().unwrap_or_else(|| uncaught::stop(message, call))
}

/// Shows the handlers an error that they have not seen yet. Any other jump passes through.
#[cold]
pub fn signal_fault(error: Error) -> Error {
    if speculating() {
        return error;
    }
    match error.into_unwind() {
        Unwind::Fault { message, blame, classes } => {
            let call = crate::blame::public(if let Blame::Call(call) = blame { call } else { current_call() });
            raise_text(message, call, classes)
        }
        other => other.into(),
    }
}

/// Runs `body` in the frames that R's `withRestarts` has for one restart. Says whether that restart was invoked.
pub fn is_muffled(restart: &str, caller: &Env, body: &dyn Fn() -> Result<Value>) -> Result<bool> {
    thread_local!(static CALLS: [Value; 3] = [
        Value::call_of_names("withRestarts", &["expr", "..."]),
        Value::call_of_names("withOneRestart", &["expr", "restart"]),
        Value::call_of_names("doWithOneRestart", &["expr", "restart"]),
    ]);
    fn nested(calls: &[Value], caller: &Env, body: &dyn Fn() -> Result<Value>) -> Result<Value> {
        let Some((first, rest)) = calls.split_first() else { return body() };
        Call::new(first, caller).in_frame(|frame| nested(rest, frame, body))
    }
    let framed = || CALLS.with(|calls| nested(calls, caller, body));
    Ok(with_restart(Str::new(restart), Value::NULL, framed)?.is_err())
}

/// What `warning` does with a condition: handlers, the restart `muffleWarning`, then the option `warn`.
pub fn warn_with(condition: &Value, message: &str, call: &Value, caller: &Env) -> Result<()> {
    if is_muffled("muffleWarning", caller, &|| signal(condition).map(Value::from))? {
        return Ok(());
    }
    match options::get("warn").as_i32().unwrap_or(0) {
        ..0 => {}
        0 => report::defer_warning(message, call),
        1 => report::print_warning(message, call),
        2.. => return Err(signal_fault(error!("(converted from warning) {message}").in_call(call))),
    }
    Ok(())
}

/// Signals a simple warning at once.
pub fn warn_now(message: &str, call: &Value) -> Result<()> {
    let warning = make_condition(message, call.clone(), &["simpleWarning", "warning"]);
    let shown =
        Value::call(Value::symbol(".signalSimpleWarning"), [message.into(), call.clone().quoted()].map(Arg::new));
    let signal_it = |frame: &Env| warn_with(&warning, message, call, frame).map(Value::from);
    Call::new(&shown, &Env::global()).in_frame(signal_it).map(drop)
}

/// Keeps a warning until the running builtin returns.
#[cold]
pub fn queue_warning(message: impl Into<String>, blame: Blame) {
    QUEUED.with_borrow_mut(|queued| queued.push((message.into(), blame)));
    this_thread().has_queued_warnings.set(true);
}

/// Takes the queued warnings back, for a builtin that tries something quietly.
pub fn take_queued_warnings() -> Vec<(String, Blame)> {
    if shortage::is_pending() {
        // Typed code gives way, so that boxed code can raise the error.
        return vec![(shortage::MESSAGE.to_owned(), Blame::Caller)];
    }
    if this_thread().has_queued_warnings.replace(false) { QUEUED.take() } else { Vec::new() }
}

/// Signals the queued warnings; `builtin_call` is the call of the builtin that queued them.
#[cold]
pub fn signal_queued_warnings(builtin_call: &Value) -> Result<()> {
    if speculating() {
        return Ok(());
    }
    if shortage::settle() {
        return Err(signal_fault(error!("{}", shortage::MESSAGE).without_call()));
    }
    let visible = crate::is_visible();
    for (message, blame) in take_queued_warnings() {
        let call = match blame {
            Blame::Builtin => builtin_call.clone(),
            Blame::Caller => current_call(),
            Blame::Call(call) => call,
        };
        warn_now(&message, &crate::blame::public(call))?;
    }
    crate::set_visible(visible);
    Ok(())
}

pub use report::{error_text, last_warnings, print_warnings_after_error};
