//! Householder reflections in LAPACK's form, real or complex, and the QR factorisation made of them.
//!
//! A reflection is `I - tau v v*`, where `v` starts with an implied one and only its tail is stored.

use super::matrix::Matrix;
use super::scalar::{ROUNDOFF, SUBNORMAL_RISK, Scalar};

/// Overwrites `x` with the real number that its reflection's adjoint leaves, followed by the tail; returns `tau`.
pub(crate) fn make<T: Scalar>(x: &mut [T]) -> T {
    let Some((head, tail)) = x.split_first_mut() else { return T::ZERO };
    let tail_length = T::length(tail);
    if tail_length == 0.0 && head.imaginary() == 0.0 {
        return T::ZERO;
    }
    let image = -head.modulus().hypot(tail_length).copysign(head.real());
    if image.abs() < SUBNORMAL_RISK {
        x.iter_mut().for_each(|x| *x = *x / SUBNORMAL_RISK);
        let tau = make(x);
        x[0] = T::from(x[0].real() * SUBNORMAL_RISK);
        return tau;
    }
    let (tau, divisor) = ((T::from(image) - *head) / image, *head - T::from(image));
    tail.iter_mut().for_each(|x| *x = x.over(divisor));
    *head = T::from(image);
    tau
}

/// Reflects the vector `x`, which is one longer than `tail`.
pub(crate) fn reflect<T: Scalar>(tail: &[T], tau: T, x: &mut [T]) {
    if tau != T::ZERO {
        let factor = -(tau * (x[0] + T::inner(tail, &x[1..])));
        x[0] += factor;
        T::add_scaled(&mut x[1..], factor, tail);
    }
}

/// Multiplies the rows `rows` of `a`, from column `first` on, by a reflection from the right.
pub(crate) fn reflect_rows<T: Scalar>(
    tail: &[T],
    tau: T,
    a: &mut Matrix<T>,
    rows: std::ops::Range<usize>,
    first: usize,
) {
    if tau == T::ZERO {
        return;
    }
    let mut image = a.column(first)[rows.clone()].to_vec();
    for (j, &v) in tail.iter().enumerate() {
        T::add_scaled(&mut image, v, &a.column(first + 1 + j)[rows.clone()]);
    }
    for (j, &v) in [T::ONE].iter().chain(tail).enumerate() {
        T::add_scaled(&mut a.column_mut(first + j)[rows.clone()], -(tau * v.conjugate()), &image);
    }
}

/// Clears column `col` of `a` below `row` by a reflection, which it stores there and applies to later columns.
pub(crate) fn eliminate<T: Scalar>(a: &mut Matrix<T>, row: usize, col: usize) -> T {
    let tau = make(&mut a.column_mut(col)[row..]);
    for j in col + 1..a.cols {
        let (v, x) = a.column_pair(col, j);
        reflect(&v[row + 1..], tau.conjugate(), &mut x[row..]);
    }
    tau
}

/// Multiplies `target` by the product of the reflections in `stored`, or by its adjoint.
///
/// Reflection `j` acts on the rows from `j + offset` on.
pub(crate) fn apply<T: Scalar>(stored: &Matrix<T>, taus: &[T], offset: usize, adjoint: bool, target: &mut Matrix<T>) {
    for col in 0..target.cols {
        let x = target.column_mut(col);
        for step in 0..taus.len() {
            let (j, tau) = if adjoint {
                (step, taus[step].conjugate())
            } else {
                (taus.len() - 1 - step, taus[taus.len() - 1 - step])
            };
            reflect(&stored.column(j)[j + offset + 1..], tau, &mut x[j + offset..]);
        }
    }
}

/// Overwrites `a` with its QR factorisation and returns the factors `tau`.
pub(crate) fn factor<T: Scalar>(a: &mut Matrix<T>) -> Vec<T> {
    (0..a.rows.min(a.cols)).map(|j| eliminate(a, j, j)).collect()
}

/// The same, taking the longest remaining column first (Businger and Golub); also returns the order of the columns.
pub(crate) fn factor_pivoted<T: Scalar>(a: &mut Matrix<T>) -> (Vec<T>, Vec<usize>) {
    let mut order: Vec<usize> = (0..a.cols).collect();
    let mut lengths: Vec<f64> = (0..a.cols).map(|j| T::length(a.column(j))).collect();
    let mut last_exact = lengths.clone();
    let mut taus = Vec::new();
    for j in 0..a.rows.min(a.cols) {
        let pivot = (j..a.cols).fold(j, |best, k| if lengths[k] > lengths[best] { k } else { best });
        a.swap_columns(j, pivot);
        order.swap(j, pivot);
        lengths.swap(j, pivot);
        last_exact.swap(j, pivot);
        taus.push(eliminate(a, j, j));
        for k in j + 1..a.cols {
            if lengths[k] == 0.0 {
                continue;
            }
            let kept = (1.0 - (a[(j, k)].modulus() / lengths[k]).powi(2)).max(0.0);
            // Drmac and Bujanovic's test for a downdate that has lost too many digits.
            if kept * (lengths[k] / last_exact[k]).powi(2) <= ROUNDOFF.sqrt() {
                lengths[k] = T::length(&a.column(k)[j + 1..]);
                last_exact[k] = lengths[k];
            } else {
                lengths[k] *= kept.sqrt();
            }
        }
    }
    (taus, order)
}
