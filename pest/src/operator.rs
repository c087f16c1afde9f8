//! Precedence and associativity of R's operators.

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    Whole,
    Help,
    /// The body of `function`, `if` and the loops.
    Body,
    Equals,
    LeftAssign,
    RightAssign,
    Tilde,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Special,
    Range,
    Sign,
    Power,
    /// Subscripts, `$` and `@`.
    Suffix,
}

impl Precedence {
    pub(crate) fn of_infix(operator: &str) -> Option<Self> {
        Some(match operator {
            "?" => Self::Help,
            "=" => Self::Equals,
            "<-" | "<<-" | ":=" => Self::LeftAssign,
            "->" | "->>" => Self::RightAssign,
            "~" => Self::Tilde,
            "|" | "||" => Self::Or,
            "&" | "&&" => Self::And,
            "<" | ">" | "<=" | ">=" | "==" | "!=" => Self::Comparison,
            "+" | "-" => Self::Sum,
            "*" | "/" => Self::Product,
            "|>" => Self::Special,
            ":" => Self::Range,
            "^" | "**" => Self::Power,
            _ if operator.len() >= 2 && operator.starts_with('%') && operator.ends_with('%') => Self::Special,
            _ => return None,
        })
    }

    pub(crate) fn of_prefix(operator: &str) -> Option<Self> {
        Some(match operator {
            "?" => Self::Help,
            "~" => Self::Tilde,
            "!" => Self::Not,
            "+" | "-" => Self::Sign,
            _ => return None,
        })
    }

    pub(crate) fn groups_to_the_right(self) -> bool {
        matches!(self, Self::Equals | Self::LeftAssign | Self::Power)
    }
}
