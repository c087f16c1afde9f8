//! The likely results of library functions: rules for those that depend on their arguments, declarations for the rest.

use raot_syntax as ast;

use super::names::{carries_names, has_names};
use super::sizes::sized;
use super::types::{Numbers, Shape, Size, Type};
use crate::hir::{Argument, Expr};
use crate::library::Builtin;
use crate::primitives::{Code, Gives, Mode, Part, Primitive};
use crate::source::syntax::string_of;

pub fn of_literal(literal: &ast::Expr) -> Type {
    let whole = |mode: Mode, number: Option<f64>| {
        let number = number.filter(|number| number.fract() == 0.0 && *number < 1e15);
        let size = Size { constant: number.and_then(|number| u32::try_from(number as i64).ok()), ..Size::UNKNOWN };
        let is_whole = number.is_some() || mode == Mode::Integer;
        Type::Numbers(Numbers { is_whole, size, ..Numbers::new(Some(mode), Shape::Scalar) })
    };
    match literal.kind {
        ast::Kind::Null => Type::Null,
        ast::Kind::Logical(_) => Type::of(Mode::Logical, Shape::Scalar),
        ast::Kind::Integer(number) => whole(Mode::Integer, number.map(f64::from)),
        ast::Kind::Double(number) => whole(Mode::Double, number),
        ast::Kind::Complex(_) => Type::Complex,
        ast::Kind::String(_) => Type::Text,
        _ => Type::Any,
    }
}

/// The arguments of a call, with the type of each. An empty one has `Never`.
pub struct Given<'e, 'a> {
    pub args: &'e [Argument<'a>],
    pub types: &'e [Type],
}

impl<'e, 'a> Given<'e, 'a> {
    /// The argument with this name, or else the unnamed one in this position.
    pub fn find(&self, name: &str, position: usize) -> Option<(&'e Expr<'a>, &'e Type)> {
        let unnamed = || (0..self.args.len()).filter(|&at| self.args[at].name.is_none()).nth(position);
        let at = self.args.iter().position(|arg| arg.name == Some(name)).or_else(unnamed)?;
        Some((self.args[at].expr()?, &self.types[at]))
    }

    pub fn first(&self) -> &Type {
        self.types.first().unwrap_or(&Type::Null)
    }

    pub fn unnamed(&self) -> impl Iterator<Item = &Type> {
        self.args.iter().zip(self.types).filter(|(arg, _)| arg.name.is_none()).map(|(_, ty)| ty)
    }

    /// The shape of an elementwise result.
    fn widest(&self) -> Shape {
        let shape = |ty: &Type| ty.shape().or(matches!(ty, Type::Texts | Type::Complexes).then_some(Shape::Vector));
        self.types.iter().filter_map(shape).max().unwrap_or(Shape::Scalar)
    }

    fn is_one(&self, name: &str, position: usize) -> bool {
        self.find(name, position).and_then(|(expr, _)| expr.literal_number()) == Some(1.0)
    }
}

/// The numbers that hold all of these, in the largest of their shapes.
fn combined<'t>(types: impl IntoIterator<Item = &'t Type>) -> Option<Numbers> {
    let numbers: Vec<Numbers> =
        types.into_iter().filter(|ty| **ty != Type::Null).map(Type::numbers).collect::<Option<_>>()?;
    numbers.into_iter().map(|own| own.shaped(own.shape)).reduce(|a, b| Numbers {
        mode: a.common_mode(b),
        is_whole: a.is_whole && b.is_whole,
        ..a.shaped(a.shape.max(b.shape))
    })
}

fn counted(numbers: Numbers) -> Numbers {
    Numbers { mode: numbers.mode.map(|mode| mode.max(Mode::Integer)), ..numbers }
}

fn subscript(object: &Type, given: &Given<'_, '_>) -> Type {
    let is_single = |(arg, ty): (&Argument<'_>, &Type)| {
        let is_negative = arg.expr().and_then(Expr::negated).is_some();
        !is_negative
            && (*ty == Type::Text
                || ty.numbers().is_some_and(|own| own.shape == Shape::Scalar && own.mode != Some(Mode::Logical)))
    };
    let kept = given
        .args
        .iter()
        .zip(given.types)
        .filter(|(arg, _)| arg.name.is_none())
        .filter(|&index| !is_single(index))
        .count();
    let Some(numbers) = object.numbers() else {
        return match object {
            Type::List(_) if given.args.len() == 2 && given.args[0].expr().is_none() => object.element(None),
            Type::List(_) if given.args.len() == 2 && kept == 0 => {
                object.element(given.args[1].expr().and_then(|column| string_of(column.syntax))).element(None)
            }
            Type::Complexes if kept == 0 => Type::Complex,
            Type::Text | Type::Texts => {
                if kept == 0 {
                    Type::Text
                } else {
                    Type::Texts
                }
            }
            _ => object.clone(),
        };
    };
    let keeps_matrix = given.args.iter().any(|arg| arg.name == Some("drop"));
    Type::Numbers(numbers.shaped(match kept {
        _ if keeps_matrix => Shape::Matrix,
        0 => Shape::Scalar,
        1 => Shape::Vector,
        _ => Shape::Matrix,
    }))
}

