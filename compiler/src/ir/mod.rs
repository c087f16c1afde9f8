//! The SSA IR. Boxed and typed code share it; values of different types meet only through conversions.
//!
//! Blocks take parameters in place of phis. A `Guard` leaves its block early, for an exit block that releases what is
//! held and then fails (in boxed code) or hands back to boxed code (in typed code).

pub mod helpers;
pub mod image;
pub mod kernel;
pub mod text;
mod unit;
mod verify;

pub use helpers::Helper;
pub use kernel::Kernel;
pub use unit::UnitCode;
pub use verify::verify;

use crate::hir::{FunctionId, Slot, index_types};

index_types!(Value Block);

/// Stands for the contents of all lists and environments.
pub const HEAP: Slot = Slot { function: FunctionId(u32::MAX), index: 0 };

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    Void,
    Bool,
    /// 64 bits.
    Int,
    Float,
    /// A boxed R value.
    Any,
    Pointer,
}

/// The modes that have an unboxed form, in the order of coercion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Mode {
    Logical,
    Integer,
    Double,
}

impl Mode {
    /// Logicals and integers are widened, with `NA` as the least 32-bit integer.
    pub fn ty(self) -> Ty {
        if self == Self::Double { Ty::Float } else { Ty::Int }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Negate,
    Not,
    Abs,
    Sqrt,
    Floor,
    Ceiling,
    Truncate,
    RoundEven,
    ToFloat,
    /// Truncates a float, giving the least integer where that does not fit; widens a bool.
    ToInt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    /// Typed code guards integer operands so that these three cannot overflow 64 bits.
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Rounding down. The divisor is guarded to be positive, so these two stay behind their guard.
    Quotient,
    Remainder,
    Min,
    Max,
    And,
    Or,
}

/// False where a float is NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compare {
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    Ordered,
}

/// A part of a heap object that typed code never sees change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Length,
    Data,
    Enclosure,
    ClosureEnv,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Param,
    /// The bits of a constant of any type. It belongs to no block.
    Constant(u64),
    /// Stands for the result of a call that fails, which nothing reads.
    Unused,
    Unary(Unary),
    Binary(Binary),
    Compare(Compare),
    /// Whether `low <= value <= high`, for arguments in the order value, low, high.
    InRange,
    Select,
    Box(Mode),
    Unbox(Mode),
    /// Whether a value is an immediate of this mode.
    Is(Mode),
    IsCounted,
    /// Whether a value is one string, not `NA` and without attributes, that equals only its own bits.
    IsText,
    /// Whether a data pointer is not null, as that of a compact range is.
    IsStored,
    /// Whether no interrupt is waiting.
    IsUndisturbed,
    /// Whether a value is an object with one reference.
    IsUnique,
    /// Whether what a slot holds is no locked or active binding.
    IsReplaceable,
    /// The value behind what a slot holds, or `FAILED` if getting it would run R code.
    Settle,
    Field(Field),
    /// `Field::Length` or `Field::Data` of a vector that may be an immediate.
    Measure(Field),
    /// Borrows a constant of the image, by way of a frame of the unit.
    Literal(u32),
    /// The slots of a frame.
    Slots,
    /// This many slots on the stack, all unbound.
    Locals(u32),
    LoadSlot(Slot),
    /// Releases nothing.
    StoreSlot(Slot),
    /// Says that the call before it may have changed this variable.
    Clobber(Slot),
    LoadElement(Mode),
    StoreElement(Mode),
    Retain,
    Release,
    /// Its arguments in memory, for the next call.
    Array,
    Call(Helper),
    /// The address of a typed function of the module.
    Address(u32),
    /// Calls a typed function of the module, and gives its status.
    CallTyped(u32),
    /// The value that a call or a kernel gave beside its status.
    Outcome,
    /// One fused loop. Gives whether it succeeded.
    Kernel(Box<Kernel>),
    /// Goes to the block if its argument is false.
    Guard(Block),
}

