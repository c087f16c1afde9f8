//! Eigenvalues and eigenvectors of symmetric and Hermitian matrices.
//!
//! R gets real eigenvectors from twisted factorisations of the tridiagonal form, which make one entry of each positive
//! before the reflections are applied. Unless rounding errors decide otherwise it is the largest, as it is here.

use raot_core::thread_limit;
use raot_dense::{Failure, Update};

use super::condensed::{self, Padded, Tridiagonal};
use super::matrix::Matrix;
use super::product::update;
use super::scalar::{ROUNDOFF, Rotation, Scalar, binary_scale};
use super::simd::{all_finite, largest_magnitude};
use super::{divided, householder};

/// Up to this order the QL iteration is faster than divide and conquer.
const ITERATION_LIMIT: usize = 6;
/// Up to this order it also finds the vectors of a graded matrix, since it gives the small pairs more digits.
const GRADED_LIMIT: usize = 200;
/// From this order faer solves the tridiagonal form.
const LARGE: usize = 1000;

/// Decreasing eigenvalues, and their vectors, which have no rows if they were not asked for.
pub(crate) struct Spectrum<T> {
    pub(crate) values: Vec<f64>,
    pub(crate) vectors: Matrix<T>,
}

/// Decomposes the finite real matrix whose lower triangle is in `a`.
pub(crate) fn real(a: Matrix<f64>, wanted: bool) -> Result<Spectrum<f64>, Failure> {
    let n = a.rows;
    if n <= ITERATION_LIMIT {
        return by_iteration(a, wanted);
    }
    let sizes: Vec<f64> = (0..n).map(|j| largest_magnitude(&a.column(j)[j..])).collect();
    let scale = binary_scale(largest_magnitude(&sizes));
    let is_graded = n <= GRADED_LIMIT
        && divided::are_spread(&Vec::from_iter(a.data.iter().step_by(n + 1).copied().filter(|&x| x != 0.0)));
    let scaled = Padded::scaled_lower(a.view(), scale.recip());
    drop(a);
    let Tridiagonal { diagonal, mut below, side } = condensed::tridiagonalize(scaled);
    let mut values = diagonal.clone();
    let from_faer = if n >= LARGE { by_faer(&diagonal, &below, &mut values, wanted)? } else { None };
    let mut vectors = match from_faer {
        Some(vectors) => vectors,
        None => {
            values.copy_from_slice(&diagonal);
            divided::eigenpairs(&mut values, &below, wanted)?
        }
    };
    if (is_graded || !wanted && n < LARGE) && divided::are_spread(&values) {
        values = diagonal;
        vectors = if wanted { Matrix::identity(n) } else { vectors };
        diagonalize(&mut values, &mut below, &mut vectors)?;
    }
    choose_signs(&mut vectors);
    sort_decreasing(&mut values, &mut vectors);
    if wanted {
        side.apply(vectors.view_mut());
    }
    values.iter_mut().for_each(|value| *value *= scale);
    Ok(Spectrum { values, vectors })
}

/// The vectors of a tridiagonal matrix, unless faer has gone astray, as it can on graded or clustered values.
fn by_faer(diagonal: &[f64], below: &[f64], values: &mut [f64], wanted: bool) -> Result<Option<Matrix<f64>>, Failure> {
    let n = diagonal.len();
    let mut vectors = Matrix::zeros(if wanted { n } else { 0 }, n);
    match raot_dense::tridiagonal_eigen(diagonal, below, values, wanted.then(|| vectors.view_mut()), thread_limit()) {
        Err(Failure::OutOfMemory) => return Err(Failure::OutOfMemory),
        Err(_) => return Ok(None),
        Ok(()) if !wanted => return Ok(all_finite(values).then_some(vectors)),
        Ok(()) => {}
    }
    // A cheap check: their effect on one vector.
    let probe = Matrix::from_fn(n, 1, |i, _| (i as f64 + 1.0).sin());
    let (mut rotated, mut departure, x) = (Matrix::zeros(n, 1), probe.clone(), &probe.data);
    update(rotated.view_mut(), Update::Replace, vectors.view().transpose(), probe.view());
    update(departure.view_mut(), Update::Subtract, vectors.view(), rotated.view());
    rotated.data.iter_mut().zip(&*values).for_each(|(x, value)| *x *= value);
    let mut residual = Matrix::from_fn(n, 1, |i, _| {
        diagonal[i] * x[i] + below[i] * x[(i + 1) % n] + below[(i + n - 1) % n] * x[(i + n - 1) % n]
    });
    update(residual.view_mut(), Update::Subtract, vectors.view(), rotated.view());
    let allowed = 20.0 * n as f64 * f64::EPSILON;
    let holds =
        f64::length(&departure.data) <= allowed && f64::length(&residual.data) <= allowed * largest_magnitude(values);
    Ok(holds.then_some(vectors))
}

