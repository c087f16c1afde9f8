//! What typed code needs to know about the program's functions before it compiles any of them.

mod effects;
mod exposure;
mod indices;
mod nameless;
mod small;
mod steady;
mod strictness;

use std::collections::{BTreeMap, HashMap, HashSet};

use effects::Calls;
pub use effects::Effects;
use exposure::Exposure;
use nameless::Nameless;
pub use nameless::drops_names;
pub use small::{MOST_ELEMENTS, SmallShape, short_length};
pub use strictness::is_strict;

use crate::copies::Functions;
use crate::hir::{Argument, Call, Callee, Expr, Function, FunctionId, Head, Kind, Slot, Target, Unit, for_each_result};
use crate::infer::{Instance, Prediction, Type};
use crate::ir::HEAP;
use crate::library::Library;
use crate::library::sight::Sight;
use crate::primitives::{Code, Traits};
use crate::source::syntax::string_of;

pub struct Facts {
    effects: Vec<Effects>,
    /// The variables that subscripts and ranges are computed from. Whole doubles in them are kept as integers.
    pub indices: HashSet<Slot>,
    /// For each instance.
    pub small_variables: Vec<BTreeMap<Slot, SmallShape>>,
    pub exposure: Exposure,
    pub nameless: Nameless,
    /// The variables that are taken to hold a particular closure, which typed code must not assign.
    pub closure_slots: HashSet<Slot>,
    /// The locals that are assigned once, and then a function.
    pub definitions: HashMap<Slot, FunctionId>,
    /// Every variable that `<<-` assigns, or an argument that a function of the program may keep as a promise.
    pub assigned_from_inside: HashSet<Slot>,
    /// The functions that are used as values, so that unknown code may call them often.
    pub passed: HashSet<FunctionId>,
    /// The variables that a function inside their own reads, calls or assigns.
    pub captured: HashSet<Slot>,
    /// Every variable's name, and those of the methods that the program spells out to register or assign them.
    names: HashSet<String>,
}

