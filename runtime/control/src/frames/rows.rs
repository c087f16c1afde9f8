//! Takes rows out of a data frame, and writes single cells.

use raot_core::{
    Arg, Attributes, Call, Element, Integers, Kind, Logical, Map, NA_INTEGER, Result, Str, Value, View, builtin,
    with_element_type, with_slice,
};

use super::row_names::{RowNames, compacted};
use super::{is_simple_column, plain_columns};

/// The elements at `rows`, which count from one. `NA` and positions past the end give `NA`.
pub fn gather<T: Element>(elements: &[T], rows: &[i32]) -> Value {
    let at = |row: &i32| elements.get((*row as usize).wrapping_sub(1)).cloned().unwrap_or_else(T::na);
    Value::from_exact(rows.iter().map(at))
}

fn rows_of_simple_column(column: &Value, rows: &[i32]) -> Value {
    let picked = column.pick_deferred(rows.iter().map(|&row| (row as usize).wrapping_sub(1)));
    picked
        .unwrap_or_else(|| with_slice!(column, elements => gather(elements, rows), else Value::NULL))
        .with_attributes_of(column)
}

/// The rows that a subscript of positive numbers or one logical for each row selects; `NULL` for any other.
#[builtin(name = ".simple_row_positions", pure)]
fn simple_row_positions(i: &Value, height: i32) -> Option<Value> {
    let existing = |row: i32| if row > height { NA_INTEGER } else { row };
    match i.view() {
        View::Integer(rows) if rows.iter().all(|&row| row > 0) => Some(rows.iter().copied().map(existing).collect()),
        View::Double(rows) if rows.iter().all(|&row| row >= 1.0) => {
            Some(rows.iter().map(|&row| existing(row as i32)).collect())
        }
        View::Logical(mask) if mask.len() == height as usize => Some(selected_rows(mask).into()),
        _ => None,
    }
}

/// Writes every position and advances only past the selected ones, so that a random mask costs no branch.
fn selected_rows(mask: &[Logical]) -> Vec<i32> {
    let count = mask.iter().filter(|flag| **flag != Logical::FALSE).count();
    let (mut rows, mut filled) = (vec![0; count + 1], 0);
    for (flag, row) in mask.iter().zip(1..) {
        rows[filled] = if *flag == Logical::NA { NA_INTEGER } else { row };
        filled += usize::from(*flag != Logical::FALSE);
    }
    rows.truncate(count);
    rows
}

/// Whether no row is `NA` or comes twice.
#[builtin(name = ".are_distinct_rows", pure, returns = "logical")]
fn are_distinct_rows(rows: Integers<'_>) -> bool {
    are_distinct(&rows)
}

fn are_distinct(rows: &[i32]) -> bool {
    if rows.iter().any(|&row| row < 1) {
        return false;
    }
    if rows.is_sorted_by(|earlier, later| earlier < later) {
        return true;
    }
    let last = rows.iter().max().map_or(0, |&row| row as usize);
    if last / 64 > rows.len() {
        let mut seen = Map::default();
        return rows.iter().all(|row| seen.insert(row, ()).is_none());
    }
    let mut seen = vec![false; last + 1];
    rows.iter().all(|&row| !std::mem::replace(&mut seen[row as usize], true))
}

/// A list of columns cut down to `rows`, with its own attributes. `take` handles a column that needs its method.
#[builtin(name = ".take_rows_of_columns", sees = "nothing")]
fn take_rows_of_columns(call: &Call<'_>, columns: &Value, rows: &Value, take: &Value) -> Result<Value> {
    let positions = rows.integers()?;
    let cut = |column: &Value| match is_simple_column(column) {
        true => Ok(rows_of_simple_column(column, &positions)),
        false => call.invoke(take, &mut [Arg::new(column.clone()), Arg::new(rows.clone())]),
    };
    let taken = columns.slice::<Value>().unwrap_or_default().iter().map(cut).collect::<Result<Vec<_>>>()?;
    Ok(Value::from(taken).with_attributes_of(columns))
}

/// Makes a data frame of `columns`, which hold the distinct `rows` of `x`. Its row names and class come last.
fn frame_of_rows(mut columns: Value, x: &Value, rows: &[i32]) -> Value {
    let others = x.attributes().iter().filter(|(name, _)| name != "row.names" && name != "class").cloned();
    let last = |name: &str, value: Value| Some((x.attributes().iter().find(|entry| entry.0 == name)?.0.clone(), value));
    let row_names = last("row.names", compacted(RowNames::of(x).at(rows)));
    let class = last("class", x.attr("class").cloned().into());
    columns.set_shared_attributes(Attributes::of(others.chain(row_names).chain(class), false, Value::NULL));
    columns
}

