//! Fused loops: one pass over vectors or matrices that computes an elementwise expression and stores or reduces it.
//!
//! An operator's numbers are positions of nodes. All others are positions among the instruction's arguments, of which
//! the first two are the rows and the columns; a vector is one column.

use super::{Binary, Compare, Mode, Op, Unary};
use crate::primitives::Numeric;

/// Lanes hold doubles, which are exact for integers too, or truth values. Operators mean what they do on scalars.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Scalar(u32),
    /// An integer or logical `NA` fails the kernel.
    Load(View),
    /// `start + row * row_step + column * column_step`.
    Sequence([u32; 3]),
    /// 1 where the row is the column, else 0.
    Identity,
    /// The element of `data` at the index that a node has, which is within it. `NA` fails as for a load.
    Gather {
        mode: Mode,
        data: u32,
        index: u32,
    },
    Apply(Operator, Vec<u32>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Unary(Unary),
    Binary(Binary),
    Compare(Compare),
    Select,
    Numeric(Numeric),
    /// Fails the kernel where its operand is false.
    Require,
}

impl Operator {
    /// What an instruction does to each lane.
    pub fn of(op: &Op) -> Option<Self> {
        Some(match *op {
            Op::Unary(Unary::ToInt | Unary::ToFloat) | Op::Binary(Binary::Quotient | Binary::Remainder) => return None,
            Op::Unary(unary) => Self::Unary(unary),
            Op::Binary(binary) => Self::Binary(binary),
            Op::Compare(compare) => Self::Compare(compare),
            Op::Select => Self::Select,
            Op::Numeric(function) => Self::Numeric(function),
            Op::Guard(_) => Self::Require,
            _ => return None,
        })
    }

    /// Roughly in additions.
    pub fn cost(self) -> u32 {
        match self {
            Self::Numeric(_) => 20,
            Self::Unary(Unary::Sqrt) | Self::Binary(Binary::Divide) => 6,
            Self::Require => 0,
            _ => 1,
        }
    }
}

impl Node {
    pub fn operands(&self) -> &[u32] {
        match self {
            Self::Apply(_, operands) => operands,
            Self::Gather { index, .. } => std::slice::from_ref(index),
            _ => &[],
        }
    }
}

/// Element `(row, column)` is at `data + offset + row * row_step + column * column_step`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct View {
    pub mode: Mode,
    pub data: u32,
    pub offset: u32,
    /// `None` for 1.
    pub row_step: Option<u32>,
    pub column_step: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sink {
    Store(View),
    /// Compensated, or in R's order where terms cancel. A sum that is not finite fails the kernel.
    Sum,
    Mean,
    /// The same for `rowMeans` and `colMeans`, which do not correct their first estimate.
    MarginMean,
    /// The mean of whole numbers.
    WholeMean,
    /// For whole numbers, whose sum is exact.
    Count,
    /// A NaN fails these, and so does an empty input.
    Min,
    Max,
    WhichMin,
    WhichMax,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Kernel {
    /// Each after its operands.
    pub nodes: Vec<Node>,
    pub result: u32,
    pub sink: Sink,
}

impl Kernel {
    pub fn views(&self) -> impl Iterator<Item = &View> {
        self.nodes.iter().filter_map(|node| if let Node::Load(view) = node { Some(view) } else { None })
    }

    /// The mode and the data of each vector that it gathers from.
    pub fn gathered(&self) -> impl Iterator<Item = (Mode, u32)> {
        self.nodes
            .iter()
            .filter_map(|node| if let Node::Gather { mode, data, .. } = *node { Some((mode, data)) } else { None })
    }

    /// Whether it may fail, even where it loads no `NA`.
    pub fn has_checks(&self) -> bool {
        !matches!(self.sink, Sink::Store(_))
            || self.nodes.iter().any(|node| matches!(node, Node::Apply(Operator::Require, _)))
    }

    /// Whether it computes enough for each element to gain from threads; lighter loops wait on memory.
    pub fn is_worth_threads(&self) -> bool {
        let cost = |node: &Node| match node {
            Node::Apply(operator, _) => operator.cost(),
            Node::Scalar(_) => 0,
            Node::Gather { .. } => 6,
            _ => 1,
        };
        matches!(self.sink, Sink::Store(_) | Sink::Sum) && self.nodes.iter().map(cost).sum::<u32>() >= 16
    }
}
