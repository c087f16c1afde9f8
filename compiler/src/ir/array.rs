//! The operations that only the array IR has: on whole arrays, on records and on variables.
//!
//! An operation that gives an array has its rows and its columns as its first two operands, so an extent is a constant
//! or any other integer of the code. A vector is one column.

use super::{Function, Mode, Op, Ty, Value};
use crate::hir::Slot;
use crate::primitives::{Algebra, Operation, Reduction};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ArrayOp {
    /// `rows, columns, object`: the elements that an object stores.
    Open,
    /// `rows, 1, start, step`.
    Range,
    Identity,
    /// `rows, columns, source, offset, row_step, column_step`: slices, shifts, transposes and repeats. The element at
    /// `(row, column)` is the source's, counted down its columns, at `offset + row * row_step + column * column_step`.
    View,
    /// `rows, columns, operands`, of which each is an array of that size or a scalar.
    Map(Operation),
    /// `rows, 1, source, positions`: the stored elements of the source at positions that count from one.
    Gather,
    /// `array`, to a float.
    Reduce(Reduction),
    /// `array`, to a new vector with the sum or the mean of each row or column.
    Margin {
        reduction: Reduction,
        of_rows: bool,
    },
    /// `array`, to a new object.
    Make {
        is_matrix: bool,
    },
    /// `target, source`: changes the object behind a view.
    Fill,
    /// `rows, columns`, with -1 columns for a vector, and perhaps an object to write over if nothing else has it.
    Allocate(Mode),
    /// `old, numbers, labels`: a short vector with names, which is written over `old` if nothing else has that.
    Labelled,

    /// `environment, arguments`. It takes over those that `moved` has a bit for, even if it fails.
    Builtin {
        site: u32,
        algebra: Option<Algebra>,
        moved: u64,
    },
    /// `factors`: their product, with some bits for the form of each.
    Chain(i32),
    /// `matrix, right side`, for the transpose of the matrix.
    SolveTransposed {
        is_upper: bool,
    },
    /// `environment, values, names`: a list.
    Record {
        site: u32,
        moved: u64,
    },
    /// `environment, object, subscript`: borrows an element of a list or an environment, or gives `FAILED`.
    Field(u32),

    /// `value`: the same, which now stays alive and unchanged for as long as it is used.
    Hold,
    /// `slots, value`: assigns to a variable.
    Write {
        slot: Slot,
        replaces_object: bool,
    },
    /// The same for a hidden slot, which the program cannot see.
    Keep {
        slot: Slot,
        replaces_object: bool,
    },
    /// `slots`: gives what the variable holds, once an evaluated promise there has made way for its value.
    Force(Slot),
    /// `slots, object`: makes the variable's array that variable's alone, and gives it.
    Unshare {
        slot: Slot,
        mode: Option<Mode>,
        may_be_compact: bool,
    },
    /// `environment, slots, value, subscripts`: assigns to a part of a variable, as this update of the image says.
    Update {
        slot: Slot,
        index: u32,
    },
    /// `environment, old, more`: joins two vectors, perhaps in the first, which the result must replace at once.
    Append(u32),
    /// Ends a statement.
    Commit,
    /// What the statement has done so far, boxed code will either find done or can do again.
    Redoable,
    /// `slots`: a callee leaves, and these of its variables may hold objects.
    DropLocals(Vec<Slot>),
    /// `value`: hands its reference to the next block's parameter, or to the caller.
    Give,
    /// `parameter`: receives that reference.
    Take,
}

/// What an operation does with the reference to an operand.
#[derive(Clone, Copy, PartialEq)]
pub enum Consumes {
    No,
    /// If it is told to, by this bit.
    Optionally(u32),
    Always,
}

impl ArrayOp {
    pub fn may_fail(&self) -> bool {
        use ArrayOp::*;
        !matches!(
            self,
            Field(_)
                | Labelled
                | Hold
                | Write { .. }
                | Keep { .. }
                | Force(_)
                | Commit
                | Redoable
                | DropLocals(_)
                | Give
                | Take
        )
    }

    pub fn written_slot(&self) -> Option<Slot> {
        use ArrayOp::*;
        match *self {
            Write { slot, .. } | Keep { slot, .. } | Force(slot) | Unshare { slot, .. } | Update { slot, .. } => {
                Some(slot)
            }
            _ => None,
        }
    }

    pub fn moved_mut(&mut self) -> Option<&mut u64> {
        if let Self::Builtin { moved, .. } | Self::Record { moved, .. } = self { Some(moved) } else { None }
    }

    pub fn consumes(&self, position: usize, count: usize) -> Consumes {
        match (self, position) {
            (Self::Hold | Self::Give, 0) | (Self::Write { .. } | Self::Keep { .. }, 1) => Consumes::Always,
            // The quick way to a small product only borrows.
            (Self::Builtin { algebra: Some(Algebra::Product), .. }, _) => Consumes::No,
            (Self::Builtin { .. }, 1..64) => Consumes::Optionally(position as u32 - 1),
            (Self::Record { .. }, 1..64) if position <= count / 2 => Consumes::Optionally(position as u32 - 1),
            _ => Consumes::No,
        }
    }
}

impl Function {
    /// Whether the instruction gives a reference of its own.
    pub fn gives_reference(&self, value: Value) -> bool {
        use ArrayOp::*;
        match &self[value].op {
            Op::Array(op, _) => matches!(
                op,
                Make { .. }
                    | Margin { .. }
                    | Allocate(_)
                    | Labelled
                    | Builtin { .. }
                    | Chain(_)
                    | SolveTransposed { .. }
                    | Record { .. }
                    | Hold
                    | Append(_)
            ),
            op => *op == Op::Outcome && self[value].ty == Ty::Any,
        }
    }

    /// The rows and the columns of an array.
    pub fn extents(&self, array: Value) -> [Value; 2] {
        [self[array].args[0], self[array].args[1]]
    }

    /// The values that a borrowed object or a pointer is read from, and that must outlive it.
    pub fn lenders(&self, value: Value) -> &[Value] {
        let inst = &self[value];
        let is_borrowed = matches!(inst.ty, Ty::Any | Ty::Pointer) && !self.gives_reference(value);
        let is_of_slot = matches!(inst.op, Op::LoadSlot(_) | Op::CallTyped(_)) || inst.op.written_slot().is_some();
        if is_borrowed && !is_of_slot { &inst.args } else { &[] }
    }
}
