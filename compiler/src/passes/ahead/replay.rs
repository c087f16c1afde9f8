//! The copy of a loop that reads results in place of computing them, and the code that chooses between the two.

use std::collections::{BTreeMap, HashMap, HashSet};

use raot_interface::ahead::COLUMN_LENGTH;

use super::super::copying::Copier;
use super::super::dead_code;
use super::dependence::{Dependence, Skipped, UNASSIGNED};
use super::turn::Turn;
use crate::ir::{Ahead, Binary, Block, Builder, Compare, Function, Helper, Loop, Op, Terminator, Ty, Value, dominates};

const MOST_BLOCKS: usize = 400;

/// What a column of cells holds for each turn.
#[derive(PartialEq)]
pub enum Column {
    Value(Value),
    /// The last value that any of these instructions has stored, all to one variable.
    Assigned(Vec<Value>),
}

pub struct Replay {
    pub function: Function,
    /// Its preheader comes before the request, and so computes what the turns are given.
    pub copy: Loop,
    /// Has the parameters of the header, and decides how the next turns run.
    choice: Block,
    step: Value,
    /// Lead to the loop itself and to its copy, with the counter to stop before. The second also gets the cells.
    entries: [Block; 2],
}

/// What each turn adds to the counter, if that may be one.
pub fn step_of(function: &Function, looping: &Loop) -> Option<Value> {
    let ([counter, ..], next) = (looping.counter?, &function[*function[looping.latch].terminator.operands().last()?]);
    let step = (next.op == Op::Binary(Binary::Add) && next.args[0] == counter).then(|| next.args[1])?;
    function.constant_of(step).is_none_or(|step| step == 1).then_some(step)
}

/// Lets a loop stop before the counter `stop`, and choose again. Gives its new latch.
fn stop_at(build: &mut Builder, looping: &Loop, stop: Value, choice: Block) -> Block {
    let args = build.function[looping.latch].terminator.operands().to_vec();
    build.block = looping.latch;
    let goes_on = build.compare(Compare::NotEqual, args[args.len() - 1], stop);
    let (stopping, latch) = (build.branch(goes_on), build.block);
    build.jump(looping.header, &args);
    build.block = stopping;
    build.jump(choice, &args);
    latch
}

impl Replay {
    pub fn beside(original: &Function, position: usize, step: Value) -> Result<Self, Ahead> {
        let (looping, dominators) = (&original.loops[position], original.dominators());
        dominators[looping.latch.index()].ok_or(Ahead::Uncounted)?;
        // Only these use what the loop defines.
        let mut blocks = original.reverse_postorder();
        blocks.retain(|&block| dominates(&dominators, looping.header, block));
        (blocks.len() <= MOST_BLOCKS).then_some(()).ok_or(Ahead::TooLong)?;
        let (mut build, mut copier) = (Builder::of(original.clone()), Copier::of(original));
        copier.all(&mut build, &blocks);

        let types = Vec::from_iter(original[looping.header].params.iter().map(|&param| original[param].ty));
        let (choice, preheader) = (build.new_block(&types), build.new_block(&[]));
        let entries = [build.new_block(&[Ty::Int]), build.new_block(&[Ty::Int, Ty::Pointer])];
        let (header, latch) = (copier.block(looping.header), copier.block(looping.latch));
        let (counter, carried) = (
            looping.counter.map(|ends| ends.map(|end| copier.value(&mut build, end))),
            build.function[choice].params.clone(),
        );

        let (mut function, placeholder) = (build.function, vec![carried[carried.len() - 1]]);
        let test = function.add(Op::Unused, &[], Ty::Bool);
        let by_itself = Block(function.blocks.len() as u32);
        function.blocks.push(Default::default());
        let mut end = |block: Block, terminator: Terminator| function.blocks[block.index()].terminator = terminator;
        end(looping.preheader, Terminator::Jump(choice, original[looping.preheader].terminator.operands().to_vec()));
        // `ask` completes these.
        end(choice, Terminator::Branch(test, preheader, by_itself));
        end(by_itself, Terminator::Jump(entries[0], placeholder));
        end(preheader, Terminator::Jump(entries[1], Vec::new()));
        end(entries[0], Terminator::Jump(looping.header, carried.clone()));
        end(entries[1], Terminator::Jump(header, carried));
        function.loops[position].preheader = entries[0];
        let copy = Loop { preheader, header, latch, counter, ..looping.clone() };
        Ok(Self { function, copy, choice, step, entries })
    }

