//! Frees the cycles that reference counts cannot. Every cycle passes through an environment.
//!
//! Most frames refer to themselves only through their own closures and default arguments, and are cleared on return.
//! Environments that escape are tracked and, now and then, examined by trial deletion: an object that has more
//! references than the examined objects account for is held from outside, and so is all that it reaches.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::rc::Rc;

use crate::env::{Binding, Frame};
use crate::{Arg, Attributes, Env, Kind, Map, Value};

/// The least debt that starts a collection. Each environment adds one, and one more for each page of its vectors.
const LEAST_BUDGET: usize = 4000;

thread_local! {
    /// The bits of each tracked environment, which hold no reference. No destructor, as frames die in other ones.
    static TRACKED: ManuallyDrop<RefCell<Vec<u64>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
    static DEBT: Cell<usize> = const { Cell::new(0) };
    static BUDGET: Cell<usize> = const { Cell::new(LEAST_BUDGET) };
}

/// Gives up the frame of a call that has ended.
#[inline]
pub(crate) fn leave(frame: Env) {
    if frame.as_value().is_shared() {
        leave_shared(&frame);
    }
}

#[inline(never)]
fn leave_shared(frame: &Env) {
    let own = frame.as_value().bits();
    let points_back = |held: &&Value| {
        let pending = held.as_promise().map(|promise| promise.pending_env());
        !held.is_shared()
            && pending.or(held.as_closure().map(|f| f.env().as_value())).is_some_and(|env| env.bits() == own)
    };
    if frame.slots().filter(points_back).count() + 1 == frame.frame().header.count.get() as usize {
        frame.clear();
    } else {
        track(frame);
    }
}

pub(crate) fn track(env: &Env) {
    TRACKED.with(|tracked| {
        let mut tracked = tracked.borrow_mut();
        tracked.push(env.as_value().bits());
        env.frame().tracked.set(tracked.len() as u32);
    });
    let pages: usize = env.slots().filter_map(|held| held.settled()?.vector()).map(|vector| vector.length / 512).sum();
    DEBT.set(DEBT.get() + 1 + pages);
    if DEBT.get() > BUDGET.get() {
        collect();
    }
}

pub(crate) fn forget(frame: &Frame) {
    TRACKED.with(|tracked| {
        let mut tracked = tracked.borrow_mut();
        let position = frame.tracked.replace(0) as usize - 1;
        tracked.swap_remove(position);
        if let Some(&moved) = tracked.get(position) {
            borrow(moved).as_env().inspect(|env| env.frame().tracked.set(position as u32 + 1));
        }
        if tracked.is_empty() && tracked.capacity() > 0 && BUDGET.get() == 0 {
            *tracked = Vec::new();
        }
    });
}

fn borrow(bits: u64) -> ManuallyDrop<Value> {
    // SAFETY: callers pass the bits of a live object, and the reference is never given up.
    ManuallyDrop::new(unsafe { Value::from_bits(bits) })
}

/// A value, by its bits, or a block of attributes, by its address. The two never collide.
#[derive(Clone, Copy)]
enum Node {
    Value(u64),
    Attributes(*const Attributes, usize),
}

impl Node {
    fn key(self) -> u64 {
        match self {
            Self::Value(bits) => bits,
            Self::Attributes(address, _) => address as u64,
        }
    }

    fn references(self) -> isize {
        match self {
            Self::Value(bits) => borrow(bits).header().map_or(0, |header| header.count.get() as isize),
            Self::Attributes(_, count) => count as isize,
        }
    }

