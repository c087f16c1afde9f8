//! Warns of `x[i] <- v` in a local function of `compile()` that changes a copy which nothing reads.
//!
//! In armacmp such an assignment changes the outer `x`, so the program would quietly give another answer.

use raot_syntax::{Expr, Kind, Span};

use super::survey::Survey;
use crate::diagnostic::Diagnostic;
use crate::syntax::{call_of, for_each_child, symbol_of, walk};

pub fn lost_updates(statements: &[Expr], survey: &Survey<'_>) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let mut check_compiled = |expr: &Expr| {
        let Some(("compile", [first, ..])) = call_of(expr) else { return };
        let named = first.value.as_ref().and_then(|value| survey.functions.get(symbol_of(value)?)?.first().copied());
        if let Some(Kind::Function { body, .. }) = named.or(first.value.as_ref()).map(|function| &function.kind) {
            walk(body, &mut |inner| warnings.extend(in_local_function(inner)));
        }
    };
    statements.iter().for_each(|statement| walk(statement, &mut check_compiled));
    warnings
}

fn in_local_function(function: &Expr) -> Option<Diagnostic> {
    let Kind::Function { params, body } = &function.kind else { return None };
    let mut updates: Vec<(&str, Span)> = Vec::new();
    walk(body, &mut |expr| updates.extend(updated_name(expr).map(|name| (name, expr.span))));
    let is_lost = |(name, _): &(&str, Span)| !params.iter().any(|param| param.name == *name) && !is_used(body, name);
    let (name, span) = updates.into_iter().find(is_lost)?;
    let warning = Diagnostic::warning(format!("this changes a copy of `{name}`, which is never read"), span);
    Some(warning.with_help("to change the outer variable, assign with <<-"))
}

/// The `x` of `x[i] <- v`.
fn updated_name(expr: &Expr) -> Option<&str> {
    let ("<-" | "=", [target, _]) = call_of(expr)? else { return None };
    let ("[", [object, ..]) = call_of(target.value.as_ref()?)? else { return None };
    symbol_of(object.value.as_ref()?)
}

/// Anywhere but in its own updates.
fn is_used(expr: &Expr, name: &str) -> bool {
    let mut found = symbol_of(expr) == Some(name);
    if updated_name(expr) != Some(name) {
        for_each_child(expr, &mut |child| found = found || is_used(child, name));
    }
    found
}
