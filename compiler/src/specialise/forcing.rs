//! Which of its arguments a function forces, and when.

use crate::hir::{Argument, Call, Callee, Expr, FunctionId, Head, Kind, Slot, Unit};
use crate::infer::rules::{ARITHMETIC, COMPARISONS, MATHS};
use crate::library::{Builtin, Library};
use crate::source::syntax::match_names;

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
    fn passes(self, name: &str, call: &Call<'_>) -> bool {
        let checks_shape = matches!(name, "[[" | "%*%" | ".compiled_product") || name == "[" && call.args.len() > 2;
        match self {
            Self::Nothing => false,
            Self::Sums => matches!(name, "+" | "-" | "*" | "/" | "^" | "exp" | "abs") || COMPARISONS.contains(&name),
            Self::Arithmetic => !checks_shape,
            Self::Operators => true,
        }
    }
}

/// The variables of the function's own that `expr` reads first, in order, before it branches or has any effect.
pub fn first_reads<'e, 'a>(expr: &'e Expr<'a>, past: Past) -> Vec<&'e Expr<'a>> {
    fn walk<'e, 'a>(
        expr: &'e Expr<'a>,
        past: Past,
        found: &mut Vec<&'e Expr<'a>>,
        assigned: &mut Vec<Slot>,
    ) -> Option<()> {
        match &expr.kind {
            Kind::Constant(_) => Some(()),
            Kind::Variable(variable) => {
                let is_new = variable.slot.is_some_and(|slot| !assigned.contains(&slot));
                assigned.extend(variable.slot);
                found.extend(is_new.then_some(expr));
                Some(())
            }
            Kind::Parenthesis(inner) => walk(inner, past, found, assigned),
            Kind::Block(statements) => {
                statements.iter().try_for_each(|statement| walk(statement, past, found, assigned))
            }
            Kind::If { test: first, .. } | Kind::ShortCircuit { left: first, .. } | Kind::Return(first) => {
                walk(first, past, found, assigned).and(None)
            }
            Kind::Loop(looping) => match &looping.head {
                Head::While(first) | Head::For { sequence: first, .. } => walk(first, past, found, assigned).and(None),
                Head::Repeat => None,
            },
            Kind::Assign { target, value } => {
                walk(value, past, found, assigned)?;
                assigned.extend(target.variable.slot);
                (!target.outer && target.steps.is_empty()).then_some(())
            }
            Kind::Call(call) => {
                let is_primitive = |name: &str| {
                    [
                        ARITHMETIC,
                        COMPARISONS,
                        MATHS,
                        &[
                            "[",
                            "[[",
                            "$",
                            ":",
                            "!",
                            "%*%",
                            "length",
                            "seq_len",
                            "seq_along",
                            "sum",
                            "mean",
                            "max",
                            "min",
                            "t",
                            "nrow",
                            "ncol",
                        ],
                    ]
                    .iter()
                    .any(|names| names.contains(&name))
                };
                let name = call
                    .library_name()
                    .filter(|name| is_primitive(name) || name.starts_with(".as_") || name.starts_with(".compiled_"))?;
                call.args.iter().filter_map(Argument::expr).try_for_each(|arg| walk(arg, past, found, assigned))?;
                past.passes(name, call).then_some(())
            }
            _ => None,
        }
    }
    let mut found = Vec::new();
    walk(expr, past, &mut found, &mut Vec::new());
    found
}

/// What running some code does to an argument.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    /// The function may return, stop or assign to the formal, without forcing it.
    Dropped,
    Pending,
    Forced,
}

/// Whether the function forces this formal on every path, before it can return or reject its input.
pub fn is_strict(unit: &Unit<'_>, library: &Library, formal: Slot) -> bool {
    Strictness { unit, library, formal, assumed: &[] }.holds()
}

#[derive(Clone, Copy)]
struct Strictness<'s, 'a> {
    unit: &'s Unit<'a>,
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
                && Strictness { assumed: &assumed, ..self }.fate(&self.unit[self.formal.function].body) == Fate::Forced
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
        let may_stop = |call: &Call<'_>| !self.builtin(call).is_some_and(|own| own.is("pure") || own.is("random"));
        let stops = expr.any(&mut |part| part.as_call().is_some_and(|call| may_stop(call) || is_check(call)));
        if stops || self.skips(expr) { Fate::Dropped } else { Fate::Pending }
    }

    /// Whether it may return, or replace the formal.
    fn skips(self, expr: &Expr<'_>) -> bool {
        expr.any(&mut |part| match &part.kind {
            Kind::Assign { target, .. } => target.variable.slot == Some(self.formal),
            Kind::Loop(looping) => matches!(looping.head, Head::For { variable, .. } if variable == self.formal),
            kind => matches!(kind, Kind::Return(_)),
        })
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
        if is_check(call) {
            return call.args.first().and_then(Argument::expr).into_iter().collect();
        }
        if self.builtin(call).is_some_and(|builtin| !builtin.is("lazy")) && call.library_name() != Some("ifelse") {
            return call.args.iter().filter_map(Argument::expr).collect();
        }
        let function: FunctionId = self.formal.function;
        let source = &self.unit[function];
        let is_recursive = matches!(call.callee, Callee::Name(own)
            if own.name == source.name && own.slot.map(|slot| slot.function) == source.parent);
        let formals = match_names(call.args.iter().map(|arg| arg.name), source.formals()).filter(|_| is_recursive);
        let is_forced = |index: usize| Self { formal: Slot { function, index: index as u32 }, ..self }.holds();
        let reads = |arg: &&Expr<'a>| self.fate(arg) == Fate::Forced;
        (call.args.iter().zip(formals.unwrap_or_default()))
            .filter_map(|(arg, index)| arg.expr().filter(reads).filter(|_| is_forced(index)))
            .collect()
    }
}

fn is_check(call: &Call<'_>) -> bool {
    call.library_name() == Some("stopifnot")
}
