//! The `as.*` functions of the basic types.

use raot_core::{Arg, Call, Dots, Kind, NA_INTEGER, Result, Str, Value, bail, builtin};

use crate::elementwise::elements;
use crate::subscript::tidy_language;
use crate::types::vector_kind_named;

/// The level of each element, if `x` is a factor.
pub fn factor_labels(x: &Value) -> Result<Option<Value>> {
    let Some(codes) = x.inherits("factor").then(|| x.slice::<i32>()).flatten() else { return Ok(None) };
    let levels = x.attr("levels").map(Value::texts).transpose()?.unwrap_or_default();
    if codes.iter().any(|&code| code != NA_INTEGER && (code < 1 || code as usize > levels.len())) {
        bail!("malformed factor");
    }
    let label = |&code: &i32| if code == NA_INTEGER { Str::NA } else { levels[code as usize - 1].clone() };
    Ok(Some(Value::from_exact(codes.iter().map(label))))
}

/// A bare atomic vector of `kind`.
#[inline]
fn as_atomic(x: Option<Value>, kind: Kind) -> Result<Value> {
    let x = x.unwrap_or_default();
    if x.kind() == kind {
        return Ok(x.without_attributes());
    }
    let labels = if kind == Kind::String { factor_labels(&x)? } else { None };
    labels.map_or_else(|| Ok(x.coerce(kind)?.without_attributes()), Ok)
}

/// Converts to a logical vector.
#[builtin(name = "as.logical", pure, primitive, generic, returns = "logical[x]")]
fn as_logical(x: Option<Value>, _dots: Dots) -> Result<Value> {
    let x = x.unwrap_or_default();
    as_atomic(factor_labels(&x)?.or(Some(x)), Kind::Logical)
}

/// Converts to an integer vector, dropping fractions.
#[builtin(name = "as.integer", pure, primitive, generic, returns = "integer[x]")]
fn as_integer(x: Option<Value>, _dots: Dots) -> Result<Value> {
    as_atomic(x, Kind::Integer)
}

/// Converts to a double vector.
#[builtin(name = "as.double", pure, primitive, generic, returns = "double[x]")]
fn as_double(x: Option<Value>, _dots: Dots) -> Result<Value> {
    as_atomic(x, Kind::Double)
}

/// Converts to a double vector, by the methods of `as.double`.
#[builtin(name = "as.numeric", pure, primitive, uses = ["as.double"], returns = "double[x]")]
fn as_numeric(x: Option<Value>, dots: Dots, call: &Call) -> Result<Value> {
    if let Some(object) = x.as_ref().filter(|x| x.is_object()) {
        let mut arguments: Vec<Arg> = std::iter::once(Arg::new(object.clone())).chain(dots.iter().cloned()).collect();
        return call.library("as.double", &mut arguments);
    }
    as_atomic(x, Kind::Double)
}

/// Converts to a complex vector.
#[builtin(name = "as.complex", pure, primitive, generic)]
fn as_complex(x: Option<Value>, _dots: Dots) -> Result<Value> {
    as_atomic(x, Kind::Complex)
}

/// Converts to a character vector.
#[builtin(name = "as.character", pure, primitive, generic, uses = ["deparse"], returns = "character[x]")]
fn as_character(x: Option<Value>, dots: Dots, call: &raot_core::Call) -> Result<Value> {
    // The empty symbol arrives as a left-out argument would.
    if x.is_none() && dots.is_empty() && call.expr.len() == 2 && !call.expr.to_args()[1].value.is_symbol("...") {
        return Ok("".into());
    }
    as_atomic(x, Kind::String)
}

/// `as.character` without dispatch.
#[builtin(name = "as.character.default", pure, uses = ["deparse"])]
fn as_character_default(x: Value, _dots: Dots) -> Result<Value> {
    as_atomic(Some(x), Kind::String)
}

/// Converts to a raw vector.
#[builtin(name = "as.raw", pure, primitive, generic)]
fn as_raw(x: Value) -> Result<Value> {
    as_atomic(Some(x), Kind::Raw)
}

