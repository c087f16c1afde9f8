//! The hot paths of data frames. A builtin here that meets anything unusual returns `NULL`, and the R code takes over.

mod build;
mod group;
mod row_names;
mod rows;

use raot_core::{Kind, Value};

/// Whether moving a column's elements, and keeping its attributes, is all that its `[` and `rep` methods would do.
fn is_simple_column(column: &Value) -> bool {
    let has_class = |expected: &[&str]| column.class().is_some_and(|classes| classes == expected);
    match column.attributes() {
        [] => column.kind().is_atomic() || column.kind() == Kind::List,
        [_] => has_class(&["Date"]),
        [(first, _), _] => first == "levels" && (has_class(&["factor"]) || has_class(&["ordered", "factor"])),
        _ => false,
    }
}

/// The columns of a data frame that has no other class.
fn plain_columns(frame: &Value) -> Option<&[Value]> {
    frame.slice().filter(|_| frame.class().is_some_and(|classes| classes == ["data.frame"]))
}
