//! The parts of closures and promises.

use std::ffi::c_int;

use raot_core::closure::Closure;
use raot_core::promise::Promise;
use raot_core::{Arg, Env, Kind, Result, Value, bail, error};
use raot_language::evaluate;

use crate::evaluation::from_library;
use crate::sexp::{Sexp, kind_numbered, types};
use crate::unwind::api;
use crate::{arena, cells};

/// A function of the library that is written in Rust is a closure to C, as it is in R.
fn part(x: Sexp, function: &str, of_closure: impl FnOnce(&Closure) -> Value) -> Sexp {
    x.value().as_closure().map_or_else(|| from_library(function, &[("", x)]), |closure| Sexp::new(of_closure(closure)))
}

fn rebuild(x: Sexp, change: impl FnOnce(&Closure) -> Result<Value>) {
    api(|| {
        let new = change(x.value().as_closure().ok_or_else(|| error!("raot cannot change this function in place"))?)?;
        // SAFETY: both are closures, and the arena keeps the old code.
        unsafe { Closure::swap_in_place(x.value(), &new) };
        arena::keep(new);
        Ok(())
    })
}

fn promise(x: &Sexp) -> &Promise {
    api(|| x.value().as_promise().ok_or_else(|| error!("a promise is needed here, not a '{}'", x.type_name())))
}

fn set_code(x: Sexp, expr: Sexp, env: Sexp) {
    cells::expose(expr);
    // SAFETY: callers have read a part of it as a promise, and the arena keeps the old parts.
    let old = unsafe { Promise::replace_code(x.value(), expr.value().clone(), env.value().clone(), evaluate) };
    old.into_iter().for_each(arena::release);
}

export! {
    fn FORMALS(x: Sexp) -> Sexp { part(x, "formals", |closure| Value::from_args(Kind::Pairlist, &closure.formals())) }
    fn BODY(x: Sexp) -> Sexp { part(x, "body", |closure| closure.body().clone()) }
    fn CLOENV(x: Sexp) -> Sexp { part(x, "environment", |closure| closure.env().clone().into()) }
    fn R_ClosureFormals(x: Sexp) -> Sexp { FORMALS(x) }
    fn R_ClosureBody(x: Sexp) -> Sexp { BODY(x) }
    fn R_ClosureEnv(x: Sexp) -> Sexp { CLOENV(x) }
    fn R_ClosureExpr(x: Sexp) -> Sexp { BODY(x) }
    fn R_body_no_src(x: Sexp) -> Sexp { BODY(x) }
    fn R_BytecodeExpr(x: Sexp) -> Sexp { x }
    fn SET_CLOENV(x: Sexp, env: Sexp) { rebuild(x, |old| Ok(old.with_env(env.env()?.clone()))) }
    fn SET_BODY(x: Sexp, body: Sexp) {
        rebuild(x, |old| Ok(Closure::language(&old.formals(), body.for_r(), old.env(), evaluate)))
    }

    fn SET_FORMALS(x: Sexp, formals: Sexp) {
        rebuild(x, |old| Ok(Closure::language(&formals.for_r().to_args(), old.body().clone(), old.env(), evaluate)))
    }

    fn R_mkClosure(formals: Sexp, body: Sexp, env: Sexp) -> Sexp {
        api(|| Ok(Sexp::new(Closure::language(&formals.for_r().to_args(), body.for_r(), env.env()?, evaluate))))
    }

    /// No function is ever being debugged.
    fn RDEBUG(_x: Sexp) -> c_int { 0 }
    fn SET_RDEBUG(_x: Sexp, flag: c_int) {
        api(|| if flag == 0 { Ok(()) } else { bail!("raot does not support debugging") })
    }

    fn PRCODE(x: Sexp) -> Sexp { Sexp::new(promise(&x).expr().clone()) }
    fn R_PromiseExpr(x: Sexp) -> Sexp { PRCODE(x) }
    fn PRENV(x: Sexp) -> Sexp { Sexp::new(promise(&x).env()) }
    fn PRSEEN(_x: Sexp) -> c_int { 0 }
    fn PRVALUE(x: Sexp) -> Sexp { promise(&x).value().cloned().map_or(Sexp::UNBOUND, Sexp::new) }
    fn SET_PRCODE(x: Sexp, expr: Sexp) { set_code(x, expr, PRENV(x)) }
    fn SET_PRENV(x: Sexp, env: Sexp) { set_code(x, PRCODE(x), env) }

    fn SET_PRVALUE(x: Sexp, value: Sexp) {
        cells::expose(value);
        let (promise, value) = (promise(&x), (value != Sexp::UNBOUND).then(|| value.value().clone()));
        // SAFETY: the arena keeps the old value.
        arena::release(unsafe { promise.replace_value(value) });
    }

    fn Rf_allocSExp(number: c_int) -> Sexp {
        api(|| {
            Ok(match (number, kind_numbered(number)) {
                (types::CLOSURE, _) => {
                    Sexp::new(Closure::language(&[] as &[Arg], Value::NULL, &Env::empty(), evaluate))
                }
                (types::PROMISE, _) => Sexp::new(Promise::language(Value::NULL, &Env::empty(), evaluate)),
                (_, Some(Kind::Env)) => Sexp::new(Env::new(&Env::empty())),
                (_, Some(Kind::S4)) => Sexp::new(Value::bare_object(Kind::S4)),
                (_, Some(Kind::Null)) => Sexp::NIL,
                (types::PAIRLIST | types::CALL | types::DOTS, kind) => {
                    let cell = crate::pairlists::Rf_cons(Sexp::NIL, Sexp::NIL);
                    cells::set_kind(cell, kind.unwrap_or(Kind::Pairlist), number == types::DOTS).map(|()| cell)?
                }
                _ => bail!("can't allocate type {number} with allocSExp()"),
            })
        })
    }
}
