//! Lays the cells of vectors, matrices and arrays out in lines and columns.

use std::fmt::Write;
use std::ops::Range;

use crate::cells::{Cells, Field};
use crate::decimal::integer_width;
use crate::text::{Justify, display_width, push_padded, push_spaces};

#[derive(Clone, Copy)]
pub(crate) struct Page {
    pub width: usize,
    /// Spaces between columns.
    pub gap: usize,
    /// `options(max.print)`.
    pub max_cells: usize,
}

/// One dimension of an array, with its labels already escaped.
pub(crate) struct Axis {
    pub extent: usize,
    pub title: Option<String>,
    pub labels: Option<Vec<String>>,
}

fn digits(number: usize) -> usize {
    integer_width(number as i64)
}

impl Page {
    /// How many of `count` entries of a vector or list are printed.
    pub fn shown(&self, count: usize) -> usize {
        if count <= self.max_cells + 1 { count } else { self.max_cells }
    }

    pub fn push_omitted_entries(&self, out: &mut String, count: usize) {
        if self.shown(count) < count {
            push_omitted(out, &format!("{} entries", count - self.shown(count)));
        }
    }

    pub fn push_vector(&self, out: &mut String, cells: &Cells) {
        let shown = self.shown(cells.len());
        let field = cells.field(0..shown);
        let label_width = digits(shown) + 2;
        if shown == 0 {
            out.push_str(" [1]\n");
        }
        let per_line = (self.width.saturating_sub(label_width) / (field.width + self.gap).max(1)).max(1);
        for line in chunks(shown, per_line) {
            push_spaces(out, label_width - digits(line.start + 1) - 2);
            let _ = write!(out, "[{}]", line.start + 1);
            for i in line {
                push_spaces(out, self.gap);
                cells.push(out, i, &field, cells.justify());
            }
            out.push('\n');
        }
        self.push_omitted_entries(out, cells.len());
    }

    /// `names` holds a label for each cell that is shown.
    pub fn push_named_vector(&self, out: &mut String, cells: &Cells, names: &[String]) {
        let shown = self.shown(cells.len());
        let natural = cells.field(0..shown);
        let mut field = natural;
        field.width = names[..shown].iter().map(|name| display_width(name)).fold(field.width, usize::max);
        for line in chunks(shown, (self.width / (field.width + self.gap).max(1)).max(1)) {
            for name in &names[line.clone()] {
                push_padded(out, name, field.width, Justify::Right);
                push_spaces(out, self.gap);
            }
            out.push('\n');
            // R neither widens complex numbers to their names nor ends their line with a gap.
            for i in line {
                cells.push(
                    out,
                    i,
                    if cells.is_complex() && !cells.is_complex_na(i) { &natural } else { &field },
                    Justify::Right,
                );
                push_spaces(out, self.gap);
            }
            if cells.is_complex() {
                out.truncate(out.len() - self.gap);
            }
            out.push('\n');
        }
        self.push_omitted_entries(out, cells.len());
    }

    pub fn push_matrix(&self, out: &mut String, cells: &Cells, rows: &Axis, columns: &Axis) {
        if rows.extent == 0 && columns.extent == 0 {
            return out.push_str("<0 x 0 matrix>\n");
        }
        let shown = self.max_cells.checked_div(columns.extent).map_or(rows.extent, |room| room.min(rows.extent));
        self.push_slice(out, cells, Some(0), shown, rows, columns);
        let omitted = rows.extent - shown;
        if omitted > 0 {
            push_omitted(out, &format!("{omitted} row{}", if omitted == 1 { "" } else { "s" }));
        }
    }

