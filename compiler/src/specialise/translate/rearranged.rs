//! Operands of a fused loop that gather, transpose or repeat stored elements, and sums over the margins of its result.
//!
//! Alone, each of these is left to the library, which also takes names, `NA` and positions out of range.

use raot_abi::typed::layout;

use super::arrays::{Array, Extents};
use super::repr::Repr;
use super::{Demand, Flow, Translator};
use crate::emit::Stored;
use crate::hir::{Call, Expr, Kind};
use crate::infer::Shape;
use crate::ir::{ArrayOp, Binary, Compare, Mode, Ty, Value};
use crate::primitives::{Algebra, Code, Reduction, View};
use crate::source::syntax::match_names;

/// The argument for each of `formals`.
fn matched<'e, 'a, const N: usize>(call: &'e Call<'a>, formals: [&str; N]) -> Option<[Option<&'e Expr<'a>>; N]> {
    let mut given = [None; N];
    for (arg, position) in call.args.iter().zip(match_names(call.args.iter().map(|arg| arg.name), &formals)?) {
        given[position] = Some(arg.expr()?);
    }
    Some(given)
}

impl<'a> Translator<'a, '_, '_> {
    /// Whether it probably has this shape and one of these modes, and can be evaluated in any order.
    fn is_plainly(&self, expr: &Expr<'a>, shape: Shape, least: Mode) -> bool {
        let numbers = self.predicted(expr).numbers();
        numbers.is_some_and(|numbers| numbers.shape == shape && numbers.mode >= Some(least)) && !self.has_effects(expr)
    }

    /// `None`, with nothing written, for any other expression.
    pub(super) fn rearranged(&mut self, expr: &Expr<'a>, demand: Demand) -> Option<Flow<Array>> {
        let call = expr.as_call()?;
        match (self.likely_code(expr), &call.unnamed().unwrap_or_default()[..]) {
            (Code::Subset, &[source, positions]) => {
                let is_stored = matches!(source.kind, Kind::Variable(_))
                    && self.predicted(source).numbers().is_some_and(|numbers| !numbers.is_range);
                let are_scattered = positions.negated().is_none() && !self.is_slice_subscript(positions);
                (is_stored
                    && are_scattered
                    && !self.is_in_registers(expr)
                    && self.is_plainly(source, Shape::Vector, Mode::Logical)
                    && self.is_plainly(positions, Shape::Vector, Mode::Integer))
                .then(|| self.gathered(expr, source, positions, demand))
            }
            (Code::Algebra(Algebra::Transpose), &[matrix])
                if self.is_plainly(matrix, Shape::Matrix, Mode::Logical) && !self.is_in_registers(expr) =>
            {
                Some(self.transposed(expr, matrix, demand))
            }
            (Code::View(View::Shaped), _) if !self.is_in_registers(expr) => self.shaped(expr, call),
            _ => None,
        }
    }

    fn gathered(&mut self, expr: &Expr<'a>, source: &Expr<'a>, positions: &Expr<'a>, demand: Demand) -> Flow<Array> {
        self.library_function(expr);
        let stored = self.stored_operand(source, Demand::WHOLE)?;
        stored.require_layout(
            &mut self.build,
            layout::OTHER_ARRAY | if demand.is_nameless { 0 } else { layout::LABELLED },
            0,
        );
        let (whole, positions) = (Array::open(&mut self.build, stored, None), self.array(positions, Demand::NUMBERS)?);
        let Some(whole) = whole.filter(|_| positions.mode != Mode::Logical) else {
            return Err(self.give_up(expr, "these are not the vectors that were predicted"));
        };
        Ok(Array::new(&mut self.build, ArrayOp::Gather, whole.mode, positions.shape, &[whole.value, positions.value]))
    }

    fn transposed(&mut self, expr: &Expr<'a>, matrix: &Expr<'a>, demand: Demand) -> Flow<Array> {
        self.library_function(expr);
        let source = self.array(matrix, Demand { is_nameless: demand.is_nameless, ..Demand::WHOLE })?;
        let ([rows, columns], [zero, one]) =
            (self.build.function.extents(source.value), [0, 1].map(|number| self.build.int(number)));
        Ok(source.view(&mut self.build, Extents { rows: columns, columns: Some(rows) }, [zero, rows, one]))
    }

