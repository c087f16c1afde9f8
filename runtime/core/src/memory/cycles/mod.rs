//! Frees the cycles that reference counts cannot. Every cycle passes through an environment.
//!
//! Most frames refer to themselves only through their own closures and default arguments, and are cleared on return.
//! Environments that escape are tracked, and examined when the memory in use has grown. What survives two collections is
//! old, and only a full collection looks at it again.

mod examination;
mod pace;
mod references;

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

use crate::frames::env::Frame;
use crate::value::heap::Header;
use crate::{Env, Result, Value, finalizers};
use examination::Examination;
pub(crate) use examination::is_old;
pub(crate) use pace::is_check_due;
pub use pace::{Usage, reset_most_used, usage};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Young,
    Full,
}

/// The bits of the tracked environments, which hold no reference.
struct Tracked {
    young: Vec<u64>,
    old: Vec<u64>,
}

thread_local! {
    /// No destructor, as frames die in other ones.
    static TRACKED: ManuallyDrop<RefCell<Tracked>> =
        const { ManuallyDrop::new(RefCell::new(Tracked { young: Vec::new(), old: Vec::new() })) };
    static HAS_ENDED: Cell<bool> = const { Cell::new(false) };
}

impl Tracked {
    fn list_for(&mut self, header: &Header) -> &mut Vec<u64> {
        if is_old(header) { &mut self.old } else { &mut self.young }
    }

    fn add(&mut self, env: &Env) {
        let list = self.list_for(&env.frame().header);
        list.push(env.as_value().bits());
        env.frame().tracked.set(list.len() as u32);
    }

    /// Moves those that have come of age.
    fn promote(&mut self) {
        for bits in std::mem::take(&mut self.young) {
            borrow(bits).as_env().inspect(|env| self.add(env));
        }
    }

    fn within(&self, extent: Extent) -> impl Iterator<Item = ManuallyDrop<Value>> {
        let old = if extent == Extent::Full { &self.old[..] } else { &[] };
        self.young.iter().chain(old).map(|&bits| borrow(bits))
    }
}

fn borrow(bits: u64) -> ManuallyDrop<Value> {
    // SAFETY: callers pass the bits of a live object, and the reference is never given up.
    ManuallyDrop::new(unsafe { Value::from_bits(bits) })
}

/// Gives up the frame of a call that has ended.
#[inline(always)]
pub(crate) fn leave(frame: Env) {
    if let Some(frame) = frame.free_if_unshared() {
        leave_shared(frame);
    }
}

#[inline(never)]
fn leave_shared(frame: Env) {
    let frame_bits = frame.as_value().bits();
    let points_back = |held: &&Value| {
        let pending = || held.as_promise().map(|promise| promise.pending_env());
        held.header().is_some_and(|header| header.count.get() == 1)
            && pending()
                .or_else(|| held.as_closure().map(|f| f.env().as_value()))
                .is_some_and(|env| env.bits() == frame_bits)
    };
    if frame.slots().filter(points_back).count() + 1 == frame.frame().header.count.get() as usize {
        frame.clear();
    } else {
        track(&frame);
    }
}

pub(crate) fn track(env: &Env) {
    TRACKED.with(|tracked| tracked.borrow_mut().add(env));
    if is_check_due() && !crate::speculating() {
        check();
    }
}

#[inline(never)]
pub(crate) fn forget(frame: &Frame) {
    TRACKED.with(|tracked| {
        let mut tracked = tracked.borrow_mut();
        let list = tracked.list_for(&frame.header);
        let position = frame.tracked.replace(0) as usize - 1;
        list.swap_remove(position);
        match list.get(position) {
            Some(&moved) => drop(borrow(moved).as_env().map(|env| env.frame().tracked.set(position as u32 + 1))),
            None if list.is_empty() && HAS_ENDED.get() => *list = Vec::new(),
            None => {}
        }
    });
}

/// Collects if memory has grown enough. It runs no R code, and says whether a finalizer waits to be run.
#[cold]
pub(crate) fn check() -> bool {
    super::shortage::renew_reserve();
    for extent in [Extent::Young, Extent::Full] {
        if pace::is_due(extent) {
            collect(extent);
        }
    }
    let has_work = finalizers::can_run_any();
    if !has_work {
        pace::postpone_check();
    }
    has_work
}

/// The same where R code may run.
#[cold]
pub(crate) fn check_and_finalize() -> Result<()> {
    if crate::speculating() || !check() { Ok(()) } else { finalizers::run_ready() }
}

/// Frees the garbage, but for what has a finalizer, which becomes ready to run.
pub fn collect(extent: Extent) {
    let used = pace::note_use();
    // The examination changes counts, and its tables may grow as large as what it examines.
    if extent == Extent::Full && !super::shortage::has_room_for(used) {
        return pace::restart(extent, Default::default());
    }
    let (garbage, effort) = TRACKED.with(|tracked| {
        let mut tracked = tracked.borrow_mut();
        let outcome =
            finalizers::examining(extent, |waiting| Examination::new(extent).run(tracked.within(extent), waiting));
        tracked.promote();
        outcome
    });
    garbage.iter().for_each(Env::clear);
    drop(garbage);
    pace::restart(extent, effort);
}

/// Empties every tracked environment, when the thread has run its last R code.
pub(crate) fn clear_all() {
    HAS_ENDED.set(true);
    let all: Vec<Env> = TRACKED.with(|tracked| {
        let mut tracked = tracked.borrow_mut();
        tracked.young.shrink_to_fit();
        tracked.old.shrink_to_fit();
        tracked.within(Extent::Full).filter_map(|env| env.as_env().cloned()).collect()
    });
    all.iter().for_each(Env::clear);
}