/// Makes the largest entry of each vector positive, or the last of several that are as large.
fn choose_signs(vectors: &mut Matrix<f64>) {
    for column in vectors.data.chunks_exact_mut(vectors.rows.max(1)) {
        let largest = largest_magnitude(column);
        if column.iter().rfind(|x| x.abs() >= largest * (1.0 - 1e-13)).is_some_and(|&x| x < 0.0) {
            column.iter_mut().for_each(|x| *x = 0.0 - *x);
        }
    }
}

/// Sorts by selection and then reverses, which leaves equal values in R's order.
fn sort_decreasing(values: &mut [f64], vectors: &mut Matrix<f64>) {
    let n = values.len();
    if vectors.rows == 0 {
        return values.sort_unstable_by(|a, b| b.total_cmp(a));
    }
    for first in 0..n {
        let least = values[first..].iter().fold(f64::INFINITY, |least, &x| least.min(x));
        let position = first + values[first..].iter().position(|&x| x == least).unwrap_or(0);
        values.swap(first, position);
        vectors.swap_columns(first, position);
    }
    values.reverse();
    (0..n / 2).for_each(|j| vectors.swap_columns(j, n - 1 - j));
}

/// Decomposes the finite matrix whose lower triangle is in `a`, through its tridiagonal form.
pub(crate) fn by_iteration<T: Scalar>(mut a: Matrix<T>, wanted: bool) -> Result<Spectrum<T>, Failure> {
    let n = a.rows;
    (0..n).for_each(|j| a.column_mut(j)[..j].fill(T::ZERO));
    let scale = a.moderate();
    let taus = tridiagonalize(&mut a);
    let mut values: Vec<f64> = (0..n).map(|j| a[(j, j)].real()).collect();
    let mut below: Vec<f64> = (1..n).map(|j| a[(j, j - 1)].real()).chain([0.0]).collect();
    let mut vectors = if wanted { Matrix::identity(n) } else { Matrix::zeros(0, n) };
    if n == 2 {
        diagonalize_pair(&mut values, below[0], &mut vectors);
    } else {
        diagonalize(&mut values, &mut below, &mut vectors)?;
        choose_signs(&mut vectors);
    }
    sort_decreasing(&mut values, &mut vectors);
    let mut vectors = vectors.promoted();
    if wanted {
        householder::apply(&a, &taus, 1, false, &mut vectors);
    }
    Ok(Spectrum { values: values.iter().map(|value| value * scale).collect(), vectors })
}

