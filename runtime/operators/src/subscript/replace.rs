//! `x[...] <- value`.

use raot_core::{Arg, Convert, Dots, Kind, Result, Str, Value, bail, builtin, warn, with_element_type};
use smallvec::SmallVec;

use super::positions::{self, Block, NA, Positions};
use super::resize::{flatten, joint_kind, take_prepared, without_elements};
use super::{not_subsettable, split_replacement, tidy_language};

const NOT_A_MULTIPLE: &str = "number of items to replace is not a multiple of replacement length";
const NA_SUBSCRIPT: &str = "NAs are not allowed in subscripted assignments";

/// Replaces the elements that the subscripts select.
/// Differs from R: R is wrong for a symbol assigned into a list: it warns and removes the element. Here it is stored.
#[builtin(name = "[<-", pure, primitive, generic)]
fn replace(dots: Dots) -> Result<Value> {
    let (x, subscripts, value) = split_replacement(dots)?;
    if value.is_missing() {
        bail!("argument \"value\" is missing, with no default");
    }
    if x.kind() > Kind::Call {
        return Err(not_subsettable(x));
    }
    if x.is_empty() && value.is_empty() && (x.is_null() || x.kind() == value.kind() || value.kind() == Kind::List) {
        return Ok(x.take());
    }
    let embedded = (x.kind().is_list_like() && value.kind() == Kind::S4).then(|| {
        raot_core::warn!("implicit list embedding of S4 objects is deprecated");
        Value::from(vec![value.clone()])
    });
    let value = embedded.as_ref().unwrap_or(value);
    if x.kind().is_list_like() && value.kind() > Kind::Symbol {
        match value.kind() {
            Kind::Env => bail!("environments cannot be coerced to other types"),
            _ => bail!("cannot coerce type '{}' to vector of type 'list'", value.type_name()),
        }
    }
    let kind = match joint_kind(x, value)? {
        Kind::Pairlist => Kind::List,
        kind => kind,
    };
    Ok(tidy_language(match subscripts {
        [] => in_vector(x, kind, const { &Value::MISSING }, value)?,
        [index] => in_vector(x, kind, &index.value, value)?,
        _ => in_array(x, kind, subscripts, value)?,
    }))
}

fn in_vector(x: &mut Value, kind: Kind, index: &Value, value: &Value) -> Result<Value> {
    // Assigning by name makes a plain vector of an array, even when there are no names to assign.
    let is_by_name = index.kind() == Kind::String && !positions::is_matrix_subscript(x, index);
    let (positions, new_names) = match index.slice::<Str>() {
        Some(names) if is_by_name => positions::extending_by_name(x, names),
        _ => (positions::in_vector(x, index)?, Vec::new()),
    };
    let length = if index.kind() == Kind::Logical { index.len() } else { positions.reach() };
    if value.is_null() && kind.is_list_like() {
        let mut target = take_prepared(x, kind, length, &new_names)?;
        if is_by_name {
            flatten(&mut target);
        }
        return Ok(without_elements(target, positions.iter()));
    }
    if value.len() > 1 && positions.has_na() {
        bail!("{NA_SUBSCRIPT}");
    }
    if positions.len() > 0 && value.is_empty() {
        bail!("replacement has length zero");
    }
    let mut target = if value.len() > 1 && !positions.len().is_multiple_of(value.len()) {
        warn!("{NOT_A_MULTIPLE}");
        // A handler of the warning may leave the assignment, and must find the original unchanged.
        take_prepared(&mut x.clone(), kind, length, &new_names)?
    } else {
        take_prepared(x, kind, length, &new_names)?
    };
    if is_by_name && !target.is_empty() {
        flatten(&mut target);
    }
    if positions.len() > 0 {
        with_element_type!(kind, T => scatter(target.slice_mut().unwrap_or_default(), &positions, &value.to::<T>()?), else ());
    }
    Ok(target.kept_apart())
}

/// Writes `values`, recycled, to `positions`, and passes over those that are NA.
fn scatter<T: Convert>(target: &mut [T], positions: &Positions, values: &[T]) {
    match (positions, values) {
        (Positions::Span(span), [value]) => target[span.clone()].fill(value.clone()),
        (Positions::Span(span), _) => {
            target[span.clone()]
                .chunks_mut(values.len())
                .for_each(|chunk| chunk.clone_from_slice(&values[..chunk.len()]));
        }
        (Positions::Listed(listed), [value]) => {
            listed.iter().filter(|&&position| position != NA).for_each(|&position| target[position] = value.clone());
        }
        (Positions::Listed(listed), _) => {
            listed.iter().zip(values.iter().cycle()).for_each(|(&position, value)| target[position] = value.clone());
        }
    }
}

fn in_array(x: &mut Value, kind: Kind, subscripts: &[Arg], value: &Value) -> Result<Value> {
    let extents: SmallVec<[i32; 4]> = SmallVec::from_slice(x.dim().unwrap_or_default());
    if extents.len() != subscripts.len() {
        bail!("incorrect number of subscripts{}", if subscripts.len() == 2 { " on matrix" } else { "" });
    }
    let block = Block::new(x, &extents, subscripts)?;
    if block.len() > 0 && value.is_empty() && !value.is_null() {
        bail!("replacement has length zero");
    }
    // Of the two faults, R reports NA first for a matrix, and the length first for other arrays.
    let fits = block.len().is_multiple_of(value.len());
    let needs_every_position = value.len() > 1 || value.is_null();
    if needs_every_position && (fits || extents.len() == 2) && block.axes.iter().any(Positions::has_na) {
        bail!("{NA_SUBSCRIPT}");
    }
    if !fits {
        bail!("{NOT_A_MULTIPLE}");
    }
    let mut target = take_prepared(x, kind, 0, &[])?;
    if block.len() > 0 {
        with_element_type!(kind, T => scatter_block(target.slice_mut().unwrap_or_default(), &block, &value.to::<T>()?), else ());
    }
    Ok(target.kept_apart())
}

fn scatter_block<T: Convert>(target: &mut [T], block: &Block, values: &[T]) {
    let rows = &block.axes[0];
    let mut next = 0;
    block.for_each_column(|offset| {
        let Some(offset) = offset else { return };
        let column = &mut target[offset..];
        if values.len() == 1 {
            scatter(column, rows, values);
        } else if rows.len() > 1 && next + rows.len() <= values.len() {
            scatter(column, rows, &values[next..next + rows.len()]);
            next = (next + rows.len()) % values.len();
        } else {
            for row in rows.iter() {
                column[row] = values[next].clone();
                next = if next + 1 == values.len() { 0 } else { next + 1 };
            }
        }
    });
}
