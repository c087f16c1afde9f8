//! Environments as values: making them, naming them and locking them.

mod listing;
mod namespaces;
pub(crate) mod packages;
mod search;
mod variables;

use raot_core::{Call, Env, Kind, Result, Str, Value, bail, blame, builtin, context, error};

pub use listing::listed_names;
pub use packages::package_of;

/// An environment, or the one inside an S4 object that extends `environment`.
pub(crate) fn wrapped_environment(value: &Value) -> Option<Env> {
    value.as_env().or_else(|| value.attr(".xData").filter(|_| value.is_s4())?.as_env()).cloned()
}

fn require_environment(value: &Value) -> Result<Env> {
    if value.is_null() {
        bail!("use of NULL environment is defunct");
    }
    wrapped_environment(value).ok_or_else(|| error!("not an environment"))
}

/// The environment in which `eval` sees a list. Of two elements with one name, the first counts.
pub(crate) fn list_environment(list: &Value, parent: &Env) -> Result<Env> {
    let env = Env::new(parent);
    env.set_table_size(0);
    for element in list.to_args().into_iter().rev() {
        if let Some(name) = element.name {
            env.set(&name, element.value)?;
        }
    }
    Ok(env)
}

fn fill(env: &Env, list: &Value) -> Result<()> {
    if list.names().is_none() && !list.is_empty() {
        bail!("names(x) must be a character vector of the same length as x");
    }
    list.to_args().into_iter().try_for_each(|element| {
        env.set(&element.name.ok_or_else(|| error!("attempt to use zero-length variable name"))?, element.value)
    })
}

/// What `as.environment` makes of a value, when it is called from `caller`.
pub fn to_environment(value: &Value, caller: &Env) -> Result<Env> {
    match value.kind() {
        Kind::Null => bail!("using 'as.environment(NULL)' is defunct"),
        Kind::Integer | Kind::Double if value.as_i32() == Some(-1) => Ok(caller.clone()),
        Kind::Integer | Kind::Double | Kind::String => search::entry(value),
        Kind::List => {
            let env = Env::new(&Env::empty());
            env.set_table_size(0);
            fill(&env, value).map(|()| env)
        }
        _ => wrapped_environment(value).ok_or_else(|| error!("invalid object for 'as.environment'")),
    }
}

/// The environment for a position or name on the search path, or one that holds a list's elements.
#[builtin(name = ["as.environment", "pos.to.env"], sees = "stack", primitive, generic)]
fn as_environment(x: &Value, call: &Call) -> Result<Env> {
    let is_caller = x.kind().is_number() && x.as_i32() == Some(-1);
    match () {
        () if !is_caller => to_environment(x, call.env),
        // The library's functions hand such a default on to helpers, where R's use it themselves.
        () if blame::is_library_frame(call.env) => Ok(crate::frames::parent_frame(call.env, 1)),
        () => context::with_innermost(|running| running.map(|running| running.caller.clone()))
            .ok_or_else(|| error!("no enclosing environment")),
    }
}

fn make(parent: Option<&Value>, hash: bool, size: Option<usize>, call: &Call<'_>) -> Result<Env> {
    let parent = parent.map_or(Some(call.env.clone()), wrapped_environment);
    let env = Env::new(&parent.ok_or_else(|| error!("'enclos' must be an environment"))?);
    match size.filter(|&size| size > 0 && size != listing::DEFAULT_BUCKETS) {
        _ if !hash => env.set_table_size(0),
        Some(size) => env.set_table_size(u32::try_from(size).unwrap_or(u32::MAX)),
        None => {}
    }
    Ok(env)
}

/// A new, empty environment.
#[builtin(name = "new.env", sees = "frame")]
fn new_env(
    #[default = "TRUE"] hash: &Value,
    #[default = "parent.frame()"] parent: Option<&Value>,
    #[default = "29L"] size: &Value,
    call: &Call,
) -> Result<Env> {
    make(parent, hash.as_bool() != Some(false), size.as_usize(), call)
}

/// Assigns the elements of a list in an environment, by default a new one.
#[builtin(name = "list2env", sees = "frame")]
fn list2env(
    x: &Value,
    #[default = "NULL"] envir: &Value,
    #[default = "parent.frame()"] parent: Option<&Value>,
    #[default = "(length(x) > 100)"] hash: Option<bool>,
    #[default = "max(29L, length(x))"] size: Option<usize>,
    call: &Call,
) -> Result<Value> {
    if !matches!(x.kind(), Kind::List | Kind::Null) {
        bail!("first argument must be a named list");
    }
    let env = if envir.is_null() {
        make(parent, hash.unwrap_or(x.len() > 100), size.or(Some(x.len().max(listing::DEFAULT_BUCKETS))), call)?
    } else {
        wrapped_environment(envir).ok_or_else(|| error!("'envir' argument must be an environment"))?
    };
    fill(&env, x).map(|()| env.into())
}

/// The global environment.
#[builtin(name = "globalenv", sees = "closures", primitive)]
fn globalenv() -> Env {
    Env::global()
}

