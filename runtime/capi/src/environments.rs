//! Environments and their variables.

use std::ffi::c_int;

use raot_core::{Arg, Env, Result, Str, Value, bail, error, namespace};

use crate::evaluation::{from_library, library};
use crate::sexp::Sexp;
use crate::unwind::api;
use crate::{cells, constants};

/// The bit of `ENVFLAGS` that "R Internals" gives.
const IS_LOCKED: c_int = 1 << 14;

/// What a variable holds: a promise stays one, and an active binding is run.
fn held(env: &Env, name: &Str) -> Result<Option<Sexp>> {
    let Some(value) = env.peek(name) else { return Ok(library_method(env, name)) };
    if env.active_function(name).is_some()
        || env.is_library() && raot_core::program::absent_from_program(name).is_none()
    {
        cells::settle();
        return Ok(env.get(name)?.map(Sexp::new));
    }
    if value.is_immediate() {
        env.move_to_heap(name);
        return Ok(env.peek(name).map(Sexp::new));
    }
    Ok(Some(Sexp::new(value)))
}

/// R has its own methods in the table of S3 methods too, and here only the library has them.
fn library_method(table: &Env, name: &Str) -> Option<Sexp> {
    let may_be_method = *table == namespace::common_methods() && name.find('.').is_some_and(|at| at > 0);
    may_be_method.then(|| Env::base().peek(name))?.filter(Value::is_function).map(Sexp::new)
}

fn find(env: Sexp, name: Sexp, inherits: bool) -> Result<Sexp> {
    // R finds nothing in a table that was itself not found.
    if env == Sexp::UNBOUND && !inherits {
        return Ok(env);
    }
    let (mut env, name) = (env.env()?.clone(), name.name()?);
    loop {
        match (held(&env, &name)?, env.parent().filter(|_| inherits)) {
            (None, Some(parent)) => env = parent,
            (found, _) => return Ok(found.unwrap_or(Sexp::UNBOUND)),
        }
    }
}

fn stored(value: Sexp) -> Value {
    cells::expose(value);
    if cells::is_dots(value) { cells::args_of(value).into() } else { value.value().clone() }
}

fn define(env: &Env, name: &Str, value: Sexp) -> Result<()> {
    if value == Sexp::UNBOUND {
        return env.remove(name).map(drop);
    }
    let value = stored(value);
    if env.active_function(name).is_some() {
        cells::settle();
    }
    env.set(name, value)
}

fn define_all(env: &Env, first: Sexp) -> Result<()> {
    cells::args_of(first).into_iter().try_for_each(|arg| env.set(&arg.name.unwrap_or_default(), arg.value))
}

fn state(name: Sexp, env: Sexp) -> (bool, bool) {
    api(|| env.env()?.binding_state(&name.name()?))
}

fn flag(value: c_int) -> Sexp {
    constants::logical((value != 0).into())
}

fn package_label(env: &Sexp) -> Option<&Value> {
    let is_of_package = |name: &&Value| name.as_str().is_some_and(|name| name.starts_with("package:"));
    env.value().attr("name").filter(is_of_package).filter(|_| env.value().as_env().is_some())
}

