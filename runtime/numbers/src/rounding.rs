//! Rounding to decimal places and to significant digits.

use crate::{Extended, whole};

const MAX_EXPONENT: i32 = f64::MAX_10_EXP;

/// `10^exponent` by repeated squaring in extended precision.
pub(crate) fn extended_power_of_ten(mut exponent: u32) -> Extended {
    let mut square = Extended::from(10.0);
    let mut result = Extended::from(1.0);
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = result * square;
        }
        exponent >>= 1;
        square = square * square;
    }
    result
}

#[inline]
fn power_of_ten(exponent: i32) -> f64 {
    const EXACT: [f64; 23] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22,
    ];
    match usize::try_from(exponent).ok().and_then(|index| EXACT.get(index)) {
        Some(&exact) => exact,
        None if exponent < 0 => 1.0 / power_of_ten(-exponent),
        None => 10.0_f64.powi(exponent),
    }
}

/// `10^exponent` as two factors, of which neither overflows.
#[inline]
fn split_power_of_ten(exponent: i32) -> (f64, f64) {
    (power_of_ten(exponent.min(MAX_EXPONENT)), power_of_ten((exponent - MAX_EXPONENT).max(0)))
}

/// `round(x, digits)`: of the two decimal candidates around `x`, the one whose double is nearer,
/// and the even one in a tie.
pub fn round(x: f64, digits: i32) -> f64 {
    if digits == 0 {
        return whole::nearest(x);
    }
    if !x.is_finite() || x == 0.0 || digits > MAX_EXPONENT + 15 {
        return x;
    }
    if digits < -MAX_EXPONENT {
        return 0.0;
    }
    let size = x.abs();
    let binary_exponent = if size.is_normal() { (size.to_bits() >> 52) as f64 - 1023.0 } else { size.log2().floor() };
    if f64::from(digits) + (binary_exponent + 0.5) * std::f64::consts::LOG10_2 > 15.0 {
        return x;
    }
    let (scale, excess) = split_power_of_ten(digits);
    let scaled = scale * size * excess;
    let units = whole::floor(scaled);
    let (below, above) = (units / scale / excess, whole::ceiling(scaled) / scale / excess);
    let (to_below, to_above) = (size - below, above - size);
    let take_below = to_below < to_above || (to_below == to_above && (units as u64).is_multiple_of(2));
    (if take_below { below } else { above }).copysign(x)
}

/// `signif(x, digits)`.
pub fn signif(x: f64, digits: i32) -> f64 {
    if !x.is_finite() || x == 0.0 || digits > 22 {
        return x;
    }
    let places = digits.max(1) - 1 - whole::floor(x.abs().log10()) as i32;
    if places > 0 {
        let (scale, excess) = split_power_of_ten(places);
        return whole::nearest(x * scale * excess) / scale / excess;
    }
    let unit = power_of_ten(-places);
    let rounded = whole::nearest(x / unit) * unit;
    if rounded.is_finite() { rounded } else { (x / unit).trunc() * unit }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_depend_on_the_binary_value() {
        assert_eq!([0.15, 0.25, 0.35, 0.45, 0.55, 0.65].map(|x| round(x, 1)), [0.1, 0.2, 0.3, 0.4, 0.6, 0.7]);
        assert_eq!([round(2.5, 0), round(-1234.0, -2)], [2.0, -1200.0]);
    }

    #[test]
    fn significant_digits() {
        assert_eq!([signif(123_456.0, 2), signif(-0.001_234, 2), signif(15.0, 0)], [120_000.0, -0.0012, 20.0]);
    }
}
