//! What typed code needs to know about the program's functions before it compiles any of them.

use std::collections::{BTreeSet, HashSet};

use super::nameless::Nameless;
use crate::hir::{Argument, Call, Callee, Expr, Function, FunctionId, Head, Kind, Slot, Unit};
use crate::infer::rules::{ARITHMETIC, COMPARISONS, MATHS};
use crate::infer::{Prediction, Type};
use crate::library::Library;

/// These ask how their function was called, which a function that runs without a frame no longer knows.
const REFLECTIVE: &[&str] = &[
    "substitute",
    "missing",
    "match.call",
    "match.arg",
    "sys.call",
    "sys.function",
    "nargs",
    "UseMethod",
    "NextMethod",
    "standardGeneric",
    "callNextMethod",
    "callGeneric",
    "hasArg",
    "eval",
    "evalq",
    "assign",
    "parent.frame",
    "environment",
];

/// Stands for the contents of all lists and environments.
pub const HEAP: Slot = Slot { function: FunctionId(u32::MAX), index: 0 };

/// What a call may do, with all that it calls in turn.
#[derive(Clone, Default, PartialEq)]
pub struct Effects {
    /// Variables outside the function itself.
    pub reads: BTreeSet<Slot>,
    pub writes: BTreeSet<Slot>,
    pub draws: bool,
    pub callees: BTreeSet<FunctionId>,
    pub has_loop: bool,
    /// Whether its result may be visible, and whether it may be invisible.
    pub visibility: [bool; 2],
}

impl Effects {
    /// A pure call can be abandoned and made again.
    pub fn is_pure(&self) -> bool {
        self.writes.is_empty() && !self.draws
    }
}

pub struct Facts {
    pub effects: Vec<Effects>,
    /// The variables that subscripts and ranges are computed from. Whole doubles in them are kept as integers.
    pub indices: HashSet<Slot>,
    pub nameless: Nameless,
    /// The variables that are taken to hold a particular closure, which typed code must not assign.
    pub closure_slots: HashSet<Slot>,
    /// Every variable that `<<-` assigns, or an argument that a function of the program may keep as a promise.
    pub assigned_from_inside: HashSet<Slot>,
    /// The functions that are used as values, so that unknown code may call them often.
    pub passed: HashSet<FunctionId>,
}