/// Reduces the lower triangle to a real tridiagonal matrix, storing the reflections below it.
fn tridiagonalize<T: Scalar>(a: &mut Matrix<T>) -> Vec<T> {
    let n = a.rows;
    let mut taus = Vec::new();
    for first in 1..n {
        let tau = householder::make(&mut a.column_mut(first - 1)[first..]);
        taus.push(tau);
        if tau == T::ZERO {
            continue;
        }
        let mut v = a.column(first - 1)[first..].to_vec();
        v[0] = T::ONE;
        let mut w = vec![T::ZERO; v.len()];
        for k in 0..v.len() {
            let column = &a.column(first + k)[first + k..];
            w[k] += v[k] * column[0].real() + T::inner(&column[1..], &v[k + 1..]);
            T::add_scaled(&mut w[k + 1..], v[k], &column[1..]);
        }
        w.iter_mut().for_each(|w| *w *= tau);
        let correction = tau * T::inner(&w, &v) * -0.5;
        T::add_scaled(&mut w, correction, &v);
        for k in 0..v.len() {
            let column = &mut a.column_mut(first + k)[first + k..];
            T::add_scaled(column, -w[k].conjugate(), &v[k..]);
            T::add_scaled(column, -v[k].conjugate(), &w[k..]);
        }
    }
    taus
}

/// Solves order two in closed form, leaving the eigenvalue of smaller magnitude first.
fn diagonalize_pair(values: &mut [f64], beside: f64, vectors: &mut Matrix<f64>) {
    let (a, c, twice) = (values[0], values[1], 2.0 * beside);
    let (sum, difference) = (a + c, a - c);
    let spread = difference.hypot(twice);
    let dominant = (sum + if sum < 0.0 { -spread } else { spread }) / 2.0;
    let (big, small) = if a.abs() > c.abs() { (a, c) } else { (c, a) };
    let other = if sum == 0.0 { -dominant } else { big / dominant * small - beside / dominant * beside };
    let lean = difference + if difference < 0.0 { -spread } else { spread };
    // Of the two entries of the vector found first, the larger is positive.
    let (cos, sin) = match (lean.abs() > twice.abs(), twice == 0.0) {
        (true, _) => (-twice / lean, 1.0),
        (false, true) => (1.0, 0.0),
        (false, false) => (1.0, -lean / twice),
    };
    let shrink = (cos * cos + sin * sin).sqrt().recip();
    let (cos, sin) =
        if (sum < 0.0) == (difference < 0.0) { (-sin * shrink, cos * shrink) } else { (cos * shrink, sin * shrink) };
    values.copy_from_slice(&[other, dominant]);
    if vectors.rows > 0 {
        vectors.data.copy_from_slice(&[-sin, cos, cos, sin]);
    }
}

/// The implicit QL iteration with Wilkinson's shift. `below` ends with a zero.
fn diagonalize(d: &mut [f64], below: &mut [f64], vectors: &mut Matrix<f64>) -> Result<(), Failure> {
    let n = d.len();
    let size = d.iter().chain(below.iter()).fold(0.0, |size: f64, x| size.max(x.abs()));
    let floor = ROUNDOFF * ROUNDOFF * size;
    for first in 0..n {
        for sweeps in 0.. {
            let negligible = |&i: &usize| below[i].abs() <= floor + ROUNDOFF * (d[i].abs() + d[i + 1].abs());
            let last = (first..n - 1).find(negligible).unwrap_or(n - 1);
            if last == first {
                break;
            }
            if sweeps > 300 {
                return Err(Failure::NoConvergence);
            }
            let ratio = (d[first + 1] - d[first]) / (2.0 * below[first]);
            let mut lead = d[last] - d[first] + below[first] / (ratio + (ratio * ratio + 1.0).sqrt().copysign(ratio));
            let (mut rotation, mut moved) = (Rotation { cos: 1.0, sin: 1.0 }, 0.0);
            for i in (first..last).rev() {
                let (bulge, kept) = (rotation.sin * below[i], rotation.cos * below[i]);
                (rotation, below[i + 1]) = Rotation::zeroing(lead, bulge);
                let corner = d[i + 1] - moved;
                let mixed = (d[i] - corner) * rotation.sin + 2.0 * rotation.cos * kept;
                moved = rotation.sin * mixed;
                d[i + 1] = corner + moved;
                lead = rotation.cos * mixed - kept;
                vectors.rotate_columns(i + 1, i, rotation);
            }
            d[first] -= moved;
            (below[first], below[last]) = (lead, 0.0);
        }
    }
    Ok(())
}
