//! Assignment to a part of a variable: `x[i] <- v`, `names(x$a)[2] <- v`.

use raot_abi::image::{Step, Update};
use raot_abi::operator::Operator;
use smallvec::{SmallVec, smallvec};

use super::calls::{Given, evaluate};
use super::operators::{is_plain_for, list_position, name_in, position};
use super::path::Path;
use super::typed::{Borrowed, quietly};
use super::variables::{outer_slot, store, store_outer};
use super::{Scope, reply, reply_number};
use crate::frames::env::may_be_rebound;
use crate::loading::unit::Operand;
use crate::promise::Promise;
use crate::{Env, Kind, Result, Str, Value, error, helper};

fn local_slot(scope: &Scope, update: &Update) -> Option<usize> {
    scope.unit().variable(update.variable).slot.filter(|_| !update.outer).map(|slot| slot as usize)
}

fn read_target(scope: &Scope, update: &Update) -> Result<Value> {
    let variable = scope.unit().variable(update.variable);
    match scope.parent().filter(|_| update.outer) {
        Some(parent) => parent.evaluate(&variable.name),
        None => variable.read(scope),
    }
}

/// Gives the frame its own copy of a target that is an argument or lies further out.
#[inline(always)]
fn make_local(scope: &Scope, update: &Update) -> Result<()> {
    let is_elsewhere = |slot: &usize| scope.slot(*slot).is_unbound() || scope.slot(*slot).as_promise().is_some();
    local_slot(scope, update).filter(is_elsewhere).map_or(Ok(()), |slot| fetch_target(scope, update, slot))
}

#[inline(never)]
fn fetch_target(scope: &Scope, update: &Update, slot: usize) -> Result<()> {
    let name = &scope.unit().variable(update.variable).name;
    store(scope, slot, read_target(scope, update).map_err(|error| unbound_target(error, scope, name))?)
}

/// The error for a variable that does not exist names the assignment, where a read would name the function.
fn unbound_target(error: crate::Error, env: &Env, name: &Str) -> crate::Error {
    if env.owner(name).is_none() { error!("object '{name}' not found") } else { error }
}

/// `earlier` is the target as it was before the subscripts ran, where they may have assigned to it.
#[inline(always)]
fn update(scope: &Scope, update: &Update, given: &[Value], mut value: Value, earlier: Option<Value>) -> Result<()> {
    let variable = scope.unit().variable(update.variable);
    let (path, local) = (Path { scope, steps: &update.steps, given }, local_slot(scope, update));
    make_local(scope, update)?;
    let home = local.map(|slot| (&**scope, slot)).or_else(|| outer_slot(variable, scope));
    let current = || home.and_then(|(home, slot)| home.slot(slot).settled()).map(Value::bits);
    let earlier = earlier.filter(|earlier| current() != Some(earlier.bits()));
    if let Some((home, slot)) = home.filter(|_| earlier.is_none() && path.is_intact()) {
        if let Some(forced) = home.slot(slot).as_promise().and_then(Promise::value).cloned() {
            drop(home.replace_slot(slot, forced));
        }
        let mut object = home.replace_slot(slot, Value::UNBOUND);
        let outcome = path.in_place(&mut object, value);
        drop(home.replace_slot(slot, object));
        match outcome {
            Ok(result) => return result,
            Err(unused) => value = unused,
        }
    }

    let object = earlier.map_or_else(|| read_target(scope, update), Ok)?;
    let before = object.as_env().cloned();
    let changed = path.rebuild(object, value)?;
    match local {
        Some(slot) => store(scope, slot, changed),
        None if before.is_some() && before.as_ref() == changed.as_env() && home.is_none() => Ok(()),
        None => store_outer(variable, scope, changed),
    }
}

#[inline]
fn reply_to_update(scope: &Scope, update: &Update, result: Result<()>) -> i64 {
    if result.is_ok() && !crate::process::thread::this_thread().has_queued_warnings.get() {
        return 0;
    }
    let site = scope.unit().site(update.site);
    let result = crate::condition::signal_queued_warnings(&site.call).and(result);
    reply_number(result.map(|()| 0).map_err(|error| error.in_call(&site.call)), site.position)
}

