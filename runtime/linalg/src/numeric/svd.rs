//! The singular value decomposition.

use raot_core::thread_limit;
use raot_dense::{Failure, Update};

use super::bidiagonal::Bidiagonal;
use super::condensed::{Padded, bidiagonalize};
use super::matrix::Matrix;
use super::product::update;
use super::reflections::Reflections;
use super::scalar::{Scalar, binary_scale};
use super::simd::largest_magnitude;
use super::{divided, householder, qr};

/// Up to this order LAPACK uses the QR iteration, and so does this module, to give its signs.
const ITERATION_LIMIT: usize = 25;
/// The same where no vectors are wanted, and the iteration is only the faster way.
const VALUES_ITERATION_LIMIT: usize = 6;
/// From this order the work is faer's.
const LARGE: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Vectors {
    None,
    /// As many on each side as there are singular values.
    Thin,
    Full,
}

/// `u * diag(values) * v^*`; the factors are empty if no vectors were asked for.
pub(crate) struct Svd<T> {
    pub(crate) values: Vec<f64>,
    pub(crate) u: Matrix<T>,
    pub(crate) v: Matrix<T>,
}

impl<T> Svd<T> {
    fn swapped_if(self, swap: bool) -> Self {
        if swap { Svd { values: self.values, u: self.v, v: self.u } } else { self }
    }

    fn scaled(mut self, scale: f64) -> Self {
        self.values.iter_mut().for_each(|value| *value *= scale);
        self
    }
}

/// Whether a QR factorisation first saves work, by LAPACK's rule.
fn is_elongated(long: usize, short: usize) -> bool {
    long >= short * 11 / 6 && long > short
}

/// The triangular factor of a QR factorisation, or its adjoint.
fn triangle<T: Scalar>(factored: &Matrix<T>, adjoint: bool) -> Matrix<T> {
    let r = Matrix::from_fn(factored.cols, factored.cols, |i, j| if i <= j { factored[(i, j)] } else { T::ZERO });
    if adjoint { r.adjoint() } else { r }
}

fn width<T>(tall: &Matrix<T>, vectors: Vectors) -> usize {
    if vectors == Vectors::Full { tall.rows } else { tall.cols }
}

/// Decomposes a finite real matrix with no zero extent.
pub(crate) fn real(a: Matrix<f64>, vectors: Vectors) -> Result<Svd<f64>, Failure> {
    let (long, short, wanted) = (a.rows.max(a.cols), a.rows.min(a.cols), vectors != Vectors::None);
    if short <= if wanted { ITERATION_LIMIT } else { VALUES_ITERATION_LIMIT } && long <= 500 {
        return by_iteration(a, vectors);
    }
    let is_large = short >= LARGE;
    if is_large && long == short {
        return by_faer(a, vectors);
    }
    let wide = a.cols > a.rows;
    let mut tall = if wide { a.transposed() } else { a };
    if !is_elongated(long, short) && !is_large {
        return Ok(by_division(tall, vectors)?.swapped_if(wide));
    }
    let factored = qr::factor(&mut tall.data, long, short, 0.0).ok_or(Failure::NoConvergence)?;
    let mut svd = real(triangle(&tall, wide), vectors)?.swapped_if(wide);
    if wanted {
        svd.u = svd.u.extended(long, width(&tall, vectors));
        Reflections::rounding_freely(tall.view(), &factored.heads).apply(svd.u.view_mut(), false);
    }
    Ok(svd.swapped_if(wide))
}

/// Decomposes a matrix that is not wide through its bidiagonal form, by divide and conquer.
fn by_division(tall: Matrix<f64>, vectors: Vectors) -> Result<Svd<f64>, Failure> {
    let (rows, width, wanted) = (tall.rows, width(&tall, vectors), vectors != Vectors::None);
    let scale = binary_scale(largest_magnitude(&tall.data));
    let scaled = Padded::scaled(tall.view(), scale.recip());
    drop(tall);
    let reduced = bidiagonalize(scaled, wanted);
    let mut diagonal = reduced.diagonal.clone();
    let [left, right] = divided::singular_triples(&mut diagonal, &reduced.above, wanted)?;
    let mut core = Bidiagonal { diagonal, above: reduced.above, left, right };
    core.sort();
    let Some([left_side, right_side]) = reduced.sides else {
        if divided::are_spread(&core.diagonal) {
            core.diagonal = reduced.diagonal;
            core.diagonalize()?;
        }
        return Ok(Svd { values: core.diagonal, u: Matrix::zeros(0, 0), v: Matrix::zeros(0, 0) }.scaled(scale));
    };
    let u = if rows == core.left.rows { core.left } else { core.left.extended(rows, width) };
    let mut svd = Svd { values: core.diagonal, u, v: core.right };
    left_side.apply(svd.u.view_mut());
    right_side.apply(svd.v.view_mut());
    Ok(svd.scaled(scale))
}

