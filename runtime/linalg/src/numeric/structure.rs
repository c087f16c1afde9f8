//! Quick tests for zeros and symmetry, and products that leave out the zeros of a triangular, banded or diagonal factor.
//!
//! Each test ends at the first entries that it looks at, unless the matrix is nearly what it asks for.

use std::ops::Range;

use raot_dense::{Triangle, Update, View, ViewMut};

use super::product::update;
use super::simd::{all_finite, largest_magnitude};

/// Below this order, finding the zeros costs as much as multiplying by them.
const LEAST_ORDER: usize = 96;

/// The triangle of a square matrix outside which there are only zeros.
pub(crate) fn triangle_of(a: &[f64], n: usize) -> Option<Triangle> {
    let columns = || a.chunks_exact(n).enumerate();
    if a[n - 1] == 0.0 && columns().all(|(j, column)| largest_magnitude(&column[j + 1..]) == 0.0) {
        return Some(Triangle::Upper);
    }
    (a[n * n - n] == 0.0 && columns().all(|(j, column)| largest_magnitude(&column[..j]) == 0.0))
        .then_some(Triangle::Lower)
}

/// Whether a square matrix equals its transpose exactly.
pub(crate) fn is_symmetric(a: &[f64], n: usize) -> bool {
    const STRIP: usize = 8;
    (0..n).step_by(STRIP).all(|first| {
        (first..n).all(|j| (first..).zip(&a[j * n..][first..j.min(first + STRIP)]).all(|(i, &x)| x == a[j + i * n]))
    })
}

/// The least range that holds all entries of `column` but zeros.
fn support(column: &[f64]) -> Range<usize> {
    const RUN: usize = 64;
    let is_zero = |run: &&[f64]| run.iter().fold(0, |bits, x| bits | x.to_bits() << 1) == 0;
    let rest = &column[column.chunks(RUN).take_while(is_zero).map(<[f64]>::len).sum()..];
    let start = column.len() - rest.len() + rest.iter().take_while(|&&x| x == 0.0).count();
    let rest =
        &column[..column.len() - column[start..].rchunks(RUN).take_while(is_zero).map(<[f64]>::len).sum::<usize>()];
    start..rest.len() - rest[start..].iter().rev().take_while(|&&x| x == 0.0).count()
}

/// Strips of the rows of a square matrix, each with the columns in which it is not zero, if that leaves out many.
fn strips(a: View<'_>) -> Option<Vec<[Range<usize>; 2]>> {
    let n = a.rows();
    if n < LEAST_ORDER || a.cols() != n || a.get(0, n - 1) != 0.0 && a.get(n - 1, 0) != 0.0 {
        return None;
    }
    let height = if n < 600 { 32 } else { 96 };
    let mut strips = Vec::from_iter((0..n).step_by(height).map(|first| [first..n.min(first + height), n..0]));
    let mut widen = |strip: usize, more: Range<usize>| {
        let columns = &mut strips[strip][1];
        *columns = columns.start.min(more.start)..columns.end.max(more.end);
    };
    for (j, held) in (0..n).map(|j| (j, support(a.stored_column(j)))).filter(|(_, held)| !held.is_empty()) {
        if a.is_transposed() {
            widen(j / height, held);
        } else {
            (held.start / height..held.end.div_ceil(height)).for_each(|strip| widen(strip, j..j + 1));
        }
    }
    (4 * strips.iter().map(|[rows, columns]| rows.len() * columns.len()).sum::<usize>() <= 3 * n * n).then_some(strips)
}

/// Writes the product to the whole matrix `out`, or says that it has not. Zeros count where they meet NaN or infinity.
pub(super) fn multiply_around_zeros(out: &mut [f64], a: View<'_>, b: View<'_>) -> bool {
    let (rows, cols) = (a.rows(), b.cols());
    let mut out = ViewMut::new(out, rows, cols);
    if let Some(strips) = (cols >= 8).then(|| strips(a)).flatten().filter(|_| all_finite(b.data())) {
        for [strip, inner] in strips {
            let left = a.block(strip.start, inner.start, strip.len(), inner.len());
            let right = b.block(inner.start, 0, inner.len(), cols);
            update(out.block(strip.start, 0, strip.len(), cols), Update::Replace, left, right);
        }
    } else if let Some(strips) = (rows >= 8).then(|| strips(b.transpose())).flatten().filter(|_| all_finite(a.data())) {
        for [strip, inner] in strips {
            let left = a.block(0, inner.start, rows, inner.len());
            let right = b.block(inner.start, strip.start, inner.len(), strip.len());
            update(out.block(0, strip.start, rows, strip.len()), Update::Replace, left, right);
        }
    } else {
        return false;
    }
    true
}
