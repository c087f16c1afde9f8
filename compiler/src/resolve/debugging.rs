//! What a script that calls `debug`, `debugonce` or `browser` needs. Others pay nothing.
//!
//! Under `Rscript` the debugger's prompt reads the script's next lines. So such a program holds the script's text, and
//! asks before each statement whether the prompt has taken it.

use raot_syntax::{Expr, Kind, Span};

use crate::source::Sources;
use crate::source::syntax::{Maker, call_of, for_each_child, name_of, walk};

/// A program that calls this may be asked for any function at the prompt.
pub const BEGINNING: &str = ".begin_debugging";
/// Has the evaluator run its argument, so that the debugger can step on from a call of `browser`.
pub(super) const STEPPABLE: &str = ".run_steppable";

/// Whether the code calls `browser` itself, and not just within a function that it makes.
pub(super) fn calls_browser(code: &Expr) -> bool {
    let mut found = matches!(call_of(code), Some(("browser", _)));
    if !matches!(code.kind, Kind::Function { .. }) {
        for_each_child(code, &mut |child| found = found || calls_browser(child));
    }
    found
}

/// Where the script first calls the debugger. A function of its own may have any of these names.
fn first_use(statements: &[Expr]) -> Option<usize> {
    let (mut calls, mut defined) = (Vec::new(), Vec::new());
    for (position, statement) in statements.iter().enumerate() {
        walk(statement, &mut |expr| match call_of(expr) {
            Some((name @ ("debug" | "debugonce" | "browser"), _)) => calls.push((position, name)),
            Some(("<-" | "=", [target, value]))
                if value.value.as_ref().is_some_and(|value| matches!(value.kind, Kind::Function { .. })) =>
            {
                defined.extend(target.value.as_ref().and_then(name_of));
            }
            _ => {}
        });
    }
    calls.into_iter().find(|(_, name)| !defined.contains(name)).map(|(position, _)| position)
}

pub fn prepared(mut statements: Vec<Expr>, sources: &Sources) -> Vec<Expr> {
    let Some(first) = first_use(&statements) else { return statements };
    let guarded = |statement: Expr| {
        let (span, make) = (statement.span, Maker(statement.span));
        let lines = [span, Span { start: span.end - 1, ..span }].map(|end| make.integer(sources.line_of(end) as usize));
        let code = if calls_browser(&statement) { make.library_call(STEPPABLE, [statement]) } else { statement };
        make.call("if", [make.library_call(".reaches_statement", lines), code])
    };
    let (rest, make) = (statements.split_off(first), Maker(Span::default()));
    statements.push(make.library_call(BEGINNING, [make.string(&sources.file_of(rest[0].span).text)]));
    statements.extend(rest.into_iter().map(guarded));
    statements
}
