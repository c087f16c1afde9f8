//! Data frames through the Arrow C data interface, as a struct array with a child for each column.

pub mod read;
pub mod write;

use std::ffi::{c_char, c_int, c_void};

/// `ARROW_FLAG_DICTIONARY_ORDERED` and `ARROW_FLAG_NULLABLE`.
const ORDERED: i64 = 1;
const NULLABLE: i64 = 2;

/// `struct ArrowSchema`.
#[repr(C)]
pub struct Schema {
    format: *const c_char,
    name: *const c_char,
    metadata: *const c_char,
    flags: i64,
    child_count: i64,
    children: *mut *mut Schema,
    dictionary: *mut Schema,
    release: Option<unsafe extern "C" fn(*mut Schema)>,
    private_data: *mut c_void,
}

/// `struct ArrowArray`.
#[repr(C)]
pub struct Array {
    length: i64,
    null_count: i64,
    offset: i64,
    buffer_count: i64,
    child_count: i64,
    buffers: *mut *const u8,
    children: *mut *mut Array,
    dictionary: *mut Array,
    release: Option<unsafe extern "C" fn(*mut Array)>,
    private_data: *mut c_void,
}

/// `struct ArrowArrayStream`.
#[repr(C)]
pub struct Stream {
    get_schema: unsafe extern "C" fn(*mut Stream, *mut Schema) -> c_int,
    get_next: unsafe extern "C" fn(*mut Stream, *mut Array) -> c_int,
    get_last_error: unsafe extern "C" fn(*mut Stream) -> *const c_char,
    release: Option<unsafe extern "C" fn(*mut Stream)>,
    private_data: *mut c_void,
}

/// `raot_table`.
#[repr(C)]
pub struct Table {
    pub schema: Schema,
    pub array: Array,
}

impl Table {
    /// Releases whichever of the two the consumer has not released or moved.
    pub fn release(&mut self) {
        self.schema.release();
        self.array.release();
    }
}

impl Schema {
    fn release(&mut self) {
        // SAFETY: a struct that is not yet released may be, and the callback marks it so.
        self.release.inspect(|release| unsafe { release(self) });
    }
}

impl Array {
    fn release(&mut self) {
        // SAFETY: as above.
        self.release.inspect(|release| unsafe { release(self) });
    }
}

// A struct that is held by value is ours to release. The caller's are only ever seen through references.
impl Drop for Schema {
    fn drop(&mut self) {
        self.release();
    }
}

impl Drop for Array {
    fn drop(&mut self) {
        self.release();
    }
}
