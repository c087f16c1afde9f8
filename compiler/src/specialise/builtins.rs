//! Calls of pure builtins from typed code, which decline where boxed code would signal.

use raot_abi::image::{self};
use raot_abi::typed::layout;

use super::facts::HEAP;
use super::repr::Repr;
use super::translator::{Demand, Flow, Translator};
use crate::hir::{Argument, Call, Expr, Kind, Variable};
use crate::infer::Shape;
use crate::ir::{Compare, Helper, Ty, Value};
use crate::library::Builtin;

/// The classes that a value without a `class` attribute may dispatch on.
pub const IMPLICIT: &[&str] =
    &["double", "integer", "numeric", "logical", "character", "complex", "list", "function", "NULL"];

pub type SiteArgs = Vec<(Option<u32>, image::Operand)>;

impl<'a, 's> Translator<'a, 's, '_> {
    pub fn has_implicit_method(&self, generic: &str, classes: &[&str]) -> bool {
        classes.iter().any(|class| self.shared.defines(&format!("{generic}.{class}")))
    }

    /// The builtin that a call of `name` runs when its first argument has no class.
    pub fn pure_builtin(&mut self, expr: &Expr<'a>, name: &str) -> Flow<&'s Builtin> {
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
        // Only the first argument as written is checked for a class.
        let first_name = expr.as_call().and_then(|call| call.args.first()?.name);
        let has_object_first = |builtin: &&Builtin| {
            first_name.is_none_or(|own| builtin.formals.first().is_some_and(|first| first.0 == own))
        };
        let default = || {
            let default = library.builtins.get(format!("{name}.default").as_str());
            default.filter(has_object_first).filter(|_| is_generic(name) && !has_own_methods)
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

    pub fn call_builtin(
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

    /// Calls the builtin after all, with the values that `exprs` have given.
    pub fn call_evaluated(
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
}
