//! Parsing that notes where each statement and each function stands in the text.

use raot_core::{Error, Kind, Result, Str, Strings, Value, builtin};
use raot_syntax::{Expr, Kind as Syntax, Span};

use crate::parse::{joined, report, to_value};

const TAB_WIDTH: usize = 8;

struct Text<'a> {
    source: &'a str,
    line_starts: Vec<usize>,
    srcfile: &'a Value,
}

impl Text<'_> {
    /// The line of the byte at this offset, and its place in that line in bytes and in columns, all from 1.
    fn place(&self, offset: u32) -> [usize; 3] {
        let offset = offset as usize;
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let start = self.line_starts[line - 1];
        let characters = self.source[start..].char_indices().take_while(|(at, _)| start + at <= offset);
        let advance = |column: usize, (_, character)| {
            (column + 1).next_multiple_of(if character == '\t' { TAB_WIDTH } else { 1 })
        };
        [line, offset - start + 1, characters.fold(0, advance)]
    }

    fn between(&self, [line, byte, column]: [usize; 3], [last_line, last_byte, last_column]: [usize; 3]) -> Value {
        let numbers = [line, byte, last_line, last_byte, column, last_column, line, last_line];
        let numbers: Vec<i32> = numbers.iter().map(|&number| number as i32).collect();
        Value::from(numbers).with_attr("srcfile", self.srcfile.clone()).with_attr("class", "srcref")
    }

    fn reference(&self, span: Span) -> Value {
        self.between(self.place(span.start), self.place(span.end.saturating_sub(1)))
    }

    /// `end` is where the last of the statements, or what closes them, ends.
    fn marked(&self, code: Value, statements: impl Iterator<Item = Span>, end: [usize; 3]) -> Value {
        let references: Vec<Value> = statements.map(|span| self.reference(span)).collect();
        let code = code.with_attr("srcref", Value::from(references)).with_attr("srcfile", self.srcfile.clone());
        code.with_attr("wholeSrcref", self.between([1, 0, 0], end))
    }

    /// `code`, which was made from `expr`, with references on its functions and blocks.
    fn annotated(&self, code: &Value, expr: &Expr) -> Value {
        let (Syntax::Call { .. } | Syntax::Function { .. }) = expr.kind else { return code.clone() };
        let mut parts = code.to_args();
        let annotate = |part: &mut Value, expr: Option<&Expr>| {
            if let Some(expr) = expr {
                *part = self.annotated(part, expr);
            }
        };
        if let Syntax::Function { params, body } = &expr.kind {
            let mut formals = parts[1].value.to_args();
            formals
                .iter_mut()
                .zip(params)
                .for_each(|(formal, param)| annotate(&mut formal.value, param.default.as_ref()));
            parts[1].value = Value::from_args(Kind::Pairlist, &formals);
            annotate(&mut parts[2].value, Some(body));
            parts[3].value = self.reference(expr.span);
        }
        let Syntax::Call { callee, args } = &expr.kind else { return Value::from_args(Kind::Call, &parts) };
        let exprs = std::iter::once(Some(&**callee)).chain(args.iter().map(|arg| arg.value.as_ref()));
        parts.iter_mut().zip(exprs).for_each(|(part, expr)| annotate(&mut part.value, expr));
        let call = Value::from_args(Kind::Call, &parts);
        if !(parts[0].value.is_symbol("{") && self.source[expr.span.start as usize..].starts_with('{')) {
            return call;
        }
        let brace = Span { end: expr.span.start + 1, ..expr.span };
        let statements = args.iter().filter_map(|arg| Some(arg.value.as_ref()?.span));
        self.marked(call, std::iter::once(brace).chain(statements), self.place(expr.span.end - 1))
    }
}

/// The work of `parse`, when it keeps the source.
#[builtin(name = ".parse_with_references", sees = "stack", uses = ["srcref", "as.character"])]
fn parse_with_references(lines: Strings, origin: Str, srcfile: &Value) -> Result<Value> {
    let source = &joined(&lines);
    let program = raot_syntax::parse(source).map_err(|problem| Error::in_caller(report(source, &origin, &problem)))?;
    let line_starts = std::iter::once(0).chain(source.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let text = Text { source, line_starts, srcfile };
    let code: Vec<Value> = program.iter().map(|statement| text.annotated(&to_value(statement), statement)).collect();
    let end = [text.line_starts.len() + 1, 0, 0];
    Ok(text.marked(
        Value::from(code).with_list_kind(Kind::Expression),
        program.iter().map(|statement| statement.span),
        end,
    ))
}
