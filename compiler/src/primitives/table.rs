//! The rows, each with the names that share it.

use super::code::Given::{Always, FlagOr, ForMessages, InsteadOr, Never, Or};
use super::code::{
    Algebra, Code, Constant, Draw, Fold, Formal, Numeric, Operation, Part, Range, Reduction, Shaping, View,
};
use super::row::Mode::{Double, Integer, Logical};
use super::row::{Forces, Gives, Labels, Mode, Row, Takes, Traits};

pub const EXP: Numeric = Numeric::new("exp").in_bulk("raot_exp_each").total();
pub const SIN: Numeric = Numeric::new("sin").in_bulk("raot_sin_each");
pub const COS: Numeric = Numeric::new("cos").in_bulk("raot_cos_each");
pub const LOG: Numeric = Numeric::new("log").in_bulk("raot_log_each");

/// Only copies call it.
pub const DISPATCH_CLASS: &str = ".dispatch_class";

/// The package of the rows that have [`Traits::OF_PURRR`].
pub const PURRR: &str = "purrr";

const PLAIN: Row = Row::PLAIN;
const X: Formal = Formal("x", Always);
const IS_LOG: Formal = Formal("log", FlagOr(false));
const LOWER: Formal = Formal("lower.tail", FlagOr(true));
const LOG_P: Formal = Formal("log.p", FlagOr(false));

const fn gives(gives: Gives) -> Row {
    PLAIN.gives(gives)
}

const fn operator(operation: Operation, gives: Gives) -> Row {
    Row::elementwise(operation, &[], Shaping::Widest).gives(gives)
}

const fn arithmetic(operation: Operation, gives: Gives) -> Row {
    operator(operation, gives).takes(Takes::Numbers).forces(Forces::ThenSucceeds).with(Traits::NUMERIC)
}

const fn comparison(operation: Operation) -> Row {
    operator(operation, Gives::Logicals).takes(Takes::Numbers).forces(Forces::ThenSucceeds)
}

const fn of_one(operation: Operation, gives: Gives) -> Row {
    Row::elementwise(operation, &[X], Shaping::Widest)
        .gives(gives)
        .takes(Takes::NumbersFirst)
        .forces(Forces::ThenComputes)
}

const fn maths(function: Numeric) -> Row {
    of_one(Operation::Numeric(function), Gives::Doubles)
}

const fn numeric(symbol: &'static str, formals: &'static [Formal]) -> Row {
    Row::numeric(Numeric::new(symbol), formals)
}

const fn test(operation: Operation) -> Row {
    Row::elementwise(operation, &[X], Shaping::Widest).labels(Labels::Seen)
}

const fn bitwise(operation: Operation) -> Row {
    Row::elementwise(operation, &[], Shaping::ScalarsOnly).labels(Labels::Seen)
}

const fn conversion(mode: Mode) -> Row {
    Row::elementwise(Operation::As(mode), &[X], Shaping::Dropped)
        .gives(Gives::Converted(Some(mode)))
        .labels(Labels::Dropped)
}

const fn scalar_hint(mode: Mode) -> Row {
    Row::elementwise(Operation::As(mode), &[X, Formal("name", ForMessages)], Shaping::ScalarsOnly)
        .labels(Labels::Seen)
        .forces(Forces::ThenComputes)
}

const fn matrix_hint(thin_axis: Option<u32>) -> Row {
    PLAIN.code(Code::HintedMatrix { thin_axis }).forces(Forces::ThenComputes)
}

const fn summary(gives: Gives) -> Row {
    PLAIN.gives(gives).takes(Takes::VectorFirst).labels(Labels::Dropped).with(Traits::COMPUTES)
}

const fn extreme(reduction: Reduction) -> Row {
    summary(Gives::Total)
        .code(Code::Reduce(reduction))
        .takes(Takes::VectorOrNumbers)
        .forces(Forces::ThenComputes)
        .with(Traits::MAKES_SUBSCRIPTS)
}

const fn range(range: Range, gives: Gives) -> Row {
    PLAIN.code(Code::Range(range)).gives(gives).forces(Forces::ThenComputes)
}

