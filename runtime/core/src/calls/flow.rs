//! What `if`, `&&`, `switch` and `for` make of a value. Boxed code and the evaluator both ask here.

use crate::condition::warn_now;
use crate::conditions::report::deparse_line;
use crate::{Error, Kind, Logical, Result, Str, Value, bail, error};

/// The test of `if` and `while`.
pub fn condition(value: &Value) -> Result<bool> {
    match (value.len(), value.as_bool()) {
        (1, Some(truth)) => Ok(truth),
        (0, _) => bail!("argument is of length zero"),
        (1, None) if value.kind() == Kind::Logical => bail!("missing value where TRUE/FALSE needed"),
        (1, None) => bail!("argument is not interpretable as logical"),
        _ => bail!("the condition has length > 1"),
    }
}

/// An operand of `operator`, which is `&&` or `||`.
pub fn logical_operand(value: &Value, operator: &str, is_second: bool, call: &Value) -> Result<Logical> {
    if !value.kind().is_number() && value.kind() != Kind::Complex || value.inherits("factor") {
        bail!("invalid '{}' type in 'x {operator} y'", if is_second { 'y' } else { 'x' });
    }
    if value.len() > 1 {
        warn_now(&format!("'length(x) = {} > 1' in coercion to 'logical(1)'", value.len()), call)?;
    }
    Ok(value.first::<Logical>().unwrap_or(Logical::NA))
}

/// The arguments of `switch` after the first.
pub trait Alternatives {
    fn count(&self) -> usize;
    fn name(&self, position: usize) -> Option<&Str>;
    /// As written: `MISSING` for an empty one.
    fn code(&self, position: usize) -> &Value;
}

/// The position of the alternative to evaluate, which is never an empty one.
#[inline]
pub fn switch(selector: &Value, alternatives: &impl Alternatives, call: &Value) -> Result<Option<usize>> {
    if selector.len() != 1 || selector.kind() > Kind::Expression {
        bail!("EXPR must be a length 1 vector");
    }
    if selector.inherits("factor") {
        let advice = "Consider using 'switch(as.character( * ), ...)' instead.";
        warn_now(&format!("EXPR is a \"factor\", treated as integer.\n {advice}"), call)?;
    }
    if alternatives.count() == 0 {
        return warn_now("'switch' with no alternatives", call).map(|()| None);
    }
    if let Some([key]) = selector.slice::<Str>() {
        return by_name(key, alternatives);
    }
    let position = selector.as_usize().and_then(|number| number.checked_sub(1));
    match position.filter(|&position| position < alternatives.count()) {
        Some(position) if alternatives.code(position).is_missing() => {
            Err(error!("empty alternative in numeric switch").in_caller())
        }
        position => Ok(position),
    }
}

#[inline]
fn by_name(key: &Str, alternatives: &impl Alternatives) -> Result<Option<usize>> {
    let (count, key) = (alternatives.count(), if key.is_na() { &Str::new("NA") } else { key });
    let mut defaults = (0..count).filter(|&position| alternatives.name(position).is_none());
    let default = defaults.next();
    if let Some(both) = default.zip(defaults.next()) {
        let [first, second] = [both.0, both.1].map(|position| deparse_line(alternatives.code(position)));
        return Err(error!("duplicate 'switch' defaults: '{first}' and '{second}'").in_caller());
    }
    let is_present = |position: &usize| !alternatives.code(*position).is_missing();
    match (0..count).find(|&position| alternatives.name(position) == Some(key)) {
        Some(start) => Ok((start..count).find(is_present)),
        None if default.as_ref().is_none_or(is_present) => Ok(default),
        None => Err(error!("argument is missing, with no default").in_caller()),
    }
}

/// The vector or list whose elements a `for` loop goes through.
#[inline]
pub fn loop_sequence(sequence: Value) -> Result<Value> {
    if sequence.kind() >= Kind::Call {
        bail!("invalid for() loop sequence");
    }
    let Some(levels) = sequence.inherits("factor").then(|| sequence.attr("levels")?.slice::<Str>()).flatten() else {
        return Ok(sequence);
    };
    let label = |&code: &i32| levels.get((code as usize).wrapping_sub(1)).cloned().unwrap_or(Str::NA);
    Ok(sequence.integers()?.iter().map(label).collect())
}

/// The error for `break` or `next` outside any loop.
#[cold]
pub fn stray_jump() -> Error {
    error!("no loop for break/next, jumping to top level").in_caller()
}
