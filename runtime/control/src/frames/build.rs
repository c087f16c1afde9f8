//! Builds a data frame from ready columns, or from frames of one layout.

use raot_core::{
    Convert, Kind, RESERVED_WORDS, Result, Str, Value, builtin, try_with_capacity, with_element_type, with_slice,
};

use super::row_names::{RowNames, automatic};
use super::{is_simple_column, plain_columns};

/// With more columns, comparing every pair of names would cost more than the general path.
const MOST_CHECKED_NAMES: usize = 100;

/// True only for names that `make.names` would certainly leave alone.
fn are_tidy_names(names: &[Str]) -> bool {
    let is_syntactic = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.' || byte == b'_')
            && !RESERVED_WORDS.contains(&name)
    };
    let is_tidy = |(position, name): (usize, &Str)| is_syntactic(name) && !names[..position].contains(name);
    names.len() <= MOST_CHECKED_NAMES && names.iter().enumerate().all(is_tidy)
}

/// The data frame of a list of named atomic columns of one length, among which scalars are repeated.
#[builtin(name = ".frame_of_plain_columns", pure, uses = ["data.frame"])]
fn frame_of_plain_columns(values: &Value, check_names: bool) -> Option<Value> {
    let (columns, names) = (values.slice::<Value>()?, values.names()?);
    let height = columns.iter().map(Value::len).max()?;
    let fits =
        |column: &Value| column.kind().is_atomic() && is_simple_column(column) && [1, height].contains(&column.len());
    if names.iter().any(|name| name.is_empty()) || (check_names && !are_tidy_names(names)) || !columns.iter().all(fits)
    {
        return None;
    }
    let stretched = |column: &Value| match column.len() == height {
        true => column.clone(),
        false => with_slice!(column, one => one.iter().cycle().take(height).cloned().collect(), else Value::NULL)
            .with_attributes_of(column),
    };
    let frame = Value::from_exact(columns.iter().map(stretched)).with_attributes_of(values);
    Some(frame.with_class(&["data.frame"]).with_attr("row.names", automatic(height)))
}

/// Whether two simple columns can be joined end to end with no thought for levels or classes.
fn are_stackable(first: &Value, other: &Value) -> bool {
    fn levels(column: &Value) -> Option<&[Str]> {
        column.attr("levels")?.slice()
    }
    let same_type = first.kind() == other.kind() || (first.kind().is_number() && other.kind().is_number());
    same_type && is_simple_column(other) && first.class() == other.class() && levels(first) == levels(other)
}

fn concatenate<'a, T: Convert>(pieces: impl Iterator<Item = &'a Value>, height: usize) -> Result<Value> {
    let mut cells = try_with_capacity::<T>(height)?;
    for piece in pieces {
        cells.extend_from_slice(&piece.to::<T>()?);
    }
    Ok(cells.into())
}

/// The columns of data frames that agree in names and types, joined end to end, with the attributes of the first.
#[builtin(name = ".stack_plain_frames", pure)]
fn stack_plain_frames(parts: &Value) -> Result<Option<Value>> {
    let Some(frames @ [first, ..]) = parts.slice::<Value>() else { return Ok(None) };
    let (Some(models), Some(tables)) =
        (plain_columns(first), frames.iter().map(plain_columns).collect::<Option<Vec<_>>>())
    else {
        return Ok(None);
    };
    let agrees = |(frame, columns): (&Value, &&[Value])| {
        let height = RowNames::of(frame).len();
        let fits = |(model, column): (&Value, &Value)| column.len() == height && are_stackable(model, column);
        height > 0
            && columns.len() == models.len()
            && frame.names() == first.names()
            && models.iter().zip(*columns).all(fits)
    };
    if !frames.iter().zip(&tables).all(agrees) {
        return Ok(None);
    }
    let height = frames.iter().map(|frame| RowNames::of(frame).len()).sum();
    let stacked = |(position, model): (usize, &Value)| {
        let pieces = tables.iter().map(|columns| &columns[position]);
        let kind = pieces.clone().map(Value::kind).max().unwrap_or(Kind::Null);
        let cells = with_element_type!(kind, T => concatenate::<T>(pieces, height)?, else Value::NULL);
        Ok(cells.with_attributes_of(model))
    };
    let columns = models.iter().enumerate().map(stacked).collect::<Result<Vec<_>>>()?;
    Ok(Some(Value::from(columns).with_attributes_of(first)))
}
