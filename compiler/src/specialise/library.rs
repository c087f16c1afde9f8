//! Calls of the library from typed code: picks a rule for each function, and has those of the single functions.

use raot_abi::image::{self, Expect};
use raot_abi::operator::Operator;
use raot_abi::typed::layout;

use super::builtins::IMPLICIT;
use super::facts::HEAP;
use super::repr::{Class, Repr, Scalar};
use super::translator::{Demand, Flow, Translator};
use crate::hir::{Argument, Call, Callee, Expr, Kind, Operand, Variable, positional};
use crate::infer::rules::literal_number;
use crate::infer::{Shape, Type};
use crate::ir::{Binary, Compare, Helper, Mode, Ty};
use crate::library::Entry;
use crate::source::syntax::string_of;

/// Past this many, `c` is a table, which the builtin makes with less code.
const MOST_COMBINED: usize = 12;

impl<'a> Translator<'a, '_, '_> {
    /// The name of the library function that `expr` calls, with the checks that it does.
    pub fn library_name(&mut self, expr: &Expr<'a>) -> Flow<Option<&'a str>> {
        let Some((name, variable)) = self.predicted_library_call(expr) else { return Ok(None) };
        if let Some(slot) =
            variable.slot.filter(|&slot| !matches!(self.known(slot), Some(Repr::Scalar(_) | Repr::Array(_))))
        {
            let value = self.settled(variable, slot);
            let is_data = self.has_layout(value, layout::FUNCTION, 0);
            self.guard(is_data);
        }
        if variable.slot.is_some() || Operator::named(name).is_none() {
            self.assume(variable, Expect::LibraryFunction);
        }
        Ok(Some(name))
    }

    pub fn predicted_library_call(&self, expr: &Expr<'a>) -> Option<(&'a str, Variable<'a>)> {
        let Callee::Name(variable) = expr.as_call()?.callee else { return None };
        let is_replaced = matches!(self.shared.library.find(variable.name, self.shared.packages), Some(Entry::Definition(own)) if own.package().is_some());
        (self.instance.library_calls.contains(&expr.id) && !is_replaced).then_some((variable.name, variable))
    }

    pub fn call(&mut self, expr: &Expr<'a>, call: &Call<'a>, demand: Demand) -> Flow<Repr> {
        if call.args.iter().any(|arg| matches!(arg.value, Operand::Dots(_))) {
            return Err(self.give_up(expr, "it passes `...` on"));
        }
        if let Some(&callee) = self.instance.callees.get(&expr.id) {
            return self.call_function(expr, call, callee);
        }
        let Some(name) = self.library_name(expr)? else {
            return Err(self.give_up(expr, "which function this calls is not known"));
        };
        // A method for plain numbers would take the call away from the rules below.
        let has_array_method = name == "mean" && self.has_implicit_method(name, &["matrix", "array"]);
        if has_array_method
            || self.has_implicit_method(name, IMPLICIT)
            || self.shared.defines(&format!("{name}.default"))
        {
            return Err(self.give_up(expr, format!("the program has its own method of `{name}`")));
        }
        let special = match (name, positional(&call.args)) {
            ("[" | "[[", _) => self
                .subscript(name, &call.args, demand)
                .or_else(|| self.text_element(name, call, demand))
                .or_else(|| self.number_by_name(expr, name, call, demand))
                .or_else(|| self.element(expr, name, call)),
            ("==" | "!=", _) => self.compare_text(name, call, demand),
            ("dnorm", _) => self.normal_density(expr, call, demand),
            ("sum", Some([x])) => self.masked_sum(x),
            ("stopifnot", _) => self.assertions(call),
            ("$", _) => self.element(expr, name, call),
            ("invisible" | "identity" | "force", Some([x])) => Some(self.expr(x, demand)),
            ("length", Some([x])) => {
                Some(self.expr(x, Demand::NUMBERS).map(|x| Scalar::new(self.length_of(&x), Class::Integer).into()))
            }
            ("nrow" | "ncol", Some([x])) if self.predicted(x).shape() == Some(Shape::Matrix) => {
                Some(self.extent(x, name == "ncol"))
            }
            ("is.null", Some([x])) => Some(self.expr(x, Demand::NUMBERS).map(|x| {
                let boxed = self.boxed(&x);
                Scalar::new(self.build.compare_bits(Compare::Equal, boxed, raot_abi::bits::NULL), Class::Logical).into()
            })),
            ("is.na", Some([x])) => self.is_element_missing(x, demand),
            ("invisible", _) if call.args.is_empty() => Some(Ok(Repr::Boxed(self.build.any(raot_abi::bits::NULL)))),
            (".check_declared", _) => self.declared_scalar(call),
            ("c", _) => self.combine(expr, call),
            ("runif" | "rnorm" | "rexp", _) => self.draw(expr, name, call),
            ("%*%" | ".compiled_product" | "crossprod" | "forwardsolve" | "backsolve", _) => {
                self.rewrite_algebra(expr, name, call)
            }
            _ => None,
        };
        special.or_else(|| self.inline(expr, name, call, demand)).unwrap_or_else(|| {
            let builtin = self.pure_builtin(expr, name)?;
            self.call_builtin(expr, builtin, &call.args, |translator, arg| translator.expr(arg, Demand::WHOLE))
        })
    }

    fn extent(&mut self, matrix: &Expr<'a>, is_columns: bool) -> Flow<Repr> {
        let array = self.array_operand(matrix, Demand::NUMBERS)?;
        self.guard_layout(array, layout::MATRIX, layout::MATRIX);
        Ok(Scalar::new(self.extents(array)[usize::from(is_columns)], Class::Integer).into())
    }

    /// `x$name`, or `x[[i]]` on what is known to be a list.
    fn element(&mut self, expr: &Expr<'a>, name: &'a str, call: &Call<'a>) -> Option<Flow<Repr>> {
        let [object, subscript] = positional(&call.args).filter(|_| name != "[")?;
        if let Kind::Variable(machine @ Variable { name: ".Machine", slot: None, .. }) = object.kind {
            let constant = match string_of(subscript.syntax)? {
                "integer.max" => self.whole_constant(i32::MAX.into(), Class::Integer),
                "double.eps" => Scalar::new(self.build.float(f64::EPSILON), Class::Double),
                "double.xmax" => Scalar::new(self.build.float(f64::MAX), Class::Double),
                "double.xmin" => Scalar::new(self.build.float(f64::MIN_POSITIVE), Class::Double),
                _ => return None,
            };
            self.assume(machine, Expect::InPlace);
            return Some(Ok(constant.into()));
        }
        if name != "$" && !matches!(self.predicted(object), Type::List(_)) || self.predicted(object).numbers().is_some()
        {
            return None;
        }
        let mut lend = || {
            let values =
                [self.expr(object, Demand::WHOLE)?, self.expr(subscript, Demand::WHOLE)?].map(|repr| self.boxed(&repr));
            let site = self.library_site(expr, name, Vec::new());
            let element = self.helper(Helper::LendElement, &[site], &values);
            self.guard_bits(Compare::NotEqual, element, raot_abi::bits::FAILED);
            self.statement.reads.insert(HEAP);
            self.work.scalar_operations += 1;
            Ok(self.refine_scalar(element, self.predicted(expr)))
        };
        Some(lend())
    }

    /// `x["name"]` where the name cannot show, which is then `x[["name"]]` unless that fails.
    fn number_by_name(&mut self, expr: &Expr<'a>, name: &str, call: &Call<'a>, demand: Demand) -> Option<Flow<Repr>> {
        let [object, label] = positional(&call.args).filter(|_| name == "[" && demand.is_nameless)?;
        (self.predicted(object).numbers().is_some() && *self.predicted(label) == Type::Text).then(|| {
            let object = self.array_operand(object, Demand::WHOLE)?.boxed;
            let label = self.expr(label, Demand::NUMBERS)?;
            let label = self.boxed(&label);
            let is_text = self.build.push(crate::ir::Op::IsText, &[label], Ty::Bool);
            self.guard(is_text);
            let number = self.try_call(expr, "[[", vec![(None, image::Operand::Given); 2], &[object, label]);
            Ok(self.refine_scalar(number, self.predicted(expr)))
        })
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
                    Repr::Boxed(boxed) => Some(self.unbox(boxed, Some(Mode::Logical))),
                    several => self.reduce("all", &several, Demand::NUMBERS),
                };
                match holds.filter(|holds| holds.class == Class::Logical) {
                    Some(holds) => self.guard(holds.value),
                    None => return Err(self.give_up(condition, "this condition is not logical")),
                }
            }
            Ok(Repr::Boxed(self.build.any(raot_abi::bits::NULL)))
        };
        Some(check())
    }

    /// The declaration of a scalar, which unboxing it has checked.
    fn declared_scalar(&mut self, call: &Call<'a>) -> Option<Flow<Repr>> {
        let [x, _, mode, size] = positional(&call.args)?;
        let Kind::Variable(Variable { slot: Some(slot), .. }) = x.kind else { return None };
        let actual = ["logical", "integer", "double"][self.known(slot)?.scalar()?.mode()? as usize];
        (string_of(mode.syntax) == Some(actual) && literal_number(size) == Some(1.0))
            .then(|| Ok(Repr::Boxed(self.build.any(raot_abi::bits::NULL))))
    }

    /// `c` of a few scalars.
    fn combine(&mut self, expr: &Expr<'a>, call: &Call<'a>) -> Option<Flow<Repr>> {
        let is_scalar = |arg: &&Expr<'a>| self.predicted(arg).shape() == Some(Shape::Scalar);
        let exprs: Vec<&Expr<'a>> = call
            .args
            .iter()
            .map(|arg| arg.expr().filter(|_| arg.name.is_none()).filter(is_scalar))
            .collect::<Option<_>>()?;
        let mode = self.predicted(expr).numbers()?.mode.filter(|_| (2..=MOST_COMBINED).contains(&exprs.len()))?;
        let mut combine = || {
            let parts: Vec<Repr> = exprs.iter().map(|arg| self.expr(arg, Demand::WHOLE)).collect::<Flow<_>>()?;
            let scalars: Option<Vec<Scalar>> = parts.iter().map(Repr::scalar).collect();
            let has_mode = |scalars: &Vec<Scalar>| match scalars.iter().map(|scalar| scalar.mode()).max() {
                Some(Some(widest)) => {
                    widest == mode && (mode == Mode::Double || scalars.iter().all(|scalar| scalar.mode().is_some()))
                }
                _ => false,
            };
            let Some(scalars) = scalars.filter(has_mode) else {
                return self.call_evaluated(expr, "c", call, &exprs, parts);
            };
            let length = self.build.int(scalars.len() as u32);
            let array = self.new_array(mode, length, None);
            for (index, scalar) in (0..).zip(scalars) {
                let index = self.build.int(index);
                self.store_element(array, index, scalar);
            }
            Ok(Repr::Array(array))
        };
        Some(combine())
    }

    /// One random number.
    fn draw(&mut self, expr: &Expr<'a>, name: &str, call: &Call<'a>) -> Option<Flow<Repr>> {
        let formals: &[&str] = match name {
            "runif" => &["n", "min", "max"],
            "rnorm" => &["n", "mean", "sd"],
            _ => &["n", "rate"],
        };
        let positions = crate::source::syntax::match_names(call.args.iter().map(|arg| arg.name), formals)
            .filter(|positions| positions.is_sorted())?;
        let exprs: Vec<&Expr<'a>> = call.args.iter().map(Argument::expr).collect::<Option<_>>()?;
        let is_single = positions.first() == Some(&0) && literal_number(exprs[0]) == Some(1.0);
        if !is_single
            || self.can_start_over()
            || exprs.iter().any(|arg| self.predicted(arg).shape() != Some(Shape::Scalar))
        {
            return None;
        }
        let mut draw = || {
            let (effects, mut parameters) =
                (self.statement.saved.len(), [f64::from(name == "rexp"), 1.0].map(|default| self.build.float(default)));
            for (position, arg) in positions.iter().zip(&exprs).skip(1) {
                parameters[position - 1] = self.number(arg, Demand::NUMBERS)?.to_float(&mut self.build);
            }
            let (shift, scale, helper) = match (name, parameters) {
                ("runif", [low, high]) => (Some(low), self.build.binary(Binary::Subtract, high, low), Helper::Uniform),
                ("rnorm", [mean, sd]) => (Some(mean), sd, Helper::Normal),
                (_, [rate, one]) => (None, self.build.binary(Binary::Divide, one, rate), Helper::Exponential),
            };
            // R draws nothing where the spread is zero or a parameter is not finite.
            self.guard_bits(Compare::Greater, scale, 0);
            for parameter in shift.into_iter().chain([scale]) {
                let size = self.build.unary(crate::ir::Unary::Abs, parameter);
                self.guard_bits(Compare::Less, size, f64::INFINITY.to_bits());
            }
            let standard = self.build.call(helper, &[]);
            let scaled = self.build.binary(Binary::Multiply, scale, standard);
            let value =
                Scalar::new(shift.map_or(scaled, |shift| self.build.binary(Binary::Add, shift, scaled)), Class::Double)
                    .into();
            self.save(expr, &value, effects);
            self.work.scalar_operations += 2;
            Ok(value)
        };
        Some(draw())
    }
}
