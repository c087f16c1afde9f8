//! Checks that a function is well formed: operands have the right types, and definitions dominate their uses.

use super::{Binary, Block, Field, Function, Module, Op, Terminator, Ty, Unary, Value, dominates};

/// The first fault, naming its function and instruction.
pub fn verify(module: &Module) -> Result<(), String> {
    let check = |function: &Function| {
        check_function(function, module).map_err(|fault| format!("in {}: {fault}", function.name))
    };
    module.boxed.iter().chain(module.live_typed()).try_for_each(check)
}

fn check_function(function: &Function, module: &Module) -> Result<(), String> {
    let dominators = function.dominators();
    let mut homes: Vec<Option<Block>> = vec![None; function.insts.len()];
    let types = |values: &[Value]| values.iter().map(|&value| function[value].ty).collect::<Vec<Ty>>();
    for block in function.reverse_postorder() {
        function[block].params.iter().for_each(|param| homes[param.index()] = Some(block));
        let available = |homes: &[Option<Block>], operands: &[Value]| {
            let is_defined =
                |&value: &Value| homes[value.index()].is_some_and(|home| dominates(&dominators, home, block));
            operands.iter().all(|value| function.constant_of(*value).is_some() || is_defined(value))
        };
        for &inst in &function[block].insts {
            crate::source::failure::working_at(function[inst].offset);
            if !available(&homes, &function[inst].args) {
                return Err(format!("`{}` uses a value that does not dominate it", function.instruction(inst)));
            }
            if !is_well_typed(function, module, inst, &types(&function[inst].args)) {
                return Err(format!(
                    "`{}` has operands of the types {:?}",
                    function.instruction(inst),
                    types(&function[inst].args)
                ));
            }
            homes[inst.index()] = Some(block);
        }

        let terminator = &function[block].terminator;
        let takes_nothing = || terminator.targets().iter().all(|&target| function[target].params.is_empty());
        let operands = types(terminator.operands());
        let fits = match terminator {
            Terminator::Unreachable => true,
            Terminator::Jump(target, _) => operands == types(&function[*target].params),
            Terminator::Branch(..) => operands == [Ty::Bool] && takes_nothing(),
            Terminator::Switch(..) => operands == [Ty::Int] && takes_nothing(),
            Terminator::Return(_) => operands == function.results,
        };
        if !fits || !available(&homes, terminator.operands()) {
            return Err(format!("the terminator of b{} does not fit its operands {operands:?}", block.0));
        }
    }
    Ok(())
}

fn is_well_typed(function: &Function, module: &Module, inst: Value, args: &[Ty]) -> bool {
    use Ty::{Any, Bool, Float, Int, Pointer};
    let result = function[inst].ty;
    match (&function[inst].op, args) {
        (Op::Unary(Unary::Not), [Bool])
        | (Op::Unary(Unary::ToInt), [Float | Bool])
        | (Op::Unary(Unary::ToFloat), [Int]) => true,
        (Op::Unary(Unary::Not | Unary::ToInt | Unary::ToFloat), _) => false,
        (Op::Unary(Unary::Negate | Unary::Abs), [Int]) | (Op::Unary(_), [Float]) => true,
        (Op::Binary(Binary::And | Binary::Or), _) => args == [Bool, Bool] || args == [Int, Int],
        (Op::Binary(Binary::Divide), _) => args == [Float, Float],
        (Op::Binary(Binary::Quotient | Binary::Remainder), _) => args == [Int, Int],
        (Op::Binary(_), [Int, Int] | [Float, Float]) => true,
        (Op::Compare(_), [left, right]) => left == right,
        (Op::InRange, [Int, Int, Int]) => true,
        (Op::Select, [Bool, then, otherwise]) => then == otherwise,
        (Op::Box(mode), [scalar]) => *scalar == mode.ty() && result == Any,
        (Op::Unbox(mode), [Any]) | (Op::LoadElement(mode), [Pointer, Int]) => result == mode.ty(),
        (Op::StoreElement(mode), [Pointer, Int, element]) => *element == mode.ty(),
        (Op::Field(field) | Op::Measure(field), [Any]) => {
            matches!((field, result), (Field::Length, Int) | (Field::Data, Pointer) | (_, Any))
        }
        (Op::Is(_) | Op::IsText | Op::Literal(_) | Op::IsCounted | Op::Slots | Op::Retain | Op::Release, [Any]) => true,
        (Op::Unused | Op::Locals(_) | Op::Address(_) | Op::IsUndisturbed | Op::Clobber(_), [])
        | (Op::LoadSlot(_) | Op::IsStored, [Pointer])
        | (Op::StoreSlot(_), [Pointer, Any]) => true,
        (Op::IsUnique | Op::IsReplaceable | Op::Settle, [Any]) => true,
        (Op::Array, _) => args.iter().all(|&ty| ty == Any),
        (Op::Call(helper), _) => helper.signature().params == args,
        (Op::CallTyped(callee), _) => module.typed.get(*callee as usize).is_some_and(|callee| {
            callee[Block(0)].params.iter().map(|&param| callee[param].ty).eq(args.iter().copied())
        }),
        (Op::Outcome, [_]) => {
            matches!(function[function[inst].args[0]].op, Op::CallTyped(_) | Op::Kernel(_) | Op::Call(_))
        }
        (Op::Kernel(_), [Int, Int, ..]) => !args.contains(&Any),
        (Op::Guard(exit), [Bool]) => function[*exit].params.is_empty(),
        _ => false,
    }
}
