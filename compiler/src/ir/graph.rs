//! The graph of a function's blocks.

use std::collections::HashSet;

use super::{Block, Function, Loop, Op, Value};

impl Function {
    /// Through guards as well as the terminator.
    pub fn successors(&self, block: Block) -> Vec<Block> {
        let exits = self[block].insts.iter().filter_map(|&inst| self[inst].op.exit());
        exits.chain(self[block].terminator.targets()).collect()
    }

    /// The instructions of the reachable blocks, each after those that lead to it within a turn.
    pub fn instructions(&self) -> impl DoubleEndedIterator<Item = Value> {
        self.reverse_postorder().into_iter().flat_map(|block| self[block].insts.iter().copied())
    }

    /// The reachable blocks, each before those that it dominates.
    pub fn reverse_postorder(&self) -> Vec<Block> {
        let (mut order, mut seen) = (Vec::new(), vec![false; self.blocks.len()]);
        let mut stack = vec![(Block(0), self.successors(Block(0)), 0)];
        seen[0] = true;
        while let Some((block, successors, next)) = stack.last_mut() {
            let Some(&successor) = successors.get(*next) else {
                order.push(*block);
                stack.pop();
                continue;
            };
            *next += 1;
            if !std::mem::replace(&mut seen[successor.index()], true) {
                stack.push((successor, self.successors(successor), 0));
            }
        }
        order.reverse();
        order
    }

    /// The blocks that a turn can pass on its way to the next, each before those that it dominates.
    pub fn blocks_of(&self, looping: &Loop) -> Vec<Block> {
        self.blocks_between(looping.header, looping.latch)
    }

    pub fn blocks_between(&self, header: Block, latch: Block) -> Vec<Block> {
        let mut order = self.reverse_postorder();
        let mut predecessors = vec![Vec::new(); self.blocks.len()];
        for &block in &order {
            self.successors(block).into_iter().for_each(|successor| predecessors[successor.index()].push(block));
        }
        let (mut inside, mut pending) = (HashSet::from([header]), vec![latch]);
        while let Some(block) = pending.pop() {
            if inside.insert(block) {
                pending.extend(&predecessors[block.index()]);
            }
        }
        order.retain(|block| inside.contains(block));
        order
    }

    /// The typed functions that it calls or takes the address of.
    pub fn callees(&self) -> Vec<u32> {
        let callee = |value: Value| match self[value].op {
            Op::CallTyped(callee) | Op::Address(callee) | Op::EachTurn(callee) | Op::EachInLanes(callee) => {
                Some(callee)
            }
            _ => None,
        };
        if self.blocks.is_empty() { Vec::new() } else { self.instructions().filter_map(callee).collect() }
    }

    /// The reachable blocks, then those that a guard would reach if it left its loop.
    pub fn blocks_in_use(&self) -> Vec<Block> {
        let (mut blocks, mut is_listed) = (self.reverse_postorder(), vec![false; self.blocks.len()]);
        blocks.iter().for_each(|block| is_listed[block.index()] = true);
        let mut pending: Vec<Block> = self.loops.iter().map(|looping| looping.early_exit).collect();
        while let Some(block) = pending.pop() {
            if !std::mem::replace(&mut is_listed[block.index()], true) {
                blocks.push(block);
                pending.extend(self.successors(block));
            }
        }
        blocks
    }

    /// The immediate dominator of each reachable block; the entry has itself. After Cooper, Harvey and Kennedy.
    pub fn dominators(&self) -> Vec<Option<Block>> {
        let order = self.reverse_postorder();
        let (mut rank, mut predecessors) = (vec![0; self.blocks.len()], vec![Vec::new(); self.blocks.len()]);
        for (position, &block) in order.iter().enumerate() {
            rank[block.index()] = position;
            self.successors(block).into_iter().for_each(|successor| predecessors[successor.index()].push(block));
        }
        let mut dominators = vec![None; self.blocks.len()];
        dominators[0] = Some(Block(0));
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &block in &order[1..] {
                let meet = |mut a: Block, mut b: Block| {
                    while a != b {
                        let later = if rank[a.index()] > rank[b.index()] { &mut a } else { &mut b };
                        *later = dominators[later.index()].unwrap_or(Block(0));
                    }
                    a
                };
                let found = predecessors[block.index()]
                    .iter()
                    .copied()
                    .filter(|before| dominators[before.index()].is_some())
                    .reduce(meet);
                changed |= std::mem::replace(&mut dominators[block.index()], found) != found;
            }
        }
        dominators
    }
}

pub fn dominates(dominators: &[Option<Block>], first: Block, mut second: Block) -> bool {
    while second != first {
        match dominators[second.index()] {
            Some(above) if above != second => second = above,
            _ => return false,
        }
    }
    true
}
