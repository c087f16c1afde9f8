//! Lets functionals and optimisers call the typed code of a pure function, without a frame.
//!
//! A function offers that code whenever it runs boxed. So its first call forces the promises that it has captured.

use std::cell::Cell;

use raot_abi::bits;
use raot_abi::typed::DIRECT_ARGUMENTS;

use super::Scope;
use super::typed::{calls_left, is_closure};
use crate::call::are_inspected;
use crate::{Arg, Call, Result, Value, helper, set_visible};

/// Takes the function's enclosure and the room for calls, and borrows the arguments. Gives a result or `FAILED`.
type Code = extern "C" fn(Scope, i64, u64, u64, u64, u64) -> Value;

#[derive(Default)]
pub(crate) struct Direct {
    /// With its number of arguments.
    code: Cell<Option<(Code, usize)>>,
    /// How many calls to leave to boxed code, and how often in a row typed code has declined.
    pause: Cell<(u32, u32)>,
}

#[helper(effect = Private)]
extern "C" fn raot_offer_direct(scope: Scope, function: u32, count: usize, code: Code) -> i64 {
    scope.unit().assumptions[function as usize].direct.code.set(Some((code, count)));
    0
}

#[inline]
fn call_directly(function: &Value, args: &[Arg]) -> Option<Value> {
    let closure = function.as_closure()?;
    // SAFETY: a prototype's unit, if it has one, lasts as long as the thread.
    let (unit, number) = (unsafe { closure.prototype.unit.as_ref() }?, closure.prototype.position);
    let direct = &unit.assumptions.get(number as usize)?.direct;
    let (code, _) = direct.code.get().filter(|&(_, count)| count == args.len() && !are_inspected())?;
    let mut given = [bits::NULL; DIRECT_ARGUMENTS];
    for (position, (arg, word)) in args.iter().zip(&mut given).enumerate() {
        let is_in_place = arg.name.as_ref().is_none_or(|name| closure.prototype.names.get(position) == Some(name));
        let is_formal =
            arg.name.is_none() || closure.signature().dots.is_none() && position < closure.prototype.defaults.len();
        *word = arg.value.settled().filter(|value| is_in_place && is_formal && !value.is_missing())?.bits();
    }
    let (waiting, failures) = direct.pause.get();
    if waiting > 0 {
        direct.pause.set((waiting - 1, failures));
        return None;
    }
    let [first, second, third, fourth] = given;
    let result = is_closure(unit, number, function)
        .then(|| code(Scope::of(closure.env()), calls_left(), first, second, third, fourth))
        .filter(|result| result.bits() != bits::FAILED);
    direct.pause.set(if result.is_some() {
        (0, 0)
    } else {
        ((1 << failures.min(30)) >> 3, failures.saturating_add(1))
    });
    result
}

impl Call<'_> {
    /// The same as [`Call::invoke`], for a function that is called many times with values.
    #[inline(always)]
    pub fn invoke_often(&self, function: &Value, args: &mut [Arg]) -> Result<Value> {
        let Some(result) = call_directly(function, args) else { return self.invoke(function, args) };
        set_visible(true);
        Ok(result)
    }
}
