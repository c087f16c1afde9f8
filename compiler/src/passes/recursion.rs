//! Lets a small recursive function be inlined into itself, which spares most of the calls that only reach its base case.

use crate::ir::{Function, Module, Op};

const LARGEST: usize = 60;
/// With two calls in the body, this many levels make seven copies of it.
const LEVELS: usize = 2;

/// Its calls go to a copy that LLVM must inline, whose calls go to the next copy, and the last one's to the original.
pub fn unroll(module: &mut Module) {
    for original in 0..module.typed.len() as u32 {
        let function = &module.typed[original as usize];
        let insts = function.blocks.iter().flat_map(|block| &block.insts).map(|&value| &function[value].op);
        let calls = insts.clone().filter(|op| **op == Op::CallTyped(original)).count();
        if !(1..=2).contains(&calls) || insts.count() > LARGEST || !function.loops.is_empty() {
            continue;
        }
        let (template, mut caller) = (function.clone(), original as usize);
        for level in 1..=LEVELS {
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
