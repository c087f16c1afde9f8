//! When to collect: once the memory in use has grown by enough to pay for the collection.

use std::cell::Cell;

use super::Extent;
use super::examination::Effort;
use crate::finalizers;
use crate::memory;
use crate::process::thread::this_thread;

/// Growth is looked at each time that this much has been allocated.
const CHECK_BYTES: usize = 1 << 20;
/// Each young object is examined at most twice, so their collections may come at a fixed pace.
const YOUNG_BYTES: usize = 4 << 20;
const LEAST_FULL_BYTES: usize = 16 << 20;
/// The growth that pays for tracing one survivor, and for one of its references.
const BYTES_PER_OBJECT: usize = 64;
const BYTES_PER_REFERENCE: usize = 4;
/// Once this many times that has been allocated, even if freed again, a full collection is a small share of the work.
const TURNOVER_FACTOR: usize = 16;
const LEAST_TURNOVER_BYTES: usize = 64 << 20;

struct Pace {
    /// The bytes in use from which growth is measured.
    young_floor: Cell<usize>,
    full_floor: Cell<usize>,
    /// The growth that would pay for the last full collection.
    full_cost: Cell<usize>,
    allocated_at_full: Cell<usize>,
    most_used: Cell<usize>,
}

impl Pace {
    fn full_budget(&self) -> usize {
        self.full_cost.get().max(LEAST_FULL_BYTES)
    }
}

thread_local! {
    static PACE: Pace = const {
        Pace {
            young_floor: Cell::new(0),
            full_floor: Cell::new(0),
            full_cost: Cell::new(0),
            allocated_at_full: Cell::new(0),
            most_used: Cell::new(0),
        }
    };
}

#[inline]
pub(crate) fn is_check_due() -> bool {
    let ledger = &this_thread().ledger;
    ledger.allocated.get() > ledger.next_check.get()
}

pub(super) fn postpone_check() {
    let ledger = &this_thread().ledger;
    ledger.next_check.set(ledger.allocated.get() + CHECK_BYTES);
}

/// Gives the bytes in use.
pub(super) fn note_use() -> usize {
    let used = memory::bytes_in_use();
    PACE.with(|pace| pace.most_used.set(pace.most_used.get().max(used)));
    used
}

pub(super) fn is_due(extent: Extent) -> bool {
    let used = note_use();
    let has_grown = |floor: &Cell<usize>, budget: usize, may_sink: bool| {
        if may_sink {
            floor.set(floor.get().min(used));
        }
        used > floor.get() + budget
    };
    PACE.with(|pace| {
        if extent == Extent::Young {
            return has_grown(&pace.young_floor, YOUNG_BYTES, true);
        }
        // If the floor sank at once, a large temporary in a loop would start a full collection in each turn.
        let turnover = this_thread().ledger.allocated.get() - pace.allocated_at_full.get();
        let is_paid_for = turnover > LEAST_TURNOVER_BYTES.max(TURNOVER_FACTOR * pace.full_cost.get());
        has_grown(&pace.full_floor, pace.full_budget(), is_paid_for) || is_paid_for && finalizers::any_wait()
    })
}

pub(super) fn restart(extent: Extent, effort: Effort) {
    let used = memory::bytes_in_use();
    PACE.with(|pace| {
        pace.young_floor.set(used);
        if extent == Extent::Full {
            let cost = effort.objects * BYTES_PER_OBJECT + effort.references * BYTES_PER_REFERENCE;
            pace.full_floor.set(used);
            pace.full_cost.set(cost);
            pace.allocated_at_full.set(this_thread().ledger.allocated.get());
        }
    });
}

/// In bytes.
pub struct Usage {
    pub used: usize,
    /// Past this, a full collection starts.
    pub trigger: usize,
    pub most_used: usize,
}

pub fn usage() -> Usage {
    let used = note_use();
    PACE.with(|pace| Usage {
        used,
        trigger: pace.full_floor.get() + pace.full_budget(),
        most_used: pace.most_used.get(),
    })
}

pub fn reset_most_used() {
    PACE.with(|pace| pace.most_used.set(0));
}
