//! Turns a chain of magrittr's `%>%` and `%<>%` into plain calls.

use raot_syntax::{Arg, Expr, Kind};

use super::survey::Survey;
use crate::library::Library;
use crate::source::syntax::{Maker, call_of, mentions, package_and_name, symbol_of, values};

/// Functions that can tell the dot, which magrittr passes, from the left side written in its place.
const CALL_READERS: [&str; 3] = ["substitute", "match.call", "sys.call"];

/// The last step of a chain as a call, or `None` where the library's own pipe must run it.
pub fn as_calls(chain: &Expr, survey: &Survey<'_>, library: &Library) -> Option<Expr> {
    let [left, right] = values(call_of(chain)?.1)?;
    let make = Maker(chain.span);
    match first_step(chain)? {
        ("%<>%", target) => return Some(make.call("<-", [target.clone(), without_assignment(chain)?])),
        // A chain that starts with the dot is a function.
        (_, start) if symbol_of(start) == Some(".") => return None,
        _ => {}
    }
    let with_dot =
        |body: Expr| make.apply(make.function(vec![make.param(".", None)], body), vec![make.arg(None, left.clone())]);
    let (callee, mut args) = match (&right.kind, call_of(right)) {
        (_, Some(("{", _))) => return Some(with_dot(right.clone())),
        (Kind::Call { callee, args }, name) if package_and_name(right).is_none() && !matches!(name, Some(("(", _))) => {
            ((**callee).clone(), args.clone())
        }
        _ => (right.clone(), Vec::new()),
    };
    let shows_dot = match symbol_of(&callee).or_else(|| Some(package_and_name(&callee)?.1)) {
        Some(name) => name == "return" || reads_own_call(name, survey, library),
        None => mentions(&callee, &|name| CALL_READERS.contains(&name)),
    };
    if !shows_dot && !mentions(right, &|name| name == ".") {
        args.insert(0, make.arg(None, left.clone()));
        return Some(make.apply(callee, args));
    }
    if !args.iter().any(is_dot) {
        args.insert(0, make.arg(None, make.symbol(".")));
    }
    Some(with_dot(make.apply(callee, args)))
}

fn is_dot(arg: &Arg) -> bool {
    arg.value.as_ref().and_then(symbol_of) == Some(".")
}

fn step_of(expr: &Expr) -> Option<(&str, [&Expr; 2])> {
    let (pipe, args) = call_of(expr).filter(|(name, _)| matches!(*name, "%>%" | "%!>%" | "%T>%" | "%$%" | "%<>%"))?;
    Some((pipe, values(args)?))
}

/// The first pipe of a chain, and what flows into it.
fn first_step(chain: &Expr) -> Option<(&str, &Expr)> {
    let (pipe, [left, _]) = step_of(chain)?;
    first_step(left).or(Some((pipe, left)))
}

/// The chain with `%>%` for its first pipe.
fn without_assignment(chain: &Expr) -> Option<Expr> {
    let (pipe, [left, right]) = step_of(chain)?;
    let (pipe, left) = without_assignment(left).map_or_else(|| ("%>%", left.clone()), |left| (pipe, left));
    Some(Maker(chain.span).call(pipe, [left, right.clone()]))
}

/// Whether a function, or a method of it, may show the text of its arguments.
fn reads_own_call(name: &str, survey: &Survey<'_>, library: &Library) -> bool {
    let is_it = |defined: &str| defined.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
    let mut in_library = library.definitions.iter().filter(|(defined, _)| is_it(defined)).flat_map(|(_, all)| all);
    let mut in_program = survey.functions.iter().filter(|(defined, _)| is_it(defined)).flat_map(|(_, all)| all);
    matches!(name, "cbind" | "rbind")
        || in_library.any(|definition| CALL_READERS.iter().any(|reader| definition.source.contains(reader)))
        || in_program.any(|definition| mentions(definition, &|mentioned| CALL_READERS.contains(&mentioned)))
}
