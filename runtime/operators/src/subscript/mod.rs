//! Subscripts, for reading and for replacing.
//!
//! These builtins take all arguments as `...`, because R matches those of its subscript primitives by position.
//! A replacement changes its first argument only after every check has passed.

mod element;
mod extract;
mod positions;
mod replace;
mod replace_element;
mod resize;

use raot_core::{Arg, Error, Kind, Result, Str, Value, bail, error};

fn out_of_bounds() -> Error {
    error!("subscript out of bounds").with_classes(&["subscriptOutOfBoundsError"])
}

fn not_subsettable(x: &Value) -> Error {
    error!("object of type '{}' is not subsettable", x.type_name()).with_classes(&["notSubsettableError"])
}

fn invalid_subscript(index: &Value) -> Error {
    error!("invalid subscript type '{}'", index.type_name())
}

/// Removes the argument called `name` from `arguments`, by moving it to the end.
#[inline]
fn take_option(arguments: &mut &mut [Arg], name: &str) -> Option<Value> {
    let position = arguments.iter().position(|argument| argument.name.as_ref().is_some_and(|label| label == name))?;
    arguments[position..].rotate_left(1);
    arguments.split_off_last_mut().map(|option| option.value.clone())
}

/// The object, the subscripts and the new value.
#[inline]
fn split_replacement(arguments: &mut [Arg]) -> Result<(&mut Value, &[Arg], &Value)> {
    match arguments {
        [x, subscripts @ .., value] => Ok((&mut x.value, subscripts, &value.value)),
        _ => bail!("invalid number of arguments in a subscripted assignment"),
    }
}

/// The name after `$`.
#[inline]
fn field_name(name: &Value) -> Result<Str> {
    match name.slice::<Str>() {
        Some([name]) => Ok(name.clone()),
        Some(_) => bail!("invalid subscript length"),
        None => name.as_symbol().ok_or_else(|| invalid_subscript(name)),
    }
}

/// An empty call or pairlist is `NULL`, and one without any name has no `names`.
#[inline]
pub fn tidy_language(mut x: Value) -> Value {
    if !matches!(x.kind(), Kind::Call | Kind::Pairlist) {
        return x;
    }
    if x.names().is_some_and(|names| names.iter().all(|name| name.is_empty())) {
        x.remove_attr("names");
    }
    if x.is_empty() { Value::NULL } else { x }
}
