//! Predictions for calls, and what a call suggests about its arguments.

use super::rules::{self, ARITHMETIC, COMPARISONS, Given, MATHS, REDUCTIONS};
use super::{Hint, Numbers, Run, Shape, Type};
use crate::hir::{Argument, Call, Callee, Expr, FunctionId, Operand, Slot};
use crate::ir::Mode;
use crate::source::syntax::match_names;

/// What it means to be subscripted with these arguments.
pub(super) fn indexed_hint(subscripts: &[Argument<'_>]) -> Hint {
    match subscripts.iter().filter(|arg| arg.name.is_none()).count() {
        1 => Hint::Vector,
        0 => Hint::None,
        _ => Hint::Matrix,
    }
}

/// The hint for the argument at `position`, given the hint for the call's result.
fn argument_hint(name: &str, call: &Call<'_>, position: usize, result: Hint) -> Hint {
    let compares_text = || {
        call.args
            .iter()
            .any(|arg| arg.expr().is_some_and(|expr| crate::source::syntax::string_of(expr.syntax).is_some()))
    };
    // A scalar result has scalar operands; a vector may come from either.
    let elementwise = if result == Hint::None {
        Hint::Operand
    } else if result > Hint::Scalar {
        Hint::Reduced
    } else {
        result
    };
    match name {
        "[" if position == 0 && result != Hint::None => indexed_hint(&call.args[1..]),
        "[" if position > 0 => Hint::Scalar,
        "==" | "!="
            if compares_text() || !call.args.iter().any(|arg| arg.expr().and_then(rules::literal_number).is_some()) =>
        {
            Hint::None
        }
        _ if ARITHMETIC.contains(&name) || COMPARISONS.contains(&name) || MATHS.contains(&name) && position == 0 => {
            elementwise
        }
        "max" | "min" if call.args.len() > 1 => Hint::Operand,
        _ if REDUCTIONS.contains(&name) && position == 0 => match call.args[0].expr().and_then(Expr::as_call) {
            Some(inner) if inner.library_name() != Some("$") => Hint::Reduced,
            _ => Hint::Vector,
        },
        ":" | "seq_len" | "numeric" | "integer" | "logical" | "runif" | "rnorm" if position == 0 || name == ":" => {
            Hint::Scalar
        }
        "t" | "solve" | "chol" | "qr" | "svd" if position == 0 => Hint::Matrix,
        _ => Hint::None,
    }
}

impl<'a> Run<'a, '_, '_> {
    pub(super) fn arguments(&mut self, args: &[Argument<'a>], hint_at: impl Fn(usize) -> Hint) -> Vec<Type> {
        let type_of = |(position, arg): (usize, &Argument<'a>)| match &arg.value {
            Operand::Expr(expr) => self.expr(expr, hint_at(position)),
            Operand::Dots(_) => Type::Any,
            Operand::Empty => Type::Never,
        };
        args.iter().enumerate().map(type_of).collect()
    }

    pub(super) fn call(&mut self, expr: &Expr<'a>, call: &Call<'a>, hint: Hint) -> Type {
        let (callee, name) = match &call.callee {
            Callee::Name(variable) if variable.slot.is_none() => (Type::Never, variable.name),
            Callee::Name(variable) => (self.peek(*variable), variable.name),
            Callee::Computed(callee) => (self.expr(callee, Hint::None), ""),
        };
        if let Type::Closure(function) = callee {
            return self.call_closure(expr, call, function);
        }
        if callee == Type::Any && self.engine.library.find(name, &[]).is_none() {
            self.arguments(&call.args, |_| Hint::None);
            return Type::Any;
        }
        self.instance.library_calls.insert(expr.id);
        let mut types = self.arguments(&call.args, |position| argument_hint(name, call, position, hint));
        // One arm may be a recursive call, whose type is not known yet.
        if let ("ifelse", [_, unknown @ Type::Never, other] | [_, other, unknown @ Type::Never]) =
            (name, &mut types[..])
        {
            *unknown = other.clone();
        }
        if call.args.iter().zip(&types).any(|(arg, ty)| arg.expr().is_some() && *ty == Type::Never)
            && name != "tryCatch"
        {
            return Type::Never;
        }
        let given = Given { args: &call.args, types: &types };
        let builtins = &self.engine.library.builtins;
        let builtin = builtins.get(name).or_else(|| builtins.get(format!("{name}.default").as_str()));
        self.functional(name, &types).unwrap_or_else(|| rules::of_call(name, builtin, &given))
    }

    fn call_closure(&mut self, expr: &Expr<'a>, call: &Call<'a>, function: FunctionId) -> Type {
        let formals = self.engine.unit[function].formals();
        let has_dots = call.args.iter().any(|arg| matches!(arg.value, Operand::Dots(_)));
        let positions = match_names(call.args.iter().map(|arg| arg.name), formals).filter(|_| !has_dots);
        let hint_for = |formal: &usize| self.hint_of(Some(Slot { function, index: *formal as u32 }));
        let hints: Vec<Hint> = positions.iter().flatten().map(hint_for).collect();
        let types = self.arguments(&call.args, |position| hints.get(position).copied().unwrap_or(Hint::None));
        let mut args = vec![if positions.is_some() { Type::Never } else { Type::Any }; formals.len()];
        for ((formal, ty), arg) in positions.into_iter().flatten().zip(types).zip(&call.args) {
            // An argument that has no type yet waits for a recursive call's result, which the next round knows.
            if ty == Type::Never && arg.expr().is_some_and(|given| given.as_call().is_some()) {
                return Type::Never;
            }
            args[formal] = ty;
        }
        let instance = self.engine.instance(function, args);
        self.instance.callees.insert(expr.id, instance);
        self.engine.instances[instance.index()].result.clone()
    }

    /// The library's functions that call a function of the program.
    fn functional(&mut self, name: &str, types: &[Type]) -> Option<Type> {
        let function =
            types.iter().find_map(|ty| if let Type::Closure(function) = ty { Some(*function) } else { None })?;
        let data = || types.iter().filter(|ty| !matches!(ty, Type::Closure(_)));
        let mut leading: Vec<Type> = match name {
            "sapply" | "lapply" | "vapply" | "mclapply" | "Filter" => {
                data().take(1).map(|ty| ty.element(None)).collect()
            }
            "Map" | "mapply" => data().map(|ty| ty.element(None)).collect(),
            "apply" => data()
                .take(1)
                .map(|ty| ty.numbers().map_or(Type::Any, |own| Type::Numbers(own.shaped(Shape::Vector))))
                .collect(),
            "optim" | "nlm" | "integrate" | "optimHess" => vec![Type::of(Mode::Double, Shape::Vector)],
            "optimize" | "optimise" | "uniroot" => vec![Type::of(Mode::Double, Shape::Scalar)],
            _ => return None,
        };
        leading.resize(self.engine.unit[function].defaults.len(), Type::Any);
        let instance = self.engine.instance(function, leading);
        let result = self.engine.instances[instance.index()].result.clone();
        Some(match (name, result.numbers()) {
            ("Filter", _) => data().next()?.clone(),
            ("sapply" | "vapply" | "mapply" | "apply", Some(each)) => Type::Numbers(Numbers::shaped(
                each,
                if each.shape == Shape::Scalar { Shape::Vector } else { Shape::Matrix },
            )),
            ("sapply" | "vapply" | "mapply", _) if result == Type::Text => Type::Texts,
            ("lapply" | "mclapply" | "Map", _) => Type::list(Vec::new(), result),
            _ => Type::Any,
        })
    }
}
