//! Elements and slices of vectors, matrices and arrays.

use raot_abi::typed::layout;

use super::arrays::{Array, Extents};
use super::ranges::Span;
use super::repr::Repr;
use super::{Demand, Flow, Translator};
use crate::emit::{Class, Scalar, Stored};
use crate::hir::{Argument, Call, Expr, Operand, positional};
use crate::infer::Shape;
use crate::ir::{Binary, Compare, Mode, Op, Ty, Value};
use crate::primitives::{Code, Operation, Reduction, Shaping};

/// One subscript, counted from one.
#[derive(Clone, Copy)]
pub(super) enum Subscript {
    Single(Value),
    Range(Span),
    All,
}

/// What subscripts select.
pub(super) enum Selection {
    Element(Value),
    /// `None` if the mode is not known.
    Slice(Option<Array>),
}

/// The layout bit that says whether the element that this many subscripts select has a name.
fn names_of_element(subscripts: usize) -> i64 {
    if subscripts == 1 { layout::NAMED_ELEMENTS } else { layout::NAMED_CELLS }
}

impl<'a> Translator<'a, '_, '_> {
    pub(super) fn stored_operand(&mut self, expr: &Expr<'a>, demand: Demand) -> Flow<Stored> {
        let operand = self.operand(expr, demand)?;
        self.as_stored(operand).ok_or_else(|| self.give_up(expr, "this is not the vector that was predicted"))
    }

    /// Whether a subscript is probably one positive number.
    pub(super) fn is_position(&self, expr: &Expr<'a>) -> bool {
        let numbers = self.predicted(expr).numbers().filter(|_| expr.negated().is_none());
        numbers.is_some_and(|numbers| numbers.shape == Shape::Scalar && numbers.mode != Some(Mode::Logical))
    }

    /// Such a subscript, counted from one and not yet checked.
    pub(super) fn position(&mut self, expr: &Expr<'a>) -> Flow<Value> {
        self.single_subscript(expr).map(|index| index.to_int(&mut self.build))
    }

    pub(super) fn single_subscript(&mut self, expr: &Expr<'a>) -> Flow<Scalar> {
        match self.number(expr, Demand::SUBSCRIPT)? {
            Scalar { class: Class::Logical, .. } => Err(self.give_up(expr, "this subscript is logical")),
            index => Ok(index),
        }
    }

    /// Whether the subscripts select one element, or `Some(false)` for a slice. `None` leaves them to the library.
    pub(super) fn selects_element(&self, args: &[Argument<'a>]) -> Option<bool> {
        let is_single = |arg: &Argument<'a>| arg.expr().is_some_and(|expr| self.is_position(expr));
        let is_slice = |arg: &Argument<'a>| match &arg.value {
            Operand::Empty => args.len() == 2,
            Operand::Expr(expr) => self.is_slice_subscript(expr),
            Operand::Dots(_) => false,
        };
        let is_simple = !args.is_empty()
            && args.iter().all(|arg| arg.name.is_none() && (is_single(arg) || args.len() <= 2 && is_slice(arg)));
        is_simple.then(|| args.iter().all(is_single))
    }

    pub(super) fn subscripts(&mut self, args: &[Argument<'a>]) -> Flow<Vec<Subscript>> {
        let subscript = |arg: &Argument<'a>| match arg.expr() {
            None => Ok(Subscript::All),
            Some(expr) if self.is_slice_subscript(expr) => self.slice_subscript(expr).map(Subscript::Range),
            Some(expr) => self.position(expr).map(Subscript::Single),
        };
        args.iter().map(subscript).collect()
    }

    /// Checks a subscript against an extent. Gives its first position from zero, and its count and step if it has several.
    fn bounded(&mut self, subscript: Subscript, extent: Value) -> (Value, Option<(Value, Value)>) {
        let one = self.build.int(1);
        let check = |translator: &mut Self, index: Value| {
            let is_inside = translator.build.push(Op::InRange, &[index, one, extent], Ty::Bool);
            translator.build.require(is_inside);
            translator.build.binary(Binary::Subtract, index, one)
        };
        match subscript {
            Subscript::Single(index) => (check(self, index), None),
            Subscript::All => (self.build.int(0), Some((extent, one))),
            Subscript::Range(Span { start, count, step }) => {
                self.build.require_bits(Compare::Greater, count, 0);
                let later = self.build.binary(Binary::Subtract, count, one);
                let distance = self.build.binary(Binary::Multiply, later, step);
                let last = self.build.binary(Binary::Add, start, distance);
                check(self, last);
                (check(self, start), Some((count, step)))
            }
        }
    }

