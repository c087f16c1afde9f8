//! The gamma, beta, t and F distributions. Invalid parameters give NaN.

use std::f64::consts::LN_2;

use super::{POSITIVE, REAL, Scaled, Tail, elementary, invert, no_mass, point_mass};
use crate::special::gamma::{ln_beta, ln_gamma, stirling_error};
use crate::special::incomplete::{beta_kernel, beta_ratio, gamma_ratio};
use crate::special::recent::remembered;
use crate::special::saddle_point::{deviance, poisson_mass};
use crate::special::{FRAC_1_SQRT_2PI, normal, polynomial};

pub fn gamma_density(x: f64, shape: f64, scale: f64, log: bool) -> f64 {
    gamma_scaled(x, shape, scale).on_scale(log)
}

pub(super) fn gamma_scaled(x: f64, shape: f64, scale: f64) -> Scaled {
    if shape < 0.0 || scale <= 0.0 {
        Scaled::NAN
    } else if x < 0.0 || shape == 0.0 || (x == 0.0 && shape != 1.0) {
        Scaled::point(x == 0.0 && shape < 1.0)
    } else if shape < 1.0 {
        poisson_mass(shape, x / scale).times(shape).times(1.0 / x)
    } else {
        poisson_mass(shape - 1.0, x / scale).times(1.0 / scale)
    }
}

pub fn gamma_probability(x: f64, shape: f64, scale: f64, tail: Tail) -> f64 {
    if shape < 0.0 || scale <= 0.0 || (x / scale).is_nan() {
        f64::NAN
    } else if shape == 0.0 {
        tail.step(x > 0.0)
    } else {
        gamma_ratio(x / scale, shape, tail)
    }
}

pub fn gamma_quantile(p: f64, shape: f64, scale: f64, tail: Tail) -> f64 {
    tail.quantile(p, POSITIVE, || {
        if shape < 0.0 || scale < 0.0 {
            return f64::NAN;
        } else if shape == 0.0 || shape.is_infinite() {
            return shape;
        }
        let spread = 1.0 / (9.0 * shape);
        let wilson_hilferty = shape * (1.0 - spread + normal::quantile_of_tail(p, tail) * spread.sqrt()).powi(3);
        let near_zero = ((tail.log_lower_probability(p) + ln_gamma(shape + 1.0)) / shape).exp();
        if near_zero < 1e-17 {
            return scale * near_zero;
        }
        let kernel = |x| poisson_mass(shape, x).times(shape);
        scale * invert::by_newton(p, tail, wilson_hilferty.max(near_zero), |x, t| gamma_ratio(x, shape, t), kernel)
    })
}

/// For a shape of zero or infinity: where the mass lies, or `None` when it is split between 0 and 1.
fn beta_limit(a: f64, b: f64) -> Option<f64> {
    match a / b {
        _ if a == 0.0 && b == 0.0 => None,
        ratio if ratio.is_nan() => Some(0.5),
        ratio => Some(f64::from(ratio > 0.0)),
    }
}

fn is_limit(a: f64, b: f64) -> bool {
    a.min(b) == 0.0 || a.max(b).is_infinite()
}

pub fn beta_density(x: f64, a: f64, b: f64, log: bool) -> f64 {
    if a < 0.0 || b < 0.0 {
        f64::NAN
    } else if !(0.0..=1.0).contains(&x) {
        no_mass(log)
    } else if is_limit(a, b) {
        point_mass(beta_limit(a, b).map_or(x == 0.0 || x == 1.0, |at| x == at), log)
    } else if x == 0.0 || x == 1.0 {
        let (near, far) = if x == 0.0 { (a, b) } else { (b, a) };
        if near == 1.0 { Scaled::of(far).on_scale(log) } else { point_mass(near < 1.0, log) }
    } else if a <= 2.0 || b <= 2.0 || a + b <= 16.0 {
        // With such shapes, the terms are too small to lose digits as they cancel.
        let constant = remembered!(8 of [a, b] => ln_beta(a, b));
        Scaled::exp((a - 1.0) * x.ln() + (b - 1.0) * (-x).ln_1p() - constant).on_scale(log)
    } else {
        beta_kernel(x, 1.0 - x, a, b).times(1.0 / x).times(1.0 / (1.0 - x)).on_scale(log)
    }
}

