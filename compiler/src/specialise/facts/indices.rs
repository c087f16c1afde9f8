//! Finds the variables that subscripts are computed from, and those that count the levels of a recursion.

use std::collections::HashSet;

use crate::hir::{Argument, Expr, Kind, Slot, positional};
use crate::infer::{Instance, Prediction};
use crate::primitives::{Code, Operation, Range, Traits};
use crate::source::syntax::match_names;

/// Adds the variables that `expr` adds, subtracts, multiplies or divides evenly.
fn add_terms(expr: &Expr<'_>, slots: &mut HashSet<Slot>) {
    match &expr.without_parentheses().kind {
        Kind::Variable(variable) => slots.extend(variable.slot),
        Kind::Call(call) if call.primitive().is(Traits::MAKES_SUBSCRIPTS) => {
            call.args.iter().filter_map(Argument::expr).for_each(|term| add_terms(term, slots));
        }
        _ => {}
    }
}

/// As `n - 1`.
fn is_stepped(expr: &Expr<'_>) -> bool {
    let Some(call) = expr.as_call() else { return false };
    matches!(call.primitive().operation(), Some(Operation::Add | Operation::Subtract))
        && positional(&call.args).is_some_and(|[_, step]| step.literal_number().is_some_and(|step| step.fract() == 0.0))
}

pub fn index_variables(prediction: &Prediction<'_>) -> HashSet<Slot> {
    let mut slots = HashSet::new();
    for _ in 0..8 {
        let known = slots.len();
        for instance in &prediction.instances {
            prediction.functions[instance.function].body.walk(&mut |expr| {
                let indices: Vec<&Argument<'_>> = match &expr.kind {
                    Kind::Assign { target, value } if target.steps.is_empty() => {
                        return if target.variable.slot.is_some_and(|slot| slots.contains(&slot)) {
                            add_terms(value, &mut slots)
                        };
                    }
                    Kind::Assign { target, .. } => target.steps.iter().flat_map(|step| &step.args).collect(),
                    Kind::Call(call) => match call.primitive().code {
                        Code::Subset | Code::Element => call.args.iter().skip(1).collect(),
                        Code::Range(Range::Between(_)) => call.args.iter().collect(),
                        _ => {
                            let formals = formals_of(prediction, instance, expr).unwrap_or_default();
                            let is_recursion = formals.iter().flatten().any(|slot| slot.function == instance.function);
                            let counts_down = |arg: &&Argument<'_>| is_recursion && arg.expr().is_some_and(is_stepped);
                            let is_index = |formal: &Option<Slot>| formal.is_some_and(|slot| slots.contains(&slot));
                            call.args
                                .iter()
                                .zip(formals)
                                .filter(|(arg, formal)| is_index(formal) || counts_down(arg))
                                .map(|(arg, _)| arg)
                                .collect()
                        }
                    },
                    _ => return,
                };
                indices.into_iter().filter_map(Argument::expr).for_each(|index| add_terms(index, &mut slots));
            });
        }
        if slots.len() == known {
            break;
        }
    }
    slots
}

/// The formal of each argument, for a call of a known function.
fn formals_of(prediction: &Prediction<'_>, instance: &Instance, expr: &Expr<'_>) -> Option<Vec<Option<Slot>>> {
    let (callee, formals) = match instance.copies.get(&expr.id) {
        Some(copy) => (copy.instance, copy.formals.clone()),
        None => {
            let callee = *instance.callees.get(&expr.id)?;
            let names = expr.as_call()?.args.iter().map(|arg| arg.name);
            (
                callee,
                match_names(names, prediction.functions[prediction[callee].function].formals())?
                    .into_iter()
                    .map(Some)
                    .collect(),
            )
        }
    };
    let slot = |formal: usize| Slot { function: prediction[callee].function, index: formal as u32 };
    Some(formals.into_iter().map(|formal| formal.map(slot)).collect())
}
