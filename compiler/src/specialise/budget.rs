//! Limits on typed code, which costs build time. What lies past them runs boxed.

use super::Specialiser;
use crate::hir::{Expr, Unit};

/// In a whole program, whose first functions are served first.
const MOST_INSTRUCTIONS: usize = 60_000;
/// In one loop or function, as LLVM's time grows with the square of a function's size.
const MOST_EXPRESSIONS: usize = 10_000;
/// Each function has a record of all that it reaches, so a chain of calls costs the square of its length.
const MOST_FUNCTIONS: usize = 5_000;

/// Whether a program is small enough to look for typed code in.
pub fn is_within_budget(unit: &Unit<'_>) -> bool {
    unit.functions.len() <= MOST_FUNCTIONS
}

impl Specialiser<'_, '_> {
    /// Why there is to be no typed copy of `code`, if that is so.
    pub(super) fn excess(&self, code: &Expr<'_>) -> Option<&'static str> {
        if self.code.iter().map(|code| code.insts.len()).sum::<usize>() > MOST_INSTRUCTIONS {
            return Some("the program has used up its budget of typed code");
        }
        let mut count = 0;
        code.any(&mut |_| {
            count += 1;
            count > MOST_EXPRESSIONS
        })
        .then_some("it is too long for typed code")
    }
}
