//! The marks of encodings as a program sees them.

use std::borrow::Cow;

use raot_core::{Encoding, Logical, Result, Str, Value, bail, builtin, error, kept_byte, latin1_byte};

use crate::vectorise::{map_text, recycled};

/// Whether text holds no bytes that are not UTF-8.
#[inline]
pub(crate) fn is_valid(text: &str) -> bool {
    text.is_ascii() || text.chars().all(|character| kept_byte(character).is_none())
}

/// The text with each byte that is not UTF-8 written like `<ff>`.
pub(crate) fn with_visible_bytes(text: &str) -> Cow<'_, str> {
    if is_valid(text) {
        return text.into();
    }
    text.chars()
        .map(|character| kept_byte(character).map_or(character.to_string(), |byte| format!("<{byte:02x}>")))
        .collect()
}

/// A string that was made from `model`, in its encoding where that can hold it.
#[inline]
pub(crate) fn encoded_like(model: &Str, text: &str) -> Str {
    match model.encoding() {
        _ if model.is_ascii() => Str::new(text),
        Encoding::Latin1 => match text.chars().map(latin1_byte).collect::<Option<Vec<u8>>>() {
            Some(bytes) => Str::from_encoded(&bytes, Encoding::Latin1),
            None => Str::new(text),
        },
        other => Str::new(text).marked_as(other),
    }
}

/// A string that was made from `model`: in UTF-8, and marked so if that has a mark.
#[inline]
pub(crate) fn marked_like(model: &Str, text: &str) -> Str {
    let string = Str::new(text);
    if model.encoding() == Encoding::Native { string.unmarked() } else { string }
}

/// The strings in the native encoding, without marks.
#[builtin(name = ".unmarked", pure, unmarked)]
fn unmarked(x: Value) -> Value {
    x
}

fn character_argument(x: &Value) -> Result<&[Str]> {
    x.slice().ok_or_else(|| error!("a character vector argument expected"))
}

/// The declared encoding of each string.
#[builtin(name = "Encoding", pure)]
fn encoding(x: &Value) -> Result<Value> {
    Ok(Value::strings(character_argument(x)?.iter().map(|text| text.encoding().name())))
}

/// Declares the encoding of strings, whose bytes stay as they are.
#[builtin(name = "Encoding<-", pure)]
fn set_encoding(x: &Value, value: &Value) -> Result<Value> {
    character_argument(x)?;
    let Some(names @ [_, ..]) = value.slice::<Str>() else { bail!("a character vector 'value' expected") };
    map_text(x, |index, text| Ok(text.marked_as(Encoding::named(recycled(names, index).as_str()))))
}

/// Converts strings to UTF-8. Bytes of no declared encoding that are not valid in it are written like `<ff>`.
#[builtin(name = ["enc2utf8", "enc2native"], pure, primitive)]
fn enc2utf8(x: &Value) -> Result<Value> {
    if x.slice::<Str>().is_none() {
        bail!("argument is not a character vector");
    }
    map_text(x, |_, text| {
        let is_garbled = !text.is_valid() && text.encoding() == Encoding::Native;
        Ok(if is_garbled { Str::new(&with_visible_bytes(text)) } else { text.usual() })
    })
}

fn test_each(x: &Value, test: impl Fn(&Str) -> bool) -> Result<Vec<Logical>> {
    let texts = x.slice::<Str>().ok_or_else(|| error!("invalid 'x' argument"))?;
    Ok(texts.iter().map(|text| test(text).into()).collect())
}

/// Whether the bytes of each string are valid UTF-8.
#[builtin(name = "validUTF8", pure)]
fn valid_utf8(x: &Value) -> Result<Vec<Logical>> {
    test_each(x, |text| text.is_ascii() || str::from_utf8(text.stored_bytes()).is_ok())
}

/// Whether each string is valid in its declared encoding.
#[builtin(name = "validEnc", pure)]
fn valid_in_encoding(x: &Value) -> Result<Vec<Logical>> {
    test_each(x, |text| text.is_valid() || text.encoding() == Encoding::Bytes)
}
