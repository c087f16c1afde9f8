//! The functions that typed code may call: the program's own, and copies that are fitted to one shape of call.
//!
//! A copy has no boxed code. Typed code calls one only if it at most draws, and wherever it cannot go on, boxed code
//! calls the original from the start. So a copy need only be right for the paths that run typed.

mod fitting;
mod originals;
mod shortcuts;

use std::collections::{BTreeSet, HashMap};

pub use fitting::{Passed, Shape};
pub use originals::{Origin, Originals};
pub use shortcuts::shortcut;

use crate::hir::{Function, FunctionId, Kind, Slot, Unit, Variable};

/// Copies for the calls in one function.
const COPIES_PER_CALLER: usize = 48;
/// Copies that lead one to the next.
const DEEPEST_COPY: usize = 5;

pub struct Functions<'a> {
    all: Vec<&'a Function<'a>>,
    /// How many are the program's own. They come first.
    program_count: usize,
    /// For each function after those.
    copies: Vec<Copied<'a>>,
    by_origin: HashMap<Origin<'a>, Vec<(Shape<'a>, Option<FunctionId>)>>,
    counts: HashMap<FunctionId, usize>,
    next_expr: u32,
    originals: Originals<'a>,
}

struct Copied<'a> {
    /// The function that it was fitted from, unless it only lies inside such a copy.
    original: Option<FunctionId>,
    /// Where its code comes from, if not from the program.
    foreign: Option<Origin<'a>>,
    depth: usize,
    /// For each formal, if it was fitted.
    formals: Vec<Passed<'a>>,
}

impl<'a> std::ops::Index<FunctionId> for Functions<'a> {
    type Output = Function<'a>;

    fn index(&self, id: FunctionId) -> &Function<'a> {
        self.all[id.index()]
    }
}

impl<'a> Functions<'a> {
    pub fn new(unit: &'a Unit<'a>, originals: Originals<'a>) -> Self {
        let mut next_expr = 0;
        let parts = unit.functions.iter().flat_map(Function::parts);
        parts.for_each(|part| part.walk(&mut |expr| next_expr = next_expr.max(expr.id.0 + 1)));
        let (all, (copies, by_origin, counts)) = (unit.functions.iter().collect(), Default::default());
        Self { all, program_count: unit.functions.len(), copies, by_origin, counts, next_expr, originals }
    }

    /// The same as indexing, for a borrow that outlives further copies.
    pub fn get(&self, id: FunctionId) -> &'a Function<'a> {
        self.all[id.index()]
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn of_program(&self) -> impl DoubleEndedIterator<Item = FunctionId> + use<> {
        (0..self.program_count as u32).map(FunctionId)
    }

    pub fn originals(&self) -> &Originals<'a> {
        &self.originals
    }

    fn copied(&self, id: FunctionId) -> Option<&Copied<'a>> {
        self.copies.get(id.index().checked_sub(self.program_count)?)
    }

    /// Whether the running program has no closure of it.
    pub fn is_copy(&self, id: FunctionId) -> bool {
        self.copied(id).is_some()
    }

    /// The function that this is a fitted copy of, or else itself.
    pub fn unfitted(&self, id: FunctionId) -> FunctionId {
        self.copied(id).and_then(|copy| copy.original).unwrap_or(id)
    }

    /// The function of the library or of a package that its code comes from.
    pub fn foreign_origin(&self, id: FunctionId) -> Option<Origin<'a>> {
        self.copied(id)?.foreign
    }

    /// Whether the slot may hold a promise.
    pub fn is_formal(&self, slot: Slot) -> bool {
        slot.index < self[slot.function].defaults.len() as u32
    }

    /// Whether `missing` may be true of an argument that names this variable, though that has a value.
    pub fn may_be_missing(&self, slot: Slot) -> bool {
        match self.copied(slot.function).and_then(|copy| copy.formals.get(slot.index as usize)) {
            Some(&Passed::Value { may_be_missing, .. }) => may_be_missing,
            _ => self.is_formal(slot),
        }
    }

    /// A local variable, as the function itself names it.
    pub fn variable(&self, slot: Slot) -> Variable<'a> {
        Variable::new(self[slot.function].names[slot.index as usize], 0, Some(slot))
    }

    /// The locals that the function only assigns parts of, as in `state$n <- 0`, each with the variable further out
    /// that it starts as.
    pub fn inherited(&self, function: FunctionId) -> Vec<(Slot, Variable<'a>)> {
        let (source, mut updated, mut replaced) = (self.get(function), BTreeSet::new(), BTreeSet::new());
        source.body.walk(&mut |expr| match (&expr.kind, expr.replaced_slot()) {
            (_, Some(slot)) => replaced.extend([slot]),
            (Kind::Assign { target, .. }, _) if !target.outer => updated.extend(target.variable.slot),
            _ => {}
        });
        let outer_of = |&slot: &Slot| {
            let name = source.names[slot.index as usize];
            let mut enclosing = std::iter::successors(source.parent, |&inner| self[inner].parent).zip(1..);
            enclosing.find_map(|(function, depth)| {
                let index = self[function].names.iter().position(|outer| *outer == name)? as u32;
                Some((slot, Variable::new(name, depth, Some(Slot { function, index }))))
            })
        };
        updated.difference(&replaced).filter(|&&slot| !self.is_formal(slot)).filter_map(outer_of).collect()
    }

    /// The function that a copy would be made of.
    pub fn original(&mut self, origin: Origin<'a>) -> Option<&'a Function<'a>> {
        match origin {
            Origin::Program(id) => Some(self.get(id)),
            _ => self.originals.unit(origin).map(|unit| &unit.functions[0]),
        }
    }

    /// The copy for a call in `caller`, unless that has used up its budget.
    pub fn copy(&mut self, caller: FunctionId, origin: Origin<'a>, shape: Shape<'a>) -> Option<FunctionId> {
        let known = self.by_origin.entry(origin).or_default();
        if let Some((_, copy)) = known.iter().find(|(other, _)| *other == shape) {
            return *copy;
        }
        let depth = self.copied(caller).map_or(1, |copy| copy.depth + 1);
        let count = self.counts.entry(caller).or_default();
        if depth > DEEPEST_COPY || *count >= COPIES_PER_CALLER {
            return None;
        }
        *count += 1;
        let (family, root) = match origin {
            Origin::Program(id) => (&self.all[..], id),
            _ => (&Vec::from_iter(&self.originals.unit(origin)?.functions)[..], FunctionId(0)),
        };
        let first = FunctionId(self.all.len() as u32);
        let made =
            fitting::fit([family, &self.all[..self.program_count]], root, origin, &shape, first, &mut self.next_expr);
        let copy = made.is_some().then_some(first);
        let (mut original, foreign) = match origin {
            Origin::Program(id) => (Some(id), self.foreign_origin(id)),
            _ => (None, Some(origin)),
        };
        let mut formals = shape.formals.clone();
        for function in made.into_iter().flatten() {
            // A build is short, and its trees are borrowed until it ends.
            self.all.push(Box::leak(Box::new(function)));
            self.copies.push(Copied {
                original: original.take(),
                foreign,
                depth,
                formals: std::mem::take(&mut formals),
            });
        }
        self.by_origin.entry(origin).or_default().push((shape, copy));
        copy
    }
}
