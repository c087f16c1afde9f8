//! Whether the numbers that a call gives have names.

use super::rules::Given;
use super::types::{Numbers, Shape, Type};
use crate::primitives::{Code, Gives, Labels, Primitive, Shaping};

impl Type {
    /// Whether it is numbers with names, or a matrix with those of its rows or columns.
    pub fn is_named(&self) -> bool {
        self.numbers().is_some_and(|numbers| numbers.is_named)
    }

    pub(super) fn named_if(self, is_named: bool) -> Self {
        self.numbers().map_or(self, |numbers| Self::Numbers(Numbers { is_named, ..numbers }))
    }
}

/// Whether the size of the result follows from those of the arguments even where these have names.
pub(super) fn carries_names(primitive: Primitive) -> bool {
    matches!(primitive.code, Code::Elementwise { .. } | Code::Combine | Code::Subset | Code::Length | Code::Range(_))
}

/// It errs towards no names, which typed code checks at least cost.
pub(super) fn has_names(primitive: Primitive, given: &Given<'_, '_>, result: &Type) -> bool {
    let (first, mut alike) = (given.first(), given.types.iter().filter(|ty| ty.shape() == result.shape()));
    let has_tag = |name: &str| given.args.iter().any(|arg| arg.name == Some(name));
    let has_tags = || given.args.iter().any(|arg| arg.name.is_some());
    match (primitive.code, primitive.gives) {
        (Code::Elementwise { shaping: Shaping::Widest, .. }, _) => alike.any(Type::is_named),
        (Code::Elementwise { shaping: Shaping::OfFirst, .. }, _) => alike.next().is_some_and(Type::is_named),
        (Code::Reduce(_), _) => primitive.labels == Labels::Passed && first.is_named(),
        (Code::Subset, _) => match given.types {
            [_, subscript] => subscript.is_text() || first.is_named() && first.shape() != Some(Shape::Matrix),
            _ => first.is_named() && result.shape() != Some(Shape::Scalar),
        },
        (Code::Combine, _) => {
            has_tags() || given.types.iter().any(|ty| ty.is_named() && ty.shape() != Some(Shape::Matrix))
        }
        (_, Gives::Named) => true,
        (_, Gives::Unnamed) => false,
        (_, Gives::Unlisted) => !has_tag("use.names") && matches!(first, Type::List(list) if !list.fields.is_empty()),
        (_, Gives::Matrix) => has_tag("dimnames"),
        (_, Gives::VectorLikeFirst | Gives::Transposed) => first.is_named(),
        _ => result.is_named(),
    }
}