/// A list with these elements, as `list` and `data.frame` make it.
fn list_of(given: &Given<'_, '_>) -> Type {
    let fields = given.args.iter().zip(given.types).filter_map(|(arg, ty)| Some((arg.name?.into(), ty.clone())));
    Type::list(fields.collect(), given.unnamed().fold(Type::Never, |all, ty| all.join(ty)))
}

/// Whether the matrix that a function gives has one row, and whether it has one column.
fn thinness(primitive: Primitive, given: &Given<'_, '_>) -> Option<[bool; 2]> {
    let of = |ty: &Type| ty.numbers().filter(|numbers| numbers.shape == Shape::Matrix).map(|numbers| numbers.is_thin);
    // A vector stands for a column, and to the left of a product for whatever fits.
    let as_column = |ty: &Type| of(ty).or((ty.shape()? == Shape::Vector).then_some([false, true]));
    Some(match (primitive.gives, given.types) {
        (Gives::Transposed, [x]) => as_column(x).map(|[row, column]| [column, row])?,
        (Gives::Product | Gives::ProductOrScaled, [a, b]) => match (of(a), of(b)) {
            (Some([row, _]), Some([_, column])) => [row, column],
            (Some([row, column]), None) => [row, b.shape() == Some(Shape::Vector) && !column],
            (None, Some([row, column])) => [a.shape() == Some(Shape::Vector) && !row, column],
            (None, None) => [a, b].map(|factor| factor.shape() == Some(Shape::Vector)),
        },
        (Gives::CrossProduct, [a, ..]) => [as_column(a)?[1], as_column(given.types.last()?)?[1]],
        (Gives::Solution, [_, b]) => of(b)?,
        (Gives::Matrix, _) => [given.is_one("nrow", 1), given.is_one("ncol", 2)],
        _ if primitive.operation().is_some() => {
            [0, 1].map(|axis| given.types.iter().filter_map(of).any(|is_thin| is_thin[axis]))
        }
        _ => return None,
    })
}

/// What a call of the library probably gives.
pub fn of_call(primitive: Primitive, builtin: Option<&Builtin>, given: &Given<'_, '_>) -> Type {
    let by_rule = (of_complex(primitive, given).or_else(|| other_than_numbers(primitive.gives, given)))
        .or_else(|| numbers(primitive.gives, given).map(Type::Numbers));
    let result = match by_rule.or_else(|| Some(by_declaration(builtin?, given))).unwrap_or(Type::Any) {
        Type::Numbers(matrix) if matrix.shape == Shape::Matrix && primitive.code != Code::Pass => {
            Type::Numbers(Numbers { is_thin: thinness(primitive, given).unwrap_or_default(), ..matrix })
        }
        other => other,
    };
    let is_named = has_names(primitive, given, &result);
    let is_handed_on = matches!(primitive.code, Code::Pass | Code::Record | Code::Field | Code::Element);
    let follows_names = carries_names(primitive) || matches!(primitive.gives, Gives::Named | Gives::Unnamed);
    let has_unknown_names = match result.shape() {
        Some(Shape::Matrix) => is_named || given.types.iter().any(Type::is_named),
        _ => !follows_names && given.types.iter().any(Type::is_named),
    };
    let result =
        if has_unknown_names && !is_handed_on { result.without_sizes() } else { sized(primitive, given, result) };
    result.named_if(is_named)
}

/// For a call that makes or takes complex numbers.
fn of_complex(primitive: Primitive, given: &Given<'_, '_>) -> Option<Type> {
    let is_scalar = given.types.iter().all(|ty| *ty == Type::Complex || ty.shape() == Some(Shape::Scalar));
    let alike = if is_scalar { Type::Complex } else { Type::Complexes };
    Some(match (primitive.gives, primitive.code) {
        // Its first formal is the length.
        (_, Code::Complex(Part::FromParts)) if given.unnamed().count() > 0 => Type::Complexes,
        (Gives::Complex, _) => alike,
        _ if !given.types.iter().any(Type::is_complex) => return None,
        (Gives::Magnitudes, _) | (_, Code::Complex(Part::Real | Part::Imaginary | Part::Modulus | Part::Argument)) => {
            Type::of(Mode::Double, given.widest())
        }
        (Gives::Arithmetic | Gives::Shifted | Gives::Doubles | Gives::Rounded, _) => alike,
        (Gives::Total | Gives::Scalar(Mode::Double), _) => Type::Complex,
        (Gives::Combined | Gives::Appended | Gives::VectorLikeFirst | Gives::Repeated | Gives::Matrix, _)
        | (Gives::Converted(None) | Gives::Product | Gives::Transposed | Gives::Outer, _) => Type::Complexes,
        _ => return None,
    })
}

