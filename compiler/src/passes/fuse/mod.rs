//! Turns arrays into loops. Whatever stores or reduces an array computes its elements, and those of the arrays that it
//! is made from, in one pass, unless one of those has to be stored first.

mod body;
mod cuts;
mod margins;

use std::collections::HashSet;

use body::{Body, Index};
use cuts::is_flat;

use super::rewriting::{Becomes, rewrite};
use crate::emit::Stored;
use crate::ir::kernel::Sink;
use crate::ir::{ArrayOp, Binary, Builder, Compare, Function, Mode, Op, Ty, Value};
use crate::primitives::Reduction;

pub fn into_loops(function: &mut Function) {
    if !function.insts.iter().any(|inst| matches!(inst.ty, Ty::Array(_))) {
        return;
    }
    let (cuts, unseen) = (cuts::find(function), fills_of_unseen(function));
    rewrite(function, |build, value| {
        let inst = build.function[value].clone();
        match (inst.op.as_array(), &inst.args[..]) {
            (Some(&ArrayOp::Reduce(reduction)), &[array]) => Becomes::Value(reduce(build, reduction, array)),
            (Some(&ArrayOp::Make { is_matrix }), &[array]) => Becomes::Value(make(build, array, is_matrix)),
            (Some(&ArrayOp::Margin { reduction, of_rows }), &[array]) => {
                Becomes::Value(margins::reduce(build, reduction, array, of_rows))
            }
            (Some(ArrayOp::Fill), &[target, source]) if unseen.contains(&value) => {
                loop_over(build, target, &[source, target]).store(source, target);
                Becomes::Nothing
            }
            (Some(ArrayOp::Fill), &[target, source]) => fill(build, target, source),
            _ if cuts.contains(&value) => Becomes::Value(stored_copy(build, value)),
            _ if matches!(inst.ty, Ty::Array(_)) => Becomes::Nothing,
            _ => Becomes::Itself,
        }
    });
}

/// Those that fill an object which their own statement has allocated, and nothing else has yet.
fn fills_of_unseen(function: &Function) -> HashSet<Value> {
    let (mut unseen, mut fills) = (HashSet::new(), HashSet::new());
    for value in function.instructions() {
        let args = &function[value].args;
        match function.array_op(value) {
            Some(ArrayOp::Allocate(_)) if args.len() == 2 => _ = unseen.insert(value),
            Some(ArrayOp::Fill) if unseen.contains(&function[function[args[0]].args[2]].args[2]) => {
                _ = fills.insert(value)
            }
            Some(ArrayOp::Write { .. } | ArrayOp::Commit) => unseen.clear(),
            _ => {}
        }
    }
    fills
}

fn mode_of(function: &Function, array: Value) -> Mode {
    if let Ty::Array(mode) = function[array].ty { mode } else { Mode::Double }
}

fn size(build: &mut Builder, array: Value) -> Value {
    let [rows, columns] = build.function.extents(array);
    build.binary(Binary::Multiply, rows, columns)
}

/// A loop over the elements of `shape`, which is a single one where all of `arrays` allow that.
fn loop_over<'b>(build: &'b mut Builder, shape: Value, arrays: &[Value]) -> Body<'b> {
    if arrays.iter().all(|&array| is_flat(&build.function, array)) {
        let (count, zero, one) = (size(build, shape), build.int(0), build.int(1));
        Body::new(build, [count, one], Index::Linear([zero, one, zero]))
    } else {
        let extents = build.function.extents(shape);
        Body::new(build, extents, Index::Cell)
    }
}

fn sink_for(reduction: Reduction, mode: Mode) -> Sink {
    match (reduction, mode) {
        (Reduction::Sum, Mode::Double) => Sink::Sum,
        (Reduction::Sum | Reduction::Any | Reduction::All, _) => Sink::Count,
        (Reduction::Mean, Mode::Double) => Sink::Mean,
        (Reduction::Mean, _) => Sink::WholeMean,
        (Reduction::Min, _) => Sink::Min,
        (Reduction::Max, _) => Sink::Max,
        (Reduction::WhichMin, _) => Sink::WhichMin,
        (Reduction::WhichMax, _) => Sink::WhichMax,
    }
}

fn reduce(build: &mut Builder, reduction: Reduction, array: Value) -> Value {
    let sink = sink_for(reduction, mode_of(&build.function, array));
    let kernel = loop_over(build, array, &[array]).reduce(array, sink);
    build.push(Op::Outcome, &[kernel], Ty::Float)
}

/// The array's elements, as they are in this object.
fn opened(build: &mut Builder, object: Value, array: Value) -> Value {
    let ([rows, columns], ty) = (build.function.extents(array), build.ty(array));
    build.function.add(Op::Array(ArrayOp::Open, None), &[rows, columns, object], ty)
}

fn make(build: &mut Builder, array: Value, is_matrix: bool) -> Value {
    let ([rows, columns], mode) = (build.function.extents(array), mode_of(&build.function, array));
    let rows = if is_matrix { rows } else { size(build, array) };
    let object = Stored::allocate(build, mode, rows, is_matrix.then_some(columns)).boxed;
    let target = opened(build, object, array);
    loop_over(build, array, &[array]).store(array, target);
    object
}

fn stored_copy(build: &mut Builder, array: Value) -> Value {
    let object = make(build, array, false);
    opened(build, object, array)
}

/// R computes the whole right side first, so it may be written as it is computed only where that cannot show.
fn fill(build: &mut Builder, target: Value, mut source: Value) -> Becomes {
    let (function, place) = (&build.function, build.function[target].args[2]);
    let (written, mut others) = (function[place].args[2], Vec::new());
    objects_read_elsewhere(function, source, Some(target), &mut others);
    let is_written = |&object: &Value| origin(function, object) == origin(function, written);
    if cuts::can_fail(function, source) || others.iter().any(is_written) {
        source = stored_copy(build, source);
    } else {
        // They may still turn out to be one object.
        others.into_iter().for_each(|other| build.require_order(Compare::NotEqual, other, written));
    }
    loop_over(build, target, &[source, target]).store(source, target);
    Becomes::Nothing
}

/// What a variable held before it was checked and made unique.
fn origin(function: &Function, object: Value) -> Value {
    let object = function.object_of(object);
    match function.array_op(object) {
        Some(ArrayOp::Unshare { .. }) => origin(function, function[object].args[1]),
        _ => object,
    }
}

/// Lists the objects that an array reads, unless it reads them just where `target` writes.
fn objects_read_elsewhere(function: &Function, array: Value, target: Option<Value>, found: &mut Vec<Value>) {
    let args = &function[array].args;
    let is_in_step =
        |target: Value| function[target].args[3..] == args[3..] && function.array_op(args[2]) == Some(&ArrayOp::Open);
    match function.array_op(array) {
        Some(ArrayOp::Open) => found.push(args[2]),
        Some(ArrayOp::View) if !target.is_some_and(is_in_step) => {
            objects_read_elsewhere(function, args[2], None, found)
        }
        Some(ArrayOp::Map(_)) => {
            let arrays = args[2..].iter().filter(|&&operand| matches!(function[operand].ty, Ty::Array(_)));
            arrays.for_each(|&operand| objects_read_elsewhere(function, operand, target, found));
        }
        _ => {}
    }
}