    /// An array of three or more dimensions, one matrix after the other.
    pub fn push_array(&self, out: &mut String, cells: &Cells, axes: &[Axis], type_name: &str) {
        let [rows, columns, outer @ ..] = axes else { return };
        let slices: usize = outer.iter().map(|axis| axis.extent).product();
        if slices == 0 {
            let extents: Vec<String> = axes.iter().map(|axis| axis.extent.to_string()).collect();
            let _ = writeln!(out, "<{} array of {type_name}>", extents.join(" x "));
            self.push_slice(out, cells, None, rows.extent, rows, columns);
            return out.push('\n');
        }
        let size = rows.extent * columns.extent;
        let total_rows = slices * rows.extent;
        let shown_rows = if size * slices > self.max_cells { self.max_cells / columns.extent } else { total_rows };
        let shown_slices = if shown_rows < total_rows { shown_rows.div_ceil(rows.extent) } else { slices };
        for slice in 0..shown_slices {
            push_slice_heading(out, slice, outer);
            let shown = rows.extent.min(shown_rows - slice * rows.extent);
            self.push_slice(out, cells, Some(slice * size), shown, rows, columns);
            out.push('\n');
        }
        if shown_rows < total_rows {
            let omitted =
                [(shown_slices * rows.extent - shown_rows, "row(s)"), (slices - shown_slices, "matrix slice(s)")];
            let parts: Vec<String> =
                omitted.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}")).collect();
            push_omitted(out, &parts.join(" and "));
        }
    }

    /// The first `shown` rows of the matrix that starts at cell `offset`; without an offset, only its labels.
    fn push_slice(
        &self,
        out: &mut String,
        cells: &Cells,
        offset: Option<usize>,
        shown: usize,
        rows: &Axis,
        columns: &Axis,
    ) {
        let margin = Margin::new(rows);
        let start_of = |column: usize| offset.map(|offset| offset + column * rows.extent);
        let headings: Vec<String> = match &columns.labels {
            Some(labels) => labels.clone(),
            None => (1..=columns.extent).map(|column| format!("[,{column}]")).collect(),
        };
        let fields: Vec<Field> = (0..columns.extent)
            .map(|column| {
                let mut field =
                    start_of(column).map(|start| cells.field(start..start + rows.extent)).unwrap_or_default();
                field.width = field.width.max(display_width(&headings[column]));
                field
            })
            .collect();
        let heading_side = if columns.labels.is_none() && cells.is_text() { Justify::Left } else { cells.justify() };
        let mut first = 0;
        loop {
            let block = first..self.block_end(&fields, first, margin.width);
            if let Some(title) = &columns.title {
                push_spaces(out, margin.width);
                let _ = writeln!(out, "{title}");
            }
            push_padded(out, rows.title.as_deref().unwrap_or(""), margin.width, Justify::Left);
            for column in block.clone() {
                push_spaces(out, self.gap);
                push_padded(out, &headings[column], fields[column].width, heading_side);
            }
            for row in 0..shown {
                out.push('\n');
                margin.push_label(out, rows, row);
                for column in block.clone() {
                    if let Some(start) = start_of(column) {
                        push_spaces(out, self.gap);
                        cells.push(out, start + row, &fields[column], cells.justify());
                    }
                }
            }
            out.push('\n');
            first = block.end;
            if first == columns.extent {
                return;
            }
        }
    }

    /// The end of the run of columns from `first` on that fits beside the row labels. It has at least one.
    fn block_end(&self, fields: &[Field], first: usize, mut used: usize) -> usize {
        for (column, field) in fields.iter().enumerate().skip(first) {
            used += field.width + self.gap;
            if column > first && used >= self.width {
                return column;
            }
        }
        fields.len()
    }
}

/// The left margin of a matrix, which holds the row labels under their title.
struct Margin {
    width: usize,
    indent: usize,
}

impl Margin {
    fn new(rows: &Axis) -> Self {
        let labels = match &rows.labels {
            Some(labels) => labels.iter().map(|label| display_width(label)).max().unwrap_or(0),
            None => digits(rows.extent + 1) + 3,
        };
        let indent = rows.title.as_ref().map_or(0, |title| display_width(title).saturating_sub(labels).max(2));
        Self { width: labels + indent, indent }
    }

    fn push_label(&self, out: &mut String, rows: &Axis, row: usize) {
        match &rows.labels {
            Some(labels) => {
                push_spaces(out, self.indent);
                push_padded(out, &labels[row], self.width - self.indent, Justify::Left);
            }
            None => push_padded(out, &format!("[{},]", row + 1), self.width, Justify::Right),
        }
    }
}

fn push_slice_heading(out: &mut String, mut slice: usize, outer: &[Axis]) {
    out.push_str(", ");
    for axis in outer {
        let position = slice % axis.extent;
        slice /= axis.extent;
        let _ = match (&axis.labels, &axis.title) {
            (Some(labels), Some(title)) => write!(out, ", {title} = {}", labels[position]),
            (Some(labels), None) => write!(out, ", {}", labels[position]),
            (None, _) => write!(out, ", {}", position + 1),
        };
    }
    out.push_str("\n\n");
}

fn push_omitted(out: &mut String, what: &str) {
    let _ = writeln!(out, " [ reached getOption(\"max.print\") -- omitted {what} ]");
}

fn chunks(count: usize, size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(size).map(move |start| start..count.min(start + size))
}
