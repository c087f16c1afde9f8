//! Questions about the type of a value.

use raot_core::{Env, Kind, Result, Str, Value, bail, builtin};

use crate::elementwise::elements;

/// The kind of vector that a mode such as `"numeric"` names.
pub fn vector_kind_named(mode: &str) -> Option<Kind> {
    Some(match mode {
        "logical" => Kind::Logical,
        "integer" => Kind::Integer,
        "double" | "numeric" => Kind::Double,
        "complex" => Kind::Complex,
        "character" => Kind::String,
        "raw" => Kind::Raw,
        "list" => Kind::List,
        "expression" => Kind::Expression,
        _ => return None,
    })
}

/// An environment, or the one inside an S4 object whose class extends environments.
pub fn environment_of(x: &Value) -> Option<&Env> {
    x.as_env().or_else(|| x.attr(".xData")?.as_env())
}

/// The type.
#[builtin(name = "typeof", pure, returns = "character")]
fn type_of(x: &Value) -> &'static str {
    x.type_name()
}

/// The type, where all numbers are `"numeric"` and all functions `"function"`.
#[builtin(name = "mode", pure, returns = "character")]
fn mode(x: &Value) -> &'static str {
    match x.kind() {
        Kind::Integer | Kind::Double => "numeric",
        Kind::Symbol => "name",
        Kind::Call if x.callee_name().is_some_and(|name| name == "(") => "(",
        Kind::Call => "call",
        _ => storage_mode(x),
    }
}

/// The type, where all functions are `"function"`.
#[builtin(name = "storage.mode", pure, returns = "character")]
fn storage_mode(x: &Value) -> &'static str {
    if x.is_function() { "function" } else { x.type_name() }
}

/// Converts to another type and keeps the attributes.
#[builtin(name = "storage.mode<-", pure, primitive)]
fn set_storage_mode(x: &mut Value, value: &Value) -> Result<Value> {
    let [mode] = elements::<Str>(value) else { bail!("invalid 'value' argument") };
    let Some(kind) = vector_kind_named(mode) else {
        return if mode == storage_mode(x) { Ok(x.take()) } else { bail!("invalid value") };
    };
    if kind != x.kind() && x.inherits("factor") {
        bail!("invalid to change the storage mode of a factor");
    }
    x.coerce(kind)
}

/// Whether `x` is a vector of this mode with no attribute but names.
#[builtin(name = "is.vector", pure, returns = "logical")]
fn is_vector(x: &Value, #[default = "\"any\""] mode: &Value) -> Result<bool> {
    let [mode] = elements::<Str>(mode) else { bail!("invalid 'mode' argument") };
    let fits = match mode.as_str() {
        "any" => (Kind::Raw..=Kind::Expression).contains(&x.kind()),
        "numeric" => matches!(x.kind(), Kind::Integer | Kind::Double),
        "name" => x.kind() == Kind::Symbol,
        name => name == x.type_name(),
    };
    Ok(fits && x.attributes().iter().all(|(name, _)| name == "names"))
}

/// Whether `x` is one of R's primitive functions.
#[builtin(name = "is.primitive", pure, returns = "logical")]
fn is_primitive(x: &Value) -> bool {
    x.as_builtin().is_some_and(|builtin| builtin.primitive)
}

macro_rules! predicates {
    ($($(#[$doc:meta])* $function:ident($($option:tt)*): |$x:ident| $test:expr;)*) => {$(
        $(#[$doc])*
        #[builtin($($option)*, pure, primitive, returns = "logical")]
        fn $function($x: &Value) -> bool {
            $test
        }
    )*};
}

/// An S4 object that extends a basic type which cannot have attributes counts as that type.
fn underlying_kind(x: &Value) -> Kind {
    x.attr(".xData").filter(|_| x.kind() == Kind::S4).unwrap_or(x).kind()
}

predicates! {
    /// Whether `x` is `NULL`.
    is_null(name = "is.null"): |x| x.is_null();
    /// Whether `x` is a logical vector.
    is_logical(name = "is.logical"): |x| x.kind() == Kind::Logical;
    /// Whether `x` is an integer vector and no factor.
    is_integer(name = "is.integer"): |x| x.kind() == Kind::Integer && !x.inherits("factor");
    /// Whether `x` is a double vector.
    is_double(name = "is.double"): |x| x.kind() == Kind::Double;
    /// Whether `x` holds integers or doubles that stand for numbers.
    is_numeric(name = "is.numeric", generic): |x| matches!(x.kind(), Kind::Integer | Kind::Double) && !x.inherits("factor");
    /// Whether `x` is a complex vector.
    is_complex(name = "is.complex"): |x| x.kind() == Kind::Complex;
    /// Whether `x` is a character vector.
    is_character(name = "is.character"): |x| x.kind() == Kind::String;
    /// Whether `x` is a raw vector.
    is_raw(name = "is.raw"): |x| x.kind() == Kind::Raw;
    /// Whether `x` is a list or a pairlist.
    is_list(name = "is.list"): |x| matches!(x.kind(), Kind::List | Kind::Pairlist);
    /// Whether `x` is a pairlist or `NULL`.
    is_pairlist(name = "is.pairlist"): |x| matches!(x.kind(), Kind::Null | Kind::Pairlist);
    /// Whether `x` is an expression vector.
    is_expression(name = "is.expression"): |x| x.kind() == Kind::Expression;
    /// Whether `x` is a symbol.
    is_symbol(name = ["is.symbol", "is.name"]): |x| underlying_kind(x) == Kind::Symbol;
    /// Whether `x` is a call.
    is_call(name = "is.call"): |x| x.kind() == Kind::Call;
    /// Whether `x` is a symbol, a call or an expression vector.
    is_language(name = "is.language"): |x| matches!(x.kind(), Kind::Symbol | Kind::Call | Kind::Expression);
    /// Whether `x` is a function.
    is_function(name = "is.function"): |x| x.is_function();
    /// Whether `x` is an environment.
    is_environment(name = "is.environment"): |x| underlying_kind(x) == Kind::Env;
    /// Whether `x` is an atomic vector or `NULL`.
    is_atomic(name = "is.atomic"): |x| x.kind() <= Kind::String;
    /// Whether `x` can hold other objects.
    is_recursive(name = "is.recursive"): |x| x.kind() > Kind::String && !matches!(x.kind(), Kind::Symbol | Kind::S4 | Kind::ExternalPointer);
    /// Whether `x` has two dimensions.
    is_matrix(name = "is.matrix", generic): |x| x.matrix_shape().is_some();
    /// Whether `x` has dimensions.
    is_array(name = "is.array", generic): |x| x.dim().is_some();
    /// Whether `x` has a class attribute.
    is_object(name = "is.object"): |x| x.is_object();
}
