//! Writes instructions and blocks.

use std::collections::HashSet;

use super::{ArrayOp, Binary, Block, BlockData, Compare, Function, Helper, Op, Terminator, Ty, Unary, Value};

/// Appends instructions to a function.
#[derive(Clone)]
pub struct Builder {
    pub function: Function,
    pub block: Block,
    /// Where in the source the next instructions come from.
    pub offset: u32,
    /// Where typed code goes if one of them fails.
    pub exit: Block,
    /// The floats that are a vector's elements, bit for bit, by whichever way they were loaded.
    pub elements: HashSet<Value>,
}

impl Builder {
    pub fn new(name: String, params: &[Ty], results: &[Ty]) -> Self {
        let mut builder = Self::of(Function { name, results: results.to_vec(), ..Function::default() });
        builder.new_block(params);
        builder
    }

    pub fn of(function: Function) -> Self {
        Self { function, block: Block(0), offset: 0, exit: Block(0), elements: HashSet::new() }
    }

    pub fn new_block(&mut self, params: &[Ty]) -> Block {
        let params = params.iter().map(|&ty| self.function.add(Op::Param, &[], ty)).collect();
        self.function.blocks.push(BlockData { params, ..BlockData::default() });
        Block(self.function.blocks.len() as u32 - 1)
    }

    pub fn param(&self, block: Block, position: usize) -> Value {
        self.function[block].params[position]
    }

    pub fn ty(&self, value: Value) -> Ty {
        self.function[value].ty
    }

    pub fn push(&mut self, op: Op, args: &[Value], ty: Ty) -> Value {
        let value = self.function.add(op, args, ty);
        self.function.insts[value.index()].offset = self.offset;
        crate::source::failure::working_at(self.offset);
        self.function.blocks[self.block.index()].insts.push(value);
        value
    }

    pub fn constant(&mut self, bits: u64, ty: Ty) -> Value {
        self.function.add(Op::Constant(bits), &[], ty)
    }

    pub fn int(&mut self, value: impl Into<i64>) -> Value {
        self.constant(value.into() as u64, Ty::Int)
    }

    pub fn any(&mut self, bits: u64) -> Value {
        self.constant(bits, Ty::Any)
    }

    pub fn float(&mut self, value: f64) -> Value {
        self.constant(value.to_bits(), Ty::Float)
    }

    pub fn bool(&mut self, value: bool) -> Value {
        self.constant(u64::from(value), Ty::Bool)
    }

    pub fn compare(&mut self, compare: Compare, left: Value, right: Value) -> Value {
        match self.whole_constants(left, right).map(|(left, right)| left.cmp(&right)) {
            Some(order) => self.bool(match compare {
                Compare::Less => order.is_lt(),
                Compare::LessEqual => order.is_le(),
                Compare::Greater => order.is_gt(),
                Compare::GreaterEqual => order.is_ge(),
                Compare::Equal | Compare::Ordered => order.is_eq(),
                Compare::NotEqual => order.is_ne(),
            }),
            None => self.push(Op::Compare(compare), &[left, right], Ty::Bool),
        }
    }

    fn whole_constant(&self, value: Value) -> Option<i64> {
        self.function.constant_of(value).filter(|_| matches!(self.ty(value), Ty::Int | Ty::Bool))
    }

    fn whole_constants(&self, left: Value, right: Value) -> Option<(i64, i64)> {
        self.whole_constant(left).zip(self.whole_constant(right))
    }

    /// Compares with a constant of the value's own type.
    pub fn compare_bits(&mut self, compare: Compare, value: Value, bits: u64) -> Value {
        let constant = self.constant(bits, self.ty(value));
        self.compare(compare, value, constant)
    }

    /// Extents and strides that are constants stay constants.
    pub fn binary(&mut self, binary: Binary, left: Value, right: Value) -> Value {
        let (ty, is_flag) = (self.ty(left), self.ty(left) == Ty::Bool);
        match (binary, self.whole_constant(left), self.whole_constant(right)) {
            (Binary::Add, Some(a), Some(b)) => self.int(a.wrapping_add(b)),
            (Binary::Subtract, Some(a), Some(b)) => self.int(a.wrapping_sub(b)),
            (Binary::Multiply, Some(a), Some(b)) => self.int(a.wrapping_mul(b)),
            (Binary::Add | Binary::Subtract | Binary::Or, _, Some(0)) | (Binary::Multiply, _, Some(1)) => left,
            (Binary::Add | Binary::Or, Some(0), _) | (Binary::Multiply, Some(1), _) => right,
            (Binary::Multiply | Binary::And, Some(0), _) => left,
            (Binary::Multiply | Binary::And, _, Some(0)) => right,
            (Binary::And, _, Some(1)) | (Binary::Or, Some(1), _) if is_flag => left,
            (Binary::And, Some(1), _) | (Binary::Or, _, Some(1)) if is_flag => right,
            _ => self.push(Op::Binary(binary), &[left, right], ty),
        }
    }

