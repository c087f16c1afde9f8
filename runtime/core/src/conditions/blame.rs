//! Which call a condition names, where it arises in a private part of the library.

use crate::context::{Context, with_innermost};
use crate::stand_in::is_stand_in;
use crate::{Env, Value};

/// Whether this is a private part of the library: a function with a leading dot, one local to another, or one
/// that the library handed to a functional.
fn is_library_helper(context: &Context<'_>) -> bool {
    let Some(closure) = context.function.as_closure() else {
        return is_builtin_called_by_library(context);
    };
    if *closure.env() == Env::namespace() {
        let is_private = context.call.callee_name().is_some_and(|name| name.starts_with('.'));
        return (is_private || context.outer().is_some_and(is_builtin_called_by_library))
            && is_library_frame(context.caller);
    }
    is_library_frame(closure.env())
}

/// A builtin may have several frames, each called from an earlier one.
fn is_builtin_called_by_library(context: &Context<'_>) -> bool {
    let mut caller = context.caller;
    for outer in context.outwards() {
        if outer.frame == caller && is_stand_in(caller) {
            caller = outer.caller;
        }
    }
    context.function.is_null() && is_library_frame(caller)
}

/// Whether the library's own code runs in this environment.
pub fn is_library_frame(env: &Env) -> bool {
    let (namespace, global) = (Env::namespace(), Env::global());
    let outwards = || std::iter::successors(Some(env.clone()), Env::parent);
    outwards().find(|env| *env == namespace || *env == global).is_some_and(|env| env == namespace)
        && outwards().take_while(|env| *env != namespace).all(|env| env.package_name().is_none())
}

/// The innermost call that the user would recognise.
pub fn recognised_call() -> Value {
    with_innermost(|innermost| {
        let Some(innermost) = innermost else { return Value::NULL };
        innermost.outwards().find(|context| !is_library_helper(context)).unwrap_or(innermost).call.clone()
    })
}

/// `call`, unless it is the library's call of a private function of its own.
pub fn public(call: Value) -> Value {
    let in_library = |context: Option<&Context<'_>>| {
        context.and_then(|context| context.function.as_closure()).is_some_and(|closure| is_library_frame(closure.env()))
    };
    let is_private = call
        .callee_name()
        .is_some_and(|name| name.starts_with('.') && crate::program::library_binding(&name).is_some());
    if is_private && with_innermost(in_library) { recognised_call() } else { call }
}
