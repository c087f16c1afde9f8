use raot_core::{helper, thread_limit};
use std::ptr::with_exposed_provenance;
use std::sync::atomic::{AtomicBool, Ordering};
const PIECE: usize = 4096;
type Part = unsafe extern "C" fn(arguments: *const u64, from: usize, to: usize, sum: *mut [f64; 3]) -> u64;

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
    let (width, has_succeeded) = (PIECE.div_ceil(rows), AtomicBool::new(true));
    raot_workers::for_each(columns.div_ceil(width), thread_limit(), &|piece| {
        if run(piece * width, columns.min((piece + 1) * width)) == 0 {
            has_succeeded.store(false, Ordering::Relaxed);
        }
    });
    has_succeeded.into_inner().into()
}
