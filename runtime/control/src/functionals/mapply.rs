//! `mapply` and `Map`: a function applied to several vectors in step.

use raot_core::stand_in::Locals;
use raot_core::{Arg, Call, Dots, Env, Kind, Result, Value, bail, builtin, error, try_with_capacity, warn};

use super::caller::{Caller, by_way_of};
use super::simplify::simplify;
use super::{labels_from, subscript_call};

thread_local! {
    static LOCALS: Locals = Locals::new(&["FUN", "dots", "MoreArgs"]);
    /// The call that R's stack shows inside `Map`.
    static MAP_CALL: Value = {
        let parts = [Arg::named("FUN", Value::symbol("f")), Arg::new(Value::symbol("...")), Arg::named("SIMPLIFY", false)];
        Value::call(Value::symbol("mapply"), parts)
    };
}

/// The elements of `x` as `length` and `[[` see them, in a plain vector.
fn elements_of(call: &Call<'_>, x: &Value) -> Result<Value> {
    if !x.is_object() && !matches!(x.kind(), Kind::Null) && x.element(0).is_none() && !x.is_empty() {
        return Err(error!("object of type '{}' is not subsettable", x.type_name()));
    }
    if !x.is_object() || x.class().is_some_and(|classes| classes == ["data.frame"]) {
        return Ok(x.clone());
    }
    let count = call.library("length", &mut [Arg::new(x.clone())])?.as_usize().unwrap_or(0);
    let element = |position: usize| call.library("[[", &mut [Arg::new(x.clone()), Arg::new(position)]);
    Ok((1..=count).map(element).collect::<Result<Vec<_>>>()?.into())
}

/// The call that R shows for the first step: the function itself, applied to `dots[[k]][[1L]]`.
fn shown_call(function: &Value, vectors: &[Arg], fixed: &[Arg]) -> Value {
    let element = |(position, vector): (usize, &Arg)| {
        let whole = subscript_call("[[", Value::symbol("dots"), [(position + 1).into()]);
        Arg { name: vector.name.clone(), value: subscript_call("[[", whole, [1.into()]) }
    };
    Value::call(function.clone(), vectors.iter().enumerate().map(element).chain(fixed.iter().cloned()))
}

/// Makes the arguments in that call those for `step`.
#[inline(always)]
fn show_step(written: &mut [Value], vectors: &[Arg], step: usize) {
    for (element, vector) in written.iter_mut().zip(vectors) {
        if let Some([_, _, index]) = element.slice_mut::<Value>() {
            *index = (if step < vector.value.len() { step } else { step % vector.value.len() } + 1).into();
        }
    }
}

fn answers_for(call: &Call<'_>, function: &Value, given: &[Arg], more_args: &Value) -> Result<Vec<Value>> {
    if !matches!(more_args.kind(), Kind::Null | Kind::List | Kind::Pairlist) {
        bail!("argument 'MoreArgs' of 'mapply' is not a list or pairlist");
    }
    let (function, written) = (call.match_function(function)?, more_args.to_args());
    // `MoreArgs` become part of each call, so code among them is evaluated.
    let passed = |arg: &Arg| Arg { name: arg.name.clone(), value: raot_language::delay(&arg.value, &Env::namespace()) };
    let fixed: Vec<Arg> = written.iter().map(passed).collect();
    let plain = |vector: &Arg| Ok(Arg { name: vector.name.clone(), value: elements_of(call, &vector.value)? });
    let vectors = given.iter().map(plain).collect::<Result<Vec<_>>>()?;
    let lengths = || vectors.iter().map(|vector| vector.value.len());
    let count = if lengths().any(|length| length == 0) { 0 } else { lengths().max().unwrap_or(0) };
    let mut answers = try_with_capacity(count)?;
    let names = vectors.iter().map(|vector| vector.name.clone());
    let run = |frame: &Env| {
        let mut caller = Caller::new(&function, frame, shown_call(&function, &vectors, &written), names, &fixed);
        for step in 0..count {
            show_step(caller.written(), &vectors, step);
            let recycled = |x: &Value| x.element(step).or_else(|| x.element(step % x.len())).unwrap_or_default();
            vectors.iter().enumerate().for_each(|(position, vector)| caller.give(position, recycled(&vector.value)));
            answers.push(caller.call_with_given(vectors.len())?);
        }
        Ok(Value::NULL)
    };
    let values = [function.clone(), Value::from_args(Kind::List, given), more_args.clone()];
    LOCALS.with(|locals| call.in_frame_with(locals, values, run))?;
    if count > 0 && lengths().any(|length| count % length != 0) {
        warn!("longer argument not a multiple of length of shorter");
    }
    Ok(answers)
}

