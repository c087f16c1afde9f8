//! `lapply`, `sapply` and `Filter`.

use raot_core::{Arg, Call, LazyDots, Logical, Result, Value, builtin, try_with_capacity, with_slice};

use super::caller::{Caller, by_way_of};
use super::simplify::simplify;
use super::{as_iterable, labels_from};

fn answers_for(call: &Call<'_>, items: &Value, function: &Value, fixed: &[Arg]) -> Result<Vec<Value>> {
    let mut answers = try_with_capacity(items.len())?;
    Caller::for_each_element(call, items, function, fixed, |_, answer| {
        answers.push(answer);
        Ok(())
    })?;
    Ok(answers)
}

fn answers_by_way_of_lapply(call: &Call<'_>, items: &Value, function: &Value, fixed: &[Arg]) -> Result<Vec<Value>> {
    let run = |call: &Call<'_>, function: &Value| answers_for(call, items, function, fixed).map(Value::from);
    Ok(by_way_of("lapply", call, function, run)?.into_vec().unwrap_or_default())
}

/// Applies a function to each element, and returns a list.
#[builtin(name = "lapply", uses = ["as.list", "[["])]
fn lapply(
    call: &Call<'_>,
    #[name = "X"] x: &Value,
    #[name = "FUN"] function: &Value,
    fixed: LazyDots<'_>,
) -> Result<Value> {
    let items = as_iterable(call, x)?;
    Ok(Value::from(answers_for(call, &items, function, fixed.0)?).with_attr("names", items.names_value().cloned()))
}

/// Applies a function to each element, and joins answers of one length into a vector or matrix.
#[builtin(name = "sapply", uses = ["as.list", "[[", "simplify2array"])]
fn sapply(
    call: &Call<'_>,
    #[name = "X"] x: &Value,
    #[name = "FUN"] function: &Value,
    fixed: LazyDots<'_>,
    #[name = "simplify"]
    #[default = "TRUE"]
    how: &Value,
    #[name = "USE.NAMES"]
    #[default = "TRUE"]
    use_names: bool,
) -> Result<Value> {
    let items = as_iterable(call, x)?;
    let labels =
        items.names_value().cloned().or_else(|| labels_from(x).filter(|_| use_names && x.len() == items.len()));
    simplify(call, answers_by_way_of_lapply(call, &items, function, fixed.0)?, labels, how)
}

/// The elements for which a function is true.
#[builtin(name = "Filter", uses = ["as.list", "[[", "unlist", "["])]
fn filter(call: &Call<'_>, f: &Value, x: &Value) -> Result<Value> {
    let answers = answers_by_way_of_lapply(call, &as_iterable(call, x)?, f, &[])?;
    let (verdicts, one_each) = match answers.iter().map(Value::immediate_logical).collect::<Option<Vec<_>>>() {
        Some(verdicts) => (verdicts, true),
        None => (call.library("unlist", &mut [Arg::new(answers)])?.logicals()?.into_owned(), false),
    };
    let kept = verdicts.iter().enumerate().filter(|(_, verdict)| **verdict == Logical::TRUE).map(|(index, _)| index);
    if one_each && !x.has_attributes() && x.kind() <= raot_core::Kind::List {
        return Ok(with_slice!(x, all => kept.filter_map(|index| all.get(index)).cloned().collect(), else Value::NULL));
    }
    let positions: Value = kept.map(|index| (index + 1) as f64).collect();
    call.library("[", &mut [Arg::new(x.clone()), Arg::new(positions)])
}
