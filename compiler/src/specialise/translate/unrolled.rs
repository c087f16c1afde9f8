//! Calls on short vectors and small matrices, written out for each element.

use super::elementwise::Operand;
use super::labels::Labelled;
use super::repr::Repr;
use super::small::Small;
use super::{Demand, Flow, Translator};
use crate::emit::{self, Class, Scalar, Setting, small_algebra};
use crate::hir::{Call, Expr, Kind, Slot, Target, positional};
use crate::infer::{Shape, Type, factors};
use crate::ir::{Compare, Mode, Op, Ty, Unary, Value};
use crate::primitives::{Algebra, Code, Gives, Operation, Reduction, Shaping};
use crate::specialise::facts::SmallShape;

impl<'a> Translator<'a, '_, '_> {
    fn real_shape(&self, expr: &Expr<'a>) -> Option<SmallShape> {
        SmallShape::of(self.predicted(expr)).filter(|shape| *shape != SmallShape::Complex)
    }

    /// Whether it is small already, and not only small enough.
    pub(super) fn is_in_registers(&self, expr: &Expr<'a>) -> bool {
        match expr.without_parentheses() {
            Expr { kind: Kind::Variable(variable), .. } => {
                variable.slot.and_then(|slot| self.small_shape(slot)).is_some()
            }
            other => {
                self.is_unrolled(other)
                    || self.has_rule_for_names(other)
                    || self.instance.callees.contains_key(&other.id)
            }
        }
    }

    /// Whether [`Self::unrolled`] takes this call.
    pub(super) fn is_unrolled(&self, expr: &Expr<'a>) -> bool {
        let (result, code) = (self.predicted(expr), self.likely_code(expr));
        let is_scalar = |arg: &Expr<'a>| self.predicted(arg).shape() == Some(Shape::Scalar);
        let Some(call) = expr.as_call().filter(|_| is_scalar(expr) || self.real_shape(expr).is_some()) else {
            return false;
        };
        let are_small = |args: &[&Expr<'a>]| args.iter().all(|arg| self.real_shape(arg).is_some());
        let are_plain = |args: &[&Expr<'a>]| are_small(args) && !args.iter().any(|arg| self.predicted(arg).is_named());
        let is_na = |arg: &Expr<'a>| {
            matches!(arg.kind, Kind::Constant(_)) && arg.literal_number().is_none() && arg.literal_flag().is_none()
        };
        let is_part = |arg: &&Expr<'a>| is_scalar(arg) && !is_na(arg) || self.real_shape(arg).is_some();
        let is_double = result.numbers().is_some_and(|numbers| numbers.mode == Some(Mode::Double));
        match (code, &call.unnamed().unwrap_or_default()[..]) {
            (Code::Elementwise { shaping: Shaping::Dropped, .. }, only @ [_]) => are_small(only),
            (Code::Elementwise { operation, formals, shaping }, _) if !is_scalar(expr) => {
                let Some(operands) = self.arrange(call, formals) else { return false };
                let given: Vec<&Expr<'a>> = operands.iter().filter_map(|operand| operand.expr()).collect();
                let has_shape = |arg: &&Expr<'a>| self.real_shape(arg) == self.real_shape(expr);
                let is_lazy = |arm: &&Expr<'a>| {
                    operation == Operation::IfElse && (self.has_effects(arm) || self.may_not_end(arm))
                };
                let fits = |arg: &&Expr<'a>| is_scalar(arg) || has_shape(arg) || fills(self.predicted(arg), result);
                (shaping == Shaping::Widest || shaping == Shaping::OfFirst && has_shape(&given[0]))
                    && given.iter().all(|arg| is_part(arg) && fits(arg) && !is_lazy(arg))
            }
            (Code::Reduce(Reduction::Sum | Reduction::Min | Reduction::Max), only @ [_]) => {
                is_double && are_small(only)
            }
            (Code::Reduce(Reduction::WhichMin | Reduction::WhichMax), &[only]) => {
                SmallShape::of_value(self.predicted(only)).is_some() && are_small(&[only])
            }
            (Code::Reduce(Reduction::Any | Reduction::All), &[only]) => {
                are_small(&[only])
                    && self.predicted(only).numbers().is_some_and(|flags| flags.mode == Some(Mode::Logical))
            }
            (Code::Combine, parts @ [_, ..]) => {
                is_double && parts.iter().all(is_part) && !parts.iter().all(|part| is_scalar(part) && is_scalar(expr))
            }
            (Code::Subset | Code::Element, _) => call.args.split_first().is_some_and(|(object, subscripts)| {
                let shape = object
                    .expr()
                    .filter(|object| self.is_in_registers(object))
                    .and_then(|object| self.real_shape(object));
                let selected = shape.and_then(|shape| shape.selected(subscripts));
                selected.is_some_and(|selected| {
                    Some(selected.len() as u32) == result.count() && (code == Code::Subset || is_scalar(expr))
                })
            }),
            (Code::Algebra(Algebra::Product), both @ [_, _])
            | (Code::Algebra(Algebra::Transpose), both @ [_])
            | (Code::Algebra(Algebra::CrossProduct), both @ ([_] | [_, _])) => is_double && are_plain(both),
            (Code::Algebra(Algebra::Determinant), only @ &[matrix]) => {
                let is_square = |shape: SmallShape| shape.extents()[0] == shape.extents()[1];
                are_plain(only)
                    && self.real_shape(matrix).is_some_and(is_square)
                    && self.predicted(matrix).shape() == Some(Shape::Matrix)
            }
            (Code::Algebra(Algebra::Cholesky), both @ [matrix])
            | (Code::Algebra(Algebra::SolveLower | Algebra::SolveUpper), both @ [matrix, _])
            | (Code::Algebra(Algebra::Solve), both @ ([matrix] | [matrix, _])) => {
                let ([rows, columns], [wanted, _]) =
                    [matrix, &expr].map(|part| self.real_shape(part).map_or([0; 2], SmallShape::extents)).into();
                are_plain(both) && rows == columns && rows == wanted
            }
            (Code::Call, [length]) if call.primitive().gives == Gives::Zeros(Mode::Double) => {
                self.instance.library_calls.contains(&expr.id) && length.literal_number().is_some()
            }
            _ => false,
        }
    }

