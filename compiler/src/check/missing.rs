//! Finds what a program calls that raot lacks, or that nobody defines.

use std::collections::{BTreeSet, HashSet};

use raot_syntax::{self as ast, Span};

use crate::hir::{Call, Expr, FunctionId, Kind, Unit};
use crate::library::{Library, package_to_attach};
use crate::primitives::{Code, Primitive, Purpose};
use crate::resolve::survey::Survey;
use crate::source::diagnostic::Diagnostic;
use crate::source::syntax::{call_of, qualified, string_of};

/// Errors for calls of what R has and raot lacks, and warnings for calls of what nobody defines.
pub fn missing_functions(
    program: &Unit<'_>,
    library: &Library,
    survey: &Survey<'_>,
    allow_missing: bool,
) -> Vec<Diagnostic> {
    let (mut calls, mut package_calls): (Vec<(Span, &str)>, _) = Default::default();
    let (mut texts, mut defined, mut qualified_spans) = (HashSet::new(), HashSet::new(), HashSet::new());
    // A function that is only passed on may be a column of some data, so its absence is never an error.
    let mut passed = HashSet::new();
    // A package may give the calls in its arguments a meaning of its own, as data.table does `.()`.
    let mut quoting: Vec<Span> = Vec::new();
    for (id, function) in program.ids().zip(&program.functions) {
        let calls = if is_in_package(program, id) { &mut package_calls } else { &mut calls };
        let mut note = |expr: &Expr<'_>| {
            texts.extend(string_of(expr.syntax).map(str::to_owned));
            let definer = call_of(expr.syntax).filter(|(name, _)| Primitive::named(name).serves(Purpose::Defines));
            defined.extend(definer.and_then(|(_, args)| string_of(args.first()?.value.as_ref()?)).map(str::to_owned));
        };
        match &function.body.kind {
            Kind::Block(statements) if id == FunctionId(0) => {
                statements[survey.prologue.len()..].iter().for_each(|statement| statement.walk(&mut note));
            }
            _ if is_in_package(program, id) => {}
            _ => function.body.walk(&mut note),
        }
        for part in function.defaults.iter().flatten().chain([&function.body]) {
            part.walk(&mut |expr| match &expr.kind {
                Kind::Call(call) => {
                    let span = callee_span(expr.syntax);
                    let is_of_package = |name: &str| {
                        Primitive::named(name).code == Code::Subset || survey.attached_names.contains(name)
                    };
                    if !survey.installed.is_empty() && call.callee_name().is_none_or(is_of_package) {
                        quoting.push(expr.syntax.span);
                    }
                    calls.extend(call.library_name().map(|name| (span, name)));
                    if matches!(&expr.syntax.kind, ast::Kind::Call { callee, .. } if qualified(callee).is_some()) {
                        qualified_spans.insert(span.start);
                    }
                    if let Some((span, name)) = passed_function(call).filter(|(_, name)| library.lacks(name)) {
                        passed.insert(span.start);
                        calls.push((span, name));
                    }
                }
                Kind::Variable(variable) if qualified(expr.syntax).is_some() => {
                    passed.insert(expr.syntax.span.start);
                    qualified_spans.insert(expr.syntax.span.start);
                    calls.push((expr.syntax.span, variable.name));
                }
                Kind::Assign { target, .. } => {
                    let setters = target.steps.iter().filter(|step| step.setter.slot.is_none());
                    calls.extend(setters.map(|step| (expr.syntax.span, step.setter.name)));
                }
                _ => {}
            });
        }
    }
    calls.sort_by_key(|(span, _)| (passed.contains(&span.start), span.start));
    let mut reported = HashSet::new();
    calls.retain(|(_, name)| {
        library.find(name, &survey.packages).is_none()
            && !defined.contains(*name)
            && !survey.attached_names.contains(*name)
            && reported.insert(*name)
    });
    let makes_methods = program.functions[0].body.any(&mut |expr| {
        call_of(expr.syntax).is_some_and(|(name, _)| Primitive::named(name).serves(Purpose::DefinesMethods))
    });
    let diagnostic = |(span, name): (Span, &str)| {
        // A name that also stands in a string may be defined through it.
        let is_quoted = quoting.iter().any(|outer| outer.start < span.start && span.end <= outer.end);
        let may_be_defined = texts.contains(name) || survey.sourced.may_define(name) || is_quoted;
        let home = package_to_attach(name);
        if library.lacks(name) || home.is_some_and(|home| survey.packages.iter().any(|attached| attached == home)) {
            let message = format!("raot does not support `{name}`");
            return (!allow_missing).then(|| match may_be_defined || passed.contains(&span.start) {
                true => Diagnostic::warning(message, span).with_help("the program stops if it calls R's function"),
                false => Diagnostic::error(message, span)
                    .with_help("with --allow-missing, the program stops only if it reaches this call"),
            });
        }
        let (message, help) = match home {
            _ if qualified_spans.contains(&span.start) => (
                format!("raot has no `{name}` in this package"),
                "it has none of R's unexported functions; the program stops if it gets here".to_owned(),
            ),
            _ if makes_methods || may_be_defined || survey.attaches_unknown_names => return None,
            Some(home) => (format!("`{name}` is not defined anywhere"), format!("R has it in the package {home}")),
            None => (
                format!("`{name}` is not defined anywhere"),
                format!("if this call runs, it stops with R's error: could not find function \"{name}\""),
            ),
        };
        Some(Diagnostic::warning(message, span).with_help(help))
    };
    package_calls.sort_by_key(|(span, _)| span.start);
    calls.into_iter().filter_map(diagnostic).chain(lacking_in_packages(&package_calls, library)).collect()
}

/// The `f` of `lapply(x, f)`, if no variable of the program has that name.
fn passed_function<'a>(call: &Call<'a>) -> Option<(Span, &'a str)> {
    let callers = [Purpose::CallsFirst, Purpose::CallsSecond, Purpose::CallsThird];
    let position = callers.iter().position(|&purpose| call.primitive().serves(purpose))?;
    let by_name = call.args.iter().find(|arg| matches!(arg.name, Some("FUN" | "f" | "what")));
    let function = by_name.or_else(|| call.args.get(position).filter(|arg| arg.name.is_none()))?.expr()?;
    match function.kind {
        Kind::Variable(variable) if variable.slot.is_none() => Some((function.syntax.span, variable.name)),
        _ => None,
    }
}

pub fn callee_span(call: &ast::Expr) -> Span {
    match &call.kind {
        ast::Kind::Call { callee, .. } => callee.span,
        _ => call.span,
    }
}

/// Whether a function belongs to a source package, whose outermost functions stand beside the top level.
pub fn is_in_package(program: &Unit<'_>, function: FunctionId) -> bool {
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
