//! Copies blocks from one function to another, or within one.

use std::collections::HashMap;

use crate::ir::{Block, Builder, Function, Op, Terminator, Ty, Value};

/// A value or a block that has no copy stands for itself.
pub struct Copier<'f> {
    pub source: &'f Function,
    pub values: HashMap<Value, Value>,
    pub blocks: HashMap<Block, Block>,
}

impl<'f> Copier<'f> {
    pub fn of(source: &'f Function) -> Self {
        Self { source, values: HashMap::new(), blocks: HashMap::new() }
    }

    pub fn value(&self, build: &mut Builder, value: Value) -> Value {
        match self.source[value].op {
            Op::Constant(bits) => build.constant(bits, self.source[value].ty),
            _ => self.values.get(&value).copied().unwrap_or(value),
        }
    }

    pub fn block(&self, block: Block) -> Block {
        self.blocks.get(&block).copied().unwrap_or(block)
    }

    /// Makes the copy of a block, with these of its parameters and still empty.
    pub fn open(&mut self, build: &mut Builder, block: Block, params: &[Value]) -> Block {
        let types: Vec<Ty> = params.iter().map(|&param| self.source[param].ty).collect();
        let copy = build.new_block(&types);
        self.values.extend(params.iter().copied().zip(build.function[copy].params.iter().copied()));
        self.blocks.insert(block, copy);
        copy
    }

    pub fn instruction(&mut self, build: &mut Builder, value: Value) -> Value {
        let inst = &self.source[value];
        let (mut op, args) = (inst.op.clone(), Vec::from_iter(inst.args.iter().map(|&arg| self.value(build, arg))));
        op.exit_mut().into_iter().for_each(|exit| *exit = self.block(*exit));
        build.offset = inst.offset;
        let copy = build.push(op, &args, inst.ty);
        self.values.insert(value, copy);
        copy
    }

    pub fn terminator(&self, build: &mut Builder, block: Block) -> Terminator {
        let mut terminator = self.source[block].terminator.clone();
        terminator.targets_mut().into_iter().for_each(|target| *target = self.block(*target));
        terminator.operands_mut().iter_mut().for_each(|operand| *operand = self.value(build, *operand));
        terminator
    }

    /// Copies whole blocks, of which each comes after those that dominate it.
    pub fn all(&mut self, build: &mut Builder, blocks: &[Block]) {
        let source = self.source;
        blocks.iter().for_each(|&block| _ = self.open(build, block, &source[block].params));
        for &block in blocks {
            build.block = self.block(block);
            source[block].insts.iter().for_each(|&value| _ = self.instruction(build, value));
            build.function.blocks[build.block.index()].terminator = self.terminator(build, block);
        }
    }
}
