//! LU factorisation with partial pivoting, and what is computed from it.

use raot_core::thread_limit;
use raot_dense::{Failure, Triangle, View, ViewMut};

use super::condition::{inverse_norm_estimate, one_norm};
use super::matrix::Matrix;
use super::rounding_order::{add_row_product, strided_dot, substitute};
use super::scalar::Scalar;
use super::simd::{all_finite, vectorized};
use super::structure::{is_symmetric, triangle_of};
use super::triangular::Triangular;
use super::{cached_lu, cholesky};

/// The largest order that is solved without allocating. Up to twice this, rounding follows R's.
const SMALL: usize = 8;
/// The largest order that is factored without faer.
const CACHED: usize = 600;
/// From this order, a symmetric matrix is worth a try of Cholesky's factorisation.
const LEAST_DEFINITE: usize = 64;

/// Overwrites `a` with its factors, column by column, and returns the number of row exchanges.
#[inline(always)]
pub(crate) fn factor_unblocked<T: Scalar>(a: &mut [T], order: &mut [usize]) -> usize {
    let n = order.len();
    let mut exchanges = 0;
    order.iter_mut().enumerate().for_each(|(i, row)| *row = i);
    for j in 0..n {
        let (done, rest) = a.split_at_mut(j * n);
        let column = &mut rest[..n];
        for i in 1..n {
            let pair = |l: usize| (done[i + l * n].real(), -column[l].real());
            column[i] = if !T::IS_REAL {
                column[i] - (0..i.min(j)).fold(T::ZERO, |sum, l| done[i + l * n].times_plus(column[l], sum))
            } else if i < j {
                T::from(column[i].real() + strided_dot(i, |l| pair(l).0 * pair(l).1))
            } else {
                T::from(add_row_product(column[i].real(), i - j < (n - j) / 4 * 4, j, pair))
            };
        }
        let mut pivot = j;
        for i in j + 1..n {
            if column[i].size() > column[pivot].size() {
                pivot = i;
            }
        }
        if pivot != j {
            (0..n).for_each(|l| a.swap(j + l * n, pivot + l * n));
            order.swap(j, pivot);
            exchanges += 1;
        }
        let (head, below) = (a[j + j * n], &mut a[j * n..][j + 1..n]);
        if head.size() >= f64::MIN_POSITIVE {
            let reciprocal = T::ONE.over(head);
            below.iter_mut().for_each(|x| *x *= reciprocal);
        } else if head != T::ZERO {
            below.iter_mut().for_each(|x| *x = x.over(head));
        }
    }
    exchanges
}

/// Overwrites `a` with its factors and returns the number of row exchanges.
pub(crate) fn factor(a: &mut [f64], order: &mut [usize]) -> Result<usize, Failure> {
    let n = order.len();
    if n > CACHED {
        return raot_dense::lu(ViewMut::new(a, n, n), order, thread_limit());
    } else if n > 2 * SMALL {
        return Ok(cached_lu::factor(a, order));
    }
    Ok(vectorized(
        #[inline(always)]
        || factor_unblocked(a, order),
    ))
}

/// The lower and the upper factor.
#[inline]
pub(crate) fn triangles<T: Scalar>(factors: &[T], n: usize) -> (Triangular<'_, T>, Triangular<'_, T>) {
    (Triangular::new(factors, n, n, Triangle::UnitLower), Triangular::new(factors, n, n, Triangle::Upper))
}

/// Estimates the reciprocal condition number of a matrix from its factors and its 1-norm or infinity norm.
pub(crate) fn reciprocal_condition<T: Scalar>(factors: &[T], n: usize, norm: f64, by_rows: bool) -> f64 {
    condition_by(factors, n, norm, by_rows, |triangle, x, adjoint| triangle.solve_vector(x, adjoint))
}

