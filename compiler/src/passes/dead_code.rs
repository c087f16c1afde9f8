//! Removes instructions whose results nothing uses, and typed functions that nothing calls.

use super::{is_movable, reads_heap};
use crate::ir::{ArrayOp, Function, Inst, Module, Op, Ty, Value};

fn is_removable(inst: &Inst) -> bool {
    match inst.op {
        Op::LoadSlot(_) | Op::LoadElement(_) | Op::LoadBit | Op::LoadWord | Op::Binary(_) => true,
        // A boxed result has to be released.
        Op::Outcome => inst.ty != Ty::Any,
        Op::Array(ArrayOp::Record { .. }, _) => true,
        _ => is_movable(inst) || reads_heap(inst),
    }
}

pub fn remove(function: &mut Function) {
    let is_live = live_values(function);
    for block in function.reverse_postorder() {
        function.blocks[block.index()].insts.retain(|value| is_live[value.index()]);
    }
}

pub fn live_values(function: &Function) -> Vec<bool> {
    let mut pending: Vec<Value> = Vec::new();
    for block in function.reverse_postorder() {
        pending.extend(function[block].insts.iter().filter(|&&value| !is_removable(&function[value])));
        pending.extend(function[block].terminator.operands());
    }
    let mut is_live = vec![false; function.insts.len()];
    while let Some(value) = pending.pop() {
        if !std::mem::replace(&mut is_live[value.index()], true) {
            pending.extend(&function[value].args);
        }
    }
    is_live
}

/// An unused function becomes an empty one, so that the others keep their numbers.
pub fn remove_unused_functions(module: &mut Module) {
    let (mut pending, mut is_used): (Vec<u32>, _) =
        (module.boxed.iter().flat_map(Function::callees).collect(), vec![false; module.typed.len()]);
    pending.extend((0..).zip(&module.typed).filter(|(_, function)| function.is_exported).map(|(index, _)| index));
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut is_used[index as usize], true) {
            pending.extend(module.typed[index as usize].callees());
        }
    }
    module
        .typed
        .iter_mut()
        .zip(is_used)
        .filter(|(_, is_used)| !is_used)
        .for_each(|(function, _)| *function = Function::default());
}
