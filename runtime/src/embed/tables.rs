//! Data frames and factors, as they are made from a caller's columns and taken apart for one.

use raot_core::{Arg, Kind, NA_INTEGER, Result, Str, Value, bail, call_library};
use raot_interface::{Field, Mode, Type};

use super::shapes::{Label, widened};

/// With sorted levels, as R makes it.
pub fn factor(labels: Value) -> Result<Value> {
    call_library("factor", &mut [Arg::new(labels)])
}

pub fn factor_of_codes(codes: Value, levels: Value, is_ordered: bool) -> Value {
    codes.with_attr("levels", levels).with_class(if is_ordered { &["ordered", "factor"] } else { &["factor"] })
}

pub fn labels(factor: &Value) -> Value {
    let levels = factor.attr("levels").and_then(Value::slice::<Str>).unwrap_or_default();
    let label = |&code: &i32| levels.get((code as usize).wrapping_sub(1)).cloned().unwrap_or(Str::NA);
    let labels: Value = factor.slice::<i32>().unwrap_or_default().iter().map(label).collect();
    labels.with_attr("dim", factor.attr("dim").cloned())
}

pub fn row_count(frame: &Value) -> usize {
    match frame.attr("row.names").map(|names| (names.len(), names.slice::<i32>().filter(|_| names.len() == 2))) {
        Some((_, Some(&[NA_INTEGER, count]))) => count.unsigned_abs() as usize,
        other => other.map_or(0, |(count, _)| count),
    }
}

pub fn frame(names: Vec<Str>, columns: Vec<Value>, rows: usize, label: Label<'_>) -> Result<Value> {
    let Ok(count) = i32::try_from(rows) else { bail!("{label} has more rows than a data frame can") };
    if let Some((name, column)) = names.iter().zip(&columns).find(|(_, column)| column.len() != rows) {
        bail!("{} has length {}, where the table has {rows} rows", Label::Field(&label, name), column.len());
    }
    let row_names = if rows == 0 { Value::from_slice::<i32>(&[]) } else { Value::from_slice(&[NA_INTEGER, -count]) };
    Ok(Value::from(columns).with_attr("names", names).with_class(&["data.frame"]).with_attr("row.names", row_names))
}

/// Gives the declared columns their types. The function's own checks report those that are absent.
pub fn with_declared_columns(mut frame: Value, declared: &[Field], label: Label<'_>) -> Result<Value> {
    for Field { name, ty } in declared {
        let position = frame.names().and_then(|names| names.iter().position(|other| other == name.as_str()));
        let (Some(position), Type::Scalar(mode) | Type::Array(mode, _)) = (position, ty) else { continue };
        if let Some(column) = frame.slice_mut::<Value>().map(|columns| &mut columns[position]) {
            let label = Label::Field(&label, name);
            *column = match mode {
                Mode::Factor if !column.inherits("factor") => factor(column.take())?,
                Mode::Character if is_blank(column) => column.coerce(Kind::String)?,
                Mode::Character | Mode::Factor => widened(column.take(), *mode, label)?,
                _ if column.inherits("factor") => bail!("{label} must be of type '{}', not a factor", mode.name()),
                _ => widened(column.take(), *mode, label)?,
            };
        }
    }
    Ok(frame)
}

/// A column of nothing but missing values has no type of its own.
fn is_blank(column: &Value) -> bool {
    column.kind() == Kind::Logical && column.integer_like().is_some_and(|all| all.iter().all(|&one| one == NA_INTEGER))
}

pub fn as_character(value: Value) -> Result<Value> {
    if value.kind() == Kind::String { Ok(value) } else { call_library("as.character", &mut [Arg::new(value)]) }
}

/// How many seconds the unit of a `difftime` has.
pub fn seconds_per_unit(duration: &Value) -> f64 {
    match duration.attr("units").and_then(Value::as_str).as_ref().map(Str::as_str) {
        Some("mins") => 60.0,
        Some("hours") => 3600.0,
        Some("days") => 86400.0,
        Some("weeks") => 604_800.0,
        _ => 1.0,
    }
}
