//! What the passes share that put other instructions in the place of some.

use std::collections::HashMap;

use crate::ir::{ArrayOp, Builder, Function, Value};

pub enum Becomes {
    Itself,
    /// What the builder has been given, if anything.
    Nothing,
    Value(Value),
}

/// Asks what each instruction becomes, with a builder that stands in its place and has its exit.
pub fn rewrite(function: &mut Function, mut each: impl FnMut(&mut Builder, Value) -> Becomes) {
    let (order, mut replaced) = (function.blocks_in_use(), HashMap::new());
    let mut build = Builder::of(std::mem::take(function));
    for block in order {
        let old = &mut build.function.blocks[block.index()];
        let (insts, terminator) = (std::mem::take(&mut old.insts), std::mem::take(&mut old.terminator));
        build.block = block;
        let known_loops = build.function.loops.len();
        for value in insts {
            let inst = &mut build.function.insts[value.index()];
            inst.args.iter_mut().for_each(|arg| *arg = replaced.get(arg).copied().unwrap_or(*arg));
            (build.offset, build.exit) = (inst.offset, inst.op.exit().unwrap_or(block));
            match each(&mut build, value) {
                Becomes::Itself => build.function.blocks[build.block.index()].insts.push(value),
                Becomes::Nothing => {}
                Becomes::Value(new) => _ = replaced.insert(value, new),
            }
        }
        build.function.blocks[build.block.index()].terminator = terminator;
        // New loops come first, and know their own blocks.
        let ends = build
            .function
            .loops
            .iter_mut()
            .rev()
            .take(known_loops)
            .flat_map(|looping| [&mut looping.preheader, &mut looping.latch]);
        ends.filter(|end| **end == block).for_each(|end| *end = build.block);
    }
    *function = build.function;
    function.replace_operands(|operand| replaced.get(&operand).copied().unwrap_or(operand));
}

/// Tells whether a statement has an effect between two of its instructions. R raises a warning or an error before a
/// later effect, so what may fail must not move past one.
pub struct Effects(HashMap<Value, usize>);

impl Effects {
    pub fn of(function: &Function) -> Self {
        let mut count = 0;
        let numbered = function.instructions().map(|value| {
            count += usize::from(function.array_op(value) == Some(&ArrayOp::Redoable));
            (value, count)
        });
        Self(numbered.collect())
    }

    pub fn lie_between(&self, first: Value, second: Value) -> bool {
        self.0.get(&first) != self.0.get(&second)
    }
}
