//! Products of matrices that fit in the cache, on AVX-512. faer packs its operands first, which doubles their time.

use std::arch::x86_64::{
    __mmask8, _mm512_fmadd_pd, _mm512_mask_storeu_pd, _mm512_maskz_loadu_pd, _mm512_set1_pd, _mm512_setzero_pd,
};

use raot_dense::View;

/// Multiply-adds beyond which packing and threads pay.
const LARGEST_VOLUME: usize = 1 << 20;
/// Elements of the left factor, which is read once for each strip of the result.
const LARGEST_LEFT: usize = 1 << 14;
const LANES: usize = 8;

/// Writes the product to the whole matrix `out`, or says that it has not. No extent may be zero.
pub(super) fn multiply_in_cache(out: &mut [f64], a: View<'_>, b: View<'_>) -> bool {
    let (rows, inner, cols) = (a.rows(), a.cols(), b.cols());
    if rows * inner > LARGEST_LEFT || rows * inner * cols > LARGEST_VOLUME || !is_x86_feature_detected!("avx512f") {
        return false;
    }
    let mut columns = Vec::new();
    if a.is_transposed() {
        columns.resize(rows * inner, 0.0);
        for i in 0..rows {
            columns[i..].iter_mut().step_by(rows).zip(a.stored_column(i)).for_each(|(to, from)| *to = *from);
        }
    }
    let a = if a.is_transposed() { View::new(&columns, rows, inner) } else { a };
    // SAFETY: the processor has the feature.
    unsafe { multiply(out, &a, &b) };
    true
}

#[target_feature(enable = "avx512f")]
fn multiply(out: &mut [f64], a: &View<'_>, b: &View<'_>) {
    for row in (0..a.rows()).step_by(4 * LANES) {
        match (a.rows() - row).div_ceil(LANES) {
            1 => band::<1>(out, a, b, row),
            2 => band::<2>(out, a, b, row),
            3 => band::<3>(out, a, b, row),
            _ => band::<4>(out, a, b, row),
        }
    }
}

/// The rows from `row` that `HEIGHT` vectors cover.
#[target_feature(enable = "avx512f")]
fn band<const HEIGHT: usize>(out: &mut [f64], a: &View<'_>, b: &View<'_>, row: usize) {
    let whole = b.cols() / 4 * 4;
    (0..whole).step_by(4).for_each(|col| tile::<HEIGHT, 4>(out, a, b, row, col));
    match b.cols() - whole {
        0 => {}
        1 => tile::<HEIGHT, 1>(out, a, b, row, whole),
        2 => tile::<HEIGHT, 2>(out, a, b, row, whole),
        _ => tile::<HEIGHT, 3>(out, a, b, row, whole),
    }
}

/// One block of the result, summed in registers.
#[target_feature(enable = "avx512f")]
#[inline]
fn tile<const HEIGHT: usize, const WIDTH: usize>(out: &mut [f64], a: &View<'_>, b: &View<'_>, row: usize, col: usize) {
    let (rows, inner, stride, (down, across)) = (a.rows(), a.cols(), a.steps().1, b.steps());
    let count = (rows - row).min(HEIGHT * LANES);
    let last_lanes: __mmask8 = u8::MAX >> (HEIGHT * LANES - count);
    let mask = |vector: usize| if vector + 1 == HEIGHT { last_lanes } else { u8::MAX };
    let left = &a.data()[row..][..(inner - 1) * stride + count];
    let right = &b.data()[col * across..][..=(inner - 1) * down + (WIDTH - 1) * across];
    let mut sums = [[_mm512_setzero_pd(); HEIGHT]; WIDTH];
    for l in 0..inner {
        let mut column = [_mm512_setzero_pd(); HEIGHT];
        for (vector, part) in column.iter_mut().enumerate() {
            // SAFETY: the unmasked lanes are among the `count` elements from `l * stride`, which `left` holds.
            *part = unsafe { _mm512_maskz_loadu_pd(mask(vector), left.as_ptr().add(l * stride + vector * LANES)) };
        }
        for (j, sums) in sums.iter_mut().enumerate() {
            // SAFETY: `right` ends at this position for the last `l` and `j`.
            let factor = _mm512_set1_pd(unsafe { *right.get_unchecked(l * down + j * across) });
            for (sum, part) in sums.iter_mut().zip(column) {
                *sum = _mm512_fmadd_pd(part, factor, *sum);
            }
        }
    }
    for (j, sums) in sums.iter().enumerate() {
        let out = &mut out[row + (col + j) * rows..][..count];
        for (vector, &sum) in sums.iter().enumerate() {
            // SAFETY: the unmasked lanes are among the `count` elements of `out`.
            unsafe { _mm512_mask_storeu_pd(out.as_mut_ptr().add(vector * LANES), mask(vector), sum) };
        }
    }
}
