//! Where boxed code enters typed code, and where it takes over again.

use raot_abi::bits;
use raot_abi::typed::FINISHED;

use super::{Emitter, Island, Resume, Use};
use crate::hir::forcing::{Past, first_reads};
use crate::hir::{Call, Callee, Expr, Kind};
use crate::ir::{Block, Compare, Helper, Op, Terminator, Ty, Value};
use crate::primitives::{Code, Traits};

/// What a functional evaluates first, where its function is written in the call.
fn mapped_over<'e, 'a>(expr: &'e Expr<'a>) -> Option<&'e Expr<'a>> {
    let args = expr.as_call().filter(|call| matches!(call.primitive().code, Code::Loop(_)))?.unnamed()?;
    let function = args.iter().take(3).position(|arg| arg.defined_function().is_some())?;
    args.get(usize::from(function == 0)).copied()
}

impl<'a> Emitter<'a, '_, '_, '_> {
    fn label(&mut self, resume: Resume) -> Block {
        *self.labels.entry(resume).or_insert_with(|| self.build.new_block(&[]))
    }

    /// Starts a block here if typed code may resume at this place. Its islands always come earlier.
    pub(super) fn mark(&mut self, resume: Resume) {
        if let Some(&block) = self.labels.get(&resume) {
            self.build.fall_into(block, &[]);
        }
    }

    /// Goes to the place that `outcome` names, or on from here.
    fn dispatch<'r>(&mut self, outcome: Value, resumes: impl IntoIterator<Item = &'r Resume>, finished: Option<Block>) {
        let mut cases: Vec<(i64, Block)> =
            resumes.into_iter().map(|&resume| (resume.outcome(), self.label(resume))).collect();
        cases.extend(finished.map(|block| (FINISHED, block)));
        let declined = self.build.new_block(&[]);
        self.build.end(Terminator::Switch(outcome, cases, declined));
        self.build.block = declined;
    }

    /// Tries each island in turn. One that finishes goes to `finished`.
    pub(super) fn try_islands(&mut self, islands: &[Island], is_body: bool, finished: Block) {
        for island in islands {
            let code = self.build.push(Op::Address(island.code), &[], Ty::Pointer);
            let outcome = self.helper(Helper::Island, &[island.assumptions, u32::from(is_body)], &[code]);
            self.dispatch(outcome, &island.resumes, Some(finished));
        }
    }

    /// Forces the promises that `expr` is about to force, as far as doing so now cannot show. Typed code forces none.
    fn force_ahead(&mut self, expr: &Expr<'a>) {
        if let Some(&Call { callee: Callee::Name(function), .. }) =
            expr.as_call().filter(|call| call.primitive().is(Traits::OF_PURRR))
        {
            let index = self.unit.image.variable(function, expr.syntax.span);
            let restored = self.checked(Helper::RestoreFunction, &[index], &[]);
            self.release(restored);
        }
        let (whole, expr) = (expr, mapped_over(expr).unwrap_or(expr));
        let (certain, done) = (first_reads(expr, Past::Nothing).len(), self.build.new_block(&[]));
        for (position, read) in first_reads(expr, Past::Operators).into_iter().enumerate() {
            let Kind::Variable(variable) = read.kind else { continue };
            if !variable.slot.is_some_and(|slot| self.unit.unit.is_formal(slot)) {
                continue;
            }
            let index = self.unit.image.variable(variable, read.syntax.span);
            if position < certain {
                // As a subscript it may be missing; anywhere else, boxed code reports that in a moment.
                let value = self.checked(Helper::LoadSubscript, &[index], &[]);
                self.release(value);
            } else {
                // One that has to wait may change what the later ones read.
                let has_value = self.helper(Helper::ForceQuietly, &[index], &[]);
                let has_value = self.build.compare_bits(Compare::NotEqual, has_value, 0);
                self.build.guard(has_value, done);
            }
        }
        self.force_early(whole);
        self.build.fall_into(done, &[]);
    }

    /// Forces the promises whose values cannot depend on when that happens.
    pub(super) fn force_early(&mut self, expr: &Expr<'a>) {
        let early = self.unit.plan.early_promises.get(&expr.id);
        early.into_iter().flatten().for_each(|&index| _ = self.helper(Helper::ForceQuietly, &[index], &[]));
    }

    pub(super) fn poll(&mut self) {
        if self.unit.plan.is_interruptible {
            let status = self.build.call(Helper::Poll, &[]);
            self.check(status);
        }
    }

    fn take_result(&mut self) -> Value {
        self.helper(Helper::Take, &[self.unit.plan.result_slot(self.function), 0], &[])
    }

    /// The start of a function's body: the resumption of a suspended call, then the body's islands.
    pub(super) fn enter_body(&mut self, body: &Expr<'a>) {
        let plan = self.unit.plan;
        if let Some(resumes) = plan.resumes.get(self.function.index()).filter(|resumes| !resumes.is_empty()) {
            self.dispatch(self.build.param(Block(0), 1), resumes, None);
        }
        self.poll();
        if let Some(&(code, count)) = plan.direct.get(&self.function) {
            let code = self.build.push(Op::Address(code), &[], Ty::Pointer);
            self.helper(Helper::OfferDirect, &[self.function.0, count], &[code]);
        }
        let Some(islands) = plan.bodies.get(&self.function) else { return };
        self.force_ahead(body);
        let (start, finished) = (self.build.block, self.build.new_block(&[]));
        self.build.block = finished;
        let result = self.take_result();
        self.build.end(Terminator::Return(vec![result]));
        self.build.block = start;
        self.try_islands(islands, true, finished);
    }

    /// A call, unless typed code has computed its value already or can do so now.
    pub(super) fn call_unless_typed(
        &mut self,
        expr: &Expr<'a>,
        usage: Use,
        call: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let plan = self.unit.plan;
        let (islands, saved) = (
            plan.islands.get(&expr.id),
            plan.saved_slots.get(&expr.id).filter(|_| plan.saving_calls.contains(&expr.id)),
        );
        if islands.is_none() && saved.is_none() {
            return call(self);
        }
        let done = self.build.new_block(&[Ty::Any]);
        if let Some(&slot) = saved {
            self.set_visible(usage, true);
            let site = self.unit.image.bare_site(expr.syntax, None);
            let result = self.checked(Helper::Take, &[slot, site], &[]);
            let is_saved = self.build.compare_bits(Compare::NotEqual, result, bits::UNBOUND);
            let not_saved = self.build.branch(is_saved);
            self.build.jump(done, &[result]);
            self.build.block = not_saved;
        }
        if let Some(islands) = islands {
            self.force_ahead(expr);
            let (start, finished) = (self.build.block, self.build.new_block(&[]));
            self.build.block = finished;
            self.set_visible(usage, true);
            let result = self.take_result();
            self.build.jump(done, &[result]);
            self.build.block = start;
            self.try_islands(islands, false, finished);
        }
        let result = call(self);
        self.build.fall_into(done, &[result]);
        self.build.param(done, 0)
    }
}
