//! Finds what in a turn must wait for the turns before it: what they carry over or store, and every effect.

use std::collections::HashSet;

use raot_abi::bits;

use super::cost;
use super::turn::Turn;
use crate::ir::helpers::Effect;
use crate::ir::kernel::Sink;
use crate::ir::{Ahead, Binary, Block, Function, Inst, Mode, Op, Terminator, Value};

/// Stands in the cell of a variable that a turn has not assigned.
pub const UNASSIGNED: u64 = bits::MISSING;

/// Blocks that the loop's copy jumps over, as all their work is done ahead.
pub struct Skipped {
    pub from: Block,
    pub blocks: Vec<Block>,
    pub to: Block,
}

/// Elements that an instruction reads or writes.
#[derive(Clone, Copy)]
pub struct Access {
    pub mode: Mode,
    pub data: Value,
    /// `None` for many.
    pub index: Option<Value>,
}

pub struct Dependence {
    in_order: HashSet<Value>,
    /// The blocks that a turn passes or not, depending on the turns before.
    chosen_in_order: HashSet<Block>,
    /// The loop's stores to vectors that it has had from the start.
    pub stores: Vec<Access>,
    /// That of what stays in order.
    pub rest_cost: u32,
}

pub fn reads(inst: &Inst) -> Vec<Access> {
    match &inst.op {
        &Op::LoadElement(mode) => vec![Access { mode, data: inst.args[0], index: Some(inst.args[1]) }],
        Op::Kernel(kernel) => {
            let sources = kernel.views().map(|view| (view.mode, view.data)).chain(kernel.gathered());
            sources.map(|(mode, data)| Access { mode, data: inst.args[data as usize], index: None }).collect()
        }
        _ => Vec::new(),
    }
}

pub fn write(inst: &Inst) -> Option<Access> {
    match &inst.op {
        &Op::StoreElement(mode) => Some(Access { mode, data: inst.args[0], index: Some(inst.args[1]) }),
        Op::Kernel(kernel) => match &kernel.sink {
            Sink::Store(view) => Some(Access { mode: view.mode, data: inst.args[view.data as usize], index: None }),
            _ => None,
        },
        _ => None,
    }
}

/// Whether any thread could do it at any time, given its operands. Stores to variables are kept for their turn.
fn can_be_early(function: &Function, turn: &Turn, inst: &Inst) -> bool {
    let is_own_room = |room: Value| turn.values.contains(&room) && matches!(function[room].op, Op::Scratch(_));
    match &inst.op {
        Op::Unary(_) | Op::Binary(_) | Op::Compare(_) | Op::InRange | Op::Select | Op::Numeric(_) => true,
        Op::Box(_) | Op::Unbox(_) | Op::Is(_) | Op::ExtendedSum | Op::IsUndisturbed | Op::Guard(_) => true,
        Op::Outcome | Op::LoadElement(_) | Op::Scratch(_) => true,
        Op::StoreSlot(_) => function.constant_of(inst.args[1]) != Some(UNASSIGNED as i64),
        Op::StoreElement(_) => is_own_room(inst.args[0]),
        Op::Kernel(kernel) => !matches!(kernel.sink, Sink::Store(_)),
        Op::Call(helper) => helper.signature().effect == Effect::None,
        _ => false,
    }
}

/// Whether it is the counter plus what no turn changes, and so differs between any two turns.
fn is_own_place(function: &Function, turn: &Turn, index: Value) -> bool {
    let is_steady = |value: &Value| !turn.values.contains(value);
    match (&function[index].op, &function[index].args[..]) {
        (Op::Binary(Binary::Add | Binary::Subtract), &[left, right]) => [[left, right], [right, left]]
            .iter()
            .any(|[moving, other]| is_steady(other) && is_own_place(function, turn, *moving)),
        _ => index == turn.counter,
    }
}

