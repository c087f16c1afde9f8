//! Taking, replacing, trimming and repeating parts of strings.

use raot_core::{
    Encoding, Integers, Kind, NA_INTEGER, Result, Str, Value, bail, builtin, builtin::invalid, try_with_capacity,
};

use crate::encoding::{encoded_like, is_valid, with_visible_bytes};
use crate::measure::character_width;
use crate::pattern::{Dialect, Pattern, Syntax, Unit};
use crate::vectorise::{as_text, choice, common_length, map_text, part_of, recycled, strings, tabulated};

/// The byte offset of character number `position`, from zero, or the length if there are fewer.
#[inline]
fn offset_of(text: &str, position: usize) -> usize {
    match text.as_bytes().get(..position) {
        None => text.len(),
        Some(before) if before.is_ascii() => position,
        Some(_) => text.char_indices().nth(position).map_or(text.len(), |(offset, _)| offset),
    }
}

/// Remembers where the last part of a string began, so that parts in their order take one pass over it.
#[derive(Default)]
struct Cutter {
    /// The string's id, a position in characters from zero, and its byte offset.
    last: (u64, usize, usize),
}

impl Cutter {
    #[inline]
    fn characters(&mut self, text: &Str, first: i32, last: i32) -> Result<Str> {
        if text.is_na() || first == NA_INTEGER || last == NA_INTEGER {
            return Ok(Str::NA);
        }
        let (start, end) = (first.max(1) as usize - 1, last.max(0) as usize);
        if end <= start {
            return Ok(Str::default());
        }
        if text.is_ascii() {
            return Ok(part_of(text, &text[start.min(text.len())..end.min(text.len())]));
        }
        let (_, position, offset) =
            Some(self.last).filter(|last| last.0 == text.id() && last.1 <= start).unwrap_or_default();
        let offset = offset + offset_of(&text[offset..], start - position);
        self.last = (text.id(), start, offset);
        let rest = &text[offset..];
        let part = &rest[..offset_of(rest, end - start)];
        if !text.is_valid() && text.encoding() != Encoding::Bytes && !is_valid(part) {
            bail!("invalid multibyte string at '{}'", with_visible_bytes(rest));
        }
        Ok(part_of(text, part))
    }
}

fn check_positions(text: &[Str], first: &[i32], last: &[i32]) -> Result<()> {
    if !text.is_empty() && (first.is_empty() || last.is_empty()) {
        bail!("invalid substring arguments");
    }
    Ok(())
}

/// The characters of each string from `start` to `stop`.
#[builtin(name = "substr", pure, returns = "character[x]", uses = "as.character")]
fn substr(x: &Value, start: Integers<'_>, stop: Integers<'_>) -> Result<Value> {
    if x.is_immediate()
        && let (Some([text]), &[first], &[last]) = (x.slice::<Str>(), &*start, &*stop)
    {
        return Cutter::default().characters(text, first, last).map(Value::from);
    }
    let text = as_text(x)?;
    check_positions(strings(&text), &start, &stop)?;
    let mut cutter = Cutter::default();
    map_text(&text, |index, text| cutter.characters(text, *recycled(&start, index), *recycled(&stop, index)))
}

/// Like `substr`, but the strings are recycled too.
#[builtin(name = "substring", pure, returns = "character[x]", uses = "as.character")]
fn substring(text: &Value, first: Integers<'_>, #[default = "1000000L"] last: Integers<'_>) -> Result<Value> {
    let text = as_text(text)?;
    let all = strings(&text);
    check_positions(all, &first, &last)?;
    let length = common_length(all.len(), first.len().max(last.len()));
    let mut cutter = Cutter::default();
    let parts =
        tabulated(length, |at| cutter.characters(recycled(all, at), *recycled(&first, at), *recycled(&last, at)))?;
    Ok(if length == all.len() { parts.with_attributes_of(&text) } else { parts })
}

