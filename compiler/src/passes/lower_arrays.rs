//! Turns what is left of the array IR, once arrays are loops and references are counted, into calls of the runtime.

use raot_abi::bits;

use super::rewriting::{Becomes, rewrite};
use crate::emit::{Stored, StoredForm};
use crate::hir::Slot;
use crate::ir::{ArrayOp, Binary, Builder, Compare, Function, Helper, Mode, Op, Ty, Value};
use crate::primitives::Algebra;

pub fn to_scalars(function: &mut Function) {
    rewrite(function, |build, value| {
        let Some(op) = build.function.array_op(value).cloned() else { return Becomes::Itself };
        lower(build, op, &build.function[value].args.clone()).map_or(Becomes::Nothing, Becomes::Value)
    });
}

fn lower(build: &mut Builder, op: ArrayOp, args: &[Value]) -> Option<Value> {
    let result = match op {
        ArrayOp::Hold => return Some(args[0]),
        ArrayOp::Labelled => return Some(labelled(build, args[0], &args[1..])),
        ArrayOp::Field(site) => {
            let site = build.int(site);
            return Some(build.call(Helper::LendElement, &[args[0], site, args[1], args[2]]));
        }
        ArrayOp::Force(slot) => return Some(take_from_promise(build, slot, args[0], false)),
        ArrayOp::Unshare { slot, mode, may_be_compact } => {
            let form = StoredForm { may_be_compact, ..StoredForm::shared(mode, false) };
            return Some(unshare(build, slot, args[0], Stored { boxed: args[1], form, made: None }));
        }
        ArrayOp::Allocate(mode) => match (build.int(mode as u32), args) {
            (mode, &[rows, columns, old]) => build.call(Helper::ReuseArray, &[old, mode, rows, columns]),
            (mode, _) => build.call(Helper::NewArray, &[mode, args[0], args[1]]),
        },
        ArrayOp::Builtin { site, algebra: Some(Algebra::Product), .. } => product(build, site, args),
        ArrayOp::Builtin { site, moved, .. } => try_call(build, site, moved, args),
        ArrayOp::Record { site, moved } => try_call(build, site, moved, &args[..=args.len() / 2]),
        ArrayOp::Chain(forms) => {
            let (forms, [factors, count]) = (build.int(forms), build.array(args));
            build.call(Helper::ProductChain, &[forms, factors, count])
        }
        ArrayOp::SolveTransposed { is_upper } => {
            let is_upper = build.int(is_upper);
            build.call(Helper::SolveTransposed, &[args[0], args[1], is_upper])
        }
        ArrayOp::Append(site) => {
            let site = build.int(site);
            build.call(Helper::TryAppend, &[args[0], site, args[1], args[2]])
        }
        _ => {
            lower_effect(build, op, args);
            return None;
        }
    };
    build.require_bits(Compare::NotEqual, result, bits::FAILED);
    Some(result)
}

fn lower_effect(build: &mut Builder, op: ArrayOp, args: &[Value]) {
    match op {
        ArrayOp::Write { slot, replaces_object } | ArrayOp::Keep { slot, replaces_object } => {
            let old = replaces_object.then(|| build.push(Op::LoadSlot(slot), &args[..1], Ty::Any));
            build.push(Op::StoreSlot(slot), args, Ty::Void);
            old.into_iter().for_each(|old| build.release(old));
        }
        ArrayOp::Update { slot, index } => {
            let (old, index) = (build.push(Op::LoadSlot(slot), &args[1..2], Ty::Any), build.int(index));
            let [subscripts, count] = build.array(&args[3..]);
            let is_done = build.call(Helper::TryUpdate, &[args[0], index, old, subscripts, count, args[2]]);
            let new = build.push(Op::Outcome, &[is_done], Ty::Any);
            build.push(Op::StoreSlot(slot), &[args[1], new], Ty::Void);
            build.require_bits(Compare::NotEqual, is_done, 0);
        }
        ArrayOp::DropLocals(slots) => {
            for slot in slots {
                let held = build.push(Op::LoadSlot(slot), args, Ty::Any);
                build.release(held);
            }
        }
        _ => {}
    }
}

fn labelled(build: &mut Builder, old: Value, parts: &[Value]) -> Value {
    let room = build.push(Op::Scratch(parts.len() as u32), &[], Ty::Pointer);
    for (position, &part) in (0_u32..).zip(parts) {
        let position = build.int(position);
        build.push(Op::StoreElement(Mode::Double), &[room, position, part], Ty::Void);
    }
    let count = build.int(parts.len() as u32 / 2);
    build.call(Helper::Labelled, &[old, room, count])
}

/// `args` start with the environment.
fn try_call(build: &mut Builder, site: u32, moved: u64, args: &[Value]) -> Value {
    let (site, moved, [values, count]) = (build.int(site), build.int(moved as i64), build.array(&args[1..]));
    build.call(Helper::TryCall, &[args[0], site, moved, values, count])
}

/// Small matrices have a quicker way than the builtin.
fn product(build: &mut Builder, site: u32, args: &[Value]) -> Value {
    let small = build.call(Helper::SmallProduct, &args[1..]);
    let is_done = build.compare_bits(Compare::NotEqual, small, bits::NULL);
    let (general, done) = (build.branch(is_done), build.new_block(&[Ty::Any]));
    build.jump(done, &[small]);
    build.block = general;
    let large = try_call(build, site, 0, args);
    build.fall_into(done, &[large]);
    build.param(done, 0)
}

fn take_from_promise(build: &mut Builder, slot: Slot, home: Value, copies_if_shared: bool) -> Value {
    let (held, copies) = (build.push(Op::LoadSlot(slot), &[home], Ty::Any), build.int(copies_if_shared));
    let value = build.call(Helper::Own, &[held, copies]);
    build.push(Op::StoreSlot(slot), &[home, value], Ty::Void);
    value
}

fn unshare(build: &mut Builder, slot: Slot, home: Value, array: Stored) -> Value {
    let is_ready = if array.form.may_be_compact {
        build.bool(false)
    } else {
        let held = build.push(Op::LoadSlot(slot), &[home], Ty::Any);
        let (is_direct, is_alone) =
            (build.compare(Compare::Equal, held, array.boxed), build.push(Op::IsUnique, &[array.boxed], Ty::Bool));
        build.binary(Binary::And, is_direct, is_alone)
    };
    let (copying, done) = (build.branch(is_ready), build.new_block(&[Ty::Any]));
    build.jump(done, &[array.boxed]);

    build.block = copying;
    let copy = take_from_promise(build, slot, home, true);
    // A locked binding stays as it is, and so does a vector whose copy would not fit.
    let copy = Stored::checked(build, copy, StoredForm { may_be_compact: false, ..array.form }, false).boxed;
    let is_copied = build.push(Op::IsUnique, &[copy], Ty::Bool);
    build.require(is_copied);
    build.fall_into(done, &[copy]);
    build.param(done, 0)
}
