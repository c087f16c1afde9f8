//! Reads what `print` writes. Values and blocks keep their numbers. Whether the code makes sense is the verifier's job.

use std::collections::HashSet;
use std::str::FromStr;

use raot_abi::bits;

use super::tokens::{LINE_END, Parsed, Tokens};
use super::{NAMED_CONSTANTS, array};
use crate::hir::{FunctionId, Slot};
use crate::ir::helpers::SIGNATURES;
use crate::ir::kernel::{Node, Operator, Sink, View};
use crate::ir::{
    Binary, Block, BlockData, Compare, Field, Function, HEAP, Helper, Inst, Kernel, Loop, Mode, Module, Op, Stage,
    Terminator, Ty, Unary, Value,
};
use crate::primitives::Numeric;

const TYPES: &[Ty] = &[Ty::Void, Ty::Bool, Ty::Int, Ty::Float, Ty::Any, Ty::Pointer];
pub(super) const MODES: &[Mode] = &[Mode::Logical, Mode::Integer, Mode::Double];
const FIELDS: &[Field] = &[Field::Length, Field::Data, Field::Enclosure, Field::ClosureEnv];
const UNARY: &[Unary] = {
    use Unary::*;
    &[Negate, Not, Abs, Sqrt, Floor, Ceiling, Truncate, RoundEven, ToFloat, ToInt]
};
const BINARY: &[Binary] = {
    use Binary::*;
    &[Add, Subtract, Multiply, Divide, Quotient, Remainder, Min, Max, And, Or]
};
const COMPARISONS: &[Compare] = {
    use Compare::*;
    &[Less, LessEqual, Greater, GreaterEqual, Equal, NotEqual, Ordered]
};
const REDUCTIONS: &[Sink] = {
    use Sink::*;
    &[Sum, Mean, MarginMean, WholeMean, Count, Min, Max, WhichMin, WhichMax]
};
const PLAIN_OPS: &[Op] = &[
    Op::Unused,
    Op::InRange,
    Op::Select,
    Op::IsCounted,
    Op::IsText,
    Op::IsStored,
    Op::IsUndisturbed,
    Op::IsUnique,
    Op::IsReplaceable,
    Op::Settle,
    Op::Slots,
    Op::LoadBit,
    Op::StoreBit,
    Op::LoadWord,
    Op::StoreWord,
    Op::Retain,
    Op::Release,
    Op::InMemory,
    Op::Outcome,
    Op::ExtendedSum,
];

/// The operations that are written as `name(detail)`, by the type of their detail.
type Detailed<T> = &'static [(&'static str, fn(T) -> Op)];
const OPS_WITH_MODE: Detailed<Mode> = &[
    ("box", Op::Box),
    ("unbox", Op::Unbox),
    ("is", Op::Is),
    ("load_element", Op::LoadElement),
    ("store_element", Op::StoreElement),
];
const OPS_WITH_FIELD: Detailed<Field> = &[("field", Op::Field), ("measure", Op::Measure)];
const OPS_WITH_NUMBER: Detailed<u32> = &[
    ("literal", Op::Literal),
    ("locals", Op::Locals),
    ("scratch", Op::Scratch),
    ("address", Op::Address),
    ("each_turn", Op::EachTurn),
    ("each_in_lanes", Op::EachInLanes),
    ("call_typed", Op::CallTyped),
];
const OPS_WITH_SLOT: Detailed<Slot> =
    &[("load_slot", Op::LoadSlot), ("store_slot", Op::StoreSlot), ("clobber", Op::Clobber)];

impl FromStr for Module {
    type Err = String;

    fn from_str(text: &str) -> Parsed<Self> {
        let (mut module, tokens) = (Self::default(), &mut Tokens::of(text));
        // Constants, and instructions without a result, are numbered after every value that the text names.
        let words = text.split(|character: char| !character.is_alphanumeric());
        let value_count = words.filter_map(|word| word.strip_prefix('v')?.parse::<u16>().ok()).max();
        if tokens.accept("stage") {
            module.stage = tokens.variant(&[Stage::Arrays, Stage::Counted])?;
            tokens.expect(LINE_END)?;
        }
        while !tokens.peek().is_empty() {
            let is_boxed = tokens.accept("boxed");
            if !is_boxed {
                tokens.expect("typed")?;
            }
            let (number, function) = function(tokens, value_count.map_or(0, |last| usize::from(last) + 1))?;
            let functions = if is_boxed { &mut module.boxed } else { &mut module.typed };
            functions.resize_with(functions.len().max(number + 1), Function::default);
            if !std::mem::replace(&mut functions[number], function).blocks.is_empty() {
                return Err(format!("two functions have the number {number}"));
            }
        }
        Ok(module)
    }
}

