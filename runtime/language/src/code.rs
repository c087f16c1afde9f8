//! Building and taking apart calls: `quote`, `substitute`, `call`, formulas and the names in code.

use raot_core::{Arg, Call, Dots, Env, Kind, LazyDots, Map, Result, Signature, Str, Value, bail, builtin, check_stack};

use crate::environments::{list_environment, wrapped_environment};

fn written(args: &[Arg]) -> Vec<Arg> {
    args.iter().map(|arg| Arg { name: arg.name.clone(), value: arg.value.promise_expr().clone() }).collect()
}

/// The arguments as they stand in the call, where `...` is still a symbol.
fn as_written(args: &[Arg], call: &Call<'_>, name: &str) -> Vec<Arg> {
    if call.expr.callee_name().is_some_and(|callee| callee == name) {
        call.expr.to_args().split_off(1)
    } else {
        written(args)
    }
}

/// As for any primitive, a name on the first argument must abbreviate that of its formal.
pub(crate) fn check_name(first: &Arg, formal: &str) -> Result<()> {
    match &first.name {
        Some(name) if !formal.starts_with(name.as_str()) => {
            bail!("supplied argument name '{name}' does not match '{formal}'")
        }
        _ => Ok(()),
    }
}

/// Its argument, unevaluated.
#[builtin(name = "quote", sees = "nothing", primitive)]
fn quote(dots: LazyDots, call: &Call) -> Result<Value> {
    match &as_written(dots.0, call, "quote")[..] {
        [expr] => check_name(expr, "expr").map(|()| expr.value.clone()),
        other => bail!("{} arguments passed to 'quote' which requires 1", other.len()),
    }
}

/// An expression vector of its arguments, unevaluated.
#[builtin(name = "expression", sees = "nothing", primitive)]
fn expression(dots: LazyDots, call: &Call) -> Value {
    Value::from_args(Kind::Expression, &as_written(dots.0, call, "expression"))
}

/// A list of its arguments, unevaluated. They may be empty.
#[builtin(name = "alist", sees = "nothing")]
fn alist(dots: LazyDots, call: &Call) -> Value {
    Value::from_args(Kind::List, &as_written(dots.0, call, "alist"))
}

/// A formula: the call itself, with the environment that it was evaluated in.
#[builtin(name = "~", sees = "frame", primitive, uses = "formula")]
fn tilde(dots: LazyDots, call: &Call) -> Value {
    if call.expr.is_object() {
        return call.expr.clone();
    }
    let formula = Value::call(Value::symbol("~"), as_written(dots.0, call, "~"));
    formula.with_class(&["formula"]).with_attr(".Environment", call.env.clone())
}

fn substituted(expr: &Value, env: &Env) -> Result<Value> {
    if let Some(name) = expr.as_symbol() {
        return Ok(match env.peek(&name) {
            Some(held) if held.kind() == Kind::Dots => {
                held.to_args().first().map_or(Value::NULL, |first| first.value.promise_expr().clone())
            }
            Some(held) if name == "..." && held.is_missing() => Value::NULL,
            Some(held) => held.promise_expr().clone(),
            None => expr.clone(),
        });
    }
    if expr.kind() != Kind::Call {
        return Ok(expr.clone());
    }
    check_stack()?;
    let dots =
        env.peek(&Str::new("...")).filter(|dots| dots.kind() == Kind::Dots || dots.is_missing() || dots.is_null());
    let mut parts = Vec::with_capacity(expr.len());
    for part in expr.to_args() {
        match &dots {
            Some(dots) if part.value.is_symbol("...") => parts.extend(written(dots.slice::<Arg>().unwrap_or_default())),
            _ => parts.push(Arg { value: substituted(&part.value, env)?, ..part }),
        }
    }
    // `substitute(...())` is the idiom for the arguments in `...` as a pairlist.
    let is_bare_dots = dots.is_some() && expr.callee_name().is_some_and(|name| name == "...");
    let mut result = Value::from_args(if is_bare_dots { Kind::Pairlist } else { Kind::Call }, &parts);
    for (name, attribute) in expr.attributes().iter().filter(|(name, _)| name != "names") {
        result.set_attr(name, attribute.clone());
    }
    Ok(result)
}

