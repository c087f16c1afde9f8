//! Functions that run when an environment is no longer reachable.
//!
//! R runs them at whichever collection comes next. Here that is a call of `gc()`, or a registration once many wait.

use std::cell::{Cell, RefCell};

use raot_core::{Arg, Call, Env, Logical, Result, Value, bail, builtin, cycles, program};

/// The fewest waiting finalizers that start a collection.
const LEAST_BACKLOG: usize = 1000;

struct Finalizer {
    env: Value,
    function: Value,
    runs_at_exit: bool,
}

thread_local! {
    static WAITING: RefCell<Vec<Finalizer>> = const { RefCell::new(Vec::new()) };
    static BACKLOG: Cell<usize> = const { Cell::new(LEAST_BACKLOG) };
    static IS_EXIT_ARRANGED: Cell<bool> = const { Cell::new(false) };
}

/// Has `f` called on the environment `e` once nothing else refers to that.
/// Differs from R: it runs at the next `gc()` or once a thousand wait, not whenever memory runs short.
#[builtin(name = "reg.finalizer")]
fn reg_finalizer(e: &Value, f: &Value, #[default = "FALSE"] onexit: Logical) -> Result<()> {
    if e.as_env().is_none() {
        bail!("first argument must be environment or external pointer");
    }
    if !f.is_function() {
        bail!("second argument must be a function");
    }
    let Some(runs_at_exit) = onexit.get() else { bail!("third argument must be 'TRUE' or 'FALSE'") };
    if runs_at_exit && !IS_EXIT_ARRANGED.replace(true) {
        program::first_at_exit(|| run_those(|finalizer| finalizer.runs_at_exit).is_ok());
    }
    let count = WAITING.with_borrow_mut(|waiting| {
        waiting.push(Finalizer { env: e.clone(), function: f.clone(), runs_at_exit });
        waiting.len()
    });
    if count >= BACKLOG.get() { run_finalizers() } else { Ok(()) }
}

/// Runs the finalizers of the environments that only finalizers refer to.
#[builtin(name = ".run_finalizers")]
fn run_finalizers() -> Result<()> {
    if WAITING.with_borrow(Vec::is_empty) {
        return Ok(());
    }
    let garbage = WAITING.with_borrow(|waiting| {
        cycles::unreachable_without(waiting.iter().flat_map(|finalizer| [&finalizer.env, &finalizer.function]))
    });
    run_those(|finalizer| garbage.binary_search(&finalizer.env.bits()).is_ok())
}

/// The newest runs first.
fn run_those(is_due: impl Fn(&Finalizer) -> bool) -> Result<()> {
    let (due, waiting): (Vec<_>, Vec<_>) = WAITING.take().into_iter().partition(is_due);
    BACKLOG.set(LEAST_BACKLOG.max(2 * waiting.len()));
    WAITING.set(waiting);
    due.into_iter().rev().try_for_each(|Finalizer { env, function, .. }| {
        let expr = Value::call(function.clone(), [Arg::new(env.clone())]);
        program::run_apart(|| Call::new(&expr, &Env::global()).invoke(&function, &mut [Arg::new(env)]))
    })
}
