//! Vector operations that round as R's do with OpenBLAS on a processor with AVX2, whichever processor runs them.
//!
//! Small problems use them, as that is where people print rounding errors: residuals that should be zero, or the
//! tolerance that an iteration reached. Whole groups of sixteen elements are fused, and the rest are not.

use raot_dense::ViewMut;

use super::simd::{self, vectorized};

const GROUP: usize = 16;

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    vectorized(
        #[inline(always)]
        || dots(a, [b])[0],
    )
}

#[inline(always)]
fn dots<const N: usize>(a: &[f64], others: [&[f64]; N]) -> [f64; N] {
    let (groups, mut totals) = (a.as_chunks::<GROUP>().0, [0.0; N]);
    if !groups.is_empty() {
        for (total, b) in totals.iter_mut().zip(others) {
            let mut sums = [0.0; GROUP];
            for (a, b) in groups.iter().zip(b.as_chunks::<GROUP>().0) {
                for i in 0..GROUP {
                    sums[i] = a[i].mul_add(b[i], sums[i]);
                }
            }
            *total = folded(sums);
        }
    }
    for at in groups.len() * GROUP..a.len() {
        for (total, b) in totals.iter_mut().zip(others) {
            *total += a[at] * b[..a.len()][at];
        }
    }
    totals
}

#[inline(always)]
fn folded(sums: [f64; GROUP]) -> f64 {
    let pair = |at: usize| sums[at] + sums[at + 2];
    let half = |at: usize| (pair(at) + pair(at + 4)) + (pair(at + 8) + pair(at + 12));
    half(0) + half(1)
}

/// Applies `I - v v' / v[0]` to each column of `target`.
pub(crate) fn reflect(v: &[f64], mut target: ViewMut<'_>) {
    let (cols, stride) = (target.cols(), target.stride());
    if v[0] == 0.0 {
        return;
    }
    vectorized(
        #[inline(always)]
        move || {
            let data = target.data_mut();
            for j in (0..cols / 4 * 4).step_by(4) {
                reflect_columns::<4>(v, &mut data[j * stride..], stride);
            }
            for j in cols / 4 * 4..cols {
                reflect_columns::<1>(v, &mut data[j * stride..], stride);
            }
        },
    );
}

/// Several columns go together, since each sum waits for its last term.
#[inline(always)]
fn reflect_columns<const N: usize>(v: &[f64], data: &mut [f64], stride: usize) {
    let mut columns = [v; N];
    for (j, column) in columns.iter_mut().enumerate() {
        *column = &data[j * stride..][..v.len()];
    }
    let mut factors = dots(v, columns);
    for factor in &mut factors {
        *factor = -*factor / v[0];
    }
    let (groups, rest) = v.as_chunks::<GROUP>();
    for (j, factor) in factors.into_iter().enumerate() {
        let (x_groups, x_rest) = data[j * stride..][..v.len()].as_chunks_mut::<GROUP>();
        for (x, v) in x_groups.iter_mut().zip(groups) {
            let mut sums = *x;
            for i in 0..GROUP {
                sums[i] = v[i].mul_add(factor, sums[i]);
            }
            *x = sums;
        }
        add_piece::<8>(x_rest, factor, rest);
        add_piece::<4>(x_rest, factor, rest);
        add_piece::<2>(x_rest, factor, rest);
        add_piece::<1>(x_rest, factor, rest);
    }
}

/// Adds `factor * x` to `y` in the elements that one bit of their length stands for.
#[inline(always)]
fn add_piece<const BIT: usize>(y: &mut [f64], factor: f64, x: &[f64]) {
    let first = x.len() & !(2 * BIT - 1);
    if let (Some(y), Some(x)) = (y[first..].first_chunk_mut::<BIT>(), x[first..].first_chunk::<BIT>()) {
        let mut sums = *y;
        for i in 0..BIT {
            sums[i] += factor * x[i];
        }
        *y = sums;
    }
}

/// Adds `factor * x` to `y`.
pub(crate) fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    let (grouped, rest) = y.split_at_mut(y.len() / GROUP * GROUP);
    if !grouped.is_empty() {
        simd::add_scaled(grouped, factor, x);
    }
    rest.iter_mut().zip(&x[grouped.len()..]).for_each(|(y, x)| *y += factor * x);
}

