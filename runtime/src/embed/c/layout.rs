//! The structs of the generated header, and where a C compiler puts their fields.

use std::alloc::Layout;
use std::ffi::c_void;

use raot_core::Complex;
use raot_interface::{Field, Mode, Type};

use crate::embed::arrow::Table;

/// `raot_matrix` and its kin.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Matrix {
    pub data: *const u8,
    pub rows: i64,
    pub columns: i64,
    pub owner: *mut c_void,
}

/// `raot_array` and its kin.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Array {
    pub data: *const u8,
    pub rank: i64,
    pub dim: *const i64,
    pub owner: *mut c_void,
}

/// `raot_string`, and a list of any length.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Run {
    pub data: *const u8,
    pub length: i64,
    pub owner: *mut c_void,
}

/// The length of a missing string in an array.
pub const NA_LENGTH: i64 = -1;

/// `raot_buffer`.
#[repr(C)]
pub struct Buffer {
    pub data: *mut u8,
    pub capacity: i64,
    pub size: i64,
}

/// The size of one element of an array.
pub fn element_size(mode: Mode) -> usize {
    if mode == Mode::Logical { size_of::<i32>() } else { layout_of(&Type::Scalar(mode)).size() }
}

pub fn layout_of(ty: &Type) -> Layout {
    match ty {
        Type::Any | Type::Null | Type::Callback(..) => Layout::new::<()>(),
        Type::Scalar(Mode::Logical | Mode::Raw) => Layout::new::<u8>(),
        Type::Scalar(Mode::Integer) => Layout::new::<i32>(),
        Type::Scalar(Mode::Double) => Layout::new::<f64>(),
        Type::Scalar(Mode::Complex) => Layout::new::<Complex>(),
        Type::Scalar(Mode::Character | Mode::Factor) | Type::Sequence(_) => Layout::new::<Run>(),
        Type::Array(_, sizes) if sizes.len() > 2 => Layout::new::<Array>(),
        Type::Array(..) => Layout::new::<Matrix>(),
        Type::Table(_) => Layout::new::<Table>(),
        Type::Record(fields) => {
            fields.iter().fold(Layout::new::<()>(), |so_far, field| after(so_far, field).0).pad_to_align()
        }
    }
}

fn after(so_far: Layout, field: &Field) -> (Layout, usize) {
    so_far.extend(layout_of(&field.ty)).expect("a declared struct is far smaller than memory")
}

/// Each field of a struct with its offset.
pub fn placed(fields: &[Field]) -> impl Iterator<Item = (&Field, usize)> {
    fields.iter().scan(Layout::new::<()>(), |so_far, field| {
        let offset;
        (*so_far, offset) = after(*so_far, field);
        Some((field, offset))
    })
}

/// Zeroed memory for one value of a type. Its address must be taken after its last move.
pub fn blank(ty: &Type) -> smallvec::SmallVec<[u64; 16]> {
    smallvec::smallvec![0; layout_of(ty).size().div_ceil(8)]
}