/// The environment that has no variables and no parent.
#[builtin(name = "emptyenv", primitive, pure)]
fn emptyenv() -> Env {
    Env::empty()
}

/// The environment of the library.
#[builtin(name = "baseenv", primitive, pure)]
fn baseenv() -> Env {
    Env::base()
}

/// The enclosure of an environment.
#[builtin(name = "parent.env", sees = "closures")]
fn parent_env(env: &Value) -> Result<Env> {
    let env = wrapped_environment(env).ok_or_else(|| error!("argument is not an environment"))?;
    if search::is_last_before_packages(&env) {
        return packages::entry(0);
    }
    env.parent().ok_or_else(|| error!("the empty environment has no parent"))
}

/// Gives an environment another enclosure.
#[builtin(name = "parent.env<-")]
fn set_parent_env(env: &mut Value, value: &Value) -> Result<Value> {
    let child = wrapped_environment(env).ok_or_else(|| error!("argument is not an environment"))?;
    if child == Env::empty() || child == Env::base() || child == Env::namespace() {
        bail!("can not set the parent of the empty, base or namespace environment");
    }
    child.set_parent(&wrapped_environment(value).ok_or_else(|| error!("'parent' is not an environment"))?)?;
    Ok(env.take())
}

/// What stands in `<environment: ...>` when an environment prints.
pub fn environment_label(env: &Env) -> String {
    if let Some(package) = packages::namespace_name(env) {
        return format!("namespace:{package}");
    }
    match special_name(env) {
        Some(name) => name.to_owned(),
        None => format!("{:#014x}", env.as_value().bits() & raot_abi::bits::PAYLOAD),
    }
}

fn special_name(env: &Env) -> Option<&'static str> {
    let known = [(Env::global(), "R_GlobalEnv"), (Env::empty(), "R_EmptyEnv"), (Env::base(), "base")];
    known.into_iter().find(|(candidate, _)| candidate == env).map(|(_, name)| name)
}

/// The name of an environment that has one.
#[builtin(name = "environmentName")]
fn environment_name(env: &Value) -> Value {
    let name = |env: Env| {
        let fixed = special_name(&env).map(str::to_owned).or_else(|| packages::namespace_name(&env));
        fixed.map(Value::from).or_else(|| env.as_value().attr("name").cloned())
    };
    wrapped_environment(env).and_then(name).unwrap_or_else(|| "".into())
}

/// Forbids adding variables to an environment and removing them.
#[builtin(name = "lockEnvironment", invisible)]
fn lock_environment(env: &Value, #[default = "FALSE"] bindings: bool) -> Result<()> {
    let env = require_environment(env)?;
    env.lock();
    env.names().iter().filter(|_| bindings).try_for_each(|name| env.lock_binding(name, true))
}

/// Tests whether an environment is locked.
#[builtin(name = "environmentIsLocked", returns = "logical")]
fn environment_is_locked(env: &Value) -> Result<bool> {
    Ok(require_environment(env)?.is_locked())
}

fn binding_name(sym: &Value) -> Result<Str> {
    sym.as_symbol().or_else(|| sym.slice::<Str>()?.first().cloned()).ok_or_else(|| error!("not a symbol"))
}

/// Forbids changing a variable.
#[builtin(name = "lockBinding", invisible)]
fn lock_binding(sym: &Value, env: &Value) -> Result<()> {
    require_environment(env)?.lock_binding(&binding_name(sym)?, true)
}

/// Allows changing a variable again.
#[builtin(name = "unlockBinding", invisible)]
fn unlock_binding(sym: &Value, env: &Value) -> Result<()> {
    require_environment(env)?.lock_binding(&binding_name(sym)?, false)
}

/// Tests whether a variable is locked.
#[builtin(name = "bindingIsLocked", returns = "logical")]
fn binding_is_locked(sym: &Value, env: &Value) -> Result<bool> {
    Ok(require_environment(env)?.binding_state(&binding_name(sym)?)?.0)
}

/// Makes reading and assigning a variable call a function.
#[builtin(name = "makeActiveBinding", invisible)]
fn make_active_binding(sym: &Value, fun: &Value, env: &Value) -> Result<()> {
    if !fun.is_function() {
        bail!("not a function");
    }
    require_environment(env)?.make_active(&binding_name(sym)?, fun.clone())
}

/// Tests whether a variable is an active binding.
#[builtin(name = "bindingIsActive", returns = "logical")]
fn binding_is_active(sym: &Value, env: &Value) -> Result<bool> {
    Ok(require_environment(env)?.binding_state(&binding_name(sym)?)?.1)
}

/// The function of an active binding.
#[builtin(name = "activeBindingFunction")]
fn active_binding_function(sym: &Value, env: &Value) -> Result<Option<Value>> {
    let (env, name) = (require_environment(env)?, binding_name(sym)?);
    if !env.binding_state(&name)?.1 {
        bail!("no active binding for \"{name}\"");
    }
    Ok(env.peek(&name))
}
