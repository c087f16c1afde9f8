//! Finds the values that plainly have names or a class. Inference ignores those, and leaves them to the guards.

use std::collections::HashMap;
use std::hash::Hash;

use crate::hir::{Argument, Call, Expr, ExprId, FunctionId, Head, Kind, Slot, Target, Unit};
use crate::infer::{Prediction, Shape, Type};
use crate::primitives::{Code, Gives, Purpose};
use crate::source::syntax::{match_names, string_of};

/// Each carries what is known one call further.
const ROUNDS: usize = 4;
/// Loops nested deeper than this are walked once.
const SETTLED_DEPTH: usize = 4;

/// Whether a value has names, and whether it has a class.
pub type Marks = [bool; 2];
const NONE: Marks = [false; 2];
const NAMES: Marks = [true, false];
const CLASS: Marks = [false, true];

fn both(a: Marks, b: Marks) -> Marks {
    [a[0] && b[0], a[1] && b[1]]
}

fn either(a: Marks, b: Marks) -> Marks {
    [a[0] || b[0], a[1] || b[1]]
}

fn narrow<K: Eq + Hash>(table: &mut HashMap<K, Marks>, key: K, marks: Marks) {
    table.entry(key).and_modify(|known| *known = both(*known, marks)).or_insert(marks);
}

fn of_attribute(name: Option<&str>) -> Marks {
    match name {
        Some("names" | ".Names") => NAMES,
        Some("class") => CLASS,
        _ => NONE,
    }
}

/// What holds for all calls.
#[derive(Default)]
struct Knowledge {
    formals: HashMap<Slot, Marks>,
    /// The variables as inner functions find them.
    captured: HashMap<Slot, Marks>,
    results: HashMap<FunctionId, Marks>,
}

struct Walk<'w> {
    unit: &'w Unit<'w>,
    callees: &'w HashMap<ExprId, FunctionId>,
    types: HashMap<ExprId, &'w Type>,
    previous: Knowledge,
    current: Knowledge,
    function: FunctionId,
    locals: HashMap<Slot, Marks>,
    loop_depth: usize,
    found: HashMap<ExprId, Marks>,
}

/// Inside a loop, they are those of the turns after the first.
pub fn marks<'w>(
    unit: &'w Unit<'w>,
    prediction: &'w Prediction<'w>,
    callees: &'w HashMap<ExprId, FunctionId>,
) -> HashMap<ExprId, Marks> {
    let instances = prediction.instances.iter().filter(|instance| !prediction.functions.is_copy(instance.function));
    let types = instances.flat_map(|instance| &instance.types).map(|(&id, ty)| (id, ty)).collect();
    let (previous, current, locals, found) = Default::default();
    let mut walk =
        Walk { unit, callees, types, previous, current, function: FunctionId(0), locals, loop_depth: 0, found };
    for _ in 0..ROUNDS {
        walk.previous = std::mem::take(&mut walk.current);
        for function in unit.ids() {
            let formals = (0..unit[function].defaults.len() as u32).map(|index| Slot { function, index });
            walk.locals =
                formals.map(|slot| (slot, walk.previous.formals.get(&slot).copied().unwrap_or(NONE))).collect();
            walk.function = function;
            let result = walk.expr(&unit[function].body);
            narrow(&mut walk.current.results, function, result);
            walk.expose_locals();
        }
    }
    walk.found
}