fn mode_named<'a>(given: &Given<'_, 'a>) -> Option<&'a str> {
    given.find("mode", 0).and_then(|(mode, _)| string_of(mode.syntax))
}

fn other_than_numbers(gives: Gives, given: &Given<'_, '_>) -> Option<Type> {
    let (first, joins) = (given.first(), matches!(gives, Gives::Combined | Gives::Appended | Gives::Bound));
    Some(match gives {
        Gives::First | Gives::FirstOrHandler | Gives::Named | Gives::Unnamed => first.clone(),
        Gives::Loaded => Type::Loaded,
        Gives::Nothing => Type::Never,
        Gives::Record => list_of(given),
        Gives::Table => Type::list(Vec::new(), Type::Numbers(Numbers::new(None, Shape::Vector))),
        Gives::Subset => subscript(first, &Given { args: given.args.get(1..)?, types: given.types.get(1..)? }),
        Gives::Element => first.element(given.find("", 1).and_then(|(name, _)| string_of(name.syntax))),
        Gives::Combined if given.args.is_empty() => Type::Null,
        _ if joins && matches!(first, Type::List(_)) => first.clone(),
        _ if joins && given.types.iter().any(Type::is_text) => Type::Texts,
        Gives::Sampled if first.is_text() && given.is_one("size", 1) => Type::Text,
        Gives::Sampled if first.is_text() => Type::Texts,
        Gives::Unlisted if first.element(None).is_text() => Type::Texts,
        Gives::Texts => Type::Texts,
        Gives::ListOfTexts => Type::list(Vec::new(), Type::Texts),
        Gives::VectorOfMode if mode_named(given) == Some("list") => Type::list(Vec::new(), Type::Never),
        _ => return None,
    })
}

