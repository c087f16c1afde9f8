//! Assignments in the local functions of `compile()` to variables of the functions around them.
//!
//! In armacmp a local function shares those variables. Here one that assigns to elements shares the variable too, and
//! one that assigns the whole has its own, as in R.

use std::collections::HashSet;

use raot_syntax::{Expr, Kind, Param};

use super::survey::Survey;
use crate::source::diagnostic::Diagnostic;
use crate::source::syntax::{call_of, for_each_child, symbol_of, walk};

/// The variable that `x <- v` or `for (x in v)` sets.
pub fn set_whole(expr: &Expr) -> Option<&str> {
    let (("<-" | "=", [target, _]) | ("for", [target, ..])) = call_of(expr)? else { return None };
    symbol_of(target.value.as_ref()?)
}

/// The `x` of `x[i] <- v` and `x[[i]][j] <<- v`.
pub fn set_in_part(expr: &Expr) -> Option<&str> {
    let ("<-" | "=" | "<<-", [target, _]) = call_of(expr)? else { return None };
    let mut object = target.value.as_ref().filter(|target| symbol_of(target).is_none())?;
    while let Some(("[" | "[[", [inner, ..])) = call_of(object) {
        object = inner.value.as_ref()?;
    }
    symbol_of(object)
}

/// Visits the code of one function, without entering those inside it.
fn walk_own<'a>(expr: &'a Expr, visit: &mut dyn FnMut(&'a Expr)) {
    visit(expr);
    if !matches!(expr.kind, Kind::Function { .. }) {
        for_each_child(expr, &mut |child| walk_own(child, visit));
    }
}

fn variables_of(params: &[Param], body: &Expr) -> HashSet<String> {
    let mut names: HashSet<String> = params.iter().map(|param| param.name.clone()).collect();
    walk_own(body, &mut |expr| names.extend(set_whole(expr).map(str::to_owned)));
    names
}

/// Turns `x[i] <- v` into `x[i] <<- v` in each local function of this one where `x` belongs to a function around it.
pub fn share_elements(params: &[Param], body: &mut Expr) {
    share_within(body, &variables_of(params, body), &HashSet::new());
}

fn share_within(expr: &mut Expr, locals: &HashSet<String>, outer: &HashSet<String>) {
    if matches!(call_of(expr), Some(("compile", _))) {
        return;
    }
    let is_shared = set_in_part(expr).is_some_and(|name| !locals.contains(name) && outer.contains(name));
    match &mut expr.kind {
        Kind::Function { params, body } => share_within(body, &variables_of(params, body), &(locals | outer)),
        Kind::Call { callee, args } => {
            if is_shared {
                callee.kind = Kind::Symbol("<<-".to_owned());
            }
            share_within(callee, locals, outer);
            args.iter_mut().filter_map(|arg| arg.value.as_mut()).for_each(|arg| share_within(arg, locals, outer));
        }
        _ => {}
    }
}

/// Warns of `x <- v` that sets a variable which nothing reads, where armacmp would change the outer `x`.
pub fn lost_updates(statements: &[Expr], survey: &Survey<'_>) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let mut check_compiled = |expr: &Expr| {
        let Some(("compile", [first, ..])) = call_of(expr) else { return };
        let named = first.value.as_ref().and_then(|value| survey.functions.get(symbol_of(value)?)?.first().copied());
        if let Some(Kind::Function { params, body }) = named.or(first.value.as_ref()).map(|function| &function.kind) {
            let outer = variables_of(params, body);
            walk(body, &mut |inner| warnings.extend(in_local_function(inner, &outer)));
        }
    };
    statements.iter().for_each(|statement| walk(statement, &mut check_compiled));
    warnings
}

fn in_local_function(function: &Expr, outer: &HashSet<String>) -> Option<Diagnostic> {
    let Kind::Function { params, body } = &function.kind else { return None };
    let mut updates = Vec::new();
    walk_own(body, &mut |expr| updates.extend(assigned_name(expr).map(|name| (name, expr.span))));
    let (name, span) = updates.into_iter().find(|(name, _)| {
        outer.contains(*name) && !params.iter().any(|param| param.name == *name) && !is_used(body, name)
    })?;
    let warning = Diagnostic::warning(format!("this changes a copy of `{name}`, which is never read"), span);
    Some(warning.with_help("to change the outer variable, assign with <<-"))
}

fn assigned_name(expr: &Expr) -> Option<&str> {
    set_whole(expr).filter(|_| !matches!(call_of(expr), Some(("for", _))))
}

/// Anywhere but in its own updates.
fn is_used(expr: &Expr, name: &str) -> bool {
    let mut found = symbol_of(expr) == Some(name);
    if assigned_name(expr) != Some(name) {
        for_each_child(expr, &mut |child| found = found || is_used(child, name));
    }
    found
}
