//! The functions that generated code calls.
//!
//! They take over the values that they are given and return a new reference. A failure is the value `FAILED`, or a
//! negative number, with the error kept here until Rust code picks it up again.
//!
//! A common case is kept apart from the rest, so that it saves no registers. The function for the rest is `extern` too,
//! as only one that cannot unwind is reached by a jump.

mod arrangement;
mod calls;
mod columns;
mod control;
mod direct;
mod framed;
mod labels;
mod look_ahead;
mod operators;
mod package_functions;
mod path;
mod split;
pub(crate) mod typed;
mod unhidden;
mod update;
mod variables;

pub(crate) use arrangement::Arrangement;
pub(crate) use direct::Direct;
pub use typed::{Borrowed, or_declined};
pub(crate) use typed::{calls_left, is_closure};
pub(crate) use unhidden::Unhidden;

use std::cell::Cell;
use std::mem::ManuallyDrop;

use raot_abi::bits;
use raot_abi::image::Position;

use crate::loading::unit::Unit;
use crate::{Env, Error, Result, Value, condition, error};

/// The frame of the running code, which that code's caller keeps alive.
#[repr(transparent)]
pub(crate) struct Scope(ManuallyDrop<Env>);

impl Scope {
    #[inline]
    pub fn of(env: &Env) -> Self {
        // SAFETY: the copy is never dropped, and is used only while `env`'s frame lives.
        Self(ManuallyDrop::new(unsafe { std::ptr::read(env) }))
    }

    #[inline]
    pub fn unit(&self) -> &'static Unit {
        // SAFETY: compiled code runs only in frames of its own prototypes, whose unit lasts as long as the thread.
        unsafe { &*self.frame().unit }
    }
}

impl std::ops::Deref for Scope {
    type Target = Env;

    #[inline]
    fn deref(&self) -> &Env {
        &self.0
    }
}

thread_local! {
    static PENDING: Cell<Option<Error>> = const { Cell::new(None) };
}

/// Reads the result of generated code.
#[inline]
pub(crate) fn finish(result: Value) -> Result<Value> {
    if result.bits() == bits::FAILED { Err(take_pending()) } else { Ok(result) }
}

#[cold]
fn take_pending() -> Error {
    PENDING.take().unwrap_or_else(|| error!("internal error in raot: a failure without a cause"))
}

/// Signals an error where it happened, and keeps it while generated code unwinds.
#[cold]
fn fail(error: Error, position: Position) -> Value {
    let mut error = condition::signal_fault(error);
    error.locate(position);
    if position.line > 0 {
        crate::uncaught::report(&error);
    }
    PENDING.set(Some(error));
    // SAFETY: these bits point at nothing.
    unsafe { Value::from_bits(bits::FAILED) }
}

#[inline(always)]
fn reply(result: Result<Value>, position: Position) -> Value {
    match result {
        Ok(value) => value,
        Err(error) => fail(error, position),
    }
}

/// A small number, or -1 after a failure.
#[inline]
fn reply_number(result: Result<i64>, position: Position) -> i64 {
    result.unwrap_or_else(|error| {
        fail(error, position);
        -1
    })
}