    /// The call's value, if that is a scalar or doubles.
    pub(super) fn unrolled_value(&mut self, expr: &Expr<'a>, demand: Demand) -> Option<Flow<Repr>> {
        let shape = SmallShape::of_value(self.predicted(expr));
        (self.is_unrolled(expr) && (shape.is_some() || self.real_shape(expr).is_none())).then(|| {
            let elements = self.unrolled(expr, demand)?;
            match shape {
                None => Ok(elements[0].into()),
                Some(_) if elements.iter().any(|element| element.mode() != Some(Mode::Double)) => {
                    Err(self.give_up(expr, "these are not the doubles that were predicted"))
                }
                Some(shape) => Ok(Repr::Small(Small::new(shape, &self.floats(&elements)))),
            }
        })
    }

    fn floats(&mut self, elements: &[Scalar]) -> Vec<Value> {
        elements.iter().map(|element| element.to_float(&mut self.build)).collect()
    }

    fn float_elements(&mut self, expr: &Expr<'a>, demand: Demand) -> Flow<Vec<Value>> {
        self.elements(expr, demand).map(|elements| self.floats(&elements))
    }

    pub(super) fn unrolled(&mut self, expr: &Expr<'a>, demand: Demand) -> Flow<Vec<Scalar>> {
        let (Some(call), Some(count)) = (expr.as_call(), self.predicted(expr).count()) else {
            return Err(self.give_up(expr, "this has not the size that was predicted"));
        };
        let (inner, args) = (
            Self::inner_demand(call, Demand { is_nameless: demand.is_nameless, ..Demand::WHOLE }),
            call.unnamed().unwrap_or_default(),
        );
        self.report.small_operations += 1;
        let elements = match call.likely_primitive().code {
            Code::Elementwise { operation, formals, .. } => {
                let operands = self.arrange(call, formals).unwrap_or_default();
                let evaluate = |operand: Operand<'_, 'a>| match operand {
                    Operand::Given(arg) if self.is_spread(expr, arg) => self.elements(arg, Demand::NUMBERS),
                    Operand::Given(arg) => self.elements(arg, inner),
                    Operand::Constant(number) => Ok(vec![Scalar::double(self.build.float(number))]),
                };
                let operands: Vec<Vec<Scalar>> = operands.into_iter().map(evaluate).collect::<Flow<_>>()?;
                let at = |position: usize| {
                    Vec::from_iter(operands.iter().map(|elements| elements[position % elements.len()]))
                };
                (0..count as usize)
                    .map(|position| emit::apply(&mut self.build, operation, &at(position), Setting::default()))
                    .collect()
            }
            Code::Reduce(reduction) => {
                let terms = self.elements(args[0], inner)?;
                self.reduced(reduction, &terms).map(|result| vec![result])
            }
            Code::Combine => {
                let parts = args.iter().map(|part| self.elements(part, inner)).collect::<Flow<Vec<_>>>()?.concat();
                let has_double = parts.iter().any(|part| part.mode() == Some(Mode::Double));
                has_double.then(|| self.floats(&parts).into_iter().map(Scalar::double).collect())
            }
            Code::Subset | Code::Element => {
                let object = call.args[0].expr().unwrap_or(expr);
                let (all, selected) = (
                    self.elements(object, inner)?,
                    self.real_shape(object).and_then(|shape| shape.selected(&call.args[1..])),
                );
                selected.map(|selected| selected.into_iter().map(|position| all[position]).collect())
            }
            Code::Algebra(Algebra::Transpose) => {
                let (elements, extents) =
                    (self.elements(args[0], inner)?, self.real_shape(args[0]).map(SmallShape::extents));
                extents.map(|[rows, _]| small_algebra::transposed(&elements, rows))
            }
            Code::Algebra(role) => self
                .small_algebra(expr, call, role, &args)?
                .map(|floats| floats.into_iter().map(Scalar::double).collect()),
            _ => Some(vec![Scalar::double(self.build.float(0.0)); count as usize]),
        };
        let elements = elements.filter(|elements: &Vec<Scalar>| elements.len() == count as usize);
        elements.ok_or_else(|| self.give_up(expr, "these are not the vectors that were predicted"))
    }

