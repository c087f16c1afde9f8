//! Finds out whether a program may name a function by text that it computes.

use std::collections::HashSet;

use crate::hir::{Argument, Call, Expr, Head, Kind, Unit};
use crate::primitives::{Primitive, Purpose};
use crate::resolve::debugging;
use crate::source::syntax::string_of;

fn builds_text(expr: &Expr<'_>) -> bool {
    expr.primitive().serves(Purpose::BuildsText)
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
            Kind::Call(call) if call.primitive().serves(Purpose::FindsFunction) => {
                first_argument(call).and_then(|first| string_of(first.syntax))
            }
            Kind::Call(call) => call.library_name(),
            Kind::Variable(variable) if variable.slot.is_none() => Some(variable.name),
            _ => None,
        };
        name.is_some_and(|name| Primitive::named(name).serves(Purpose::Restores))
    };
    let mut parts =
        program.functions.iter().flat_map(|function| function.defaults.iter().flatten().chain([&function.body]));
    parts.any(|part| part.any(&mut is_restorer))
}

/// Whether the program may compute the name of any function at all.
pub fn reaches_any_name(program: &Unit<'_>) -> bool {
    if restores_objects(program) || any_call(program, |call| call.library_name() == Some(debugging::BEGINNING)) {
        return true;
    }
    let built = built_variables(program);
    any_call(program, |call| {
        let serves = |purpose: Purpose| call.primitive().serves(purpose);
        let Some(first) = first_argument(call) else { return serves(Purpose::ReadsCode) };
        let second = call.args.get(1).and_then(Argument::expr);
        let in_library = |arg: &Argument<'_>| {
            arg.name == Some("mode") || arg.expr().is_some_and(|place| place.primitive().serves(Purpose::GivesLibrary))
        };
        let finds_first = serves(Purpose::FindsVariable) && (call.args.len() == 1 || call.args.iter().any(in_library))
            || serves(Purpose::FindsFunction) && !matches!(first.kind, Kind::Function(_));
        serves(Purpose::ParsesAnything) && string_of(first.syntax).is_none()
            || serves(Purpose::FindsSecond) && second.is_some_and(builds_text)
            || finds_first && is_built(first, &built)
    })
}

/// What a program that looks a function up by a variable may mean: an operator, or a name in one of its lists.
pub fn likely_names<'a>(program: &Unit<'a>) -> Vec<&'a str> {
    let is_data = |expr: &Expr<'_>| match &expr.kind {
        Kind::Variable(variable) => variable.slot.is_some(),
        kind => matches!(kind, Kind::Call(_)),
    };
    let looks_up =
        |call: &Call<'_>| call.primitive().serves(Purpose::MayFind) && first_argument(call).is_some_and(is_data);
    if !any_call(program, looks_up) {
        return Vec::new();
    }
    let mut names = Vec::from_iter(Purpose::IsOperator.names());
    for function in &program.functions {
        function.body.walk(&mut |expr| {
            let list = expr.as_call().filter(|call| call.primitive().serves(Purpose::Lists));
            names.extend(list.into_iter().flat_map(|call| &call.args).filter_map(|arg| arg.name));
        });
    }
    names
}
