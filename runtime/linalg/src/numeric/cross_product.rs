//! Products of a transposed tall matrix and another, as inner products of the columns as they are stored.

use raot_core::thread_limit;
use raot_dense::{View, ViewMut};

use super::octet::{Cpu, LANES, Octet, with_cpu};
use super::simd;

/// Multiply-adds in one task.
const GRAIN: usize = 200_000;
/// Rows that stay in cache while all their inner products are taken.
const ROWS: usize = 512;

/// Whether that beats a kernel that packs the columns first.
pub(super) fn is_tall(a: View<'_>, b: View<'_>) -> bool {
    let (fewer, more, inner) = (a.rows().min(b.cols()), a.rows().max(b.cols()), a.cols());
    let is_narrow = fewer <= 3 || inner >= 128 && (fewer <= 20 || more <= 64 && inner >= 16 * fewer);
    a.is_transposed() && !b.is_transposed() && is_narrow && inner >= 16
}

/// Adds `sign` times the product to `out`, or at least to its upper triangle.
pub(super) fn add_product(mut out: ViewMut<'_>, sign: f64, a: View<'_>, b: View<'_>, upper_only: bool) {
    let (rows, inner, cols) = (a.rows(), a.cols(), b.cols());
    // The tasks depend on the shapes alone, so the sums do not depend on the number of threads.
    let grains = rows * cols * inner / GRAIN;
    let tasks = grains.min(inner / ROWS).min(16) & !1;
    if tasks == 0 && grains >= 4 && rows.max(cols) >= 32 && !upper_only {
        return add_in_halves(out, sign, a, b);
    } else if tasks == 0 {
        return add_inner_products(&mut out, sign, a, b, upper_only);
    }
    let share = inner.div_ceil(tasks).next_multiple_of(LANES);
    let mut partial = vec![0.0; tasks * rows * cols];
    raot_dense::for_each_task(&mut partial, rows * cols, thread_limit(), &|task, partial| {
        let (first, count) = (task * share, share.min(inner - task * share));
        let (a, b) = (a.block(0, first, rows, count), b.block(first, 0, count, cols));
        add_inner_products(&mut ViewMut::new(partial, rows, cols), 1.0, a, b, upper_only);
    });
    for (index, column) in partial.chunks_exact(rows).enumerate() {
        simd::add_scaled(out.column(index % cols), sign, column);
    }
}

/// Gives two tasks half of the wider factor each, where the columns are too short to be cut.
fn add_in_halves(mut out: ViewMut<'_>, sign: f64, a: View<'_>, b: View<'_>) {
    let (rows, inner, cols) = (a.rows(), a.cols(), b.cols());
    let is_turned = rows > cols;
    let (narrow, wide) = if is_turned { (b.transpose(), a.transpose()) } else { (a, b) };
    let (height, width) = (narrow.rows(), wide.cols().div_ceil(2).next_multiple_of(4));
    let mut sums = vec![0.0; rows * cols];
    raot_dense::for_each_task(&mut sums, height * width, thread_limit(), &|task, sums| {
        let half = wide.block(0, task * width, inner, sums.len() / height);
        add_inner_products(&mut ViewMut::new(sums, height, half.cols()), sign, narrow, half, false);
    });
    let (down, across) = if is_turned { (height, 1) } else { (1, height) };
    for j in 0..cols {
        out.column(j).iter_mut().enumerate().for_each(|(i, out)| *out += sums[i * down + j * across]);
    }
}

