//! The instructions of scalar code, on lanes that each belong to another turn.
//!
//! Lanes that are not running hold anything, so no operation may trap or give poison for them.

use inkwell::basic_block::BasicBlock;
use inkwell::values::{BasicValueEnum, IntValue, PointerValue, VectorValue};
use inkwell::{FloatPredicate, IntPredicate};
use raot_abi::bits;

use super::super::function::{Result, llvm_type};
use super::super::instruction::tag;
use super::super::simd::Simd;
use crate::ir::helpers::Effect;
use crate::ir::kernel::Operator;
use crate::ir::lanes::Spread;
use crate::ir::{Binary, Mode, Op, Ty, Unary, Value};
use crate::primitives::Numeric;

/// Below this, the rounded quotient of two whole numbers has the floor of the exact one.
const EXACT_QUOTIENTS: f64 = (1_u64 << 52) as f64;

/// The most that one addition in 80 bits loses, as a share of its result.
const EXTENDED_ROUNDING: f64 = f64::EPSILON / 4096.0;
/// With eleven more bits than a double, a sum loses nothing while it is at most this many times its least term.
const SPARE_EXTENDED_RANGE: f64 = 1024.0;
/// Below this, the bound on the error could underflow.
const SMALLEST_SAFE_TERM: f64 = 1e-280;

pub(super) struct Running<'c, 'e, 'm> {
    pub simd: Simd<'c, 'e, 'm>,
    pub mask: VectorValue<'c>,
    pub failed: BasicBlock<'c>,
}

impl<'c> Running<'c, '_, '_> {
    /// A guard that fails in one lane fails them all.
    pub fn require(&self, condition: BasicValueEnum<'c>) -> Result<()> {
        let (emitter, build) = (self.simd.emitter, &self.simd.emitter.builder);
        let holds = match condition {
            BasicValueEnum::VectorValue(lanes) => {
                build.build_not(self.simd.any(build.build_and(self.mask, build.build_not(lanes, "")?, "")?)?, "")?
            }
            _ => condition.into_int_value(),
        };
        let rest = emitter.next_block()?;
        emitter.mark_likely(build.build_conditional_branch(holds, rest, self.failed)?)?;
        build.position_at_end(rest);
        Ok(())
    }

