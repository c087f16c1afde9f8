//! Taking matrices out of R values and putting them back.

use std::borrow::Cow;

use raot_core::{Arg, Convert, Error, Kind, Result, Value, call_library, error};
use raot_dense::Failure;

use crate::numeric::matrix::Matrix;
use crate::numeric::scalar::Scalar;

/// An element of both R vectors and decompositions.
pub(crate) trait Number: Scalar + Convert {}

impl<T: Scalar + Convert> Number for T {}

/// The extents of a matrix, or of anything else taken as one column.
#[inline]
pub(crate) fn shape(x: &Value) -> (usize, usize) {
    x.matrix_shape().unwrap_or_else(|| (x.len(), 1))
}

pub(crate) fn is_complex(x: &Value) -> bool {
    x.kind() == Kind::Complex
}

/// `x` as `as.matrix` gives it. The calling builtin must list that in `uses`.
#[inline]
pub(crate) fn as_matrix(x: &Value) -> Result<Cow<'_, Value>> {
    if x.kind().is_atomic() && x.matrix_shape().is_some() && !x.is_object() {
        return Ok(Cow::Borrowed(x));
    }
    if x.kind().is_atomic() && !x.has_attributes() {
        return Ok(Cow::Owned(x.clone().into_matrix(x.len(), 1)));
    }
    call_library("as.matrix", &mut [Arg::new(x.clone())]).map(Cow::Owned)
}

/// A working copy of a matrix or a column.
pub(crate) fn copy_of<T: Number>(x: &Value) -> Result<Matrix<T>> {
    let (rows, cols) = shape(x);
    raot_core::memory::check_room::<T>(x.len())?;
    Ok(Matrix::new(x.to::<T>()?.into_owned(), rows, cols))
}

pub(crate) fn into_value<T: Number>(matrix: Matrix<T>) -> Value {
    Value::from(matrix.data).into_matrix(matrix.rows, matrix.cols)
}

/// A new double vector from a kernel that writes every element before it reads it, or fails.
#[inline(always)]
pub(crate) fn written_by(length: usize, kernel: impl FnOnce(&mut [f64]) -> Result<()>) -> Result<Value> {
    // SAFETY: the kernels of this crate overwrite their whole output, and after a failure the vector is dropped unread.
    let mut result = unsafe { Value::uninitialised::<f64>(length) }?;
    kernel(result.slice_mut().unwrap_or_default())?;
    Ok(result)
}

/// Sets `dimnames`, unless there are names on neither side.
#[inline]
pub(crate) fn with_dimnames(matrix: Value, rows: Option<&Value>, cols: Option<&Value>) -> Value {
    if rows.is_none() && cols.is_none() {
        return matrix;
    }
    matrix.with_attr("dimnames", vec![Value::from(rows.cloned()), Value::from(cols.cloned())])
}

/// Puts the column names of `matrix` in this order.
pub(crate) fn reorder_column_names(matrix: &mut Value, order: &[usize]) {
    let Some(names) = matrix.dimnames(1).and_then(Value::slice::<raot_core::Str>) else { return };
    let names: Value = order.iter().map(|&j| names[j].clone()).collect();
    if let Some([_, columns]) = matrix.attr_mut("dimnames").and_then(Value::slice_mut::<Value>) {
        *columns = names;
    }
}

/// Positions as R counts them.
pub(crate) fn one_based(positions: &[usize]) -> Value {
    Value::from_exact(positions.iter().map(|&position| position as i32 + 1))
}

#[cold]
pub(crate) fn explain(failure: Failure) -> Error {
    match failure {
        Failure::NotPositiveDefinite(order) => error!("the leading minor of order {order} is not positive definite"),
        Failure::NoConvergence => error!("the decomposition did not converge"),
        Failure::OutOfMemory => error!("cannot allocate the workspace of a decomposition"),
    }
}

/// Refuses the arguments that R keeps only to say that they are gone.
pub(crate) fn refuse_defunct(name: &str, given: bool) -> Result<()> {
    if given { Err(error!("the {name} argument has been defunct since R 3.1.0")) } else { Ok(()) }
}
