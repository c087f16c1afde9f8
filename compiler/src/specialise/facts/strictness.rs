//! Whether a function is sure to force an argument.

use crate::copies::Functions;
use crate::hir::{Argument, Call, Callee, Expr, FunctionId, Head, Kind, Slot};
use crate::library::{Builtin, Library};
use crate::primitives::{Code, Forces};
use crate::source::syntax::match_names;

/// What running some code does to an argument.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    /// The function may return, stop or assign to the formal, without forcing it.
    Dropped,
    Pending,
    Forced,
}

/// Whether the function forces this formal on every path, before it can return or reject its input.
pub fn is_strict(functions: &Functions<'_>, library: &Library, formal: Slot) -> bool {
    Strictness { functions, library, formal, assumed: &[] }.holds()
}

#[derive(Clone, Copy)]
struct Strictness<'s, 'a> {
    functions: &'s Functions<'a>,
    library: &'s Library,
    formal: Slot,
    /// The formals whose answer is being sought. A recursive call is taken to force them.
    assumed: &'s [Slot],
}

impl Strictness<'_, '_> {
    fn holds(self) -> bool {
        /// Each level may ask about every formal again.
        const DEEPEST_QUESTION: usize = 4;
        let assumed = [self.assumed, &[self.formal]].concat();
        self.assumed.contains(&self.formal)
            || assumed.len() <= DEEPEST_QUESTION
                && Strictness { assumed: &assumed, ..self }.fate(&self.functions[self.formal.function].body)
                    == Fate::Forced
    }

    fn in_turn<'e, 'a: 'e>(self, parts: impl IntoIterator<Item = &'e Expr<'a>>) -> Fate {
        parts.into_iter().map(|part| self.fate(part)).find(|fate| *fate != Fate::Pending).unwrap_or(Fate::Pending)
    }

    /// `first` runs, and then what `rest` describes.
    fn then(self, first: &Expr<'_>, rest: impl FnOnce() -> Fate) -> Fate {
        Some(self.fate(first)).filter(|fate| *fate != Fate::Pending).unwrap_or_else(rest)
    }

    /// For parts that may not run, or not in order.
    fn at_worst(self, expr: &Expr<'_>) -> Fate {
        let may_stop =
            |call: &Call<'_>| !self.builtin(call).is_some_and(|builtin| builtin.is("pure") || builtin.is("random"));
        let stops = expr.any(&mut |part| {
            part.as_call().is_some_and(|call| may_stop(call) || call.primitive().code == Code::Assert)
        });
        if stops || self.skips(expr) { Fate::Dropped } else { Fate::Pending }
    }

    /// Whether it may return, or replace the formal.
    fn skips(self, expr: &Expr<'_>) -> bool {
        expr.any(&mut |part| part.assigned_slot() == Some(self.formal) || matches!(part.kind, Kind::Return(_)))
    }

    fn builtin(&self, call: &Call<'_>) -> Option<&Builtin> {
        self.library.builtins.get(call.library_name()?)
    }

    fn fate(self, expr: &Expr<'_>) -> Fate {
        match &expr.kind {
            Kind::Variable(variable) if variable.slot == Some(self.formal) => Fate::Forced,
            Kind::Parenthesis(inner) => self.fate(inner),
            Kind::Block(statements) => self.in_turn(statements),
            Kind::If { test, then, otherwise } => self.then(test, || {
                self.fate(then).min(otherwise.as_ref().map_or(Fate::Pending, |otherwise| self.fate(otherwise)))
            }),
            Kind::Return(value) => self.then(value, || Fate::Dropped),
            Kind::ShortCircuit { left: first, .. }
            | Kind::Switch { subject: first, .. }
            | Kind::Assign { value: first, .. } => self.then(first, || self.at_worst(expr)),
            Kind::Loop(looping) => match &looping.head {
                Head::While(first) | Head::For { sequence: first, .. } => self.then(first, || self.at_worst(expr)),
                Head::Repeat => self.at_worst(expr),
            },
            Kind::Call(_) if self.skips(expr) => Fate::Dropped,
            Kind::Call(call) => match self.in_turn(self.forced_arguments(call)) {
                Fate::Pending => self.at_worst(expr),
                fate => fate,
            },
            _ => Fate::Pending,
        }
    }

    fn forced_arguments<'e, 'a>(self, call: &'e Call<'a>) -> Vec<&'e Expr<'a>> {
        if call.primitive().forces == Forces::OnlyFirst {
            return call
                .args
                .first()
                .filter(|first| first.name.is_none())
                .and_then(Argument::expr)
                .into_iter()
                .collect();
        }
        if self.builtin(call).is_some_and(|builtin| !builtin.is("lazy")) {
            return call.args.iter().filter_map(Argument::expr).collect();
        }
        let function: FunctionId = self.formal.function;
        let source = &self.functions[function];
        let is_recursive = matches!(call.callee, Callee::Name(callee)
            if callee.name == source.name && callee.slot.map(|slot| slot.function) == source.parent);
        let formals = match_names(call.args.iter().map(|arg| arg.name), source.formals()).filter(|_| is_recursive);
        let is_forced = |index: usize| Self { formal: Slot { function, index: index as u32 }, ..self }.holds();
        let reads = |arg: &&Expr<'a>| self.fate(arg) == Fate::Forced;
        (call.args.iter().zip(formals.unwrap_or_default()))
            .filter_map(|(arg, index)| arg.expr().filter(reads).filter(|_| is_forced(index)))
            .collect()
    }
}
