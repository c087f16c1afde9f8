//! Where the variables of enclosing functions are, and what typed code assumes about names.
//!
//! A function that is made and called within typed code, and at most draws, needs no closure. It is passed the slots of
//! the frameless functions around it, its *links*, the nearest real frame, and the scopes of such functions that it
//! reads from those.

use std::collections::BTreeMap;

use raot_abi::bits;
use raot_abi::image::{Assumption, Expect};
use raot_syntax::Span;

use super::Translator;
use super::state::{Entry, Held};
use crate::hir::{Expr, FunctionId, Kind, Slot, Variable};
use crate::ir::{Compare, Field, Op, Ty, Value};

#[derive(Clone)]
pub(super) struct Scope {
    pub env: Value,
    /// From the innermost.
    pub links: Vec<Value>,
    /// The functions without a closure that were passed to those, each with its formal.
    passed: Vec<(Slot, FunctionId, Self)>,
}

/// A scope without its values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ScopeForm {
    pub links: usize,
    passed: &'static [(Slot, FunctionId, Self)],
}

impl ScopeForm {
    /// Those of [`Scope::values`].
    pub fn types(self) -> Vec<Ty> {
        let own = [Ty::Any].into_iter().chain(std::iter::repeat_n(Ty::Pointer, self.links));
        own.chain(self.passed.iter().flat_map(|(_, _, inner)| inner.types())).collect()
    }
}

impl Scope {
    pub fn of(env: Value) -> Self {
        Self { env, links: Vec::new(), passed: Vec::new() }
    }

    pub fn form(&self) -> ScopeForm {
        let passed = Vec::from_iter(self.passed.iter().map(|(slot, function, inner)| (*slot, *function, inner.form())));
        // A build is short, and most scopes have none.
        ScopeForm { links: self.links.len(), passed: passed.leak() }
    }

    /// The environment comes first.
    pub fn values(&self) -> Vec<Value> {
        let own = [self.env].into_iter().chain(self.links.iter().copied());
        own.chain(self.passed.iter().flat_map(|(_, _, inner)| inner.values())).collect()
    }

    pub fn assemble(values: &mut &[Value], form: ScopeForm) -> Self {
        let (taken, rest) = values.split_at(1 + form.links);
        *values = rest;
        let passed = form.passed.iter().map(|&(slot, function, inner)| (slot, function, Self::assemble(values, inner)));
        Self { env: taken[0], links: taken[1..].to_vec(), passed: passed.collect() }
    }

    pub fn passed_functions(&self) -> BTreeMap<Slot, (FunctionId, Self)> {
        self.passed.iter().map(|(slot, function, inner)| (*slot, (*function, inner.clone()))).collect()
    }
}

impl<'a> Translator<'a, '_, '_> {
    /// The slots of the functions without a frame, from this one outwards.
    fn frameless(&self) -> Vec<Value> {
        self.is_callee().then_some(self.slots).into_iter().chain(self.scope.links.iter().copied()).collect()
    }

    /// Whether the variable is in a frame, where the entry of an island can check it.
    pub(super) fn is_in_frame(&self, variable: Variable<'a>) -> bool {
        variable.depth as usize >= self.frameless().len()
    }

    /// For a variable that is in one.
    pub(super) fn frame_of(&mut self, variable: Variable<'a>) -> Value {
        let steps = self.frameless().len()..variable.depth as usize;
        steps.fold(self.scope.env, |frame, _| self.build.push(Op::Field(Field::Enclosure), &[frame], Ty::Any))
    }

    /// The slots of the function that has this variable.
    pub(super) fn home(&mut self, variable: Variable<'a>) -> Value {
        if variable.depth == 0 {
            return self.slots;
        } else if !self.is_in_frame(variable) {
            return self.frameless()[variable.depth as usize];
        }
        self.assume(variable, Expect::InPlace);
        let frame = self.frame_of(variable);
        self.build.push(Op::Slots, &[frame], Ty::Pointer)
    }

    /// Has the island's entry check something about a name. A foreign function sees none of the program's.
    pub(super) fn assume(&mut self, variable: Variable<'a>, expect: Expect) {
        let is_foreign = self.shared.functions.foreign_origin(self.function()).is_some();
        if is_foreign || variable.depth == 0 && (variable.slot.is_none() || expect == Expect::InPlace) {
            return;
        }
        let depth = variable.depth.saturating_sub(self.frameless().len() as u32);
        let variable = self.shared.typed.image.variable(Variable { depth, ..variable }, Span::default());
        self.shared.assumptions.add(self.assumptions, Assumption { variable, expect });
    }

    /// Leaves a mark in the place of a closure, which nothing can read as a value.
    pub(super) fn mark_function(&mut self, slot: Slot) {
        let mark = self.build.any(bits::FAILED);
        self.store_hidden(slot.index, mark, false);
        self.state.insert(slot, Entry { repr: None, held: Held::Plain });
    }

    /// The function that an argument stands for, if it has no closure.
    pub(super) fn function_in(&mut self, expr: &Expr<'a>) -> Option<(FunctionId, Scope)> {
        match expr.without_parentheses().kind {
            Kind::Function(function) => self.without_closure(function, 0),
            Kind::Variable(variable) => self.function_named(variable),
            _ => None,
        }
    }

    pub(super) fn function_named(&mut self, variable: Variable<'a>) -> Option<(FunctionId, Scope)> {
        let slot = variable.slot.filter(|_| !self.is_in_frame(variable))?;
        let is_kept = || {
            !self.shared.facts.assigned_from_inside.contains(&slot)
                && !self
                    .shared
                    .functions
                    .get(slot.function)
                    .parts()
                    .any(|part| part.any(&mut |part| part.assigned_slot() == Some(slot)))
        };
        let found = match self.passed_functions.get(&slot) {
            Some(passed) if is_kept() => return Some(passed.clone()),
            Some(passed) => passed.clone(),
            None => self.without_closure(*self.shared.facts.definitions.get(&slot)?, variable.depth as usize)?,
        };
        let held = self.load_slot(variable, slot);
        self.build.require_bits(Compare::Equal, held, bits::FAILED);
        Some(found)
    }

    /// For a function that is made this many functions further out.
    fn without_closure(&mut self, function: FunctionId, depth: usize) -> Option<(FunctionId, Scope)> {
        self.shared.facts.of(function).can_be_undone().then_some(())?;
        let (functions, links) = (self.shared.functions, self.frameless().split_off(depth));
        let enclosing = std::iter::successors(functions[function].parent, |&inner| functions[inner].parent);
        let enclosing: Vec<FunctionId> = enclosing.take(links.len()).collect();
        let is_seen = |slot: &Slot| enclosing.contains(&slot.function) && self.shared.facts.captured.contains(slot);
        let passed = self.passed_functions.iter().filter(|(slot, _)| is_seen(slot));
        let passed = passed.map(|(slot, (function, inner))| (*slot, *function, inner.clone())).collect();
        let scope = Scope { env: self.scope.env, links, passed };
        let inner = self.shared.assumptions.of(self.shared.functions, function, scope.links.len());
        self.shared.assumptions.include(self.assumptions, inner);
        Some((function, scope))
    }
}
