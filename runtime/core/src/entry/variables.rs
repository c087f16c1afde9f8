//! Constants, variables and closures.

use raot_abi::image::Position;

use super::{Scope, fail, reply, reply_number};
use crate::closure::Closure;
use crate::frames::env::assign_special;
use crate::loading::unit::Variable;
use crate::promise::Promise;
use crate::{Env, Kind, Result, Value, helper};

#[helper(effect = Any)]
extern "C" fn raot_constant(scope: Scope, node: u32) -> Value {
    scope.unit().nodes[node as usize].clone()
}

#[helper(effect = Any)]
extern "C" fn raot_closure(scope: Scope, function: u32) -> Value {
    Closure::compiled(scope.unit().prototypes[function as usize].clone(), Env::clone(&scope))
}

#[helper(effect = Any)]
extern "C" fn raot_load(scope: Scope, variable: u32) -> Value {
    match scope.unit().variable(variable).in_slot(&scope).and_then(Value::ready) {
        Some(value) => value.clone(),
        None => load_with_care(scope, variable),
    }
}

#[inline(never)]
extern "C" fn load_with_care(scope: Scope, variable: u32) -> Value {
    let variable = scope.unit().variable(variable);
    reply(variable.read_with_care(&scope), variable.position)
}

#[helper(effect = Any)]
extern "C" fn raot_load_local(scope: Scope, slot: u32, variable: u32) -> Value {
    match scope.slot(slot as usize).ready() {
        Some(value) => value.clone(),
        None => load_argument(scope, slot, variable),
    }
}

#[inline(never)]
extern "C" fn load_argument(scope: Scope, slot: u32, variable: u32) -> Value {
    match scope.slot(slot as usize).as_promise().and_then(Promise::evaluate_simply) {
        Some(value) => value.clone(),
        None => force_argument(scope, slot, variable),
    }
}

#[inline(never)]
extern "C" fn force_argument(scope: Scope, slot: u32, variable: u32) -> Value {
    let held = scope.slot(slot as usize).clone();
    match held.as_promise().filter(|promise| promise.value().is_none()).map(Promise::evaluate) {
        Some(Ok(value)) => value,
        Some(Err(error)) => fail(error, scope.unit().variable(variable).position),
        None => load_with_care(scope, variable),
    }
}

/// In `x[i]`, a missing `i` stands for an empty subscript.
#[helper(effect = Any)]
extern "C" fn raot_load_subscript(scope: Scope, variable: u32) -> Value {
    match scope.unit().variable(variable).in_slot(&scope).and_then(Value::ready) {
        Some(value) => value.clone(),
        None => load_subscript_with_care(scope, variable),
    }
}

#[inline(never)]
extern "C" fn load_subscript_with_care(scope: Scope, variable: u32) -> Value {
    let variable = scope.unit().variable(variable);
    match variable.in_slot(&scope).and_then(Value::as_promise).and_then(Promise::evaluate_simply) {
        Some(value) => value.clone(),
        None => reply(read_subscript(variable, &scope), variable.position),
    }
}

#[inline]
pub(super) fn read_subscript(variable: &Variable, env: &Env) -> Result<Value> {
    match variable.nearest(env) {
        Some(held) if !held.is_indirect() => Ok(held.clone()),
        Some(held) if held.is_missing_argument() => Ok(Value::MISSING),
        _ => variable.read_with_care(env),
    }
}

#[inline]
pub(super) fn store(env: &Env, slot: usize, value: Value) -> Result<()> {
    let held = env.slot(slot);
    if held.is_indirect() && held.kind() == Kind::Binding || held.is_unbound() && env.is_locked() {
        return store_special(env, slot, value);
    }
    drop(env.replace_slot(slot, value));
    Ok(())
}

#[cold]
fn store_special(env: &Env, slot: usize, value: Value) -> Result<()> {
    let name = env.frame().prototype.as_ref().map(|prototype| prototype.names[slot].clone()).unwrap_or_default();
    match env.slot(slot).clone() {
        held if held.is_unbound() => env.set(&name, value),
        held => assign_special(&held, &name, value),
    }
}

#[helper(effect = Any)]
extern "C" fn raot_store(scope: Scope, slot: u32, value: Value) -> i64 {
    let held = scope.slot(slot as usize);
    if held.is_indirect() || held.is_unbound() && scope.is_locked() {
        return store_with_care(scope, slot, value);
    }
    drop(scope.replace_slot(slot as usize, value));
    0
}

#[inline(never)]
extern "C" fn store_with_care(scope: Scope, slot: u32, value: Value) -> i64 {
    reply_number(store(&scope, slot as usize, value).map(|()| 0), Position::default())
}

/// The frame and slot that `<<-` writes, when nothing unusual is in the way.
#[inline]
pub(super) fn outer_slot<'a>(variable: &Variable, env: &'a Env) -> Option<(&'a Env, usize)> {
    let (home, slot) = (variable.home(env)?, variable.slot? as usize);
    (!home.slot(slot).is_unbound()).then_some((home, slot))
}

#[inline]
pub(super) fn store_outer(variable: &Variable, env: &Env, value: Value) -> Result<()> {
    match outer_slot(variable, env) {
        Some((home, slot)) => store(home, slot, value),
        None => env.set_outer(&variable.name, value),
    }
}

#[helper(effect = Any)]
extern "C" fn raot_store_outer(scope: Scope, variable: u32, value: Value) -> i64 {
    let variable = scope.unit().variable(variable);
    reply_number(store_outer(variable, &scope, value).map(|()| 0), variable.position)
}

#[helper(effect = Private)]
extern "C" fn raot_retain(value: Value) {
    std::mem::forget((value.clone(), value));
}

#[helper(effect = Private)]
extern "C" fn raot_release(value: Value) {
    drop(value);
}

#[helper(effect = Private)]
extern "C" fn raot_visible(visible: u32) {
    crate::set_visible(visible != 0);
}
