//! Functions written in R, and how their frames are filled.

use std::rc::Rc;

use raot_abi::bits;

use super::stack_args::MOST_ARGS;
use crate::context::Context;
use crate::dispatch::Dispatch;
use crate::entry::{Scope, finish};
use crate::frames::env::REPARENTED;
use crate::loading::unit::Unit;
use crate::promise::{Evaluator, Native, Promise, Recipe};
use crate::value::heap::{Header, Object};
use crate::value::places::Places;
use crate::{Arg, Call, Env, Kind, Map, Result, Signature, Str, Value, condition, cycles};

/// Up to this many variables, searching a frame beats hashing.
const SEARCHED_NAMES: usize = 12;

/// What all closures of one `function` expression share.
pub(crate) struct Prototype {
    pub signature: Signature,
    pub defaults: Box<[Default]>,
    /// The variables that have slots, formals first. Each is its own [`Str::usual`].
    pub names: Box<[Str]>,
    pub index: Map<Str, u32>,
    pub slot_count: usize,
    pub body: Value,
    pub code: Code,
    /// Null for a function that was made at run time.
    pub unit: *const Unit,
    /// Its place in the unit, and that of the function whose frame its code takes for the enclosure.
    pub position: u32,
    pub parent: Option<u32>,
    pub reads_dispatch: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Code {
    Native(Native),
    Language(Evaluator),
}

#[derive(Clone)]
pub(crate) enum Default {
    None,
    /// An evaluated promise that all calls share.
    Constant(Value),
    Delayed(Value, Recipe),
}

impl Default {
    fn language(expr: &Value, evaluator: Evaluator) -> Self {
        match expr.kind() {
            _ if expr.is_missing() => Self::None,
            Kind::Symbol | Kind::Call => Self::Delayed(expr.clone(), Recipe::Language(evaluator)),
            _ => Self::constant(expr.clone()),
        }
    }

    pub fn constant(value: Value) -> Self {
        Self::Constant(Promise::as_default(Promise::evaluated(value.clone(), value)))
    }
}

impl Prototype {
    /// That of a frame with these variables, and no code.
    pub fn of_variables(names: &[&str]) -> Self {
        let formals: Vec<Arg> = names.iter().map(|name| Arg::named(name, Value::MISSING)).collect();
        Self::language(&formals, Value::NULL, |body, _| Ok(body.clone()))
    }

    fn language(formals: &[Arg], body: Value, evaluator: Evaluator) -> Self {
        let names: Box<[Str]> =
            formals.iter().map(|formal| formal.name.as_ref().map(Str::usual).unwrap_or_default()).collect();
        Self {
            signature: Signature::new(names.clone()),
            defaults: formals.iter().map(|formal| Default::language(&formal.value, evaluator)).collect(),
            index: Self::index_of(&names, Places::LOCAL),
            slot_count: names.len(),
            names,
            body,
            code: Code::Language(evaluator),
            unit: std::ptr::null(),
            position: 0,
            parent: None,
            reads_dispatch: true,
        }
    }

    pub fn index_of(names: &[Str], place: Places) -> Map<Str, u32> {
        names.iter().for_each(|name| name.note(place));
        if names.len() > SEARCHED_NAMES { names.iter().cloned().zip(0..).collect() } else { Map::default() }
    }

    #[inline(always)]
    pub fn slot_of(&self, name: &Str) -> Option<usize> {
        if self.names.len() > SEARCHED_NAMES {
            return self.indexed_slot_of(name);
        }
        let id = name.id();
        self.names.iter().position(|local| local.as_value().bits() == id)
    }

    #[inline(never)]
    fn indexed_slot_of(&self, name: &Str) -> Option<usize> {
        self.index.get(name).map(|&slot| slot as usize)
    }

