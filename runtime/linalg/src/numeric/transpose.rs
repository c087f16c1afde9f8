//! Transposed copies, made in tiles of eight by eight.

use raot_core::thread_limit;
use raot_dense::{View, ViewMut};

use super::octet::{Cpu, LANES, Octet, with_cpu};

/// The order from which a transposed triangle pays for threads.
const THREADED: usize = 256;
/// Columns that are written side by side: each line that is read then serves at once.
const STRIP: usize = 4 * LANES;

/// Writes the transpose of `source`, as it is stored, to `out`.
pub(crate) fn transpose(source: View<'_>, mut out: ViewMut<'_>) {
    let (rows, cols, stride) = (out.rows(), out.cols(), out.stride());
    let (from, step) = (source.data(), source.stride());
    with_cpu!(|cpu| {
        let to = out.data_mut();
        for strip in (0..cols).step_by(STRIP) {
            for i in (0..rows).step_by(LANES) {
                for j in (strip..cols.min(strip + STRIP)).step_by(LANES) {
                    let tile = read_transposed(cpu, &from[j + i * step..], step, [cols - j, rows - i]);
                    write_tile(tile, &mut to[i + j * stride..], stride, [rows - i, cols - j]);
                }
            }
        }
    });
}

/// The transpose of the tile at the start of a matrix with these extents.
#[inline(always)]
pub(super) fn read_transposed<C: Cpu>(
    cpu: C,
    data: &[f64],
    stride: usize,
    [rows, cols]: [usize; 2],
) -> [C::Octet; LANES] {
    let (mut tile, height) = ([cpu.splat(0.0); LANES], rows.min(LANES));
    assert!(cols > 0 && (cols.min(LANES) - 1) * stride + height <= data.len());
    for (j, column) in tile.iter_mut().enumerate() {
        // A lacking column repeats the last, which spares a branch.
        let start = j.min(cols - 1) * stride;
        // SAFETY: by the assertion, the last column ends inside the slice.
        *column = cpu.load_first(unsafe { data.get_unchecked(start..start + height) });
    }
    Octet::transposed(tile)
}

/// Writes as much of the tile as fits in a matrix with these extents.
#[inline(always)]
pub(super) fn write_tile<V: Octet>(tile: [V; LANES], data: &mut [f64], stride: usize, [rows, cols]: [usize; 2]) {
    let height = rows.min(LANES);
    assert!(cols > 0 && (cols.min(LANES) - 1) * stride + height <= data.len());
    for (j, column) in tile.iter().enumerate() {
        if j < cols {
            // SAFETY: by the assertion, the last column ends inside the slice.
            column.store_first(unsafe { data.get_unchecked_mut(j * stride..j * stride + height) });
        }
    }
}

/// Writes the transpose of the upper triangle of `a` to the lower one of `out`, and some more near the diagonal.
pub(crate) fn upper_to_lower(a: &[f64], n: usize, out: &mut [f64]) {
    raot_dense::for_each_task(out, STRIP * n, if n < THREADED { 1 } else { thread_limit() }, &|strip, out| {
        let (first, width) = (strip * STRIP, out.len() / n);
        let source = View::new(a, n, n).block(first, first, width, n - first);
        transpose(source, ViewMut::new(out, n, width).block(first, 0, n - first, width));
    });
}

/// Copies the upper triangle of a square matrix to the lower one.
pub(crate) fn mirror_upper(a: &mut [f64], n: usize) {
    by_halves(a, n, n, &|a, i, j| a[j + i * n] = a[i + j * n], &|lower, upper| transpose(upper.view(), lower));
}

/// Moves the lower triangle of a square matrix to the upper one, and leaves zeros.
pub(crate) fn move_lower_to_upper(a: &mut [f64], n: usize) {
    by_halves(a, n, n, &|a, i, j| a[i + j * n] = std::mem::take(&mut a[j + i * n]), &|mut lower, upper| {
        transpose(lower.view(), upper);
        (0..lower.cols()).for_each(|j| lower.column(j).fill(0.0));
    });
}

/// Visits all that is off the diagonal: the pairs of blocks that mirror each other, and near it the entries above.
fn by_halves(
    a: &mut [f64],
    n: usize,
    stride: usize,
    entry: &impl Fn(&mut [f64], usize, usize),
    blocks: &(impl Fn(ViewMut<'_>, ViewMut<'_>) + Sync),
) {
    if n <= LANES {
        return (1..n).for_each(|j| (0..j).for_each(|i| entry(a, i, j)));
    }
    let half = n.div_ceil(2).next_multiple_of(LANES);
    let (left, right) = a.split_at_mut(half * stride);
    by_halves(left, half, stride, entry, blocks);
    by_halves(&mut right[half..], n - half, stride, entry, blocks);
    let mut lower = ViewMut::strided(&mut left[half..], n - half, half, stride);
    let mut upper = ViewMut::strided(right, half, n - half, stride);
    if n < 2 * THREADED {
        return blocks(lower, upper);
    }
    // Two tasks can share no column, so they take opposite quarters.
    let cuts = [half / 2, (n - half) / 2];
    for turn in [0, 1] {
        let ((a, b), (c, d)) = (lower.split_columns(cuts[0]), upper.split_columns(cuts[1]));
        let uppers = if turn == 0 { [(0, c), (cuts[1], d)] } else { [(cuts[1], d), (0, c)] };
        let quarters = [(0, a), (cuts[0], b)].into_iter().zip(uppers);
        raot_workers::for_each_part(quarters, thread_limit(), |_, ((i, mut lower), (j, mut upper))| {
            let (height, width) = (lower.cols(), upper.cols());
            blocks(lower.block(j, 0, width, height), upper.block(i, 0, height, width));
        });
    }
}
