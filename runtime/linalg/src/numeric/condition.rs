//! Norms of matrices and estimates of the norms of their inverses.

use super::scalar::Scalar;

/// The larger of two numbers, or whichever is NaN.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if b > a || b.is_nan() { b } else { a }
}

/// The largest sum of moduli in a column.
#[inline(always)]
pub(crate) fn one_norm<T: Scalar>(a: &[T], rows: usize) -> f64 {
    a.chunks_exact(rows.max(1)).map(T::modulus_sum).fold(0.0, larger)
}

/// The largest sum of moduli in a row.
pub(crate) fn infinity_norm<T: Scalar>(a: &[T], rows: usize) -> f64 {
    let mut sums = vec![0.0; rows];
    for column in a.chunks_exact(rows.max(1)) {
        sums.iter_mut().zip(column).for_each(|(sum, x)| *sum += x.modulus());
    }
    sums.into_iter().fold(0.0, larger)
}

fn position_of_largest<T: Scalar>(x: &[T]) -> usize {
    (0..x.len()).fold(0, |best, i| if x[i].modulus() > x[best].modulus() { i } else { best })
}

/// Estimates the 1-norm of an inverse from below, by Hager's method as refined by Higham (1988).
///
/// `solve` applies the inverse to a vector, or its conjugate transpose if told to.
pub(crate) fn inverse_norm_estimate<T: Scalar>(n: usize, solve: &dyn Fn(&mut [T], bool)) -> f64 {
    let direction = |x: &T| if x.modulus() > 0.0 { *x / x.modulus() } else { T::ONE };
    let mut x = vec![T::from(1.0 / n as f64); n];
    solve(&mut x, false);
    let mut estimate = T::modulus_sum(&x);
    if n == 1 || !estimate.is_finite() {
        return estimate;
    }
    let mut signs: Vec<T> = x.iter().map(direction).collect();
    let mut previous = None;
    for _ in 0..4 {
        x.copy_from_slice(&signs);
        solve(&mut x, true);
        let steepest = position_of_largest(&x);
        let reached = |at: usize| if T::IS_REAL { x[at].real() } else { x[at].modulus() };
        if previous.is_some_and(|at| reached(at) == x[steepest].modulus()) {
            break;
        }
        previous = Some(steepest);
        x.fill(T::ZERO);
        x[steepest] = T::ONE;
        solve(&mut x, false);
        let before = std::mem::replace(&mut estimate, T::modulus_sum(&x));
        if estimate <= before || x.iter().map(direction).eq(signs.iter().copied()) {
            break;
        }
        signs = x.iter().map(direction).collect();
    }
    // A vector of alternating signs catches the matrices that mislead the ascent.
    for (i, x) in x.iter_mut().enumerate() {
        *x = T::from((1.0 + i as f64 / (n - 1) as f64) * if i % 2 == 0 { 1.0 } else { -1.0 });
    }
    solve(&mut x, false);
    larger(estimate, 2.0 * T::modulus_sum(&x) / (3 * n) as f64)
}
