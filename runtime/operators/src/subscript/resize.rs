//! Makes a vector ready for replacement: of the right type, long enough, or without some elements.

use raot_core::{Element, Kind, Result, Str, Value, bail, try_with_capacity, with_element_type};

use crate::elementwise::elements;

/// The kind of vector that holds the elements of both `x` and `value`.
pub fn joint_kind(x: &Value, value: &Value) -> Result<Kind> {
    let (kind, other) = (x.kind(), value.kind());
    if kind.is_list_like() || kind == other || other == Kind::Null {
        return Ok(kind);
    }
    if other > Kind::Pairlist || kind != Kind::Null && other.is_atomic() && (kind == Kind::Raw || other == Kind::Raw) {
        bail!("incompatible types (from {} to {}) in subassignment type fix", value.type_name(), x.type_name());
    }
    Ok(if other == Kind::Pairlist { Kind::List } else { kind.max(other) })
}

/// `x` as a vector of `kind` with at least `length` elements, the new ones called `new_names` if those are given.
///
/// It is moved out of `x` if it has that kind. After an error `x` is as it was.
#[inline]
pub fn take_prepared(x: &mut Value, kind: Kind, length: usize, new_names: &[Str]) -> Result<Value> {
    if x.kind() == kind {
        grow(x, length, new_names)?;
        return Ok(x.take());
    }
    let mut converted = x.coerce(kind)?;
    if x.kind().is_atomic() && kind.is_list_like() {
        converted = converted.without_attributes().with_attr("names", x.names_value().cloned());
    }
    grow(&mut converted, length, new_names)?;
    Ok(converted)
}

/// Reserves as `Vec` does, so that growing one element at a time takes amortised constant time.
fn pad<T: Element>(vector: &mut Value, length: usize, filler: T) -> Result<()> {
    let padded = vector.edit(|elements: &mut Vec<T>| {
        if raot_core::memory::fallibly(|| elements.try_reserve(length - elements.len())).is_err() {
            let mut exact = try_with_capacity(length)?;
            exact.append(elements);
            *elements = exact;
        }
        elements.resize(length, filler);
        Ok(())
    });
    padded.unwrap_or(Ok(()))
}

#[inline]
fn grow(x: &mut Value, length: usize, new_names: &[Str]) -> Result<()> {
    let old_length = x.len();
    if length <= old_length {
        return Ok(());
    }
    if length > 1 << 52 {
        bail!("vector is too large");
    }
    with_element_type!(x.kind(), T => pad(x, length, T::na())?, else ());
    flatten(x);
    if !new_names.is_empty() && x.attr("names").is_none() {
        x.set_attr("names", Value::blank_vector(Kind::String, old_length)?);
    }
    if let Some(names) = x.attr_mut("names") {
        pad(names, length, Str::default())?;
        names.slice_mut::<Str>().unwrap_or_default()[old_length..][..new_names.len()].clone_from_slice(new_names);
    }
    Ok(())
}

/// An array whose length changes becomes a plain vector.
#[inline]
pub fn flatten(x: &mut Value) {
    if x.dim().is_some() {
        let names = x.names_value().cloned();
        x.remove_attr("dimnames");
        x.remove_attr("dim");
        x.set_attr("names", names);
    }
}

/// The list without the elements at `positions`. Those beyond its end are ignored.
pub fn without_elements(mut list: Value, positions: impl Iterator<Item = usize>) -> Value {
    fn remove<T: Element>(vector: &mut Value, doomed: &[usize]) {
        vector.edit(|elements: &mut Vec<T>| match *doomed {
            [position] => drop(elements.remove(position)),
            _ => {
                let mut doomed = doomed.iter().copied().peekable();
                let mut positions = 0..;
                elements.retain(|_| positions.next().is_none_or(|position| doomed.next_if_eq(&position).is_none()));
            }
        });
    }
    let length = elements::<Value>(&list).len();
    let mut doomed: Vec<usize> = positions.filter(|&position| position < length).collect();
    if doomed.is_empty() {
        return list;
    }
    doomed.sort_unstable();
    doomed.dedup();
    flatten(&mut list);
    remove::<Value>(&mut list, &doomed);
    if let Some(names) = list.attr_mut("names") {
        remove::<Str>(names, &doomed);
    }
    list
}
