//! The parser that pest derives from `r.pest`.

use crate::tree::{Span, SyntaxError};

#[derive(pest_derive::Parser)]
#[grammar = "r.pest"]
pub(crate) struct Grammar;

pub(crate) type Pair<'source> = pest::iterators::Pair<'source, Rule>;

/// `parse` refuses a source whose offsets do not fit in 32 bits.
pub(crate) fn span_between(start: usize, end: usize) -> Span {
    Span { start: start as u32, end: end as u32 }
}

pub(crate) fn span_of(pair: &Pair<'_>) -> Span {
    let span = pair.as_span();
    span_between(span.start(), span.end())
}

pub(crate) fn error(message: impl Into<String>, span: Span) -> SyntaxError {
    SyntaxError { message: message.into(), span, help: None }
}

pub(crate) fn error_with_help(message: impl Into<String>, span: Span, help: impl Into<String>) -> SyntaxError {
    SyntaxError { message: message.into(), span, help: Some(help.into()) }
}
