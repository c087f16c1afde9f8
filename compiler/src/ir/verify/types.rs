//! The types that each operation takes and gives.

use super::{arrays, kernel};
use crate::ir::Ty::{self, Any, Bool, Float, Int, Pointer, Void};
use crate::ir::{Binary, Block, Field, Function, Module, Op, Stage, Terminator, Unary, Value};

pub fn check_instruction(function: &Function, module: &Module, inst: Value) -> Result<(), String> {
    let args = types_of(function, &function[inst].args);
    if let Op::Kernel(fused) = &function[inst].op {
        kernel::check(fused, &args)?;
    }
    match result_type(function, module, inst, &args) {
        Some(result) if result == function[inst].ty => Ok(()),
        Some(result) => Err(format!("gives {result:?}")),
        None => Err(format!("does not fit operands of the types {args:?}")),
    }
}

pub fn check_terminator(function: &Function, block: Block) -> Result<(), String> {
    let terminator = &function[block].terminator;
    let takes_nothing = || terminator.targets().iter().all(|&target| function[target].params.is_empty());
    let operands = types_of(function, terminator.operands());
    let fits = match terminator {
        Terminator::Unreachable => true,
        Terminator::Jump(target, _) => operands == types_of(function, &function[*target].params),
        Terminator::Branch(..) => operands == [Bool] && takes_nothing(),
        Terminator::Switch(..) => operands == [Int] && takes_nothing(),
        Terminator::Return(_) => operands == function.results,
    };
    if fits { Ok(()) } else { Err(format!("does not fit its target, with operands of the types {operands:?}")) }
}

fn types_of(function: &Function, values: &[Value]) -> Vec<Ty> {
    values.iter().map(|&value| function[value].ty).collect()
}

/// `None` if the operation does not take such operands.
fn result_type(function: &Function, module: &Module, inst: Value, args: &[Ty]) -> Option<Ty> {
    let callee = |number: u32| module.typed.get(number as usize).filter(|callee| !callee.blocks.is_empty());
    Some(match (&function[inst].op, args) {
        (Op::Unused, []) | (Op::LoadWord, [Pointer, Int]) => function[inst].ty,
        (Op::Unary(unary), &[operand]) => unary_type(*unary, operand)?,
        (Op::Binary(binary), &[left, right]) if left == right => binary_type(*binary, left)?,
        (Op::Compare(_), [left, right]) if left == right => Bool,
        (Op::Select, [Bool, then, otherwise]) if then == otherwise => *then,
        (Op::Box(mode), [scalar]) if *scalar == mode.ty() => Any,
        (Op::Unbox(mode), [Any]) | (Op::LoadElement(mode), [Pointer, Int]) => mode.ty(),
        (Op::StoreElement(mode), [Pointer, Int, element]) if *element == mode.ty() => Void,
        (Op::InRange, [Int, Int, Int])
        | (Op::Is(_) | Op::IsText | Op::IsCounted | Op::IsUnique | Op::IsReplaceable, [Any])
        | (Op::IsStored, [Pointer])
        | (Op::IsUndisturbed, [])
        | (Op::Kernel(_), [Int, Int, ..]) => Bool,
        (Op::Field(Field::Length) | Op::Measure(Field::Length), [Any]) => Int,
        (Op::Field(Field::Data) | Op::Measure(Field::Data) | Op::Slots, [Any])
        | (Op::Locals(_) | Op::Scratch(_), []) => Pointer,
        (Op::Field(_) | Op::Literal(_) | Op::Settle, [Any]) | (Op::LoadSlot(_), [Pointer]) => Any,
        (Op::Retain | Op::Release, [Any]) | (Op::Clobber(_), []) | (Op::StoreSlot(_), [Pointer, Any]) => Void,
        (Op::LoadBit, [Pointer, Int]) => Int,
        (Op::StoreBit, [Pointer, Int, Int]) | (Op::StoreWord, [Pointer, Int, _]) => Void,
        (Op::Guard(exit), [Bool]) if function[*exit].params.is_empty() => Void,
        (Op::InMemory, _) if args.iter().all(|&ty| ty == Any) => Pointer,
        (Op::Call(helper), _) if helper.signature().params == args => helper.signature().result,
        (Op::Numeric(_) | Op::ExtendedSum, [_, ..]) if args.iter().all(|&ty| ty == Float) => Float,
        (Op::Array(op, exit), _) if module.stage != Stage::Scalars => {
            exit.is_none_or(|exit| function[exit].params.is_empty()).then_some(())?;
            arrays::result_type(function, inst, op, args)?
        }
        (Op::Address(number), []) => callee(*number).map(|_| Pointer)?,
        (Op::EachTurn(number) | Op::EachInLanes(number), []) => {
            let turn = callee(*number)?;
            (types_of(turn, &turn[Block(0)].params) == [Pointer, Int, Pointer] && turn.results == [Bool])
                .then_some(Pointer)?
        }
        (Op::CallTyped(number), _) => {
            *callee(*number).filter(|callee| types_of(callee, &callee[Block(0)].params) == args)?.results.first()?
        }
        (Op::Outcome, [_]) => match function[function[inst].args[0]].op {
            Op::CallTyped(number) => *callee(number)?.results.get(1)?,
            Op::Call(helper) => helper.signature().outcome?,
            Op::Kernel(_) => Float,
            _ => return None,
        },
        _ => return None,
    })
}

fn unary_type(unary: Unary, operand: Ty) -> Option<Ty> {
    match (unary, operand) {
        (Unary::Not, Bool) => Some(Bool),
        (Unary::ToInt, Float | Bool | Any) | (Unary::Negate | Unary::Abs, Int) => Some(Int),
        (Unary::ToFloat, Int) => Some(Float),
        (Unary::Not | Unary::ToInt | Unary::ToFloat, _) => None,
        _ => (operand == Float).then_some(Float),
    }
}

fn binary_type(binary: Binary, operands: Ty) -> Option<Ty> {
    let takes: &[Ty] = match binary {
        Binary::And | Binary::Or => &[Bool, Int],
        Binary::Divide => &[Float],
        Binary::Quotient | Binary::Remainder => &[Int],
        _ => &[Int, Float],
    };
    takes.contains(&operands).then_some(operands)
}
