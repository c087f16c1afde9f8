//! Matches a site's arguments to a builtin's formals once, so that later calls put each value straight in its place.

use std::rc::Rc;

use smallvec::SmallVec;

use super::calls::{Args, Given, evaluate};
use super::{Scope, finish};
use crate::builtin::{Builtin, BuiltinObject, Run, Visibility};
use crate::calls::stack_args::{MOST_ARGS, NO_ARGS, StackArgs};
use crate::loading::unit::{Operand, Site, Variable};
use crate::promise::{Native, Promise, Recipe};
use crate::value::in_place::may_change_in_place;
use crate::{Arg, Attributes, Call, Kind, Result, Str, Value};

/// The fields that every call reads come first.
#[repr(C)]
pub(crate) struct Arrangement {
    /// The simplest of the methods that can make this call.
    method: fn(&Self, &Scope, &Site, &mut Given) -> Result<Value>,
    function: Value,
    /// Copied from the builtin, which is two more reads away.
    run: Run,
    visibility: Visibility,
    is_generic: bool,
    /// How many the builtin takes, with those that are left out.
    count: u8,
    /// In the order that the arguments are evaluated.
    steps: Steps,
    shortcut: Shortcut,
}

type Steps = SmallVec<[Step; 4]>;

/// Provides one argument.
struct Step {
    source: Source,
    /// Where it stands in the call, and among those that the builtin takes.
    position: u8,
    place: u8,
    /// Only those in `...` do.
    keeps_name: bool,
}

enum Source {
    Given,
    Constant(Value),
    LeftOut,
    /// A variable that has a slot in the running frame.
    Local {
        slot: u32,
        variable: u32,
    },
    Variable(u32),
    Code(Native),
    Promise,
    /// It may be missing, or be for a method that takes it unevaluated.
    Subscript,
}

impl Source {
    fn of_variable(scope: &Scope, variable: u32) -> Self {
        match *scope.unit().variable(variable) {
            Variable { slot: Some(slot), depth: 0, .. } => Self::Local { slot, variable },
            _ => Self::Variable(variable),
        }
    }
}

/// Whether the arguments can be fetched in the order that the builtin takes them, and need no names.
fn is_in_place_order(steps: &[Step]) -> bool {
    let places = |is_wanted: fn(&Source) -> bool| {
        steps.iter().filter(move |step| is_wanted(&step.source)).map(|step| step.place)
    };
    steps.iter().all(|step| !step.keeps_name)
        && places(|source| matches!(source, Source::Given)).is_sorted()
        && places(|source| !matches!(source, Source::Given | Source::Constant(_))).is_sorted()
}

/// A step for each of `count` places, in their order.
fn with_those_left_out(mut steps: Steps, count: usize) -> Steps {
    let step_for = |place: u8| match steps.iter().position(|step| step.place == place) {
        Some(at) => steps.swap_remove(at),
        None => Step { source: Source::LeftOut, position: 0, place, keeps_name: false },
    };
    (0..count as u8).map(step_for).collect()
}

#[inline(always)]
fn read_local(scope: &Scope, slot: u32, variable: u32) -> Result<Value> {
    #[inline(never)]
    fn read_argument(scope: &Scope, held: &Value, variable: u32) -> Result<Value> {
        match held.as_promise().filter(|_| !crate::speculating()).and_then(Promise::evaluate_simply) {
            Some(value) => Ok(value.clone()),
            None => scope.unit().variable(variable).read_with_care(scope),
        }
    }
    let held = scope.slot(slot as usize);
    held.ready().map_or_else(|| read_argument(scope, held, variable), |value| Ok(value.clone()))
}

/// A builtin whose answer depends so much on the site that it need not be called.
enum Shortcut {
    None,
    /// `missing` of the variable in this slot.
    Missing(usize),
    /// `list`, with the names that all of this site's lists share.
    List(Option<Rc<Attributes>>),
}

