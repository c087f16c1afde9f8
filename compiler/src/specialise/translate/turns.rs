//! The turns of a `for` loop, and the record of them that boxed code goes on from.

use raot_abi::bits;
use raot_abi::typed::DOUBLE_STEP;

use super::ranges::Direction;
use super::repr::Repr;
use super::state::Edge;
use super::{Demand, Flow, Translator};
use crate::emit::{Class, INTEGER_BITS, Scalar, Stored};
use crate::hir::{Call, Expr, Kind, Slot};
use crate::infer::Type;
use crate::ir::{Binary, Block, Compare, Mode, Op, Ty, Unary, Value};
use crate::primitives::{Code, Operation};

/// The turns of a `for` loop: `count` values of a counter, from `first` on.
#[derive(Clone, Copy)]
pub(super) struct Turns {
    pub first: Value,
    pub count: Value,
    pub step: Value,
    source: Source,
    pub variable: Slot,
    /// The first of the loop's hidden slots.
    state: u32,
}

#[derive(Clone, Copy)]
enum Source {
    /// The counter is the variable.
    Range(Class),
    /// The counter is an index from zero.
    Elements(Stored),
    /// The same for a list or a character vector.
    Items(Value),
}

impl Source {
    /// What the loop's first hidden slot keeps alive.
    fn sequence(self) -> Option<Value> {
        match self {
            Self::Range(_) => None,
            Self::Elements(Stored { boxed, .. }) | Self::Items(boxed) => Some(boxed),
        }
    }
}

impl<'a> Translator<'a, '_, '_> {
    pub(super) fn begin_turns(&mut self, sequence: &Expr<'a>, variable: Slot, state: u32) -> Flow<Turns> {
        if let Some(class) = self.range_class(sequence) {
            let span = self.range(sequence.without_parentheses(), Direction::Either)?;
            return Ok(Turns {
                first: span.start,
                count: span.count,
                step: span.step,
                source: Source::Range(class),
                variable,
                state,
            });
        }
        let values = self.expr(sequence, Demand::NUMBERS)?;
        let source = self.source(sequence, values, variable)?;
        let count = match source {
            Source::Elements(array) => array.length(&mut self.build),
            _ => self.length_of(values),
        };
        Ok(Turns { first: self.build.int(0), count, step: self.build.int(1), source, variable, state })
    }

    fn source(&mut self, sequence: &Expr<'a>, values: Repr, variable: Slot) -> Flow<Source> {
        let predicted = self.predicted(sequence);
        let source = match values {
            Repr::Boxed(boxed) if predicted.is_text() || matches!(predicted, Type::List(_)) => {
                Some(Source::Items(boxed)).filter(|_| !self.shared.facts.closure_slots.contains(&variable))
            }
            Repr::Boxed(boxed) => self
                .likely_form(predicted)
                .map(|form| Source::Elements(Stored::checked(&mut self.build, boxed, form, true))),
            _ => self.as_stored(values).map(Source::Elements),
        };
        source.ok_or_else(|| self.give_up(sequence, "what this sequence holds is not known"))
    }

    /// The turns that are left of a loop that boxed code has begun.
    pub(super) fn resume_turns(&mut self, sequence: &Expr<'a>, variable: Slot, state: u32) -> Flow<Turns> {
        let [held, next, left] =
            [0, 1, 2].map(|offset| self.build.push(Op::LoadSlot(self.hidden(state + offset)), &[self.slots], Ty::Any));
        let [first, count] = [next, left].map(|number| {
            let number = self.build.push(Op::Unbox(Mode::Double), &[number], Ty::Float);
            self.build.unary(Unary::ToInt, number)
        });
        let Some(class) = self.range_class(sequence) else {
            // An integer there is the step of a range.
            let is_range = self.build.push(Op::Is(Mode::Integer), &[held], Ty::Bool);
            let is_sequence = self.build.unary(Unary::Not, is_range);
            self.build.require(is_sequence);
            let source = self.source(sequence, Repr::Boxed(held), variable)?;
            return Ok(Turns { first, count, step: self.build.int(1), source, variable, state });
        };
        let scale = if class == Class::Double { DOUBLE_STEP } else { 1 };
        let step = match Self::likely_step(sequence.without_parentheses(), Direction::Either) {
            Some(step) => {
                self.build.require_bits(Compare::Equal, held, bits::integer(step * scale));
                self.build.int(step)
            }
            None => {
                let step = Scalar::unboxed(&mut self.build, held, Some(Mode::Integer)).value;
                let (is_up, up, down) =
                    (self.build.compare_bits(Compare::Greater, step, 0), self.build.int(1), self.build.int(-1));
                self.build.select(is_up, up, down)
            }
        };
        Ok(Turns { first, count, step, source: Source::Range(class), variable, state })
    }

    pub(super) fn end_turns(&mut self, turns: Turns) {
        if turns.source.sequence().is_some() {
            self.clear_hidden(&[(turns.state, true)]);
        }
    }

