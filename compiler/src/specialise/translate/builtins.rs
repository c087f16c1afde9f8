//! Calls of pure builtins from typed code, which decline where boxed code would signal.

use raot_abi::image;
use raot_abi::typed::layout;

use super::elementwise::Operand;
use super::repr::Repr;
use super::{Demand, Flow, Translator};
use crate::emit::{Stored, StoredForm, has_layout};
use crate::hir::{Argument, Call, Expr, Kind, Variable};
use crate::infer::{Shape, Type};
use crate::ir::{ArrayOp, Compare, HEAP, Helper, Ty, Value};
use crate::library::{ARRAY_CLASSES, Builtin};
use crate::primitives::{Algebra, Code, Traits};

pub(super) type SiteArgs = Vec<(Option<u32>, image::Operand)>;

pub(super) fn is_vector(ty: &Type) -> bool {
    matches!(ty, Type::Numbers(_) | Type::List(_))
}

impl<'a, 's> Translator<'a, 's, '_> {
    /// The builtin that the call runs when its first argument has no class.
    fn pure_builtin(&mut self, expr: &Expr<'a>, call: &Call<'a>) -> Flow<&'s Builtin> {
        let (library, name) = (self.shared.library, call.callee_name().unwrap_or_default());
        let dispatches_alone = call.likely_primitive().is(Traits::DISPATCHES_ALONE) && call.args.len() == 1;
        let default = || if dispatches_alone { library.plain_default(name) } else { library.default_method(name) };
        // Only the first argument as written is checked for a class.
        let has_object_first = |builtin: &&Builtin| {
            let first_name = call.args.first().and_then(|first| first.name);
            first_name.is_none_or(|name| builtin.formals.first().is_some_and(|first| first.0 == name))
        };
        match library.builtins.get(name).or_else(|| library.builtins.get(default()?).filter(has_object_first)) {
            Some(builtin) if (builtin.is("pure") || builtin.is("random")) && !builtin.is("lazy") => Ok(builtin),
            Some(builtin) if self.changes_only_a_vector(call) => Ok(builtin),
            _ if library.find(name, &[]).is_none() => Err(self.give_up(expr, format!("`{name}` is not defined"))),
            _ => Err(self.give_up(expr, format!("`{name}` has effects or may run R code"))),
        }
    }

    /// For a builtin that would change an environment in place.
    fn changes_only_a_vector(&self, call: &Call<'a>) -> bool {
        let first = call.args.first().filter(|first| first.name.is_none()).and_then(Argument::expr);
        call.likely_primitive().is(Traits::PURE_ON_VECTORS)
            && first.is_some_and(|first| !matches!(first.kind, Kind::Constant(_)) && is_vector(self.predicted(first)))
            && !call.args.iter().any(|arg| arg.name.is_some_and(|name| name.starts_with('.')))
    }

    /// For what [`is_vector`] holds of.
    pub(super) fn require_vector(&mut self, object: Value, predicted: &Type) {
        match predicted.numbers() {
            Some(numbers) => {
                let form = StoredForm { may_be_compact: true, ..StoredForm::shared(numbers.mode, false) };
                Stored::checked(&mut self.build, object, form, false);
            }
            None if matches!(self.build.function.array_op(object), Some(ArrayOp::Record { .. })) => {}
            None => {
                let is_list = self.build.call(Helper::IsList, &[object]);
                self.build.require_bits(Compare::NotEqual, is_list, 0);
            }
        }
    }

    /// Describes arguments to the runtime, and appends the values of those that are not constant to `given`.
    pub(super) fn pass_arguments(
        &mut self,
        args: &[Argument<'a>],
        given: &mut Vec<Value>,
        mut evaluate: impl FnMut(&mut Self, &Expr<'a>) -> Flow<Repr>,
    ) -> Flow<SiteArgs> {
        let mut described = Vec::new();
        for arg in args {
            let operand = match arg.expr() {
                None => image::Operand::Empty,
                Some(Expr { kind: Kind::Constant(literal), .. }) => {
                    image::Operand::Constant { node: self.shared.typed.image.node(literal) }
                }
                Some(expr) => {
                    let value = evaluate(self, expr)?;
                    self.require_boxable(value);
                    given.push(self.boxed(&value));
                    image::Operand::Given
                }
            };
            described.push((self.shared.typed.image.name(arg.name), operand));
        }
        Ok(described)
    }

    pub(super) fn library_site(&mut self, expr: &Expr<'a>, name: &'a str, args: SiteArgs) -> u32 {
        let typed = &mut self.shared.typed;
        typed.needed.insert(name);
        let call = typed.image.node(expr.syntax);
        let site = typed.image.site(call, expr.syntax.span, Some(Variable::of_library(name)), args);
        typed.plan.site_spans.insert(site, expr.syntax.span);
        site
    }

    /// Makes sure that a generic would run its default method on this object.
    pub(super) fn require_default_method(&mut self, generic: &str, object: Value) {
        let is_in_library = |class: &&str| self.shared.library.find(&format!("{generic}.{class}"), &[]).is_some();
        let minds_arrays =
            ARRAY_CLASSES.iter().any(is_in_library) || self.shared.facts.has_method(generic, ARRAY_CLASSES);
        let is_of_algebra = matches!(
            self.build.function.array_op(object),
            Some(ArrayOp::Builtin { algebra: Some(Algebra::OrthogonalFactor), .. })
        );
        if minds_arrays || !(is_of_algebra || self.build.function.is_uncounted(object)) {
            let mask = layout::OBJECT | if minds_arrays { layout::MATRIX | layout::OTHER_ARRAY } else { 0 };
            let is_plain = has_layout(&mut self.build, object, mask, 0);
            self.build.require(is_plain);
        }
    }

    pub(super) fn call_builtin(
        &mut self,
        expr: &Expr<'a>,
        call: &Call<'a>,
        evaluate: impl FnMut(&mut Self, &Expr<'a>) -> Flow<Repr>,
    ) -> Flow<Repr> {
        let builtin = self.pure_builtin(expr, call)?;
        if builtin.is("random") && !self.may_draw() {
            return Err(self.give_up(expr, "it draws random numbers"));
        }
        let (effects, mut given) = (self.statement.saved.len(), Vec::new());
        let args = self.pass_arguments(&call.args, &mut given, evaluate)?;
        let generic = call.callee_name().filter(|&name| name != builtin.name);
        if let (Some(generic), Some((_, image::Operand::Given))) = (generic, args.first()) {
            self.require_default_method(generic, given[0]);
        }
        if let Some(first) = call.args.first().and_then(Argument::expr).filter(|_| self.changes_only_a_vector(call)) {
            self.require_vector(given[0], self.predicted(first));
        }
        let algebra = self.role_in_algebra(call).filter(|_| given.len() == call.args.len());
        let result = self.try_call(expr, builtin.name, algebra, args, &given);
        if builtin.is("random") {
            self.save(expr, Repr::Boxed(result), effects);
        }
        Ok(self.refine_scalar(result, self.predicted(expr)))
    }

    /// `None` where the call means something else for these arguments.
    fn role_in_algebra(&self, call: &Call<'a>) -> Option<Algebra> {
        let Code::Algebra(role) = call.likely_primitive().code else { return None };
        let shapes: Vec<Option<Shape>> = call.unnamed()?.into_iter().map(|arg| self.predicted(arg).shape()).collect();
        match (role, &shapes[..]) {
            (Algebra::ProductOrScaling, [Some(Shape::Matrix), Some(Shape::Matrix)]) => Some(Algebra::Product),
            (Algebra::Solve, [Some(Shape::Matrix)]) => Some(role),
            (Algebra::Diagonal, [Some(Shape::Scalar | Shape::Matrix)]) => None,
            (Algebra::ProductOrScaling | Algebra::Solve | Algebra::SingularValues | Algebra::Eigenvalues, _) => None,
            (Algebra::Cholesky | Algebra::Determinant, _) => None,
            (Algebra::Transpose | Algebra::Diagonal | Algebra::OrthogonalFactor, _) => {
                (shapes.len() == 1).then_some(role)
            }
            _ => (shapes.len() == 2).then_some(role),
        }
    }

    pub(super) fn try_call(
        &mut self,
        expr: &Expr<'a>,
        name: &'a str,
        algebra: Option<Algebra>,
        args: SiteArgs,
        given: &[Value],
    ) -> Value {
        let site = self.library_site(expr, name, args);
        if self.predicted(expr).shape() != Some(Shape::Scalar) {
            given.iter().for_each(|&value| _ = self.share(value));
        }
        self.statement.reads.insert(HEAP);
        self.build.push_array(
            ArrayOp::Builtin { site, algebra, moved: 0 },
            &[&[self.scope.env], given].concat(),
            Ty::Any,
        )
    }

    /// Calls the builtin after all, with the values that its operands have given.
    pub(super) fn call_evaluated(
        &mut self,
        expr: &Expr<'a>,
        call: &Call<'a>,
        operands: &[Operand<'_, 'a>],
        values: &[Repr],
    ) -> Flow<Repr> {
        self.call_builtin(expr, call, |translator, arg| {
            let position =
                operands.iter().position(|operand| operand.expr().is_some_and(|evaluated| evaluated.id == arg.id));
            position.map_or_else(|| translator.expr(arg, Demand::WHOLE), |position| Ok(values[position]))
        })
    }
}
