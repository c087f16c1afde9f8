//! Limits on typed code, which costs build time. Each function has its own, and what lies past them runs boxed.

use std::collections::HashMap;

use crate::hir::{Expr, FunctionId};
use crate::ir;

/// In all the islands and versions of one function.
const MOST_INSTRUCTIONS: usize = 60_000;
/// In one loop or function, as LLVM's time grows with the square of a function's size.
const MOST_EXPRESSIONS: usize = 10_000;

#[derive(Default)]
pub struct Budget {
    spent: HashMap<FunctionId, usize>,
}

impl Budget {
    pub fn spend(&mut self, function: FunctionId, code: &ir::Function) {
        *self.spent.entry(function).or_default() += code.insts.len();
    }

    /// Why there is to be no typed copy of this part of the function, if that is so.
    pub fn excess(&self, function: FunctionId, part: &Expr<'_>) -> Option<&'static str> {
        if self.spent.get(&function).is_some_and(|&spent| spent > MOST_INSTRUCTIONS) {
            return Some("the code before it has used up the function's budget of typed code");
        }
        let mut count = 0;
        let mut is_past_limit = |_: &Expr<'_>| {
            count += 1;
            count > MOST_EXPRESSIONS
        };
        part.any(&mut is_past_limit).then_some("it is too long for typed code")
    }
}
