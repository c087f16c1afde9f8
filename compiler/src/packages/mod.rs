//! Packages written in R, compiled from their source folders into the program that uses them.
//!
//! A package's code becomes the body of a function that stands outside the script, so its frame is the namespace and
//! its names resolve like any function's. The runtime's `packages` files load, seal and attach it.

mod catalogue;
mod contents;
mod description;
mod directives;
mod prologue;

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

pub use catalogue::Catalogue;
use contents::Contents;
pub use contents::Reader;
use description::Description;
pub use directives::Directives;
pub use prologue::{prologue, scope_of};
use raot_syntax::Expr;

/// A package that has been read and parsed.
pub struct Package<'a> {
    pub name: String,
    folder: PathBuf,
    pub description: Description,
    pub directives: Directives,
    pub contents: Contents<'a>,
    /// Each name that its code assigns a `function`, with those functions.
    pub functions: HashMap<&'a str, Vec<&'a Expr>>,
    /// The names that it may get from other source packages.
    pub imported: BTreeSet<String>,
    /// The names that it may export. Patterns are applied when the program runs, so they admit every name here.
    pub exported: BTreeSet<String>,
}
