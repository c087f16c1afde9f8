//! Runs the blocks of a turn's function for a vector of turns, as `ir::lanes` plans it.
//!
//! Values and masks pass between blocks through the stack, from where LLVM puts them in registers.

use std::collections::{BTreeMap, HashMap, HashSet};

use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValue, BasicValueEnum, IntValue, PointerValue, VectorValue};

use super::super::function::{Result, llvm_type};
use super::super::simd::Simd;
use super::Turns;
use super::operations::Running;
use crate::ir::lanes::{Plan, Spread, private_place};
use crate::ir::{Block, Function, Op, Terminator, Ty, Value};
use crate::source::failure::Failure;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Value(Value),
    /// Each lane's last value of one that a loop defines.
    Last(Value),
    /// The lanes that have come to a block.
    Arrived(Block),
    Private(Value, i64),
}

struct Flow<'c, 'e, 'm> {
    simd: Simd<'c, 'e, 'm>,
    function: &'m Function,
    plan: Plan<'m>,
    places: BTreeMap<Place, (PointerValue<'c>, BasicTypeEnum<'c>)>,
    /// The values that are used after a loop which lanes leave in different rounds.
    outliving: HashSet<Value>,
    /// For each block, where to see if lanes wait there, and where its code starts.
    entries: HashMap<Block, [BasicBlock<'c>; 2]>,
    block: Block,
    mask: VectorValue<'c>,
    failed: BasicBlock<'c>,
}

/// Gives whether all guards held.
pub(super) fn run<'c>(simd: Simd<'c, '_, '_>, turns: &Turns<'c>) -> Result<IntValue<'c>> {
    let (emitter, build, function) = (simd.emitter, &simd.emitter.builder, simd.emitter.function);
    let plan = Plan::of(function).ok_or_else(|| Failure::internal("a turn cannot run in lanes"))?;
    let entries = plan.order.iter().map(|&block| (block, [emitter.new_block(), emitter.new_block()])).collect();
    let (failed, done, mut outliving) = (emitter.new_block(), emitter.new_block(), HashSet::new());
    for &block in &plan.order {
        let operands = function[block].insts.iter().flat_map(|&value| &function[value].args);
        let operands = operands.chain(function[block].terminator.operands());
        outliving.extend(operands.filter(|&&operand| plan.is_from_other_rounds(block, operand)));
    }
    let mask = build.build_int_compare(
        IntPredicate::SLT,
        simd.rows_from(emitter.word(0))?,
        simd.splat(turns.left.into())?,
        "",
    )?;
    let order = plan.order.clone();
    let mut flow =
        Flow { simd, function, plan, places: BTreeMap::new(), outliving, entries, block: Block(0), mask, failed };

    for &block in &order {
        flow.store(Place::Arrived(block), mask.get_type().const_zero().into())?;
    }
    let args = [turns.cells.into(), turns.counter.into(), turns.given];
    function[Block(0)].params.iter().zip(args).try_for_each(|(&param, arg)| flow.store(Place::Value(param), arg))?;
    flow.store(Place::Arrived(Block(0)), mask.into())?;
    build.build_unconditional_branch(flow.entries[&Block(0)][1])?;
    for (position, &block) in order.iter().enumerate() {
        let onward = order.get(position + 1).map_or(failed, |next| flow.entries[next][0]);
        flow.block(block, onward)?;
    }
    flow.write_cells(turns.cells)?;

    let (end, truth) = (emitter.current_block()?, emitter.context.bool_type());
    build.build_unconditional_branch(done)?;
    build.position_at_end(failed);
    build.build_unconditional_branch(done)?;
    build.position_at_end(done);
    let has_held = build.build_phi(truth, "")?;
    has_held.add_incoming(&[(&truth.const_all_ones(), end), (&truth.const_zero(), failed)]);
    Ok(has_held.as_basic_value().into_int_value())
}

