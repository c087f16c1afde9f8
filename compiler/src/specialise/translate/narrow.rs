//! Finds the logical vectors that a loop uses as flags. A long one that is new can then take a bit for each element.

use std::collections::{BTreeMap, BTreeSet};

use super::Translator;
use crate::hir::{Argument, Expr, ExprId, Head, Kind, Slot};
use crate::infer::{Shape, Type};
use crate::ir::Mode;
use crate::primitives::{Code, Operation};

#[derive(Default)]
struct Uses {
    /// The mentions that read one element or the length.
    harmless: Vec<ExprId>,
    /// Whether an element is assigned out of step with a loop, which is where less memory pays.
    is_scattered: bool,
    is_used_whole: bool,
}

fn is_flags(ty: &Type) -> bool {
    ty.numbers().is_some_and(|numbers| {
        numbers.mode == Some(Mode::Logical) && numbers.shape == Shape::Vector && !numbers.grows && !numbers.is_named
    })
}

impl<'a> Translator<'a, '_, '_> {
    /// Nothing in the loop may need the elements in their usual form, as typed code would not notice the change.
    pub(super) fn flags_in(&self, looping: &Expr<'a>) -> Vec<Slot> {
        let (mut all, mut counters, mut tested) = (BTreeMap::<Slot, Uses>::new(), BTreeSet::new(), Vec::new());
        let is_one = |args: &[Argument<'a>]| args.len() == 1 && self.selects_element(args) == Some(true);
        looping.walk(&mut |expr| match &expr.kind {
            Kind::Loop(inner) => {
                if let Head::For { variable, sequence, .. } = &inner.head {
                    all.entry(*variable).or_default().is_used_whole = true;
                    counters.extend(self.range_class(sequence).map(|_| *variable));
                }
            }
            Kind::Assign { target, value } => {
                let Some(uses) = target.variable.slot.map(|slot| all.entry(slot).or_default()) else { return };
                let numbers = self.predicted(value).numbers();
                let is_flag =
                    numbers.is_some_and(|flag| flag.mode == Some(Mode::Logical) && flag.shape == Shape::Scalar);
                let is_flag = is_flag && self.instance.targets.get(&expr.id).is_some_and(is_flags);
                match &target.steps[..] {
                    [step] if is_one(&step.args) && is_flag => {
                        let index = step.args[0].expr().map(|index| &index.kind);
                        let slot = if let Some(Kind::Variable(index)) = index { index.slot } else { None };
                        uses.is_scattered |= !slot.is_some_and(|slot| counters.contains(&slot));
                    }
                    _ => uses.is_used_whole = true,
                }
            }
            Kind::Call(call) => {
                let Some((first, rest)) = call.args.split_first() else { return };
                let Some(first) = first.expr() else { return };
                let code = self.likely_code(expr);
                let reads_one = matches!(code, Code::Subset | Code::Element) && is_one(rest);
                if call.primitive().operation() == Some(Operation::IsNa) {
                    tested.push(first.id);
                } else if let Kind::Variable(variable) = first.kind
                    && let Some(slot) = variable.slot
                    && is_flags(self.predicted(first))
                    && !tested.contains(&expr.id)
                    && (reads_one || code == Code::Length && rest.is_empty())
                {
                    all.entry(slot).or_default().harmless.push(first.id);
                }
            }
            Kind::Variable(variable) => {
                let Some(uses) = variable.slot.map(|slot| all.entry(slot).or_default()) else { return };
                uses.is_used_whole |= !uses.harmless.contains(&expr.id);
            }
            _ => {}
        });
        let is_seen_elsewhere = |slot: &Slot| {
            let mut functions =
                self.shared.prediction.instances.iter().map(|instance| self.shared.facts.of(instance.function));
            functions
                .any(|effects| effects.is_too_wide || effects.reads.contains(slot) || effects.writes.contains(slot))
        };
        let flags = all.into_iter().filter(|(_, uses)| uses.is_scattered && !uses.is_used_whole).map(|(slot, _)| slot);
        flags.filter(|slot| !is_seen_elsewhere(slot)).collect()
    }
}