    /// Commits the loop's start, and goes on where it has turns. Gives the edge for where it has none.
    pub(super) fn skip_if_empty(&mut self, turns: Turns, is_root: bool) -> Option<Edge> {
        let variable = self.shared.functions.variable(turns.variable);
        if !is_root {
            self.check_store(variable, turns.variable, !matches!(turns.source, Source::Items(_)));
            if let Some(sequence) = turns.source.sequence() {
                self.share(sequence);
                // To boxed code, one integer is a range of one turn.
                let (is_single, step) =
                    (self.build.push(Op::Is(Mode::Integer), &[sequence], Ty::Bool), self.build.any(bits::integer(1)));
                let held = self.build.select(is_single, step, sequence);
                self.store_hidden(turns.state, held, true);
            }
        }
        self.commit();
        let (is_empty, before) = (self.build.compare_bits(Compare::LessEqual, turns.count, 0), self.state.clone());
        let has_turns = self.build.branch(is_empty);
        if !is_root {
            let null = self.null();
            self.store(variable, turns.variable, null);
            self.commit();
        }
        let edge = self.edge(Vec::new());
        (self.build.block, self.state) = (has_turns, before);
        Some(edge)
    }

    pub(super) fn last_counter(&mut self, turns: Turns) -> Value {
        let one = self.build.int(1);
        let later_turns = self.build.binary(Binary::Subtract, turns.count, one);
        let distance = self.build.binary(Binary::Multiply, later_turns, turns.step);
        self.build.binary(Binary::Add, turns.first, distance)
    }

    /// A way out that first records where boxed code is to go on with the loop.
    pub(super) fn recording_exit(&mut self, turns: Turns, next: Value, left: Value) -> Block {
        self.recording_exit_with(turns, |_| (next, left))
    }

    fn recording_exit_with(&mut self, turns: Turns, progress: impl FnOnce(&mut Self) -> (Value, Value)) -> Block {
        if self.can_start_over() {
            return self.leave;
        }
        let (resume, block) = (self.build.block, self.build.new_block(&[Ty::Int]));
        self.build.block = block;
        let (mut next, left) = progress(self);
        if let Some(sequence) = turns.source.sequence() {
            let is_single = self.build.push(Op::Is(Mode::Integer), &[sequence], Ty::Bool);
            let only = self.build.push(Op::Unbox(Mode::Integer), &[sequence], Ty::Int);
            next = self.build.select(is_single, only, next);
        }
        if let Source::Range(class) = turns.source {
            let scale = self.build.int(if class == Class::Double { DOUBLE_STEP } else { 1 });
            let step = Scalar::new(self.build.binary(Binary::Multiply, turns.step, scale), Class::Integer);
            let step = step.boxed(&mut self.build);
            self.store_hidden(turns.state, step, true);
        }
        for (offset, number) in [(1, next), (2, left)] {
            let boxed = Scalar::double(number).boxed(&mut self.build);
            self.store_hidden(turns.state + offset, boxed, false);
        }
        self.build.jump(self.leave, &[self.build.param(block, 0)]);
        self.build.block = resume;
        block
    }

    /// Sets the variable. Until that is done the turn has not begun, as far as boxed code is concerned.
    pub(super) fn begin_turn(&mut self, turns: Turns, [counter, last]: [Value; 2], predicted: &Type, body: &Expr<'a>) {
        let progress = |is_begun: bool| {
            move |translator: &mut Self| {
                let build = &mut translator.build;
                let (distance, one) = (build.binary(Binary::Subtract, last, counter), build.int(1));
                let later_turns = build.unary(Unary::Abs, distance);
                if is_begun {
                    (build.binary(Binary::Add, counter, turns.step), later_turns)
                } else {
                    (counter, build.binary(Binary::Add, later_turns, one))
                }
            }
        };
        let (not_begun, begun) =
            (self.recording_exit_with(turns, progress(false)), self.recording_exit_with(turns, progress(true)));
        self.leave = not_begun;
        self.begin_statement(self.statement.restart);
        if !is_simple(body) {
            self.poll();
        }
        let value = match turns.source {
            Source::Range(class) => Scalar { value: counter, class, bits: INTEGER_BITS }.into(),
            Source::Elements(array) => array.load(&mut self.build, counter).into(),
            Source::Items(items) => {
                let item = self.lend_at(items, counter, false);
                self.refine_scalar(item, predicted)
            }
        };
        let variable = self.shared.functions.variable(turns.variable);
        self.require_boxable(value);
        self.check_store(variable, turns.variable, value.scalar().is_some());
        self.store(variable, turns.variable, value);
        self.commit();
        self.leave = begun;
    }
}

/// A short body of operators that assigns to elements: it may vectorise, and memory bounds its turns, so it is not polled.
fn is_simple(body: &Expr<'_>) -> bool {
    let is_operator = |call: &Call<'_>| {
        use Operation::{Add, Divide, Multiply, Subtract};
        call.primitive().code == Code::Subset
            || matches!(call.primitive().operation(), Some(Add | Subtract | Multiply | Divide))
    };
    let has_more = body
        .any(&mut |part| matches!(&part.kind, Kind::Loop(_)) || part.as_call().is_some_and(|call| !is_operator(call)));
    !has_more && body.any(&mut |part| matches!(&part.kind, Kind::Assign { target, .. } if !target.steps.is_empty()))
}
