//! The sizes of vectors and matrices, where they follow from constants. A size also predicts that there is no other
//! attribute, but for the names of a vector that is predicted to have them.

use super::rules::Given;
use super::types::{Numbers, Shape, Size, Type};
use crate::hir::{Argument, Expr};
use crate::primitives::{Algebra, Code, Gives, Operation, Primitive, Range, Shaping};
use crate::source::syntax::string_of;

impl Type {
    pub fn size(&self) -> Size {
        self.numbers().map_or(Size::UNKNOWN, |numbers| numbers.size)
    }

    /// The number of elements.
    pub fn count(&self) -> Option<u32> {
        match (self.shape()?, self.size().extents) {
            (Shape::Scalar, _) => Some(1),
            (Shape::Vector, [length, _]) => length,
            (Shape::Matrix, [rows, columns]) => rows?.checked_mul(columns?),
        }
    }

    pub(super) fn without_sizes(&self) -> Self {
        match self {
            Self::Numbers(numbers) => Self::Numbers(Numbers { size: Size::UNKNOWN, ..*numbers }),
            Self::List(list) => {
                let fields = list.fields.iter().map(|(name, field)| (name.clone(), field.without_sizes()));
                Self::list(fields.collect(), list.element.without_sizes())
            }
            other => other.clone(),
        }
    }

    /// The rows and the columns, of a vector as one column.
    fn as_column(&self) -> [Option<u32>; 2] {
        match self.shape() {
            Some(Shape::Matrix) => self.size().extents,
            Some(_) => [self.count(), Some(1)],
            None => [None; 2],
        }
    }
}

/// `result`, with the size that the call gives it.
pub(super) fn sized(primitive: Primitive, given: &Given<'_, '_>, result: Type) -> Type {
    let numbers = match (primitive.code, primitive.gives, &result) {
        (Code::Pass | Code::Record | Code::Field, ..) => return result,
        (Code::Element, ..) if matches!(given.first(), Type::List(_)) => return result,
        (.., Type::Numbers(numbers)) if !numbers.grows => *numbers,
        _ => return result.without_sizes(),
    };
    let size = match numbers.shape {
        Shape::Scalar => Size { constant: constant(primitive, given), ..Size::UNKNOWN },
        shape => {
            let [rows, columns] = extents(primitive, given, shape).unwrap_or_default();
            Size { constant: None, extents: [rows, columns.filter(|_| shape == Shape::Matrix)] }
        }
    };
    Type::Numbers(Numbers { size, ..numbers })
}

fn constant(primitive: Primitive, given: &Given<'_, '_>) -> Option<u32> {
    match (primitive.code, given.types) {
        (Code::Length, [x]) => x.count(),
        (Code::Extent(axis), [x]) if x.shape() == Some(Shape::Matrix) => x.size().extents[axis],
        (Code::Elementwise { operation, .. }, [left, right]) => {
            let (left, right) = (left.size().constant?, right.size().constant?);
            match operation {
                Operation::Add => left.checked_add(right),
                Operation::Subtract => left.checked_sub(right),
                Operation::Multiply => left.checked_mul(right),
                _ => None,
            }
        }
        _ => None,
    }
}

