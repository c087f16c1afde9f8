//! Making blank vectors, matrices and arrays.

use raot_core::builtin::{invalid, vector_size};
use raot_core::{Arg, Call, Integers, Kind, NA_INTEGER, Result, Str, Value, bail, builtin, error, warn, with_slice};

use crate::elements::{MAX_LENGTH, is_vector, like, recycled};
use crate::permute::transposed;

fn blank(kind: Kind, length: &Value) -> Result<Value> {
    let length = vector_size(length)?.ok_or_else(|| invalid("length"))?;
    let flags = (kind == Kind::Logical).then(|| Value::many_flags(false, length)).flatten();
    flags.map_or_else(|| Value::blank_vector(kind, length), Ok)
}

/// Makes a vector of a mode, filled with zeros, empty strings or `NULL`.
#[builtin(name = "vector", pure)]
fn vector(#[default = "\"logical\""] mode: &Value, #[default = "0L"] length: &Value) -> Result<Value> {
    let mode = mode.as_str().filter(|_| mode.len() == 1).ok_or_else(|| invalid("mode"))?;
    let kind = match mode.as_str() {
        "list" => Kind::List,
        "numeric" | "double" => Kind::Double,
        "integer" => Kind::Integer,
        "logical" => Kind::Logical,
        "character" => Kind::String,
        "complex" => Kind::Complex,
        "raw" => Kind::Raw,
        "expression" => Kind::Expression,
        "pairlist" => Kind::Pairlist,
        _ => bail!("vector: cannot make a vector of mode '{mode}'."),
    };
    let made = blank(kind, length)?;
    Ok(if kind == Kind::Pairlist && made.is_empty() { Value::NULL } else { made })
}

/// Makes a double vector of zeros.
#[builtin(name = ["numeric", "double"], pure, returns = "double[n]")]
fn numeric(#[default = "0L"] length: &Value) -> Result<Value> {
    blank(Kind::Double, length)
}

/// Makes an integer vector of zeros.
#[builtin(name = "integer", pure, returns = "integer[n]")]
fn integer(#[default = "0L"] length: &Value) -> Result<Value> {
    blank(Kind::Integer, length)
}

/// Makes a logical vector of `FALSE`.
#[builtin(name = "logical", pure, returns = "logical[n]")]
fn logical(#[default = "0L"] length: &Value) -> Result<Value> {
    blank(Kind::Logical, length)
}

/// Makes a character vector of empty strings.
#[builtin(name = "character", pure, returns = "character[n]")]
fn character(#[default = "0L"] length: &Value) -> Result<Value> {
    blank(Kind::String, length)
}

/// Makes a raw vector of zeros.
#[builtin(name = "raw", pure)]
fn raw(#[default = "0L"] length: &Value) -> Result<Value> {
    blank(Kind::Raw, length)
}

/// The elements that fill a matrix or an array.
fn filling(call: &Call<'_>, data: Value) -> Result<Value> {
    let is_plain = !data.is_object() && (is_vector(&data) || data.is_null());
    let data = if is_plain { data } else { call.library("as.vector", &mut [Arg::new(data)])? };
    if is_vector(&data) || data.kind() == Kind::Pairlist {
        return Ok(data);
    }
    bail!("'data' must be of a vector type, was '{}'", data.type_name())
}

/// A number of rows or columns.
pub(crate) fn extent(value: &Value, name: &str) -> Result<usize> {
    if !value.kind().is_number() || value.is_empty() {
        bail!("non-numeric matrix extent");
    }
    match value.as_i32() {
        None => bail!("invalid '{name}' value (too large or NA)"),
        Some(size) => usize::try_from(size).map_err(|_| error!("invalid '{name}' value (< 0)")),
    }
}

fn implied_extent(length: usize, other: usize) -> Result<usize> {
    match other {
        0 if length == 0 => Ok(0),
        1.. if length.div_ceil(other) <= i32::MAX as usize => Ok(length.div_ceil(other)),
        _ => bail!("data is too long"),
    }
}

