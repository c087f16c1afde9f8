//! Counts references. An object that typed code makes is released after its last use, on the way to an exit too,
//! unless a variable, a builtin or the next block takes it over. Anything else that one of them keeps is retained.

mod liveness;

use std::collections::{BTreeSet, HashMap, HashSet};

use liveness::{Liveness, Values};

use crate::hir::Slot;
use crate::ir::{ArrayOp, Block, Builder, Consumes, Function, Op, Terminator, Ty, Value};

pub fn insert(function: &mut Function) {
    list_locals(function);
    let taken = taken_parameters(function);
    let (liveness, order) = (Liveness::of(function, &taken), function.reverse_postorder());
    let (build, (held, entering, detours)) = (Builder::of(std::mem::take(function)), Default::default());
    let mut counter = Counter { build, liveness, taken, held, entering, detours };
    order.into_iter().for_each(|block| counter.block(block));
    *function = counter.build.function;
}

/// Tells a callee's ways out which of its variables may hold an object.
fn list_locals(function: &mut Function) {
    let filled_by = |value: Value| {
        let (op, args) = (function.array_op(value)?, &function[value].args);
        let is_plain = matches!(op, ArrayOp::Write { .. } | ArrayOp::Keep { .. }) && function.is_uncounted(args[1]);
        let is_local = args.iter().any(|&home| matches!(function[home].op, Op::Locals(_)));
        op.written_slot().filter(|_| is_local && !is_plain && !matches!(op, ArrayOp::Force(_)))
    };
    let filled: BTreeSet<Slot> = function.instructions().filter_map(filled_by).collect();
    for inst in &mut function.insts {
        if let Op::Array(ArrayOp::DropLocals(slots), _) = &mut inst.op {
            *slots = filled.iter().copied().collect();
        }
    }
}

/// The parameters that are passed a value which is held for them.
fn taken_parameters(function: &Function) -> HashSet<Value> {
    let mut taken = HashSet::new();
    for block in function.reverse_postorder() {
        if let Terminator::Jump(target, args) = &function[block].terminator {
            let pairs = args.iter().zip(&function[*target].params);
            taken.extend(
                pairs.filter(|(arg, _)| function.array_op(**arg) == Some(&ArrayOp::Hold)).map(|(_, param)| param),
            );
        }
    }
    taken
}

struct Counter {
    build: Builder,
    liveness: Liveness,
    taken: HashSet<Value>,
    held: Values,
    /// What is held at the start of each block, as the first way there has decided.
    entering: HashMap<Block, Values>,
    /// The blocks that adjust what is held on the way to another.
    detours: HashMap<(Block, Values), Block>,
}

impl Counter {
    fn block(&mut self, block: Block) {
        let mut needed_after: Vec<Values> = Vec::new();
        let needed = self.liveness.through(&self.build.function, block, |live| needed_after.push(live.clone()));
        let insts = std::mem::take(&mut self.build.function.blocks[block.index()].insts);
        (self.build.block, self.held) = (block, self.entering.get(&block).cloned().unwrap_or_default());
        for param in self.build.function[block].params.clone().into_iter().filter(|param| self.taken.contains(param)) {
            self.build.push_array(ArrayOp::Take, &[param], Ty::Void);
            self.held.insert(param);
        }
        self.release_all_but(&needed);
        for (value, needed) in insts.into_iter().zip(needed_after.iter().rev()) {
            self.instruction(value, needed);
            self.release_all_but(needed);
        }
        self.terminator(block);
    }

    fn release_all_but(&mut self, needed: &Values) {
        for value in Vec::from_iter(self.held.extract_if(.., |value| !needed.contains(value))) {
            self.build.release(value);
        }
    }

    /// Hands over the reference that is held, if it `may_go`. Says whether it has.
    fn hand_over(&mut self, value: Value, may_go: impl Fn(Value) -> bool) -> bool {
        let object = self.build.function.object_of(value);
        may_go(object) && self.held.remove(&object)
    }

    fn provide(&mut self, value: Value, may_go: impl Fn(Value) -> bool) {
        if !self.build.function.is_uncounted(value) && !self.hand_over(value, may_go) {
            self.build.retain(value);
        }
    }

    fn instruction(&mut self, value: Value, needed: &Values) {
        let mut inst = self.build.function[value].clone();
        self.build.offset = inst.offset;
        if let Op::Array(op, _) = &mut inst.op {
            // What a variable is given stays valid through the variable, and may then change in place.
            let is_variable = matches!(op, ArrayOp::Write { .. });
            let may_go = |object: Value| is_variable || !needed.contains(&object);
            for (position, &arg) in inst.args.iter().enumerate() {
                match (op.consumes(position, inst.args.len()), op.moved_mut()) {
                    (Consumes::Always, _) => self.provide(arg, may_go),
                    (Consumes::Optionally(bit), Some(moved)) => *moved |= u64::from(self.hand_over(arg, may_go)) << bit,
                    _ => {}
                }
            }
        }
        inst.op.exit_mut().into_iter().for_each(|exit| *exit = self.way_to(*exit));
        self.build.function.insts[value.index()] = inst;
        self.build.function.blocks[self.build.block.index()].insts.push(value);
        self.held.extend(self.build.function.gives_reference(value).then_some(value));
    }

    fn terminator(&mut self, block: Block) {
        let mut terminator = self.build.function[block].terminator.clone();
        match &mut terminator {
            Terminator::Jump(target, args) => {
                let needed: Values = self.liveness.entering(*target).collect();
                for (&arg, param) in args.iter().zip(self.build.function[*target].params.clone()) {
                    if self.taken.contains(&param) {
                        self.give(arg, &needed);
                    }
                }
                let wanted = self.wanted_by(*target);
                adjust(&mut self.build, &self.held, &wanted);
            }
            Terminator::Return(results) => {
                let result = results.last().copied().filter(|&result| self.build.ty(result) == Ty::Any);
                result.into_iter().for_each(|result| self.give(result, &Values::new()));
                self.release_all_but(&Values::new());
            }
            branching => branching.targets_mut().into_iter().for_each(|target| *target = self.way_to(*target)),
        }
        self.build.function.blocks[block.index()].terminator = terminator;
    }

    fn give(&mut self, value: Value, needed: &Values) {
        if !self.build.function.is_uncounted(value) {
            self.provide(value, |object| !needed.contains(&object));
            self.build.push_array(ArrayOp::Give, &[value], Ty::Void);
        }
    }

    fn wanted_by(&mut self, target: Block) -> Values {
        let still_needed = || self.liveness.entering(target).filter(|value| self.held.contains(value)).collect();
        self.entering.entry(target).or_insert_with(still_needed).clone()
    }

    fn way_to(&mut self, target: Block) -> Block {
        let wanted = self.wanted_by(target);
        if wanted == self.held {
            return target;
        }
        *self.detours.entry((target, self.held.clone())).or_insert_with(|| {
            self.build.aside(&[], |build| {
                adjust(build, &self.held, &wanted);
                Terminator::Jump(target, Vec::new())
            })
        })
    }
}

fn adjust(build: &mut Builder, held: &Values, wanted: &Values) {
    wanted.difference(held).for_each(|&value| build.retain(value));
    held.difference(wanted).for_each(|&value| build.release(value));
}
