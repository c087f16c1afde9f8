//! Running R code from C.

use std::ffi::c_int;

use raot_core::{Arg, Call, Env, Kind, Result, Value, condition, context};
use raot_language::{arguments, evaluate};

use crate::conditions::catching;
use crate::sexp::{Sexp, Text};
use crate::unwind::api;
use crate::{arena, cells};

/// Calls the library's function of this name on values.
pub fn library(name: &str, mut args: Vec<Arg>) -> Result<Value> {
    cells::settle();
    raot_core::call_library(name, &mut args)
}

pub fn from_library(name: &str, args: &[(&str, Sexp)]) -> Sexp {
    api(|| library(name, args.iter().map(|(name, x)| Arg::named(name, x.for_r())).collect()).map(Sexp::new))
}

fn eval(expr: Sexp, env: Sexp) -> Result<Sexp> {
    if !matches!(expr.kind(), Kind::Symbol | Kind::Call | Kind::Promise) {
        raot_core::set_visible(true);
        return Ok(expr);
    }
    let code = cells::snapshot(expr);
    let value = if expr.kind() == Kind::Promise { code.forced()? } else { evaluate(&code, &env.env()?.clone())? };
    arena::sweep_if_due();
    Ok(Sexp::new(value))
}

fn try_eval(expr: Sexp, env: Sexp, failed: Option<&mut c_int>, is_silent: bool) -> Sexp {
    let env = if env == Sexp(0) { Sexp::new(Env::global()) } else { env };
    let result = api(|| catching(is_silent, || eval(expr, env)));
    if let Some(failed) = failed {
        *failed = result.is_none().into();
    }
    result.unwrap_or(Sexp(0))
}

fn parse(text: Value, count: c_int) -> Result<Value> {
    library("parse", vec![Arg::named("text", text), Arg::named("n", count), Arg::named("keep.source", false)])
}

export! {
    fn Rf_eval(expr: Sexp, env: Sexp) -> Sexp { api(|| eval(expr, env)) }
    fn R_tryEval(expr: Sexp, env: Sexp, failed: Option<&mut c_int>) -> Sexp { try_eval(expr, env, failed, false) }
    fn R_tryEvalSilent(expr: Sexp, env: Sexp, failed: Option<&mut c_int>) -> Sexp { try_eval(expr, env, failed, true) }

    fn R_forceAndCall(call: Sexp, count: c_int, env: Sexp) -> Sexp {
        api(|| {
            let (expr, env) = (cells::snapshot(call), env.env()?);
            let Some([callee, written @ ..]) = expr.slice::<Value>() else { return Ok(call) };
            let function = callee.as_symbol().map_or_else(|| evaluate(callee, env), |name| env.function(&name))?;
            if function.as_closure().is_none() {
                return eval(call, Sexp::held(env.as_value()));
            }
            let mut args = arguments(written, expr.names().map_or(&[], |names| &names[1..]), env)?;
            args.iter().take(count as usize).try_for_each(|arg| arg.value.force().map(drop))?;
            let value = Call::new(&expr, env).invoke(&function, &mut args)?;
            arena::sweep_if_due();
            Ok(Sexp::new(value))
        })
    }

    fn Rf_applyClosure(call: Sexp, function: Sexp, args: Sexp, env: Sexp) -> Sexp {
        api(|| {
            Call::new(&call.for_r(), env.env()?).invoke(function.value(), &mut args.for_r().to_args()).map(Sexp::new)
        })
    }

    fn R_GetCurrentEnv() -> Sexp {
        Sexp::new(context::with_innermost(|context| context.map_or_else(Env::global, |context| context.frame.clone())))
    }

    fn Rf_substitute(expr: Sexp, env: Sexp) -> Sexp {
        api(|| {
            eval(
                Sexp::new(Value::call(Value::symbol("substitute"), [expr, env].map(|object| Arg::new(object.for_r())))),
                Sexp::new(Env::base()),
            )
        })
    }

    /// The status is 1 for success, 2 for input that ends too soon and 3 for any other fault.
    fn R_ParseVector(text: Sexp, count: c_int, status: &mut c_int, _file: Sexp) -> Sexp {
        let attempt = || crate::conditions::caught(&["error"], || parse(text.for_r(), count));
        let (result, code) = api(|| {
            Ok(match attempt()? {
                Ok(code) => (Sexp::new(code), 1),
                Err(error) => {
                    let message = error.field("message").and_then(Value::as_str).unwrap_or_default();
                    (
                        Sexp::NIL,
                        if message.contains("end of input") || message.contains("INCOMPLETE_STRING") { 2 } else { 3 },
                    )
                }
            })
        });
        *status = code;
        result
    }

    fn R_ParseString(text: Text) -> Sexp { from_library("str2lang", &[("", Sexp::new(text.to_str()))]) }

    fn R_ParseEvalString(text: Text, env: Sexp) -> Sexp {
        Rf_eval(R_ParseString(text), if env == Sexp(0) { Sexp::new(Env::namespace()) } else { env })
    }

    fn Rf_PrintValue(x: Sexp) { api(|| raot_core::program::print_value(x.for_r(), &Env::global())) }

    fn R_CheckUserInterrupt() {
        api(|| raot_core::interrupt::poll().and_then(|()| condition::signal_queued_warnings(&context::current_call())))
    }

    fn rchkusr_() { R_CheckUserInterrupt() }
    fn R_CheckStack() { api(raot_core::check_stack) }
    fn R_CheckStack2(_extra: usize) { R_CheckStack() }

    fn Rf_onintr() {
        raot_core::interrupt::request();
        R_CheckUserInterrupt();
    }
}