impl Shortcut {
    fn of(scope: &Scope, site: &Site, object: &BuiltinObject, args: &[Arg]) -> Self {
        match (object.builtin.name, &*site.args) {
            ("missing", [(None, Operand::Delayed(_, Recipe::Variable(variable)))]) => {
                let variable = scope.unit().variable(*variable);
                let is_own = variable.depth == 0 && !variable.name.starts_with("..");
                variable.slot.filter(|_| is_own).map_or(Self::None, |slot| Self::Missing(slot as usize))
            }
            ("list", _) => Self::List(Value::from_args(Kind::List, args).shared_attributes().cloned()),
            _ => Self::None,
        }
    }
}

impl Arrangement {
    /// `None` where matching fails, or depends on more than the site.
    #[cold]
    pub(super) fn of(scope: &Scope, site: &Site, function: &Value) -> Option<Box<Self>> {
        let object =
            function.downcast::<BuiltinObject>().filter(|object| !(object.builtin.lazy && object.builtin.generic))?;
        let named = |(name, operand): &(Option<Str>, Operand)| {
            (!matches!(operand, Operand::Dots(_))).then(|| Arg { name: name.clone(), value: Value::NULL })
        };
        let args = site.args.iter().map(named).collect::<Option<Args>>()?;
        let is_name_delayed = object.takes_name && matches!(site.args.get(1), Some((_, Operand::Delayed(..))));
        if is_name_delayed || crate::options::warns_of_partial_arguments() {
            return None;
        }
        let formals = object.match_args(&args).ok()?;
        if object.builtin.formals.iter().zip(0..).any(|(formal, at)| formal.required && !formals.contains(&at)) {
            return None;
        }
        let (dots, mut count) = (object.builtin.dots.unwrap_or(usize::MAX), object.fixed);
        let place = |&formal: &u32| match formal as usize {
            formal if formal == dots => {
                count += 1;
                count - 1
            }
            formal => formal - usize::from(formal > dots),
        };
        let places: Vec<usize> = formals.iter().map(place).collect();
        let step = |position: usize| {
            let ((name, operand), place) = (&site.args[position], places[position]);
            let is_lazy = object.builtin.formals[formals[position] as usize].lazy;
            let is_subscript = !object.builtin.lazy && position > 0 && (object.passes_on || object.passes_over_missing);
            let source = match operand {
                Operand::Constant(value) => Source::Constant(value.clone()),
                Operand::Delayed(..) if is_lazy => Source::Promise,
                Operand::Delayed(_, Recipe::Variable(variable)) if !is_subscript => {
                    Source::of_variable(scope, *variable)
                }
                Operand::Delayed(_, Recipe::Native(code)) if !is_subscript => Source::Code(*code),
                Operand::Delayed(..) => Source::Subscript,
                Operand::Given | Operand::Dots(_) => Source::Given,
            };
            let keeps_name = name.is_some() && place >= object.fixed;
            Step { source, position: position as u8, place: place as u8, keeps_name }
        };
        // Those that generated code has computed come first, as it hands them over in their order.
        let is_given = |position: &usize| matches!(site.args[*position].1, Operand::Given);
        let order = if object.builtin.lazy { (0..args.len() as u32).collect() } else { object.forcing_order(&formals) };
        let delayed = order.into_iter().map(|position| position as usize).filter(|position| !is_given(position));
        let mut steps: Steps = (0..args.len()).filter(is_given).chain(delayed).map(step).collect();
        let shortcut = Shortcut::of(scope, site, object, &args);
        let has_one_value = count == 1
            && matches!(
                *steps,
                [Step { source: Source::Given | Source::Local { .. } | Source::Variable(_), keeps_name: false, .. }]
            );
        let method = match (&shortcut, object.builtin.name) {
            (Shortcut::Missing(_), _) => Self::ask_if_missing,
            (_, "is.null") if has_one_value => Self::ask_if_null,
            (_, "length") if has_one_value => Self::ask_for_length,
            (Shortcut::None, _) if has_one_value => Self::call_with_one,
            (Shortcut::None, _) if is_in_place_order(&steps) && (2..=6).contains(&count) => {
                steps = with_those_left_out(steps, count);
                [
                    Self::call_in_order::<2>,
                    Self::call_in_order::<3>,
                    Self::call_in_order::<4>,
                    Self::call_in_order::<5>,
                    Self::call_in_order::<6>,
                ][count - 2]
            }
            _ => Self::call_with_any,
        };
        let Builtin { run, visibility, generic: is_generic, .. } = *object.builtin;
        let (function, is_short) = (function.clone(), count <= MOST_ARGS);
        is_short.then(|| {
            Box::new(Self { method, function, run, visibility, is_generic, count: count as u8, steps, shortcut })
        })
    }

