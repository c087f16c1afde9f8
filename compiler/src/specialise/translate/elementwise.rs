//! Calls of the functions that work on each element, and of those that reduce a vector.

use super::arrays::{Array, Extents};
use super::ranges::Direction;
use super::repr::Repr;
use super::{Demand, Flow, Translator};
use crate::emit::{self, Class, Scalar, Setting};
use crate::hir::{Call, Expr, Kind, positional};
use crate::infer::Shape;
use crate::ir::{ArrayOp, Compare, Mode, Ty};
use crate::primitives::{Algebra, Code, Formal, Given, Labels, Operation, Reduction, Shaping, Traits};
use crate::source::syntax::match_names;
use crate::specialise::facts::drops_names;

#[derive(Clone, Copy)]
pub(super) enum Operand<'e, 'a> {
    Given(&'e Expr<'a>),
    Constant(f64),
}

impl<'e, 'a> Operand<'e, 'a> {
    pub fn expr(self) -> Option<&'e Expr<'a>> {
        if let Self::Given(expr) = self { Some(expr) } else { None }
    }
}

impl<'a> Translator<'a, '_, '_> {
    /// The operands of a call in the order of its row's formals, if each is predicted to be numbers.
    pub(super) fn arrange<'e>(&self, call: &'e Call<'a>, formals: &[Formal]) -> Option<Vec<Operand<'e, 'a>>> {
        let operands: Vec<Operand<'e, 'a>> = match formals {
            [] => call.unnamed().filter(|exprs| !exprs.is_empty())?.into_iter().map(Operand::Given).collect(),
            _ => self.matched(call, formals)?,
        };
        operands
            .iter()
            .filter_map(|operand| operand.expr())
            .all(|arg| self.predicted(arg).numbers().is_some())
            .then_some(operands)
    }

    fn matched<'e>(&self, call: &'e Call<'a>, formals: &[Formal]) -> Option<Vec<Operand<'e, 'a>>> {
        let positions =
            match_names(call.args.iter().map(|arg| arg.name), &Vec::from_iter(formals.iter().map(|formal| formal.0)))?;
        let exprs: Vec<&Expr<'a>> = call.args.iter().map(|arg| arg.expr()).collect::<Option<_>>()?;
        (positions.is_sorted() || !exprs.iter().any(|arg| self.has_effects(arg))).then_some(())?;
        let given = |formal: usize| positions.iter().position(|&position| position == formal).map(|at| exprs[at]);
        let mut operands = Vec::new();
        for (position, formal) in formals.iter().enumerate() {
            operands.push(match (formal.1, given(position)) {
                (Given::Never, None) | (Given::ForMessages, Some(Expr { kind: Kind::Constant(_), .. })) => continue,
                (Given::InsteadOr(_), Some(_)) if given(position - 1).is_some() => return None,
                (Given::Always | Given::Or(_) | Given::InsteadOr(_), Some(arg)) => Operand::Given(arg),
                (Given::Or(default) | Given::InsteadOr(default), None) => Operand::Constant(default),
                (Given::FlagOr(default), flag) => {
                    Operand::Constant(flag.map_or(Some(default), Expr::literal_flag)?.into())
                }
                _ => return None,
            });
        }
        Some(operands)
    }

    /// An operand, of which a range or an identity matrix is never stored.
    pub(super) fn lanes(&mut self, expr: &Expr<'a>, demand: Demand) -> Flow<Repr> {
        let bare = expr.without_parentheses();
        if self.range_class(bare) == Some(Class::Integer) {
            let span = self.range(bare, Direction::Either)?;
            let shape = Extents::of_vector(span.count);
            return Ok(Repr::Array(Array::new(
                &mut self.build,
                ArrayOp::Range,
                Mode::Integer,
                shape,
                &[span.start, span.step],
            )));
        }
        if let Some(view) = self.view(bare, demand).or_else(|| self.rearranged(bare, demand)) {
            return view.map(Repr::Array);
        }
        let diagonal = bare.as_call().filter(|_| self.likely_code(bare) == Code::Algebra(Algebra::Diagonal));
        match diagonal.and_then(|call| positional(&call.args)) {
            Some([size]) if self.predicted(size).shape() == Some(Shape::Scalar) => self.identity(bare, size),
            _ => self.operand(expr, demand),
        }
    }

    fn identity(&mut self, call: &Expr<'a>, size: &Expr<'a>) -> Flow<Repr> {
        self.library_function(call);
        let Some(size) = self.expr(size, Demand::WHOLE)?.scalar() else {
            return Err(self.give_up(call, "the size is not a scalar"));
        };
        let size = size.to_int(&mut self.build);
        self.build.require_range(size, 1, i32::MAX.into());
        Ok(Repr::Array(Array::new(
            &mut self.build,
            ArrayOp::Identity,
            Mode::Double,
            Extents { rows: size, columns: Some(size) },
            &[],
        )))
    }

    fn operands(&mut self, operands: &[Operand<'_, 'a>], demand: Demand) -> Flow<Vec<Repr>> {
        let evaluate = |operand: &Operand<'_, 'a>| match *operand {
            Operand::Given(arg) => self.lanes(arg, demand),
            Operand::Constant(number) => Ok(Scalar::double(self.build.float(number)).into()),
        };
        operands.iter().map(evaluate).collect()
    }

    /// What a call asks of its arguments.
    pub(super) fn inner_demand(call: &Call<'a>, demand: Demand) -> Demand {
        let primitive = call.likely_primitive();
        // A quotient of whole numbers is an int whatever is asked of it.
        let is_index = demand.is_index
            && primitive.is(Traits::MAKES_SUBSCRIPTS)
            && primitive.operation() != Some(Operation::Quotient);
        Demand {
            is_nameless: drops_names(call, demand.is_nameless),
            is_index,
            is_subscript: is_index && demand.is_subscript,
        }
    }

    /// The library sums up and converts a range from its ends.
    fn is_one_range(&self, operands: &[Operand<'_, 'a>]) -> bool {
        matches!(operands, [Operand::Given(only)] if self.predicted(only).numbers().is_some_and(|numbers| numbers.is_range))
    }

    fn on_scalars(&mut self, operation: Operation, values: &[Repr], demand: Demand) -> Option<Scalar> {
        let scalars: Vec<Scalar> = values.iter().map(|value| value.scalar()).collect::<Option<_>>()?;
        self.report.scalar_operations += 1;
        let setting = Setting { is_index: demand.is_index, is_subscript: demand.is_subscript, in_lanes: false };
        emit::apply(&mut self.build, operation, &scalars, setting)
    }

    /// Whether `arg` is an element that meets a longer vector in `call`, so that its name is lost.
    pub(super) fn is_spread(&self, call: &Expr<'a>, arg: &Expr<'a>) -> bool {
        call.primitive().labels == Labels::Passed
            && self.predicted(call).shape().is_some_and(|shape| shape != Shape::Scalar)
            && self.predicted(call).count() != Some(1)
            && self.predicted(arg).shape() == Some(Shape::Scalar)
            && (self.predicted(arg).is_named() || arg.any(&mut |part| part.primitive().code == Code::Subset))
    }

    pub(super) fn elementwise(&mut self, expr: &Expr<'a>, call: &Call<'a>, demand: Demand) -> Option<Flow<Repr>> {
        let Code::Elementwise { operation, formals, shaping } = call.likely_primitive().code else { return None };
        let operands = self
            .arrange(call, formals)
            .filter(|operands| shaping != Shaping::Dropped || !self.is_one_range(operands))?;
        if let (Operation::IfElse, &[Operand::Given(test), Operand::Given(yes), Operand::Given(no)]) =
            (operation, &operands[..])
        {
            let mut is_known_call = |part: &Expr<'a>| self.effects_of(part).next().is_some();
            let are_scalars = [test, yes, no].iter().all(|arg| self.predicted(arg).shape() == Some(Shape::Scalar));
            if are_scalars && (yes.any(&mut is_known_call) || no.any(&mut is_known_call)) {
                return Some(self.branching_ifelse(test, [yes, no]));
            } else if let Some(arm) = [yes, no].into_iter().find(|arm| self.has_effects(arm) || self.may_not_end(arm)) {
                return Some(Err(self.give_up(arm, "`ifelse` may not evaluate this")));
            }
        }
        let inner = Self::inner_demand(call, demand);
        let is_spread = |operand: &Operand<'_, 'a>| operand.expr().is_some_and(|arg| self.is_spread(expr, arg));
        let are_spread: Vec<bool> = operands.iter().map(|operand| !inner.is_nameless && is_spread(operand)).collect();
        let evaluate = |(operand, &is_spread): (&Operand<'_, 'a>, &bool)| {
            let is_in_matrix = shaping == Shaping::Widest && self.predicted(expr).shape() == Some(Shape::Matrix);
            if let Some(spread) = operand.expr().filter(|_| is_in_matrix).and_then(|arg| self.repeated_down(arg)) {
                return spread.map(Repr::Array);
            }
            self.operands(&[*operand], Demand { is_nameless: inner.is_nameless || is_spread, ..inner })
                .map(|only| only[0])
        };
        let values: Flow<Vec<Repr>> = operands.iter().zip(&are_spread).map(evaluate).collect();
        Some(values.and_then(|values| {
            if are_spread.contains(&true) {
                let length = match *values.iter().find(|value| value.scalar().is_none()).unwrap_or(&values[0]) {
                    Repr::Array(array) => array.shape.count(&mut self.build),
                    other => self.length_of(other),
                };
                self.build.require_bits(Compare::NotEqual, length, 1);
            }
            // A vector that is searched for `NA` often has names, which would fail a guard.
            let may_have_names = matches!(values[..], [Repr::Stored(_)]) && !inner.is_nameless;
            let result = match values.iter().all(|value| value.scalar().is_some()) {
                true => self.on_scalars(operation, &values, demand).map(Repr::from),
                false if may_have_names && matches!(operation, Operation::IsNa | Operation::IsFinite) => None,
                false => self.map(operation, shaping, &values, inner).map(Repr::Array),
            };
            match result {
                Some(result) if shaping == Shaping::Dropped && self.predicted(expr).shape() == Some(Shape::Scalar) => {
                    Ok(self.single(result).map_or(result, Repr::from))
                }
                Some(result) => Ok(result),
                None => self.call_evaluated(expr, call, &operands, &values),
            }
        }))
    }

    /// `ifelse` on scalars, which evaluates only the arm that it chooses.
    fn branching_ifelse(&mut self, test: &Expr<'a>, arms: [&Expr<'a>; 2]) -> Flow<Repr> {
        let Some(scalar) = self.expr(test, Demand::WHOLE)?.scalar() else {
            return Err(self.give_up(test, "this is not the scalar that was predicted"));
        };
        let condition = scalar.truth(&mut self.build);
        let otherwise = self.build.branch(condition);
        let chosen =
            self.meet([self.build.block, otherwise].into_iter().zip(arms.map(Some)).collect(), Demand::WHOLE)?;
        if chosen.scalar().is_none() {
            return Err(self.give_up(arms[0], "the arms of this `ifelse` are not scalars of one kind"));
        }
        Ok(chosen)
    }

    pub(super) fn reduction(
        &mut self,
        expr: &Expr<'a>,
        call: &Call<'a>,
        reduction: Reduction,
        demand: Demand,
    ) -> Option<Flow<Repr>> {
        let operands = self.arrange(call, &[]).filter(|operands| !self.is_one_range(operands))?;
        Some(self.operands(&operands, Self::inner_demand(call, demand)).and_then(|values| {
            let result = match (reduction, &values[..]) {
                (_, &[only @ (Repr::Array(_) | Repr::Stored(_))]) => self.reduce(reduction, only, demand),
                // With a NaN, which of them it is matters.
                (Reduction::Min | Reduction::Max, [Repr::Scalar(only)]) if self.build.ty(only.value) != Ty::Float => {
                    self.on_scalars(Operation::Add, &values, demand)
                }
                (Reduction::Min, [_, _, ..]) => self.on_scalars(Operation::Min, &values, demand),
                (Reduction::Max, [_, _, ..]) => self.on_scalars(Operation::Max, &values, demand),
                // R warns of a double.
                (
                    Reduction::Any | Reduction::All,
                    [Repr::Scalar(Scalar { class: Class::Logical | Class::Integer, .. })],
                ) => self.on_scalars(Operation::As(Mode::Logical), &values, demand),
                _ => None,
            };
            result.map_or_else(|| self.call_evaluated(expr, call, &operands, &values), |result| Ok(result.into()))
        }))
    }
}
