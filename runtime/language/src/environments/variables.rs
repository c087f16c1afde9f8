//! Variables by name: `get`, `assign`, `exists` and `rm`.

use raot_core::blame::is_library_frame;
use raot_core::program::absent_from_program;
use raot_core::{Arg, Call, Env, Kind, LazyDots, Result, Str, Value, bail, builtin, error, warn};

use super::packages::{ends_at_base, is_in_base};
use super::{to_environment, wrapped_environment};
use crate::frames::numbered_environment;

fn chosen(pos: Option<&Value>, envir: Option<&Value>, call: &Call<'_>) -> Result<Env> {
    match (envir, pos) {
        (Some(envir), _) if envir.is_null() => bail!("use of NULL environment is defunct"),
        (Some(envir), _) if envir.kind().is_number() => numbered_environment(envir.as_i32().unwrap_or(0), call.env),
        (Some(envir), _) => wrapped_environment(envir).ok_or_else(|| error!("invalid 'envir' argument")),
        (None, Some(pos)) => to_environment(pos, call.env),
        (None, None) => Ok(call.env.clone()),
    }
}

fn variable_name(x: &Value) -> Result<Str> {
    match (x.as_symbol(), x.slice::<Str>()) {
        (Some(name), _) => Ok(name),
        (_, Some([name])) if !name.is_empty() => Ok(spelled(name)),
        (_, Some([_, _, ..])) => bail!("first argument has length > 1"),
        _ => bail!("invalid first argument"),
    }
}

/// `NA` names the variable `NA`.
fn spelled(name: &Str) -> Str {
    if name.is_na() { Str::new("NA") } else { name.clone() }
}

fn has_mode(value: &Value, mode: &str) -> bool {
    match mode {
        "any" => true,
        "function" | "closure" | "builtin" | "special" => value.is_function(),
        "numeric" | "double" | "integer" => matches!(value.kind(), Kind::Integer | Kind::Double),
        "name" => value.kind() == Kind::Symbol,
        "call" => value.kind() == Kind::Call,
        _ => value.kind().name() == mode,
    }
}

/// The environments that R would look in. The library's own code finds all its functions in the base environment.
fn searched(name: &Str, env: &Env, inherits: bool, call: &Call<'_>) -> impl Iterator<Item = Env> + use<> {
    let is_base_alone = if inherits { ends_at_base(env) } else { env.is_library() };
    let skips_library = is_base_alone && !is_in_base(name) && !is_library_frame(call.env);
    std::iter::successors(Some(env.clone()), move |env| env.parent().filter(|_| inherits))
        .filter(move |env| !skips_library || !env.is_library())
}

fn lookup(name: &Str, env: &Env, mode: &str, inherits: bool, call: &Call<'_>) -> Result<Option<Value>> {
    if mode == "any"
        && !env.is_library()
        && let Some(value) = env.get(name)?
    {
        return Ok(Some(value));
    }
    for env in searched(name, env, inherits, call) {
        if let Some(value) = env.get(name)?.filter(|value| has_mode(value, mode)) {
            return Ok(Some(value));
        }
        // Answering "not found" for one of R's own names would be a silently different result.
        if env == Env::base()
            && !env.has(name)
            && matches!(mode, "any" | "function")
            && let Some(error) = absent_from_program(name)
        {
            return Err(error);
        }
    }
    Ok(None)
}

fn present(name: &Str, value: Value) -> Result<Value> {
    if value.is_missing() { Err(error!("argument \"{name}\" is missing, with no default")) } else { Ok(value) }
}

/// The value of the variable with this name.
#[builtin(name = "get", sees = "globals")]
fn get(
    x: &Value,
    #[default = "-1L"] pos: Option<&Value>,
    #[default = "as.environment(pos)"] envir: Option<&Value>,
    #[default = "\"any\""] mode: Str,
    #[default = "TRUE"] inherits: bool,
    call: &Call,
) -> Result<Value> {
    let name = variable_name(x)?;
    match lookup(&name, &chosen(pos, envir, call)?, &mode, inherits, call)? {
        Some(value) => present(&name, value),
        None if mode == "any" => bail!("object '{name}' not found"),
        None => bail!("object '{name}' of mode '{mode}' was not found"),
    }
}

/// The value of the variable with this name, or `ifnotfound`.
#[builtin(name = "get0", sees = "globals")]
fn get0(
    x: &Value,
    #[default = "pos.to.env(-1L)"] envir: Option<&Value>,
    #[default = "\"any\""] mode: Str,
    #[default = "TRUE"] inherits: bool,
    #[default = "NULL"] ifnotfound: Value,
    call: &Call,
) -> Result<Value> {
    let name = variable_name(x)?;
    lookup(&name, &chosen(None, envir, call)?, &mode, inherits, call)?
        .map_or(Ok(ifnotfound), |value| present(&name, value))
}