const fn margin(reduction: Reduction, of_rows: bool) -> Row {
    PLAIN.code(Code::Margin { reduction, of_rows })
}

const fn algebra(algebra: Algebra, gives: Gives) -> Row {
    PLAIN.code(Code::Algebra(algebra)).gives(gives)
}

const fn constant(constant: Constant) -> Row {
    PLAIN.code(Code::Constant(constant))
}

const fn mapped(over_all: bool, simplifies: bool) -> Row {
    gives(Gives::Mapped { over_all, simplifies })
}

const fn of_purrr(row: Row, model: &'static str) -> Row {
    row.code(Code::Loop(model)).with(Traits::OF_PURRR)
}

const COUNTING: Traits = Traits::NUMERIC.and(Traits::UNGROUPED);
const N: Formal = Formal("n", Always);
const Q: Formal = Formal("q", Always);
const P: Formal = Formal("p", Always);
const MEAN: Formal = Formal("mean", Or(0.0));
const SD: Formal = Formal("sd", Or(1.0));
const MEAN_LOG: Formal = Formal("meanlog", Or(0.0));
const SD_LOG: Formal = Formal("sdlog", Or(1.0));
const MIN: Formal = Formal("min", Or(0.0));
const MAX: Formal = Formal("max", Or(1.0));
const RATE: Formal = Formal("rate", Or(1.0));
const SHAPE: Formal = Formal("shape", Always);
const SCALE: Formal = Formal("scale", Or(1.0));
const OR_SCALE: Formal = Formal("scale", InsteadOr(1.0));
const LOCATION: Formal = Formal("location", Or(0.0));
const DF: Formal = Formal("df", Always);
const NCP: Formal = Formal("ncp", Never);
const SHAPE_1: Formal = Formal("shape1", Always);
const SHAPE_2: Formal = Formal("shape2", Always);
const SIZE: Formal = Formal("size", Always);
const PROB: Formal = Formal("prob", Always);
const LAMBDA: Formal = Formal("lambda", Always);