#[helper(effect = Any)]
unsafe extern "C" fn raot_update(scope: Scope, index: u32, values: *mut Value, count: u32, value: Value) -> i64 {
    // SAFETY: generated code passes one value for each given operand of the steps.
    let given = unsafe { Given::new(values, count) };
    let description = &scope.unit().updates[index as usize];
    if set_number(&scope, description, given.rest(), &value).is_some() {
        // All of them are numbers.
        std::mem::forget((given, value));
        return 0;
    }
    update_any(&scope, description, given, value)
}

/// `x[i] <- v` for one number in a local vector.
#[inline(always)]
fn set_number(scope: &Scope, update: &Update, given: &[Value], value: &Value) -> Option<()> {
    let [Step { subscript: Some(operator @ (Operator::Subset | Operator::Element)), .. }] = *update.steps else {
        return None;
    };
    let object = scope.slot(local_slot(scope, update)?);
    let vector = object.vector().filter(|_| !object.is_object() && !may_be_rebound(operator))?;
    let [subscript] = Path { scope, steps: &update.steps, given }.subscripts()?;
    vector.set_number(position(subscript)?, value)
}

#[inline(never)]
fn update_any(scope: &Scope, description: &Update, given: Given, value: Value) -> i64 {
    reply_to_update(scope, description, update(scope, description, given.rest(), value, None))
}

/// The constant names of the leading steps, as in `e$a$b[i]`.
fn leading_names<'a>(scope: &'a Scope, update: &'a Update) -> impl Iterator<Item = &'a Value> {
    (0..update.steps.len() - 1).map_while(move |step| {
        let path = Path { scope, steps: &update.steps[step..], given: &[] };
        let descends = matches!(path.steps[0].subscript, Some(Operator::Element | Operator::Field));
        path.subscripts().filter(|_| descends).map(|[name]| name)
    })
}

/// What a list or an environment holds under a name, unless reading it would run R code.
fn stored_part(object: &Value, name: &Value) -> Option<Value> {
    match object.as_env() {
        Some(env) => env.stored(name_in(name)?)?.settled().cloned(),
        None => object.slice::<Value>()?.get(list_position(object, name)?).cloned(),
    }
}

/// A list of the target and its leading parts. R reads these before it evaluates the last subscripts, and so loses
/// what those assign to them.
#[helper(effect = Any)]
extern "C" fn raot_hold_target(scope: Scope, index: u32) -> Value {
    let update = &scope.unit().updates[index as usize];
    let site = scope.unit().site(update.site);
    let held = make_local(&scope, update).and_then(|()| read_target(&scope, update)).map(|target| {
        let mut names = leading_names(&scope, update);
        std::iter::successors(Some(target), |object| stored_part(object, names.next()?)).collect::<Vec<_>>().into()
    });
    reply(held.map_err(|error| error.in_call(&site.call)), site.position)
}

/// Puts the held parts back into their environments, and gives the held target.
fn reinstate(scope: &Scope, update: &Update, parts: &[Value]) -> Result<Option<Value>> {
    for (pair, name) in parts.windows(2).zip(leading_names(scope, update)) {
        if let (Some(env), Some(text)) = (pair[0].as_env(), name_in(name))
            && stored_part(&pair[0], name).is_none_or(|part| part.bits() != pair[1].bits())
        {
            env.set(text, pair[1].clone())?;
        }
    }
    Ok(parts.first().cloned())
}

#[helper(effect = Any)]
unsafe extern "C" fn raot_update_held(
    scope: Scope,
    index: u32,
    values: *mut Value,
    count: u32,
    value: Value,
    held: Value,
) -> i64 {
    // SAFETY: generated code passes one value for each given operand of the steps.
    let given = unsafe { Given::new(values, count) };
    let description = &scope.unit().updates[index as usize];
    let earlier = reinstate(&scope, description, held.slice().unwrap_or_default());
    drop(held);
    let result = earlier.and_then(|earlier| update(&scope, description, given.rest(), value, earlier));
    reply_to_update(&scope, description, result)
}

