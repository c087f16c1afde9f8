//! Where each value may be used.
//!
//! That its block dominates the use is not enough: a guard leaves in the middle of a block, before the rest has run.

use crate::ir::{Block, Function, Op, Value};

pub struct Availability<'f> {
    function: &'f Function,
    dominators: Vec<Option<Block>>,
    /// For each value, its block and how many instructions have run there once it exists.
    homes: Vec<Option<(Block, usize)>>,
    /// For each block, how many instructions of its immediate dominator have run on every way to it.
    run_above: Vec<usize>,
}

impl<'f> Availability<'f> {
    /// `order` has the reachable blocks. Fails if a value is defined twice.
    pub fn of(function: &'f Function, order: &[Block]) -> Result<Self, String> {
        let mut homes = vec![None; function.insts.len()];
        for &block in order {
            let params = function[block].params.iter().map(|&param| (param, 0));
            for (value, count) in params.chain(function[block].insts.iter().copied().zip(1..)) {
                if homes[value.index()].replace((block, count)).is_some() {
                    return Err(format!("v{} is defined twice", value.0));
                }
                if (count == 0) != (function[value].op == Op::Param) {
                    return Err(format!("v{} is out of place in b{}", value.0, block.0));
                }
            }
        }
        let run_above = vec![usize::MAX; function.blocks.len()];
        let mut availability = Self { function, dominators: function.dominators(), homes, run_above };
        while availability.follow_edges(order) {}
        Ok(availability)
    }

    /// Says whether it has learnt anything.
    fn follow_edges(&mut self, order: &[Block]) -> bool {
        let (function, mut has_changed) = (self.function, false);
        for &block in order {
            let insts = &function[block].insts;
            let exits =
                insts.iter().enumerate().filter_map(|(position, &inst)| Some((function[inst].op.exit()?, position)));
            let targets = function[block].terminator.targets().into_iter().map(|target| (target, insts.len()));
            for (target, position) in exits.chain(targets) {
                let above = self.dominators[target.index()].and_then(|above| self.run_in(above, block, position));
                if let Some(count) = above.filter(|&count| count < self.run_above[target.index()]) {
                    (self.run_above[target.index()], has_changed) = (count, true);
                }
            }
        }
        has_changed
    }

    /// How many instructions of `above` have run at this position of `block`, if it dominates that.
    fn run_in(&self, above: Block, mut block: Block, mut position: usize) -> Option<usize> {
        while block != above {
            position = self.run_above[block.index()];
            block = self.dominators[block.index()].filter(|&next| next != block)?;
        }
        Some(position)
    }

    pub fn is_reachable(&self, block: Block) -> bool {
        self.dominators[block.index()].is_some()
    }

    pub fn check(&self, operands: &[Value], block: Block, position: usize) -> Result<(), String> {
        let is_available = |value: Value| {
            let has_run = |(home, count)| self.run_in(home, block, position).is_some_and(|run| run >= count);
            self.function.constant_of(value).is_some() || self.homes[value.index()].is_some_and(has_run)
        };
        let absent = operands.iter().find(|&&value| !is_available(value));
        absent.map_or(Ok(()), |value| Err(format!("uses v{}, which is not defined on every way there", value.0)))
    }
}
