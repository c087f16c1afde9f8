//! Writes the function that does one turn's independent work.
//!
//! It takes the turn's cells, its counter and the words that every turn is given, and says whether all guards held.

use std::collections::HashMap;

use raot_abi::typed::ahead::COLUMN_LENGTH;

use super::super::copying::Copier;
use super::super::dead_code;
use super::dependence::{Dependence, UNASSIGNED, reads};
use super::replay::Column;
use super::turn::Turn;
use crate::ir::{Binary, Block, Builder, Compare, Function, Op, Terminator, Ty, Value};

/// An inner loop that goes round more often is left to its own turn, which an error may keep from ever coming.
const MOST_ROUNDS: i64 = 1 << 27;

struct Outliner<'o> {
    build: Builder,
    copier: Copier<'o>,
    turn: &'o Turn,
    dependence: &'o Dependence,
    /// The column that each result, and each store to a variable, goes to.
    columns: HashMap<Value, usize>,
    given: Vec<Value>,
    /// For the header of each inner loop, the parameter that counts its rounds down.
    rounds: HashMap<Block, Value>,
}

/// Gives the function, and the values of the caller that it must be given.
pub fn part(source: &Function, turn: &Turn, dependence: &Dependence, columns: &[Column]) -> (Function, Vec<Value>) {
    let mut build = Builder::new(format!("{}.turn", source.name), &[Ty::Pointer, Ty::Int, Ty::Pointer], &[Ty::Bool]);
    build.function.is_inlined = true;
    build.exit = build.aside(&[], |build| Terminator::Return(vec![build.bool(false)]));
    let (given, rounds) = Default::default();
    let mut outliner =
        Outliner { build, copier: Copier::of(source), turn, dependence, columns: HashMap::new(), given, rounds };
    for (number, column) in columns.iter().enumerate() {
        match column {
            Column::Value(value) => _ = outliner.columns.insert(*value, number),
            Column::Assigned(stores) => {
                outliner.columns.extend(stores.iter().map(|&store| (store, number)));
                let unassigned = outliner.build.any(UNASSIGNED);
                outliner.fill(number, unassigned);
            }
        }
    }
    outliner.require_no_overlap();
    outliner.copy_blocks();
    let (mut function, mut given) = (outliner.build.function, Vec::new());
    let is_live = dead_code::live_values(&function);
    for (value, load) in outliner.given.into_iter().map(|value| (value, outliner.copier.values[&value])) {
        if is_live[load.index()] {
            function.insts[load.index()].args[1] = function.add(Op::Constant(given.len() as u64), &[], Ty::Int);
            given.push(value);
        }
    }
    dead_code::remove(&mut function);
    (function, given)
}

