//! `Reduce`.

use raot_core::{Arg, Call, Result, Value, builtin};

use super::caller::Caller;
use super::simplify::simplify;
use super::{counted_elements, subscript_call};

thread_local! {
    /// The calls that R shows for a fold from the left and from the right.
    static STEP_CALLS: [Value; 2] = {
        let (total, element) = (Value::symbol("init"), subscript_call("[[", Value::symbol("x"), [Value::symbol("i")]));
        [[&total, &element], [&element, &total]]
            .map(|operands| Value::call(Value::symbol("f"), operands.map(|operand| Arg::new(operand.clone()))))
    };
}

/// The successive totals in the order of the elements. Storing a `NULL` removes its place, as `[[<-` does in R.
fn laid_out(totals: Vec<Value>, right: bool) -> Vec<Value> {
    let count = totals.len();
    let mut places = vec![Value::NULL; count];
    for (step, total) in totals.into_iter().enumerate() {
        let place = if right { count - 1 - step } else { step };
        if !total.is_null() {
            places.resize(places.len().max(place + 1), Value::NULL);
            places[place] = total;
        } else if place < places.len() {
            places.remove(place);
        }
    }
    places
}

/// Combines the elements with a function of two arguments, from the left or the right.
#[builtin(name = "Reduce", uses = ["as.list", "[[", "length", "simplify2array"])]
fn reduce(
    call: &Call<'_>,
    f: &Value,
    x: &Value,
    init: Option<Value>,
    #[default = "FALSE"] right: bool,
    #[default = "FALSE"] accumulate: bool,
) -> Result<Value> {
    let length = |list: &Value| Ok(call.library("length", &mut [Arg::new(list.clone())])?.as_usize().unwrap_or(0));
    let items = counted_elements(call, x, length)?;
    let element = |index: usize| items.element(index).unwrap_or_default();
    let mut order = (0..items.len()).map(|step| if right { items.len() - 1 - step } else { step });
    let Some(mut total) = init.or_else(|| order.next().map(element)) else { return Ok(Value::NULL) };
    let mut history = Vec::new();
    let shown = STEP_CALLS.with(|calls| calls[usize::from(right)].clone());
    let total = Caller::enter(call, f, shown, [None, None], &[], |caller| {
        caller.reveal("x", items.clone())?;
        for index in order {
            if accumulate {
                history.push(total.clone());
            }
            if caller.is_observed() {
                caller.reveal("init", total.clone())?;
                caller.reveal("i", (index + 1).into())?;
            }
            total = caller.call(if right { [element(index), total] } else { [total, element(index)] })?;
        }
        Ok(total)
    })?;
    if !accumulate || items.is_empty() {
        return Ok(total);
    }
    history.push(total);
    let history = laid_out(history, right);
    let all_single = history.iter().all(|value| value.len() == 1);
    simplify(call, history, None, &all_single.into())
}
