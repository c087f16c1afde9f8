//! `exp`, `log` and small powers.

use std::f64::consts::{LN_2, LOG2_E};

use crate::Function;
use crate::tables::{LOGARITHMS, LOGARITHMS_REST, POWERS, POWERS_REST, RECIPROCALS};
use crate::vector::{ROUNDER, UNIT, Vector};

/// What `LN_2` leaves over.
const LN_2_REST: f64 = 2.319_046_813_846_299_6e-17;
/// ln 2 as a multiple of `2^-42`, whose product with an exponent is exact, and the rest.
const SHORT_LN_2: [f64; 2] = [0.693_147_180_559_890_3, 5.497_923_018_708_371e-14];
const MANTISSA: u64 = (1 << 52) - 1;

#[derive(Clone, Copy)]
pub struct Exp;

impl Function for Exp {
    fn of_one(self, x: f64) -> f64 {
        x.exp()
    }

    /// `x = k ln 2 / 16 + r`. glibc is within 0.511 units in the last place.
    ///
    /// The time goes with the longest chain of steps, which passes through `r` and the series. All else stays off it.
    #[inline(always)]
    fn enclose<V: Vector>(self, x: V) -> [V; 2] {
        const ERROR: f64 = 0.0148 * UNIT;
        let rounded = x.times_plus(V::all(16.0 * LOG2_E), V::all(ROUNDER));
        let k = rounded - V::all(ROUNDER);
        let r = k.times_plus(V::all(-LN_2 / 16.0), x);
        let square = r * r;
        let early = square.times_plus(r.line([1.0 / 24.0, 1.0 / 120.0]), r.line([0.5, 1.0 / 6.0]));
        let late = square.times_plus(V::all(1.0 / 40320.0), r.line([1.0 / 720.0, 1.0 / 5040.0]));
        let series = (square * square).times_plus(late, early);

        let power = rounded.look_up(&POWERS).add_bits(rounded.shift_left(48).and_bits(!MANTISSA));
        // Further out, the extra bits would be subnormal.
        let power = x.abs().if_less(V::all(660.0), power, x.if_less(V::all(-746.0), V::all(0.0), V::all(f64::NAN)));
        let correction = k.times_plus(V::all(-LN_2_REST / 16.0), rounded.look_up(&POWERS_REST));
        let roughly = square.times_plus(V::all(0.5), r + V::all(1.0));
        let [most, lost] = power.times_plus_exactly(r, power);
        let [low, high] =
            [correction.times_plus(roughly, V::all(-ERROR)), correction.times_plus(roughly, V::all(ERROR))];
        let [low, high] = [square.times_plus(series, low), square.times_plus(series, high)];
        [most + power.times_plus(low, lost), most + power.times_plus(high, lost)]
    }
}

/// `exp` for arguments that are nearly all zero, as after a mask, or in the second factor of a normal density.
#[derive(Clone, Copy)]
pub struct SparseExp;

impl SparseExp {
    /// A guess from the first few.
    pub fn suits(values: &[f64]) -> bool {
        values.first_chunk::<16>().is_some_and(|first| first.iter().filter(|&&x| x != 0.0).count() <= 1)
    }
}

impl Function for SparseExp {
    fn of_one(self, x: f64) -> f64 {
        x.exp()
    }

    #[inline(always)]
    fn enclose<V: Vector>(self, x: V) -> [V; 2] {
        [x.abs().if_less(V::from_bits(1), V::all(1.0), V::all(f64::NAN)); 2]
    }
}

#[derive(Clone, Copy)]
pub struct Log;

impl Function for Log {
    fn of_one(self, x: f64) -> f64 {
        x.ln()
    }

    /// `x = 2^k (1 + r) / c`. glibc is within 0.520 units in the last place, and beyond a result of 1/8 its error
    /// before rounding no longer grows.
    #[inline(always)]
    fn enclose<V: Vector>(self, x: V) -> [V; 2] {
        /// The least mantissa, which puts 1 in the middle of one of the sixteen intervals.
        const LEAST: u64 = 1f64.to_bits() - (17 << 47);
        const SERIES: [f64; 12] = {
            let (mut terms, mut at) = ([0.0; 12], 0);
            while at < terms.len() {
                terms[at] = if at % 2 == 0 { 1.0 } else { -1.0 } / (at + 3) as f64;
                at += 1;
            }
            terms
        };
        let shifted = x.add_bits(V::from_bits(1f64.to_bits() - LEAST));
        let k = shifted.shift_right(52).add_bits(V::all(ROUNDER)) - V::all(ROUNDER + 1023.0);
        let (mantissa, interval) = (shifted.and_bits(MANTISSA).add_bits(V::from_bits(LEAST)), shifted.shift_right(48));
        let r = mantissa.times_plus(interval.look_up(&RECIPROCALS), V::all(-1.0));
        let whole = k.times_plus(V::all(SHORT_LN_2[0]), interval.look_up(&LOGARITHMS));
        let [leading, lost] = (r * V::all(-0.5)).times_plus_exactly(r, r);
        let most = whole + leading;
        let small = k.times_plus(V::all(SHORT_LN_2[1]), interval.look_up(&LOGARITHMS_REST)) + lost;
        let rest = ((whole - most) + leading) + (r * r * r).times_plus(r.polynomial(SERIES), small);
        let (size, cap) = (most.abs(), V::all(0.125));
        let error = size.if_less(cap, size, cap) * V::all(0.05 * UNIT);
        most.widened(rest, error.where_within(x, [f64::MIN_POSITIVE, f64::INFINITY]))
    }
}

/// The third power or the fourth.
#[derive(Clone, Copy)]
pub struct SmallPower<const EXPONENT: u8>;

impl<const EXPONENT: u8> Function for SmallPower<EXPONENT> {
    fn of_one(self, x: f64) -> f64 {
        raot_numbers::power(x, EXPONENT.into())
    }

    /// glibc's `pow` has the error of its `exp`, and 0.03 units more for the most extreme results. These have a fifth
    /// of that.
    #[inline(always)]
    fn enclose<V: Vector>(self, x: V) -> [V; 2] {
        let square = x * x;
        let (factor, lost_factor) = if EXPONENT == 3 { (x, x) } else { (square, square + square) };
        let most = square * factor;
        let rest = x.times_plus(x, square.negated()).times_plus(lost_factor, square.times_plus(factor, most.negated()));
        let error = (most * V::all(0.02 * UNIT)).where_within(square, [1e-26, 1e26]);
        // A base of zero is common, and R's power of `-0` is 0.
        let [low, high] = most.widened(rest, error);
        let (tiny, zero) = (V::from_bits(1), V::all(0.0));
        [x.abs().if_less(tiny, zero, low), x.abs().if_less(tiny, zero, high)]
    }
}
