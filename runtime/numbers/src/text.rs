//! Writes numbers as `as.character` does.

use crate::rounding::extended_power_of_ten;
use crate::{Extended, signif};

const DIGITS: i32 = 15;

/// A finite number rounded to 15 significant digits, without trailing zeros.
struct Decimal {
    value: f64,
    significant: i32,
    exponent: i32,
}

impl Decimal {
    fn new(value: f64) -> Self {
        if value == 0.0 {
            return Self { value, significant: 1, exponent: 0 };
        }
        let mut exponent = value.abs().log10().floor() as i32;
        let mut digits = leading_digits(value.abs(), exponent);
        if digits < 10_u64.pow(DIGITS as u32 - 1) {
            exponent -= 1;
            digits = leading_digits(value.abs(), exponent);
        }
        if digits >= 10_u64.pow(DIGITS as u32) {
            return Self { value, significant: 1, exponent: exponent + 1 };
        }
        let mut significant = DIGITS;
        while significant > 1 && digits.is_multiple_of(10) {
            digits /= 10;
            significant -= 1;
        }
        Self { value, significant, exponent }
    }

    fn decimals(&self) -> i32 {
        (self.significant - self.exponent - 1).max(0)
    }

    fn fixed_width(&self) -> i32 {
        let decimals = self.decimals();
        self.exponent.max(0) + 1 + if decimals > 0 { decimals + 1 } else { 0 }
    }

    fn scientific_width(&self) -> i32 {
        self.significant + i32::from(self.significant > 1) + if self.exponent.abs() >= 100 { 5 } else { 4 }
    }

    fn to_text(&self, fixed: bool) -> String {
        if fixed {
            return format!("{:.*}", self.decimals() as usize, self.value + 0.0);
        }
        let text = format!("{:.*e}", self.significant as usize - 1, self.value + 0.0);
        let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        format!("{digits}e{:+03}", exponent.parse::<i32>().unwrap_or(0))
    }
}

/// The 15 digits of `size` from the place of `10^exponent` on, rounded in extended precision as R does.
fn leading_digits(size: f64, exponent: i32) -> u64 {
    let shift = DIGITS - 1 - exponent;
    let times = |x: Extended, shift: i32| x * extended_power_of_ten(shift.unsigned_abs());
    let scaled = match shift {
        ..0 => Extended::from(size) / extended_power_of_ten(shift.unsigned_abs()),
        0..=22 => times(size.into(), shift),
        23..=300 => Extended::from(size) / (Extended::from(1.0) / extended_power_of_ten(shift.unsigned_abs())),
        _ => times(times(size.into(), 300), shift - 300),
    };
    let even = (scaled.to_f64() / 2.0).floor() * 2.0;
    (even + (scaled - even.into()).to_f64().round_ties_even()) as u64
}

fn non_finite(x: f64) -> &'static str {
    match x {
        f64::INFINITY => "Inf",
        f64::NEG_INFINITY => "-Inf",
        _ => "NaN",
    }
}

/// `as.character(x)` for a double that is not NA.
pub fn double_to_string(x: f64) -> String {
    double_to_string_with_penalty(x, 0)
}

/// [`double_to_string`] under `options(scipen = penalty)`.
pub fn double_to_string_with_penalty(x: f64, penalty: i32) -> String {
    if !x.is_finite() {
        return non_finite(x).to_owned();
    }
    if penalty >= 0
        && let Some(text) = short_fixed(x)
    {
        return text;
    }
    let decimal = Decimal::new(x);
    decimal.to_text(decimal.fixed_width() <= decimal.scientific_width().saturating_add(penalty))
}

/// Writes the common numbers whose fixed notation is surely the shorter, by integer arithmetic.
fn short_fixed(x: f64) -> Option<String> {
    let whole = x as i64;
    if whole as f64 == x {
        return (x.abs() < 1e15 && (whole % 100_000 != 0 || whole == 0)).then(|| whole.to_string());
    }
    let millionths = (x.abs() * 1e6 + 0.5) as u64;
    if !(0.001..1e9).contains(&x.abs()) || millionths as f64 / 1e6 != x.abs() {
        return None;
    }
    let mut text =
        format!("{}{}.{:06}", if x < 0.0 { "-" } else { "" }, millionths / 1_000_000, millionths % 1_000_000);
    text.truncate(text.trim_end_matches('0').len());
    Some(text)
}

/// `as.character` of a complex number that is not NA. The larger part decides where both are rounded.
pub fn complex_to_string(re: f64, im: f64) -> String {
    let sign = if im < 0.0 { '-' } else { '+' };
    if !re.is_finite() || !im.is_finite() || re == 0.0 || im == 0.0 {
        return format!("{}{sign}{}i", double_to_string(re), double_to_string(im.abs()));
    }
    let top_exponent = Decimal::new(re.abs().max(im.abs())).exponent;
    let [re, im] = [re, im.abs()].map(|part| {
        let digits = DIGITS - (top_exponent - Decimal::new(part).exponent);
        let rounded = match digits {
            DIGITS.. => part,
            1.. => signif(part, digits),
            _ => crate::round(part, DIGITS - 1 - top_exponent),
        };
        Decimal { value: if rounded == 0.0 { 0.0 } else { part }, ..Decimal::new(rounded) }
    });
    let fixed = re.fixed_width() + im.fixed_width() < re.scientific_width() + im.scientific_width();
    format!("{}{sign}{}i", re.to_text(fixed), im.to_text(fixed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shorter_notation_wins() {
        let cases = [
            (100_000.0, "1e+05"),
            (123_456.0, "123456"),
            (0.0001, "1e-04"),
            (-0.001, "-0.001"),
            (0.1 + 0.2, "0.3"),
            (1.0 / 3.0, "0.333333333333333"),
            (-0.0, "0"),
            (1.5e300, "1.5e+300"),
        ];
        for (value, text) in cases {
            assert_eq!(double_to_string(value), text);
        }
    }

    #[test]
    fn complex_parts_share_their_rounding() {
        assert_eq!(complex_to_string(1.5, -2.0), "1.5-2i");
        assert_eq!(complex_to_string(-1.0, 1.2e-16), "-1+0i");
    }
}
