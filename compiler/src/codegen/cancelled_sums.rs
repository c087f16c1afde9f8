//! Sums and means whose terms cancel. What is left of those shows R's own rounding, so they are added again as R adds
//! them: in order, in 80 bits.

use inkwell::FloatPredicate;
use inkwell::values::{BasicValueEnum, FloatValue};
use raot_numbers::compensated::CANCELLATION;

use super::blocks::Rows;
use super::function::{Emitter, Result};
use super::kernel::Lanes;
use crate::ir::Kernel;
use crate::ir::kernel::Sink;

impl<'c> Emitter<'c, '_> {
    pub(super) fn extended_sum(&self, terms: &[BasicValueEnum<'c>]) -> Result<FloatValue<'c>> {
        let (build, extended) = (&self.builder, self.context.x86_f80_type());
        let total = terms.iter().try_fold(extended.const_zero(), |total, term| {
            build.build_float_add(total, build.build_float_ext(term.into_float_value(), extended, "")?, "")
        })?;
        Ok(build.build_float_trunc(total, self.context.f64_type(), "")?)
    }

    /// `result`, unless it is small beside `magnitude`, the sum of its terms' absolute values.
    pub(super) fn unless_cancelled(
        &self,
        kernel: &Kernel,
        args: &[BasicValueEnum<'c>],
        result: FloatValue<'c>,
        magnitude: FloatValue<'c>,
    ) -> Result<BasicValueEnum<'c>> {
        let (build, double) = (&self.builder, result.get_type());
        let mut size = self.intrinsic("llvm.fabs", &[double.into()], &[result.into()])?.into_float_value();
        if kernel.sink != Sink::Sum {
            let count = build.build_int_mul(args[0].into_int_value(), args[1].into_int_value(), "")?;
            size = build.build_float_mul(size, build.build_signed_int_to_float(count, double, "")?, "")?;
        }
        let least = build.build_float_mul(magnitude, double.const_float(CANCELLATION), "")?;
        let stands = build.build_float_compare(FloatPredicate::UGE, size, least, "")?;
        let (start, done, again) = (self.current_block()?, self.next_block()?, self.next_block()?);
        self.mark_likely(build.build_conditional_branch(stands, done, again)?)?;

        build.position_at_end(again);
        let in_order =
            self.with_buffers(kernel, |buffers| Lanes::new(self, kernel, args, Some(buffers))?.in_order())?;
        let again = self.current_block()?;
        build.build_unconditional_branch(done)?;
        build.position_at_end(done);
        let chosen = build.build_phi(double, "")?;
        chosen.add_incoming(&[(&result, start), (&in_order, again)]);
        Ok(chosen.as_basic_value())
    }
}

impl<'c> Lanes<'c, '_, '_> {
    /// A mean takes two passes, each of which adds the mean deviation from the estimate so far.
    fn in_order(&self) -> Result<FloatValue<'c>> {
        let (emitter, build) = (self.emitter, &self.emitter.builder);
        let (double, extended) = (emitter.context.f64_type(), emitter.context.x86_f80_type());
        let (estimate, total) = (emitter.allocate(extended)?, emitter.allocate(extended)?);
        let read = |place| Result::Ok(build.build_load(extended, place, "")?.into_float_value());
        let add_block = |block: Rows<'c>, nothing| {
            let terms = self.write_out(block, self.kernel.result, self.spare_buffer(0)?)?;
            self.repeat(
                [emitter.word(0), build.build_int_sub(block.to, block.from, "")?],
                1,
                nothing,
                &|at, nothing| {
                    let term = build.build_load(double, emitter.offset(terms, double.into(), at)?, "")?;
                    let term = build.build_float_ext(term.into_float_value(), extended, "")?;
                    let deviation = build.build_float_sub(term, read(estimate)?, "")?;
                    build.build_store(total, build.build_float_add(read(total)?, deviation, "")?)?;
                    Ok(nothing)
                },
            )
        };
        let (is_mean, [rows, columns]) = (self.kernel.sink == Sink::Mean, self.extents());
        build.build_store(estimate, extended.const_zero())?;
        self.repeat([emitter.word(0), emitter.word(1 + u64::from(is_mean))], 1, Vec::new(), &|_, nothing| {
            build.build_store(total, extended.const_zero())?;
            let nothing = self.repeat([emitter.word(0), columns], 1, nothing, &|column, nothing| {
                self.blocks(Rows { column, from: emitter.word(0), to: rows }, nothing, &add_block)
            })?;
            let count = if self.kernel.sink == Sink::Sum { emitter.word(1) } else { self.size };
            let step =
                build.build_float_div(read(total)?, build.build_signed_int_to_float(count, extended, "")?, "")?;
            build.build_store(estimate, build.build_float_add(read(estimate)?, step, "")?)?;
            Ok(nothing)
        })?;
        Ok(build.build_float_trunc(read(estimate)?, double, "")?)
    }
}
