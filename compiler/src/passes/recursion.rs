//! Lets a small recursive function be inlined into itself, which spares most of the calls that only reach its base case.

use crate::ir::{Compare, Function, Module, Op, Ty};

const LARGEST: usize = 50;
/// With two calls in the body, three levels make fifteen copies of it. One of at most this size gets a fourth.
const TINY: usize = 32;

/// Its calls go to a copy that LLVM must inline, whose calls go to the next copy, and the last one's to the original.
pub fn unroll(module: &mut Module) {
    for original in 0..module.typed.len() as u32 {
        let function = &module.typed[original as usize];
        let insts = function.blocks.iter().flat_map(|block| &block.insts).map(|&value| &function[value].op);
        let calls = insts.clone().filter(|op| **op == Op::CallTyped(original)).count();
        let size = insts.count();
        if !(1..=2).contains(&calls) || size > LARGEST || !function.loops.is_empty() {
            continue;
        }
        let (mut template, mut caller, levels) = (function.clone(), original as usize, 3 + u64::from(size <= TINY));
        // The original checks that there is room for the copies too.
        if let Some(check) = template.depth_check {
            let function = &mut module.typed[caller];
            function.insts[check.index()].args[1] = function.add(Op::Constant(levels), &[], Ty::Int);
            let inst = &mut template.insts[check.index()];
            (inst.op, inst.args[1]) = (Op::Compare(Compare::Equal), inst.args[0]);
        }
        for level in 1..=levels {
            let copy = module.typed.len();
            let calls = module.typed[caller].insts.iter_mut().filter(|inst| inst.op == Op::CallTyped(original));
            calls.for_each(|inst| inst.op = Op::CallTyped(copy as u32));
            module.typed.push(Function {
                name: format!("{}.level.{level}", template.name),
                is_exported: false,
                is_inlined: true,
                ..template.clone()
            });
            caller = copy;
        }
    }
}
