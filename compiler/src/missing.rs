//! Finds what a program calls that raot lacks, or that nobody defines.

use std::collections::{BTreeSet, HashSet};

use raot_syntax::{self as ast, Span};

use crate::diagnostic::Diagnostic;
use crate::hir::{Expr, FunctionId, Kind, Unit};
use crate::library::Library;
use crate::resolve::survey::Survey;
use crate::syntax::{call_of, string_of};

/// Errors for calls of what R has and raot lacks, and warnings for calls of what nobody defines.
pub fn missing_functions(
    program: &Unit<'_>,
    library: &Library,
    survey: &Survey<'_>,
    allow_missing: bool,
) -> Vec<Diagnostic> {
    let (mut calls, mut package_calls): (Vec<(Span, &str)>, _) = Default::default();
    let mut texts = HashSet::new();
    for (id, function) in program.ids().zip(&program.functions) {
        let calls = if is_in_package(program, id) { &mut package_calls } else { &mut calls };
        let mut note = |expr: &Expr<'_>| texts.extend(string_of(expr.syntax).map(str::to_owned));
        match &function.body.kind {
            Kind::Block(statements) if id == FunctionId(0) => {
                statements[survey.prologue.len()..].iter().for_each(|statement| statement.walk(&mut note));
            }
            _ if is_in_package(program, id) => {}
            _ => function.body.walk(&mut note),
        }
        for part in function.defaults.iter().flatten().chain([&function.body]) {
            part.walk(&mut |expr| match &expr.kind {
                Kind::Call(call) => calls.extend(call.library_name().map(|name| (callee_span(expr.syntax), name))),
                Kind::Assign { target, .. } => {
                    let setters = target.steps.iter().filter(|step| step.setter.slot.is_none());
                    calls.extend(setters.map(|step| (expr.syntax.span, step.setter.name)));
                }
                _ => {}
            });
        }
    }
    calls.sort_by_key(|(span, _)| span.start);
    let mut reported = HashSet::new();
    // A name that also stands in a string may be defined by `assign` or `setGeneric`.
    calls.retain(|(_, name)| {
        library.find(name, &survey.packages).is_none()
            && !texts.contains(*name)
            && !survey.attached_names.contains(*name)
            && reported.insert(*name)
    });
    let makes_methods =
        program.functions[0].body.any(&mut |expr| matches!(call_of(expr.syntax), Some(("setRefClass", _))));
    let diagnostic = |(span, name): (Span, &str)| {
        if library.lacks(name) {
            let help = "with --allow-missing, the program stops only if it reaches this call";
            return (!allow_missing)
                .then(|| Diagnostic::error(format!("raot does not support `{name}`"), span).with_help(help));
        }
        let help = format!("if this call runs, it stops with R's error: could not find function \"{name}\"");
        (!makes_methods).then(|| Diagnostic::warning(format!("`{name}` is not defined anywhere"), span).with_help(help))
    };
    package_calls.sort_by_key(|(span, _)| span.start);
    calls.into_iter().filter_map(diagnostic).chain(lacking_in_packages(&package_calls, library)).collect()
}

fn callee_span(call: &ast::Expr) -> Span {
    match &call.kind {
        ast::Kind::Call { callee, .. } => callee.span,
        _ => call.span,
    }
}

/// Whether a function belongs to a source package, whose outermost functions stand beside the top level.
fn is_in_package(program: &Unit<'_>, function: FunctionId) -> bool {
    std::iter::successors(Some(function), |&inner| program[inner].parent).last() != Some(FunctionId(0))
}

/// A script seldom uses all of a package, so what that lacks is no error until it is called.
fn lacking_in_packages(calls: &[(Span, &str)], library: &Library) -> Option<Diagnostic> {
    let mut lacking = calls.iter().filter(|(_, name)| library.lacks(name)).peekable();
    let span = lacking.peek()?.0;
    let names: BTreeSet<String> = lacking.map(|(_, name)| format!("`{name}`")).collect();
    let message =
        format!("packages of this program call what raot does not support: {}", Vec::from_iter(names).join(", "));
    Some(Diagnostic::warning(message, span).with_help("the program stops only if it reaches such a call"))
}
