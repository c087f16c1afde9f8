//! Products of matrices that fit in the cache. faer packs both operands first, which doubles their time.

use std::mem::MaybeUninit;

use raot_dense::{Update, View, ViewMut};

use super::octet::{Cpu, LANES, Octet, with_cpu};
use super::transpose::transpose;

/// Multiply-adds beyond which packing and threads pay.
const LARGEST_VOLUME: usize = 1 << 20;
/// Elements of the left factor, which is read once for each strip of the result.
const LARGEST_LEFT: usize = 1 << 14;
/// The extents of the piece of a transposed left factor that is turned round at a time.
const BAND: usize = 4 * LANES;
const DEPTH: usize = 128;

pub(super) fn fits_cache(a: View<'_>, b: View<'_>) -> bool {
    a.rows() * a.cols() <= LARGEST_LEFT && a.rows() * a.cols() * b.cols() <= LARGEST_VOLUME
}

/// Updates `out` with the product. No extent may be zero.
#[inline]
pub(super) fn update_in_cache(out: &mut ViewMut<'_>, how: Update, a: &View<'_>, b: &View<'_>) {
    if a.is_transposed() { update_turned(out, how, a, b) } else { update_as_stored(out, how, a, b) }
}

fn update_turned(out: &mut ViewMut<'_>, how: Update, a: &View<'_>, b: &View<'_>) {
    #[repr(align(64))]
    struct Room(MaybeUninit<[f64; BAND * DEPTH]>);
    let mut room = Room(MaybeUninit::uninit());
    // SAFETY: the room holds that many doubles, and a product reads only those that `transpose` has written.
    let room = unsafe { std::slice::from_raw_parts_mut(room.0.as_mut_ptr().cast::<f64>(), BAND * DEPTH) };
    for first in (0..a.cols()).step_by(DEPTH) {
        let how = if first > 0 && how == Update::Replace { Update::Add } else { how };
        for row in (0..a.rows()).step_by(BAND) {
            let (rows, inner, cols) = (BAND.min(a.rows() - row), DEPTH.min(a.cols() - first), b.cols());
            let stride = rows.next_multiple_of(LANES);
            transpose(a.block(row, first, rows, inner), ViewMut::strided(room, rows, inner, stride));
            let (left, right) = (View::strided(room, rows, inner, stride), b.block(first, 0, inner, cols));
            update_as_stored(&mut out.block(row, 0, rows, cols), how, &left, &right);
        }
    }
}

fn update_as_stored(out: &mut ViewMut<'_>, how: Update, a: &View<'_>, b: &View<'_>) {
    let (rows, inner, cols, (down, across)) = (a.rows(), a.cols(), b.cols(), b.steps());
    let (left_stride, stride) = (a.stride(), out.stride());
    let left = &a.data()[..(inner - 1) * left_stride + rows];
    let right = &b.data()[..=(inner - 1) * down + (cols - 1) * across];
    let out = &mut out.data_mut()[..(cols - 1) * stride + rows];
    with_cpu!(|cpu| Product { out, stride, how, left, left_stride, right, down, across, rows, inner, cols }.run(cpu));
}

/// Each slice ends with the last element of its matrix.
struct Product<'a> {
    out: &'a mut [f64],
    stride: usize,
    how: Update,
    left: &'a [f64],
    left_stride: usize,
    right: &'a [f64],
    down: usize,
    across: usize,
    rows: usize,
    inner: usize,
    cols: usize,
}

impl Product<'_> {
    #[inline(always)]
    fn run<C: Cpu>(mut self, cpu: C) {
        let mut row = 0;
        while row < self.rows {
            row += match (self.rows - row).div_ceil(LANES) {
                _ if !C::IS_WIDE => self.band::<C, 1, 6>(cpu, row),
                1 => self.band::<C, 1, 8>(cpu, row),
                2 => self.band::<C, 2, 8>(cpu, row),
                3 | 5 | 6 => self.band::<C, 3, 4>(cpu, row),
                _ => self.band::<C, 4, 4>(cpu, row),
            };
        }
    }

    /// Does the rows from `row` that `HEIGHT` octets cover, and says how many that is.
    #[inline(always)]
    fn band<C: Cpu, const HEIGHT: usize, const WIDEST: usize>(&mut self, cpu: C, row: usize) -> usize {
        let mut col = 0;
        while col < self.cols {
            col += match self.cols - col {
                left if left >= WIDEST => self.tile::<C, HEIGHT, WIDEST>(cpu, row, col),
                left if left >= 4 && WIDEST > 4 => self.tile::<C, HEIGHT, 4>(cpu, row, col),
                1 => self.tile::<C, HEIGHT, 1>(cpu, row, col),
                _ => self.tile::<C, HEIGHT, 2>(cpu, row, col),
            };
        }
        HEIGHT * LANES
    }

    /// One block of the result, summed in registers. Gives its width.
    #[inline(always)]
    fn tile<C: Cpu, const HEIGHT: usize, const WIDTH: usize>(&mut self, cpu: C, row: usize, col: usize) -> usize {
        assert!(row + (HEIGHT - 1) * LANES < self.rows && col + WIDTH <= self.cols);
        let last_count = (self.rows - row - (HEIGHT - 1) * LANES).min(LANES);
        let span = |start: usize, part: usize| {
            start + part * LANES..start + part * LANES + if part + 1 == HEIGHT { last_count } else { LANES }
        };
        let mut sums = [[cpu.splat(0.0); HEIGHT]; WIDTH];
        for l in 0..self.inner {
            let mut column = [cpu.splat(0.0); HEIGHT];
            for (part, octet) in column.iter_mut().enumerate() {
                // SAFETY: by the assertion these are rows of the left factor, in one of its columns.
                *octet = cpu.load_first(unsafe { self.left.get_unchecked(span(row + l * self.left_stride, part)) });
            }
            for (j, sums) in sums.iter_mut().enumerate() {
                // SAFETY: by the assertion this is a column of the right factor, and `l` one of its rows.
                let factor = cpu.splat(unsafe { *self.right.get_unchecked(l * self.down + (col + j) * self.across) });
                for part in 0..HEIGHT {
                    sums[part] = sums[part].plus_product(column[part], factor);
                }
            }
        }
        if self.how != Update::Replace {
            let sign = cpu.splat(if self.how == Update::Add { 1.0 } else { -1.0 });
            for (j, sums) in sums.iter_mut().enumerate() {
                for (part, sum) in sums.iter_mut().enumerate() {
                    // SAFETY: by the assertion these are rows of the result, in one of its columns.
                    let before = unsafe { self.out.get_unchecked(span(row + (col + j) * self.stride, part)) };
                    *sum = cpu.load_first(before).plus_product(*sum, sign);
                }
            }
        }
        for (j, sums) in sums.iter().enumerate() {
            for (part, sum) in sums.iter().enumerate() {
                // SAFETY: as above.
                sum.store_first(unsafe { self.out.get_unchecked_mut(span(row + (col + j) * self.stride, part)) });
            }
        }
        WIDTH
    }
}
