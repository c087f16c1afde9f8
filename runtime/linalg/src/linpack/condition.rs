//! The estimate of a condition number in the 1-norm by Cline, Moler, Stewart and Wilkinson (1979).

use super::{View, ViewMut, cholesky, copy_of, triangular};
use crate::numeric::condition::one_norm;
use crate::numeric::matrix::Matrix;
use crate::numeric::simd::magnitude_sum;
use crate::numeric::transpose::mirror_upper;

pub struct Estimate {
    /// One over the condition number.
    pub reciprocal: f64,
    /// A vector of norm one that the matrix shrinks by that much.
    pub witness: Vec<f64>,
}

fn normalise(x: &mut [f64]) -> f64 {
    let size = magnitude_sum(x);
    x.iter_mut().for_each(|x| *x /= size);
    size
}

/// Solves the transposed system for the right-hand side of ones whose signs make the solution grow fastest.
fn look_ahead(upper: View<'_>) -> Vec<f64> {
    let n = upper.cols();
    let (mut y, mut unit) = (vec![0.0f64; n], 1.0);
    for k in 0..n {
        if y[k] != 0.0 {
            unit = -y[k].signum();
        }
        let [plus, minus] = [unit - y[k], -unit - y[k]];
        let growth = |side: f64| {
            (k + 1..n).fold(side.abs(), |sum, j| sum + (y[j] + side / upper.get(k, k) * upper.get(k, j)).abs())
        };
        y[k] = if k + 1 < n && growth(plus) < growth(minus) { minus } else { plus } / upper.get(k, k);
        (k + 1..n).for_each(|j| y[j] += y[k] * upper.get(k, j));
    }
    normalise(&mut y);
    y
}

fn of_solution(mut witness: Vec<f64>, norm: f64) -> Estimate {
    Estimate { reciprocal: 1.0 / normalise(&mut witness) / norm, witness }
}

pub fn of_triangle(t: View<'_>, is_upper: bool) -> Estimate {
    let n = t.cols();
    // A lower triangle is an upper one with its rows and columns reversed.
    let place = |i: usize| if is_upper { i } else { n - 1 - i };
    let upper = Matrix::from_fn(n, n, |i, j| if i <= j { t.get(place(i), place(j)) } else { 0.0 });
    let mut estimate = if let Some(k) = (0..n).find(|&k| upper[(k, k)] == 0.0) {
        let mut null: Vec<f64> = upper.column(k).iter().map(|x| -x).collect();
        triangular::solve(upper.view(), &mut null[..k], true, false);
        null[k] = 1.0;
        of_solution(null, f64::INFINITY)
    } else {
        let mut z = look_ahead(upper.view());
        triangular::solve(upper.view(), &mut z, true, false);
        of_solution(z, one_norm(&upper.data, n))
    };
    if !is_upper {
        estimate.witness.reverse();
    }
    estimate
}

/// Factors `a` as [`cholesky::factor`] does, and estimates its condition.
pub fn of_positive_definite(mut a: ViewMut<'_>) -> Result<Estimate, usize> {
    let n = a.cols();
    let mut whole = copy_of(a.view());
    mirror_upper(&mut whole.data, n);
    cholesky::factor(a.block(0, 0, n, n))?;
    let mut z = look_ahead(a.view());
    triangular::solve(a.view(), &mut z, true, false);
    normalise(&mut z);
    cholesky::solve(a.view(), &mut z);
    Ok(of_solution(z, one_norm(&whole.data, n)))
}
