//! Errors and warnings from C, and the ways in which C catches R's.

use std::cell::Cell;
use std::ffi::{c_char, c_int, c_void};

use raot_core::closure::Closure;
use raot_core::condition::{self, Action, Handler};
use raot_core::{Arg, Env, Error, Extension, ExternalPointer, Result, Str, Unwind, Value, console, context, error};

use crate::cells;
use crate::pairlists::{CDR, Rf_cons, SETCAR, SETCDR};
use crate::sexp::{Sexp, Text};
use crate::unwind::{api, attempt, jump};

type Body = extern "C-unwind" fn(*mut c_void) -> Sexp;
type Cleanup = extern "C-unwind" fn(*mut c_void);
type OnCondition = extern "C-unwind" fn(Sexp, *mut c_void) -> Sexp;

/// The inner `Err` is a condition of one of these classes.
pub fn caught<T>(classes: &[&str], body: impl FnOnce() -> Result<T>) -> Result<Result<T, Value>> {
    let exit_token = condition::new_token();
    let handlers =
        classes.iter().map(|class| Handler { class: Str::new(class), action: Action::Exit(exit_token) }).collect();
    match condition::with_handlers(handlers, body).map_err(Error::into_unwind) {
        Ok(value) => Ok(Ok(value)),
        Err(Unwind::Jump { token, payload }) if token == exit_token => Ok(Err(payload)),
        Err(other) => Err(other.into()),
    }
}

/// Runs code as at the top level: an error ends it, and is reported unless it is to be silent.
pub fn catching<T>(is_silent: bool, body: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    let problem = match caught(&["error", "interrupt"], body)? {
        Ok(value) => return Ok(Some(value)),
        Err(problem) => problem,
    };
    if let Some(message) = problem.field("message").and_then(Value::as_str).filter(|_| !is_silent) {
        console::write_error(&condition::error_text(&message, problem.field("call").unwrap_or(&Value::NULL)));
    }
    Ok(None)
}

/// A jump that waits in a continuation token.
struct Suspended(Cell<Option<Error>>);

impl Extension for Suspended {
    fn for_each_value(&self, _: &mut dyn FnMut(&Value)) {}
}

/// An R function of one argument that hands it to C code, with these two addresses.
pub fn callback(function: *mut c_void, data: *mut c_void) -> Value {
    fn run(addresses: &Value, frame: &Env) -> Result<Value> {
        let address =
            |value: &Value| value.as_external_pointer().map(|pointer| pointer.address.get()).unwrap_or_default();
        let data = addresses
            .as_external_pointer()
            .map(|pointer| address(&pointer.held()[ExternalPointer::TAG]))
            .unwrap_or_default();
        // SAFETY: `callback` was given such a function. One that takes only the object ignores the second register.
        let function =
            unsafe { std::mem::transmute::<*mut c_void, extern "C-unwind" fn(Sexp, *mut c_void)>(address(addresses)) };
        let object = frame.evaluate(&Str::new("x"))?;
        crate::arena::within_call(|| {
            let object = Sexp::new(object);
            attempt(move || function(object, data)).map(Value::from)
        })
    }
    let addresses = ExternalPointer::make(function, ExternalPointer::make(data, Value::NULL, Value::NULL), Value::NULL);
    Closure::language(&[Arg::named("x", Value::MISSING)], addresses, &Env::base(), run)
}

fn blamed(call: Sexp) -> Value {
    if call == Sexp(0) { context::current_call() } else { call.for_r() }
}

fn fortran_text(text: *const u8, length: usize) -> Text {
    // SAFETY: Fortran passes the length of its text.
    Text(crate::scratch::text(unsafe { std::slice::from_raw_parts(text, length) }))
}

/// Its cleanup may leave by a long jump or a C++ exception, and so runs when this holds nothing to drop.
#[unsafe(no_mangle)]
extern "C-unwind" fn R_UnwindProtect(
    body: Body,
    data: *mut c_void,
    cleanup: extern "C-unwind" fn(*mut c_void, c_int),
    cleanup_data: *mut c_void,
    token: Sexp,
) -> Sexp {
    let token = crate::arena::Rf_protect(if token == Sexp(0) { R_MakeUnwindCont() } else { token });
    let result = attempt(move || body(data)).map_err(|error| suspend(error, token)).ok();
    SETCAR(token, result.filter(|&object| object != Sexp(0)).unwrap_or(Sexp::NIL));
    crate::arena::Rf_unprotect_ptr(token);
    cleanup(cleanup_data, result.is_none().into());
    result.unwrap_or_else(|| R_ContinueUnwind(token))
}

