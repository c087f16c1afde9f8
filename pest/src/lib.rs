//! R's grammar, syntax tree and deparser.

mod grammar;
mod literal;
mod nesting;
mod operator;
mod parser;
mod pipe;
mod tree;
mod unexpected;

pub use nesting::{MAX_BRACKET_DEPTH, MAX_TREE_DEPTH};
pub use parser::parse;
pub use tree::{Arg, Expr, Kind, Param, Span, SyntaxError};
