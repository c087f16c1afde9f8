//! Calls from a running method: `callNextMethod` and `callGeneric`.

use std::rc::Rc;

use raot_core::context::Context;
use raot_core::dispatch::try_method;
use raot_core::promise::Promise;
use raot_core::{Arg, Call, Env, LazyDots, Result, Str, Value, builtin, error};

use super::arguments::{Args, Bound, by_position};
use super::dispatch::invoke;
use super::generic::{Generic, qualified};
use crate::frames::with_function_of;

struct Running<'a> {
    method: &'a Context<'a>,
    /// The method again, or the function `.local` that holds its code where it has formals of its own.
    code: &'a Context<'a>,
    generic: Rc<Generic>,
}

/// The method that `code` is or stands for.
fn method_of<'a, 'b>(code: &'a Context<'b>) -> Option<&'a Context<'b>> {
    let is_method = |context: &&Context<'_>| context.function.attr("defined").is_some();
    let is_local = |_: &&Context<'_>| code.call.callee_name().is_some_and(|name| name == ".local");
    Some(code).filter(is_method).or_else(|| code.outer().filter(is_local).filter(is_method))
}

/// Runs `body` with the method whose frame is `env` or encloses it.
fn with_running<T>(env: &Env, caller: &str, body: impl FnOnce(Running<'_>) -> Result<T>) -> Result<T> {
    let is_method = |env: &Env| with_function_of(env, |code| code.and_then(method_of).is_some());
    let frame = std::iter::successors(Some(env.clone()), Env::parent).find(is_method).unwrap_or_else(Env::empty);
    with_function_of(&frame, |code| {
        let outside = || error!("{caller}() called from outside a method dispatch");
        let (code, method) = code.zip(code.and_then(method_of)).ok_or_else(outside)?;
        let (own_name, package) = method.function.attr("generic").map(qualified).ok_or_else(outside)?;
        let name = method.dispatch.map_or(own_name, |dispatch| dispatch.generic.clone());
        let generic = Generic::find((name, package.or_else(|| Some(Str::new("methods")))), &Value::NULL)?;
        body(Running { method, code, generic: generic.ok_or_else(outside)? })
    })
}

impl Running<'_> {
    /// The arguments that the method was given, each standing for its variable as it is now.
    fn current_arguments(&self) -> Result<Args> {
        let (generic, frame) = (&self.generic.signature, self.code.frame);
        let formals = self.code.function.signature().unwrap_or(generic);
        let is_local = !std::ptr::eq(self.code, self.method);
        let signature = if is_local || self.method.dispatch.is_none() { formals } else { generic };
        let given = if is_local { generic.match_args(self.method.args)? } else { raot_core::Matched::new() };
        let mut matched: Vec<_> = signature.match_args(self.code.args)?.into_iter().zip(self.code.args).collect();
        matched.sort_by_key(|(formal, _)| *formal);

        let read = |variable: &Value, frame: &Env| frame.evaluate(&variable.as_symbol().unwrap_or_default());
        let mut args = Args::new();
        for (formal, arg) in matched.into_iter().map(|(formal, arg)| (formal as usize, arg)) {
            if Some(formal) == signature.dots {
                args.push(arg.clone());
                continue;
            }
            let name = &signature.names[formal];
            let is_renamed = formals.names.len() == signature.names.len() && !formals.names.contains(name);
            let variable = if is_renamed { &formals.names[formal] } else { name };
            let value = match frame.peek(variable).filter(|_| formals.names.contains(variable)) {
                Some(held) if held.is_missing_argument() => {
                    // `.local` is handed every formal of the generic, given or not.
                    if is_local && !given.iter().any(|&at| generic.names[at as usize] == *name) {
                        continue;
                    }
                    Value::MISSING
                }
                Some(_) if !arg.value.is_missing() => Promise::language(Value::symbol(variable.clone()), frame, read),
                _ => arg.value.clone(),
            };
            args.push(Arg { name: Some(name.clone()), value });
        }
        Ok(args)
    }
}

fn shown_call(name: Str, args: &[Arg]) -> Value {
    let written = |arg: &Arg| Arg { name: arg.name.clone(), value: arg.value.promise_expr().clone() };
    Value::call(Value::symbol(name), args.iter().map(written))
}

/// Calls the method that the running one overrides, by default with the same arguments.
#[builtin(name = "callNextMethod", sees = "frame", transparent, uses = [".dispatching_generic", ".next_method"])]
fn call_next_method(dots: LazyDots, call: &Call) -> Result<Value> {
    with_running(call.env, "callNextMethod", |running| {
        let (generic, has_own_args) = (&running.generic, call.expr.len() > 1);
        let next = generic.method_after(running.method.function)?;
        let mut args = if has_own_args { dots.0.iter().cloned().collect() } else { running.current_arguments()? };
        let expr = shown_call(Str::new(".nextMethod"), &args);
        let call = Call::new(&expr, call.env);
        by_position(&mut args, &generic.signature);
        // A builtin comes after the methods of an S3 class that the object extends.
        let inherited = match args.first().filter(|_| next.is_internal && next.function.as_builtin().is_some()) {
            Some(first) => try_method(&generic.name, &first.value.force()?, &call, &args)?,
            None => None,
        };
        let result = match inherited {
            Some(result) => result,
            None => invoke(generic, &next, &call, Bound::matching(&generic.signature, &args)?)?,
        };
        // Only a call with arguments passes invisibility on.
        if !has_own_args {
            raot_core::set_visible(true);
        }
        Ok(result)
    })
}

/// Calls the generic of the running method, by default with the same arguments.
#[builtin(name = "callGeneric", sees = "frame", transparent, uses = ".dispatching_generic")]
fn call_generic(dots: LazyDots, call: &Call) -> Result<Value> {
    with_running(call.env, "callGeneric", |running| {
        let generic = &running.generic;
        let definition = generic.record.peek(&Str::new("definition")).filter(Value::is_function);
        let function = definition.map_or_else(|| Env::base().function(&generic.name), Ok)?;
        let mut args =
            if call.expr.len() > 1 { dots.0.iter().cloned().collect() } else { running.current_arguments()? };
        by_position(&mut args, &generic.signature);
        Call::new(&shown_call(generic.name.clone(), &args), call.env).invoke(&function, &mut args)
    })
}