/// The symbol that the first element spells.
#[builtin(name = ["as.symbol", "as.name"], sees = "closures", pure)]
fn as_symbol(x: &Value) -> Result<Value> {
    if x.kind() == Kind::Symbol {
        return Ok(x.clone());
    }
    if !x.kind().is_atomic() {
        bail!("invalid type/length (symbol/{}) in vector allocation", x.len());
    }
    match factor_labels(x)?.as_ref().unwrap_or(x).as_str() {
        None => bail!("invalid data of mode '{}' (too short)", x.type_name()),
        Some(name) if name.is_empty() => bail!("attempt to use zero-length variable name"),
        Some(name) => Ok(Value::symbol(name)),
    }
}

/// A list, pairlist or expression vector. Of an atomic vector's attributes only the names stay.
fn as_list_kind(x: Value, kind: Kind) -> Result<Value> {
    let list = match x.kind() {
        Kind::Null | Kind::Symbol | Kind::Call if kind == Kind::Expression => vec![x].into(),
        Kind::Null | Kind::Symbol => x.coerce(Kind::List)?,
        source_kind if source_kind.is_atomic() && kind == Kind::Expression => x.to::<Value>()?.into_owned().into(),
        source_kind if source_kind.is_atomic() => {
            Value::from(x.to::<Value>()?.into_owned()).with_attr("names", x.names_value().cloned())
        }
        source_kind if source_kind.is_list_like() => x,
        Kind::S4 => bail!("no method for coercing this S4 class to a vector"),
        _ => bail!("cannot coerce type '{}' to vector of type '{}'", x.type_name(), kind.name()),
    };
    Ok(tidy_language(list.with_list_kind(kind)))
}

/// Converts to a vector of a mode, and removes the attributes of an atomic result.
#[builtin(name = "as.vector", pure, generic, uses = ["deparse"], returns = "mode[]")]
fn as_vector(x: Value, #[default = "\"any\""] mode: &Value) -> Result<Value> {
    let [mode] = elements::<Str>(mode) else { bail!("invalid 'mode' argument") };
    match (mode.as_str(), vector_kind_named(mode)) {
        ("any", _) if x.kind().is_atomic() => Ok(factor_labels(&x)?.unwrap_or_else(|| x.without_attributes())),
        ("any", _) if x.kind() <= Kind::Call => Ok(x),
        ("any", _) => bail!("cannot coerce type '{}' to vector of type 'any'", x.type_name()),
        ("symbol" | "name", _) => as_symbol(&x),
        ("pairlist", _) => as_list_kind(x, Kind::Pairlist),
        (_, Some(kind)) if kind.is_atomic() => as_atomic(Some(x), kind),
        (_, Some(kind)) => as_list_kind(x, kind),
        _ => bail!("invalid 'mode' argument"),
    }
}

/// Converts to a list.
#[builtin(name = "as.list.default", pure)]
fn as_list(x: Value, _dots: Dots) -> Result<Value> {
    as_list_kind(x, Kind::List)
}

/// A matrix as it is, and any other vector as one column.
#[builtin(name = "as.matrix.default", pure, uses = ["as.vector"], returns = "mode[,]")]
fn as_matrix(x: Value, _dots: Dots, call: &Call) -> Result<Value> {
    if x.matrix_shape().is_some() {
        return Ok(x);
    }
    let names = x.names_value().cloned();
    let column = if x.is_object() { call.library("as.vector", &mut [Arg::new(x)])? } else { x };
    if !(Kind::Raw..=Kind::Expression).contains(&column.kind()) {
        bail!("'data' must be of a vector type, was '{}'", column.type_name());
    }
    let rows = column.len();
    let labels = names.filter(|names| names.len() == rows).map(|names| if rows == 0 { Value::NULL } else { names });
    let dimnames = labels.map(|labels| Value::from(vec![labels, Value::NULL]));
    Ok(column.without_attributes().into_matrix(rows, 1).with_attr("dimnames", dimnames))
}
