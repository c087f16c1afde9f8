//! How a fused loop loads and stores one vector of elements.

use inkwell::types::VectorType;
use inkwell::values::{BasicValue, BasicValueEnum, InstructionValue, IntValue, PointerValue, VectorValue};

use super::function::Result;
use super::instruction::Region;
use super::kernel::{Lanes, Step};
use crate::ir::Mode;
use crate::ir::kernel::View;
use crate::source::failure::Failure;

impl<'c> Lanes<'c, '_, '_> {
    fn number(&self, position: u32) -> IntValue<'c> {
        self.args[position as usize].into_int_value()
    }

    fn address(&self, view: &View, step: &Step<'c>, row: IntValue<'c>) -> Result<PointerValue<'c>> {
        let (emitter, build) = (self.emitter, &self.emitter.builder);
        let across = build.build_int_mul(step.column, self.number(view.column_step), "")?;
        let down = view.row_step.map_or(Ok(row), |row_step| build.build_int_mul(row, self.number(row_step), ""))?;
        let index = build.build_int_add(build.build_int_add(self.number(view.offset), across, "")?, down, "")?;
        emitter.offset(self.args[view.data as usize].into_pointer_value(), emitter.element_type(view.mode), index)
    }

    /// That of one lane. Those past the end of the column share its last element's.
    fn lane_address(&self, view: &View, step: &Step<'c>, lane: u32) -> Result<PointerValue<'c>> {
        let (emitter, build) = (self.emitter, &self.emitter.builder);
        let mut row = build.build_int_add(step.row, emitter.word(lane.into()), "")?;
        if step.mask.is_some() {
            let last = build.build_int_sub(self.extents()[0], emitter.word(1), "")?;
            row =
                emitter.intrinsic("llvm.smin", &[row.get_type().into()], &[row.into(), last.into()])?.into_int_value();
        }
        self.address(view, step, row)
    }

    fn describe(&self, access: Option<InstructionValue<'c>>, mode: Mode) -> Result<()> {
        access.map(|access| access.set_alignment(4)).transpose().map_err(Failure::internal)?;
        self.emitter.tag_access(access, Region::Elements(mode))
    }

    fn has_cheap_masks(&self) -> bool {
        self.emitter.cpu.is_some_and(|cpu| cpu.has("avx512f"))
    }

    /// The lanes as one part of complex numbers, and the mask of that part.
    fn on_even_lanes(&self, lanes: VectorValue<'c>) -> Result<(VectorValue<'c>, VectorValue<'c>)> {
        let (positions, truth) = (0..2 * self.width, self.emitter.context.bool_type());
        let mask = Vec::from_iter(positions.clone().map(|position| truth.const_int((position % 2 == 0).into(), false)));
        Ok((self.shuffled(lanes, positions.map(|position| position / 2))?, VectorType::const_vector(&mask)))
    }

    /// Elements that lie apart are loaded one by one, which is quicker than the processor's own gather.
    pub(super) fn load(&self, view: &View, step: &Step<'c>) -> Result<VectorValue<'c>> {
        let (emitter, build) = (self.emitter, &self.emitter.builder);
        // Lanes outside the column read as 1, for which every function is defined.
        let ones = match view.mode {
            Mode::Double => self.constant(1.0),
            _ => self.splat(emitter.context.i32_type().const_int(1, false).into())?,
        };
        let element = |address: PointerValue<'c>| -> Result<BasicValueEnum<'c>> {
            emitter.load(emitter.element_type(view.mode), address, Region::Elements(view.mode))
        };
        let first = self.address(view, step, step.row)?;
        match (view.row_step.map(|row_step| self.number(row_step).get_zero_extended_constant()), step.mask) {
            (None, None) => {
                let loaded = build.build_load(ones.get_type(), first, "")?;
                self.describe(loaded.as_instruction_value(), view.mode).map(|()| loaded.into_vector_value())
            }
            (None, Some(mask)) => {
                let (types, operands) =
                    ([ones.get_type().into(), first.get_type().into()], [first.into(), mask.into(), ones.into()]);
                Ok(emitter.intrinsic("llvm.masked.load", &types, &operands)?.into_vector_value())
            }
            (Some(Some(0)), _) => self.splat(element(first)?),
            (Some(Some(2)), None) if self.has_cheap_masks() => {
                let (wide, mask) = self.on_even_lanes(ones)?;
                let (types, operands) =
                    ([wide.get_type().into(), first.get_type().into()], [first.into(), mask.into(), wide.into()]);
                let loaded = emitter.intrinsic("llvm.masked.load", &types, &operands)?.into_vector_value();
                self.shuffled(loaded, (0..self.width).map(|lane| 2 * lane))
            }
            _ => (0..self.width).try_fold(ones, |lanes, lane| {
                let loaded = element(self.lane_address(view, step, lane)?)?;
                Ok(build.build_insert_element(lanes, loaded, emitter.word(lane.into()), "")?)
            }),
        }
    }

    pub(super) fn store(&self, view: &View, step: &Step<'c>, lanes: VectorValue<'c>) -> Result<()> {
        let (emitter, build) = (self.emitter, &self.emitter.builder);
        let first = self.address(view, step, step.row)?;
        match (view.row_step, step.mask) {
            (None, None) => self.describe(Some(build.build_store(first, lanes)?), view.mode),
            (None, Some(mask)) => {
                let types = [lanes.get_type().into(), first.get_type().into()];
                emitter.intrinsic("llvm.masked.store", &types, &[lanes.into(), first.into(), mask.into()]).map(drop)
            }
            (Some(row_step), None)
                if self.number(row_step).get_zero_extended_constant() == Some(2) && self.has_cheap_masks() =>
            {
                let (wide, mask) = self.on_even_lanes(lanes)?;
                let types = [wide.get_type().into(), first.get_type().into()];
                emitter.intrinsic("llvm.masked.store", &types, &[wide.into(), first.into(), mask.into()]).map(drop)
            }
            // Backwards, so that the last element's own lane comes after those past the end.
            _ => (0..self.width).rev().try_for_each(|lane| {
                let element = build.build_extract_element(lanes, emitter.word(lane.into()), "")?;
                emitter.store(self.lane_address(view, step, lane)?, element, Region::Elements(view.mode))
            }),
        }
    }
}
