//! Lets a variable's next value be computed in its old one.
//!
//! That cannot show if nothing can fail between the loop and the assignment, and no element is read from anywhere in
//! the old value but the place that it goes to. The runtime checks that nothing else has the old value.

use raot_abi::bits;

use super::rewriting::{Becomes, rewrite};
use crate::hir::Slot;
use crate::ir::kernel::{Sink, View};
use crate::ir::{ArrayOp, Block, Compare, Function, Op, Ty, Value};

struct Chance {
    allocation: Value,
    slot: Slot,
    home: Value,
    /// The objects that the loop reads out of step with its stores.
    read_elsewhere: Vec<Value>,
}

pub fn old_values(function: &mut Function) {
    let in_block = |block: Block| {
        let insts = &function[block].insts;
        (0..insts.len()).filter_map(|position| chance(function, &insts[position..]))
    };
    let chances: Vec<Chance> = function.reverse_postorder().into_iter().flat_map(in_block).collect();
    if chances.is_empty() {
        return;
    }
    rewrite(function, |build, value| {
        if let Some(chance) = chances.iter().find(|chance| chance.allocation == value) {
            let (mut old, nothing) =
                (build.push(Op::LoadSlot(chance.slot), &[chance.home], Ty::Any), build.any(bits::NULL));
            for &object in &chance.read_elsewhere {
                let is_read = build.compare(Compare::Equal, old, object);
                old = build.select(is_read, nothing, old);
            }
            build.function.insts[value.index()].args.push(old);
        }
        Becomes::Itself
    });
}

/// For instructions that may start with an allocation.
fn chance(function: &Function, insts: &[Value]) -> Option<Chance> {
    let (&allocation, rest) = insts.split_first()?;
    (matches!(function.array_op(allocation), Some(ArrayOp::Allocate(_))) && function[allocation].args.len() == 2)
        .then_some(())?;
    let ends = |&value: &Value| function[value].op.exit().is_some() || function[value].op.written_slot().is_some();
    let (between, write) = rest.iter().position(ends).map(|end| (&rest[..end], &function[rest[end]]))?;
    let Op::Array(ArrayOp::Write { slot, replaces_object: true }, _) = write.op else { return None };
    let home = Some(write.args[0]).filter(|home| write.args[1] == allocation && !between.contains(home))?;

    let mut read_elsewhere = Vec::new();
    for inst in between.iter().map(|&value| &function[value]) {
        match &inst.op {
            Op::Kernel(kernel) => {
                let Sink::Store(target) = &kernel.sink else { return None };
                let place = |view: &View| {
                    [Some(view.offset), view.row_step, Some(view.column_step)]
                        .map(|at| at.map(|at| inst.args[at as usize]))
                };
                let elsewhere = kernel.views().filter(|view| place(view) != place(target));
                let data = elsewhere.map(|view| view.data).chain(kernel.gathered().map(|(_, data)| data));
                read_elsewhere.extend(data.map(|data| function[inst.args[data as usize]].args[0]));
            }
            Op::LoadElement(_) | Op::CallTyped(_) => return None,
            _ => {}
        }
    }
    read_elsewhere.sort();
    read_elsewhere.dedup();
    read_elsewhere.iter().all(|object| !between.contains(object)).then_some(Chance {
        allocation,
        slot,
        home,
        read_elsewhere,
    })
}
