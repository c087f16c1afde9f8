//! Predictions for the copy of a callee that is fitted to one call.

use raot_abi::typed::DIRECT_ARGUMENTS;
use raot_syntax as ast;

use super::{Callback, CopyCall, InstanceId, Run, Shape as Extent, Type};
use crate::copies::{Origin, Passed, Shape, shortcut};
use crate::hir::{Call, Expr, Kind, Variable};
use crate::library::Entry;
use crate::primitives::{Algebra, Code};
use crate::source::syntax::match_names;

/// Elements of a matrix.
const LARGEST_WITHOUT_SHORTCUT: u32 = 100;

impl<'a> Run<'a, '_> {
    /// Gives the copy's result, if there is a copy and that is a value which the original gives too.
    pub(super) fn call_copy(
        &mut self,
        expr: &Expr<'a>,
        call: &'a Call<'a>,
        origin: Origin<'a>,
        types: &[Type],
    ) -> Option<Type> {
        self.instance.copies.remove(&expr.id);
        let is_loop = matches!(call.primitive().code, Code::Loop(_));
        let is_repeated = is_loop
            || expr.as_call().and_then(shortcut).is_some()
            || self.instance.function.0 > 0
            || !self.left_turn.is_empty();
        let args: Vec<&'a Expr<'a>> =
            call.args.iter().map(|arg| arg.expr()).collect::<Option<_>>().filter(|_| is_repeated)?;
        let passed: Vec<Passed<'a>> = args.iter().zip(types).map(|(arg, ty)| self.passed(arg, ty, is_loop)).collect();
        // What others wrote checks its arguments first, so a guess at their types would seldom get through.
        let is_known = |(passed, ty): (&Passed<'a>, &Type)| {
            passed.is_built_in() || !matches!(ty, Type::Any | Type::Loaded | Type::Never)
        };
        (matches!(origin, Origin::Program(_)) || passed.iter().zip(types).all(is_known)).then_some(())?;

        let names: Vec<Option<&'a str>> = call.args.iter().map(|arg| arg.name).collect();
        let copy = self.copy_for(origin, &names, &passed, types)?;
        let result = self.engine.instances[copy.instance.index()].result.clone();
        self.instance.copies.insert(expr.id, copy);
        Some(result).filter(|result| !matches!(result, Type::Never | Type::Closure(_)))
    }

    /// Notes that a functional calls this instance with arguments of these types, and perhaps with further ones.
    pub(super) fn note_callback(&mut self, instance: InstanceId, types: &[Type], of_formals: &[Type]) -> Option<()> {
        let function = self.engine.instances[instance.index()].function;
        let source = self.engine.functions.get(function);
        let is_new = !self.engine.functions.is_copy(function) && !self.engine.callbacks.contains_key(&function);
        let callback = if is_new && source.depends_on_its_call() {
            let passed = vec![Passed::Value { may_be_missing: false, closure: None }; types.len()];
            let copy = self.copy_for(Origin::Program(function), &vec![None; types.len()], &passed, types)?;
            Callback { instance: copy.instance, args: copy.formals.into_iter().flatten().zip(types.to_vec()).collect() }
        } else {
            let further = source.defaults.get(types.len()..)?.iter().take_while(|default| default.is_none());
            Callback {
                instance,
                args: of_formals.iter().cloned().enumerate().take(types.len() + further.count()).collect(),
            }
        };
        (is_new && callback.args.len() <= DIRECT_ARGUMENTS)
            .then(|| drop(self.engine.callbacks.insert(function, callback)))
    }

    fn copy_for(
        &mut self,
        origin: Origin<'a>,
        names: &[Option<&'a str>],
        passed: &[Passed<'a>],
        types: &[Type],
    ) -> Option<CopyCall> {
        let original = self.engine.functions.original(origin)?;
        let (dots, matched) = (original.dots_position(), match_names(names.iter().copied(), original.formals())?);
        let in_dots = |at: &usize| Some(matched[*at]) == dots;
        let dots_names: Vec<Option<&str>> = (0..names.len()).filter(in_dots).map(|at| names[at]).collect();
        let formal_of = |at: usize| match dots {
            Some(dots) if matched[at] == dots => dots + (0..at).filter(in_dots).count(),
            Some(dots) if matched[at] > dots => matched[at] + dots_names.len() - 1,
            _ => matched[at],
        };
        let count = original.defaults.len() + dots_names.len() - usize::from(dots.is_some());
        let (mut shape, mut given) = (vec![Passed::Absent; count], vec![Type::Never; count]);
        let mut formals = Vec::new();
        for (at, (&passed, ty)) in passed.iter().zip(types).enumerate() {
            shape[formal_of(at)] = passed;
            formals.push((!passed.is_built_in()).then(|| formal_of(at)));
            if !passed.is_built_in() {
                given[formal_of(at)] = ty.clone();
            }
        }
        let copy = self.engine.functions.copy(self.instance.function, origin, Shape { formals: shape, dots_names })?;
        Some(CopyCall { instance: self.engine.instance(copy, given), formals })
    }

    /// Adds a copy of the function that `do.call` is given, for the arguments in its list.
    pub(super) fn call_with_list(
        &mut self,
        expr: &Expr<'a>,
        call: &'a Call<'a>,
        callee: Option<&Type>,
    ) -> Option<Type> {
        self.instance.copies.remove(&expr.id);
        let (&Type::Closure(function), [_, list]) = (callee?, call.function_and_list()?) else { return None };
        let list = list.as_call()?;
        let types = self.types_of(list).filter(|types| types.iter().all(|ty| ty.numbers().is_some()))?;
        self.call_copy(expr, list, Origin::Program(function), &types)
    }

    fn types_of(&self, call: &Call<'a>) -> Option<Vec<Type>> {
        call.args.iter().map(|arg| self.instance.types.get(&arg.expr()?.id).cloned()).collect()
    }

    /// Adds a copy that computes only the part of the inner call which this one uses, if that has large matrices.
    pub(super) fn take_shortcut(&mut self, expr: &Expr<'a>, call: &'a Call<'a>) -> Option<Type> {
        let (definition, inner) = shortcut(call)?;
        self.instance.copies.remove(&expr.id);
        let inner = inner.as_call()?;
        let types = self.types_of(inner)?;
        let is_large = |ty: &Type| {
            let is_thick = ty.numbers().is_some_and(|numbers| numbers.is_thin == [false; 2]);
            ty.shape() == Some(Extent::Matrix)
                && is_thick
                && ty.count().is_none_or(|count| count > LARGEST_WITHOUT_SHORTCUT)
        };
        let matrices = if inner.primitive().code == Code::Algebra(Algebra::Product) { 2 } else { 1 };
        types
            .get(..matrices)?
            .iter()
            .all(is_large)
            .then(|| self.call_copy(expr, inner, Origin::Library(definition), &types))?
    }

    fn passed(&self, arg: &'a Expr<'a>, ty: &Type, builds_in_numbers: bool) -> Passed<'a> {
        let is_function = |name: &str| match self.engine.library.find(name, &[]) {
            Some(Entry::Definition(definition)) => definition.is_function(),
            builtin => builtin.is_some(),
        };
        match &arg.kind {
            Kind::Constant(ast::Expr {
                kind: kind @ (ast::Kind::Logical(_) | ast::Kind::String(_) | ast::Kind::Null),
                ..
            }) => Passed::Literal(kind),
            Kind::Constant(literal) if builds_in_numbers && arg.literal_number().is_some() => {
                Passed::Literal(&literal.kind)
            }
            Kind::Variable(Variable { name, slot: None, .. }) if is_function(name) => Passed::LibraryFunction(name),
            _ => Passed::Value {
                may_be_missing: matches!(arg.kind, Kind::Variable(Variable { slot: Some(slot), .. }) if self.engine.functions.may_be_missing(slot)),
                closure: if let Type::Closure(function) = ty { Some(*function) } else { None },
            },
        }
    }
}
