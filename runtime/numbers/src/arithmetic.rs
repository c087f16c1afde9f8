//! The three arithmetic operators that are more than one machine instruction.

use crate::Extended;
use crate::whole::{self, WHOLE_LIMIT};

/// Beyond this, neighbouring extended numbers are at least one apart.
const EXTENDED_WHOLE_LIMIT: f64 = 9_223_372_036_854_775_808.0;

/// Whether both operands are whole and of moderate size, and `b` is not zero.
#[inline]
fn are_whole(a: f64, b: f64) -> bool {
    let is_whole = |size: f64| (size < WHOLE_LIMIT) & (size + WHOLE_LIMIT - WHOLE_LIMIT == size);
    is_whole(a.abs()) & is_whole(b.abs()) & (b != 0.0)
}

fn signs_differ(a: f64, b: f64) -> bool {
    (a < 0.0 && b > 0.0) || (a > 0.0 && b < 0.0)
}

fn remainder_after(a: Extended, quotient: Extended, b: f64) -> Extended {
    a - quotient * Extended::from(b)
}

fn floor(x: Extended) -> Extended {
    let coarse = Extended::from(x.to_f64().floor());
    coarse + (x - coarse).to_f64().floor().into()
}

/// `a %% b`: the remainder, which has the sign of `b`.
#[inline]
pub fn modulo(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    let whole = whole::floor(quotient);
    // Such a quotient is never rounded onto a whole number, and the product is exact.
    if are_whole(a, b) {
        return a - whole * b;
    }
    let rounded = Extended::rounded_less_product(a, whole, b);
    let is_ordinary = (quotient != 0.0) & (b.abs() <= EXTENDED_WHOLE_LIMIT);
    if is_ordinary & is_remainder(rounded, b) { rounded } else { unusual_modulo(a, b) }
}

#[inline]
fn is_remainder(rounded: f64, b: f64) -> bool {
    (rounded != 0.0) & (rounded.abs() < b.abs()) & ((rounded < 0.0) == (b < 0.0))
}

fn unusual_modulo(a: f64, b: f64) -> f64 {
    if b == 0.0 {
        return f64::NAN;
    }
    let underflows = a != 0.0 && a / b == 0.0;
    if underflows || b.abs() > EXTENDED_WHOLE_LIMIT && a.is_finite() && a.abs() <= b.abs() {
        return match (a.abs() == b.abs(), signs_differ(a, b)) {
            (true, _) => 0.0,
            (false, true) => a + b,
            (false, false) => a,
        };
    }
    let first = Extended::less_product(a, whole::floor(a / b), b);
    let rounded = first.to_f64();
    if is_remainder(rounded, b) {
        return rounded;
    }
    // The rounded quotient may be one too large, which a second step repairs.
    remainder_after(first, floor(first / b.into()), b).to_f64()
}

/// `a %/% b`: the quotient, rounded down.
#[inline]
pub fn floor_divide(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if !quotient.is_finite() || quotient.abs() > EXTENDED_WHOLE_LIMIT {
        return quotient;
    }
    if quotient.abs() < 1.0 {
        return if signs_differ(a, b) { -1.0 } else { 0.0 };
    }
    let whole = whole::floor(quotient);
    // Rounding can carry a quotient onto a whole number, but never past one.
    if whole != quotient || are_whole(a, b) {
        return whole;
    }
    whole + floor(Extended::less_product(a, whole, b) / b.into()).to_f64()
}

/// `a ^ b`.
#[inline]
pub fn power(a: f64, b: f64) -> f64 {
    if b == 2.0 {
        a * a
    } else if a.is_finite() && b.is_finite() && a != 0.0 {
        a.powf(b)
    } else {
        limiting_power(a, b)
    }
}

fn limiting_power(a: f64, b: f64) -> f64 {
    if a == 1.0 || b == 0.0 {
        1.0
    } else if b.is_nan() {
        b
    } else if a.is_nan() {
        a
    } else if a < 0.0 && (b.is_infinite() || b.floor() != b) {
        f64::NAN
    } else {
        // Adding zero turns -0 into 0.
        (a + 0.0).powf(b) + 0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn remainders_take_the_sign_of_the_divisor() {
        assert_eq!([modulo(-7.0, 3.0), modulo(7.0, -3.0), modulo(5.5, 2.0)], [2.0, -2.0, 1.5]);
        assert_eq!(modulo(-1.0, f64::INFINITY), f64::INFINITY);
        assert_eq!([floor_divide(-7.0, 2.0), floor_divide(1.0, 0.1)], [-4.0, 9.0]);
    }

    #[test]
    fn powers_at_the_limits() {
        assert_eq!([power(f64::NAN, 0.0), power(1.0, f64::NAN), power(-0.0, -1.0)], [1.0, 1.0, f64::INFINITY]);
        assert!(power(-2.0, f64::INFINITY).is_nan());
    }
}