    fn reduced(&mut self, reduction: Reduction, terms: &[Scalar]) -> Option<Scalar> {
        if let Reduction::Any | Reduction::All = reduction {
            let operation = if reduction == Reduction::Any { Operation::Or } else { Operation::And };
            let mut both = |so_far: Scalar, &next: &Scalar| {
                emit::apply(&mut self.build, operation, &[so_far, next], Setting::default())
            };
            return terms
                .iter()
                .all(|term| term.mode() == Some(Mode::Logical))
                .then(|| terms[1..].iter().try_fold(terms[0], &mut both))?;
        }
        terms.iter().all(|term| term.mode() == Some(Mode::Double)).then_some(())?;
        if let Reduction::WhichMin | Reduction::WhichMax = reduction {
            let beats = if reduction == Reduction::WhichMin { Operation::Less } else { Operation::Greater };
            let (mut best, mut place) = (terms[0].to_float(&mut self.build), self.build.int(1));
            for (position, &term) in (1_u32..).zip(terms) {
                let wins =
                    emit::apply(&mut self.build, beats, &[term, Scalar::double(best)], Setting::default())?.value;
                let (number, position) = (term.to_float(&mut self.build), self.build.int(position));
                (best, place) = (self.build.select(wins, number, best), self.build.select(wins, position, place));
            }
            return Some(Scalar::new(place, Class::Integer));
        } else if reduction != Reduction::Sum {
            let operation = if reduction == Reduction::Min { Operation::Min } else { Operation::Max };
            return emit::apply(&mut self.build, operation, &[terms, &terms[..1]].concat(), Setting::default());
        }
        let floats = self.floats(terms);
        let sum = self.build.push(Op::ExtendedSum, &floats, Ty::Float);
        // R has its own ways with NaN, and with a sum just past the largest double.
        let size = self.build.unary(Unary::Abs, sum);
        self.build.require_bits(Compare::NotEqual, size, f64::MAX.to_bits());
        Some(Scalar::double(sum))
    }