/// Decomposes a square matrix.
fn by_faer(mut a: Matrix<f64>, vectors: Vectors) -> Result<Svd<f64>, Failure> {
    let (n, scale) = (a.rows, a.moderate());
    let order = if vectors == Vectors::None { 0 } else { n };
    let mut svd = Svd { values: vec![0.0; n], u: Matrix::zeros(order, order), v: Matrix::zeros(order, order) };
    let factors = (order > 0).then(|| (svd.u.view_mut(), svd.v.view_mut()));
    match raot_dense::svd(a.view(), &mut svd.values, factors, thread_limit()) {
        Ok(()) if is_consistent(&a, &svd) => Ok(svd.scaled(scale)),
        Err(Failure::OutOfMemory) => Err(Failure::OutOfMemory),
        _ => {
            drop(svd);
            Ok(by_division(a, vectors)?.scaled(scale))
        }
    }
}

/// A cheap check of faer's divide and conquer, which can go astray on clustered values: the norm, or one product.
fn is_consistent(a: &Matrix<f64>, svd: &Svd<f64>) -> bool {
    let (n, size) = (a.rows, f64::length(&a.data));
    let allowed = 100.0 * n as f64 * f64::EPSILON * size;
    if svd.u.cols == 0 {
        return (f64::length(&svd.values) - size).abs() <= allowed;
    }
    let probe = Matrix::from_fn(n, 1, |i, _| (i as f64 + 1.0).sin());
    let (mut rotated, mut residual) = (Matrix::zeros(n, 1), Matrix::zeros(n, 1));
    update(rotated.view_mut(), Update::Replace, svd.v.view().transpose(), probe.view());
    rotated.data.iter_mut().zip(&svd.values).for_each(|(x, value)| *x *= value);
    update(residual.view_mut(), Update::Replace, svd.u.view(), rotated.view());
    update(residual.view_mut(), Update::Subtract, a.view(), probe.view());
    f64::length(&residual.data) <= allowed
}

/// Decomposes a finite matrix with no zero extent through its bidiagonal form.
pub(crate) fn by_iteration<T: Scalar>(mut a: Matrix<T>, vectors: Vectors) -> Result<Svd<T>, Failure> {
    let scale = a.moderate();
    let wide = a.cols > a.rows;
    let mut tall = if wide { a.adjoint() } else { a };
    let (long, short) = (tall.rows, tall.cols);
    if is_elongated(long, short) {
        let taus = householder::factor(&mut tall);
        let mut svd = by_iteration(triangle(&tall, wide), vectors)?.swapped_if(wide);
        if vectors != Vectors::None {
            svd.u = svd.u.extended(long, width(&tall, vectors));
            householder::apply(&tall, &taus, 0, false, &mut svd.u);
        }
        return Ok(svd.swapped_if(wide).scaled(scale));
    }
    let mut right_tails = Matrix::zeros(short, short);
    let (mut left_taus, mut right_taus) = (Vec::new(), Vec::new());
    for j in 0..short {
        left_taus.push(householder::eliminate(&mut tall, j, j));
        if j + 1 < short {
            let row = &mut right_tails.column_mut(j)[j + 1..];
            row.iter_mut().enumerate().for_each(|(k, x)| *x = tall[(j, j + 1 + k)].conjugate());
            let tau = householder::make(row);
            householder::reflect_rows(&row[1..], tau, &mut tall, j + 1..long, j + 1);
            right_taus.push(tau);
        }
    }
    let diagonal = (0..short).map(|j| tall[(j, j)].real()).collect();
    let beside = (1..short).map(|j| right_tails[(j, j - 1)].real()).collect();
    let mut core = Bidiagonal::new(diagonal, beside, vectors != Vectors::None);
    if wide {
        core.rotate_from_lower();
    }
    if short == 1 && core.diagonal[0] < 0.0 {
        core.diagonal[0] = -core.diagonal[0];
        core.left.negate_column(0);
    }
    core.diagonalize()?;
    let mut svd = Svd { values: core.diagonal, u: core.left.promoted(), v: core.right.promoted() }.swapped_if(wide);
    if vectors == Vectors::None {
        (svd.u, svd.v) = (Matrix::zeros(0, 0), Matrix::zeros(0, 0));
    } else {
        svd.u = svd.u.extended(long, width(&tall, vectors));
        householder::apply(&tall, &left_taus, 0, false, &mut svd.u);
        householder::apply(&right_tails, &right_taus, 1, false, &mut svd.v);
    }
    Ok(svd.swapped_if(wide).scaled(scale))
}
