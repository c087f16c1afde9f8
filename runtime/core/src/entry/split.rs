//! Splits a long fused loop across threads.
//!
//! The pieces depend on the length alone and are added up in order, so the result never depends on the number of
//! threads.

use std::mem::MaybeUninit;
use std::ptr::with_exposed_provenance;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::helper;
use crate::thread_limit;

/// Elements in one piece: a whole number of vectors, and enough to outweigh claiming it.
const PIECE: usize = 4096;

/// Runs elements `from..to`, writes their sum, its rounding error and their absolute sum, and says whether it
/// succeeded.
type Part = unsafe extern "C" fn(arguments: *const u64, from: usize, to: usize, sum: *mut [f64; 3]) -> u64;

/// The sum of all elements, or 0 for a loop that stores them; NaN if the loop failed. `magnitude`
/// receives the sum of absolute values.
#[helper(effect = Private)]
unsafe extern "C" fn raot_split(
    part: Part,
    arguments: *const u64,
    length: usize,
    magnitude: &mut MaybeUninit<f64>,
) -> f64 {
    // Threads may share an address, but no pointer.
    let arguments = arguments.expose_provenance();
    let run = |from: usize, to: usize| {
        let mut sum = [0.0; 3];
        // SAFETY: generated code made the part for these arguments, and pieces share no element that it writes.
        if unsafe { part(with_exposed_provenance(arguments), from, to, &raw mut sum) } == 0 {
            [f64::NAN; 3]
        } else {
            sum
        }
    };
    if length < 4 * PIECE {
        let [sum, error, own_magnitude] = run(0, length);
        magnitude.write(own_magnitude);
        return sum + error;
    }
    let sums: Vec<[AtomicU64; 3]> = std::iter::repeat_with(Default::default).take(length.div_ceil(PIECE)).collect();
    raot_workers::for_each(sums.len(), thread_limit(), &|piece| {
        let sum = run(piece * PIECE, length.min((piece + 1) * PIECE));
        sums[piece].iter().zip(sum).for_each(|(kept, number)| kept.store(number.to_bits(), Ordering::Relaxed));
    });
    let (mut total, mut error, magnitude) = (0.0, 0.0, magnitude.write(0.0));
    for [sum, own_error, own_magnitude] in
        sums.into_iter().map(|sums| sums.map(|bits| f64::from_bits(bits.into_inner())))
    {
        *magnitude += own_magnitude;
        let next: f64 = total + sum;
        let from_sum = next - total;
        (total, error) = (next, error + own_error + ((total - (next - from_sum)) + (sum - from_sum)));
    }
    total + error
}

/// The same for a loop that stores a matrix, whose part takes a range of columns. Says whether it succeeded.
#[helper(effect = Private)]
unsafe extern "C" fn raot_split_columns(part: Part, arguments: *const u64, rows: usize, columns: usize) -> u64 {
    let arguments = arguments.expose_provenance();
    // SAFETY: as above. A loop that stores writes no sum.
    let run =
        |from: usize, to: usize| unsafe { part(with_exposed_provenance(arguments), from, to, std::ptr::null_mut()) };
    if rows * columns < 8 * PIECE {
        return run(0, columns);
    }
    // A part may go by tiles of eight columns.
    let (width, has_succeeded) =
        (PIECE.div_ceil(rows).next_multiple_of(if columns >= 64 { 8 } else { 1 }), AtomicBool::new(true));
    raot_workers::for_each(columns.div_ceil(width), thread_limit(), &|piece| {
        if run(piece * width, columns.min((piece + 1) * width)) == 0 {
            has_succeeded.store(false, Ordering::Relaxed);
        }
    });
    has_succeeded.into_inner().into()
}
