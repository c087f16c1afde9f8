//! How variables are used: as subscripts, or only for their numbers.

use std::collections::HashSet;

use super::facts::is_reflective;
use crate::hir::{Argument, Call, Expr, Head, Kind, Slot, Unit};
use crate::infer::Prediction;
use crate::infer::rules::{ARITHMETIC, COMPARISONS, MATHS};
use crate::syntax::match_names;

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

/// Whether the attributes of a call's arguments cannot show, given whether those of its result can.
pub fn drops_names(call: &Call<'_>, result_is_nameless: bool) -> bool {
    match call.library_name() {
        Some(
            "sum" | "mean" | "prod" | "max" | "min" | "any" | "all" | "length" | ":" | "seq_len" | "as.numeric"
            | "as.integer",
        ) => true,
        Some(name) => {
            result_is_nameless
                && [ARITHMETIC, COMPARISONS, MATHS, &["!", "&", "|", "which.max", "which.min"]]
                    .iter()
                    .any(|all| all.contains(&name))
        }
        None => false,
    }
}

/// The variables whose every use ignores names. Typed code may store a bare number in them where R would keep a name.
pub fn nameless_variables(unit: &Unit<'_>) -> HashSet<Slot> {
    let functions = || unit.ids().skip(1).filter(|&id| !is_reflective(&unit[id]) && !looks_up_names(&unit[id].body));
    let mut slots: HashSet<Slot> = functions()
        .flat_map(|function| (0..unit[function].names.len() as u32).map(move |index| Slot { function, index }))
        .collect();
    loop {
        let known = slots.len();
        for function in functions().map(|id| &unit[id]) {
            function
                .defaults
                .iter()
                .flatten()
                .chain([&function.body])
                .for_each(|part| remove_named(part, Seen::Whole, &mut slots));
        }
        if slots.len() == known {
            return slots;
        }
    }
}

fn looks_up_names(body: &Expr<'_>) -> bool {
    body.any(&mut |expr| {
        matches!(
            expr.as_call().and_then(Call::library_name),
            Some("get" | "get0" | "mget" | "~" | "quote" | "bquote" | "expression" | "save")
        )
    })
}

/// How much of a value its consumer sees.
#[derive(Clone, Copy, PartialEq)]
enum Seen {
    Nothing,
    Numbers,
    Whole,
}

fn remove_named(expr: &Expr<'_>, seen: Seen, slots: &mut HashSet<Slot>) {
    match &expr.kind {
        Kind::Variable(variable) if seen == Seen::Whole => variable.slot.iter().for_each(|slot| _ = slots.remove(slot)),
        Kind::Parenthesis(inner) => remove_named(inner, seen, slots),
        Kind::Block(statements) => {
            for (position, statement) in statements.iter().enumerate() {
                remove_named(statement, if position + 1 == statements.len() { seen } else { Seen::Nothing }, slots);
            }
        }
        Kind::If { test, then, otherwise } => {
            remove_named(test, Seen::Numbers, slots);
            [then].into_iter().chain(otherwise).for_each(|arm| remove_named(arm, seen, slots));
        }
        Kind::ShortCircuit { .. } => expr.for_each_child(&mut |operand| remove_named(operand, Seen::Numbers, slots)),
        Kind::Loop(looping) => {
            if let Head::While(first) | Head::For { sequence: first, .. } = &looping.head {
                remove_named(first, Seen::Numbers, slots);
            }
            remove_named(&looping.body, Seen::Nothing, slots);
        }
        Kind::Assign { target, value } => {
            let is_nameless = match target.steps.as_slice() {
                [] => target.variable.slot.is_some_and(|slot| slots.contains(&slot)),
                steps => {
                    target.variable.slot.iter().for_each(|slot| _ = slots.remove(slot));
                    matches!(steps, [only] if only.getter.name == "[")
                }
            };
            remove_named(value, if is_nameless && seen != Seen::Whole { Seen::Numbers } else { Seen::Whole }, slots);
            for step in &target.steps {
                let seen = if step.getter.name == "[" { Seen::Numbers } else { Seen::Whole };
                step.args.iter().filter_map(Argument::expr).for_each(|arg| remove_named(arg, seen, slots));
            }
        }
        Kind::Call(call) if call.library_name() == Some("[") => {
            for (position, arg) in call.args.iter().enumerate() {
                arg.expr()
                    .into_iter()
                    .for_each(|arg| remove_named(arg, if position == 0 { Seen::Whole } else { Seen::Numbers }, slots));
            }
        }
        Kind::Call(call) if drops_names(call, seen != Seen::Whole) => {
            expr.for_each_child(&mut |arg| remove_named(arg, Seen::Numbers, slots))
        }
        _ => expr.for_each_child(&mut |child| remove_named(child, Seen::Whole, slots)),
    }
}
