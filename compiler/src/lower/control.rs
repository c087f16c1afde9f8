//! Boxed code for branches, loops and jumps.

use raot_abi::{bits, image};

use super::{Emitter, LoopTargets, Resume, Role, Use};
use crate::hir::{Argument, Callee, Expr, Head, Kind, Loop, positional};
use crate::ir::{Block, Compare, Helper, Terminator, Ty, Value};
use crate::primitives::{Code, Range};

impl<'a> Emitter<'a, '_, '_, '_> {
    /// Goes on where `test` is true, and gives the block for where it is false.
    fn branch_on(&mut self, statement: &Expr<'a>, test: &Expr<'a>) -> Block {
        let value = self.value(test);
        let site = self.unit.image.bare_site(statement.syntax, None);
        let truth = self.checked(Helper::Condition, &[site], &[value]);
        let truth = self.build.compare_bits(Compare::NotEqual, truth, 0);
        self.build.branch(truth)
    }

    /// One branch of `if` or `switch`. A branch that is not there gives an invisible `NULL`.
    fn arm(&mut self, arm: Option<&Expr<'a>>, usage: Use, join: Block) {
        let value = match arm {
            Some(arm) => self.expr(arm, usage),
            None => {
                self.set_visible(usage, false);
                self.null()
            }
        };
        self.build.jump(join, &[value][..usize::from(usage != Use::Discard)]);
    }

    fn join_block(&mut self, usage: Use) -> Block {
        self.build.new_block(&[Ty::Any][..usize::from(usage != Use::Discard)])
    }

    fn enter_join(&mut self, join: Block) -> Value {
        self.build.block = join;
        self.build.function[join].params.first().copied().unwrap_or_else(|| self.null())
    }

    pub(super) fn conditional(
        &mut self,
        expr: &Expr<'a>,
        test: &Expr<'a>,
        arms: [Option<&Expr<'a>>; 2],
        usage: Use,
    ) -> Value {
        let otherwise = self.branch_on(expr, test);
        let join = self.join_block(usage);
        self.arm(arms[0], usage, join);
        self.build.block = otherwise;
        self.arm(arms[1], usage, join);
        self.enter_join(join)
    }

    pub(super) fn short_circuit(&mut self, expr: &Expr<'a>, stop_at: bool, left: &Expr<'a>, right: &Expr<'a>) -> Value {
        let site = self.unit.image.bare_site(expr.syntax, None);
        let (decisive, join) = (bits::logical(i32::from(stop_at)), self.build.new_block(&[Ty::Any]));
        let left = self.value(left);
        let left = self.checked(Helper::LogicalOperand, &[site, 0], &[left]);
        let is_decided = self.build.compare_bits(Compare::Equal, left, decisive);
        let undecided = self.build.branch(is_decided);
        self.build.jump(join, &[left]);

        self.build.block = undecided;
        let right = self.value(right);
        let right = self.checked(Helper::LogicalOperand, &[site, 1], &[right]);
        let is_neutral = self.build.compare_bits(Compare::Equal, right, bits::logical(i32::from(!stop_at)));
        let result = self.build.select(is_neutral, left, right);
        self.build.jump(join, &[result]);
        self.enter_join(join)
    }

    pub(super) fn switch(&mut self, expr: &Expr<'a>, subject: &Expr<'a>, arms: &[Argument<'a>], usage: Use) -> Value {
        let subject = self.value(subject);
        let presence = |arm: &Argument<'a>| arm.expr().map_or(image::Operand::Empty, |_| image::Operand::Given);
        let names = arms.iter().map(|arm| (self.unit.image.name(arm.name), presence(arm))).collect();
        let call = self.unit.image.node(expr.syntax);
        let site = self.unit.image.site(call, expr.syntax.span, None, names);
        let chosen = self.checked(Helper::Switch, &[site], &[subject]);

        let blocks: Vec<Block> = (0..=arms.len()).map(|_| self.build.new_block(&[])).collect();
        let join = self.join_block(usage);
        self.build.end(Terminator::Switch(
            chosen,
            (0..).zip(blocks[..arms.len()].iter().copied()).collect(),
            blocks[arms.len()],
        ));
        for (position, &block) in blocks.iter().enumerate() {
            self.build.block = block;
            match arms.get(position).map(Argument::expr) {
                Some(None) => self.build.jump(blocks[position + 1], &[]),
                arm => self.arm(arm.flatten(), usage, join),
            }
        }
        self.enter_join(join)
    }

    fn begin_for(&mut self, expr: &Expr<'a>, sequence: &Expr<'a>, state: u32, variable: u32) {
        let sequence = sequence.without_parentheses();
        if let Some(call) = sequence.as_call()
            && let Callee::Name(function) = call.callee
        {
            let (helper, parts, along) = match (call.primitive().code, positional(&call.args), positional(&call.args)) {
                (Code::Range(Range::Between(_)), Some([from, to]), _) => (Helper::LoopRange, vec![from, to], None),
                (Code::Range(range @ (Range::UpTo(_) | Range::Along)), _, Some([x])) => {
                    (Helper::LoopCount, vec![x], Some(range == Range::Along))
                }
                _ => (Helper::LoopOver, Vec::new(), None),
            };
            if !parts.is_empty() {
                let values = self.operands(parts, Self::value);
                let site = self.unit.image.bare_site(sequence.syntax, Some(function));
                let numbers: Vec<u32> = [site, state, variable].into_iter().chain(along.map(u32::from)).collect();
                self.checked(helper, &numbers, &values);
                return;
            }
        }
        let values = self.value(sequence);
        let site = self.unit.image.bare_site(expr.syntax, None);
        self.checked(Helper::LoopOver, &[site, state, variable], &[values]);
    }

    pub(super) fn looping(&mut self, expr: &Expr<'a>, looping: &Loop<'a>) {
        if let Head::For { variable, sequence, state } = &looping.head {
            self.begin_for(expr, sequence, *state, variable.index);
        }
        self.force_early(expr);
        let (next, exit) = (self.build.new_block(&[]), self.build.new_block(&[]));
        let failure = may_jump_from_elsewhere(&looping.body).then(|| {
            let (frame, outer) = (self.frame, self.failure_block(self.waiting.len()));
            self.build.aside(&[], |build| {
                Terminator::Switch(build.call(Helper::CatchJump, &[frame]), vec![(1, exit), (2, next)], outer)
            })
        });
        self.loops.push(LoopTargets { next, exit, waiting: self.waiting.len(), failure });
        self.build.fall_into(next, &[]);
        self.try_islands(self.unit.plan.islands.get(&expr.id).map_or(&[], Vec::as_slice), false, exit);
        self.mark(Resume::Turn(expr.id));
        self.poll();
        let finished = match &looping.head {
            Head::Repeat => None,
            Head::While(test) => Some(self.branch_on(expr, test)),
            Head::For { variable, state, .. } => {
                let more = self.checked(Helper::LoopNext, &[*state, variable.index], &[]);
                let more = self.build.compare_bits(Compare::NotEqual, more, 0);
                Some(self.build.branch(more))
            }
        };
        self.expr(&looping.body, Use::Discard);
        self.build.jump(next, &[]);
        self.loops.pop();
        self.build.block = finished.unwrap_or(self.build.block);
        self.build.fall_into(exit, &[]);
        if let Head::For { state, .. } = looping.head {
            self.helper(Helper::Clear, &[state], &[]);
        }
    }

    fn release_waiting(&mut self, keep: usize) {
        let values: Vec<Value> = self.waiting[keep..].iter().map(|waiting| waiting.value).collect();
        values.into_iter().for_each(|value| self.release(value));
    }

    /// `break` or `next`.
    pub(super) fn leave_turn(&mut self, is_next: bool) -> Value {
        let Some(&LoopTargets { next, exit, waiting, .. }) = self.loops.last() else {
            // In a promise it leaves a loop of the same frame, if there is one.
            let body = &self.unit.unit[self.function].body;
            let has_loop = body.any(&mut |part| matches!(part.kind, crate::hir::Kind::Loop(_)));
            return match has_loop {
                true => self.checked(Helper::Jump, &[u32::from(is_next)], &[]),
                false => self.checked(Helper::StrayJump, &[], &[]),
            };
        };
        self.release_waiting(waiting);
        self.build.jump(if is_next { next } else { exit }, &[]);
        self.null()
    }

    pub(super) fn return_value(&mut self, value: &Expr<'a>) -> Value {
        let value = self.expr(value, Use::Result);
        if self.role != Role::Body {
            return self.checked(Helper::Return, &[], &[value]);
        }
        self.release_waiting(0);
        self.build.end(Terminator::Return(vec![value]));
        self.null()
    }
}

/// Whether a `break` or `next` may reach the loop around `body` as a failure: from an argument, or through `eval`.
fn may_jump_from_elsewhere(body: &Expr<'_>) -> bool {
    body.any(&mut |part| match &part.kind {
        Kind::Assign { target, .. } => !target.steps.is_empty(),
        kind => matches!(kind, Kind::Call(_)),
    })
}
