//! `qr` and the functions that use its result.

use std::borrow::Cow;

use raot_core::{Complex, Dots, Kind, Result, Value, bail, builtin, error, try_filled};
use raot_dense::{Triangle, View, ViewMut};

use crate::numeric::householder;
use crate::numeric::matrix::Matrix;
use crate::numeric::qr;
use crate::numeric::reflections::Reflections;
use crate::numeric::simd::all_finite;
use crate::numeric::triangular::Triangular;
use crate::operand::{
    Number, as_matrix, copy_of, into_value, is_complex, one_based, reorder_column_names, shape, with_dimnames,
    written_by,
};

/// The QR decomposition.
#[builtin(name = "qr.default", pure, uses = ["as.matrix", "qr"])]
fn decompose(
    x: Value,
    #[default = "1e-07"] tol: Option<f64>,
    #[name = "LAPACK"]
    #[default = "FALSE"]
    lapack: bool,
    _dots: Dots,
) -> Result<Value> {
    let converted = if let Cow::Owned(matrix) = as_matrix(&x)? { Some(matrix) } else { None };
    let x = converted.unwrap_or(x);
    if is_complex(&x) {
        return Ok(pivoted::<Complex>(&x)?.with_class(&["qr"]));
    } else if lapack {
        return Ok(pivoted::<f64>(&x)?.with_attr("useLAPACK", true).with_class(&["qr"]));
    }
    let (rows, cols) = shape(&x);
    let mut compact = if x.kind() == Kind::Double { x } else { x.coerce(Kind::Double)? };
    let factored = qr::factor(compact.slice_mut().unwrap_or_default(), rows, cols, tol.unwrap_or(1e-7))
        .ok_or_else(|| error!("NA/NaN/Inf in foreign function call (arg 1)"))?;
    Ok(assembled(compact, factored.rank, factored.heads.into(), &factored.order).with_class(&["qr"]))
}

fn pivoted<T: Number>(x: &Value) -> Result<Value> {
    let mut compact = copy_of::<T>(x)?;
    let (taus, order) = householder::factor_pivoted(&mut compact);
    Ok(assembled(
        into_value(compact).with_attr("dimnames", x.attr("dimnames").cloned()),
        taus.len(),
        taus.into(),
        &order,
    ))
}

fn assembled(mut compact: Value, rank: usize, auxiliary: Value, order: &[usize]) -> Value {
    reorder_column_names(&mut compact, order);
    Value::named_list([("qr", compact), ("rank", rank.into()), ("qraux", auxiliary), ("pivot", one_based(order))])
}

/// The parts of a `qr` object, checked to fit together.
pub(crate) struct Decomposition<'a> {
    compact: &'a Value,
    auxiliary: &'a Value,
    pivot: Option<&'a Value>,
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    pub(crate) rank: usize,
    /// Whether the reflections have LAPACK's form, as complex ones always do.
    lapack: bool,
}

impl<'a> Decomposition<'a> {
    pub(crate) fn of(object: &'a Value) -> Option<Self> {
        let (compact, auxiliary) = (object.field("qr")?, object.field("qraux")?);
        let ((rows, cols), rank) = (compact.matrix_shape()?, object.field("rank")?.as_usize()?);
        let lapack = is_complex(compact) || object.attr("useLAPACK").and_then(Value::as_bool) == Some(true);
        let fits = rank <= rows.min(cols) && auxiliary.len() >= rows.min(cols) && auxiliary.kind() == compact.kind();
        (object.inherits("qr") && fits && matches!(compact.kind(), Kind::Double | Kind::Complex))
            .then(|| Decomposition { compact, auxiliary, pivot: object.field("pivot"), rows, cols, rank, lapack })
    }

    fn required(object: &'a Value) -> Result<Self> {
        Self::of(object).ok_or_else(|| error!("argument is not a QR decomposition"))
    }

