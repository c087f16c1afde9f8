//! Makes the library's functions fit to be saved, so that GNU R can run them.
//!
//! One that R has too is written as a call of R's. Any other, such as the result of `ecdf`, is written with its body,
//! and the library's private helpers that the body needs travel in an environment between it and package stats.

use raot_core::program::{absent_from_program, library_name_of};
use raot_core::promise::Promise;
use raot_core::{Arg, Env, Kind, Map, Result, Str, Value, call_library, check_stack};

use super::read::evaluate;

fn call(name: &str, args: impl IntoIterator<Item = Value>) -> Value {
    Value::call(Value::symbol(name), args.into_iter().map(Arg::new))
}

fn exporting_package(name: &Str) -> Result<Option<Str>> {
    Ok(call_library(".exporting_package", &mut [Arg::new(name.clone())])?.as_str())
}

/// The namespace of one of R's own packages.
pub(super) fn namespace(package: &str) -> Result<Env> {
    Ok(call_library(".package_namespace", &mut [Arg::new(package)])?.as_env().cloned().unwrap_or_else(Env::namespace))
}

/// The package whose namespace this is.
pub(super) fn namespace_name(env: &Env) -> Result<Option<Str>> {
    if !env.is_locked() {
        return Ok(env.package_name());
    }
    Ok(call_library(".namespace_name", &mut [Arg::new(env.as_value().clone())])?.as_str())
}

/// The package and the name under which GNU R has this function of the library.
pub(super) fn public_name(function: &Value) -> Result<Option<[Str; 2]>> {
    let name = match function.as_closure() {
        Some(closure) => (*closure.env() == Env::namespace()).then(|| library_name_of(function)).flatten(),
        None => function.as_builtin().map(|builtin| Str::new(builtin.name)),
    };
    let Some(name) = name else { return Ok(None) };
    Ok(exporting_package(&name)?.map(|package| [package, name]))
}

/// A body that makes its own call again, of `package::name`. So arguments stay unevaluated, or missing.
pub(super) fn redirection(public_name: [Str; 2]) -> Value {
    let function = call("quote", [call("::", public_name.map(Value::symbol))]);
    call("eval", [call("[[<-", [call("sys.call", []), 1.into(), function]), call("parent.frame", [])])
}

/// The function that such a body stands for, if the program holds it.
pub(super) fn redirected(body: &Value) -> Result<Option<Value>> {
    let step = |code: Value, (callee, position): &(&str, usize)| {
        code.callee_name().filter(|name| name == *callee).and_then(|_| code.element(*position))
    };
    let name = [("eval", 1), ("[[<-", 3), ("quote", 1), ("::", 2)].iter().try_fold(body.clone(), step);
    match name.and_then(|name| name.as_symbol()).filter(|name| absent_from_program(name).is_none()) {
        Some(name) => Ok(Env::base().get(&name)?.filter(Value::is_function)),
        None => Ok(None),
    }
}

/// Gives the environment of a reference object its `.refClassDef`, which files from raot 0.1.0 lack.
pub(super) fn complete_reference_object(env: &Env) -> Result<()> {
    let name = Str::new(".refClassDef");
    if env.has(&name) || !env.peek(&Str::new(".self")).is_some_and(|object| object.is_s4()) {
        return Ok(());
    }
    let qualified = |name: [&str; 2], argument| Value::call(call("::", name.map(Value::symbol)), [Arg::new(argument)]);
    let code = qualified(["methods", "getClass"], qualified(["base", "class"], Value::symbol(".self")));
    env.set(&name, Promise::language(code, env, evaluate))
}

/// The private helpers that the functions within a value need.
#[derive(Default)]
pub(super) struct Helpers {
    found: Vec<(Str, Value)>,
    /// One that GNU R could not run.
    pub obstacle: Option<Str>,
    visited: Map<u64, ()>,
}

impl Helpers {
    pub fn of(value: &Value) -> Result<Self> {
        let mut helpers = Self::default();
        helpers.visit(value)?;
        Ok(helpers)
    }

    /// What stands for the library as the enclosure of its functions.
    pub fn enclosure(&self) -> Result<Env> {
        if self.found.is_empty() {
            return Ok(Env::namespace());
        }
        let env = Env::new(&namespace("stats")?);
        self.found.iter().try_for_each(|(name, helper)| env.set(name, helper.clone()))?;
        Ok(env)
    }