#[derive(Clone, Debug, Hash)]
pub struct Inst {
    pub op: Op,
    pub args: Vec<Value>,
    pub ty: Ty,
    /// Where in the source it comes from.
    pub offset: u32,
}

#[derive(Clone, Debug, Default, Hash)]
pub enum Terminator {
    #[default]
    Unreachable,
    Jump(Block, Vec<Value>),
    Branch(Value, Block, Block),
    Switch(Value, Vec<(i64, Block)>, Block),
    Return(Vec<Value>),
}

#[derive(Clone, Debug, Default, Hash)]
pub struct BlockData {
    pub params: Vec<Value>,
    pub insts: Vec<Value>,
    pub terminator: Terminator,
}

/// A loop of typed code, as the passes need to know it.
#[derive(Clone, Debug, Hash)]
pub struct Loop {
    /// Runs once, if the loop runs at all, and jumps to the header.
    pub preheader: Block,
    pub header: Block,
    /// The block that jumps back.
    pub latch: Block,
    /// Where a guard that has moved to the preheader goes.
    pub early_exit: Block,
    /// The counter of a `for` loop, with its first and last values.
    pub counter: Option<[Value; 3]>,
}

#[derive(Clone, Debug, Default, Hash)]
pub struct Function {
    pub name: String,
    /// Called from C.
    pub is_exported: bool,
    pub is_inlined: bool,
    pub results: Vec<Ty>,
    pub insts: Vec<Inst>,
    /// The first is the entry.
    pub blocks: Vec<BlockData>,
    /// Inner loops first.
    pub loops: Vec<Loop>,
    /// The comparison that finds calls left to make, in a function that calls others.
    pub depth_check: Option<Value>,
}

/// The code of one unit.
#[derive(Default, Hash)]
pub struct Module {
    /// In the order of the image's code numbers.
    pub boxed: Vec<Function>,
    /// One without blocks has been removed.
    pub typed: Vec<Function>,
}

impl Module {
    pub fn live_typed(&self) -> impl Iterator<Item = &Function> {
        self.typed.iter().filter(|function| !function.blocks.is_empty())
    }
}

impl std::ops::Index<Value> for Function {
    type Output = Inst;

    fn index(&self, value: Value) -> &Inst {
        &self.insts[value.index()]
    }
}

impl std::ops::Index<Block> for Function {
    type Output = BlockData;

    fn index(&self, block: Block) -> &BlockData {
        &self.blocks[block.index()]
    }
}

impl Terminator {
    pub fn targets(&self) -> Vec<Block> {
        match self {
            Self::Unreachable | Self::Return(_) => Vec::new(),
            Self::Jump(target, _) => vec![*target],
            Self::Branch(_, then, otherwise) => vec![*then, *otherwise],
            Self::Switch(_, cases, default) => cases.iter().map(|(_, target)| *target).chain([*default]).collect(),
        }
    }

    pub fn operands(&self) -> &[Value] {
        match self {
            Self::Unreachable => &[],
            Self::Jump(_, values) | Self::Return(values) => values,
            Self::Branch(value, ..) | Self::Switch(value, ..) => std::slice::from_ref(value),
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Value] {
        match self {
            Self::Unreachable => &mut [],
            Self::Jump(_, values) | Self::Return(values) => values,
            Self::Branch(value, ..) | Self::Switch(value, ..) => std::slice::from_mut(value),
        }
    }
}

impl Function {
    pub fn add(&mut self, op: Op, args: &[Value], ty: Ty) -> Value {
        self.insts.push(Inst { op, args: args.to_vec(), ty, offset: 0 });
        Value(self.insts.len() as u32 - 1)
    }

    pub fn constant_of(&self, value: Value) -> Option<i64> {
        if let Op::Constant(bits) = self[value].op { Some(bits as i64) } else { None }
    }

    /// Through guards as well as the terminator.
    pub fn successors(&self, block: Block) -> Vec<Block> {
        let exits = self[block]
            .insts
            .iter()
            .filter_map(|&inst| if let Op::Guard(exit) = self[inst].op { Some(exit) } else { None });
        exits.chain(self[block].terminator.targets()).collect()
    }

