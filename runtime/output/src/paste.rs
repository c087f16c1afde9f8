//! `paste` and `paste0`. Numbers are written straight into the result, without a character vector of their own.

use raot_core::{
    Arg, Dots, Encoding, Kind, NA_INTEGER, Result, Str, Value, View, builtin, call_library, error, is_na_real, numbers,
    try_with_capacity,
};

use crate::cells::logical_text;
use crate::decimal::push_integer;
use crate::style::{decimal_mark, scientific_penalty};

/// Joins the corresponding elements of vectors as strings.
#[builtin(name = "paste", pure, returns = "character[]", uses = ["as.character"])]
fn paste(
    dots: Dots,
    #[default = "\" \""] sep: &Value,
    #[default = "NULL"] collapse: &Value,
    #[default = "FALSE"] recycle0: bool,
) -> Result<Value> {
    join(dots, first_string(sep).ok_or_else(|| error!("invalid separator"))?, collapse, recycle0)
}

/// `paste` without a separator.
#[builtin(name = "paste0", pure, returns = "character[]", uses = ["as.character"])]
fn paste0(dots: Dots, #[default = "NULL"] collapse: &Value, #[default = "FALSE"] recycle0: bool) -> Result<Value> {
    join(dots, "", collapse, recycle0)
}

fn first_string(value: &Value) -> Option<&str> {
    value.slice::<Str>()?.first()?.present()
}

/// Whether `TextWriter` can write the elements of `value` as `as.character` would.
pub(crate) fn is_writable(value: &Value) -> bool {
    !value.is_object()
        && matches!(value.kind(), Kind::Null | Kind::Logical | Kind::Integer | Kind::Double | Kind::String)
}

pub(crate) fn as_character(value: &Value) -> Result<Value> {
    let text = call_library("as.character", &mut [Arg::new(value.clone())])?;
    if text.kind() == Kind::String { Ok(text) } else { Err(error!("non-string argument to .Internal(paste)")) }
}

/// Writes elements as `as.character` words them.
#[derive(Default)]
pub(crate) struct TextWriter {
    /// `options(scipen, OutDec)`, read when the first double needs them.
    settings: Option<(i32, Str)>,
    /// The mark of a string of bytes or an invalid one that was written, which the result takes on.
    mark: Option<Encoding>,
    /// Whether text beyond ASCII was written with a mark, and without one. The result has none only if none had one.
    has_marked: bool,
    has_unmarked: bool,
}

impl TextWriter {
    #[inline]
    pub fn push(&mut self, out: &mut String, elements: View, index: usize) {
        match elements {
            View::String(x) => {
                self.note_mark(&x[index]);
                out.push_str(&x[index]);
            }
            View::Integer(x) if x[index] != NA_INTEGER => push_integer(out, x[index].into()),
            View::Double(x) if !is_na_real(x[index]) => self.push_double(out, x[index]),
            View::Logical(x) => out.push_str(logical_text(x[index])),
            _ => out.push_str("NA"),
        }
    }

    /// `sprintf` takes Latin-1 into the native encoding, where `paste` takes it into UTF-8.
    #[inline]
    pub fn note_mark_unless_latin1(&mut self, text: &Str) {
        if text.encoding() == Encoding::Latin1 { self.has_unmarked = true } else { self.note_mark(text) }
    }

    #[inline]
    fn note_mark(&mut self, text: &Str) {
        match text.encoding() {
            _ if text.is_ascii() => {}
            Encoding::Native => self.has_unmarked = true,
            _ if text.is_valid() => self.has_marked = true,
            encoding => self.mark = self.mark.filter(|&mark| mark == Encoding::Bytes).or(Some(encoding)),
        }
    }

    /// The string for all that was written since the last one.
    #[inline]
    pub fn finish(&mut self, text: &str) -> Result<Str> {
        let string = checked_string(text)?;
        let is_unmarked = std::mem::take(&mut self.has_unmarked) & !std::mem::take(&mut self.has_marked);
        Ok(match self.mark.take().or(is_unmarked.then_some(Encoding::Native)) {
            Some(mark) => string.marked_as(mark),
            None => string,
        })
    }

    fn push_double(&mut self, out: &mut String, x: f64) {
        let (penalty, mark) = self.settings.get_or_insert_with(|| (scientific_penalty(), decimal_mark()));
        let whole = x as i32;
        if f64::from(whole) == x && whole % 100_000 != 0 && *penalty >= 0 {
            return push_integer(out, whole.into());
        }
        let text = numbers::double_to_string_with_penalty(x, *penalty);
        if *mark == "." { out.push_str(&text) } else { out.push_str(&text.replace('.', mark)) }
    }
}

fn join(parts: Dots, separator: &str, collapse: &Value, recycle0: bool) -> Result<Value> {
    let glue = match collapse.is_null() {
        true => None,
        false => Some(first_string(collapse).ok_or_else(|| error!("invalid 'collapse' argument"))?),
    };
    for part in parts.iter_mut().filter(|part| !is_writable(&part.value)) {
        if part.value.is_missing() {
            return Err(error!("argument is missing, with no default"));
        }
        part.value = as_character(&part.value)?;
    }
    let lengths = || parts.iter().map(|part| part.value.len());
    let rows = if recycle0 && lengths().any(|length| length == 0) { 0 } else { lengths().max().unwrap_or(0) };

    let mut writer = TextWriter::default();
    let is_glue_marked = !separator.is_ascii() || glue.is_some_and(|glue| !glue.is_ascii());
    let push_row = |writer: &mut TextWriter, out: &mut String, row: usize| {
        writer.has_marked |= is_glue_marked;
        for (position, Arg { value, .. }) in parts.iter().enumerate() {
            if position > 0 {
                out.push_str(separator);
            }
            match value.len() {
                0 => {}
                1 => writer.push(out, value.view(), 0),
                length => writer.push(out, value.view(), if row < length { row } else { row % length }),
            }
        }
    };
    let mut text = String::with_capacity(64);
    if glue.is_some() || rows == 1 {
        for row in 0..rows {
            text.push_str(glue.filter(|_| row > 0).unwrap_or(""));
            push_row(&mut writer, &mut text, row);
            check_length(&text)?;
        }
        return writer.finish(&text).map(Value::from);
    }
    let mut result: Vec<Str> = try_with_capacity(rows)?;
    for row in 0..rows {
        text.clear();
        push_row(&mut writer, &mut text, row);
        result.push(writer.finish(&text)?);
    }
    Ok(result.into())
}

#[inline]
fn check_length(text: &str) -> Result<()> {
    if text.len() > i32::MAX as usize { Err(error!("result would exceed 2^31-1 bytes")) } else { Ok(()) }
}

#[inline]
fn checked_string(text: &str) -> Result<Str> {
    check_length(text).map(|()| Str::new(text))
}