    fn visit(&mut self, value: &Value) -> Result<()> {
        check_stack()?;
        let earlier_obstacle = value.is_s4().then(|| self.obstacle.clone());
        if let Some(env) = value.as_env() {
            if is_known_by_name(env)? || self.visited.insert(value.bits(), ()).is_some() {
                return Ok(());
            }
            env.names().iter().filter_map(|name| env.peek(name)).try_for_each(|held| self.visit(&held))?;
            env.parent().iter().try_for_each(|parent| self.visit(parent.as_value()))?;
        } else if let Some(promise) = value.as_promise() {
            match (promise.value(), promise.env()) {
                (Some(result), _) => self.visit(result)?,
                (None, Some(env)) => {
                    // It may never be needed, so it is no obstacle.
                    self.attempt(|helpers| helpers.add_needs(std::slice::from_ref(promise.expr()), &env))?;
                    self.visit(env.as_value())?;
                }
                (None, None) => {}
            }
        } else if let Some(closure) = value.as_closure() {
            if public_name(value)?.is_none() {
                self.obstacle = self.attempt(|helpers| helpers.add_needs_of(value))?.or(self.obstacle.take());
                self.visit(closure.env().as_value())?;
            }
        } else if value.kind() == Kind::Dots {
            value.to_args().iter().try_for_each(|arg| self.visit(&arg.value))?;
        } else {
            value.slice::<Value>().unwrap_or_default().iter().try_for_each(|element| self.visit(element))?;
        }
        value.attributes().iter().try_for_each(|(_, attribute)| self.visit(attribute))?;
        // R makes the workings of S4 objects anew from their classes, so those need not cross.
        if let Some(obstacle) = earlier_obstacle {
            self.obstacle = obstacle;
        }
        Ok(())
    }

    /// Keeps the helpers that `add` finds only if it meets no obstacle, which it gives.
    fn attempt(&mut self, add: impl FnOnce(&mut Self) -> Result<Option<Str>>) -> Result<Option<Str>> {
        let known = self.found.len();
        Ok(add(self)?.inspect(|_| self.found.truncate(known)))
    }

    fn add_needs_of(&mut self, function: &Value) -> Result<Option<Str>> {
        let Some(closure) = function.as_closure() else { return Ok(None) };
        let defaults = closure.formals().into_iter().map(|formal| formal.value);
        self.add_needs(&defaults.chain([closure.body().clone()]).collect::<Vec<_>>(), closure.env())
    }

    /// Adds the helpers that code in `env` names, and theirs. Gives the first that cannot cross.
    fn add_needs(&mut self, code: &[Value], env: &Env) -> Result<Option<Str>> {
        let mut top = env.clone();
        while let Some(parent) = top.parent().filter(|_| matches!(is_known_by_name(&top), Ok(false))) {
            top = parent;
        }
        if top != Env::namespace() {
            return Ok(None);
        }
        let mut names = Vec::new();
        code.iter().try_for_each(|part| find_helper_names(part, &mut names))?;
        for name in names {
            let is_private = env.owner(&name) == Some(Env::namespace())
                && absent_from_program(&name).is_none()
                && exporting_package(&name)?.is_none();
            if is_private && self.found.iter().all(|(known, _)| *known != name) {
                let Some(helper) = portable_form(&name)? else { return Ok(Some(name)) };
                self.found.push((name, helper.clone()));
                if let Some(obstacle) = self.add_needs_of(&helper)? {
                    return Ok(Some(obstacle));
                }
            }
        }
        Ok(None)
    }
}

/// Whether an environment is written without its contents.
fn is_known_by_name(env: &Env) -> Result<bool> {
    Ok([Env::global(), Env::base(), Env::empty(), Env::namespace()].contains(env) || namespace_name(env)?.is_some())
}

/// Adds the names that `code` calls, and those with a leading dot that it reads.
fn find_helper_names(code: &Value, found: &mut Vec<Str>) -> Result<()> {
    check_stack()?;
    found.extend(code.callee_name().or_else(|| code.as_symbol().filter(|name| name.starts_with('.'))));
    code.slice::<Value>().unwrap_or_default().iter().try_for_each(|part| find_helper_names(part, found))
}

/// A helper as R code or plain data. Those in Rust, and those that hold the program's state, need a substitute.
fn portable_form(name: &Str) -> Result<Option<Value>> {
    if let Some(substitute) = Env::base().evaluate(&Str::new(".portable_helpers"))?.field(name) {
        return Ok(Some(substitute.clone()));
    }
    Ok(Env::base().get(name)?.filter(|helper| helper.as_closure().is_some() || helper.kind().is_atomic()))
}
