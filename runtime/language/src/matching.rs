//! `match.call`, `match.arg`, `match.fun` and `hasArg`.

use raot_core::{Arg, Call, Env, Kind, Lazy, Result, Str, Value, bail, builtin, error};

use crate::frames::{parent_frame, with_function_of};

/// The arguments of a call with `...` spelled out: constants as they are, and code as `..1` and so on.
fn with_dots_expanded(call: &Value, env: &Env) -> Vec<Arg> {
    let mut args = Vec::new();
    for arg in call.to_args().into_iter().skip(1) {
        if !arg.value.is_symbol("...") {
            args.push(arg);
            continue;
        }
        args.extend(env.dots().unwrap_or_default().into_iter().enumerate().map(|(index, passed)| {
            let expr = passed.value.promise_expr();
            let is_code = matches!(expr.kind(), Kind::Symbol | Kind::Call);
            Arg { value: if is_code { Value::symbol(format!("..{}", index + 1)) } else { expr.clone() }, ..passed }
        }));
    }
    args
}

/// A call with every argument under its full name, in the order of the formals.
#[builtin(name = "match.call", sees = "frame")]
fn match_call(
    #[default = "sys.function(sys.parent())"] definition: Option<&Value>,
    #[name = "call"]
    #[default = "sys.call(sys.parent())"]
    written: Option<&Value>,
    #[default = "TRUE"] expand_dots: bool,
    #[default = "parent.frame(2L)"] envir: Option<Env>,
    call: &Call,
) -> Result<Value> {
    let running =
        with_function_of(call.env, |context| context.map(|context| (context.function.clone(), context.call.clone())));
    let outside = || error!("match.call() was called from outside a function");
    let definition = definition.filter(|given| !given.is_null());
    let definition = definition.or(running.as_ref().map(|(function, _)| function)).ok_or_else(outside)?;
    let written = written.or(running.as_ref().map(|(_, call)| call)).ok_or_else(outside)?;
    let written =
        if written.kind() == Kind::Expression { written.element(0).unwrap_or_default() } else { written.clone() };
    let Some(callee) = written.element(0).filter(|_| written.kind() == Kind::Call) else {
        bail!("invalid 'call' argument")
    };
    let Some(signature) = definition.signature().filter(|_| definition.type_name() == "closure") else {
        bail!("invalid 'definition' argument")
    };

    let args = with_dots_expanded(&written, &envir.unwrap_or_else(|| parent_frame(call.env, 1)));
    let formals = signature.match_args(&args)?;
    let mut matched = Vec::with_capacity(args.len());
    for (position, name) in signature.names.iter().enumerate() {
        let given = args.iter().zip(&formals).filter(|(_, formal)| **formal as usize == position).map(|(arg, _)| arg);
        if Some(position) != signature.dots {
            matched.extend(given.filter(|arg| !arg.value.is_missing()).map(|arg| Arg::named(name, arg.value.clone())));
        } else if expand_dots {
            matched.extend(given.cloned());
        } else {
            let dots = Value::from_args(Kind::Pairlist, &given.cloned().collect::<Vec<_>>());
            matched.extend((!dots.is_null()).then(|| Arg::named("...", dots)));
        }
    }
    Ok(Value::call(callee, matched))
}

/// The default of the formal that `arg` names, evaluated afresh.
fn default_choices(arg: Lazy, env: &Env) -> Result<Value> {
    let promise = with_function_of(env, |context| {
        let (closure, name) = (context?.function.as_closure()?, arg.expr().as_symbol()?);
        Some(closure.default_in(closure.signature().names.iter().position(|formal| *formal == name)?, env))
    });
    let Some(promise) = promise.filter(|promise| !promise.is_missing()) else {
        bail!("'choices' is missing, and 'arg' is not an argument with a default")
    };
    promise.forced()
}