export! {
    fn Rf_findVar(name: Sexp, env: Sexp) -> Sexp { api(|| find(env, name, true)) }
    fn Rf_findVarInFrame(env: Sexp, name: Sexp) -> Sexp { api(|| find(env, name, false)) }
    fn Rf_findVarInFrame3(env: Sexp, name: Sexp, _wants_value: c_int) -> Sexp { Rf_findVarInFrame(env, name) }
    fn R_existsVarInFrame(env: Sexp, name: Sexp) -> c_int { api(|| Ok(env.env()?.has(&name.name()?).into())) }

    fn R_getVarEx(name: Sexp, env: Sexp, inherits: c_int, otherwise: Sexp) -> Sexp {
        api(|| match find(env, name, inherits != 0)? {
            Sexp::UNBOUND => Ok(otherwise),
            found if found.value().is_missing() => bail!("argument \"{}\" is missing, with no default", name.name()?),
            found => Ok(Sexp::new(found.for_r().forced()?)),
        })
    }

    fn R_getVar(name: Sexp, env: Sexp, inherits: c_int) -> Sexp {
        match R_getVarEx(name, env, inherits, Sexp::UNBOUND) {
            Sexp::UNBOUND => api(|| bail!("object '{}' not found", name.name()?)),
            found => found,
        }
    }

    fn Rf_findFun(name: Sexp, env: Sexp) -> Sexp {
        cells::settle();
        api(|| Ok(Sexp::new(env.env()?.function(&name.name()?)?)))
    }

    fn SYMVALUE(name: Sexp) -> Sexp {
        if name.value().is_symbol(".Options") {
            return crate::services::options_of_c();
        }
        Rf_findVarInFrame(Sexp::new(Env::base()), name)
    }

    fn Rf_defineVar(name: Sexp, value: Sexp, env: Sexp) { api(|| define(env.env()?, &name.name()?, value)) }

    fn Rf_setVar(name: Sexp, value: Sexp, env: Sexp) {
        api(|| name.name().and_then(|name| define(&env.env()?.owner(&name).unwrap_or_else(Env::global), &name, value)))
    }

    fn R_removeVarFromFrame(name: Sexp, env: Sexp) { api(|| env.env()?.remove(&name.name()?).map(drop)) }
    fn R_NewEnv(parent: Sexp, _hash: c_int, _size: c_int) -> Sexp { api(|| Ok(Sexp::new(Env::new(parent.env()?)))) }

    fn Rf_NewEnvironment(names: Sexp, values: Sexp, parent: Sexp) -> Sexp {
        api(|| {
            let (env, names) = (Env::new(parent.env()?), cells::args_of(names));
            for (index, arg) in cells::args_of(values).into_iter().enumerate() {
                env.set(
                    &names.get(index).and_then(|formal| formal.name.clone()).or(arg.name).unwrap_or_default(),
                    arg.value,
                )?;
            }
            Ok(Sexp::new(env))
        })
    }

    fn ENCLOS(env: Sexp) -> Sexp {
        api(|| Ok(env.env()?.parent().map_or(Sexp::NIL, |parent| Sexp::held(parent.as_value()))))
    }
    fn R_ParentEnv(env: Sexp) -> Sexp { ENCLOS(env) }
    fn SET_ENCLOS(env: Sexp, parent: Sexp) {
        api(|| env.env()?.set_parent(&if parent.is_nil() { Env::empty() } else { parent.env()?.clone() }))
    }

    /// A copy of the variables. An environment never shows C a hash table.
    fn FRAME(env: Sexp) -> Sexp {
        api(|| {
            let env = env.env()?;
            let args = env
                .names()
                .into_iter()
                .map(|name| Arg { value: env.peek(&name).unwrap_or_default(), name: Some(name) });
            Ok(Sexp::new(cells::chain(args)))
        })
    }

    fn HASHTAB(_env: Sexp) -> Sexp { Sexp::NIL }

    fn SET_FRAME(env: Sexp, first: Sexp) {
        api(|| {
            let env = env.env()?;
            env.names().iter().try_for_each(|name| env.remove(name).map(drop))?;
            define_all(env, first)
        })
    }

    fn SET_HASHTAB(env: Sexp, table: Sexp) {
        api(|| {
            table
                .value()
                .slice::<Value>()
                .unwrap_or_default()
                .iter()
                .try_for_each(|element| define_all(env.env()?, Sexp::held(element)))
        })
    }

    fn ENVFLAGS(env: Sexp) -> c_int { R_EnvironmentIsLocked(env) * IS_LOCKED }
    fn SET_ENVFLAGS(env: Sexp, flags: c_int) {
        api(|| env.env().map(if flags & IS_LOCKED != 0 { Env::lock } else { Env::unlock }))
    }
    fn R_EnvironmentIsLocked(env: Sexp) -> c_int { api(|| Ok(env.env()?.is_locked().into())) }
    fn R_LockEnvironment(env: Sexp, bindings: c_int) {
        from_library("lockEnvironment", &[("", env), ("", flag(bindings))]);
    }
    fn R_LockBinding(name: Sexp, env: Sexp) { api(|| env.env()?.lock_binding(&name.name()?, true)) }
    fn R_unLockBinding(name: Sexp, env: Sexp) { api(|| env.env()?.lock_binding(&name.name()?, false)) }
    fn R_BindingIsLocked(name: Sexp, env: Sexp) -> c_int { state(name, env).0.into() }
    fn R_BindingIsActive(name: Sexp, env: Sexp) -> c_int { state(name, env).1.into() }
    fn R_MakeActiveBinding(name: Sexp, function: Sexp, env: Sexp) {
        api(|| env.env()?.make_active(&name.name()?, function.for_r()))
    }

    fn R_ActiveBindingFunction(name: Sexp, env: Sexp) -> Sexp {
        api(|| {
            let name = name.name()?;
            env.env()?.active_function(&name).map(Sexp::new).ok_or_else(|| error!("no active binding for \"{name}\""))
        })
    }

    fn R_lsInternal(env: Sexp, all: c_int) -> Sexp { R_lsInternal3(env, all, 1) }
    fn R_lsInternal3(env: Sexp, all: c_int, sorted: c_int) -> Sexp {
        from_library(".variable_names", &[("", env), ("", flag(all)), ("", flag(sorted))])
    }

    fn R_IsPackageEnv(env: Sexp) -> c_int { package_label(&env).is_some().into() }
    fn R_PackageEnvName(env: Sexp) -> Sexp { Sexp::new(package_label(&env).cloned()) }
    fn R_IsNamespaceEnv(env: Sexp) -> c_int { (!from_library(".namespace_name", &[("", env)]).is_nil()).into() }
    fn R_FindNamespace(name: Sexp) -> Sexp { from_library("getNamespace", &[("", name)]) }
    fn R_getRegisteredNamespace(name: crate::sexp::Text) -> Sexp {
        Sexp::new(namespace::registry().peek(&name.to_str()))
    }
    fn Rf_topenv(target: Sexp, env: Sexp) -> Sexp { from_library("topenv", &[("", env), ("", target)]) }

    fn R_NamespaceEnvSpec(env: Sexp) -> Sexp {
        api(|| match env.env()? {
            env if *env == Env::namespace() => Ok(Sexp::new("base")),
            _ if R_IsNamespaceEnv(env) == 0 => Ok(Sexp::NIL),
            _ => library(".getNamespaceInfo", vec![Arg::new(env.for_r()), Arg::new("spec")]).map(Sexp::new),
        })
    }
}
