//! The code that runs the compiled files.

use raot_syntax::{Arg, Expr, Kind, Span};

use super::{File, Form, READS_FILES, Sourced, TEST};
use crate::source::syntax::{Maker, call_of, symbol_of, values};

impl Sourced<'_> {
    /// What a call of `source` stands for.
    pub fn expansion(&self, call: &Expr, at_top_level: bool) -> Option<Expr> {
        let (indices, _) =
            self.calls.get(&(call.span.start, call.span.end)).filter(|(_, is_local)| *is_local || at_top_level)?;
        let Kind::Call { callee, args } = &call.kind else { return None };
        let make = Maker(call.span);
        // Another span keeps it from being expanded again.
        let plain_call =
            |args: Vec<Arg>| Maker(Span { end: call.span.end - 1, ..call.span }).apply((**callee).clone(), args);
        let files = indices.iter().map(|&index| (make.integer(index + 1), &self.files[index]));
        if files.clone().any(|(_, file)| file.form == Form::Staged) {
            let offers = files.map(|(number, file)| staged(make, number, file));
            return Some(make.call("{", offers.chain([plain_call(args.clone())])));
        }

        let position = args.iter().position(|arg| arg.name.as_deref() == Some("file"));
        let position = position.or_else(|| args.iter().position(|arg| arg.name.is_none()))?;
        let path = args[position].value.as_ref()?;
        if !self.reads_files {
            let (number, file) = files.clone().next()?;
            let check = make.library_call(".require_compiled_source", [path.clone(), number]);
            return Some(make.call("{", [check, inline(make, file)]));
        }
        let (declined, mut args) = (make.library_call(".declined_source", []), args.clone());
        args[position].value = Some(declined.clone());
        Some(files.enumerate().rev().fold(plain_call(args), |otherwise, (turn, (number, file))| {
            let test = make.library_call(TEST, [if turn == 0 { path } else { &declined }.clone(), number]);
            make.call("if", [test, inline(make, file), otherwise])
        }))
    }

    pub(super) fn opening_statements(&self) -> Vec<Expr> {
        let make = Maker(Span::default());
        let mut statements = Vec::from_iter(self.reads_files.then(|| make.library_call(READS_FILES, [])));
        if !self.files.is_empty() {
            let paths = self.files.iter().map(|file| make.string(&file.place.text));
            let flags = self.files.iter().map(|file| make.expr(Kind::Logical(Some(file.place.is_from_script))));
            let columns = [make.library_call("c", paths), make.library_call("c", flags)];
            statements.push(make.library_call(".expect_sources", columns));
        }
        statements.extend((1..).zip(&self.files).filter_map(|(number, file)| match file.form {
            Form::Hoisted => Some(staged(make, make.integer(number), file)),
            Form::Definitions => Some(definitions(make, make.integer(number), file)),
            Form::Inline | Form::Staged => None,
        }));
        statements
    }
}

/// The name and the value in `name <- value`.
pub(super) fn assignment(statement: &Expr) -> Option<(&str, &Expr)> {
    let [target, value] = values(call_of(statement).filter(|(name, _)| matches!(*name, "<-" | "="))?.1)?;
    Some((symbol_of(target)?, value))
}

/// The statements, and then the result of `source`.
fn inline(make: Maker, file: &File<'_>) -> Expr {
    let mut statements = file.statements.to_vec();
    let outcome = match file.statements.last().map(assignment) {
        // A definition stays a statement, so that a library can export it.
        Some(Some((name, _))) => {
            let visible = make.arg(Some("visible"), make.expr(Kind::Logical(Some(false))));
            Some(make.apply(make.library_name("list"), vec![make.arg(Some("value"), make.symbol(name)), visible]))
        }
        _ => statements.pop().map(|last| make.library_call(".value_and_visibility", [last])),
    };
    statements.push(make.library_call("invisible", outcome));
    make.call("{", statements)
}

fn staged(make: Maker, number: Expr, file: &File<'_>) -> Expr {
    let delayed = file.statements.iter().map(|statement| make.library_call(".compiled_statement", [statement.clone()]));
    let frame = make.library_call("environment", []);
    make.library_call(".offer_statements", [number, make.library_call("list", delayed), frame])
}

fn definitions(make: Maker, number: Expr, file: &File<'_>) -> Expr {
    let is_function =
        |value: &&Expr| matches!(value.kind, Kind::Function { .. }) || matches!(call_of(value), Some(("compile", _)));
    let function_of = |statement: &Expr| {
        let function = assignment(statement).map(|(_, value)| value).filter(is_function);
        function.cloned().unwrap_or_else(|| make.expr(Kind::Null))
    };
    let quoted = make.library_call("expression", file.statements.iter().cloned());
    let functions = make.library_call("list", file.statements.iter().map(function_of));
    make.library_call(".offer_definitions", [number, quoted, functions])
}
