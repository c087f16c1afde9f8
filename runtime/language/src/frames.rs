//! The running functions: `sys.call` and its family, `missing`, `on.exit` and the arguments in `...`.

use raot_core::closure::Closure;
use raot_core::context::{Context, with_context_of, with_innermost};
use raot_core::promise::Promise;
use raot_core::{Arg, Call, Env, Kind, Lazy, LazyDots, Result, Str, Value, bail, builtin, error};

use crate::evaluator::position::reference_of_frame;

/// The running closure whose frame is `env`, passing over the frames of `eval`.
pub(crate) fn with_function_of<T>(env: &Env, inspect: impl FnOnce(Option<&Context<'_>>) -> T) -> T {
    with_innermost(|innermost| {
        inspect(stack(innermost).find(|context| context.frame == env && context.function.as_closure().is_some()))
    })
}

fn stack<'a, 'b>(innermost: Option<&'a Context<'b>>) -> impl Iterator<Item = &'a Context<'b>> {
    innermost.into_iter().flat_map(Context::outwards)
}

fn depth_of(env: &Env) -> usize {
    with_context_of(env, |context| context.map_or(0, |context| context.depth))
}

/// The number of the frame that a function was called from: the oldest with that environment, or 0.
fn parent_number(context: &Context<'_>) -> usize {
    if *context.caller == Env::global() {
        return 0;
    }
    context.outwards().filter(|outer| outer.frame == context.caller).last().map_or(context.depth, |outer| outer.depth)
}

/// Inspects frame number `which`, which counts back from that of `env` unless it is positive. `None` is the top level.
fn with_frame<T>(which: i32, env: &Env, inspect: impl FnOnce(Option<&Context<'_>>) -> T) -> Result<T> {
    let number = if which > 0 { i64::from(which) } else { depth_of(env) as i64 + i64::from(which) };
    with_innermost(|innermost| match stack(innermost).find(|context| context.depth as i64 == number) {
        None if number != 0 => bail!("not that many frames on the stack"),
        context => Ok(inspect(context)),
    })
}

/// The frame that a number stands for as the `envir` of `eval` or `get`. In R they have a frame of their own, from
/// which a negative number counts back.
pub(crate) fn numbered_environment(which: i32, env: &Env) -> Result<Env> {
    match which {
        -1 => Ok(env.clone()),
        _ => frame_by_number(which + i32::from(which < 0), env),
    }
}

fn frame_by_number(which: i32, env: &Env) -> Result<Env> {
    if which == 0 {
        return Ok(Env::global());
    }
    with_frame(which, env, |context| context.map_or_else(Env::global, handed_out))
}

/// The frame, complete with the variables of dispatch, which a method that never mentions them starts without.
pub(crate) fn handed_out(context: &Context<'_>) -> Env {
    if let Some(dispatch) = context.dispatch.filter(|_| !context.frame.has(&Str::new(".Generic"))) {
        // That fails only in a frame which the method has locked.
        let _ = dispatch.define_variables(context.frame);
    }
    context.frame.clone()
}

/// The builtin that a call holds, or names through a variable or a package. It runs no R code to find out.
fn builtin_called(context: &Context<'_>) -> Option<Value> {
    let callee = context.call.element(0)?;
    let held = match (callee.as_symbol(), callee.callee_name()) {
        (Some(name), _) => context.caller.owner(&name)?.peek(&name)?,
        (_, Some(operator)) if operator == "::" => Env::base().peek(&callee.element(2)?.as_symbol()?)?,
        _ => callee,
    };
    held.as_promise().map_or(Some(&held), Promise::value).filter(|value| value.as_builtin().is_some()).cloned()
}

/// For a frame that a builtin made, that builtin, or a function that stands in for a part of it.
fn function_of(context: &Context<'_>) -> Value {
    let named = || {
        builtin_called(context).or_else(|| Env::base().peek(&context.call.callee_name()?).filter(Value::is_function))
    };
    let stand_in = || {
        Closure::language(&[Arg::named("...", Value::MISSING)], Value::NULL, &Env::namespace(), |_, _| Ok(Value::NULL))
    };
    Some(context.function.clone()).filter(Value::is_function).or_else(named).unwrap_or_else(stand_in)
}

/// A function that nobody wrote a call of, such as that of an active binding, stands in its call itself.
fn call_of(context: &Context<'_>) -> Value {
    let call = if context.call.is_null() { Value::call(function_of(context), []) } else { context.call.clone() };
    reference_of_frame(context.depth).into_iter().fold(call, |call, reference| call.with_attr("srcref", reference))
}

pub(crate) fn parent_frame(env: &Env, generations: usize) -> Env {
    with_innermost(|innermost| {
        let (mut contexts, mut env) = (stack(innermost), env);
        for _ in 0..generations {
            match contexts.find(|context| context.frame == env) {
                Some(context) => env = context.caller,
                None => return Env::global(),
            }
        }
        contexts.find(|context| context.frame == env).map_or_else(|| env.clone(), handed_out)
    })
}

/// One value for each running function, outermost first.
fn for_each_frame<T>(describe: impl Fn(&Context<'_>) -> T) -> Vec<T> {
    let mut described: Vec<T> = with_innermost(|innermost| stack(innermost).map(describe).collect());
    described.reverse();
    described
}

/// The environment that the function was called from.
#[builtin(name = "parent.frame", sees = "caller")]
fn parent_frame_builtin(#[default = "1"] n: &Value, call: &Call) -> Result<Env> {
    Ok(parent_frame(call.env, n.as_usize().filter(|&n| n > 0).ok_or_else(|| error!("invalid 'n' value"))?))
}

/// The call of a running function.
#[builtin(name = "sys.call", sees = "frame")]
fn sys_call(#[default = "0L"] which: i32, call: &Call) -> Result<Value> {
    with_frame(which, call.env, |context| context.map_or(Value::NULL, call_of))
}

/// A running function.
#[builtin(name = "sys.function", sees = "frame")]
fn sys_function(#[default = "0L"] which: i32, call: &Call) -> Result<Value> {
    with_frame(which, call.env, |context| context.map_or(Value::NULL, function_of))
}

/// The environment of a running function.
#[builtin(name = "sys.frame", sees = "stack")]
fn sys_frame(#[default = "0L"] which: i32, call: &Call) -> Result<Env> {
    frame_by_number(which, call.env)
}

/// The number of the current frame.
#[builtin(name = "sys.nframe", sees = "nothing", returns = "integer")]
fn sys_nframe(call: &Call) -> usize {
    depth_of(call.env)
}

/// The number of the frame that the function was called from.
#[builtin(name = "sys.parent", sees = "nothing", returns = "integer")]
fn sys_parent(#[default = "1L"] n: usize, call: &Call) -> usize {
    let parents = for_each_frame(parent_number);
    (0..n.min(parents.len()))
        .fold(depth_of(call.env), |number, _| number.checked_sub(1).map_or(0, |index| parents[index]))
}

/// The number of each frame's parent.
#[builtin(name = "sys.parents", sees = "nothing")]
fn sys_parents(call: &Call) -> Vec<i32> {
    for_each_frame(|context| parent_number(context) as i32).into_iter().take(depth_of(call.env)).collect()
}

fn up_to_current(call: &Call<'_>, describe: impl Fn(&Context<'_>) -> Value) -> Value {
    let entries: Vec<Arg> = for_each_frame(describe).into_iter().take(depth_of(call.env)).map(Arg::new).collect();
    Value::from_args(Kind::Pairlist, &entries)
}

/// The calls of all running functions.
#[builtin(name = "sys.calls", sees = "nothing")]
fn sys_calls(call: &Call) -> Value {
    up_to_current(call, call_of)
}

/// The environments of all running functions.
#[builtin(name = "sys.frames", sees = "stack")]
fn sys_frames(call: &Call) -> Value {
    up_to_current(call, |context| handed_out(context).into())
}

/// Sets or extends the code that runs when the function ends.
#[builtin(name = "on.exit", sees = "nothing", primitive, matches_names, invisible)]
fn on_exit(
    #[default = "NULL"] expr: Lazy,
    #[default = "FALSE"] add: bool,
    #[default = "TRUE"] after: bool,
    call: &Call,
) {
    with_context_of(call.env, |context| {
        let Some(context) = context else { return };
        let mut code = context.on_exit.take();
        if !add {
            code.clear();
        }
        if !expr.argument.is_null() {
            code.insert(if after { code.len() } else { 0 }, expr.argument.clone());
        }
        context.on_exit.replace(code);
    });
}

/// The code that will run when the function ends.
#[builtin(name = "sys.on.exit", sees = "nothing")]
fn sys_on_exit(call: &Call) -> Value {
    let code = with_context_of(call.env, |context| context.map(|context| context.on_exit.borrow().clone()));
    match code.as_deref().unwrap_or_default() {
        [] => Value::NULL,
        [only] => only.promise_expr().clone(),
        several => Value::call(Value::symbol("{"), several.iter().map(|part| Arg::new(part.promise_expr().clone()))),
    }
}

/// In a function's exit code, the value that it returns.
#[builtin(name = "returnValue")]
fn return_value(#[default = "NULL"] default: Lazy) -> Result<Value> {
    raot_core::context::returning_value().map_or_else(|| default.force(), Ok)
}

/// The number of arguments that the function was given.
#[builtin(name = "nargs", sees = "frame", primitive, returns = "integer")]
fn nargs(call: &Call) -> i32 {
    with_function_of(call.env, |context| context.map_or(raot_core::NA_INTEGER, |context| context.args.len() as i32))
}

/// Tests whether a formal was left without an argument.
#[builtin(name = "missing", sees = "frame", primitive, returns = "logical")]
fn missing(dots: LazyDots, call: &Call) -> Result<bool> {
    let written = call.expr.element(1).filter(|expr| expr.is_symbol("..."));
    match &*dots.0 {
        _ if written.is_some() => {}
        [only] => crate::code::check_name(only, "x")?,
        other => bail!("{} arguments passed to 'missing' which requires 1", other.len()),
    }
    let expr = written.as_ref().or_else(|| dots.0.first().map(|arg| arg.value.promise_expr()));
    let name = expr.and_then(|expr| expr.as_symbol().or_else(|| expr.slice::<Str>()?.first().cloned()));
    let Some(name) = name else { bail!("invalid use of 'missing'") };
    if !call.env.has(&name) && !name.starts_with("..") {
        bail!("'missing' can only be used for arguments");
    }
    Ok(call.env.is_missing(&name))
}

/// Calls the running function again.
#[builtin(name = "Recall", sees = "closures", transparent)]
fn recall(dots: LazyDots, call: &Call) -> Result<Value> {
    with_function_of(call.env, |running| {
        let Some(running) = running else { bail!("'Recall' called from outside a closure") };
        call.in_frame(|_| Call::new(running.call, running.caller).invoke(running.function, dots.0))
    })
}

/// Calls a function after evaluating its first `n` arguments.
#[builtin(name = "forceAndCall", sees = "nothing", primitive, transparent)]
fn force_and_call(dots: LazyDots, call: &Call) -> Result<Value> {
    let [count, function, args @ ..] = dots.0 else { bail!("forceAndCall() needs a count and a function") };
    let count = count.value.force()?.as_usize().ok_or_else(|| error!("invalid 'n' argument"))?;
    let function = function.value.force()?;
    for arg in args.iter().take(count) {
        arg.value.force()?;
    }
    let expr = Value::from_args(Kind::Call, call.expr.to_args().get(2..).unwrap_or_default());
    Call::new(&expr, call.env).invoke(&function, args)
}

fn visible_dots(env: &Env) -> Result<Vec<Arg>> {
    env.dots().ok_or_else(|| error!("incorrect context: the current call has no '...' to look in").in_caller())
}

/// The number of arguments in `...`.
#[builtin(name = "...length", sees = "frame", primitive, returns = "integer")]
fn dots_length(call: &Call) -> Result<usize> {
    visible_dots(call.env).map(|dots| dots.len())
}

/// The names of the arguments in `...`, without evaluating them.
#[builtin(name = "...names", sees = "frame", primitive)]
fn dots_names(call: &Call) -> Result<Option<Value>> {
    let dots = visible_dots(call.env)?;
    let is_named = dots.iter().any(|arg| arg.name.is_some());
    Ok(is_named.then(|| dots.into_iter().map(|arg| arg.name.unwrap_or_default()).collect()))
}

/// One of the arguments in `...`.
#[builtin(name = "...elt", sees = "frame", primitive)]
fn dots_element(n: i32, call: &Call) -> Result<Value> {
    if n <= 0 {
        return Err(error!("indexing '...' with non-positive index {n}").in_caller());
    }
    call.env.dots_element(n as usize)
}
