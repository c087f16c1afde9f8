//! Whether the top level prints a value.

use raot_core::{Lazy, Result, Value, builtin, is_visible};

/// Returns its argument, so that the top level does not print it.
#[builtin(name = "invisible", primitive, invisible)]
fn invisible(#[default = "NULL"] x: Value) -> Value {
    x
}

/// The value of an expression, and whether the top level would print it.
#[builtin(name = "withVisible")]
fn with_visible(x: Lazy<'_>) -> Result<Value> {
    let value = x.force()?;
    Ok(Value::named_list([("value", value), ("visible", is_visible().into())]))
}
