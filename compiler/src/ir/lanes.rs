//! How a function of one turn runs for several turns at once, each in a SIMD lane.
//!
//! The blocks run in one order, each for the lanes that have come to it. Where lanes part, some wait at a later block
//! while the others go on. A value that all running lanes share stays a scalar.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use super::{Binary, Block, Function, Op, Terminator, Ty, Value};

/// How a value differs between the lanes that are running.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spread {
    Uniform,
    /// One more in each lane.
    Consecutive,
    Scattered,
}

pub struct Plan<'f> {
    function: &'f Function,
    /// Each block after those that lead to it within a round, and the blocks of a loop together.
    pub order: Vec<Block>,
    positions: HashMap<Block, usize>,
    /// By position.
    loops: Vec<RangeInclusive<usize>>,
    homes: HashMap<Value, usize>,
    spreads: HashMap<Value, Spread>,
    /// The edges whose lanes wait for the others, by position.
    waits: HashSet<(usize, usize)>,
}

/// The place of a load or a store that each lane has to itself: a cell of the turn, or room on the stack.
pub fn private_place(function: &Function, access: Value) -> Option<(Value, Option<i64>)> {
    let (inst, cells) = (&function[access], function[Block(0)].params[0]);
    let is_private = |room: Value| room == cells || matches!(function[room].op, Op::Scratch(_));
    (matches!(inst.op, Op::StoreWord | Op::StoreElement(_) | Op::LoadElement(_)) && is_private(inst.args[0]))
        .then(|| (inst.args[0], function.constant_of(inst.args[1])))
}

impl<'f> Plan<'f> {
    /// The function's second parameter is the counter. `None` if it cannot run in lanes.
    pub fn of(function: &'f Function) -> Option<Self> {
        let failures: HashSet<Block> = function.insts.iter().filter_map(|inst| inst.op.exit()).collect();
        let mut order = function.reverse_postorder();
        order.retain(|block| !failures.contains(block));
        let ranks: HashMap<Block, usize> = order.iter().copied().zip(0..).collect();
        let mut ends = Vec::new();
        for &block in &order {
            let targets = function[block].terminator.targets().into_iter();
            ends.extend(targets.filter(|target| ranks[target] <= ranks[&block]).map(|header| [header, block]));
        }
        ends.sort_by_key(|[header, _]| ranks[header]);
        ends.windows(2).all(|pair| pair[0][0] != pair[1][0]).then_some(())?;
        let bodies = Vec::from_iter(ends.iter().map(|&[header, latch]| function.blocks_between(header, latch)));
        order.sort_by_cached_key(|block| {
            let headers = bodies.iter().filter(|body| body.contains(block)).map(|body| &body[0]);
            Vec::from_iter(headers.chain([block]).map(|block| ranks[block]))
        });

        let positions: HashMap<Block, usize> = order.iter().copied().zip(0..).collect();
        let loops = ends.iter().map(|[header, latch]| positions[header]..=positions[latch]).collect();
        let defined = |(position, &block): (usize, &Block)| {
            function[block].params.iter().chain(&function[block].insts).map(move |&value| (value, position))
        };
        let homes = order.iter().enumerate().flat_map(defined).collect();
        let spreads =
            function[Block(0)].params.iter().copied().zip([Spread::Uniform, Spread::Consecutive, Spread::Uniform]);
        let mut plan =
            Self { function, order, positions, loops, homes, spreads: spreads.collect(), waits: HashSet::new() };
        while plan.refine() {}
        plan.is_possible().then_some(plan)
    }

    fn is_possible(&self) -> bool {
        let function = self.function;
        let fits = |(&value, &home): (&Value, &usize)| match private_place(function, value) {
            Some((_, index)) => index.is_some(),
            None if function[value].ty == Ty::Pointer => {
                self.spreads[&value] == Spread::Uniform && !self.is_left_unevenly(home)
            }
            None => !matches!(function[value].op, Op::Kernel(_)),
        };
        self.homes.iter().all(fits)
            && !self.order.iter().any(|&block| matches!(function[block].terminator, Terminator::Switch(..)))
    }

