//! Matrix products: picks a kernel by the shapes of the factors.

use std::array::from_fn;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use raot_core::thread_limit;
use raot_dense::{Update, View, ViewMut};

use super::cached_product::multiply_in_cache;
use super::rounding_order::{add_row_product, four_terms};
use super::simd::{self, vectorized};
use super::small_product::multiply_small;

/// Elements of a matrix that one more thread needs in a product with a vector.
const VECTOR_GRAIN: usize = 30_000;
/// Multiply-adds in one task of a product of two tall, narrow matrices.
const TALL_GRAIN: usize = 200_000;
/// Rows of two tall matrices that stay in cache while all their inner products are taken.
const TALL_ROWS: usize = 512;

/// Writes the product of `a` and `b` to the whole matrix `out`.
#[inline]
pub(crate) fn multiply_into(out: &mut [f64], a: View<'_>, b: View<'_>) {
    if a.rows() <= 8 && a.cols() <= 15 {
        multiply_small(out, &a, &b);
    } else {
        multiply_large(out, a, b);
    }
}

fn multiply_large(out: &mut [f64], a: View<'_>, b: View<'_>) {
    let (rows, inner, cols) = (a.rows(), a.cols(), b.cols());
    if out.is_empty() || inner == 0 {
        return out.fill(0.0);
    }
    if rows != 1 && cols != 1 {
        if is_tall_cross_product(a, b) || !multiply_in_cache(out, a, b) {
            update(ViewMut::new(out, rows, cols), Update::Replace, a, b);
        }
        return;
    }
    // A row times a matrix is stored as the transposed matrix times a column is.
    let (a, b) = if cols == 1 { (a, b) } else { (b.transpose(), a.transpose()) };
    by_rows(out, a, &|out, rows| update(ViewMut::new(out, rows.rows(), 1), Update::Replace, rows, b));
}

/// Shares the product of `a` and a vector among threads, each of which gets some rows of `out` and of `a`.
fn by_rows(out: &mut [f64], a: View<'_>, work: &(dyn Fn(&mut [f64], View<'_>) + Sync)) {
    let threads = (out.len() * a.cols() / VECTOR_GRAIN).min(out.len() / 16);
    if threads < 2 {
        return work(out, a);
    }
    let piece = out.len().div_ceil(threads.min(thread_limit())).next_multiple_of(8);
    raot_dense::for_each_task(out, piece, thread_limit(), &|index, out| {
        work(out, a.block(index * piece, 0, out.len(), a.cols()));
    });
}

/// Whether [`multiply_and_bound`] takes these, and reading `a` a second time would cost much.
pub(crate) fn is_worth_bounding(a: View<'_>, b: View<'_>) -> bool {
    b.cols() == 1 && !a.is_transposed() && a.rows() >= 16 && a.rows() * a.cols() >= VECTOR_GRAIN
}

/// [`multiply_into`] for a vector `b`. Gives a number that no magnitude in `a` exceeds, which may be infinite or NaN.
pub(crate) fn multiply_and_bound(out: &mut [f64], a: View<'_>, b: View<'_>) -> f64 {
    // Without the sign, doubles order as their bits do, with NaN above infinity.
    let bound = AtomicU64::new(0);
    by_rows(out, a, &|out, rows| {
        let mut squares = vec![0.0; out.len()];
        out.fill(0.0);
        add_times_vector::<true>(out, &mut squares, rows, |l| b.get(l, 0));
        let (grouped, summed) = (rows.rows() / 4 * 4, rows.cols() / 4 * 4);
        let left_out = (0..rows.cols()).map(|l| &rows.stored_column(l)[if l < summed { grouped } else { 0 }..]);
        // Twice the root allows for rounding, and 1 for the squares that underflow.
        let largest = (2.0 * simd::largest_magnitude(&squares).sqrt() + 1.0).abs().to_bits();
        let largest = left_out.flatten().fold(largest, |largest, x| largest.max(x.abs().to_bits()));
        bound.fetch_max(largest, Relaxed);
    });
    f64::from_bits(bound.into_inner())
}

