//! Writes the body of one fused loop.
//!
//! Each operation is written by the emitter of scalars, on stand-ins for an element of each source. What depends on a
//! stand-in becomes a node of the kernel, and the rest stays before the loop.

use std::collections::HashMap;

use super::mode_of;
use crate::emit::{Scalar, Setting, apply};
use crate::ir::kernel::{Node, Operator, Sink, View};
use crate::ir::{ArrayOp, Binary, Builder, Compare, Field, Kernel, Mode, Op, Ty, Unary, Value};

/// Which element of an array a turn of the loop is at.
#[derive(Clone, Copy)]
pub enum Index {
    /// That in the loop's own row and column.
    Cell,
    /// That in the loop's row of this column, or the loop's row stands for the column in this row.
    InColumn(Value),
    InRow(Value),
    /// Counted down its columns, that at `[0] + row * [1] + column * [2]`.
    Linear([Value; 3]),
}

pub struct Body<'b> {
    build: &'b mut Builder,
    index: Index,
    /// How many instructions the block had before.
    start: usize,
    nodes: Vec<Node>,
    args: Vec<Value>,
    /// The node of each value that differs between elements.
    varying: HashMap<Value, u32>,
    data: HashMap<Value, Value>,
    /// Whether it loads integers or logicals that typed code has not made itself.
    may_meet_na: bool,
}

impl<'b> Body<'b> {
    pub fn new(build: &'b mut Builder, extents: [Value; 2], index: Index) -> Self {
        let (start, (nodes, varying, data)) = (build.function[build.block].insts.len(), Default::default());
        Self { build, index, start, nodes, args: extents.into(), varying, data, may_meet_na: false }
    }

    /// Gives the kernel's instruction.
    pub fn reduce(mut self, array: Value, sink: Sink) -> Value {
        let element = self.element(array, self.index).to_float(self.build);
        self.finish(element, sink)
    }

    /// `target` is an object's elements, or a view of them.
    pub fn store(mut self, source: Value, target: Value) {
        let element = self.element(source, self.index).to_float(self.build);
        let (place, positions) = match self.build.function.array_op(target) {
            Some(ArrayOp::View) => (self.build.function[target].args[2], self.through_view(target, self.index)),
            _ => (target, self.positions(target, self.index)),
        };
        let view = self.view(place, positions);
        self.finish(element, Sink::Store(view));
    }

    fn element(&mut self, array: Value, index: Index) -> Scalar {
        let inst = self.build.function[array].clone();
        let (Ty::Array(mode), Some(op)) = (inst.ty, inst.op.as_array()) else {
            return Scalar::of_operand(self.build, array);
        };
        let leaf = match *op {
            ArrayOp::View => {
                let positions = self.through_view(array, index);
                return self.element(inst.args[2], Index::Linear(positions));
            }
            ArrayOp::Map(operation) => {
                let operands: Vec<Scalar> =
                    inst.args[2..].iter().map(|&operand| self.element(operand, index)).collect();
                let result = apply(self.build, operation, &operands, Setting::LANES);
                return result.expect("the translator maps only what runs in lanes");
            }
            ArrayOp::Gather => return self.gathered(inst.args[2], inst.args[3], index),
            ArrayOp::Range => {
                let positions = self.positions(array, index);
                Node::Sequence(self.stepping(inst.args[2], inst.args[3], positions).map(|value| self.arg(value)))
            }
            ArrayOp::Identity => Node::Identity,
            _ => {
                let positions = self.positions(array, index);
                let is_made = matches!(self.build.function.array_op(inst.args[2]), Some(ArrayOp::Allocate(_)));
                self.may_meet_na |= mode != Mode::Double && !is_made;
                Node::Load(self.view(array, positions))
            }
        };
        let (number, node) = (Scalar::lane(self.build, mode.max(Mode::Integer)), self.node(leaf));
        self.varying.insert(number.value, node);
        self.in_mode(number, mode)
    }

    /// Only positions within the source pass. A kernel fails at its end, so the others must read something meanwhile.
    fn gathered(&mut self, source: Value, positions: Value, index: Index) -> Scalar {
        let (position, mode) =
            (self.element(positions, index).to_float(self.build), mode_of(&self.build.function, source));
        let (data, length, build) = (self.data_of(source), self.build.function.extents(source)[0], &mut *self.build);
        build.require_range(length, 1, i32::MAX.into());
        let (one, length) = (build.float(1.0), build.unary(Unary::ToFloat, length));
        let end = build.binary(Binary::Add, length, one);
        let bounds = [(Compare::GreaterEqual, one), (Compare::Less, end)]
            .map(|(compare, bound)| build.compare(compare, position, bound));
        let is_inside = build.binary(Binary::And, bounds[0], bounds[1]);
        build.require(is_inside);
        let safe = build.select(is_inside, position, one);
        let from_zero = build.binary(Binary::Subtract, safe, one);
        let element = build.push(Op::LoadElement(mode), &[data, from_zero], Ty::Float);
        self.in_mode(Scalar::new(element, mode.max(Mode::Integer).into()), mode)
    }