impl Facts {
    pub fn gather<'a>(unit: &Unit<'a>, prediction: &Prediction, library: &Library) -> Self {
        let (indices, nameless) = (super::usage::index_variables(unit, prediction), Nameless::find(unit, prediction));
        let (closure_slots, assigned_from_inside, passed) = Default::default();
        let effects = vec![Effects::default(); unit.functions.len()];
        let mut facts = Self { effects, indices, nameless, closure_slots, assigned_from_inside, passed };
        let mut tail_calls = Vec::new();
        for instance in &prediction.instances {
            let (id, function) = (instance.function, &unit[instance.function]);
            let callee_of = |expr: &Expr<'a>| instance.callees.get(&expr.id).map(|&callee| prediction[callee].function);
            for part in function.defaults.iter().flatten().chain([&function.body]) {
                part.walk(&mut |expr| facts.note(id, expr, callee_of(expr), library));
            }
            function.body.walk(&mut |expr| {
                let values = expr.as_call().into_iter().flat_map(|call| &call.args).filter_map(Argument::expr);
                let functions = values.filter_map(|value| {
                    if let Some(Type::Closure(own)) = instance.types.get(&value.id) { Some(*own) } else { None }
                });
                facts.passed.extend(functions);
                if let (Kind::Variable(variable), Some(Type::Closure(_))) = (&expr.kind, instance.types.get(&expr.id)) {
                    facts.closure_slots.extend(variable.slot);
                }
            });
            for_each_result(&function.body, &mut |result| match result.and_then(callee_of) {
                Some(callee) => tail_calls.push((id, callee)),
                None => {
                    facts.effects[id.index()].visibility
                        [usize::from(!result.is_some_and(|own| is_visible(own, library)))] = true
                }
            });
        }
        facts.spread(&tail_calls);
        facts
    }

    fn note(&mut self, function: FunctionId, expr: &Expr<'_>, callee: Option<FunctionId>, library: &Library) {
        let args = expr.as_call().filter(|call| call.library_name().is_none()).into_iter().flat_map(|call| &call.args);
        for arg in args.filter_map(Argument::expr) {
            arg.walk(&mut |part| {
                if let Kind::Assign { target, .. } = &part.kind {
                    self.assigned_from_inside.extend(target.variable.slot);
                }
            });
        }
        let effects = &mut self.effects[function.index()];
        match &expr.kind {
            Kind::Variable(variable) => effects.reads.extend(variable.slot.filter(|_| variable.depth > 0)),
            Kind::Loop(_) => effects.has_loop = true,
            Kind::Assign { target, .. } => {
                let outer = target.variable.slot.filter(|_| target.outer);
                effects.writes.extend(outer);
                effects.reads.extend(outer);
                self.assigned_from_inside.extend(outer);
                // The object may be an environment.
                effects.writes.extend(target.steps.iter().any(|step| step.getter.name != "[").then_some(HEAP));
            }
            Kind::Call(Call { callee: Callee::Name(name), .. }) => {
                effects.callees.extend(callee);
                effects.reads.extend(matches!(name.name, "$" | "[[").then_some(HEAP));
                effects.draws |=
                    callee.is_none() && library.builtins.get(name.name).is_some_and(|builtin| builtin.is("random"));
                self.closure_slots.extend(name.slot.filter(|_| callee.is_some()));
            }
            Kind::Call(_) => effects.callees.extend(callee),
            _ => {}
        }
    }

    /// Gives each function the effects of its callees.
    fn spread(&mut self, tail_calls: &[(FunctionId, FunctionId)]) {
        let direct: Vec<BTreeSet<FunctionId>> = self.effects.iter().map(|effects| effects.callees.clone()).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (caller, callees) in direct.iter().enumerate() {
                let mut all = self.effects[caller].clone();
                for inner in callees.iter().map(|callee| &self.effects[callee.index()]) {
                    all.reads.extend(&inner.reads);
                    all.writes.extend(&inner.writes);
                    all.callees.extend(&inner.callees);
                    all.draws |= inner.draws;
                    all.has_loop |= inner.has_loop;
                }
                changed |= std::mem::replace(&mut self.effects[caller], all) != self.effects[caller];
            }
            for (caller, callee) in tail_calls {
                let (own, inner) = (self.effects[caller.index()].visibility, self.effects[callee.index()].visibility);
                let both = [own[0] || inner[0], own[1] || inner[1]];
                changed |= std::mem::replace(&mut self.effects[caller.index()].visibility, both) != both;
            }
        }
    }

    pub fn of(&self, function: FunctionId) -> &Effects {
        &self.effects[function.index()]
    }

    pub fn is_recursive(&self, function: FunctionId) -> bool {
        self.of(function).callees.contains(&function)
    }
}

/// Visits each expression whose value a function returns; `None` for the invisible `NULL` of a missing `else`.
fn for_each_result<'e, 'a>(body: &'e Expr<'a>, visit: &mut dyn FnMut(Option<&'e Expr<'a>>)) {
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

/// For an expression that is no branch and no call of the program's own functions.
pub fn is_visible(expr: &Expr<'_>, library: &Library) -> bool {
    match &expr.kind {
        Kind::Assign { .. } | Kind::Loop(_) => false,
        Kind::Call(Call { callee: Callee::Name(name), .. }) => {
            name.name != "invisible" && !library.builtins.get(name.name).is_some_and(|builtin| builtin.is("invisible"))
        }
        _ => true,
    }
}

/// Whether the function can run with its variables in registers, and get a frame later if it has to.
pub fn can_run_without_frame(function: &Function<'_>) -> bool {
    !function.formals().contains(&"...") && !function.reads_dispatch && !is_reflective(function)
}

pub fn is_reflective(function: &Function<'_>) -> bool {
    let mut needs_frame = |expr: &Expr<'_>| match &expr.kind {
        Kind::Function(_) => true,
        Kind::Call(Call { callee: Callee::Name(name), .. }) => REFLECTIVE.contains(&name.name),
        _ => false,
    };
    function.defaults.iter().flatten().chain([&function.body]).any(|part| part.any(&mut needs_frame))
}

/// The variables of the function's own that `expr` reads first, in order, before it branches or has any effect.
/// With `past_operators`, arithmetic does not count as an effect, though it could warn or fail.
pub fn first_reads<'e, 'a>(expr: &'e Expr<'a>, past_operators: bool) -> Vec<&'e Expr<'a>> {
    fn walk<'e, 'a>(
        expr: &'e Expr<'a>,
        past: bool,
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
                call.library_name()
                    .filter(|name| is_primitive(name) || name.starts_with(".as_") || name.starts_with(".compiled_"))?;
                call.args.iter().filter_map(Argument::expr).try_for_each(|arg| walk(arg, past, found, assigned))?;
                past.then_some(())
            }
            _ => None,
        }
    }
    let mut found = Vec::new();
    walk(expr, past_operators, &mut found, &mut Vec::new());
    found
}
