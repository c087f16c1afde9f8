//! The text of the operations that only the array IR has, as `name` or `name(details)`.

use super::print::{numeric, slot};
use super::word;
use crate::ir::ArrayOp;
use crate::primitives::Operation;

pub fn print(op: &ArrayOp) -> String {
    let flag = |is_set: bool, name: &str| is_set.then(|| name.to_owned());
    let moved_bits = |moved: u64| (moved != 0).then(|| format!("moved{moved}"));
    let details: Vec<Option<String>> = match *op {
        ArrayOp::Map(Operation::Numeric(function)) => vec![Some(numeric(function))],
        ArrayOp::Map(operation) => vec![Some(word(operation))],
        ArrayOp::Reduce(reduction) => vec![Some(word(reduction))],
        ArrayOp::Margin { reduction, of_rows } => vec![Some(word(reduction)), flag(of_rows, "rows")],
        ArrayOp::Make { is_matrix } => vec![flag(is_matrix, "matrix")],
        ArrayOp::Allocate(mode) => vec![Some(word(mode))],
        ArrayOp::Builtin { site, algebra, moved } => vec![Some(site.to_string()), algebra.map(word), moved_bits(moved)],
        ArrayOp::Chain(forms) => vec![Some(forms.to_string())],
        ArrayOp::SolveTransposed { is_upper } => vec![flag(is_upper, "upper")],
        ArrayOp::Record { site, moved } => vec![Some(site.to_string()), moved_bits(moved)],
        ArrayOp::Field(site) | ArrayOp::Append(site) => vec![Some(site.to_string())],
        ArrayOp::Write { slot: place, replaces_object } | ArrayOp::Keep { slot: place, replaces_object } => {
            vec![Some(slot(place)), flag(replaces_object, "replacing")]
        }
        ArrayOp::Force(place) => vec![Some(slot(place))],
        ArrayOp::Unshare { slot: place, mode, may_be_compact } => {
            vec![Some(slot(place)), mode.map(word), flag(may_be_compact, "compact")]
        }
        ArrayOp::Update { slot: place, index } => vec![Some(slot(place)), Some(index.to_string())],
        ArrayOp::DropLocals(ref places) => places.iter().map(|&place| Some(slot(place))).collect(),
        _ => Vec::new(),
    };
    let name = match op {
        // The scalar IR has a `field` too.
        ArrayOp::Field(_) => "element".to_owned(),
        _ => word(op).split(['(', ' ']).take(1).collect(),
    };
    match Vec::from_iter(details.into_iter().flatten()).join(" ") {
        details if details.is_empty() => name,
        details => format!("{name}({details})"),
    }
}

#[cfg(test)]
pub use reading::parse;

#[cfg(test)]
mod reading {
    use super::super::parse::{MODES, numeric, slot};
    use super::super::tokens::{Parsed, Tokens};
    use crate::ir::ArrayOp;
    use crate::primitives::{Algebra, Operation, Reduction, TABLE};

    const PLAIN: &[ArrayOp] = {
        use ArrayOp::*;
        &[Open, Range, Identity, View, Gather, Fill, Labelled, Hold, Commit, Redoable, Give, Take]
    };
    const REDUCTIONS: &[Reduction] = {
        use Reduction::*;
        &[Sum, Mean, Min, Max, WhichMin, WhichMax]
    };
    const ALGEBRA: &[Algebra] = {
        use Algebra::*;
        &[Product, CrossProduct, Transpose, Diagonal, OrthogonalFactor, SolveLower, SolveUpper, Solve]
    };
    type Details = fn(&mut Tokens<'_>) -> Parsed<ArrayOp>;
    const DETAILED: &[(&str, Details)] = &[
        ("map", |tokens| operation(tokens).map(ArrayOp::Map)),
        ("reduce", |tokens| tokens.variant(REDUCTIONS).map(ArrayOp::Reduce)),
        ("margin", |tokens| {
            Ok(ArrayOp::Margin { reduction: tokens.variant(REDUCTIONS)?, of_rows: tokens.accept("rows") })
        }),
        ("make", |tokens| Ok(ArrayOp::Make { is_matrix: tokens.accept("matrix") })),
        ("allocate", |tokens| tokens.variant(MODES).map(ArrayOp::Allocate)),
        ("builtin", |tokens| {
            Ok(ArrayOp::Builtin {
                site: tokens.number("")?,
                algebra: tokens.accept_variant(ALGEBRA),
                moved: moved(tokens),
            })
        }),
        ("chain", |tokens| tokens.number("").map(ArrayOp::Chain)),
        ("solve_transposed", |tokens| Ok(ArrayOp::SolveTransposed { is_upper: tokens.accept("upper") })),
        ("record", |tokens| Ok(ArrayOp::Record { site: tokens.number("")?, moved: moved(tokens) })),
        ("element", |tokens| tokens.number("").map(ArrayOp::Field)),
        ("append", |tokens| tokens.number("").map(ArrayOp::Append)),
        ("write", |tokens| Ok(ArrayOp::Write { slot: slot(tokens)?, replaces_object: tokens.accept("replacing") })),
        ("keep", |tokens| Ok(ArrayOp::Keep { slot: slot(tokens)?, replaces_object: tokens.accept("replacing") })),
        ("force", |tokens| slot(tokens).map(ArrayOp::Force)),
        ("unshare", |tokens| {
            let (slot, mode) = (slot(tokens)?, tokens.accept_variant(MODES));
            Ok(ArrayOp::Unshare { slot, mode, may_be_compact: tokens.accept("compact") })
        }),
        ("update", |tokens| Ok(ArrayOp::Update { slot: slot(tokens)?, index: tokens.number("")? })),
        ("drop_locals", |tokens| {
            let slots = std::iter::from_fn(|| tokens.peek().starts_with('f').then(|| slot(tokens)));
            slots.collect::<Parsed<_>>().map(ArrayOp::DropLocals)
        }),
    ];

    /// `None` if the next word names none.
    pub fn parse(tokens: &mut Tokens<'_>) -> Option<Parsed<ArrayOp>> {
        if let Some(plain) = tokens.accept_variant(PLAIN) {
            return Some(Ok(plain));
        }
        let &(_, details) = tokens.accept_with(|token| DETAILED.iter().find(|(name, _)| *name == token))?;
        Some(if tokens.peek() == "(" { tokens.in_parentheses(details) } else { details(tokens) })
    }

    fn moved(tokens: &mut Tokens<'_>) -> u64 {
        tokens.accept_number("moved").unwrap_or(0)
    }

    fn operation(tokens: &mut Tokens<'_>) -> Parsed<Operation> {
        if tokens.accept("numeric") {
            return numeric(tokens).map(Operation::Numeric);
        } else if tokens.accept("as") {
            return tokens.in_parentheses(|tokens| tokens.variant(MODES)).map(Operation::As);
        }
        tokens.variant(&Vec::from_iter(TABLE.iter().filter_map(|(_, row)| row.operation())))
    }
}
