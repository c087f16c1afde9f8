//! Reading and building the list of calendar fields that is a `POSIXlt` object.

use raot_core::{Doubles, Integers, NA_INTEGER, NA_REAL, Result, Str, Value, bail, error};

use crate::calendar::{Civil, SECONDS_PER_DAY, day_number};
use crate::zone::Zone;

/// Beyond this many seconds from 1970 the year no longer fits an integer.
pub(crate) const REACH: f64 = 6.7e16;

/// A borrowed `POSIXlt`. Its fields are recycled to the longest and may lie outside their ranges.
pub(crate) struct Fields<'a> {
    seconds: Doubles<'a>,
    /// `min`, `hour`, `mday`, `mon`, `year`, `wday`, `yday` and `isdst`.
    numbers: Vec<Integers<'a>>,
    pub zones: &'a [Str],
    pub offsets: Integers<'a>,
    pub names: Option<&'a Value>,
    pub length: usize,
}

pub(crate) fn recycled<T>(all: &[T], position: usize) -> Option<&T> {
    all.get(position).or_else(|| all.get(position.checked_rem(all.len())?))
}

impl<'a> Fields<'a> {
    pub fn of(x: &'a Value) -> Result<Self> {
        let parts =
            x.slice::<Value>().filter(|parts| parts.len() >= 9).ok_or_else(|| error!("invalid 'x' argument"))?;
        let length = parts[..9].iter().map(Value::len).max().unwrap_or(0);
        if let Some(empty) = parts[..9].iter().position(|part| part.is_empty() && length > 0) {
            bail!("zero-length component [[{}]] in non-empty \"POSIXlt\" structure", empty + 1);
        }
        Ok(Fields {
            seconds: parts[0].doubles()?,
            numbers: parts[1..9].iter().map(Value::integers).collect::<Result<_>>()?,
            zones: x.field("zone").and_then(Value::slice).unwrap_or_default(),
            offsets: x.field("gmtoff").map(Value::integers).transpose()?.unwrap_or_default(),
            names: parts[5].attr("names"),
            length,
        })
    }

    fn number(&self, field: usize, position: usize) -> Option<i64> {
        recycled(&self.numbers[field], position).filter(|&&number| number != NA_INTEGER).map(|&number| number.into())
    }

    fn second(&self, position: usize) -> f64 {
        recycled(&self.seconds, position).copied().unwrap_or(NA_REAL)
    }

    /// What stands for a time that has no reading: `NA`, NaN or an infinity.
    pub fn non_finite(&self, position: usize) -> f64 {
        Some(self.second(position)).filter(|second| !second.is_finite()).unwrap_or(NA_REAL)
    }

    pub fn days(&self, position: usize) -> Option<i64> {
        Some(day_number(self.number(4, position)? + 1900, self.number(3, position)?, self.number(2, position)?))
    }

    pub fn clock(&self, position: usize) -> Option<Civil> {
        let second = Some(self.second(position)).filter(|second| second.abs() < REACH)?;
        let minutes = self.number(1, position)? * 60 + self.number(0, position)?;
        let start = self.days(position)? * SECONDS_PER_DAY + minutes * 60;
        Some(if (0.0..61.0).contains(&second) {
            Civil { second, ..Civil::from_seconds(start, 0.0) }
        } else {
            Civil::from_seconds(start + second.floor() as i64, second - second.floor())
        })
    }

    /// As [`Fields::clock`], but with `wday` and `yday` as they are stored, which R shows even when they are stale.
    pub fn shown_clock(&self, position: usize) -> Option<Civil> {
        let stored = |field| self.number(field, position).unwrap_or(NA_INTEGER.into());
        Some(Civil { weekday: stored(5), day_of_year: stored(6), ..self.clock(position)? })
    }

    pub fn is_summer(&self, position: usize) -> Option<bool> {
        self.number(7, position).filter(|&flag| flag >= 0).map(|flag| flag > 0)
    }

