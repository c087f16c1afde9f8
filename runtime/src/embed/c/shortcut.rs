//! Lets the glue call the typed code of a pure function itself, with no frame.

use std::cell::RefCell;

use raot_core::{Kind, Logical, Str, Value, program};

use super::layout::Matrix;
use crate::embed::library::Library;
use crate::embed::{STAGE, Stage, guarded};

/// The function's enclosure, and how deep it may recurse. Zeros if it may not be called so.
#[repr(C)]
struct Shortcut(u64, i64);

/// The glue's thread-local shortcuts that have been filled in. They must not outlive the thread's R objects.
#[derive(Default)]
struct Granted(Vec<*mut Shortcut>);

thread_local! {
    static GRANTED: RefCell<Granted> = RefCell::default();
}

impl Drop for Granted {
    fn drop(&mut self) {
        // SAFETY: a thread's storage lasts until all of its destructors have run.
        self.0.iter().for_each(|&shortcut| unsafe { shortcut.write(Shortcut(0, 0)) });
    }
}

/// Fills in a thread-local shortcut, which is good until boxed code next runs on this thread.
#[unsafe(no_mangle)]
unsafe extern "C" fn raot_export_shortcut(library: &Library, index: usize, shortcut: *mut Shortcut) {
    // Boxed code goes on after a callback. A first call takes the long way, which reports what the top level did.
    if STAGE.get() != Stage::Idle {
        return;
    }
    let _ = guarded(library.program, || {
        let function = &library.functions()[index];
        if let Some((enclosure, calls_left)) = program::typed_entry(&Str::new(&function.name), function.position) {
            GRANTED.with_borrow_mut(|Granted(all)| all.extend(Some(shortcut).filter(|new| !all.contains(new))));
            // SAFETY: the glue passes the address of its own variable.
            unsafe { shortcut.write(Shortcut(enclosure, calls_left)) };
        }
        Ok(())
    });
}

/// The bits of a vector (rank 1) or a matrix over the caller's memory, or 0 if the long way is to find fault with it.
/// `mode` counts logical, integer and double from 0.
#[unsafe(no_mangle)]
unsafe extern "C" fn raot_export_lend(&Matrix { data, rows, columns, .. }: &Matrix, mode: u32, rank: u32) -> u64 {
    let kind = [Kind::Logical, Kind::Integer, Kind::Double][mode as usize % 3];
    let is_extent = |extent: i64| (1..=i32::MAX.into()).contains(&extent);
    let is_aligned = data.addr().is_multiple_of(if kind == Kind::Double { 8 } else { 4 });
    if !is_extent(rows) || !is_extent(columns) || rank == 1 && columns > 1 || data.is_null() || !is_aligned {
        return 0;
    }
    let length = (rows * columns) as usize;
    if length >= 1 << 52 {
        return 0;
    }
    // SAFETY: the header asks for that many elements, unchanged during the call, and the glue gives the value back.
    let vector = unsafe {
        match kind {
            Kind::Logical => Value::borrowing(std::slice::from_raw_parts(data.cast::<Logical>(), length)),
            Kind::Integer => Value::borrowing(std::slice::from_raw_parts(data.cast::<i32>(), length)),
            _ => Value::borrowing(std::slice::from_raw_parts(data.cast::<f64>(), length)),
        }
    };
    if rank == 1 { vector } else { vector.into_matrix(rows as usize, columns as usize) }.into_bits()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn raot_export_take_back(bits: u64) {
    // SAFETY: the glue passes what `raot_export_lend` gave, and 0 is a double.
    unsafe { Value::from_bits(bits) }.end_borrow();
}
