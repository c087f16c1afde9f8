//! Arguments that are evaluated at first use.

use std::cell::UnsafeCell;

use crate::context::current_call;
use crate::entry::{Scope, finish};
use crate::frames::env::Binding;
use crate::process::thread::stack_left;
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
    pub(crate) recipe: Recipe,
}

impl Object for Promise {
    const KIND: Kind = Kind::Promise;
}

impl Promise {
    #[inline(always)]
    pub(crate) fn delay(expr: &Value, env: &Env, recipe: &Recipe) -> Value {
        Self::build(|| Self {
            header: Header::new(Kind::Promise),
            expr: expr.clone(),
            env: UnsafeCell::new(env.as_value().clone()),
            value: UnsafeCell::new(Value::UNBOUND),
            recipe: *recipe,
        })
    }

    /// A promise to evaluate a language object.
    pub fn language(expr: Value, env: &Env, evaluator: Evaluator) -> Value {
        Self::delay(&expr, env, &Recipe::Language(evaluator))
    }

    /// A promise for a value, which counts as unused until it is forced.
    pub fn constant(value: Value, env: &Env) -> Value {
        Self::language(value, env, |value, _| Ok(value.clone()))
    }

    /// A value that `substitute` sees as `expr`.
    #[inline]
    pub fn evaluated(expr: Value, value: Value) -> Value {
        let (env, value) = (UnsafeCell::new(Value::NULL), UnsafeCell::new(value));
        Self::build(|| Self { header: Header::new(Kind::Promise), expr, env, value, recipe: Recipe::Variable(0) })
    }

    /// The values that it holds.
    #[inline(always)]
    pub(crate) fn into_parts(self) -> (Value, Value, Value) {
        std::mem::forget(self.header);
        (self.expr, self.env.into_inner(), self.value.into_inner())
    }

    /// Another promise for the same code, unless this one has been evaluated.
    pub fn afresh(&self) -> Option<Value> {
        Some(Self::delay(&self.expr, self.pending_env().as_env()?, &self.recipe))
    }

    /// The promise in `held`, if nothing else refers to it.
    #[inline(always)]
    fn unshared(held: &mut Value) -> Option<&mut Self> {
        // SAFETY: it is a promise, and the only reference to it is borrowed mutably.
        (held.as_promise().is_some() && !held.is_shared()).then(|| unsafe { &mut *held.pointer::<Self>() })
    }

    /// Makes `held`, which is `NULL` or what this made before, an evaluated promise. A loop so needs only one.
    /// An expression that it has kept stays.
    #[inline(always)]
    pub fn refill(held: &mut Value, expr: impl FnOnce() -> Value, value: Value) {
        #[inline(never)]
        fn renew(held: &mut Value, expr: Value, value: Value) {
            *held = Promise::evaluated(expr, value);
        }
        let Some(promise) = Self::unshared(held) else { return renew(held, expr(), value) };
        if promise.expr.is_null() {
            promise.expr = expr();
        }
        *promise.value.get_mut() = value;
    }

