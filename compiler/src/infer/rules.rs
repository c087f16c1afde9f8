//! The likely results of library functions: rules for those that depend on their arguments, declarations for the rest.

use raot_syntax as ast;

use super::types::{Numbers, Shape, Type};
use crate::hir::{Argument, Expr, Kind, positional};
use crate::ir::Mode;
use crate::library::Builtin;
use crate::source::syntax::string_of;

pub const ARITHMETIC: &[&str] = &["+", "-", "*", "/", "^", "%%", "%/%"];
pub const COMPARISONS: &[&str] = &["<", "<=", ">", ">=", "==", "!="];
pub const REDUCTIONS: &[&str] =
    &["sum", "mean", "prod", "max", "min", "which.max", "which.min", "any", "all", "var", "sd"];
/// Elementwise functions of one number.
pub const MATHS: &[&str] = &[
    "abs", "sqrt", "floor", "ceiling", "trunc", "round", "exp", "expm1", "log", "log1p", "log2", "log10", "sin", "cos",
    "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "pnorm",
];

/// The value of a numeric literal.
pub fn literal_number(expr: &Expr<'_>) -> Option<f64> {
    match expr.without_parentheses().kind {
        Kind::Constant(ast::Expr { kind: ast::Kind::Double(number), .. }) => *number,
        Kind::Constant(ast::Expr { kind: ast::Kind::Integer(number), .. }) => number.map(f64::from),
        Kind::Call(ref call) if call.library_name() == Some("-") => {
            positional(&call.args).and_then(|[size]| literal_number(size)).map(|size| -size)
        }
        _ => None,
    }
}

