//! `exp` and `log` on whole vectors, within one unit in the last place.
//!
//! Short inputs, and vectors with a lane outside the ordinary range, go to the C library lane by lane, and so give R's
//! very bits and special values.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use inkwell::values::{BasicValueEnum, VectorValue};
use inkwell::{FloatPredicate, IntPredicate};

use super::function::Result;
use super::kernel::Lanes;
use crate::ir::{Binary, Helper};

/// Below this many elements, the polynomials gain little.
const SHORTEST: u64 = 128;
/// ln 2 in two parts. The first has trailing zeros, so that its product with an exponent is exact.
const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0x1F_FFFF);
const LN_2_LOW: f64 = (LN_2 - LN_2_HIGH) + 2.319_046_813_846_299_6e-17;
/// Adding this rounds a small number to a whole one, which then stands in the lowest bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
const MANTISSA_BITS: u64 = 52;

impl<'c> Lanes<'c, '_, '_> {
    pub(super) fn each_lane(&self, helper: Helper, operands: &[VectorValue<'c>]) -> Result<VectorValue<'c>> {
        let (emitter, build) = (self.emitter, &self.emitter.builder);
        let memory = emitter.lane_memory(self.doubles())?;
        for (&operand, place) in operands.iter().zip(memory) {
            build.build_store(place, operand)?;
        }
        let function = emitter.helper(helper).as_global_value().as_pointer_value();
        let second = if operands.len() == 2 { memory[1] } else { function.get_type().const_null() };
        let args: [BasicValueEnum<'c>; 4] =
            [function.into(), memory[0].into(), second.into(), emitter.word(self.width.into()).into()];
        emitter.call(emitter.helper(Helper::EachLane), &args)?;
        Ok(build.build_load(self.doubles(), memory[0], "")?.into_vector_value())
    }

    /// `quick` where every lane of `x` is in the range, and otherwise the C library's function.
    fn quick_within(
        &self,
        x: VectorValue<'c>,
        [low, high]: [f64; 2],
        helper: Helper,
        quick: impl FnOnce() -> Result<VectorValue<'c>>,
    ) -> Result<VectorValue<'c>> {
        let (emitter, build) = (self.emitter, &self.emitter.builder);
        let is_outside = build.build_or(
            self.compare(FloatPredicate::ULT, x, self.constant(low))?,
            self.compare(FloatPredicate::UGT, x, self.constant(high))?,
            "",
        )?;
        let is_long = build.build_int_compare(IntPredicate::UGE, self.size, emitter.word(SHORTEST), "")?;
        let is_quick = build.build_and(is_long, build.build_not(self.any(is_outside)?, "")?, "")?;
        let (done, exact_block, quick_block) = (emitter.next_block()?, emitter.next_block()?, emitter.next_block()?);
        emitter.mark_likely(build.build_conditional_branch(is_quick, quick_block, exact_block)?)?;
        build.position_at_end(quick_block);
        let approximate = quick()?;
        build.build_unconditional_branch(done)?;
        build.position_at_end(exact_block);
        let exact = self.each_lane(helper, &[x])?;
        build.build_unconditional_branch(done)?;
        build.position_at_end(done);
        let result = build.build_phi(self.doubles(), "")?;
        result.add_incoming(&[(&approximate, quick_block), (&exact, exact_block)]);
        Ok(result.as_basic_value().into_vector_value())
    }

    fn multiply_add(&self, a: VectorValue<'c>, b: VectorValue<'c>, c: VectorValue<'c>) -> Result<VectorValue<'c>> {
        self.apply("llvm.fmuladd", &[a, b, c])
    }

    /// The coefficients start with the constant one. Even and odd terms are summed apart, which halves the latency.
    fn polynomial(&self, x: VectorValue<'c>, coefficients: &[f64]) -> Result<VectorValue<'c>> {
        let square = self.arithmetic(Binary::Multiply, x, x)?;
        let half = |first: usize| {
            let mut terms =
                coefficients[first..].iter().step_by(2).rev().map(|&coefficient| self.constant(coefficient));
            let highest = terms.next().unwrap_or(self.constant(0.0));
            terms.try_fold(highest, |so_far, term| self.multiply_add(so_far, square, term))
        };
        self.multiply_add(half(1)?, x, half(0)?)
    }

    fn bits(&self, x: VectorValue<'c>) -> Result<VectorValue<'c>> {
        Ok(self
            .emitter
            .builder
            .build_bit_cast(x, self.emitter.context.i64_type().vec_type(self.width), "")?
            .into_vector_value())
    }

    fn with_bits(&self, bits: VectorValue<'c>) -> Result<VectorValue<'c>> {
        Ok(self.emitter.builder.build_bit_cast(bits, self.doubles(), "")?.into_vector_value())
    }

    fn words(&self, bits: u64) -> Result<VectorValue<'c>> {
        self.splat(self.emitter.word(bits).into())
    }

    /// `x = k ln 2 + r` with a small `r`, whose exponential is its Taylor series to degree 13.
    pub(super) fn exp(&self, x: VectorValue<'c>) -> Result<VectorValue<'c>> {
        self.quick_within(x, [-700.0, 700.0], Helper::Exp, || {
            let build = &self.emitter.builder;
            let rounded = self.multiply_add(x, self.constant(LOG2_E), self.constant(ROUNDER))?;
            let k = self.arithmetic(Binary::Subtract, rounded, self.constant(ROUNDER))?;
            let r =
                self.multiply_add(k, self.constant(-LN_2_LOW), self.multiply_add(k, self.constant(-LN_2_HIGH), x)?)?;
            let coefficients: Vec<f64> =
                (2..=13).map(|degree| 1.0 / (1..=degree).map(f64::from).product::<f64>()).collect();
            let less_one =
                self.multiply_add(self.arithmetic(Binary::Multiply, r, r)?, self.polynomial(r, &coefficients)?, r)?;
            let near_one = self.arithmetic(Binary::Add, less_one, self.constant(1.0))?;
            let scale = build.build_left_shift(self.bits(rounded)?, self.words(MANTISSA_BITS)?, "")?;
            self.with_bits(build.build_int_add(self.bits(near_one)?, scale, "")?)
        })
    }

    /// `x = 2^k (1 + f)` with `1 + f` near 1, whose logarithm is the series of `2 atanh(s)` for `s = f / (2 + f)`.
    pub(super) fn log(&self, x: VectorValue<'c>) -> Result<VectorValue<'c>> {
        self.quick_within(x, [f64::MIN_POSITIVE, f64::MAX], Helper::Log, || {
            let (build, shift) = (&self.emitter.builder, self.words(MANTISSA_BITS)?);
            let exponent = build.build_right_shift(
                build.build_int_sub(self.bits(x)?, self.words(FRAC_1_SQRT_2.to_bits())?, "")?,
                shift,
                true,
                "",
            )?;
            let mantissa = self.with_bits(build.build_int_sub(
                self.bits(x)?,
                build.build_left_shift(exponent, shift, "")?,
                "",
            )?)?;
            let k = self.arithmetic(
                Binary::Subtract,
                self.with_bits(build.build_int_add(exponent, self.words(ROUNDER.to_bits())?, "")?)?,
                self.constant(ROUNDER),
            )?;
            let f = self.arithmetic(Binary::Subtract, mantissa, self.constant(1.0))?;
            let s = self.arithmetic(Binary::Divide, f, self.arithmetic(Binary::Add, f, self.constant(2.0))?)?;
            let z = self.arithmetic(Binary::Multiply, s, s)?;
            let coefficients: Vec<f64> = (1..=10).map(|term| 2.0 / f64::from(2 * term + 1)).collect();
            let series = self.arithmetic(Binary::Multiply, z, self.polynomial(z, &coefficients)?)?;
            // 2s = f - s f, so log(1 + f) = f - s (f - series), in which only the small part is rounded.
            let small = self.arithmetic(Binary::Multiply, s, self.arithmetic(Binary::Subtract, series, f)?)?;
            let fraction = self.arithmetic(Binary::Add, self.multiply_add(k, self.constant(LN_2_LOW), small)?, f)?;
            self.multiply_add(k, self.constant(LN_2_HIGH), fraction)
        })
    }
}