    /// The leading reflections, if they have LINPACK's form.
    pub(crate) fn reflections(&self, count: usize) -> Option<Reflections<'a>> {
        let tails = View::new(self.compact.slice()?, self.rows, self.cols);
        (!self.lapack).then_some(Reflections::new(tails, self.auxiliary.slice()?, count.min(self.cols)))
    }

    /// Multiplies `y` by Q or its adjoint.
    fn reflected<T: Number>(&self, mut y: Matrix<T>, adjoint: bool) -> Result<Matrix<T>> {
        if y.rows != self.rows {
            bail!("right-hand side should have {} not {} rows", self.rows, y.rows);
        }
        let taus = self.auxiliary.to::<T>()?;
        householder::apply(&copy_of(self.compact)?, &taus[..self.rows.min(self.cols)], 0, adjoint, &mut y);
        Ok(y)
    }

    /// `y` as doubles with its attributes, to be changed in place.
    fn operand(&self, y: &Value) -> Result<Value> {
        let y = if y.kind().is_atomic() { Cow::Borrowed(y) } else { as_matrix(y)? };
        if shape(&y).0 != self.rows {
            bail!("'qr' and 'y' must have the same number of rows");
        }
        y.coerce(Kind::Double)
    }

    /// Hands `change` the first `count` reflections and a finite copy of `y`, which it returns.
    fn transformed(&self, y: &Value, count: usize, change: impl FnOnce(Reflections<'_>, ViewMut<'_>)) -> Result<Value> {
        let Some(reflections) = self.reflections(count) else {
            bail!(
                "{}",
                if is_complex(self.compact) {
                    "not implemented for complex 'qr'"
                } else {
                    "not supported for LAPACK QR"
                }
            );
        };
        let mut y = self.operand(y)?;
        let cols = shape(&y).1;
        let data = y.slice_mut().unwrap_or_default();
        if !all_finite(data) {
            bail!("NA/NaN/Inf in foreign function call (arg 5)");
        }
        change(reflections, ViewMut::new(data, self.rows, cols));
        Ok(y)
    }

    fn times_q(&self, y: &Value, adjoint: bool) -> Result<Value> {
        if !self.lapack {
            return self.transformed(y, self.rank, |reflections, y| reflections.apply(y, adjoint));
        }
        let y = as_matrix(y)?;
        let product = if is_complex(self.compact) {
            into_value(self.reflected::<Complex>(copy_of(&y)?, adjoint)?)
        } else {
            into_value(self.reflected::<f64>(copy_of(&y)?, adjoint)?)
        };
        Ok(product.with_attributes_of(&y))
    }

    /// Projects `y` on the first `count` columns of Q, or on the others.
    fn projected(&self, y: &Value, count: usize, onto_leading: bool) -> Result<Value> {
        self.transformed(y, count, |reflections, mut y| {
            let (rows, cols) = (y.rows(), y.cols());
            reflections.apply(y.block(0, 0, rows, cols), true);
            (0..cols).for_each(|j| y.column(j)[if onto_leading { count..rows } else { 0..count }].fill(0.0));
            reflections.apply(y, false);
        })
    }

    fn order(&self) -> Result<Vec<usize>> {
        let pivot = self.pivot.map(Value::integers).transpose()?.unwrap_or_default();
        let order: Vec<usize> = pivot.iter().map(|&j| (j as usize).wrapping_sub(1)).collect();
        if order.len() != self.cols || order.iter().any(|&j| j >= self.cols) {
            bail!("argument is not a QR decomposition");
        }
        Ok(order)
    }

    /// Solves for the rotated right-hand sides `effects`; aliased coefficients are NA.
    fn coefficients<T: Number>(&self, mut effects: Matrix<T>, order: &[usize]) -> Result<Value> {
        let compact = self.compact.to::<T>()?;
        let upper = Triangular::new(&compact, self.rank, self.rows, Triangle::Upper);
        if upper.first_zero().is_some() {
            bail!("exact singularity in 'qr.coef'");
        }
        let mut solution = Matrix::new(vec![T::na(); self.cols * effects.cols], self.cols, effects.cols);
        for j in 0..effects.cols {
            let x = &mut effects.column_mut(j)[..self.rank];
            upper.solve_vector(x, false);
            x.iter().zip(order).for_each(|(&x, &place)| solution[(place, j)] = x);
        }
        Ok(solution.data.into())
    }

    fn triangle<T: Number>(&self, rows: usize) -> Result<Value> {
        let compact = self.compact.to::<T>()?;
        Ok(into_value(Matrix::from_fn(
            rows,
            self.cols,
            |i, j| if i <= j { compact[i + j * self.rows] } else { T::ZERO },
        )))
    }

    fn scaled_identity<T: Number>(&self, cols: usize, scales: Option<&Value>) -> Result<Matrix<T>> {
        let scales = scales.map(Value::to::<T>).transpose()?.unwrap_or_default();
        let mut start = Matrix::new(try_filled(T::ZERO, self.rows * cols)?, self.rows, cols);
        (0..cols).for_each(|j| start[(j, j)] = scales.get(j).copied().unwrap_or(T::ONE));
        Ok(start)
    }
}

