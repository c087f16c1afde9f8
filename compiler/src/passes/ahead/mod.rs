//! Computes the independent work of a loop's turns ahead of them, so that it can run in SIMD lanes and on threads.
//!
//! What depends on the counter alone becomes a function without effects, which the runtime runs for many turns at once.
//! A copy of the loop then takes those turns in order: it reads that work's results, and does the rest as written. So
//! sums keep their order, and draws and assignments theirs. Where a guard fails ahead, the loop itself takes the turn.

mod copying;
mod dependence;
mod inline;
mod outline;
mod reductions;
mod replay;
mod turn;

use raot_interface::ahead::MOST_LANES;

use self::dependence::Dependence;
use self::inline::Callees;
use self::replay::Replay;
use self::turn::Turn;
use super::hoist;
use crate::ir::kernel::Operator;
use crate::ir::{Ahead, Function, Loop, Module, Op, Value};

/// Roughly in additions. Lighter turns wait on memory, or on what must stay in order.
const LEAST_COST: u32 = 20;
/// With fewer turns left than these, a loop does not ask: light turns, and turns with a loop inside.
const FEWEST_TURNS: [usize; 2] = [MOST_LANES, 3];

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
        Op::Kernel(_) | Op::CallTyped(_) => LEAST_COST,
        Op::Compare(_) => 0,
        op => Operator::of(op).map_or(0, Operator::cost),
    }
}

/// A first look, which spares most loops the copying.
fn may_gain(function: &Function, looping: &Loop) -> bool {
    let blocks = function.blocks_of(looping);
    let has_inner_loop = function.loops.iter().any(|inner| blocks[1..].contains(&inner.header));
    let values = blocks.iter().flat_map(|&block| &function[block].insts);
    looping.is_asked_ahead || has_inner_loop || values.map(|&value| cost(function, value)).sum::<u32>() >= LEAST_COST
}

/// Gives the function with that loop rewritten, and the new functions, which get the numbers from `number` on.
fn attempt(
    function: &Function,
    position: usize,
    callees: &mut Callees,
    number: u32,
) -> Result<(Function, Vec<Function>), Ahead> {
    let looping = &function.loops[position];
    replay::counts_up(function, looping).then_some(()).ok_or(Ahead::Uncounted)?;
    may_gain(function, looping).then_some(()).ok_or(Ahead::TooLight)?;

    let mut replay = Replay::beside(function, position)?;
    callees.inline_into(&mut replay.function, &replay.copy);
    hoist::values_out_of(&mut replay.function, &replay.copy);
    let turn = Turn::of(&mut replay.function, &replay.copy)?;
    let dependence = Dependence::of(&replay.function, &turn);
    let skipped = dependence.skipped_spans(&replay.function, &turn)?;

    let before = replay.function.clone();
    let columns = replay.recall(&turn, &dependence, &skipped);
    let (part, given) = outline::part(&before, &turn, &dependence, &columns);
    let mut parts = vec![part];
    let has_loop =
        turn.has_inner_loop() || parts[0].instructions().any(|value| reductions::is_kernel(&parts[0], value));
    let work: u32 = parts[0].instructions().map(|value| cost(&parts[0], value)).sum();
    let is_worth_it = has_loop || work >= LEAST_COST.max(3 * columns.len() as u32) && !dependence.has_long_rest;
    if !is_worth_it && (!looping.is_asked_ahead || work == 0) {
        return Err(if dependence.rest_cost > work { Ahead::Dependent } else { Ahead::TooLight });
    }

    let in_lanes = reductions::for_lanes(&parts[0]).map(|expanded| {
        parts.extend(expanded);
        number + parts.len() as u32 - 1
    });
    replay.ask(position, [Some(number), in_lanes], &given, columns.len(), FEWEST_TURNS[usize::from(has_loop)]);
    replay.function.loops[position].ahead = if in_lanes.is_some() { Ahead::InLanes } else { Ahead::OnThreads };
    Ok((replay.function, parts))
}