    /// Whether compiled code finds its outer variables where it expects them, with `env` as the enclosure.
    pub fn expects(&self, env: &Env) -> bool {
        match (self.parent, &env.frame().prototype) {
            (Some(parent), Some(actual)) => actual.unit == self.unit && actual.position == parent,
            (Some(_), None) => false,
            (None, _) => !self.unit.is_null() && *env == Env::namespace(),
        }
    }
}

#[repr(C)]
pub struct Closure {
    header: Header,
    env: Env,
    pub(crate) prototype: Rc<Prototype>,
}

const _: () = assert!(std::mem::offset_of!(Closure, env) == bits::offset::CLOSURE_ENV);

impl Object for Closure {
    const KIND: Kind = Kind::Closure;
}

impl Value {
    #[inline]
    pub fn as_closure(&self) -> Option<&Closure> {
        self.downcast()
    }
}

impl Closure {
    /// `env` is the enclosure that the code was compiled for.
    #[inline]
    pub(crate) fn compiled(prototype: Rc<Prototype>, env: Env) -> Value {
        Self::build(|| Self { header: Header::new(Kind::Closure), env, prototype })
    }

    /// A function made at run time. A formal without a default has the value `MISSING`.
    pub fn language(formals: &[Arg], body: Value, env: &Env, evaluator: Evaluator) -> Value {
        Self::compiled(Rc::new(Prototype::language(formals, body, evaluator)), env.clone())
    }

    /// Such a function that only calls another, and so needs no `.Generic` when it runs as a method.
    pub fn forwarding(formals: &[Arg], body: Value, env: &Env, evaluator: Evaluator) -> Value {
        let prototype = Prototype { reads_dispatch: false, ..Prototype::language(formals, body, evaluator) };
        Self::compiled(Rc::new(prototype), env.clone())
    }

    /// The same code in another environment, without attributes. Compiled code stays compiled.
    pub fn with_env(&self, env: Env) -> Value {
        let header = Header::new(Kind::Closure);
        header.set(REPARENTED, !self.prototype.expects(&env));
        Self { header, env, prototype: self.prototype.clone() }.into_value()
    }

    /// Swaps the code and the enclosures of two closures, for all that hold them.
    ///
    /// # Safety
    /// Both are closures, and `other` must be kept while `function` may be running.
    pub unsafe fn swap_in_place(function: &Value, other: &Value) {
        // SAFETY: the caller vouches for the kinds, and keeps what any borrow points at.
        let [first, second] = [function, other].map(|closure| unsafe { &mut *closure.pointer::<Self>() });
        std::mem::swap(&mut first.env, &mut second.env);
        std::mem::swap(&mut first.prototype, &mut second.prototype);
        first.header.flags.swap(&second.header.flags);
    }

    /// The same code with other defaults, one for each formal. Compiled code stays compiled.
    pub fn with_defaults(&self, defaults: &[Arg], evaluator: Evaluator) -> Value {
        let old = &*self.prototype;
        let default = |((before, kept), after): ((Arg, &Default), &Arg)| match before.value.bits() == after.value.bits()
        {
            true => kept.clone(),
            false => Default::language(&after.value, evaluator),
        };
        let prototype = Prototype {
            signature: Signature::new(old.signature.names.clone()),
            defaults: self.formals().into_iter().zip(&old.defaults).zip(defaults).map(default).collect(),
            names: old.names.clone(),
            index: old.index.clone(),
            body: old.body.clone(),
            ..*old
        };
        let header = Header::new(Kind::Closure);
        header.set(REPARENTED, self.is_reparented());
        Self { header, env: self.env.clone(), prototype: Rc::new(prototype) }.into_value()
    }

    /// A fresh promise for a formal's default, or `MISSING`. `frame` must be a frame of this function.
    pub fn default_in(&self, position: usize, frame: &Env) -> Value {
        let is_own = frame.frame().prototype.as_ref().is_some_and(|prototype| Rc::ptr_eq(prototype, &self.prototype));
        self.prototype
            .defaults
            .get(position)
            .filter(|_| is_own)
            .map_or(Value::MISSING, |default| default.instantiate(frame))
    }

