//! Checks that a module is well formed: each value is defined once and before its uses, types fit, and loops are as
//! the passes expect them. The array IR must also keep the commit rule and then, once it counts them, its references.

mod arrays;
mod availability;
mod commits;
mod kernel;
mod ownership;
mod types;

use availability::Availability;

use super::{Block, Function, Loop, Module, Stage, Terminator, Ty, Value};
use crate::source::failure::working_at;

/// The first fault, naming its function and instruction.
pub fn verify(module: &Module) -> Result<(), String> {
    let check = |function: &Function, stage: Stage| {
        let by_stage = |()| match stage {
            Stage::Arrays => commits::check(function),
            Stage::Counted => ownership::check(function),
            Stage::Scalars => Ok(()),
        };
        check_function(function, module).and_then(by_stage).map_err(|fault| format!("in {}: {fault}", function.name))
    };
    module.boxed.iter().try_for_each(|function| check(function, Stage::Scalars))?;
    module.live_typed().try_for_each(|function| check(function, module.stage))
}

fn check_function(function: &Function, module: &Module) -> Result<(), String> {
    let order = function.reverse_postorder();
    let availability = Availability::of(function, &order)?;
    for &block in &order {
        if function.successors(block).contains(&Block(0)) {
            return Err(format!("b{} goes back to the entry", block.0));
        }
        for (position, &inst) in function[block].insts.iter().enumerate() {
            working_at(function[inst].offset);
            availability
                .check(&function[inst].args, block, position)
                .and_then(|()| types::check_instruction(function, module, inst))
                .map_err(|fault| format!("`{}` {fault}", function.instruction(inst)))?;
        }
        availability
            .check(function[block].terminator.operands(), block, function[block].insts.len())
            .and_then(|()| types::check_terminator(function, block))
            .map_err(|fault| format!("`{}` {fault}", function.terminator(block)))?;
    }
    let mut loops = function.loops.iter().filter(|looping| availability.is_reachable(looping.latch));
    loops.try_for_each(|looping| {
        check_loop(function, looping).map_err(|fault| format!("the loop at b{} {fault}", looping.header.0))
    })
}

fn check_loop(function: &Function, looping: &Loop) -> Result<(), &'static str> {
    let enters = |block: Block| matches!(function[block].terminator, Terminator::Jump(to, _) if to == looping.header);
    let counts = |[counter, ends @ ..]: [Value; 3]| {
        function[looping.header].params.contains(&counter)
            && ends.iter().chain([&counter]).all(|&value| function[value].ty == Ty::Int)
    };
    match () {
        () if !enters(looping.preheader) || !enters(looping.latch) => {
            Err("needs a preheader and a latch that jump to its header")
        }
        () if !function[looping.early_exit].params.is_empty() => Err("has an exit with parameters"),
        () if !looping.counter.is_none_or(counts) => Err("needs a counter that is an integer parameter of its header"),
        () => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use crate::ir::Module;
    use crate::ir::text::cases;

    #[test]
    fn faults_are_named_and_sound_code_passes() {
        cases::check("verify.txt", |text| {
            let module: Module = text.parse().unwrap();
            super::verify(&module).map_or_else(|fault| fault, |()| module.to_string())
        });
    }
}
