//! Follows through a function what inference has no type for: arrays of more than two dimensions, complex numbers and
//! vectors of strings that a caller passes. It reports only what holds on every path.

use std::collections::HashMap;

use raot_interface::{Mode, Type};
use raot_syntax as ast;

use crate::hir::{Call, Expr, FunctionId, Kind, Slot};
use crate::infer::{self, InstanceId, Prediction, Shape};
use crate::primitives::{self, Code, Gives, Purpose};
use crate::source::syntax::{match_names, string_of};

/// How many calls of the program's own functions are followed from one export.
const MOST_CALLS: u32 = 200;

#[derive(Clone, Default, PartialEq)]
pub struct Traits {
    /// Above two, or else zero.
    pub rank: usize,
    /// It is an array whose rank is not known, or differs between paths.
    pub is_doubtful: bool,
    pub is_complex: bool,
    /// It is made of a vector of strings that the caller passed.
    pub has_texts: bool,
    pub fields: Vec<(String, Traits)>,
}

impl Traits {
    fn of_type(ty: &Type) -> Self {
        match ty {
            Type::Scalar(mode) => Self { is_complex: *mode == Mode::Complex, ..Self::default() },
            Type::Array(mode, sizes) => {
                let has_texts = matches!(mode, Mode::Character | Mode::Factor);
                Self { is_complex: *mode == Mode::Complex, has_texts, ..Self::of_rank(sizes.len()) }
            }
            Type::Record(fields) | Type::Table(fields) => {
                let fields = fields.iter().map(|field| (field.name.clone(), Self::of_type(&field.ty))).collect();
                Self { fields, ..Self::default() }
            }
            _ => Self::default(),
        }
    }

    fn of_rank(rank: usize) -> Self {
        Self { rank: if rank > 2 { rank } else { 0 }, ..Self::default() }
    }

    pub fn field(&self, name: &str) -> Self {
        self.fields.iter().find(|(other, _)| other == name).map(|(_, traits)| traits.clone()).unwrap_or_default()
    }

    fn or(self, other: Self) -> Self {
        if self == other {
            return self;
        }
        let agrees = (self.rank, self.is_complex) == (other.rank, other.is_complex);
        let is_doubtful = self.is_doubtful || other.is_doubtful || !agrees;
        let fields =
            self.fields.iter().map(|(name, traits)| (name.clone(), traits.clone().or(other.field(name)))).collect();
        let base = if agrees { self.clone() } else { Self::default() };
        Self { is_doubtful, has_texts: self.has_texts || other.has_texts, fields, ..base }
    }
}

struct Walk<'a, 's> {
    prediction: &'s Prediction<'a>,
    instance: InstanceId,
    variables: HashMap<Slot, Traits>,
    returned: Option<Traits>,
    calls_left: u32,
}

/// Those of the result of an export with these formals.
pub fn of_result(prediction: &Prediction<'_>, instance: InstanceId, formals: &[&Type]) -> Traits {
    let Some(top_level) = prediction.ids().find(|&id| prediction[id].function.index() == 0) else {
        return Traits::default();
    };
    let mut walk =
        Walk { prediction, instance: top_level, variables: HashMap::new(), returned: None, calls_left: MOST_CALLS };
    walk.expr(&prediction.functions.get(FunctionId(0)).body);
    walk.calls_left = MOST_CALLS;
    walk.function(instance, formals.iter().map(|ty| Traits::of_type(ty)).enumerate().collect())
}

