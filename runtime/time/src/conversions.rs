//! The builtins that convert between seconds, calendar fields and text.

use std::time::{SystemTime, UNIX_EPOCH};

use raot_core::builtin::invalid;
use raot_core::{NA_INTEGER, NA_REAL, Result, Str, Strings, Value, bail, builtin, error, is_na_real, warn};

use crate::calendar::Civil;
use crate::fields::{Builder, Fields, REACH, recycled};
use crate::strftime::{ZoneFacts, write_time};
use crate::strptime::{Failure, Reading, read_time};
use crate::zone::{Zone, known_zone_names, system_zone_name};

fn zone_from(tz: &Value) -> Result<Zone> {
    match tz.slice::<Str>() {
        Some([name]) => Zone::named(name),
        _ => Err(error!("invalid 'tz' value").in_caller()),
    }
}

/// The seconds since 1970.
#[builtin(name = ".seconds_now")]
fn seconds_now() -> f64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(NA_REAL, |elapsed| elapsed.as_secs_f64())
}

/// `TZ`, or else the name of the system's zone.
#[builtin(name = ".current_zone_name")]
fn current_zone_name() -> Str {
    std::env::var("TZ").ok().filter(|name| !name.is_empty()).or_else(system_zone_name).map_or(Str::NA, Str::from)
}

/// The zones in the system's database.
#[builtin(name = ".zone_names")]
fn zone_names() -> Value {
    Value::strings(known_zone_names())
}

/// Breaks seconds since 1970 down into the calendar fields of a zone.
#[builtin(name = ".time_fields", uses = ["POSIXlt", "POSIXt"])]
fn time_fields(x: &Value, tz: &Value) -> Result<Value> {
    let zone = zone_from(tz)?;
    let mut times = Builder::new(&zone, x.len());
    for &seconds in x.doubles()?.iter() {
        if seconds.abs() < REACH {
            times.push_instant(seconds.floor() as i64, seconds - seconds.floor(), None);
        } else {
            times.push_non_finite(if seconds.is_finite() { NA_REAL } else { seconds });
        }
    }
    Ok(times.finish(x.attr("names")))
}

/// The seconds since 1970 at which a zone's clocks show the calendar fields.
#[builtin(name = ".fields_to_seconds")]
fn fields_to_seconds(x: &Value, tz: &Value) -> Result<Value> {
    let (fields, zone) = (Fields::of(x)?, zone_from(tz)?);
    Ok(fields.named(Value::from_exact((0..fields.length).map(|position| match fields.clock(position) {
        Some(time) => zone.instant_of(time.whole_seconds(), fields.is_summer(position)) as f64 + time.fraction(),
        None => fields.non_finite(position),
    }))))
}

/// The days since 1970 of calendar fields.
#[builtin(name = ".fields_to_days", pure)]
fn fields_to_days(x: &Value) -> Result<Value> {
    let fields = Fields::of(x)?;
    Ok(fields.named(Value::from_exact((0..fields.length).map(|position| {
        let days = fields.clock(position).map(|time| time.days).or_else(|| fields.days(position));
        days.map_or_else(|| fields.non_finite(position), |days| days as f64)
    }))))
}

struct ZoneOfTime<'a> {
    fields: &'a Fields<'a>,
    position: usize,
    time: &'a Civil,
    zone: &'a Zone,
}

impl ZoneFacts for ZoneOfTime<'_> {
    fn offset(&self) -> i64 {
        let recorded = recycled(&self.fields.offsets, self.position).filter(|&&offset| offset != NA_INTEGER);
        recorded.map_or_else(|| self.time.whole_seconds() - self.instant(), |&offset| offset.into())
    }

    fn abbreviation(&self) -> String {
        match recycled(self.fields.zones, self.position).filter(|recorded| !recorded.is_empty()) {
            Some(recorded) => recorded.to_string(),
            None => self.zone.with_abbreviation_at(self.instant(), str::to_owned),
        }
    }

    fn instant(&self) -> i64 {
        self.zone.instant_of(self.time.whole_seconds(), self.fields.is_summer(self.position))
    }
}

/// For fields that record no zone, as packages make them. `tzone` is a name, which two abbreviations may follow.
fn label_in(tzone: &[Str], is_summer: Option<bool>) -> Option<&Str> {
    is_summer.and_then(|is_summer| tzone.get(1 + usize::from(is_summer))).or(tzone.first())
}

/// Writes calendar fields as text. `digits` is the number of decimals for a bare `%OS`.
#[builtin(name = ".format_fields", unmarked)]
fn format_fields(x: &Value, format: Strings<'_>, usetz: bool, digits: &Value) -> Result<Value> {
    let fields = Fields::of(x)?;
    let zone = Zone::named(&x.attr("tzone").and_then(Value::as_str).unwrap_or_default())?;
    let length = if fields.length == 0 { 0 } else { fields.length.max(format.len()) };
    let mut text = String::new();
    Ok(fields.named(Value::from_exact((0..length).map(|position| {
        let Some(format) = recycled(&format, position).and_then(Str::present) else { return Str::NA };
        let Some(time) = fields.shown_clock(position) else {
            return match fields.non_finite(position) {
                absent if is_na_real(absent) => Str::NA,
                other => raot_core::numbers::double_to_string(other).into(),
            };
        };
        let facts = ZoneOfTime { fields: &fields, position, time: &time, zone: &zone };
        text.clear();
        write_time(&mut text, format, &time, &facts, digits.as_usize().unwrap_or(0));
        let label = usetz.then(|| match recycled(fields.zones, position) {
            Some(recorded) => Some(recorded),
            None => label_in(x.attr("tzone")?.slice()?, fields.is_summer(position)),
        });
        if let Some(label) = label.flatten().filter(|label| !label.is_empty()) {
            text.extend([" ", label]);
        }
        Str::new(&text)
    }))))
}

/// Reads calendar fields from text.
#[builtin(name = ".parse_time", uses = ["POSIXlt", "POSIXt"])]
fn parse_time(x: &Value, format: &Value, tz: &Value) -> Result<Value> {
    let formats = format.slice::<Str>().filter(|all| !all.is_empty()).ok_or_else(|| invalid("format").in_caller())?;
    let (texts, zone) = (x.texts()?, zone_from(tz)?);
    let length = if texts.is_empty() { 0 } else { texts.len().max(formats.len()) };
    let today = || {
        let now = seconds_now() as i64;
        Civil::from_seconds(now + zone.shift_at(now).seconds, 0.0)
    };
    let mut times = Builder::new(&zone, length);
    for (text, format) in texts.iter().cycle().zip(formats.iter().cycle()).take(length) {
        let both = text.present().zip(format.present()).ok_or(Failure::Mismatch);
        match both.and_then(|(text, format)| read_time(text, format, &today)) {
            Ok(Reading::Clock(time, None)) => {
                times.push_clock(&time, zone.instant_of(time.whole_seconds(), None), None)
            }
            Ok(Reading::Clock(time, Some(offset))) => {
                times.push_instant(time.whole_seconds() - offset, time.fraction(), Some(offset));
                times.forget_abbreviation();
            }
            Ok(Reading::Instant(instant)) => times.push_instant(instant, 0.0, None),
            Err(Failure::Mismatch) => times.push_non_finite(NA_REAL),
            Err(Failure::Suspect(complaint)) => {
                warn!("{complaint}");
                times.push_non_finite(NA_REAL);
            }
            Err(Failure::OutputOnly(letter)) => bail!("use of %{letter} for input is not supported"),
        }
    }
    Ok(times.finish(x.attr("names")))
}
