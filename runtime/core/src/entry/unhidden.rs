//! Settles at once the many assumptions of typed code that only say that nothing made at run time hides a name.

use std::cell::{Cell, OnceCell};

use raot_abi::image::{Assumption, Expect};

use crate::Env;
use crate::frames::env::REPARENTED;
use crate::loading::unit::Unit;
use crate::value::places::{Places, names_added_to_frames};

#[derive(Default)]
pub(crate) struct Unhidden {
    /// The other assumptions, and how far out the farthest of these variables is.
    split: OnceCell<(Box<[Assumption]>, u32)>,
    /// What [`names_added_to_frames`] was when none of these names was among them.
    checked_at: Cell<Option<u64>>,
}

fn is_about_hiding(unit: &Unit, assumption: &Assumption) -> bool {
    match assumption.expect {
        Expect::InPlace => true,
        Expect::LibraryFunction => unit.variable(assumption.variable).slot.is_none(),
        _ => false,
    }
}

impl Unhidden {
    /// Those of `all` that are still to be checked in `env`.
    #[inline]
    pub fn remaining<'a>(&'a self, unit: &Unit, all: &'a [Assumption], env: &Env) -> &'a [Assumption] {
        let variables = || all.iter().filter(|one| is_about_hiding(unit, one)).map(|one| unit.variable(one.variable));
        let (others, depth) = self.split.get_or_init(|| {
            let others = all.iter().filter(|one| !is_about_hiding(unit, one)).cloned().collect();
            (others, variables().map(|variable| variable.depth).max().unwrap_or(0))
        });
        let now = Some(names_added_to_frames());
        if self.checked_at.get() != now && variables().any(|variable| variable.places().has(Places::ADDED_TO_FRAME)) {
            return all;
        }
        self.checked_at.set(now);
        let outermost =
            (0..*depth).try_fold(env, |env, _| env.enclosure().filter(|_| !env.frame().header.has(REPARENTED)));
        if outermost.is_some() { others } else { all }
    }
}
