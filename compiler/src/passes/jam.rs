//! Unroll and jam, for a loop whose inner loop updates elements that the next turns update again.
//!
//! One fused loop applies the updates of several turns, in their order, to each element that all of them reach. So it
//! loads and stores that element once. A copy of the loop then takes those turns, and skips those elements.

use std::collections::{HashMap, HashSet};

use super::copying::Copier;
use super::is_movable;
use super::twin::{Twin, step_of};
use crate::ir::kernel::{Node, Operator, Sink, View};
use crate::ir::{Binary, Block, Builder, Compare, Function, Kernel, Loop, Mode, Op, Terminator, Ty, Value};

const TURNS: usize = 8;
/// With fewer elements in common, the turns spend their time on the others.
const FEWEST_ELEMENTS: u64 = 48;
const LONGEST_BODY: usize = 40;

pub fn nested_updates(function: &mut Function) {
    for position in 0..function.loops.len() {
        if let Some(jammed) = Nest::of(function, &function.loops[position]).and_then(|nest| nest.jam(position)) {
            *function = jammed;
        }
    }
}

struct Nest<'f> {
    function: &'f Function,
    /// The blocks from the outer header to the inner one, which is the whole body.
    way_in: Vec<Block>,
    inner: &'f Loop,
    /// The inner counter, with its first and last values.
    counter: [Value; 3],
    store: Value,
    /// What differs between the turns of the inner loop, and of the outer.
    moving: HashSet<Value>,
    in_turn: HashSet<Value>,
}

impl<'f> Nest<'f> {
    fn of(function: &'f Function, outer: &Loop) -> Option<Self> {
        let is_simple =
            |looping: &Loop| step_of(function, looping).is_some() && function[looping.header].params.len() == 1;
        let is_store = |value: &&Value| function[**value].op == Op::StoreElement(Mode::Double);
        let has_store = |looping: &&Loop| function[looping.header].insts.iter().any(|value| is_store(&value));
        let mut candidates =
            function.loops.iter().filter(has_store).filter(|inner| inner.header != outer.header).peekable();
        (is_simple(outer) && candidates.peek().is_some()).then_some(())?;
        let blocks = function.blocks_of(outer);
        let inner = candidates.find(|inner| blocks.contains(&inner.header) && is_simple(inner))?;
        let body = &function[inner.header];
        (body.terminator.targets().contains(&inner.latch) && body.insts.len() <= LONGEST_BODY).then_some(())?;

        let mut way_in = vec![inner.preheader];
        while way_in[0] != outer.header {
            let mut before = blocks.iter().filter(|&&block| function.successors(block).contains(&way_in[0]));
            let only = *before.next().filter(|_| function[way_in[0]].params.is_empty())?;
            before.next().is_none().then_some(())?;
            way_in.insert(0, only);
        }
        let defined = |block: &Block| function[*block].params.iter().chain(&function[*block].insts).copied();
        let (counter, store) = (inner.counter?, *body.insts.iter().find(is_store)?);
        let mut moving = HashSet::from([counter[0]]);
        for &value in &body.insts {
            if function[value].args.iter().any(|arg| moving.contains(arg)) {
                moving.insert(value);
            }
        }
        let nest = Self {
            function,
            way_in,
            inner,
            counter,
            store,
            moving,
            in_turn: blocks.iter().flat_map(defined).collect(),
        };
        let fits = |&block: &Block| function[block].insts.iter().all(|&value| nest.allows(value, block));
        let [data, index] = [0, 1].map(|position| function[store].args[position]);
        let is_shared = !nest.in_turn.contains(&data)
            && nest.is_offset(index, counter[0], &nest.moving)
            && (nest.is_offset(index, outer.counter?[0], &nest.depending_on(outer.counter?[0]))
                || !nest.depending_on(outer.counter?[0]).contains(&index));
        (is_shared && blocks.iter().all(fits)).then_some(nest)
    }

    fn depending_on(&self, counter: Value) -> HashSet<Value> {
        let mut found = HashSet::from([counter]);
        for &value in self.way_in.iter().chain([&self.inner.header]).flat_map(|&block| &self.function[block].insts) {
            if self.function[value].args.iter().any(|arg| found.contains(arg)) {
                found.insert(value);
            }
        }
        found
    }

    /// Whether it is the counter plus or minus what is not among `varying`.
    fn is_offset(&self, index: Value, counter: Value, varying: &HashSet<Value>) -> bool {
        match (&self.function[index].op, &self.function[index].args[..]) {
            (Op::Binary(Binary::Add | Binary::Subtract), &[left, right]) if !varying.contains(&right) => {
                self.is_offset(left, counter, varying)
            }
            (Op::Binary(Binary::Add), &[left, right]) if !varying.contains(&left) => {
                self.is_offset(right, counter, varying)
            }
            _ => index == counter,
        }
    }