fn function(tokens: &mut Tokens<'_>, value_count: usize) -> Parsed<(usize, Function)> {
    tokens.expect("fn")?;
    let name = tokens.name()?;
    tokens.expect("->")?;
    tokens.expect("[")?;
    let results = tokens.list("]", |tokens| tokens.variant(TYPES))?;
    tokens.expect("number")?;
    let number = tokens.number("")?;
    let (is_exported, is_inlined) = (tokens.accept("exported"), tokens.accept("inlined"));
    tokens.expect("{")?;
    tokens.expect(LINE_END)?;

    let insts = vec![Inst { op: Op::Unused, args: Vec::new(), ty: Ty::Void, offset: 0 }; value_count];
    let function = Function { name, is_exported, is_inlined, results, insts, ..Function::default() };
    let mut reader = Reader { function, values: HashSet::new(), blocks: HashSet::new() };
    reader.body(tokens)?;
    tokens.expect(LINE_END).map(|()| (number, reader.function))
}

struct Reader {
    function: Function,
    /// Those that have been defined.
    values: HashSet<Value>,
    blocks: HashSet<Block>,
}

impl Reader {
    fn body(&mut self, tokens: &mut Tokens<'_>) -> Parsed<()> {
        if tokens.accept("depth_check") {
            self.function.depth_check = Some(self.operand(tokens)?);
            tokens.expect(LINE_END)?;
        }
        while tokens.peek() == "loop" {
            let header = self.block_after("loop", tokens)?;
            let preheader = self.block_after("preheader", tokens)?;
            let latch = self.block_after("latch", tokens)?;
            let early_exit = self.block_after("exit", tokens)?;
            let counter = if tokens.accept("counter") {
                Some(self.operands(LINE_END, tokens)?.try_into().map_err(|_| "a counter has three values")?)
            } else {
                tokens.expect(LINE_END).map(|()| None)?
            };
            self.function.loops.push(Loop { preheader, header, latch, early_exit, counter, ..Loop::default() });
        }
        loop {
            self.block_definition(tokens)?;
            if tokens.accept("}") {
                return Ok(());
            }
        }
    }

    fn block_definition(&mut self, tokens: &mut Tokens<'_>) -> Parsed<()> {
        let block = self.block(tokens)?;
        if !self.blocks.insert(block) {
            return Err(format!("b{} is defined twice", block.0));
        }
        tokens.expect("(")?;
        let params = tokens.list(")", |tokens| self.definition(tokens))?;
        params.iter().for_each(|param| self.function.insts[param.index()].op = Op::Param);
        tokens.expect(":")?;
        tokens.expect(LINE_END)?;
        let mut insts = Vec::new();
        let terminator = loop {
            match self.terminator(tokens)? {
                Some(terminator) => break terminator,
                None => insts.push(self.instruction(tokens)?),
            }
        };
        self.function.blocks[block.index()] = BlockData { params, insts, terminator };
        Ok(())
    }

    /// `v1: int`
    fn definition(&mut self, tokens: &mut Tokens<'_>) -> Parsed<Value> {
        let value = Value(tokens.number::<u16>("v")?.into());
        if !self.values.insert(value) {
            return Err(format!("v{} is defined twice", value.0));
        }
        tokens.expect(":")?;
        self.function.insts[value.index()].ty = match tokens.accept("array") {
            true => Ty::Array(tokens.in_parentheses(|tokens| tokens.variant(MODES))?),
            false => tokens.variant(TYPES)?,
        };
        Ok(value)
    }

    fn instruction(&mut self, tokens: &mut Tokens<'_>) -> Parsed<Value> {
        let value = if tokens.peek().starts_with('v') {
            self.definition(tokens).and_then(|value| tokens.expect("=").map(|()| value))?
        } else {
            self.function.add(Op::Unused, &[], Ty::Void)
        };
        let (op, args) = if tokens.accept("guard") {
            let condition = self.operand(tokens)?;
            let exit = self.block_after("else", tokens)?;
            tokens.expect(LINE_END)?;
            (Op::Guard(exit), vec![condition])
        } else if tokens.accept("kernel") {
            self.kernel(tokens)?
        } else if let Some(op) = array::parse(tokens).transpose()? {
            let args = self.operands(if op.may_fail() { "else" } else { LINE_END }, tokens)?;
            let exit =
                op.may_fail().then(|| self.block(tokens).and_then(|exit| tokens.expect(LINE_END).map(|()| exit)));
            (Op::Array(op, exit.transpose()?), args)
        } else {
            (op(tokens)?, self.operands(LINE_END, tokens)?)
        };
        let inst = &mut self.function.insts[value.index()];
        (inst.op, inst.args) = (op, args);
        Ok(value)
    }