impl<'c> Flow<'c, '_, '_> {
    fn address(&mut self, place: Place, ty: BasicTypeEnum<'c>) -> Result<PointerValue<'c>> {
        if !self.places.contains_key(&place) {
            self.places.insert(place, (self.simd.emitter.allocate(ty)?, ty));
        }
        Ok(self.places[&place].0)
    }

    fn store(&mut self, place: Place, value: BasicValueEnum<'c>) -> Result<()> {
        let address = self.address(place, value.get_type())?;
        self.simd.emitter.builder.build_store(address, value)?;
        Ok(())
    }

    fn load(&mut self, place: Place, ty: BasicTypeEnum<'c>) -> Result<BasicValueEnum<'c>> {
        let address = self.address(place, ty)?;
        Ok(self.simd.emitter.builder.build_load(ty, address, "")?)
    }

    /// Leaves the lanes that are not running as they are.
    fn update(&mut self, place: Place, new: VectorValue<'c>) -> Result<()> {
        let old = self.load(place, new.get_type().into())?.into_vector_value();
        self.store(place, self.simd.select(self.mask, new, old)?.into())
    }

    /// A scalar, which for consecutive numbers is the first lane's, or else a vector.
    fn value(&mut self, value: Value) -> Result<BasicValueEnum<'c>> {
        let (emitter, ty) = (self.simd.emitter, self.function[value].ty);
        match self.plan.spread_in(self.block, value) {
            _ if self.function.constant_of(value).is_some() => emitter.value(value),
            _ if self.plan.is_from_other_rounds(self.block, value) => {
                self.load(Place::Last(value), self.simd.vector_type(ty).into())
            }
            Spread::Scattered => self.load(Place::Value(value), self.simd.vector_type(ty).into()),
            _ => self.load(Place::Value(value), llvm_type(emitter.context, ty)),
        }
    }

    fn lanes(&mut self, value: Value) -> Result<VectorValue<'c>> {
        let held = self.value(value)?;
        self.simd.spread_out(held, self.plan.spread_in(self.block, value))
    }

    fn note_last(&mut self, value: Value) -> Result<()> {
        if self.outliving.contains(&value) {
            let lanes = self.lanes(value)?;
            self.update(Place::Last(value), lanes)?;
        }
        Ok(())
    }

