//! Finds the values whose names nothing ever looks at. Typed code may keep a bare number there where R keeps a name.
//!
//! An element of a matrix that came from a data frame has a name, and passes it on to every sum that it enters.

use std::collections::HashSet;

use super::exposure::Exposure;
use crate::hir::{Argument, Call, Callee, Expr, ExprId, FunctionId, Head, Kind, Operand, Slot, Step, Target, Unit};
use crate::infer::{Prediction, Shape};
use crate::primitives::{Code, Labels, Primitive, Purpose, Traits};
use crate::source::syntax::{name_of, walk};

#[derive(Default, PartialEq, Clone)]
pub struct Nameless {
    pub variables: HashSet<Slot>,
    pub results: HashSet<FunctionId>,
}

/// Whether the attributes of a call's arguments cannot show, given whether those of its result can.
pub fn drops_names(call: &Call<'_>, result_is_nameless: bool) -> bool {
    match call.primitive().labels {
        Labels::Dropped => true,
        Labels::Passed => result_is_nameless,
        Labels::Seen | Labels::FirstPassed => false,
    }
}

/// How much of a value its consumer sees.
#[derive(Clone, Copy, PartialEq)]
enum Seen {
    Nothing,
    Numbers,
    /// All of it, unless it is invisible.
    Printed,
    Whole,
}

impl Seen {
    fn shows_names(self) -> bool {
        matches!(self, Self::Printed | Self::Whole)
    }
}

/// The name that an expression reads, calls, sets through or spells.
fn names_in<'a>(expr: &Expr<'a>, mut visit: impl FnMut(&'a str)) {
    match &expr.kind {
        Kind::Variable(variable) | Kind::Call(Call { callee: Callee::Name(variable), .. })
            if variable.slot.is_none() =>
        {
            visit(variable.name)
        }
        Kind::Assign { target, .. } => target.steps.iter().for_each(|step| visit(step.setter.name)),
        Kind::Constant(code) => walk(code, &mut |part| name_of(part).into_iter().for_each(&mut visit)),
        _ => {}
    }
}

impl Nameless {
    /// Starts from every variable that only resolved code can reach, and strikes out those whose names show.
    pub fn find(unit: &Unit<'_>, prediction: &Prediction<'_>, exposure: &Exposure) -> Self {
        let (mut private, mut spelt) = (exposure.private_frames(unit), HashSet::new());
        if private.is_empty() {
            return Self::default();
        }
        let mut search = Search {
            unit,
            found: Self::default(),
            numeric: counters(unit),
            functions: HashSet::new(),
            function_names: HashSet::new(),
            called: HashSet::new(),
            generics: HashSet::new(),
            beyond_vectors: (prediction.instances.iter().flat_map(|instance| &instance.types))
                .filter(|(_, ty)| ty.shape().is_none_or(|shape| shape == Shape::Matrix))
                .map(|(&id, _)| id)
                .collect(),
            function: FunctionId(0),
        };
        for function in unit.ids() {
            unit[function].parts().for_each(|part| {
                part.walk(&mut |expr| {
                    if let Kind::Call(Call { callee: Callee::Name(callee), .. }) = &expr.kind {
                        search.called.extend(callee.slot);
                    }
                    names_in(expr, |name| spelt.extend([name]));
                });
            });
        }
        let variables = unit.functions.iter().flat_map(|function| &function.names);
        search.generics.extend(variables.filter_map(|name| Some(name.split_once('.')?.0)));
        // Any string may then name a generic that gets a method.
        if spelt.iter().any(|name| Primitive::named(name).is(Traits::SETS_METHOD)) {
            search.generics.extend(&spelt);
        }
        if !prediction.entries.is_empty() {
            private.remove(&FunctionId(0));
        }
        for function in private {
            let slots = (0..).zip(&unit[function].names).filter(|(_, name)| !spelt.contains(**name));
            search.found.variables.extend(slots.map(|(index, _)| Slot { function, index }));
        }
        loop {
            let (before, functions) = (search.found.clone(), search.functions.len());
            for function in unit.ids() {
                search.function = function;
                unit[function].defaults.iter().flatten().for_each(|default| search.visit(default, Seen::Whole));
                match &unit[function].body.kind {
                    Kind::Block(statements) if function.0 == 0 => {
                        statements.iter().for_each(|statement| search.visit(statement, Seen::Printed))
                    }
                    _ => search.visit(&unit[function].body, search.result()),
                }
            }
            if search.found == before && search.functions.len() == functions {
                return before;
            }
        }
    }
}

