//! R's grammar, syntax tree and deparser.

mod tree;

pub use tree::{Arg, Expr, Kind, Param, Span, SyntaxError};
