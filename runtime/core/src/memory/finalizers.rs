//! Functions that run when an object is no longer reachable.
//!
//! A collection only makes them ready. They run in `gc()`, or when a builtin next returns to boxed code.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::cycles::{self, Extent};
use crate::{Arg, Call, Env, Result, Value, is_visible, program, set_visible};

pub(crate) struct Finalizer {
    pub object: Value,
    pub function: Value,
    pub is_ready: bool,
    runs_at_exit: bool,
    /// The newest runs first.
    serial: u64,
}

impl Ord for Finalizer {
    fn cmp(&self, other: &Self) -> Ordering {
        self.serial.cmp(&other.serial)
    }
}

impl PartialOrd for Finalizer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Finalizer {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Finalizer {}

struct Registry {
    /// By the age of their objects, so that a young collection costs nothing for the old ones.
    young: Vec<Finalizer>,
    old: Vec<Finalizer>,
    ready: BinaryHeap<Finalizer>,
    registered: u64,
}

thread_local! {
    static REGISTRY: RefCell<Registry> =
        const { RefCell::new(Registry { young: Vec::new(), old: Vec::new(), ready: BinaryHeap::new(), registered: 0 }) };
    static IS_RUNNING: Cell<bool> = const { Cell::new(false) };
    static IS_EXIT_ARRANGED: Cell<bool> = const { Cell::new(false) };
}

/// Has `function` called on `object`, which must have an identity, once only finalizers refer to that.
pub fn register(object: Value, function: Value, runs_at_exit: bool) {
    if runs_at_exit && !IS_EXIT_ARRANGED.replace(true) {
        program::first_at_exit(|| run_at_exit().is_ok());
    }
    REGISTRY.with_borrow_mut(|registry| {
        registry.registered += 1;
        registry.young.push(Finalizer { object, function, is_ready: false, runs_at_exit, serial: registry.registered });
    });
}

/// Lends a collection those within its extent, and then files them anew.
pub(crate) fn examining<T>(extent: Extent, examine: impl FnOnce(&mut [Finalizer]) -> T) -> T {
    REGISTRY.with_borrow_mut(|registry| {
        let mut waiting = std::mem::take(&mut registry.young);
        if extent == Extent::Full {
            waiting.append(&mut registry.old);
        }
        let outcome = examine(&mut waiting);
        for finalizer in waiting {
            match finalizer.object.header().is_some_and(cycles::is_old) {
                _ if finalizer.is_ready => registry.ready.push(finalizer),
                true => registry.old.push(finalizer),
                false => registry.young.push(finalizer),
            }
        }
        outcome
    })
}

pub(crate) fn any_wait() -> bool {
    REGISTRY.with_borrow(|registry| !registry.young.is_empty() || !registry.old.is_empty())
}

pub(crate) fn can_run_any() -> bool {
    !IS_RUNNING.get() && REGISTRY.with_borrow(|registry| !registry.ready.is_empty())
}

/// Runs those that a collection has found due, unless this is inside one of them.
pub fn run_ready() -> Result<()> {
    if IS_RUNNING.replace(true) {
        return Ok(());
    }
    let visible = is_visible();
    let mut ready = std::iter::from_fn(|| REGISTRY.with_borrow_mut(|registry| registry.ready.pop()));
    let outcome = ready.try_for_each(|Finalizer { object, function, .. }| {
        let expr = Value::call(function.clone(), [Arg::new(object.clone())]);
        program::run_apart(|| Call::new(&expr, &Env::global()).invoke(&function, &mut [Arg::new(object)]))
    });
    set_visible(visible);
    IS_RUNNING.set(false);
    outcome
}

fn run_at_exit() -> Result<()> {
    examining(Extent::Full, |waiting| {
        waiting.iter_mut().for_each(|finalizer| finalizer.is_ready = finalizer.runs_at_exit)
    });
    run_ready()
}
