//! What typed code needs to know about the program's functions before it compiles any of them.

use std::collections::{BTreeSet, HashSet};

use super::exposure::Exposure;
use super::nameless::Nameless;
use crate::hir::{Argument, Call, Callee, Expr, Function, FunctionId, Head, Kind, Slot, Unit};
use crate::infer::rules::{ARITHMETIC, COMPARISONS, MATHS, REDUCTIONS};
use crate::infer::{Instance, Prediction, Type};
use crate::library::Library;
use crate::library::sight::Sight;

pub use crate::ir::HEAP;

/// What a call may do, with all that it calls in turn.
#[derive(Clone, Default, PartialEq)]
pub struct Effects {
    /// Variables outside the function itself.
    pub reads: BTreeSet<Slot>,
    pub writes: BTreeSet<Slot>,
    pub draws: bool,
    pub callees: BTreeSet<FunctionId>,
    pub has_loop: bool,
    /// It has a `while` or a `repeat`, or recurses.
    pub may_not_end: bool,
    /// It may run code that these facts do not cover, or keep an argument as a promise after it returns.
    pub is_opaque: bool,
    /// It may look at the frames of the functions that called it.
    pub may_look_up: bool,
    /// Whether its result may be visible, and whether it may be invisible.
    pub visibility: [bool; 2],
}

impl Effects {
    /// A pure call can be abandoned and made again.
    pub fn is_pure(&self) -> bool {
        self.writes.is_empty() && !self.draws
    }

    /// Whether boxed code may take over half way, with arguments that are already values, and then do anything.
    pub fn may_hand_over_to_anything(&self) -> bool {
        self.is_opaque && !self.is_pure()
    }
}

pub struct Facts {
    pub effects: Vec<Effects>,
    /// The variables that subscripts and ranges are computed from. Whole doubles in them are kept as integers.
    pub indices: HashSet<Slot>,
    pub exposure: Exposure,
    pub nameless: Nameless,
    /// The variables that are taken to hold a particular closure, which typed code must not assign.
    pub closure_slots: HashSet<Slot>,
    /// Every variable that `<<-` assigns, or an argument that a function of the program may keep as a promise.
    pub assigned_from_inside: HashSet<Slot>,
    /// The functions that are used as values, so that unknown code may call them often.
    pub passed: HashSet<FunctionId>,
}

