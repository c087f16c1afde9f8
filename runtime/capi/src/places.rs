//! The part of an object that code such as `x$a[[i]]` has read, found again without running anything.

use raot_core::{Env, Kind, Str, Value};

use crate::attributes;
use crate::sexp::Sexp;
use crate::vectors::SET_VECTOR_ELT;

pub enum Place {
    Element(Value, usize),
    Variable(Env, Str),
    Attribute(Value, Str),
}

impl Place {
    /// A field of a Reference Class object that has a class is an active binding, with its value under another name.
    pub fn variable(env: Env, name: Str) -> Self {
        let is_active = env.active_function(&name).is_some();
        let stored = is_active.then(|| Str::new(&format!(".->{name}"))).filter(|stored| env.peek(stored).is_some());
        Self::Variable(env, stored.unwrap_or(name))
    }

    pub fn read_by(code: &Value, env: &Env) -> Option<Self> {
        let (function, [_, whole, rest @ ..]) = code.callee_name().zip(code.slice::<Value>())? else { return None };
        if !matches!(function.as_str(), "$" | "[[" | ".subset2" | "@" | "attr" | "names" | "levels" | "class") {
            return None;
        }
        let whole = known_value(whole, env)?;
        let spelled = || rest.first().and_then(|key| key.as_symbol().or_else(|| key.as_str()));
        let computed = || known_value(rest.first()?, env).filter(|key| key.len() == 1);
        match function.as_str() {
            "$" => Self::member(whole, &spelled()?.into()),
            "[[" | ".subset2" => Self::member(whole, &computed()?),
            "@" => Some(Self::Attribute(whole, spelled()?)),
            "attr" => Some(Self::Attribute(whole, computed()?.as_str()?)),
            _ => Some(Self::Attribute(whole, function)),
        }
    }

    fn member(whole: Value, key: &Value) -> Option<Self> {
        let name = key.slice::<Str>().and_then(<[Str]>::first);
        if let Some(env) = whole.as_env().or_else(|| whole.attr(".xData")?.as_env()) {
            return Some(Self::variable(env.clone(), name?.clone()));
        }
        let index = match name {
            Some(name) => whole.names()?.iter().position(|label| label == name)?,
            None => key.as_usize()?.checked_sub(1)?,
        };
        (whole.kind() == Kind::List).then(|| Self::Element(whole, index))
    }

    pub fn is(&self, other: &Self) -> bool {
        let identity = |place: &Self| match place {
            Self::Element(list, index) => (0, list.bits(), *index as u64),
            Self::Variable(env, name) => (1, env.as_value().bits(), name.id()),
            Self::Attribute(object, name) => (2, object.bits(), name.id()),
        };
        identity(self) == identity(other)
    }

    fn value(&self) -> Option<Value> {
        match self {
            Self::Element(list, index) => list.element(*index),
            Self::Variable(env, name) => {
                let held = env.peek(name)?;
                held.as_promise().map_or_else(|| Some(held.clone()), |promise| promise.value().cloned())
            }
            Self::Attribute(object, name) => object.attr(name).cloned(),
        }
    }

    /// Puts `new` there for every holder of the object, if `old` is what is there.
    pub fn exchange(&self, old: &Value, new: &Value) -> Option<()> {
        self.value().filter(|held| held.bits() == old.bits())?;
        match self {
            Self::Element(list, index) => _ = SET_VECTOR_ELT(Sexp::held(list), *index as isize, Sexp::held(new)),
            Self::Variable(env, name) => put_in_variable(env, name, new)?,
            Self::Attribute(object, name) => attributes::store(Sexp::held(object), name, new.clone()),
        }
        Some(())
    }
}

/// A lock keeps a variable from being assigned, but not C from changing its value in place.
pub fn put_in_variable(env: &Env, name: &Str, new: &Value) -> Option<()> {
    let (is_locked, _) = env.binding_state(name).ok().filter(|_| !env.is_library())?;
    if !is_locked {
        return env.set(name, new.clone()).ok();
    }
    env.lock_binding(name, false).ok()?;
    env.set(name, new.clone()).and(env.lock_binding(name, true)).ok()
}

fn known_value(code: &Value, env: &Env) -> Option<Value> {
    match code.as_symbol() {
        Some(name) => Place::variable(env.owner(&name)?, name).value(),
        None if code.kind() == Kind::Call => Place::read_by(code, env)?.value(),
        None => Some(code.clone()),
    }
}