    /// Lets go of the value that [`Self::refill`] was given, and unless `keeps_expr`, of the expression.
    #[inline(always)]
    pub fn empty(held: &mut Value, keeps_expr: bool) {
        let Some(promise) = Self::unshared(held) else { return *held = Value::NULL };
        *promise.value.get_mut() = Value::NULL;
        if !keeps_expr {
            promise.expr = Value::NULL;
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
    #[inline]
    pub(crate) fn as_default(promise: Value) -> Value {
        promise.header().inspect(|header| header.set(DEFAULT, true));
        promise
    }

    #[inline]
    pub fn is_default(&self) -> bool {
        self.header.has(DEFAULT)
    }

    pub fn expr(&self) -> &Value {
        &self.expr
    }

    /// What the variable holds, if evaluating the promise would only read a variable.
    pub(crate) fn source_variable(&self) -> Option<Value> {
        let (Recipe::Variable(variable), Some(env)) = (self.recipe, self.pending_env().as_env()) else { return None };
        Scope::of(env).unit().variable(variable).nearest(env).cloned()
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

    /// Evaluates a promise that only reads a variable with a value, which needs no precaution. Not for typed code.
    #[inline(always)]
    pub(crate) fn evaluate_simply(&self) -> Option<&Value> {
        let Recipe::Variable(variable) = self.recipe else { return None };
        // With another reference, the environment outlives this.
        let is_usual = |env: &&Env| env.as_value().is_shared() && !self.header.has(FORCING | INTERRUPTED);
        let env = self.pending_env().as_env().filter(is_usual)?;
        let value = Scope::of(env).unit().variable(variable).in_slot(env)?.ready()?.clone();
        env.frame().header.count.set(env.frame().header.count.get() - 1);
        // SAFETY: see `pending_env` and `value`. The one field held no reference, and the other's was just given up.
        unsafe {
            self.env.get().write(Value::NULL);
            self.value.get().write(value);
            Some(&*self.value.get())
        }
    }

    #[cold]
    fn prepare_unusual_evaluation(&self) -> Result<()> {
        // Typed code runs no R code, not even through a builtin.
        if crate::speculating() {
            return Err(Unwind::Abandoned.into());
        }
        if self.header.has(FORCING) {
            let problem = "recursive default argument reference or earlier problems?";
            return Err(error!("promise already under evaluation: {problem}").in_caller());
        }
        check_stack()?;
        if self.header.has(INTERRUPTED) { self.warn_of_restart() } else { Ok(()) }
    }

    /// The caller holds a reference of its own, as the code may overwrite any variable.
    #[inline(never)]
    pub(crate) fn evaluate(&self) -> Result<Value> {
        if crate::speculating() || self.header.has(FORCING | INTERRUPTED) || stack_left() == 0 {
            self.prepare_unusual_evaluation()?;
        }
        // The field keeps the environment alive, as nothing else writes it while the flag is set.
        let Some(env) = self.pending_env().as_env().map(Scope::of) else { return Ok(Value::NULL) };
        self.header.set(FORCING, true);
        let result = match self.recipe {
            Recipe::Native(code) => finish(code(Scope::of(&env), 0)),
            Recipe::Variable(variable) => env.unit().variable(variable).read(&env),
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
        match self.as_promise().map_or((!self.is_indirect()).then_some(self), Promise::value) {
            Some(value) => Ok(value.clone()),
            None => self.clone().resolve(),
        }
    }

    #[inline]
    pub fn forced(self) -> Result<Self> {
        if self.is_indirect() { self.resolve() } else { Ok(self) }
    }

    #[inline(never)]
    fn resolve(self) -> Result<Self> {
        if let Some(promise) = self.as_promise() {
            return promise.value().map_or_else(|| promise.evaluate(), |value| Ok(value.clone()));
        }
        self.resolve_binding()
    }

    #[inline(never)]
    fn resolve_binding(self) -> Result<Self> {
        match self.downcast::<Binding>() {
            Some(binding) if binding.active => Call::new(&Self::NULL, &Env::global()).invoke(&binding.content, &mut []),
            Some(binding) => binding.content.force(),
            None => Ok(self),
        }
    }

    /// What a variable that holds this gives, in the usual cases: a value, or a promise that has one.
    #[inline(always)]
    pub(crate) fn ready(&self) -> Option<&Self> {
        // SAFETY: see `Promise::value`.
        let value = if self.is_indirect() { unsafe { &*self.as_promise()?.value.get() } } else { self };
        (!value.is_missing() && !value.is_unbound()).then_some(value)
    }

    /// What a variable that holds this would give, if finding out runs no R code.
    #[inline(always)]
    pub(crate) fn settled(&self) -> Option<&Self> {
        let content = match self.downcast::<Binding>().filter(|_| self.is_indirect()) {
            Some(binding) => (!binding.active).then_some(&binding.content)?,
            None => self,
        };
        content.as_promise().map_or(Some(content), Promise::value)
    }

    /// What `substitute` gives for an argument.
    pub fn promise_expr(&self) -> &Self {
        self.as_promise().map_or(self, |promise| promise.expr.promise_expr())
    }

    /// What `missing` answers for a formal that holds this.
    #[inline]
    pub(crate) fn is_left_out(&self) -> bool {
        self.as_promise().is_some_and(Promise::is_default) || self.is_missing_argument()
    }

    /// Whether an argument is empty, or only passes on a formal that is missing in turn and has no default.
    #[inline]
    pub fn is_missing_argument(&self) -> bool {
        let Some(promise) = self.as_promise() else { return self.is_missing() };
        let may_pass_on = !promise.pending_env().is_null() && promise.expr.kind() == Kind::Symbol;
        may_pass_on && self.passes_on_missing()
    }

    #[inline(never)]
    fn passes_on_missing(&self) -> bool {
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
