//! Cholesky factorisations, in R's form: an upper triangle computed from the upper triangle.

use raot_core::thread_limit;
use raot_dense::{Failure, Triangle, Update, ViewMut};

use super::matrix::Matrix;
use super::product::{symmetric_into, update};
use super::scalar::ROUNDOFF;
use super::simd::{self, vectorized};
use super::transpose::{mirror_upper, move_lower_to_upper, upper_to_lower};
use super::triangular::Triangular;

/// Writes the factor of `a` to `out`.
pub(crate) fn factor(a: &[f64], n: usize, out: &mut [f64]) -> Result<(), Failure> {
    if n > 24 {
        match factor_lower(a, n, out) {
            Ok(()) => {
                move_lower_to_upper(out, n);
                return Ok(());
            }
            // R lets NaN and infinity run through the factor, where faer stops.
            Err(Failure::NotPositiveDefinite(_)) if !simd::all_finite(a) => {}
            Err(failure) => return Err(failure),
        }
    }
    vectorized(
        #[inline(always)]
        || factor_unblocked(a, n, out),
    )
}

/// Writes the transposed factor to the lower triangle of `out`, on which faer is fastest. The rest means nothing.
pub(super) fn factor_lower(a: &[f64], n: usize, out: &mut [f64]) -> Result<(), Failure> {
    upper_to_lower(a, n, out);
    raot_dense::cholesky_lower(ViewMut::new(out, n, n), thread_limit())
}

#[inline(always)]
fn factor_unblocked(a: &[f64], n: usize, out: &mut [f64]) -> Result<(), Failure> {
    for j in 0..n {
        let mut reciprocal = 0.0;
        for k in j..n {
            let mut sum = 0.0;
            for (x, &y) in out[j * n..][..j].iter().zip(&out[k * n..][..j]) {
                sum = x.mul_add(y, sum);
            }
            let rest = a[j + k * n] - sum;
            if k > j {
                (out[j + k * n], out[k + j * n]) = (rest * reciprocal, 0.0);
            } else if rest <= 0.0 {
                return Err(Failure::NotPositiveDefinite(j + 1));
            } else {
                out[j + j * n] = rest.sqrt();
                reciprocal = rest.sqrt().recip();
            }
        }
    }
    Ok(())
}

/// Factors a positive semi-definite matrix, taking the largest remaining diagonal entry first.
///
/// Returns the order of the columns and the rank. A negative tolerance asks for the usual one.
pub(crate) fn factor_pivoted(a: &mut Matrix<f64>, tolerance: f64) -> (Vec<usize>, usize) {
    let n = a.rows;
    mirror_upper(&mut a.data, n);
    let mut order: Vec<usize> = (0..n).collect();
    let mut explained = vec![0.0; n];
    let largest = (0..n).map(|i| a[(i, i)]).fold(f64::NEG_INFINITY, f64::max);
    let threshold = if tolerance < 0.0 { n as f64 * ROUNDOFF * largest } else { tolerance };
    let mut rank = 0;
    for j in 0..n {
        let remaining = |i: usize| a[(i, i)] - explained[i];
        let pivot = (j..n).fold(j, |best, i| if remaining(i) > remaining(best) { i } else { best });
        let head = remaining(pivot);
        if head.is_nan() || head <= if j == 0 { 0.0 } else { threshold } {
            if j > 0 {
                a[(j, j)] = head;
            }
            break;
        }
        a.swap_rows(j, pivot);
        a.swap_columns(j, pivot);
        order.swap(j, pivot);
        explained.swap(j, pivot);
        a[(j, j)] = head.sqrt();
        for k in j + 1..n {
            a[(j, k)] = (a[(j, k)] - simd::dot(&a.column(j)[..j], &a.column(k)[..j])) * head.sqrt().recip();
            explained[k] += a[(j, k)] * a[(j, k)];
        }
        rank += 1;
    }
    (0..n).for_each(|j| a.column_mut(j)[j + 1..].fill(0.0));
    (order, rank)
}

/// Writes the inverse of the matrix with this factor, which may be transposed, to `out`.
pub(crate) fn inverse_from_factor(factor: Triangular<'_, f64>, out: &mut [f64]) {
    const PANEL: usize = 96;
    let n = factor.order;
    let mut inverse = Matrix::zeros(n, n);
    factor.invert(&mut inverse.data);
    let is_upper = factor.triangle == Triangle::Upper;
    let upper = if is_upper { inverse.view() } else { inverse.view().transpose() };
    if n <= PANEL {
        return symmetric_into(out, upper, upper.transpose());
    }
    // The rows of a panel are zero before it.
    for first in (0..n).step_by(PANEL) {
        let (end, inner) = (n.min(first + PANEL), n - first);
        let (left, right) = (upper.block(0, first, end, inner), upper.block(first, first, end - first, inner));
        update(ViewMut::new(out, n, n).block(0, first, end, end - first), Update::Replace, left, right.transpose());
    }
    mirror_upper(out, n);
}