    fn small_algebra(
        &mut self,
        expr: &Expr<'a>,
        call: &Call<'a>,
        role: Algebra,
        args: &[&Expr<'a>],
    ) -> Flow<Option<Vec<Value>>> {
        let operands: Vec<Vec<Value>> =
            args.iter().map(|arg| self.float_elements(arg, Demand::WHOLE)).collect::<Flow<_>>()?;
        let shapes: Vec<SmallShape> = args.iter().filter_map(|arg| self.real_shape(arg)).collect();
        let (left, right, rows) = (&operands[0], &operands[operands.len() - 1], shapes[0].extents()[0]);
        Ok(match role {
            Algebra::Product => match factors(self.predicted(args[0]), self.predicted(args[1])) {
                Some([[_, Some(inner)], [Some(other), _]]) if inner == other => {
                    Some(small_algebra::product(&mut self.build, left, right, inner as usize))
                }
                _ => None,
            },
            Algebra::CrossProduct => (shapes[shapes.len() - 1].extents()[0] == rows)
                .then(|| small_algebra::product(&mut self.build, &small_algebra::transposed(left, rows), right, rows)),
            _ => {
                let build = &mut self.build;
                let (is_reliable, solution) = match role {
                    Algebra::Cholesky => small_algebra::cholesky(build, left, rows),
                    Algebra::Determinant => small_algebra::determinant(build, left, rows),
                    Algebra::Solve => small_algebra::solve(build, left, operands.get(1).map(|right| &right[..]), rows),
                    _ => small_algebra::substitute(build, left, right, rows, role == Algebra::SolveUpper),
                };
                let given: Vec<Repr> = shapes
                    .iter()
                    .zip(&operands)
                    .map(|(&shape, floats)| Repr::Small(Small::new(shape, floats)))
                    .collect();
                let (doubtful, done) =
                    (self.build.branch(is_reliable), self.build.new_block(&vec![Ty::Float; solution.len()]));
                self.build.jump(done, &solution);
                self.build.block = doubtful;
                let operands = Vec::from_iter(args.iter().copied().map(Operand::Given));
                let (general, shape) = (self.call_evaluated(expr, call, &operands, &given)?, shapes[shapes.len() - 1]);
                let general = match general.scalar() {
                    Some(number) => vec![number.to_float(&mut self.build)],
                    None => self.as_small(expr, general, shape, Demand::WHOLE)?.floats().to_vec(),
                };
                if general.len() != solution.len() {
                    return Err(self.give_up(expr, "this has not the size that was predicted"));
                }
                self.build.fall_into(done, &general);
                Some(self.build.function[done].params.clone())
            }
        })
    }

    /// `x[2] <- number` on a small variable. Gives the number.
    pub(super) fn update_small(
        &mut self,
        expr: &Expr<'a>,
        target: &Target<'a>,
        slot: Slot,
        value: &Expr<'a>,
        is_used: bool,
    ) -> Option<Flow<Repr>> {
        let shape = self.small_shape(slot)?;
        let mut update = || {
            let step = &target.steps[0];
            let positions = shape.selected(&step.args).filter(|all| {
                step.getter.primitive.code == Code::Subset
                    || all.len() == 1 && step.getter.primitive.code == Code::Element
            });
            let Some(number) = self.expr(value, Demand { is_nameless: !is_used, ..Demand::WHOLE })?.scalar() else {
                return Err(self.give_up(expr, "this is not the scalar that was predicted"));
            };
            self.require_boxable(number.into());
            let old = self.read_small(expr, target.variable, shape)?;
            let new = match (shape, positions, positional(&step.args)) {
                (SmallShape::Named(_), _, Some([subscript])) if step.getter.primitive.code != Code::Field => {
                    self.with_element(&Labelled::of(&old), subscript, number)?
                }
                (_, Some(positions), _) => {
                    let mut floats = old.floats().to_vec();
                    positions.into_iter().for_each(|position| floats[position] = number.to_float(&mut self.build));
                    Repr::Small(Small::new(shape, &floats))
                }
                _ => return Err(self.give_up(expr, "this is no element of a short vector")),
            };
            self.check_store(target.variable, slot, false);
            let store = self.begin_small_store(expr, slot, new)?;
            store.into_iter().for_each(|store| self.finish_small_store(store));
            Ok(number.into())
        };
        Some(update())
    }
}

/// Whether it is a vector as long as a matrix, or as one of its columns.
fn fills(vector: &Type, matrix: &Type) -> bool {
    (vector.shape(), matrix.shape()) == (Some(Shape::Vector), Some(Shape::Matrix))
        && [matrix.count(), matrix.size().extents[0]].contains(&vector.count())
}
