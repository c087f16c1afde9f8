//! Turns the fused sums of a turn into loops of scalars, so that each lane can take the sum of its own turn.
//!
//! That spares short sums their set-up and the adding of their lanes. Long ones gain only where neighbouring turns read
//! neighbouring elements.

use raot_numbers::compensated::CANCELLATION;

use super::super::rewriting::{Becomes, rewrite};
use crate::ir::kernel::{Node, Operator, Sink, View};
use crate::ir::lanes::{Plan, Spread};
use crate::ir::{Binary, Block, Builder, Compare, Function, Kernel, Mode, Op, Ty, Unary, Value};

/// The longest sums for lanes: where they would read far apart, or the fused loop calls on whole blocks; and where the
/// fused loop reads in step as well.
const LONGEST_AT_A_LOSS: u64 = 32;
const LONGEST_AT_NO_GAIN: u64 = 512;

struct Load {
    block: Block,
    index: Value,
    /// That of its sum.
    length: Value,
}

pub fn is_kernel(function: &Function, value: Value) -> bool {
    matches!(function[value].op, Op::Kernel(_))
}

/// `None` if the function cannot run in lanes, and otherwise the form for that, if it needs another.
pub fn for_lanes(part: &Function) -> Option<Option<Function>> {
    if !part.instructions().any(|value| is_kernel(part, value)) {
        return Plan::of(part).map(|_| None);
    }
    let (mut expanded, mut loads) =
        (Function { name: format!("{}.in_lanes", part.name), ..part.clone() }, Vec::<Load>::new());
    let (failed, mut sums) = (part.insts.iter().find_map(|inst| inst.op.exit())?, Vec::new());
    rewrite(&mut expanded, |build, value| {
        let inst = build.function[value].clone();
        match &inst.op {
            Op::Kernel(kernel) if is_sum_of_vector(&build.function, kernel, &inst.args) => {
                build.exit = failed;
                if kernel.views().all(|view| view.row_step.is_none()) {
                    let calls = kernel.nodes.iter().any(|node| matches!(node, Node::Apply(Operator::Numeric(_), _)));
                    build.require_bits(
                        Compare::LessEqual,
                        inst.args[0],
                        if calls { LONGEST_AT_A_LOSS } else { LONGEST_AT_NO_GAIN },
                    );
                }
                let (sum, succeeded) = (add_up(build, kernel, &inst.args, &mut loads), build.bool(true));
                sums.push((succeeded, sum));
                Becomes::Value(succeeded)
            }
            Op::Outcome => sums
                .iter()
                .find(|(kernel, _)| *kernel == inst.args[0])
                .map_or(Becomes::Itself, |&(_, sum)| Becomes::Value(sum)),
            _ => Becomes::Itself,
        }
    });
    let plan = Plan::of(&expanded)?;
    loads.retain(|load| plan.spread_in(load.block, load.index) == Spread::Scattered);
    let mut build = Builder { exit: failed, ..Builder::of(expanded) };
    for load in loads {
        build.block = load.block;
        build.require_bits(Compare::LessEqual, load.length, LONGEST_AT_A_LOSS);
    }
    Some(Some(build.function))
}

fn is_sum_of_vector(function: &Function, kernel: &Kernel, args: &[Value]) -> bool {
    matches!(kernel.sink, Sink::Sum | Sink::Count | Sink::Mean | Sink::MarginMean | Sink::WholeMean)
        && function.constant_of(args[1]) == Some(1)
        && !kernel.nodes.iter().any(|node| matches!(node, Node::Identity | Node::Gather { .. }))
}

