//! Arguments that are evaluated at first use.

use std::cell::UnsafeCell;

use crate::context::current_call;
use crate::entry::{Scope, finish};
use crate::frames::env::Binding;
use crate::value::heap::{Header, Object};
use crate::{Call, Env, Error, Kind, Result, Unwind, Value, check_stack, condition, error};

const DEFAULT: u8 = 1;
const FORCING: u8 = 2;
/// An earlier evaluation was left by an error or another jump.
const INTERRUPTED: u8 = 4;

/// Evaluates a language object. Only programs that can reach `eval` link one.
pub type Evaluator = fn(&Value, &Env) -> Result<Value>;

/// Compiled code for an argument, a statement or a body. The number is where to resume, or zero.
pub(crate) type Native = extern "C" fn(Scope, u32) -> Value;

#[derive(Clone, Copy)]
pub(crate) enum Recipe {
    Native(Native),
    /// A variable of the environment's unit.
    Variable(u32),
    Language(Evaluator),
}

#[repr(C)]
pub struct Promise {
    header: Header,
    expr: Value,
    /// `NULL` once there is a value.
    env: UnsafeCell<Value>,
    value: UnsafeCell<Value>,
    recipe: Recipe,
}

impl Object for Promise {
    const KIND: Kind = Kind::Promise;
}

impl Promise {
    #[inline]
    pub(crate) fn delay(expr: Value, env: &Env, recipe: Recipe) -> Value {
        let (env, value) = (UnsafeCell::new(env.as_value().clone()), UnsafeCell::new(Value::UNBOUND));
        Self { header: Header::new(Kind::Promise), expr, env, value, recipe }.into_value()
    }

    /// A promise to evaluate a language object.
    pub fn language(expr: Value, env: &Env, evaluator: Evaluator) -> Value {
        Self::delay(expr, env, Recipe::Language(evaluator))
    }

    /// A promise for a value, which counts as unused until it is forced.
    pub fn constant(value: Value, env: &Env) -> Value {
        Self::language(value, env, |value, _| Ok(value.clone()))
    }

    /// A value that `substitute` sees as `expr`.
    #[inline]
    pub fn evaluated(expr: Value, value: Value) -> Value {
        let (env, value) = (UnsafeCell::new(Value::NULL), UnsafeCell::new(value));
        Self { header: Header::new(Kind::Promise), expr, env, value, recipe: Recipe::Variable(0) }.into_value()
    }

    /// Another promise for the same code, unless this one has been evaluated.
    pub fn afresh(&self) -> Option<Value> {
        Some(Self::delay(self.expr.clone(), self.pending_env().as_env()?, self.recipe))
    }

    /// The promise in `held`, if nothing else refers to it.
    #[inline]
    fn unshared(held: &mut Value) -> Option<&mut Self> {
        // SAFETY: it is a promise, and the only reference to it is borrowed mutably.
        (held.as_promise().is_some() && !held.is_shared()).then(|| unsafe { &mut *held.pointer::<Self>() })
    }

    /// Makes `held`, which is `NULL` or what this made before, an evaluated promise. A loop so needs only one.
    #[inline]
    pub fn refill(held: &mut Value, expr: Value, value: Value) {
        match Self::unshared(held) {
            Some(promise) => (promise.expr, *promise.value.get_mut()) = (expr, value),
            None => *held = Self::evaluated(expr, value),
        }
    }

    /// Lets go of what [`Self::refill`] was given.
    #[inline]
    pub fn empty(held: &mut Value) {
        match Self::unshared(held) {
            Some(promise) => (promise.expr, *promise.value.get_mut()) = (Value::NULL, Value::NULL),
            None => *held = Value::NULL,
        }
    }

    /// Gives the promise a value, or takes it away with `None`, and hands back what it held.
    ///
    /// # Safety
    /// That must be kept while anything may have borrowed it.
    pub unsafe fn replace_value(&self, value: Option<Value>) -> Value {
        // SAFETY: the caller keeps what any borrow points at.
        unsafe { self.value.get().replace(value.unwrap_or(Value::UNBOUND)) }
    }

    /// Makes it a promise for a language object, and hands back its old expression and environment.
    ///
    /// # Safety
    /// `promise` is one, and those must be kept while it may be running.
    pub unsafe fn replace_code(promise: &Value, expr: Value, env: Value, evaluator: Evaluator) -> [Value; 2] {
        // SAFETY: the caller vouches for the kind, and keeps what any borrow points at.
        let renewed = unsafe { &mut *promise.pointer::<Self>() };
        renewed.recipe = Recipe::Language(evaluator);
        [std::mem::replace(&mut renewed.expr, expr), std::mem::replace(renewed.env.get_mut(), env)]
    }

    /// Marks a promise as a formal's default, for `missing`.
    pub(crate) fn as_default(promise: Value) -> Value {
        promise.header().inspect(|header| header.set(DEFAULT, true));
        promise
    }

    pub fn is_default(&self) -> bool {
        self.header.has(DEFAULT)
    }

    pub fn expr(&self) -> &Value {
        &self.expr
    }

