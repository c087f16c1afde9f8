//! Positive definite matrices, whole or banded, of which the upper triangle is read and written.

use raot_dense::Triangle;

use super::{View, ViewMut, arrange, copy_of, pivot_from, store_upper, triangular};
use crate::numeric::cholesky::inverse_from_factor;
use crate::numeric::matrix::Matrix;
use crate::numeric::rounding_order::{add_scaled, dot};
use crate::numeric::transpose::mirror_upper;
use crate::numeric::triangular::Triangular;

/// R takes a pivot for zero once it has shrunk to this share of its diagonal entry.
const LEAST_PIVOT: f64 = 1e-14;

/// Fails with the order of the first leading minor that is not positive definite.
pub fn factor(mut a: ViewMut<'_>) -> Result<(), usize> {
    for j in 0..a.cols() {
        let (done, mut rest) = a.split_columns(j);
        let (above, below) = rest.column(0).split_at_mut(j);
        triangular::solve(done.view(), above, true, true);
        let pivot = below[0] - above.iter().fold(0.0, |sum, x| sum + x * x);
        if pivot <= LEAST_PIVOT * below[0].abs() {
            return Err(j + 1);
        }
        below[0] = pivot.sqrt();
    }
    Ok(())
}

pub fn solve(factor: View<'_>, x: &mut [f64]) {
    triangular::solve(factor, x, true, true);
    triangular::solve(factor, x, true, false);
}

/// The determinant of the factored matrix, as a number from one to ten and a power of ten.
pub fn determinant(factor: View<'_>) -> [f64; 2] {
    let (mut digits, mut power) = (1.0, 0.0);
    for j in 0..factor.cols() {
        digits *= factor.get(j, j) * factor.get(j, j);
        while digits > 0.0 && digits < 1.0 {
            (digits, power) = (digits * 10.0, power - 1.0);
        }
        while digits >= 10.0 && digits.is_finite() {
            (digits, power) = (digits / 10.0, power + 1.0);
        }
    }
    [digits, power]
}

/// Replaces a factor by the inverse of the factored matrix.
pub fn invert(factor: ViewMut<'_>) {
    let n = factor.cols();
    let mut inverse = Matrix::zeros(n, n);
    inverse_from_factor(Triangular::new(&copy_of(factor.view()).data, n, n, Triangle::Upper), &mut inverse.data);
    store_upper(&inverse, factor);
}

/// Factors until no positive pivot is left, and gives how far it got. With `marks` it pivots, see [`arrange`].
pub fn factor_semidefinite(target: ViewMut<'_>, marks: Option<&mut [i32]>) -> usize {
    fn exchange(a: &mut Matrix<f64>, i: usize, j: usize) {
        a.swap_rows(i, j);
        a.swap_columns(i, j);
    }
    let (n, marks) = (target.cols(), marks.unwrap_or_default());
    let mut a = copy_of(target.view());
    mirror_upper(&mut a.data, n);
    let free = arrange(marks, |i, j| exchange(&mut a, i, j));
    let mut rank = 0;
    for k in 0..n {
        let pivot = pivot_from(k, &free, |j| a[(j, j)]);
        if a[(pivot, pivot)] <= 0.0 {
            a[(k, k)] = a[(pivot, pivot)];
            break;
        } else if pivot != k {
            exchange(&mut a, k, pivot);
            marks.swap(k, pivot);
        }
        a[(k, k)] = a[(k, k)].sqrt();
        let row: Vec<f64> = (k + 1..n).map(|j| a[(k, j)] / a[(k, k)]).collect();
        for (j, &entry) in (k + 1..).zip(&row) {
            a[(k, j)] = entry;
            add_scaled(&mut a.column_mut(j)[k + 1..], -entry, &row);
        }
        rank += 1;
    }
    store_upper(&a, target);
    rank
}

/// Like [`factor`] for a band, whose last row is the diagonal and whose other rows are the diagonals above it.
pub fn factor_band(mut band: ViewMut<'_>) -> Result<(), usize> {
    let width = band.rows() - 1;
    for j in 0..band.cols() {
        let (done, mut rest) = band.split_columns(j);
        let (done, reach) = (done.view(), j.min(width));
        let (above, diagonal) = rest.column(0)[width - reach..].split_at_mut(reach);
        for k in 0..reach {
            let earlier = done.stored_column(j - reach + k);
            above[k] = (above[k] - dot(&earlier[width - k..width], above)) / earlier[width];
        }
        let pivot = diagonal[0] - above.iter().fold(0.0, |sum, x| sum + x * x);
        if pivot <= 0.0 {
            return Err(j + 1);
        }
        diagonal[0] = pivot.sqrt();
    }
    Ok(())
}

pub fn solve_band(band: View<'_>, x: &mut [f64]) {
    let width = band.rows() - 1;
    let above = |j: usize| &band.stored_column(j)[width - j.min(width)..width];
    for j in 0..x.len() {
        x[j] = (x[j] - dot(above(j), &x[j - above(j).len()..])) / band.get(width, j);
    }
    for j in (0..x.len()).rev() {
        x[j] /= band.get(width, j);
        let factor = -x[j];
        add_scaled(&mut x[j - above(j).len()..j], factor, above(j));
    }
}
