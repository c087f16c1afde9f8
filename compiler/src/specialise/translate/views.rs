//! Functions that only rearrange doubles. Inside a fused loop, their elements are read where they are.

use super::arrays::{Array, Extents};
use super::repr::Repr;
use super::{Demand, Flow, Translator};
use crate::emit::{Class, Scalar, Stored};
use crate::hir::{Call, Expr, Kind, positional};
use crate::infer::Shape;
use crate::ir::{ArrayOp, Binary, Compare, Mode, Ty, Value};
use crate::primitives::{Code, Operation, Primitive, Shaping, View};
use crate::source::syntax::{match_names, string_of};

impl<'a> Translator<'a, '_, '_> {
    pub(super) fn has_doubles(&self, expr: &Expr<'a>, shape: Shape) -> bool {
        self.predicted(expr)
            .numbers()
            .is_some_and(|numbers| numbers.shape == shape && numbers.mode == Some(Mode::Double))
    }

    pub(super) fn array(&mut self, expr: &Expr<'a>, demand: Demand) -> Flow<Array> {
        let value = self.lanes(expr, demand)?;
        let is_matrix = self.predicted(expr).shape() == Some(Shape::Matrix);
        let array = self.as_array(value, demand).filter(|array| array.shape.is_matrix() == is_matrix);
        array.ok_or_else(|| self.give_up(expr, "this is not the vector that was predicted"))
    }

    fn mapped(&mut self, expr: &Expr<'a>, operation: Operation, operands: &[Repr]) -> Flow<Array> {
        let result = self.map(operation, Shaping::Widest, operands, Demand::WHOLE);
        result.ok_or_else(|| self.give_up(expr, "these are not the vectors that were predicted"))
    }

    /// All but `dropped` elements, from the one at `offset` on.
    fn shortened(&mut self, whole: Array, offset: u32, dropped: u32) -> Array {
        let [offset, dropped, one, zero] = [offset, dropped, 1, 0].map(|number| self.build.int(number));
        let length = self.build.binary(Binary::Subtract, whole.shape.rows, dropped);
        self.build.require_bits(Compare::GreaterEqual, length, 0);
        whole.view(&mut self.build, Extents::of_vector(length), [offset, one, zero])
    }

    /// `None`, with nothing written, for any other expression.
    pub(super) fn view(&mut self, expr: &Expr<'a>, demand: Demand) -> Option<Flow<Array>> {
        let (call, code) = (expr.as_call()?, self.likely_code(expr));
        if let Code::View(view @ (View::Outer | View::Swept)) = code {
            return self.spread(expr, call, view, demand);
        }
        let args = call.unnamed()?;
        let count = args.get(1).and_then(|count| count.literal_number());
        let dropped =
            count.filter(|count| count.fract() == 0.0 && (-1e6..0.0).contains(count)).map(|count| -count as u32);
        let is_known = match (code, &args[..]) {
            (Code::Subset, [_, subscript]) => subscript.negated().is_some_and(|position| self.is_position(position)),
            (Code::View(View::Reversed | View::Differences), [_]) => true,
            (Code::View(View::Head | View::Tail), [_, _]) => dropped.is_some(),
            _ => false,
        };
        (is_known && self.has_doubles(args[0], Shape::Vector)).then(|| {
            self.library_function(expr);
            let whole = self
                .array(args[0], Demand { is_nameless: demand.is_nameless && code == Code::Subset, ..Demand::WHOLE })?;
            Ok(match (code, dropped.unwrap_or(0)) {
                (Code::View(View::Head), dropped) => self.shortened(whole, 0, dropped),
                (Code::View(View::Tail), dropped) | (Code::Subset, dropped @ 1) => {
                    self.shortened(whole, dropped, dropped)
                }
                (Code::View(View::Reversed), _) => {
                    let (back, zero) = (self.build.int(-1), self.build.int(0));
                    let last = self.build.binary(Binary::Add, whole.shape.rows, back);
                    whole.view(&mut self.build, whole.shape, [last, back, zero])
                }
                (Code::View(_), _) => {
                    let sides = [1, 0].map(|offset| Repr::Array(self.shortened(whole, offset, 1)));
                    self.mapped(expr, Operation::Subtract, &sides)?
                }
                _ => self.without_element(whole, args[1].negated().unwrap_or(expr))?,
            })
        })
    }

    fn without_element(&mut self, whole: Array, position: &Expr<'a>) -> Flow<Array> {
        let (left_out, one) = (self.position(position)?, self.build.int(1));
        self.build.require_order(Compare::GreaterEqual, left_out, one);
        self.build.require_order(Compare::LessEqual, left_out, whole.shape.rows);
        let [before, after] = [0, 1].map(|offset| self.shortened(whole, offset, 1));
        let places = Array::new(&mut self.build, ArrayOp::Range, Mode::Integer, before.shape, &[one, one]);
        let is_before = self.mapped(
            position,
            Operation::Less,
            &[Repr::Array(places), Scalar::new(left_out, Class::Integer).into()],
        )?;
        let operands = [is_before, before, after].map(|array| array.value);
        Ok(Array::new(&mut self.build, ArrayOp::Map(Operation::IfElse), whole.mode, before.shape, &operands))
    }

    /// The operator that an argument such as `"-"` stands for.
    fn operator_in(&self, function: &Expr<'a>) -> Option<Operation> {
        let name = match function.kind {
            Kind::Variable(variable) => Some(variable.name),
            _ => string_of(function.syntax),
        };
        let primitive = Primitive::named(name.filter(|name| !self.shared.facts.defines(name))?);
        primitive.operator().and(primitive.operation()).filter(|operation| *operation != Operation::Not)
    }

