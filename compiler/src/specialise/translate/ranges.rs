//! Ranges that are never stored: the sequences of loops, and the subscripts of slices.

use super::repr::Repr;
use super::{Demand, Flow, Translator};
use crate::emit::Class;
use crate::hir::{Expr, Kind, Slot, positional};
use crate::infer::Shape;
use crate::ir::{Binary, Compare, Helper, Ty, Unary, Value};
use crate::primitives::{Code, Gives, Operation, Range};
use crate::specialise::facts::SmallShape;

/// Ranges stay inside this, and so inside R's integers.
const LARGEST: i64 = 2_000_000_000;

/// `count` whole numbers from `start` on. `step` is 1 or -1.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub start: Value,
    pub count: Value,
    pub step: Value,
}

/// What to expect of `a:b` where the source does not show which way it goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Up,
    Either,
}

/// Whether a range goes back from a variable, as `(t - 1):(t - order)` does.
fn looks_back(ends: [&Expr<'_>; 2]) -> bool {
    /// The variable, and what is added to it. Anything but a literal counts as a large number.
    fn offset_from(end: &Expr<'_>) -> Option<(Slot, f64)> {
        let call = match &end.without_parentheses().kind {
            Kind::Variable(variable) => return Some((variable.slot?, 0.0)),
            _ => end.without_parentheses().as_call()?,
        };
        let [first, second] = positional(&call.args)?;
        let ((slot, so_far), step) = (offset_from(first)?, second.literal_number().unwrap_or(1e6));
        match call.primitive().operation()? {
            Operation::Add => Some((slot, so_far + step)),
            Operation::Subtract => Some((slot, so_far - step)),
            _ => None,
        }
    }
    // Two unknown offsets tell nothing.
    matches!(ends.map(offset_from), [Some((first, from)), Some((second, to))] if first == second && to < from && from.abs() < 1e5)
}

impl<'a> Translator<'a, '_, '_> {
    /// The type of the numbers, if `expr` makes a range in a way that boxed loops treat as one too.
    pub(super) fn range_class(&self, expr: &Expr<'a>) -> Option<Class> {
        let call = expr.without_parentheses().as_call()?;
        match (call.primitive().code, call.unnamed()?.len()) {
            (Code::Range(Range::Between(mode)), 2) | (Code::Range(Range::UpTo(mode)), 1) => Some(mode.into()),
            (Code::Range(Range::Along), 1) => Some(Class::Integer),
            _ => None,
        }
    }

    pub(super) fn likely_step(range: &Expr<'a>, direction: Direction) -> Option<i32> {
        let ends: Option<[&Expr<'a>; 2]> = range.as_call().and_then(|call| positional(&call.args));
        match ends.map(|ends| ends.map(Expr::literal_number)) {
            _ if ends.is_some_and(looks_back) => Some(-1),
            Some([Some(from), Some(to)]) => Some(if to < from { -1 } else { 1 }),
            Some([Some(from), None]) if from <= 3.0 => Some(1),
            Some([None, Some(to)]) if to <= 3.0 => Some(-1),
            Some(_) if direction == Direction::Either => None,
            _ => Some(1),
        }
    }

    fn whole_bound(&mut self, expr: &Expr<'a>, least: i64) -> Flow<Value> {
        let number = self.number(expr, Demand::SUBSCRIPT)?;
        let bound = number.whole(&mut self.build).to_int(&mut self.build);
        self.build.require_range(bound, least, LARGEST);
        Ok(bound)
    }

    /// For an expression that has a [`Self::range_class`].
    pub(super) fn range(&mut self, expr: &Expr<'a>, direction: Direction) -> Flow<Span> {
        if self.library_function(expr).is_none() {
            return Err(self.give_up(expr, "which function this calls is not known"));
        }
        let args = expr.as_call().map_or(&[][..], |call| &call.args);
        let one = self.build.int(1);
        let count = match (positional(args), positional(args)) {
            (Some([x]), _) if expr.primitive().code == Code::Range(Range::Along) => {
                let x = self.expr(x, Demand::NUMBERS)?;
                self.length_of(x)
            }
            (Some([length]), _) => self.whole_bound(length, 0)?,
            (_, Some([from, to])) => return self.colon(from, to, Self::likely_step(expr, direction)),
            _ => return Err(self.give_up(expr, "this is no range")),
        };
        Ok(Span { start: one, count, step: one })
    }

    fn colon(&mut self, from: &Expr<'a>, to: &Expr<'a>, likely_step: Option<i32>) -> Flow<Span> {
        let (start, end, one) =
            (self.whole_bound(from, -LARGEST)?, self.number(to, Demand::SUBSCRIPT)?, self.build.int(1));
        let (is_up, count) = if self.build.ty(end.value) == Ty::Float {
            let from = self.build.unary(Unary::ToFloat, start);
            let distance = self.build.binary(Binary::Subtract, end.value, from);
            // R counts an end that falls just short of a whole number as reaching it.
            let (size, fuzz) =
                (self.build.unary(Unary::Abs, distance), self.build.float(1.0 + f64::from(f32::EPSILON)));
            let (count, limit, reach) = (
                self.build.binary(Binary::Add, size, fuzz),
                self.build.float(LARGEST as f64),
                self.build.unary(Unary::Abs, end.value),
            );
            self.build.require_order(Compare::Less, reach, limit);
            (self.build.compare(Compare::GreaterEqual, end.value, from), self.build.unary(Unary::ToInt, count))
        } else {
            let end = end.to_int(&mut self.build);
            self.build.require_range(end, -LARGEST, LARGEST);
            let (high, low) = if likely_step == Some(-1) { (start, end) } else { (end, start) };
            let distance = self.build.binary(Binary::Subtract, high, low);
            let size = if likely_step.is_some() { distance } else { self.build.unary(Unary::Abs, distance) };
            (self.build.compare(Compare::GreaterEqual, end, start), self.build.binary(Binary::Add, size, one))
        };
        let step = match likely_step {
            Some(1) => {
                self.build.require(is_up);
                one
            }
            Some(_) => {
                let (is_down, is_single) =
                    (self.build.unary(Unary::Not, is_up), self.build.compare(Compare::Equal, count, one));
                let fits = self.build.binary(Binary::Or, is_down, is_single);
                self.build.require(fits);
                self.build.int(-1)
            }
            None => {
                let down = self.build.int(-1);
                self.build.select(is_up, one, down)
            }
        };
        Ok(Span { start, count, step })
    }

    /// Whether [`Self::slice_subscript`] can take this subscript.
    pub(super) fn is_slice_subscript(&self, expr: &Expr<'a>) -> bool {
        let expr = expr.without_parentheses();
        match &expr.kind {
            _ if self.range_class(expr).is_some() => true,
            _ if !self.predicted(expr).numbers().is_some_and(|numbers| numbers.is_range) => false,
            Kind::Call(call) => {
                let is_shift = |[range, by]: [&Expr<'a>; 2]| {
                    self.is_slice_subscript(range) && self.predicted(by).shape() == Some(Shape::Scalar)
                };
                call.primitive().gives == Gives::Shifted && positional(&call.args).is_some_and(is_shift)
            }
            kind => matches!(kind, Kind::Variable(_)),
        }
    }

    /// A range, a variable that holds one, or either moved by a whole number.
    pub(super) fn slice_subscript(&mut self, expr: &Expr<'a>) -> Flow<Span> {
        let expr = expr.without_parentheses();
        if self.range_class(expr).is_some() {
            return self.range(expr, Direction::Up);
        }
        if let Some((call, [range, by])) = expr.as_call().and_then(|call| Some((call, positional(&call.args)?))) {
            let (span, by) = (self.slice_subscript(range)?, self.whole_bound(by, -LARGEST)?);
            let shift =
                if call.primitive().operation() == Some(Operation::Add) { Binary::Add } else { Binary::Subtract };
            return Ok(Span { start: self.build.binary(shift, span.start, by), ..span });
        }
        let Repr::Stored(array) = self.operand(expr, Demand::NUMBERS)? else {
            return Err(self.give_up(expr, "this is no range"));
        };
        array.require_layout(&mut self.build, raot_abi::typed::layout::OTHER_ARRAY, 0);
        // A matrix of two columns would be a list of cells.
        let [_, columns] = array.extents(&mut self.build);
        self.build.require_range(columns, 0, 1);
        let start = self.build.call(Helper::RangeStart, &[array.boxed]);
        self.build.require_range(start, -LARGEST, LARGEST);
        Ok(Span { start, count: array.length(&mut self.build), step: self.build.int(1) })
    }

    /// `length(x)`, where it does not dispatch.
    pub(super) fn length_of(&mut self, x: Repr) -> Value {
        let length = match x {
            Repr::Scalar(_) => return self.build.int(1),
            Repr::Small(small) if matches!(small.shape, SmallShape::Vector(_) | SmallShape::Matrix(..)) => {
                return self.build.int(small.shape.count() as u32);
            }
            Repr::Stored(array) => array.length(&mut self.build),
            _ => {
                let boxed = self.boxed(&x);
                self.build.call(Helper::Length, &[boxed])
            }
        };
        self.build.require_range(length, 0, LARGEST);
        length
    }
}
