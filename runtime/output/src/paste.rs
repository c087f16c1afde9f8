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

/// Most separators and many pieces have at most one character, for which a call of `memcpy` is too slow.
#[inline(always)]
fn push_text(out: &mut String, text: &str) {
    match *text.as_bytes() {
        [] => {}
        [ascii] => out.push(char::from(ascii & 0x7F)),
        _ => out.push_str(text),
    }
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
    #[inline(always)]
    pub fn push(&mut self, out: &mut String, elements: View, index: usize) {
        match elements {
            View::String(x) => {
                self.note_mark(&x[index]);
                push_text(out, &x[index]);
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

    #[inline(always)]
    fn note_mark(&mut self, text: &Str) {
        if !text.is_ascii() {
            self.note_mark_beyond_ascii(text);
        }
    }

    fn note_mark_beyond_ascii(&mut self, text: &Str) {
        match text.encoding() {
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

    let (mut writer, mut text) = (TextWriter::default(), String::with_capacity(64));
    let is_glue_marked = !separator.is_ascii() || glue.is_some_and(|glue| !glue.is_ascii());
    let columns = parts.iter().map(|part| (part.value.view(), part.value.len()));
    if rows == 1 {
        writer.has_marked = is_glue_marked;
        push_row(&mut writer, &mut text, columns, separator, 0);
        return writer.finish(&text).map(Value::from);
    }
    let columns: Vec<_> = columns.collect();
    let mut result: Vec<Str> = try_with_capacity(if glue.is_some() { 0 } else { rows })?;
    for row in 0..rows {
        match glue {
            Some(glue) if row > 0 => push_text(&mut text, glue),
            _ => text.clear(),
        }
        writer.has_marked |= is_glue_marked;
        push_row(&mut writer, &mut text, columns.iter().copied(), separator, row);
        if glue.is_some() { check_length(&text)? } else { result.push(writer.finish(&text)?) }
    }
    if glue.is_some() { writer.finish(&text).map(Value::from) } else { Ok(result.into()) }
}

/// Each column comes with its length.
#[inline(always)]
fn push_row<'a>(
    writer: &mut TextWriter,
    out: &mut String,
    columns: impl Iterator<Item = (View<'a>, usize)>,
    separator: &str,
    row: usize,
) {
    for (position, (elements, length)) in columns.enumerate() {
        if position > 0 {
            push_text(out, separator);
        }
        let index = match length {
            0 => continue,
            1 => 0,
            _ if row < length => row,
            _ => row % length,
        };
        writer.push(out, elements, index);
    }
}

#[inline]
fn check_length(text: &str) -> Result<()> {
    if text.len() > i32::MAX as usize { Err(error!("result would exceed 2^31-1 bytes")) } else { Ok(()) }
}

#[inline]
fn checked_string(text: &str) -> Result<Str> {
    check_length(text).map(|()| Str::new(text))
}
