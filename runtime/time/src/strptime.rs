//! Reads a time by the conversion specifications of `strptime`. As in R, only its words follow the locale.

use crate::calendar::{Civil, MONTH_NAMES, WEEKDAY_NAMES, day_number, days_in_month, weekday};
use crate::strftime::expansion;
use crate::words::{time_locale, words};

/// Why a text gave no time.
#[derive(Debug, PartialEq)]
pub(crate) enum Failure {
    /// The text does not fit the format or names no real time.
    Mismatch,
    /// As `Mismatch`, where R also gives this warning.
    Suspect(String),
    /// The format has a specification that can only be written.
    OutputOnly(char),
}

#[derive(Debug, PartialEq)]
pub(crate) enum Reading {
    /// A clock reading, with the offset from UTC in seconds if the text has one.
    Clock(Civil, Option<i64>),
    /// Seconds since 1970 in UTC.
    Instant(i64),
}

#[derive(Default)]
struct Parser<'a> {
    rest: &'a str,
    year: Option<i64>,
    century: Option<i64>,
    year_is_short: bool,
    month: Option<i64>,
    day: Option<i64>,
    day_of_year: Option<i64>,
    weekday: Option<i64>,
    /// The week's number and the weekday on which weeks start.
    week: Option<(i64, i64)>,
    hour: i64,
    hour_is_of_twelve: bool,
    afternoon: bool,
    minute: i64,
    second: f64,
    offset: Option<i64>,
    instant: Option<i64>,
}

/// Text after the end of the format is ignored. `today` supplies what the format leaves out of the date.
pub(crate) fn read_time(text: &str, format: &str, today: &dyn Fn() -> Civil) -> Result<Reading, Failure> {
    let mut parser = Parser { rest: text, ..Parser::default() };
    parser.follow(format)?;
    match parser.instant {
        Some(instant) => Ok(Reading::Instant(instant)),
        None => Ok(Reading::Clock(parser.clock(today)?, parser.offset)),
    }
}