    pub(super) fn select(&mut self, array: Stored, subscripts: &[Subscript]) -> Selection {
        let zero = self.build.int(0);
        let (offset, along, across) = match *subscripts {
            [row, column] => {
                let [rows, columns] = array.extents(&mut self.build);
                if matches!((row, column), (Subscript::All, Subscript::All)) {
                    array.require_layout(&mut self.build, layout::MATRIX, layout::MATRIX);
                }
                let ((row, down), (column, right)) = (self.bounded(row, rows), self.bounded(column, columns));
                let skipped = self.build.binary(Binary::Multiply, column, rows);
                let right = right.map(|(count, step)| (count, self.build.binary(Binary::Multiply, step, rows)));
                (self.build.binary(Binary::Add, row, skipped), down, right)
            }
            [_, _, _, ..] => {
                let mut offset = zero;
                for (axis, &subscript) in subscripts.iter().enumerate().rev() {
                    let extent = array.extent(&mut self.build, axis as u32, subscripts.len() as u32);
                    let (skipped, (position, _)) =
                        (self.build.binary(Binary::Multiply, offset, extent), self.bounded(subscript, extent));
                    offset = self.build.binary(Binary::Add, skipped, position);
                }
                (offset, None, None)
            }
            _ => {
                let length = array.length(&mut self.build);
                let (first, several) = self.bounded(subscripts[0], length);
                (first, several, None)
            }
        };
        let (rows, row_step, columns) = match (along, across) {
            (None, None) => return Selection::Element(offset),
            (Some((count, step)), None) | (None, Some((count, step))) => (count, step, None),
            (Some((count, step)), Some(columns)) => (count, step, Some(columns)),
        };
        let (shape, column_step) =
            (Extents { rows, columns: columns.map(|(count, _)| count) }, columns.map_or(zero, |(_, step)| step));
        let whole = Array::open(&mut self.build, array, None);
        Selection::Slice(whole.map(|whole| whole.view(&mut self.build, shape, [offset, row_step, column_step])))
    }

    /// `x[...]` or `x[[...]]` on numbers. `None`, with nothing written, where the library has to do it.
    pub(super) fn subscript(&mut self, call: &Call<'a>, demand: Demand) -> Option<Flow<Repr>> {
        let (object, args, is_subset) =
            (call.args.first()?.expr()?, &call.args[1..], call.likely_primitive().code == Code::Subset);
        let numbers = self.predicted(object).numbers().filter(|numbers| numbers.shape != Shape::Scalar)?;
        // The library takes part of a range without storing it.
        let can_slice = is_subset && (numbers.mode.is_some() || !self.is_cautious) && !numbers.is_range;
        let is_element = self.selects_element(args).filter(|&is_element| is_element || can_slice)?;
        let mut read = || {
            let array = self.stored_operand(object, Demand::WHOLE)?;
            let subscripts = self.subscripts(args)?;
            let in_the_way = match (is_element, is_subset && !demand.is_nameless) {
                (true, true) => names_of_element(args.len()),
                (true, false) => 0,
                (false, shows_names) => layout::OTHER_ARRAY | if shows_names { layout::LABELLED } else { 0 },
            };
            array.require_layout(&mut self.build, in_the_way, 0);
            self.report.scalar_operations += 1;
            match self.select(array, &subscripts) {
                Selection::Element(index) => Ok(array.load(&mut self.build, index).into()),
                Selection::Slice(None) => Err(self.give_up(object, "whether this holds integers is not known")),
                Selection::Slice(Some(slice)) => {
                    // An extent of one would be dropped.
                    let extents = slice.shape.columns.into_iter().flat_map(|columns| [slice.shape.rows, columns]);
                    extents.for_each(|extent| self.build.require_bits(Compare::Greater, extent, 1));
                    Ok(Repr::Array(slice))
                }
            }
        };
        Some(read())
    }

