//! Puts the bodies of callees that only compute in the place of their calls.
//!
//! Such a callee makes no object and changes none, so the references that it counts cancel, and can go.

use std::collections::{HashMap, HashSet};

use super::copying::Copier;
use super::{dead_code, hoist, is_movable, reads_heap};
use crate::ir::kernel::Sink;
use crate::ir::{Block, Builder, Compare, Function, Loop, Module, Op, Terminator, Ty, Value};

/// In instructions: of any callee, and of one that is inlined only so that its checks can leave a loop.
const LARGEST: usize = 800;
const LARGEST_FOR_CHECKS: usize = 160;

/// LLVM inlines too, but cannot then move a call of the runtime out of a loop.
pub fn in_loops(module: &mut Module) {
    let mut callees = Callees::of(module);
    let has_checks = |callee: &Function| {
        callee.instructions().count() <= LARGEST_FOR_CHECKS
            && callee.instructions().any(|value| matches!(callee[value].op, Op::Call(_) | Op::Settle))
    };
    for function in module.typed.iter_mut().filter(|function| !function.loops.is_empty()) {
        let (before, mut loops) = (function.blocks.len(), function.loops.clone());
        if function.callees().is_empty() {
            continue;
        }
        let dominators = function.dominators();
        loops.retain(|looping| dominators[looping.latch.index()].is_some());
        for looping in &loops {
            callees.inline_calls(function, function.blocks_of(looping), &has_checks);
        }
        if function.blocks.len() > before {
            tidy(function);
            let loops = function.loops.clone().into_iter();
            loops
                .filter(|looping| dominators[looping.header.index()].is_some())
                .for_each(|looping| hoist::values_out_of(function, &looping));
        }
    }
}

fn tidy(function: &mut Function) {
    drop_needless_counts(function);
    drop_unread_stores(function);
}

pub struct Callees {
    /// As they were before any loop was rewritten.
    originals: Vec<Function>,
    /// With their own calls inlined; `None` for one that does more than compute.
    prepared: HashMap<u32, Option<Function>>,
}

impl Callees {
    pub fn of(module: &Module) -> Self {
        let called: HashSet<u32> = module.typed.iter().flat_map(Function::callees).collect();
        let kept = |(index, function): (u32, &Function)| match called.contains(&index) {
            true => function.clone(),
            false => Function::default(),
        };
        Self { originals: (0..).zip(&module.typed).map(kept).collect(), prepared: HashMap::new() }
    }

    pub fn is_recursive(&self, index: usize) -> bool {
        let (mut pending, mut seen) = (self.originals[index].callees(), HashSet::new());
        while let Some(callee) = pending.pop() {
            if seen.insert(callee) {
                pending.extend(self.originals[callee as usize].callees());
            }
        }
        seen.contains(&(index as u32))
    }

    pub fn inline_into(&mut self, function: &mut Function, looping: &Loop) {
        self.inline_calls(function, function.blocks_of(looping), &|_| true);
        tidy(function);
    }

    fn inline_calls(
        &mut self,
        function: &mut Function,
        mut pending: Vec<Block>,
        is_wanted: &dyn Fn(&Function) -> bool,
    ) {
        while let Some(block) = pending.pop() {
            for position in 0..function[block].insts.len() {
                let Op::CallTyped(index) = function[function[block].insts[position]].op else { continue };
                if let Some(rest) = self
                    .prepare(index)
                    .filter(|callee| is_wanted(callee))
                    .and_then(|callee| splice(function, block, position, callee))
                {
                    pending.push(rest);
                    break;
                }
            }
        }
    }

    fn prepare(&mut self, index: u32) -> Option<&Function> {
        if !self.prepared.contains_key(&index) {
            // A recursion finds this.
            self.prepared.insert(index, None);
            let mut callee = self.originals[index as usize].clone();
            let blocks = callee.reverse_postorder();
            self.inline_calls(&mut callee, blocks, &|_| true);
            retain(&mut callee, |callee, value| !matches!(callee[value].op, Op::Retain | Op::Release));
            // Each round may free the variables that the last one stored the addresses of.
            for _ in 0..2 {
                dead_code::remove(&mut callee);
                drop_unread_stores(&mut callee);
            }
            self.prepared.insert(index, only_computes(&callee).then_some(callee));
        }
        self.prepared[&index].as_ref()
    }
}

fn retain(function: &mut Function, is_kept: impl Fn(&Function, Value) -> bool) {
    for block in function.reverse_postorder() {
        let mut insts = std::mem::take(&mut function.blocks[block.index()].insts);
        insts.retain(|&value| is_kept(function, value));
        function.blocks[block.index()].insts = insts;
    }
}

/// The boxed values that may be references.
fn maybe_counted(function: &Function) -> impl Fn(&Function, Value) -> bool + use<> {
    let (order, mut params) =
        (function.reverse_postorder(), HashSet::<Value>::from_iter(function[Block(0)].params.clone()));
    fn is_counted(function: &Function, params: &HashSet<Value>, value: Value) -> bool {
        match function[value].op {
            Op::Param => params.contains(&value),
            Op::Select => function[value].args[1..].iter().any(|&arm| is_counted(function, params, arm)),
            _ => !function.is_uncounted(value),
        }
    }
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for &block in &order {
            let Terminator::Jump(target, args) = &function[block].terminator else { continue };
            for (&param, &arg) in function[*target].params.iter().zip(args) {
                has_grown |= is_counted(function, &params, arg) && params.insert(param);
            }
        }
    }
    move |function, value| is_counted(function, &params, value)
}

