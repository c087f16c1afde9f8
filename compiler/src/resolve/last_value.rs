//! Keeps `.Last.value` up to date, and notes statements for task callbacks, in the programs that mention them. Others pay nothing.

use raot_syntax::{Expr, Kind};

use crate::source::syntax::{Maker, mentions};

const NAME: &str = ".Last.value";

/// The statements, of which those that can precede a use of `.Last.value` record their values.
pub fn recording(statements: Vec<Expr>) -> Vec<Expr> {
    let statements = with_callbacks(statements);
    let Some(first_use) = statements.iter().position(|statement| mentions(statement, &|name| name == NAME)) else {
        return statements;
    };
    let make = Maker(statements[0].span);
    let start = make.call("<-", [make.symbol(NAME), make.expr(Kind::Null)]);
    let rest = statements.into_iter().enumerate();
    std::iter::once(start)
        .chain(rest.map(|(at, statement)| if at + 1 < first_use { statement } else { recorded(statement) }))
        .collect()
}

fn recorded(statement: Expr) -> Expr {
    let make = Maker(statement.span);
    let part = |name: &str| make.call("$", [make.symbol(".last_outcome"), make.symbol(name)]);
    let run = make.call("<-", [make.symbol(".last_outcome"), make.library_call(".value_and_visibility", [statement])]);
    let record = make.call("<-", [make.symbol(NAME), part("value")]);
    make.call("{", [run, record, make.call("if", [part("visible"), part("value")])])
}

/// A task callback is given the statement that has just run.
fn with_callbacks(statements: Vec<Expr>) -> Vec<Expr> {
    let Some(first_use) =
        statements.iter().position(|statement| mentions(statement, &|name| name == "addTaskCallback"))
    else {
        return statements;
    };
    let noted = |statement: Expr| {
        let make = Maker(statement.span);
        make.call("{", [make.library_call(".note_task", [make.library_call("quote", [statement.clone()])]), statement])
    };
    statements
        .into_iter()
        .enumerate()
        .map(|(at, statement)| if at < first_use { statement } else { noted(statement) })
        .collect()
}
