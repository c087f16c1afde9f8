//! Special functions of real numbers.

pub(crate) mod bessel;
pub mod builtins;
pub mod gamma;
pub(crate) mod incomplete;
pub(crate) mod normal;
pub mod polygamma;
pub(crate) mod recent;
pub mod saddle_point;
pub(crate) mod small_counts;

use raot_core::numbers::whole::nearest;

pub(crate) const LN_SQRT_2PI: f64 = 0.9189385332046728;
pub(crate) const FRAC_1_SQRT_2PI: f64 = 0.3989422804014327;

/// Horner's rule, with the constant term first.
#[inline(always)]
pub(crate) fn polynomial<const N: usize>(x: f64, coefficients: &[f64; N]) -> f64 {
    coefficients[..N - 1].iter().rev().fold(coefficients[N - 1], |sum, c| sum * x + c)
}

/// `log(1 - exp(x))` for `x <= 0`.
pub fn ln_1m_exp(x: f64) -> f64 {
    if x > -std::f64::consts::LN_2 { (-x.exp_m1()).ln() } else { (-x.exp()).ln_1p() }
}

/// `sin(pi * x)` and `cos(pi * x)`, exact at multiples of a half.
pub(crate) fn sin_cos_pi(x: f64) -> (f64, f64) {
    let halves = (2.0 * x).round();
    let (sin, cos) = (std::f64::consts::PI * (x - halves / 2.0)).sin_cos();
    match halves.rem_euclid(4.0) as u8 {
        0 => (sin, cos),
        1 => (cos, -sin),
        2 => (-sin, -cos),
        _ => (-cos, sin),
    }
}

/// Whether `x` is a whole number within the tolerance that R gives counts.
#[inline]
pub(crate) fn is_nearly_whole(x: f64) -> bool {
    x.is_infinite() || (x - nearest(x)).abs() <= 1e-7 * x.abs().max(1.0)
}
