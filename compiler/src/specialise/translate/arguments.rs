//! What evaluating an expression may do, and whether a call's arguments can be evaluated before the call.

use std::collections::BTreeSet;

use super::Translator;
use crate::hir::forcing::{Past, first_reads};
use crate::hir::{Call, Expr, FunctionId, Kind, Slot};
use crate::infer::Shape;
use crate::ir::{HEAP, Mode};
use crate::library::sight::Sight;
use crate::specialise::facts::{Effects, is_strict, reads_heap};

impl<'a> Translator<'a, '_, '_> {
    /// Those of the function that `expr` itself calls, and of its copy.
    pub(super) fn effects_of(&self, expr: &Expr<'a>) -> impl Iterator<Item = &Effects> {
        let known = self
            .instance
            .callees
            .get(&expr.id)
            .into_iter()
            .chain(self.instance.copies.get(&expr.id).map(|copy| &copy.instance));
        known.map(|&callee| self.shared.facts.of(self.shared.prediction[callee].function))
    }

    pub(super) fn has_effects(&self, expr: &Expr<'a>) -> bool {
        expr.any(&mut |part| {
            self.shared.typed.plan.saved_slots.contains_key(&part.id) || matches!(part.kind, Kind::Assign { .. })
        })
    }

    /// Whether `expr` calls a function that may run for ever, so that it must not run unless R runs it.
    pub(super) fn may_not_end(&self, expr: &Expr<'a>) -> bool {
        expr.any(&mut |part| self.effects_of(part).any(|effects| effects.may_not_end))
    }

    /// The variables that evaluating `expr` may read.
    pub(super) fn reads_of(&self, expr: &Expr<'a>) -> BTreeSet<Slot> {
        let mut reads = BTreeSet::new();
        expr.walk(&mut |part| {
            self.effects_of(part).for_each(|effects| reads.extend(&effects.reads));
            match &part.kind {
                Kind::Variable(variable) => reads.extend(variable.slot),
                Kind::Call(call) if !self.instance.callees.contains_key(&part.id) => {
                    reads.extend(reads_heap(call, self.instance).then_some(HEAP))
                }
                _ => {}
            }
        });
        reads
    }

    /// The variables that evaluating `expr` may change.
    pub(super) fn writes_of(&self, expr: &Expr<'a>) -> BTreeSet<Slot> {
        let mut writes = BTreeSet::new();
        expr.walk(&mut |part| {
            writes.extend(part.assigned_slot());
            self.effects_of(part).for_each(|effects| writes.extend(&effects.writes));
        });
        writes
    }

    /// The arguments with their formals, in an order in which nobody could tell that they are evaluated before the call.
    pub(super) fn early_order<'e>(
        &self,
        call: &'e Call<'a>,
        formals: &[Option<usize>],
        function: FunctionId,
        starts_over: bool,
    ) -> Option<Vec<(&'e Expr<'a>, usize)>> {
        let (facts, body) = (&self.shared.facts, &self.shared.functions[function].body);
        let forced: Vec<Option<Slot>> = first_reads(body, Past::Operators)
            .iter()
            .map(|read| if let Kind::Variable(variable) = read.kind { variable.slot } else { None })
            .collect();
        let turn =
            |formal: usize| forced.iter().position(|&slot| slot == Some(Slot { function, index: formal as u32 }));
        let mut args: Vec<(&Expr<'a>, usize)> =
            call.args.iter().zip(formals).filter_map(|(arg, &formal)| arg.expr().zip(formal)).collect();
        let any_effect = args.iter().any(|(arg, _)| self.has_effects(arg));
        let written: BTreeSet<Slot> = args.iter().flat_map(|(arg, _)| self.writes_of(arg)).collect();
        let may_change = |slot: &Slot| {
            facts.of(function).writes.contains(slot)
                || !starts_over && facts.of(function).may_hand_over_to_anything()
                || written.contains(slot)
                || (any_effect || !starts_over) && facts.assigned_from_inside.contains(slot)
        };
        // What the callee reads before it forces an effect must neither see that effect nor be a promise with its own.
        let is_unaffected = |read: &Option<Slot>| match *read {
            Some(slot) if slot.function == function => formals.contains(&Some(slot.index as usize)),
            read => read.is_none_or(|slot| !written.contains(&slot) && !self.shared.functions.is_formal(slot)),
        };
        let sees_heap = written.contains(&HEAP) && facts.of(function).reads.contains(&HEAP);
        // A formal of an enclosing function may still be a promise, which can change what an argument reads.
        let may_be_pending = |slot: &Slot| slot.function != function && self.shared.functions.is_formal(*slot);
        let is_open_to_promises = |slot: &Slot| *slot == HEAP || facts.assigned_from_inside.contains(slot);
        // Those arguments are checked before any effect, and no sum or product of doubles fails or warns.
        let is_given_double = |read: &Option<Slot>| {
            let given = args.iter().find(|(_, formal)| *read == Some(Slot { function, index: *formal as u32 }));
            let numbers = given.and_then(|(arg, _)| self.predicted(arg).numbers());
            numbers.is_some_and(|numbers| numbers.shape == Shape::Scalar && numbers.mode == Some(Mode::Double))
        };
        let is_unseen = |(arg, formal): &(&Expr<'a>, usize)| {
            let before = &forced[..turn(*formal).unwrap_or(0)];
            if self.has_effects(arg) {
                // An error that the callee raises first must find the effect not yet made.
                let is_reached = match facts.exposure.anywhere.has(Sight::FAILURES) {
                    true => before.len() < first_reads(body, Past::Sums).len() && before.iter().all(is_given_double),
                    // A failure then ends the program, and nobody sees what it has drawn.
                    false => before.len() < first_reads(body, Past::Arithmetic).len(),
                };
                return before.is_empty() || is_reached && !sees_heap && before.iter().all(is_unaffected);
            }
            // Such a callee declines at a promise, and has then changed nothing.
            starts_over && !any_effect
                || !before.iter().flatten().any(may_be_pending)
                || !self.reads_of(arg).iter().any(is_open_to_promises)
        };
        let is_sensitive = |arg: &Expr<'a>| self.has_effects(arg) || self.reads_of(arg).iter().any(may_change);
        let has_turn = |(arg, formal): &(&Expr<'a>, usize)| !is_sensitive(arg) || turn(*formal).is_some();
        let is_needed = |(arg, formal): &(&Expr<'a>, usize)| {
            !self.may_not_end(arg)
                || turn(*formal).is_some()
                || is_strict(self.shared.functions, self.shared.library, Slot { function, index: *formal as u32 })
        };
        let is_safe = args.iter().all(|arg| has_turn(arg) && is_unseen(arg) && is_needed(arg));
        // The others come first: one may turn out to be a promise, which boxed code has to force in its turn.
        args.sort_by_key(|(arg, formal)| turn(*formal).filter(|_| any_effect && is_sensitive(arg)));
        is_safe.then_some(args)
    }
}