impl Walk<'_> {
    fn expose_locals(&mut self) {
        self.locals.iter().for_each(|(&slot, &marks)| narrow(&mut self.current.captured, slot, marks));
    }

    fn read(&self, slot: Option<Slot>) -> Marks {
        slot.and_then(|slot| self.locals.get(&slot).or(self.previous.captured.get(&slot))).copied().unwrap_or(NONE)
    }

    fn expr(&mut self, expr: &Expr<'_>) -> Marks {
        let marks = match &expr.kind {
            Kind::Variable(variable) => self.read(variable.slot),
            Kind::Parenthesis(inner) => self.expr(inner),
            Kind::Block(statements) => statements.iter().fold(NONE, |_, statement| self.expr(statement)),
            Kind::If { test, then, otherwise } => self.branches(test, [Some(&**then), otherwise.as_deref()]),
            Kind::Switch { subject, arms } => self.branches(subject, arms.iter().map(Argument::expr)),
            Kind::Return(value) => {
                let marks = self.expr(value);
                narrow(&mut self.current.results, self.function, marks);
                marks
            }
            Kind::Loop(looping) => {
                if let Head::For { variable, .. } = looping.head {
                    self.locals.insert(variable, NONE);
                }
                self.loop_depth += 1;
                for _ in 0..if self.loop_depth <= SETTLED_DEPTH { 2 } else { 1 } {
                    expr.for_each_child(&mut |child| _ = self.expr(child));
                }
                self.loop_depth -= 1;
                NONE
            }
            Kind::Assign { target, value } => self.assign(target, value),
            Kind::Call(call) => self.call(expr, call),
            _ => {
                expr.for_each_child(&mut |child| _ = self.expr(child));
                NONE
            }
        };
        // A function that is passed on has callers that are not seen here.
        if let (Kind::Variable(_), Some(&&Type::Closure(function))) = (&expr.kind, self.types.get(&expr.id)) {
            let count = self.unit.functions.get(function.index()).map_or(0, |source| source.defaults.len() as u32);
            (0..count).for_each(|index| narrow(&mut self.current.formals, Slot { function, index }, NONE));
        }
        self.found.insert(expr.id, marks);
        marks
    }

    fn branches<'e>(&mut self, test: &Expr<'_>, arms: impl IntoIterator<Item = Option<&'e Expr<'e>>>) -> Marks {
        self.expr(test);
        let (before, mut after, mut result) = (self.locals.clone(), HashMap::new(), [true; 2]);
        for arm in arms {
            result = both(result, arm.map_or(NONE, |arm| self.expr(arm)));
            let left = std::mem::replace(&mut self.locals, before.clone());
            left.into_iter().for_each(|(slot, marks)| narrow(&mut after, slot, marks));
        }
        self.locals = after;
        result
    }

    fn assign(&mut self, target: &Target<'_>, value: &Expr<'_>) -> Marks {
        let (assigned, old) = (self.expr(value), self.read(target.variable.slot));
        target.steps.iter().flat_map(|step| &step.args).filter_map(Argument::expr).for_each(|arg| _ = self.expr(arg));
        let whole = match &target.steps[..] {
            [] => assigned,
            [step] => {
                let label = step.args.first().and_then(|arg| string_of(arg.expr()?.syntax));
                let getter = step.getter.primitive;
                let changed = match getter.serves(Purpose::GetsAttribute) {
                    true => of_attribute(label),
                    false => [Purpose::GetsNames, Purpose::GetsClass].map(|purpose| getter.serves(purpose)),
                };
                match value.syntax.kind {
                    _ if getter.serves(Purpose::GetsAllAttributes) => NONE,
                    raot_syntax::Kind::Null => both(old, changed.map(|is_changed| !is_changed)),
                    _ => either(old, changed),
                }
            }
            _ => old,
        };
        match target.variable.slot {
            Some(slot) if slot.function == self.function => _ = self.locals.insert(slot, whole),
            Some(slot) => narrow(&mut self.current.captured, slot, whole),
            None => {}
        }
        assigned
    }

    fn call(&mut self, expr: &Expr<'_>, call: &Call<'_>) -> Marks {
        let given = Vec::from_iter(call.args.iter().map(|arg| arg.expr().map_or(NONE, |arg| self.expr(arg))));
        let Some(&function) = self.callees.get(&expr.id) else { return self.of_library(expr, call, &given) };
        let formals = self.unit[function].formals();
        let positions = match_names(call.args.iter().map(|arg| arg.name), formals).unwrap_or_default();
        for index in 0..formals.len() {
            let marks = positions.iter().position(|&formal| formal == index).map_or(NONE, |arg| given[arg]);
            narrow(&mut self.current.formals, Slot { function, index: index as u32 }, marks);
        }
        self.expose_locals();
        self.previous.results.get(&function).copied().unwrap_or(NONE)
    }

    fn of_library(&self, expr: &Expr<'_>, call: &Call<'_>, given: &[Marks]) -> Marks {
        let primitive = call.likely_primitive();
        let first = given.first().copied().unwrap_or(NONE);
        let shape = |expr: &Expr<'_>| self.types.get(&expr.id).and_then(|ty| ty.shape());
        match primitive.gives {
            _ if primitive.serves(Purpose::MakesClass) => CLASS,
            _ if primitive.serves(Purpose::MakesNames) => {
                [call.args.iter().all(|arg| arg.name != Some("names")), false]
            }
            _ if primitive.serves(Purpose::AddsNames) => either(first, NAMES),
            _ if primitive.serves(Purpose::AddsAttributes) => {
                call.args.iter().fold(first, |all, arg| either(all, of_attribute(arg.name)))
            }
            Gives::Combined => {
                let is_label = |arg: &Argument<'_>| arg.name.is_some_and(|name| name != "recursive");
                let keeps_names = call.args.iter().all(|arg| arg.name != Some("use.names"));
                [keeps_names && (call.args.iter().any(is_label) || given.iter().any(|marks| marks[0])), false]
            }
            _ if primitive.code == Code::Subset && given.len() == 2 => first,
            Gives::Arithmetic | Gives::Shifted | Gives::Doubles if primitive.operation().is_some() => {
                // The names of a scalar do not spread over a vector.
                let kept = |(arg, marks): (&Argument<'_>, &Marks)| {
                    let is_short =
                        arg.expr().and_then(shape) == Some(Shape::Scalar) && shape(expr) > Some(Shape::Scalar);
                    [marks[0] && !is_short, marks[1]]
                };
                call.args.iter().zip(given).map(kept).fold(NONE, either)
            }
            _ => NONE,
        }
    }
}
