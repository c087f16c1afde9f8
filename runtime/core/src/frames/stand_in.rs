//! Frames for the builtins that stand for closures of R's, so that code which looks up the stack finds what it does in R.

use std::rc::Rc;

use crate::closure::Prototype;
use crate::context::Context;
use crate::{Arg, Call, Env, Result, Value, cycles};

/// The variables of such a frame.
pub struct Locals(Rc<Prototype>);

impl Locals {
    pub fn new(names: &[&str]) -> Self {
        Self(Rc::new(Prototype::of_variables(names)))
    }

    /// Sets the variable at this position in a frame that has these.
    #[inline(always)]
    pub fn set(frame: &Env, position: usize, value: Value) {
        if frame.frame().prototype.as_ref().is_some_and(|prototype| position < prototype.slot_count) {
            drop(frame.replace_slot(position, value));
        }
    }
}

thread_local! {
    static EVAL_LOCALS: Locals = Locals::new(&["expr", "envir", "enclos"]);
    static EVAL_PARENT_LOCALS: Locals = Locals::new(&["expr", "n", "p"]);
    static EVAL_CALL: Value = Value::call_of_names("eval", &["expr", "p"]);
    static EVAL_PARENT_CALL: Value = Value::call_of_names("eval.parent", &["expr"]);
}

impl Call<'_> {
    /// Runs `body` as if inside the closure that this calls, and gives it that frame.
    pub fn in_frame(&self, body: impl FnOnce(&Env) -> Result<Value>) -> Result<Value> {
        self.enter(Env::allocate(Env::namespace().into(), None, 0), body)
    }

    /// The same, with `values` in the first variables.
    pub fn in_frame_with(
        &self,
        locals: &Locals,
        values: impl IntoIterator<Item = Value>,
        body: impl FnOnce(&Env) -> Result<Value>,
    ) -> Result<Value> {
        let frame = Env::allocate(Env::namespace().into(), Some(locals.0.clone()), 0);
        values.into_iter().enumerate().for_each(|(position, value)| Locals::set(&frame, position, value));
        self.enter(frame, body)
    }

    fn enter(&self, frame: Env, body: impl FnOnce(&Env) -> Result<Value>) -> Result<Value> {
        let result = Context::new(self, &Value::NULL, &frame).enter(|| body(&frame));
        cycles::leave(frame);
        result
    }

    /// Runs `body` in the two frames of R's `eval`, of which the second is `env`. So `return` there ends it.
    pub fn in_eval(&self, expr: &Value, env: &Env, body: &mut dyn FnMut() -> Result<Value>) -> Result<Value> {
        let values = [expr.clone(), env.clone().into(), Env::base().into()];
        EVAL_LOCALS.with(|locals| {
            self.in_frame_with(locals, values, |frame| {
                Context::new(&Call::new(self.expr, frame), &Value::NULL, env).enter(body)
            })
        })
    }

    /// The same, inside the frame of `eval.parent`.
    pub fn in_eval_parent(&self, expr: &Value, env: &Env, body: &mut dyn FnMut() -> Result<Value>) -> Result<Value> {
        let (values, shown) = ([expr.clone(), 1.0.into(), env.clone().into()], EVAL_CALL.with(Value::clone));
        EVAL_PARENT_LOCALS.with(|locals| {
            self.in_frame_with(locals, values, |frame| Call::new(&shown, frame).in_eval(expr, env, body))
        })
    }

    /// The same for `local`, which has its caller run `eval(quote(expr), envir)`.
    pub fn in_local(
        &self,
        expr: &Value,
        written_envir: Option<&Value>,
        env: &Env,
        body: &mut dyn FnMut() -> Result<Value>,
    ) -> Result<Value> {
        let quoted = Value::call(Value::symbol("quote"), [Arg::new(expr.clone())]);
        let envir = written_envir.cloned().unwrap_or_else(|| Value::call_of_names("new.env", &[]));
        let inner = Value::call(Value::symbol("eval"), [quoted, envir].map(Arg::new));
        self.in_frame(|frame| {
            let mut evaluate = || Call::new(&inner, self.env).in_eval(expr, env, body);
            Call::new(&EVAL_PARENT_CALL.with(Value::clone), frame).in_eval_parent(&inner, self.env, &mut evaluate)
        })
    }
}

/// Whether a builtin made this frame to stand in a closure's.
pub(crate) fn is_stand_in(frame: &Env) -> bool {
    frame.frame().unit.is_null() && frame.enclosure().is_some_and(|parent| *parent == Env::namespace())
}