/// Updates `out` with the product of `a` and `b`.
pub(crate) fn update(mut out: ViewMut<'_>, how: Update, a: View<'_>, b: View<'_>) {
    let (rows, inner, cols) = (a.rows(), a.cols(), b.cols());
    if rows == 0 || cols == 0 || inner == 0 {
        return clear_for(how, &mut out);
    }
    // A single row is as good as a transposed column, and the reverse.
    let a = if rows == 1 && a.steps().1 == 1 { View::new(a.data(), inner, 1).transpose() } else { a };
    let b = if cols == 1 && b.steps().0 == 1 { View::new(b.data(), inner, 1) } else { b };
    if is_tall_cross_product(a, b) {
        tall_cross_product(out, how, a, b, false);
    } else if cols == 1 && !a.is_transposed() {
        clear_for(how, &mut out);
        add_times_vector::<false>(out.column(0), &mut [], a, |l| sign_of(how) * b.get(l, 0));
    } else {
        raot_dense::multiply(out, how, a, b, thread_limit());
    }
}

/// Adds the product of `a`, which is stored by columns, and a vector to `y`, rounding as R does. With `MEASURES`, each
/// row's `squares` gain those of its entries that lie in whole groups of four rows and four columns.
fn add_times_vector<const MEASURES: bool>(y: &mut [f64], squares: &mut [f64], a: View<'_>, x: impl Fn(usize) -> f64) {
    let (inner, grouped) = (a.cols(), y.len() / 4 * 4);
    vectorized(
        #[inline(always)]
        || {
            // Long columns go in pieces, so that the piece of `y` stays in cache.
            for (index, y) in y[..grouped].chunks_mut(2048).enumerate() {
                let length = y.len();
                let column = |l: usize| &a.stored_column(l)[index * 2048..][..length];
                let squares = if MEASURES { &mut squares[index * 2048..][..length] } else { &mut [] };
                for l in (0..inner / 4 * 4).step_by(4) {
                    let (columns, factors): ([&[f64]; 4], _) = (from_fn(|k| column(l + k)), from_fn(|k| x(l + k)));
                    for (i, y) in y.iter_mut().enumerate() {
                        let entries = [columns[0][i], columns[1][i], columns[2][i], columns[3][i]];
                        *y += four_terms(entries, factors);
                        if MEASURES {
                            squares[i] = entries.iter().fold(squares[i], |sum, x| x.mul_add(*x, sum));
                        }
                    }
                }
                if inner % 4 >= 2 {
                    let l = inner / 4 * 4;
                    let (first, second) = (x(l), x(l + 1));
                    for ((y, a), b) in y.iter_mut().zip(column(l)).zip(column(l + 1)) {
                        *y += a * first + b * second;
                    }
                }
                if inner % 2 == 1 {
                    let last = x(inner - 1);
                    for (y, a) in y.iter_mut().zip(column(inner - 1)) {
                        *y += a * last;
                    }
                }
            }
            for (i, y) in y.iter_mut().enumerate().skip(grouped) {
                *y = add_row_product(*y, false, inner, |l| (a.stored_column(l)[i], x(l)));
            }
        },
    );
}

/// Updates at least the upper triangle of `out` with a product that is known to be symmetric.
pub(crate) fn update_upper(out: ViewMut<'_>, how: Update, a: View<'_>, b: View<'_>) {
    if a.rows() > 0 && is_tall_cross_product(a, b) {
        tall_cross_product(out, how, a, b, true);
    } else if a.rows() == 0 || a.cols() == 0 {
        update(out, how, a, b);
    } else {
        raot_dense::multiply_upper(out, how, a, b, thread_limit());
    }
}

/// Writes a product that is known to be symmetric to the whole matrix `out`, computing one triangle.
pub(crate) fn symmetric_into(out: &mut [f64], a: View<'_>, b: View<'_>) {
    let n = a.rows();
    if n <= 8 && a.cols() <= 15 {
        multiply_into(out, a, b);
    } else {
        update_upper(ViewMut::new(out, n, n), Update::Replace, a, b);
    }
    mirror_upper(out, n);
}

/// Copies the upper triangle of a square matrix to the lower one.
pub(crate) fn mirror_upper(a: &mut [f64], n: usize) {
    const TILE: usize = 16;
    for first in (0..n).step_by(TILE) {
        for j in first + 1..n {
            for i in first..j.min(first + TILE) {
                a[j + i * n] = a[i + j * n];
            }
        }
    }
}

