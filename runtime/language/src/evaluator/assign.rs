//! Assignment, with nested replacement such as `names(x$a)[2] <- value`.

use raot_core::promise::Promise;
use raot_core::{Arg, Call, Env, Kind, Result, Str, Value, bail, condition, error};

use super::{arguments, evaluate, in_place, unexpanded, with_member_name};

/// One call of a target, such as `[`(_, 2).
pub(super) struct Step<'a> {
    /// The whole assignment, which is what a primitive's error names.
    pub assignment: &'a Value,
    written: &'a Value,
    pub callee: Value,
    /// The first is a place for the object.
    pub args: Vec<Arg>,
    /// The right side as it was written, which the innermost setter sees.
    source: Option<&'a Value>,
}

impl Step<'_> {
    fn invoke(&self, replacement: Option<Value>, object: Value, env: &Env) -> Result<Value> {
        let callee = if replacement.is_some() { replacement_callee(&self.callee)? } else { self.callee.clone() };
        let function = callee.as_symbol().map_or_else(|| evaluate(&callee, env), |name| env.function(&name))?;
        let mut args = self.args.clone();
        let expr = match &replacement {
            Some(_) if function.as_builtin().is_some_and(|builtin| builtin.primitive) && !object.is_object() => {
                self.assignment.clone()
            }
            _ => {
                let rest = self.written.to_args().into_iter().skip(2);
                let value = replacement.clone().map(|value| Arg::named("value", value));
                Value::call(callee, std::iter::once(Arg::new(temporary())).chain(rest).chain(value))
            }
        };
        let promised = |value: Value| Promise::evaluated(self.source.cloned().unwrap_or_else(|| value.clone()), value);
        args.extend(replacement.map(|value| Arg::named("value", promised(value))));
        args[0].value = Promise::evaluated(temporary(), object);
        Call::new(&expr, env).invoke(&function, &mut args)
    }
}

fn temporary() -> Value {
    Value::symbol("*tmp*")
}

/// `f<-` for `f`, and `pkg::f<-` for `pkg::f`.
fn replacement_callee(callee: &Value) -> Result<Value> {
    let is_qualified = callee.callee_name().is_some_and(|name| name == "::" || name == ":::");
    match (callee.as_symbol(), callee.slice::<Value>()) {
        (Some(name), _) => Ok(Value::symbol(format!("{name}<-"))),
        (_, Some([operator, package, name])) if is_qualified => {
            Ok(Value::call(operator.clone(), [package.clone(), replacement_callee(name)?].map(Arg::new)))
        }
        _ => bail!("invalid function in complex assignment"),
    }
}

fn variable_name(target: &Value) -> Option<Str> {
    target.as_symbol().or_else(|| target.slice::<Str>()?.first().cloned()).filter(|name| !name.is_empty())
}

/// The variable at the heart of a target, and the steps from it outwards.
fn take_apart<'a>(call: &Call<'a>, mut target: &'a Value, source: &'a Value) -> Result<(Str, Vec<Step<'a>>)> {
    let mut steps = Vec::new();
    while target.kind() == Kind::Call {
        let Some([callee, object, rest @ ..]) = target.slice::<Value>() else {
            bail!("invalid (NULL) left side of assignment")
        };
        let names = target.names().map_or(&[][..], |names| &names[2..]);
        // In `call$... <- NULL`, the dots name an element.
        let is_member = callee.is_symbol("$") || callee.is_symbol("@");
        let mut args = if is_member { unexpanded(rest, names, call.env) } else { arguments(rest, names, call.env)? };
        args.insert(0, Arg::new(temporary()));
        let args = if is_member { with_member_name(args) } else { args };
        steps.push(Step {
            assignment: call.expr,
            written: target,
            callee: callee.clone(),
            args,
            source: steps.is_empty().then_some(source),
        });
        target = object;
    }
    steps.reverse();
    Ok((variable_name(target).ok_or_else(|| error!("target of assignment expands to non-language object"))?, steps))
}

pub(super) fn assign(call: &Call<'_>, target: &Value, source: &Value, value: Value, outside: bool) -> Result<()> {
    let env = call.env;
    let store = |name: &Str, value: Value| if outside { env.set_outer(name, value) } else { env.set(name, value) };
    if target.kind() != Kind::Call {
        let name = variable_name(target).ok_or_else(|| error!("invalid (do_set) left-hand side to assignment"))?;
        return store(&name, value).map_err(raot_core::Error::in_caller);
    }
    let (name, steps) = take_apart(call, target, source)?;
    let scope = if outside { env.parent().unwrap_or_else(Env::empty) } else { env.clone() };
    let Some(home) = scope.owner(&name) else { bail!("object '{name}' not found") };
    let mut object = home.evaluate(&name)?;
    let is_plain_variable = (outside || home == *env) && home.binding_state(&name)? == (false, false);
    if let Some(plan) = if is_plain_variable { in_place::plan(&steps, &object, &value, env)? } else { None } {
        home.set(&name, Value::NULL)?;
        let outcome = plan.run(&mut object, value.clone(), env);
        home.set(&name, object.clone())?;
        if let Some(result) = outcome {
            return condition::signal_queued_warnings(call.expr).and(result);
        }
    }
    store(&name, replace(&steps, object, value, env)?)
}

fn replace(steps: &[Step<'_>], object: Value, mut value: Value, env: &Env) -> Result<Value> {
    let Some((step, deeper)) = steps.split_first() else { return Ok(value) };
    if !deeper.is_empty() {
        value = replace(deeper, step.invoke(None, object.clone(), env)?, value, env)?;
    }
    step.invoke(Some(value), object, env)
}
