//! A second copy of a counted loop, and the code that lets each of the two take a run of turns.

use std::collections::HashMap;

use super::copying::Copier;
use super::dead_code;
use crate::ir::{Binary, Block, Builder, Compare, Function, Loop, Op, Terminator, Ty, Value, dominates};

const MOST_BLOCKS: usize = 400;

pub struct Twin {
    pub function: Function,
    /// Its preheader is where the next run is planned, and is to end in a jump to one of `entries`.
    pub copy: Loop,
    /// Lead to the loop itself and to its copy, with the counter to stop before. The second may take more.
    pub entries: [Block; 2],
    /// Lets the loop itself take all the turns that are left.
    pub declined: Block,
    /// The counter of the run's first turn, and how many turns the loop has left.
    pub first: Value,
    pub left: Value,
    /// The copy of each value and block.
    pub values: HashMap<Value, Value>,
    pub blocks: HashMap<Block, Block>,
    /// A constant: with fewer turns left, no run is planned.
    fewest: Value,
    choice: Block,
    position: usize,
}

/// What each turn adds to the counter, if that may be one.
pub fn step_of(function: &Function, looping: &Loop) -> Option<Value> {
    let ([counter, ..], next) = (looping.counter?, &function[*function[looping.latch].terminator.operands().last()?]);
    let step = (next.op == Op::Binary(Binary::Add) && next.args[0] == counter).then(|| next.args[1])?;
    function.constant_of(step).is_none_or(|step| step == 1).then_some(step)
}

impl Twin {
    /// `more` are the types of what the copy's entry takes beside the counter. `None` for a loop that is too long.
    pub fn beside(original: &Function, position: usize, more: &[Ty]) -> Option<Self> {
        let (looping, dominators) = (&original.loops[position], original.dominators());
        let (step, [counter, start, last]) = (step_of(original, looping)?, looping.counter?);
        // Only these use what the loop defines.
        let mut blocks = original.reverse_postorder();
        blocks.retain(|&block| dominates(&dominators, looping.header, block));
        (blocks.len() <= MOST_BLOCKS && blocks.contains(&looping.latch)).then_some(())?;
        let (mut build, mut copier) = (Builder::of(original.clone()), Copier::of(original));
        copier.all(&mut build, &blocks);
        let (header, latch) = (copier.block(looping.header), copier.block(looping.latch));

        let types = Vec::from_iter(original[looping.header].params.iter().map(|&param| original[param].ty));
        let (choice, entries) =
            (build.new_block(&types), [&[], more].map(|more| build.new_block(&[&[Ty::Int], more].concat())));
        let carried = build.function[choice].params.clone();
        for (entry, header) in entries.into_iter().zip([looping.header, header]) {
            build.function.blocks[entry.index()].terminator = Terminator::Jump(header, carried.clone());
        }
        build.block = looping.preheader;
        build.fall_into(choice, original[looping.preheader].terminator.operands());
        build.function.loops[position].preheader = entries[0];

        let (first, one, fewest) = (*carried.last()?, build.int(1), build.int(0));
        let later_turns = build.binary(Binary::Subtract, last, first);
        let left = build.binary(Binary::Add, later_turns, one);
        let (has_enough, goes_up) =
            (build.compare(Compare::GreaterEqual, left, fewest), build.compare(Compare::Equal, step, one));
        let may_gain = build.binary(Binary::And, has_enough, goes_up);
        let (declined, preheader) = (build.branch(may_gain), build.block);
        build.jump(entries[1], &[]);
        build.block = declined;
        let end = build.binary(Binary::Add, last, step);
        build.jump(entries[0], &[end]);

        let copy =
            Loop { preheader, header, latch, counter: Some([copier.values[&counter], start, last]), ..looping.clone() };
        let (function, Copier { values, blocks, .. }) = (build.function, copier);
        Some(Self { function, copy, entries, declined, first, left, values, blocks, fewest, choice, position })
    }

    /// `plan` writes the end of the copy's preheader.
    pub fn finish(mut self, fewest: usize, plan: impl FnOnce(&mut Builder, &Self)) -> Function {
        self.function.insts[self.fewest.index()].op = Op::Constant(fewest as u64);
        let mut build = Builder {
            block: self.copy.preheader,
            exit: self.declined,
            ..Builder::of(std::mem::take(&mut self.function))
        };
        plan(&mut build, &self);
        let looping = build.function.loops[self.position].clone();
        self.stop_in_time(&mut build, &self.copy, self.entries[1]);
        build.function.loops[self.position].latch = self.stop_in_time(&mut build, &looping, self.entries[0]);
        dead_code::remove(&mut build.function);
        build.function
    }

    /// Gives the loop's new latch.
    fn stop_in_time(&self, build: &mut Builder, looping: &Loop, entry: Block) -> Block {
        let (args, stop) = (build.function[looping.latch].terminator.operands().to_vec(), build.param(entry, 0));
        build.block = looping.latch;
        let goes_on = build.compare(Compare::NotEqual, args[args.len() - 1], stop);
        let (stopping, latch) = (build.branch(goes_on), build.block);
        build.jump(looping.header, &args);
        build.block = stopping;
        build.jump(self.choice, &args);
        latch
    }
}
