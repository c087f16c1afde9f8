//! `cat`.

use std::io::Write;

use raot_core::{Dots, Kind, NA_INTEGER, Result, Str, Value, View, bail, builtin, console, error, outside_bytes, warn};

use crate::cells::{Cells, logical_text};
use crate::decimal::push_integer;
use crate::number::push_lone_real;
use crate::style::{Style, console_width};
use crate::text::display_width;

/// Writes the elements of atomic vectors and names as plain text.
#[builtin(name = "cat", invisible)]
fn cat(
    dots: Dots,
    #[default = "\"\""] file: &Value,
    #[default = "\" \""] sep: &Value,
    #[default = "FALSE"] fill: &Value,
    #[default = "NULL"] labels: &Value,
    #[default = "FALSE"] append: bool,
) -> Result<()> {
    let separators = sep.slice::<Str>().ok_or_else(|| error!("invalid 'sep' specification"))?;
    if !labels.is_null() && labels.kind() != Kind::String {
        bail!("invalid 'labels' argument");
    }
    let mut writer = Writer {
        out: String::with_capacity(128),
        separators,
        separators_used: 0,
        filling: line_width(fill)?.map(|width| Filling {
            width,
            labels: labels.slice().unwrap_or_default(),
            lines: 0,
            used: 0,
        }),
        style: None,
    };
    let written = dots.iter().enumerate().try_for_each(|(position, arg)| writer.push_argument(position, &arg.value));
    if written.is_ok() && (writer.filling.is_some() || separators.iter().any(|sep| sep.contains('\n'))) {
        writer.out.push('\n');
    }
    deliver(&writer.out, file, append)?;
    written
}

fn line_width(fill: &Value) -> Result<Option<usize>> {
    match (fill.kind(), fill.as_i32()) {
        _ if fill.len() != 1 => bail!("invalid 'fill' argument"),
        (Kind::Logical, flag) => Ok((flag == Some(1)).then(console_width)),
        (Kind::Integer | Kind::Double, Some(width @ 1..)) => Ok(Some(width as usize)),
        (Kind::Integer | Kind::Double, _) => {
            warn!("non-positive 'fill' argument will be ignored");
            Ok(None)
        }
        _ => bail!("invalid 'fill' argument"),
    }
}

fn deliver(text: &str, file: &Value, append: bool) -> Result<()> {
    let Some([path]) = file.slice::<Str>() else { return console::write_to(file, text) };
    if path.is_empty() {
        return console::write(text);
    }
    if path.starts_with('|') {
        bail!("raot does not support writing to a pipe with cat()");
    }
    if raot_core::speculating() {
        return Err(raot_core::Unwind::Abandoned.into());
    }
    // The file may be the console itself, as /dev/stdout is.
    console::flush()?;
    let expanded = match (path.strip_prefix("~/"), std::env::var("HOME")) {
        (Some(rest), Ok(home)) => format!("{home}/{rest}"),
        _ => path.to_string(),
    };
    let mut options = std::fs::OpenOptions::new();
    let reason = |problem: std::io::Error| problem.to_string().split(" (os error").next().unwrap_or("").to_owned();
    let allowed = if append { raot_core::bundle::refuse_change(expanded.as_ref()) } else { Ok(()) };
    match allowed.and_then(|()| options.create(true).write(true).append(append).truncate(!append).open(expanded)) {
        Ok(mut file) => file
            .write_all(&outside_bytes(text))
            .map_err(|problem| error!("cannot write to '{path}': {}", reason(problem))),
        Err(problem) => {
            warn!("cannot open file '{path}': {}", reason(problem));
            bail!("cannot open the connection")
        }
    }
}

/// The state of breaking output into lines.
struct Filling<'a> {
    width: usize,
    labels: &'a [Str],
    lines: usize,
    used: usize,
}

impl Filling<'_> {
    /// Makes room for the element from byte `start` on, and for the separator after it.
    fn place(&mut self, out: &mut String, start: usize, separator_width: usize) {
        let needed = out.len() - start + separator_width;
        if self.lines == 0 || self.used + needed > self.width {
            let mut opening = String::from(if self.lines > 0 { "\n" } else { "" });
            self.used = 0;
            if let Some(index) = self.lines.checked_rem(self.labels.len()) {
                opening.extend([self.labels[index].as_str(), " "]);
                self.used = display_width(&self.labels[index]) + 1;
            }
            out.insert_str(start, &opening);
            self.lines += 1;
        }
        self.used += needed;
    }
}

struct Writer<'a> {
    out: String,
    separators: &'a [Str],
    separators_used: usize,
    filling: Option<Filling<'a>>,
    /// Read from the options when the first number needs it.
    style: Option<Style>,
}

impl<'a> Writer<'a> {
    fn next_separator(&self) -> &'a str {
        match self.separators {
            [] => "",
            [only] => only,
            several => &several[self.separators_used % several.len()],
        }
    }

    fn push_argument(&mut self, position: usize, value: &Value) -> Result<()> {
        if value.is_missing() {
            bail!("argument is missing, with no default");
        }
        let name = value.as_symbol().map(Value::from);
        let value = name.as_ref().unwrap_or(value);
        if position > 0 && !value.is_null() {
            self.push_separator();
        }
        if !value.kind().is_atomic() && !value.is_empty() {
            bail!("argument {} (type '{}') cannot be handled by 'cat'", position + 1, value.type_name());
        }
        for index in 0..value.len() {
            if index > 0 {
                self.push_separator();
            }
            let start = self.out.len();
            self.push_element(value.view(), index);
            let separator = self.next_separator();
            if let Some(filling) = &mut self.filling {
                filling.place(&mut self.out, start, display_width(separator));
            }
        }
        Ok(())
    }

    fn push_separator(&mut self) {
        self.out.push_str(self.next_separator());
        self.separators_used += 1;
    }

    fn push_element(&mut self, elements: View, index: usize) {
        match elements {
            View::String(x) => self.out.push_str(&x[index].shown()),
            View::Logical(x) => self.out.push_str(logical_text(x[index])),
            View::Integer(x) if x[index] != NA_INTEGER => push_integer(&mut self.out, x[index].into()),
            _ => {
                let style = self.style.get_or_insert_with(Style::from_options);
                match elements {
                    View::Double(x) => push_lone_real(&mut self.out, x[index], style.precision, &style.decimal_mark),
                    _ => Cells::new(elements, style).push_alone(&mut self.out, index),
                }
            }
        }
    }
}