impl Facts {
    pub fn gather<'a>(unit: &Unit<'a>, prediction: &Prediction, library: &Library, packages: &[String]) -> Self {
        let exposure = Exposure::find(unit, library, packages);
        let (indices, nameless) =
            (super::usage::index_variables(unit, prediction), Nameless::find(unit, prediction, &exposure));
        let (closure_slots, assigned_from_inside, passed) = Default::default();
        let effects = vec![Effects::default(); unit.functions.len()];
        let mut facts = Self { effects, indices, exposure, nameless, closure_slots, assigned_from_inside, passed };
        let mut tail_calls = Vec::new();
        for instance in &prediction.instances {
            let (id, function) = (instance.function, &unit[instance.function]);
            let callee_of = |expr: &Expr<'a>| instance.callees.get(&expr.id).map(|&callee| prediction[callee].function);
            for part in function.defaults.iter().flatten().chain([&function.body]) {
                part.walk(&mut |expr| facts.note(instance, expr, callee_of(expr), library));
            }
            facts.effects[id.index()].reads.extend(unit.inherited(id).iter().filter_map(|(_, outer)| outer.slot));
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
        facts.note_callbacks(unit, library);
        facts.note_looks_up(unit, library);
        facts.spread(&tail_calls);
        facts
    }

    fn note(&mut self, instance: &Instance, expr: &Expr<'_>, callee: Option<FunctionId>, library: &Library) {
        let args = expr.as_call().filter(|call| call.library_name().is_none()).into_iter().flat_map(|call| &call.args);
        for arg in args.filter_map(Argument::expr) {
            arg.walk(&mut |part| {
                if let Kind::Assign { target, .. } = &part.kind {
                    self.assigned_from_inside.extend(target.variable.slot);
                }
            });
        }
        let effects = &mut self.effects[instance.function.index()];
        effects.is_opaque |= callee.is_none() && is_opaque(expr, instance, library, &self.exposure);
        match &expr.kind {
            Kind::Variable(variable) => effects.reads.extend(variable.slot.filter(|_| variable.depth > 0)),
            Kind::Loop(looping) => {
                effects.has_loop = true;
                effects.may_not_end |= !matches!(looping.head, Head::For { .. });
            }
            Kind::Assign { target, .. } => {
                let outer = target.variable.slot.filter(|_| target.outer);
                effects.writes.extend(outer);
                effects.reads.extend(outer);
                self.assigned_from_inside.extend(outer);
                // The object may be an environment.
                effects.writes.extend(target.steps.iter().any(|step| step.getter.name != "[").then_some(HEAP));
            }
            Kind::Call(call @ Call { callee: Callee::Name(name), .. }) => {
                effects.callees.extend(callee);
                effects.reads.extend((callee.is_none() && reads_heap(call, instance)).then_some(HEAP));
                effects.draws |=
                    callee.is_none() && library.builtins.get(name.name).is_some_and(|builtin| builtin.is("random"));
                self.closure_slots.extend(name.slot.filter(|_| callee.is_some()));
            }
            Kind::Call(_) => effects.callees.extend(callee),
            _ => {}
        }
    }

    /// Where a method or a handler assigns outside itself, printing or signalling may run it.
    fn note_callbacks(&mut self, unit: &Unit<'_>, library: &Library) {
        let may_be_called_back = |id: &FunctionId| unit[*id].name.contains('.') || self.passed.contains(id);
        if unit.ids().filter(may_be_called_back).all(|id| self.of(id).writes.is_empty()) {
            return;
        }
        for (effects, function) in self.effects.iter_mut().zip(&unit.functions) {
            effects.is_opaque |= may_call_back(function, library);
        }
    }

    /// Where any function looks up the stack, one that is called in an unknown way may be that one.
    fn note_looks_up(&mut self, unit: &Unit<'_>, library: &Library) {
        for id in unit.ids().filter(|_| self.exposure.looks_up_the_stack()) {
            let effects = &mut self.effects[id.index()];
            effects.may_look_up = self.exposure.of(id).has(Sight::CALLER | Sight::STACK)
                || effects.is_opaque
                || may_call_back(&unit[id], library);
        }
    }

    /// Gives each function the effects of its callees.
    fn spread(&mut self, tail_calls: &[(FunctionId, FunctionId)]) {
        let direct: Vec<BTreeSet<FunctionId>> = self.effects.iter().map(|effects| effects.callees.clone()).collect();
        let (order, mut changed) = (callees_first(&direct), true);
        while std::mem::take(&mut changed) {
            for (caller, callees) in order.iter().map(|&caller| (caller, &direct[caller])) {
                let mut all = self.effects[caller].clone();
                for inner in callees.iter().map(|callee| &self.effects[callee.index()]) {
                    all.reads.extend(&inner.reads);
                    all.writes.extend(&inner.writes);
                    all.callees.extend(&inner.callees);
                    all.draws |= inner.draws;
                    all.has_loop |= inner.has_loop;
                    all.may_not_end |= inner.may_not_end;
                    all.is_opaque |= inner.is_opaque;
                    all.may_look_up |= inner.may_look_up;
                }
                all.may_not_end |= all.callees.contains(&FunctionId(caller as u32));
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

    /// Whether anything could tell a formal that still holds its promise from one that holds the value.
    pub fn is_observed(&self, function: FunctionId) -> bool {
        self.exposure.of(function).has(Sight::FRAME) || self.of(function).may_look_up
    }

    pub fn needs_frame(&self, unit: &Unit<'_>, id: FunctionId) -> bool {
        let mut parts = unit[id].defaults.iter().flatten().chain([&unit[id].body]);
        self.exposure.is_reflective(id)
            || parts.any(|part| part.any(&mut |expr| matches!(expr.kind, Kind::Function(_))))
    }

    /// Whether the function can run with its variables in registers. If it cannot go on, a pure one is called again,
    /// and any other gets a frame that no longer knows how it was called.
    pub fn can_run_without_frame(&self, unit: &Unit<'_>, id: FunctionId) -> bool {
        !unit[id].formals().contains(&"...")
            && !unit[id].reads_dispatch
            && !self.needs_frame(unit, id)
            && (self.of(id).is_pure() || !self.is_observed(id))
    }
}

/// Whether the function prints or signals, or calls anything else of the library that may run a method or a handler.
fn may_call_back(function: &Function<'_>, library: &Library) -> bool {
    let is_quiet = |name: &str| {
        matches!(name, "stop" | "stopifnot" | "cat")
            || library.builtins.get(name).is_some_and(|builtin| builtin.is("pure") || builtin.is("random"))
    };
    function.body.any(&mut |expr| expr.as_call().and_then(Call::library_name).is_some_and(|name| !is_quiet(name)))
}

/// For anything but a call of a known function of the program.
fn is_opaque(expr: &Expr<'_>, instance: &Instance, library: &Library, exposure: &Exposure) -> bool {
    let Kind::Call(call) = &expr.kind else { return matches!(expr.kind, Kind::Function(_)) };
    let is_function = |arg: &Expr<'_>| matches!(instance.types.get(&arg.id), Some(Type::Closure(_)));
    let name = call.callee_name().filter(|_| instance.library_calls.contains(&expr.id));
    name.is_none_or(|name| exposure.reaches_variables(name) || library.find(name, &[]).is_none())
        || call.args.iter().filter_map(Argument::expr).any(is_function)
}

/// Whether a call of the library may look into a list or an environment.
pub fn reads_heap(call: &Call<'_>, instance: &Instance) -> bool {
    let is_vector =
        |arg: &Expr<'_>| instance.types.get(&arg.id).is_some_and(|ty| ty.numbers().is_some() || ty.is_text());
    let only_computes = |name: &str| {
        [ARITHMETIC, COMPARISONS, MATHS, REDUCTIONS, &["[", ":", "!", "&", "|", "is.null"]]
            .iter()
            .any(|all| all.contains(&name))
    };
    call.callee_name().is_some_and(|name| {
        matches!(name, "$" | "[[")
            || !only_computes(name) && !call.args.iter().filter_map(Argument::expr).all(is_vector)
    })
}

/// The functions in an order that settles all but recursion in one pass.
fn callees_first(callees: &[BTreeSet<FunctionId>]) -> Vec<usize> {
    fn visit(function: usize, callees: &[BTreeSet<FunctionId>], is_seen: &mut [bool], order: &mut Vec<usize>) {
        if !std::mem::replace(&mut is_seen[function], true) {
            callees[function].iter().for_each(|callee| visit(callee.index(), callees, is_seen, order));
            order.push(function);
        }
    }
    let (mut is_seen, mut order) = (vec![false; callees.len()], Vec::new());
    (0..callees.len()).for_each(|function| visit(function, callees, &mut is_seen, &mut order));
    order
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

/// For an expression that is no branch and no call of the program's own functions.
pub fn is_visible(expr: &Expr<'_>, library: &Library) -> bool {
    match &expr.kind {
        Kind::Assign { .. } | Kind::Loop(_) => false,
        Kind::Call(call) if matches!(call.library_name(), Some("identity" | "force")) => {
            call.args.first().and_then(Argument::expr).is_none_or(|passed| is_visible(passed, library))
        }
        Kind::Call(Call { callee: Callee::Name(name), .. }) => {
            name.name != "invisible" && !library.builtins.get(name.name).is_some_and(|builtin| builtin.is("invisible"))
        }
        _ => true,
    }
}
