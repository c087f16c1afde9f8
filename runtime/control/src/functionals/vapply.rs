//! `vapply`, which checks each answer against a template and writes it straight into the result.

use raot_core::{
    Arg, Call, Convert, Kind, Lazy, LazyDots, Result, Value, bail, builtin, try_with_capacity, with_element_type,
};

use super::caller::{Caller, function_meant};
use super::{as_iterable, labels_from};

/// Applies a function whose answers have the type and length of `FUN.VALUE` to each element.
#[builtin(name = "vapply", sees = "nothing", uses = ["as.list", "[["])]
fn vapply(
    call: &Call<'_>,
    #[name = "X"] x: Lazy<'_>,
    #[name = "FUN"] function: Lazy<'_>,
    #[name = "FUN.VALUE"] template: Lazy<'_>,
    fixed: LazyDots<'_>,
    #[name = "USE.NAMES"]
    #[default = "TRUE"]
    use_names: bool,
) -> Result<Value> {
    let function = &function_meant(call, function)?;
    let (items, template) = (as_iterable(call, &x.force()?)?, &template.force()?);
    let (cells, first) = with_element_type!(template.kind(), T => {
        fill::<T>(call, &items, function, fixed.0, template)?
    }, else bail!("'FUN.VALUE' must be a vector"));
    // R makes a list of anything with other attributes than names, and the strings of a list are no labels.
    let is_listed = items.names_value().is_none() && items.has_attributes();
    let labels = labels_from(&items).filter(|_| use_names && !is_listed);
    if template.len() == 1 {
        return Ok(cells.with_attr("names", labels));
    }
    let mut extents = template.dim().map_or_else(|| vec![template.len() as i32], <[i32]>::to_vec);
    let rank = extents.len();
    extents.push(items.len() as i32);
    let inner = |answer: &Value| match template.dim() {
        Some(_) => answer.attr("dimnames").and_then(Value::slice::<Value>).map(<[Value]>::to_vec),
        None => answer.names_value().map(|names| vec![names.clone()]),
    };
    let inner = inner(template).or_else(|| inner(&first)).filter(|ticks| use_names && ticks.len() == rank);
    let ticks = (inner.is_some() || labels.is_some()).then(|| {
        let mut ticks = inner.unwrap_or_else(|| vec![Value::NULL; rank]);
        ticks.push(labels.filter(|names| !names.is_empty()).into());
        ticks
    });
    Ok(cells.with_attr("dim", extents).with_attr("dimnames", ticks))
}

/// All answers end to end, and the first of them.
fn fill<T: Convert>(
    call: &Call<'_>,
    items: &Value,
    function: &Value,
    fixed: &[Arg],
    template: &Value,
) -> Result<(Value, Value)> {
    let size = template.len();
    let mut cells = try_with_capacity::<T>(items.len().saturating_mul(size))?;
    let mut first = Value::NULL;
    Caller::for_each_element(call, items, function, fixed, |index, answer| {
        match answer.slice::<T>() {
            Some([only]) if size == 1 && answer.kind() == T::KIND => cells.push(only.clone()),
            _ => {
                check_answer(&answer, template, index + 1)?;
                cells.extend_from_slice(&answer.to::<T>()?);
            }
        }
        if index == 0 {
            first = answer;
        }
        Ok(())
    })?;
    Ok((cells.into(), first))
}

fn check_answer(answer: &Value, template: &Value, position: usize) -> Result<()> {
    if answer.len() != template.len() {
        bail!("values must be length {},\n but FUN(X[[{position}]]) result is length {}", template.len(), answer.len());
    }
    let (found, wanted) = (answer.kind(), template.kind());
    if found != wanted && !(found.is_number() && found < wanted && wanted <= Kind::Complex) {
        let (found, wanted) = (answer.type_name(), wanted.name());
        bail!("values must be type '{wanted}',\n but FUN(X[[{position}]]) result is type '{found}'");
    }
    Ok(())
}
