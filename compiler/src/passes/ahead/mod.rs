//! Computes the independent work of a loop's turns ahead of them, so that it can run in SIMD lanes and on threads.
//!
//! What depends on the counter alone becomes a function without effects, which the runtime runs for many turns at once.
//! A copy of the loop then takes those turns in order: it reads that work's results, and does the rest as written. So
//! sums keep their order, and draws and assignments theirs. Where a guard fails ahead, the loop itself takes the turn.

mod accumulators;
mod dependence;
mod outline;
mod reductions;
mod replay;
mod turn;

use raot_abi::typed::ahead::MOST_LANES;

use self::dependence::Dependence;
use self::turn::Turn;
use super::hoist;
use super::inline::Callees;
use super::twin::{Twin, step_of};
use crate::ir::kernel::Operator;
use crate::ir::lanes::Plan;
use crate::ir::{Ahead, Binary, Function, Loop, Module, Op, Ty, Unary, Value};

/// Roughly in additions: what a turn must compute to gain from threads, and to gain from lanes.
const COST_FOR_THREADS: u32 = 20;
const COST_FOR_LANES: u32 = 7;
/// A loop does not ask with less work than this left, or with fewer turns where each has a loop inside.
const COST_OF_ASKING: u32 = 600;
const FEWEST_LONG_TURNS: u32 = 3;

pub fn out_of_turn(module: &mut Module) {
    let mut callees = Callees::of(module);
    for index in 0..module.typed.len() {
        let mut finished = Vec::new();
        // Outer loops come first, and one that succeeds has taken those inside it along.
        for position in (0..module.typed[index].loops.len()).rev() {
            let function = &module.typed[index];
            let looping = function.loops[position].clone();
            let outcome = if finished.contains(&looping.header) {
                Err(Ahead::WithOuterLoop)
            } else if callees.is_recursive(index) {
                Err(Ahead::Recursive)
            } else {
                attempt(function, position, &mut callees, module.typed.len() as u32)
            };
            match outcome {
                Ok((rewritten, parts)) => {
                    finished.extend(function.blocks_of(&looping));
                    module.typed[index] = rewritten;
                    module.typed.extend(parts);
                }
                Err(obstacle) => module.typed[index].loops[position].ahead = obstacle,
            }
        }
    }
}

fn cost(function: &Function, value: Value) -> u32 {
    match &function[value].op {
        Op::Kernel(_) | Op::CallTyped(_) => COST_FOR_THREADS,
        Op::Compare(_) => 0,
        Op::Binary(Binary::Quotient | Binary::Remainder) | Op::ExtendedSum => 6,
        Op::Unary(Unary::ToInt | Unary::ToFloat) | Op::LoadElement(_) => 1,
        _ if function[value].ty == Ty::Int => 0,
        op => Operator::of(op).map_or(0, Operator::cost),
    }
}

/// A first look, which spares most loops the copying.
fn may_gain(function: &Function, looping: &Loop) -> bool {
    let blocks = function.blocks_of(looping);
    let has_inner_loop =
        function.loops.iter().any(|inner| inner.header != looping.header && blocks.contains(&inner.header));
    let values = blocks.iter().flat_map(|&block| &function[block].insts);
    looping.is_asked_ahead
        || has_inner_loop
        || values.map(|&value| cost(function, value)).sum::<u32>() >= COST_FOR_LANES
}

/// Gives the function with that loop rewritten, and the new functions, which get the numbers from `number` on.
fn attempt(
    function: &Function,
    position: usize,
    callees: &mut Callees,
    number: u32,
) -> Result<(Function, Vec<Function>), Ahead> {
    let looping = &function.loops[position];
    step_of(function, looping).ok_or(Ahead::Uncounted)?;
    may_gain(function, looping).then_some(()).ok_or(Ahead::TooLight)?;

    let mut twin = Twin::beside(function, position, &[Ty::Pointer]).ok_or(Ahead::TooLong)?;
    callees.inline_into(&mut twin.function, &twin.copy);
    hoist::values_out_of(&mut twin.function, &twin.copy);
    let turn = Turn::of(&mut twin.function, &twin.copy)?;
    let unspoilt = accumulators::move_to_stack(&mut twin, &turn);
    let turn = Turn::of(&mut twin.function, &twin.copy)?;
    let dependence = Dependence::of(&twin.function, &turn, &unspoilt);
    let skipped = dependence.skipped_spans(&twin.function, &turn)?;

    let before = twin.function.clone();
    let columns = twin.recall(&turn, &dependence, &skipped);
    let (part, given) = outline::part(&before, &turn, &dependence, &columns);
    let mut parts = vec![part];
    let has_loop =
        turn.has_inner_loop() || parts[0].instructions().any(|value| reductions::is_kernel(&parts[0], value));
    let work: u32 = parts[0].instructions().map(|value| cost(&parts[0], value)).sum();
    // LLVM puts in lanes what neither carries a value nor leaves.
    let is_beyond_llvm =
        before[looping.header].params.len() > 1 || turn.values.iter().any(|&value| before[value].op.exit().is_some());
    let gains_from_lanes = || is_beyond_llvm && Plan::of(&parts[0]).is_some_and(|plan| plan.reads_in_step());
    let is_worth_it = has_loop
        || work >= 3 * columns.len() as u32
            && work >= dependence.rest_cost
            && (work >= COST_FOR_THREADS || work >= COST_FOR_LANES && gains_from_lanes());
    if !is_worth_it && (!looping.is_asked_ahead || work == 0) {
        return Err(if dependence.rest_cost > work { Ahead::Dependent } else { Ahead::TooLight });
    }

    let in_lanes = reductions::for_lanes(&parts[0]).map(|expanded| {
        parts.extend(expanded);
        number + parts.len() as u32 - 1
    });
    let fewest = match (has_loop, parts.len()) {
        (false, _) => MOST_LANES.max((COST_OF_ASKING / work) as usize),
        (true, 1) => FEWEST_LONG_TURNS as usize,
        // A fused loop fills its own lanes.
        _ => MOST_LANES / 2,
    };
    let mut rewritten =
        twin.finish(fewest, |build, twin| twin.ask(build, [Some(number), in_lanes], &given, columns.len()));
    rewritten.loops[position].ahead = if in_lanes.is_some() { Ahead::InLanes } else { Ahead::OnThreads };
    Ok((rewritten, parts))
}
