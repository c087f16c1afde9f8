//! Splitting strings at the matches of a pattern.

use raot_core::{Logical, Result, Str, Value, bail, builtin, warn};

use super::Options;
use crate::pattern::{Pattern, after_character};
use crate::vectorise::{as_text, recycled, strings, tabulated};

/// Each search sees only what is left of the text, so `^` can match again and look-behind sees nothing.
fn split_at_matches(mut rest: &str, pattern: &Pattern, index: usize, mut emit: impl FnMut(&str)) -> Result<()> {
    let whole = pattern.search(rest, index);
    while !rest.is_empty() {
        let (length, skipped) = match whole.of_suffix(rest).find(0)? {
            None => (rest.len(), rest.len()),
            Some(found) if found.end == 0 => (after_character(rest, 0), after_character(rest, 0)),
            Some(found) => (found.start, found.end),
        };
        emit(&rest[..length]);
        rest = &rest[skipped..];
    }
    Ok(())
}

/// Pieces are short as a rule, and a plain loop then beats a call of `memchr` for each.
fn split_at_byte(mut rest: &str, ascii: u8, mut emit: impl FnMut(&str)) {
    while !rest.is_empty() {
        let length = rest.bytes().position(|byte| byte == ascii).unwrap_or(rest.len());
        emit(&rest[..length]);
        rest = rest.get(length + 1..).unwrap_or_default();
    }
}

/// Splits each string at the matches of a pattern, or into characters if that is empty.
/// Differs from R: R is wrong after an empty match if any string is not ASCII: it gives `""`, and loses the next
/// character.
#[builtin(name = "strsplit", pure, uses = "as.character")]
fn strsplit(
    x: &Value,
    split: &Value,
    #[default = "FALSE"] fixed: Logical,
    #[default = "FALSE"] perl: Logical,
    #[name = "useBytes"]
    #[default = "FALSE"]
    use_bytes: Logical,
) -> Result<Value> {
    let Some(texts) = x.slice::<Str>() else { bail!("non-character argument") };
    let (options, split) = (Options::new(false.into(), perl, fixed, use_bytes), as_text(split)?);
    let separators = strings(&split);
    let options = options.for_strings(texts.iter().chain(separators));
    let mut pieces = Vec::new();
    let list = tabulated(texts.len(), |index| {
        let text = &texts[index];
        if let Some(complaint) = options.refusal(text, index) {
            warn!("{complaint}");
            return Ok(Value::from(Str::NA));
        }
        let view = options.view(text);
        let mut emit = |piece: &str| pieces.push(options.restore(piece));
        match if separators.is_empty() { Some("") } else { recycled(separators, index).present() } {
            _ if text.is_na() => return Ok(Str::NA.into()),
            None => return Ok(text.clone().into()),
            Some("") => view.chars().for_each(|character| emit(character.encode_utf8(&mut [0; 4]))),
            // One ordinary character is the usual separator, and needs no pattern.
            Some(single) if single.len() == 1 && (fixed.get() == Some(true) || !r".|()[{^$*+?\".contains(single)) => {
                split_at_byte(&view, single.as_bytes()[0], emit);
            }
            Some(_) => split_at_matches(&view, &*options.compile(recycled(separators, index))?, index, emit)?,
        }
        Ok(Value::from_exact(pieces.drain(..)))
    });
    Ok(list?.with_attr("names", x.names_value().cloned()))
}
