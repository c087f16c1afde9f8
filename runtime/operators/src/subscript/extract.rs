//! `x[...]`.

use raot_core::{
    Arg, Dots, Element, Kind, Logical, Result, Str, Value, View, bail, builtin, try_with_capacity, with_slice,
};

use super::positions::{self, Block, Number, Positions, axis_names};
use super::{not_subsettable, take_option, tidy_language};
use crate::attributes::drop_extents;

/// The elements that the subscripts select.
#[builtin(name = "[", pure, primitive, generic)]
fn subset(dots: Dots) -> Result<Value> {
    subset_without_dispatch(dots)
}

/// `[` without dispatch.
#[builtin(name = ".subset", pure, primitive)]
fn subset_without_dispatch(dots: Dots) -> Result<Value> {
    let mut arguments = dots;
    let drop = take_option(&mut arguments, "drop").and_then(|drop| drop.as_bool()).unwrap_or(true);
    let Some((Arg { value: x, .. }, subscripts)) = arguments.split_first() else { return Ok(Value::NULL) };
    if x.is_null() {
        return Ok(Value::NULL);
    }
    if x.kind() > Kind::Call {
        return Err(not_subsettable(x));
    }
    let selected = match subscripts {
        [] => everything(x),
        [index] if index.value.is_missing() => everything(x),
        [index] => from_vector(x, &index.value, drop)?,
        _ => from_array(x, subscripts, drop)?,
    };
    Ok(match x.kind() {
        Kind::Expression => {
            let references =
                x.attr("srcref").filter(|references| references.kind() == Kind::List && references.len() == x.len());
            let references = match (references, subscripts) {
                (Some(all), [index]) if !index.value.is_missing() => {
                    Some(positions::in_vector(x, &index.value)?.select(all))
                }
                _ => selected.attr("srcref").cloned(),
            };
            selected.with_attr("srcref", references).with_list_kind(Kind::Expression)
        }
        Kind::Call => {
            let names = selected.names().map(|names| {
                Value::from_exact(names.iter().map(|name| if name.is_na() { Str::default() } else { name.clone() }))
            });
            tidy_language(selected.with_attr("names", names).with_list_kind(Kind::Call))
        }
        _ => selected.with_list_kind(Kind::List),
    })
}

fn everything(x: &Value) -> Value {
    x.clone().with_attr("tsp", ()).with_attr("class", ()).kept_apart()
}

fn from_vector(x: &Value, index: &Value, drop: bool) -> Result<Value> {
    if x.names_value().is_none()
        && !x.is_deferred()
        && positions::span_of(index).is_none()
        && !matches!(x.dim(), Some([_]))
        && !positions::is_matrix_subscript(x, index)
        && let Some(selected) = with_slice!(x, elements => gather_directly(elements, index), else None)
    {
        return Ok(selected);
    }
    let positions = positions::in_vector(x, index)?;
    let selected = positions.select(x);
    let names = x.names_value().map(|names| positions.select(names));
    if !matches!(x.dim(), Some([_])) || drop && positions.len() <= 1 {
        return Ok(selected.with_attr("names", names));
    }
    let dim = Value::from(positions.len()).with_attr("names", x.attr("dim").and_then(Value::names_value).cloned());
    let dimnames = x
        .attr("dimnames")
        .map(|old| Value::from(vec![Value::from(names.filter(|names| !names.is_empty()))]).with_attributes_of(old));
    Ok(selected.with_attr("dim", dim).with_attr("dimnames", dimnames))
}

/// The commonest subscripts, without a list of positions in between: numbers in range, and a full mask without NA.
fn gather_directly<T: Element>(elements: &[T], index: &Value) -> Option<Value> {
    fn by_numbers<T: Element, N: Number>(elements: &[T], numbers: &[N]) -> Option<Value> {
        let at = |number: &N| (number.roughly_whole() as usize).wrapping_sub(1);
        numbers.first().filter(|first| at(first) < elements.len())?;
        let mut are_inside = true;
        let selected = Value::from_exact(numbers.iter().map(|number| {
            elements.get(at(number)).cloned().unwrap_or_else(|| {
                std::hint::cold_path();
                are_inside = false;
                T::na()
            })
        }));
        are_inside.then_some(selected)
    }
    match index.view() {
        View::Integer(numbers) => by_numbers(elements, numbers),
        View::Double(numbers) => by_numbers(elements, numbers),
        View::Logical(flags) if flags.len() == elements.len() && T::KIND.is_number() => by_mask(elements, flags),
        _ => None,
    }
}

