//! R's grammar, syntax tree and deparser.
#![forbid(unsafe_code)]

mod deparse;
mod grammar;
mod literal;
mod nesting;
mod operator;
mod parser;
mod pipe;
mod tree;
mod unexpected;

pub use deparse::{Code, Deparser, Named, Shape, deparse, is_syntactic_name, quote};
pub use nesting::{MAX_BRACKET_DEPTH, MAX_TREE_DEPTH, line_of_code_with};
pub use parser::parse;
pub use tree::{Arg, Expr, Kind, Param, Span, SyntaxError};
