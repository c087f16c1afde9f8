//! The loops of the apply family.

mod caller;
mod fold;
mod fork;
mod lapply;
mod mapply;
mod simplify;
mod slices;
mod vapply;

use raot_core::{Arg, Call, Kind, Result, Value};

/// `x` itself if it is a plain vector, and otherwise what `as.list` makes of it.
fn as_iterable(call: &Call<'_>, x: &Value) -> Result<Value> {
    if x.kind() <= Kind::Expression && !x.is_object() {
        return Ok(x.clone());
    }
    call.library("as.list", &mut [Arg::new(x.clone())])
}

/// The names that `USE.NAMES` gives a result: those of `x`, or else its strings.
fn labels_from(x: &Value) -> Option<Value> {
    x.names_value().cloned().or_else(|| (x.kind() == Kind::String).then(|| x.clone().without_attributes()))
}

fn subscript_call(operator: &str, object: Value, subscripts: impl IntoIterator<Item = Value>) -> Value {
    Value::call(Value::symbol(operator), std::iter::once(object).chain(subscripts).map(Arg::new))
}