pub fn beta_probability(x: f64, a: f64, b: f64, tail: Tail) -> f64 {
    if a < 0.0 || b < 0.0 {
        f64::NAN
    } else if x > 0.0 && is_limit(a, b) {
        beta_limit(a, b).map_or(tail.of_lower(Scaled::of(0.5)), |at| tail.step(x >= at))
    } else {
        beta_ratio(x, 1.0 - x, a, b, tail)
    }
}

/// A share and its complement, from their ratio.
pub(super) fn shares(odds: f64) -> (f64, f64) {
    if odds.is_infinite() { (1.0, 0.0) } else { (odds / (1.0 + odds), 1.0 / (1.0 + odds)) }
}

fn odds_probability(odds: f64, a: f64, b: f64, tail: Tail) -> f64 {
    let (x, y) = shares(odds);
    beta_ratio(x, y, a, b, tail)
}

/// The quantile of `x / (1 - x)` for a beta variable, which keeps its digits at both ends.
fn odds_quantile(p: f64, a: f64, b: f64, tail: Tail) -> f64 {
    let spread = (1.0 / a + 1.0 / b).sqrt().min(3.0);
    odds_quantile_from(a / b * (spread * normal::quantile_of_tail(p, tail)).exp(), p, a, b, tail)
}

fn odds_quantile_from(guess: f64, p: f64, a: f64, b: f64, tail: Tail) -> f64 {
    let kernel = |odds| {
        let (x, y) = shares(odds);
        beta_kernel(x, y, a, b)
    };
    invert::by_newton(p, tail, guess, |odds, t| odds_probability(odds, a, b, t), kernel)
}

pub fn beta_quantile(p: f64, a: f64, b: f64, tail: Tail) -> f64 {
    if a < 0.0 || b < 0.0 {
        return f64::NAN;
    }
    tail.quantile(p, [0.0, 1.0], || {
        let lower = tail.lower_probability(p);
        if a == b && lower == 0.5 {
            0.5
        } else if is_limit(a, b) {
            beta_limit(a, b).unwrap_or(f64::from(lower > 0.5))
        } else {
            shares(odds_quantile(p, a, b, tail)).0
        }
    })
}

pub fn student_density(x: f64, df: f64, log: bool) -> f64 {
    if df <= 0.0 {
        return f64::NAN;
    } else if df.is_infinite() {
        return elementary::normal_density(x, 0.0, 1.0, log);
    }
    let half = df / 2.0;
    let constant =
        remembered!(4 of [half] => stirling_error(half + 0.5) - stirling_error(half) - deviance(half, half + 0.5));
    let growth = if x.abs() > 1e100 { 2.0 * x.abs().ln() - df.ln() } else { (x * x / df).ln_1p() };
    Scaled { log: constant - (half + 0.5) * growth, factor: FRAC_1_SQRT_2PI }.on_scale(log)
}

pub fn student_probability(x: f64, df: f64, tail: Tail) -> f64 {
    if df <= 0.0 {
        return f64::NAN;
    } else if df > 1e30 {
        return elementary::normal_probability(x, 0.0, 1.0, tail);
    }
    let odds = x / df * x;
    let both_tails = if odds > 1e100 {
        Scaled::exp(-0.5 * df * (2.0 * x.abs().ln() - df.ln()) - ln_beta(0.5 * df, 0.5) - (0.5 * df).ln())
    } else {
        let value = odds_probability(odds, 0.5, df / 2.0, Tail { lower: false, log: tail.log });
        if tail.log { Scaled::exp(value) } else { Scaled::of(value) }
    };
    (if x > 0.0 { tail.flipped() } else { tail }).of_lower(both_tails.times(0.5))
}

/// Roughly the quantile that matches the normal quantile `z`: Fisher's expansion (Abramowitz and Stegun, 26.7.5).
fn student_from_normal(z: f64, df: f64) -> f64 {
    let square = z * z;
    let first = (square + 1.0) / 4.0;
    let second = polynomial(square, &[3.0, 16.0, 5.0]) / 96.0;
    let third = polynomial(square, &[-15.0, 17.0, 19.0, 3.0]) / 384.0;
    let fourth = polynomial(square, &[-945.0, -1920.0, 1482.0, 776.0, 79.0]) / 92160.0;
    z * polynomial(1.0 / df, &[1.0, first, second, third, fourth])
}

