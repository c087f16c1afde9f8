//! The sizes of strings, and tests of how they start and end.

use raot_core::{Encoding, Kind, Logical, NA_INTEGER, Result, Str, Value, bail, builtin, builtin::invalid};
use unicode_width::UnicodeWidthChar;

use crate::vectorise::{common_length, recycled, tabulated};

/// The columns that a character takes on a terminal.
pub(crate) fn character_width(character: char) -> usize {
    if character == '\u{ad}' { 1 } else { character.width().unwrap_or(0) }
}

pub(crate) fn width(text: &str) -> usize {
    text.chars().map(character_width).sum()
}

fn with_shape_of(mut result: Value, x: &Value) -> Value {
    if x.has_attributes() && x.kind() != Kind::Call {
        for name in ["names", "dim", "dimnames"] {
            result.set_attr(name, x.attr(name).cloned());
        }
    }
    result
}

/// The number of characters, bytes or columns of each string.
#[builtin(name = "nchar", pure, generic, returns = "integer[x]")]
fn nchar(
    x: &Value,
    #[default = "\"chars\""] r#type: Option<Str>,
    #[name = "allowNA"]
    #[default = "FALSE"]
    allow_na: bool,
    #[name = "keepNA"]
    #[default = "NA"]
    keep_na: Logical,
) -> Result<Value> {
    if x.is_immediate()
        && let Some([text]) = x.slice::<Str>()
        && r#type.as_ref().is_none_or(|unit| unit == "chars")
        && text.is_ascii()
        && !text.is_na()
    {
        return Ok(text.len().into());
    }
    if x.inherits("factor") {
        bail!("'nchar()' requires a character vector");
    }
    let unit = r#type.map_or(Some("chars"), |given| {
        ["bytes", "chars", "width"].into_iter().find(|unit| !given.is_empty() && unit.starts_with(given.as_str()))
    });
    let unit = unit.ok_or_else(|| invalid("type"))?;
    let texts = x.texts()?;
    let sizes = tabulated(texts.len(), |index| {
        Ok(match &texts[index] {
            text if text.is_na() && keep_na.get().unwrap_or(unit != "width") => NA_INTEGER,
            text if unit == "bytes" || unit == "chars" && text.is_ascii() => text.stored_bytes().len() as i32,
            text if !text.is_valid() && allow_na => NA_INTEGER,
            text if text.encoding() == Encoding::Bytes => {
                let measure = if unit == "width" { unit } else { "number of characters" };
                bail!("{measure} is not computable in \"bytes\" encoding, element {}", index + 1)
            }
            text if !text.is_valid() => bail!("invalid multibyte string, element {}", index + 1),
            text if unit == "chars" => text.chars().count() as i32,
            text => width(text) as i32,
        })
    });
    Ok(with_shape_of(sizes?, x))
}

/// Whether each string has any characters.
#[builtin(name = "nzchar", pure, primitive, returns = "logical[x]")]
fn nzchar(
    x: &Value,
    #[name = "keepNA"]
    #[default = "FALSE"]
    keep_na: Logical,
) -> Result<Value> {
    if x.inherits("factor") {
        bail!("'nzchar()' requires a character vector");
    }
    let texts = x.texts()?;
    tabulated(texts.len(), |index| match &texts[index] {
        text if text.is_na() && keep_na == Logical::TRUE => Ok(Logical::NA),
        text => Ok(Logical::from(!text.is_empty())),
    })
}

fn test_affixes(x: &Value, affixes: &Value, test: impl Fn(&str, &str) -> bool) -> Result<Value> {
    let (Some(texts), Some(affixes)) = (x.slice::<Str>(), affixes.slice::<Str>()) else {
        bail!("non-character object(s)")
    };
    tabulated(common_length(texts.len(), affixes.len()), |index| {
        let pair = recycled(texts, index).present().zip(recycled(affixes, index).present());
        Ok(Logical::from(pair.map(|(text, affix)| test(text, affix))))
    })
}

/// Most differ in their first byte, or have no more, which spares a call of `memcmp`.
#[inline]
fn is_affix(affix: &str, part: Option<&[u8]>) -> bool {
    let affix = affix.as_bytes();
    part.is_some_and(|part| part.first() == affix.first() && (affix.len() <= 1 || part == affix))
}

/// Whether strings start with others.
#[builtin(name = "startsWith", pure, returns = "logical[x]")]
fn starts_with(x: &Value, prefix: &Value) -> Result<Value> {
    test_affixes(x, prefix, |text, prefix| is_affix(prefix, text.as_bytes().get(..prefix.len())))
}

/// Whether strings end with others.
#[builtin(name = "endsWith", pure, returns = "logical[x]")]
fn ends_with(x: &Value, suffix: &Value) -> Result<Value> {
    test_affixes(x, suffix, |text, suffix| {
        is_affix(suffix, text.as_bytes().get(text.len().wrapping_sub(suffix.len())..))
    })
}