    fn arrived(&mut self, block: Block) -> Result<VectorValue<'c>> {
        Ok(self.load(Place::Arrived(block), self.mask.get_type().into())?.into_vector_value())
    }

    /// `onward` looks for waiting lanes in the blocks that follow.
    fn block(&mut self, block: Block, onward: BasicBlock<'c>) -> Result<()> {
        let (function, build, [check, start]) = (self.function, &self.simd.emitter.builder, self.entries[&block]);
        build.position_at_end(check);
        if self.plan.is_awaited(block) {
            let waiting = self.arrived(block)?;
            build.build_conditional_branch(self.simd.any(waiting)?, start, onward)?;
        } else {
            build.build_unconditional_branch(onward)?;
        }
        build.position_at_end(start);
        (self.block, self.mask) = (block, self.arrived(block)?);
        self.store(Place::Arrived(block), self.mask.get_type().const_zero().into())?;
        function[block].params.iter().try_for_each(|&param| self.note_last(param))?;
        for &value in &function[block].insts {
            if let Some(result) = self.instruction(value)? {
                self.store(Place::Value(value), result)?;
                self.note_last(value)?;
            }
        }
        self.terminator(onward)
    }

    fn instruction(&mut self, value: Value) -> Result<Option<BasicValueEnum<'c>>> {
        let (inst, simd) = (&self.function[value], self.simd);
        if let Some((room, Some(index))) = private_place(self.function, value) {
            let place = Place::Private(room, index);
            let Some(&stored) = inst.args.get(2) else {
                return self.load(place, simd.vector_type(inst.ty).into()).map(Some);
            };
            let lanes = self.lanes(stored)?;
            return self.update(place, lanes).map(|()| None);
        }
        let args: Vec<BasicValueEnum<'c>> = inst.args.iter().map(|&arg| self.value(arg)).collect::<Result<_>>()?;
        let spreads = Vec::from_iter(inst.args.iter().map(|&arg| self.plan.spread_in(self.block, arg)));
        let running = Running { simd, mask: self.mask, failed: self.failed };
        match inst.op {
            Op::Scratch(_) => Ok(None),
            Op::Guard(_) => running.require(args[0]).map(|()| None),
            _ if self.plan.spread(value) == Spread::Scattered => {
                running.operate(value, &args, &spreads).map(|lanes| Some(lanes.into()))
            }
            _ => simd.emitter.operate(value, &args),
        }
    }

    fn terminator(&mut self, onward: BasicBlock<'c>) -> Result<()> {
        let (emitter, build) = (self.simd.emitter, &self.simd.emitter.builder);
        match self.function[self.block].terminator {
            Terminator::Jump(target, ref args) => {
                let params = &self.function[target].params;
                let pass = |(&param, &arg): (&Value, &Value)| match self.plan.spread(param) {
                    Spread::Scattered => self.lanes(arg).map(BasicValueEnum::from),
                    _ => self.value(arg),
                };
                let passed: Vec<BasicValueEnum<'c>> = params.iter().zip(args).map(pass).collect::<Result<_>>()?;
                for (&param, value) in params.iter().zip(passed) {
                    match self.plan.is_awaited(target) {
                        true => self.update(Place::Value(param), value.into_vector_value())?,
                        false => self.store(Place::Value(param), value)?,
                    }
                }
                self.go_to(target, onward)
            }
            Terminator::Branch(test, then, otherwise) => match self.value(test)? {
                BasicValueEnum::VectorValue(holds) => {
                    self.arrive(then, build.build_and(self.mask, holds, "")?)?;
                    self.arrive(otherwise, build.build_and(self.mask, build.build_not(holds, "")?, "")?)?;
                    Ok(build.build_unconditional_branch(onward).map(drop)?)
                }
                holds => {
                    let ways = [emitter.next_block()?, emitter.next_block()?];
                    build.build_conditional_branch(holds.into_int_value(), ways[0], ways[1])?;
                    ways.into_iter().zip([then, otherwise]).try_for_each(|(way, target)| {
                        build.position_at_end(way);
                        self.go_to(target, onward)
                    })
                }
            },
            // The last block is left open.
            _ => Ok(()),
        }
    }

    fn arrive(&mut self, target: Block, mut lanes: VectorValue<'c>) -> Result<()> {
        if self.plan.is_awaited(target) {
            let waiting = self.arrived(target)?;
            lanes = self.simd.emitter.builder.build_or(waiting, lanes, "")?;
        }
        self.store(Place::Arrived(target), lanes.into())
    }

    fn go_to(&mut self, target: Block, onward: BasicBlock<'c>) -> Result<()> {
        self.arrive(target, self.mask)?;
        let next = if self.plan.waits_at(self.block, target) { onward } else { self.entries[&target][1] };
        Ok(self.simd.emitter.builder.build_unconditional_branch(next).map(drop)?)
    }

    fn write_cells(&mut self, cells: PointerValue<'c>) -> Result<()> {
        let (emitter, words) = (self.simd.emitter, self.simd.vector_type(Ty::Int));
        for (place, (_, ty)) in self.places.clone() {
            let Place::Private(room, index) = place else { continue };
            if self.function[room].op == Op::Param {
                let mut lanes = self.load(place, ty)?;
                if ty == self.mask.get_type().into() {
                    lanes =
                        emitter.builder.build_int_z_extend(lanes.into_vector_value(), words, "")?.as_basic_value_enum();
                }
                let address = emitter.offset(cells, words.get_element_type(), emitter.word(index as u64))?;
                emitter.builder.build_store(address, lanes)?.set_alignment(8).map_err(Failure::internal)?;
            }
        }
        Ok(())
    }
}
