//! The order in which code reads its variables, and so forces their promises.

use super::{Argument, Call, Expr, Head, Kind, Slot};
use crate::primitives::{Code, Forces};

/// The operators that do not count as an effect, though they could warn or fail.
#[derive(Clone, Copy)]
pub enum Past {
    Nothing,
    /// Those that neither fail nor warn on doubles.
    Sums,
    /// All but those that check a subscript's bounds or a product's shape.
    Arithmetic,
    Operators,
}

impl Past {
    fn passes(self, call: &Call<'_>) -> bool {
        match (self, call.primitive().forces) {
            (Self::Nothing, _) => false,
            (Self::Sums, forces) => forces == Forces::ThenSucceeds,
            (Self::Arithmetic, Forces::ThenChecksShape(least)) => call.args.len() < least,
            _ => true,
        }
    }
}

/// Whether the callee forces all arguments as they are written, before it does anything else.
fn forces_in_order(call: &Call<'_>) -> bool {
    let primitive = call.primitive();
    let may_be_moved = |arg: &Argument<'_>| arg.name.is_some() && !arg.expr().is_some_and(is_constant);
    let has_formals = matches!(primitive.code, Code::Elementwise { formals: [_, _, ..], .. });
    let is_unknown = matches!(primitive.forces, Forces::AsDeclared | Forces::OnlyFirst) || call.passes_dots();
    !(is_unknown || has_formals && call.args.iter().any(may_be_moved))
}

fn is_constant(expr: &Expr<'_>) -> bool {
    matches!(expr.kind, Kind::Constant(_))
}

/// The variables of the function's own that `expr` reads first, in order, before it branches or has any effect.
pub fn first_reads<'e, 'a>(expr: &'e Expr<'a>, past: Past) -> Vec<&'e Expr<'a>> {
    let mut search = Search { past, found: Vec::new(), settled: Vec::new() };
    search.visit(expr);
    search.found
}

struct Search<'e, 'a> {
    past: Past,
    found: Vec<&'e Expr<'a>>,
    /// The variables that have been read or assigned.
    settled: Vec<Slot>,
}

impl<'e, 'a> Search<'e, 'a> {
    /// `None` ends the search.
    fn visit(&mut self, expr: &'e Expr<'a>) -> Option<()> {
        match &expr.kind {
            Kind::Constant(_) => Some(()),
            Kind::Variable(variable) => {
                let is_new = variable.slot.is_some_and(|slot| !self.settled.contains(&slot));
                self.settled.extend(variable.slot);
                self.found.extend(is_new.then_some(expr));
                Some(())
            }
            Kind::Parenthesis(inner) => self.visit(inner),
            Kind::Block(statements) => statements.iter().try_for_each(|statement| self.visit(statement)),
            Kind::If { test: first, .. } | Kind::ShortCircuit { left: first, .. } | Kind::Return(first) => {
                self.visit(first).and(None)
            }
            Kind::Loop(looping) => match &looping.head {
                Head::While(first) | Head::For { sequence: first, .. } => self.visit(first).and(None),
                Head::Repeat => None,
            },
            Kind::Assign { target, value } => {
                self.visit(value)?;
                self.settled.extend(target.variable.slot);
                (!target.outer && target.steps.is_empty()).then_some(())
            }
            Kind::Call(call) if forces_in_order(call) => {
                call.args.iter().filter_map(Argument::expr).try_for_each(|arg| self.visit(arg))?;
                self.past.passes(call).then_some(())
            }
            _ => None,
        }
    }
}
