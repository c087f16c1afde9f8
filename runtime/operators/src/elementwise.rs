//! What all elementwise operations share: recycling, reuse of buffers, and the attributes of the result.

use std::rc::Rc;

use raot_core::{Attributes, Element, Kind, Result, Value, bail, warn};

/// Applies `f` to pairs, recycling the shorter side. Each common case is a loop that vectorises.
#[inline]
pub fn zip_map<A, B, R: Element>(left: &[A], right: &[B], mut f: impl FnMut(&A, &B) -> R) -> Value {
    match (left, right) {
        _ if left.len() == right.len() => Value::from_exact(left.iter().zip(right).map(|(a, b)| f(a, b))),
        (_, [b]) => Value::from_exact(left.iter().map(|a| f(a, b))),
        ([a], _) => Value::from_exact(right.iter().map(|b| f(a, b))),
        ([], _) | (_, []) => Vec::<R>::new().into(),
        _ => {
            let mut results = Vec::with_capacity(left.len().max(right.len()));
            let period = left.len().min(right.len());
            for start in (0..left.len().max(right.len())).step_by(period) {
                let (left, right) = if left.len() > period { (&left[start..], right) } else { (left, &right[start..]) };
                results.extend(left.iter().zip(right).map(|(a, b)| f(a, b)));
            }
            results.into()
        }
    }
}

#[inline]
fn zip_into<T: Copy>(target: &mut [T], other: &[T], mut f: impl FnMut(T, T) -> T) {
    if let [b] = *other {
        target.iter_mut().for_each(|a| *a = f(*a, b));
        return;
    }
    for chunk in target.chunks_mut(other.len()) {
        chunk.iter_mut().zip(other).for_each(|(a, &b)| *a = f(*a, b));
    }
}

/// [`zip_map`] for two vectors of `T`, in the buffer of one that nothing else refers to.
/// The result may keep that operand's attributes.
#[inline]
pub fn zip_reusing<T: Element + Copy>(mut left: Value, mut right: Value, mut f: impl FnMut(T, T) -> T) -> Value {
    let holds_result = |operand: &Value, other: &Value| {
        !operand.is_shared() && operand.len() >= other.len().max(2) && !other.is_empty()
    };
    if holds_result(&left, &right) {
        zip_into(left.slice_mut().unwrap_or_default(), elements(&right), f);
        left
    } else if holds_result(&right, &left) {
        zip_into(right.slice_mut().unwrap_or_default(), elements(&left), |b, a| f(a, b));
        right
    } else {
        zip_map(elements(&left), elements(&right), |&a, &b| f(a, b))
    }
}

/// Applies `f` to a vector of `T`, in place if nothing else refers to it. Attributes stay.
#[inline]
pub fn map_reusing<T: Element + Copy>(mut x: Value, mut f: impl FnMut(T) -> T) -> Value {
    if x.is_shared() || x.len() < 2 {
        return Value::from_exact(elements(&x).iter().map(|&element| f(element))).with_attributes_of(&x);
    }
    x.slice_mut().unwrap_or_default().iter_mut().for_each(|element| *element = f(*element));
    x
}

/// The elements of a vector that is known to hold `T`.
#[inline]
pub fn elements<T: Element>(vector: &Value) -> &[T] {
    vector.slice().unwrap_or_default()
}

/// `x` itself if it is of this kind, so that it stays unshared.
#[inline]
pub fn into_kind(x: Value, kind: Kind) -> Result<Value> {
    if x.kind() == kind { Ok(x) } else { x.coerce(kind) }
}

/// Whether an attribute describes the layout of the elements.
pub fn is_structural(name: &str) -> bool {
    matches!(name, "names" | "dim" | "dimnames")
}

/// Gives `result` the names, dim and dimnames of `model`.
pub fn with_structure_of(mut result: Value, model: &Value) -> Value {
    if model.attributes().iter().all(|(name, _)| is_structural(name)) && !model.is_s4() {
        return result.with_attributes_of(model);
    }
    for name in ["names", "dim", "dimnames"] {
        result.set_attr(name, model.attr(name).cloned());
    }
    result
}

/// Which attributes of its operands an operator passes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inherit {
    /// All of them, as arithmetic does.
    Everything,
    /// Names, dimensions and time series, as comparison and logic do.
    Structure,
}

/// The attributes of a binary operation's result, worked out before an operand's buffer is reused.
pub struct ResultAttributes(Option<Rc<Attributes>>);

impl ResultAttributes {
    /// Also checks that the operands conform.
    #[inline]
    pub fn of(left: &Value, right: &Value, inherit: Inherit) -> Result<Self> {
        let attributes =
            if left.has_attributes() || right.has_attributes() { merge(left, right, inherit)? } else { None };
        warn_of_partial_recycling(left, right);
        Ok(Self(attributes))
    }

    #[inline]
    pub fn apply(self, mut result: Value) -> Value {
        result.set_shared_attributes(self.0);
        result
    }
}

