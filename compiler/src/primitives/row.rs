//! What a row says about a function.

use super::code::{Code, Formal, Numeric, Operation, Shaping};

/// The modes that have an unboxed form, in the order of coercion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Mode {
    Logical,
    Integer,
    Double,
}

#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub gives: Gives,
    pub takes: Takes,
    pub forces: Forces,
    pub labels: Labels,
    pub code: Code,
    pub traits: Traits,
}

/// The rule for the likely type and shape of the result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gives {
    /// What the builtin's `returns` says.
    Declared,
    First,
    /// The same, though that argument may never give a value.
    FirstOrHandler,
    /// The first argument with names, and without.
    Named,
    Unnamed,
    Nothing,
    Loaded,
    Record,
    Table,
    Texts,
    ListOfTexts,
    Subset,
    Element,
    Combined,
    Appended,
    Bound,
    Unlisted,
    Sampled,
    /// A vector of the mode that its first argument names.
    VectorOfMode,
    Zeros(Mode),
    /// Integers from integers, and otherwise doubles.
    Arithmetic,
    /// The same, and a range from a range.
    Shifted,
    /// Doubles, in the largest of the arguments' shapes.
    Doubles,
    Logicals,
    Magnitudes,
    Rounded,
    Total,
    Scalar(Mode),
    Parallel,
    Chosen,
    Range,
    ColumnOfRange,
    Sequence,
    VectorLikeFirst,
    /// The same, as many times over as its second argument says.
    Repeated,
    VectorOfDoubles,
    /// Without a mode, its own.
    Converted(Option<Mode>),
    Complex,
    Matrix,
    Array,
    Outer,
    AsMatrix,
    Transposed,
    Diagonal,
    MatrixOfDoubles,
    Product,
    /// A product in which a scalar scales.
    ProductOrScaled,
    CrossProduct,
    Solution,
    /// It calls a function on each element of its first argument, or of all of them.
    Mapped {
        over_all: bool,
        simplifies: bool,
    },
    MappedOverMargins,
    Filtered,
    /// It calls a function on doubles, or on one double.
    Optimum {
        of_scalar: bool,
    },
}

/// What a call suggests about arguments of unknown type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Takes {
    Anything,
    Subscripts,
    Numbers,
    /// Numbers, if one of them is a literal.
    NumbersOrText,
    NumbersFirst,
    VectorFirst,
    /// One vector, or several numbers.
    VectorOrNumbers,
    Scalars,
    ScalarFirst,
    MatrixFirst,
}

/// When the arguments are forced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Forces {
    /// As the builtin's declaration says, with effects that are not known.
    AsDeclared,
    OnlyFirst,
    /// All, in order. What follows can neither fail nor warn on doubles.
    ThenSucceeds,
    /// All, in order. What follows may warn.
    ThenComputes,
    /// All, in order. What follows fails unless a shape fits, if there are at least this many.
    ThenChecksShape(usize),
}

/// Whether the names and other attributes of the arguments can show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Labels {
    Seen,
    Dropped,
    /// Only where those of the result can.
    Passed,
    /// The same for the first argument. The others' are dropped.
    FirstPassed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Traits(u32);

macro_rules! traits {
    ($bit:expr;) => {};
    ($bit:expr; $(#[$doc:meta])* $name:ident, $($rest:tt)*) => {
        $(#[$doc])*
        pub const $name: Self = Self($bit);
        traits!($bit << 1; $($rest)*);
    };
}

impl Traits {
    traits! { 1;
        /// It looks into no list or environment.
        COMPUTES,
        /// It runs no method or handler of the program.
        QUIET,
        INVISIBLE,
        /// It belongs to no group of generics.
        UNGROUPED,
        /// A subscript that is its result is made from its arguments.
        MAKES_SUBSCRIPTS,
        /// Its result is certainly numbers.
        NUMERIC,
        /// It dispatches on the implicit classes of arrays too.
        DISPATCHES_ON_ARRAYS,
        /// Given one argument, it does nothing but dispatch.
        DISPATCHES_ALONE,
        /// It makes a function of the program a method.
        SETS_METHOD,
        /// The same, with the generic and the class as its first two arguments.
        REGISTERS_METHOD,
        /// It binds the name in its first argument.
        ASSIGNS,
        SETS_OPTIONS,
        GIVES_ENVIRONMENT,
        /// Its replacement function makes a matrix.
        SETS_SHAPE,
        /// Its replacement function gives names to elements, rows or columns.
        SETS_NAMES,
        /// It is pure, unless its first argument is an object that changes in place.
        PURE_ON_VECTORS,
        /// The row is about purrr's function, installed or in the library's stand-in.
        OF_PURRR,
    }

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Row {
    /// Nothing is known but what the builtin declares.
    pub const PLAIN: Self = Self {
        gives: Gives::Declared,
        takes: Takes::Anything,
        forces: Forces::AsDeclared,
        labels: Labels::Seen,
        code: Code::Call,
        traits: Traits(0),
    };

    /// Whether it has any of these.
    pub fn is(&self, traits: Traits) -> bool {
        self.traits.0 & traits.0 != 0
    }

    pub fn is_subscript(&self) -> bool {
        matches!(self.code, Code::Subset | Code::Element | Code::Field)
    }

    pub fn operation(&self) -> Option<Operation> {
        if let Code::Elementwise { operation, .. } = self.code { Some(operation) } else { None }
    }

    pub const fn gives(self, gives: Gives) -> Self {
        Self { gives, ..self }
    }

    pub const fn takes(self, takes: Takes) -> Self {
        Self { takes, ..self }
    }

    pub const fn forces(self, forces: Forces) -> Self {
        Self { forces, ..self }
    }

    pub const fn labels(self, labels: Labels) -> Self {
        Self { labels, ..self }
    }

    pub const fn code(self, code: Code) -> Self {
        Self { code, ..self }
    }

    pub const fn with(self, traits: Traits) -> Self {
        Self { traits: self.traits.and(traits), ..self }
    }

    /// A function of each element, with scalar and fused code. Without formals, its arguments have no names.
    pub const fn elementwise(operation: Operation, formals: &'static [Formal], shaping: Shaping) -> Self {
        Self::PLAIN
            .code(Code::Elementwise { operation, formals, shaping })
            .labels(Labels::Passed)
            .with(Traits::COMPUTES)
    }

    /// One that gives doubles, by a function of the C library or the runtime that takes a double for each formal.
    pub const fn numeric(function: Numeric, formals: &'static [Formal]) -> Self {
        Self::elementwise(Operation::Numeric(function), formals, Shaping::OfFirst)
            .gives(Gives::Doubles)
            .takes(Takes::NumbersFirst)
            .forces(Forces::ThenComputes)
    }
}