fn suspend(error: Error, token: Sexp) {
    let holder = Value::from_slice::<u8>(&[]);
    holder.extend_with(Suspended(Cell::new(Some(error))));
    SETCDR(token, Sexp::new(holder));
}

export! {
    fn raot_c_error(call: Sexp, message: Text) -> ! {
        let error = Error::new(message.to_str().as_str()).in_call(&blamed(call));
        jump(error)
    }

    fn raot_c_warning(call: Sexp, message: Text) {
        cells::settle();
        api(|| condition::warn_now(message.to_str().trim_end_matches('\n'), &blamed(call)))
    }

    fn rexit_(message: *const u8, length: usize) { raot_c_error(Sexp(0), fortran_text(message, length)) }
    fn rwarn_(message: *const u8, length: usize) { raot_c_warning(Sexp(0), fortran_text(message, length)) }

    fn xerbla_(routine: *const u8, position: &c_int, length: usize) {
        let error = error!(
            "BLAS/LAPACK routine '{:6}' gave error code {}",
            fortran_text(routine, length.min(6)).lossy(),
            -position
        );
        jump(error)
    }

    fn R_curErrorBuf() -> *const c_char {
        crate::strings::R_CHAR(crate::conversions::Rf_asChar(crate::evaluation::from_library("geterrmessage", &[])))
    }

    fn R_MakeUnwindCont() -> Sexp { Rf_cons(Sexp::NIL, Sexp::NIL) }

    fn R_ContinueUnwind(token: Sexp) -> ! {
        let error = CDR(token).value().extension::<Suspended>().and_then(|suspended| suspended.0.take());
        jump(error.unwrap_or_else(|| error!("bad value for the continuation of an unwinding")))
    }

    fn R_ExecWithCleanup(body: Body, data: *mut c_void, cleanup: Cleanup, cleanup_data: *mut c_void) -> Sexp {
        api(|| {
            let result = attempt(move || body(data));
            let _kept = result.as_ref().ok().map(|object| object.value().clone());
            attempt(move || cleanup(cleanup_data))?;
            result.inspect(|object| _ = crate::arena::keep(object.value().clone()))
        })
    }

    fn R_ToplevelExec(body: Cleanup, data: *mut c_void) -> c_int {
        api(|| catching(false, || attempt(move || body(data)))).is_some().into()
    }

    fn R_tryCatch(
        body: Body,
        data: *mut c_void,
        classes: Sexp,
        handler: Option<OnCondition>,
        handler_data: *mut c_void,
        finally: Option<Cleanup>,
        finally_data: *mut c_void,
    ) -> Sexp {
        api(|| {
            let classes = if classes == Sexp(0) { &[][..] } else { classes.value().slice::<Str>().unwrap_or_default() };
            let outcome = caught(&classes.iter().map(Str::as_str).collect::<Vec<_>>(), || attempt(move || body(data)));
            let result = outcome.and_then(|outcome| {
                outcome.or_else(|condition| {
                    let condition = Sexp::new(condition);
                    handler.map_or(Ok(Sexp::NIL), |handler| attempt(move || handler(condition, handler_data)))
                })
            });
            let kept = result.map(|object| object.value().clone());
            finally.map_or(Ok(()), |finally| attempt(move || finally(finally_data)))?;
            kept.map(crate::arena::keep)
        })
    }

    fn R_tryCatchError(body: Body, data: *mut c_void, handler: Option<OnCondition>, handler_data: *mut c_void) -> Sexp {
        R_tryCatch(body, data, Sexp::new("error"), handler, handler_data, None, std::ptr::null_mut())
    }

    fn R_withCallingErrorHandler(
        body: Body,
        data: *mut c_void,
        handler: *mut c_void,
        handler_data: *mut c_void,
    ) -> Sexp {
        api(|| {
            let action = (!handler.is_null()).then(|| Action::Call(callback(handler, handler_data)));
            let handlers = action.map(|action| Handler { class: Str::new("error"), action }).into_iter().collect();
            condition::with_handlers(handlers, || attempt(move || body(data)))
        })
    }
}