fn warn_of_misfit(length: usize, rows: usize, columns: usize) {
    let size = rows * columns;
    if length <= 1 || length == size {
        return;
    }
    let misfits = |extent: usize| !length.is_multiple_of(extent) && !extent.is_multiple_of(length);
    if size == 0 {
        warn!("non-empty data for zero-extent matrix");
    } else if size.is_multiple_of(length) {
    } else if misfits(rows) {
        warn!("data length [{length}] is not a sub-multiple or multiple of the number of rows [{rows}]");
    } else if misfits(columns) {
        warn!("data length [{length}] is not a sub-multiple or multiple of the number of columns [{columns}]");
    } else {
        warn!("data length differs from size of matrix: [{length} != {rows} x {columns}]");
    }
}

/// Sets `dimnames` through the replacement function, which checks and converts them.
fn with_dimnames(call: &Call<'_>, array: Value, dimnames: &Value) -> Result<Value> {
    if dimnames.is_empty() {
        return Ok(array);
    }
    let extents = array.dim().unwrap_or_default();
    let fits = |(labels, &extent): (&Value, &i32)| {
        labels.is_null() || labels.slice::<Str>().is_some_and(|all| all.len() == extent as usize && extent > 0)
    };
    match dimnames.slice::<Value>() {
        None => bail!("'dimnames' must be a list"),
        Some(all) if all.len() > extents.len() => {
            bail!("length of 'dimnames' [{}] must match that of 'dims' [{}]", all.len(), extents.len())
        }
        Some(all) => {
            for (axis, (labels, &extent)) in all.iter().zip(extents).enumerate() {
                if !labels.is_empty() && labels.len() != extent as usize {
                    bail!("length of 'dimnames' [{}] not equal to array extent", axis + 1);
                }
            }
            let is_ready = dimnames.kind() == Kind::List
                && all.len() == extents.len()
                && all.iter().zip(extents).all(fits)
                && !all.iter().any(Value::has_attributes);
            if is_ready {
                return Ok(array.with_attr("dimnames", dimnames.clone()));
            }
            call.library("dimnames<-", &mut [Arg::new(array), Arg::named("value", dimnames.clone())])
        }
    }
}

/// Makes a matrix, recycling `data` by column or by row.
#[builtin(name = "matrix", pure, returns = "mode[,]", uses = ["as.vector", "dimnames<-"])]
fn matrix(
    call: &Call<'_>,
    #[default = "NA"] data: Value,
    #[default = "(1)"] nrow: Option<&Value>,
    #[default = "(1)"] ncol: Option<&Value>,
    #[default = "FALSE"] byrow: bool,
    #[default = "NULL"] dimnames: &Value,
) -> Result<Value> {
    let data = filling(call, data)?;
    let nrow = nrow.map(|value| extent(value, "nrow")).transpose()?;
    let (rows, columns) = match (nrow, ncol.map(|value| extent(value, "ncol")).transpose()?) {
        (Some(rows), Some(columns)) => (rows, columns),
        (Some(rows), None) => (rows, implied_extent(data.len(), rows)?),
        (None, Some(columns)) => (implied_extent(data.len(), columns)?, columns),
        (None, None) => (implied_extent(data.len(), 1)?, 1),
    };
    warn_of_misfit(data.len(), rows, columns);
    let needs_turning = byrow && data.len() > 1;
    let mut cells = recycled(data, rows * columns)?;
    if needs_turning {
        cells = with_slice!(cells, all => like(&cells, transposed(all, columns, rows)), else Value::NULL);
    }
    with_dimnames(call, cells.into_matrix(rows, columns), dimnames)
}

/// Makes an array, recycling `data`.
#[builtin(name = "array", pure, uses = ["as.vector", "dimnames<-"])]
fn array(
    call: &Call<'_>,
    #[default = "NA"] data: Value,
    #[default = "length(data)"] dim: Option<&Value>,
    #[default = "NULL"] dimnames: &Value,
) -> Result<Value> {
    let data = filling(call, data)?;
    let whole = Value::from(data.len());
    let dim = dim.unwrap_or(&whole);
    let extents: Integers<'_> = dim.integers()?;
    if extents.is_empty() {
        bail!("'dims' cannot be of length 0");
    }
    if extents.iter().any(|&extent| extent < 0 || extent == NA_INTEGER) {
        bail!("negative length vectors are not allowed");
    }
    let size: f64 = extents.iter().map(|&extent| f64::from(extent)).product();
    if size > MAX_LENGTH {
        bail!("'dim' specifies too large an array");
    }
    let shape = Value::from_slice(&extents).with_attr("names", dim.attr("names").cloned());
    with_dimnames(call, recycled(data, size as usize)?.with_attr("dim", shape), dimnames)
}
