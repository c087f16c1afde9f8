//! Chooses the arrays that are stored where they stand, and not computed by the loop that uses them.

use std::collections::{HashMap, HashSet};

use super::super::rewriting::Effects;
use crate::emit::InLanes;
use crate::ir::{ArrayOp, Binary, Function, Mode, Op, Ty, Value};
use crate::primitives::Reduction;

/// LLVM's time grows faster than the length of a loop's body.
const MOST_OPERATIONS: u32 = 1_000;
/// A vector that costs more for each element is computed once, and not again for each column that repeats it.
const MOST_REPEATED_COST: u32 = 4;

/// Functions such as `exp` are quickest on long blocks, which the rows of a matrix are not.
const COST_OF_CALL: u32 = 20;

#[derive(Clone, Copy, Default)]
struct Summary {
    /// R would warn, or give `NA`, at an element.
    can_fail: bool,
    cost: u32,
    count: u32,
    is_strided: bool,
}

const GATHER: Summary = Summary { can_fail: true, cost: 8, count: 8, is_strided: false };

pub fn find(function: &Function) -> HashSet<Value> {
    let (effects, mut cuts, mut summaries) = (Effects::of(function), HashSet::new(), HashMap::<Value, Summary>::new());
    for value in function.instructions() {
        let Some(op) = function.array_op(value) else { continue };
        let plain = if *op == ArrayOp::Gather { GATHER } else { Summary::default() };
        let mut summary = in_lanes(function, value).map_or(plain, |lanes| Summary {
            can_fail: lanes.can_fail,
            cost: lanes.cost,
            count: 1 + lanes.cost.min(4),
            is_strided: false,
        });
        for (&operand, inner) in function[value].args.iter().filter_map(|arg| Some((arg, summaries.get(arg)?))) {
            let is_needed_whole = match op {
                ArrayOp::View => {
                    inner.is_strided
                        || !is_reshaping(function, value) && (inner.can_fail || inner.cost > MOST_REPEATED_COST)
                }
                ArrayOp::Reduce(Reduction::WhichMin | Reduction::WhichMax) => inner.is_strided,
                ArrayOp::Margin { of_rows, .. } => {
                    has_identity(function, operand) || *of_rows && inner.cost >= COST_OF_CALL
                }
                _ => false,
            };
            if is_needed_whole || inner.count > MOST_OPERATIONS || inner.can_fail && effects.lie_between(operand, value)
            {
                cuts.insert(operand);
            } else {
                summary.can_fail |= inner.can_fail;
                summary.is_strided |= inner.is_strided;
                (summary.cost, summary.count) = (summary.cost + inner.cost, summary.count + inner.count);
            }
        }
        if matches!(function[value].ty, Ty::Array(_)) {
            summary.is_strided |= has_gaps(function, value);
            summaries.insert(value, summary);
        }
    }
    cuts
}

fn in_lanes(function: &Function, array: Value) -> Option<InLanes> {
    let Some(&ArrayOp::Map(operation)) = function.array_op(array) else { return None };
    InLanes::of(function, operation, &function[array].args[2..], |_| false)
}

/// Whether a view is all of its source as one column.
fn is_reshaping(function: &Function, view: Value) -> bool {
    let args = &function[view].args;
    let (size, extents) = (&function[args[0]], function.extents(args[2]));
    size.op == Op::Binary(Binary::Multiply)
        && size.args == extents
        && [1, 3, 4].map(|at| function.constant_of(args[at])) == [1, 0, 1].map(Some)
}

/// Whether the operation itself keeps a column from following the last at the same step.
fn has_gaps(function: &Function, array: Value) -> bool {
    let constant = |position: usize| function.constant_of(function[array].args[position]);
    match function.array_op(array) {
        Some(ArrayOp::View) => {
            constant(1) != Some(1) && (constant(4) != Some(1) || function[array].args[5] != function[array].args[0])
        }
        op => op == Some(&ArrayOp::Identity),
    }
}

fn array_operands(function: &Function, array: Value) -> impl Iterator<Item = Value> {
    let operands = if matches!(function[array].ty, Ty::Array(_)) { &function[array].args[..] } else { &[] };
    operands.iter().copied().filter(|&operand| matches!(function[operand].ty, Ty::Array(_)))
}

fn has_identity(function: &Function, array: Value) -> bool {
    function.array_op(array) == Some(&ArrayOp::Identity)
        || array_operands(function, array).any(|operand| has_identity(function, operand))
}

/// Whether one loop does for all its columns.
pub fn is_flat(function: &Function, array: Value) -> bool {
    !has_gaps(function, array) && array_operands(function, array).all(|operand| is_flat(function, operand))
}

/// Whether a loop that computes it may stop half way, which an integer or logical `NA` also makes it do.
pub fn can_fail(function: &Function, array: Value) -> bool {
    in_lanes(function, array).is_some_and(|lanes| lanes.can_fail)
        || function.array_op(array) == Some(&ArrayOp::Gather)
        || function.array_op(array) == Some(&ArrayOp::Open) && function[array].ty != Ty::Array(Mode::Double)
        || array_operands(function, array).any(|operand| can_fail(function, operand))
}