fn sign_of(how: Update) -> f64 {
    if how == Update::Subtract { -1.0 } else { 1.0 }
}

fn clear_for(how: Update, out: &mut ViewMut<'_>) {
    if how == Update::Replace && out.rows() > 0 {
        (0..out.cols()).for_each(|j| out.column(j).fill(0.0));
    }
}

/// Whether inner products of columns as they are stored beat a kernel that packs them first.
fn is_tall_cross_product(a: View<'_>, b: View<'_>) -> bool {
    let narrow = a.rows().min(b.cols()) <= 3 || (a.rows().max(b.cols()) <= 32 && a.cols() >= 128);
    a.is_transposed() && !b.is_transposed() && narrow && a.cols() >= 16
}

fn tall_cross_product(mut out: ViewMut<'_>, how: Update, a: View<'_>, b: View<'_>, upper_only: bool) {
    let (rows, inner, cols) = (a.rows(), a.cols(), b.cols());
    clear_for(how, &mut out);
    // The tasks depend on the shapes alone, so the sums do not depend on the number of threads.
    let tasks = (rows * cols * inner / TALL_GRAIN).min(inner / TALL_ROWS).min(16) & !1;
    if tasks == 0 {
        return add_inner_products(&mut out, sign_of(how), a, b, upper_only);
    }
    let share = inner.div_ceil(tasks);
    let mut partial = vec![0.0; tasks * rows * cols];
    raot_dense::for_each_task(&mut partial, rows * cols, thread_limit(), &|task, partial| {
        let (first, count) = (task * share, share.min(inner - task * share));
        let (a, b) = (a.block(0, first, rows, count), b.block(first, 0, count, cols));
        add_inner_products(&mut ViewMut::new(partial, rows, cols), 1.0, a, b, upper_only);
    });
    for (index, column) in partial.chunks_exact(rows).enumerate() {
        simd::add_scaled(out.column(index % cols), sign_of(how), column);
    }
}

fn add_inner_products(out: &mut ViewMut<'_>, sign: f64, a: View<'_>, b: View<'_>, upper_only: bool) {
    let (rows, inner, cols) = (a.rows(), a.cols(), b.cols());
    let height = if rows.min(cols) == 1 { 8 * TALL_ROWS } else { TALL_ROWS };
    for first in (0..inner).step_by(height) {
        let count = height.min(inner - first);
        let (a, b) = (a.block(0, first, rows, count), b.block(first, 0, count, cols));
        for j in (0..cols).step_by(3) {
            let rows = if upper_only { rows.min(j + 3) } else { rows };
            match cols - j {
                1 => add_strip::<1>(out, sign, a, b, rows, j),
                2 => add_strip::<2>(out, sign, a, b, rows, j),
                _ => add_strip::<3>(out, sign, a, b, rows, j),
            }
        }
    }
}

fn add_strip<const C: usize>(out: &mut ViewMut<'_>, sign: f64, a: View<'_>, b: View<'_>, rows: usize, j: usize) {
    let right: [&[f64]; C] = from_fn(|c| b.stored_column(j + c));
    for i in (0..rows).step_by(4) {
        match rows - i {
            1 => add_tile::<1, C>(out, sign, a, right, i, j),
            2 => add_tile::<2, C>(out, sign, a, right, i, j),
            3 => add_tile::<3, C>(out, sign, a, right, i, j),
            _ => add_tile::<4, C>(out, sign, a, right, i, j),
        }
    }
}

fn add_tile<const R: usize, const C: usize>(
    out: &mut ViewMut<'_>,
    sign: f64,
    a: View<'_>,
    right: [&[f64]; C],
    i: usize,
    j: usize,
) {
    let left: [&[f64]; R] = from_fn(|r| a.stored_column(i + r));
    if R * C == 1 {
        out.column(j)[i] += sign * simd::dot(left[0], right[0]);
        return;
    }
    for (c, sums) in simd::dots(left, right).into_iter().enumerate() {
        out.column(j + c)[i..i + R].iter_mut().zip(sums).for_each(|(out, sum)| *out += sign * sum);
    }
}