impl Dependence {
    /// `unspoilt` are loads that are known to want an element as it was before the turn.
    pub fn of(function: &Function, turn: &Turn, unspoilt: &HashSet<Value>) -> Self {
        let values = Vec::from_iter(turn.blocks.iter().flat_map(|&block| &function[block].insts).copied());
        let outer_store = |value: &Value| write(&function[*value]).filter(|store| !turn.values.contains(&store.data));
        let stores = Vec::from_iter(values.iter().filter_map(outer_store));
        let carried = function[turn.blocks[0]].params.iter().copied().filter(|&param| param != turn.counter);
        let (mut in_order, mut stored_so_far) = (HashSet::from_iter(carried), HashSet::new());
        for &value in &values {
            // `x[i] <- f(x[i])` reads nothing that another turn has stored.
            let is_spoilt = |read: &Access| {
                let is_same_place = |store: &Access| {
                    store.index == read.index && read.index.is_some_and(|index| is_own_place(function, turn, index))
                };
                stored_so_far.contains(&read.data)
                    || !stores.iter().filter(|store| store.data == read.data).all(is_same_place)
            };
            if !can_be_early(function, turn, &function[value])
                || !unspoilt.contains(&value) && reads(&function[value]).iter().any(is_spoilt)
            {
                in_order.insert(value);
            }
            stored_so_far.extend(outer_store(&value).map(|store| store.data));
        }
        let mut found = Self { in_order, chosen_in_order: HashSet::new(), stores, rest_cost: 0 };
        while found.spread(function, turn) {}
        found.rest_cost =
            values.iter().filter(|&&value| found.is_in_order(value)).map(|&value| cost(function, value)).sum();
        found
    }

    /// Says whether it has found more.
    fn spread(&mut self, function: &Function, turn: &Turn) -> bool {
        let before = self.in_order.len() + self.chosen_in_order.len();
        for &block in &turn.blocks {
            let data = &function[block];
            if self.chosen_in_order.contains(&block) {
                self.in_order.extend(data.params.iter().chain(&data.insts));
            }
            for &value in &data.insts {
                let args = &function[value].args;
                if self.is_in_order(value) || args.iter().any(|&arg| self.is_in_order(arg)) {
                    self.in_order.insert(value);
                    // Room on the stack is either all ahead or not at all.
                    let is_room =
                        |arg: &&Value| turn.values.contains(arg) && matches!(function[**arg].op, Op::Scratch(_));
                    self.in_order.extend(args.iter().filter(is_room));
                }
            }
            if let Terminator::Jump(target, args) = &data.terminator {
                for (&param, &arg) in function[*target].params.iter().zip(args) {
                    if self.is_in_order(arg) {
                        self.in_order.insert(param);
                    }
                }
            } else if self.chooses_in_order(function, block) && block != turn.end() {
                let (meeting, between) = turn.span(block);
                self.chosen_in_order.extend(between);
                self.in_order.extend(&function[meeting].params);
            }
        }
        self.in_order.len() + self.chosen_in_order.len() > before
    }

    pub fn is_in_order(&self, value: Value) -> bool {
        self.in_order.contains(&value)
    }

    /// Whether the block ends in a branch that cannot be taken ahead.
    pub fn chooses_in_order(&self, function: &Function, block: Block) -> bool {
        match function[block].terminator {
            Terminator::Branch(condition, ..) | Terminator::Switch(condition, ..) => {
                self.is_in_order(condition) || self.chosen_in_order.contains(&block)
            }
            _ => false,
        }
    }

    /// The widest spans with nothing in order. Every inner loop must be in one, as a turn has one cell for each value.
    pub fn skipped_spans(&self, function: &Function, turn: &Turn) -> Result<Vec<Skipped>, Ahead> {
        let mut spans: Vec<Skipped> = Vec::new();
        for &from in &turn.blocks {
            if spans.iter().any(|span| span.blocks.contains(&from)) {
                continue;
            } else if turn.is_in_inner_loop(from) {
                return Err(Ahead::DependentInnerLoop);
            }
            let (to, blocks) = turn.span(from);
            let defined = blocks.iter().flat_map(|&block| function[block].params.iter().chain(&function[block].insts));
            let is_early = !defined.chain(&function[to].params).any(|&value| self.is_in_order(value))
                && ![from].iter().chain(&blocks).any(|&block| self.chooses_in_order(function, block));
            if !blocks.is_empty() && is_early && turn.is_only_way_in(from, &blocks) {
                spans.push(Skipped { from, blocks, to });
            }
        }
        Ok(spans)
    }
}