fn add_inner_products(out: &mut ViewMut<'_>, sign: f64, a: View<'_>, b: View<'_>, upper_only: bool) {
    let (rows, inner, cols) = (a.rows(), a.cols(), b.cols());
    let height = if rows.min(cols) == 1 { 8 * ROWS } else { ROWS };
    for first in (0..inner).step_by(height) {
        let count = height.min(inner - first);
        let (a, b) = (a.block(0, first, rows, count), b.block(first, 0, count, cols));
        // Short products with a vector often have R's very bits from the narrower kernel.
        if rows.min(cols) > 3 || rows.max(cols) > 3 && rows * cols * count > 2000 {
            with_cpu!(|cpu| add_wide(cpu, out, sign, a, b, upper_only));
            continue;
        }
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

#[inline(always)]
fn add_wide<C: Cpu>(cpu: C, out: &mut ViewMut<'_>, sign: f64, a: View<'_>, b: View<'_>, upper_only: bool) {
    if b.cols() == 1 {
        for i in (0..a.rows()).step_by(4) {
            add_wide_tile::<C, 4, 1>(cpu, out, sign, [a, b], [i, 0]);
        }
        return;
    }
    let (height, width) = if C::IS_WIDE { (4, 4) } else { (2, 2) };
    for j in (0..b.cols()).step_by(width) {
        let rows = if upper_only { a.rows().min(j + width) } else { a.rows() };
        for i in (0..rows).step_by(height) {
            match (rows - i, b.cols() - j) {
                _ if !C::IS_WIDE => add_wide_tile::<C, 2, 2>(cpu, out, sign, [a, b], [i, j]),
                (..=2, _) => add_wide_tile::<C, 2, 4>(cpu, out, sign, [a, b], [i, j]),
                (_, ..=2) => add_wide_tile::<C, 4, 2>(cpu, out, sign, [a, b], [i, j]),
                _ => add_wide_tile::<C, 4, 4>(cpu, out, sign, [a, b], [i, j]),
            }
        }
    }
}

#[inline(always)]
fn add_wide_tile<C: Cpu, const HEIGHT: usize, const WIDTH: usize>(
    cpu: C,
    out: &mut ViewMut<'_>,
    sign: f64,
    [a, b]: [View<'_>; 2],
    [i, j]: [usize; 2],
) {
    let (length, zero) = (a.cols(), cpu.splat(0.0));
    assert_eq!(length, b.rows());
    let (left, right) = (columns::<HEIGHT>(a, i), columns::<WIDTH>(b, j));
    let (mut sums, whole) = ([[zero; HEIGHT]; WIDTH], length / LANES * LANES);
    for step in 0..length / LANES {
        add_step(cpu, &mut sums, left, right, step * LANES..step * LANES + LANES);
    }
    add_step(cpu, &mut sums, left, right, whole..length);
    let mut totals = [[0.0; HEIGHT]; WIDTH];
    for c in 0..WIDTH {
        for r in 0..HEIGHT {
            totals[c][r] = sums[c][r].sum();
        }
    }
    for (c, totals) in totals.iter().enumerate().take(b.cols() - j) {
        out.column(j + c)[i..].iter_mut().zip(totals).for_each(|(out, total)| *out += sign * total);
    }
}

#[inline(always)]
fn add_step<C: Cpu, const HEIGHT: usize, const WIDTH: usize>(
    cpu: C,
    sums: &mut [[C::Octet; HEIGHT]; WIDTH],
    left: [&[f64]; HEIGHT],
    right: [&[f64]; WIDTH],
    rows: std::ops::Range<usize>,
) {
    let mut octets = [cpu.splat(0.0); HEIGHT];
    for (octet, column) in octets.iter_mut().zip(left) {
        *octet = cpu.load_first(&column[rows.clone()]);
    }
    for (sums, column) in sums.iter_mut().zip(right) {
        let factor = cpu.load_first(&column[rows.clone()]);
        for r in 0..HEIGHT {
            sums[r] = sums[r].plus_product(octets[r], factor);
        }
    }
}

/// The stored columns from `first`. The last one stands in for those that are lacking.
#[inline(always)]
fn columns<const N: usize>(a: View<'_>, first: usize) -> [&[f64]; N] {
    let (mut columns, last) = ([a.data(); N], if a.is_transposed() { a.rows() } else { a.cols() } - 1);
    for (j, column) in columns.iter_mut().enumerate() {
        *column = a.stored_column(last.min(first + j));
    }
    columns
}

fn add_strip<const C: usize>(out: &mut ViewMut<'_>, sign: f64, a: View<'_>, b: View<'_>, rows: usize, j: usize) {
    let right = columns::<C>(b, j);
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
    let left = columns::<R>(a, i);
    if R * C == 1 {
        out.column(j)[i] += sign * simd::dot(left[0], right[0]);
        return;
    }
    for (c, sums) in simd::dots(left, right).into_iter().enumerate() {
        out.column(j + c)[i..i + R].iter_mut().zip(sums).for_each(|(out, sum)| *out += sign * sum);
    }
}
