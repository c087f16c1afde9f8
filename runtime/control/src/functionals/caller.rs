//! Calls one function many times, as R's own loop would.
//!
//! The function sees promises such as `X[[i]]`, and finds those variables in its parent frame. One promise serves
//! for all calls, unless the function keeps it.

use std::thread::LocalKey;

use raot_core::promise::Promise;
use raot_core::stand_in::Locals;
use raot_core::{Arg, Call, Env, Lazy, Result, Str, Value};

use super::subscript_call;

/// The position of `i` among the variables of `lapply`.
const INDEX: usize = 3;

thread_local! {
    static ELEMENT_LOCALS: Locals = Locals::new(&["X", "FUN", "...", "i"]);
    static ELEMENT_CALL: Value = {
        let element = subscript_call("[[", Value::symbol("X"), [Value::symbol("i")]);
        Value::call(Value::symbol("FUN"), [Arg::new(element), Arg::new(Value::symbol("..."))])
    };
}

/// Runs `body` as the call `inner`, since R defines `sapply`, `Map` and `Filter` by way of another functional.
pub fn by_way_of(
    inner: &'static LocalKey<Value>,
    call: &Call<'_>,
    body: impl FnOnce(&Call<'_>) -> Result<Value>,
) -> Result<Value> {
    inner.with(|shown| call.in_frame(|frame| body(&Call::new(shown, frame))))
}

/// The function that `FUN` gives or names. In `c <- 1; sapply(x, c)`, it is written as the name of one.
pub fn function_meant(call: &Call<'_>, argument: Lazy<'_>) -> Result<Value> {
    let given = argument.force()?;
    let is_name = given.as_symbol().is_some() || matches!(given.slice::<Str>(), Some([_]));
    let is_data = !given.is_function() && !is_name && argument.expr().as_symbol().is_some();
    call.match_function(if is_data { argument.expr() } else { &given })
}

pub struct Caller<'a> {
    function: &'a Value,
    frame: &'a Env,
    /// The call as `sys.call` shows it, with the varying arguments first.
    shown: Value,
    /// The varying arguments, then the fixed ones.
    args: Vec<Arg>,
    fixed: &'a [Arg],
    takes_promises: bool,
}

impl<'a> Caller<'a> {
    /// `names` has one entry for each varying argument, and `fixed` follow those in every call.
    pub fn new(
        function: &'a Value,
        frame: &'a Env,
        shown: Value,
        names: impl IntoIterator<Item = Option<Str>>,
        fixed: &'a [Arg],
    ) -> Self {
        let varying = names.into_iter().map(|name| Arg { name, value: Value::NULL });
        let args = varying.chain(fixed.iter().cloned()).collect();
        Self {
            function,
            frame,
            shown,
            args,
            fixed,
            takes_promises: function.as_builtin().is_none_or(|builtin| builtin.lazy),
        }
    }

    /// Calls `function` on each element of the plain vector `x`, and hands `keep` the position and the answer.
    pub fn for_each_element(
        call: &Call<'_>,
        x: &Value,
        function: &Value,
        fixed: &[Arg],
        mut keep: impl FnMut(usize, Value) -> Result<()>,
    ) -> Result<()> {
        let dots = if fixed.is_empty() { Value::MISSING } else { Value::from_slice(fixed) };
        // `$` does not evaluate its second argument, so the name that it sees is the `...` of the shown call.
        let literal_dots = function.as_builtin().is_some_and(|builtin| builtin.name == "$").then(|| [Arg::new("...")]);
        let fixed = literal_dots.as_ref().map_or(fixed, |name| name.as_slice());
        let run = |frame: &Env| {
            let mut caller = Caller::new(function, frame, ELEMENT_CALL.with(Value::clone), [None], fixed);
            for index in 0..x.len() {
                Locals::set(frame, INDEX, (index + 1).into());
                keep(index, caller.call([x.element(index).unwrap_or_default()])?)?;
            }
            Ok(Value::NULL)
        };
        ELEMENT_LOCALS.with(|locals| call.in_frame_with(locals, [x.clone(), function.clone(), dots], run)).map(drop)
    }

    /// Each varying argument as the call shows it, for changing in place. It is copied only if the function kept it.
    #[inline(always)]
    pub fn written(&mut self) -> &mut [Value] {
        let count = self.args.len() - self.fixed.len();
        self.args[..count].iter_mut().for_each(|arg| Promise::empty(&mut arg.value, false));
        self.shown.slice_mut().and_then(|parts| parts.get_mut(1..=count)).unwrap_or_default()
    }

    #[inline(always)]
    pub fn call<const N: usize>(&mut self, mut varying: [Value; N]) -> Result<Value> {
        // Moving out of the array by its iterator would keep that in memory.
        varying.iter_mut().enumerate().for_each(|(position, value)| self.give(position, value.take()));
        self.call_with_given(N)
    }

    /// Sets a varying argument for the next call.
    #[inline(always)]
    pub fn give(&mut self, position: usize, value: Value) {
        let held = &mut self.args[position].value;
        // A builtin may pass an object on to a method, and would take the empty symbol for a missing argument.
        if self.takes_promises || value.is_object() || value.is_missing() {
            Promise::refill(held, || self.shown.element(position + 1).unwrap_or_default(), value);
        } else {
            *held = value;
        }
    }

    /// `count` is the number of varying arguments.
    #[inline(always)]
    pub fn call_with_given(&mut self, count: usize) -> Result<Value> {
        if !self.fixed.is_empty() {
            self.restore_fixed();
        }
        let answer = Call::new(&self.shown, self.frame).invoke_often(self.function, &mut self.args);
        self.args[..count].iter_mut().for_each(|arg| Promise::empty(&mut arg.value, true));
        answer
    }

    /// A builtin may have taken them in the last call.
    #[inline(never)]
    fn restore_fixed(&mut self) {
        for (arg, original) in self.args.iter_mut().rev().zip(self.fixed.iter().rev()) {
            arg.value = original.value.clone();
        }
    }
}