    /// Gives a result the names of the times, if they fit it.
    pub fn named(&self, result: Value) -> Value {
        let names = self.names.filter(|names| names.len() == result.len()).cloned();
        result.with_attr("names", names)
    }
}

/// Collects times into a `POSIXlt`.
pub(crate) struct Builder<'a> {
    zone: &'a Zone,
    seconds: Vec<f64>,
    numbers: [Vec<i32>; 8],
    zones: Vec<Str>,
    offsets: Vec<i32>,
}

impl<'a> Builder<'a> {
    pub fn new(zone: &'a Zone, capacity: usize) -> Self {
        let numbers = std::array::from_fn(|_| Vec::with_capacity(capacity));
        Builder { zone, seconds: Vec::with_capacity(capacity), numbers, zones: Vec::new(), offsets: Vec::new() }
    }

    fn push(&mut self, second: f64, numbers: [i32; 8], abbreviation: impl FnOnce() -> Str, offset: Option<i64>) {
        self.seconds.push(second);
        for (field, number) in self.numbers.iter_mut().zip(numbers) {
            field.push(number);
        }
        if !self.zone.is_universal() {
            self.zones.push(abbreviation());
            self.offsets.push(offset.map_or(NA_INTEGER, |offset| offset as i32));
        }
    }

    pub fn push_non_finite(&mut self, second: f64) {
        let mut numbers = [NA_INTEGER; 8];
        numbers[7] = -1;
        self.push(second, numbers, Str::default, None);
    }

    /// Adds what the zone's clocks read at `instant`.
    pub fn push_clock(&mut self, time: &Civil, instant: i64, offset: Option<i64>) {
        // A reading that the clocks skipped belongs to the time after the change.
        let instant = time.whole_seconds() - self.zone.shift_at(instant).seconds;
        let (zone, is_summer) = (self.zone, i64::from(self.zone.shift_at(instant).is_summer));
        let numbers =
            [time.minute, time.hour, time.day, time.month, time.year - 1900, time.weekday, time.day_of_year, is_summer];
        self.push(
            time.second,
            numbers.map(|number| number as i32),
            || zone.with_abbreviation_at(instant, Str::new),
            offset,
        );
    }

    /// `offset` replaces the zone's own in the `gmtoff` field.
    pub fn push_instant(&mut self, instant: i64, fraction: f64, offset: Option<i64>) {
        let shift = self.zone.shift_at(instant).seconds;
        self.push_clock(&Civil::from_seconds(instant + shift, fraction), instant, offset.or(Some(shift)));
    }

    /// R records no abbreviation for a time that was read with an offset of its own.
    pub fn forget_abbreviation(&mut self) {
        if let Some(last) = self.zones.last_mut() {
            *last = Str::default();
        }
    }

    pub fn finish(self, names: Option<&Value>) -> Value {
        thread_local! {
            static TITLES: [Str; 11] =
                ["sec", "min", "hour", "mday", "mon", "year", "wday", "yday", "isdst", "zone", "gmtoff"].map(Str::new);
            static CLASSES: [Str; 2] = ["POSIXlt", "POSIXt"].map(Str::new);
        }
        let names = names.filter(|names| names.len() == self.seconds.len());
        let mut fields = Vec::with_capacity(11);
        fields.push(Value::from(self.seconds));
        fields.extend(self.numbers.map(Value::from));
        fields[5].set_attr("names", names.cloned());
        let mut zone_names = vec![self.zone.name.clone()];
        if !self.zone.is_universal() {
            fields.extend([self.zones.into(), self.offsets.into()]);
            zone_names.extend(self.zone.abbreviations());
        }
        let titles = TITLES.with(|titles| Value::from_slice(&titles[..fields.len()]));
        let classes = CLASSES.with(|classes| Value::from_slice(classes));
        Value::from(fields)
            .with_attr("names", titles)
            .with_attr("class", classes)
            .with_attr("tzone", Value::strings(zone_names))
    }
}
