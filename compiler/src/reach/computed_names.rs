//! Finds out whether a program may name a function by text that it computes.

use std::collections::HashSet;

use crate::hir::{Argument, Call, Expr, Head, Kind, Unit};
use crate::resolve::sourced;
use crate::source::syntax::string_of;

/// Their result may hold any name.
const TEXT_BUILDERS: &[&str] = &[
    "commandArgs",
    "gsub",
    "paste",
    "paste0",
    "readLines",
    "readline",
    "scan",
    "sprintf",
    "strsplit",
    "sub",
    "substr",
    "substring",
    "tolower",
    "toupper",
];
/// These find a function by the name in their first argument.
const FINDERS: &[&str] = &["call", "do.call", "getFunction", "match.fun"];
/// These restore functions and formulas, which may call any function.
const RESTORERS: &[&str] = &["load", "readRDS", "unserialize"];
/// What text from anywhere often names, and costs little to link.
const OPERATORS: &[&str] = &["+", "-", "*", "/", "^", "%%", "%/%", "<", ">", "<=", ">=", "==", "!=", "&", "|", "!"];

fn builds_text(expr: &Expr<'_>) -> bool {
    expr.as_call().and_then(Call::library_name).is_some_and(|name| TEXT_BUILDERS.contains(&name))
}

fn first_argument<'e, 'a>(call: &'e Call<'a>) -> Option<&'e Expr<'a>> {
    call.args.iter().find(|arg| matches!(arg.name, None | Some("x" | "what" | "text" | "FUN")))?.expr()
}

fn any_call(program: &Unit<'_>, test: impl Fn(&Call<'_>) -> bool) -> bool {
    program.functions.iter().any(|function| function.body.any(&mut |expr| expr.as_call().is_some_and(&test)))
}

/// The variables that are given built text, or that loop over some.
fn built_variables<'a>(program: &Unit<'a>) -> HashSet<&'a str> {
    let mut built = HashSet::new();
    for function in &program.functions {
        function.body.walk(&mut |expr| match &expr.kind {
            Kind::Assign { target, value } if value.any(&mut builds_text) => built.extend([target.variable.name]),
            Kind::Loop(looping) => {
                if let Head::For { variable, sequence, .. } = &looping.head
                    && is_built(sequence, &built)
                {
                    built.insert(program[variable.function].names[variable.index as usize]);
                }
            }
            _ => {}
        });
    }
    built
}

fn is_built(expr: &Expr<'_>, variables: &HashSet<&str>) -> bool {
    expr.any(&mut |part| {
        builds_text(part) || matches!(&part.kind, Kind::Variable(variable) if variables.contains(variable.name))
    })
}

fn restores_objects(program: &Unit<'_>) -> bool {
    let mut is_restorer = |expr: &Expr<'_>| {
        let name = match &expr.kind {
            Kind::Call(call) if call.library_name().is_some_and(|name| FINDERS.contains(&name)) => {
                first_argument(call).and_then(|first| string_of(first.syntax))
            }
            Kind::Call(call) => call.library_name(),
            Kind::Variable(variable) if variable.slot.is_none() => Some(variable.name),
            _ => None,
        };
        name.is_some_and(|name| RESTORERS.contains(&name))
    };
    let mut parts =
        program.functions.iter().flat_map(|function| function.defaults.iter().flatten().chain([&function.body]));
    parts.any(|part| part.any(&mut is_restorer))
}

/// Whether the program may compute the name of any function at all.
pub fn reaches_any_name(program: &Unit<'_>) -> bool {
    if restores_objects(program) {
        return true;
    }
    let built = built_variables(program);
    any_call(program, |call| {
        let (Some(name), Some(first)) = (call.library_name(), first_argument(call)) else {
            return matches!(call.library_name(), Some("parse" | "dget" | sourced::READS_FILES));
        };
        let second = call.args.get(1).and_then(Argument::expr);
        let in_library = |arg: &Argument<'_>| {
            let place = arg.expr().and_then(Expr::as_call).and_then(Call::library_name);
            arg.name == Some("mode") || matches!(place, Some("baseenv" | "asNamespace"))
        };
        match name {
            "parse" | "str2lang" | "str2expression" | "dget" => string_of(first.syntax).is_none(),
            "get" | "get0" => (call.args.len() == 1 || call.args.iter().any(in_library)) && is_built(first, &built),
            "lapply" | "sapply" | "vapply" | "getExportedValue" => second.is_some_and(builds_text),
            _ => FINDERS.contains(&name) && !matches!(first.kind, Kind::Function(_)) && is_built(first, &built),
        }
    })
}

/// What a program that looks a function up by a variable may mean: an operator, or a name in one of its lists.
pub fn likely_names<'a>(program: &Unit<'a>) -> Vec<&'a str> {
    let is_data = |expr: &Expr<'_>| match &expr.kind {
        Kind::Variable(variable) => variable.slot.is_some(),
        kind => matches!(kind, Kind::Call(_)),
    };
    let looks_up = |call: &Call<'_>| {
        let is_finder = |name: &str| FINDERS.contains(&name) || matches!(name, "get" | "get0" | "Reduce" | "as.name");
        call.library_name().is_some_and(is_finder) && first_argument(call).is_some_and(is_data)
    };
    if !any_call(program, looks_up) {
        return Vec::new();
    }
    let mut names = OPERATORS.to_vec();
    for function in &program.functions {
        function.body.walk(&mut |expr| {
            let list = expr.as_call().filter(|call| matches!(call.library_name(), Some("list" | "c")));
            names.extend(list.into_iter().flat_map(|call| &call.args).filter_map(|arg| arg.name));
        });
    }
    names
}
