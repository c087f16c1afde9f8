//! The types that inference predicts.

use std::rc::Rc;

use crate::hir::FunctionId;
use crate::primitives::Mode;

/// Lists nested deeper than this hold anything, which keeps recursive structures finite.
const DEEPEST_LIST: u32 = 3;
/// Further fields share one type, as joining two lists takes the square of their number.
const MOST_FIELDS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Shape {
    Scalar,
    Vector,
    Matrix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Numbers {
    /// `None` for integer or double.
    pub mode: Option<Mode>,
    pub shape: Shape,
    pub is_whole: bool,
    /// Consecutive whole numbers, ascending.
    pub is_range: bool,
    /// It started empty, so assignments to its elements will lengthen it.
    pub grows: bool,
    /// Whether a matrix has one row, and whether it has one column.
    pub is_thin: [bool; 2],
    pub size: Size,
    /// Its elements have names, or its rows or columns.
    pub is_named: bool,
}

/// What follows from the program's constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Size {
    /// The value of a scalar that may be an extent.
    pub constant: Option<u32>,
    /// The length of a vector, or the rows and the columns of a matrix.
    pub extents: [Option<u32>; 2],
}

impl Size {
    pub const UNKNOWN: Self = Self { constant: None, extents: [None; 2] };

    fn join(self, other: Self) -> Self {
        let common = |first: Option<u32>, second: Option<u32>| first.filter(|_| first == second);
        let extents = [0, 1].map(|axis| common(self.extents[axis], other.extents[axis]));
        Self { constant: common(self.constant, other.constant), extents }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct List {
    pub fields: Vec<(Rc<str>, Type)>,
    /// Of any element that is not among the fields.
    pub element: Type,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Type {
    /// No value: an unbound variable, or a call that does not return.
    #[default]
    Never,
    Null,
    Numbers(Numbers),
    /// One string.
    Text,
    /// A character vector.
    Texts,
    /// One complex number.
    Complex,
    Complexes,
    Closure(FunctionId),
    List(Rc<List>),
    /// Anything that came from a file, which is more often a vector than a scalar.
    Loaded,
    Any,
}

impl Numbers {
    pub fn new(mode: Option<Mode>, shape: Shape) -> Self {
        Self {
            mode,
            shape,
            is_whole: matches!(mode, Some(Mode::Logical | Mode::Integer)),
            is_range: false,
            grows: false,
            is_thin: [false; 2],
            size: Size::UNKNOWN,
            is_named: false,
        }
    }

    /// The same numbers in another arrangement.
    pub fn shaped(self, shape: Shape) -> Self {
        Self { shape, is_range: false, grows: false, is_thin: [false; 2], size: Size::UNKNOWN, is_named: false, ..self }
    }

    /// The mode that holds both, as `c` and `+` choose it.
    pub fn common_mode(self, other: Self) -> Option<Mode> {
        match (self.mode, other.mode) {
            (Some(Mode::Double), _) | (_, Some(Mode::Double)) => Some(Mode::Double),
            (first, second) => Some(first?.max(second?)),
        }
    }
}

impl Type {
    pub fn of(mode: Mode, shape: Shape) -> Self {
        Self::Numbers(Numbers::new(Some(mode), shape))
    }

    pub fn list(mut fields: Vec<(Rc<str>, Self)>, element: Self) -> Self {
        let element = fields.drain(MOST_FIELDS.min(fields.len())..).fold(element, |all, (_, field)| all.join(&field));
        let limit = |inner: Self| if inner.depth() < DEEPEST_LIST { inner } else { Self::Any };
        let fields = fields.into_iter().map(|(name, field)| (name, limit(field))).collect();
        Self::List(Rc::new(List { fields, element: limit(element) }))
    }

    fn depth(&self) -> u32 {
        let Self::List(list) = self else { return 0 };
        1 + list.fields.iter().map(|(_, field)| field).chain([&list.element]).map(Self::depth).max().unwrap_or(0)
    }

    pub fn numbers(&self) -> Option<Numbers> {
        if let Self::Numbers(numbers) = self { Some(*numbers) } else { None }
    }

    pub fn shape(&self) -> Option<Shape> {
        self.numbers().map(|numbers| numbers.shape)
    }

    pub fn is_text(&self) -> bool {
        matches!(self, Self::Text | Self::Texts)
    }

    pub fn is_complex(&self) -> bool {
        matches!(self, Self::Complex | Self::Complexes)
    }

    /// What `[[` gives, with this name if one is known.
    pub fn element(&self, name: Option<&str>) -> Self {
        match self {
            Self::Numbers(numbers) => Self::Numbers(numbers.shaped(Shape::Scalar)),
            Self::List(list) => match list.fields.iter().find(|(own, _)| Some(&**own) == name) {
                Some((_, field)) => field.clone(),
                None if name.is_some() && list.element == Self::Never => Self::Any,
                None if name.is_some() => list.element.clone(),
                None => list.fields.iter().fold(list.element.clone(), |all, (_, field)| all.join(field)),
            },
            Self::Texts => Self::Text,
            Self::Complex | Self::Complexes => Self::Complex,
            Self::Never | Self::Null | Self::Text | Self::Loaded => self.clone(),
            _ => Self::Any,
        }
    }

    /// The best single guess for a value that is one or the other. Where a variable starts as `NULL` or a scalar and
    /// becomes a vector, that is the vector: only the first turn of a loop then misses typed code.
    pub fn join(&self, other: &Self) -> Self {
        match (self, other) {
            _ if self == other => self.clone(),
            (Self::Null, Self::Numbers(own)) | (Self::Numbers(own), Self::Null) if own.shape == Shape::Vector => {
                Self::Numbers(Numbers { grows: true, size: Size::UNKNOWN, ..*own })
            }
            _ if self.is_text() && other.is_text() => Self::Texts,
            (Self::Complex, Self::Numbers(numbers)) | (Self::Numbers(numbers), Self::Complex)
                if numbers.shape == Shape::Scalar =>
            {
                Self::Complex
            }
            (complex, Self::Numbers(_) | Self::Complex) | (Self::Numbers(_) | Self::Complex, complex)
                if complex.is_complex() =>
            {
                Self::Complexes
            }
            (Self::Never, known) | (known, Self::Never) | (Self::Null, known) | (known, Self::Null) => known.clone(),
            (Self::Numbers(a), Self::Numbers(b)) => {
                let shape = a.shape.max(b.shape);
                let is_mixed_scalar =
                    shape == Shape::Scalar && a.mode != b.mode && ![a.mode, b.mode].contains(&Some(Mode::Logical));
                Self::Numbers(Numbers {
                    mode: if is_mixed_scalar || a.mode.is_none() || b.mode.is_none() {
                        None
                    } else {
                        a.common_mode(*b)
                    },
                    shape,
                    is_whole: a.is_whole && b.is_whole,
                    is_range: a.is_range && b.is_range,
                    grows: a.grows || b.grows,
                    is_named: [a, b].iter().any(|own| own.is_named && own.shape == shape),
                    size: if a.shape == b.shape { a.size.join(b.size) } else { Size::UNKNOWN },
                    is_thin: [0, 1].map(|axis| {
                        [a, b].iter().all(|own| own.is_thin[axis] || own.shape < shape) && shape == Shape::Matrix
                    }),
                })
            }
            (Self::List(a), Self::List(b)) => {
                let mut fields = a.fields.clone();
                for (name, field) in &b.fields {
                    match fields.iter_mut().find(|(own, _)| own == name) {
                        Some((_, own)) => *own = own.join(field),
                        None => fields.push((name.clone(), field.clone())),
                    }
                }
                Self::list(fields, a.element.join(&b.element))
            }
            _ => Self::Any,
        }
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self::Numbers(numbers) = self else {
            return out.write_str(match self {
                Self::Null => "NULL",
                Self::Text => "character scalar",
                Self::Texts => "character vector",
                Self::Complex => "complex scalar",
                Self::Complexes => "complex vector",
                Self::Closure(_) => "function",
                Self::List(_) => "list",
                _ => "unknown",
            });
        };
        let mode = numbers.mode.map_or("numeric", |mode| ["logical", "integer", "double"][mode as usize]);
        let names = if numbers.is_named { " with names" } else { "" };
        write!(out, "{mode} {}{names}", ["scalar", "vector", "matrix"][numbers.shape as usize])
    }
}