fn by_mask<T: Element>(elements: &[T], flags: &[Logical]) -> Option<Value> {
    let (count, bits) = flags.iter().fold((0, 0), |(count, bits), flag| (count + (flag.0 & 1) as usize, bits | flag.0));
    if bits < 0 {
        return None;
    }
    if count <= 1 {
        let first = flags.iter().position(|flag| *flag == Logical::TRUE).unwrap_or(0);
        return Some(Value::from_slice(&elements[first..first + count]));
    }
    let mut selected = Value::from_exact(std::iter::repeat_n(T::blank(), count));
    let (places, mut filled) = (selected.slice_mut::<T>()?, 0);
    // Writing every element and advancing only past selected ones needs no branch.
    for (element, flag) in elements.iter().zip(flags) {
        let Some(place) = places.get_mut(filled) else { break };
        *place = element.clone();
        filled += (flag.0 & 1) as usize;
    }
    Some(selected)
}

/// What one plain number for each dimension selects from an atomic array without names.
fn single_element(x: &Value, extents: &[i32], subscripts: &[Arg]) -> Option<Value> {
    let offset = extents.iter().zip(subscripts).rev().try_fold(0, |later, (&extent, Arg { value, .. })| {
        let number = value.immediate_double().or_else(|| value.immediate_integer().map(f64::from))?;
        (1.0..=f64::from(extent)).contains(&number).then(|| later * extent as usize + number as usize - 1)
    })?;
    x.element(offset).filter(|_| x.kind().is_atomic() && x.attributes().len() == 1)
}

fn from_array(x: &Value, subscripts: &[Arg], drop: bool) -> Result<Value> {
    let Some(extents) = x.dim().filter(|extents| extents.len() == subscripts.len()) else {
        bail!("incorrect number of dimensions")
    };
    if let Some(element) = single_element(x, extents, subscripts).filter(|_| drop) {
        return Ok(element);
    }
    let block = Block::new(x, extents, subscripts)?;
    let selected = with_slice!(x, elements => gather_block(elements, &block)?, else Value::NULL);
    let dim_names = x.attr("dim").and_then(Value::names_value);
    let dimnames = x.attr("dimnames");
    if let ([rows, columns], None, None) = (&block.axes[..], dimnames, dim_names) {
        let is_vector = drop && (rows.len() == 1 || columns.len() == 1);
        return Ok(if is_vector { selected } else { selected.into_matrix(rows.len(), columns.len()) });
    }
    // One row or one column keeps only the names along it.
    if let ([rows, columns], true) = (&block.axes[..], drop)
        && (rows.len() == 1) != (columns.len() == 1)
        && block.len() > 0
    {
        let (axis, positions) = if rows.len() == 1 { (1, columns) } else { (0, rows) };
        return Ok(selected.with_attr("names", labels_at(x, axis, positions).without_attributes()));
    }
    let dim = Value::from_exact(block.axes.iter().map(|axis| axis.len() as i32)).with_attr("names", dim_names.cloned());
    let dimnames = dimnames.map(|old| {
        let labels = block.axes.iter().enumerate().map(|(axis, positions)| labels_at(x, axis, positions));
        Value::from_exact(labels).with_attr("names", old.names_value().cloned())
    });
    let array = selected.with_attr("dim", dim).with_attr("dimnames", dimnames);
    Ok(if drop { drop_extents(array) } else { array })
}

/// The selected names along one dimension, or `NULL`.
fn labels_at(x: &Value, axis: usize, positions: &Positions) -> Value {
    match axis_names(x, axis) {
        names if names.is_empty() || positions.len() == 0 => Value::NULL,
        names if matches!(positions, Positions::Span(span) if *span == (0..names.len())) => {
            x.dimnames(axis).cloned().into()
        }
        names => positions.gather(names),
    }
}

fn gather_block<T: Element>(elements: &[T], block: &Block) -> Result<Value> {
    let mut selected = try_with_capacity(block.len())?;
    let rows = &block.axes[0];
    let runs = if block.len() >= 4 * rows.len() { rows.long_runs() } else { Vec::new() };
    block.for_each_column(|offset| match (offset, rows) {
        (None, _) => selected.resize(selected.len() + rows.len(), T::na()),
        (Some(offset), Positions::Span(span)) if span.len() == 1 => {
            selected.push(elements[offset + span.start].clone())
        }
        (Some(offset), Positions::Span(span)) => selected.extend_from_slice(&elements[offset..][span.clone()]),
        (Some(offset), Positions::Listed(_)) if !runs.is_empty() => {
            runs.iter().for_each(|run| selected.extend_from_slice(&elements[offset..][run.clone()]));
        }
        (Some(offset), Positions::Listed(listed)) => {
            let column = &elements[offset..];
            selected.extend(listed.iter().map(|&row| column.get(row).cloned().unwrap_or_else(T::na)));
        }
    });
    Ok(selected.into())
}
