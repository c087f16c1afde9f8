//! Calls of the library from typed code: inline where there is a rule, and otherwise through a pure builtin.

use std::rc::Rc;

use raot_abi::image::{self, Expect};
use raot_abi::operator::Operator;
use raot_abi::typed::layout;

use super::facts::HEAP;
use super::fusion::{Fused, Tree};
use super::nameless::drops_names;
use super::ranges::Direction;
use super::repr::{Class, Repr, Scalar};
use super::translator::{Demand, Flow, Translator};
use crate::hir::{Argument, Call, Callee, Expr, Kind, Operand, Variable, positional};
use crate::infer::rules::{ARITHMETIC, COMPARISONS, MATHS, REDUCTIONS, literal_number};
use crate::infer::{Shape, Type};
use crate::ir::{Binary, Compare, Helper, Mode, Ty, Value};
use crate::library::{Builtin, Entry};
use crate::syntax::string_of;

/// The other functions that have a rule for scalars or for vectors.
const INLINED: &[&str] = &[
    "!",
    "&",
    "|",
    "xor",
    "pmin",
    "pmax",
    "ifelse",
    "as.numeric",
    "as.double",
    "as.integer",
    "as.logical",
    "is.na",
    "is.finite",
    "bitwAnd",
    "bitwOr",
    "bitwXor",
    "bitwShiftL",
    "bitwShiftR",
    "sign",
    ".as_double_scalar",
    ".as_integer_scalar",
    ".as_logical_scalar",
];
/// The classes that a value without a `class` attribute may dispatch on.
const IMPLICIT: &[&str] =
    &["double", "integer", "numeric", "logical", "character", "complex", "list", "function", "NULL"];

/// Past this many, `c` is a table, which the builtin makes with less code.
const MOST_COMBINED: usize = 12;

pub type SiteArgs = Vec<(Option<u32>, image::Operand)>;

