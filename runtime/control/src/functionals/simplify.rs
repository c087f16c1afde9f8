//! Joins the answers of a functional into a vector or a matrix.

use raot_core::{Arg, Call, Element, Kind, Result, Value, try_with_capacity, with_element_type};

/// What the argument `simplify` of `sapply` asks for, which `how` holds.
pub fn simplify(call: &Call<'_>, answers: Vec<Value>, labels: Option<Value>, how: &Value) -> Result<Value> {
    if answers.is_empty() || (how.kind() == Kind::Logical && how.as_bool() == Some(false)) {
        return Ok(Value::from(answers).with_attr("names", labels));
    }
    let Some(kind) = common_plain_kind(&answers) else {
        let higher = how.kind() == Kind::String && how.as_str().is_some_and(|word| word == "array");
        let list = Value::from(answers).with_attr("names", labels);
        return call.library("simplify2array", &mut [Arg::new(list), Arg::new(higher)]);
    };
    let size = answers[0].len();
    let cells = with_element_type!(kind, T => concatenate::<T>(&answers, size)?, else Value::NULL);
    if size == 1 {
        return Ok(cells.with_attr("names", labels));
    }
    let ticks = [answers[0].names_value().cloned(), labels];
    let dimnames = ticks.iter().any(Option::is_some).then(|| Vec::from(ticks.map(Option::unwrap_or_default)));
    Ok(cells.into_matrix(size, answers.len()).with_attr("dimnames", dimnames))
}

/// The type of the answers, if all are atomic vectors of that type and one length, with no attributes but for the
/// names of several elements.
fn common_plain_kind(answers: &[Value]) -> Option<Kind> {
    let (kind, size) = (answers.first()?.kind(), answers.first()?.len());
    let is_plain = |answer: &Value| match answer.attributes() {
        [] => true,
        [(name, _)] => size > 1 && name == "names",
        _ => false,
    };
    let alike = |answer: &Value| answer.kind() == kind && answer.len() == size && is_plain(answer);
    (kind.is_atomic() && size > 0 && answers.iter().all(alike)).then_some(kind)
}

fn concatenate<T: Element>(answers: &[Value], size: usize) -> Result<Value> {
    let mut cells = try_with_capacity::<T>(answers.len().saturating_mul(size))?;
    for answer in answers {
        match answer.slice::<T>().unwrap_or_default() {
            [only] => cells.push(only.clone()),
            several => cells.extend_from_slice(several),
        }
    }
    Ok(cells.into())
}
