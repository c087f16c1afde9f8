//! Assignments such as `x$a[i] <- v` that only builtins take part in, so that a loop need not copy `x$a` each time.

use raot_core::builtin::ATTRIBUTE_SETTERS;
use raot_core::dispatch::may_dispatch;
use raot_core::{Arg, Call, Env, Kind, Result, Str, Value};

use super::assign::Step;

/// Where a list or an environment holds the next part of the target.
enum Place {
    Element(usize),
    /// With what it held before the later subscripts ran, as R loses what those assign to it.
    Variable(Env, Str, Value),
}

/// An assignment whose subscripts are evaluated, so that no R code runs while its variable is empty.
pub(super) struct Plan<'a> {
    assignment: &'a Value,
    places: Vec<Place>,
    setter: Value,
    /// The first is a place for the innermost part.
    args: Vec<Arg>,
}

/// The library's own function of this name, unless `object` has a method for it.
fn plain_function(name: &str, object: &Value, env: &Env) -> Result<Option<Value>> {
    let name = Str::new(name);
    let is_own = |function: &Value| function.as_builtin().is_some_and(|builtin| name == builtin.name);
    Ok(env.find_function(&name)?.filter(|function| is_own(function) && !may_dispatch(&name, object)))
}

/// The part of `object` that exactly this subscript selects, with its place.
fn descend(object: &Value, subscript: &Value) -> Option<(Place, Value)> {
    let name = subscript.slice::<Str>().and_then(<[Str]>::first).filter(|name| !name.is_empty() && !name.is_na());
    if subscript.len() != 1 || subscript.has_attributes() {
        return None;
    }
    if let Some(env) = object.as_env() {
        let name = name.filter(|name| env.binding_state(name).is_ok_and(|state| state == (false, false)))?;
        return env.peek(name).map(|held| (Place::Variable(env.clone(), name.clone(), held.clone()), held));
    }
    let position = match name {
        Some(name) => object.names()?.iter().position(|label| label == name)?,
        None => {
            subscript.as_usize().filter(|_| matches!(subscript.kind(), Kind::Integer | Kind::Double))?.checked_sub(1)?
        }
    };
    Some((Place::Element(position), object.element(position).filter(|_| object.kind() == Kind::List)?))
}

/// Evaluates the subscripts, as far as it is clear that no method wants them unevaluated.
pub(super) fn plan<'a>(steps: &[Step<'a>], object: &Value, value: &Value, env: &Env) -> Result<Option<Plan<'a>>> {
    let (mut part, mut places) = (object.clone(), Vec::new());
    for (position, step) in steps.iter().enumerate() {
        let is_last = position + 1 == steps.len();
        let sets_attribute = |name: &str| {
            is_last
                && !value.is_object()
                && ATTRIBUTE_SETTERS.iter().any(|setter| setter.strip_suffix("<-") == Some(name))
        };
        let getter =
            step.callee.as_symbol().filter(|name| matches!(name.as_str(), "[" | "[[" | "$") || sets_attribute(name));
        let Some(getter) = getter.filter(|_| part.kind() <= Kind::List || part.as_env().is_some()) else { break };
        let Some(setter) = plain_function(&format!("{getter}<-"), &part, env)? else { break };
        if !is_last && (getter == "[" || step.args.len() != 2 || plain_function(&getter, &part, env)?.is_none()) {
            break;
        }
        let mut args = step.args.clone();
        for arg in &mut args[1..] {
            arg.value = if arg.value.is_missing_argument() { Value::MISSING } else { arg.value.force()? };
        }
        if is_last {
            // Setting a variable of an environment copies nothing, and may run an active binding.
            return Ok(part.as_env().is_none().then_some(Plan { assignment: step.assignment, places, setter, args }));
        }
        let Some((place, inner)) = descend(&part, &args[1].value).filter(|(_, inner)| !inner.is_null()) else { break };
        places.push(place);
        part = inner;
    }
    Ok(None)
}

impl Plan<'_> {
    /// `None`, with nothing changed, if it has to be done the general way after all.
    pub(super) fn run(mut self, object: &mut Value, value: Value, env: &Env) -> Option<Result<()>> {
        self.args.push(Arg::named("value", value));
        let call = Call::new(self.assignment, env);
        change(&mut self.places, object, &mut |part| call.set_in_place(&self.setter, part, &mut self.args))
    }
}

fn change(
    places: &mut [Place],
    object: &mut Value,
    set: &mut dyn FnMut(&mut Value) -> Option<Result<()>>,
) -> Option<Result<()>> {
    match places.split_first_mut() {
        None => set(object),
        Some((Place::Element(position), deeper)) => {
            change(deeper, object.slice_mut::<Value>()?.get_mut(*position)?, set)
        }
        Some((Place::Variable(env, name, held), deeper)) => {
            let mut part = held.take();
            env.set(name, Value::NULL).ok()?;
            let outcome = change(deeper, &mut part, set);
            env.set(name, part).err().map(Err).or(outcome)
        }
    }
}
