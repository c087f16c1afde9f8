//! The functions that the runtime calls to compute a range of a loop's turns ahead: one turn after another, or in lanes.

mod flow;
mod operations;

use inkwell::IntPredicate;
use inkwell::values::{BasicValueEnum, IntValue, PointerValue};
use raot_abi::typed::ahead::MOST_LANES;

use super::function::{Emitter, Result};
use super::simd::Simd;
use crate::ir::Ty;
use crate::source::failure::Failure;

/// The next turns that are to be computed.
struct Turns<'c> {
    given: BasicValueEnum<'c>,
    cells: PointerValue<'c>,
    counter: IntValue<'c>,
    left: IntValue<'c>,
}

impl<'c> Emitter<'c, '_> {
    pub(super) fn each_turn(&self, turn: u32) -> Result<PointerValue<'c>> {
        self.over_turns(1, |part, Turns { given, cells, counter, .. }| {
            // The runtime knows a loop by this function's address, so the linker must find no two alike.
            let mark = part.builder.build_store(part.allocate(self.context.i64_type())?, self.word(turn.into()))?;
            mark.set_volatile(true).map_err(Failure::internal)?;
            let held = part.call(part.typed_function(turn)?, &[cells.into(), counter.into(), given])?;
            Ok(held.unwrap_or(given).into_int_value())
        })
    }

    /// Null for a processor with no lanes to speak of. Two registers make a vector, as one waits for its own results.
    pub(super) fn each_in_lanes(&self, turn: u32) -> Result<PointerValue<'c>> {
        let has = |feature: &str| self.cpu.is_some_and(|cpu| cpu.has(feature));
        let width = match (has("avx512f"), has("avx2")) {
            (true, _) => MOST_LANES as u32,
            (_, true) => MOST_LANES as u32 / 2,
            _ => return Ok(self.context.ptr_type(Default::default()).const_null()),
        };
        self.over_turns(width, |part, turns| {
            part.function = &self.typed_code[turn as usize];
            flow::run(Simd { emitter: part, width }, &turns)
        })
    }

    /// `body` computes `stride` turns, and says whether their guards held.
    fn over_turns(
        &self,
        stride: u32,
        body: impl FnOnce(&mut Self, Turns<'c>) -> Result<IntValue<'c>>,
    ) -> Result<PointerValue<'c>> {
        let mut part = self.outlined(&[Ty::Pointer, Ty::Pointer, Ty::Int, Ty::Int], Ty::Int);
        let (params, word) = (part.target.get_params(), self.context.i64_type());
        let (entry, header, count) = (part.current_block()?, part.new_block(), params[3].into_int_value());
        part.builder.build_unconditional_branch(header)?;
        part.builder.position_at_end(header);
        let phi = part.builder.build_phi(word, "")?;
        let done = phi.as_basic_value().into_int_value();
        let turns = Turns {
            given: params[0],
            cells: part.offset(params[1].into_pointer_value(), word.into(), done)?,
            counter: part.builder.build_int_add(params[2].into_int_value(), done, "")?,
            left: part.builder.build_int_sub(count, done, "")?,
        };
        let has_held = body(&mut part, turns)?;

        let (build, [latch, failed, finished]) = (&part.builder, [(); 3].map(|()| part.new_block()));
        part.mark_likely(build.build_conditional_branch(has_held, latch, failed)?)?;
        build.position_at_end(latch);
        let next = build.build_int_add(done, self.word(stride.into()), "")?;
        phi.add_incoming(&[(&self.word(0), entry), (&next, latch)]);
        build.build_conditional_branch(
            build.build_int_compare(IntPredicate::ULT, next, count, "")?,
            header,
            finished,
        )?;
        for (block, result) in [(failed, done), (finished, count)] {
            build.position_at_end(block);
            build.build_return(Some(&result))?;
        }
        Ok(part.target.as_global_value().as_pointer_value())
    }
}
