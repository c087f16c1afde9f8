//! R's functions for signalling and handling conditions, on the stacks that the core keeps.

mod assert;
mod handle;
mod restart;
mod signal;

use raot_core::context::Context;
use raot_core::{Arg, Call, Env, Lazy, Result, Str, Value, dispatch};

/// A call whose function and arguments are all names.
fn call_of_names(callee: &str, args: &[&str]) -> Value {
    Value::call(Value::symbol(callee), args.iter().map(|name| Arg::new(Value::symbol(*name))))
}

/// Runs `body` as if inside a closure called by `shown`, which is the call that conditions raised there name.
fn within_call(shown: &Value, caller: &Env, body: impl FnOnce() -> Result<Value>) -> Result<Value> {
    Context::new(&Call::new(shown, caller), &Value::NULL, &Env::empty()).enter(body)
}

fn force_within_call(shown: &Value, caller: &Env, expr: Lazy<'_>) -> Result<Value> {
    within_call(shown, caller, || expr.force())
}

/// What `conditionMessage` or `conditionCall` gives, without linking either.
fn ask(call: &Call<'_>, generic: &str, field: &str, condition: &Value) -> Result<Value> {
    let answer = dispatch::try_method(generic, condition, call, &[Arg::new(condition.clone())])?;
    Ok(answer.or_else(|| condition.field(field).cloned()).unwrap_or_default())
}

fn message_of(call: &Call<'_>, condition: &Value) -> Result<String> {
    let message = ask(call, "conditionMessage", "message", condition)?;
    Ok(message.texts()?.iter().map(Str::as_str).collect())
}

fn call_of(call: &Call<'_>, condition: &Value) -> Result<Value> {
    ask(call, "conditionCall", "call", condition)
}
