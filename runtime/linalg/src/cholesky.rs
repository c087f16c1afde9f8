//! `chol` and `chol2inv`.

use raot_core::{Dots, Result, Value, bail, builtin, warn};
use raot_dense::Triangle;

use crate::numeric::cholesky;
use crate::numeric::triangular::Triangular;
use crate::operand::{
    as_matrix, copy_of, explain, is_complex, one_based, refuse_defunct, reorder_column_names, shape, written_by,
};

/// The upper triangular Cholesky factor.
#[builtin(name = "chol.default", pure, uses = ["as.matrix"], returns = "double[,]")]
fn chol(
    x: &Value,
    #[default = "FALSE"] pivot: bool,
    #[name = "LINPACK"]
    #[default = "FALSE"]
    linpack: bool,
    #[default = "-1"] tol: Option<f64>,
    _dots: Dots,
) -> Result<Value> {
    refuse_defunct("LINPACK", linpack)?;
    if is_complex(x) {
        bail!("complex matrices not permitted at present");
    }
    let x = as_matrix(x)?;
    let (n, cols) = shape(&x);
    if n != cols {
        bail!("'a' must be a square matrix");
    } else if n == 0 {
        bail!("'a' must have dims > 0");
    }
    if !pivot {
        let a = x.doubles()?;
        return Ok(written_by(n * n, |out| cholesky::factor(&a, n, out).map_err(explain))?.with_attributes_of(&x));
    }
    let mut a = copy_of(&x)?;
    let (order, rank) = cholesky::factor_pivoted(&mut a, tol.unwrap_or(-1.0));
    if rank < n {
        warn!("the matrix is either rank-deficient or indefinite");
    }
    let mut factor =
        Value::from(a.data).with_attributes_of(&x).with_attr("pivot", one_based(&order)).with_attr("rank", rank);
    reorder_column_names(&mut factor, &order);
    Ok(factor)
}

/// The inverse of a matrix, from its Cholesky factor or the triangle of a QR decomposition.
#[builtin(name = "chol2inv", pure, returns = "double[,]")]
fn chol2inv(
    x: &Value,
    #[default = "NCOL(x)"] size: Option<i32>,
    #[name = "LINPACK"]
    #[default = "FALSE"]
    linpack: bool,
) -> Result<Value> {
    refuse_defunct("LINPACK", linpack)?;
    let (rows, cols) = shape(x);
    let n = size.map_or(cols, |size| size.max(0) as usize);
    if n == 0 {
        bail!("'size' argument must be a positive integer");
    } else if !x.kind().is_number() || (x.matrix_shape().is_none() && x.len() != 1) {
        bail!("'a' must be a numeric matrix");
    } else if n > cols {
        bail!("'size' cannot exceed ncol(x) = {cols}");
    } else if n > rows {
        bail!("'size' cannot exceed nrow(x) = {rows}");
    }
    let data = x.doubles()?;
    let upper = Triangular::new(&data, n, rows, Triangle::Upper);
    if let Some(at) = upper.first_zero() {
        bail!("element ({0}, {0}) is zero, so the inverse cannot be computed", at + 1);
    }
    let inverse = written_by(n * n, |out| {
        cholesky::inverse_from_factor(upper, out);
        Ok(())
    })?;
    Ok(inverse.into_matrix(n, n))
}
