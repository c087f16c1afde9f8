//! What loading a package needs beyond R code, and the operators `::` and `:::`.

use raot_core::{Arg, Call, Env, Lazy, Result, Str, Strings, Value, bail, builtin, error, namespace, program};

use super::packages;

/// These are all one namespace here, which is the library.
const OWN_PACKAGES: [&str; 10] =
    ["base", "stats", "utils", "methods", "tools", "datasets", "graphics", "grDevices", "parallel", "compiler"];

/// The loaded namespaces, by name.
#[builtin(name = ".namespace_registry")]
fn namespace_registry() -> Result<Env> {
    let registry = namespace::registry();
    for package in OWN_PACKAGES.map(Str::new).into_iter().filter(|package| !registry.has(package)) {
        registry.set(&package, packages::namespace(package.clone())?.into())?;
    }
    Ok(registry)
}

// It is a builtin so that its body is no code: code that takes R's own apart must not be handed another.
/// Loads a package without attaching it, and gives its namespace. Another version in `lib.loc` is an error.
#[builtin(name = "loadNamespace", uses = ".load_namespace")]
fn load_namespace(
    package: &Value,
    #[default = "NULL"]
    #[name = "lib.loc"]
    lib_loc: &Value,
    #[default = "FALSE"]
    #[name = "keep.source"]
    _keep_source: &Value,
    #[default = "FALSE"] partial: bool,
    #[default = "NULL"]
    #[name = "versionCheck"]
    version_check: &Value,
    #[default = "FALSE"]
    #[name = "keep.parse.data"]
    _keep_parse_data: &Value,
    call: &Call,
) -> Result<Value> {
    let args = [package.clone(), lib_loc.clone(), partial.into(), version_check.clone(), call.expr.clone()];
    call.library(".load_namespace", &mut args.map(Arg::new))
}

/// Makes an environment a namespace, whose enclosure holds its imports.
#[builtin(name = ".mark_namespace", invisible)]
fn mark_namespace(env: Env) {
    namespace::mark(&env);
}

/// The names of an environment's variables, without the cost of putting them in R's order.
#[builtin(name = ".bound_names")]
fn bound_names(env: Env) -> Vec<Str> {
    env.names()
}

/// Binds `as` in `to` to what `names` mean in a namespace. Promises stay unforced and active bindings active.
/// Gives the names that mean nothing there.
#[builtin(name = ".share_bindings")]
fn share_bindings(names: Strings, from: Env, to: Env, #[default = "names"] as_: Option<Strings>) -> Result<Vec<Str>> {
    let mut undefined = Vec::new();
    for (name, new_name) in names.iter().zip(as_.as_ref().unwrap_or(&names).iter()) {
        match from.owner(name).and_then(|owner| Some((owner.peek(name)?, owner))) {
            Some((held, owner)) if owner.binding_state(name)?.1 => to.make_active(new_name, held)?,
            Some((held, _)) => to.set(new_name, held)?,
            None => undefined.push(name.clone()),
        }
    }
    Ok(undefined)
}

/// What a package exports under a name.
#[builtin(name = "::", sees = "nothing", ignores_names, primitive)]
fn exported(pkg: Lazy, name: Lazy, call: &Call) -> Result<Value> {
    let [package, name] = spelled([pkg, name])?;
    member(package, name, true, call)
}

/// What a package defines under a name, exported or not.
#[builtin(name = ":::", sees = "nothing", ignores_names, primitive)]
fn internal(pkg: Lazy, name: Lazy, call: &Call) -> Result<Value> {
    let [package, name] = spelled([pkg, name])?;
    member(package, name, false, call)
}

fn spelled(parts: [Lazy<'_>; 2]) -> Result<[Str; 2]> {
    match parts.map(|part| part.expr().as_symbol().or_else(|| part.expr().as_str())) {
        [Some(package), Some(name)] => Ok([package, name]),
        _ => bail!("bad variable name"),
    }
}

#[builtin(name = ".package_member", sees = "nothing")]
fn member(package: Str, name: Str, is_exported: bool, call: &Call) -> Result<Value> {
    let unexported = || error!("'{name}' is not an exported object from 'namespace:{package}'").without_call();
    let is_own = OWN_PACKAGES.contains(&package.as_str());
    let mut loaded = namespace::registry().peek(&package).filter(|_| !is_own);
    // Only a program that has packages holds this function.
    if loaded.is_none() && !is_own && program::absent_from_program(".load_for_member").is_none() {
        loaded = Some(call.library(".load_for_member", &mut [Arg::new(package.clone())])?);
    } else if loaded.is_none() && !is_own && !Env::base().has(&name) {
        bail!("there is no package called ‘{package}’");
    }
    let Some(env) = loaded.as_ref().and_then(Value::as_env) else {
        let left_out = || error!("this program does not hold `{package}::{name}`; try `--package {package}`");
        let absent = || if is_own { unexported() } else { left_out() };
        return Env::base().get(&name)?.ok_or_else(|| program::absent_from_program(&name).unwrap_or_else(absent));
    };
    if !is_exported {
        return env.get(&name)?.ok_or_else(|| error!("object '{name}' not found"));
    }
    thread_local!(static NAMES: [Str; 3] = [".__NAMESPACE__.", "exports", "lazydata"].map(Str::new));
    let record = |which: usize| {
        NAMES.with(|names| env.peek(&names[0])?.as_env()?.peek(&names[which])?.as_env().cloned()).ok_or_else(unexported)
    };
    match record(1)?.peek(&name).and_then(|inner| inner.as_str()) {
        Some(inner) => env.evaluate(&inner),
        None => record(2)?.get(&name)?.ok_or_else(unexported),
    }
}
