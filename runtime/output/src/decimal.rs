//! Correctly rounded decimal digits of doubles, by integer arithmetic wherever 128 bits hold them.

use std::fmt::Write;

const POWERS_OF_TEN: [u128; 39] = {
    let mut powers = [1; 39];
    let mut i = 1;
    while i < powers.len() {
        powers[i] = powers[i - 1] * 10;
        i += 1;
    }
    powers
};

/// `magnitude * 10^power`, rounded half to even, if it can be found exactly and fits in 64 bits.
fn scale(magnitude: f64, power: i32) -> Option<u64> {
    let bits = magnitude.to_bits();
    let exponent = ((bits >> 52) & 0x7ff) as i32 - 1075;
    let mantissa = u128::from(bits & ((1 << 52) - 1) | (1 << 52));
    if !(-22..=22).contains(&power) || !(-127..=70).contains(&exponent) {
        return None;
    }
    let ten = POWERS_OF_TEN[power.unsigned_abs() as usize];
    let (quotient, remainder, divisor) = match (power >= 0, exponent >= 0) {
        (true, true) => return u64::try_from((mantissa << exponent).checked_mul(ten)?).ok(),
        (true, false) => {
            let (product, divisor) = (mantissa * ten, 1u128 << -exponent);
            (product >> -exponent, product & (divisor - 1), divisor)
        }
        (false, true) => ((mantissa << exponent) / ten, (mantissa << exponent) % ten, ten),
        (false, false) => {
            let divisor = ten.checked_mul(1 << -exponent)?;
            (mantissa / divisor, mantissa % divisor, divisor)
        }
    };
    let rest = divisor - remainder;
    u64::try_from(quotient + u128::from(remainder > rest || (remainder == rest && quotient & 1 == 1))).ok()
}

/// The first `count` digits of a positive `magnitude` as an integer, and the power of ten of the first.
fn leading_digits(magnitude: f64, count: usize) -> Option<(u64, i32)> {
    if count > 18 {
        return None;
    }
    // 1233 / 4096 is just under log10(2), so the estimate is right or one too small.
    let binary_exponent = ((magnitude.to_bits() >> 52) & 0x7ff) as i32 - 1023;
    let mut power = (binary_exponent * 1233) >> 12;
    let limit = POWERS_OF_TEN[count] as u64;
    let mut digits = scale(magnitude, count as i32 - 1 - power)?;
    while digits >= limit {
        power += 1;
        digits = scale(magnitude, count as i32 - 1 - power)?;
    }
    Some((digits, power))
}

/// The shape of a number once it is rounded to some significant digits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rounded {
    /// The power of ten of the first digit.
    pub power: i32,
    /// How many digits remain without the trailing zeros.
    pub significant: i32,
}

/// Rounds a finite, non-negative `magnitude` to at most `count` significant digits.
pub(crate) fn round_to_digits(magnitude: f64, count: usize) -> Rounded {
    if magnitude == 0.0 {
        return Rounded { power: 0, significant: 1 };
    }
    let count = count.max(1);
    if let Some((mut digits, power)) = leading_digits(magnitude, count) {
        let mut significant = count as i32;
        while digits % 10 == 0 {
            digits /= 10;
            significant -= 1;
        }
        return Rounded { power, significant };
    }
    let (mantissa, power) = split_scientific(magnitude, count - 1);
    let significant = mantissa.trim_end_matches('0').bytes().filter(u8::is_ascii_digit).count() as i32;
    Rounded { power, significant }
}

fn split_scientific(magnitude: f64, decimals: usize) -> (String, i32) {
    let exact = decimals.min(MAX_EXACT_DECIMALS);
    let mut text = format!("{magnitude:.exact$e}");
    let at = text.find('e').unwrap_or(text.len());
    let power = text.get(at + 1..).and_then(|power| power.parse().ok()).unwrap_or(0);
    text.truncate(at);
    push_repeated(&mut text, '0', decimals - exact);
    (text, power)
}

/// Beyond this many decimals, the expansion of every double is all zeros.
const MAX_EXACT_DECIMALS: usize = 1100;

pub(crate) fn push_repeated(out: &mut String, fill: char, count: usize) {
    out.extend(std::iter::repeat_n(fill, count));
}

/// Appends `number` with a point before its last `decimals` digits, of which there are at most 22.
fn push_digits(out: &mut String, mut number: u64, decimals: usize) {
    let mut buffer = [0u8; 24];
    let mut start = buffer.len();
    let mut written = 0;
    while number > 0 || written <= decimals {
        if written == decimals && decimals > 0 {
            start -= 1;
            buffer[start] = b'.';
        }
        start -= 1;
        buffer[start] = b'0' + (number % 10) as u8;
        number /= 10;
        written += 1;
    }
    // SAFETY: only ASCII digits and a point were written to this part of the buffer.
    out.push_str(unsafe { std::str::from_utf8_unchecked(&buffer[start..]) });
}

pub(crate) fn push_integer(out: &mut String, number: i64) {
    if number < 0 {
        out.push('-');
    }
    push_digits(out, number.unsigned_abs(), 0);
}

/// How many characters `push_integer` writes.
pub(crate) fn integer_width(number: i64) -> usize {
    number.unsigned_abs().checked_ilog10().unwrap_or(0) as usize + 1 + usize::from(number < 0)
}

/// Appends a finite, non-negative `magnitude` as C's `%.*f` would.
pub(crate) fn push_fixed(out: &mut String, magnitude: f64, decimals: usize) {
    let scaled = match decimals {
        0..=22 if magnitude == 0.0 => Some(0),
        0..=22 => scale(magnitude, decimals as i32),
        _ => None,
    };
    match scaled {
        Some(digits) => push_digits(out, digits, decimals),
        None => {
            let exact = decimals.min(MAX_EXACT_DECIMALS);
            let _ = write!(out, "{:.exact$}", magnitude.abs());
            push_repeated(out, '0', decimals - exact);
        }
    }
}

/// Appends a finite, non-negative `magnitude` as C's `%.*e` would.
pub(crate) fn push_scientific(out: &mut String, magnitude: f64, decimals: usize) {
    let power = match leading_digits(magnitude, decimals + 1) {
        Some((digits, power)) => {
            push_digits(out, digits, decimals);
            power
        }
        None => {
            let (mantissa, power) = split_scientific(magnitude.abs(), decimals);
            out.push_str(&mantissa);
            power
        }
    };
    out.push_str(if power < 0 { "e-" } else { "e+" });
    if power.abs() < 10 {
        out.push('0');
    }
    push_digits(out, u64::from(power.unsigned_abs()), 0);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn samples() -> impl Iterator<Item = f64> {
        let seeds = [1.0, 0.5, 0.15, 2.5, 0.125, 9.999_999_5, 1.0 / 3.0, 7.25, 9.5];
        (-30..30).flat_map(move |power| seeds.map(|seed| seed * 10f64.powi(power)))
    }

    #[test]
    fn fixed_notation_agrees_with_the_exact_expansion() {
        for number in samples() {
            for decimals in 0..25 {
                let mut text = String::new();
                push_fixed(&mut text, number, decimals);
                assert_eq!(text, format!("{number:.decimals$}"));
            }
        }
    }

    #[test]
    fn scientific_notation_agrees_with_the_exact_expansion() {
        for number in samples() {
            for decimals in 0..20 {
                let mut text = String::new();
                push_scientific(&mut text, number, decimals);
                let (mantissa, power) = split_scientific(number, decimals);
                assert_eq!(text, format!("{mantissa}e{power:+03}"));
            }
        }
    }
}
