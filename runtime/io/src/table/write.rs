//! Writes the rows of a table as text.

use raot_core::{Logicals, NA_INTEGER, Result, Str, Value, View, bail, builtin, numbers, options};

use crate::connection::write_text;

const BATCH_BYTES: usize = 32 << 10;

struct Style<'a> {
    missing: &'a str,
    decimal_mark: &'a str,
    escaped_quote: &'a str,
    scientific_penalty: i32,
}

impl Style<'_> {
    fn push_number(&self, number: &str, line: &mut String) {
        match self.decimal_mark {
            "." => line.push_str(number),
            mark => line.push_str(&number.replace('.', mark)),
        }
    }

    fn push_quoted(&self, text: &str, line: &mut String) {
        line.push('"');
        for (index, part) in text.split('"').enumerate() {
            line.push_str(if index == 0 { "" } else { self.escaped_quote });
            line.push_str(part);
        }
        line.push('"');
    }

    fn push_cell(&self, column: View<'_>, row: usize, is_quoted: bool, line: &mut String) {
        match column {
            View::String(cells) if !cells[row].is_na() && is_quoted => self.push_quoted(&cells[row], line),
            View::String(cells) if !cells[row].is_na() => line.push_str(&cells[row]),
            View::Integer(cells) if cells[row] != NA_INTEGER => line.push_str(itoa::Buffer::new().format(cells[row])),
            View::Double(cells) if !cells[row].is_nan() => {
                self.push_number(&numbers::double_to_string_with_penalty(cells[row], self.scientific_penalty), line);
            }
            View::Complex(cells) if !cells[row].is_nan() => {
                self.push_number(&numbers::complex_to_string(cells[row].re, cells[row].im), line);
            }
            View::Logical(cells) => {
                line.push_str(cells[row].get().map_or(self.missing, |cell| if cell { "TRUE" } else { "FALSE" }));
            }
            View::Raw(cells) => line.push_str(&format!("{:02x}", cells[row])),
            _ => line.push_str(self.missing),
        }
    }
}

#[builtin(name = ".write_rows")]
fn write_rows(
    con: &Value,
    columns: &Value,
    quoted: Logicals<'_>,
    rows: usize,
    sep: Str,
    eol: Str,
    na: Str,
    dec: Str,
    qmethod: Str,
) -> Result<()> {
    let columns = columns.slice::<Value>().unwrap_or_default();
    if let Some(index) = columns.iter().position(|column| column.len() != rows || !column.kind().is_atomic()) {
        bail!("corrupt data frame -- length of column {} does not match nrows", index + 1);
    }
    if dec.len() != 1 {
        bail!("'dec' must be a single character");
    }
    let style = Style {
        missing: &na,
        decimal_mark: &dec,
        escaped_quote: if qmethod == "double" { "\"\"" } else { "\\\"" },
        scientific_penalty: options::get("scipen").as_i32().unwrap_or(0),
    };
    let columns: Vec<(View<'_>, bool)> =
        columns.iter().zip(quoted.iter()).map(|(column, quoted)| (column.view(), quoted.get() == Some(true))).collect();
    write_text(con, |emit| {
        let mut batch = String::new();
        for row in 0..rows {
            for (index, &(column, is_quoted)) in columns.iter().enumerate() {
                batch.push_str(if index == 0 { "" } else { &sep });
                style.push_cell(column, row, is_quoted, &mut batch);
            }
            batch.push_str(&eol);
            if batch.len() > BATCH_BYTES {
                emit(&batch)?;
                batch.clear();
            }
        }
        emit(&batch)
    })
}