    /// `outer` and `sweep` with an operator, which repeat a vector down or across a matrix.
    fn spread(&mut self, expr: &Expr<'a>, call: &Call<'a>, view: View, demand: Demand) -> Option<Flow<Array>> {
        let (formals, default): (&[&str], _) = match view {
            View::Outer => (&["X", "Y", "FUN"], Operation::Multiply),
            _ => (&["x", "MARGIN", "STATS", "FUN"], Operation::Subtract),
        };
        let positions = match_names(call.args.iter().map(|arg| arg.name), formals)
            .filter(|all| all.iter().copied().eq(0..all.len()))?;
        let args: Vec<&Expr<'a>> = call.args.iter().map(|arg| arg.expr()).collect::<Option<_>>()?;
        let operation = args.get(formals.len() - 1).map_or(Some(default), |function| self.operator_in(function))?;
        let (first, second) = (*args.first()?, *args.get(formals.len() - 2).filter(|_| !positions.is_empty())?);
        let is_across = match view {
            View::Outer => self.has_doubles(first, Shape::Vector).then_some(true)?,
            _ => {
                args[1]
                    .literal_number()
                    .filter(|margin| [1.0, 2.0].contains(margin) && self.has_doubles(first, Shape::Matrix))?
                    == 2.0
            }
        };
        (self.has_doubles(second, Shape::Vector) && !args.iter().any(|arg| self.has_effects(arg))).then(|| {
            self.library_function(expr);
            // Only `outer` makes names of those of its last vector.
            let inner = Demand { is_nameless: demand.is_nameless, ..Demand::WHOLE };
            let (mut left, right) = (
                self.array(first, inner)?,
                self.array(second, if view == View::Outer { inner } else { Demand::NUMBERS })?,
            );
            let [zero, one] = [0, 1].map(|number| self.build.int(number));
            let shape = Extents { rows: left.shape.rows, columns: left.shape.columns.or(Some(right.shape.rows)) };
            if view == View::Outer {
                left = left.view(&mut self.build, shape, [zero, one, zero]);
            }
            let (extent, strides): (Option<Value>, _) =
                if is_across { (shape.columns, [zero, zero, one]) } else { (Some(shape.rows), [zero, one, zero]) };
            extent.into_iter().for_each(|extent| self.build.require_order(Compare::Equal, extent, right.shape.rows));
            let count = shape.count(&mut self.build);
            self.build.require_bits(Compare::Greater, count, 0);
            let right = right.view(&mut self.build, shape, strides);
            let result = self.mapped(expr, operation, &[Repr::Array(left), Repr::Array(right)])?;
            let is_by_name = args.get(2).is_none_or(|function| string_of(function.syntax).is_some());
            if !(view == View::Outer && operation == Operation::Multiply && is_by_name) {
                return Ok(result);
            }
            // R takes a matrix product here, whose sums leave no `-0`.
            let nothing = Scalar::double(self.build.float(0.0));
            self.mapped(expr, Operation::Add, &[Repr::Array(result), nothing.into()])
        })
    }

    /// `c` of doubles, of which some are computed: each part is written straight into the result.
    pub(super) fn joined(&mut self, call: &Call<'a>) -> Option<Flow<Repr>> {
        let parts = call.unnamed().filter(|parts| (2..=4).contains(&parts.len()))?;
        let is_computed = |part: &&Expr<'a>| {
            let is_slice = |call: &Call<'a>| {
                positional(&call.args).is_some_and(|[_, subscript]: [_; 2]| {
                    subscript.negated().is_some_and(|position| self.is_position(position))
                        || self.is_slice_subscript(subscript)
                })
            };
            self.has_doubles(part, Shape::Vector)
                && match self.likely_code(part) {
                    Code::Subset => part.as_call().is_some_and(is_slice),
                    code => matches!(code, Code::Elementwise { .. } | Code::View(_)),
                }
        };
        let is_part = |part: &&Expr<'a>| {
            [Shape::Scalar, Shape::Vector].iter().any(|&shape| self.has_doubles(part, shape)) && !self.has_effects(part)
        };
        (parts.iter().all(is_part) && parts.iter().any(is_computed)).then(|| {
            let (zero, one, mut pieces) = (self.build.int(0), self.build.int(1), Vec::new());
            let mut length = zero;
            for part in parts {
                let piece = if self.has_doubles(part, Shape::Scalar) {
                    self.expr(part, Demand::WHOLE)?
                } else {
                    Repr::Array(self.array(part, Demand::WHOLE)?)
                };
                pieces.push((length, piece));
                length = match piece {
                    Repr::Array(array) if array.mode == Mode::Double => {
                        self.build.binary(Binary::Add, length, array.shape.rows)
                    }
                    Repr::Scalar(_) => self.build.binary(Binary::Add, length, one),
                    _ => return Err(self.give_up(part, "these are not the doubles that were predicted")),
                };
            }
            let result = Stored::allocate(&mut self.build, Mode::Double, length, None);
            let whole =
                Array::new(&mut self.build, ArrayOp::Open, Mode::Double, Extents::of_vector(length), &[result.boxed]);
            for (offset, piece) in pieces {
                if let Repr::Array(array) = piece {
                    let place = whole.view(&mut self.build, array.shape, [offset, one, zero]);
                    self.build.push_array(ArrayOp::Fill, &[place.value, array.value], Ty::Void);
                }
                piece.scalar().into_iter().for_each(|scalar| result.store(&mut self.build, offset, scalar));
            }
            Ok(Repr::Stored(result))
        })
    }
}