    /// Takes out of the copy what is done ahead. Gives the results that the rest of it needs.
    pub fn recall(&mut self, turn: &Turn, dependence: &Dependence, skipped: &[Skipped]) -> Vec<Column> {
        let (mut build, mut loads) = (Builder::of(std::mem::take(&mut self.function)), Vec::new());
        let (cells, first) = (build.param(self.entries[1], 1), self.first_counter(&build.function));
        let (mut replaced, mut recomputed, mut row) = (HashMap::new(), HashSet::from([turn.counter]), None);
        for &block in turn.blocks.iter().filter(|block| !skipped.iter().any(|span| span.blocks.contains(block))) {
            build.block = block;
            let insts = std::mem::take(&mut build.function.blocks[block.index()].insts);
            let row = *row.get_or_insert_with(|| build.binary(Binary::Subtract, turn.counter, first));
            let mut load = |build: &mut Builder, column: Column, ty: Ty| {
                let index = build.push(Op::Binary(Binary::Add), &[row, row], Ty::Int);
                let loaded = build.push(Op::LoadWord, &[cells, index], ty);
                loads.push((loaded, column));
                loaded
            };
            for value in insts {
                let inst = build.function[value].clone();
                let is_at_hand = |arg: &Value| !turn.values.contains(arg) || recomputed.contains(arg);
                let is_cheap = matches!(inst.ty, Ty::Int | Ty::Bool)
                    && matches!(
                        inst.op,
                        Op::Binary(Binary::Add | Binary::Subtract | Binary::Multiply) | Op::Compare(_)
                    );
                if is_cheap && inst.args.iter().all(is_at_hand) {
                    recomputed.insert(value);
                }
                if dependence.is_in_order(value)
                    || recomputed.contains(&value)
                    || matches!(inst.op, Op::StoreSlot(_) | Op::Box(_))
                {
                    build.function.blocks[block.index()].insts.push(value);
                } else if inst.ty != Ty::Void {
                    replaced.insert(value, load(&mut build, Column::Value(value), inst.ty));
                }
            }
            let Some(span) = skipped.iter().find(|span| span.from == block) else { continue };
            let mut assignments = BTreeMap::<_, Vec<Value>>::new();
            for inner in span.blocks.iter().map(|&inner| build.function[inner].clone()).collect::<Vec<_>>() {
                for value in inner.params.into_iter().chain(inner.insts) {
                    match (&build.function[value].op, build.ty(value)) {
                        (&Op::StoreSlot(slot), _) => {
                            assignments.entry((slot, build.function[value].args[0])).or_default().push(value);
                        }
                        (_, Ty::Void) => {}
                        (_, ty) => _ = replaced.insert(value, load(&mut build, Column::Value(value), ty)),
                    }
                }
            }
            for ((slot, home), stores) in assignments {
                let (new, old) = (
                    load(&mut build, Column::Assigned(stores), Ty::Any),
                    build.push(Op::LoadSlot(slot), &[home], Ty::Any),
                );
                let is_unassigned = build.compare_bits(Compare::Equal, new, UNASSIGNED);
                let last = build.select(is_unassigned, old, new);
                build.push(Op::StoreSlot(slot), &[home, last], Ty::Void);
            }
            let params = build.function[span.to].params.clone();
            let args = params.into_iter().map(|param| (Column::Value(param), build.ty(param))).collect::<Vec<_>>();
            let args = Vec::from_iter(args.into_iter().map(|(column, ty)| load(&mut build, column, ty)));
            build.jump(span.to, &args);
        }
        self.function = build.function;
        self.function.replace_operands(|operand| replaced.get(&operand).copied().unwrap_or(operand));
        self.number_columns(loads)
    }

