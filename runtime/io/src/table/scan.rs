//! The reading behind `scan` and `count.fields`.

use raot_core::{Kind, NA_INTEGER, Result, Value, bail, builtin, console};

use super::column::Column;
use super::records::{self, Limits};
use super::tokenizer::{End, Reading, Tokenizer};
use super::{Format, limit};
use crate::connection::with_connection;

/// Reads values into one column, and says how many.
fn read_items(tokenizer: &mut Tokenizer<'_>, column: &mut Column, format: &Format, limits: Limits) -> Result<usize> {
    let (mut items, mut lines, mut starts_line) = (0, 0, true);
    while items < limits.records && lines < limits.lines {
        let mut end = tokenizer.next_field(column.reading);
        let is_nothing = starts_line && tokenizer.field.is_empty() && end != End::Field;
        if is_nothing && limits.ends_at_blank_line {
            break;
        }
        if !(is_nothing && (format.skips_blank_lines || end == End::Input)) {
            column.push(&tokenizer.field, format)?;
            items += 1;
        }
        if format.flushes && end == End::Field {
            end = tokenizer.skip_line();
        }
        if end == End::Input {
            break;
        }
        starts_line = end == End::Line;
        lines += usize::from(starts_line);
    }
    Ok(items)
}

#[builtin(name = ".scan_values")]
fn scan_values(con: &Value, format: &Value, what: &Value, nmax: f64, nlines: f64, quiet: bool) -> Result<Value> {
    let format = Format::new(format)?;
    let is_list = what.kind() == Kind::List;
    let prototypes = if is_list { what.slice().unwrap_or_default() } else { std::slice::from_ref(what) };
    if prototypes.is_empty() || what.is_null() {
        bail!("empty 'what' specified");
    }
    let columns = prototypes.iter().enumerate().map(|(at, one)| Column::declared(one.kind(), format.text_reading(at)));
    let mut columns = columns.collect::<Result<Vec<_>>>()?;
    let limits = Limits { records: limit(nmax), lines: limit(nlines), ends_at_blank_line: con.inherits("terminal") };
    let count = with_connection(con, |connection| {
        connection.read_text(|input| {
            format.skip_lines(input);
            let mut tokenizer = Tokenizer::new(input, &format.dialect);
            let count = match is_list {
                true => records::read(&mut tokenizer, &mut columns, &format, limits)?.records,
                false => read_items(&mut tokenizer, &mut columns[0], &format, limits)?,
            };
            records::warn_of_damage(&tokenizer);
            Ok(count)
        })
    })?;
    if !quiet {
        let (noun, plural) = (if is_list { "record" } else { "item" }, if count == 1 { "" } else { "s" });
        console::write_error(&format!("Read {count} {noun}{plural}\n"));
    }
    let mut values = columns.into_iter().map(Column::into_value);
    Ok(match is_list {
        true => values.collect::<Value>().with_attr("names", what.names_value().cloned()),
        false => values.next().unwrap_or_default(),
    })
}

/// The number of fields on each line; `NA` for a line that ends inside quotes.
#[builtin(name = ".field_counts")]
fn field_counts(con: &Value, format: &Value) -> Result<Option<Vec<i32>>> {
    let format = Format::new(format)?;
    let mut counts = Vec::new();
    with_connection(con, |connection| {
        connection.read_text(|input| {
            format.skip_lines(input);
            let mut tokenizer = Tokenizer::new(input, &format.dialect);
            let mut fields = 0;
            loop {
                let end = tokenizer.next_field(Reading::Text);
                counts.extend(std::iter::repeat_n(NA_INTEGER, std::mem::take(&mut tokenizer.quoted_line_ends)));
                fields +=
                    i32::from(fields > 0 || end == End::Field || tokenizer.was_quoted || !tokenizer.field.is_empty());
                if end != End::Field && (fields > 0 || end == End::Line && !format.skips_blank_lines) {
                    counts.push(std::mem::take(&mut fields));
                }
                if end == End::Input {
                    return Ok(());
                }
            }
        })
    })?;
    Ok(Some(counts).filter(|counts| !counts.is_empty()))
}
