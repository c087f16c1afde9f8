//! Turns code back into text, with R's spacing, parentheses and line breaks.
//!
//! [`Deparser`] lays out calls. Whatever implements [`Code`] says what its nodes are and writes its own constants, so
//! the syntax tree and the runtime's values share one layout.

mod calls;
mod form;
mod lines;
mod primitives;
mod quoting;
mod syntax_tree;

use std::borrow::Cow;

pub use lines::Deparser;
pub use quoting::{is_syntactic_name, quote};
pub use syntax_tree::deparse;

/// A node of code.
pub trait Code: Sized {
    fn shape(&self) -> Shape<'_, Self>;

    /// Writes a node whose shape is `String`, `Complex`, `Closure` or `Data`.
    fn write_data(&self, out: &mut Deparser);
}

pub enum Shape<'a, C> {
    Symbol(&'a str),
    Call {
        callee: C,
        args: Vec<Named<'a, C>>,
    },
    Function {
        params: Vec<Named<'a, C>>,
        body: C,
    },
    /// A single string, which may stand after `$`.
    String(&'a str),
    /// A single complex number, whose text binds like a sum.
    Complex,
    /// A function object, which needs parentheses to be called.
    Closure,
    Data,
}

/// An argument or a parameter. An empty argument and a parameter without a default have no value.
pub struct Named<'a, C> {
    pub name: Option<Cow<'a, str>>,
    pub value: Option<C>,
}
