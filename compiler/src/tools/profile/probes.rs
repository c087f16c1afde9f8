//! Prepares finished code for profiling, so that what is measured is the code of an ordinary build.
//!
//! Only the ways out of guards and the entries of islands gain a counter. The line tables are made to number places
//! in the source, and the functions are renamed, so that no name in the program has to be read back from a tool.

use std::collections::HashMap;

use crate::hir::Slot;
use crate::ir::{Builder, Function, Helper, Op, Terminator, Ty, UnitCode, Value};
use crate::tools::guards::{Check, TypedCode};

pub(super) const BOXED_PREFIX: &str = "R.profiled.boxed.";
pub(super) const TYPED_PREFIX: &str = "R.profiled.typed.";

pub(super) struct GuardProbe {
    function: usize,
    inst: Value,
    variable: Option<(Slot, Value)>,
    pub offset: u32,
    pub complaint: String,
}

/// The counters are one for each guard, then two for each typed function: its tries, and its entries.
pub struct Probes {
    pub(super) guards: Vec<GuardProbe>,
    /// Where the source of each typed function starts, if it is the program's.
    pub(super) origins: Vec<Option<u32>>,
    first_statement: Option<usize>,
    /// The offset that each line of the tables stands for, from line 1.
    pub(super) places: Vec<u32>,
    /// By symbol, the offset to take where the tables have no line.
    pub(super) homes: HashMap<String, u32>,
}

impl Probes {
    pub(super) fn plan(code: &TypedCode<'_>) -> Self {
        let mut guards = Vec::new();
        for function in 0..code.origins.len() {
            // A callee of the program's own reports the guard that stopped it.
            let is_echo = |check: Check| matches!(check, Check::Callee(callee) if code.origins[callee].is_some());
            guards.extend(code.guards(function).into_iter().filter(|guard| !is_echo(guard.check)).map(|guard| {
                let complaint = guard.complaint(code);
                GuardProbe { function, inst: guard.inst, variable: guard.variable, offset: guard.offset, complaint }
            }));
        }
        let origins = code.origins.iter().map(|origin| origin.map(|span| span.start)).collect();
        let first_statement = code.image.statements.first().map(|statement| statement.code as usize);
        Self { guards, origins, first_statement, places: Vec::new(), homes: HashMap::new() }
    }

    pub(super) fn counter_count(&self) -> usize {
        self.guards.len() + 2 * self.origins.len()
    }

    /// The counters of how often boxed code has tried an island, and of how often that has begun.
    pub(super) fn island_counters(&self, island: usize) -> [usize; 2] {
        [0, 1].map(|which| self.guards.len() + 2 * island + which)
    }

    pub(super) fn insert(&mut self, code: &mut UnitCode) {
        let module = &mut code.module;
        for (counter, guard) in self.guards.iter().enumerate() {
            count_failures(&mut module.typed[guard.function], guard, counter);
        }
        for function in &mut module.boxed {
            for block in 0..function.blocks.len() {
                for position in (0..function.blocks[block].insts.len()).rev() {
                    let call = &function[function.blocks[block].insts[position]];
                    let code = call.args.last().filter(|_| call.op == Op::Call(Helper::Island));
                    let Some(&Op::Address(island)) = code.map(|&code| &function[code].op) else { continue };
                    let [tries, entries] = self.island_counters(island as usize);
                    count_at(function, block, position, tries);
                    count_at(&mut module.typed[island as usize], 0, 0, entries);
                }
            }
        }
        if let Some(function) = self.first_statement.map(|code| &mut module.boxed[code]) {
            let start = function.add(Op::Call(Helper::ProfileStart), &[], Ty::Void);
            function.blocks[0].insts.insert(0, start);
        }

        let mut lines = HashMap::new();
        for (index, function) in module.boxed.iter_mut().enumerate() {
            let first = function.insts.iter().map(|inst| inst.offset).filter(|&offset| offset > 0).min().unwrap_or(0);
            // Code generation puts the prefix's first part in front.
            function.name = format!("{}{index}", &BOXED_PREFIX["R.".len()..]);
            self.homes.insert(format!("{BOXED_PREFIX}{index}"), first);
            self.number_places(function, first, &mut lines);
        }
        for (index, function) in module.typed.iter_mut().enumerate() {
            function.name = format!("{TYPED_PREFIX}{index}");
            match self.origins[index] {
                Some(start) => {
                    self.homes.insert(function.name.clone(), start);
                    self.number_places(function, start, &mut lines);
                }
                None => function.insts.iter_mut().for_each(|inst| inst.offset = 0),
            }
        }
        code.source_map = Some(vec![("/places".into(), (1..=self.places.len().max(1) as u32).collect())]);
    }

    /// Replaces each offset by its line in the tables. An instruction without one gets that of the one before it.
    fn number_places(&mut self, function: &mut Function, start: u32, lines: &mut HashMap<u32, u32>) {
        if function.blocks.is_empty() {
            return;
        }
        let (order, mut last) = (Vec::from_iter(function.instructions()), start);
        let offsets = Vec::from_iter(function.insts.iter_mut().map(|inst| std::mem::take(&mut inst.offset)));
        for value in order {
            last = Some(offsets[value.index()]).filter(|&offset| offset > 0).unwrap_or(last);
            function.insts[value.index()].offset = *lines.entry(last).or_insert_with(|| {
                self.places.push(last);
                self.places.len() as u32
            });
        }
    }
}

fn count_at(function: &mut Function, block: usize, position: usize, counter: usize) {
    let number = function.add(Op::Constant(counter as u64), &[], Ty::Int);
    let call = function.add(Op::Call(Helper::ProfileCount), &[number], Ty::Void);
    function.blocks[block].insts.insert(position, call);
}

/// The variable is read again from its slot, as the value that was checked may have been released.
fn count_failures(function: &mut Function, guard: &GuardProbe, counter: usize) {
    let Some(exit) = function[guard.inst].op.exit() else { return };
    let mut build = Builder { offset: guard.offset, ..Builder::of(std::mem::take(function)) };
    let counting = build.aside(&[], |build| {
        let number = build.int(counter as i64);
        match guard.variable {
            Some((slot, slots)) => {
                let held = build.push(Op::LoadSlot(slot), &[slots], Ty::Any);
                build.call(Helper::ProfileSight, &[number, held])
            }
            None => build.call(Helper::ProfileCount, &[number]),
        };
        Terminator::Jump(exit, Vec::new())
    });
    *function = build.function;
    function.insts[guard.inst.index()].op = Op::Guard(counting);
}
