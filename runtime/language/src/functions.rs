//! The parts of a function: its formals, its body and its environment.

use raot_core::builtin::{Builtin, Formal};
use raot_core::closure::Closure;
use raot_core::context::with_context_of;
use raot_core::{Arg, Call, Env, Kind, Result, Str, Value, bail, builtin, error};

use crate::environments::{packages, wrapped_environment};
use crate::evaluator::evaluate;
use crate::frames::{handed_out, with_function_of};
use crate::parse::parse_source;

/// The function given, the one that a string names, or else the running one.
fn meant(fun: Option<&Value>, env: &Env) -> Result<Value> {
    match fun {
        Some(name) if name.kind() == Kind::String => Call::new(&Value::NULL, env).match_function(name),
        Some(function) => Ok(function.clone()),
        None => Ok(with_function_of(env, |context| context.map_or(Value::NULL, |context| context.function.clone()))),
    }
}

fn builtin_formals(builtin: &Builtin) -> Result<Vec<Arg>> {
    let formal = |formal: &Formal| {
        let default = parse_source(formal.default, builtin.name)?.pop().unwrap_or(Value::MISSING);
        // A constant is declared in parentheses where the builtin must see that it was left out.
        let is_wrapped = default.callee_name().is_some_and(|name| name == "(");
        let constant = default.element(1).filter(|inner| is_wrapped && inner.kind().is_atomic());
        Ok(Arg::named(formal.name, constant.unwrap_or(default)))
    };
    builtin.formals.iter().map(formal).collect()
}

fn formals_of(function: &Value) -> Result<Vec<Arg>> {
    match function.as_builtin() {
        Some(builtin) => builtin_formals(builtin),
        None => Ok(function.as_closure().map(Closure::formals).unwrap_or_default()),
    }
}

/// The formal arguments of a function, with their defaults.
#[builtin(name = "formals", sees = "nothing")]
fn formals(
    #[default = "sys.function(sys.parent())"] fun: Option<&Value>,
    #[default = "parent.frame()"] envir: Option<Env>,
    call: &Call,
) -> Result<Value> {
    let function = meant(fun, envir.as_ref().filter(|_| fun.is_some()).unwrap_or(call.env))?;
    if function.type_name() != "closure" {
        return Ok(Value::NULL);
    }
    Ok(Value::from_args(Kind::Pairlist, &formals_of(&function)?))
}

/// The body of a function.
/// Differs from R: the bodies of the library's functions, which R leaves open. That of one in Rust is a mere name.
#[builtin(name = "body", sees = "closures")]
fn body(#[default = "sys.function(sys.parent())"] fun: Option<&Value>, call: &Call) -> Result<Value> {
    let function = meant(fun, call.env)?;
    Ok(match function.as_builtin().filter(|builtin| !builtin.primitive) {
        // Packages tell R's functions apart by their bodies.
        Some(builtin) => Value::symbol(Str::new(&format!("<native code of {}>", builtin.name))),
        None => function.as_closure().map_or(Value::NULL, |closure| closure.body().clone()),
    })
}

/// A function with the same formals and an empty body.
#[builtin(name = "args", sees = "nothing")]
fn args(name: &Value, call: &Call) -> Result<Value> {
    let function = meant(Some(name), call.env)?;
    let is_syntax = |builtin: &Builtin| {
        raot_abi::operator::SYNTAX.contains(&builtin.name) && builtin.name != "switch"
            || builtin.name.starts_with(['[', '$', '@', '~'])
            || matches!(builtin.name, ":" | "function")
    };
    if !function.is_function() || function.as_builtin().is_some_and(is_syntax) {
        return Ok(Value::NULL);
    }
    Ok(Closure::language(&formals_of(&function)?, Value::NULL, &Env::global(), |body, _| Ok(body.clone())))
}

/// A function from formals and a body. When only the defaults differ from those of `original`, its code stays compiled.
#[builtin(name = ".make_function", sees = "closures", uses = "eval")]
fn make_function(
    formals: &Value,
    body: Option<&Value>,
    envir: &Value,
    #[default = "NULL"] original: &Value,
) -> Result<Value> {
    let (formals, body) = (formals.to_args(), body.cloned().unwrap_or(Value::MISSING));
    let env = wrapped_environment(envir).ok_or_else(|| error!("invalid environment").in_caller())?;
    let Some(names) = formals.iter().map(|formal| formal.name.clone()).collect::<Option<Vec<Str>>>() else {
        return Err(error!("invalid formal argument list for \"as.function\"").in_caller());
    };
    let is_own = |old: &Env| *old == env || *old == Env::namespace() && packages::namespace_name(&env).is_some();
    Ok(match original.as_closure() {
        Some(old) if old.body().bits() == body.bits() && *old.signature().names == names && is_own(old.env()) => {
            old.with_defaults(&formals, evaluate)
        }
        _ => Closure::language(&formals, body, &env, evaluate),
    })
}

/// Whether a function is written in Rust, so that it cannot carry attributes of its own.
#[builtin(name = ".is_builtin", pure, returns = "logical")]
fn is_builtin(x: &Value) -> bool {
    x.as_builtin().is_some()
}

/// The name under which the library defines a function, or `NULL`.
#[builtin(name = ".library_name")]
fn library_name(function: &Value) -> Option<Str> {
    function
        .as_builtin()
        .map(|builtin| Str::new(builtin.name))
        .or_else(|| raot_core::program::library_name_of(function))
}

/// The environment of a function or a formula, or the current one.
#[builtin(name = "environment", sees = "closures")]
fn environment(#[default = "NULL"] fun: &Value, call: &Call) -> Result<Value> {
    Ok(match (packages::package_of(fun), fun.as_closure()) {
        _ if fun.is_null() => {
            with_context_of(call.env, |context| context.map_or_else(|| call.env.clone(), handed_out)).into()
        }
        (Some(package), _) => packages::namespace(Str::new(package))?.into(),
        (_, Some(closure)) => closure.env().clone().into(),
        _ => fun.attr(".Environment").cloned().unwrap_or_default(),
    })
}

/// Gives a function or a formula another environment. A compiled function stays compiled.
#[builtin(name = "environment<-", sees = "closures", primitive, pure)]
fn set_environment(fun: &mut Value, value: &Value) -> Result<Value> {
    let env = wrapped_environment(value);
    match (fun.as_closure(), env) {
        (Some(closure), Some(env)) => Ok(closure.with_env(env).with_attributes_of(fun)),
        (Some(_), None) if value.is_null() => bail!("use of NULL environment is defunct"),
        (_, None) if !value.is_null() => bail!("replacement object is not an environment"),
        _ if fun.is_function() => bail!("raot does not support changing the environment of a function written in Rust"),
        (_, env) => Ok(fun.take().with_attr(".Environment", env)),
    }
}
