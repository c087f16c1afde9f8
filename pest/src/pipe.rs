//! Rewrites `input |> f(...)` as the call that it stands for.

use crate::grammar::{error, error_with_help};
use crate::operator::Precedence;
use crate::tree::{Arg, Expr, Kind, Span, SyntaxError};

/// The backquoted name `` `_` `` is an ordinary symbol; its span tells it apart.
fn is_placeholder(expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::Symbol(name) if name == "_") && expr.span.end - expr.span.start == 1
}

fn is_syntax(name: &str) -> bool {
    let is_construct =
        matches!(name, "function" | "if" | "for" | "while" | "repeat" | "break" | "next" | "return" | "(" | "{" | "!");
    let is_operator = if name.starts_with('%') {
        matches!(name, "%%" | "%/%" | "%*%")
    } else {
        !matches!(name, ":=" | "->" | "->>" | "**") && Precedence::of_infix(name).is_some()
    };
    is_construct || is_operator || is_extraction(name)
}

fn is_extraction(name: &str) -> bool {
    matches!(name, "$" | "@" | "[" | "[[")
}

/// The placeholder at the head of a chain such as `_$a[1]`.
fn extraction_head(mut expr: &mut Expr) -> Option<&mut Expr> {
    while !is_placeholder(expr) {
        let Kind::Call { callee, args } = &mut expr.kind else { return None };
        if !matches!(&callee.kind, Kind::Symbol(name) if is_extraction(name)) {
            return None;
        }
        expr = args.first_mut()?.value.as_mut()?;
    }
    Some(expr)
}

/// Puts `input` into `target`, and gives the span of the placeholder if there was one.
pub(crate) fn feed(input: Expr, target: &mut Expr) -> Result<Option<Span>, SyntaxError> {
    let span = target.span;
    let unsupported = |name: &str| error(format!("function '{name}' not supported in RHS call of a pipe"), span);
    if !is_placeholder(target)
        && let Some(head) = extraction_head(target)
    {
        return Ok(Some(std::mem::replace(head, input).span));
    }
    let (callee, args) = match &mut target.kind {
        Kind::Call { callee, args } => (callee, args),
        Kind::Function { .. } => return Err(unsupported("function")),
        _ => return Err(error_with_help("The pipe operator requires a function call as RHS", span, "add `()`")),
    };
    let mut holders = args.iter_mut().filter(|arg| arg.value.as_ref().is_some_and(is_placeholder));
    if let Some(holder) = holders.next() {
        if holder.name.is_none() {
            return Err(error("pipe placeholder can only be used as a named argument", holder.span));
        }
        if let Some(second) = holders.next() {
            return Err(error("pipe placeholder may only appear once", second.span));
        }
        return Ok(holder.value.replace(input).map(|placeholder| placeholder.span));
    }
    if let Kind::Symbol(name) = &callee.kind
        && is_syntax(name)
    {
        return Err(unsupported(name));
    }
    args.insert(0, Arg { name: None, span: input.span, value: Some(input) });
    Ok(None)
}
