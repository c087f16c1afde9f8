//! Expands the vectors that R stores in a compact or deferred form (ALTREP).

use raot_core::{Element, Kind, Result, Str, Value, bail, is_na_real, numbers, try_with_capacity};

use super::decoder::damaged;

/// A few damaged bytes can describe a sequence of any length, and raot must store every element.
const LONGEST_SEQUENCE: f64 = (1 << 28) as f64;

/// `class` is a pairlist that starts with the name of the form.
pub(super) fn expand(class: &Value, state: &Value) -> Result<Value> {
    let name = class.element(0).and_then(|name| name.as_symbol()).ok_or_else(damaged)?;
    let first_part = || state.element(0).filter(|_| state.kind().is_list_like()).ok_or_else(damaged);
    match name.as_str() {
        "compact_intseq" => sequence(state, f64::from(i32::MAX), |number| number as i32),
        "compact_realseq" => sequence(state, f64::MAX, |number| number),
        "deferred_string" => {
            let (source, penalty) = (first_part()?, state.element(1).and_then(|penalty| penalty.as_i32()).unwrap_or(0));
            let text = |&x: &f64| {
                if is_na_real(x) { Str::NA } else { numbers::double_to_string_with_penalty(x, penalty).into() }
            };
            match source.slice() {
                Some(doubles) => Ok(doubles.iter().map(text).collect()),
                None => Ok(source.texts()?.into_owned().into()),
            }
        }
        name if name.starts_with("wrap_") => {
            let wrapped = first_part()?;
            let is_vector = wrapped.kind().is_atomic() || wrapped.kind() == Kind::List;
            if is_vector { Ok(wrapped.without_attributes()) } else { Err(damaged()) }
        }
        name => bail!("raot cannot read a vector of the ALTREP class '{name}'"),
    }
}

fn sequence<T: Element>(state: &Value, largest: f64, convert: impl Fn(f64) -> T) -> Result<Value> {
    let &[length, start, step] = &*state.doubles()? else { return Err(damaged()) };
    let is_in_range = |number: f64| number.abs() <= largest;
    if length < 0.0 || length.fract() != 0.0 || step.abs() != 1.0 {
        return Err(damaged());
    }
    if length > LONGEST_SEQUENCE {
        bail!("raot does not read a compact sequence of {length} elements");
    }
    if !is_in_range(start) || !is_in_range(start + step * (length - 1.0)) {
        return Err(damaged());
    }
    let mut elements = try_with_capacity(length as usize)?;
    elements.extend((0..length as usize).map(|index| convert(start + step * index as f64)));
    Ok(elements.into())
}