/// The variables that only ever count through ranges.
fn counters(unit: &Unit<'_>) -> HashSet<Slot> {
    let (mut counting, mut others) = (HashSet::new(), HashSet::new());
    for function in unit.ids() {
        others.extend((0..unit[function].defaults.len() as u32).map(|index| Slot { function, index }));
        unit[function].parts().for_each(|part| {
            part.walk(&mut |expr| match &expr.kind {
                Kind::Assign { target, value } if is_numeric(value, &HashSet::new()) && target.steps.is_empty() => {
                    counting.extend(target.variable.slot)
                }
                Kind::Assign { target, .. } => others.extend(target.variable.slot),
                Kind::Loop(looping) => {
                    if let Head::For { variable, sequence, .. } = &looping.head {
                        if is_numeric(sequence, &HashSet::new()) { &mut counting } else { &mut others }
                            .insert(*variable);
                    }
                }
                _ => {}
            });
        });
    }
    &counting - &others
}

/// Whether a subscript certainly selects by position.
fn is_numeric(expr: &Expr<'_>, counters: &HashSet<Slot>) -> bool {
    match &expr.without_parentheses().kind {
        Kind::Variable(variable) => variable.slot.is_some_and(|slot| counters.contains(&slot)),
        _ => expr.without_parentheses().primitive().is(Traits::NUMERIC) || expr.literal_number().is_some(),
    }
}

struct Search<'u, 'a> {
    unit: &'u Unit<'a>,
    found: Nameless,
    numeric: HashSet<Slot>,
    /// The variables that are given a function. Whatever gets one from there may call it.
    functions: HashSet<Slot>,
    function_names: HashSet<&'a str>,
    /// The variables that are called by name. Any other function can only be looked up.
    called: HashSet<Slot>,
    /// The names that may have a method in the program.
    generics: HashSet<&'a str>,
    /// The expressions that may be more than a vector of numbers.
    beyond_vectors: HashSet<ExprId>,
    function: FunctionId,
}

impl Search<'_, '_> {
    fn result(&self) -> Seen {
        if self.found.results.contains(&self.function) { Seen::Numbers } else { Seen::Whole }
    }

    /// Until a local variable has a value, its name means the next one out.
    fn strike(&mut self, slot: Option<Slot>) {
        let Some(slot) = slot.filter(|slot| self.found.variables.remove(slot) || slot.function.0 > 0) else { return };
        let (unit, owner) = (self.unit, &self.unit[slot.function]);
        let name = owner.names[slot.index as usize];
        let position = |function: FunctionId| {
            Some(Slot { function, index: unit[function].names.iter().position(|outer| *outer == name)? as u32 })
        };
        if slot.index as usize >= owner.defaults.len() || self.function_names.contains(name) {
            self.strike(std::iter::successors(owner.parent, |&outer| unit[outer].parent).find_map(position));
        }
    }

    /// Whether a call may reach a function or a method of the program, which could look at anything.
    fn may_dispatch(&self, call: &Call<'_>) -> bool {
        let is_grouped = !call.primitive().is(Traits::UNGROUPED);
        call.library_name().is_none_or(|name| self.generics.contains(name))
            || is_grouped && Purpose::IsGroupGeneric.names().any(|group| self.generics.contains(group))
    }

