//! Decides how a call is written, and when it needs parentheses.

use super::{Code, Named, Shape};
use crate::operator::Precedence;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Prefix(Precedence),
    Infix(Precedence),
    If,
    For,
    While,
    Repeat,
    /// `break` or `next`.
    Jump,
    Block,
    Parentheses,
    Subscript,
    Member,
    Namespace,
    Ordinary,
}

impl Form {
    pub(super) fn of<C: Code>(name: &str, args: &[Named<'_, C>]) -> Self {
        let is_name = |arg: &Named<'_, C>| {
            arg.value.as_ref().is_some_and(|value| matches!(value.shape(), Shape::Symbol(_) | Shape::String(_)))
        };
        match (name, args.len()) {
            ("if", 2 | 3) => Self::If,
            ("for", 3) => Self::For,
            ("while", 2) => Self::While,
            ("repeat", 1) => Self::Repeat,
            ("break" | "next", 0) => Self::Jump,
            ("{", _) => Self::Block,
            ("(", 1) => Self::Parentheses,
            ("[" | "[[", 1..) => Self::Subscript,
            ("$" | "@", 2) if is_name(&args[1]) => Self::Member,
            ("::" | ":::", 2) => Self::Namespace,
            ("?" | ":=" | "->" | "->>" | "|>" | "**", _) => Self::Ordinary,
            (_, 1) => Precedence::of_prefix(name).map_or(Self::Ordinary, Self::Prefix),
            (_, 2) if is_user_operator(name) && args.iter().any(|arg| arg.name.is_some()) => Self::Ordinary,
            (_, 2) => Precedence::of_infix(name).map_or(Self::Ordinary, Self::Infix),
            _ => Self::Ordinary,
        }
    }

    pub(super) fn of_code<C: Code>(code: &C) -> Option<Self> {
        let Shape::Call { callee, args } = code.shape() else { return None };
        Some(match callee.shape() {
            Shape::Symbol(name) => Self::of(name, &args),
            _ => Self::Ordinary,
        })
    }
}

pub(super) fn is_user_operator(name: &str) -> bool {
    name.len() >= 2 && name.starts_with('%') && name.ends_with('%') && !matches!(name, "%%" | "%/%" | "%*%")
}

/// Where an operand stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Left,
    /// `follower` is the operator of an enclosing expression that comes next in the text, or `Whole` if none does.
    Right {
        follower: Precedence,
    },
}

impl Side {
    pub(super) fn follower(self, operator: Precedence) -> Precedence {
        match self {
            Self::Left => operator,
            Self::Right { follower } => follower,
        }
    }
}

pub(super) fn needs_parentheses<C: Code>(operand: &C, operator: Precedence, side: Side) -> bool {
    let follower = side.follower(operator);
    let binds_looser = |precedence: Precedence| {
        let against_grouping = (side == Side::Left) == operator.groups_to_the_right();
        precedence < operator || precedence == operator && (against_grouping || precedence == Precedence::Comparison)
    };
    match Form::of_code(operand) {
        Some(Form::Infix(precedence)) => binds_looser(precedence),
        Some(Form::Prefix(precedence)) => precedence < follower,
        Some(Form::If | Form::For | Form::While | Form::Repeat) => Precedence::Body < follower,
        Some(_) => false,
        None => matches!(operand.shape(), Shape::Complex) && binds_looser(Precedence::Sum),
    }
}

pub(super) fn callee_needs_parentheses<C: Code>(callee: &C) -> bool {
    match Form::of_code(callee) {
        Some(Form::Prefix(_) | Form::Infix(_) | Form::If | Form::For | Form::While | Form::Repeat | Form::Jump) => true,
        Some(_) => matches!(callee.shape(), Shape::Call { callee, .. } if !matches!(callee.shape(), Shape::Symbol(_))),
        None => matches!(callee.shape(), Shape::Function { .. } | Shape::Closure),
    }
}