/// `x[i, ]` for distinct rows that exist, in a frame of several simple columns.
#[builtin(name = ".rows_of_plain_frame", pure)]
fn rows_of_plain_frame(x: &Value, i: &Value) -> Option<Value> {
    let columns = plain_columns(x).filter(|columns| columns.len() > 1 && columns.iter().all(is_simple_column))?;
    let positions = simple_row_positions(i, RowNames::of(x).len() as i32)?;
    let rows = positions.slice::<i32>().filter(|rows| are_distinct(rows))?;
    Some(frame_of_rows(Value::from_exact(columns.iter().map(|column| rows_of_simple_column(column, rows))), x, rows))
}

/// Whether each row of a frame of simple atomic columns has no missing value.
#[builtin(name = ".complete_plain_rows", pure)]
fn complete_plain_rows(x: &Value) -> Option<Value> {
    fn strike<T: Element>(complete: &mut [Logical], cells: &[T]) {
        complete.iter_mut().zip(cells).for_each(|(flag, cell)| flag.0 &= i32::from(!cell.is_na()));
    }
    let height = RowNames::of(x).len();
    let fits = |column: &Value| column.kind().is_atomic() && is_simple_column(column) && column.len() == height;
    let columns = plain_columns(x).filter(|columns| columns.iter().all(fits))?;
    let mut complete = vec![Logical::TRUE; height];
    for column in columns {
        with_slice!(column, cells => strike(&mut complete, cells), else ());
    }
    Some(complete.into())
}

/// One data frame for each vector of distinct rows in the list `groups`.
#[builtin(name = ".split_plain_frame", pure)]
fn split_plain_frame(x: &Value, groups: &Value) -> Option<Value> {
    let columns = plain_columns(x).filter(|columns| columns.iter().all(is_simple_column))?;
    let group_rows = groups.slice::<Value>()?.iter().map(Value::slice::<i32>).collect::<Option<Vec<_>>>()?;
    // One column at a time, so that it stays in the cache while the groups pick from it.
    let mut pieces: Vec<Vec<Value>> = group_rows.iter().map(|_| Vec::with_capacity(columns.len())).collect();
    for column in columns {
        pieces.iter_mut().zip(&group_rows).for_each(|(piece, rows)| piece.push(rows_of_simple_column(column, rows)));
    }
    let frame = |(piece, rows): (Vec<Value>, &&[i32])| frame_of_rows(piece.into(), x, rows);
    Some(pieces.into_iter().zip(&group_rows).map(frame).collect::<Value>().with_attributes_of(groups))
}

/// The zero-based position that a single number selects among `count`.
fn single_position(subscript: &Value, count: usize) -> Option<usize> {
    let number = subscript.immediate_double().or_else(|| subscript.immediate_integer().map(f64::from))?;
    (number >= 1.0 && number < (count + 1) as f64).then(|| number as usize - 1)
}

fn write_cell<T: raot_core::Convert>(column: &mut Value, row: usize, value: &Value) -> Option<()> {
    *column.slice_mut::<T>()?.get_mut(row)? = value.to::<T>().ok()?.first()?.clone();
    Some(())
}

/// `x` with one existing cell of a plain column replaced by a scalar that fits its type.
#[builtin(name = ".with_plain_cell", pure)]
fn with_plain_cell(x: &Value, i: &Value, j: &Value, value: &Value) -> Option<Value> {
    let row = single_position(i, RowNames::of(x).len())?;
    let position = match j.slice::<Str>() {
        Some([name]) if !name.is_na() && !name.is_empty() => x.names()?.iter().position(|label| label == name)?,
        _ => single_position(j, x.len())?,
    };
    let old = x.slice::<Value>()?.get(position)?;
    let fits = value.kind() == old.kind() || (value.kind().is_number() && old.kind() == Kind::Double);
    if !fits || !old.kind().is_atomic() || old.has_attributes() || value.len() != 1 || value.is_object() {
        return None;
    }
    // The class is set last, as the general path leaves it.
    let mut changed = x.clone().with_attr("class", Value::NULL).with_attr("class", x.attr("class").cloned());
    let column = &mut changed.slice_mut::<Value>()?[position];
    with_element_type!(column.kind(), T => write_cell::<T>(column, row, value), else None)?;
    Some(changed)
}
