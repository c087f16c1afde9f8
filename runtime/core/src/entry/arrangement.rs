//! Matches a site's arguments to a builtin's formals once, so that later calls put each value straight in its place.

use std::rc::Rc;

use super::calls::{Args, Given, evaluate};
use super::{Scope, finish};
use crate::builtin::BuiltinObject;
use crate::calls::stack_args::{MOST_ARGS, NO_ARGS, StackArgs};
use crate::loading::unit::{Operand, Site};
use crate::promise::{Native, Promise, Recipe};
use crate::value::in_place::may_change_in_place;
use crate::{Arg, Attributes, Call, Kind, Result, Str, Value};

pub(crate) struct Arrangement {
    function: Value,
    /// In the order that the arguments are evaluated.
    steps: Box<[Step]>,
    /// How many the builtin takes, with those that are left out.
    count: usize,
    shortcut: Shortcut,
    /// The simplest of the methods that can make this call.
    method: fn(&Self, &Scope, &Site, &mut Given) -> Result<Value>,
}

/// Provides one argument.
struct Step {
    source: Source,
    /// Where it stands in the call, and among those that the builtin takes.
    position: u8,
    place: u8,
    /// Only those in `...` keep theirs.
    name: Option<Str>,
}

enum Source {
    Given,
    Constant(Value),
    Variable(u32),
    Code(Native),
    Promise(Value, Recipe),
    /// It may be missing, or be for a method that takes it unevaluated.
    Subscript(Value, Recipe),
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
                Operand::Delayed(expr, recipe) if is_lazy => Source::Promise(expr.clone(), *recipe),
                Operand::Delayed(_, Recipe::Variable(variable)) if !is_subscript => Source::Variable(*variable),
                Operand::Delayed(_, Recipe::Native(code)) if !is_subscript => Source::Code(*code),
                Operand::Delayed(expr, recipe) => Source::Subscript(expr.clone(), *recipe),
                Operand::Given | Operand::Dots(_) => Source::Given,
            };
            let name = name.clone().filter(|_| place >= object.fixed);
            Step { source, position: position as u8, place: place as u8, name }
        };
        // Those that generated code has computed come first, as it hands them over in their order.
        let is_given = |position: &usize| matches!(site.args[*position].1, Operand::Given);
        let order = if object.builtin.lazy { (0..args.len() as u32).collect() } else { object.forcing_order(&formals) };
        let delayed = order.into_iter().map(|position| position as usize).filter(|position| !is_given(position));
        let steps: Box<[Step]> = (0..args.len()).filter(is_given).chain(delayed).map(step).collect();
        let shortcut = Shortcut::of(scope, site, object, &args);
        let method = match (&shortcut, &*steps) {
            (Shortcut::Missing(_), _) => Self::ask_if_missing,
            (Shortcut::None, [Step { source: Source::Given | Source::Variable(_), name: None, .. }]) if count == 1 => {
                Self::call_with_one
            }
            _ => Self::call_with_any,
        };
        (count <= MOST_ARGS).then(|| Box::new(Self { function: function.clone(), steps, count, shortcut, method }))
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

    fn call_with_one(&self, scope: &Scope, site: &Site, given: &mut Given) -> Result<Value> {
        let value = match self.steps[0].source {
            Source::Variable(variable) => scope.unit().variable(variable).read(scope)?,
            _ => given.next().unwrap_or_default(),
        };
        let (object, call, mut room) = (self.object(), Call::new(&site.call, scope), NO_ARGS);
        let must_dispatch = object.builtin.generic && value.is_object();
        let mut matched = StackArgs::new(&mut room);
        matched.push(Arg::new(value));
        if must_dispatch {
            return self.dispatch(&call, site, &mut matched);
        }
        call.conclude(object, object.run_matched(&call, &mut matched))
    }

    #[inline(never)]
    fn call_with_any(&self, scope: &Scope, site: &Site, given: &mut Given) -> Result<Value> {
        let object = self.object();
        let mut room = NO_ARGS;
        let mut matched = StackArgs::left_out(&mut room, self.count);
        for step in &self.steps {
            let value = match &step.source {
                Source::Given => given.next().unwrap_or_default(),
                Source::Constant(value) => value.clone(),
                Source::Variable(variable) => scope.unit().variable(*variable).read(scope)?,
                Source::Code(code) => finish(code(Scope::of(scope), 0))?,
                Source::Subscript(expr, recipe) if !object.may_pass_on(matched.first()) => {
                    evaluate(scope, expr, *recipe, object.passes_over_missing)?
                }
                Source::Promise(expr, recipe) | Source::Subscript(expr, recipe) => {
                    Promise::delay(expr.clone(), scope, *recipe)
                }
            };
            matched.fill(step.place.into(), Arg { name: step.name.clone(), value });
        }
        let call = Call::new(&site.call, scope);
        if object.builtin.generic && matched.iter().any(|arg| arg.value.is_object()) {
            return self.dispatch(&call, site, &mut matched);
        }
        let result = match &self.shortcut {
            Shortcut::List(names) if !may_change_in_place() && !matched.iter().any(|arg| arg.value.is_missing()) => {
                Ok(list_of(&mut matched, names))
            }
            _ => object.run_matched(&call, &mut matched),
        };
        call.conclude(object, result)
    }

    /// A method matches the arguments anew.
    #[inline(never)]
    fn dispatch(&self, call: &Call<'_>, site: &Site, matched: &mut [Arg]) -> Result<Value> {
        let mut room = NO_ARGS;
        let mut written = StackArgs::left_out(&mut room, self.steps.len());
        for step in &self.steps {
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
