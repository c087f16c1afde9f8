//! A value is 64 bits: a double, or a tag and a payload in the NaN space that arithmetic never produces.

pub const TAG_SHIFT: u32 = 48;
pub const PAYLOAD: u64 = (1 << TAG_SHIFT) - 1;

/// Every pattern below this one is a double.
pub const INTEGER: u64 = 0xFFF9 << TAG_SHIFT;
pub const LOGICAL: u64 = 0xFFFA << TAG_SHIFT;
pub const SPECIAL: u64 = 0xFFFB << TAG_SHIFT;
pub const SYMBOL: u64 = 0xFFFC << TAG_SHIFT;
pub const STRING: u64 = 0xFFFD << TAG_SHIFT;
pub const OBJECT: u64 = 0xFFFE << TAG_SHIFT;
/// A promise or a special binding: what a variable holds in place of its value.
pub const INDIRECT: u64 = 0xFFFF << TAG_SHIFT;
/// From here on, the payload points at a 32-bit reference count.
pub const COUNTED: u64 = SYMBOL;

/// Set in the address of a string that may equal one with other bits, such as a string in Latin-1.
pub const RARE_TEXT: u64 = 4;

pub const NULL: u64 = SPECIAL;
/// An empty argument, which R shows as the empty symbol.
pub const MISSING: u64 = SPECIAL | 1;
pub const UNBOUND: u64 = SPECIAL | 2;
/// Returned in place of a value while the thread unwinds.
pub const FAILED: u64 = SPECIAL | 3;
pub const NA_STRING: u64 = SPECIAL | 4;

pub const NA_INTEGER: i32 = i32::MIN;
pub const NA_REAL: u64 = 0x7FF8_0000_0000_07A2;
pub const NAN: u64 = 0x7FF8_0000_0000_0000;

pub const fn integer(value: i32) -> u64 {
    INTEGER | value as u32 as u64
}

pub const fn logical(value: i32) -> u64 {
    LOGICAL | value as u32 as u64
}

/// A flag of vectors whose elements are not theirs to write, however few references they have.
pub const BORROWED_ELEMENTS: u8 = 2;

/// Byte offsets of the fields that generated code reads.
pub mod offset {
    pub const FLAGS: usize = 5;
    pub const VECTOR_LENGTH: usize = 16;
    pub const VECTOR_DATA: usize = 32;
    pub const FRAME_PARENT: usize = 16;
    /// A unit starts with the address of its constants.
    pub const FRAME_UNIT: usize = 40;
    pub const FRAME_SLOTS: usize = 56;
    pub const CLOSURE_ENV: usize = 16;
}
