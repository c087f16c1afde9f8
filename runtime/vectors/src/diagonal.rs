//! Diagonals, triangles, and the row and column numbers of a matrix.

use raot_core::dispatch::try_method;
use raot_core::{
    Arg, Call, Convert, Element, Kind, Logical, Result, Value, bail, builtin, error, try_filled, try_with_capacity,
    with_element_type, with_slice,
};

use crate::construct::extent;
use crate::elements::{copy_attributes, like};

fn diagonal_of(x: &Value, rows: usize, columns: usize, keep_names: bool) -> Value {
    let length = rows.min(columns);
    let mut diagonal = with_slice!(x, all => {
        like(x, Value::from_exact(all.iter().step_by(rows + 1).take(length).cloned()))
    }, else Value::NULL);
    let labels = |axis| x.dimnames(axis)?.slice::<raot_core::Str>()?.get(..length);
    if keep_names
        && let (Some(down), Some(across)) = (labels(0), labels(1))
        && down == across
    {
        diagonal.set_attr("names", Value::from_slice(down));
    }
    diagonal
}

fn write_diagonal<T: Element>(cells: &mut [T], rows: usize, length: usize, values: &[T]) {
    for (cell, value) in cells.iter_mut().step_by(rows + 1).take(length).zip(values.iter().cycle()) {
        cell.clone_from(value);
    }
}

fn diagonal_matrix<T: Convert>(values: &Value, rows: usize, columns: usize) -> Result<Value> {
    let mut cells = try_filled(T::blank(), rows * columns)?;
    write_diagonal(&mut cells, rows, rows.min(columns), &values.to::<T>()?);
    Ok(Value::from(cells).into_matrix(rows, columns))
}

/// The diagonal of a matrix, a matrix with a given diagonal, or an identity matrix.
#[builtin(name = "diag", pure)]
fn diag(
    #[default = "(1)"] x: Option<&Value>,
    nrow: Option<&Value>,
    ncol: Option<&Value>,
    #[default = "TRUE"] names: bool,
) -> Result<Value> {
    let one = Value::from(1.0);
    let (given, is_sized) = (x.is_some(), nrow.is_some() || ncol.is_some());
    let x = x.unwrap_or(&one);
    if let Some((rows, columns)) = x.matrix_shape() {
        if is_sized {
            bail!("'nrow' or 'ncol' cannot be specified when 'x' is a matrix");
        }
        return Ok(diagonal_of(x, rows, columns, names));
    }
    if x.dim().is_some_and(|extents| extents.len() > 1) {
        bail!("'x' is an array, but not one-dimensional.");
    }
    let is_identity = given && x.len() == 1 && !is_sized;
    let rows = match nrow {
        Some(nrow) => extent(nrow, "nrow")?,
        None if is_identity => extent(&x.coerce(Kind::Integer)?, "nrow")?,
        None => extent(&x.len().into(), "nrow")?,
    };
    let columns = ncol.map_or(Ok(rows), |ncol| extent(ncol, "ncol"))?;
    if x.is_empty() && rows.min(columns) > 0 {
        bail!("'x' must have positive length");
    }
    let values = if is_identity { &one } else { x };
    let kind = Some(values.kind()).filter(|kind| (Kind::Raw..=Kind::Complex).contains(kind)).unwrap_or(Kind::Double);
    with_element_type!(kind, T => diagonal_matrix::<T>(values, rows, columns), else Ok(Value::NULL))
}

/// Replaces the diagonal of a matrix.
#[builtin(name = "diag<-", pure, returns = "x", uses = ["[<-", "dim"])]
fn replace_diagonal(call: &Call<'_>, x: &mut Value, value: &Value) -> Result<Value> {
    let (rows, columns) = shape_of(call, x)?.ok_or_else(|| error!("only matrix diagonals can be replaced"))?;
    let length = rows.min(columns);
    if value.len() != 1 && value.len() != length {
        bail!("replacement diagonal has wrong length");
    }
    let is_plain = |kind: Kind| (Kind::Logical..=Kind::String).contains(&kind);
    if x.is_object() || !is_plain(x.kind()) || !is_plain(value.kind()) {
        let cells = (1..=length as i32).chain(1..=length as i32).collect::<Value>().into_matrix(length, 2);
        return call.library("[<-", &mut [Arg::new(x.clone()), Arg::new(cells), Arg::named("value", value.clone())]);
    }
    if value.kind() > x.kind() {
        *x = x.coerce(value.kind())?;
    }
    with_element_type!(x.kind(), T => {
        let values = value.to::<T>()?;
        write_diagonal(x.slice_mut::<T>().unwrap_or_default(), rows, length, &values);
    }, else ());
    Ok(x.take())
}