type Values = SmallVec<[Value; 4]>;

/// The target with its leading parts, and the values of the subscripts, unless a method may want those unevaluated.
fn evaluate_subscripts(scope: &Scope, update: &Update) -> Result<Option<(Values, Values)>> {
    let (mut parts, mut given): (Values, Values) = (smallvec![read_target(scope, update)?], Values::new());
    for (position, step) in update.steps.iter().enumerate() {
        let (object, is_last) = (&parts[position], position + 1 == update.steps.len());
        let descends = matches!(step.subscript, Some(Operator::Element | Operator::Field));
        if !is_plain_for(scope, step.setter, object)
            || !(is_last || descends && is_plain_for(scope, step.getter, object))
        {
            return Ok(None);
        }
        let (args, mut subscript) = (&scope.unit().site(step.setter).args, Value::NULL);
        for (_, operand) in args {
            match operand {
                Operand::Delayed(expr, recipe) => {
                    subscript = evaluate(scope, expr, *recipe, step.subscript.is_some())?;
                    given.push(subscript.clone());
                }
                Operand::Constant(value) => subscript = value.clone(),
                Operand::Given | Operand::Dots(_) => return Ok(None),
            }
        }
        if !is_last {
            let Some(part) = stored_part(object, &subscript).filter(|_| args.len() == 1) else { return Ok(None) };
            parts.push(part);
        }
    }
    Ok(Some((parts, given)))
}

/// An update in a program that has methods for subscripts. `twin` is the same one with all its subscripts given.
#[helper(effect = Any)]
extern "C" fn raot_update_delayed(scope: Scope, index: u32, twin: u32, value: Value) -> i64 {
    let [delayed, twin] = [index, twin].map(|index| &scope.unit().updates[index as usize]);
    let run = || {
        make_local(&scope, delayed)?;
        let is_intact = Path { scope: &scope, steps: &delayed.steps, given: &[] }.is_intact();
        let evaluated = if is_intact { evaluate_subscripts(&scope, delayed)? } else { None };
        let Some((parts, given)) = evaluated else { return update(&scope, delayed, &[], value, None) };
        let earlier = reinstate(&scope, twin, &parts)?;
        drop(parts);
        update(&scope, twin, &given, value, earlier)
    };
    reply_to_update(&scope, delayed, run())
}

/// Whether an update was done, and what the variable is to hold in either case.
#[repr(C)]
struct Updated(i64, Value);

/// The same for typed code, which hands over what the variable holds and lends the other values.
#[helper(effect = Private)]
unsafe extern "C" fn raot_try_update(
    scope: Scope,
    index: u32,
    mut object: Value,
    values: *const Value,
    count: u32,
    value: Borrowed,
) -> Updated {
    // SAFETY: generated code passes that many live values.
    let given = if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(values, count as usize) } };
    let path = Path { scope: &scope, steps: &scope.unit().updates[index as usize].steps, given };
    if let ([Step { subscript: Some(Operator::Field | Operator::Element), .. }], Some([subscript])) =
        (path.steps, path.subscripts())
        && object.kind() == Kind::List
        && !object.is_object()
        && !value.is_null()
        && value.bits() != object.bits()
        && object.has_room_to_change()
        && let Some(place) =
            list_position(&object, subscript).and_then(|index| object.slice_mut::<Value>()?.get_mut(index))
    {
        *place = Value::clone(&value);
        return Updated(1, object);
    }
    if let Some(forced) = object.as_promise().and_then(Promise::value).cloned() {
        object = forced;
    }
    // The value may be a part of the object, which the new reference then keeps from changing.
    let value = Value::clone(&value);
    let is_done = !object.is_unbound() && matches!(quietly(|| path.in_place(&mut object, value)), Some(Ok(Ok(()))));
    Updated(i64::from(is_done), object)
}