    /// The reachable blocks, each before those that it dominates.
    pub fn reverse_postorder(&self) -> Vec<Block> {
        let (mut order, mut seen) = (Vec::new(), vec![false; self.blocks.len()]);
        let mut stack = vec![(Block(0), self.successors(Block(0)), 0)];
        seen[0] = true;
        while let Some((block, successors, next)) = stack.last_mut() {
            let Some(&successor) = successors.get(*next) else {
                order.push(*block);
                stack.pop();
                continue;
            };
            *next += 1;
            if !std::mem::replace(&mut seen[successor.index()], true) {
                stack.push((successor, self.successors(successor), 0));
            }
        }
        order.reverse();
        order
    }

    /// The immediate dominator of each reachable block; the entry has itself. After Cooper, Harvey and Kennedy.
    pub fn dominators(&self) -> Vec<Option<Block>> {
        let order = self.reverse_postorder();
        let (mut rank, mut predecessors) = (vec![0; self.blocks.len()], vec![Vec::new(); self.blocks.len()]);
        for (position, &block) in order.iter().enumerate() {
            rank[block.index()] = position;
            self.successors(block).into_iter().for_each(|successor| predecessors[successor.index()].push(block));
        }
        let mut dominators = vec![None; self.blocks.len()];
        dominators[0] = Some(Block(0));
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &block in &order[1..] {
                let meet = |mut a: Block, mut b: Block| {
                    while a != b {
                        let later = if rank[a.index()] > rank[b.index()] { &mut a } else { &mut b };
                        *later = dominators[later.index()].unwrap_or(Block(0));
                    }
                    a
                };
                let found = predecessors[block.index()]
                    .iter()
                    .copied()
                    .filter(|predecessor| dominators[predecessor.index()].is_some())
                    .reduce(meet);
                changed |= std::mem::replace(&mut dominators[block.index()], found) != found;
            }
        }
        dominators
    }
}

pub fn dominates(dominators: &[Option<Block>], first: Block, mut second: Block) -> bool {
    while second != first {
        match dominators[second.index()] {
            Some(above) if above != second => second = above,
            _ => return false,
        }
    }
    true
}

/// Appends instructions to a function.
#[derive(Clone)]
pub struct Builder {
    pub function: Function,
    pub block: Block,
    /// Where in the source the next instructions come from.
    pub offset: u32,
}

impl Builder {
    pub fn new(name: String, params: &[Ty], results: &[Ty]) -> Self {
        let mut builder = Self {
            function: Function { name, results: results.to_vec(), ..Function::default() },
            block: Block(0),
            offset: 0,
        };
        builder.new_block(params);
        builder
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
        self.push(Op::Compare(compare), &[left, right], Ty::Bool)
    }

    /// Compares with a constant of the value's own type.
    pub fn compare_bits(&mut self, compare: Compare, value: Value, bits: u64) -> Value {
        let constant = self.constant(bits, self.ty(value));
        self.compare(compare, value, constant)
    }

    pub fn binary(&mut self, binary: Binary, left: Value, right: Value) -> Value {
        self.push(Op::Binary(binary), &[left, right], self.ty(left))
    }

    pub fn unary(&mut self, unary: Unary, value: Value) -> Value {
        let ty = match unary {
            Unary::ToFloat => Ty::Float,
            Unary::ToInt => Ty::Int,
            _ => self.ty(value),
        };
        self.push(Op::Unary(unary), &[value], ty)
    }

    pub fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        self.push(Op::Select, &[condition, then, otherwise], self.ty(then))
    }

    pub fn call(&mut self, helper: Helper, args: &[Value]) -> Value {
        self.push(Op::Call(helper), args, helper.signature().result)
    }

    /// A pointer to `values` and their count.
    pub fn array(&mut self, values: &[Value]) -> [Value; 2] {
        let pointer =
            if values.is_empty() { self.constant(0, Ty::Pointer) } else { self.push(Op::Array, values, Ty::Pointer) };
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
