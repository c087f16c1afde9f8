//! Limits on source that keep a build within seconds and a few gigabytes. The parser has its own, on nesting.

use raot_syntax::{Expr, Kind};

use crate::source::diagnostic::Diagnostic;
use crate::source::syntax::{call_of, for_each_child};

/// Bytes in one file.
pub const LARGEST_SOURCE: usize = 16 << 20;
/// In a whole program. LLVM takes about 10 kB for each.
const MOST_CALLS: usize = 250_000;
/// Each loop is examined again for every loop around it.
const DEEPEST_LOOP: usize = 24;

/// `call_count` is that of the program's earlier files, and grows by this one's.
pub fn check(statements: &[Expr], call_count: &mut usize) -> Result<(), Diagnostic> {
    statements.iter().try_for_each(|statement| {
        // A bare value at top level is printed, and so costs as much as a call.
        *call_count += usize::from(!matches!(statement.kind, Kind::Call { .. } | Kind::Function { .. }));
        check_expr(statement, 0, call_count)
    })
}

fn check_expr(expr: &Expr, loops_around: usize, call_count: &mut usize) -> Result<(), Diagnostic> {
    *call_count += usize::from(matches!(expr.kind, Kind::Call { .. } | Kind::Function { .. }));
    if *call_count > MOST_CALLS {
        let message = format!("the program has more than {MOST_CALLS} calls and operators");
        return Err(Diagnostic::error(message, expr.span).with_help("if most of it is data, read that from a file"));
    }
    let depth = loops_around + usize::from(matches!(call_of(expr), Some(("for" | "while" | "repeat", _))));
    if depth > DEEPEST_LOOP {
        let message = format!("more than {DEEPEST_LOOP} loops are nested");
        return Err(Diagnostic::error(message, expr.span).with_help("move the inner ones to a function of their own"));
    }
    let mut outcome = Ok(());
    for_each_child(expr, &mut |child| {
        if outcome.is_ok() {
            outcome = check_expr(child, depth, call_count);
        }
    });
    outcome
}
