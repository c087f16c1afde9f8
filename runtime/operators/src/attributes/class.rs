//! The class of a value.

use raot_core::dispatch::{class_of, dispatch_classes};
use raot_core::{Kind, Logical, Result, Str, Value, bail, builtin};

use super::validate::set_attribute;
use crate::elementwise::elements;
use crate::types::vector_kind_named;

/// The class attribute, or else the implicit class.
#[builtin(name = "class", pure, primitive)]
fn class(x: &Value) -> Value {
    class_of(x)
}

/// The classes that S3 dispatch tries.
#[builtin(name = ".class2", pure, primitive)]
fn classes_for_dispatch(x: &Value) -> Value {
    dispatch_classes(x)
}

/// The class attribute, or `NULL`. An S4 object that extends S3 classes gives those.
#[builtin(name = "oldClass", pure, primitive)]
fn old_class(x: &Value) -> Option<Value> {
    x.is_s4().then(|| x.attr(".S3Class")).flatten().or_else(|| x.attr("class")).cloned()
}

/// Sets the class attribute, whatever it names.
#[builtin(name = "oldClass<-", ignores_names, primitive)]
fn set_old_class(x: &mut Value, value: &Value) -> Result<Value> {
    set_attribute(x, "class", value)?;
    if x.is_s4() && x.kind() != Kind::S4 {
        x.set_s4(false);
    }
    Ok(x.take().kept_apart())
}

/// Sets the class. The name of a basic type converts to that type instead.
#[builtin(name = "class<-", primitive)]
fn set_class(x: &mut Value, value: &Value) -> Result<Value> {
    let classes = if value.is_null() { Value::NULL } else { value.coerce(Kind::String)? };
    let implicit = match elements::<Str>(&classes) {
        [name] if !x.is_null() => with_implicit_class(x, name)?,
        _ => None,
    };
    let mut result = match implicit {
        Some(converted) => converted.with_attr("class", ()),
        None => set_old_class(x, &classes)?,
    };
    let is_formal = classes.attr("package").is_some() && result.is_object();
    if result.is_s4() != is_formal && result.kind() != Kind::S4 {
        result.set_s4(is_formal);
    }
    Ok(result)
}

/// `x` converted to what `name` describes, or `None` if that is an ordinary class.
fn with_implicit_class(x: &Value, name: &str) -> Result<Option<Value>> {
    let rank = x.dim().map_or(0, <[i32]>::len);
    match (name, x.kind()) {
        ("matrix", _) if rank != 2 => {
            bail!("invalid to set the class to matrix unless the dimension attribute is of length 2 (was {rank})")
        }
        ("array", _) if rank == 0 => {
            bail!("cannot set class to \"array\" unless the dimension attribute has length > 0")
        }
        ("matrix" | "array", _)
        | ("numeric", Kind::Integer)
        | ("function", Kind::Closure | Kind::Builtin)
        | ("name", Kind::Symbol)
        | ("environment", Kind::Env) => Ok(Some(x.clone())),
        ("name" | "environment", _) => {
            bail!("\"{name}\" can only be set as the class if the object has this type; found \"{}\"", x.type_name())
        }
        _ => vector_kind_named(name).map(|kind| x.coerce(kind)).transpose(),
    }
}

/// `x` without its class attribute.
#[builtin(name = "unclass", pure, primitive, returns = "x")]
fn unclass(x: Value) -> Result<Value> {
    match x.kind() {
        Kind::Env if x.is_object() => bail!("cannot unclass an environment"),
        Kind::ExternalPointer if x.is_object() => bail!("cannot unclass an external pointer"),
        _ => Ok(x.with_attr("class", ())),
    }
}

/// Whether `x` has one of the classes; or with `which`, where each is among its classes.
#[builtin(name = "inherits", pure, returns = "logical")]
fn inherits(x: &Value, what: &Value, #[default = "FALSE"] which: &Value) -> Result<Value> {
    let Some(wanted) = what.slice::<Str>() else { bail!("'what' must be a character vector") };
    let &[which] = elements::<Logical>(which) else { bail!("'which' must be a length 1 logical vector") };
    if let (Some(dim), false, Logical::FALSE) = (x.dim(), x.is_object(), which) {
        return Ok(wanted.iter().any(|name| name == "array" || name == "matrix" && dim.len() == 2).into());
    }
    let classes = if x.is_object() { dispatch_classes(x) } else { class_of(x) };
    let mut positions = wanted.iter().map(|name| elements::<Str>(&classes).iter().position(|class| class == name));
    Ok(if which == Logical::FALSE {
        positions.any(|position| position.is_some()).into()
    } else {
        Value::from_exact(positions.map(|position| position.map_or(0, |position| position as i32 + 1)))
    })
}

fn has_class(x: &Value, class: &str) -> bool {
    x.is_object() && elements::<Str>(&dispatch_classes(x)).iter().any(|name| name == class)
}

/// Tests for a factor.
#[builtin(name = "is.factor", pure, returns = "logical")]
fn is_factor(x: &Value) -> bool {
    has_class(x, "factor")
}

/// Tells whether an object is a data frame.
#[builtin(name = "is.data.frame", pure, returns = "logical")]
fn is_data_frame(x: &Value) -> bool {
    has_class(x, "data.frame")
}
