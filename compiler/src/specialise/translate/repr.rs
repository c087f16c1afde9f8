//! How typed code holds an R value.

use super::arrays::Array;
use super::scopes::ScopeForm;
use super::small::Small;
use crate::emit::{Class, Scalar, Stored, StoredForm};
use crate::hir::FunctionId;
use crate::ir::{Builder, Mode, Ty, Value};
use crate::specialise::facts::SmallShape;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Repr {
    Scalar(Scalar),
    Stored(Stored),
    /// No variable holds one of these.
    Array(Array),
    Small(Small),
    Closure(Value, FunctionId),
    Boxed(Value),
}

/// A representation without its values: what a block or a function takes as parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// No mode stands for `Class::Either`.
    Scalar(Option<Mode>, Ty),
    Stored(StoredForm),
    Small(SmallShape),
    Closure(FunctionId),
    /// A function without a closure, which only a formal can hold.
    Function {
        function: FunctionId,
        scope: ScopeForm,
    },
    Boxed,
}

impl From<Scalar> for Repr {
    fn from(scalar: Scalar) -> Self {
        Self::Scalar(scalar)
    }
}

impl Repr {
    pub fn form(self, build: &Builder) -> Form {
        match self {
            Self::Scalar(scalar) => Form::Scalar(scalar.mode(), build.ty(scalar.value)),
            Self::Stored(stored) => Form::Stored(stored.form),
            Self::Small(small) => Form::Small(small.shape),
            Self::Closure(_, function) => Form::Closure(function),
            Self::Array(_) | Self::Boxed(_) => Form::Boxed,
        }
    }

    /// The boxed value, if it is held as one.
    pub fn object(self) -> Option<Value> {
        match self {
            Self::Stored(Stored { boxed, .. }) | Self::Closure(boxed, _) | Self::Boxed(boxed) => Some(boxed),
            Self::Scalar(_) | Self::Array(_) | Self::Small(_) => None,
        }
    }

    pub fn scalar(self) -> Option<Scalar> {
        if let Self::Scalar(scalar) = self { Some(scalar) } else { None }
    }

    /// The values to pass for `form`, which must be a join of this one's.
    pub fn flatten(self, form: Form, build: &mut Builder) -> Vec<Value> {
        let (Self::Scalar(scalar), Form::Scalar(mode, ty)) = (self, form) else {
            return if let Self::Small(small) = self { small.floats().into() } else { Vec::from_iter(self.object()) };
        };
        let value = if ty == Ty::Float { scalar.to_float(build) } else { scalar.value };
        if mode.is_some() { vec![value] } else { vec![value, scalar.is_integer(build)] }
    }
}

impl Form {
    pub fn of_scalar(mode: Mode) -> Self {
        Self::Scalar(Some(mode), if mode == Mode::Logical { Ty::Bool } else { mode.ty() })
    }

    /// The form that holds both without boxing a scalar.
    pub fn join(self, other: Self) -> Option<Self> {
        match (self, other) {
            _ if self == other => Some(self),
            (Self::Scalar(_, Ty::Bool), _) | (_, Self::Scalar(_, Ty::Bool)) => None,
            (Self::Scalar(a, first), Self::Scalar(b, second)) => {
                Some(Self::Scalar(a.filter(|_| a == b), if first == second { first } else { Ty::Float }))
            }
            (Self::Scalar(..) | Self::Small(_) | Self::Function { .. }, _)
            | (_, Self::Scalar(..) | Self::Small(_) | Self::Function { .. }) => None,
            (Self::Stored(a), Self::Stored(b)) if a.mode == b.mode => Some(Self::Stored(StoredForm {
                mode: a.mode,
                is_matrix: a.is_matrix || b.is_matrix,
                is_unique: a.is_unique && b.is_unique,
                may_be_compact: a.may_be_compact || b.may_be_compact,
                may_be_narrow: a.may_be_narrow || b.may_be_narrow,
            })),
            _ => Some(Self::Boxed),
        }
    }

    pub fn types(self) -> Vec<Ty> {
        match self {
            Self::Scalar(Some(_), ty) => vec![ty],
            Self::Scalar(None, ty) => vec![ty, Ty::Bool],
            Self::Function { scope, .. } => scope.types(),
            Self::Small(shape) => vec![Ty::Float; shape.count()],
            _ => vec![Ty::Any],
        }
    }

    /// What a callee with this result gives beside its status. A small one goes where its last parameter points.
    pub fn outcome_type(self) -> Ty {
        if let Self::Small(_) = self { Ty::Bool } else { self.types()[0] }
    }

    /// Takes as many values as [`Form::types`] lists.
    pub(super) fn assemble(self, values: &mut &[Value]) -> Repr {
        let (taken, rest) = values.split_at(self.types().len());
        *values = rest;
        match self {
            Self::Scalar(mode, _) => {
                Scalar::new(taken[0], mode.map_or_else(|| Class::Either(taken[1]), Class::from)).into()
            }
            Self::Stored(form) => Repr::Stored(Stored { boxed: taken[0], form, made: None }),
            Self::Small(shape) => Repr::Small(Small::new(shape, taken)),
            Self::Closure(function) => Repr::Closure(taken[0], function),
            Self::Function { .. } | Self::Boxed => Repr::Boxed(taken[0]),
        }
    }
}
