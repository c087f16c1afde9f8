//! Calls one function many times, as R's own loop would, at the least cost that the function cannot detect.
//!
//! A function that looks at its call sees promises such as `X[[i]]`, and finds those variables in its parent frame.
//! Any other function gets plain values.

use std::cell::RefCell;

use raot_core::context::Context;
use raot_core::promise::Promise;
use raot_core::{Arg, Call, Env, Result, Str, Value, check_stack};
use smallvec::SmallVec;

use super::subscript_call;

/// The functions through which a body, or a method that it dispatches to, can see how it was called.
const REFLECTORS: [&str; 12] = [
    "substitute",
    "match.call",
    "sys.call",
    "sys.calls",
    "sys.frame",
    "sys.frames",
    "sys.nframe",
    "sys.parent",
    "parent.frame",
    "eval.parent",
    "UseMethod",
    "standardGeneric",
];
const REMEMBERED_BODIES: usize = 61;

thread_local! {
    /// Each entry keeps its body alive, so that the address stays its own.
    static VERDICTS: RefCell<[(Value, bool); REMEMBERED_BODIES]> =
        const { RefCell::new([const { (Value::NULL, false) }; REMEMBERED_BODIES]) };
    static ELEMENT_CALL: Value = {
        let element = subscript_call("[[", Value::symbol("X"), [Value::symbol("i")]);
        Value::call(Value::symbol("FUN"), [Arg::new(element), Arg::new(Value::symbol("..."))])
    };
}

fn mentions_reflector(code: &Value) -> bool {
    match code.slice::<Value>() {
        Some(parts) => check_stack().is_err() || parts.iter().any(mentions_reflector),
        None => code.as_symbol().is_some_and(|name| REFLECTORS.contains(&name.as_str())),
    }
}

fn looks_at_its_call(function: &Value) -> bool {
    let Some(closure) = function.as_closure() else { return function.as_builtin().is_some_and(|own| own.lazy) };
    let body = closure.body();
    VERDICTS.with_borrow_mut(|verdicts| {
        let entry = &mut verdicts[(body.bits() >> 3) as usize % REMEMBERED_BODIES];
        if entry.0.bits() != body.bits() {
            let in_defaults = || closure.formals().iter().any(|formal| mentions_reflector(&formal.value));
            *entry = (body.clone(), mentions_reflector(body) || in_defaults());
        }
        entry.1
    })
}

/// Runs `body` one frame further in if `function` could count the frames, since R defines `sapply`, `Map` and `Filter`
/// by way of another functional, which `inner` names.
pub fn by_way_of(
    inner: &str,
    call: &Call<'_>,
    function: &Value,
    body: impl FnOnce(&Call<'_>, &Value) -> Result<Value>,
) -> Result<Value> {
    let function = call.match_function(function)?;
    if !looks_at_its_call(&function) {
        return body(call, &function);
    }
    let frame = Env::new(&Env::namespace());
    let shown = Value::call(Value::symbol(inner), [Arg::new(Value::symbol("..."))]);
    Context::new(call, &Value::NULL, &frame).enter(|| body(&Call::new(&shown, &frame), &function))
}

pub struct Caller<'a> {
    function: &'a Value,
    frame: &'a Env,
    /// The call as `sys.call` shows it, with the varying arguments first.
    pub shown: Value,
    /// The varying arguments, then the fixed ones.
    args: SmallVec<[Arg; 4]>,
    fixed: &'a [Arg],
    observed: bool,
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
        Self { function, frame, shown, args, fixed, observed: looks_at_its_call(function) }
    }

    /// Runs `body` as the functional that `call` names, with a caller of `function` in a new frame.
    pub fn enter(
        call: &Call<'_>,
        function: &Value,
        shown: Value,
        names: impl IntoIterator<Item = Option<Str>>,
        fixed: &[Arg],
        body: impl FnOnce(&mut Caller<'_>) -> Result<Value>,
    ) -> Result<Value> {
        let (function, frame) = (&call.match_function(function)?, &Env::new(&Env::namespace()));
        let mut caller = Caller::new(function, frame, shown, names, fixed);
        if caller.observed {
            caller.reveal("FUN", function.clone())?;
            caller.reveal("...", if fixed.is_empty() { Value::MISSING } else { Value::from_slice(fixed) })?;
        }
        Context::new(call, &Value::NULL, frame).enter(|| body(&mut caller))
    }

    /// Calls `function` on each element of the plain vector `x`, and hands `keep` the position and the answer.
    pub fn for_each_element(
        call: &Call<'_>,
        x: &Value,
        function: &Value,
        fixed: &[Arg],
        mut keep: impl FnMut(usize, Value) -> Result<()>,
    ) -> Result<()> {
        // `$` does not evaluate its second argument, so the name that it sees is the `...` of the shown call.
        let dots_as_name = function.as_builtin().is_some_and(|own| own.name == "$")
            || function.as_str().is_some_and(|name| name == "$");
        let literal_dots = dots_as_name.then(|| [Arg::new("...")]);
        let fixed = literal_dots.as_ref().map_or(fixed, |name| name.as_slice());
        let run = |caller: &mut Caller<'_>| {
            caller.reveal("X", x.clone())?;
            for index in 0..x.len() {
                caller.reveal("i", (index + 1).into())?;
                keep(index, caller.call([x.element(index).unwrap_or_default()])?)?;
            }
            Ok(Value::NULL)
        };
        Self::enter(call, function, ELEMENT_CALL.with(Value::clone), [None], fixed, run).map(drop)
    }

    pub fn is_observed(&self) -> bool {
        self.observed
    }

    /// Defines a variable that the shown call mentions, if the function could look for it.
    #[inline]
    pub fn reveal(&self, name: &str, value: Value) -> Result<()> {
        if self.observed { self.frame.set(&Str::new(name), value) } else { Ok(()) }
    }

    #[inline]
    pub fn call(&mut self, varying: impl IntoIterator<Item = Value>) -> Result<Value> {
        let count = self.args.len() - self.fixed.len();
        let (own, fixed) = self.args.split_at_mut(count);
        for (arg, value) in own.iter_mut().zip(varying) {
            arg.value = value;
        }
        // An element that is the empty symbol, as in `formals(f)`, would otherwise pass for a missing argument.
        for (position, arg) in own.iter_mut().enumerate().filter(|(_, arg)| self.observed || arg.value.is_missing()) {
            arg.value = Promise::evaluated(self.shown.element(position + 1).unwrap_or_default(), arg.value.take());
        }
        // A builtin may have taken them in the last call.
        for (arg, original) in fixed.iter_mut().zip(self.fixed) {
            arg.value = original.value.clone();
        }
        Call::new(&self.shown, self.frame).invoke(self.function, &mut self.args)
    }
}