#[inline]
fn warn_of_partial_recycling(left: &Value, right: &Value) {
    let (shorter, longer) = (left.len().min(right.len()), left.len().max(right.len()));
    if shorter > 1 && shorter != longer && longer % shorter != 0 {
        warn!("longer object length is not a multiple of shorter object length");
    }
}

fn merge(left: &Value, right: &Value, inherit: Inherit) -> Result<Option<Rc<Attributes>>> {
    let length = if left.is_empty() || right.is_empty() { 0 } else { left.len().max(right.len()) };
    let shaped = result_shape(left, right, length, inherit)?;
    // Empty arithmetic takes the right operand's names only where the left has names of another length.
    if length == 0 && !shaped && inherit == Inherit::Everything && left.attr("names").is_none() {
        return Ok(None);
    }
    // An empty vector's names do not pass to what it makes with an array of elements.
    if length == 0 && !shaped && [left, right].iter().any(|operand| operand.dim().is_some() && operand.len() > 1) {
        return Ok(None);
    }
    for (operand, other) in [(left, right), (right, left)] {
        if operand.len() == length
            && shaped == (operand.dim().is_some() || other.dim().is_some())
            && adds_nothing(other, operand)
            && passes_unchanged(operand, inherit)
        {
            return Ok(operand.shared_attributes().cloned());
        }
    }
    if matches!((left.attr("tsp"), right.attr("tsp")), (Some(a), Some(b)) if a.slice::<f64>() != b.slice()) {
        bail!("non-conformable time-series");
    }

    let mut holder = Value::from(Vec::<u8>::new());
    let full_length = |operand: &&Value| operand.len() == length;
    if inherit == Inherit::Everything && length > 0 {
        for operand in [right, left].into_iter().filter(full_length) {
            for (name, value) in operand.attributes().iter().filter(|(name, _)| !is_structural(name)) {
                holder.set_attr(name, value.clone());
            }
            if operand.is_s4() {
                holder.set_s4(true);
            }
        }
    }
    let first_with = |name: &str| [left, right].into_iter().filter(full_length).find_map(|x| x.attr(name)).cloned();
    if shaped {
        holder.set_attr("dim", first_with("dim"));
        holder.set_attr("dimnames", first_with("dimnames"));
    } else if length == 0 || left.dim().is_none() && (right.dim().is_none() || is_overwritten(left)) {
        holder.set_attr("names", first_with("names"));
    }
    if let Some(series) = [left, right].into_iter().find(|operand| operand.attr("tsp").is_some() && length > 0) {
        if series.len() < length {
            bail!("time-series/vector length mismatch");
        }
        holder.set_attr("tsp", series.attr("tsp").cloned());
        holder.set_attr("class", series.attr("class").cloned());
    }
    Ok(holder.shared_attributes().cloned())
}

/// Whether R computes the result in this left operand, whose names then survive an array of one cell.
fn is_overwritten(left: &Value) -> bool {
    left.kind() == Kind::Double && !left.is_shared()
}

/// Whether `other` has no attribute that could show in a result with those of `own`.
fn adds_nothing(other: &Value, operand: &Value) -> bool {
    match (other.shared_attributes(), operand.shared_attributes()) {
        (None, _) => true,
        (Some(a), Some(b)) => {
            Rc::ptr_eq(a, b) || other.attributes().len() == 1 && other.dim().is_some() && operand.dim().is_some()
        }
        (Some(_), None) => false,
    }
}

/// Whether the block of attributes is already what a result would get: structural ones come last.
fn passes_unchanged(operand: &Value, inherit: Inherit) -> bool {
    let attributes = operand.attributes();
    let others = attributes.iter().take_while(|(name, _)| !is_structural(name)).count();
    let structure_is_plain = match &attributes[others..] {
        [] | [_] => true,
        [(first, _), (second, _)] => first == "dim" && second == "dimnames",
        _ => false,
    };
    structure_is_plain && (others == 0 || inherit == Inherit::Everything && !operand.is_empty())
}

/// Whether the result is an array.
fn result_shape(left: &Value, right: &Value, length: usize, inherit: Inherit) -> Result<bool> {
    let (array, order) = match (left.dim(), right.dim()) {
        (None, None) => return Ok(false),
        (Some(a), Some(b)) if a == b => return Ok(true),
        (Some(_), Some(_)) => bail!("non-conformable arrays"),
        (Some(_), None) => (left, "array-vector"),
        (None, Some(_)) => (right, "vector-array"),
    };
    if array.len() == length || length == 0 {
        return Ok(array.len() == length);
    }
    if array.len() != 1 || inherit != Inherit::Everything {
        warn_of_partial_recycling(left, right);
        bail!("dims [product {}] do not match the length of object [{length}]", array.len());
    }
    warn!("Recycling array of length 1 in {order} arithmetic is deprecated.\n  Use c() or as.vector() instead.\n");
    Ok(false)
}