fn drop_needless_counts(function: &mut Function) {
    let is_counted = maybe_counted(function);
    retain(function, |function, value| {
        !matches!(function[value].op, Op::Retain | Op::Release) || is_counted(function, function[value].args[0])
    });
}

/// Removes the stores to places on the stack that nothing reads, and the room itself where that is all of it.
fn drop_unread_stores(function: &mut Function) {
    let (mut read_slots, mut read_rooms) = (HashSet::new(), HashSet::<Value>::new());
    for block in function.reverse_postorder() {
        read_rooms.extend(function[block].terminator.operands());
        for inst in function[block].insts.iter().map(|&value| &function[value]) {
            match inst.op {
                Op::LoadSlot(slot) => _ = read_slots.insert((inst.args[0], slot)),
                Op::StoreSlot(_) | Op::StoreElement(_) => {}
                _ => read_rooms.extend(&inst.args),
            }
        }
    }
    let is_unread = |function: &Function, room: Value| {
        matches!(function[room].op, Op::Locals(_) | Op::Scratch(_)) && !read_rooms.contains(&room)
    };
    retain(function, |function, value| match (&function[value].op, &function[value].args[..]) {
        (&Op::StoreSlot(slot), &[room, _]) => !is_unread(function, room) || read_slots.contains(&(room, slot)),
        (Op::StoreElement(_), &[room, ..]) => !is_unread(function, room),
        _ => !is_unread(function, value) || read_slots.iter().any(|&(room, _)| room == value),
    });
}

fn only_computes(callee: &Function) -> bool {
    let is_harmless = |value: Value| {
        let inst = &callee[value];
        match &inst.op {
            // Its parameter is the room for a short vector as its result.
            Op::StoreElement(_) => matches!(callee[inst.args[0]].op, Op::Scratch(_) | Op::Param),
            Op::Kernel(kernel) => !matches!(kernel.sink, Sink::Store(_)),
            Op::Binary(_) | Op::LoadElement(_) | Op::LoadSlot(_) | Op::Scratch(_) => true,
            Op::Guard(_) | Op::Outcome | Op::Unused | Op::IsUndisturbed => true,
            _ => is_movable(inst) || reads_heap(inst),
        }
    };
    let is_counted = maybe_counted(callee);
    let ends_plainly = |block: Block| match &callee[block].terminator {
        Terminator::Return(results) => {
            callee.constant_of(results[0]).is_some()
                && (callee[results[1]].ty != Ty::Any || !is_counted(callee, results[1]))
        }
        _ => true,
    };
    callee.instructions().count() <= LARGEST
        && callee.instructions().all(is_harmless)
        && callee.reverse_postorder().into_iter().all(ends_plainly)
}

/// Replaces the call at `position`, if the guard of its status follows it. Gives the block with what came after.
fn splice(function: &mut Function, block: Block, position: usize, callee: &Function) -> Option<Block> {
    let &[call, test, guard] = function[block].insts.get(position..position + 3)? else { return None };
    let is_its_test = function[test].op == Op::Compare(Compare::Equal) && function[test].args[0] == call;
    let declined = function[guard].op.exit().filter(|_| is_its_test && function[guard].args == [test])?;

    let (first_copy, mut build) = (function.insts.len(), Builder::of(std::mem::take(function)));
    let (mut copier, blocks) = (Copier::of(callee), callee.reverse_postorder());
    copier.all(&mut build, &blocks);
    let rest = build.new_block(&callee.results[1..]);
    for copy in blocks.iter().map(|&block| copier.block(block)) {
        if let Terminator::Return(results) = build.function[copy].terminator.clone() {
            build.function.blocks[copy.index()].terminator = match build.function.constant_of(results[0]) {
                Some(0) => Terminator::Jump(rest, results[1..].to_vec()),
                _ => Terminator::Jump(declined, Vec::new()),
            };
        }
    }

    let offset = build.function[call].offset;
    *function = build.function;
    // The callee's source may be the library's.
    function.insts[first_copy..].iter_mut().for_each(|inst| inst.offset = offset);
    let ends = function.loops.iter_mut().flat_map(|looping| [&mut looping.preheader, &mut looping.latch]);
    ends.filter(|end| **end == block).for_each(|end| *end = rest);
    let entry = copier.block(Block(0));
    let mut replaced: HashMap<Value, Value> = std::mem::take(&mut function.blocks[entry.index()].params)
        .into_iter()
        .zip(function[call].args.clone())
        .collect();
    let is_outcome =
        |function: &Function, value: Value| function[value].op == Op::Outcome && function[value].args == [call];
    let mut after = function.blocks[block.index()].insts.split_off(position).split_off(3);
    replaced.extend(
        after.extract_if(.., |value| is_outcome(function, *value)).map(|value| (value, function[rest].params[0])),
    );
    function.blocks[rest.index()].insts = after;
    function.blocks[rest.index()].terminator =
        std::mem::replace(&mut function.blocks[block.index()].terminator, Terminator::Jump(entry, Vec::new()));
    function.replace_operands(|operand| replaced.get(&operand).copied().unwrap_or(operand));
    Some(rest)
}