/// The Euclidean norm, from a sum of squares that keeps its rounding errors.
pub(crate) fn norm(x: &[f64]) -> f64 {
    vectorized(
        #[inline(always)]
        || {
            let ((fours, rest), mut sum, mut lost) = (x.as_chunks::<4>(), 0.0, 0.0);
            if !fours.is_empty() {
                let (mut sums, mut losses) = ([0.0; 4], [0.0; 4]);
                for four in fours {
                    for i in 0..4 {
                        (sums[i], losses[i]) = add_square(sums[i], losses[i], four[i]);
                    }
                }
                let ((left, first), (right, second)) = (two_sum(sums[0], sums[2]), two_sum(sums[1], sums[3]));
                (sum, lost) = two_sum(left, right);
                lost += (first + second) + ((losses[0] + losses[2]) + (losses[1] + losses[3]));
            }
            for &x in rest {
                (sum, lost) = add_square(sum, lost, x);
            }
            let root = f64::sqrt(sum);
            if (1e-280..=f64::MAX).contains(&sum) {
                root + (root.mul_add(-root, sum) + lost) / (2.0 * root)
            } else {
                simd::norm(x)
            }
        },
    )
}

/// A sum and its rounding error.
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let kept = sum - a;
    (sum, (a - (sum - kept)) + (b - kept))
}

#[inline(always)]
fn add_square(sum: f64, lost: f64, x: f64) -> (f64, f64) {
    let (next, error) = two_sum(sum, x * x);
    (next, lost + (error + x.mul_add(x, -(x * x))))
}

/// Four terms of a row times a vector.
#[inline(always)]
fn four_terms(a: [f64; 4], x: [f64; 4]) -> f64 {
    a[2].mul_add(x[2], a[0] * x[0]) + a[3].mul_add(x[3], a[1] * x[1])
}

/// Adds to `start` the product of a matrix's row and a vector, whose `count` pairs of elements `pair` gives.
/// The rows that come in whole groups of four take their terms four, two and one at a time.
#[inline(always)]
pub(crate) fn add_row_product(start: f64, is_grouped: bool, count: usize, pair: impl Fn(usize) -> (f64, f64)) -> f64 {
    let term = |l: usize| pair(l).0 * pair(l).1;
    if !is_grouped {
        return start + (0..count).fold(0.0, |sum, l| sum + term(l));
    }
    let mut sum = start;
    for group in 0..count / 4 {
        let (p, q, r, s) = (pair(4 * group), pair(4 * group + 1), pair(4 * group + 2), pair(4 * group + 3));
        sum += four_terms([p.0, q.0, r.0, s.0], [p.1, q.1, r.1, s.1]);
    }
    if count % 4 >= 2 {
        sum += term(count / 4 * 4) + term(count / 4 * 4 + 1);
    }
    if count % 2 == 1 { sum + term(count - 1) } else { sum }
}

/// The sum of `count` products of elements that are not adjacent in memory.
#[inline(always)]
pub(crate) fn strided_dot(count: usize, term: impl Fn(usize) -> f64) -> f64 {
    let (mut even, mut odd) = (0.0, 0.0);
    for first in (0..count / 4).map(|group| 4 * group) {
        even += term(first) + term(first + 2);
        odd += term(first + 1) + term(first + 3);
    }
    (count / 4 * 4..count).fold(even, |sum, l| sum + term(l)) + odd
}

/// Solves a triangular system in blocks of four, two and one rows, for several right-hand sides, whose rows `x` holds.
/// `reciprocal` gives those of the diagonal.
#[inline(always)]
pub(crate) fn substitute<const SIDES: usize>(
    x: &mut [[f64; SIDES]],
    is_upper: bool,
    element: impl Fn(usize, usize) -> f64,
    reciprocal: impl Fn(usize) -> f64,
) {
    let n = x.len();
    let block_of = |i: usize| match i {
        _ if i < n / 4 * 4 => i / 4 * 4..i / 4 * 4 + 4,
        _ if i < n / 2 * 2 => n / 4 * 4..n / 2 * 2,
        _ => i..n,
    };
    for step in 0..n {
        let i = if is_upper { n - 1 - step } else { step };
        let (block, mut sums, mut rest) = (block_of(i), [0.0; SIDES], x[i]);
        for l in if is_upper { block.end..n } else { 0..block.start } {
            for (sum, x) in sums.iter_mut().zip(x[l]) {
                *sum = element(i, l).mul_add(x, *sum);
            }
        }
        for (rest, sum) in rest.iter_mut().zip(sums) {
            *rest -= sum;
        }
        for back in 0..if is_upper { block.end - 1 - i } else { i - block.start } {
            let l = if is_upper { block.end - 1 - back } else { block.start + back };
            for (rest, x) in rest.iter_mut().zip(x[l]) {
                *rest -= element(i, l) * x;
            }
        }
        let factor = reciprocal(i);
        for rest in &mut rest {
            *rest *= factor;
        }
        x[i] = rest;
    }
}
