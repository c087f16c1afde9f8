//! What typed code and the runtime tell each other.

/// An island's outcome when it has changed nothing. Outcomes above [`FINISHED`] say where boxed code goes on.
pub const DECLINED: i64 = 0;
pub const FINISHED: i64 = 1;

/// The bits that describe a value to typed code.
pub mod layout {
    pub const MATRIX: i64 = 1;
    /// It has a `dim` of another length than two.
    pub const OTHER_ARRAY: i64 = 2;
    /// It has an attribute other than `dim`.
    pub const LABELLED: i64 = 4;
    pub const OBJECT: i64 = 8;
    pub const INTEGER: i64 = 16;
    pub const FUNCTION: i64 = 32;
    /// `x[i]` may have a name.
    pub const NAMED_ELEMENTS: i64 = 64;
    /// `x[i, j]` may have one, as only some dimensions have names.
    pub const NAMED_CELLS: i64 = 128;
}

/// A range loop's step is multiplied by this where its variable is a double, as inside `compile()`.
pub const DOUBLE_STEP: i32 = 2;

/// Beside a bit for each mode, this one lets `NULL` pass for an empty vector.
pub const OR_NULL: u32 = 8;
/// This one lets a range stay compact, with a null data pointer.
pub const OR_COMPACT: u32 = 16;
/// This one says that all elements of a compact range are about to be read.
pub const NEEDS_ALL: u32 = 32;

/// The bits that say how one factor of a chain of products is made from its value, and for how many there is room.
pub const FORM_BITS: usize = 3;
pub const MOST_FACTORS: usize = 10;
/// Among the forms of a chain of products: it was not written from left to right.
pub const BRACKETED: i32 = 1 << 30;

/// In place of an array's columns: its doubles are the parts of complex numbers. A matrix subtracts its columns from this.
pub const COMPLEX_COLUMNS: i64 = -2;

/// The table in which the results of a loop's turns wait: a column for each value, with a cell for each turn.
pub mod ahead {
    pub const MOST_LANES: usize = 16;
    pub const MOST_TURNS: usize = 8192;
    /// A little longer than it must be, so that the cells of one turn do not compete for a place in the cache.
    pub const COLUMN_LENGTH: usize = MOST_TURNS + MOST_LANES + 8;
}

/// In place of the label of a name that typed code cannot carry.
pub const REFUSED_LABEL: f64 = -1.0;

/// The arguments that a function's direct entry takes, of which it may ignore the last.
pub const DIRECT_ARGUMENTS: usize = 4;