    #[inline(always)]
    pub(super) fn is_for(&self, function: &Value) -> bool {
        self.function.bits() == function.bits()
    }

    #[inline(always)]
    pub(super) fn call(&self, scope: &Scope, site: &Site, given: &mut Given) -> Result<Value> {
        (self.method)(self, scope, site, given)
    }

    #[inline(always)]
    fn object(&self) -> &BuiltinObject {
        // SAFETY: `of` found it to be a builtin, and this holds it.
        unsafe { &*self.function.pointer() }
    }

    fn ask_if_missing(&self, scope: &Scope, site: &Site, given: &mut Given) -> Result<Value> {
        match self.shortcut {
            Shortcut::Missing(slot) if !scope.slot(slot).is_unbound() && scope.slot(slot).kind() != Kind::Binding => {
                crate::set_visible(true);
                Ok(scope.slot(slot).is_left_out().into())
            }
            _ => self.call_with_any(scope, site, given),
        }
    }

    #[inline(always)]
    fn only_value(&self, scope: &Scope, given: &mut Given) -> Result<Value> {
        match self.steps[0].source {
            Source::Local { slot, variable } => read_local(scope, slot, variable),
            Source::Variable(variable) => scope.unit().variable(variable).read(scope),
            _ => Ok(given.next().unwrap_or_default()),
        }
    }

    fn ask_if_null(&self, scope: &Scope, _: &Site, given: &mut Given) -> Result<Value> {
        let value = self.only_value(scope, given)?;
        crate::set_visible(true);
        Ok(value.is_null().into())
    }

    fn ask_for_length(&self, scope: &Scope, site: &Site, given: &mut Given) -> Result<Value> {
        let value = self.only_value(scope, given)?;
        if value.is_object() || value.kind() > Kind::List {
            return self.run_on_one(scope, site, value);
        }
        crate::set_visible(true);
        Ok(value.len().into())
    }

    fn call_with_one(&self, scope: &Scope, site: &Site, given: &mut Given) -> Result<Value> {
        self.run_on_one(scope, site, self.only_value(scope, given)?)
    }

    #[inline]
    fn run_on_one(&self, scope: &Scope, site: &Site, value: Value) -> Result<Value> {
        let (call, mut matched) = (Call::new(&site.call, scope), [Arg::new(value)]);
        if self.is_generic && matched[0].value.is_object() {
            return self.dispatch(&call, site, &mut matched);
        }
        call.conclude_as(self.visibility, self.object().run_guarded(self.run, &call, &mut matched))
    }