impl<'a, 's> Translator<'a, 's, '_> {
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
        if self.has_implicit_method(name, IMPLICIT) || self.shared.defines(&format!("{name}.default")) {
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
            ("%*%" | ".compiled_product" | "forwardsolve" | "backsolve", _) => self.rewrite_algebra(expr, name, call),
            _ => None,
        };
        special.or_else(|| self.inline(expr, name, call, demand)).unwrap_or_else(|| {
            let builtin = self.pure_builtin(expr, name)?;
            self.call_builtin(expr, builtin, &call.args, |translator, arg| translator.expr(arg, Demand::WHOLE))
        })
    }

    fn has_implicit_method(&self, generic: &str, classes: &[&str]) -> bool {
        classes.iter().any(|class| self.shared.defines(&format!("{generic}.{class}")))
    }

    /// The builtin that a call of `name` runs when its first argument has no class.
    fn pure_builtin(&mut self, expr: &Expr<'a>, name: &str) -> Flow<&'s Builtin> {
        let library = self.shared.library;
        let is_generic = |name: &str| {
            library
                .definitions
                .get(name)
                .is_some_and(|all| all[0].source.trim_end().ends_with(&format!("UseMethod(\"{name}\")")))
        };
        // `sort` checks its other arguments before it dispatches.
        let is_generic =
            |name: &str| is_generic(name) || name == "sort" && expr.as_call().is_some_and(|call| call.args.len() == 1);
        let has_own_methods = IMPLICIT.iter().any(|class| library.find(&format!("{name}.{class}"), &[]).is_some());
        let default = || {
            library.builtins.get(format!("{name}.default").as_str()).filter(|_| is_generic(name) && !has_own_methods)
        };
        match library.builtins.get(name).or_else(default) {
            Some(builtin) if (builtin.is("pure") || builtin.is("random")) && !builtin.is("lazy") => Ok(builtin),
            _ if library.find(name, &[]).is_none() => Err(self.give_up(expr, format!("`{name}` is not defined"))),
            _ => Err(self.give_up(expr, format!("`{name}` has effects or may run R code"))),
        }
    }

    /// Describes arguments to the runtime, and appends the values of those that are not constant to `given`.
    /// Also gives the first argument, boxed, unless it is a constant or a scalar.
    pub fn pass_arguments(
        &mut self,
        args: &[Argument<'a>],
        given: &mut Vec<Value>,
        mut evaluate: impl FnMut(&mut Self, &Expr<'a>) -> Flow<Repr>,
    ) -> Flow<(SiteArgs, Option<Value>)> {
        let (mut described, mut first) = (Vec::new(), None);
        for arg in args {
            let operand = match arg.expr() {
                None => image::Operand::Empty,
                Some(Expr { kind: Kind::Constant(literal), .. }) => {
                    image::Operand::Constant { node: self.shared.image.node(literal) }
                }
                Some(expr) => {
                    let value = evaluate(self, expr)?;
                    given.push(self.boxed(&value));
                    first =
                        first.or(given.last().copied().filter(|_| described.is_empty() && value.scalar().is_none()));
                    image::Operand::Given
                }
            };
            described.push((self.shared.image.name(arg.name), operand));
        }
        Ok((described, first))
    }

    pub fn library_site(&mut self, expr: &Expr<'a>, name: &'a str, args: SiteArgs) -> u32 {
        self.shared.needed.insert(name);
        let call = self.shared.image.node(expr.syntax);
        self.shared.image.site(call, expr.syntax.span, Some(Variable { name, depth: 0, slot: None }), args)
    }

    fn call_builtin(
        &mut self,
        expr: &Expr<'a>,
        builtin: &'s Builtin,
        args: &[Argument<'a>],
        evaluate: impl FnMut(&mut Self, &Expr<'a>) -> Flow<Repr>,
    ) -> Flow<Repr> {
        if builtin.is("random") && self.can_start_over() {
            return Err(self.give_up(expr, "it draws random numbers"));
        }
        let (effects, mut given) = (self.statement.saved.len(), Vec::new());
        let (args, first) = self.pass_arguments(args, &mut given, evaluate)?;
        if let (Some(generic), Some(first)) = (builtin.name.strip_suffix(".default"), first) {
            let methods = ["matrix", "array"].map(|class| format!("{generic}.{class}"));
            let is_special = methods
                .iter()
                .any(|method| self.shared.library.find(method, &[]).is_some() || self.shared.defines(method));
            let is_plain = self.has_layout(
                first,
                layout::OBJECT | if is_special { layout::MATRIX | layout::OTHER_ARRAY } else { 0 },
                0,
            );
            self.guard(is_plain);
        }
        let result = self.try_call(expr, builtin.name, args, &given);
        if builtin.is("random") {
            self.save(expr, &Repr::Boxed(result), effects);
        }
        Ok(self.refine_scalar(result, self.predicted(expr)))
    }

    /// Gives an owned value.
    pub fn try_call(&mut self, expr: &Expr<'a>, name: &'a str, args: SiteArgs, given: &[Value]) -> Value {
        self.try_call_unless(None, expr, name, args, given)
    }

    /// The same, unless `known` is the result already. It is owned, or `NULL`.
    pub fn try_call_unless(
        &mut self,
        known: Option<Value>,
        expr: &Expr<'a>,
        name: &'a str,
        args: SiteArgs,
        given: &[Value],
    ) -> Value {
        // A temporary is not needed again, not even if the call fails, so the builtin takes it over.
        let (mut owned, mut temporaries) = (0_i64, Vec::new());
        for (position, value) in given.iter().enumerate().take(63) {
            if let Some(at) = self.statement.owned.iter().position(|own| own == value) {
                temporaries.push(self.statement.owned.remove(at));
                owned |= 1 << position;
            }
        }
        let done = known.map(|known| {
            let is_known = self.build.compare_bits(Compare::NotEqual, known, raot_abi::bits::NULL);
            let (unknown, done) = (self.build.branch(is_known), self.build.new_block(&[Ty::Any]));
            temporaries.iter().for_each(|&temporary| self.build.release(temporary));
            self.build.jump(done, &[known]);
            self.build.block = unknown;
            done
        });
        let (site, owned, [pointer, count]) =
            (self.library_site(expr, name, args), self.build.int(owned), self.build.array(given));
        let mut result = self.helper(Helper::TryCall, &[site], &[owned, pointer, count]);
        if let Some(done) = done {
            self.build.fall_into(done, &[result]);
            result = self.build.param(done, 0);
        }
        if self.predicted(expr).shape() != Some(Shape::Scalar) {
            given.iter().for_each(|&value| self.share(value));
        }
        self.statement.reads.insert(HEAP);
        self.work.builtin_calls += 1;
        self.adopt(result)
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

    /// Calls the builtin after all, with the values that `exprs` have given.
    fn call_evaluated(
        &mut self,
        expr: &Expr<'a>,
        name: &str,
        call: &Call<'a>,
        exprs: &[&Expr<'a>],
        values: Vec<Repr>,
    ) -> Flow<Repr> {
        let (builtin, mut values) = (self.pure_builtin(expr, name)?, exprs.iter().zip(values));
        // Constants are passed as they stand, so their values are passed over.
        self.call_builtin(expr, builtin, &call.args, |translator, arg| match values.find(|(own, _)| own.id == arg.id) {
            Some((_, value)) => Ok(value),
            None => translator.expr(arg, Demand::WHOLE),
        })
    }

    /// One random number.
    fn draw(&mut self, expr: &Expr<'a>, name: &str, call: &Call<'a>) -> Option<Flow<Repr>> {
        let formals: &[&str] = match name {
            "runif" => &["n", "min", "max"],
            "rnorm" => &["n", "mean", "sd"],
            _ => &["n", "rate"],
        };
        let positions = crate::syntax::match_names(call.args.iter().map(|arg| arg.name), formals)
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

    /// A range or an identity matrix as part of a fused expression.
    fn generated(&mut self, expr: &Expr<'a>) -> Option<Flow<Repr>> {
        let expr = expr.without_parentheses();
        let fused = |tree: Tree, mode: Mode, rows: Value, columns: Option<Value>| {
            Repr::Fused(Rc::new(Fused { tree: Rc::new(tree), mode, rows: Some(rows), columns, is_flat: false }))
        };
        if self.range_class(expr) == Some(Class::Integer) {
            let span = self.range(expr, Direction::Either);
            return Some(span.map(|span| {
                fused(Tree::Sequence { start: span.start, step: span.step }, Mode::Integer, span.count, None)
            }));
        }
        let [size] = positional(&expr.as_call()?.args)
            .filter(|_| matches!(self.predicted_library_call(expr), Some(("diag", _))))?;
        (self.predicted(size).shape() == Some(Shape::Scalar)).then(|| {
            self.library_name(expr)?;
            let Some(size) = self.expr(size, Demand::WHOLE)?.scalar() else {
                return Err(self.give_up(expr, "the size is not a scalar"));
            };
            let size = size.to_int(&mut self.build);
            self.guard_range(size, 1, i32::MAX.into());
            Ok(fused(Tree::Identity, Mode::Double, size, Some(size)))
        })
    }

    /// Arithmetic, comparison, maths and reductions.
    fn inline(&mut self, expr: &Expr<'a>, name: &'a str, call: &Call<'a>, demand: Demand) -> Option<Flow<Repr>> {
        let exprs: Vec<&Expr<'a>> =
            call.args.iter().map(|arg| arg.expr().filter(|_| arg.name.is_none())).collect::<Option<_>>()?;
        let exprs = &exprs[..if name.starts_with(".as_") { exprs.len().min(1) } else { exprs.len() }];
        let has_rule = [ARITHMETIC, COMPARISONS, MATHS, REDUCTIONS, INLINED].iter().any(|names| names.contains(&name));
        if !has_rule || exprs.is_empty() || exprs.iter().any(|arg| self.predicted(arg).numbers().is_none()) {
            return None;
        }
        let is_index = demand.is_index && matches!(name, "+" | "-" | "*" | "min" | "max");
        let inner = Demand {
            is_nameless: drops_names(call, demand.is_nameless),
            is_index,
            is_subscript: is_index && demand.is_subscript,
        };
        let mut inline = || {
            let mut operands = Vec::new();
            for arg in exprs {
                if name == "ifelse" && !operands.is_empty() && self.has_effects(arg) {
                    return Err(self.give_up(arg, "`ifelse` may not evaluate this"));
                }
                operands.push(self.generated(arg).unwrap_or_else(|| self.operand(arg, inner))?);
            }
            if let Some(result) = self.apply_rule(name, &operands, demand, inner) {
                let is_single = name.starts_with("as.") && self.predicted(expr).shape() == Some(Shape::Scalar);
                return Ok(is_single.then(|| self.single(&result)).flatten().map_or(result, Repr::from));
            }
            self.call_evaluated(expr, name, call, exprs, operands)
        };
        Some(inline())
    }

    pub fn apply_rule(&mut self, name: &str, operands: &[Repr], demand: Demand, inner: Demand) -> Option<Repr> {
        let Some(scalars) = operands.iter().map(Repr::scalar).collect::<Option<Vec<Scalar>>>() else {
            return match (name, operands) {
                (_, [only]) if REDUCTIONS.contains(&name) => self.reduce(name, only, demand).map(Repr::from),
                ("as.numeric" | "as.double", [Repr::Fused(own)]) if own.mode == Mode::Double && own.is_flat => {
                    let rows = Some(self.element_count(own));
                    Some(Repr::Fused(Rc::new(Fused { tree: own.tree.clone(), rows, columns: None, ..**own })))
                }
                _ if REDUCTIONS.contains(&name)
                    || name.starts_with(['a', 'i', 'b', '.']) && INLINED.contains(&name) && name != "ifelse" =>
                {
                    None
                }
                _ => self.elementwise(name, operands, inner),
            };
        };
        self.work.scalar_operations += 1;
        match (name, scalars.as_slice()) {
            ("ifelse", [test, yes, no]) if yes.class == no.class => {
                let (test, is_same) =
                    (self.truth(&(*test).into()), self.build.ty(yes.value) == self.build.ty(no.value));
                let [then, otherwise] =
                    [yes, no].map(|arm| if is_same { arm.value } else { arm.to_float(&mut self.build) });
                Some(Scalar::new(self.build.select(test, then, otherwise), yes.class))
            }
            // With a NaN, which of them it is matters.
            ("min" | "max", [only]) if self.build.ty(only.value) == Ty::Float => None,
            (_, [only]) => self.scalar_unary(name, *only),
            (_, [first, second]) => self.scalar_binary(name, *first, *second, demand),
            ("min" | "max", [first, rest @ ..]) => {
                rest.iter().try_fold(*first, |so_far, next| self.scalar_binary(name, so_far, *next, demand))
            }
            _ => None,
        }
        .map(Repr::from)
    }
}
