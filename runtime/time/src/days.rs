//! The hot paths of dates. A builtin here that meets anything unusual returns `NULL`, and the R code takes over.

use raot_core::numbers::whole::floor;
use raot_core::{Dots, Kind, Map, Str, Value, builtin, is_na_real};

use crate::calendar::Civil;
use crate::strftime::{ZoneFacts, write_time};

/// With fewer dates than this, looking for repeated ones costs more than it saves.
const MANY: usize = 64;

/// The day numbers of dates that have no other class or attribute.
fn plain_days(x: &Value) -> Option<&[f64]> {
    x.slice().filter(|_| x.attributes().len() == 1 && matches!(x.class(), Some([class]) if class == "Date"))
}

/// The start of a day in UTC.
impl ZoneFacts for Civil {
    fn offset(&self) -> i64 {
        0
    }

    fn abbreviation(&self) -> String {
        "UTC".to_owned()
    }

    fn instant(&self) -> i64 {
        self.whole_seconds()
    }
}

/// Dates as text, where `...` holds at most a format. Each distinct day is written once.
#[builtin(name = ".format_days", unmarked)]
fn format_days(x: &Value, dots: Dots<'_>) -> Option<Value> {
    let given = match &*dots {
        [] => "",
        [only] if only.name.as_deref().is_none_or(|name| name == "format") => match only.value.slice::<Str>()? {
            [format] => format.present().filter(|format| !format.contains("%OS"))?,
            _ => return None,
        },
        _ => return None,
    };
    let format = if given.is_empty() { "%Y-%m-%d" } else { given };
    let days = x.kind().is_number().then(|| x.doubles().ok())??;
    Some(written_days(&days, format)?.with_attr("names", x.names_value().cloned()))
}

fn written_days(days: &[f64], format: &str) -> Option<Value> {
    if days.is_empty() || !days.iter().all(|&day| day.abs() <= f64::from(i32::MAX) || is_na_real(day)) {
        return None;
    }
    let (mut text, mut known) = (String::with_capacity(32), Map::<i64, Str>::default());
    let mut write = |day: i64| {
        let date = Civil::from_days(day);
        text.clear();
        write_time(&mut text, format, &date, &date, 0);
        Str::new(&text)
    };
    let texts = days.iter().map(|&day| match floor(day) as i64 {
        _ if day.is_nan() => Str::NA,
        whole if days.len() < MANY => write(whole),
        whole => known.entry(whole).or_insert_with(|| write(whole)).clone(),
    });
    Some(Value::from_exact(texts))
}

/// The names of the days of the week of plain dates, or with `of_months`, of their months.
#[builtin(name = ".words_for_days", unmarked)]
fn words_for_days(x: &Value, abbreviate: &Value, of_months: bool) -> Option<Value> {
    let format = match (of_months, abbreviate.immediate_logical()?.get()?) {
        (false, false) => "%A",
        (false, true) => "%a",
        (true, false) => "%B",
        (true, true) => "%b",
    };
    written_days(plain_days(x)?, format)
}

/// Plain dates moved by one plain number of days, forwards or backwards as `sign` says.
#[builtin(name = ".moved_days", pure)]
fn moved_days(x: &Value, by: &Value, sign: f64) -> Option<Value> {
    let days = plain_days(x)?;
    let is_plain = matches!(by.kind(), Kind::Integer | Kind::Double) && by.len() == 1 && !by.has_attributes();
    let step = sign * is_plain.then(|| by.as_f64())?.filter(|step| step.is_finite())?;
    Some(Value::from_exact(days.iter().map(|day| day + step)).with_attributes_of(x))
}

/// The plain dates in a list without names, end to end.
#[builtin(name = ".joined_days", pure)]
fn joined_days(parts: &Value) -> Option<Value> {
    let parts = parts.slice::<Value>().filter(|_| !parts.has_attributes())?;
    let mut days = Vec::with_capacity(parts.len());
    for part in parts {
        days.extend_from_slice(plain_days(part)?);
    }
    Some(Value::from(days).with_attributes_of(parts.first()?))
}

/// Each of some plain dates by itself.
#[builtin(name = ".single_days", pure)]
fn single_days(x: &Value) -> Option<Value> {
    let singles: Vec<Value> = plain_days(x)?.iter().map(|&day| Value::from(day).with_attributes_of(x)).collect();
    Some(singles.into())
}
