//! Finds the variables that subscripts are computed from.

use std::collections::HashSet;

use crate::hir::{Argument, Expr, Kind, Slot, Unit};
use crate::infer::Prediction;
use crate::source::syntax::match_names;

/// Adds the variables that `expr` adds, subtracts, multiplies or divides evenly.
fn add_terms(expr: &Expr<'_>, slots: &mut HashSet<Slot>) {
    match &expr.without_parentheses().kind {
        Kind::Variable(variable) => slots.extend(variable.slot),
        Kind::Call(call) if matches!(call.library_name(), Some("+" | "-" | "*" | "%/%" | "min" | "max")) => {
            call.args.iter().filter_map(Argument::expr).for_each(|term| add_terms(term, slots));
        }
        _ => {}
    }
}

pub fn index_variables(unit: &Unit<'_>, prediction: &Prediction) -> HashSet<Slot> {
    let mut slots = HashSet::new();
    for _ in 0..8 {
        let known = slots.len();
        for instance in &prediction.instances {
            unit[instance.function].body.walk(&mut |expr| {
                let indices: Vec<&Argument<'_>> = match &expr.kind {
                    Kind::Assign { target, value } if target.steps.is_empty() => {
                        return if target.variable.slot.is_some_and(|slot| slots.contains(&slot)) {
                            add_terms(value, &mut slots)
                        };
                    }
                    Kind::Assign { target, .. } => target.steps.iter().flat_map(|step| &step.args).collect(),
                    Kind::Call(call) => match (call.library_name(), instance.callees.get(&expr.id)) {
                        (Some("[" | "[["), _) => call.args.iter().skip(1).collect(),
                        (Some(":" | ".compiled_range"), _) => call.args.iter().collect(),
                        (_, Some(&callee)) => {
                            let function = prediction[callee].function;
                            let formals = match_names(call.args.iter().map(|arg| arg.name), unit[function].formals())
                                .unwrap_or_default();
                            let is_index = |formal: usize| slots.contains(&Slot { function, index: formal as u32 });
                            call.args
                                .iter()
                                .zip(formals)
                                .filter(|(_, formal)| is_index(*formal))
                                .map(|(arg, _)| arg)
                                .collect()
                        }
                        _ => return,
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
