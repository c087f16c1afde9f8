//! The vector kernels of `format`, `format.info`, `formatC` and `encodeString`.

use raot_core::{
    Kind, NA_INTEGER, Result, Str, Value, View, bail, builtin, error, is_na_real, try_with_capacity, warn,
};

use crate::cells::Cells;
use crate::conversion::Conversion;
use crate::number::Notation;
use crate::style::{DIGITS_RANGE, Style};
use crate::text::{Justify, escaped_width, justified, push_escaped};

/// The choice that a `match.arg` argument makes: the first when it was left as the whole list.
pub(crate) fn choose<T: Copy>(value: &Value, argument: &str, choices: &[(&str, T)]) -> Result<T> {
    let chosen = match value.slice::<Str>() {
        _ if value.is_null() => choices.first(),
        Some([text]) => choices.iter().find(|(name, _)| !text.is_empty() && name.starts_with(text.as_str())),
        Some(all) if all.len() == choices.len() => choices.first(),
        _ => bail!("'arg' must be of length 1"),
    };
    let names = choices.iter().map(|(name, _)| *name);
    chosen.map(|&(_, choice)| choice).ok_or_else(|| raot_core::Error::not_one_of(argument, names))
}

const SIDES: [(&str, Justify); 4] =
    [("left", Justify::Left), ("right", Justify::Right), ("centre", Justify::Centre), ("none", Justify::None)];

fn number_style(digits: &Value, nsmall: &Value) -> Result<Style> {
    let mut style = Style::from_options();
    if !digits.is_null() {
        let digits = digits.as_i32().unwrap_or(NA_INTEGER);
        if !DIGITS_RANGE.contains(&digits) {
            return Err(error!("invalid value {digits} for 'digits' argument").in_caller());
        }
        style.precision.digits = digits as usize;
    }
    let decimals = nsmall.as_usize().filter(|&decimals| decimals <= 20);
    style.precision.min_decimals = decimals.ok_or_else(|| error!("invalid 'nsmall' argument").in_caller())?;
    Ok(style)
}

/// One string for each of `count` elements, written through a shared buffer.
pub(crate) fn build_strings(count: usize, mut write: impl FnMut(&mut String, usize) -> bool) -> Result<Value> {
    let mut texts: Vec<Str> = try_with_capacity(count)?;
    let mut buffer = String::new();
    for index in 0..count {
        buffer.clear();
        texts.push(if write(&mut buffer, index) { Str::new(&buffer) } else { Str::NA });
    }
    Ok(texts.into())
}

#[builtin(name = ".format_atomic", unmarked, pure)]
#[expect(clippy::too_many_arguments, reason = "these are the formals of format.default")]
fn format_atomic(
    x: &Value,
    trim: bool,
    digits: &Value,
    nsmall: &Value,
    justify: &Value,
    width: &Value,
    na_encode: bool,
    scientific: &Value,
    decimal_mark: Str,
) -> Result<Value> {
    let mut style = Style { decimal_mark, ..number_style(digits, nsmall)? };
    style.precision.penalty = match (scientific.kind(), scientific.as_i32()) {
        _ if scientific.len() != 1 || !scientific.kind().is_number() => bail!("invalid 'scientific' parameter"),
        (_, None) => style.precision.penalty,
        (Kind::Logical, Some(0)) => 310,
        (Kind::Logical, Some(_)) => -100,
        (_, Some(penalty)) => penalty,
    };
    let least = if width.is_null() { Some(0) } else { width.as_i32() };
    let least = least.ok_or_else(|| error!("invalid 'width' argument").in_caller())?.max(0) as usize;
    let mut result = match x.slice::<Str>() {
        Some(texts) => pad_strings(texts, least, choose(justify, "justify", &SIDES)?, na_encode)?,
        None => {
            let cells = Cells::new(x.view(), &style);
            let mut field = cells.field(0..x.len());
            if trim {
                (field.width, field.complex.im.width) = (0, 0);
            }
            if x.kind() == Kind::Complex && least > 0 {
                // Each part gets the whole width.
                field.complex.im.width = field.complex.im.width.max(least);
                field.width = if trim { least } else { field.complex.re.width.max(least) } + field.complex.im.width + 2;
            } else if x.kind() != Kind::Raw {
                field.width = field.width.max(least);
            }
            build_strings(x.len(), |out, index| {
                cells.push(out, index, &field, Justify::Right);
                true
            })?
        }
    };
    for (name, value) in x.attributes() {
        if matches!(name.as_str(), "names" | "dim" | "dimnames") {
            result.set_attr(name, value.clone());
        }
    }
    Ok(result)
}

/// Pads to the width that the widest string has when it is printed, escapes included.
fn pad_strings(texts: &[Str], least: usize, justify: Justify, na_encode: bool) -> Result<Value> {
    let shown = |text: &Str| na_encode || !text.is_na();
    let width = texts.iter().filter(|text| shown(text)).map(|text| escaped_width(text, None)).fold(least, usize::max);
    build_strings(texts.len(), |out, index| {
        let text = &texts[index];
        justified(out, width.saturating_sub(escaped_width(text, None)), justify, |out| out.push_str(&text.shown()));
        shown(text)
    })
}

