//! What a call of each function may do, with all that it calls in turn.

use std::collections::BTreeSet;

use crate::hir::{FunctionId, Slot};
use crate::ir::HEAP;

/// A chain of calls would otherwise cost the square of its length.
const MOST_VARIABLES: usize = 500;

#[derive(Clone, Default, PartialEq)]
pub struct Effects {
    /// Variables outside the function itself.
    pub reads: BTreeSet<Slot>,
    pub writes: BTreeSet<Slot>,
    /// It reaches too many variables to list, so typed code does not call it.
    pub is_too_wide: bool,
    pub draws: bool,
    pub has_callees: bool,
    pub is_recursive: bool,
    pub has_loop: bool,
    /// It has a `while` or a `repeat`, or recurses.
    pub may_not_end: bool,
    /// It may run code that these facts do not cover, or keep an argument as a promise after it returns.
    pub is_opaque: bool,
    /// It may look at the frames of the functions that called it.
    pub may_look_up: bool,
    /// Whether its result may be visible, and whether it may be invisible.
    pub visibility: [bool; 2],
}

impl Effects {
    /// A pure call can be abandoned and made again.
    pub fn is_pure(&self) -> bool {
        self.writes.is_empty() && !self.draws
    }

    /// One that only draws can be too, once the stream of random numbers is put back.
    pub fn can_be_undone(&self) -> bool {
        self.writes.is_empty()
    }

    /// Whether boxed code may take over half way, with arguments that are already values, and then do anything.
    pub fn may_hand_over_to_anything(&self) -> bool {
        self.is_opaque && !self.is_pure()
    }

    /// A copy runs only if it can be undone, and whatever else its original does, the call of that counts.
    fn include(&mut self, inner: &Self, is_copy: bool) {
        self.reads.extend(&inner.reads);
        self.has_loop |= inner.has_loop;
        self.may_not_end |= inner.may_not_end;
        self.draws |= inner.draws;
        if !is_copy {
            self.writes.extend(&inner.writes);
            self.is_opaque |= inner.is_opaque;
            self.may_look_up |= inner.may_look_up;
        }
        if self.is_too_wide || self.reads.len() > MOST_VARIABLES {
            (self.reads, self.writes) = (BTreeSet::new(), BTreeSet::from([HEAP]));
            (self.is_too_wide, self.is_opaque, self.may_look_up) = (true, true, true);
        }
    }
}

/// The calls in one function.
#[derive(Clone, Default)]
pub struct Calls {
    /// Each with whether it is called as a copy.
    pub all: BTreeSet<(FunctionId, bool)>,
    /// Those whose result is its own.
    pub last: BTreeSet<FunctionId>,
}

/// Gives each function the effects of its callees.
pub fn spread(effects: &mut [Effects], calls: &[Calls]) {
    for group in callees_first(calls) {
        let calls_itself = calls[group[0]].all.iter().any(|(callee, _)| callee.index() == group[0]);
        for &member in &group {
            let member_effects = &mut effects[member];
            (member_effects.has_callees, member_effects.is_recursive) =
                (!calls[member].all.is_empty(), calls_itself || group.len() > 1);
            member_effects.may_not_end |= member_effects.is_recursive;
        }
        while group.iter().filter(|&&caller| widen(effects, caller, &calls[caller])).count() > 0 {}
    }
}

/// Says whether the caller has gained any.
fn widen(effects: &mut [Effects], caller: usize, calls: &Calls) -> bool {
    let mut all = effects[caller].clone();
    calls.all.iter().for_each(|&(callee, is_copy)| all.include(&effects[callee.index()], is_copy));
    for inner in calls.last.iter().map(|callee| effects[callee.index()].visibility) {
        all.visibility = [0, 1].map(|kind| all.visibility[kind] || inner[kind]);
    }
    std::mem::replace(&mut effects[caller], all) != effects[caller]
}

/// The groups of functions that call one another, each after those that it calls. After Tarjan.
fn callees_first(calls: &[Calls]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = usize::MAX - 1;
    const DONE: usize = usize::MAX;
    /// Gives the lowest place on the stack that the function reaches.
    fn visit(
        function: usize,
        calls: &[Calls],
        places: &mut [usize],
        stack: &mut Vec<usize>,
        groups: &mut Vec<Vec<usize>>,
    ) -> usize {
        if places[function] != UNSEEN {
            return places[function];
        }
        let place = stack.len();
        places[function] = place;
        stack.push(function);
        let lowest = calls[function]
            .all
            .iter()
            .fold(place, |lowest, (callee, _)| lowest.min(visit(callee.index(), calls, places, stack, groups)));
        if lowest == place {
            stack[place..].iter().for_each(|&member| places[member] = DONE);
            groups.push(stack.drain(place..).rev().collect());
        }
        lowest
    }
    let (mut places, mut groups) = (vec![UNSEEN; calls.len()], Vec::new());
    (0..calls.len()).for_each(|function| _ = visit(function, calls, &mut places, &mut Vec::new(), &mut groups));
    groups
}
