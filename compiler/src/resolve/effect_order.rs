//! Keeps effects, such as random draws, in R's order when they are arguments of one builtin.
//!
//! The arguments of a builtin are computed from left to right. In R most of these functions are closures, which force
//! each argument when they first need it, so `cor(runif(9), rnorm(9))` draws the normal numbers first.

use raot_syntax::{Arg, Expr, Kind};

use super::survey::Survey;
use crate::library::{Builtin, Entry, Library};
use crate::syntax::{match_names, mentions, symbol_of};

/// The formal that R forces before all others, where that is not the first one.
fn forced_first(function: &str) -> Option<&'static str> {
    match function {
        "cor" | "cov" => Some("y"),
        "findInterval" => Some("vec"),
        "grep" | "grepl" | "sub" | "gsub" | "chartr" => Some("x"),
        "do.call" => Some("args"),
        _ => None,
    }
}

fn builtin<'l>(name: &str, survey: &Survey<'_>, library: &'l Library) -> Option<&'l Builtin> {
    match library.find(name, &survey.packages)? {
        Entry::Builtin(builtin) => Some(builtin),
        Entry::Definition(_) => None,
    }
}

/// What shows at once that code has an effect, beside a random generator.
const EFFECTS: [&str; 6] = ["<<-", "cat", "print", "message", "warning", "writeLines"];

/// Whether code names an effect, or a function of the program that does.
fn has_effects(code: &Expr, survey: &Survey<'_>, library: &Library) -> bool {
    let is_effect = |name: &str| {
        EFFECTS.contains(&name) || builtin(name, survey, library).is_some_and(|builtin| builtin.is("random"))
    };
    // Naming or making a function runs none of it.
    matches!(code.kind, Kind::Call { .. })
        && mentions(code, &|name| match survey.functions.get(name) {
            Some(definitions) => definitions.iter().any(|definition| mentions(definition, &is_effect)),
            None => is_effect(name),
        })
}

/// The call with its arguments named and in the order that R forces them, if that changes the order of any effects.
pub fn reordered(call: &Expr, name: &str, args: &[Arg], survey: &Survey<'_>, library: &Library) -> Option<Expr> {
    let builtin = builtin(name, survey, library).filter(|builtin| !builtin.is("primitive") && !builtin.is("lazy"))?;
    let formals: Vec<&str> = builtin.formals.iter().map(|(formal, _)| *formal).collect();
    let values: Vec<&Expr> = args.iter().map(|arg| arg.value.as_ref()).collect::<Option<_>>()?;
    if values.iter().any(|value| symbol_of(value) == Some("...")) {
        return None;
    }
    let positions = match_names(args.iter().map(|arg| arg.name.as_deref()), &formals)?;
    let turn = |&index: &usize| (forced_first(name) != Some(formals[positions[index]]), positions[index]);
    let mut order: Vec<usize> = (0..args.len()).collect();
    let is_in_order = order.is_sorted_by_key(turn)
        || order.iter().filter(|&&index| has_effects(values[index], survey, library)).is_sorted_by_key(turn);
    let Kind::Call { callee, .. } = &call.kind else { return None };
    if is_in_order {
        return None;
    }
    order.sort_by_key(turn);
    let named = |index: usize| match formals[positions[index]] {
        "..." => args[index].clone(),
        formal => Arg { name: Some(formal.into()), ..args[index].clone() },
    };
    let kind = Kind::Call { callee: callee.clone(), args: order.into_iter().map(named).collect() };
    Some(Expr { kind, ..call.clone() })
}
