//! Testing strings for a pattern, and replacing its matches.

use std::rc::Rc;

use raot_core::{Logical, NA_INTEGER, Result, Str, Value, bail, builtin, warn};

use super::{Options, first_string};
use crate::pattern::replacement::Replacement;
use crate::pattern::{Pattern, Syntax};
use crate::vectorise::{as_text, map_text, strings, tabulated};

#[inline]
fn is_match(pattern: &Pattern, text: &Str, index: usize, options: Options) -> Result<bool> {
    if let Some(complaint) = options.refusal(text, index) {
        warn!("{complaint}");
        return Ok(false);
    }
    Ok(!text.is_na() && pattern.search(&options.view(text), index).is_match()?)
}

/// `None` for a pattern that is `NA`.
fn compiled_for(pattern: &Value, texts: &[Str], options: Options) -> Result<Option<(Rc<Pattern>, Options)>> {
    let pattern = first_string(pattern, "pattern")?;
    let options = options.for_strings(texts.iter().chain([&pattern]));
    Ok(if pattern.is_na() { None } else { Some((options.compile(&pattern)?, options)) })
}

/// Whether each string holds a match of a pattern.
#[builtin(name = "grepl", forces_first = "x", pure, returns = "logical[]", uses = "as.character")]
fn grepl(
    pattern: &Value,
    x: &Value,
    #[default = "FALSE"] ignore_case: Logical,
    #[default = "FALSE"] perl: Logical,
    #[default = "FALSE"] fixed: Logical,
    #[name = "useBytes"]
    #[default = "FALSE"]
    use_bytes: Logical,
) -> Result<Value> {
    let (options, text) = (Options::new(ignore_case, perl, fixed, use_bytes), as_text(x)?);
    let all = strings(&text);
    let Some((pattern, options)) = compiled_for(pattern, all, options)? else {
        return Ok(vec![Logical::NA; all.len()].into());
    };
    tabulated(all.len(), |index| is_match(&pattern, &all[index], index, options).map(Logical::from))
}

/// The positions of the strings that hold a match of a pattern, or those strings.
#[builtin(name = "grep", forces_first = "x", pure, uses = "as.character")]
fn grep(
    pattern: &Value,
    x: &Value,
    #[default = "FALSE"] ignore_case: Logical,
    #[default = "FALSE"] perl: Logical,
    #[default = "FALSE"] value: bool,
    #[default = "FALSE"] fixed: Logical,
    #[name = "useBytes"]
    #[default = "FALSE"]
    use_bytes: Logical,
    #[default = "FALSE"] invert: bool,
) -> Result<Value> {
    let (options, text) = (Options::new(ignore_case, perl, fixed, use_bytes), as_text(x)?);
    let all = strings(&text);
    let names = x.names().filter(|names| names.len() == all.len());
    let Some((pattern, options)) = compiled_for(pattern, all, options)? else {
        return Ok(match value {
            true => Value::from(vec![Str::NA; all.len()]).with_attr("names", names.map(Value::from_slice)),
            false => vec![NA_INTEGER; all.len()].into(),
        });
    };
    let mut positions = Vec::new();
    for (index, text) in all.iter().enumerate() {
        if is_match(&pattern, text, index, options)? != invert {
            positions.push(index);
        }
    }
    let selected = |from: &[Str]| Value::from_exact(positions.iter().map(|&index| from[index].clone()));
    Ok(match value {
        true => selected(all).with_attr("names", names.map(selected)),
        false => Value::from_exact(positions.iter().map(|&index| index as i32 + 1)),
    })
}

fn substitute(pattern: &Value, replacement: &Value, x: &Value, options: Options, all: bool) -> Result<Value> {
    let (pattern, template) = (first_string(pattern, "pattern")?, first_string(replacement, "replacement")?);
    if pattern.is_na() {
        return map_text(x, |_, _| Ok(Str::NA));
    }
    if pattern.is_empty() && options.syntax == Syntax::Fixed {
        bail!("zero-length pattern");
    }
    let x = as_text(x)?;
    let options = options.for_strings(strings(&x).iter().chain([&pattern, &template]));
    let pattern = options.compile(&pattern)?;
    let mut replacement = Replacement::new(&options.view(&template), options.syntax);
    let mut changed = String::new();
    map_text(&x, |index, text| {
        Ok(match replacement.apply(&pattern.search(&options.checked_view(text, index)?, index), all, &mut changed)? {
            false => text.clone(),
            true if template.is_na() => Str::NA,
            true if changed.len() > i32::MAX as usize => bail!("result string is too long"),
            true => options.restore(&changed),
        })
    })
}

/// Replaces the first match of a pattern in each string.
/// Differs from R: R is wrong for a few ambiguous extended patterns, and for many with a back reference: it misses the
/// leftmost match, or cuts it or a group short. R leaves open what a lazy quantifier gives way to; with a back
/// reference, `\B` or over 100 alternatives, that is as in Perl.
#[builtin(name = "sub", forces_first = "x", pure, returns = "character[]", uses = "as.character")]
fn sub(
    pattern: &Value,
    replacement: &Value,
    x: &Value,
    #[default = "FALSE"] ignore_case: Logical,
    #[default = "FALSE"] perl: Logical,
    #[default = "FALSE"] fixed: Logical,
    #[name = "useBytes"]
    #[default = "FALSE"]
    use_bytes: Logical,
) -> Result<Value> {
    substitute(pattern, replacement, x, Options::new(ignore_case, perl, fixed, use_bytes), false)
}

/// Replaces every match of a pattern in each string.
#[builtin(name = "gsub", forces_first = "x", pure, returns = "character[]", uses = "as.character")]
fn gsub(
    pattern: &Value,
    replacement: &Value,
    x: &Value,
    #[default = "FALSE"] ignore_case: Logical,
    #[default = "FALSE"] perl: Logical,
    #[default = "FALSE"] fixed: Logical,
    #[name = "useBytes"]
    #[default = "FALSE"]
    use_bytes: Logical,
) -> Result<Value> {
    substitute(pattern, replacement, x, Options::new(ignore_case, perl, fixed, use_bytes), true)
}