fn extents(primitive: Primitive, given: &Given<'_, '_>, shape: Shape) -> Option<[Option<u32>; 2]> {
    let number = |name: &str, position: usize| given.find(name, position)?.1.size().constant;
    let vector = |length: Option<u32>| [length, None];
    let is_plain = given.args.iter().all(|arg| arg.name.is_none());
    Some(match (primitive.code, primitive.gives, given.types) {
        (Code::Elementwise { shaping: Shaping::Dropped, .. }, _, [x]) => vector(x.count()),
        (Code::Elementwise { .. }, ..) => {
            // An operand that nothing is known of may bring names.
            let mut arrays = given.types.iter().filter(|ty| ty.shape() != Some(Shape::Scalar));
            arrays.clone().all(|ty| ty.size() != Size::UNKNOWN).then_some(())?;
            let widest = arrays.clone().find(|ty| ty.shape() == Some(shape))?;
            arrays.all(|ty| ty.shape() != Some(shape) || ty.size() == widest.size()).then(|| widest.size().extents)?
        }
        (Code::Combine, ..) => vector(given.types.iter().try_fold(0, |sum: u32, part| sum.checked_add(part.count()?))),
        (Code::Subset, _, [_, Type::Texts]) if is_plain => vector(count_of_names(given.args[1].expr()?)),
        (_, Gives::Named | Gives::Unnamed, [x, ..]) if shape == Shape::Vector => vector(x.count()),
        (Code::Subset, _, [object, subscripts @ ..]) if is_plain => subset(object, &given.args[1..], subscripts)?,
        (Code::Range(Range::Between(_)), _, [from, to]) if shape == Shape::Vector => {
            vector(from.size().constant?.abs_diff(to.size().constant?).checked_add(1))
        }
        (Code::Range(Range::UpTo(_)), _, [length]) if shape == Shape::Vector => vector(length.size().constant),
        (Code::Range(Range::Along), _, [x]) => vector(x.count()),
        (Code::Draw(..), ..) | (_, Gives::Zeros(_), [_]) => vector(number("n", 0)),
        (_, Gives::Repeated, [x, times]) if is_plain => vector(x.count()?.checked_mul(times.size().constant?)),
        (_, Gives::Converted(None), [x]) => vector(x.count()),
        (_, Gives::Matrix, [data, ..]) => {
            let has_no_names = given.args.len() <= 4 && given.find("dimnames", 4).is_none();
            let is_named_in_full = |arg: &Argument<'_>| matches!(arg.name, None | Some("nrow" | "ncol" | "byrow"));
            (has_no_names && given.args.iter().all(is_named_in_full)).then_some(())?;
            let other = |extent: &str, position: usize| Some(data.count()?.div_ceil(number(extent, position)?.max(1)));
            match (given.find("nrow", 1), given.find("ncol", 2)) {
                (Some(_), None) => [number("nrow", 1), other("nrow", 1)],
                (None, Some(_)) => [other("ncol", 2), number("ncol", 2)],
                (Some(_), Some(_))
                    if is_plain || given.unnamed().count() != 2 || given.args[2].name != Some("nrow") =>
                {
                    [number("nrow", 1), number("ncol", 2)]
                }
                _ => return None,
            }
        }
        (_, Gives::Diagonal, [x]) => match x.shape()? {
            Shape::Scalar => [x.size().constant; 2],
            Shape::Vector => [x.count(); 2],
            Shape::Matrix => vector(Some(x.size().extents[0]?.min(x.size().extents[1]?))),
        },
        (_, Gives::Diagonal, [_, _]) if is_plain => [number("nrow", 1); 2],
        (_, Gives::Transposed, [x]) => [x.as_column()[1], x.as_column()[0]],
        (_, Gives::Product, [left, right]) => {
            let [left, right] = factors(left, right)?;
            [left[0], right[1]]
        }
        (_, Gives::CrossProduct, [left, ..]) if is_plain && left.size() != Size::UNKNOWN => given
            .types
            .last()
            .filter(|right| right.size() != Size::UNKNOWN)
            .map(|right| [left.as_column()[1], right.as_column()[1]])?,
        (Code::Algebra(_), Gives::Solution, [matrix, ..]) if is_plain && matrix.size() != Size::UNKNOWN => {
            given.types.last()?.size().extents
        }
        (Code::Algebra(Algebra::Cholesky), _, [matrix]) => matrix.size().extents,
        (_, Gives::Outer, [x, y, ..]) if [x, y].iter().all(|ty| ty.shape() == Some(Shape::Vector)) => {
            [Some(x.count()?), Some(y.count()?)]
        }
        _ => return None,
    })
}

/// The extents that the factors of a product take, where a vector is a row or a column as the other needs.
pub fn factors(left: &Type, right: &Type) -> Option<[[Option<u32>; 2]; 2]> {
    (left.size() != Size::UNKNOWN && right.size() != Size::UNKNOWN).then_some(())?;
    let (as_row, [first, second]) = (|ty: &Type| [Some(1), ty.count()], [left, right].map(Type::as_column));
    Some(match (left.shape()?, right.shape()?) {
        (Shape::Matrix, Shape::Matrix) => [first, second],
        (Shape::Matrix, Shape::Vector) if first[1]? != 1 => [first, second],
        (Shape::Matrix, Shape::Vector) => [first, as_row(right)],
        (Shape::Vector, Shape::Matrix | Shape::Vector) if second[0]? != 1 => [as_row(left), second],
        (Shape::Vector, Shape::Matrix) => [first, second],
        _ => return None,
    })
}

fn subset(object: &Type, args: &[Argument<'_>], subscripts: &[Type]) -> Option<[Option<u32>; 2]> {
    (object.size() != Size::UNKNOWN).then_some(())?;
    let whole = match subscripts {
        [_] => vec![object.count()],
        [_, _] if object.shape() == Some(Shape::Matrix) => object.size().extents.into(),
        _ => return None,
    };
    let mut kept = Vec::new();
    for ((arg, subscript), extent) in args.iter().zip(subscripts).zip(whole) {
        match (arg.expr(), subscript.numbers()) {
            (None, _) => kept.push(extent),
            (Some(expr), Some(numbers)) if numbers.is_range => {
                kept.push(subscript.count().filter(|_| starts_at_one(expr)))
            }
            (Some(expr), Some(Numbers { shape: Shape::Scalar, .. })) if expr.negated().is_none() => {}
            _ => kept.push(None),
        }
    }
    // An extent of one is dropped.
    (!kept.contains(&Some(1))).then(|| [kept.first().copied().flatten(), kept.get(1).copied().flatten()])
}

/// For `c("a", "b")`.
fn count_of_names(names: &Expr<'_>) -> Option<u32> {
    let parts = names.as_call().filter(|call| call.primitive().code == Code::Combine)?.unnamed()?;
    parts.iter().all(|part| string_of(part.syntax).is_some()).then_some(parts.len() as u32)
}

/// Whether a range has no zero, which would select nothing.
fn starts_at_one(range: &Expr<'_>) -> bool {
    let first = range.as_call().and_then(|call| call.args.first()?.expr());
    first.is_some_and(|first| first.literal_number().is_none_or(|number| number >= 1.0))
}