pub fn student_quantile(p: f64, df: f64, tail: Tail) -> f64 {
    tail.quantile(p, REAL, || {
        if df <= 0.0 {
            return f64::NAN;
        } else if df > 1e20 {
            return normal::quantile_of_tail(p, tail);
        }
        let (log_outer, side) = tail.smaller_side(p);
        let log_far = 0.5 * df.ln() - (log_outer + df.ln() + ln_beta(0.5 * df, 0.5)) / df;
        let distance = if log_far > 50.0 {
            log_far.exp()
        } else {
            let both_tails = if tail.log { (log_outer + LN_2).min(0.0) } else { 2.0 * p.min(1.0 - p) };
            let upper = Tail { lower: false, log: tail.log };
            let z = normal::quantile_of_tail(p, tail);
            let odds = || match z * z < 2.0 * df && df >= 1.0 {
                true => odds_quantile_from(student_from_normal(z, df).powi(2) / df, both_tails, 0.5, df / 2.0, upper),
                false => odds_quantile(both_tails, 0.5, df / 2.0, upper),
            };
            upper.quantile(both_tails, POSITIVE, || (df * odds()).sqrt())
        };
        if side.lower { 0.0 - distance } else { distance }
    })
}

pub fn fisher_density(x: f64, df1: f64, df2: f64, log: bool) -> f64 {
    if df1 <= 0.0 || df2 <= 0.0 {
        f64::NAN
    } else if x == 0.0 && df1 == 2.0 {
        Scaled::of(1.0).on_scale(log)
    } else if x <= 0.0 || x.is_infinite() {
        point_mass(x == 0.0 && df1 < 2.0, log)
    } else if df1.is_infinite() && df2.is_infinite() {
        point_mass(x == 1.0, log)
    } else if df2.is_infinite() {
        gamma_density(x, df1 / 2.0, 2.0 / df1, log)
    } else if df1.is_infinite() {
        poisson_mass(df2 / 2.0, df2 / 2.0 / x).times(df2 / 2.0 / x).on_scale(log)
    } else {
        let (share, rest) = shares(df1 / df2 * x);
        beta_kernel(share, rest, df1 / 2.0, df2 / 2.0).times(1.0 / x).on_scale(log)
    }
}

pub fn fisher_probability(x: f64, df1: f64, df2: f64, tail: Tail) -> f64 {
    if df1 <= 0.0 || df2 <= 0.0 {
        f64::NAN
    } else if x <= 0.0 {
        tail.none()
    } else if df1.is_infinite() && df2.is_infinite() {
        if x == 1.0 { tail.of_lower(Scaled::of(0.5)) } else { tail.step(x > 1.0) }
    } else if df2.is_infinite() {
        gamma_ratio(x * df1 / 2.0, df1 / 2.0, tail)
    } else if df1.is_infinite() {
        gamma_ratio(df2 / x / 2.0, df2 / 2.0, tail.flipped())
    } else {
        odds_probability(df1 / df2 * x, df1 / 2.0, df2 / 2.0, tail)
    }
}

pub fn fisher_quantile(p: f64, df1: f64, df2: f64, tail: Tail) -> f64 {
    // Above this R takes the chi-squared limit, which shows in printed digits.
    const NEARLY_INFINITE: f64 = 4e5;
    if df1 <= 0.0 || df2 <= 0.0 {
        return f64::NAN;
    }
    tail.quantile(p, POSITIVE, || {
        if df1.min(df2).is_infinite() {
            1.0
        } else if df1 <= df2 && df2 > NEARLY_INFINITE {
            gamma_quantile(p, df1 / 2.0, 2.0, tail) / df1
        } else if df1 > NEARLY_INFINITE {
            df2 / gamma_quantile(p, df2 / 2.0, 2.0, tail.flipped())
        } else {
            odds_quantile(p, df1 / 2.0, df2 / 2.0, tail) * (df2 / df1)
        }
    })
}