    fn are_positions(&self, subscripts: &[Argument<'_>]) -> bool {
        subscripts.iter().all(|arg| match arg.expr() {
            Some(expr) => arg.name.is_none() && is_numeric(expr, &self.numeric),
            None => matches!(arg.value, Operand::Empty),
        })
    }

    fn visit(&mut self, expr: &Expr<'_>, seen: Seen) {
        match &expr.kind {
            Kind::Variable(variable)
                if seen.shows_names() || variable.slot.is_some_and(|slot| self.functions.contains(&slot)) =>
            {
                self.strike(variable.slot);
            }
            Kind::Parenthesis(inner) => self.visit(inner, if seen == Seen::Printed { Seen::Whole } else { seen }),
            Kind::Block(statements) => {
                for (position, statement) in statements.iter().enumerate() {
                    self.visit(statement, if position + 1 == statements.len() { seen } else { Seen::Nothing });
                }
            }
            Kind::If { test, then, otherwise } => {
                self.visit(test, Seen::Numbers);
                [then].into_iter().chain(otherwise).for_each(|arm| self.visit(arm, seen));
            }
            Kind::ShortCircuit { .. } => expr.for_each_child(&mut |operand| self.visit(operand, Seen::Numbers)),
            Kind::Loop(looping) => {
                match &looping.head {
                    Head::While(first) | Head::For { sequence: first, .. } => self.visit(first, Seen::Numbers),
                    Head::Repeat => {}
                }
                self.visit(&looping.body, Seen::Nothing);
            }
            Kind::Return(value) => self.visit(value, self.result()),
            Kind::Assign { target, value } => self.assignment(
                target,
                value,
                seen == Seen::Whole || seen == Seen::Numbers && matches!(value.kind, Kind::Function(_)),
            ),
            Kind::Call(call) => self.call(expr, call, seen),
            _ => expr.for_each_child(&mut |child| self.visit(child, Seen::Whole)),
        }
    }

    fn assignment(&mut self, target: &Target<'_>, value: &Expr<'_>, is_used: bool) {
        let is_unseen = |search: &Self| target.variable.slot.is_some_and(|slot| search.found.variables.contains(&slot));
        let is_subset = matches!(target.steps.as_slice(), [Step { getter, setter, .. }]
            if getter.primitive.code == Code::Subset && setter.slot.is_none() && !self.generics.contains(setter.name));
        if !(target.steps.is_empty() || is_subset && self.are_positions(&target.steps[0].args)) {
            self.strike(target.variable.slot);
        }
        // A variable that holds a function stands for its results. Dispatch and syntax call the names left out here.
        if let Kind::Function(function) = value.kind {
            self.functions.extend(target.variable.slot);
            self.function_names
                .extend(target.variable.slot.map(|slot| self.unit[slot.function].names[slot.index as usize]));
            let is_word = target.variable.name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
            let is_private = is_unseen(self)
                && target.variable.slot.is_some_and(|slot| self.called.contains(&slot))
                && is_word
                && target.steps.is_empty()
                && !is_used
                && !self.unit[function].reads_dispatch;
            if is_private {
                self.found.results.insert(function)
            } else {
                self.found.results.remove(&function)
            };
        }
        // A data frame keeps a matrix as it is.
        let is_nameless =
            target.steps.is_empty() && is_unseen(self) || is_subset && !self.beyond_vectors.contains(&value.id);
        self.visit(value, if is_nameless && !is_used { Seen::Numbers } else { Seen::Whole });
        for step in &target.steps {
            let seen = if is_subset { Seen::Numbers } else { Seen::Whole };
            step.args.iter().filter_map(Argument::expr).for_each(|arg| self.visit(arg, seen));
        }
    }

    fn call(&mut self, expr: &Expr<'_>, call: &Call<'_>, seen: Seen) {
        let passes_on = if seen.shows_names() { Seen::Whole } else { Seen::Numbers };
        let seen_at = |search: &Self, position: usize| match (call.primitive().code, call.primitive().labels) {
            _ if search.may_dispatch(call) => Seen::Whole,
            (Code::Subset, _) if position == 0 && !search.are_positions(&call.args[1..]) => Seen::Whole,
            (Code::Subset, _) | (_, Labels::FirstPassed) if position > 0 => Seen::Numbers,
            (Code::Subset, _) | (_, Labels::Passed | Labels::FirstPassed) => passes_on,
            (_, Labels::Dropped) => Seen::Numbers,
            (_, Labels::Seen) => Seen::Whole,
        };
        match &call.callee {
            Callee::Name(function) if seen.shows_names() => self.strike(function.slot),
            Callee::Name(_) => {}
            Callee::Computed(_) => return expr.for_each_child(&mut |child| self.visit(child, Seen::Whole)),
        }
        for (position, arg) in call.args.iter().enumerate() {
            arg.expr().into_iter().for_each(|arg| self.visit(arg, seen_at(self, position)));
        }
    }
}