/// The choice that `text` is, or else the only one that it begins.
fn position_among(text: &Str, choices: &[Str]) -> Option<usize> {
    let mut begun = (0..choices.len()).filter(|&index| choices[index].starts_with(text.as_str()));
    let partial = begun.next().filter(|_| begun.next().is_none());
    choices.iter().position(|choice| choice == text).or(partial).filter(|_| !text.is_empty())
}

/// The choice that an argument abbreviates. The choices are by default those of the formal's default.
#[builtin(name = "match.arg", sees = "frame")]
fn match_arg(arg: Lazy, choices: Option<Value>, #[default = "FALSE"] several_ok: bool, call: &Call) -> Result<Value> {
    let choices = choices.map_or_else(|| default_choices(arg, call.env), Ok)?;
    let (given, texts) = (arg.force()?, choices.texts()?);
    let positions: Vec<usize> = match given.slice::<Str>() {
        _ if given.is_null() => vec![0],
        None => bail!("'arg' must be NULL or a character vector"),
        Some(all) if !several_ok && all == &*texts && given.names() == choices.names() => vec![0],
        Some([]) if several_ok => bail!("'arg' must be of length >= 1"),
        Some([] | [_, _, ..]) if !several_ok => bail!("'arg' must be of length 1"),
        Some(wanted) => wanted.iter().filter_map(|text| position_among(text, &texts)).collect(),
    };
    if positions.is_empty() {
        let listed: Vec<String> =
            texts.iter().filter(|text| !text.is_empty()).map(|text| format!("“{text}”")).collect();
        bail!("'arg' should be {}{}", if listed.len() == 1 { "" } else { "one of " }, listed.join(", "));
    }
    let select =
        |from: &[Str]| positions.iter().map(|&index| from.get(index).cloned().unwrap_or(Str::NA)).collect::<Value>();
    let chosen = match choices.kind() {
        Kind::List => positions.iter().map(|&index| choices.element(index).unwrap_or_default()).collect(),
        kind if kind.is_number() && !choices.is_object() => select(&texts).coerce(kind)?,
        _ => select(&texts),
    };
    Ok(chosen.with_attr("names", choices.names().map(select)))
}

/// A function, or the one that a string or symbol names for the caller's caller.
#[builtin(name = "match.fun", sees = "frame")]
fn match_fun(#[name = "FUN"] function: Lazy, #[default = "TRUE"] descend: bool, call: &Call) -> Result<Value> {
    let mut wanted = function.force()?;
    let is_name = wanted.kind() == Kind::Symbol || wanted.kind() == Kind::String && wanted.len() == 1;
    if !wanted.is_function() && !is_name {
        // As in `c <- 1; sapply(x, c)`: the caller's argument was written as the name of a function.
        let passed = function.expr().as_symbol().and_then(|name| call.env.peek(&name));
        wanted = passed.as_ref().map_or(function.expr(), Value::promise_expr).clone();
    }
    let env = parent_frame(call.env, 1);
    match wanted.as_symbol().or_else(|| wanted.slice::<Str>()?.first().cloned()) {
        Some(name) if !descend => {
            Some(env.evaluate(&name)?).filter(Value::is_function).ok_or_else(|| error!("found non-function '{name}'"))
        }
        _ => Call::new(call.expr, &env).match_function(&wanted),
    }
}

/// Tests whether the call has an argument of this name, for a formal or in `...`.
#[builtin(name = "hasArg", sees = "frame", returns = "logical")]
fn has_arg(name: Lazy, call: &Call) -> Result<bool> {
    let name =
        name.expr().as_symbol().or_else(|| name.expr().as_str()).ok_or_else(|| error!("invalid 'name' argument"))?;
    let formals = call.env.formal_names().unwrap_or_default();
    if formals.contains(&name) {
        return Ok(!call.env.is_missing(&name));
    }
    let dots = call.env.peek(&Str::new("...")).unwrap_or_default();
    Ok(dots.slice::<Arg>().unwrap_or_default().iter().any(|arg| arg.name.as_ref() == Some(&name)))
}
