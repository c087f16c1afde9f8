//! The types that each operation of the array IR takes and gives.

use crate::ir::Ty::{self, Any, Array, Bool, Float, Int, Pointer, Void};
use crate::ir::{ArrayOp, Function, Mode, Value};

/// `None` if the operation does not take such operands.
pub fn result_type(function: &Function, inst: Value, op: &ArrayOp, args: &[Ty]) -> Option<Ty> {
    use ArrayOp::*;
    let are_boxed = args.iter().all(|&ty| ty == Any);
    let is_operand = |ty: &Ty| matches!(ty, Array(_) | Bool | Int | Float);
    let as_stated = Some(function[inst].ty).filter(|ty| matches!(ty, Array(_)));
    Some(match (op, args) {
        (Open, [Int, Int, Any]) => as_stated?,
        (Range, [Int, Int, Int, Int]) => Array(Mode::Integer),
        (Identity, [Int, Int]) => Array(Mode::Double),
        (View, [Int, Int, source @ Array(_), Int, Int, Int]) => *source,
        (Map(_), [Int, Int, operands @ ..]) if operands.iter().all(is_operand) => as_stated?,
        (Gather, [Int, Int, source @ Array(_), Array(_)])
            if function.array_op(function[inst].args[2]) == Some(&Open) =>
        {
            *source
        }
        (Reduce(_), [Array(_)]) => Float,
        (Fill, [Array(_), source]) if is_operand(source) && is_place(function, function[inst].args[0]) => Void,
        (Make { .. } | Margin { .. }, [Array(_)]) | (Allocate(_), [Int, Int] | [Int, Int, Any]) => Any,
        (Builtin { .. }, [_, ..]) | (Chain(_), [_, _, ..]) | (SolveTransposed { .. }, [_, _]) if are_boxed => Any,
        (Labelled, [Any, parts @ ..]) if parts.len() % 2 == 0 && parts.iter().all(|&ty| ty == Float) => Any,
        (Record { .. }, _) if are_boxed && args.len() % 2 == 1 => Any,
        (Field(_) | Append(_), [Any, Any, Any]) | (Hold, [Any]) => Any,
        (Force(_), [Pointer]) | (Unshare { .. }, [Pointer, Any]) => Any,
        (Update { .. }, [Any, Pointer, Any, subscripts @ ..]) if subscripts.iter().all(|&ty| ty == Any) => Void,
        (Write { .. } | Keep { .. }, [Pointer, Any]) | (DropLocals(_), [Pointer]) => Void,
        (Commit | Redoable, []) | (Give | Take, [Any]) => Void,
        _ => return None,
    })
}

/// Whether it is a view of an object's own elements.
fn is_place(function: &Function, array: Value) -> bool {
    function.array_op(array) == Some(&ArrayOp::View)
        && function.array_op(function[array].args[2]) == Some(&ArrayOp::Open)
}