    /// With the count known, each argument has its own branches, which the processor predicts much better.
    fn call_in_order<const N: usize>(&self, scope: &Scope, site: &Site, given: &mut Given) -> Result<Value> {
        let mut room = NO_ARGS;
        let mut matched = StackArgs::left_out(&mut room, N);
        let (steps, mut has_object) = (&self.steps[..N], false);
        macro_rules! fetch {
            ($($at:literal)*) => {$(
                if let Some(step) = steps.get($at).filter(|step| !matches!(step.source, Source::LeftOut)) {
                    let value = self.value_for(scope, site, step, given, matched.first())?;
                    has_object |= self.is_generic && value.is_object();
                    matched.fill($at, Arg::new(value));
                }
            )*};
        }
        fetch!(0 1 2 3 4 5);
        let call = Call::new(&site.call, scope);
        if has_object {
            return self.dispatch(&call, site, &mut matched);
        }
        call.conclude_as(self.visibility, self.object().run_guarded(self.run, &call, &mut matched))
    }

    #[inline(always)]
    fn value_for(
        &self,
        scope: &Scope,
        site: &Site,
        step: &Step,
        given: &mut Given,
        first: Option<&Arg>,
    ) -> Result<Value> {
        match &step.source {
            Source::Given => Ok(given.next().unwrap_or_default()),
            Source::Constant(value) => Ok(value.clone()),
            Source::Local { slot, variable } => read_local(scope, *slot, *variable),
            _ => self.other_value(scope, site, step, first),
        }
    }

    #[inline(never)]
    fn call_with_any(&self, scope: &Scope, site: &Site, given: &mut Given) -> Result<Value> {
        let mut room = NO_ARGS;
        let mut matched = StackArgs::left_out(&mut room, self.count.into());
        let mut must_dispatch = false;
        for step in &self.steps {
            let value = self.value_for(scope, site, step, given, matched.first())?;
            must_dispatch |= self.is_generic && value.is_object();
            let name = if step.keeps_name { site.args[usize::from(step.position)].0.clone() } else { None };
            matched.fill(step.place.into(), Arg { name, value });
        }
        let call = Call::new(&site.call, scope);
        if must_dispatch {
            return self.dispatch(&call, site, &mut matched);
        }
        let result = match &self.shortcut {
            Shortcut::List(names) if !may_change_in_place() && !matched.iter().any(|arg| arg.value.is_missing()) => {
                Ok(list_of(&mut matched, names))
            }
            _ => self.object().run_guarded(self.run, &call, &mut matched),
        };
        call.conclude_as(self.visibility, result)
    }

    #[inline(never)]
    fn other_value(&self, scope: &Scope, site: &Site, step: &Step, first: Option<&Arg>) -> Result<Value> {
        match step.source {
            Source::Variable(variable) => return scope.unit().variable(variable).read(scope),
            Source::Code(code) => return finish(code(Scope::of(scope), 0)),
            _ => {}
        }
        let Operand::Delayed(expr, recipe) = &site.args[usize::from(step.position)].1 else {
            return Ok(Value::MISSING);
        };
        if matches!(step.source, Source::Subscript) && !self.object().may_pass_on(first) {
            return evaluate(scope, expr, *recipe, self.object().passes_over_missing);
        }
        Ok(Promise::delay(expr, scope, recipe))
    }

    /// A method matches the arguments anew.
    #[inline(never)]
    fn dispatch(&self, call: &Call<'_>, site: &Site, matched: &mut [Arg]) -> Result<Value> {
        let mut room = NO_ARGS;
        let mut written = StackArgs::left_out(&mut room, site.args.len());
        for step in self.steps.iter().filter(|step| !matches!(step.source, Source::LeftOut)) {
            let (position, value) = (usize::from(step.position), matched[usize::from(step.place)].value.take());
            written.fill(position, Arg { name: site.args[position].0.clone(), value });
        }
        call.invoke(&self.function, &mut written)
    }
}

#[inline(never)]
fn list_of(elements: &mut [Arg], names: &Option<Rc<Attributes>>) -> Value {
    let list = Value::allocate(elements.len(), elements.iter_mut().map(|arg| arg.value.take()));
    // SAFETY: the list is new, so it had none, and nothing has borrowed from it.
    std::mem::forget(unsafe { list.replace_attributes_in_place(names.clone()) });
    list
}