fn condition_by<T: Scalar>(
    factors: &[T],
    n: usize,
    norm: f64,
    by_rows: bool,
    solve: impl Fn(Triangular<'_, T>, &mut [T], bool),
) -> f64 {
    let (lower, upper) = triangles(factors, n);
    if norm.is_nan() || norm == 0.0 {
        return 0.0;
    }
    let estimate = inverse_norm_estimate(n, &|x: &mut [T], adjoint| {
        let adjoint = adjoint != by_rows;
        for factor in if adjoint { [upper, lower] } else { [lower, upper] } {
            solve(factor, x, adjoint);
        }
    });
    if estimate.is_nan() && norm.is_finite() { 0.0 } else { estimate.recip() / norm }
}

/// Why a system has no solution.
#[derive(Debug, PartialEq)]
pub(crate) enum Unsolved {
    /// The pivot at this position is zero.
    Singular(usize),
    /// The estimated reciprocal condition number is below the tolerance.
    IllConditioned(f64),
    Failed(Failure),
}

/// Writes the solution of `a x = b` to `out`, or the inverse of `a` where there is no `b`.
pub(crate) fn solve(a: &[f64], n: usize, b: Option<&[f64]>, tolerance: f64, out: &mut [f64]) -> Result<(), Unsolved> {
    match n {
        1 => solve_small::<1>(a, b, tolerance, out),
        2 => solve_small::<2>(a, b, tolerance, out),
        3 => solve_small::<3>(a, b, tolerance, out),
        4 => solve_small::<4>(a, b, tolerance, out),
        5 => solve_small::<5>(a, b, tolerance, out),
        6 => solve_small::<6>(a, b, tolerance, out),
        7 => solve_small::<7>(a, b, tolerance, out),
        8 => solve_small::<SMALL>(a, b, tolerance, out),
        _ if n > 2 * SMALL && solve_by_structure(a, n, b, tolerance, out) => Ok(()),
        _ => solve_large(a, n, b, tolerance, out),
    }
}

fn solve_small<const N: usize>(a: &[f64], b: Option<&[f64]>, tolerance: f64, out: &mut [f64]) -> Result<(), Unsolved> {
    vectorized(
        #[inline(always)]
        || {
            let (mut factors, mut order) = ([[0.0; N]; N], [0; N]);
            factors.as_flattened_mut().copy_from_slice(a);
            factor_unblocked(factors.as_flattened_mut(), &mut order);
            let mut reciprocals = [0.0; N];
            for j in 0..N {
                if factors[j][j] == 0.0 {
                    return Err(Unsolved::Singular(j));
                }
                reciprocals[j] = factors[j][j].recip();
            }
            let is_single = out.len() == N;
            for (j, out) in out.as_chunks_mut::<N>().0.iter_mut().enumerate() {
                let mut x = [0.0; N];
                for (x, row) in x.iter_mut().zip(order) {
                    *x = b.map_or(f64::from(u8::from(row == j)), |b| b[row + j * N]);
                }
                if is_single {
                    let (lower, upper) = triangles(factors.as_flattened(), N);
                    lower.solve_vector(&mut x, false);
                    upper.solve_vector(&mut x, false);
                } else {
                    substitute(x.as_chunks_mut::<1>().0, false, |i, l| factors[l][i], |_| 1.0);
                    substitute(x.as_chunks_mut::<1>().0, true, |i, l| factors[l][i], |i| reciprocals[i]);
                }
                *out = x;
            }
            let bound =
                if b.is_none() { one_norm(out, N) } else { inverse_norm_bound(factors.as_flattened(), &mut [0.0; N]) };
            check_condition(factors.as_flattened(), N, one_norm(a, N), bound, tolerance)
        },
    )
}

/// Solves a triangular or a positive definite system, and says whether it has. One that R might refuse is left alone.
fn solve_by_structure(a: &[f64], n: usize, b: Option<&[f64]>, tolerance: f64, out: &mut [f64]) -> bool {
    let mut root;
    let steps: &[(Triangular<'_, f64>, bool)] = if let Some(triangle) = triangle_of(a, n) {
        &[(Triangular::new(a, n, n, triangle), false)]
    } else if n >= LEAST_DEFINITE && a.iter().step_by(n + 1).all(|&x| x > 0.0) && is_symmetric(a, n) {
        root = Matrix::zeros(n, n);
        if cholesky::factor_lower(a, n, &mut root.data).is_err() {
            return false;
        }
        let lower = Triangular::new(&root.data, n, n, Triangle::Lower);
        &[(lower, false), (lower, true)]
    } else {
        return false;
    };
    let solve = |x: &mut [f64], adjoint: bool| {
        for (triangle, transposed) in steps {
            let cols = x.len() / n;
            triangle.solve(ViewMut::new(x, n, cols), *transposed != (adjoint && steps.len() == 1));
        }
    };
    let inverse_norm = if let Some(b) = b {
        out.copy_from_slice(b);
        solve(out, false);
        inverse_norm_estimate(n, &solve)
    } else {
        match steps {
            [(triangle, _)] => triangle.invert(out),
            _ => cholesky::inverse_from_factor(steps[0].0, out),
        }
        one_norm(out, n)
    };
    // The margin allows for another estimate, from other factors.
    one_norm(a, n) * inverse_norm * tolerance.max(f64::EPSILON) < 1e-3 && all_finite(out)
}

fn solve_large(a: &[f64], n: usize, b: Option<&[f64]>, tolerance: f64, out: &mut [f64]) -> Result<(), Unsolved> {
    let (mut factors, mut order) = (a.to_vec(), vec![0; n]);
    factor(&mut factors, &mut order).map_err(Unsolved::Failed)?;
    let (lower, upper) = triangles(&factors, n);
    if let Some(position) = upper.first_zero() {
        return Err(Unsolved::Singular(position));
    }
    let cols = out.len() / n;
    let bound = if let Some(b) = b {
        for (out, b) in out.chunks_exact_mut(n).zip(b.chunks_exact(n)) {
            out.iter_mut().zip(&order).for_each(|(out, &row)| *out = b[row]);
        }
        for triangle in [lower, upper] {
            let solve = if cols == 1 { Triangular::solve } else { Triangular::solve_matrix };
            solve(&triangle, ViewMut::new(out, n, cols), false);
        }
        if n <= 100 { inverse_norm_bound(&factors, &mut vec![0.0; n]) } else { f64::INFINITY }
    } else if n <= 2 * SMALL {
        out.fill(0.0);
        order.iter().enumerate().for_each(|(i, &row)| out[i + row * n] = 1.0);
        [lower, upper].iter().for_each(|triangle| triangle.solve_matrix(ViewMut::new(out, n, n), false));
        one_norm(out, n)
    } else {
        out.fill(0.0);
        raot_dense::invert_unit_lower(ViewMut::new(out, n, n), View::new(&factors, n, n), thread_limit());
        out.iter_mut().step_by(n + 1).for_each(|x| *x = 1.0);
        upper.solve(ViewMut::new(out, n, n), false);
        for j in 0..n {
            while order[j] != j {
                let target = order[j];
                let (left, right) = out.split_at_mut(target * n);
                left[j * n..][..n].swap_with_slice(&mut right[..n]);
                order.swap(j, target);
            }
        }
        one_norm(out, n)
    };
    check_condition(&factors, n, one_norm(a, n), bound, tolerance)
}

/// Bounds the 1-norm of the inverse from above, by substitution in which nothing cancels.
#[inline(always)]
fn inverse_norm_bound(factors: &[f64], sums: &mut [f64]) -> f64 {
    let n = sums.len();
    for j in 0..n {
        sums[j] = (1.0 + weigh(&factors[j * n..][..j], sums)) / factors[j + j * n].abs();
    }
    for j in (0..n).rev() {
        sums[j] += weigh(&factors[j * n..][j + 1..n], &sums[j + 1..]);
    }
    sums.iter().sum()
}

#[inline(always)]
fn weigh(column: &[f64], weights: &[f64]) -> f64 {
    let ((groups, rest), mut sums) = (column.as_chunks::<4>(), [0.0; 4]);
    for (group, weights) in groups.iter().zip(weights.as_chunks::<4>().0) {
        (0..4).for_each(|i| sums[i] += group[i].abs() * weights[i]);
    }
    let start = if groups.is_empty() { 0.0 } else { (sums[0] + sums[2]) + (sums[1] + sums[3]) };
    rest.iter().zip(&weights[4 * groups.len()..]).fold(start, |sum, (x, weight)| sum + x.abs() * weight)
}

/// The estimate never exceeds the true norm, so a bound that passes the test spares computing it.
#[inline]
fn check_condition(factors: &[f64], n: usize, norm: f64, inverse_bound: f64, tolerance: f64) -> Result<(), Unsolved> {
    if tolerance <= 0.0 || norm * inverse_bound * tolerance < 0.5 {
        return Ok(());
    }
    let estimate = if n <= 2 * SMALL {
        reciprocal_condition(factors, n, norm, false)
    } else {
        let solve =
            |triangle: Triangular<'_, f64>, x: &mut [f64], adjoint| triangle.solve(ViewMut::new(x, n, 1), adjoint);
        condition_by(factors, n, norm, false, solve)
    };
    if estimate < tolerance { Err(Unsolved::IllConditioned(estimate)) } else { Ok(()) }
}

/// The logarithm of the determinant's modulus, or the modulus itself, and whether the determinant is negative.
pub(crate) fn determinant(a: &[f64], n: usize, logarithm: bool) -> Result<(f64, bool), Failure> {
    let of = |factors: &mut [f64], order: &mut [usize]| {
        factors.copy_from_slice(a);
        let exchanges = factor(factors, order)?;
        let pivots = || factors.iter().step_by(n + 1);
        if pivots().any(|&pivot| pivot == 0.0) {
            return Ok((if logarithm { f64::NEG_INFINITY } else { 0.0 }, false));
        }
        let negative = (exchanges + pivots().filter(|&&pivot| pivot < 0.0).count()) % 2 == 1;
        let moduli = pivots().map(|pivot| pivot.abs());
        Ok((if logarithm { moduli.fold(0.0, |sum, x| sum + x.ln()) } else { moduli.product() }, negative))
    };
    if n <= SMALL {
        of(&mut [0.0; SMALL * SMALL][..n * n], &mut [0; SMALL][..n])
    } else {
        of(&mut vec![0.0; n * n], &mut vec![0; n])
    }
}