#[rustfmt::skip]
pub static TABLE: &[(&str, Row)] = &[
    ("", PLAIN),

    // Operators.
    ("+", arithmetic(Operation::Add, Gives::Shifted).with(Traits::MAKES_SUBSCRIPTS)),
    ("-", arithmetic(Operation::Subtract, Gives::Shifted).with(Traits::MAKES_SUBSCRIPTS)),
    ("*", arithmetic(Operation::Multiply, Gives::Arithmetic).with(Traits::MAKES_SUBSCRIPTS)),
    ("/", arithmetic(Operation::Divide, Gives::Doubles)),
    ("^", arithmetic(Operation::Power, Gives::Doubles)),
    ("%%", arithmetic(Operation::Remainder, Gives::Arithmetic).forces(Forces::ThenComputes)),
    ("%/%", arithmetic(Operation::Quotient, Gives::Arithmetic).forces(Forces::ThenComputes).with(Traits::MAKES_SUBSCRIPTS)),
    ("<", comparison(Operation::Less)),
    ("<=", comparison(Operation::LessEqual)),
    (">", comparison(Operation::Greater)),
    (">=", comparison(Operation::GreaterEqual)),
    ("==", comparison(Operation::Equal).takes(Takes::NumbersOrText)),
    ("!=", comparison(Operation::NotEqual).takes(Takes::NumbersOrText)),
    ("&", operator(Operation::And, Gives::Logicals)),
    ("|", operator(Operation::Or, Gives::Logicals)),
    ("!", operator(Operation::Not, Gives::Logicals).forces(Forces::ThenComputes)),
    ("xor", operator(Operation::Xor, Gives::Logicals).labels(Labels::Seen)),

    // Subscripts and ranges.
    ("[", gives(Gives::Subset).code(Code::Subset).takes(Takes::Subscripts).forces(Forces::ThenChecksShape(3))
        .with(Traits::COMPUTES.and(Traits::UNGROUPED))),
    ("[[", gives(Gives::Element).code(Code::Element).forces(Forces::ThenChecksShape(0))),
    ("$", gives(Gives::Element).code(Code::Field).forces(Forces::ThenComputes)),
    (":", range(Range::Between(Integer), Gives::Range).takes(Takes::Scalars).labels(Labels::Dropped)
        .with(COUNTING.and(Traits::COMPUTES))),
    ("seq_len", range(Range::UpTo(Integer), Gives::Range).takes(Takes::ScalarFirst).labels(Labels::Dropped).with(COUNTING)),
    ("seq_along", range(Range::Along, Gives::Range).with(Traits::NUMERIC)),
    (".compiled_range", range(Range::Between(Double), Gives::ColumnOfRange)),
    (".compiled_seq_len", range(Range::UpTo(Double), Gives::ColumnOfRange)),
    ("seq seq.int", gives(Gives::Sequence)),

    // Functions of each element.
    ("abs", of_one(Operation::Abs, Gives::Magnitudes).forces(Forces::ThenSucceeds)),
    ("sign", of_one(Operation::Sign, Gives::Doubles)),
    ("sqrt", of_one(Operation::Sqrt, Gives::Doubles)),
    ("floor", of_one(Operation::Floor, Gives::Rounded)),
    ("ceiling", of_one(Operation::Ceiling, Gives::Rounded)),
    ("trunc", of_one(Operation::Truncate, Gives::Rounded)),
    ("round", of_one(Operation::Round, Gives::Rounded)),
    ("exp", maths(EXP).forces(Forces::ThenSucceeds)),
    ("expm1", maths(Numeric::new("expm1"))),
    ("log", maths(LOG)),
    ("log1p", maths(Numeric::new("log1p"))),
    ("log2", maths(Numeric::new("log2"))),
    ("log10", maths(Numeric::new("log10"))),
    ("sin", maths(SIN)),
    ("cos", maths(COS)),
    ("tan", maths(Numeric::new("tan"))),
    ("asin", maths(Numeric::new("asin"))),
    ("acos", maths(Numeric::new("acos"))),
    ("atan", maths(Numeric::new("atan"))),
    ("sinh", maths(Numeric::new("sinh"))),
    ("cosh", maths(Numeric::new("cosh"))),
    ("tanh", maths(Numeric::new("tanh").in_bulk("raot_tanh_each").total())),
    ("asinh", maths(Numeric::new("asinh"))),
    ("acosh", maths(Numeric::new("acosh"))),
    ("atanh", maths(Numeric::new("atanh"))),
    ("atan2", numeric("atan2", &[Formal("y", Always), X]).takes(Takes::Numbers)),
    ("gamma", maths(Numeric::new("raot_gamma"))),
    ("lgamma", maths(Numeric::new("raot_lgamma"))),
    ("digamma", maths(Numeric::new("raot_digamma"))),
    ("beta", numeric("raot_beta", &[Formal("a", Always), Formal("b", Always)])),
    ("lbeta", numeric("raot_lbeta", &[Formal("a", Always), Formal("b", Always)])),
    ("pmin", Row::elementwise(Operation::Min, &[], Shaping::OfFirst).gives(Gives::Parallel).labels(Labels::Seen)),
    ("pmax", Row::elementwise(Operation::Max, &[], Shaping::OfFirst).gives(Gives::Parallel).labels(Labels::Seen)),
    ("ifelse", Row::elementwise(Operation::IfElse, &[], Shaping::OfFirst).gives(Gives::Chosen).labels(Labels::Seen)
        .forces(Forces::OnlyFirst)),
    ("is.na", test(Operation::IsNa)),
    ("is.finite", test(Operation::IsFinite)),
    ("bitwAnd", bitwise(Operation::BitAnd)),
    ("bitwOr", bitwise(Operation::BitOr)),
    ("bitwXor", bitwise(Operation::BitXor)),
    ("bitwShiftL", bitwise(Operation::ShiftLeft)),
    ("bitwShiftR", bitwise(Operation::ShiftRight)),
    ("as.numeric as.double", conversion(Double)),
    ("as.integer", conversion(Integer)),
    ("as.logical", conversion(Logical)),
    (".as_double_scalar", scalar_hint(Double)),
    (".as_integer_scalar", scalar_hint(Integer)),
    (".as_logical_scalar", scalar_hint(Logical)),

    // Complex numbers.
    ("Re", PLAIN.code(Code::Complex(Part::Real))),
    ("Im", PLAIN.code(Code::Complex(Part::Imaginary))),
    ("Mod", PLAIN.code(Code::Complex(Part::Modulus))),
    ("Arg", PLAIN.code(Code::Complex(Part::Argument))),
    ("Conj", gives(Gives::Doubles).code(Code::Complex(Part::Conjugate))),
    ("complex", gives(Gives::Complex).code(Code::Complex(Part::FromParts))),
    ("as.complex", gives(Gives::Complex).code(Code::Complex(Part::FromReal))),
    ("fft mvfft polyroot", gives(Gives::Complex)),

    // Distributions.
    ("dnorm", Row::elementwise(Operation::NormalDensity, &[X, MEAN, SD, IS_LOG], Shaping::OfFirst).gives(Gives::Doubles)
        .forces(Forces::ThenComputes)),
    ("pnorm", numeric("raot_pnorm", &[Q, MEAN, SD, LOWER, LOG_P])),
    ("qnorm", numeric("raot_qnorm", &[P, MEAN, SD, LOWER, LOG_P])),
    ("dlnorm", numeric("raot_dlnorm", &[X, MEAN_LOG, SD_LOG, IS_LOG])),
    ("plnorm", numeric("raot_plnorm", &[Q, MEAN_LOG, SD_LOG, LOWER, LOG_P])),
    ("dunif", numeric("raot_dunif", &[X, MIN, MAX, IS_LOG])),
    ("dexp", numeric("raot_dexp", &[X, RATE, IS_LOG])),
    ("pexp", numeric("raot_pexp", &[Q, RATE, LOWER, LOG_P])),
    ("dweibull", numeric("raot_dweibull", &[X, SHAPE, SCALE, IS_LOG])),
    ("pweibull", numeric("raot_pweibull", &[Q, SHAPE, SCALE, LOWER, LOG_P])),
    ("dlogis", numeric("raot_dlogis", &[X, LOCATION, SCALE, IS_LOG])),
    ("plogis", numeric("raot_plogis", &[Q, LOCATION, SCALE, LOWER, LOG_P])),
    ("qlogis", numeric("raot_qlogis", &[P, LOCATION, SCALE, LOWER, LOG_P])),
    ("dcauchy", numeric("raot_dcauchy", &[X, LOCATION, SCALE, IS_LOG])),
    ("dgamma", numeric("raot_dgamma", &[X, SHAPE, RATE, OR_SCALE, IS_LOG])),
    ("pgamma", numeric("raot_pgamma", &[Q, SHAPE, RATE, OR_SCALE, LOWER, LOG_P])),
    ("dchisq", numeric("raot_dchisq", &[X, DF, NCP, IS_LOG])),
    ("pchisq", numeric("raot_pchisq", &[Q, DF, NCP, LOWER, LOG_P])),
    ("dbeta", numeric("raot_dbeta", &[X, SHAPE_1, SHAPE_2, NCP, IS_LOG])),
    ("dt", numeric("raot_dt", &[X, DF, NCP, IS_LOG])),
    ("pt", numeric("raot_pt", &[Q, DF, NCP, LOWER, LOG_P])),
    ("dbinom", numeric("raot_dbinom", &[X, SIZE, PROB, IS_LOG])),
    ("dpois", numeric("raot_dpois", &[X, LAMBDA, IS_LOG])),
    ("runif", PLAIN.code(Code::Draw(Draw::Uniform, &[N, MIN, MAX])).takes(Takes::ScalarFirst)),
    ("rnorm", PLAIN.code(Code::Draw(Draw::Normal, &[N, MEAN, SD])).takes(Takes::ScalarFirst)),
    ("rexp", PLAIN.code(Code::Draw(Draw::Exponential, &[N, RATE]))),
    ("sample sample.int", gives(Gives::Sampled)),

    // Summaries.
    ("sum", summary(Gives::Total).code(Code::Reduce(Reduction::Sum)).forces(Forces::ThenComputes)),
    ("mean", summary(Gives::Scalar(Double)).code(Code::Reduce(Reduction::Mean)).forces(Forces::ThenComputes)
        .with(Traits::DISPATCHES_ON_ARRAYS)),
    ("min", extreme(Reduction::Min)),
    ("max", extreme(Reduction::Max)),
    ("which.min", summary(Gives::Scalar(Integer)).code(Code::Reduce(Reduction::WhichMin)).labels(Labels::Passed)),
    ("which.max", summary(Gives::Scalar(Integer)).code(Code::Reduce(Reduction::WhichMax)).labels(Labels::Passed)),
    ("any", summary(Gives::Declared).code(Code::Reduce(Reduction::Any))),
    ("all", summary(Gives::Declared).code(Code::Reduce(Reduction::All))),
    ("prod", summary(Gives::Scalar(Double))),
    ("var sd", summary(Gives::Scalar(Double)).labels(Labels::Seen)),
    ("norm median", gives(Gives::Scalar(Double))),
    ("length", gives(Gives::Scalar(Integer)).code(Code::Length).forces(Forces::ThenComputes).labels(Labels::Dropped)
        .with(Traits::UNGROUPED)),
    ("nrow", gives(Gives::Scalar(Integer)).code(Code::Extent(0)).forces(Forces::ThenComputes)),
    ("ncol", gives(Gives::Scalar(Integer)).code(Code::Extent(1)).forces(Forces::ThenComputes)),
    ("NROW NCOL", gives(Gives::Scalar(Integer))),
    ("is.numeric", gives(Gives::Scalar(Logical)).code(Code::HasMode { is_text: false })),
    ("is.character", gives(Gives::Scalar(Logical)).code(Code::HasMode { is_text: true })),
    ("is.null", PLAIN.code(Code::IsNull).with(Traits::COMPUTES)),

    // Vectors, lists and tables.
    ("c", gives(Gives::Combined).code(Code::Combine).forces(Forces::ThenComputes).labels(Labels::Passed)
        .with(Traits::UNGROUPED)),
    ("append range", gives(Gives::Appended)),
    ("list", gives(Gives::Record).code(Code::Record).forces(Forces::ThenComputes)),
    ("data.frame", gives(Gives::Record)),
    ("vector", gives(Gives::VectorOfMode)),
    ("logical", gives(Gives::Zeros(Logical)).takes(Takes::ScalarFirst)),
    ("integer", gives(Gives::Zeros(Integer)).takes(Takes::ScalarFirst)),
    ("numeric double", gives(Gives::Zeros(Double)).takes(Takes::ScalarFirst)),
    ("rep", gives(Gives::Repeated).code(Code::View(View::Repeated))),
    ("rep.int", gives(Gives::Repeated)),
    ("rep_len cumsum cummax cummin unique", gives(Gives::VectorLikeFirst)),
    ("diff", gives(Gives::VectorLikeFirst).code(Code::View(View::Differences))),
    ("head", gives(Gives::VectorLikeFirst).code(Code::View(View::Head))),
    ("tail", gives(Gives::VectorLikeFirst).code(Code::View(View::Tail))),
    ("rev", gives(Gives::First).code(Code::View(View::Reversed))),
    ("as.vector drop", gives(Gives::Converted(None))),
    ("unlist", gives(Gives::Unlisted)),
    ("sort", gives(Gives::First).with(Traits::DISPATCHES_ALONE)),
    ("unname", gives(Gives::Unnamed)),
    ("setNames", gives(Gives::Named)),
    ("structure", gives(Gives::First).with(Traits::PURE_ON_VECTORS)),
    ("class<- attr<-", PLAIN.with(Traits::PURE_ON_VECTORS)),
    ("( unclass print suppressWarnings suppressMessages withCallingHandlers",
        gives(Gives::First)),
    ("readLines ls levels", gives(Gives::Texts)),
    ("names rownames colnames", gives(Gives::Texts).with(Traits::SETS_NAMES)),
    ("dimnames", PLAIN.with(Traits::SETS_NAMES)),
    ("strsplit", gives(Gives::ListOfTexts)),
    ("scan", gives(Gives::VectorOfDoubles)),
    ("read.csv read.csv2 read.table read.delim", gives(Gives::Table)),
    ("readRDS", gives(Gives::Loaded)),
    ("cat", PLAIN.labels(Labels::Dropped).with(Traits::QUIET.and(Traits::UNGROUPED))),
    ("paste paste0", PLAIN.labels(Labels::Dropped).with(Traits::UNGROUPED)),
    ("sprintf", PLAIN.labels(Labels::FirstPassed).with(Traits::UNGROUPED)),

    // Matrices.
    ("matrix", gives(Gives::Matrix).code(Code::View(View::Shaped))),
    ("rowSums", margin(Reduction::Sum, true)),
    ("colSums", margin(Reduction::Sum, false)),
    ("rowMeans", margin(Reduction::Mean, true)),
    ("colMeans", margin(Reduction::Mean, false)),
    ("array", gives(Gives::Array)),
    ("cbind rbind", gives(Gives::Bound)),
    ("as.matrix data.matrix", gives(Gives::AsMatrix)),
    ("sweep", gives(Gives::AsMatrix).code(Code::View(View::Swept))),
    ("outer %o%", gives(Gives::Outer).code(Code::View(View::Outer))),
    ("scale cov qr.R", gives(Gives::MatrixOfDoubles)),
    ("chol", algebra(Algebra::Cholesky, Gives::MatrixOfDoubles).takes(Takes::MatrixFirst)
        .with(Traits::DISPATCHES_ON_ARRAYS)),
    ("det", algebra(Algebra::Determinant, Gives::Declared)),
    ("qr", PLAIN.takes(Takes::MatrixFirst)),
    ("svd", algebra(Algebra::SingularValues, Gives::Declared).takes(Takes::MatrixFirst)),
    ("eigen", algebra(Algebra::Eigenvalues, Gives::Declared)),
    ("%*%", algebra(Algebra::Product, Gives::Product).forces(Forces::ThenChecksShape(0))),
    (".compiled_product", algebra(Algebra::ProductOrScaling, Gives::ProductOrScaled).forces(Forces::ThenChecksShape(0))),
    ("crossprod", algebra(Algebra::CrossProduct, Gives::CrossProduct)),
    ("t", algebra(Algebra::Transpose, Gives::Transposed).takes(Takes::MatrixFirst).forces(Forces::ThenComputes)
        .with(Traits::DISPATCHES_ON_ARRAYS)),
    ("diag", algebra(Algebra::Diagonal, Gives::Diagonal)),
    ("qr.Q", algebra(Algebra::OrthogonalFactor, Gives::MatrixOfDoubles)),
    ("forwardsolve", algebra(Algebra::SolveLower, Gives::Solution)),
    ("backsolve", algebra(Algebra::SolveUpper, Gives::Solution)),
    ("solve", algebra(Algebra::Solve, Gives::Solution).takes(Takes::MatrixFirst).with(Traits::DISPATCHES_ON_ARRAYS)),
    ("qr.solve qr.coef", gives(Gives::Solution)),
    (".as_matrix", matrix_hint(None)),
    (".as_row", matrix_hint(Some(0))),
    (".as_column", matrix_hint(Some(1))),
    (".compiled_rep .compiled_norm .compiled_diag", PLAIN.forces(Forces::ThenComputes)),

    // Functions of functions.
    ("lapply", mapped(false, false).code(Code::Loop(".lapply_as_loop"))),
    ("mclapply", mapped(false, false)),
    ("sapply", mapped(false, true).code(Code::Loop(".sapply_as_loop"))),
    ("vapply", mapped(false, true).code(Code::Loop(".vapply_as_loop"))),
    ("Map", mapped(true, false).code(Code::Loop(".map_as_loop"))),
    ("mapply", mapped(true, true).code(Code::Loop(".mapply_as_loop"))),
    ("apply", gives(Gives::MappedOverMargins).code(Code::Loop(".apply_as_loop"))),
    ("Filter", gives(Gives::Filtered).code(Code::Loop(".filter_as_loop"))),
    ("Reduce", PLAIN.code(Code::Loop(".reduce_as_loop"))),
    ("do.call", PLAIN.code(Code::CallWithList)),
    ("map", of_purrr(mapped(false, false), ".purrr_map_as_loop")),
    ("map_dbl", of_purrr(mapped(false, true), ".purrr_doubles_as_loop")),
    ("map_int", of_purrr(mapped(false, true), ".purrr_integers_as_loop")),
    ("map_lgl", of_purrr(mapped(false, true), ".purrr_logicals_as_loop")),
    ("map2", of_purrr(mapped(true, false), ".purrr_pairs_as_loop")),
    ("map2_dbl", of_purrr(mapped(true, true), ".purrr_paired_doubles_as_loop")),
    (".fitting", gives(Gives::First).code(Code::Fitting).forces(Forces::ThenComputes).with(Traits::COMPUTES)),
    (".is_one_number", gives(Gives::Scalar(Logical)).code(Code::IsPredicted { is_scalar: true })),
    (".is_numbers", gives(Gives::Scalar(Logical)).code(Code::IsPredicted { is_scalar: false })),
    ("optim nlm nlminb integrate optimHess", gives(Gives::Optimum { of_scalar: false })),
    ("optimize optimise uniroot", gives(Gives::Optimum { of_scalar: true })),

    // The language.
    ("identity force", gives(Gives::First).code(Code::Pass)),
    ("invisible", gives(Gives::First).code(Code::Pass).with(Traits::INVISIBLE)),
    ("try", gives(Gives::First)),
    ("tryCatch", gives(Gives::FirstOrHandler)),
    ("stop", gives(Gives::Nothing).with(Traits::QUIET)),
    ("quit", gives(Gives::Nothing)),
    ("stopifnot", PLAIN.code(Code::Assert).forces(Forces::OnlyFirst).with(Traits::QUIET)),
    (".ask_ahead", PLAIN.code(Code::AskAhead)),
    (".check_declared", PLAIN.code(Code::CheckDeclared)),
    (".declared_extent", PLAIN.code(Code::DeclaredExtent)),
    ("missing", PLAIN.code(Code::Fold(Fold::IsMissing))),
    ("match.arg", PLAIN.code(Code::Fold(Fold::Choice))),
    ("nargs", PLAIN.code(Code::Fold(Fold::ArgumentCount))),
    ("...length", PLAIN.code(Code::Fold(Fold::DotsCount))),
    ("match.fun", PLAIN.code(Code::Fold(Fold::Function))),
    ("UseMethod", PLAIN.code(Code::Fold(Fold::Method))),
    ("NextMethod", PLAIN.code(Code::Fold(Fold::NextMethod))),
    (DISPATCH_CLASS, PLAIN.code(Code::DispatchClass).forces(Forces::ThenComputes).with(Traits::COMPUTES)),
    ("assign", PLAIN.with(Traits::ASSIGNS)),
    ("registerS3method .S3method", PLAIN.with(Traits::SETS_METHOD.and(Traits::REGISTERS_METHOD))),
    ("setMethod", PLAIN.with(Traits::SETS_METHOD)),
    ("setReplaceMethod", PLAIN.with(Traits::SETS_METHOD)),
    ("new.env environment list2env as.environment globalenv parent.frame sys.frame setRefClass",
        PLAIN.with(Traits::GIVES_ENVIRONMENT)),
    ("options", PLAIN.with(Traits::SETS_OPTIONS)),
    ("dim", PLAIN.with(Traits::SETS_SHAPE)),

    // Constants.
    ("pi", constant(Constant::Double(std::f64::consts::PI))),
    ("T", constant(Constant::Logical(true))),
    ("F", constant(Constant::Logical(false))),
    ("letters LETTERS month.name month.abb", constant(Constant::Texts)),
    (".Machine", constant(Constant::Machine)),
];
