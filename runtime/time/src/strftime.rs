//! Writes a time by the conversion specifications of `strftime`.

use std::fmt::Write;

use crate::calendar::{Civil, MONTH_NAMES, WEEKDAY_NAMES};
use crate::words::{time_locale, write_in};

/// What a specification may need beyond the clock reading. Few formats ask, so it is computed on demand.
pub(crate) trait ZoneFacts {
    fn offset(&self) -> i64;
    fn abbreviation(&self) -> String;
    fn instant(&self) -> i64;
}

/// The GNU flags and field width between `%` and the letter.
#[derive(Default)]
struct Style {
    padding: Option<char>,
    upper_case: bool,
    width: usize,
}

const WIDEST_FIELD: usize = 256;

/// The specifications that stand for several others.
pub(crate) fn expansion(letter: char) -> Option<&'static str> {
    Some(match letter {
        'c' => "%a %b %e %H:%M:%S %Y",
        'D' => "%m/%d/%y",
        'F' => "%Y-%m-%d",
        'r' => "%I:%M:%S %p",
        'R' => "%H:%M",
        'T' | 'X' => "%H:%M:%S",
        'x' => "%m/%d/%y",
        _ => return None,
    })
}

/// Appends the time to `out`. A bare `%OS` shows `default_digits` decimals.
pub(crate) fn write_time(out: &mut String, format: &str, time: &Civil, zone: &dyn ZoneFacts, default_digits: usize) {
    let mut rest = format;
    while let Some(start) = rest.find('%') {
        out.push_str(&rest[..start]);
        let specification = &rest[start..];
        rest = &specification[1..];
        if let Some(after) = rest.strip_prefix("OS") {
            let given = after.chars().next().and_then(|digit| digit.to_digit(10));
            rest = &after[usize::from(given.is_some())..];
            write_seconds(out, time.second, given.map_or(default_digits, |digits| digits as usize).min(6));
            continue;
        }
        let style = read_style(&mut rest);
        let is_alternative = rest.starts_with(['E', 'O']);
        let mut letters = rest.strip_prefix(['E', 'O']).unwrap_or(rest).chars();
        let letter = letters.next();
        rest = letters.as_str();
        let specification = &specification[..specification.len() - rest.len()];
        let has_words = || is_alternative || letter.is_some_and(|letter| "aAbBchpPrxX".contains(letter));
        if let Some(locale) = time_locale().filter(|_| has_words()) {
            write_in(locale, out, specification, time, zone);
        } else if !letter.is_some_and(|letter| write_field(out, letter, &style, time, zone)) {
            out.push_str(specification);
        }
    }
    out.push_str(rest);
}

fn read_style(rest: &mut &str) -> Style {
    let mut style = Style::default();
    while let Some(flag) = rest.chars().next().filter(|flag| "_-0^#".contains(*flag)) {
        match flag {
            '^' | '#' => style.upper_case = true,
            _ => style.padding = Some(flag),
        }
        *rest = &rest[1..];
    }
    let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
    style.width = rest[..digits].parse().unwrap_or(0).min(WIDEST_FIELD);
    *rest = &rest[digits..];
    style
}

/// Decimals are cut off, not rounded, so that a time never shows the next second.
fn write_seconds(out: &mut String, second: f64, digits: usize) {
    if digits == 0 {
        let _ = write!(out, "{:02}", second as i64);
        return;
    }
    let scale = 10f64.powi(digits as i32);
    let width = digits + 3;
    let _ = write!(out, "{:0width$.digits$}", (second * scale).floor() / scale);
}

/// A numeric field's value, usual width and usual padding.
fn number_field(letter: char, time: &Civil, zone: &dyn ZoneFacts) -> Option<(i64, usize, char)> {
    let twelve_hour = (time.hour + 11) % 12 + 1;
    Some(match letter {
        'C' => (time.year.div_euclid(100), 1, '0'),
        'd' => (time.day, 2, '0'),
        'e' => (time.day, 2, '_'),
        'g' => (time.iso_week().0.rem_euclid(100), 2, '0'),
        'G' => (time.iso_week().0, 1, '0'),
        'H' => (time.hour, 2, '0'),
        'I' => (twelve_hour, 2, '0'),
        'j' => (time.day_of_year + 1, 3, '0'),
        'k' => (time.hour, 2, '_'),
        'l' => (twelve_hour, 2, '_'),
        'm' => (time.month + 1, 2, '0'),
        'M' => (time.minute, 2, '0'),
        's' => (zone.instant(), 1, '_'),
        'S' => (time.second as i64, 2, '0'),
        'u' => ((time.weekday + 6) % 7 + 1, 1, '0'),
        'U' => ((time.day_of_year + 7 - time.weekday) / 7, 2, '0'),
        'V' => (time.iso_week().1, 2, '0'),
        'w' => (time.weekday, 1, '0'),
        'W' => ((time.day_of_year + 7 - (time.weekday + 6) % 7) / 7, 2, '0'),
        'y' => (time.year.rem_euclid(100), 2, '0'),
        'Y' => (time.year, 1, '0'),
        _ => return None,
    })
}

/// Returns false for a letter that is no specification.
fn write_field(out: &mut String, letter: char, style: &Style, time: &Civil, zone: &dyn ZoneFacts) -> bool {
    if let Some((value, usual_width, usual_padding)) = number_field(letter, time, zone) {
        let (width, given_width) = (usual_width.max(style.width), style.width);
        let padding = style.padding.unwrap_or(usual_padding);
        if padding == '0' && width == 2 && (0..100).contains(&value) {
            out.extend([value / 10, value % 10].map(|digit| char::from(b'0' + digit as u8)));
            return true;
        }
        let _ = match padding {
            '0' => write!(out, "{value:0width$}"),
            '_' => write!(out, "{value:width$}"),
            _ => write!(out, "{value:given_width$}"),
        };
        return true;
    }
    let start = out.len();
    match letter {
        'a' => out.push_str(WEEKDAY_NAMES.get(time.weekday as usize).map_or("?", |name| &name[..3])),
        'A' => out.push_str(WEEKDAY_NAMES.get(time.weekday as usize).unwrap_or(&"?")),
        'b' | 'h' => out.push_str(&MONTH_NAMES[time.month as usize][..3]),
        'B' => out.push_str(MONTH_NAMES[time.month as usize]),
        'p' => out.push_str(if time.hour < 12 { "AM" } else { "PM" }),
        'P' => out.push_str(if time.hour < 12 { "am" } else { "pm" }),
        'n' => out.push('\n'),
        't' => out.push('\t'),
        '%' => out.push('%'),
        'z' => {
            let minutes = zone.offset() / 60;
            let sign = if minutes < 0 { '-' } else { '+' };
            let _ = write!(out, "{sign}{:02}{:02}", minutes.abs() / 60, minutes.abs() % 60);
        }
        'Z' => out.push_str(&zone.abbreviation()),
        _ => match expansion(letter) {
            Some(format) => write_time(out, format, time, zone, 0),
            None => return false,
        },
    }
    if style.upper_case {
        out[start..].make_ascii_uppercase();
    }
    let shortfall = style.width.saturating_sub(out.len() - start);
    if shortfall > 0 {
        out.insert_str(start, &if style.padding == Some('0') { "0" } else { " " }.repeat(shortfall));
    }
    true
}
