//! `tanh`, which the C library rounds too loosely for an enclosure to decide anything.
//!
//! So this rounds where the library does: it takes the steps of K. C. Ng's method, which computes `expm1` by a rational
//! function. Some versions of glibc fuse its products and sums, so which steps the library at hand takes, if
//! either, is tried out when the program runs.

use std::f64::consts::{LN_2, LOG2_E};
use std::sync::LazyLock;

use crate::vector::{ROUNDER, Vector};
use crate::{Function, apply, apply_singly};

/// ln 2 in two parts, the first of 32 bits.
const LN_2_PARTS: [f64; 2] = [f64::from_bits(0x3FE6_2E42_FEE0_0000), f64::from_bits(0x3DEA_39EF_3579_3C76)];
/// The method's approximation of `6 / r * ((exp(r) + 1) / (exp(r) - 1) - 2 / r)`, in powers of `r² / 2`.
const FIT: [f64; 6] = [
    1.0,
    f64::from_bits(0xBFA1_1111_1111_10F4),
    f64::from_bits(0x3F5A_01A0_19FE_5585),
    f64::from_bits(0xBF14_CE19_9EAA_DBB7),
    f64::from_bits(0x3ED0_CFCA_86E6_5239),
    f64::from_bits(0xBE8A_FDB7_6E09_C32D),
];

pub fn apply_tanh(values: &mut [f64]) {
    static IS_FUSED: LazyLock<Option<bool>> = LazyLock::new(|| {
        Tanh::<true>.is_the_librarys().then_some(true).or_else(|| Tanh::<false>.is_the_librarys().then_some(false))
    });
    match *IS_FUSED {
        Some(true) => apply(Tanh::<true>, values),
        Some(false) => apply(Tanh::<false>, values),
        None => apply_singly(Tanh::<false>, values),
    }
}

#[derive(Clone, Copy)]
pub struct Tanh<const IS_FUSED: bool>;

impl<const IS_FUSED: bool> Tanh<IS_FUSED> {
    /// Other steps give other bits at many of these arguments.
    pub fn is_the_librarys(self) -> bool {
        let arguments = (1..=8192).map(|step| f64::from(step) / 5003.0);
        let mut results: Vec<f64> = arguments.clone().collect();
        apply(self, &mut results);
        arguments.map(f64::tanh).eq(results)
    }

    #[inline(always)]
    fn times_plus<V: Vector>(a: V, b: V, term: V) -> V {
        if IS_FUSED { a.times_plus(b, term) } else { a * b + term }
    }

    /// For `-2 < x < 0` and `2 <= x <= 44`. NaN where `x` is about halfway between two multiples of ln 2.
    #[inline(always)]
    fn expm1<V: Vector>(x: V) -> V {
        let one = V::all(1.0);
        let rounded = x.times_plus(V::all(LOG2_E), V::all(ROUNDER));
        let (k, exponent) = (rounded - V::all(ROUNDER), rounded.shift_left(52));
        // Where a product is exact, as here and with `scale`, fusing it changes nothing.
        let (high, low) = (k.times_plus(V::all(-LN_2_PARTS[0]), x), k * V::all(LN_2_PARTS[1]));
        let r = high - low;
        let (lost, half) = ((high - r) - low, V::all(0.5) * r);
        let z = r * half;
        let square = z * z;
        let first = Self::times_plus(z, V::all(FIT[1]), V::all(FIT[0]));
        let second = Self::times_plus(z, V::all(FIT[3]), V::all(FIT[2]));
        let third = Self::times_plus(z, V::all(FIT[5]), V::all(FIT[4]));
        let fit = Self::times_plus(square * square, third, Self::times_plus(square, second, first));
        let t = Self::times_plus(fit.negated(), half, V::all(3.0));
        let bend = z * ((fit - t) / Self::times_plus(r.negated(), t, V::all(6.0)));
        let excess = Self::times_plus(r, bend - lost, lost.negated()) - z;
        let excess = k.abs().if_less(one, Self::times_plus(r, bend, z.negated()), excess);

        // The method's three endings are one formula with other terms.
        let (scale, inverse) = (one.add_bits(exponent), one.add_bits((V::all(ROUNDER) - k).shift_left(52)));
        let (zero, least, most) = (V::all(0.0), V::all(-1.0), V::all(20.0));
        let (before, after) = (k.if_less(most, zero, inverse), k.if_less(most, one - inverse, one));
        let (after, last) = (k.if_less(least, one, after), k.if_less(least, least, zero));
        let last = r.abs().if_less(V::all(0.499_99 * LN_2), last, V::all(f64::NAN));
        ((r - (excess + before)) + after).times_plus(scale, last)
    }
}

impl<const IS_FUSED: bool> Function for Tanh<IS_FUSED> {
    fn of_one(self, x: f64) -> f64 {
        x.tanh()
    }

    #[inline(always)]
    fn enclose<V: Vector>(self, x: V) -> [V; 2] {
        let (one, two, saturated) = (V::all(1.0), V::all(2.0), V::all(22.0));
        let size = saturated.if_less(x.abs(), saturated, x.abs());
        let less_one = Self::expm1(size * size.if_less(one, V::all(-2.0), two));
        let ratio = size.if_less(one, less_one.negated(), two)
            / (less_one + V::all(1e-15).if_less(size, two, V::all(f64::NAN)));
        let result = size.if_less(one, ratio, one - ratio).xor_bits(x.and_bits(1 << 63));
        [result; 2]
    }
}
