//! `rep`, `rep.int` and `rep_len`.

use raot_core::builtin::invalid;
use raot_core::dispatch::try_method;
use raot_core::{
    Arg, Call, Dots, Element, Kind, Result, Signature, Str, Value, bail, builtin, error, try_with_capacity, warn,
    with_slice,
};

use crate::elements::{MAX_LENGTH, is_factor, is_vector, like, recycled};

fn count(number: f64) -> Option<usize> {
    (number > -1.0 && number <= MAX_LENGTH).then_some(number as usize)
}

/// Each element as often as `times` says for its position.
fn stretched(x: &Value, total: usize, times: &dyn Fn(usize) -> usize) -> Result<Value> {
    fn fill<T: Element>(source: &[T], total: usize, times: &dyn Fn(usize) -> usize) -> Result<Value> {
        let mut out = try_with_capacity(total)?;
        for (position, element) in source.iter().enumerate() {
            out.resize((out.len() + times(position)).min(total), element.clone());
        }
        Ok(out.into())
    }
    with_slice!(x, all => Ok(like(x, fill(all, total, times)?)), else Ok(Value::NULL))
}

/// `None` if `times` is no count, or has neither one for all elements nor one for each.
fn repeated(x: Value, times: &Value) -> Result<Option<Value>> {
    if times.len() == 1 && times.kind() != Kind::List {
        let total = times.as_f64().and_then(count).and_then(|times| count(times as f64 * x.len() as f64));
        return total.map(|total| recycled(x, total)).transpose();
    }
    let counts: Option<Vec<usize>> = times.doubles()?.iter().map(|&times| count(times)).collect();
    if let Some(&[only]) = counts.as_deref() {
        return repeated(x, &(only as f64).into());
    }
    let Some(counts) = counts.filter(|counts| counts.len() == x.len()) else { return Ok(None) };
    let total = count(counts.iter().map(|&times| times as f64).sum());
    total.map(|total| stretched(&x, total, &|position| counts[position])).transpose()
}

fn check_replicable(x: &Value) -> Result<()> {
    if is_vector(x) || matches!(x.kind(), Kind::Null | Kind::Pairlist) {
        return Ok(());
    }
    bail!("attempt to replicate an object of type '{}'", x.type_name())
}

/// `None` for an argument that is left out or `NA`.
fn optional_count(value: &Value, name: &str) -> Result<Option<usize>> {
    if value.is_missing() {
        return Ok(None);
    }
    if value.len() != 1 {
        warn!("first element used of '{name}' argument");
    }
    value
        .as_f64()
        .filter(|number| number.is_finite())
        .map(|number| count(number).ok_or_else(|| invalid(name)))
        .transpose()
}

/// Takes `times`, `length.out` and `each` from `...`. Others are for methods.
fn options(dots: &mut [Arg]) -> Result<[Value; 3]> {
    thread_local! {
        static OPTIONS: Signature = Signature::new(["times", "length.out", "each", "..."].map(Str::new).into_iter().collect());
    }
    let mut values = [Value::MISSING; 3];
    if let [only] = dots
        && only.name.is_none()
    {
        values[0] = only.value.take();
        return Ok(values);
    }
    for (arg, formal) in OPTIONS.with(|signature| signature.match_args(dots))?.into_iter().enumerate() {
        if let Some(value) = values.get_mut(formal as usize) {
            *value = dots[arg].value.take();
        }
    }
    Ok(values)
}

/// Repeats elements, as `times`, `length.out` and `each` say.
#[builtin(name = "rep", matches_names, pure, generic, primitive, returns = "mode[]")]
fn rep(x: Value, dots: Dots<'_>) -> Result<Value> {
    check_replicable(&x)?;
    let [times, length, each] = options(dots)?;
    let length = optional_count(&length, "length.out")?;
    let each = optional_count(&each, "each")?.unwrap_or(1);
    if x.is_empty() && (x.is_null() || length.unwrap_or(0) == 0) {
        return Ok(x);
    }
    if each == 0 && length.is_some_and(|length| length > 0) {
        return Err(invalid("each"));
    }
    let replicate = |mut source: Value| {
        if each != 1 {
            let total = count(source.len() as f64 * each as f64).ok_or_else(|| invalid("each"))?;
            source = stretched(&source, total.min(length.unwrap_or(total)), &|_| each)?;
        }
        match length.or(times.is_missing().then_some(source.len())) {
            Some(length) => recycled(source, length),
            None => repeated(source, &times)?.ok_or_else(|| invalid("times")),
        }
    };
    // The `NA`s that stand in for the elements of an empty vector have empty names.
    let names =
        x.names_value().map(|names| replicate(if x.is_empty() { "".into() } else { names.clone() })).transpose()?;
    let factor = is_factor(&x).then(|| x.clone());
    let result = replicate(x)?.with_attr("names", names);
    Ok(match factor {
        Some(factor) => {
            result.with_attr("levels", factor.attr("levels").cloned()).with_attr("class", factor.attr("class").cloned())
        }
        None => result,
    })
}

/// Gives an object to a method of `own` or else of `rep`.
fn by_method(call: &Call<'_>, generic: &str, x: &Value, option: Arg) -> Result<Option<Value>> {
    let args = [Arg::new(x.clone()), option];
    match try_method(generic, x, call, &args)? {
        None => try_method("rep", x, call, &args),
        found => Ok(found),
    }
}

/// Repeats a vector, or each of its elements, without its names.
#[builtin(name = "rep.int", pure, returns = "mode[]", uses = ["rep"])]
fn rep_int(call: &Call<'_>, x: Value, times: &Value) -> Result<Value> {
    if x.is_object()
        && let Some(result) = by_method(call, "rep.int", &x, Arg::named("times", times.clone()))?
    {
        return Ok(result);
    }
    check_replicable(&x)?;
    repeated(x, times)?.ok_or_else(|| error!("invalid 'times' value"))
}

/// Recycles a vector to a length, without its names.
#[builtin(name = "rep_len", pure, returns = "mode[]", uses = ["rep"])]
fn rep_len(call: &Call<'_>, x: Value, length_out: &Value) -> Result<Value> {
    if x.is_object()
        && let Some(result) = by_method(call, "rep_len", &x, Arg::named("length.out", length_out.clone()))?
    {
        return Ok(result);
    }
    if !is_vector(&x) && !x.is_null() {
        bail!("attempt to replicate non-vector");
    }
    match length_out.as_f64().and_then(count).filter(|_| length_out.len() == 1) {
        Some(1..) if x.is_null() => bail!("cannot replicate NULL to a non-zero length"),
        Some(length) if x.is_empty() && x.names_value().is_some() => {
            Ok(recycled(x, length)?.with_attr("names", recycled("".into(), length)?))
        }
        Some(length) => recycled(x, length),
        None => bail!("invalid 'length.out' value"),
    }
}
