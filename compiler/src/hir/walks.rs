//! Ways through the resolved tree.

use super::{Argument, Call, Callee, Expr, Head, Kind};

impl<'a> Expr<'a> {
    /// Visits the expressions directly inside this one, in the order of evaluation. Nested functions are not entered.
    pub fn for_each_child<'e>(&'e self, visit: &mut dyn FnMut(&'e Self)) {
        let mut arguments = |args: &'e [Argument<'a>]| args.iter().filter_map(Argument::expr).for_each(&mut *visit);
        match &self.kind {
            Kind::Constant(_) | Kind::Variable(_) | Kind::Function(_) | Kind::Break | Kind::Next => {}
            Kind::Block(statements) => statements.iter().for_each(visit),
            Kind::Parenthesis(inner) | Kind::Return(inner) => visit(inner),
            Kind::If { test, then, otherwise } => {
                [test, then].into_iter().chain(otherwise).for_each(|part| visit(part))
            }
            Kind::ShortCircuit { left, right, .. } => [left, right].into_iter().for_each(|part| visit(part)),
            Kind::Switch { subject, arms } => {
                std::iter::once(&**subject).chain(arms.iter().filter_map(Argument::expr)).for_each(visit);
            }
            Kind::Loop(looping) => {
                if let Head::While(first) | Head::For { sequence: first, .. } = &looping.head {
                    visit(first);
                }
                visit(&looping.body);
            }
            Kind::Assign { target, value } => {
                visit(value);
                target.steps.iter().flat_map(|step| &step.args).filter_map(Argument::expr).for_each(visit);
            }
            Kind::Call(Call { callee: Callee::Name(_), args }) => arguments(args),
            Kind::Call(Call { callee: Callee::Computed(callee), args }) => {
                std::iter::once(&**callee).chain(args.iter().filter_map(Argument::expr)).for_each(visit);
            }
        }
    }

    /// Visits this expression and all inside it.
    pub fn walk<'e>(&'e self, visit: &mut dyn FnMut(&'e Self)) {
        visit(self);
        self.for_each_child(&mut |child| child.walk(visit));
    }

    pub fn any(&self, test: &mut dyn FnMut(&Self) -> bool) -> bool {
        let mut found = test(self);
        self.for_each_child(&mut |child| found = found || child.any(test));
        found
    }
}

/// Visits each expression whose value a function returns; `None` for the invisible `NULL` of a missing `else`.
pub fn for_each_result<'e, 'a>(body: &'e Expr<'a>, visit: &mut dyn FnMut(Option<&'e Expr<'a>>)) {
    fn tails<'e, 'a>(expr: &'e Expr<'a>, visit: &mut dyn FnMut(Option<&'e Expr<'a>>)) {
        match &expr.kind {
            Kind::Block(statements) if !statements.is_empty() => tails(&statements[statements.len() - 1], visit),
            Kind::If { then, otherwise, .. } => {
                tails(then, visit);
                match otherwise {
                    Some(otherwise) => tails(otherwise, visit),
                    None => visit(None),
                }
            }
            Kind::Switch { arms, .. } => arms.iter().filter_map(Argument::expr).for_each(|arm| tails(arm, visit)),
            Kind::Return(_) => {}
            _ => visit(Some(expr)),
        }
    }
    tails(body, visit);
    body.walk(&mut |expr| {
        if let Kind::Return(value) = &expr.kind {
            tails(value, visit);
        }
    });
}
