//! Checks that a call reaches the function of a package that typed code has a copy of.

use std::rc::Rc;

use super::{Scope, reply};
use crate::frames::env::Binding;
use crate::{Arg, Env, Kind, Str, Value, helper, namespace};

#[helper(effect = Reads)]
extern "C" fn raot_is_package_function(scope: Scope, number: u32) -> i64 {
    let (unit, (described, verified)) = (scope.unit(), &scope.unit().package_functions[number as usize]);
    let string = |index: u32| &unit.strings[index as usize];
    let is_it = || {
        let home = namespace::registry().stored(string(described.package))?;
        let home = home.settled()?.as_env()?;
        let held = binding(string(described.name), if described.is_from_package { home } else { &scope })?;
        let closure = held.settled()?.as_closure().filter(|closure| closure.env() == home)?;
        let has_that_source = verified.take().is_some_and(|known| Rc::ptr_eq(&known, &closure.prototype)) || {
            let source = unit.nodes[described.source as usize].to_args();
            are_same_arguments(&closure.formals(), &source.get(1)?.value.to_args())
                && is_same_code(closure.body(), &source.get(2)?.value)
        };
        verified.set(has_that_source.then(|| closure.prototype.clone()));
        Some(has_that_source && described.library_names.iter().all(|&name| binding(string(name), home).is_none()))
    };
    i64::from(is_it() == Some(true))
}

/// Forces the promise that a call of this name is about to force, as a package binds its functions to promises.
#[helper(effect = Any)]
extern "C" fn raot_restore_function(scope: Scope, variable: u32) -> Value {
    let variable = scope.unit().variable(variable);
    let is_active = |held: &Value| held.downcast::<Binding>().is_some_and(|binding| binding.active);
    let held = binding(&variable.name, &scope).filter(|held| held.settled().is_none() && !is_active(held));
    reply(held.map_or(Ok(Value::NULL), |promise| promise.force()), variable.position)
}

/// What the nearest binding holds, unless that is the library's.
fn binding(name: &Str, env: &Env) -> Option<Value> {
    let enclosures = std::iter::successors(Some(env), |env| env.enclosure());
    enclosures.take_while(|env| !env.is_library()).find_map(|env| env.stored(name))
}

fn are_same_arguments(first: &[Arg], second: &[Arg]) -> bool {
    first.len() == second.len()
        && first.iter().zip(second).all(|(a, b)| a.name == b.name && is_same_code(&a.value, &b.value))
}

fn is_same_code(first: &Value, second: &Value) -> bool {
    match (first.kind(), second.kind()) {
        _ if first.bits() == second.bits() => true,
        (Kind::Symbol, Kind::Symbol) => first.as_symbol() == second.as_symbol(),
        (Kind::Call, Kind::Call) | (Kind::Pairlist, Kind::Pairlist) => {
            are_same_arguments(&first.to_args(), &second.to_args())
        }
        _ => false,
    }
}