impl Facts {
    pub fn gather<'a>(unit: &Unit<'a>, prediction: &Prediction<'a>, library: &Library, packages: &[String]) -> Self {
        let (exposure, functions) = (Exposure::find(unit, library, packages), &prediction.functions);
        let (closure_slots, assigned_from_inside, passed) = Default::default();
        let (captured, nameless) = (small::captured(prediction), Nameless::find(unit, prediction, &exposure));
        let mut facts = Self {
            small_variables: prediction
                .instances
                .iter()
                .map(|instance| small::variables(prediction, instance, &captured, &nameless.variables))
                .collect(),
            effects: vec![Effects::default(); functions.count()],
            indices: indices::index_variables(prediction),
            nameless,
            captured,
            definitions: definitions(functions),
            names: defined_names(unit),
            exposure,
            closure_slots,
            assigned_from_inside,
            passed,
        };
        let mut calls = vec![Calls::default(); functions.count()];
        for instance in &prediction.instances {
            facts.note_instance(prediction, instance, &mut calls[instance.function.index()], library);
        }
        facts.note_callbacks(unit, library);
        facts.note_looks_up(unit, library);
        effects::spread(&mut facts.effects, &calls);
        facts
    }

    fn note_instance(
        &mut self,
        prediction: &Prediction<'_>,
        instance: &Instance,
        calls: &mut Calls,
        library: &Library,
    ) {
        let (id, function) = (instance.function, &prediction.functions[instance.function]);
        let callee_of = |expr: &Expr<'_>| instance.callees.get(&expr.id).map(|&callee| prediction[callee].function);
        let copy_of = |expr: &Expr<'_>| instance.copies.get(&expr.id).map(|copy| prediction[copy.instance].function);
        for part in function.parts() {
            part.walk(&mut |expr| {
                self.note(instance, expr, library, prediction.functions.foreign_origin(id).is_some());
                calls.all.extend(
                    callee_of(expr)
                        .map(|callee| (callee, false))
                        .into_iter()
                        .chain(copy_of(expr).map(|copy| (copy, true))),
                );
            });
        }
        let effects = &mut self.effects[id.index()];
        effects.reads.extend(prediction.functions.inherited(id).iter().filter_map(|(_, outer)| outer.slot));
        for_each_result(&function.body, &mut |result| {
            let known: Vec<FunctionId> =
                result.iter().flat_map(|result| [callee_of(result), copy_of(result)]).flatten().collect();
            effects.visibility[usize::from(!result.is_some_and(|result| is_visible(result, library)))] |=
                known.is_empty();
            calls.last.extend(known);
        });
    }

    fn note(&mut self, instance: &Instance, expr: &Expr<'_>, library: &Library, is_foreign: bool) {
        let closure_of =
            |expr: &Expr<'_>| if let Some(Type::Closure(id)) = instance.types.get(&expr.id) { Some(*id) } else { None };
        let (effects, is_known) =
            (&mut self.effects[instance.function.index()], instance.callees.contains_key(&expr.id));
        effects.is_opaque |= !is_known && is_opaque(expr, instance, library, &self.exposure);
        match &expr.kind {
            Kind::Variable(variable) => {
                effects.reads.extend(variable.slot.filter(|_| variable.depth > 0));
                self.closure_slots.extend(closure_of(expr).and(variable.slot));
            }
            Kind::Loop(looping) => {
                effects.has_loop = true;
                effects.may_not_end |= !matches!(looping.head, Head::For { .. });
            }
            // Inference passes over the arms of a model that typed code leaves out.
            Kind::Assign { target, .. } if instance.types.contains_key(&expr.id) => {
                let outer = target.variable.slot.filter(|_| target.outer);
                effects.writes.extend(outer);
                effects.reads.extend(outer);
                self.assigned_from_inside.extend(outer);
                // A function of the library that sets attributes mostly arranges, and is not worth its build time.
                let is_own = changes_local_list(expr, target, instance)
                    || !is_foreign && sets_local_attribute(expr, target, instance);
                let may_change_environment = target.steps.iter().any(|step| step.getter.primitive.code != Code::Subset);
                effects.writes.extend((may_change_environment && !is_own).then_some(HEAP));
            }
            Kind::Call(call) => {
                for arg in call.args.iter().filter_map(Argument::expr) {
                    self.passed.extend(closure_of(arg));
                    if call.library_name().is_none() {
                        let assigned =
                            |part: &Expr<'_>| part.assigned_slot().filter(|_| matches!(part.kind, Kind::Assign { .. }));
                        arg.walk(&mut |part| self.assigned_from_inside.extend(assigned(part)));
                    }
                }
                let Callee::Name(callee) = call.callee else { return };
                if is_known {
                    self.closure_slots.extend(callee.slot);
                } else {
                    effects.reads.extend(reads_heap(call, instance).then_some(HEAP));
                    effects.draws |= library.builtins.get(callee.name).is_some_and(|builtin| builtin.is("random"));
                }
            }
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

    pub fn of(&self, function: FunctionId) -> &Effects {
        &self.effects[function.index()]
    }

    pub fn defines(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// Whether the program may have a method of its own for any of these classes.
    pub fn has_method(&self, generic: &str, classes: &[&str]) -> bool {
        classes.iter().any(|class| self.names.contains(&format!("{generic}.{class}")))
    }

    /// Whether anything could tell a formal that still holds its promise from one that holds the value.
    pub fn is_observed(&self, function: FunctionId) -> bool {
        self.exposure.of(function).has(Sight::FRAME) || self.of(function).may_look_up
    }

    pub fn needs_frame(&self, functions: &Functions<'_>, id: FunctionId) -> bool {
        self.exposure.is_reflective(id)
            || functions[id].parts().any(|part| part.any(&mut |expr| matches!(expr.kind, Kind::Function(_))))
    }

    /// Whether the function can run with its variables in registers. If it cannot go on, it is undone and called
    /// again, or resumed.
    pub fn can_run_without_frame(&self, functions: &Functions<'_>, id: FunctionId) -> bool {
        functions[id].dots_position().is_none()
            && !functions[id].reads_dispatch
            && !self.of(id).is_too_wide
            && (self.of(id).can_be_undone() || self.can_be_resumed(functions, id))
    }

    /// Whether boxed code can go on half way, in a frame that no longer knows how the function was called.
    pub fn can_be_resumed(&self, functions: &Functions<'_>, id: FunctionId) -> bool {
        !(functions.is_copy(id) || self.needs_frame(functions, id) || self.is_observed(id))
    }
}

fn defined_names(unit: &Unit<'_>) -> HashSet<String> {
    let mut names = HashSet::new();
    for function in &unit.functions {
        names.extend(function.names.iter().map(|&name| name.to_owned()));
        function.body.walk(&mut |expr| {
            let Some(call) = expr.as_call() else { return };
            let text = |position: usize| string_of(call.args.get(position)?.expr()?.syntax);
            if call.likely_primitive().is(Traits::ASSIGNS) {
                names.extend(text(0).map(str::to_owned));
            } else if call.likely_primitive().is(Traits::REGISTERS_METHOD) {
                names.extend(text(0).zip(text(1)).map(|(generic, class)| format!("{generic}.{class}")));
            }
        });
    }
    names
}

fn definitions(functions: &Functions<'_>) -> HashMap<Slot, FunctionId> {
    let mut assigned: HashMap<Slot, Option<FunctionId>> = HashMap::new();
    for part in (0..functions.count() as u32).flat_map(|id| functions[FunctionId(id)].parts()) {
        part.walk(&mut |expr| {
            let Some(slot) = expr.assigned_slot().filter(|&slot| !functions.is_formal(slot)) else { return };
            let defined = match &expr.kind {
                Kind::Assign { target, value } if target.steps.is_empty() && !target.outer => value.defined_function(),
                _ => None,
            };
            assigned.entry(slot).and_modify(|known| *known = None).or_insert(defined);
        });
    }
    assigned.into_iter().filter_map(|(slot, function)| Some((slot, function?))).collect()
}

/// Whether the function prints or signals, or calls anything else of the library that may run a method or a handler.
fn may_call_back(function: &Function<'_>, library: &Library) -> bool {
    let is_quiet = |call: &Call<'_>, name: &str| {
        call.primitive().is(Traits::QUIET)
            || library.builtins.get(name).is_some_and(|builtin| builtin.is("pure") || builtin.is("random"))
    };
    function.body.any(&mut |expr| {
        expr.as_call().is_some_and(|call| call.library_name().is_some_and(|name| !is_quiet(call, name)))
    })
}

/// For anything but a call of a known function of the program.
fn is_opaque(expr: &Expr<'_>, instance: &Instance, library: &Library, exposure: &Exposure) -> bool {
    let Kind::Call(call) = &expr.kind else { return matches!(expr.kind, Kind::Function(_)) };
    let is_function = |arg: &Expr<'_>| matches!(instance.types.get(&arg.id), Some(Type::Closure(_)));
    let name = call.callee_name().filter(|_| instance.library_calls.contains(&expr.id));
    name.is_none_or(|name| exposure.reaches_variables(name) || library.find(name, &[]).is_none())
        || call.args.iter().filter_map(Argument::expr).any(is_function)
}

/// Whether an assignment probably changes a list of the function's own, and nothing that could be an environment.
pub fn changes_local_list(expr: &Expr<'_>, target: &Target<'_>, instance: &Instance) -> bool {
    let is_local = !target.outer && instance.function != FunctionId(0);
    is_local
        && matches!(instance.targets.get(&expr.id), Some(Type::List(_)))
        && target.steps.iter().skip(1).all(|step| step.getter.primitive.code == Code::Subset)
}

/// The same for a replacement function of the library and a vector.
fn sets_local_attribute(expr: &Expr<'_>, target: &Target<'_>, instance: &Instance) -> bool {
    matches!(&target.steps[..], [only] if only.setter.slot.is_none() && !only.getter.primitive.is_subscript())
        && !target.outer
        && instance.targets.get(&expr.id).is_some_and(|ty| ty.numbers().is_some() || ty.is_text())
}

/// Whether a call of the library may look into a list or an environment.
pub fn reads_heap(call: &Call<'_>, instance: &Instance) -> bool {
    let is_vector =
        |arg: &Expr<'_>| instance.types.get(&arg.id).is_some_and(|ty| ty.numbers().is_some() || ty.is_text());
    let primitive = call.likely_primitive();
    call.callee_name().is_some()
        && (matches!(primitive.code, Code::Field | Code::Element)
            || primitive.code == Code::Subset
                && call.args.first().and_then(Argument::expr).is_some_and(|x| !is_vector(x))
            || !primitive.is(Traits::COMPUTES) && !call.args.iter().filter_map(Argument::expr).all(is_vector))
}

/// For an expression that is no branch and no call of a known function.
pub fn is_visible(expr: &Expr<'_>, library: &Library) -> bool {
    match &expr.kind {
        Kind::Assign { .. } | Kind::Loop(_) => false,
        Kind::Call(call) if call.likely_primitive().is(Traits::INVISIBLE) => false,
        Kind::Call(call) if call.primitive().code == Code::Pass => {
            call.args.first().and_then(Argument::expr).is_none_or(|passed| is_visible(passed, library))
        }
        Kind::Call(Call { callee: Callee::Name(callee), .. }) => {
            !library.builtins.get(callee.name).is_some_and(|builtin| builtin.is("invisible"))
        }
        _ => true,
    }
}