pub fn of_literal(literal: &ast::Expr) -> Type {
    match literal.kind {
        ast::Kind::Null => Type::Null,
        ast::Kind::Logical(_) => Type::of(Mode::Logical, Shape::Scalar),
        ast::Kind::Integer(_) => Type::of(Mode::Integer, Shape::Scalar),
        ast::Kind::Double(number) => {
            let is_whole = number.is_some_and(|number| number.fract() == 0.0 && number < 1e15);
            Type::Numbers(Numbers { is_whole, ..Numbers::new(Some(Mode::Double), Shape::Scalar) })
        }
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
    fn find(&self, name: &str, position: usize) -> Option<(&'e Expr<'a>, &'e Type)> {
        let unnamed = || (0..self.args.len()).filter(|&at| self.args[at].name.is_none()).nth(position);
        let at = self.args.iter().position(|arg| arg.name == Some(name)).or_else(unnamed)?;
        Some((self.args[at].expr()?, &self.types[at]))
    }

    fn first(&self) -> &Type {
        self.types.first().unwrap_or(&Type::Null)
    }

    fn unnamed(&self) -> impl Iterator<Item = &Type> {
        self.args.iter().zip(self.types).filter(|(arg, _)| arg.name.is_none()).map(|(_, ty)| ty)
    }

    /// The shape of an elementwise result.
    fn widest(&self) -> Shape {
        let shape = |ty: &Type| ty.shape().or((*ty == Type::Texts).then_some(Shape::Vector));
        self.types.iter().filter_map(shape).max().unwrap_or(Shape::Scalar)
    }

    fn is_one(&self, name: &str, position: usize) -> bool {
        self.find(name, position).and_then(|(expr, _)| literal_number(expr)) == Some(1.0)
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

pub fn subscript(object: &Type, given: &Given<'_, '_>) -> Type {
    let is_single = |(arg, ty): (&Argument<'_>, &Type)| {
        let is_negative = arg
            .expr()
            .and_then(Expr::as_call)
            .is_some_and(|call| call.library_name() == Some("-") && call.args.len() == 1);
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
fn thinness(name: &str, given: &Given<'_, '_>) -> Option<[bool; 2]> {
    let of = |ty: &Type| ty.numbers().filter(|own| own.shape == Shape::Matrix).map(|own| own.is_thin);
    // A vector stands for a column, and to the left of a product for whatever fits.
    let as_column = |ty: &Type| of(ty).or((ty.shape()? == Shape::Vector).then_some([false, true]));
    Some(match (name, given.types) {
        ("t", [x]) => as_column(x).map(|[row, column]| [column, row])?,
        ("%*%" | ".compiled_product", [a, b]) => match (of(a), of(b)) {
            (Some([row, _]), Some([_, column])) => [row, column],
            (Some([row, column]), None) => [row, b.shape() == Some(Shape::Vector) && !column],
            (None, Some([row, column])) => [a.shape() == Some(Shape::Vector) && !row, column],
            (None, None) => [a, b].map(|own| own.shape() == Some(Shape::Vector)),
        },
        ("crossprod", [a, ..]) => [as_column(a)?[1], as_column(given.types.last()?)?[1]],
        ("solve", [_, b]) => of(b)?,
        ("matrix", _) => [given.is_one("nrow", 1), given.is_one("ncol", 2)],
        _ if ARITHMETIC.contains(&name) || MATHS.contains(&name) => {
            [0, 1].map(|axis| given.types.iter().filter_map(of).any(|is_thin| is_thin[axis]))
        }
        _ => return None,
    })
}

/// What a call of the library probably gives.
pub fn of_call(name: &str, builtin: Option<&Builtin>, given: &Given<'_, '_>) -> Type {
    match by_rule(name, given).or_else(|| Some(by_declaration(builtin?, given))).unwrap_or(Type::Any) {
        Type::Numbers(own) if own.shape == Shape::Matrix => {
            Type::Numbers(Numbers { is_thin: thinness(name, given).unwrap_or_default(), ..own })
        }
        other => other,
    }
}

/// `None` leaves the answer to the function's declaration.
fn by_rule(name: &str, given: &Given<'_, '_>) -> Option<Type> {
    let first = given.first();
    let vector = |numbers: Numbers| numbers.shaped(Shape::Vector);
    let range = Numbers { is_range: true, ..Numbers::new(Some(Mode::Integer), Shape::Vector) };
    let unknown = Numbers::new(None, Shape::Vector);
    let doubles = |shape: Shape| Numbers::new(Some(Mode::Double), shape);
    let numbers = match name {
        "("
        | "invisible"
        | "identity"
        | "force"
        | "rev"
        | "sort"
        | "unname"
        | "suppressWarnings"
        | "suppressMessages"
        | "tryCatch"
        | "try"
        | "withCallingHandlers"
        | "structure"
        | "unclass"
        | "print"
        | "setNames" => return Some(first.clone()),
        "readRDS" => return Some(Type::Loaded),
        "stop" | "quit" => return Some(Type::Never),
        "list" | "data.frame" => return Some(list_of(given)),
        "read.csv" | "read.csv2" | "read.table" | "read.delim" => {
            return Some(Type::list(Vec::new(), Type::Numbers(unknown)));
        }
        "[" => return Some(subscript(first, &Given { args: given.args.get(1..)?, types: given.types.get(1..)? })),
        "[[" | "$" => return Some(first.element(given.find("", 1).and_then(|(name, _)| string_of(name.syntax)))),
        "c" if given.args.is_empty() => return Some(Type::Null),
        "c" | "append" | "cbind" | "rbind" if matches!(first, Type::List(_)) => return Some(first.clone()),
        "c" | "append" | "cbind" | "rbind" if given.types.iter().any(Type::is_text) => return Some(Type::Texts),
        "sample" if first.is_text() => return Some(if given.is_one("size", 1) { Type::Text } else { Type::Texts }),
        "unlist" if first.element(None).is_text() => return Some(Type::Texts),
        "readLines" | "names" | "ls" | "rownames" | "colnames" | "levels" => return Some(Type::Texts),
        "strsplit" => return Some(Type::list(Vec::new(), Type::Texts)),
        "c" | "as.numeric" | "as.double" | "as.vector" | "drop" if matches!(given.types, [Type::Numbers(only)] if only.is_thin == [true; 2]) => {
            doubles(Shape::Scalar)
        }
        "vector" => match given.find("mode", 0).and_then(|(mode, _)| string_of(mode.syntax)) {
            Some("list") => return Some(Type::list(Vec::new(), Type::Never)),
            Some(mode) => return by_rule(mode, &Given { args: &given.args[1..], types: &given.types[1..] }),
            None => Numbers { grows: given.args.is_empty(), ..Numbers::new(Some(Mode::Logical), Shape::Vector) },
        },
        "numeric" | "double" | "integer" | "logical" => {
            let mode = if name == "logical" {
                Mode::Logical
            } else if name == "integer" {
                Mode::Integer
            } else {
                Mode::Double
            };
            let grows = given
                .find("length", 0)
                .is_none_or(|(length, _)| literal_number(length).is_some_and(|length| length < 2.0));
            Numbers { grows, is_whole: true, ..Numbers::new(Some(mode), Shape::Vector) }
        }
        "/" | "^" => doubles(combined(given.types)?.shape),
        _ if ARITHMETIC.contains(&name) => {
            let is_shift = matches!(given.types, [Type::Numbers(a), Type::Numbers(b)] if a.is_range && b.is_whole && b.shape == Shape::Scalar);
            Numbers { is_range: is_shift && matches!(name, "+" | "-"), ..counted(combined(given.types)?) }
        }
        _ if COMPARISONS.contains(&name) || matches!(name, "&" | "|" | "!" | "xor") => {
            Numbers::new(Some(Mode::Logical), given.widest())
        }
        "abs" => counted(combined([first])?),
        "floor" | "ceiling" | "trunc" | "round" if given.args.len() == 1 => {
            Numbers { is_whole: true, ..doubles(first.shape()?) }
        }
        _ if MATHS.contains(&name) => doubles(first.shape()?),
        "sum" | "max" | "min" => counted(combined(given.unnamed()).unwrap_or(unknown)).shaped(Shape::Scalar),
        "mean" | "var" | "sd" | "prod" | "det" | "norm" | "median" => doubles(Shape::Scalar),
        "which.max" | "which.min" | "nrow" | "ncol" | "NROW" | "NCOL" | "length" => {
            Numbers::new(Some(Mode::Integer), Shape::Scalar)
        }
        "pmin" | "pmax" => combined(given.unnamed())?,
        "ifelse" => combined(given.types.get(1..)?)?.shaped(first.shape()?),
        ":" | "seq_len" | "seq_along" => range,
        ".compiled_seq_len" | ".compiled_range" => Numbers { mode: Some(Mode::Double), shape: Shape::Matrix, ..range },
        "seq" | "seq.int"
            if given.args.len() <= 2 && given.args.iter().all(|arg| matches!(arg.name, None | Some("from" | "to"))) =>
        {
            range
        }
        "seq" | "seq.int" => match combined(given.types)? {
            all if all.mode == Some(Mode::Integer) => vector(all),
            all if all.is_whole && given.find("by", 2).is_some() => Numbers { is_whole: true, ..unknown },
            _ => doubles(Shape::Vector),
        },
        "c" | "append" | "range" => vector(combined(given.types)?),
        "rep" | "rep.int" | "rep_len" | "cumsum" | "unique" | "diff" | "head" | "tail" | "cummax" | "cummin" => {
            vector(first.numbers()?)
        }
        "as.numeric" | "as.double" | "as.integer" | "as.logical" | "as.vector" | "drop" => {
            let own = first.numbers().unwrap_or(unknown);
            let own = Numbers { is_range: own.is_range, ..own.shaped(own.shape.min(Shape::Vector)) };
            match name {
                "as.integer" => Numbers { is_range: own.is_range, ..Numbers::new(Some(Mode::Integer), own.shape) },
                "as.logical" => Numbers::new(Some(Mode::Logical), own.shape),
                "as.vector" | "drop" => first.numbers().map(|_| own)?,
                _ => Numbers { mode: Some(Mode::Double), ..own },
            }
        }
        "unlist" => vector(first.element(None).numbers()?),
        "scan" => doubles(Shape::Vector),
        "matrix" | "array" => match given.find("data", 0) {
            Some((_, data)) => {
                data.numbers().or(matches!(data, Type::Any | Type::Loaded).then_some(unknown))?.shaped(Shape::Matrix)
            }
            None => Numbers::new(Some(Mode::Logical), Shape::Matrix),
        },
        "cbind" | "rbind" => combined(given.types)?.shaped(Shape::Matrix),
        "t" | "as.matrix" | "data.matrix" | "sweep" => first.numbers().unwrap_or(unknown).shaped(Shape::Matrix),
        "diag" if first.shape() == Some(Shape::Matrix) => vector(first.numbers()?),
        "diag" | "outer" | "%o%" | "chol" | "scale" | "cov" | "qr.Q" | "qr.R" => doubles(Shape::Matrix),
        ".compiled_product" if given.types.iter().any(|ty| ty.shape() == Some(Shape::Scalar)) => {
            doubles(combined(given.types)?.shape)
        }
        "solve" | "backsolve" | "forwardsolve" | "qr.solve" | "qr.coef" => doubles(
            given
                .find("b", 1)
                .map_or(Shape::Matrix, |(_, right)| right.shape().unwrap_or(Shape::Vector).max(Shape::Vector)),
        ),
        "sample" | "sample.int" => {
            let population = first.numbers().filter(|own| own.shape != Shape::Scalar).unwrap_or(range);
            first.numbers()?;
            population.shaped(if given.is_one("size", 1) { Shape::Scalar } else { Shape::Vector })
        }
        _ => return None,
    };
    Some(Type::Numbers(numbers))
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