    /// Visits what may lead to an environment, and returns how many references it looked at.
    fn for_each_child(self, mut visit: impl FnMut(Self)) -> usize {
        let mut work = 1;
        let value = match self {
            Self::Value(bits) => borrow(bits),
            Self::Attributes(address, _) => {
                // SAFETY: nothing is freed while the graph is examined.
                unsafe { &*address }.entries().iter().filter(|(_, value)| is_container(value)).for_each(
                    |(_, value)| {
                        visit(Self::Value(value.bits()));
                    },
                );
                return work;
            }
        };
        if let Some(attributes) = value.shared_attributes() {
            visit(Self::Attributes(Rc::as_ptr(attributes), Rc::strong_count(attributes)));
        }
        let mut child = |value: &Value| {
            work += 1;
            if is_container(value) {
                visit(Self::Value(value.bits()));
            }
        };
        if let Some(env) = value.as_env() {
            env.for_each_child(child);
        } else if let Some(promise) = value.as_promise() {
            [promise.pending_env()].into_iter().chain(promise.value()).for_each(child);
        } else if let Some(closure) = value.as_closure() {
            child(closure.env().as_value());
        } else if let Some(binding) = value.downcast::<Binding>() {
            child(&binding.content);
        } else if let Some(args) = value.slice::<Arg>() {
            args.iter().for_each(|arg| child(&arg.value));
        } else {
            value.slice::<Value>().unwrap_or_default().iter().for_each(child);
        }
        work
    }
}

/// An environment that is not tracked is a running frame or the global one, so it is alive.
fn is_container(value: &Value) -> bool {
    match value.as_env() {
        Some(env) => env.frame().tracked.get() != 0,
        None => value.header().is_some_and(|header| header.kind >= Kind::List || value.is_object()),
    }
}

/// The tracked environments that nothing but the `weak` references leads to, and the work of tracing the others.
fn examine<'a>(weak: impl Iterator<Item = &'a Value>) -> (Vec<u64>, usize) {
    let mut roots = TRACKED.with(|tracked| tracked.borrow().clone());
    let mut pending: Vec<Node> = roots.iter().map(|&bits| Node::Value(bits)).collect();
    // For each node, the references that no examined node accounts for.
    let mut outside: Map<u64, (Node, isize)> =
        pending.iter().map(|&node| (node.key(), (node, node.references()))).collect();
    let mut account_for = |child: Node, pending: &mut Vec<Node>| {
        let entry = outside.entry(child.key()).or_insert_with(|| {
            pending.push(child);
            (child, child.references())
        });
        entry.1 -= 1;
    };
    weak.filter(|value| is_container(value)).for_each(|value| account_for(Node::Value(value.bits()), &mut pending));
    while let Some(node) = pending.pop() {
        node.for_each_child(|child| account_for(child, &mut pending));
    }

    let mut surviving_work = 0;
    pending.extend(outside.values().filter(|(_, count)| *count > 0).map(|(node, _)| *node));
    while let Some(node) = pending.pop() {
        surviving_work += node.for_each_child(|child| {
            if let Some((_, count @ ..=0)) = outside.get_mut(&child.key()) {
                *count = 1;
                pending.push(child);
            }
        });
    }
    roots.retain(|bits| outside[bits].1 <= 0);
    (roots, surviving_work)
}

fn collect() {
    let (garbage, surviving_work) = examine(std::iter::empty());
    DEBT.set(0);
    BUDGET.set(LEAST_BUDGET.max(surviving_work / 2));
    clear(garbage.into_iter());
}

/// The bits of the environments that would be garbage without the `weak` references, in order.
pub fn unreachable_without<'a>(weak: impl Iterator<Item = &'a Value>) -> Vec<u64> {
    let mut garbage = examine(weak).0;
    garbage.sort_unstable();
    garbage
}

fn clear(environments: impl Iterator<Item = u64>) {
    let held: Vec<Env> = environments.filter_map(|bits| borrow(bits).as_env().cloned()).collect();
    held.iter().for_each(Env::clear);
}

/// Empties every tracked environment, when the thread has run its last R code.
pub(crate) fn clear_all() {
    BUDGET.set(0);
    clear(TRACKED.with(|tracked| tracked.borrow().clone()).into_iter());
    TRACKED.with(|tracked| tracked.borrow_mut().shrink_to_fit());
}