/// The rows and columns of a matrix or of an object whose `dim` method gives two numbers.
fn shape_of(call: &Call<'_>, x: &Value) -> Result<Option<(usize, usize)>> {
    if x.is_object()
        && let Some(dim) = try_method("dim", x, call, &[Arg::new(x.clone())])?
    {
        return Ok(shape_from(&dim));
    }
    Ok(x.matrix_shape())
}

fn shape_from(dim: &Value) -> Option<(usize, usize)> {
    match *dim.integers().ok()? {
        [rows, columns] => Some((rows.try_into().ok()?, columns.try_into().ok()?)),
        _ => None,
    }
}

fn tabulated<T: Element>((rows, columns): (usize, usize), cell: impl Fn(i32, i32) -> T) -> Result<Value> {
    let mut cells = try_with_capacity(rows * columns)?;
    for column in 0..columns as i32 {
        cells.extend((0..rows as i32).map(|row| cell(row + 1, column + 1)));
    }
    Ok(Value::from(cells).into_matrix(rows, columns))
}

fn axis_numbers(shape: Option<(usize, usize)>, axis: usize) -> Result<Value> {
    let name = ["row", "col"][axis];
    let shape = shape.ok_or_else(|| error!("a matrix-like object is required as argument to '{name}'"))?;
    tabulated(shape, |row, column| if axis == 0 { row } else { column })
}

fn axis_numbers_of(call: &Call<'_>, x: &Value, axis: usize, as_factor: bool) -> Result<Value> {
    let numbers = axis_numbers(shape_of(call, x)?, axis)?;
    if !as_factor {
        return Ok(numbers);
    }
    let labels = call.library("dimnames", &mut [Arg::new(x.clone())])?.element(axis).filter(|labels| !labels.is_null());
    let mut args = vec![Arg::new(numbers.clone())];
    args.extend(labels.map(|labels| Arg::named("labels", labels)));
    let mut factor = call.library("factor", &mut args)?;
    copy_attributes(&mut factor, &numbers, &[]);
    Ok(factor)
}

/// The row number of each element of a matrix.
#[builtin(name = "row", pure, returns = "integer[,]", uses = ["dim", "dimnames", "factor"])]
fn row(call: &Call<'_>, x: &Value, #[default = "FALSE"] as_factor: bool) -> Result<Value> {
    axis_numbers_of(call, x, 0, as_factor)
}

/// The column number of each element of a matrix.
#[builtin(name = "col", pure, returns = "integer[,]", uses = ["dim", "dimnames", "factor"])]
fn col(call: &Call<'_>, x: &Value, #[default = "FALSE"] as_factor: bool) -> Result<Value> {
    axis_numbers_of(call, x, 1, as_factor)
}

/// The row numbers of a matrix with the given dimensions.
#[builtin(name = ".row", pure, returns = "integer[,]")]
fn row_of_shape(dim: &Value) -> Result<Value> {
    axis_numbers(shape_from(dim), 0)
}

/// The column numbers of a matrix with the given dimensions.
#[builtin(name = ".col", pure, returns = "integer[,]")]
fn col_of_shape(dim: &Value) -> Result<Value> {
    axis_numbers(shape_from(dim), 1)
}

fn shape_as_matrix(call: &Call<'_>, x: &Value) -> Result<(usize, usize)> {
    let shape = match shape_of(call, x)? {
        None if x.is_object() => call.library("as.matrix", &mut [raot_core::Arg::new(x.clone())])?.matrix_shape(),
        shape => shape,
    };
    Ok(shape.unwrap_or((x.len(), 1)))
}

/// Marks the elements above the diagonal.
#[builtin(name = "upper.tri", pure, returns = "logical[,]", uses = ["dim", "as.matrix"])]
fn upper_tri(call: &Call<'_>, x: &Value, #[default = "FALSE"] diag: bool) -> Result<Value> {
    tabulated(shape_as_matrix(call, x)?, |row, column| Logical::from(row - i32::from(diag) < column))
}

/// Marks the elements below the diagonal.
#[builtin(name = "lower.tri", pure, returns = "logical[,]", uses = ["dim", "as.matrix"])]
fn lower_tri(call: &Call<'_>, x: &Value, #[default = "FALSE"] diag: bool) -> Result<Value> {
    tabulated(shape_as_matrix(call, x)?, |row, column| Logical::from(row > column - i32::from(diag)))
}