impl Outliner<'_> {
    fn fill(&mut self, column: usize, value: Value) {
        let (cells, index) = (self.build.param(Block(0), 0), self.build.int((column * COLUMN_LENGTH) as i64));
        self.build.push(Op::StoreWord, &[cells, index, value], Ty::Void);
    }

    /// What the loop does not define is loaded at the start, from a position that it gets in the end.
    fn value(&mut self, value: Value) -> Value {
        let source = self.copier.source;
        if !self.turn.values.contains(&value) && source.constant_of(value).is_none() && !self.given.contains(&value) {
            let (words, position) = (self.build.param(Block(0), 2), self.build.int(0));
            let loaded = self.build.function.add(Op::LoadWord, &[words, position], source[value].ty);
            self.build.function.blocks[0].insts.insert(self.given.len(), loaded);
            self.copier.values.insert(value, loaded);
            self.given.push(value);
        }
        self.copier.value(&mut self.build, value)
    }

    /// Two names may turn out to be one vector.
    fn require_no_overlap(&mut self) {
        let (source, mut pairs) = (self.copier.source, Vec::new());
        let values = self.turn.blocks.iter().flat_map(|&block| &source[block].insts);
        for read in
            values.filter(|&&value| !self.dependence.is_in_order(value)).flat_map(|&value| reads(&source[value]))
        {
            let stores =
                self.dependence.stores.iter().filter(|store| store.mode == read.mode && store.data != read.data);
            pairs
                .extend(stores.filter(|_| !self.turn.values.contains(&read.data)).map(|store| [read.data, store.data]));
        }
        pairs.sort();
        pairs.dedup();
        for pair in pairs {
            let [read, stored] = pair.map(|data| self.value(data));
            self.build.require_order(Compare::NotEqual, read, stored);
        }
    }

    fn early(&self, values: &[Value]) -> Vec<Value> {
        values.iter().copied().filter(|&value| !self.dependence.is_in_order(value)).collect()
    }

    fn copy_blocks(&mut self) {
        let (source, turn) = (self.copier.source, self.turn);
        for &block in &turn.blocks {
            let params = self.early(&source[block].params);
            self.copier.open(&mut self.build, block, &params);
        }
        for &block in &turn.blocks[..turn.blocks.len() - 1] {
            for header in source[block].terminator.targets().into_iter().filter(|&to| turn.goes_back(block, to)) {
                let (rounds, copy) = (self.build.function.add(Op::Param, &[], Ty::Int), self.copier.block(header));
                self.build.function.blocks[copy.index()].params.push(rounds);
                self.rounds.insert(header, rounds);
            }
        }
        let counter = self.build.param(Block(0), 1);
        self.build.jump(self.copier.block(turn.blocks[0]), &[counter]);
        for &block in &turn.blocks {
            self.build.block = self.copier.block(block);
            self.early(&source[block].params).into_iter().for_each(|param| self.keep(param, param));
            source[block].insts.iter().for_each(|&value| self.copy_instruction(value));
            let terminator = self.terminator(block);
            self.build.end(terminator);
        }
    }

    /// Puts `value` in the column of `source`, if that has one.
    fn keep(&mut self, source: Value, value: Value) {
        if let Some(&column) = self.columns.get(&source) {
            let value = self.value(value);
            self.fill(column, value);
        }
    }

    fn copy_instruction(&mut self, value: Value) {
        let inst = &self.copier.source[value];
        match inst.op {
            Op::Guard(_) => self.require_early_part(inst.args[0], value),
            _ if self.dependence.is_in_order(value) => {}
            Op::StoreSlot(_) => self.keep(value, inst.args[1]),
            _ => {
                inst.args.iter().for_each(|&arg| _ = self.value(arg));
                self.copier.instruction(&mut self.build, value);
                self.keep(value, value);
            }
        }
    }

    /// A guard that stays in order may still be what makes a load safe.
    fn require_early_part(&mut self, condition: Value, guard: Value) {
        let inst = &self.copier.source[condition];
        if !self.dependence.is_in_order(condition) {
            let condition = self.value(condition);
            self.build.offset = self.copier.source[guard].offset;
            self.build.require(condition);
        } else if inst.op == Op::Binary(Binary::And) {
            inst.args.iter().for_each(|&part| self.require_early_part(part, guard));
        }
    }

    fn terminator(&mut self, block: Block) -> Terminator {
        let source = self.copier.source;
        match &source[block].terminator {
            _ if block == self.turn.end() => Terminator::Return(vec![self.build.bool(true)]),
            _ if self.dependence.chooses_in_order(source, block) => {
                Terminator::Jump(self.copier.block(self.turn.span(block).0), Vec::new())
            }
            Terminator::Jump(target, args) => {
                let mut passed = Vec::new();
                for (&param, &arg) in source[*target].params.iter().zip(args) {
                    passed.extend((!self.dependence.is_in_order(param)).then(|| self.value(arg)));
                }
                passed.extend(self.rounds.get(target).copied().map(|rounds| self.rounds_left(block, *target, rounds)));
                Terminator::Jump(self.copier.block(*target), passed)
            }
            choice => {
                self.value(choice.operands()[0]);
                self.copier.terminator(&mut self.build, block)
            }
        }
    }

    fn rounds_left(&mut self, from: Block, header: Block, rounds: Value) -> Value {
        if !self.turn.goes_back(from, header) {
            return self.build.int(MOST_ROUNDS);
        }
        let one = self.build.int(1);
        let left = self.build.binary(Binary::Subtract, rounds, one);
        self.build.require_bits(Compare::NotEqual, left, 0);
        left
    }
}