    fn words(&self, bits: u64) -> Result<VectorValue<'c>> {
        self.simd.splat(self.simd.emitter.word(bits).into())
    }

    fn cast(&self, lanes: VectorValue<'c>, ty: Ty) -> Result<VectorValue<'c>> {
        Ok(self.simd.emitter.builder.build_bit_cast(lanes, self.simd.vector_type(ty), "")?.into_vector_value())
    }

    pub fn operate(&self, value: Value, args: &[BasicValueEnum<'c>], spreads: &[Spread]) -> Result<VectorValue<'c>> {
        let (simd, build) = (self.simd, &self.simd.emitter.builder);
        let (inst, words) = (&simd.emitter.function[value], simd.vector_type(Ty::Int));
        if let Op::LoadElement(mode) = inst.op {
            return self.load(mode, args[0].into_pointer_value(), args[1], spreads[1]);
        }
        let lanes: Vec<VectorValue<'c>> =
            args.iter().zip(spreads).map(|(&arg, &spread)| simd.spread_out(arg, spread)).collect::<Result<_>>()?;
        let (x, is_whole) = (lanes[0], lanes[0].get_type() == words);
        Ok(match inst.op {
            Op::Unary(Unary::ToFloat) => build.build_signed_int_to_float(x, simd.doubles(), "")?,
            Op::Unary(Unary::ToInt) if x.get_type() == simd.doubles() => self.truncate(x)?,
            Op::Unary(Unary::ToInt) => build.build_int_z_extend(x, words, "")?,
            Op::Unary(Unary::Negate) if is_whole => build.build_int_neg(x, "")?,
            Op::Unary(Unary::Abs) if is_whole => self.whole(Binary::Max, x, build.build_int_neg(x, "")?)?,
            Op::Binary(binary @ (Binary::Quotient | Binary::Remainder)) => {
                let quotient = self.quotient(x, lanes[1], simd.emitter.function.constant_of(inst.args[1]))?;
                let whole_part = build.build_int_mul(quotient, lanes[1], "")?;
                if binary == Binary::Quotient { quotient } else { build.build_int_sub(x, whole_part, "")? }
            }
            Op::Binary(binary) if is_whole => self.whole(binary, x, lanes[1])?,
            Op::InRange => {
                let count = build.build_int_add(build.build_int_sub(lanes[2], lanes[1], "")?, self.words(1)?, "")?;
                build.build_int_compare(IntPredicate::ULT, build.build_int_sub(x, lanes[1], "")?, count, "")?
            }
            Op::Box(Mode::Double) => {
                let operands = [self.cast(x, Ty::Any)?.into(), self.words(bits::INTEGER - 1)?.into()];
                simd.emitter.intrinsic("llvm.umin", &[words.into()], &operands)?.into_vector_value()
            }
            Op::Box(mode) => {
                build.build_or(build.build_and(x, self.words(u32::MAX.into())?, "")?, self.words(tag(mode))?, "")?
            }
            Op::Unbox(Mode::Double) => self.cast(x, Ty::Float)?,
            Op::Unbox(_) => {
                build.build_right_shift(build.build_left_shift(x, self.words(32)?, "")?, self.words(32)?, true, "")?
            }
            Op::Is(Mode::Double) => build.build_int_compare(IntPredicate::ULT, x, self.words(bits::INTEGER)?, "")?,
            Op::Is(mode) => {
                let tags = build.build_and(x, self.words(u64::MAX << bits::TAG_SHIFT)?, "")?;
                build.build_int_compare(IntPredicate::EQ, tags, self.words(tag(mode))?, "")?
            }
            Op::Numeric(Numeric { in_bulk: Some(symbol), .. }) => self.in_bulk(symbol, x)?,
            Op::ExtendedSum => self.extended_sum(value, &lanes)?,
            ref op => match Operator::of(op).filter(|operator| !matches!(operator, Operator::Numeric(_))) {
                Some(operator) => simd.operate(operator, &lanes)?,
                None => self.one_by_one(value, &lanes)?,
            },
        })
    }

    fn whole(&self, binary: Binary, a: VectorValue<'c>, b: VectorValue<'c>) -> Result<VectorValue<'c>> {
        let (emitter, build) = (self.simd.emitter, &self.simd.emitter.builder);
        let extreme = |name: &str| {
            Result::Ok(emitter.intrinsic(name, &[a.get_type().into()], &[a.into(), b.into()])?.into_vector_value())
        };
        Ok(match binary {
            Binary::Add => build.build_int_add(a, b, "")?,
            Binary::Subtract => build.build_int_sub(a, b, "")?,
            Binary::Multiply => build.build_int_mul(a, b, "")?,
            Binary::Min => extreme("llvm.smin")?,
            Binary::Max => extreme("llvm.smax")?,
            _ => self.simd.operate(Operator::Binary(binary), &[a, b])?,
        })
    }

    /// The least integer where it does not fit, as for a scalar.
    fn truncate(&self, x: VectorValue<'c>) -> Result<VectorValue<'c>> {
        let (simd, least) = (self.simd, self.simd.constant(i64::MIN as f64));
        let fits =
            simd.compare(FloatPredicate::OLT, simd.apply("llvm.fabs", &[x])?, simd.constant(-(i64::MIN as f64)))?;
        Ok(simd.emitter.builder.build_float_to_signed_int(
            simd.select(fits, x, least)?,
            simd.vector_type(Ty::Int),
            "",
        )?)
    }

    /// The processor divides only doubles in lanes.
    fn quotient(&self, a: VectorValue<'c>, b: VectorValue<'c>, divisor: Option<i64>) -> Result<VectorValue<'c>> {
        let (simd, build) = (self.simd, &self.simd.emitter.builder);
        if let Some(power) = divisor.filter(|&divisor| divisor > 0 && divisor.count_ones() == 1) {
            return Ok(build.build_right_shift(a, self.words(power.ilog2().into())?, true, "")?);
        }
        let [a, b] = [a, b].map(|lanes| build.build_signed_int_to_float(lanes, simd.doubles(), ""));
        let (a, b) = (a?, b?);
        let size = simd.arithmetic(Binary::Max, simd.apply("llvm.fabs", &[a])?, b)?;
        self.require(simd.compare(FloatPredicate::OLT, size, simd.constant(EXACT_QUOTIENTS))?.into())?;
        self.truncate(simd.apply("llvm.floor", &[simd.arithmetic(Binary::Divide, a, b)?])?)
    }

    fn load(
        &self,
        mode: Mode,
        data: PointerValue<'c>,
        index: BasicValueEnum<'c>,
        spread: Spread,
    ) -> Result<VectorValue<'c>> {
        let (simd, emitter, build) = (self.simd, self.simd.emitter, &self.simd.emitter.builder);
        let element = emitter.element_type(mode);
        let zeros = simd.splat(element.const_zero())?;
        let loaded = if spread == Spread::Consecutive {
            let first = emitter.offset(data, element, index.into_int_value())?;
            let types = [zeros.get_type().into(), first.get_type().into()];
            emitter
                .intrinsic("llvm.masked.load", &types, &[first.into(), self.mask.into(), zeros.into()])?
                .into_vector_value()
        } else {
            // A lane that is running has found the vector to have elements, so the others can read its first.
            simd.gather(mode, data, simd.select(self.mask, simd.spread_out(index, spread)?, self.words(0)?)?)?
        };
        Ok(if mode == Mode::Double {
            loaded
        } else {
            build.build_int_s_extend(loaded, simd.vector_type(Ty::Int), "")?
        })
    }

    /// An 80-bit sum is the rounded exact one where it loses nothing, or too little to cross a rounding boundary.
    fn extended_sum(&self, value: Value, terms: &[VectorValue<'c>]) -> Result<VectorValue<'c>> {
        let (simd, emitter, build) = (self.simd, self.simd.emitter, &self.simd.emitter.builder);
        let [mut total, mut lost, mut magnitude, mut least] =
            [0.0, 0.0, 0.0, f64::INFINITY].map(|start| simd.constant(start));
        for &term in terms {
            let ((sum, error), size) = (simd.add_exactly(total, term)?, simd.apply("llvm.fabs", &[term])?);
            (total, lost, magnitude) =
                (sum, simd.arithmetic(Binary::Add, lost, error)?, simd.arithmetic(Binary::Add, magnitude, size)?);
            let is_zero = simd.compare(FloatPredicate::OEQ, size, simd.constant(0.0))?;
            least = simd.select(is_zero, least, simd.arithmetic(Binary::Min, least, size)?)?;
        }
        let scaled =
            |lanes: VectorValue<'c>, factor: f64| simd.arithmetic(Binary::Multiply, lanes, simd.constant(factor));
        let doubt = scaled(magnitude, terms.len() as f64 * EXTENDED_ROUNDING)?;
        let [low, high] = [Binary::Subtract, Binary::Add]
            .map(|side| simd.arithmetic(Binary::Add, total, simd.arithmetic(side, lost, doubt)?));
        let is_clear = simd.compare(FloatPredicate::OEQ, low?, high?)?;
        let is_exact = simd.compare(FloatPredicate::OLT, magnitude, scaled(least, SPARE_EXTENDED_RANGE)?)?;
        let is_normal = simd.compare(FloatPredicate::OGT, least, simd.constant(SMALLEST_SAFE_TERM))?;
        let is_certain = build.build_and(build.build_or(is_clear, is_exact, "")?, is_normal, "")?;
        let (rounded, mask) = (
            simd.arithmetic(Binary::Add, total, lost)?,
            build.build_and(self.mask, build.build_not(is_certain, "")?, "")?,
        );

        let (start, done, doubtful) = (emitter.current_block()?, emitter.next_block()?, emitter.next_block()?);
        build.build_conditional_branch(simd.any(mask)?, doubtful, done)?;
        build.position_at_end(doubtful);
        let mended = simd.select(mask, Self { mask, ..*self }.one_by_one(value, terms)?, rounded)?;
        let doubtful = emitter.current_block()?;
        build.build_unconditional_branch(done)?;
        build.position_at_end(done);
        let result = build.build_phi(simd.doubles(), "")?;
        result.add_incoming(&[(&rounded, start), (&mended, doubtful)]);
        Ok(result.as_basic_value().into_vector_value())
    }

    fn in_memory(&self, lanes: VectorValue<'c>) -> Result<PointerValue<'c>> {
        let room = self.simd.emitter.allocate(lanes.get_type())?;
        self.simd.emitter.builder.build_store(room, lanes)?;
        Ok(room)
    }

    fn in_bulk(&self, symbol: &str, x: VectorValue<'c>) -> Result<VectorValue<'c>> {
        let (simd, emitter) = (self.simd, self.simd.emitter);
        // Every function is defined for 1.
        let room = self.in_memory(simd.select(self.mask, x, simd.constant(1.0))?)?;
        let function = emitter.external(symbol, &[Ty::Pointer, Ty::Int], &[Ty::Void], Effect::Private);
        emitter.call(function, &[room.into(), emitter.word(simd.width.into()).into()])?;
        Ok(emitter.builder.build_load(x.get_type(), room, "")?.into_vector_value())
    }

    /// Runs the scalar instruction for each lane that is running. Its operands and its result have 64 bits.
    fn one_by_one(&self, value: Value, lanes: &[VectorValue<'c>]) -> Result<VectorValue<'c>> {
        let (simd, emitter, build) = (self.simd, self.simd.emitter, &self.simd.emitter.builder);
        let (ty, word) = (emitter.function[value].ty, emitter.context.i64_type());
        let rooms: Vec<PointerValue<'c>> =
            lanes.iter().map(|&operand| self.in_memory(operand)).collect::<Result<_>>()?;
        let results = self.in_memory(simd.vector_type(ty).const_zero())?;
        let flags = if simd.width == 8 { emitter.context.i8_type() } else { emitter.context.i16_type() };
        let all = build.build_int_z_extend(build.build_bit_cast(self.mask, flags, "")?.into_int_value(), word, "")?;
        let (entry, done, each) = (emitter.current_block()?, emitter.next_block()?, emitter.next_block()?);
        build.build_unconditional_branch(each)?;

        build.position_at_end(each);
        let phi = build.build_phi(word, "")?;
        let left: IntValue<'c> = phi.as_basic_value().into_int_value();
        let is_not_zero = emitter.context.bool_type().const_all_ones();
        let lane = emitter.intrinsic("llvm.cttz", &[word.into()], &[left.into(), is_not_zero.into()])?.into_int_value();
        let element = |(room, operand): (&PointerValue<'c>, &VectorValue<'c>)| {
            Ok(build.build_load(
                operand.get_type().get_element_type(),
                emitter.offset(*room, word.into(), lane)?,
                "",
            )?)
        };
        let args: Vec<BasicValueEnum<'c>> = rooms.iter().zip(lanes).map(element).collect::<Result<_>>()?;
        let result = emitter.operate(value, &args)?.unwrap_or(args[0]);
        build.build_store(emitter.offset(results, llvm_type(emitter.context, ty), lane)?, result)?;
        let rest = build.build_and(left, build.build_int_sub(left, emitter.word(1), "")?, "")?;
        phi.add_incoming(&[(&all, entry), (&rest, emitter.current_block()?)]);
        build.build_conditional_branch(
            build.build_int_compare(IntPredicate::NE, rest, emitter.word(0), "")?,
            each,
            done,
        )?;
        build.position_at_end(done);
        Ok(build.build_load(simd.vector_type(ty), results, "")?.into_vector_value())
    }
}
