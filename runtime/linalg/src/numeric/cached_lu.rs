//! LU factorisation of a matrix that fits in the cache, by halves, so that nearly all work is in products.

use raot_dense::{Update, View, ViewMut};

use super::octet::{Cpu, LANES, Octet, with_cpu};
use super::product::update;
use super::transpose::{read_transposed, write_tile};

/// Overwrites the square `a` with its factors and returns the number of row exchanges.
pub(super) fn factor(a: &mut [f64], order: &mut [usize]) -> usize {
    let n = order.len();
    let (mut pivots, mut room) = (vec![0; n], vec![0.0; (n / 2 + LANES) * (n / 2 + 1)]);
    factor_columns(ViewMut::new(a, n, n), &mut pivots, &mut room);
    order.iter_mut().enumerate().for_each(|(i, row)| *row = i);
    pivots.iter().enumerate().for_each(|(i, &down)| order.swap(i, i + down));
    pivots.iter().filter(|&&down| down != 0).count()
}

/// Each pivot is given by how far below the diagonal it lay.
fn factor_columns(mut a: ViewMut<'_>, pivots: &mut [usize], room: &mut [f64]) {
    let (rows, cols) = (a.rows(), a.cols());
    if cols <= LANES {
        return with_cpu!(|cpu| factor_panel(cpu, &mut a, pivots));
    }
    let half = cols.div_ceil(2).next_multiple_of(LANES);
    let ((mut left, mut right), (earlier, later)) = (a.split_columns(half), pivots.split_at_mut(half));
    let (below, rest) = (rows - half, cols - half);
    factor_columns(left.block(0, 0, rows, half), earlier, room);
    exchange_rows(&mut right, earlier);
    // The rows of the upper factor are kept apart too, since a product cannot read the columns that it writes.
    for first in (0..half).step_by(LANES) {
        let (mut band, lower) = (right.block(first, 0, LANES, rest), left.view().block(first, 0, LANES, half));
        let solved = View::strided(room, first, rest, half);
        update(band.block(0, 0, LANES, rest), Update::Subtract, lower.block(0, 0, LANES, first), solved);
        with_cpu!(|cpu| substitute(cpu, lower.block(0, first, LANES, LANES), &mut band, &mut room[first..], half));
    }
    let (lower, upper) = (left.view().block(half, 0, below, half), View::new(room, half, rest));
    update(right.block(half, 0, below, rest), Update::Subtract, lower, upper);
    factor_columns(right.block(half, 0, below, rest), later, room);
    exchange_rows(&mut left.block(half, 0, below, half), later);
}

fn exchange_rows(a: &mut ViewMut<'_>, pivots: &[usize]) {
    if pivots.iter().any(|&down| down != 0) {
        for j in 0..a.cols() {
            let column = a.column(j);
            pivots.iter().enumerate().for_each(|(i, &down)| column.swap(i, i + down));
        }
    }
}

/// Solves eight rows with the unit triangle `lower`, and copies them to a matrix with this stride.
#[inline(always)]
fn substitute<C: Cpu>(cpu: C, lower: View<'_>, band: &mut ViewMut<'_>, copy: &mut [f64], copy_stride: usize) {
    let (cols, stride) = (band.cols(), band.stride());
    for first in (0..cols).step_by(LANES) {
        let (data, extents) = (&mut band.data_mut()[first * stride..], [LANES, cols - first]);
        let mut rows = read_transposed(cpu, data, stride, extents);
        for l in 0..LANES - 1 {
            let column = &lower.stored_column(l)[..LANES];
            for i in l + 1..LANES {
                rows[i] = rows[i].minus_product(rows[l], cpu.splat(column[i]));
            }
        }
        let columns = Octet::transposed(rows);
        write_tile(columns, data, stride, extents);
        write_tile(columns, &mut copy[first * copy_stride..], copy_stride, extents);
    }
}

#[inline(always)]
fn factor_panel<C: Cpu>(cpu: C, a: &mut ViewMut<'_>, pivots: &mut [usize]) {
    let (rows, cols, stride) = (a.rows(), a.cols(), a.stride());
    let data = a.data_mut();
    for (j, pivot) in pivots.iter_mut().enumerate() {
        let (done, column) = data.split_at_mut(j * stride);
        let (above, rest) = column[..rows].split_at_mut(j);
        for l in 0..j {
            for i in l + 1..j {
                above[i] -= done[i + l * stride] * above[l];
            }
        }
        let (zero, mut sizes) = (cpu.splat(0.0), cpu.splat(0.0));
        for (part, entries) in rest.chunks_mut(LANES).enumerate() {
            let mut sum = cpu.load_first(entries);
            for (l, &factor) in above.iter().enumerate() {
                let earlier = &done[j + part * LANES + l * stride..][..entries.len()];
                sum = sum.minus_product(cpu.load_first(earlier), cpu.splat(factor));
            }
            sum.store_first(entries);
            sizes = sum.max(zero - sum).max(sizes);
        }
        let largest = sizes.lanes().into_iter().fold(0.0, |largest, size| if size > largest { size } else { largest });
        *pivot = rest.iter().position(|x| x.abs() == largest || x.is_nan()).unwrap_or(0);
        let head = rest[*pivot];
        if head.abs() >= f64::MIN_POSITIVE {
            let reciprocal = cpu.splat(head.recip());
            for entries in rest.chunks_mut(LANES) {
                (cpu.load_first(entries) * reciprocal).store_first(entries);
            }
        } else if head != 0.0 {
            rest.iter_mut().for_each(|x| *x /= head);
        }
        rest[*pivot] = head;
        (0..cols).for_each(|l| data.swap(j + l * stride, j + *pivot + l * stride));
    }
}