    /// Says whether anything has changed.
    fn refine(&mut self) -> bool {
        let (function, before) = (self.function, (self.spreads.clone(), self.waits.len()));
        for (position, block) in self.order.clone().into_iter().enumerate() {
            if self.is_awaited(block) {
                self.spreads.extend(function[block].params.iter().map(|&param| (param, Spread::Scattered)));
            }
            for &value in &function[block].insts {
                self.spreads.insert(value, self.result_spread(block, value));
            }
            let terminator = &function[block].terminator;
            if let Terminator::Jump(target, args) = terminator {
                for (&param, &arg) in function[*target].params.iter().zip(args) {
                    let spread = self.spread_in(block, arg);
                    let known = self.spreads.entry(param).or_insert(spread);
                    *known = if *known == spread { spread } else { Spread::Scattered };
                }
            }
            let parts =
                matches!(*terminator, Terminator::Branch(test, ..) if self.spread_in(block, test) != Spread::Uniform);
            for target in terminator.targets().iter().map(|target| self.positions[target]).collect::<Vec<_>>() {
                let passes_others = |&(from, to): &(usize, usize)| {
                    self.wait_begins(from, to) <= position && position < to && to < target
                };
                if parts || self.waits.iter().any(passes_others) {
                    self.waits.insert((position, target));
                }
            }
        }
        before != (self.spreads.clone(), self.waits.len())
    }

    /// Lanes that have left a loop wait during all its later rounds.
    fn wait_begins(&self, from: usize, to: usize) -> usize {
        let left = self.loops.iter().filter(|body| body.contains(&from) && !body.contains(&to));
        left.map(|body| *body.start()).fold(from, usize::min)
    }

    fn result_spread(&self, block: Block, value: Value) -> Spread {
        use Spread::{Consecutive, Scattered, Uniform};
        let inst = &self.function[value];
        let operands = Vec::from_iter(inst.args.iter().map(|&arg| self.spread_in(block, arg)));
        match (&inst.op, &operands[..]) {
            _ if private_place(self.function, value).is_some() => Scattered,
            (Op::Binary(Binary::Add), [Uniform, Consecutive])
            | (Op::Binary(Binary::Add | Binary::Subtract), [Consecutive, Uniform]) => Consecutive,
            (Op::Binary(Binary::Subtract), [Consecutive, Consecutive]) => Uniform,
            _ if operands.iter().all(|&spread| spread == Uniform) => Uniform,
            _ => Scattered,
        }
    }

    fn has_uneven_exit(&self, body: &RangeInclusive<usize>) -> bool {
        self.waits.iter().any(|(from, to)| body.contains(from) && !body.contains(to))
    }

    fn is_left_unevenly(&self, position: usize) -> bool {
        self.loops.iter().any(|body| body.contains(&position) && self.has_uneven_exit(body))
    }

    /// Whether `block` sees the value as each lane had it when it left a loop, which may be in different rounds.
    pub fn is_from_other_rounds(&self, block: Block, value: Value) -> bool {
        let (Some(home), place) = (self.homes.get(&value), self.positions[&block]) else { return false };
        self.loops.iter().any(|body| body.contains(home) && !body.contains(&place) && self.has_uneven_exit(body))
    }

    /// Where the value is defined.
    pub fn spread(&self, value: Value) -> Spread {
        self.spreads.get(&value).copied().unwrap_or(Spread::Uniform)
    }

    pub fn spread_in(&self, block: Block, value: Value) -> Spread {
        if self.is_from_other_rounds(block, value) { Spread::Scattered } else { self.spread(value) }
    }

    /// Whether every load is of one element, or of neighbours.
    pub fn reads_in_step(&self) -> bool {
        let is_in_step = |(&value, &home): (&Value, &usize)| {
            let inst = &self.function[value];
            !matches!(inst.op, Op::LoadElement(_))
                || self.spread_in(self.order[home], inst.args[1]) != Spread::Scattered
        };
        self.homes.iter().all(is_in_step)
    }

    /// Whether lanes may be waiting at this block.
    pub fn is_awaited(&self, block: Block) -> bool {
        self.waits.iter().any(|&(_, to)| to == self.positions[&block])
    }

    /// Whether the lanes that take this edge wait at its end.
    pub fn waits_at(&self, from: Block, to: Block) -> bool {
        self.waits.contains(&(self.positions[&from], self.positions[&to]))
    }
}
