//! Evaluates language objects that a program hands to `eval`. It calls the same functions as compiled code.

mod assign;
mod entry;
mod forms;
mod in_place;
pub(crate) mod position;
mod primitives;
pub mod stepping;

use raot_core::context::return_from;
use raot_core::promise::Promise;
use raot_core::{Arg, Call, Env, Kind, Result, Str, Value, bail, check_stack, condition, error, set_visible};

use crate::environments::packages::is_out_of_sight;
use forms::{Form, Operands};

/// The value of a symbol or a call in `env`. Any other object is its own value.
pub fn evaluate(expr: &Value, env: &Env) -> Result<Value> {
    set_visible(true);
    if expr.kind() == Kind::Call {
        check_stack()?;
        return evaluate_call(expr, env).map_err(|error| condition::signal_fault(error.in_call(expr)));
    }
    match expr.as_symbol() {
        Some(name) if name.is_empty() => Err(error!("argument is missing, with no default").in_caller()),
        Some(name) if name == "..." => Err(error!("'...' used in an incorrect context").in_caller()),
        Some(name) => match env.evaluate(&name)? {
            value if (value.is_function() || value.is_object()) && is_out_of_sight(&name, env) => {
                Err(error!("object '{name}' not found").in_caller())
            }
            value => Ok(value),
        },
        None => expr.force(),
    }
}

fn evaluate_call(expr: &Value, env: &Env) -> Result<Value> {
    let Some((callee, written)) = expr.slice::<Value>().and_then(<[Value]>::split_first) else {
        return Ok(Value::NULL);
    };
    let names = expr.names().map_or(&[][..], |names| &names[1..]);
    let call = Call::new(expr, env);
    let function = match callee.as_symbol() {
        Some(name) => match Form::named(&name).filter(|_| !is_redefined(&name, env)) {
            Some(form) if !written.iter().any(|arg| form.takes_dots() && arg.is_symbol("...")) => {
                return form.run(&call, &Operands::Written { exprs: written, names });
            }
            Some(form) => return form.run(&call, &Operands::Passed(&arguments(written, names, env)?)),
            None => match env.function(&name)? {
                function if function.as_builtin().is_some_and(|builtin| builtin.primitive) => function,
                _ if is_out_of_sight(&name, env) => bail!("could not find function \"{name}\""),
                function => function,
            },
        },
        None => evaluate(callee, env)?,
    };
    let function = stepping::callee(function);
    let mut args = match function.as_builtin().map(|builtin| builtin.name) {
        Some("quote" | "substitute" | "expression" | "~" | "alist" | "missing" | "bquote") => {
            unexpanded(written, names, env)
        }
        // `call$...` names an element.
        Some("$") if written.len() == 2 && !written[0].is_symbol("...") => {
            with_member_name(unexpanded(written, names, env))
        }
        Some("$" | "@" | "$<-" | "@<-") => with_member_name(arguments(written, names, env)?),
        _ => arguments(written, names, env)?,
    };
    let value = call.invoke_framed(&function, &mut args)?;
    if function.as_builtin().is_some_and(|builtin| builtin.name == "UseMethod") {
        return Err(return_from(env, value));
    }
    Ok(value)
}

/// Whether the program has its own function for a piece of syntax.
fn is_redefined(name: &Str, env: &Env) -> bool {
    name.ever_bound()
        && env.owner(name).and_then(|owner| owner.peek(name)).is_some_and(|held| {
            (held.is_function() || held.as_promise().is_some())
                && held.as_builtin().is_none_or(|builtin| *name != builtin.name)
        })
}

/// A promise for code, and a constant as it is.
pub fn delay(expr: &Value, env: &Env) -> Value {
    let is_code = matches!(expr.kind(), Kind::Symbol | Kind::Call) && !expr.is_missing();
    if is_code { Promise::language(expr.clone(), env, evaluate) } else { expr.clone() }
}

fn name_at(names: &[Str], index: usize) -> Option<Str> {
    names.get(index).filter(|name| !name.is_empty()).cloned()
}

fn unexpanded(written: &[Value], names: &[Str], env: &Env) -> Vec<Arg> {
    written
        .iter()
        .enumerate()
        .map(|(index, expr)| Arg { name: name_at(names, index), value: delay(expr, env) })
        .collect()
}

/// Promises for the written arguments, with `...` expanded.
pub fn arguments(written: &[Value], names: &[Str], env: &Env) -> Result<Vec<Arg>> {
    let mut args = Vec::with_capacity(written.len() + 1);
    for (index, expr) in written.iter().enumerate() {
        if expr.is_symbol("...") {
            args.extend(env.dots().ok_or_else(|| error!("'...' used in an incorrect context").in_caller())?);
        } else {
            args.push(Arg { name: name_at(names, index), value: delay(expr, env) });
        }
    }
    Ok(args)
}

/// The name after `$` or `@` is not evaluated.
fn with_member_name(mut args: Vec<Arg>) -> Vec<Arg> {
    if let Some(member) = args.get_mut(1)
        && let Some(name) = member.value.promise_expr().as_symbol()
    {
        member.value = name.into();
    }
    args
}
