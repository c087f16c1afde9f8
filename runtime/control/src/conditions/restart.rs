//! Establishing, finding and invoking restarts.

use raot_core::condition::{self, Restart};
use raot_core::{Arg, Call, Dots, Kind, Lazy, Result, Str, Unwind, Value, bail, builtin};

use super::{call_of_names, force_within_call};

/// The first of `restarts` is the innermost.
fn run_with_restarts(call: &Call<'_>, expr: Lazy<'_>, restarts: &[Value]) -> Result<Value> {
    let Some((outermost, inner)) = restarts.split_last() else {
        let returned = Arg::new(call_of_names("return", &["expr"]));
        let shown = Value::call(Value::symbol("doWithOneRestart"), [returned, Arg::new(Value::symbol("restart"))]);
        return force_within_call(&shown, call.env, expr);
    };
    let name = outermost.field("name").and_then(Value::as_str).unwrap_or_default();
    condition::with_restart(name, outermost.clone(), || run_with_restarts(call, expr, inner))?.or_else(|arguments| {
        let handler = outermost.field("handler").cloned().unwrap_or_default();
        let mut arguments = arguments.to_args();
        let shown = Value::call(handler.clone(), arguments.iter().cloned());
        Call::new(&shown, call.env).invoke(&handler, &mut arguments)
    })
}

/// Evaluates `expr` with the restarts in `...`. Invoking one ends it, and that restart's function gives the result.
#[builtin(name = "withRestarts", transparent, uses = [".restart_object"])]
fn with_restarts(call: &Call<'_>, expr: Lazy<'_>, specifications: Dots<'_>) -> Result<Value> {
    let describe = |given: &Arg| {
        let name = given.name.clone().unwrap_or_default();
        call.library(".restart_object", &mut [Arg::new(name), Arg::new(given.value.clone())])
    };
    run_with_restarts(call, expr, &specifications.iter().map(describe).collect::<Result<Vec<_>>>()?)
}

/// The established restarts, innermost first: the objects of those that have one, and the names of the others.
#[builtin(name = ".established_restarts")]
fn established_restarts() -> Vec<Value> {
    let object_or_name = |restart: Restart| if restart.data.is_null() { restart.name.into() } else { restart.data };
    condition::restarts().into_iter().map(object_or_name).collect()
}

/// Jumps to the restart that a name or an object stands for, and returns only if there is none.
fn jump_to(wanted: &Value, arguments: &[Arg]) -> Result<Str> {
    let name = match wanted.kind() {
        Kind::String => wanted.as_str(),
        _ if wanted.inherits("restart") => wanted.element(0).and_then(|name| name.as_str()),
        _ => None,
    };
    let Some(name) = name else { bail!("bad restart") };
    let exit = wanted.field("exit").map(Value::bits);
    let is_wanted = |restart: &Restart| {
        let own_exit = restart.data.field("exit").map(Value::bits);
        restart.name == name && (exit.is_none() || own_exit.is_none() || own_exit == exit)
    };
    match condition::restarts().into_iter().find(is_wanted) {
        Some(Restart { token, .. }) => {
            Err(Unwind::Jump { token, payload: Value::from_args(Kind::List, arguments) }.into())
        }
        None if name == "abort" => {
            let message = "the restart 'abort' was invoked".to_owned();
            Err(Unwind::Uncaught { message, call: Value::NULL, position: Default::default() }.into())
        }
        None => Ok(name),
    }
}

/// Transfers control to a restart, with arguments for its function.
#[builtin(name = "invokeRestart")]
fn invoke_restart(r: &Value, arguments: Dots<'_>) -> Result<()> {
    let name = jump_to(r, arguments)?;
    if r.is_object() {
        bail!("restart not on stack");
    }
    bail!("no 'restart' '{name}' found")
}

/// Transfers control to a restart, if it is established.
#[builtin(name = "tryInvokeRestart", invisible)]
fn try_invoke_restart(r: &Value, arguments: Dots<'_>) -> Result<()> {
    jump_to(r, arguments).map(drop)
}