    /// What the variable holds, if evaluating the promise would only read a variable.
    pub(crate) fn source_variable(&self) -> Option<Value> {
        let (Recipe::Variable(variable), Some(env)) = (self.recipe, self.pending_env().as_env()) else { return None };
        Scope::of(env).unit().variables[variable as usize].nearest(env).cloned()
    }

    /// Where it will be evaluated; `None` once it has been.
    pub fn env(&self) -> Option<Env> {
        self.pending_env().as_env().cloned()
    }

    #[inline]
    pub(crate) fn pending_env(&self) -> &Value {
        // SAFETY: only `evaluate` writes the field, and callers drop this borrow before running R code.
        unsafe { &*self.env.get() }
    }

    /// The value, once it has one.
    #[inline]
    pub fn value(&self) -> Option<&Value> {
        // SAFETY: the field is written once, while it is still unbound and so not lent out.
        Some(unsafe { &*self.value.get() }).filter(|value| !value.is_unbound())
    }

    #[inline(never)]
    fn evaluate(&self) -> Result<Value> {
        // Typed code runs no R code, not even through a builtin.
        if crate::speculating() {
            return Err(Unwind::Abandoned.into());
        }
        if self.header.has(FORCING) {
            let problem = "recursive default argument reference or earlier problems?";
            return Err(error!("promise already under evaluation: {problem}").in_caller());
        }
        check_stack()?;
        if self.header.has(INTERRUPTED) {
            self.warn_of_restart()?;
        }
        // The field keeps the environment alive, as nothing else writes it while the flag is set.
        let Some(env) = self.pending_env().as_env().map(Scope::of) else { return Ok(Value::NULL) };
        self.header.set(FORCING, true);
        let result = match self.recipe {
            Recipe::Native(code) => finish(code(Scope::of(&env), 0)),
            Recipe::Variable(variable) => env.unit().variables[variable as usize].read(&env),
            Recipe::Language(evaluator) => evaluator(&self.expr, &env),
        };
        self.header.set(FORCING, false);
        let value = result.map_err(|error| self.interrupted_by(error))?;
        // SAFETY: see `pending_env` and `value`.
        unsafe {
            *self.value.get() = value.clone();
            drop(self.env.get().replace(Value::NULL));
        }
        Ok(value)
    }

    #[cold]
    fn interrupted_by(&self, error: Error) -> Error {
        self.header.set(INTERRUPTED, true);
        condition::signal_fault(error)
    }

    #[cold]
    fn warn_of_restart(&self) -> Result<()> {
        self.header.set(FORCING, true);
        let outcome = condition::warn_now("restarting interrupted promise evaluation", &current_call());
        self.header.set(FORCING, false);
        outcome
    }
}

impl Value {
    #[inline]
    pub fn as_promise(&self) -> Option<&Promise> {
        if self.is_indirect() { self.downcast() } else { None }
    }

    /// The value of a promise, evaluating it at first use. Any other value is its own result.
    #[inline]
    pub fn force(&self) -> Result<Self> {
        match self.as_promise().and_then(Promise::value) {
            Some(value) => Ok(value.clone()),
            None => self.clone().forced(),
        }
    }

    #[inline]
    pub fn forced(self) -> Result<Self> {
        if self.is_indirect() { self.resolve() } else { Ok(self) }
    }

    fn resolve(self) -> Result<Self> {
        if let Some(promise) = self.as_promise() {
            return promise.value().map_or_else(|| promise.evaluate(), |value| Ok(value.clone()));
        }
        match self.downcast::<Binding>() {
            Some(binding) if binding.active => Call::new(&Self::NULL, &Env::global()).invoke(&binding.content, &mut []),
            Some(binding) => binding.content.force(),
            None => Ok(self),
        }
    }

    /// What a variable that holds this would give, if finding out runs no R code.
    #[inline]
    pub(crate) fn settled(&self) -> Option<&Self> {
        if !self.is_indirect() {
            return Some(self);
        }
        match self.as_promise() {
            Some(promise) => promise.value(),
            None => self.downcast::<Binding>().filter(|binding| !binding.active)?.content.settled(),
        }
    }

    /// What `substitute` gives for an argument.
    pub fn promise_expr(&self) -> &Self {
        self.as_promise().map_or(self, |promise| promise.expr.promise_expr())
    }

    /// Whether an argument is empty, or only passes on a formal that is missing in turn and has no default.
    pub fn is_missing_argument(&self) -> bool {
        // Defaults may refer to each other in a circle.
        const LONGEST_CHAIN: usize = 100_000;
        let mut argument = None::<Self>;
        for _ in 0..LONGEST_CHAIN {
            let current = argument.as_ref().unwrap_or(self);
            let Some(promise) = current.as_promise() else { return current.is_missing() };
            let next = promise.env().zip(promise.expr.as_symbol()).and_then(|(env, name)| env.peek_argument(&name));
            match next {
                Some(next) if next.bits() != self.bits() && next.bits() != current.bits() => argument = Some(next),
                _ => break,
            }
        }
        false
    }
}
