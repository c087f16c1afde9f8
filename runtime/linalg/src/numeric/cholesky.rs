//! Cholesky factorisations, in R's form: an upper triangle computed from the upper triangle.

use raot_core::thread_limit;
use raot_dense::{Failure, Triangle, ViewMut};

use super::matrix::Matrix;
use super::product::symmetric_into;
use super::scalar::ROUNDOFF;
use super::simd::{self, vectorized};
use super::triangular::Triangular;

const TILE: usize = 16;
/// The order from which a transposed copy pays for threads.
const THREADED_COPY: usize = 256;

/// Writes the factor of `a` to `out`.
pub(crate) fn factor(a: &[f64], n: usize, out: &mut [f64]) -> Result<(), Failure> {
    if n > 24 {
        // faer is fastest on a lower triangle in column-major order.
        raot_dense::for_each_task(out, TILE * n, if n < THREADED_COPY { 1 } else { thread_limit() }, &|tile, out| {
            let first = tile * TILE;
            for j in first..n {
                for (i, &x) in a[j * n..][first..(j + 1).min(first + TILE)].iter().enumerate() {
                    out[j + i * n] = x;
                }
            }
        });
        match raot_dense::cholesky_lower(ViewMut::new(out, n, n), thread_limit()) {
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

fn move_lower_to_upper(a: &mut [f64], n: usize) {
    for first in (0..n).step_by(TILE) {
        for j in first + 1..n {
            for i in first..j.min(first + TILE) {
                a[i + j * n] = std::mem::take(&mut a[j + i * n]);
            }
        }
    }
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
    super::product::mirror_upper(&mut a.data, n);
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

/// Writes the inverse of the matrix whose factor is `upper` to `out`.
pub(crate) fn inverse_from_factor(upper: Triangular<'_, f64>, out: &mut [f64]) {
    const PANEL: usize = 96;
    let n = upper.order;
    let mut inverse = Matrix::<f64>::identity(n);
    // The columns of the inverse end at the diagonal, so each panel needs only a leading block.
    for first in (0..n).step_by(PANEL) {
        let end = n.min(first + PANEL);
        let leading = Triangular::new(upper.data, end, upper.stride, Triangle::Upper);
        leading.solve(inverse.view_mut().block(0, first, end, end - first), false);
    }
    symmetric_into(out, inverse.view(), inverse.view().transpose());
}
