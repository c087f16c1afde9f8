//! Deals fields out to columns, one record after another.

use raot_core::{Result, bail, warn};

use super::Format;
use super::column::Column;
use super::tokenizer::{End, Tokenizer};

/// When to stop. The limits are tested at the ends of lines.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub records: usize,
    pub lines: usize,
    pub ends_at_blank_line: bool,
}

#[derive(Default)]
pub(super) struct Counts {
    pub records: usize,
    /// Records whose fields are all blank.
    pub empty_records: usize,
}

pub(super) fn read(
    tokenizer: &mut Tokenizer<'_>,
    columns: &mut [Column],
    format: &Format,
    limits: Limits,
) -> Result<Counts> {
    let mut counts = Counts::default();
    let (mut lines, mut next, mut is_empty) = (0, 0, true);
    loop {
        let mut end = tokenizer.next_field(columns[next].reading);
        let field = tokenizer.field.as_slice();
        let is_nothing = field.is_empty() && end != End::Field && next == 0;
        if is_nothing && limits.ends_at_blank_line {
            return Ok(counts);
        }
        if !(is_nothing && (format.skips_blank_lines || end == End::Input)) {
            is_empty = is_empty && field.trim_ascii_start().is_empty();
            columns[next].push(field, format)?;
            next += 1;
        }
        if format.flushes && next == columns.len() && end == End::Field {
            end = tokenizer.skip_line();
        }
        lines += usize::from(end != End::Field);
        if end != End::Field && next != 0 && next != columns.len() {
            if !format.fills && !format.is_multi_line {
                if end == End::Line {
                    bail!("line {lines} did not have {} elements", columns.len());
                }
                warn!("number of items read is not a multiple of the number of columns");
            }
            if format.fills || end == End::Input || lines >= limits.lines {
                columns[next..].iter_mut().try_for_each(|column| column.push(b"", format))?;
                next = columns.len();
            }
        }
        if next == columns.len() {
            counts.records += 1;
            counts.empty_records += usize::from(is_empty);
            (next, is_empty) = (0, true);
        }
        let is_enough = lines >= limits.lines || counts.records >= limits.records && next == 0;
        if end == End::Input || end == End::Line && is_enough {
            return Ok(counts);
        }
    }
}

pub(super) fn warn_of_damage(tokenizer: &Tokenizer<'_>) {
    if tokenizer.has_unclosed_quote {
        warn!("EOF within quoted string");
    }
    if tokenizer.has_nul {
        warn!("embedded nul(s) found in input");
    }
}
