//! Reads a double from text as `as.numeric` does.

use crate::rounding::extended_power_of_ten;
use crate::{Extended, NA};

/// Drops the spaces that R allows around a number: ASCII ones before it, and after it any but the no-break ones.
#[inline]
pub fn trim_number(text: &str) -> &str {
    text.trim_start_matches(|letter| matches!(letter, ' ' | '\t'..='\r')).trim_end_matches(|letter: char| {
        letter.is_whitespace() && !matches!(letter, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}')
    })
}

/// The number that `text` spells, or `None` if it is blank or no number. `"NA"` gives R's NA.
///
/// Like R, this scales the digits in extended precision, so a result can be one unit in the last
/// place away from the nearest double.
pub fn parse_double(text: &str) -> Option<f64> {
    let text = trim_number(text).as_bytes();
    if text == b"NA" {
        return Some(NA);
    }
    let (negative, unsigned) = split_sign(text);
    let size = match unsigned {
        [b'0', b'x' | b'X', digits @ ..] => hexadecimal(digits)?,
        [b'0'..=b'9' | b'.', ..] => decimal(unsigned)?,
        word if word.eq_ignore_ascii_case(b"inf") || word.eq_ignore_ascii_case(b"infinity") => f64::INFINITY,
        word if word.eq_ignore_ascii_case(b"nan") => f64::NAN,
        _ => return None,
    };
    Some(if negative { -size } else { size })
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

/// The digits of a number, read as one whole number.
struct Significand<'a> {
    value: Extended,
    digit_count: usize,
    decimals: i64,
    rest: &'a [u8],
}

#[inline]
fn significand(text: &[u8], radix: u32) -> Significand<'_> {
    let mut exact = 0_u64;
    let mut overflowed = None;
    let mut point = None;
    let mut end = 0;
    for &byte in text {
        if let Some(digit) = char::from(byte).to_digit(radix) {
            let next = exact.checked_mul(radix.into()).and_then(|scaled| scaled.checked_add(digit.into()));
            match (next, overflowed) {
                (Some(next), None) => exact = next,
                _ => {
                    let so_far = overflowed.unwrap_or_else(|| Extended::from(exact));
                    overflowed = Some(so_far * f64::from(radix).into() + f64::from(digit).into());
                }
            }
        } else if byte == b'.' && point.is_none() {
            point = Some(end);
        } else {
            break;
        }
        end += 1;
    }
    Significand {
        value: overflowed.unwrap_or_else(|| exact.into()),
        digit_count: end - usize::from(point.is_some()),
        decimals: point.map_or(0, |point| (end - point - 1) as i64),
        rest: &text[end..],
    }
}

/// The exponent that follows one of `markers`; zero if `text` is empty.
fn exponent(text: &[u8], markers: &[u8]) -> Option<i64> {
    let Some((marker, signed)) = text.split_first() else { return Some(0) };
    let (negative, digits) = split_sign(signed);
    if !markers.contains(marker) || !digits.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let size = digits.iter().fold(0, |size, digit| (size * 10 + i64::from(digit - b'0')).min(99_999));
    Some(if negative { -size } else { size })
}

fn decimal(text: &[u8]) -> Option<f64> {
    let Significand { value, digit_count, decimals, rest } = significand(text, 10);
    let exponent = exponent(rest, b"eE")? - decimals;
    if digit_count == 0 {
        return None;
    }
    if exponent == 0 || value.to_f64() == 0.0 {
        return Some(value.to_f64());
    }
    if exponent.abs() > 290 || digit_count > 290 {
        // The scale could leave the range of the portable extended type.
        let digits = std::str::from_utf8(&text[..text.len() - rest.len()]).ok()?;
        return format!("{digits}e{}", exponent + decimals).parse().ok();
    }
    let scale = extended_power_of_ten(exponent.unsigned_abs() as u32);
    Some(if exponent < 0 { value / scale } else { value * scale }.to_f64())
}

fn hexadecimal(text: &[u8]) -> Option<f64> {
    let Significand { value, digit_count, decimals, rest } = significand(text, 16);
    let exponent = (exponent(rest, b"pP")? - 4 * decimals).clamp(-2040, 2040) as i32;
    let halves = [exponent / 2, exponent - exponent / 2].map(|half| Extended::from(2.0_f64.powi(half)));
    (digit_count > 0).then(|| (value * halves[0] * halves[1]).to_f64())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accepted_spellings() {
        let cases = [(" 1.5 ", 1.5), ("-.5e1", -5.0), ("0x1.8p1", 3.0), ("1e999", f64::INFINITY)];
        for (text, value) in cases {
            assert_eq!(parse_double(text), Some(value), "{text}");
        }
        assert_eq!(parse_double("NA").map(f64::to_bits), Some(NA.to_bits()));
    }

    #[test]
    fn refused_spellings() {
        for text in ["", ".", "1L", "1 2", "1.2.3", "e5", "--1"] {
            assert_eq!(parse_double(text), None, "{text}");
        }
    }
}