/// `None` leaves the answer to the function's declaration.
fn numbers(gives: Gives, given: &Given<'_, '_>) -> Option<Numbers> {
    let first = given.first();
    let vector = |numbers: Numbers| numbers.shaped(Shape::Vector);
    let range = Numbers { is_range: true, ..Numbers::new(Some(Mode::Integer), Shape::Vector) };
    let unknown = Numbers::new(None, Shape::Vector);
    let doubles = |shape: Shape| Numbers::new(Some(Mode::Double), shape);
    let is_one_by_one = matches!(given.types, [Type::Numbers(only)] if only.is_thin == [true; 2]);
    Some(match gives {
        Gives::Combined | Gives::Converted(None | Some(Mode::Double)) if is_one_by_one => doubles(Shape::Scalar),
        Gives::VectorOfMode => {
            let mode = match mode_named(given) {
                None => {
                    return Some(Numbers {
                        grows: given.args.is_empty(),
                        ..Numbers::new(Some(Mode::Logical), Shape::Vector)
                    });
                }
                Some("logical") => Mode::Logical,
                Some("integer") => Mode::Integer,
                Some("numeric" | "double") => Mode::Double,
                Some(_) => return None,
            };
            numbers(Gives::Zeros(mode), &Given { args: &given.args[1..], types: &given.types[1..] })?
        }
        Gives::Zeros(mode) => {
            let is_short = |(length, _): (&Expr<'_>, &Type)| length.literal_number().is_some_and(|length| length < 2.0);
            Numbers {
                grows: given.find("length", 0).is_none_or(is_short),
                is_whole: true,
                ..Numbers::new(Some(mode), Shape::Vector)
            }
        }
        Gives::Doubles => doubles(combined(given.types)?.shape),
        Gives::Arithmetic | Gives::Shifted => {
            let is_shift = matches!(given.types, [Type::Numbers(a), Type::Numbers(b)] if a.is_range && b.is_whole && b.shape == Shape::Scalar);
            Numbers { is_range: is_shift && gives == Gives::Shifted, ..counted(combined(given.types)?) }
        }
        Gives::Logicals => Numbers::new(Some(Mode::Logical), given.widest()),
        Gives::Magnitudes => counted(combined([first])?),
        Gives::Rounded => Numbers { is_whole: given.args.len() == 1, ..doubles(first.shape()?) },
        Gives::Total => counted(combined(given.unnamed()).unwrap_or(unknown)).shaped(Shape::Scalar),
        Gives::Scalar(mode) => Numbers::new(Some(mode), Shape::Scalar),
        Gives::Parallel => combined(given.unnamed())?,
        Gives::Chosen => combined(given.types.get(1..)?)?.shaped(first.shape()?),
        Gives::Range => range,
        Gives::ColumnOfRange => Numbers { mode: Some(Mode::Double), shape: Shape::Matrix, ..range },
        Gives::Sequence
            if given.args.len() <= 2 && given.args.iter().all(|arg| matches!(arg.name, None | Some("from" | "to"))) =>
        {
            range
        }
        Gives::Sequence => match combined(given.types)? {
            all if all.mode == Some(Mode::Integer) => vector(all),
            all if all.is_whole && given.find("by", 2).is_some() => Numbers { is_whole: true, ..unknown },
            _ => doubles(Shape::Vector),
        },
        Gives::Combined | Gives::Appended => vector(combined(given.types)?),
        Gives::VectorLikeFirst | Gives::Repeated => vector(first.numbers()?),
        Gives::Converted(mode) => {
            let old = first.numbers().or(mode.map(|_| unknown))?;
            let old = Numbers { is_range: old.is_range, ..old.shaped(old.shape.min(Shape::Vector)) };
            match mode {
                Some(Mode::Integer) => Numbers { is_range: old.is_range, ..Numbers::new(mode, old.shape) },
                Some(Mode::Logical) => Numbers::new(mode, old.shape),
                _ => Numbers { mode: mode.or(old.mode), ..old },
            }
        }
        Gives::Unlisted => vector(first.element(None).numbers()?),
        Gives::VectorOfDoubles => doubles(Shape::Vector),
        Gives::Matrix | Gives::Array => match given.find("data", 0) {
            Some((_, data)) => {
                data.numbers().or(matches!(data, Type::Any | Type::Loaded).then_some(unknown))?.shaped(Shape::Matrix)
            }
            None => Numbers::new(Some(Mode::Logical), Shape::Matrix),
        },
        Gives::Bound => combined(given.types)?.shaped(Shape::Matrix),
        Gives::AsMatrix | Gives::Transposed => first.numbers().unwrap_or(unknown).shaped(Shape::Matrix),
        Gives::Diagonal if first.shape() == Some(Shape::Matrix) => vector(first.numbers()?),
        Gives::Diagonal | Gives::MatrixOfDoubles | Gives::Outer => doubles(Shape::Matrix),
        Gives::ProductOrScaled if given.types.iter().any(|ty| ty.shape() == Some(Shape::Scalar)) => {
            doubles(combined(given.types)?.shape)
        }
        Gives::Solution => doubles(
            given
                .find("b", 1)
                .map_or(Shape::Matrix, |(_, right)| right.shape().unwrap_or(Shape::Vector).max(Shape::Vector)),
        ),
        Gives::Sampled => {
            let population = Some(first.numbers()?).filter(|numbers| numbers.shape != Shape::Scalar).unwrap_or(range);
            population.shaped(if given.is_one("size", 1) { Shape::Scalar } else { Shape::Vector })
        }
        _ => return None,
    })
}

/// Reads the `returns` of a builtin's declaration.
fn by_declaration(builtin: &Builtin, given: &Given<'_, '_>) -> Type {
    match builtin.returns.strip_prefix("list(").and_then(|fields| fields.strip_suffix(')')) {
        Some(fields) => {
            let fields = fields.split(", ").filter_map(|field| field.split_once(" = "));
            Type::list(fields.map(|(name, returns)| (name.into(), declared(returns, given))).collect(), Type::Never)
        }
        None => declared(builtin.returns, given),
    }
}

fn declared(returns: &str, given: &Given<'_, '_>) -> Type {
    let (mode, shape) = returns.split_at(returns.find('[').unwrap_or(returns.len()));
    let mode = match (mode, given.first()) {
        ("x", first) => return first.clone(),
        ("character", _) | ("mode", Type::Text | Type::Texts) => {
            let is_collapsed = given.args.iter().any(|arg| arg.name == Some("collapse"));
            let follows_arguments = mode == "character" && shape != "[n]" || shape == "[x]";
            let is_single = shape.is_empty() || is_collapsed || follows_arguments && given.widest() == Shape::Scalar;
            return if is_single { Type::Text } else { Type::Texts };
        }
        ("logical", _) => Some(Mode::Logical),
        ("integer", _) => Some(Mode::Integer),
        ("double", _) => Some(Mode::Double),
        ("mode", Type::Numbers(first)) => first.mode,
        _ => return Type::Any,
    };
    let shape = match shape {
        "" => Shape::Scalar,
        "[,]" => Shape::Matrix,
        "[n]" if given.is_one("n", 0) => Shape::Scalar,
        "[x]" if *given.first() == Type::Text => Shape::Scalar,
        "[x]" if *given.first() == Type::Texts => Shape::Vector,
        "[x]" => match given.first().shape() {
            Some(first) => given.types.iter().filter_map(Type::shape).fold(first, Shape::max),
            None => return Type::Any,
        },
        _ => Shape::Vector,
    };
    Type::Numbers(Numbers::new(mode, shape))
}