    fn in_mode(&mut self, number: Scalar, mode: Mode) -> Scalar {
        if mode == Mode::Logical {
            Scalar::logical(self.build.compare_bits(Compare::NotEqual, number.value, 0))
        } else {
            number
        }
    }

    fn positions(&mut self, array: Value, index: Index) -> [Value; 3] {
        match index {
            Index::Linear(positions) => positions,
            _ => {
                let strides = [self.build.int(0), self.build.int(1), self.build.function.extents(array)[0]];
                self.at_cell(strides, index)
            }
        }
    }

    /// The positions of the loop's cells in an array with these strides.
    fn at_cell(&mut self, strides @ [offset, row_step, column_step]: [Value; 3], index: Index) -> [Value; 3] {
        let (line, across, along) = match index {
            Index::InColumn(column) => (column, column_step, row_step),
            Index::InRow(row) => (row, row_step, column_step),
            _ => return strides,
        };
        let skipped = self.build.binary(Binary::Multiply, line, across);
        [self.build.binary(Binary::Add, offset, skipped), along, self.build.int(0)]
    }

    /// The positions in a view's source. Only a view without gaps is asked for any but its own cell.
    fn through_view(&mut self, view: Value, index: Index) -> [Value; 3] {
        let [offset, row_step, column_step] = [3, 4, 5].map(|position| self.build.function[view].args[position]);
        match index {
            Index::Linear(positions) => self.stepping(offset, row_step, positions),
            _ => self.at_cell([offset, row_step, column_step], index),
        }
    }

    /// `first + step * position`, for each of the loop's positions.
    fn stepping(&mut self, first: Value, step: Value, positions: [Value; 3]) -> [Value; 3] {
        let [offset, down, across] = positions.map(|position| self.build.binary(Binary::Multiply, position, step));
        [self.build.binary(Binary::Add, first, offset), down, across]
    }

    fn data_of(&mut self, opened: Value) -> Value {
        let (object, build) = (self.build.function[opened].args[2], &mut *self.build);
        let is_on_heap =
            matches!(build.function.array_op(object), Some(ArrayOp::Allocate(_) | ArrayOp::Unshare { .. }));
        let read = if is_on_heap { Op::Field(Field::Data) } else { Op::Measure(Field::Data) };
        *self.data.entry(object).or_insert_with(|| build.push(read, &[object], Ty::Pointer))
    }

    fn view(&mut self, opened: Value, [offset, row_step, column_step]: [Value; 3]) -> View {
        let data = self.data_of(opened);
        View {
            mode: mode_of(&self.build.function, opened),
            data: self.arg(data),
            offset: self.arg(offset),
            row_step: (self.build.function.constant_of(row_step) != Some(1)).then(|| self.arg(row_step)),
            column_step: self.arg(column_step),
        }
    }

    fn arg(&mut self, value: Value) -> u32 {
        let function = &self.build.function;
        let is_same = |&known: &Value| {
            known == value
                || function.constant_of(value).is_some()
                    && (&function[known].op, function[known].ty) == (&function[value].op, function[value].ty)
        };
        self.args.iter().position(is_same).unwrap_or_else(|| {
            self.args.push(value);
            self.args.len() - 1
        }) as u32
    }

    fn node(&mut self, node: Node) -> u32 {
        self.nodes.iter().position(|known| *known == node).unwrap_or_else(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        }) as u32
    }

    fn node_of(&mut self, value: Value) -> u32 {
        self.varying.get(&value).copied().unwrap_or_else(|| {
            let scalar = Node::Scalar(self.arg(value));
            self.node(scalar)
        })
    }

    fn finish(mut self, element: Value, sink: Sink) -> Value {
        let block = self.build.block.index();
        for value in self.build.function.blocks[block].insts.split_off(self.start) {
            let inst = self.build.function[value].clone();
            let is_varying = inst.args.iter().any(|arg| self.varying.contains_key(arg));
            let node = match (&inst.op, Operator::of(&inst.op).filter(|_| is_varying)) {
                (&Op::LoadElement(mode), _) => {
                    Node::Gather { mode, data: self.arg(inst.args[0]), index: self.node_of(inst.args[1]) }
                }
                (_, Some(operator)) => Node::Apply(operator, inst.args.iter().map(|&arg| self.node_of(arg)).collect()),
                _ => {
                    self.build.function.blocks[block].insts.push(value);
                    continue;
                }
            };
            let node = self.node(node);
            self.varying.insert(value, node);
        }
        let result = self.node_of(element);
        let kernel = Kernel { nodes: self.nodes, result, sink };
        let can_fail = self.may_meet_na || kernel.has_checks();
        let succeeded = self.build.push(Op::Kernel(Box::new(kernel)), &self.args, Ty::Bool);
        if can_fail {
            self.build.require(succeeded);
        }
        succeeded
    }
}
