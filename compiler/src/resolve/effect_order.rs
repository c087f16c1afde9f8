//! Keeps effects, such as random draws, in R's order when they are arguments of one builtin.
//!
//! The arguments of a builtin are computed from left to right. In R most of these functions are closures, which force
//! each argument when they first need it, so `cor(runif(9), rnorm(9))` draws the normal numbers first.

use raot_syntax::{Arg, Expr, Kind};

use super::survey::Survey;
use crate::library::{Builtin, Entry, Library};
use crate::source::syntax::{call_of, match_names, mentions, symbol_of};

fn builtin<'l>(name: &str, survey: &Survey<'_>, library: &'l Library) -> Option<&'l Builtin> {
    match library.find(name, &survey.packages)? {
        Entry::Builtin(builtin) => Some(builtin),
        Entry::Definition(_) => None,
    }
}

/// Whether evaluating the code may do more than compute. It can only if it calls more than pure builtins.
fn has_effects(code: &Expr, survey: &Survey<'_>, library: &Library) -> bool {
    let is_pure = |name: &str| {
        let is_syntax = matches!(name, "(" | "{" | "if" | "&&" | "||");
        !survey.functions.contains_key(name)
            && (is_syntax || builtin(name, survey, library).is_some_and(|builtin| builtin.is("pure")))
    };
    // Naming or making a function runs none of it.
    let Kind::Call { args, .. } = &code.kind else { return false };
    call_of(code).is_none_or(|(name, _)| !is_pure(name))
        || args.iter().filter_map(|arg| arg.value.as_ref()).any(|value| has_effects(value, survey, library))
}

/// The call with its arguments named and in the order that R forces them, if that changes the order of any effects.
/// `promises` are the variables that may not have been evaluated yet.
pub fn reordered(
    call: &Expr,
    name: &str,
    args: &[Arg],
    promises: &[&str],
    survey: &Survey<'_>,
    library: &Library,
) -> Option<Expr> {
    let builtin = builtin(name, survey, library).filter(|builtin| !builtin.is("primitive") && !builtin.is("lazy"))?;
    let formals: Vec<&str> = builtin.formals.iter().map(|(formal, _)| *formal).collect();
    let values: Vec<&Expr> = args.iter().map(|arg| arg.value.as_ref()).collect::<Option<_>>()?;
    if values.iter().any(|value| symbol_of(value) == Some("...")) {
        return None;
    }
    let positions = match_names(args.iter().map(|arg| arg.name.as_deref()), &formals)?;
    let turn = |&index: &usize| (builtin.forces_first != formals[positions[index]], positions[index]);
    let mut order: Vec<usize> = (0..args.len()).collect();
    let may_have_effects = |index: usize| {
        has_effects(values[index], survey, library) || mentions(values[index], &|name| promises.contains(&name))
    };
    // The runtime itself reads plain variables in R's order.
    let is_in_order = order.is_sorted_by_key(turn)
        || values.iter().all(|value| !matches!(value.kind, Kind::Call { .. }))
        || order.iter().filter(|&&index| may_have_effects(index)).is_sorted_by_key(turn);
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
