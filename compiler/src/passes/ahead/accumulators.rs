//! Moves to the stack the elements that a turn's inner loops add to, as in `total[i] <- total[i] + term`.
//!
//! The inner loop then stores nothing that anyone sees, and can run ahead. The element gets its value after that loop.

use std::collections::{BTreeMap, HashSet};

use super::super::rewriting::{Becomes, rewrite};
use super::super::twin::Twin;
use super::dependence::{reads, write};
use super::turn::Turn;
use crate::ir::{Binary, Block, Builder, Compare, Function, Mode, Op, Ty, Unary, Value};

const MOST_IN_ONE_VECTOR: usize = 4;

/// An element that only one turn reads and stores.
struct Accumulator {
    data: Value,
    /// As the turn computes it, and as it is computed again at its start.
    index: Value,
    early_index: Value,
    /// The value, and 1 once there is one.
    room: Value,
}

/// Whether it is a multiple of the counter, plus what no turn changes.
fn is_linear(function: &Function, turn: &Turn, index: Value) -> bool {
    let is_moving = |moving: Value, other: Value| !turn.values.contains(&other) && is_linear(function, turn, moving);
    match (&function[index].op, &function[index].args[..]) {
        (Op::Binary(Binary::Add | Binary::Subtract | Binary::Multiply), &[a, b]) => is_moving(a, b) || is_moving(b, a),
        _ => index == turn.counter,
    }
}

fn index_at(build: &mut Builder, turn: &Turn, index: Value, counter: Value) -> Value {
    if index == turn.counter || !turn.values.contains(&index) {
        return if index == turn.counter { counter } else { index };
    }
    let inst = build.function[index].clone();
    let args = Vec::from_iter(inst.args.iter().map(|&arg| index_at(build, turn, arg, counter)));
    build.push(inst.op, &args, inst.ty)
}

/// The vectors that inner loops store to, each with all the places where the turn touches it.
fn candidates(function: &Function, turn: &Turn) -> BTreeMap<Value, Vec<Value>> {
    let (mut places, mut wanted) = (BTreeMap::<Value, Option<Vec<Value>>>::new(), HashSet::new());
    for (block, value) in
        turn.blocks.iter().flat_map(|&block| function[block].insts.iter().map(move |&value| (block, value)))
    {
        wanted.extend(write(&function[value]).filter(|_| turn.is_in_inner_loop(block)).map(|store| store.data));
        for access in reads(&function[value]).into_iter().chain(write(&function[value])) {
            let known = places.entry(access.data).or_insert(Some(Vec::new()));
            match (
                access.index.filter(|&index| access.mode == Mode::Double && is_linear(function, turn, index)),
                &mut *known,
            ) {
                (Some(index), Some(known)) => known.extend((!known.contains(&index)).then_some(index)),
                _ => *known = None,
            }
        }
    }
    let fits = |(data, indices): &(Value, Vec<Value>)| {
        wanted.contains(data) && !turn.values.contains(data) && indices.len() <= MOST_IN_ONE_VECTOR
    };
    places.into_iter().filter_map(|(data, indices)| Some((data, indices?))).filter(fits).collect()
}

