//! Linear systems and determinants.

use raot_core::{
    Arg, Borrowed, Complex, Dots, Error, Result, Value, bail, builtin, call_library, error, helper, or_declined,
};
use raot_dense::{Triangle, ViewMut};

use crate::numeric::lu::{self, Unsolved};
use crate::numeric::matrix::Matrix;
use crate::numeric::triangular::Triangular;
use crate::operand::{as_matrix, copy_of, explain, is_complex, refuse_defunct, shape, with_dimnames, written_by};

/// Solves a square system, or inverts a matrix.
#[builtin(name = "solve.default", pure, uses = ["as.matrix"], returns = "double[,]")]
fn solve(
    a: &Value,
    b: Option<&Value>,
    #[default = ".Machine$double.eps"] tol: Option<f64>,
    #[name = "LINPACK"]
    #[default = "FALSE"]
    linpack: bool,
    _dots: Dots,
) -> Result<Value> {
    refuse_defunct("LINPACK", linpack)?;
    let a = as_matrix(a)?;
    if !a.kind().is_number() && !is_complex(&a) {
        bail!("'a' must be a numeric matrix");
    }
    let (n, width) = shape(&a);
    let (b_rows, cols) = b.map_or((n, n), shape);
    if n == 0 {
        bail!("'a' is 0-diml");
    } else if width != n {
        bail!("'a' ({n} x {width}) must be square");
    } else if cols == 0 {
        bail!("no right-hand side in 'b'");
    } else if b_rows != n {
        bail!("'b' ({b_rows} x {cols}) must be compatible with 'a' ({n} x {n})");
    }
    let solution = if is_complex(&a) || b.is_some_and(is_complex) {
        solve_complex(copy_of(&a)?, b.map_or_else(|| Ok(Matrix::identity(n)), copy_of)?)?
    } else {
        let (a, b) = (a.doubles()?, b.map(Value::doubles).transpose()?);
        written_by(n * cols, |out| lu::solve(&a, n, b.as_deref(), tol.unwrap_or(f64::EPSILON), out).map_err(complaint))?
    };
    Ok(match b {
        Some(b) if b.matrix_shape().is_none() => solution.with_attr("names", a.dimnames(1).cloned()),
        Some(b) => with_dimnames(solution.into_matrix(n, cols), a.dimnames(1), b.dimnames(1)),
        None => with_dimnames(solution.into_matrix(n, n), a.dimnames(1), a.dimnames(0)),
    })
}

#[cold]
fn complaint(problem: Unsolved) -> Error {
    match problem {
        Unsolved::Singular(at) => error!("Lapack routine dgesv: system is exactly singular: U[{0},{0}] = 0", at + 1),
        Unsolved::IllConditioned(estimate) => {
            let rounded = format!("{estimate:.5e}").parse().unwrap_or(estimate);
            let shown = raot_core::numbers::double_to_string(rounded);
            error!("system is computationally singular: reciprocal condition number = {shown}")
        }
        Unsolved::Failed(failure) => explain(failure),
    }
}

fn solve_complex(mut a: Matrix<Complex>, b: Matrix<Complex>) -> Result<Value> {
    let mut order = vec![0; a.rows];
    lu::factor_unblocked(&mut a.data, &mut order);
    let (lower, upper) = lu::triangles(&a.data, a.rows);
    if upper.first_zero().is_some() {
        bail!("Lapack routine zgesv: system is exactly singular");
    }
    let mut x = Matrix::from_fn(b.rows, b.cols, |i, j| b[(order[i], j)]);
    for j in 0..x.cols {
        lower.solve_vector(x.column_mut(j), false);
        upper.solve_vector(x.column_mut(j), false);
    }
    Ok(x.data.into())
}