    fn kernel(&mut self, tokens: &mut Tokens<'_>) -> Parsed<(Op, Vec<Value>)> {
        let sink = if tokens.accept("store") { Sink::Store(view(tokens)?) } else { tokens.variant(REDUCTIONS)? };
        tokens.expect("of")?;
        let result = tokens.number("n")?;
        tokens.expect("with")?;
        let (args, mut nodes) = (self.operands("{", tokens)?, Vec::new());
        tokens.expect(LINE_END)?;
        while !tokens.accept("}") {
            tokens.expect(&format!("n{}", nodes.len()))?;
            tokens.expect("=")?;
            nodes.push(node(tokens)?);
        }
        tokens.expect(LINE_END).map(|()| (Op::Kernel(Box::new(Kernel { nodes, result, sink })), args))
    }

    fn terminator(&mut self, tokens: &mut Tokens<'_>) -> Parsed<Option<Terminator>> {
        let terminator = if tokens.accept("return") {
            return Ok(Some(Terminator::Return(self.operands(LINE_END, tokens)?)));
        } else if tokens.accept("unreachable") {
            Terminator::Unreachable
        } else if tokens.accept("jump") {
            let target = self.block(tokens)?;
            tokens.expect("(")?;
            Terminator::Jump(target, self.operands(")", tokens)?)
        } else if tokens.accept("branch") {
            Terminator::Branch(self.operand(tokens)?, self.block_after("?", tokens)?, self.block_after(":", tokens)?)
        } else if tokens.accept("switch") {
            let value = self.operand(tokens)?;
            tokens.expect("[")?;
            let cases = tokens.list("]", |tokens| Ok((tokens.number("")?, self.block_after(":", tokens)?)))?;
            Terminator::Switch(value, cases, self.block_after("else", tokens)?)
        } else {
            return Ok(None);
        };
        tokens.expect(LINE_END).map(|()| Some(terminator))
    }

    /// One that is never defined is empty, as a loop may name blocks that are not printed.
    fn block(&mut self, tokens: &mut Tokens<'_>) -> Parsed<Block> {
        let (block, blocks) = (Block(tokens.number::<u16>("b")?.into()), &mut self.function.blocks);
        blocks.resize_with(blocks.len().max(block.index() + 1), BlockData::default);
        Ok(block)
    }

    fn block_after(&mut self, token: &str, tokens: &mut Tokens<'_>) -> Parsed<Block> {
        tokens.expect(token)?;
        self.block(tokens)
    }

    fn operands(&mut self, closer: &str, tokens: &mut Tokens<'_>) -> Parsed<Vec<Value>> {
        tokens.list(closer, |tokens| self.operand(tokens))
    }

    fn operand(&mut self, tokens: &mut Tokens<'_>) -> Parsed<Value> {
        if let Some(number) = tokens.accept_number::<u16>("v") {
            return Ok(Value(number.into()));
        }
        let (ty, raw) = constant(tokens)?;
        Ok(self.function.add(Op::Constant(raw), &[], ty))
    }
}

fn constant(tokens: &mut Tokens<'_>) -> Parsed<(Ty, u64)> {
    if tokens.accept("boxed") {
        return Ok((Ty::Any, tokens.in_parentheses(|tokens| tokens.number::<f64>(""))?.to_bits()));
    }
    if let Some(ty) = tokens.accept_variant(TYPES) {
        let hexadecimal = |token: &str| u64::from_str_radix(token.strip_prefix("0x")?, 16).ok();
        return Ok((ty, tokens.in_parentheses(|tokens| tokens.expect_with("bits", hexadecimal))?));
    }
    tokens.expect_with("an operand", |token| {
        let named = NAMED_CONSTANTS.iter().find(|(name, ..)| *name == token).map(|&(_, ty, raw)| (ty, raw));
        named
            .or_else(|| Some((Ty::Any, bits::integer(token.strip_suffix('L')?.parse().ok()?))))
            .or_else(|| Some((Ty::Int, token.parse::<i64>().ok()? as u64)))
            .or_else(|| Some((Ty::Float, token.parse::<f64>().ok()?.to_bits())))
    })
}

