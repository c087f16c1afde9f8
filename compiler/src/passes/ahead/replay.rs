//! Makes the copy of a loop read results in place of computing them, and writes the request for those.

use std::collections::{BTreeMap, HashMap, HashSet};

use raot_abi::typed::ahead::COLUMN_LENGTH;

use super::super::dead_code;
use super::super::twin::Twin;
use super::dependence::{Dependence, Skipped, UNASSIGNED};
use super::turn::Turn;
use crate::ir::{Binary, Builder, Compare, Helper, Op, Ty, Value};

/// What a column of cells holds for each turn.
#[derive(PartialEq)]
pub enum Column {
    Value(Value),
    /// The last value that any of these instructions has stored, all to one variable.
    Assigned(Vec<Value>),
}

impl Twin {
    /// Takes out of the copy what is done ahead. Gives the results that the rest of it needs.
    pub fn recall(&mut self, turn: &Turn, dependence: &Dependence, skipped: &[Skipped]) -> Vec<Column> {
        let (mut build, mut loads) = (Builder::of(std::mem::take(&mut self.function)), Vec::new());
        let (cells, first) = (build.param(self.entries[1], 1), self.first);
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
        let is_live = dead_code::live_values(function);
        loads.retain(|(load, _)| is_live[load.index()]);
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

    /// `parts` are the numbers of the function for one turn, and of that for lanes.
    pub fn ask(&self, build: &mut Builder, parts: [Option<u32>; 2], given: &[Value], columns: usize) {
        let Self { first, left, .. } = *self;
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
    }
}