/// Code with each variable of `env` replaced by its argument's expression, or by its value.
#[builtin(name = "substitute", sees = "frame", primitive)]
fn substitute(dots: LazyDots, call: &Call) -> Result<Value> {
    let parts = as_written(dots.0, call, "substitute");
    let mut is_env_first = false;
    if parts.iter().any(|part| part.name.is_some()) {
        let formals = Signature::new(["expr", "env"].map(Str::new).into()).match_args(&parts)?;
        is_env_first = formals.first() == Some(&1);
    }
    let (expr, given) = match (&parts[..], &*dots.0) {
        ([], _) => return Ok(Value::MISSING),
        ([_], _) if is_env_first => return Ok(Value::MISSING),
        ([expr], _) => (expr, None),
        ([_, expr], [env, ..]) if is_env_first => (expr, Some(env.value.force()?)),
        ([expr, _], [.., env]) => (expr, Some(env.value.force()?)),
        _ => bail!("{} arguments passed to 'substitute' which requires 1 or 2", parts.len()),
    };
    let env = match given {
        None => call.env.clone(),
        Some(list) if matches!(list.kind(), Kind::List | Kind::Pairlist | Kind::Null) => {
            list_environment(&list, &Env::empty())?
        }
        Some(other) => wrapped_environment(&other).ok_or_else(|| raot_core::error!("invalid environment specified"))?,
    };
    if env == Env::global() { Ok(expr.value.clone()) } else { substituted(&expr.value, &env) }
}

/// A call of the named function with evaluated arguments.
#[builtin(name = "call", primitive, pure)]
fn make_call(dots: Dots) -> Result<Value> {
    dots.first().map_or(Ok(()), |first| check_name(first, "name"))?;
    match dots.split_first().and_then(|(name, args)| Some((name.value.slice::<Str>()?, args))) {
        Some(([name], args)) if !name.is_empty() => Ok(Value::call(Value::symbol(name.clone()), args.iter().cloned())),
        _ => bail!("first argument must be a character string"),
    }
}

/// A call from a list of a function and its arguments.
#[builtin(name = "as.call", primitive, pure, generic)]
fn as_call(x: &Value) -> Result<Value> {
    match x.kind() {
        Kind::Call => Ok(x.clone()),
        Kind::String => bail!("as.call(<character>) not feasible; consider str2lang(<char.>)"),
        kind if !kind.is_list_like() => bail!("invalid argument list"),
        _ if x.is_empty() => bail!("invalid length 0 argument"),
        _ => Ok(Value::from_args(Kind::Call, &x.to_call_args())),
    }
}

fn names_in(expr: &Value, functions: bool, max_names: i32, unique: bool) -> Value {
    let (mut found, mut seen, mut pending) = (Vec::new(), Map::default(), vec![expr]);
    while let Some(next) = pending.pop().filter(|_| max_names < 0 || found.len() < max_names as usize) {
        let parts = next.slice::<Value>().unwrap_or_default();
        match next.kind() {
            Kind::Call => pending.extend(parts.iter().skip(usize::from(!functions)).rev()),
            Kind::Expression => pending.extend(parts.iter().rev()),
            _ => found.extend(
                next.as_symbol()
                    .filter(|name| !name.is_empty() && (seen.insert(name.clone(), ()).is_none() || !unique)),
            ),
        }
    }
    found.into()
}

/// The names in code, those of functions included.
#[builtin(name = "all.names", pure, returns = "character[]")]
fn all_names(
    expr: &Value,
    #[default = "TRUE"] functions: bool,
    #[default = "-1L"] max_names: i32,
    #[default = "FALSE"] unique: bool,
) -> Value {
    names_in(expr, functions, max_names, unique)
}

/// The variables in code.
#[builtin(name = "all.vars", pure, returns = "character[]")]
fn all_vars(
    expr: &Value,
    #[default = "FALSE"] functions: bool,
    #[default = "-1L"] max_names: i32,
    #[default = "TRUE"] unique: bool,
) -> Value {
    names_in(expr, functions, max_names, unique)
}