/// Gives the loads that now count only while the turn has not stored their element.
pub fn move_to_stack(twin: &mut Twin, turn: &Turn) -> HashSet<Value> {
    let (vectors, mut loads) = (candidates(&twin.function, turn), HashSet::new());
    if vectors.is_empty() {
        return loads;
    }
    let mut build =
        Builder { block: turn.blocks[0], exit: twin.declined, ..Builder::of(std::mem::take(&mut twin.function)) };
    let body = std::mem::take(&mut build.function.blocks[turn.blocks[0].index()].insts);
    let all =
        Vec::from_iter(vectors.iter().flat_map(|(&data, indices)| begin(&mut build, turn, data, indices, twin.left)));
    let start = std::mem::replace(&mut build.function.blocks[turn.blocks[0].index()].insts, body);
    twin.function = build.function;

    let homes: BTreeMap<Value, Block> = turn
        .blocks
        .iter()
        .flat_map(|&block| twin.function[block].insts.iter().map(move |&value| (value, block)))
        .collect();
    let mut due = BTreeMap::<Block, Vec<&Accumulator>>::new();
    rewrite(&mut twin.function, |build, value| {
        let inst = build.function[value].clone();
        let is_touched = |kept: &&Accumulator| inst.args.get(..2) == Some(&[kept.data, kept.index]);
        let Some((kept, &home)) = all.iter().find(is_touched).zip(homes.get(&value)) else { return Becomes::Itself };
        let [first, second] = [0, 1].map(|position| build.int(position));
        match inst.op {
            Op::LoadElement(_) => {
                let [held, has_value] = kept.held(build);
                let old = build.push(inst.op, &inst.args, inst.ty);
                loads.insert(old);
                Becomes::Value(build.select(has_value, held, old))
            }
            Op::StoreElement(_) => {
                let one = build.float(1.0);
                for (position, number) in [(first, inst.args[2]), (second, one)] {
                    build.push(Op::StoreElement(Mode::Double), &[kept.room, position, number], Ty::Void);
                }
                if !turn.is_in_inner_loop(home) {
                    return Becomes::Itself;
                }
                due.entry(turn.span(home).0).or_default().push(kept);
                Becomes::Nothing
            }
            _ => Becomes::Itself,
        }
    });
    twin.function.blocks[turn.blocks[0].index()].insts.splice(..0, start);
    due.into_iter().for_each(|(block, accumulators)| write_back(&mut twin.function, block, &accumulators));
    loads
}

/// No two turns may share an element, and no two of these indices in one turn either.
fn begin(build: &mut Builder, turn: &Turn, data: Value, indices: &[Value], turns_left: Value) -> Vec<Accumulator> {
    let (one, second, nothing) = (build.int(1), build.int(1), build.float(0.0));
    let (next_counter, mut found, mut common_stride) =
        (build.binary(Binary::Add, turn.counter, one), Vec::<Accumulator>::new(), None);
    for &index in indices {
        let [early_index, next] = [turn.counter, next_counter].map(|counter| index_at(build, turn, index, counter));
        let stride = build.binary(Binary::Subtract, next, early_index);
        build.require_bits(Compare::Greater, stride, 0);
        build.require_order(Compare::Equal, stride, *common_stride.get_or_insert(stride));
        for other in &found {
            let (difference, reach) = (
                build.binary(Binary::Subtract, early_index, other.early_index),
                build.binary(Binary::Multiply, stride, turns_left),
            );
            let distance = build.unary(Unary::Abs, difference);
            let [is_within, is_beyond] = [(Compare::Less, stride), (Compare::GreaterEqual, reach)]
                .map(|(compare, bound)| build.compare(compare, distance, bound));
            let is_apart = build.binary(Binary::Or, is_within, is_beyond);
            build.require(is_apart);
            build.require_bits(Compare::NotEqual, distance, 0);
        }
        let room = build.push(Op::Scratch(2), &[], Ty::Pointer);
        build.push(Op::StoreElement(Mode::Double), &[room, second, nothing], Ty::Void);
        found.push(Accumulator { data, index, early_index, room });
    }
    found
}

impl Accumulator {
    /// The value, and whether there is one.
    fn held(&self, build: &mut Builder) -> [Value; 2] {
        let [value, flag] = [0, 1].map(|position| {
            let position = build.int(position);
            build.push(Op::LoadElement(Mode::Double), &[self.room, position], Ty::Float)
        });
        [value, build.compare_bits(Compare::NotEqual, flag, 0)]
    }
}

fn write_back(function: &mut Function, block: Block, accumulators: &[&Accumulator]) {
    let mut build = Builder { block, ..Builder::of(std::mem::take(function)) };
    let rest = std::mem::take(&mut build.function.blocks[block.index()].insts);
    let terminator = std::mem::take(&mut build.function.blocks[block.index()].terminator);
    for kept in accumulators {
        let [value, has_value] = kept.held(&mut build);
        let (skipped, done) = (build.branch(has_value), build.new_block(&[]));
        build.push(Op::StoreElement(Mode::Double), &[kept.data, kept.early_index, value], Ty::Void);
        build.jump(done, &[]);
        build.block = skipped;
        build.fall_into(done, &[]);
    }
    build.function.blocks[build.block.index()].insts = rest;
    build.end(terminator);
    *function = build.function;
}