/// The width, decimals and exponent digits that `format` would use.
#[builtin(name = "format.info", pure, returns = "integer[]")]
fn format_info(x: &Value, #[default = "NULL"] digits: &Value, #[default = "0L"] nsmall: &Value) -> Result<Vec<i32>> {
    if !x.kind().is_atomic() {
        bail!("atomic vector arguments only");
    }
    let style = Style { na: (x.kind() == Kind::String).then(Str::default), ..number_style(digits, nsmall)? };
    let field = Cells::new(x.view(), &style).field(0..x.len());
    let figures = |notation: Notation| [notation.width, notation.decimals, notation.exponent].map(|n| n as i32);
    Ok(match x.kind() {
        Kind::Double => figures(field.real).to_vec(),
        Kind::Complex => [figures(field.complex.re), figures(field.complex.im)].concat(),
        _ => vec![field.width as i32],
    })
}

/// `formatC` for numbers.
#[builtin(name = ".format_each", unmarked, pure)]
fn format_each(x: &Value, digits: &Value, width: &Value, format: Str, flag: &Value) -> Result<Value> {
    let fault = |message: &str| error!("{message}").in_caller();
    if !matches!(format.as_str(), "d" | "f" | "e" | "E" | "g" | "G" | "fg") {
        return Err(fault("'format' must be one of {\"f\",\"e\",\"E\",\"g\",\"G\", \"fg\", \"s\"}"));
    }
    if !matches!(x.kind(), Kind::Integer | Kind::Double) {
        return Err(fault("unsupported type "));
    }
    if digits.len() > 1 || width.len() > 1 {
        return Err(fault("the condition has length > 1"));
    }
    let mut conversion = Conversion { letter: format.as_bytes()[0], ..Conversion::default() };
    let flags = flag.texts()?;
    // Grouping and local digits, `'` and `I`, change nothing in the C locale, which R formats numbers in.
    if !flags.iter().flat_map(|flag| flag.bytes()).all(|byte| conversion.set_flag(byte) || b"'I".contains(&byte)) {
        return Err(fault("'flag' should contain only characters from [0+- #'I]"));
    }
    let mut given = digits.as_i32();
    let limit = if format == "f" { 324 } else { 50 };
    if given > Some(limit) {
        warn!("'digits' reduced to {limit}");
        given = Some(limit);
    }
    let usual = if format == "d" { 2 } else { 4 };
    let digits = given.map_or(usual, |digits| if digits < 0 { 6 } else { digits });
    conversion.set_signed_width(match width.as_i32() {
        None => given.map_or(1, |_| digits + 1),
        Some(0) => digits,
        Some(width) => width,
    });
    conversion.precision = (format != "d").then_some(digits as usize);

    let numbers = x.doubles()?;
    let name = |x: f64| match x {
        f64::INFINITY => "Inf",
        f64::NEG_INFINITY => "-Inf",
        _ if is_na_real(x) => "NA",
        _ => "NaN",
    };
    let names_width =
        numbers.iter().filter(|x| !x.is_finite()).map(|&x| name(x).len()).fold(conversion.width, usize::max);
    let for_names = Conversion { width: names_width, precision: None, ..conversion };
    build_strings(numbers.len(), |out, index| {
        match (numbers[index], format.as_str()) {
            (x, _) if !x.is_finite() => for_names.push_text(out, name(x)),
            (x, "d") => conversion.push_integer(out, x as i32),
            (x, "fg") => conversion.push_significant(out, x),
            (x, _) => conversion.push_double(out, x),
        }
        true
    })
}

/// Escapes strings as `print` shows them, and pads them to a width.
#[builtin(name = "encodeString", pure, uses = ["as.character"])]
fn encode_string(
    x: &Value,
    #[default = "0L"] width: &Value,
    #[default = "\"\""] quote: Str,
    #[default = "TRUE"] na_encode: bool,
    #[default = "c(\"left\", \"right\", \"centre\", \"none\")"] justify: Option<&Value>,
) -> Result<Value> {
    let justify = justify.map_or(Ok(Justify::Left), |justify| choose(justify, "justify", &SIDES))?;
    if quote.chars().count() > 1 {
        warn!("only the first character of 'quote' will be used");
    }
    let quote = quote.chars().next();
    let converted = if x.kind() == Kind::String { x.clone() } else { crate::paste::as_character(x)? };
    let View::String(texts) = converted.view() else { bail!("a character vector argument expected") };
    let na = if quote.is_some() { "NA" } else { "<NA>" };
    let width_of = |text: &Str| text.present().map_or(na.len(), |_| escaped_width(&text.shown(), quote));
    let width = match width.as_i32() {
        Some(..0) => bail!("invalid 'width' value"),
        Some(width) => width as usize,
        None => texts.iter().filter(|text| !text.is_na()).map(width_of).max().unwrap_or(0),
    };
    let encoded = build_strings(texts.len(), |out, index| {
        let text = &texts[index];
        justified(out, width.saturating_sub(width_of(text)), justify, |out| match text.present() {
            Some(_) => push_escaped(out, &text.shown(), quote),
            None => out.push_str(na),
        });
        na_encode || !text.is_na()
    })?;
    let is_utf8 = |text: &Str| text.encoding() == raot_core::Encoding::Utf8;
    let encoded = match encoded.slice::<Str>().filter(|all| !all.iter().all(Str::is_ascii)) {
        Some(all) => Value::from_exact(
            all.iter().zip(texts).map(|(text, model)| if is_utf8(model) { text.clone() } else { text.unmarked() }),
        ),
        None => encoded,
    };
    let mut encoded =
        if x.kind() <= Kind::List && x.len() == texts.len() { encoded.with_attributes_of(x) } else { encoded };
    encoded.remove_attr("class");
    Ok(encoded)
}
