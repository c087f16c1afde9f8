//! The shape of one turn of a loop: where its paths part and meet again, and the loops inside it.

use std::collections::{HashMap, HashSet};

use crate::ir::{Ahead, Block, Function, Loop, Op, Terminator, Ty, Unary, Value};

/// Sets of blocks are bits.
type Blocks = u128;

pub struct Turn {
    /// From the header to the block that tests for the last turn, each after those that dominate it.
    pub blocks: Vec<Block>,
    pub counter: Value,
    /// All that the loop defines.
    pub values: HashSet<Value>,
    positions: HashMap<Block, usize>,
    successors: Vec<Blocks>,
    /// For each block, those that every way from it to the end passes.
    passed: Vec<Blocks>,
    in_inner_loops: Blocks,
}

fn members(set: Blocks) -> impl Iterator<Item = usize> {
    (0..Blocks::BITS as usize).filter(move |position| set >> position & 1 != 0)
}

impl Turn {
    /// A branch that gives the turn up becomes a guard.
    pub fn of(function: &mut Function, looping: &Loop) -> Result<Self, Ahead> {
        let mut blocks = function.blocks_of(looping);
        blocks.retain(|&block| block != looping.latch);
        let is_end = |block: &Block| function[*block].terminator.targets().contains(&looping.latch);
        let end = blocks.iter().position(is_end).filter(|_| blocks.len() <= Blocks::BITS as usize);
        let end = blocks.remove(end.ok_or(Ahead::TooLong)?);
        blocks.push(end);

        let positions: HashMap<Block, usize> = blocks.iter().copied().zip(0..).collect();
        let mut successors = vec![0; blocks.len()];
        for (&block, successors) in blocks.iter().zip(&mut successors).take(blocks.len() - 1) {
            guard_way_out(function, block, |target| positions.contains_key(&target));
            let mut exits = function[block].insts.iter().filter_map(|&value| function[value].op.exit());
            exits.all(|exit| !positions.contains_key(&exit)).then_some(()).ok_or(Ahead::Dependent)?;
            for target in function[block].terminator.targets() {
                *successors |= 1 << positions.get(&target).ok_or(Ahead::Uncounted)?;
            }
        }
        let defined = |&block: &Block| function[block].params.iter().chain(&function[block].insts).copied();
        let values = blocks.iter().flat_map(defined).collect();
        let counter = looping.counter.ok_or(Ahead::Uncounted)?[0];
        let mut turn = Self { blocks, counter, values, positions, successors, passed: Vec::new(), in_inner_loops: 0 };
        turn.find_passed();
        let is_in_cycle = |&position: &usize| turn.reached(position, 0) >> position & 1 != 0;
        turn.in_inner_loops = (0..turn.blocks.len()).filter(is_in_cycle).fold(0, |set, position| set | 1 << position);
        Ok(turn)
    }

    fn find_passed(&mut self) {
        self.passed = vec![Blocks::MAX; self.blocks.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for position in (0..self.blocks.len()).rev() {
                let after = members(self.successors[position]).map(|next| self.passed[next]).reduce(|a, b| a & b);
                let passed = after.unwrap_or(0) | 1 << position;
                has_changed |= std::mem::replace(&mut self.passed[position], passed) != passed;
            }
        }
    }

    /// The blocks that can follow this one before any of `ends`.
    fn reached(&self, from: usize, ends: Blocks) -> Blocks {
        let (mut found, mut newest) = (0, self.successors[from] & !ends);
        while newest != 0 {
            found |= newest;
            newest = members(newest).fold(0, |set, position| set | self.successors[position]) & !ends & !found;
        }
        found
    }

    pub fn end(&self) -> Block {
        self.blocks[self.blocks.len() - 1]
    }

    pub fn has_inner_loop(&self) -> bool {
        self.in_inner_loops != 0
    }

    pub fn is_in_inner_loop(&self, block: Block) -> bool {
        self.in_inner_loops >> self.positions[&block] & 1 != 0
    }

    /// Whether a jump goes round an inner loop.
    pub fn goes_back(&self, from: Block, to: Block) -> bool {
        self.positions[&to] <= self.positions[&from]
    }

    /// The first block outside the inner loops where all paths from this one meet, and the blocks before that.
    pub fn span(&self, block: Block) -> (Block, Vec<Block>) {
        let from = self.positions[&block];
        let meetings = members(self.passed[from] & !self.in_inner_loops & !(1 << from));
        let meeting = meetings.max_by_key(|&later| self.passed[later].count_ones()).unwrap_or(from);
        (self.blocks[meeting], members(self.reached(from, 1 << meeting)).map(|inner| self.blocks[inner]).collect())
    }

    /// Whether every way into these blocks comes from `entry`.
    pub fn is_only_way_in(&self, entry: Block, blocks: &[Block]) -> bool {
        let inside: Blocks = blocks.iter().fold(0, |set, block| set | 1 << self.positions[block]);
        let is_outside = |&position: &usize| position != self.positions[&entry] && inside >> position & 1 == 0;
        (0..self.blocks.len()).filter(is_outside).all(|position| self.successors[position] & inside == 0)
    }
}

fn guard_way_out(function: &mut Function, block: Block, is_inside: impl Fn(Block) -> bool) {
    let Terminator::Branch(mut condition, mut onward, mut exit) = function[block].terminator else { return };
    if is_inside(exit) && !is_inside(onward) {
        (condition, onward, exit) = (function.add(Op::Unary(Unary::Not), &[condition], Ty::Bool), exit, onward);
        function.blocks[block.index()].insts.push(condition);
    }
    if !is_inside(exit) {
        let guard = function.add(Op::Guard(exit), &[condition], Ty::Void);
        function.blocks[block.index()].insts.push(guard);
        function.blocks[block.index()].terminator = Terminator::Jump(onward, Vec::new());
    }
}
