//! Vector operations that round as R's do with OpenBLAS on a processor with AVX2, whichever processor runs them.
//!
//! Small problems use them, as that is where people print rounding errors: residuals that should be zero, or the
//! tolerance that an iteration reached. Whole groups of sixteen elements are fused, and the rest are not.

use super::simd::{self, vectorized};

const GROUP: usize = 16;

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_groups, a_rest), (b_groups, b_rest)) = (a.as_chunks::<GROUP>(), b[..a.len()].as_chunks::<GROUP>());
    let mut total = 0.0;
    if !a_groups.is_empty() {
        let sums = vectorized(
            #[inline(always)]
            || {
                let mut sums = [0.0; GROUP];
                for (a, b) in a_groups.iter().zip(b_groups) {
                    sums = std::array::from_fn(|i| a[i].mul_add(b[i], sums[i]));
                }
                sums
            },
        );
        let pair = |at: usize| sums[at] + sums[at + 2];
        let half = |at: usize| (pair(at) + pair(at + 4)) + (pair(at + 8) + pair(at + 12));
        total = half(0) + half(1);
    }
    a_rest.iter().zip(b_rest).fold(total, |total, (a, b)| total + a * b)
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
            let (mut sum, mut lost) = (0.0, 0.0);
            for x in x {
                let square = x * x;
                let next = sum + square;
                let kept = next - sum;
                lost += (sum - (next - kept)) + (square - kept) + x.mul_add(*x, -square);
                sum = next;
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

/// Four terms of a row times a vector.
#[inline(always)]
pub(crate) fn four_terms(a: [f64; 4], x: [f64; 4]) -> f64 {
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

/// Solves a triangular system in blocks of four, two and one rows. `reciprocal` gives those of the diagonal.
#[inline(always)]
pub(crate) fn substitute(
    x: &mut [f64],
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
        let block = block_of(i);
        let earlier = if is_upper { block.end..n } else { 0..block.start };
        let mut rest = x[i] - earlier.fold(0.0, |sum, l| element(i, l).mul_add(x[l], sum));
        for back in 0..if is_upper { block.end - 1 - i } else { i - block.start } {
            let l = if is_upper { block.end - 1 - back } else { block.start + back };
            rest -= element(i, l) * x[l];
        }
        x[i] = rest * reciprocal(i);
    }
}
