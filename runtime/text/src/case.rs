//! Changing strings character by character.

use raot_core::{Map, Result, Str, Value, bail, builtin, builtin::invalid, warn};

use crate::encoding::marked_like;
use crate::vectorise::map_text;

/// R maps one character to one character, so `ß` stays as it is.
pub(crate) fn upper(character: char) -> char {
    let mut mapped = character.to_uppercase();
    if mapped.len() == 1 { mapped.next().unwrap_or(character) } else { character }
}

pub(crate) fn lower(character: char) -> char {
    character.to_lowercase().next().unwrap_or(character)
}

fn map_characters(x: &Value, change_ascii: Option<fn(&mut str)>, change: impl Fn(char) -> char) -> Result<Value> {
    let mut changed = String::new();
    map_text(x, |index, text| {
        changed.clear();
        match change_ascii {
            Some(change_ascii) if text.is_ascii() => {
                changed.push_str(text);
                change_ascii(&mut changed);
            }
            _ if !text.is_valid() => bail!("invalid multibyte string {}", index + 1),
            _ => changed.extend(text.chars().map(&change)),
        }
        Ok(if text.is_ascii() && *text == *changed { text.clone() } else { marked_like(text, &changed) })
    })
}

/// Translates to upper case.
#[builtin(name = "toupper", pure, returns = "character[x]", uses = "as.character")]
fn toupper(x: &Value) -> Result<Value> {
    map_characters(x, Some(str::make_ascii_uppercase), upper)
}

/// Translates to lower case.
#[builtin(name = "tolower", pure, returns = "character[x]", uses = "as.character")]
fn tolower(x: &Value) -> Result<Value> {
    map_characters(x, Some(str::make_ascii_lowercase), lower)
}

/// The characters that a specification such as `"a-f_"` lists.
fn listed_characters(specification: &Value, argument: &str) -> Result<Vec<char>> {
    let text = specification.slice::<Str>().and_then(|all| all.first()?.present()).ok_or_else(|| invalid(argument))?;
    if specification.len() > 1 {
        warn!("argument '{argument}' has length > 1 and only the first element will be used");
    }
    let written: Vec<char> = text.chars().collect();
    let (mut rest, mut listed) = (written.as_slice(), Vec::new());
    loop {
        rest = match rest {
            [low, '-', high, ..] if low > high => bail!("decreasing range specification ('{low}-{high}')"),
            [low, '-', high, rest @ ..] => {
                listed.extend(*low..=*high);
                rest
            }
            [single, rest @ ..] => {
                listed.push(*single);
                rest
            }
            [] => return Ok(listed),
        };
    }
}

/// Replaces each character in `old` by the one at the same place in `new`.
#[builtin(name = "chartr", forces_first = "x", pure, uses = "as.character")]
fn chartr(old: &Value, new: &Value, x: &Value) -> Result<Value> {
    let (old, new) = (listed_characters(old, "old")?, listed_characters(new, "new")?);
    if old.len() > new.len() {
        bail!("'old' is longer than 'new'");
    }
    let mut for_ascii: [char; 128] = std::array::from_fn(|code| char::from(code as u8));
    let mut for_others = Map::default();
    for (from, to) in old.into_iter().zip(new) {
        *for_ascii.get_mut(from as usize).unwrap_or_else(|| for_others.entry(from).or_default()) = to;
    }
    map_characters(x, None, |from| *for_ascii.get(from as usize).or_else(|| for_others.get(&from)).unwrap_or(&from))
}
