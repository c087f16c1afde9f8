//! Removes an instruction, or a guard, that repeats one that dominates it.

use std::collections::HashMap;

use super::is_movable;
use crate::ir::{Block, Compare, Function, Op, Ty, Value, dominates};

type Computation = (Op, Vec<Value>);

pub fn remove(function: &mut Function) {
    let dominators = function.dominators();
    let mut constants: HashMap<(Op, Ty), Value> = HashMap::new();
    let mut replacement: Vec<Value> = (0..function.insts.len() as u32).map(Value).collect();
    for (value, inst) in
        replacement.iter_mut().zip(&function.insts).filter(|(_, inst)| matches!(inst.op, Op::Constant(_)))
    {
        *value = *constants.entry((inst.op.clone(), inst.ty)).or_insert(*value);
    }

    let mut seen: HashMap<Computation, Vec<(Block, Value)>> = HashMap::new();
    let exits: Vec<bool> = exit_blocks(function);
    for block in function.reverse_postorder() {
        let mut insts = std::mem::take(&mut function.blocks[block.index()].insts);
        insts.retain(|&value| {
            let inst = &mut function.insts[value.index()];
            inst.args.iter_mut().for_each(|arg| *arg = replacement[arg.index()]);
            let inst = &function[value];
            let key = match inst.op {
                Op::Guard(_) if is_always_true(function, inst.args[0]) => return false,
                Op::Guard(_) => (Op::Guard(Block(0)), inst.args.clone()),
                // What one has read, the other would too.
                Op::Measure(field) => (Op::Field(field), inst.args.clone()),
                _ if is_movable(inst) => (inst.op.clone(), inst.args.clone()),
                _ => return true,
            };
            // A guard leaves in the middle of its block, so what follows it there does not reach an exit block.
            if exits[block.index()] {
                return true;
            }
            let earlier = seen.entry(key).or_default();
            match earlier.iter().find(|(home, ..)| dominates(&dominators, *home, block)) {
                Some(&(.., first)) => replacement[value.index()] = first,
                None => earlier.push((block, value)),
            }
            replacement[value.index()] == value
        });
        function.blocks[block.index()].insts = insts;
    }
    function.replace_operands(|operand| replacement[operand.index()]);
}

/// The blocks that a failed guard can reach.
fn exit_blocks(function: &Function) -> Vec<bool> {
    let mut is_exit = vec![false; function.blocks.len()];
    let mut pending: Vec<Block> = function.insts.iter().filter_map(|inst| inst.op.exit()).collect();
    while let Some(block) = pending.pop() {
        if !std::mem::replace(&mut is_exit[block.index()], true) {
            pending.extend(function.successors(block));
        }
    }
    is_exit
}

fn is_always_true(function: &Function, condition: Value) -> bool {
    match (&function[condition].op, function[condition].args.as_slice()) {
        (Op::Compare(Compare::Equal), [left, right]) => left == right && function[*left].ty != Ty::Float,
        (op, _) => *op == Op::Constant(1),
    }
}