    fn positive_count(&mut self, expr: &Expr<'a>) -> Flow<Value> {
        let count = self.number(expr, Demand::SUBSCRIPT)?.to_int(&mut self.build);
        self.build.require_range(count, 1, i32::MAX.into());
        Ok(count)
    }

    /// `matrix(v, rows, columns)`, where `v` fills each column, or each row, or all of it.
    fn shaped(&mut self, expr: &Expr<'a>, call: &Call<'a>) -> Option<Flow<Array>> {
        let [Some(data), Some(rows), Some(columns), by_row] = matched(call, ["data", "nrow", "ncol", "byrow"])? else {
            return None;
        };
        let is_by_row = by_row.map_or(Some(false), Expr::literal_flag)?;
        let are_counts = [rows, columns].iter().all(|count| self.is_position(count) && !self.has_effects(count));
        (are_counts && self.is_plainly(data, Shape::Vector, Mode::Logical)).then(|| {
            self.library_function(expr);
            let data = self.array(data, Demand::NUMBERS)?;
            let (rows, columns) = (self.positive_count(rows)?, self.positive_count(columns)?);
            let (build, shape) = (&mut self.build, Extents { rows, columns: Some(columns) });
            if !is_by_row {
                return Ok(data.fitted(build, shape));
            }
            let (size, zero, one) = (shape.count(build), build.int(0), build.int(1));
            let [fills_row, fills_all] =
                [columns, size].map(|wanted| build.compare(Compare::Equal, data.shape.rows, wanted));
            let (fits, row_step) =
                (build.binary(Binary::Or, fills_row, fills_all), build.select(fills_row, zero, columns));
            build.require(fits);
            Ok(data.view(build, shape, [zero, row_step, one]))
        })
    }

    /// `rep(v, each = nrow(m))` beside the matrix `m`, as a matrix with each element of `v` down a column.
    pub(super) fn repeated_down(&mut self, expr: &Expr<'a>) -> Option<Flow<Array>> {
        let expr = expr.without_parentheses();
        let [data, each] = &expr.as_call().filter(|_| self.likely_code(expr) == Code::View(View::Repeated))?.args[..]
        else {
            return None;
        };
        let (data, each) =
            (data.expr().filter(|_| data.name.is_none())?, each.expr().filter(|_| each.name == Some("each"))?);
        (self.is_plainly(data, Shape::Vector, Mode::Logical) && self.is_position(each) && !self.has_effects(each)).then(
            || {
                self.library_function(expr);
                let (data, rows) = (self.array(data, Demand::NUMBERS)?, self.positive_count(each)?);
                let strides = [0, 0, 1].map(|stride| self.build.int(stride));
                Ok(data.view(&mut self.build, Extents { rows, columns: Some(data.shape.rows) }, strides))
            },
        )
    }

    /// `rowSums` and its kin, of a matrix that need not be stored.
    pub(super) fn margin(
        &mut self,
        matrix: &Expr<'a>,
        reduction: Reduction,
        of_rows: bool,
        demand: Demand,
    ) -> Option<Flow<Repr>> {
        let is_computed = matches!(
            self.likely_code(matrix.without_parentheses()),
            Code::Elementwise { .. } | Code::View(View::Outer | View::Swept)
        );
        (is_computed && self.is_plainly(matrix, Shape::Matrix, Mode::Logical) && !self.is_in_registers(matrix)).then(
            || {
                let array = self.array(matrix, Demand { is_nameless: demand.is_nameless, ..Demand::WHOLE })?;
                let count = self.build.function.extents(array.value)[usize::from(!of_rows)];
                let results = self.build.push_array(ArrayOp::Margin { reduction, of_rows }, &[array.value], Ty::Any);
                Ok(Repr::Stored(Stored::fresh(results, Mode::Double, count, None)))
            },
        )
    }
}