fn op(tokens: &mut Tokens<'_>) -> Parsed<Op> {
    let plain = tokens
        .accept_variant(PLAIN_OPS)
        .or_else(|| tokens.accept_variant(UNARY).map(Op::Unary))
        .or_else(|| tokens.accept_variant(BINARY).map(Op::Binary))
        .or_else(|| tokens.accept_variant(COMPARISONS).map(Op::Compare));
    plain
        .map(Ok)
        .or_else(|| tokens.accept("call").then(|| helper(tokens).map(Op::Call)))
        .or_else(|| tokens.accept("numeric").then(|| numeric(tokens).map(Op::Numeric)))
        .or_else(|| detailed(tokens, OPS_WITH_MODE, |tokens| tokens.variant(MODES)))
        .or_else(|| detailed(tokens, OPS_WITH_FIELD, |tokens| tokens.variant(FIELDS)))
        .or_else(|| detailed(tokens, OPS_WITH_NUMBER, |tokens| tokens.number("")))
        .or_else(|| detailed(tokens, OPS_WITH_SLOT, slot))
        .unwrap_or_else(|| tokens.unexpected("an operation"))
}

fn detailed<T>(
    tokens: &mut Tokens<'_>,
    ops: Detailed<T>,
    detail: fn(&mut Tokens<'_>) -> Parsed<T>,
) -> Option<Parsed<Op>> {
    let (_, make) = tokens.accept_with(|token| ops.iter().find(|(name, _)| *name == token))?;
    Some(tokens.in_parentheses(detail).map(make))
}

fn helper(tokens: &mut Tokens<'_>) -> Parsed<Helper> {
    tokens.expect_with("a helper", |token| Some(SIGNATURES.iter().find(|signature| signature.symbol == token)?.helper))
}

pub(super) fn numeric(tokens: &mut Tokens<'_>) -> Parsed<Numeric> {
    tokens.in_parentheses(|tokens| {
        let symbol = &*tokens.name()?.leak();
        let in_bulk = tokens.accept("or").then(|| tokens.name().map(|name| &*name.leak())).transpose()?;
        Ok(Numeric { symbol, in_bulk, is_total: tokens.accept("total") })
    })
}

pub(super) fn slot(tokens: &mut Tokens<'_>) -> Parsed<Slot> {
    if tokens.accept("heap") {
        return Ok(HEAP);
    }
    let function = FunctionId(tokens.number("f")?);
    tokens.expect(",")?;
    Ok(Slot { function, index: tokens.number("")? })
}

/// Up to the end of its line.
fn node(tokens: &mut Tokens<'_>) -> Parsed<Node> {
    let leaf = if tokens.accept("scalar") {
        Node::Scalar(tokens.number("a")?)
    } else if tokens.accept("load") {
        Node::Load(view(tokens)?)
    } else if tokens.accept("sequence") {
        Node::Sequence([tokens.number("a")?, argument_after(&[","], tokens)?, argument_after(&[","], tokens)?])
    } else if tokens.accept("gather") {
        let (mode, data) = (tokens.variant(MODES)?, tokens.number("a")?);
        tokens.expect("[")?;
        let index = tokens.number("n")?;
        tokens.expect("]").map(|()| Node::Gather { mode, data, index })?
    } else if tokens.accept("identity") {
        Node::Identity
    } else {
        return Ok(Node::Apply(operator(tokens)?, tokens.list(LINE_END, |tokens| tokens.number("n"))?));
    };
    tokens.expect(LINE_END).map(|()| leaf)
}

fn operator(tokens: &mut Tokens<'_>) -> Parsed<Operator> {
    if tokens.accept("require") {
        return Ok(Operator::Require);
    }
    Operator::of(&op(tokens)?).map_or_else(|| tokens.unexpected("an operation on lanes before this"), Ok)
}

/// `double a2[a3 + row * a5 + column * a4]`
fn view(tokens: &mut Tokens<'_>) -> Parsed<View> {
    let (mode, data, offset) = (tokens.variant(MODES)?, tokens.number("a")?, argument_after(&["["], tokens)?);
    tokens.expect("+")?;
    tokens.expect("row")?;
    let row_step = tokens.accept("*").then(|| tokens.number("a")).transpose()?;
    let column_step = argument_after(&["+", "column", "*"], tokens)?;
    tokens.expect("]").map(|()| View { mode, data, offset, row_step, column_step })
}

fn argument_after(expected: &[&str], tokens: &mut Tokens<'_>) -> Parsed<u32> {
    expected.iter().try_for_each(|token| tokens.expect(token))?;
    tokens.number("a")
}
