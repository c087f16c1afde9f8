//! The loops of the apply family.

mod caller;
mod fold;
mod lapply;
mod mapply;
mod simplify;
mod slices;
mod vapply;

use raot_core::dispatch::may_dispatch;
use raot_core::{Arg, Call, Kind, Result, Str, Value};

/// `x` itself if it is a plain vector, and otherwise the elements of what `as.list` makes of it.
fn as_iterable(call: &Call<'_>, x: &Value) -> Result<Value> {
    counted_elements(call, x, |list| Ok(list.len()))
}

/// `as.list` leaves a list with a class as it is, and R then reads `count` elements through `[[`.
fn counted_elements(call: &Call<'_>, x: &Value, count: impl FnOnce(&Value) -> Result<usize>) -> Result<Value> {
    if x.kind() <= Kind::Expression && !x.is_object() {
        return Ok(x.clone());
    }
    let list = call.library("as.list", &mut [Arg::new(x.clone())])?;
    if !may_dispatch(&Str::new("[["), &list) {
        return Ok(list);
    }
    let element = |position: usize| call.library("[[", &mut [Arg::new(list.clone()), Arg::new(position)]);
    let elements = (1..=count(&list)?).map(element).collect::<Result<Vec<_>>>()?;
    let names = list.names_value().filter(|names| names.len() == elements.len()).cloned();
    Ok(Value::from(elements).with_attr("names", names))
}

/// The names that `USE.NAMES` gives a result: those of `x`, or else its strings.
fn labels_from(x: &Value) -> Option<Value> {
    x.names_value().cloned().or_else(|| (x.kind() == Kind::String).then(|| x.clone().without_attributes()))
}

fn subscript_call(operator: &str, object: Value, subscripts: impl IntoIterator<Item = Value>) -> Value {
    Value::call(Value::symbol(operator), std::iter::once(object).chain(subscripts).map(Arg::new))
}