    #[inline]
    pub fn env(&self) -> &Env {
        &self.env
    }

    pub fn body(&self) -> &Value {
        &self.prototype.body
    }

    #[inline]
    pub fn signature(&self) -> &Signature {
        &self.prototype.signature
    }

    /// Each with its default expression, or `MISSING`.
    pub fn formals(&self) -> Vec<Arg> {
        let formal = |(name, default): (&Str, &Default)| Arg {
            name: Some(name.clone()),
            value: match default {
                Default::None => Value::MISSING,
                Default::Constant(promise) => promise.promise_expr().clone(),
                Default::Delayed(expr, _) => expr.clone(),
            },
        };
        self.signature().names.iter().zip(&self.prototype.defaults).map(formal).collect()
    }

    #[inline]
    pub(crate) fn is_reparented(&self) -> bool {
        self.header.has(REPARENTED)
    }

    #[inline(always)]
    pub(crate) fn new_frame(&self) -> Env {
        Env::allocate(self.env.as_value().clone(), Some(self.prototype.clone()), self.header.flags.get())
    }

    /// Fills the formals of a new frame.
    #[inline(always)]
    fn bind(&self, frame: &Env, args: &[Arg], call: &Call<'_>) -> Result<()> {
        let prototype = &*self.prototype;
        if args.len() <= prototype.signature.leading && args.iter().all(|arg| arg.name.is_none()) {
            args.iter().enumerate().for_each(|(slot, arg)| fill(frame, slot, arg.value.clone()));
        } else {
            self.bind_by_matching(frame, args, call)?;
        }
        for (slot, default) in prototype.defaults.iter().enumerate() {
            if frame.slot(slot).is_unbound() || frame.slot(slot).is_missing() {
                fill(frame, slot, default.instantiate(frame));
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn bind_by_matching(&self, frame: &Env, args: &[Arg], call: &Call<'_>) -> Result<()> {
        let signature = self.signature();
        if let Some(formals) = signature.match_plainly(args, &mut [0; MOST_ARGS]) {
            fill_matched(frame, args, formals.iter().map(|&formal| formal.into()), signature.dots);
            return Ok(());
        }
        let formals =
            signature.match_for_call(args).map_err(|error| condition::signal_fault(error.in_call(call.expr)))?;
        fill_matched(frame, args, formals.iter().map(|&formal| formal as usize), signature.dots);
        Ok(())
    }

    /// Runs the body in a filled frame, from the statement numbered `resume` or from the start.
    #[inline(always)]
    pub(crate) fn run(&self, context: Context<'_>, resume: u32) -> Result<Value> {
        let frame = context.frame;
        context.enter(|| self.run_body(frame, resume))
    }

    #[inline(always)]
    pub(crate) fn run_body(&self, frame: &Env, resume: u32) -> Result<Value> {
        match self.prototype.code {
            Code::Native(code) => finish(code(Scope::of(frame), resume)),
            Code::Language(evaluator) => evaluator(&self.prototype.body, frame),
        }
    }

    /// Whether the compiler made this function of the argument of `call`, which is then a call of `local`.
    #[inline]
    pub(crate) fn is_code_of_local(&self, call: &Value) -> bool {
        let is_local = |callee: &Value| callee.element(2).as_ref().unwrap_or(callee).is_symbol("local");
        self.signature().names.is_empty() && matches!(call.slice::<Value>(), Some([callee, _]) if is_local(callee))
    }

    /// Runs such a function as `local` does, and gives up the frame.
    pub(crate) fn run_as_local(&self, call: &Call<'_>, frame: Env, resume: u32) -> Result<Value> {
        let result = call.in_local(self.body(), None, &frame, &mut || self.run_body(&frame, resume));
        cycles::leave(frame);
        result
    }

    /// Runs a method that starts with the variables which its generic has made, as in R 4.2.
    pub(crate) fn apply_with_locals(
        &self,
        function: &Value,
        call: &Call<'_>,
        generic: &Context<'_>,
        dispatch: &Dispatch,
    ) -> Result<Value> {
        let (frame, formals) = (self.new_frame(), generic.frame.formal_names().unwrap_or_default());
        let is_local = |name: &Str| !formals.contains(name) && !self.signature().names.contains(name);
        let copy = |name: Str| generic.frame.stored(&name).map_or(Ok(()), |held| frame.set(&name, held));
        let copied = generic.frame.names().into_iter().filter(is_local).try_for_each(copy);
        let result = copied.and_then(|()| self.apply_in(&frame, function, call, generic.args, Some(dispatch)));
        cycles::leave(frame);
        result
    }

    /// Runs an S4 method that takes only `args` of those `given` to its generic, all of which `nargs` counts.
    pub fn apply_to_some(
        &self,
        function: &Value,
        call: &Call<'_>,
        given: &[Arg],
        args: &[Arg],
        dispatch: &Dispatch,
    ) -> Result<Value> {
        let frame = self.new_frame();
        let result = self.bind(&frame, args, call).and_then(|()| {
            if self.prototype.reads_dispatch {
                dispatch.define_variables(&frame)?;
            }
            let mut context = Context::new(call, function, &frame);
            (context.args, context.dispatch) = (given, Some(dispatch));
            self.run(context, 0)
        });
        cycles::leave(frame);
        result
    }

    /// `function` is this closure as a value.
    #[inline(never)]
    pub(crate) fn apply(
        &self,
        function: &Value,
        call: &Call<'_>,
        args: &[Arg],
        dispatch: Option<&Dispatch>,
    ) -> Result<Value> {
        self.apply_in_line(function, call, args, dispatch)
    }

    /// The same for the few callers that most calls pass through.
    #[inline(always)]
    pub(crate) fn apply_in_line(
        &self,
        function: &Value,
        call: &Call<'_>,
        args: &[Arg],
        dispatch: Option<&Dispatch>,
    ) -> Result<Value> {
        let frame = self.new_frame();
        let result = self.apply_in(&frame, function, call, args, dispatch);
        cycles::leave(frame);
        result
    }

    #[inline(always)]
    fn apply_in(
        &self,
        frame: &Env,
        function: &Value,
        call: &Call<'_>,
        args: &[Arg],
        dispatch: Option<&Dispatch>,
    ) -> Result<Value> {
        self.bind(frame, args, call)?;
        if let Some(dispatch) = dispatch.filter(|_| self.prototype.reads_dispatch) {
            dispatch.define_variables(frame)?;
        }
        let mut context = Context::new(call, function, frame);
        (context.args, context.dispatch) = (args, dispatch);
        self.run(context, 0)
    }
}

/// Writes a slot that holds no reference.
#[inline(always)]
fn fill(frame: &Env, slot: usize, value: Value) {
    std::mem::forget(frame.replace_slot(slot, value));
}

#[inline(always)]
fn fill_matched(frame: &Env, args: &[Arg], formals: impl Iterator<Item = usize> + Clone, dots: Option<usize>) {
    let (dots, mut left_over) = (dots.unwrap_or(usize::MAX), 0);
    for (arg, formal) in args.iter().zip(formals.clone()) {
        if formal == dots { left_over += 1 } else { fill(frame, formal, arg.value.clone()) }
    }
    if left_over > 0 {
        let rest = args.iter().zip(formals).filter(|(_, formal)| *formal == dots);
        fill(frame, dots, Value::allocate(left_over, rest.map(|(arg, _)| arg.clone())));
    }
}

impl Default {
    #[inline(always)]
    pub fn instantiate(&self, frame: &Env) -> Value {
        #[inline(never)]
        fn delay(expr: &Value, frame: &Env, recipe: &Recipe) -> Value {
            Promise::as_default(Promise::delay(expr, frame, recipe))
        }
        match self {
            Self::None => Value::MISSING,
            Self::Constant(promise) => promise.clone(),
            Self::Delayed(expr, recipe) => delay(expr, frame, recipe),
        }
    }
}