    pub fn unary(&mut self, unary: Unary, value: Value) -> Value {
        let ty = match unary {
            Unary::ToFloat => Ty::Float,
            Unary::ToInt => Ty::Int,
            _ => self.ty(value),
        };
        match (unary, self.whole_constant(value)) {
            (Unary::Not, Some(flag)) => self.bool(flag == 0),
            (Unary::ToInt, Some(number)) => self.int(number),
            (Unary::ToFloat, Some(number)) => self.float(number as f64),
            _ => self.push(Op::Unary(unary), &[value], ty),
        }
    }

    pub fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        match self.whole_constant(condition) {
            Some(flag) => [otherwise, then][flag as usize],
            None => self.push(Op::Select, &[condition, then, otherwise], self.ty(then)),
        }
    }

    pub fn in_range(&mut self, value: Value, low: i64, high: i64) -> Value {
        if let Some(constant) = self.function.constant_of(value) {
            return self.bool((low..=high).contains(&constant));
        }
        let (low, high) = (self.int(low), self.int(high));
        self.push(Op::InRange, &[value, low, high], Ty::Bool)
    }

    pub fn call(&mut self, helper: Helper, args: &[Value]) -> Value {
        self.push(Op::Call(helper), args, helper.signature().result)
    }

    /// A pointer to `values` and their count.
    pub fn array(&mut self, values: &[Value]) -> [Value; 2] {
        let pointer = if values.is_empty() {
            self.constant(0, Ty::Pointer)
        } else {
            self.push(Op::InMemory, values, Ty::Pointer)
        };
        [pointer, self.int(values.len() as u32)]
    }

    pub fn retain(&mut self, value: Value) {
        self.push(Op::Retain, &[value], Ty::Void);
    }

    pub fn release(&mut self, value: Value) {
        self.push(Op::Release, &[value], Ty::Void);
    }

    pub fn guard(&mut self, condition: Value, exit: Block) {
        self.push(Op::Guard(exit), &[condition], Ty::Void);
    }

    pub fn require(&mut self, condition: Value) {
        if self.function.constant_of(condition) != Some(1) {
            self.guard(condition, self.exit);
        }
    }

    pub fn require_bits(&mut self, compare: Compare, value: Value, bits: u64) {
        let condition = self.compare_bits(compare, value, bits);
        self.require(condition);
    }

    pub fn require_order(&mut self, compare: Compare, left: Value, right: Value) {
        let condition = self.compare(compare, left, right);
        self.require(condition);
    }

    pub fn require_range(&mut self, value: Value, low: i64, high: i64) {
        let condition = self.in_range(value, low, high);
        self.require(condition);
    }

    pub fn push_array(&mut self, op: ArrayOp, args: &[Value], ty: Ty) -> Value {
        let exit = op.may_fail().then_some(self.exit);
        self.push(Op::Array(op, exit), args, ty)
    }

    /// Ends the block. What follows goes into one that nothing reaches, until another is chosen.
    pub fn end(&mut self, terminator: Terminator) {
        self.function.blocks[self.block.index()].terminator = terminator;
        self.block = self.new_block(&[]);
    }

    pub fn jump(&mut self, target: Block, args: &[Value]) {
        self.end(Terminator::Jump(target, args.to_vec()));
    }

    /// Ends the block with a jump, and goes on in the target.
    pub fn fall_into(&mut self, target: Block, args: &[Value]) {
        self.function.blocks[self.block.index()].terminator = Terminator::Jump(target, args.to_vec());
        self.block = target;
    }

    /// Ends the block with a branch to two new ones, and goes on in the first. Gives the second.
    pub fn branch(&mut self, condition: Value) -> Block {
        let (then, otherwise) = (self.new_block(&[]), self.new_block(&[]));
        self.function.blocks[self.block.index()].terminator = Terminator::Branch(condition, then, otherwise);
        self.block = then;
        otherwise
    }

    /// Makes a block out of line.
    pub fn aside(&mut self, params: &[Ty], fill: impl FnOnce(&mut Self) -> Terminator) -> Block {
        let (resume, block) = (self.block, self.new_block(params));
        self.block = block;
        let terminator = fill(self);
        self.function.blocks[self.block.index()].terminator = terminator;
        self.block = resume;
        block
    }
}