/// Overwrites characters of each string. Its length stays the same.
#[builtin(name = "substr<-", pure)]
fn replace_substr(x: &Value, start: Integers<'_>, stop: Integers<'_>, value: &Value) -> Result<Value> {
    if x.kind() != Kind::String {
        bail!("replacing substrings in a non-character object");
    }
    check_positions(strings(x), &start, &stop)?;
    let replacements = strings(value);
    if replacements.is_empty() && !x.is_empty() {
        bail!("invalid value");
    }
    map_text(x, |index, text| {
        let (first, last, replacement) =
            (*recycled(&start, index), *recycled(&stop, index), recycled(replacements, index));
        if first == NA_INTEGER || last == NA_INTEGER || replacement.is_na() {
            return Ok(Str::NA);
        }
        if !text.is_valid() && text.encoding() == Encoding::Utf8 {
            bail!("invalid multibyte string, element {}", index + 1);
        }
        let first = first.max(1);
        let (before, rest) = text.split_at(offset_of(text, first as usize - 1));
        let room = if last < first { 0 } else { (last - first) as usize + 1 };
        let count = rest.chars().zip(replacement.chars()).take(room).count();
        let changed = [before, &replacement[..offset_of(replacement, count)], &rest[offset_of(rest, count)..]].concat();
        let is_mixed = !replacement.is_ascii() && replacement.encoding() != text.encoding();
        Ok(if is_mixed { changed.into() } else { encoded_like(text, &changed) })
    })
}

/// Overwrites characters of each string. Its length stays the same.
#[builtin(name = "substring<-", pure)]
fn replace_substring(
    text: &Value,
    first: Integers<'_>,
    #[default = "1000000L"] last: Integers<'_>,
    value: &Value,
) -> Result<Value> {
    replace_substr(text, first, last, value)
}

/// Removes white space, or runs of another pattern, from the ends of strings.
#[builtin(name = "trimws", pure, returns = "character[x]", uses = "as.character")]
fn trimws(
    x: &Value,
    #[default = "c(\"both\", \"left\", \"right\")"] which: Option<&Value>,
    #[default = "\"[ \\t\\r\\n]\""] whitespace: Option<Str>,
) -> Result<Value> {
    const WHITE: [char; 4] = [' ', '\t', '\r', '\n'];
    let which = choice(which, "which", &["both", "left", "right"])?;
    let (trims_left, trims_right) = (which != 2, which != 1);
    let Some(whitespace) = whitespace else {
        return map_text(x, |_, text| {
            let rest = if trims_left { text.trim_start_matches(WHITE) } else { text };
            Ok(part_of(text, if trims_right { rest.trim_end_matches(WHITE) } else { rest }))
        });
    };
    let dialect = Dialect { syntax: Syntax::Perl, ignore_case: false, unit: Unit::Character };
    let leading = Pattern::cached(&format!("^{whitespace}+"), dialect)?;
    let trailing = Pattern::cached(&format!("{whitespace}+$"), dialect)?;
    map_text(x, |index, text| {
        let rest = &text[leading.search(text, index).find(0)?.filter(|_| trims_left).map_or(0, |found| found.end)..];
        let end = trailing.search(rest, index).find(0)?.filter(|_| trims_right).map_or(rest.len(), |found| found.start);
        Ok(part_of(text, &rest[..end]))
    })
}

/// Cuts strings to a number of columns.
#[builtin(name = "strtrim", pure, uses = "as.character")]
fn strtrim(x: &Value, width: Integers<'_>) -> Result<Value> {
    if !x.is_empty() && (width.is_empty() || width.iter().any(|&width| width < 0)) {
        return Err(invalid("width"));
    }
    map_text(x, |index, text| {
        let mut used = 0;
        let overflow = text.char_indices().find(|&(_, character)| {
            used += character_width(character);
            used > *recycled(&width, index) as usize
        });
        let model = if text.encoding() == raot_core::Encoding::Latin1 { text.usual() } else { text.clone() };
        Ok(part_of(&model, &text[..overflow.map_or(text.len(), |(offset, _)| offset)]))
    })
}

/// Repeats strings.
#[builtin(name = "strrep", pure, returns = "character[x]", uses = "as.character")]
fn strrep(x: &Value, times: Integers<'_>) -> Result<Value> {
    let text = as_text(x)?;
    let all = strings(&text);
    let repeated = tabulated(common_length(all.len(), times.len()), |index| {
        let (text, count) = match (recycled(all, index).present(), *recycled(&times, index)) {
            (None, _) | (_, NA_INTEGER) => return Ok(Str::NA),
            (_, ..0) => bail!("invalid 'times' value"),
            (Some(text), count) => (text, count as usize),
        };
        if text.len() * count > i32::MAX as usize {
            bail!("R character strings are limited to 2^31-1 bytes");
        }
        try_with_capacity::<u8>(text.len() * count)?;
        Ok(encoded_like(recycled(all, index), &text.repeat(count)))
    })?;
    let names = text.names_value().filter(|_| repeated.len() == all.len()).cloned();
    Ok(repeated.with_attr("names", names))
}
