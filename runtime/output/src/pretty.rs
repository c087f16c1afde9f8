//! The kernel of `prettyNum`, which `format` and `formatC` use too.

use raot_core::{Kind, Logical, Result, Str, Value, bail, builtin, warn};

use crate::format::{build_strings, choose};
use crate::marks::{Marks, is_zero, overwrite_zero, split_complex};
use crate::text::{Justify, display_width, push_padded};

/// Which widths to keep when marks make numbers longer.
#[derive(Clone, Copy, PartialEq)]
enum Preserve {
    Common,
    Individual,
    None,
}

#[builtin(name = ".mark_numbers", unmarked, pure)]
#[expect(clippy::too_many_arguments, reason = "these are the formals of prettyNum")]
fn mark_numbers(
    x: &Value,
    big_mark: Str,
    big_interval: usize,
    small_mark: Str,
    small_interval: usize,
    decimal_mark: Str,
    input_mark: Str,
    preserve_width: &Value,
    zero_print: &Value,
    replace_zero: bool,
    drop0trailing: bool,
    is_complex: Logical,
) -> Result<Value> {
    let choices = [("common", Preserve::Common), ("individual", Preserve::Individual), ("none", Preserve::None)];
    let preserve = choose(preserve_width, "preserve.width", &choices)?;
    if !big_mark.is_empty() && big_mark == decimal_mark {
        warn!("'big.mark' and 'decimal.mark' are both '{big_mark}', which could be confusing");
    }
    let zero = match (zero_print.kind(), zero_print.len()) {
        (Kind::Null, _) => None,
        (Kind::Logical, 1) => Some(Str::new(if zero_print.as_bool() == Some(true) { "0" } else { " " })),
        (Kind::String, 1) => zero_print.as_str(),
        _ => bail!("'zero.print' must be character, logical or NULL"),
    };
    let marks = Marks {
        big: &big_mark,
        big_interval,
        small: &small_mark,
        small_interval,
        decimal: &decimal_mark,
        input_decimal: &input_mark,
        drop_zeros: drop0trailing,
    };
    let texts = x.texts()?;
    let is_complex = is_complex.get().unwrap_or_else(|| texts.iter().any(|text| split_complex(text).is_some()));

    let (mut grew, mut truncated) = (false, false);
    let mut marked = build_strings(texts.len(), |out, index| {
        let text = texts[index].as_str();
        let width = display_width(text);
        match zero.as_ref().filter(|_| is_zero(text, &input_mark)) {
            Some(zero) if replace_zero => out.push_str(zero),
            Some(zero) => {
                truncated |= display_width(zero) > width;
                out.push_str(&overwrite_zero(text, zero));
            }
            None if is_complex => marks.push_complex(out, text),
            None => marks.push_real(out, text),
        }
        let added = display_width(out).saturating_sub(width);
        grew |= added > 0;
        if preserve == Preserve::Individual {
            out.drain(..out.bytes().take(added).take_while(|&byte| byte == b' ').count());
        }
        true
    })?;
    if truncated {
        warn!("'zero.print' is truncated to fit into formatted zeros; consider 'replace=TRUE'");
    }
    if grew && preserve == Preserve::Common {
        let texts = marked.texts()?.into_owned();
        let width = texts.iter().map(|text| display_width(text)).max().unwrap_or(0);
        marked = build_strings(texts.len(), |out, index| {
            push_padded(out, &texts[index], width, Justify::Right);
            true
        })?;
    }
    Ok(marked.with_attributes_of(x))
}
