//! What is known about the variables at one point of typed code, and how that merges where paths meet.

use std::collections::BTreeMap;

use super::repr::{Form, Repr};
use crate::emit::StoredForm;
use crate::hir::Slot;
use crate::ir::{Block, Builder, Ty, Value};

/// What a store to the slot has to do about its old content.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Held {
    /// Nothing: it is an immediate.
    Plain,
    /// Nothing, provided that this is true.
    PlainIf(Value),
    /// Release it.
    Counted,
    /// Check that it is no locked or active binding, and release it.
    #[default]
    Unknown,
}

impl Held {
    pub(super) fn join(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Plain, known) | (known, Self::Plain) => known,
            _ => Self::Unknown,
        }
    }
}

/// Every assignment is written through to the slot, so `repr` is only a copy, and may always be forgotten.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Entry {
    pub repr: Option<Repr>,
    pub held: Held,
}

pub(super) type State = BTreeMap<Slot, Entry>;

/// A block that is still open, on its way to a meeting of paths.
pub(super) struct Edge {
    pub block: Block,
    pub state: State,
    /// The value of a conditional expression, in the form that all edges agree on.
    pub values: Vec<Value>,
}

/// Ends each edge with a jump to a new block, and goes on there. Gives the merged state and the merged values.
pub(super) fn merge(build: &mut Builder, mut edges: Vec<Edge>) -> Option<(State, Vec<Value>)> {
    let first = edges.pop()?;
    if edges.is_empty() {
        build.block = first.block;
        return Some((first.state, first.values));
    }
    let (mut merged, mut carried) = (State::new(), Vec::new());
    for (slot, entry) in &first.state {
        let Some(others) = edges.iter().map(|edge| edge.state.get(slot)).collect::<Option<Vec<&Entry>>>() else {
            continue;
        };
        let held = others.iter().fold(entry.held, |held, other| held.join(other.held));
        let is_same = others.iter().all(|other| other.repr == entry.repr);
        let form_of = |entry: &Entry| entry.repr.map(|repr| repr.form(build));
        let form = others.iter().fold(form_of(entry), |form, other| form?.join(form_of(other)?));
        // Reading a shared value from its slot again can move out of a loop, which a parameter cannot.
        let form = form.filter(|form| {
            matches!(form, Form::Scalar(..) | Form::Small(_) | Form::Stored(StoredForm { is_unique: true, .. }))
        });
        carried.extend(form.filter(|_| !is_same).map(|form| (*slot, form)));
        merged.insert(*slot, Entry { repr: entry.repr.filter(|_| is_same), held });
    }
    let mut types: Vec<Ty> = carried.iter().flat_map(|(_, form)| form.types()).collect();
    types.extend(first.values.iter().map(|&value| build.ty(value)));
    let target = build.new_block(&types);
    for edge in edges.iter().chain([&first]) {
        build.block = edge.block;
        let mut args = flatten(build, &edge.state, &carried);
        args.extend(&edge.values);
        build.fall_into(target, &args);
    }
    let values = assemble(build, target, &mut merged, &carried);
    Some((merged, values))
}

/// The arguments that carry these variables to a block.
pub(super) fn flatten(build: &mut Builder, state: &State, carried: &[(Slot, Form)]) -> Vec<Value> {
    let reprs = carried.iter().filter_map(|(slot, form)| Some((state.get(slot)?.repr?, *form)));
    reprs.flat_map(|(repr, form)| repr.flatten(form, build)).collect()
}

/// Binds the variables to the block's first parameters, and gives the rest of those.
pub(super) fn assemble(build: &Builder, block: Block, state: &mut State, carried: &[(Slot, Form)]) -> Vec<Value> {
    let mut params = build.function[block].params.as_slice();
    for (slot, form) in carried {
        state.entry(*slot).or_default().repr = Some(form.assemble(&mut params));
    }
    params.to_vec()
}
