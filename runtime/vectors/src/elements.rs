//! Copying elements of any type into new vectors.

use raot_core::{Element, Kind, Logical, Result, Value, try_with_capacity, with_slice};

/// The longest vector that R can have.
pub(crate) const MAX_LENGTH: f64 = 4_503_599_627_370_496.0;

/// Below this length a vector is built without a separate buffer.
pub(crate) const SHORT: usize = 32;

pub(crate) fn is_vector(x: &Value) -> bool {
    x.kind().is_atomic() || matches!(x.kind(), Kind::List | Kind::Expression)
}

pub(crate) fn is_factor(x: &Value) -> bool {
    x.kind() == Kind::Integer && x.inherits("factor")
}

/// A vector of the items, or R's error if there is no room for it.
pub(crate) fn build<T: Element>(items: impl ExactSizeIterator<Item = T>) -> Result<Value> {
    if items.len() <= SHORT {
        return Ok(Value::from_exact(items));
    }
    let mut elements = try_with_capacity(items.len())?;
    elements.extend(items);
    Ok(elements.into())
}

/// Gives elements taken from `source` its kind, if that is an expression.
pub(crate) fn like(source: &Value, elements: Value) -> Value {
    if source.kind() == Kind::Expression { elements.with_list_kind(Kind::Expression) } else { elements }
}

/// The elements at these positions, without attributes.
pub(crate) fn gather(x: &Value, positions: &[u32]) -> Value {
    with_slice!(x, all => like(x, Value::from_exact(positions.iter().map(|&at| &all[at as usize]).cloned())), else {
        Value::NULL
    })
}

/// The elements at these positions, with their names.
pub(crate) fn gather_named(x: &Value, positions: &[u32]) -> Value {
    gather(x, positions).with_attr("names", x.names_value().map(|names| gather(names, positions)))
}

/// Appends `count` elements, going round `source` as often as needed, or `NA` if it is empty.
pub(crate) fn extend_recycled<T: Element>(out: &mut Vec<T>, source: &[T], count: usize) {
    let start = out.len();
    match source {
        [] => out.resize(start + count, T::na()),
        [only] => out.resize(start + count, only.clone()),
        _ => {
            out.extend_from_slice(&source[..source.len().min(count)]);
            while out.len() < start + count {
                let done = out.len() - start;
                out.extend_from_within(start..start + done.min(count - done));
            }
        }
    }
}

/// `x` without attributes, recycled or cut to `length`. An unshared vector of that length is not copied.
pub(crate) fn recycled(x: Value, length: usize) -> Result<Value> {
    fn fill<T: Element>(source: &[T], length: usize) -> Result<Value> {
        if length <= SHORT && !source.is_empty() {
            let mut round = source.iter().cycle();
            return build((0..length).map(|_| round.next().unwrap_or(&source[0]).clone()));
        }
        let mut out = try_with_capacity(length)?;
        extend_recycled(&mut out, source, length);
        Ok(out.into())
    }
    if x.len() == length && is_vector(&x) {
        return Ok(x.without_attributes().kept_apart());
    }
    if let Some(&[Logical(flag @ 0..=1)]) = x.slice()
        && let Some(flags) = Value::many_flags(flag == 1, length)
    {
        return Ok(flags);
    }
    with_slice!(x, all => Ok(like(&x, fill(all, length)?)), else Ok(Value::NULL))
}

/// Positions are 32 bits wide, which halves the memory that sorting and hashing move.
pub(crate) fn indexable(length: usize) -> Result<usize> {
    if length > i32::MAX as usize {
        raot_core::bail!("raot does not support this operation on vectors of 2^31 or more elements");
    }
    Ok(length)
}

/// Copies the attributes that are not in `except`, in their order.
pub(crate) fn copy_attributes(to: &mut Value, from: &Value, except: &[&str]) {
    for (name, value) in from.attributes() {
        if !except.contains(&name.as_str()) {
            to.set_attr(name, value.clone());
        }
    }
    if from.is_s4() && !except.contains(&"class") {
        to.set_s4(true);
    }
}