/// The values of several variables, as a named list.
#[builtin(name = "mget", sees = "globals")]
fn mget(
    x: &Value,
    #[default = "as.environment(-1L)"] envir: Option<&Value>,
    #[default = "\"any\""] mode: raot_core::Strings,
    ifnotfound: Option<&Value>,
    #[default = "FALSE"] inherits: bool,
    call: &Call,
) -> Result<Value> {
    let (Some(names), env) = (x.slice::<Str>(), chosen(None, envir, call)?) else { bail!("invalid first argument") };
    for (argument, length) in [("mode", mode.len()), ("ifnotfound", ifnotfound.map_or(1, Value::len))] {
        if length != 1 && length != names.len() {
            bail!("wrong length for argument '{argument}'");
        }
    }
    let value = |(index, name): (usize, &Str)| {
        if let Some(value) = lookup(&spelled(name), &env, &mode[index % mode.len()], inherits, call)? {
            return Ok(value);
        }
        match ifnotfound.and_then(|fallbacks| fallbacks.element(index % fallbacks.len())) {
            Some(function) if function.is_function() => call.invoke(&function, &mut [Arg::new(name.clone())]),
            Some(fallback) => Ok(fallback),
            None => Err(error!("value for ‘{name}’ not found").without_call()),
        }
    };
    let values: Vec<Value> = names.iter().enumerate().map(value).collect::<Result<_>>()?;
    Ok(Value::from(values).with_attr("names", Value::from_slice(names)))
}

/// Tests whether there is a variable with this name.
#[builtin(name = "exists", sees = "frame", returns = "logical")]
fn exists(
    x: &Value,
    #[default = "-1"] where_: Option<&Value>,
    #[default = "if (missing(frame)) as.environment(where) else sys.frame(frame)"] envir: Option<&Value>,
    frame: Option<&Value>,
    #[default = "\"any\""] mode: Str,
    #[default = "TRUE"] inherits: bool,
    call: &Call,
) -> Result<bool> {
    let (name, env) = (variable_name(x)?, chosen(where_, envir.or(frame), call)?);
    if mode == "any" && !inherits && !env.is_library() {
        return Ok(env.has(&name));
    }
    for env in searched(&name, &env, inherits, call) {
        let found = match () {
            () if !env.has(&name) => false,
            // What the program does not hold cannot be looked at.
            () if env == Env::base() && mode == "function" && absent_from_program(&name).is_some() => {
                !super::packages::is_data(&name)
            }
            () => mode == "any" || env.get(&name)?.is_some_and(|value| has_mode(&value, &mode)),
        };
        if found {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Assigns to the variable with this name.
#[builtin(name = "assign", sees = "frame", invisible)]
fn assign(
    x: &Value,
    value: Value,
    #[default = "-1"] pos: Option<&Value>,
    #[default = "as.environment(pos)"] envir: Option<&Value>,
    #[default = "FALSE"] inherits: bool,
    #[default = "TRUE"] _immediate: bool,
    call: &Call,
) -> Result<Value> {
    let Some([name, rest @ ..]) = x.slice::<Str>() else { bail!("invalid first argument") };
    if name.is_empty() {
        bail!("attempt to use zero-length variable name");
    }
    if !rest.is_empty() {
        warn!("only the first element is used as variable name");
    }
    let (name, env) = (spelled(name), chosen(pos, envir, call)?);
    let env = if inherits { env.owner(&name).unwrap_or_else(Env::global) } else { env };
    env.set(&name, value.clone()).map(|()| value)
}

/// Removes variables.
#[builtin(name = ["rm", "remove"], sees = "frame", invisible)]
fn remove(
    dots: LazyDots,
    #[default = "character()"] list: Option<&Value>,
    #[default = "-1"] pos: Option<&Value>,
    #[default = "as.environment(pos)"] envir: Option<&Value>,
    #[default = "FALSE"] inherits: bool,
    call: &Call,
) -> Result<()> {
    let written = dots.0.iter().map(|arg| variable_name(arg.value.promise_expr()).ok()).collect::<Option<Vec<Str>>>();
    let written = written.ok_or_else(|| error!("... must contain names or character strings"))?;
    let listed = list.filter(|list| !list.is_null()).map_or(Some(&[][..]), Value::slice::<Str>);
    let (listed, env) = (listed.ok_or_else(|| error!("invalid first argument"))?, chosen(pos, envir, call)?);
    for name in listed.iter().chain(&written) {
        let owner = if inherits { env.owner(name) } else { Some(env.clone()) };
        // The random stream sits behind this active binding, and forgets its seed when it is given `NULL`.
        if *name == ".Random.seed" && owner == Some(Env::global()) && Env::global().has(name) {
            Env::global().set(name, Value::NULL)?;
        }
        if !owner.map_or(Ok(false), |owner| owner.remove(&spelled(name)))? {
            warn!("object '{name}' not found");
        }
    }
    Ok(())
}
