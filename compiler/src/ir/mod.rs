//! The two IRs, which share their blocks, their operations on scalars and their text form.
//!
//! The *scalar IR* is what LLVM gets, of boxed and of typed code. The *array IR* is typed code as it is translated: it
//! also has the operations of [`ArrayOp`], and counts no references. Values of different types meet only through
//! conversions. Blocks take parameters in place of phis. A `Guard` leaves its block early, for an exit block that
//! fails (in boxed code) or hands back to boxed code (in typed code).

mod array;
mod builder;
mod graph;
pub mod helpers;
pub mod image;
pub mod kernel;
pub mod lanes;
pub mod text;
mod unit;
mod verify;

pub use array::{ArrayOp, Consumes};
pub use builder::Builder;
pub use graph::dominates;
pub use helpers::Helper;
pub use kernel::Kernel;
pub use unit::UnitCode;
pub use verify::verify;

use crate::hir::{FunctionId, Slot, index_types};
pub use crate::primitives::Mode;
use crate::primitives::Numeric;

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
    /// Elements in rows and columns that are not stored anywhere yet. Only the array IR has these.
    Array(Mode),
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
    /// Truncates a float, giving the least integer where that does not fit; widens a bool; gives the bits of a
    /// boxed value.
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
    /// Room on the stack for this many doubles.
    Scratch(u32),
    LoadSlot(Slot),
    /// Releases nothing.
    StoreSlot(Slot),
    /// Says that the call before it may have changed this variable.
    Clobber(Slot),
    LoadElement(Mode),
    StoreElement(Mode),
    /// The same for logicals that take a bit each.
    LoadBit,
    StoreBit,
    /// A scalar of any type, in an array with 64 bits for each.
    LoadWord,
    StoreWord,
    Retain,
    Release,
    /// Its arguments in memory, for the next call.
    InMemory,
    Call(Helper),
    Numeric(Numeric),
    /// Adds doubles in order and in 80 bits, as R's `sum` does.
    ExtendedSum,
    /// The address of a typed function of the module.
    Address(u32),
    /// The address of code that runs this typed function for each of a range of turns.
    EachTurn(u32),
    /// The same with a turn in each SIMD lane, or null.
    EachInLanes(u32),
    /// Calls a typed function of the module, and gives its status.
    CallTyped(u32),
    /// The value that a call or a kernel gave beside its status.
    Outcome,
    /// One fused loop. Gives whether it succeeded.
    Kernel(Box<Kernel>),
    /// Goes to the block if its argument is false.
    Guard(Block),
    /// One that may fail goes to the block if it does, with nothing changed.
    Array(ArrayOp, Option<Block>),
}

impl Op {
    /// Where it goes if it fails.
    pub fn exit(&self) -> Option<Block> {
        match *self {
            Self::Guard(exit) => Some(exit),
            Self::Array(_, exit) => exit,
            _ => None,
        }
    }

    pub fn exit_mut(&mut self) -> Option<&mut Block> {
        match self {
            Self::Guard(exit) => Some(exit),
            Self::Array(_, exit) => exit.as_mut(),
            _ => None,
        }
    }

    pub fn as_array(&self) -> Option<&ArrayOp> {
        if let Self::Array(op, _) = self { Some(op) } else { None }
    }

    /// The slot whose content it may change.
    pub fn written_slot(&self) -> Option<Slot> {
        match *self {
            Self::StoreSlot(slot) | Self::Clobber(slot) => Some(slot),
            Self::Array(ref op, _) => op.written_slot(),
            _ => None,
        }
    }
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
#[derive(Clone, Debug, Default, Hash)]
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
    /// Where it starts in the source.
    pub offset: u32,
    /// By `declare(parallel())`.
    pub is_asked_ahead: bool,
    pub ahead: Ahead,
}

/// How the independent work of a loop's turns is computed ahead of them, or why it is not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Ahead {
    WithOuterLoop,
    /// And on threads.
    InLanes,
    OnThreads,
    #[default]
    Uncounted,
    Recursive,
    TooLight,
    TooLong,
    Dependent,
    DependentInnerLoop,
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

/// Which IR typed code is in. Boxed code is always in the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Stage {
    Arrays,
    /// The array IR, once it counts references.
    Counted,
    #[default]
    Scalars,
}

/// The code of one unit.
#[derive(Default, Hash)]
pub struct Module {
    pub stage: Stage,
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

    pub fn targets_mut(&mut self) -> Vec<&mut Block> {
        match self {
            Self::Unreachable | Self::Return(_) => Vec::new(),
            Self::Jump(target, _) => vec![target],
            Self::Branch(_, then, otherwise) => vec![then, otherwise],
            Self::Switch(_, cases, default) => cases.iter_mut().map(|(_, target)| target).chain([default]).collect(),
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

    /// Whether it is entered from outside typed code. Boxed code calls only the islands, which have one result.
    pub fn is_entry(&self) -> bool {
        self.is_exported || self.results.len() == 1 && !self.is_inlined
    }

    pub fn constant_of(&self, value: Value) -> Option<i64> {
        if let Op::Constant(bits) = self[value].op { Some(bits as i64) } else { None }
    }

    pub fn array_op(&self, value: Value) -> Option<&ArrayOp> {
        self[value].op.as_array()
    }

    /// The value under the checks that gave it another name.
    pub fn object_of(&self, mut value: Value) -> Value {
        while self[value].op == Op::Call(Helper::Array) {
            value = self[value].args[0];
        }
        value
    }

    /// Whether a boxed value is certainly no reference.
    pub fn is_uncounted(&self, value: Value) -> bool {
        let inst = &self[self.object_of(value)];
        match inst.op {
            Op::Select => inst.args[1..].iter().all(|&arm| self.is_uncounted(arm)),
            _ => matches!(inst.op, Op::Constant(_) | Op::Box(_) | Op::Unused),
        }
    }

    /// Puts what `replacement` gives in the place of each operand, in blocks that nothing reaches yet too.
    pub fn replace_operands(&mut self, replacement: impl Fn(Value) -> Value) {
        let terminators = self.blocks.iter_mut().flat_map(|block| block.terminator.operands_mut());
        let counters = self.loops.iter_mut().filter_map(|looping| looping.counter.as_mut()).flatten();
        let operands = self.insts.iter_mut().flat_map(|inst| &mut inst.args).chain(terminators).chain(counters);
        operands.for_each(|operand| *operand = replacement(*operand));
    }
}