    fn allows(&self, value: Value, block: Block) -> bool {
        let (inst, [data, index]) =
            (&self.function[value], [0, 1].map(|position| self.function[self.store].args[position]));
        let (is_in_body, is_moving) = (block == self.inner.header, self.moving.contains(&value));
        match inst.op {
            Op::StoreElement(_) => value == self.store,
            Op::LoadElement(_) if inst.args[0] == data => {
                inst.args[1] == index && is_in_body && self.comes_before_store(value)
            }
            Op::LoadElement(mode) if is_moving => {
                mode == Mode::Double
                    && !self.in_turn.contains(&inst.args[0])
                    && self.is_offset(inst.args[1], self.counter[0], &self.moving)
            }
            Op::LoadElement(_) => !self.in_turn.contains(&inst.args[0]) && (is_in_body || self.way_in.contains(&block)),
            Op::Guard(_) | Op::IsUndisturbed => self.way_in.contains(&block),
            Op::StoreSlot(_) => true,
            _ if is_moving && inst.ty == Ty::Float => {
                matches!(Operator::of(&inst.op), Some(Operator::Unary(_) | Operator::Binary(_)))
            }
            _ if is_moving && inst.ty == Ty::Int => matches!(inst.op, Op::Binary(Binary::Add | Binary::Subtract)),
            _ => is_movable(inst),
        }
    }

    fn comes_before_store(&self, value: Value) -> bool {
        self.function[self.inner.header]
            .insts
            .iter()
            .take_while(|&&other| other != self.store)
            .any(|&other| other == value)
    }

    fn jam(&self, position: usize) -> Option<Function> {
        let mut twin = Twin::beside(self.function, position, &[Ty::Int, Ty::Int])?;
        self.skip_common_elements(&mut twin);
        let outer_counter = self.function.loops[position].counter?[0];
        Some(twin.finish(TURNS, |build, twin| {
            let turn = |number: usize| {
                let (mut copier, number) = (Copier::of(self.function), build.int(number as i64));
                copier.values.insert(outer_counter, build.binary(Binary::Add, twin.first, number));
                self.enter(build, &mut copier);
                copier
            };
            let mut turns = Vec::from_iter((0..TURNS).map(turn));
            let [start, end] = self.common_elements(build, &mut turns);
            self.fuse(build, &mut turns, start, end);
            let count = build.int(TURNS as i64);
            let stop = build.binary(Binary::Add, twin.first, count);
            build.jump(twin.entries[1], &[stop, start, end]);
        }))
    }

    /// Does what leads to the inner loop, but for assignments. Any other way declines.
    fn enter(&self, build: &mut Builder, copier: &mut Copier<'_>) {
        let function = self.function;
        for (position, &block) in self.way_in.iter().enumerate() {
            for &value in &function[block].insts {
                match function[value].op {
                    Op::StoreSlot(_) => {}
                    Op::Guard(_) => {
                        let condition = copier.value(build, function[value].args[0]);
                        build.require(condition);
                    }
                    _ => self.copy_apart(build, copier, value),
                }
            }
            if let Terminator::Branch(test, then, _) = function[block].terminator {
                let test = copier.value(build, test);
                build.require_bits(Compare::Equal, test, u64::from(self.way_in.get(position + 1) == Some(&then)));
            }
        }
        let step = step_of(function, self.inner).map(|step| copier.value(build, step));
        step.into_iter().for_each(|step| build.require_bits(Compare::Equal, step, 1));
    }

    /// Another name may turn out to be the vector that is stored to.
    fn copy_apart(&self, build: &mut Builder, copier: &mut Copier<'_>, value: Value) {
        let (inst, data) = (&self.function[value], self.function[self.store].args[0]);
        if matches!(inst.op, Op::LoadElement(_)) {
            build.require_order(Compare::NotEqual, inst.args[0], data);
        }
        copier.instruction(build, value);
    }

    /// An index of the body, where the inner counter has this value.
    fn index_at(&self, build: &mut Builder, copier: &mut Copier<'_>, index: Value, counter: Value) -> Value {
        copier.values.insert(self.counter[0], counter);
        let indices =
            self.function[self.inner.header].insts.iter().filter(|&&value| self.function[value].ty == Ty::Int);
        indices.filter(|value| self.moving.contains(value)).for_each(|&value| _ = copier.instruction(build, value));
        copier.value(build, index)
    }

