//! Bessel functions of real order.
//!
//! An integral gives two neighbouring orders below two, by the trapezoidal rule, which converges geometrically
//! for these integrands. `K` and `Y` recur upwards from there; `I` and `J` follow from their Wronskians.

use std::f64::consts::{FRAC_2_PI, PI};

use raot_core::Complex;

use super::gamma::{gamma, ln_gamma};
use super::incomplete::continued_fraction;
use super::sin_cos_pi;

/// Takes values at orders `nu.fract()` and one more to orders `nu` and one more. `sign` is 1 for `K`, else -1.
fn recur_upwards([mut low, mut high]: [f64; 2], x: f64, nu: f64, sign: f64) -> [f64; 2] {
    for step in 1..=nu as u64 {
        if high.is_infinite() {
            return [high, high];
        }
        (low, high) = (high, 2.0 * (nu.fract() + step as f64) / x * high + sign * low);
    }
    [low, high]
}

/// `exp(x) * K` at orders `nu` and `nu + 1`.
fn scaled_k_pair(x: f64, nu: f64) -> [f64; 2] {
    let step = 0.2f64.min(0.5 / x.sqrt());
    let mut sums = [0.5, 0.5];
    for t in (1..4000).map(|i| f64::from(i) * step) {
        let decay = 2.0 * x * (0.5 * t).sinh().powi(2);
        for (sum, order) in sums.iter_mut().zip([nu.fract(), nu.fract() + 1.0]) {
            *sum += 0.5 * ((order * t - decay).exp() + (-order * t - decay).exp());
        }
        if decay > 42.0 + 2.0 * t {
            break;
        }
    }
    recur_upwards(sums.map(|sum| sum * step), x, nu, 1.0)
}

/// `J + iY` at an order below two, from Hankel's integral.
fn hankel(x: f64, nu: f64) -> Complex {
    const STEP: f64 = 0.1875;
    let first = ((x.ln().min(0.0) - 38.0 / (nu + 0.5)) / STEP) as i32;
    let term = |i: i32| {
        let u = (f64::from(i) * STEP).exp();
        Complex::new(1.0, u / (2.0 * x)).powf(nu - 0.5) * (u.powf(nu + 0.5) * (-u).exp())
    };
    let integral: Complex = (first..=21).map(term).sum();
    let (sin, cos) = sin_cos_pi(nu / 2.0 + 0.25);
    integral * Complex::cis(x) * Complex::new(cos, -sin) * (STEP * (FRAC_2_PI / x).sqrt() / gamma(nu + 0.5))
}

/// The power series of `I` (`sign` 1) or `J` (`sign` -1), for `x^2 / 4` up to about `nu + 1`.
fn power_series(x: f64, nu: f64, sign: f64) -> f64 {
    let (mut sum, mut term) = (1.0, 1.0);
    for k in (1..40).map(f64::from) {
        term *= sign * x * x / (4.0 * k * (nu + k));
        sum += term;
    }
    let leading = if nu < 100.0 {
        (x / 2.0).powf(nu) / gamma(nu + 1.0)
    } else {
        (nu * (x / 2.0).ln() - ln_gamma(nu + 1.0)).exp()
    };
    leading * sum
}

/// The function at order `nu + 1` over that at `nu`, for `I` (`sign` 1) or `J` (`sign` -1).
fn order_ratio(x: f64, nu: f64, sign: f64) -> f64 {
    1.0 / continued_fraction(2.0 * (nu + 1.0) / x, |k| (sign, 2.0 * (nu + 1.0 + k) / x))
}

/// `weight * value()`, which is zero for a zero weight even where the value is infinite.
fn weighted(weight: f64, value: impl FnOnce() -> f64) -> f64 {
    if weight == 0.0 { 0.0 } else { weight * value() }
}

pub(crate) fn k(x: f64, nu: f64, scaled: bool) -> f64 {
    if x == 0.0 {
        f64::INFINITY
    } else if x.is_infinite() {
        0.0
    } else {
        weighted(if scaled { 1.0 } else { (-x).exp() }, || scaled_k_pair(x, nu.abs())[0])
    }
}

pub(crate) fn i(x: f64, nu: f64, scaled: bool) -> f64 {
    let scale = if scaled { (-x).exp() } else { 1.0 };
    if nu < 0.0 {
        i(x, -nu, scaled) + weighted(2.0 / PI * sin_cos_pi(-nu).0, || scale * k(x, nu, false))
    } else if !scaled && x > 709.0 {
        f64::INFINITY
    } else if x > 1e5 {
        // The limit of R's range.
        0.0
    } else if x * x <= 4.0 * (nu + 1.0) {
        scale * power_series(x, nu, 1.0)
    } else {
        let [low, high] = scaled_k_pair(x, nu);
        (if scaled { 1.0 } else { x.exp() }) / x / (high + order_ratio(x, nu, 1.0) * low)
    }
}

fn y_pair(x: f64, nu: f64) -> [f64; 2] {
    recur_upwards([0.0, 1.0].map(|offset| hankel(x, nu.fract() + offset).im), x, nu, -1.0)
}

pub(crate) fn j(x: f64, nu: f64) -> f64 {
    if nu < 0.0 {
        let (sin, cos) = sin_cos_pi(nu);
        weighted(cos, || j(x, -nu)) + weighted(sin, || y(x, -nu))
    } else if x * x <= 4.0 * (nu + 1.0) {
        power_series(x, nu, -1.0)
    } else if nu < x {
        let start = |offset: f64| {
            if nu.fract() == 0.0 { libm::jn(offset as i32, x) } else { hankel(x, nu.fract() + offset).re }
        };
        recur_upwards([0.0, 1.0].map(start), x, nu, -1.0)[0]
    } else {
        let [low, high] = y_pair(x, nu);
        if high.is_infinite() { 0.0 } else { FRAC_2_PI / x / (order_ratio(x, nu, -1.0) * low - high) }
    }
}

pub(crate) fn y(x: f64, nu: f64) -> f64 {
    if nu < 0.0 {
        let (sin, cos) = sin_cos_pi(nu);
        weighted(cos, || y(x, -nu)) - weighted(sin, || j(x, -nu))
    } else if x < f64::MIN_POSITIVE {
        f64::NEG_INFINITY
    } else if x.is_infinite() {
        0.0
    } else if nu.fract() == 0.0 {
        recur_upwards([libm::y0(x), libm::y1(x)], x, nu, -1.0)[0]
    } else {
        y_pair(x, nu)[0]
    }
}
