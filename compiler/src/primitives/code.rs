//! How typed code carries out a call.

use super::row::Mode;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Code {
    /// Through the builtin, or a typed copy of the definition.
    Call,
    Elementwise {
        operation: Operation,
        formals: &'static [Formal],
        shaping: Shaping,
    },
    Reduce(Reduction),
    /// The same for each row, or each column.
    Margin {
        reduction: Reduction,
        of_rows: bool,
    },
    /// `[`, `[[` and `$`.
    Subset,
    Element,
    Field,
    Range(Range),
    /// It gives its argument.
    Pass,
    Length,
    /// That of a matrix along this axis.
    Extent(usize),
    IsNull,
    /// Whether it is integers or doubles, or else strings.
    HasMode {
        is_text: bool,
    },
    Assert,
    CheckDeclared,
    DeclaredExtent,
    /// It starts the body of a loop that `declare(parallel())` stands before.
    AskAhead,
    HintedMatrix {
        thin_axis: Option<u32>,
    },
    Combine,
    Record,
    Draw(Draw, &'static [Formal]),
    Algebra(Algebra),
    Complex(Part),
    View(View),
    /// Through a typed copy of this definition of the library, which is the same as a loop, for the usual cases.
    Loop(&'static str),
    /// `do.call`, through a copy of the function for the arguments of a `list` that is written in the call.
    CallWithList,
    /// In such a definition: its first argument, if that is a scalar which fits a vector like the second.
    Fitting,
    /// In such a definition: whether its argument is predicted to be one bare number, or else a vector of them.
    IsPredicted {
        is_scalar: bool,
    },
    /// In a copy of a generic or a method: the class whose method is next.
    DispatchClass,
    Constant(Constant),
    /// It asks how the function was called, which a copy for one call knows.
    Fold(Fold),
}

/// What happens to one element of each operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Remainder,
    Quotient,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Xor,
    Not,
    Abs,
    Sign,
    Sqrt,
    Floor,
    Ceiling,
    Truncate,
    Round,
    Min,
    Max,
    IfElse,
    As(Mode),
    IsNa,
    IsFinite,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    NormalDensity,
    /// The first operand. A guard fails unless the second is less than the third.
    IfLess,
    Numeric(Numeric),
}

/// A function from doubles to a double, without effects. It gives NaN for what it leaves to the builtin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Numeric {
    pub symbol: &'static str,
    /// The function that does the same to a block of first operands, in place and with SIMD.
    pub in_bulk: Option<&'static str>,
    /// It makes a NaN only of a NaN, which it keeps.
    pub is_total: bool,
}

impl Numeric {
    pub const fn new(symbol: &'static str) -> Self {
        Self { symbol, in_bulk: None, is_total: false }
    }

    pub const fn in_bulk(self, symbol: &'static str) -> Self {
        Self { in_bulk: Some(symbol), ..self }
    }

    pub const fn total(self) -> Self {
        Self { is_total: true, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Formal(pub &'static str, pub Given);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Given {
    Always,
    Or(f64),
    /// The same, but not beside the formal before it.
    InsteadOr(f64),
    /// A literal `TRUE` or `FALSE`.
    FlagOr(bool),
    /// A call that gives it is left to the builtin. It is no operand.
    Never,
    /// A literal for messages. It is no operand.
    ForMessages,
}

/// Where the result's dimensions come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shaping {
    /// From any operand.
    Widest,
    /// From the first, where that is as long as the result.
    OfFirst,
    /// It has none.
    Dropped,
    /// Vectors are left to the builtin.
    ScalarsOnly,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reduction {
    Sum,
    Mean,
    Min,
    Max,
    WhichMin,
    WhichMax,
    Any,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Range {
    /// From one number to another, or up to one, in this mode.
    Between(Mode),
    UpTo(Mode),
    Along,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Draw {
    Uniform,
    Normal,
    Exponential,
}

/// A builtin's part in the rules of linear algebra.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Algebra {
    Product,
    /// A product in which a scalar scales.
    ProductOrScaling,
    CrossProduct,
    Transpose,
    Diagonal,
    OrthogonalFactor,
    SolveLower,
    SolveUpper,
    Solve,
    Cholesky,
    Determinant,
    SingularValues,
    Eigenvalues,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Real,
    Imaginary,
    Modulus,
    Argument,
    Conjugate,
    FromParts,
    FromReal,
}

/// A function that rearranges elements, which a fused loop then reads in place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    Reversed,
    Differences,
    Head,
    Tail,
    Outer,
    Swept,
    /// `rep` and `matrix`, where they spread a vector over a matrix.
    Repeated,
    Shaped,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constant {
    Logical(bool),
    Double(f64),
    Texts,
    Machine,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fold {
    IsMissing,
    Choice,
    ArgumentCount,
    DotsCount,
    Method,
    NextMethod,
    Function,
}
