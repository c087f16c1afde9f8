//! The stack of running functions, which `sys.call`, `parent.frame`, `on.exit` and dispatch consult.

use std::cell::RefCell;

use crate::dispatch::Dispatch;
use crate::process::thread::{stack_left, this_thread};
use crate::{Arg, Call, Env, Error, Result, Unwind, Value, check_stack, condition, error, is_visible, set_visible};

pub struct Context<'a> {
    outer: *const Context<'static>,
    /// Its number for `sys.call` and `sys.frame`, from 1.
    pub depth: usize,
    pub call: &'a Value,
    pub function: &'a Value,
    pub frame: &'a Env,
    /// Where the call was made: `parent.frame()`.
    pub caller: &'a Env,
    /// As the caller gave them, with `...` expanded.
    pub args: &'a [Arg],
    pub dispatch: Option<&'a Dispatch>,
    /// Promises to force, in order, when the function ends.
    pub on_exit: RefCell<Vec<Value>>,
}

thread_local! {
    static RETURNING: RefCell<Option<Value>> = const { RefCell::new(None) };
}

/// What the function whose exit code is running returns. `None` if it is leaving by a jump.
pub fn returning_value() -> Option<Value> {
    RETURNING.with_borrow(Clone::clone)
}

impl<'a> Context<'a> {
    /// A builtin may enter one too, to stand for a closure of R's or for `eval`.
    #[inline]
    pub fn new(call: &Call<'a>, function: &'a Value, frame: &'a Env) -> Self {
        let (outer, on_exit) = (std::ptr::null(), RefCell::new(Vec::new()));
        Self { outer, depth: 0, call: call.expr, function, frame, caller: call.env, args: &[], dispatch: None, on_exit }
    }

    /// Runs `body` as this function: takes a `return` to its frame, signals its faults, and runs its exit code.
    #[inline(always)]
    pub fn enter(mut self, body: impl FnOnce() -> Result<Value>) -> Result<Value> {
        let thread = this_thread();
        self.outer = thread.context.get();
        self.depth = self.outer().map_or(1, |outer| outer.depth + 1);
        let is_too_deep = self.depth > thread.depth_limit.get() || stack_left() == 0;
        if is_too_deep || thread.speculating.get() || thread.has_queued_warnings.get() {
            prepare_unusual_entry(self.call, is_too_deep)?;
        }
        thread.context.set(std::ptr::from_ref(&self).cast());
        let _restore = Restore(self.outer);
        let result = body().or_else(|error| self.take_return(error));
        if self.on_exit.borrow().is_empty() { result } else { self.run_exit_code(result) }
    }

    #[cold]
    fn take_return(&self, error: Error) -> Result<Value> {
        match condition::signal_fault(error).into_unwind() {
            Unwind::Return { frame, value } if frame == *self.frame => Ok(value),
            Unwind::Break(frame) | Unwind::Next(frame) if frame == *self.frame && self.function.is_function() => {
                Err(condition::signal_fault(crate::flow::stray_jump()))
            }
            other => Err(other.into()),
        }
    }

    #[cold]
    fn run_exit_code(&self, mut result: Result<Value>) -> Result<Value> {
        if matches!(&result, Err(error) if matches!(error.unwind(), Unwind::Quit(_))) {
            return result;
        }
        let mut visible = is_visible();
        let outer_value = RETURNING.replace(result.as_ref().ok().cloned());
        // Exit code cannot change what else runs, and sees only what is still to come.
        let mut pending = self.on_exit.take();
        while !pending.is_empty() {
            let next = pending.remove(0);
            self.on_exit.borrow_mut().clone_from(&pending);
            if let Err(error) = next.forced() {
                result = self.take_return(error);
                visible = is_visible();
            }
        }
        RETURNING.set(outer_value);
        set_visible(visible);
        result
    }

    /// The function that was running when this one was called.
    pub fn outer(&self) -> Option<&Context<'a>> {
        // SAFETY: an outer context outlives the inner ones.
        unsafe { self.outer.cast::<Context<'a>>().as_ref() }
    }

    /// This one, then each outer one.
    pub fn outwards(&self) -> impl Iterator<Item = &Context<'a>> {
        std::iter::successors(Some(self), |context| context.outer())
    }
}

/// Takes a context off the list, also when a panic passes.
struct Restore(*const Context<'static>);

impl Drop for Restore {
    #[inline]
    fn drop(&mut self) {
        this_thread().context.set(self.0);
    }
}

#[cold]
fn prepare_unusual_entry(call: &Value, is_too_deep: bool) -> Result<()> {
    if crate::speculating() {
        return Err(Unwind::Abandoned.into());
    }
    condition::signal_queued_warnings(call)?;
    if is_too_deep { Err(overflow()) } else { Ok(()) }
}

#[cold]
fn overflow() -> Error {
    let error = check_stack().err().unwrap_or_else(|| {
        error!("evaluation nested too deeply: infinite recursion / options(expressions=)?")
            .without_call()
            .with_classes(&["expressionStackOverflowError", "stackOverflowError"])
    });
    // Calling handlers need some room of their own, once.
    thread_local!(static HANDLING: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    if HANDLING.replace(true) {
        return error;
    }
    let depth_limit = &this_thread().depth_limit;
    let limit = depth_limit.replace(depth_limit.get() + 500);
    let error = condition::signal_fault(error);
    depth_limit.set(limit);
    HANDLING.set(false);
    error
}

/// Hands over the innermost running function; `None` at top level.
#[inline]
pub fn with_innermost<T>(inspect: impl FnOnce(Option<&Context<'_>>) -> T) -> T {
    // SAFETY: the innermost context outlives this call, which runs inside it.
    inspect(unsafe { this_thread().context.get().as_ref() })
}

/// Hands over the innermost running function whose frame is `env`.
#[inline]
pub fn with_context_of<T>(env: &Env, inspect: impl FnOnce(Option<&Context<'_>>) -> T) -> T {
    with_innermost(|innermost| {
        inspect(innermost.and_then(|inner| inner.outwards().find(|context| context.frame == env)))
    })
}

/// The call of the innermost running function, or `NULL`.
pub fn current_call() -> Value {
    with_innermost(|context| context.map_or(Value::NULL, |context| context.call.clone()))
}

/// The jump that `return(value)` makes when it is evaluated in `env`.
pub fn return_from(env: &Env, value: Value) -> Error {
    if with_context_of(env, |context| context.is_none()) {
        return error!("no function to return from, jumping to top level").without_call();
    }
    Unwind::Return { frame: env.clone(), value }.into()
}
