//! `svd` and `eigen`.

use raot_core::{Complex, Kind, Result, Value, bail, builtin};

use crate::numeric::general_eigen;
use crate::numeric::matrix::Matrix;
use crate::numeric::scalar::Scalar;
use crate::numeric::simd::all_finite;
use crate::numeric::structure::is_symmetric;
use crate::numeric::svd::{self, Svd, Vectors};
use crate::numeric::symmetric_eigen::{self, Spectrum};
use crate::operand::{Number, as_matrix, copy_of, explain, into_value, is_complex, refuse_defunct, shape};

fn require_finite(x: &Value) -> Result<()> {
    let finite = match x.kind() {
        Kind::Complex => x.to::<Complex>()?.iter().all(|z| z.is_finite()),
        kind => kind.is_number() && all_finite(&x.doubles()?),
    };
    if !finite {
        bail!("infinite or missing values in 'x'");
    }
    Ok(())
}

fn singular_parts(x: &Value, left: Option<usize>, right: Option<usize>, transpose_v: bool) -> Result<Value> {
    let x = as_matrix(x)?;
    require_finite(&x)?;
    let (rows, cols) = shape(&x);
    let order = rows.min(cols);
    if order == 0 {
        bail!("a dimension is zero");
    }
    let (left, right) = (left.unwrap_or(order), right.unwrap_or(order));
    let vectors = match left.max(right) {
        0 => Vectors::None,
        most if most <= order => Vectors::Thin,
        _ => Vectors::Full,
    };
    if vectors == Vectors::Full {
        raot_core::try_with_capacity::<f64>(rows.max(cols).pow(2))?;
    }
    Ok(if is_complex(&x) {
        singular_list(svd::by_iteration::<Complex>(copy_of(&x)?, vectors).map_err(explain)?, left, right, transpose_v)
    } else {
        singular_list(svd::real(copy_of(&x)?, vectors).map_err(explain)?, left, right, transpose_v)
    })
}

fn singular_list<T: Number>(svd: Svd<T>, left: usize, right: usize, transpose_v: bool) -> Value {
    let leading = |mut vectors: Matrix<T>, count: usize| {
        vectors.cols = vectors.cols.min(count);
        vectors.data.truncate(vectors.rows * vectors.cols);
        vectors
    };
    let u = (left > 0).then(|| ("u", into_value(leading(svd.u, left))));
    let v = (right > 0).then(|| leading(svd.v, right));
    let v = v.map(|v| if transpose_v { ("vt", into_value(v.adjoint())) } else { ("v", into_value(v)) });
    Value::named_list([Some(("d", svd.values.into())), u, v].into_iter().flatten())
}

/// The singular value decomposition.
///
/// Differs from R: R leaves the signs open. With more than 25 rows and columns, a pair of singular vectors may have the
/// opposite one.
#[builtin(name = "svd", pure, uses = ["as.matrix"], returns = "list(d = double[], u = double[,], v = double[,])")]
fn singular_values(
    x: &Value,
    #[default = "min(n, p)"] nu: Option<usize>,
    #[default = "min(n, p)"] nv: Option<usize>,
    #[name = "LINPACK"]
    #[default = "FALSE"]
    linpack: bool,
) -> Result<Value> {
    refuse_defunct("LINPACK", linpack)?;
    singular_parts(x, nu, nv, false)
}

/// The singular value decomposition, with the right vectors as rows.
#[builtin(name = "La.svd", pure, uses = ["as.matrix"], returns = "list(d = double[], u = double[,], vt = double[,])")]
fn singular_rows(
    x: &Value,
    #[default = "min(n, p)"] nu: Option<usize>,
    #[default = "min(n, p)"] nv: Option<usize>,
) -> Result<Value> {
    singular_parts(x, nu, nv, true)
}

/// Whether the entries that differ from their mirror images do so by less than `tolerance`, as `all.equal` measures.
fn is_nearly_hermitian<T: Scalar>(a: &Matrix<T>, tolerance: f64) -> bool {
    let agrees = |rows: std::ops::Range<usize>, tolerance: f64| {
        let (mut difference, mut size, mut count) = (0.0, 0.0, 0.0);
        for i in rows {
            for j in (0..a.cols).filter(|&j| a[(i, j)] != a[(j, i)].conjugate()) {
                difference += (a[(i, j)] - a[(j, i)].conjugate()).modulus();
                size += a[(i, j)].modulus();
                count += 1.0;
            }
        }
        count == 0.0 || difference / if size / count > tolerance { size } else { count } <= tolerance
    };
    let n = a.rows;
    let edges = [0, 1.min(n - 1), n.saturating_sub(2), n - 1];
    edges.into_iter().all(|i| agrees(i..i + 1, 8.0 * tolerance)) && agrees(0..n, tolerance)
}

fn spectrum_parts<T: Number>(spectrum: Spectrum<T>) -> (Value, Value) {
    (spectrum.values.into(), into_value(spectrum.vectors))
}

/// Eigenvalues and eigenvectors.
///
/// Differs from R: R leaves the signs open. About one vector in fifteen has the opposite one, where R's follows from
/// rounding errors. Any vector may, for a Hermitian matrix, a symmetric one of more than 200 rows, or another of more
/// than 75.
#[builtin(
    name = "eigen",
    pure,
    uses = ["as.matrix", "print.eigen"],
    returns = "list(values = double[], vectors = double[,])"
)]
fn eigen(
    x: &Value,
    symmetric: Option<bool>,
    #[default = "FALSE"] only_values: bool,
    #[name = "EISPACK"]
    #[default = "FALSE"]
    eispack: bool,
) -> Result<Value> {
    refuse_defunct("EISPACK", eispack)?;
    let x = as_matrix(x)?;
    let (n, cols) = shape(&x);
    if n == 0 {
        bail!("0 x 0 matrix");
    } else if n != cols {
        bail!("non-square matrix in 'eigen'");
    }
    require_finite(&x)?;
    let (wanted, tolerance) = (!only_values, 100.0 * f64::EPSILON);
    let (values, vectors) = if is_complex(&x) {
        let a = copy_of::<Complex>(&x)?;
        if symmetric.unwrap_or_else(|| is_nearly_hermitian(&a, tolerance)) {
            spectrum_parts(symmetric_eigen::by_iteration(a, wanted).map_err(explain)?)
        } else {
            let eigen = general_eigen::complex(a, wanted).map_err(explain)?;
            (eigen.values.into(), into_value(eigen.vectors))
        }
    } else {
        let a = copy_of::<f64>(&x)?;
        if symmetric.unwrap_or_else(|| is_symmetric(&a.data, n) || is_nearly_hermitian(&a, tolerance)) {
            spectrum_parts(symmetric_eigen::real(a, wanted).map_err(explain)?)
        } else {
            real_if_possible(general_eigen::real(a, wanted).map_err(explain)?)
        }
    };
    let result = Value::named_list([("values", values), ("vectors", if wanted { vectors } else { Value::NULL })]);
    Ok(if wanted { result.with_class(&["eigen"]) } else { result })
}

fn real_if_possible(general_eigen::Eigen { values, vectors }: general_eigen::Eigen) -> (Value, Value) {
    if values.iter().any(|value| value.im.abs() > 10.0 * f64::EPSILON * value.re.abs()) {
        return (values.into(), into_value(vectors));
    }
    let real_parts = |numbers: &[Complex]| numbers.iter().map(|z| z.re).collect::<Value>();
    (real_parts(&values), real_parts(&vectors.data).into_matrix(vectors.rows, vectors.cols))
}