    /// Keeps the loads that something uses, and gives each a column.
    fn number_columns(&mut self, mut loads: Vec<(Value, Column)>) -> Vec<Column> {
        let function = &mut self.function;
        // What the turns are given has no use yet.
        let given = std::mem::take(&mut function.blocks[self.copy.preheader.index()].insts);
        let everything = function.add(Op::InMemory, &given, Ty::Void);
        function.blocks[self.copy.preheader.index()].insts = [&given[..], &[everything]].concat();
        dead_code::remove(function);
        function.blocks[self.copy.preheader.index()].insts = given;

        let live: HashSet<Value> = function.instructions().collect();
        loads.retain(|(load, _)| live.contains(load));
        let mut columns = Vec::new();
        for (load, column) in loads {
            let number = columns.iter().position(|known| *known == column).unwrap_or_else(|| {
                columns.push(column);
                columns.len() - 1
            });
            let (index, start) =
                (function[load].args[1], function.add(Op::Constant((number * COLUMN_LENGTH) as u64), &[], Ty::Int));
            function.insts[index.index()].args[1] = start;
        }
        columns
    }

    fn first_counter(&self, function: &Function) -> Value {
        function[self.choice].params[function[self.choice].params.len() - 1]
    }

    /// Writes the request. `parts` are the numbers of the function for one turn, and of that for lanes.
    pub fn ask(&mut self, position: usize, parts: [Option<u32>; 2], given: &[Value], columns: usize, fewest: usize) {
        let (first, last) = (self.first_counter(&self.function), self.copy.counter.map_or(Value(0), |ends| ends[2]));
        let mut build = Builder::of(std::mem::take(&mut self.function));
        build.block = self.choice;
        let (one, later_turns) = (build.int(1), build.binary(Binary::Subtract, last, first));
        let left = build.binary(Binary::Add, later_turns, one);
        let has_enough = build.compare_bits(Compare::GreaterEqual, left, fewest as u64);
        let goes_up = build.compare_bits(Compare::Equal, self.step, 1);
        let may_gain = build.binary(Binary::And, has_enough, goes_up);
        let short = build.branch(may_gain);
        build.jump(self.copy.preheader, &[]);
        build.block = short;
        let end = build.binary(Binary::Add, last, self.step);
        build.jump(self.entries[0], &[end]);

        build.block = self.copy.preheader;
        let words = build.push(Op::Scratch(given.len() as u32), &[], Ty::Pointer);
        for (position, &value) in (0..).zip(given) {
            let position = build.int(position);
            build.push(Op::StoreWord, &[words, position, value], Ty::Void);
        }
        let addresses = [parts[0].map(Op::EachTurn), parts[1].map(Op::EachInLanes)].map(|address| match address {
            Some(address) => build.push(address, &[], Ty::Pointer),
            None => build.constant(0, Ty::Pointer),
        });
        let [count, columns] = [given.len(), columns].map(|count| build.int(count as i64));
        let turns = build.call(Helper::LookAhead, &[addresses[0], addresses[1], words, count, columns, first, left]);
        let (cells, is_ready) =
            (build.push(Op::Outcome, &[turns], Ty::Pointer), build.compare_bits(Compare::Greater, turns, 0));
        let declined = build.branch(is_ready);
        let stop = build.binary(Binary::Add, first, turns);
        build.jump(self.entries[1], &[stop, cells]);
        build.block = declined;
        let stop = build.binary(Binary::Subtract, first, turns);
        build.jump(self.entries[0], &[stop]);

        let [stop, stop_of_copy] = self.entries.map(|entry| build.param(entry, 0));
        stop_at(&mut build, &self.copy, stop_of_copy, self.choice);
        let looping = build.function.loops[position].clone();
        build.function.loops[position].latch = stop_at(&mut build, &looping, stop, self.choice);
        self.function = build.function;
        dead_code::remove(&mut self.function);
    }
}