impl<'a> Walk<'a, '_> {
    fn function(&mut self, instance: InstanceId, args: Vec<(usize, Traits)>) -> Traits {
        let function = self.prediction[instance].function;
        let outer = (std::mem::replace(&mut self.instance, instance), self.returned.take(), self.variables.clone());
        self.variables.retain(|slot, _| slot.function != function);
        self.variables.extend(args.into_iter().map(|(index, traits)| (Slot { function, index: index as u32 }, traits)));
        self.give_back(&self.prediction.functions.get(function).body);
        let result = self.returned.take().unwrap_or_default();
        (self.instance, self.returned, self.variables) = outer;
        result
    }

    fn inferred(&self, expr: &Expr<'a>) -> &infer::Type {
        self.prediction[self.instance].types.get(&expr.id).unwrap_or(&infer::Type::Any)
    }

    fn is_scalar(&self, expr: &Expr<'a>) -> bool {
        self.inferred(expr).shape() == Some(Shape::Scalar) || *self.inferred(expr) == infer::Type::Text
    }

    fn give_back(&mut self, value: &Expr<'a>) {
        let traits = self.expr(value);
        if *self.inferred(value) != infer::Type::Never {
            self.returned = Some(self.returned.take().map_or(traits.clone(), |earlier| earlier.or(traits)));
        }
    }

    fn expr(&mut self, expr: &Expr<'a>) -> Traits {
        match &expr.kind {
            Kind::Constant(literal) => {
                Traits { is_complex: matches!(literal.kind, ast::Kind::Complex(_)), ..Traits::default() }
            }
            Kind::Variable(variable) => {
                variable.slot.and_then(|slot| self.variables.get(&slot)).cloned().unwrap_or_default()
            }
            Kind::Block(statements) => statements.iter().fold(Traits::default(), |_, statement| self.expr(statement)),
            Kind::Parenthesis(inner) => self.expr(inner),
            Kind::If { then, otherwise, .. } => self.branches(vec![Some(then), otherwise.as_deref()]),
            Kind::Switch { arms, .. } => self.branches(arms.iter().filter_map(|arm| arm.expr().map(Some)).collect()),
            Kind::Loop(looping) => {
                self.expr(&looping.body);
                Traits::default()
            }
            Kind::Return(value) => {
                self.give_back(value);
                Traits::default()
            }
            Kind::Assign { target, value } => {
                let assigned = self.expr(value);
                let Some(slot) = target.variable.slot else { return assigned };
                let before = self.variables.remove(&slot).unwrap_or_default();
                let name = target.steps.first().and_then(|step| string_of(step.args.first()?.expr()?.syntax));
                let whole = match (&target.steps[..], name) {
                    ([], _) => assigned.clone(),
                    ([step], _) if step.getter.primitive.is(primitives::Traits::SETS_SHAPE) => {
                        Traits { is_complex: before.is_complex, ..self.shaped_by(value) }
                    }
                    ([step], Some(name)) if step.getter.primitive.code != Code::Subset => {
                        let others = before.fields.into_iter().filter(|(other, _)| other != name);
                        Traits { fields: others.chain([(name.to_owned(), assigned.clone())]).collect(), ..before }
                    }
                    ([step], _) if step.getter.primitive.code == Code::Subset => {
                        Traits { is_complex: before.is_complex || assigned.is_complex, ..before }
                    }
                    _ => before,
                };
                self.variables.insert(slot, whole);
                assigned
            }
            Kind::Call(call) => self.call(expr, call),
            Kind::Function(_) | Kind::ShortCircuit { .. } | Kind::Break | Kind::Next => Traits::default(),
        }
    }

    fn branches(&mut self, arms: Vec<Option<&Expr<'a>>>) -> Traits {
        let (before, mut joined) = (self.variables.clone(), None::<(Traits, HashMap<Slot, Traits>)>);
        for arm in arms {
            let traits = arm.map(|arm| self.expr(arm)).unwrap_or_default();
            let mut after = std::mem::replace(&mut self.variables, before.clone());
            if arm.is_some_and(|arm| *self.inferred(arm) == infer::Type::Never) {
                continue;
            }
            let Some((earlier, variables)) = joined.take() else {
                joined = Some((traits, after));
                continue;
            };
            for (slot, first) in variables {
                let both = after.remove(&slot).map_or(first.clone(), |second| first.or(second));
                after.insert(slot, both);
            }
            joined = Some((earlier.or(traits), after));
        }
        let traits;
        (traits, self.variables) = joined.unwrap_or((Traits::default(), before));
        traits
    }

    /// Those of an array with these extents.
    fn shaped_by(&mut self, dim: &Expr<'a>) -> Traits {
        let doubtful = Traits { is_doubtful: true, ..Traits::default() };
        let Some(call) = dim.as_call().filter(|call| call.library_name().is_some()) else {
            return if self.is_scalar(dim) || *self.inferred(dim) == infer::Type::Null {
                Traits::default()
            } else {
                doubtful
            };
        };
        let parts: Vec<&Expr<'a>> = call.args.iter().filter_map(|arg| arg.expr()).collect();
        let is_vector = |part: &&Expr<'a>| self.inferred(part).shape().is_some_and(|shape| shape != Shape::Scalar);
        match (call.primitive().code, &parts[..]) {
            _ if self.is_scalar(dim) => Traits::default(),
            (_, [x]) if call.primitive().is(primitives::Traits::SETS_SHAPE) => {
                Traits { is_complex: false, ..self.expr(x) }
            }
            (Code::Combine, _) if parts.len() > 2 && !parts.iter().any(is_vector) => Traits::of_rank(parts.len()),
            (Code::Combine, _) if parts.iter().all(|part| self.is_scalar(part)) => Traits::default(),
            _ => doubtful,
        }
    }

    fn call(&mut self, expr: &Expr<'a>, call: &Call<'a>) -> Traits {
        let args: Vec<Traits> =
            call.args.iter().map(|arg| arg.expr().map(|arg| self.expr(arg)).unwrap_or_default()).collect();
        let names = || call.args.iter().map(|arg| arg.name);
        let (functions, callee) = (&self.prediction.functions, self.prediction[self.instance].callees.get(&expr.id));
        if let Some(&callee) = callee.filter(|&&callee| !functions.is_copy(self.prediction[callee].function)) {
            let formals = match_names(names(), functions[self.prediction[callee].function].formals());
            let Some(formals) = formals.filter(|_| self.calls_left > 0) else { return Traits::default() };
            self.calls_left -= 1;
            return self.function(callee, formals.into_iter().zip(args).collect());
        }
        let (primitive, first) = (call.likely_primitive(), args.first().cloned().unwrap_or_default());
        let argument = |position: usize| call.args.get(position).and_then(|arg| arg.expr());
        let gives = &primitive.gives;
        let is_arithmetic = matches!(gives, Gives::Arithmetic | Gives::Shifted | Gives::Doubles | Gives::Rounded);
        let is_elementwise = is_arithmetic
            || matches!(gives, Gives::Logicals | Gives::Magnitudes | Gives::Parallel | Gives::Chosen)
            || primitive.serves(Purpose::KeepsRank);
        let shaped = match gives {
            _ if primitive.code == Code::Pass => return first,
            _ if primitive.serves(Purpose::MakesFields) => {
                let fields = names().zip(args).filter_map(|(name, traits)| Some((name?.to_owned(), traits))).collect();
                return Traits { fields, ..Traits::default() };
            }
            _ if matches!(primitive.code, Code::Field | Code::Element) && !first.fields.is_empty() => {
                return argument(1)
                    .and_then(|name| string_of(name.syntax))
                    .map(|name| first.field(name))
                    .unwrap_or_default();
            }
            Gives::Array => {
                let formals = match_names(names(), &["data", "dim", "dimnames"]).unwrap_or_default();
                let dim = formals.iter().position(|&formal| formal == 1).and_then(argument);
                dim.map(|dim| self.shaped_by(dim)).unwrap_or_default()
            }
            _ if primitive.code == Code::Subset => {
                let keeps_all = names().any(|name| name == Some("drop"));
                let subscripts = call.args.iter().skip(1).filter(|arg| arg.name.is_none());
                Traits::of_rank(
                    subscripts.filter(|arg| keeps_all || arg.expr().is_none_or(|index| !self.is_scalar(index))).count(),
                )
            }
            Gives::Outer => {
                let is_matrix =
                    |position| argument(position).is_some_and(|x| self.inferred(x).shape() == Some(Shape::Matrix));
                let rank = |(position, x): (usize, &Traits)| x.rank.max(1 + usize::from(is_matrix(position)));
                Traits::of_rank(args.iter().enumerate().take(2).map(rank).sum())
            }
            _ if primitive.serves(Purpose::MayAddRank) => Traits { is_doubtful: true, ..Traits::default() },
            _ if is_elementwise => Traits {
                is_doubtful: args.iter().any(|arg| arg.is_doubtful),
                ..Traits::of_rank(args.iter().map(|arg| arg.rank).max().unwrap_or(0))
            },
            _ => Traits::default(),
        };
        let keeps_complex = is_arithmetic || primitive.serves(Purpose::KeepsComplex);
        Traits {
            is_complex: primitive.serves(Purpose::MakesComplex)
                || keeps_complex && args.iter().any(|arg| arg.is_complex),
            has_texts: args.iter().any(|arg| arg.has_texts),
            ..shaped
        }
    }
}