/// Solves with the leading `order` rows and columns of one triangle of `r`.
fn substitute(r: &Value, x: &Value, order: Option<i32>, upper: bool, transposed: bool) -> Result<Value> {
    let is_matrix = x.matrix_shape().is_some();
    let (r, x) = (as_matrix(r)?, if x.is_object() { as_matrix(x)? } else { std::borrow::Cow::Borrowed(x) });
    let ((stride, width), (rows, cols)) = (shape(&r), shape(&x));
    let order = order.map_or(width, |order| order.max(0) as usize);
    if order == 0 || order > stride.min(width).min(rows) {
        bail!("invalid 'k' argument");
    }
    let (r, x) = (r.doubles()?, x.doubles()?);
    let system = Triangular::new(&r, order, stride, if upper { Triangle::Upper } else { Triangle::Lower });
    if let Some(at) = system.first_zero() {
        bail!("singular matrix in 'backsolve'. First zero in diagonal [{}]", at + 1);
    }
    let solution = written_by(order * cols, |out| {
        out.chunks_exact_mut(order).zip(x.chunks_exact(rows)).for_each(|(out, x)| out.copy_from_slice(&x[..order]));
        system.solve_matrix(ViewMut::new(out, order, cols), transposed);
        Ok(())
    })?;
    Ok(if is_matrix || cols > 1 { solution.into_matrix(order, cols) } else { solution })
}

/// Solves an upper triangular system.
#[builtin(name = "backsolve", pure, uses = ["as.matrix"])]
fn backsolve(
    r: &Value,
    x: &Value,
    #[default = "ncol(r)"] k: Option<i32>,
    #[default = "TRUE"] upper_tri: bool,
    #[default = "FALSE"] transpose: bool,
) -> Result<Value> {
    substitute(r, x, k, upper_tri, transpose)
}

/// Solves a lower triangular system.
#[builtin(name = "forwardsolve", pure, uses = ["as.matrix"])]
fn forwardsolve(
    l: &Value,
    x: &Value,
    #[default = "ncol(l)"] k: Option<i32>,
    #[default = "FALSE"] upper_tri: bool,
    #[default = "FALSE"] transpose: bool,
) -> Result<Value> {
    substitute(l, x, k, upper_tri, transpose)
}

/// `backsolve(t(a), b)` if `is_upper`, or else `forwardsolve(t(a), b)`, without the transpose.
#[helper(effect = Private)]
extern "C" fn raot_solve_transposed(a: Borrowed, b: Borrowed, is_upper: u32) -> Borrowed {
    or_declined(|| match a.matrix_shape() {
        Some((rows, _)) if !a.is_object() && !b.is_object() => {
            substitute(&a, &b, Some(rows as i32), is_upper == 0, true)
        }
        _ => bail!("this system must be solved as it is written"),
    })
}

fn real_determinant(x: &Value, logarithm: bool) -> Result<(f64, bool)> {
    let (rows, cols) = shape(x);
    if rows != cols {
        bail!("'x' must be a square matrix");
    } else if is_complex(x) {
        bail!("'determinant' not currently defined for complex matrices");
    }
    lu::determinant(&x.doubles()?, rows, logarithm).map_err(explain)
}

/// The modulus and the sign of a determinant.
#[builtin(name = "determinant.matrix", pure)]
fn determinant(x: &Value, #[default = "TRUE"] logarithm: bool, _dots: Dots) -> Result<Value> {
    let (modulus, negative) = real_determinant(x, logarithm)?;
    let modulus = Value::from(modulus).with_attr("logarithm", logarithm);
    Ok(Value::named_list([("modulus", modulus), ("sign", Value::from(if negative { -1 } else { 1 }))])
        .with_class(&["det"]))
}

/// The determinant.
#[builtin(name = "det", pure, uses = [".det_by_method"], returns = "double")]
fn det(x: &Value, dots: Dots) -> Result<Value> {
    if x.is_object() || x.matrix_shape().is_none() {
        let mut args: Vec<Arg> = std::iter::once(Arg::new(x.clone())).chain(dots.iter().cloned()).collect();
        return call_library(".det_by_method", &mut args);
    }
    // R goes through the logarithm, and its rounding shows.
    let (logarithm, negative) = real_determinant(x, true)?;
    Ok(Value::from(if negative { -1.0 } else { 1.0 } * logarithm.exp()))
}
