//! Predictions for calls, and what a call suggests about its arguments.

use super::rules::{self, Given};
use super::{DEEPEST_CALL, Hint, Numbers, Run, Shape, Type};
use crate::copies::Origin;
use crate::hir::{Argument, Call, Callee, Expr, FunctionId, Operand, Slot, positional};
use crate::primitives::{Code, Gives, Mode, Operation, Primitive, Takes, Traits};
use crate::source::syntax::{match_names, string_of};

/// What it means to be subscripted with these arguments.
pub(super) fn indexed_hint(subscripts: &[Argument<'_>]) -> Hint {
    match subscripts.iter().filter(|arg| arg.name.is_none()).count() {
        1 => Hint::Vector,
        0 => Hint::None,
        _ => Hint::Matrix,
    }
}

/// The hint for the argument at `position`, given the hint for the call's result.
fn argument_hint(call: &Call<'_>, position: usize, result: Hint) -> Hint {
    let exprs = || call.args.iter().filter_map(Argument::expr);
    let compares_numbers =
        || exprs().all(|arg| string_of(arg.syntax).is_none()) && exprs().any(|arg| arg.literal_number().is_some());
    // A scalar result has scalar operands; a vector may come from either.
    let elementwise = match result {
        Hint::None => Hint::Operand,
        Hint::Vector | Hint::Matrix => Hint::Reduced,
        _ => result,
    };
    match (call.likely_primitive().takes, position) {
        (Takes::Subscripts, 0) if result != Hint::None => indexed_hint(&call.args[1..]),
        (Takes::Subscripts, 1..) | (Takes::Scalars, _) | (Takes::ScalarFirst, 0) => Hint::Scalar,
        (Takes::NumbersOrText, _) if compares_numbers() => elementwise,
        (Takes::Numbers, _) | (Takes::NumbersFirst, 0) => elementwise,
        (Takes::VectorOrNumbers, _) if call.args.len() > 1 => Hint::Operand,
        (Takes::VectorOrNumbers | Takes::VectorFirst, 0) => match call.args[0].expr().and_then(Expr::as_call) {
            Some(inner) if inner.primitive().code != Code::Field => Hint::Reduced,
            _ => Hint::Vector,
        },
        (Takes::MatrixFirst, 0) => Hint::Matrix,
        _ => Hint::None,
    }
}

/// Whether an argument waits for a recursive call's result, which the next round knows.
fn is_waiting(arg: &Argument<'_>, ty: &Type) -> bool {
    *ty == Type::Never && arg.expr().is_some()
}

impl<'a> Run<'a, '_> {
    pub(super) fn arguments(&mut self, args: &'a [Argument<'a>], hint_at: impl Fn(usize) -> Hint) -> Vec<Type> {
        let type_of = |(position, arg): (usize, &'a Argument<'a>)| match &arg.value {
            Operand::Expr(expr) => self.expr(expr, hint_at(position)),
            Operand::Dots(_) => Type::Any,
            Operand::Empty => Type::Never,
        };
        args.iter().enumerate().map(type_of).collect()
    }

    pub(super) fn call(&mut self, expr: &'a Expr<'a>, call: &'a Call<'a>, hint: Hint) -> Type {
        let (callee, name) = match &call.callee {
            Callee::Name(variable) if variable.slot.is_none() => (Type::Never, variable.name),
            Callee::Name(variable) => (self.peek(*variable), variable.name),
            Callee::Computed(callee) => (self.expr(callee, Hint::None), ""),
        };
        if let Type::Closure(function) = callee {
            return self.call_closure(expr, call, function);
        }
        let functions = &self.engine.functions;
        let of_package = functions.originals().in_package(call, functions.foreign_origin(self.instance.function));
        if (callee == Type::Any || of_package.is_some()) && self.engine.library.find(name, &[]).is_none() {
            let types = self.arguments(&call.args, |_| Hint::None);
            return of_package.and_then(|origin| self.call_package(expr, call, origin, &types)).unwrap_or(Type::Any);
        }
        self.instance.library_calls.insert(expr.id);
        self.call_library(expr, call, name, hint)
    }

    fn call_package(
        &mut self,
        expr: &'a Expr<'a>,
        call: &'a Call<'a>,
        origin: Origin<'a>,
        types: &[Type],
    ) -> Option<Type> {
        let Some((row, model)) = origin.model().filter(|_| self.engine.functions.original(origin).is_some()) else {
            return self.call_copy(expr, call, origin, types);
        };
        self.call_copy(expr, call, model, types);
        self.functional(row, &Given { args: &call.args, types })
    }

    fn call_library(&mut self, expr: &'a Expr<'a>, call: &'a Call<'a>, name: &'a str, hint: Hint) -> Type {
        let (primitive, mut types) =
            (call.likely_primitive(), self.arguments(&call.args, |position| argument_hint(call, position, hint)));
        // A value that is asked this may well be `NULL`, and so must not be unboxed on the way.
        if let (Code::IsNull, Some([asked])) = (primitive.code, positional(&call.args))
            && types[0].shape() == Some(Shape::Scalar)
            && (asked.as_call().is_none() || asked.primitive().is_subscript())
        {
            self.instance.types.insert(asked.id, Type::Any);
        }
        // One arm may be a recursive call, whose type is not known yet.
        if let (Some(Operation::IfElse), [_, unknown @ Type::Never, other] | [_, other, unknown @ Type::Never]) =
            (primitive.operation(), &mut types[..])
        {
            *unknown = other.clone();
        }
        if call.args.iter().zip(&types).any(|(arg, ty)| is_waiting(arg, ty)) && primitive.gives != Gives::FirstOrHandler
        {
            return Type::Never;
        }
        let builtins = &self.engine.library.builtins;
        let builtin = builtins.get(name).or_else(|| builtins.get(format!("{name}.default").as_str()));
        let origin = match primitive.code {
            Code::Call | Code::View(_) => self.engine.functions.originals().in_library(name),
            Code::Loop(model) if self.engine.functions.originals().has_its_row(name, primitive) => {
                Some(Origin::Library(model))
            }
            _ => None,
        };
        let of_copy = match primitive.code {
            Code::CallWithList => self.call_with_list(expr, call, types.first()),
            _ => origin.and_then(|origin| self.call_copy(expr, call, origin, &types)),
        };
        self.take_shortcut(expr, call);
        let given = Given { args: &call.args, types: &types };
        match self.functional(primitive, &given).unwrap_or_else(|| rules::of_call(primitive, builtin, &given)) {
            Type::Any => of_copy.unwrap_or(Type::Any),
            by_rule => by_rule,
        }
    }

    fn call_closure(&mut self, expr: &'a Expr<'a>, call: &'a Call<'a>, function: FunctionId) -> Type {
        let source = self.engine.functions.get(function);
        let positions =
            match_names(call.args.iter().map(|arg| arg.name), source.formals()).filter(|_| !call.passes_dots());
        let hint_for = |formal: &usize| self.hint_of(Some(Slot { function, index: *formal as u32 }));
        let hints: Vec<Hint> = positions.iter().flatten().map(hint_for).collect();
        let types = self.arguments(&call.args, |position| hints.get(position).copied().unwrap_or(Hint::None));
        let mut args = vec![if positions.is_some() { Type::Never } else { Type::Any }; source.defaults.len()];
        for ((formal, ty), arg) in positions.into_iter().flatten().zip(&types).zip(&call.args) {
            if is_waiting(arg, ty) && arg.expr().and_then(Expr::as_call).is_some() {
                return Type::Never;
            }
            args[formal] = ty.clone();
        }
        if self.engine.depth >= DEEPEST_CALL {
            return Type::Any;
        }
        self.engine.current.called.extend(Some(function).filter(|&callee| callee != self.instance.function));
        let instance = self.engine.instance(function, args);
        self.instance.callees.insert(expr.id, instance);
        let of_copy =
            source.depends_on_its_call().then(|| self.call_copy(expr, call, Origin::Program(function), &types));
        of_copy.flatten().unwrap_or_else(|| self.engine.instances[instance.index()].result.clone())
    }

    /// The library's functions that call a function of the program.
    fn functional(&mut self, row: Primitive, given: &Given<'_, 'a>) -> Option<Type> {
        let mut gives = row.gives;
        let (types, is_off) = (given.types, |name: &str| {
            given.find(name, usize::MAX).is_some_and(|(flag, _)| flag.literal_flag() == Some(false))
        });
        if let Gives::Mapped { simplifies, .. } = &mut gives {
            *simplifies &= !is_off("simplify") && !is_off("SIMPLIFY");
        }
        let function =
            types.iter().find_map(|ty| if let Type::Closure(function) = ty { Some(*function) } else { None })?;
        let data = || types.iter().filter(|ty| !matches!(ty, Type::Closure(_)));
        let leading: Vec<Type> = match gives {
            Gives::Mapped { over_all: true, .. } => data().map(|ty| ty.element(None)).collect(),
            Gives::Mapped { .. } | Gives::Filtered => data().take(1).map(|ty| ty.element(None)).collect(),
            Gives::MappedOverMargins => {
                let margin = |ty: &Type| {
                    ty.numbers()
                        .map_or(Type::Any, |matrix| Type::Numbers(matrix.shaped(Shape::Vector)))
                        .named_if(ty.is_named())
                };
                data().take(1).map(margin).collect()
            }
            Gives::Outer => data().take(2).map(Type::without_sizes).collect(),
            Gives::Optimum { of_scalar } => {
                vec![
                    Type::of(Mode::Double, if of_scalar { Shape::Scalar } else { Shape::Vector })
                        .named_if(!of_scalar && types[0].is_named()),
                ]
            }
            _ => return None,
        };
        let mut args = leading.clone();
        args.resize(self.engine.functions[function].defaults.len(), Type::Any);
        for (formal, ty) in self.engine.functions[function].formals().iter().zip(&mut args).skip(leading.len()) {
            // The functional hands these on.
            given.find(formal, usize::MAX).into_iter().for_each(|(_, fixed)| *ty = fixed.clone());
        }
        let instance = self.engine.instance(function, args.clone());
        if gives != Gives::Outer && !row.is(Traits::OF_PURRR) {
            self.note_callback(instance, &leading, &args);
        }
        let has_labels = data().next().is_some_and(|x| x.is_named() || x.is_text() && !is_off("USE.NAMES"));
        let result = self.engine.instances[instance.index()].result.clone();
        Some(match (gives, result.numbers()) {
            (Gives::Filtered, _) => data().next()?.without_sizes(),
            (Gives::Outer, Some(each)) => Type::Numbers(each.shaped(Shape::Matrix)),
            (Gives::Outer | Gives::Mapped { simplifies: true, .. }, _) if result.is_complex() => Type::Complexes,
            (Gives::Mapped { simplifies: true, .. } | Gives::MappedOverMargins, Some(each)) => Type::Numbers(
                Numbers::shaped(each, if each.shape == Shape::Scalar { Shape::Vector } else { Shape::Matrix }),
            )
            .named_if(each.is_named || has_labels),
            (Gives::Mapped { simplifies: true, .. }, _) if result == Type::Text => Type::Texts,
            (Gives::Mapped { simplifies: false, .. }, _) => Type::list(Vec::new(), result),
            _ => Type::Any,
        })
    }
}