    /// `is.na(x[i])` for integers and logicals, whose `NA` no scalar of typed code can hold.
    pub(super) fn is_element_missing(&mut self, element: &Expr<'a>, demand: Demand) -> Option<Flow<Repr>> {
        let (object, args) =
            element.as_call().filter(|call| call.primitive().code == Code::Subset)?.args.split_first()?;
        let numbers = self.predicted(object.expr()?).numbers().filter(|numbers| numbers.shape != Shape::Scalar)?;
        let mode = numbers.mode.filter(|&mode| mode != Mode::Double && self.selects_element(args) == Some(true))?;
        let mut test = |object: &Expr<'a>| {
            let array = match self.operand(object, Demand::WHOLE)? {
                Repr::Stored(array) if array.form.mode == Some(mode) => array,
                _ => return Err(self.give_up(object, "this is not the vector that was predicted")),
            };
            let subscripts = self.subscripts(args)?;
            array.require_layout(&mut self.build, if demand.is_nameless { 0 } else { names_of_element(args.len()) }, 0);
            let Selection::Element(index) = self.select(array, &subscripts) else {
                return Err(self.give_up(element, "this is no single element"));
            };
            let data = array.expanded(&mut self.build).data(&mut self.build);
            let stored = self.build.push(Op::LoadElement(mode), &[data, index], Ty::Int);
            Ok(Scalar::new(
                self.build.compare_bits(Compare::Equal, stored, i64::from(raot_abi::bits::NA_INTEGER) as u64),
                Class::Logical,
            )
            .into())
        };
        Some(test(object.expr()?))
    }

    /// Whether the subscripts are one logical vector.
    pub(super) fn is_mask(&self, subscripts: &[Argument<'a>]) -> bool {
        let numbers = positional(subscripts).and_then(|[mask]| self.predicted(mask).numbers());
        numbers.is_some_and(|numbers| numbers.mode == Some(Mode::Logical) && numbers.shape != Shape::Scalar)
    }

    /// `ifelse(mask, yes, no)`, for a mask that has to be logical and doubles that have to match it.
    pub(super) fn blend(&mut self, mask: &Expr<'a>, yes: Repr, no: Repr, demand: Demand) -> Flow<Array> {
        let flags = self.operand(mask, demand)?;
        let flags = self.as_array(flags, demand).filter(|flags| flags.mode == Mode::Logical);
        let blended = flags
            .and_then(|flags| self.map(Operation::IfElse, Shaping::OfFirst, &[Repr::Array(flags), yes, no], demand));
        blended.ok_or_else(|| self.give_up(mask, "these are not the vectors that were predicted"))
    }

    /// `sum(x[mask])`, without the selection in between.
    pub(super) fn masked_sum(&mut self, selection: &Expr<'a>) -> Option<Flow<Repr>> {
        let call = selection
            .as_call()
            .filter(|call| call.library_name().is_some() && self.likely_code(selection) == Code::Subset)?;
        let [object, mask] = positional(&call.args).filter(|_| self.is_mask(&call.args[1..]))?;
        let numbers = self.predicted(object).numbers().filter(|numbers| numbers.mode == Some(Mode::Double))?;
        (Some(numbers.shape) == self.predicted(mask).shape()).then(|| {
            let numbers = self.operand(object, Demand::NUMBERS)?;
            let numbers = if numbers.scalar().is_some() {
                self.as_stored(numbers).map_or(numbers, Repr::Stored)
            } else {
                numbers
            };
            let zero = Scalar::double(self.build.float(0.0)).into();
            let selected = self.blend(mask, numbers, zero, Demand::NUMBERS)?;
            let sum = self.reduce(Reduction::Sum, Repr::Array(selected), Demand::NUMBERS);
            sum.map(Repr::from).ok_or_else(|| self.give_up(selection, "this is no vector"))
        })
    }
}
