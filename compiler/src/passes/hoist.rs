//! Moves what a loop does not change to before it, and checks a counter's subscripts at its two ends only.
//!
//! A guard that moves fails earlier than it would have, which is always right: boxed code then takes the turn. It is
//! only moved if every turn passes it, since otherwise it might fail for a path that the loop never takes.

use std::collections::HashSet;

use super::{is_movable, reads_heap};
use crate::hir::Slot;
use crate::ir::{Binary, Block, Field, Function, HEAP, Loop, Op, Ty, Unary, Value, dominates};

pub fn out_of_loops(function: &mut Function) {
    for looping in function.loops.clone() {
        let dominators = function.dominators();
        if dominators[looping.latch.index()].is_some() {
            out_of(function, &looping, |block| dominates(&dominators, block, looping.latch));
        }
    }
}

/// Leaves the guards where they are, as code that counts its references must.
pub fn values_out_of(function: &mut Function, looping: &Loop) {
    out_of(function, looping, |_| false);
}

fn out_of(function: &mut Function, looping: &Loop, is_in_every_turn: impl Fn(Block) -> bool) {
    let blocks = function.blocks_of(looping);
    let values =
        || blocks.iter().flat_map(|&block| function[block].params.iter().chain(&function[block].insts).copied());
    let written = values().filter_map(|value| function[value].op.written_slot());
    let (written, varying) = (written.collect(), values().collect());
    let mut hoister = Hoister { function, looping, written, varying };
    for block in blocks {
        let (in_every_turn, mut insts) =
            (is_in_every_turn(block), std::mem::take(&mut hoister.function.blocks[block.index()].insts));
        insts.retain(|&value| !hoister.hoist(value, in_every_turn));
        hoister.function.blocks[block.index()].insts = insts;
    }
}

struct Hoister<'f> {
    function: &'f mut Function,
    looping: &'f Loop,
    written: HashSet<Slot>,
    varying: HashSet<Value>,
}

impl Hoister<'_> {
    fn append(&mut self, value: Value) -> Value {
        self.function.blocks[self.looping.preheader.index()].insts.push(value);
        value
    }

    fn guard(&mut self, condition: Value) {
        let guard = self.function.add(Op::Guard(self.looping.early_exit), &[condition], Ty::Void);
        self.append(guard);
    }

    /// Says whether the instruction has left the loop.
    fn hoist(&mut self, value: Value, in_every_turn: bool) -> bool {
        let inst = &self.function[value];
        let is_invariant = inst.args.iter().all(|arg| !self.varying.contains(arg));
        let can_move = match inst.op {
            Op::Guard(_) if !in_every_turn => false,
            Op::Guard(_) if is_invariant => {
                self.guard(inst.args[0]);
                return true;
            }
            Op::Guard(_) => return self.check_at_ends(inst.args[0]),
            // Only its guard makes this load safe, and that stays where a turn may skip it.
            Op::Field(Field::ClosureEnv) => in_every_turn,
            Op::LoadSlot(slot) => !self.written.contains(&slot),
            _ if reads_heap(inst) => !self.written.contains(&HEAP),
            _ => is_movable(inst),
        };
        if can_move && is_invariant {
            self.varying.remove(&value);
            self.append(value);
        }
        can_move && is_invariant
    }

    fn check_at_ends(&mut self, condition: Value) -> bool {
        let (Some([counter, first, last]), Op::InRange) = (self.looping.counter, &self.function[condition].op) else {
            return false;
        };
        let args = self.function[condition].args.clone();
        if args[1..].iter().any(|bound| self.varying.contains(bound)) || !self.is_linear(args[0], counter) {
            return false;
        }
        for end in [first, last] {
            let condition = self.at(condition, counter, end);
            self.guard(condition);
        }
        true
    }

    /// Whether the value is a constant plus a multiple of the counter, and so is extreme at the ends.
    fn is_linear(&self, value: Value, counter: Value) -> bool {
        let args = &self.function[value].args;
        let are_linear = || args.iter().all(|&arg| self.is_linear(arg, counter));
        match self.function[value].op {
            _ if value == counter || !self.varying.contains(&value) => true,
            _ if self.function[value].ty != Ty::Int => false,
            Op::Binary(Binary::Add | Binary::Subtract) | Op::Unary(Unary::Negate) => are_linear(),
            Op::Binary(Binary::Multiply) => args.iter().any(|arg| !self.varying.contains(arg)) && are_linear(),
            _ => false,
        }
    }

    /// Computes the value before the loop, as it would be when the counter is `end`.
    fn at(&mut self, value: Value, counter: Value, end: Value) -> Value {
        if value == counter || !self.varying.contains(&value) {
            return if value == counter { end } else { value };
        }
        let inst = self.function[value].clone();
        let args: Vec<Value> = inst.args.iter().map(|&arg| self.at(arg, counter, end)).collect();
        let copy = self.function.add(inst.op, &args, inst.ty);
        self.append(copy)
    }
}