impl Parser<'_> {
    fn follow(&mut self, format: &str) -> Result<(), Failure> {
        let mut letters = format.chars().peekable();
        while let Some(letter) = letters.next() {
            if letter.is_whitespace() {
                self.rest = self.rest.trim_start();
            } else if letter != '%' {
                self.literal(letter)?;
            } else {
                let modifier = letters.next_if(|&modifier| modifier == 'O' || modifier == 'E');
                match (modifier, letters.next().ok_or(Failure::Mismatch)?) {
                    (Some('O'), 'S') => {
                        letters.next_if(char::is_ascii_digit);
                        self.fractional_seconds()?;
                    }
                    (Some('O'), letter) if !"demwyHIMUVW".contains(letter) => return Err(Failure::Mismatch),
                    (Some('E'), letter) if !"cxyCXY".contains(letter) => return Err(Failure::Mismatch),
                    (_, letter) => self.field(letter)?,
                }
            }
        }
        Ok(())
    }

    fn literal(&mut self, wanted: char) -> Result<(), Failure> {
        self.rest = self.rest.strip_prefix(wanted).ok_or(Failure::Mismatch)?;
        Ok(())
    }

    fn field(&mut self, letter: char) -> Result<(), Failure> {
        match letter {
            '%' => self.literal('%')?,
            'a' | 'A' => self.weekday = Some(self.name(&WEEKDAY_NAMES, [libc::DAY_1, libc::ABDAY_1])?),
            'b' | 'B' | 'h' => self.month = Some(self.name(&MONTH_NAMES, [libc::MON_1, libc::ABMON_1])?),
            'C' => self.century = Some(self.number(0, 99, 2)?),
            'd' | 'e' => self.day = Some(self.number(1, 31, 2)?),
            'H' | 'k' => (self.hour, self.hour_is_of_twelve) = (self.number(0, 24, 2)?, false),
            'I' | 'l' => (self.hour, self.hour_is_of_twelve) = (self.number(1, 12, 2)? % 12, true),
            'j' => self.day_of_year = Some(self.number(1, 366, 3)? - 1),
            'm' => self.month = Some(self.number(1, 12, 2)? - 1),
            'M' => self.minute = self.number(0, 59, 2)?,
            'n' | 't' => self.rest = self.rest.trim_start(),
            'p' => self.afternoon = self.name(&["AM", "PM"], [libc::AM_STR; 2])? == 1,
            's' => self.instant = Some(self.number(0, i64::MAX, 16)?),
            'S' => self.second = self.number(0, 61, 2)? as f64,
            'u' => self.weekday = Some(self.number(1, 7, 1)? % 7),
            'w' => self.weekday = Some(self.number(0, 6, 1)?),
            'U' => self.week = Some((self.number(0, 53, 2)?, 0)),
            'W' => self.week = Some((self.number(0, 53, 2)?, 1)),
            // R accepts the ISO 8601 week and its year, and takes nothing from them.
            'g' => drop(self.number(0, 99, 2)?),
            'G' => drop(self.number(0, i64::MAX, 16)?),
            'V' => drop(self.number(0, 53, 2)?),
            'x' | 'D' => self.follow("%y/%m/%d")?,
            'y' => {
                let short = self.number(0, 99, 2)?;
                (self.year, self.year_is_short) = (Some(short + if short < 69 { 2000 } else { 1900 }), true);
            }
            'Y' => (self.year, self.year_is_short) = (Some(self.number(0, 9999, 4)?), false),
            'z' => self.offset = Some(self.utc_offset()?),
            'Z' | '+' => return Err(Failure::OutputOnly(letter)),
            _ => self.follow(expansion(letter).ok_or(Failure::Mismatch)?)?,
        }
        Ok(())
    }

    fn number(&mut self, low: i64, high: i64, most_digits: usize) -> Result<i64, Failure> {
        let text = self.rest.trim_start_matches(' ');
        let digits = text.bytes().take(most_digits).take_while(u8::is_ascii_digit).count();
        self.rest = &text[digits..];
        text[..digits].parse().ok().filter(|value| (low..=high).contains(value)).ok_or(Failure::Mismatch)
    }

    /// Takes the first of `words` that comes next, in any case.
    fn word(&mut self, words: &[&str]) -> Option<i64> {
        let (position, rest) = (0..).zip(words).find_map(|(position, word)| {
            let mut rest = self.rest.chars();
            let is_next =
                |letter: char| rest.next().is_some_and(|character| character.to_lowercase().eq(letter.to_lowercase()));
            word.chars().all(is_next).then_some((position, rest.as_str()))
        })?;
        self.rest = rest;
        Some(position)
    }

    /// Takes a full or a short name, in any case: the locale's from these first `items` on, or else one of `names`.
    fn name(&mut self, names: &[&str], items: [libc::nl_item; 2]) -> Result<i64, Failure> {
        let local = time_locale().map(|locale| items.map(|first| words(locale, first, names.len())));
        if let Some([full, short]) = local.filter(|forms| forms.iter().flatten().all(|word| !word.is_empty())) {
            return self.word(&full).or_else(|| self.word(&short)).ok_or(Failure::Mismatch);
        }
        for (position, name) in (0..).zip(names) {
            for form in [name, &name[..name.len().min(3)]] {
                if self.rest.get(..form.len()).is_some_and(|start| start.eq_ignore_ascii_case(form)) {
                    self.rest = &self.rest[form.len()..];
                    return Ok(position);
                }
            }
        }
        Err(Failure::Mismatch)
    }

    fn fractional_seconds(&mut self) -> Result<(), Failure> {
        let text = self.rest.trim_start();
        let digits_from = |start: usize| start + text[start..].bytes().take_while(u8::is_ascii_digit).count();
        let whole = digits_from(0);
        let end = if text[whole..].starts_with('.') { digits_from(whole + 1) } else { whole };
        let second: f64 = text[..end].parse().map_err(|_| Failure::Mismatch)?;
        if second <= 61.0 {
            self.second = second;
        }
        self.rest = &text[end..];
        Ok(())
    }

    fn utc_offset(&mut self) -> Result<i64, Failure> {
        self.rest = self.rest.trim_start_matches(' ');
        let sign = if self.literal('-').is_ok() { -1 } else { self.literal('+').map(|()| 1)? };
        if !self.rest.get(..4).is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit())) {
            return Err(Failure::Mismatch);
        }
        let (hours, minutes) = (self.number(0, 99, 2)?, self.number(0, 59, 2)?);
        if hours * 60 + minutes > 14 * 60 {
            return Err(Failure::Suspect("values for %z outside +/-1400 are an error".to_owned()));
        }
        Ok(sign * (hours * 3600 + minutes * 60))
    }

    fn date(&self, today: &dyn Fn() -> Civil) -> Result<i64, Failure> {
        let year = match (self.century, self.year) {
            (Some(century), Some(year)) if self.year_is_short => century * 100 + year % 100,
            (Some(century), _) => century * 100,
            (None, year) => year.unwrap_or_else(|| today().year),
        };
        let new_year = day_number(year, 0, 1);
        let from_week = self
            .week
            .zip(self.weekday)
            .map(|((week, first), day)| (7 + first - weekday(new_year)) % 7 + (week - 1) * 7 + (day - first + 7) % 7);
        let (month, day) = match (self.month, self.day, self.day_of_year.or(from_week)) {
            (Some(month), Some(day), _) => (month, day),
            (_, _, Some(offset)) if (0..day_number(year + 1, 0, 1) - new_year).contains(&offset) => {
                return Ok(new_year + offset);
            }
            (_, _, Some(365)) if self.day_of_year.is_some() => {
                return Err(Failure::Suspect(format!("day-of-year 366 in year {year} is invalid")));
            }
            (_, _, Some(offset)) => {
                return Err(Failure::Suspect(format!("(0-based) yday {offset} in year {year} is invalid")));
            }
            (Some(_), None, None) => return Err(Failure::Mismatch),
            (None, day, None) => (today().month, day.unwrap_or_else(|| today().day)),
        };
        if day > days_in_month(year, month) { Err(Failure::Mismatch) } else { Ok(day_number(year, month, day)) }
    }

    fn clock(&self, today: &dyn Fn() -> Civil) -> Result<Civil, Failure> {
        let days = self.date(today)?;
        let hour = self.hour + if self.hour_is_of_twelve && self.afternoon { 12 } else { 0 };
        match hour {
            _ if self.second >= 61.0 => Err(Failure::Mismatch),
            24 if self.minute == 0 && self.second < 1.0 => Ok(Civil::from_days(days + 1)),
            24 => Err(Failure::Mismatch),
            _ => Ok(Civil { hour, minute: self.minute, second: self.second, ..Civil::from_days(days) }),
        }
    }
}
