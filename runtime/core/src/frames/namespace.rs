//! The namespaces of packages: their registry, their tables of S3 methods, and quick ways to what they see.

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::{Env, Result, Str, Value, program};

/// A flag of environments: it is a package's namespace.
pub(crate) const NAMESPACE: u8 = 16;
/// Compiled code keeps what it finds here, so each change must be announced.
pub(crate) const WATCHED: u8 = 32;

/// Counts the changes to watched environments, from 1.
static EPOCH: AtomicU64 = AtomicU64::new(1);

pub(crate) fn announce_change() {
    EPOCH.fetch_add(1, Relaxed);
}

/// What a name was last found to mean from a namespace outwards.
#[derive(Default)]
pub(crate) struct Remembered(UnsafeCell<(u64, u64, Value)>);

impl Remembered {
    /// What the nearest binding holds, if that is in the namespace, its imports or the library. The borrow must end
    /// before any R code runs.
    #[inline]
    pub fn get(&self, name: &Str, namespace: &Env) -> Option<&Value> {
        let key = (EPOCH.load(Relaxed), namespace.as_value().bits());
        // SAFETY: the field is written only here, and only after R code has run, when no borrow is live.
        unsafe {
            if ((*self.0.get()).0, (*self.0.get()).1) != key {
                drop(self.0.get().replace((key.0, key.1, search(name, namespace))));
            }
            Some(&(*self.0.get()).2).filter(|held| !held.is_unbound())
        }
    }
}

#[cold]
fn search(name: &Str, namespace: &Env) -> Value {
    let mut env = namespace;
    while env.frame().header.has(WATCHED) {
        match (env.stored(name), env.enclosure()) {
            (None, Some(outer)) => env = outer,
            (held, _) => return held.unwrap_or(Value::UNBOUND),
        }
    }
    env.is_library().then(|| program::library_binding(name)).flatten().unwrap_or(Value::UNBOUND)
}

thread_local! {
    static REGISTRY: Env = Env::new(&Env::empty());
    /// For the generics of the library and of the script.
    static COMMON_METHODS: Env = Env::new(&Env::empty());
    static METHODS_NAME: Str = Str::new(".__S3MethodsTable__.");
}

/// The loaded namespaces, by name.
pub fn registry() -> Env {
    REGISTRY.with(Env::clone)
}

/// Makes an environment a namespace, whose enclosure holds its imports.
pub fn mark(namespace: &Env) {
    namespace.frame().header.set(NAMESPACE, true);
    // Compiled code writes the slots of a frame without a word.
    for env in [Some(namespace), namespace.enclosure()].into_iter().flatten().filter(|env| !env.is_library()) {
        env.frame().header.set(WATCHED, env.frame().prototype.is_none());
    }
    announce_change();
}

/// The namespace that an environment is, or lies in.
#[inline]
pub(crate) fn around(env: &Env) -> Option<&Env> {
    let mut inner = std::iter::successors(Some(env), |env| env.enclosure()).take_while(|env| !env.is_library());
    inner.find(|env| env.frame().header.has(NAMESPACE))
}

/// Whether this is the frame of a compiled function of a package or of the library.
pub(crate) fn is_frame_of_package(env: &Env) -> bool {
    let global = Env::global();
    let is_top = |env: &&Env| **env == global || env.is_library() || env.frame().header.has(NAMESPACE);
    env.runs_compiled_code() && std::iter::successors(Some(env), |env| env.enclosure()).find(is_top) != Some(&global)
}

pub fn common_methods() -> Env {
    COMMON_METHODS.with(Env::clone)
}

/// The table of the S3 methods that are registered for a generic, if that is a package's.
#[inline]
pub fn methods_of(generic: &Value) -> Result<Option<Env>> {
    let generic = generic.as_closure().filter(|_| EPOCH.load(Relaxed) > 1);
    let Some(namespace) = generic.and_then(|closure| around(closure.env())) else { return Ok(None) };
    Ok(METHODS_NAME.with(|name| namespace.get(name))?.and_then(|table| table.as_env().cloned()))
}

/// The registered method of this name, unless a function nearer than the top level hides it from `caller`.
pub(crate) fn registered_method(name: &Str, table: Option<&Env>, caller: &Env) -> Result<Option<Value>> {
    let held = table.and_then(|table| table.stored(name)).or_else(|| COMMON_METHODS.with(|table| table.stored(name)));
    let Some(held) = held else { return Ok(None) };
    let (mut env, global) = (caller.clone(), Env::global());
    while !env.is_library() {
        if let Some(nearer) = env.get(name)?.filter(Value::is_function) {
            return Ok(Some(nearer));
        }
        match env.parent() {
            Some(outer) if env != global && !env.frame().header.has(NAMESPACE) => env = outer,
            _ => break,
        }
    }
    Ok(Some(held.forced()?).filter(Value::is_function))
}