/// As the kernel would, with compensation. Where terms cancel, the turn is left to that.
fn add_up(build: &mut Builder, kernel: &Kernel, args: &[Value], loads: &mut Vec<Load>) -> Value {
    let (header, zero, nothing) =
        (build.new_block(&[Ty::Int, Ty::Float, Ty::Float, Ty::Float]), build.int(0), build.float(0.0));
    build.fall_into(header, &[zero, nothing, nothing, nothing]);
    let [row, total, lost, magnitude] = [0, 1, 2, 3].map(|position| build.param(header, position));
    let goes_on = build.compare(Compare::Less, row, args[0]);
    let done = build.branch(goes_on);

    let mut values = Vec::new();
    for node in &kernel.nodes {
        let value = element(build, node, &values, args, row, loads);
        values.push(value);
    }
    let term = values[kernel.result as usize];
    let sum = build.binary(Binary::Add, total, term);
    let from_term = build.binary(Binary::Subtract, sum, total);
    let from_total = build.binary(Binary::Subtract, sum, from_term);
    let errors =
        [(total, from_total), (term, from_term)].map(|(whole, part)| build.binary(Binary::Subtract, whole, part));
    let (error, size, one) =
        (build.binary(Binary::Add, errors[0], errors[1]), build.unary(Unary::Abs, term), build.int(1));
    let [next, more_lost, larger] =
        [(row, one), (lost, error), (magnitude, size)].map(|(old, more)| build.binary(Binary::Add, old, more));
    build.jump(header, &[next, sum, more_lost, larger]);

    build.block = done;
    if kernel.sink == Sink::Count {
        return total;
    }
    let (result, share, infinity) =
        (build.binary(Binary::Add, total, lost), build.float(CANCELLATION), build.float(f64::INFINITY));
    let (size, least) = (build.unary(Unary::Abs, result), build.binary(Binary::Multiply, magnitude, share));
    if kernel.sink != Sink::WholeMean {
        build.require_order(Compare::GreaterEqual, size, least);
    }
    build.require_order(Compare::Less, size, infinity);
    if kernel.sink == Sink::Sum { result } else { mean(build, [total, lost], args[0]) }
}

/// Corrects the rounded quotient by what it leaves over. Each half of it, by Veltkamp's split, has an exact product with
/// a count of up to 26 bits.
fn mean(build: &mut Builder, [total, lost]: [Value; 2], count: Value) -> Value {
    build.require_range(count, 1, 1 << 26);
    let (count, splitter) = (build.unary(Unary::ToFloat, count), build.float(f64::from((1 << 27) + 1)));
    let rough = build.binary(Binary::Divide, total, count);
    let scaled = build.binary(Binary::Multiply, rough, splitter);
    let excess = build.binary(Binary::Subtract, scaled, rough);
    let high = build.binary(Binary::Subtract, scaled, excess);
    let left_over = [high, build.binary(Binary::Subtract, rough, high)].into_iter().fold(total, |left, half| {
        let product = build.binary(Binary::Multiply, half, count);
        build.binary(Binary::Subtract, left, product)
    });
    let left_over = build.binary(Binary::Add, left_over, lost);
    let correction = build.binary(Binary::Divide, left_over, count);
    build.require_order(Compare::Ordered, correction, correction);
    build.binary(Binary::Add, rough, correction)
}

fn element(
    build: &mut Builder,
    node: &Node,
    done: &[Value],
    args: &[Value],
    row: Value,
    loads: &mut Vec<Load>,
) -> Value {
    let mut place = |start: u32, step: Option<u32>| {
        let distance = step.map_or(row, |step| build.binary(Binary::Multiply, row, args[step as usize]));
        build.binary(Binary::Add, args[start as usize], distance)
    };
    let operands = Vec::from_iter(node.operands().iter().map(|&operand| done[operand as usize]));
    match *node {
        Node::Scalar(position) => args[position as usize],
        Node::Sequence([start, step, _]) => {
            let number = place(start, Some(step));
            build.unary(Unary::ToFloat, number)
        }
        Node::Load(View { mode, data, offset, row_step, .. }) => {
            let index = place(offset, row_step);
            loads.push(Load { block: build.block, index, length: args[0] });
            let loaded = build.push(Op::LoadElement(mode), &[args[data as usize], index], mode.ty());
            if mode == Mode::Double {
                return loaded;
            }
            build.require_bits(Compare::NotEqual, loaded, i64::from(i32::MIN) as u64);
            build.unary(Unary::ToFloat, loaded)
        }
        Node::Apply(Operator::Unary(unary), _) => build.unary(unary, operands[0]),
        Node::Apply(Operator::Binary(binary), _) => build.binary(binary, operands[0], operands[1]),
        Node::Apply(Operator::Compare(compare), _) => build.compare(compare, operands[0], operands[1]),
        Node::Apply(Operator::Select, _) => build.select(operands[0], operands[1], operands[2]),
        Node::Apply(Operator::Numeric(function), _) => build.push(Op::Numeric(function), &operands, Ty::Float),
        Node::Apply(Operator::Require, _) => {
            build.require(operands[0]);
            operands[0]
        }
        Node::Identity | Node::Gather { .. } => unreachable!("`is_sum_of_vector` refuses these"),
    }
}
