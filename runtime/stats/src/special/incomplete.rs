//! The incomplete gamma and beta ratios, accurate in both tails and on the log scale.
//!
//! Each computes the tail that lies away from the centre and takes the other as its complement. Where a small
//! shape puts nearly all the mass in that tail, a series gives its logarithm, whose complement is still accurate.

use super::gamma::ln_gamma_rise;
use super::saddle_point::{binomial_mass, deviance, poisson_mass};
use super::{ln_1m_exp, normal, polynomial};
use crate::distributions::{Scaled, Tail};

/// `first + a(1) / (b(1) + a(2) / (b(2) + ...))` by Lentz's method; `terms` gives `a` and `b`.
pub(crate) fn continued_fraction(first: f64, terms: impl Fn(f64) -> (f64, f64)) -> f64 {
    let nonzero = |x: f64| if x == 0.0 { 1e-300 } else { x };
    let mut value = nonzero(first);
    let (mut c, mut d) = (value, 0.0);
    for step in 1..20_000_000 {
        let (a, b) = terms(f64::from(step));
        d = 1.0 / nonzero(b + a * d);
        c = nonzero(b + a / c);
        value *= c * d;
        if (c * d - 1.0).abs() <= f64::EPSILON || !value.is_finite() {
            break;
        }
    }
    value
}

/// The sum over `n >= 1` of `ratio(1) * ... * ratio(n) / (a + n)`.
fn small_shape_series(a: f64, ratio: impl Fn(f64) -> f64) -> f64 {
    let (mut sum, mut product) = (0.0, 1.0);
    for n in (1..500).map(f64::from) {
        product *= ratio(n);
        sum += product / (a + n);
        if product.abs() <= 1e-17 * sum.abs() {
            break;
        }
    }
    sum
}

/// The gamma distribution function of shape `a > 0` and scale one.
pub(crate) fn gamma_ratio(x: f64, a: f64, tail: Tail) -> f64 {
    if x <= 0.0 || (a.is_infinite() && x.is_finite()) {
        tail.none()
    } else if x.is_infinite() {
        tail.all()
    } else if a > 1e4 && (x / a - 1.0).abs() < 0.05 {
        gamma_ratio_near_large_mean(x, a, tail)
    } else if a < 1.0 && x < 1.5 {
        let series = small_shape_series(a, |n| -x / n);
        tail.of_log_lower(a * x.ln() - ln_gamma_rise(1.0, a) + (a * series).ln_1p())
    } else if x < a + 0.5 {
        let (mut sum, mut term, mut n) = (1.0, 1.0, a);
        while term > 1e-17 * sum {
            n += 1.0;
            term *= x / n;
            sum += term;
        }
        tail.of_lower(poisson_mass(a, x).times(sum))
    } else {
        let fraction = continued_fraction(x - a + 1.0, |n| (n * (a - n), x - a + 1.0 + 2.0 * n));
        tail.flipped().of_lower(poisson_mass(a, x).times(a).times(1.0 / fraction))
    }
}

/// Temme's (1979) uniform asymptotic expansion.
fn gamma_ratio_near_large_mean(x: f64, a: f64, tail: Tail) -> f64 {
    const C0: [f64; 7] =
        [-1.0 / 3.0, 1.0 / 12.0, -2.0 / 135.0, 1.0 / 864.0, 1.0 / 2835.0, -139.0 / 777600.0, 1.0 / 25515.0];
    const C1: [f64; 5] = [-1.0 / 540.0, -1.0 / 288.0, 1.0 / 378.0, -77.0 / 77760.0, 1.0 / 4860.0];
    const C2: [f64; 2] = [25.0 / 6048.0, -139.0 / 51840.0];
    let sign = if x < a { -1.0 } else { 1.0 };
    let z = (2.0 * deviance(a, x)).sqrt();
    let eta = sign * z / a.sqrt();
    let series = polynomial(eta, &C0) + (polynomial(eta, &C1) + polynomial(eta, &C2) / a) / a;
    let log = normal::probability(-z, Tail::LOG_LOWER);
    let hazard = if z > 1e4 { z + 1.0 / z } else { (normal::ln_density(z) - log).exp() };
    let outer = Scaled { log, factor: 1.0 + sign * hazard * series / a.sqrt() };
    (if x < a { tail } else { tail.flipped() }).of_lower(outer)
}

/// `x^a * y^b / beta(a, b)`, where `y = 1 - x`.
pub(crate) fn beta_kernel(x: f64, y: f64, a: f64, b: f64) -> Scaled {
    binomial_mass(a, b, x, y).times(1.0 / (1.0 / a + 1.0 / b))
}

/// The beta distribution function for finite positive shapes, where `y = 1 - x` to full precision.
pub(crate) fn beta_ratio(x: f64, y: f64, a: f64, b: f64, tail: Tail) -> f64 {
    if x <= 0.0 {
        tail.none()
    } else if y <= 0.0 {
        tail.all()
    } else if x == y && a == b {
        tail.of_lower(Scaled::of(0.5))
    } else if x * (b + 1.0) > y * (a + 1.0) {
        beta_ratio_left_of_centre(y, x, b, a, tail.flipped())
    } else {
        beta_ratio_left_of_centre(x, y, a, b, tail)
    }
}

fn beta_ratio_left_of_centre(x: f64, y: f64, a: f64, b: f64, tail: Tail) -> f64 {
    if a < 1.0 {
        let series = small_shape_series(a, |n| (n - b) * x / n);
        let log = a * x.ln() + ln_gamma_rise(b, a) - ln_gamma_rise(1.0, a) + (a * series).ln_1p();
        return tail.of_log_lower(log.min(0.0));
    } else if a.min(b) > 1e18 {
        let z = (2.0 * (deviance(a, (a + b) * x) + deviance(b, (a + b) * y))).sqrt();
        return normal::probability(-z, tail);
    }
    // The fraction of DiDonato and Morris (1992), in which no term cancels.
    let gap = a * y - b * x + 1.0;
    let fraction = continued_fraction(a / (a + 1.0) * gap, |m| {
        let width = a + 2.0 * m - 1.0;
        let shared = m * ((b - m) * x);
        let above = (a + m - 1.0) / width * ((a + b + m - 1.0) * x / width) * shared;
        (above, m + shared / width + (a + m) / (width + 2.0) * (gap + m * (1.0 + y)))
    });
    tail.of_lower(beta_kernel(x, y, a, b).times(1.0 / fraction))
}

/// The logarithm of the complement of a probability that is given by its parts.
pub(crate) fn ln_complement(p: Scaled) -> f64 {
    let value = p.value();
    if value < 0.5 { (-value).ln_1p() } else { ln_1m_exp(p.ln().min(0.0)) }
}
