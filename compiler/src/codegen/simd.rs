//! Operations on vectors of one width.

use inkwell::FloatPredicate;
use inkwell::types::{BasicTypeEnum, VectorType};
use inkwell::values::{BasicValueEnum, IntValue, PointerValue, VectorValue};

use super::function::{Emitter, Result};
use super::instruction::{Region, float_intrinsic, float_predicate, int_predicate};
use crate::ir::kernel::Operator;
use crate::ir::lanes::Spread;
use crate::ir::{Binary, Mode, Ty, Unary};

#[derive(Clone, Copy)]
pub(super) struct Simd<'c, 'e, 'm> {
    pub emitter: &'e Emitter<'c, 'm>,
    pub width: u32,
}

impl<'c> Simd<'c, '_, '_> {
    pub fn vector_type(&self, ty: Ty) -> VectorType<'c> {
        match ty {
            Ty::Float => self.doubles(),
            Ty::Bool => self.emitter.context.bool_type().vec_type(self.width),
            _ => self.emitter.context.i64_type().vec_type(self.width),
        }
    }

    /// All lanes of a value that may be held as a scalar.
    pub fn spread_out(&self, held: BasicValueEnum<'c>, spread: Spread) -> Result<VectorValue<'c>> {
        match spread {
            Spread::Uniform => self.splat(held),
            Spread::Consecutive => self.rows_from(held.into_int_value()),
            Spread::Scattered => Ok(held.into_vector_value()),
        }
    }

    /// Elements are loaded one by one, which is quicker than the processor's own gather.
    pub fn gather(&self, mode: Mode, data: PointerValue<'c>, indices: VectorValue<'c>) -> Result<VectorValue<'c>> {
        let (emitter, build, element) = (self.emitter, &self.emitter.builder, self.emitter.element_type(mode));
        (0..self.width.into()).map(|lane| emitter.word(lane)).try_fold(
            self.splat(element.const_zero())?,
            |loaded, lane| {
                let address =
                    emitter.offset(data, element, build.build_extract_element(indices, lane, "")?.into_int_value())?;
                Ok(build.build_insert_element(
                    loaded,
                    emitter.load(element, address, Region::Elements(mode))?,
                    lane,
                    "",
                )?)
            },
        )
    }

    pub fn shuffled(&self, lanes: VectorValue<'c>, positions: impl Iterator<Item = u32>) -> Result<VectorValue<'c>> {
        let positions =
            Vec::from_iter(positions.map(|position| self.emitter.context.i32_type().const_int(position.into(), false)));
        Ok(self.emitter.builder.build_shuffle_vector(lanes, lanes, VectorType::const_vector(&positions), "")?)
    }

    pub fn doubles(&self) -> VectorType<'c> {
        self.emitter.context.f64_type().vec_type(self.width)
    }

    pub fn splat(&self, value: BasicValueEnum<'c>) -> Result<VectorValue<'c>> {
        let (emitter, build) = (self.emitter, &self.emitter.builder);
        let empty = match value.get_type() {
            BasicTypeEnum::IntType(ty) => ty.vec_type(self.width).get_poison(),
            _ => self.doubles().get_poison(),
        };
        let first = build.build_insert_element(empty, value, emitter.word(0), "")?;
        Ok(build.build_shuffle_vector(
            first,
            empty,
            emitter.context.i32_type().vec_type(self.width).const_zero(),
            "",
        )?)
    }

    pub fn constant(&self, value: f64) -> VectorValue<'c> {
        VectorType::const_vector(&vec![self.emitter.context.f64_type().const_float(value); self.width as usize])
    }

    /// The numbers of the rows in the vector that starts at `row`.
    pub fn rows_from(&self, row: IntValue<'c>) -> Result<VectorValue<'c>> {
        let offsets: Vec<IntValue<'c>> = (0..self.width).map(|lane| self.emitter.word(lane.into())).collect();
        Ok(self.emitter.builder.build_int_add(self.splat(row.into())?, VectorType::const_vector(&offsets), "")?)
    }

    pub fn arithmetic(&self, binary: Binary, left: VectorValue<'c>, right: VectorValue<'c>) -> Result<VectorValue<'c>> {
        Ok(self.emitter.float_binary(binary, left, right)?.into_vector_value())
    }

    pub fn compare(
        &self,
        predicate: FloatPredicate,
        left: VectorValue<'c>,
        right: VectorValue<'c>,
    ) -> Result<VectorValue<'c>> {
        Ok(self.emitter.builder.build_float_compare(predicate, left, right, "")?)
    }

    pub fn select(
        &self,
        condition: VectorValue<'c>,
        then: VectorValue<'c>,
        otherwise: VectorValue<'c>,
    ) -> Result<VectorValue<'c>> {
        Ok(self.emitter.builder.build_select(condition, then, otherwise, "")?.into_vector_value())
    }

    pub fn apply(&self, intrinsic: &str, operands: &[VectorValue<'c>]) -> Result<VectorValue<'c>> {
        let operands: Vec<BasicValueEnum<'c>> = operands.iter().map(|&operand| operand.into()).collect();
        Ok(self.emitter.intrinsic(intrinsic, &[self.doubles().into()], &operands)?.into_vector_value())
    }

    pub fn any(&self, flags: VectorValue<'c>) -> Result<IntValue<'c>> {
        Ok(self
            .emitter
            .intrinsic("llvm.vector.reduce.or", &[flags.get_type().into()], &[flags.into()])?
            .into_int_value())
    }

    pub fn operate(&self, operator: Operator, operands: &[VectorValue<'c>]) -> Result<VectorValue<'c>> {
        let build = &self.emitter.builder;
        Ok(match (operator, operands) {
            (Operator::Unary(Unary::Not), &[x]) => build.build_not(x, "")?,
            (Operator::Unary(Unary::Negate), &[x]) => build.build_float_neg(x, "")?,
            (Operator::Unary(unary), _) => self.apply(float_intrinsic(unary), operands)?,
            (Operator::Binary(Binary::And), &[x, y]) => build.build_and(x, y, "")?,
            (Operator::Binary(Binary::Or), &[x, y]) => build.build_or(x, y, "")?,
            (Operator::Binary(binary), &[x, y]) => self.arithmetic(binary, x, y)?,
            (Operator::Compare(compare), &[x, y]) if x.get_type() == self.doubles() => {
                self.compare(float_predicate(compare), x, y)?
            }
            (Operator::Compare(compare), &[x, y]) => build.build_int_compare(int_predicate(compare), x, y, "")?,
            (Operator::Select, &[condition, x, y]) => self.select(condition, x, y)?,
            _ => return Err(crate::source::failure::Failure::internal("a node has the wrong operands")),
        })
    }

    /// The rounded sum and what rounding lost: Knuth's two-sum.
    pub fn add_exactly(&self, a: VectorValue<'c>, b: VectorValue<'c>) -> Result<(VectorValue<'c>, VectorValue<'c>)> {
        let sum = self.arithmetic(Binary::Add, a, b)?;
        let from_b = self.arithmetic(Binary::Subtract, sum, a)?;
        let lost_of_a = self.by_multiplier(Binary::Subtract, a, self.by_multiplier(Binary::Subtract, sum, from_b)?)?;
        Ok((sum, self.by_multiplier(Binary::Add, lost_of_a, self.arithmetic(Binary::Subtract, b, from_b)?)?))
    }

    /// A sum or a difference as a fused multiplication by one. The bits are the same, and on processors that have units
    /// for each, a long run of additions then keeps both kinds busy.
    fn by_multiplier(&self, binary: Binary, a: VectorValue<'c>, b: VectorValue<'c>) -> Result<VectorValue<'c>> {
        if !self.emitter.cpu.is_some_and(|cpu| cpu.has("fma")) {
            return self.arithmetic(binary, a, b);
        }
        // LLVM would turn a one that it can see back into an addition.
        let one =
            self.emitter.intrinsic("llvm.arithmetic.fence", &[self.doubles().into()], &[self.constant(1.0).into()])?;
        let factor = if binary == Binary::Add {
            one.into_vector_value()
        } else {
            self.emitter.builder.build_float_neg(one.into_vector_value(), "")?
        };
        self.apply("llvm.fma", &[b, factor, a])
    }
}