/// The orthogonal factor.
#[builtin(name = "qr.Q", pure, returns = "double[,]")]
fn orthogonal_factor(
    qr: &Value,
    #[default = "FALSE"] complete: bool,
    #[name = "Dvec"] scales: Option<&Value>,
) -> Result<Value> {
    let parts = Decomposition::required(qr)?;
    let (rows, cols) = (parts.rows, if complete { parts.rows } else { parts.rows.min(parts.cols) });
    let Some(reflections) = parts.reflections(parts.rank) else {
        return Ok(if is_complex(parts.compact) {
            into_value(parts.reflected::<Complex>(parts.scaled_identity(cols, scales)?, false)?)
        } else {
            into_value(parts.reflected::<f64>(parts.scaled_identity(cols, scales)?, false)?)
        });
    };
    let scales = scales.map(Value::doubles).transpose()?.unwrap_or_default();
    let q = written_by(rows * cols, |out| {
        reflections.form(ViewMut::new(out, rows, cols));
        for (column, scale) in out.chunks_exact_mut(rows.max(1)).zip(scales.iter()) {
            column.iter_mut().for_each(|x| *x *= scale);
        }
        Ok(())
    })?;
    Ok(q.into_matrix(rows, cols))
}

/// The triangular factor.
#[builtin(name = "qr.R", pure, returns = "double[,]")]
fn triangular_factor(qr: &Value, #[default = "FALSE"] complete: bool) -> Result<Value> {
    let parts = Decomposition::required(qr)?;
    let rows = if complete { parts.rows } else { parts.rows.min(parts.cols) };
    let mut r =
        if is_complex(parts.compact) { parts.triangle::<Complex>(rows)? } else { parts.triangle::<f64>(rows)? };
    r.set_attr("dimnames", parts.compact.attr("dimnames").cloned());
    if let Some([row_names, _]) = r.attr_mut("dimnames").and_then(Value::slice_mut::<Value>)
        && let Some(names) = row_names.slice::<raot_core::Str>()
    {
        *row_names = if rows == 0 { Value::NULL } else { Value::from_slice(&names[..rows]) };
    }
    Ok(r)
}

/// Multiplies by the complete orthogonal factor.
#[builtin(name = "qr.qy", pure, uses = ["as.matrix"])]
fn times_q(qr: &Value, y: &Value) -> Result<Value> {
    Decomposition::required(qr)?.times_q(y, false)
}

/// Multiplies by the transpose of the complete orthogonal factor.
#[builtin(name = "qr.qty", pure, uses = ["as.matrix"])]
fn times_transposed_q(qr: &Value, y: &Value) -> Result<Value> {
    Decomposition::required(qr)?.times_q(y, true)
}

/// The residuals of least squares.
#[builtin(name = "qr.resid", pure, uses = ["as.matrix"])]
fn residuals(qr: &Value, y: &Value) -> Result<Value> {
    let parts = Decomposition::required(qr)?;
    parts.projected(y, parts.rank, false)
}

/// The fitted values of least squares.
#[builtin(name = "qr.fitted", pure, uses = ["as.matrix"])]
fn fitted(qr: &Value, y: &Value, #[default = "qr$rank"] k: Option<usize>) -> Result<Value> {
    let parts = Decomposition::required(qr)?;
    if k.is_some_and(|k| k > parts.rank) {
        bail!("'k' is too large");
    }
    parts.projected(y, k.unwrap_or(parts.rank), true)
}

/// The coefficients of least squares.
#[builtin(name = "qr.coef", pure, uses = ["as.matrix"])]
fn coefficients(qr: &Value, y: &Value) -> Result<Value> {
    let parts = Decomposition::of(qr).ok_or_else(|| error!("first argument must be a QR decomposition"))?;
    let y = if y.kind().is_atomic() { Cow::Borrowed(y) } else { as_matrix(y)? };
    let order = parts.order()?;
    let solution = if let Some(reflections) = parts.reflections(parts.rank) {
        let mut effects = copy_of::<f64>(&parts.operand(&y)?)?;
        reflections.apply(effects.view_mut(), true);
        parts.coefficients(effects, &order)?
    } else if is_complex(parts.compact) {
        parts.coefficients(parts.reflected::<Complex>(copy_of(&y)?, true)?, &order)?
    } else {
        parts.coefficients(parts.reflected::<f64>(copy_of(&y)?, true)?, &order)?
    };
    let names = parts.compact.dimnames(1).and_then(Value::slice::<raot_core::Str>).map(|pivoted| {
        let mut names = pivoted.to_vec();
        pivoted.iter().zip(&order).for_each(|(name, &place)| names[place] = name.clone());
        Value::from(names)
    });
    Ok(match y.matrix_shape() {
        Some((_, cols)) => with_dimnames(solution.into_matrix(parts.cols, cols), names.as_ref(), y.dimnames(1)),
        None => solution.with_attr("names", names),
    })
}
