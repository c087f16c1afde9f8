//! Matrix products: picks a kernel by the shapes of the factors.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use raot_core::thread_limit;
use raot_dense::{Update, View, ViewMut};

use super::cached_product::{fits_cache, update_in_cache};
use super::cross_product;
use super::small_product::multiply_small;
use super::structure::multiply_around_zeros;
use super::transpose::mirror_upper;
use super::vector_product::{add_and_bound, add_times_vector};

/// Elements of a matrix that one more thread needs in a product with a vector.
const VECTOR_GRAIN: usize = 30_000;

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
        if fits_cache(a, b) && !a.is_transposed() {
            update_in_cache(&mut ViewMut::new(out, rows, cols), Update::Replace, &a, &b);
        } else if !multiply_around_zeros(out, a, b) {
            update(ViewMut::new(out, rows, cols), Update::Replace, a, b);
        }
        return;
    }
    if cols == 1 && !a.is_transposed() && rows * inner < VECTOR_GRAIN {
        out.fill(0.0);
        return add_times_vector(out, 1.0, &a, &b);
    }
    // A row times a matrix is stored as the transposed matrix times a column is.
    let (a, b) = if cols == 1 { (a, b) } else { (b.transpose(), a.transpose()) };
    by_rows(out, a, &|out, rows| update(ViewMut::new(out, rows.rows(), 1), Update::Replace, rows, b));
}

/// Shares the product of `a` and a vector among threads, each of which gets some rows of `out` and of `a`.
#[inline(always)]
fn by_rows(out: &mut [f64], a: View<'_>, work: &(impl Fn(&mut [f64], View<'_>) + Sync)) {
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
        out.fill(0.0);
        bound.fetch_max(add_and_bound(out, &rows, &b).abs().to_bits(), Relaxed);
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
    if cross_product::is_tall(a, b) {
        clear_for(how, &mut out);
        cross_product::add_product(out, sign_of(how), a, b, false);
    } else if cols == 1 && !a.is_transposed() {
        clear_for(how, &mut out);
        add_times_vector(out.column(0), sign_of(how), &a, &b);
    } else if fits_cache(a, b) {
        update_in_cache(&mut out, how, &a, &b);
    } else {
        raot_dense::multiply(out, how, a, b, thread_limit());
    }
}

/// Updates at least the upper triangle of `out` with a product that is known to be symmetric.
pub(crate) fn update_upper(mut out: ViewMut<'_>, how: Update, a: View<'_>, b: View<'_>) {
    if a.rows() > 0 && cross_product::is_tall(a, b) {
        clear_for(how, &mut out);
        cross_product::add_product(out, sign_of(how), a, b, true);
    } else if a.rows() == 0 || a.cols() == 0 || a.rows() <= 64 && fits_cache(a, b) {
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

fn sign_of(how: Update) -> f64 {
    if how == Update::Subtract { -1.0 } else { 1.0 }
}

fn clear_for(how: Update, out: &mut ViewMut<'_>) {
    if how == Update::Replace && out.rows() > 0 {
        (0..out.cols()).for_each(|j| out.column(j).fill(0.0));
    }
}
