//! Products with at most eight rows, in which a column of the left factor is one octet.

use raot_dense::{Update, View, ViewMut};

use super::cached_product::update_in_cache;
use super::octet::{Cpu, LANES, Octet, with_cpu};
use super::rounding_order::add_row_product;
use super::simd::vectorized;
use super::transpose::read_transposed;

/// Writes the product to the whole matrix `out`.
#[inline(always)]
pub(crate) fn multiply_small(out: &mut [f64], a: &View<'_>, b: &View<'_>) {
    if out.is_empty() || a.cols() == 0 {
        out.fill(0.0);
    } else if b.cols() == 1 && a.steps().0 == 1 {
        times_vector(out, a, b);
    } else if a.cols() > LANES {
        update_in_cache(&mut ViewMut::new(out, a.rows(), b.cols()), Update::Replace, a, b);
    } else {
        with_cpu!(|cpu| match a.cols() {
            1 => times_matrix::<_, 1>(cpu, out, a, b),
            2 => times_matrix::<_, 2>(cpu, out, a, b),
            3 => times_matrix::<_, 3>(cpu, out, a, b),
            4 => times_matrix::<_, 4>(cpu, out, a, b),
            5 => times_matrix::<_, 5>(cpu, out, a, b),
            6 => times_matrix::<_, 6>(cpu, out, a, b),
            7 => times_matrix::<_, 7>(cpu, out, a, b),
            _ => times_matrix::<_, LANES>(cpu, out, a, b),
        });
    }
}

/// The left factor stays in registers.
#[inline(always)]
fn times_matrix<C: Cpu, const INNER: usize>(cpu: C, out: &mut [f64], a: &View<'_>, b: &View<'_>) {
    let (rows, mut left) = (a.rows(), [cpu.splat(0.0); LANES]);
    if a.is_transposed() {
        left = read_transposed(cpu, a.data(), a.stride(), [INNER, rows]);
    } else {
        for (l, column) in left[..INNER].iter_mut().enumerate() {
            *column = cpu.load_first(a.stored_column(l));
        }
    }
    let (down, across) = b.steps();
    for j in 0..b.cols() {
        let (factors, mut sums) = (&b.data()[j * across..][..=(INNER - 1) * down], cpu.splat(0.0));
        for (l, &column) in left[..INNER].iter().enumerate() {
            // SAFETY: the slice ends at this position for the last `l`.
            sums = sums.plus_product(column, cpu.splat(unsafe { *factors.get_unchecked(l * down) }));
        }
        sums.store_first(&mut out[j * rows..][..rows]);
    }
}

fn times_vector(out: &mut [f64], a: &View<'_>, b: &View<'_>) {
    #[inline(always)]
    fn rows(out: &mut [f64], a: &View<'_>, b: &View<'_>, inner: usize) {
        let (left, right, across, down, grouped) = (a.data(), b.data(), a.steps().1, b.steps().0, out.len() / 4 * 4);
        for (i, out) in out.iter_mut().enumerate() {
            *out = add_row_product(0.0, i < grouped, inner, |l| (left[i + l * across], right[l * down]));
        }
    }
    vectorized(
        #[inline(always)]
        || match a.cols() {
            2 => rows(out, a, b, 2),
            3 => rows(out, a, b, 3),
            4 => rows(out, a, b, 4),
            5 => rows(out, a, b, 5),
            6 => rows(out, a, b, 6),
            inner => rows(out, a, b, inner),
        },
    );
}
