//! `exp`, `log` and their kin on whole vectors, within two units in the last place.
//!
//! Short inputs, and vectors with a lane outside the ordinary range, go to the C library lane by lane, and so give R's
//! very bits and special values.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, LN_2, LOG2_E};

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
/// π / 2 in three parts. The first two have 33 bits each, so that their products with a quadrant's number are exact.
const HALF_PI: [f64; 3] = [
    f64::from_bits(0x3FF9_21FB_5440_0000),
    f64::from_bits(0x3DD0_B461_1A60_0000),
    f64::from_bits(0x3BA3_198A_2E03_7073),
];

fn factorial(number: u32) -> f64 {
    (1..=number).map(f64::from).product()
}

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

    /// `quick` where every lane of the first operand is in the range, and otherwise the C library's function.
    fn quick_within(
        &self,
        operands: &[VectorValue<'c>],
        [low, high]: [f64; 2],
        helper: Helper,
        quick: impl FnOnce() -> Result<VectorValue<'c>>,
    ) -> Result<VectorValue<'c>> {
        let (emitter, build, x) = (self.emitter, &self.emitter.builder, operands[0]);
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
        let exact = self.each_lane(helper, operands)?;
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

    /// `x = k ln 2 + r` with a small `r`. Gives `exp(r) - 1` by its Taylor series, and `k` in the place of an exponent.
    fn reduced_exponential(&self, x: VectorValue<'c>) -> Result<[VectorValue<'c>; 2]> {
        let rounded = self.multiply_add(x, self.constant(LOG2_E), self.constant(ROUNDER))?;
        let k = self.arithmetic(Binary::Subtract, rounded, self.constant(ROUNDER))?;
        let r = self.multiply_add(k, self.constant(-LN_2_LOW), self.multiply_add(k, self.constant(-LN_2_HIGH), x)?)?;
        let coefficients: Vec<f64> = (2..=13).map(|degree| 1.0 / factorial(degree)).collect();
        let less_one =
            self.multiply_add(self.arithmetic(Binary::Multiply, r, r)?, self.polynomial(r, &coefficients)?, r)?;
        Ok([less_one, self.emitter.builder.build_left_shift(self.bits(rounded)?, self.words(MANTISSA_BITS)?, "")?])
    }

    fn scaled(&self, x: VectorValue<'c>, exponent: VectorValue<'c>) -> Result<VectorValue<'c>> {
        self.with_bits(self.emitter.builder.build_int_add(self.bits(x)?, exponent, "")?)
    }

    pub(super) fn exp(&self, x: VectorValue<'c>) -> Result<VectorValue<'c>> {
        self.quick_within(&[x], [-700.0, 700.0], Helper::Exp, || {
            let [less_one, exponent] = self.reduced_exponential(x)?;
            self.scaled(self.arithmetic(Binary::Add, less_one, self.constant(1.0))?, exponent)
        })
    }

    /// The Taylor series near zero, and `1 - 2 / (exp(2 |x|) + 1)` further out.
    pub(super) fn tanh(&self, x: VectorValue<'c>) -> Result<VectorValue<'c>> {
        self.quick_within(&[x], [-350.0, 350.0], Helper::Tanh, || {
            // Each coefficient follows from the earlier ones, as the derivative of tanh is 1 - tanh².
            let mut coefficients = vec![1.0];
            for n in 1..19 {
                let square: f64 = coefficients.iter().zip(coefficients.iter().rev()).map(|(a, b)| a * b).sum();
                coefficients.push(-square / f64::from(2 * n + 1));
            }
            let (size, one) = (self.apply("llvm.fabs", &[x])?, self.constant(1.0));
            let z = self.arithmetic(Binary::Multiply, size, size)?;
            let near = self.multiply_add(
                self.arithmetic(Binary::Multiply, size, z)?,
                self.polynomial(z, &coefficients[1..])?,
                size,
            )?;
            let [less_one, exponent] = self.reduced_exponential(self.arithmetic(Binary::Add, size, size)?)?;
            let scale = self.scaled(one, exponent)?;
            let sum = self.multiply_add(scale, less_one, self.arithmetic(Binary::Add, scale, one)?)?;
            let far =
                self.arithmetic(Binary::Subtract, one, self.arithmetic(Binary::Divide, self.constant(2.0), sum)?)?;
            let is_near = self.compare(FloatPredicate::OLT, size, self.constant(0.55))?;
            self.apply("llvm.copysign", &[self.select(is_near, near, far)?, x])
        })
    }

    /// `x = k π / 2 + r`, with `r` held as a sum of two doubles. The quadrant picks the series and the sign.
    pub(super) fn sine_or_cosine(&self, helper: Helper, x: VectorValue<'c>) -> Result<VectorValue<'c>> {
        self.quick_within(&[x], [-1e5, 1e5], helper, || {
            let build = &self.emitter.builder;
            let [plus, minus, times] = [Binary::Add, Binary::Subtract, Binary::Multiply]
                .map(|binary| move |a: VectorValue<'c>, b: VectorValue<'c>| self.arithmetic(binary, a, b));
            let rounded = self.multiply_add(x, self.constant(FRAC_2_PI), self.constant(ROUNDER))?;
            let k = minus(rounded, self.constant(ROUNDER))?;
            let [first, second, third] = HALF_PI.map(|part| times(k, self.constant(part)));
            let (coarse, second) = (minus(x, first?)?, second?);
            let near = minus(coarse, second)?;
            let rest = minus(minus(minus(coarse, near)?, second)?, third?)?;
            let r = plus(near, rest)?;
            let (low, z) = (plus(minus(near, r)?, rest)?, times(r, r)?);

            let series = |lowest: u32| {
                let term = |step: u32| if step.is_multiple_of(2) { -1.0 } else { 1.0 } / factorial(lowest + 2 * step);
                self.polynomial(z, &(0..8).map(term).collect::<Vec<f64>>())
            };
            let sine = plus(r, self.multiply_add(times(r, z)?, series(3)?, low)?)?;
            let sine = self.select(self.compare(FloatPredicate::OEQ, x, self.constant(0.0))?, x, sine)?;
            let cosine = plus(
                self.constant(1.0),
                self.multiply_add(z, series(2)?, build.build_float_neg(times(r, low)?, "")?)?,
            )?;
            let quadrant =
                build.build_int_add(self.bits(rounded)?, self.words(u64::from(helper == Helper::Cos))?, "")?;
            let is_odd = build.build_int_compare(
                IntPredicate::NE,
                build.build_and(quadrant, self.words(1)?, "")?,
                self.words(0)?,
                "",
            )?;
            let sign = build.build_left_shift(build.build_and(quadrant, self.words(2)?, "")?, self.words(62)?, "")?;
            self.with_bits(build.build_xor(self.bits(self.select(is_odd, cosine, sine)?)?, sign, "")?)
        })
    }

    pub(super) fn small_power(&self, x: VectorValue<'c>, exponent: u8) -> Result<VectorValue<'c>> {
        self.quick_within(&[x, self.constant(exponent.into())], [-1e70, 1e70], Helper::Power, || {
            let square = self.arithmetic(Binary::Multiply, x, x)?;
            let power = self.arithmetic(Binary::Multiply, square, if exponent == 3 { x } else { square })?;
            // R's power of `-0` is 0.
            self.arithmetic(Binary::Add, power, self.constant(0.0))
        })
    }

    /// `x = 2^k (1 + f)` with `1 + f` near 1, whose logarithm is the series of `2 atanh(s)` for `s = f / (2 + f)`.
    pub(super) fn log(&self, x: VectorValue<'c>) -> Result<VectorValue<'c>> {
        self.quick_within(&[x], [f64::MIN_POSITIVE, f64::MAX], Helper::Log, || {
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
