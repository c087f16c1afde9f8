//! Products with at most eight rows. The commonest shapes of the left factor have a kernel each, without loops over it.

use raot_dense::View;

use super::rounding_order::add_row_product;
use super::simd::vectorized;

/// The largest inner extent that has kernels of its own.
const WIDEST: usize = 6;

type Kernel = fn(&mut [f64], &View<'_>, &View<'_>);

const fn kernels<const ROWS: usize>() -> [Kernel; WIDEST + 1] {
    [
        any_width::<ROWS>,
        fixed::<ROWS, 1>,
        fixed::<ROWS, 2>,
        fixed::<ROWS, 3>,
        fixed::<ROWS, 4>,
        fixed::<ROWS, 5>,
        fixed::<ROWS, WIDEST>,
    ]
}

static KERNELS: [[Kernel; WIDEST + 1]; 8] = [
    kernels::<1>(),
    kernels::<2>(),
    kernels::<3>(),
    kernels::<4>(),
    kernels::<5>(),
    kernels::<6>(),
    [any_width::<7>; WIDEST + 1],
    [any_width::<8>; WIDEST + 1],
];

/// Writes the product to the whole matrix `out`.
#[inline(always)]
pub(crate) fn multiply_small(out: &mut [f64], a: &View<'_>, b: &View<'_>) {
    let is_whole = a.data().len() == a.rows() * a.cols();
    if let Some(row) = a.rows().checked_sub(1) {
        KERNELS[row][if is_whole && a.cols() <= WIDEST { a.cols() } else { 0 }](out, a, b);
    }
}

fn fixed<const ROWS: usize, const INNER: usize>(out: &mut [f64], a: &View<'_>, b: &View<'_>) {
    vectorized(
        #[inline(always)]
        || {
            let (stored, mut left) = (&a.data()[..ROWS * INNER], [[0.0; ROWS]; INNER]);
            if a.is_transposed() {
                for (l, column) in left.iter_mut().enumerate() {
                    for (i, x) in column.iter_mut().enumerate() {
                        *x = stored[i * INNER + l];
                    }
                }
            } else {
                left.as_flattened_mut().copy_from_slice(stored);
            }
            let (right, (down, across)) = (b.data(), b.steps());
            if out.len() == ROWS && a.steps().0 == 1 {
                for (i, out) in out.iter_mut().enumerate() {
                    *out = add_row_product(0.0, i < ROWS / 4 * 4, INNER, |l| (left[l][i], right[l * down]));
                }
                return;
            }
            for (j, out) in out.as_chunks_mut::<ROWS>().0.iter_mut().enumerate() {
                let mut sums = [0.0; ROWS];
                for (l, column) in left.iter().enumerate() {
                    add_multiple(&mut sums, column, right[l * down + j * across]);
                }
                *out = sums;
            }
        },
    );
}

#[inline(always)]
fn add_multiple<const ROWS: usize>(sums: &mut [f64; ROWS], column: &[f64], factor: f64) {
    for (sum, x) in sums.iter_mut().zip(&column[..ROWS]) {
        *sum = x.mul_add(factor, *sum);
    }
}

fn any_width<const ROWS: usize>(out: &mut [f64], a: &View<'_>, b: &View<'_>) {
    vectorized(
        #[inline(always)]
        || {
            let (inner, (a_down, a_across), (b_down, b_across)) = (a.cols(), a.steps(), b.steps());
            let (left, right) = (a.data(), b.data());
            if out.len() == ROWS && a_down == 1 {
                for (i, out) in out.iter_mut().enumerate() {
                    let pair = |l: usize| (left[i + l * a_across], right[l * b_down]);
                    *out = add_row_product(0.0, i < ROWS / 4 * 4, inner, pair);
                }
                return;
            }
            for (j, out) in out.as_chunks_mut::<ROWS>().0.iter_mut().enumerate() {
                let mut sums = [0.0; ROWS];
                for l in 0..inner {
                    let factor = right[l * b_down + j * b_across];
                    if a_down == 1 {
                        add_multiple(&mut sums, &left[l * a_across..], factor);
                    } else {
                        for (i, sum) in sums.iter_mut().enumerate() {
                            *sum = left[i * a_down + l].mul_add(factor, *sum);
                        }
                    }
                }
                *out = sums;
            }
        },
    );
}
