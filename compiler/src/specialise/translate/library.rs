//! Calls of the library from typed code: follows each function's row, and has the rules that need few lines.

use raot_abi::image::Expect;
use raot_abi::typed::layout;

use super::elementwise::Operand;
use super::repr::Repr;
use super::{Demand, Flow, Translator};
use crate::copies::shortcut;
use crate::emit::{Class, Scalar, Stored, has_layout};
use crate::hir::{Argument, Call, Callee, Expr, Variable, positional};
use crate::infer::Shape;
use crate::ir::{Compare, Helper, Mode, Value};
use crate::library::{ARRAY_CLASSES, IMPLICIT_CLASSES};
use crate::primitives::{Code, Operation, Reduction, Traits, View};
use crate::specialise::facts::SmallShape;

/// Past this many, `c` is a table, which the builtin makes with less code.
const MOST_COMBINED: usize = 12;

impl<'a> Translator<'a, '_, '_> {
    /// The function of the library that `expr` probably calls.
    fn likely_function(&self, expr: &Expr<'a>) -> Option<Variable<'a>> {
        let Callee::Name(variable) = expr.as_call()?.callee else { return None };
        let has_its_row = self.shared.functions.originals().has_its_row(variable.name, variable.primitive);
        (self.instance.library_calls.contains(&expr.id) && has_its_row).then_some(variable)
    }

    /// The rule for that function, unless a method of the program could take the call away from it.
    pub(super) fn likely_code(&self, expr: &Expr<'a>) -> Code {
        self.likely_function(expr)
            .filter(|&function| !self.is_overridden(function))
            .map_or(Code::Call, |function| function.primitive.code)
    }

    /// The same function, with the checks that the call reaches it.
    pub(super) fn library_function(&mut self, expr: &Expr<'a>) -> Option<Variable<'a>> {
        let function = self.likely_function(expr)?;
        if let Some(slot) = function
            .slot
            .filter(|&slot| !matches!(self.known(slot), Some(Repr::Scalar(_) | Repr::Stored(_) | Repr::Small(_))))
        {
            let value = self.settled(function, slot);
            let is_data = has_layout(&mut self.build, value, layout::FUNCTION, 0);
            self.build.require(is_data);
            self.build.require_bits(Compare::NotEqual, value, raot_abi::bits::FAILED);
        }
        if function.slot.is_some() || function.primitive.operator().is_none() {
            self.assume(function, Expect::LibraryFunction);
        }
        Some(function)
    }

    pub(super) fn is_overridden(&self, function: Variable<'a>) -> bool {
        let arrays = if function.primitive.is(Traits::DISPATCHES_ON_ARRAYS) { ARRAY_CLASSES } else { &[] };
        [IMPLICIT_CLASSES, arrays, &["default"]]
            .iter()
            .any(|classes| self.shared.facts.has_method(function.name, classes))
    }

    pub(super) fn call(&mut self, expr: &Expr<'a>, call: &Call<'a>, demand: Demand) -> Flow<Repr> {
        if call.passes_dots() {
            return Err(self.give_up(expr, "it passes `...` on"));
        } else if self.instance.callees.contains_key(&expr.id) {
            return self.call_function(expr, call);
        }
        let Some(function) = self.library_function(expr) else {
            return self
                .call_foreign(expr, call)
                .unwrap_or_else(|| Err(self.give_up(expr, "which function this calls is not known")));
        };
        if self.is_overridden(function) {
            return Err(self.give_up(expr, format!("the program has its own method of `{}`", function.name)));
        }
        if let Some((_, inner)) = shortcut(call)
            && let Some(inner_call) = inner.as_call().filter(|_| self.instance.copies.contains_key(&expr.id))
            && self.likely_code(inner) != Code::Call
            && self.library_function(inner).is_some()
            && let Some(result) = self.call_foreign(expr, inner_call)
        {
            return result;
        }
        let by_rule = (self.on_named(expr, call, demand).or_else(|| self.unrolled_value(expr, demand)))
            .or_else(|| self.on_complex(expr, call))
            .or_else(|| self.on_planes(expr, call))
            .or_else(|| self.by_rule(expr, call, function.primitive.code, demand));
        by_rule.unwrap_or_else(|| self.call_builtin(expr, call, |translator, arg| translator.expr(arg, Demand::WHOLE)))
    }

    /// `None`, with nothing written, where the rule does not apply.
    fn by_rule(&mut self, expr: &Expr<'a>, call: &Call<'a>, code: Code, demand: Demand) -> Option<Flow<Repr>> {
        match (code, positional(&call.args)) {
            (Code::View(View::Outer | View::Swept), _) => {
                self.view(expr, demand).map(|array| array.map(Repr::Array)).or_else(|| self.call_foreign(expr, call))
            }
            (Code::Call | Code::Loop(_), _) => self.call_foreign(expr, call),
            (Code::CallWithList, _) => self.call_with_list(expr, call),
            (Code::DispatchClass, _) => call.unnamed().map(|args| self.dispatch_class(&args)),
            (Code::IsPredicted { .. }, _) => {
                self.instance.verdict(expr).map(|verdict| Ok(Scalar::logical(self.build.bool(verdict)).into()))
            }
            (Code::Fitting, _) => positional(&call.args).map(|[value, like]| self.fitting(value, like)),
            (Code::Subset, _) => self
                .subscript(call, demand)
                .or_else(|| self.text_element(call, demand))
                .or_else(|| self.cell(call, demand)),
            (Code::Element, _) => self
                .subscript(call, demand)
                .or_else(|| self.text_element(call, demand))
                .or_else(|| self.element(expr, call)),
            (Code::Field, _) => self.element(expr, call),
            (Code::Elementwise { operation, .. }, only) => match (operation, only) {
                (Operation::Equal | Operation::NotEqual, _) => self.compare_text(call, operation, demand),
                (Operation::IsNa, Some([x])) => self.is_element_missing(x, demand),
                _ => None,
            }
            .or_else(|| self.elementwise(expr, call, demand)),
            (Code::Reduce(reduction), only) => only
                .filter(|_| reduction == Reduction::Sum)
                .and_then(|[x]| self.masked_sum(x))
                .or_else(|| self.reduction(expr, call, reduction, demand)),
            (Code::Margin { reduction, of_rows }, Some([x])) => self.margin(x, reduction, of_rows, demand),
            (Code::Pass, Some([x])) => Some(self.expr(x, demand)),
            (Code::Pass, _) if call.args.is_empty() && call.likely_primitive().is(Traits::INVISIBLE) => {
                Some(Ok(self.null()))
            }
            (Code::Length, Some([x])) => {
                Some(self.expr(x, Demand::NUMBERS).map(|x| Scalar::new(self.length_of(x), Class::Integer).into()))
            }
            (Code::Extent(axis), Some([x])) if self.predicted(x).shape() == Some(Shape::Matrix) => {
                Some(self.extent(x, axis))
            }
            (Code::IsNull, Some([x])) => Some(self.expr(x, Demand::NUMBERS).map(|x| {
                let boxed = self.boxed(&x);
                Scalar::logical(self.build.compare_bits(Compare::Equal, boxed, raot_abi::bits::NULL)).into()
            })),
            (Code::HasMode { is_text }, Some([x])) if self.predicted(x).numbers().is_some() => {
                Some(self.has_mode(expr, call, x, is_text))
            }
            (Code::Assert, _) => self.assertions(call),
            (Code::CheckDeclared, _) => self.check_declared(call),
            (Code::AskAhead, _) => {
                self.loops.ask_ahead();
                Some(Ok(self.null()))
            }
            (Code::DeclaredExtent, _) => self.declared_extent(call),
            (Code::HintedMatrix { thin_axis }, _) => self.hinted_matrix(expr, call, thin_axis),
            (Code::Combine, _) => self.combine(expr, call).or_else(|| self.joined(call)),
            (Code::Record, _) => self.record(expr, call),
            (Code::Draw(draw, formals), _) => self.draw(expr, call, draw, formals),
            _ => None,
        }
    }

    /// Numbers in registers need no object to answer.
    fn has_mode(&mut self, expr: &Expr<'a>, call: &Call<'a>, x: &Expr<'a>, is_text: bool) -> Flow<Repr> {
        let value = self.expr_or_small(x, Demand::WHOLE)?;
        let is_numeric = match value {
            Repr::Scalar(scalar) => scalar.class != Class::Logical,
            Repr::Small(small) => small.shape != SmallShape::Complex,
            _ => return self.call_evaluated(expr, call, &[Operand::Given(x)], &[value]),
        };
        Ok(Scalar::logical(self.build.bool(is_numeric && !is_text)).into())
    }

    fn extent(&mut self, matrix: &Expr<'a>, axis: usize) -> Flow<Repr> {
        let matrix = self.stored_operand(matrix, Demand::NUMBERS)?;
        matrix.require_layout(&mut self.build, layout::MATRIX, layout::MATRIX);
        Ok(Scalar::new(matrix.extents(&mut self.build)[axis], Class::Integer).into())
    }

    fn dispatch_class(&mut self, args: &[&Expr<'a>]) -> Flow<Repr> {
        let boxed = |arg: &&Expr<'a>| self.expr(arg, Demand::WHOLE).map(|value| self.boxed(&value));
        let operands: Vec<Value> = args.iter().map(boxed).collect::<Flow<_>>()?;
        Ok(Repr::Boxed(self.build.call(Helper::DispatchClass, &operands)))
    }

    fn fitting(&mut self, value: &Expr<'a>, like: &Expr<'a>) -> Flow<Repr> {
        let mut bare = |expr: &Expr<'a>| {
            let (Some(numbers), value) = (self.predicted(expr).numbers(), self.expr(expr, Demand::WHOLE)?) else {
                return Err(self.give_up(expr, "this is not predicted to be a number"));
            };
            Ok(value.scalar().filter(|scalar| scalar.mode().is_some()).unwrap_or_else(|| {
                let boxed = self.boxed(&value);
                Scalar::unboxed(&mut self.build, boxed, numbers.mode.or(Some(Mode::Double)))
            }))
        };
        let (scalar, widest) = (bare(value)?, bare(like)?);
        if scalar.mode() > widest.mode() {
            return Err(self.give_up(value, "this does not fit the vector of results"));
        }
        Ok(scalar.into())
    }

    /// `stopifnot`, where every condition holds.
    fn assertions(&mut self, call: &Call<'a>) -> Option<Flow<Repr>> {
        let is_condition =
            |arg: &&Argument<'a>| arg.name.is_none_or(|name| !["exprs", "exprObject", "local"].contains(&name));
        let conditions: Vec<&Expr<'a>> =
            call.args.iter().map(|arg| Some(arg).filter(is_condition)?.expr()).collect::<Option<_>>()?;
        let mut check = || {
            for condition in &conditions {
                let holds = match self.operand(condition, Demand::NUMBERS)? {
                    Repr::Scalar(scalar) => Some(scalar),
                    Repr::Boxed(boxed) => Some(Scalar::unboxed(&mut self.build, boxed, Some(Mode::Logical))),
                    several => self.reduce(Reduction::All, several, Demand::NUMBERS),
                };
                match holds.filter(|holds| holds.class == Class::Logical) {
                    Some(holds) if self.build.function.constant_of(holds.value) == Some(0) => {
                        return Err(self.give_up(condition, "this condition is false"));
                    }
                    Some(holds) => self.build.require(holds.value),
                    None => return Err(self.give_up(condition, "this condition is not logical")),
                }
            }
            Ok(self.null())
        };
        Some(check())
    }

    /// `c` of a few scalars.
    fn combine(&mut self, expr: &Expr<'a>, call: &Call<'a>) -> Option<Flow<Repr>> {
        let are_scalars =
            |exprs: &Vec<&Expr<'a>>| exprs.iter().all(|arg| self.predicted(arg).shape() == Some(Shape::Scalar));
        let exprs = call.unnamed().filter(are_scalars)?;
        let mode = self.predicted(expr).numbers()?.mode.filter(|_| (2..=MOST_COMBINED).contains(&exprs.len()))?;
        let mut combine = || {
            let parts: Vec<Repr> = exprs.iter().map(|arg| self.expr(arg, Demand::WHOLE)).collect::<Flow<_>>()?;
            let has_mode = |scalars: &Vec<Scalar>| {
                scalars.iter().map(|scalar| scalar.mode()).max() == Some(Some(mode))
                    && (mode == Mode::Double || scalars.iter().all(|scalar| scalar.mode().is_some()))
            };
            let Some(scalars) = parts.iter().map(|part| part.scalar()).collect::<Option<_>>().filter(has_mode) else {
                return self.call_evaluated(
                    expr,
                    call,
                    &Vec::from_iter(exprs.iter().copied().map(Operand::Given)),
                    &parts,
                );
            };
            let length = self.build.int(scalars.len() as u32);
            let vector = Stored::allocate(&mut self.build, mode, length, None);
            for (index, scalar) in (0..).zip(scalars) {
                let index = self.build.int(index);
                vector.store(&mut self.build, index, scalar);
            }
            Ok(Repr::Stored(vector))
        };
        Some(combine())
    }
}