    /// From the first, to before the last. Each turn keeps its own last round, which gives the variables their values.
    fn common_elements(&self, build: &mut Builder, turns: &mut [Copier<'_>]) -> [Value; 2] {
        let (body, index) = (&self.function[self.inner.header].insts, self.function[self.store].args[1]);
        let ends = |copier: &mut Copier<'_>| {
            let is_steady = |value: &&Value| !self.moving.contains(value) && self.function[**value].ty != Ty::Void;
            body.iter().filter(is_steady).for_each(|&value| self.copy_apart(build, copier, value));
            [1, 2].map(|end| {
                let end = copier.value(build, self.counter[end]);
                self.index_at(build, copier, index, end)
            })
        };
        let all = Vec::from_iter(turns.iter_mut().map(ends));
        let [start, end] = all[1..].iter().fold(all[0], |[start, end], &[first, last]| {
            [build.binary(Binary::Max, start, first), build.binary(Binary::Min, end, last)]
        });
        let count = build.binary(Binary::Subtract, end, start);
        build.require_bits(Compare::GreaterEqual, count, FEWEST_ELEMENTS);
        [start, end]
    }

    fn fuse(&self, build: &mut Builder, turns: &mut [Copier<'_>], start: Value, end: Value) {
        let (function, &[data, index, stored]) = (self.function, &self.function[self.store].args[..]) else { return };
        let [zero, one] = [0, 1].map(|number| build.int(number));
        let mut args = vec![build.binary(Binary::Subtract, end, start), one, zero];
        let mut argument = |value: Value| {
            args.push(value);
            args.len() as u32 - 1
        };
        let view = |data: u32, offset: u32| View { mode: Mode::Double, data, offset, row_step: None, column_step: 2 };
        let target = view(argument(data), argument(start));
        let (mut nodes, mut element) = (vec![Node::Load(target.clone())], 0);
        for copier in turns {
            let shift = self.index_at(build, copier, index, zero);
            let (counter, mut numbers) = (build.binary(Binary::Subtract, start, shift), HashMap::new());
            let floats = function[self.inner.header].insts.iter().filter(|&&value| function[value].ty == Ty::Float);
            let operands = floats.clone().flat_map(|&value| &function[value].args).chain([&stored]);
            for &steady in operands.filter(|arg| function[**arg].ty == Ty::Float && !self.moving.contains(arg)) {
                nodes.push(Node::Scalar(argument(copier.value(build, steady))));
                numbers.insert(steady, nodes.len() as u32 - 1);
            }
            for &value in floats.filter(|value| self.moving.contains(value)) {
                let inst = &function[value];
                nodes.push(match Operator::of(&inst.op) {
                    Some(operator) => Node::Apply(operator, inst.args.iter().map(|arg| numbers[arg]).collect()),
                    None if inst.args[0] == data => {
                        numbers.insert(value, element);
                        continue;
                    }
                    None => {
                        build.require_order(Compare::NotEqual, inst.args[0], data);
                        Node::Load(view(
                            argument(inst.args[0]),
                            argument(self.index_at(build, copier, inst.args[1], counter)),
                        ))
                    }
                });
                numbers.insert(value, nodes.len() as u32 - 1);
            }
            element = numbers[&stored];
        }
        build.push(Op::Kernel(Box::new(Kernel { nodes, result: element, sink: Sink::Store(target) })), &args, Ty::Bool);
    }

    /// In the copy, a round that would reach the first common element goes on after the last.
    fn skip_common_elements(&self, twin: &mut Twin) {
        let (function, index) = (self.function, self.function[self.store].args[1]);
        let mut build = Builder::of(std::mem::take(&mut twin.function));
        let [start, end] = [1, 2].map(|position| build.param(twin.entries[1], position));
        let counter = twin.values[&self.counter[0]];
        let header = twin.blocks[&self.inner.header];

        build.block = header;
        let body = std::mem::take(&mut build.function.blocks[header.index()].insts);
        let (mut copier, unskipped) = (
            Copier { values: twin.values.clone(), ..Copier::of(function) },
            build.function.add(Op::Param, &[], Ty::Int),
        );
        let steady = function[self.inner.header]
            .insts
            .iter()
            .filter(|value| !self.moving.contains(value) && function[**value].ty != Ty::Void);
        steady.for_each(|&value| _ = copier.instruction(&mut build, value));
        let place = self.index_at(&mut build, &mut copier, index, unskipped);
        let (has_arrived, width, zero) =
            (build.compare(Compare::Equal, place, start), build.binary(Binary::Subtract, end, start), build.int(0));
        let leap = build.select(has_arrived, width, zero);
        let skipped = build.binary(Binary::Add, unskipped, leap);
        let data = &mut build.function.blocks[header.index()];
        data.params = vec![unskipped];
        data.insts.extend(body);
        twin.function = build.function;
        twin.function.replace_operands(|operand| if operand == counter { skipped } else { operand });
    }
}