/// The names of the first vector, or its strings, padded with `NA` if it was recycled.
fn labels_of_first(call: &Call<'_>, vectors: &[Arg], count: usize) -> Result<Option<Value>> {
    let Some(first) = vectors.first().map(|vector| &vector.value) else { return Ok(None) };
    let labels = if first.is_object() && first.kind() != Kind::String {
        Some(call.library("names", &mut [Arg::new(first.clone())])?)
    } else {
        labels_from(first)
    };
    let mut labels = labels.and_then(Value::into_vec::<raot_core::Str>);
    if let Some(labels) = &mut labels {
        labels.resize(count, raot_core::Str::NA);
    }
    Ok(labels.map(Value::from))
}

/// Applies a function to the first elements of the vectors in `...`, then to the second ones, and so on.
#[builtin(name = "mapply", sees = "nothing", uses = ["simplify2array", "length", "names", "[["])]
fn mapply(
    call: &Call<'_>,
    #[name = "FUN"] function: &Value,
    vectors: Dots<'_>,
    #[name = "MoreArgs"]
    #[default = "NULL"]
    more_args: &Value,
    #[name = "SIMPLIFY"]
    #[default = "TRUE"]
    how: &Value,
    #[name = "USE.NAMES"]
    #[default = "TRUE"]
    use_names: bool,
) -> Result<Value> {
    let answers = answers_for(call, function, vectors, more_args)?;
    let labels = if use_names { labels_of_first(call, vectors, answers.len())? } else { None };
    simplify(call, answers, labels, how)
}

/// `mapply` that always returns a list.
#[builtin(name = "Map", sees = "nothing", uses = ["length", "names", "[["])]
fn map(call: &Call<'_>, f: &Value, given: Dots<'_>) -> Result<Value> {
    let mut vectors = given.to_vec();
    let mut take_option = |name: &str| {
        let position = vectors.iter().position(|arg| arg.name.as_ref().is_some_and(|label| label == name));
        position.map(|position| vectors.remove(position).value)
    };
    let more_args = take_option("MoreArgs").unwrap_or_default();
    let use_names = take_option("USE.NAMES").is_none_or(|flag| flag.as_bool() == Some(true));
    if take_option("SIMPLIFY").is_some() {
        bail!("formal argument \"SIMPLIFY\" matched by multiple actual arguments");
    }
    let f = call.match_function(f)?;
    let answers = by_way_of(&MAP_CALL, call, |call| answers_for(call, &f, &vectors, &more_args).map(Value::from))?;
    let labels = if use_names { labels_of_first(call, &vectors, answers.len())? } else { None };
    Ok(answers.with_attr("names", labels))
}

/// `mapply` on a list of vectors, with no names and no simplification.
#[builtin(name = ".mapply", sees = "nothing", uses = ["length", "[["])]
fn bare_mapply(
    call: &Call<'_>,
    #[name = "FUN"] function: &Value,
    dots: &Value,
    #[name = "MoreArgs"] more_args: &Value,
) -> Result<Vec<Value>> {
    answers_for(call, function, &dots.to_args(), more_args)
}
