//! The gamma and beta functions and binomial coefficients.

use std::f64::consts::PI;

use raot_core::numbers::whole::floor;

use super::recent::remembered;
use super::{LN_SQRT_2PI, is_nearly_whole, polynomial, sin_cos_pi};

const STIRLING: [f64; 8] = [
    1.0 / 12.0,
    -1.0 / 360.0,
    1.0 / 1260.0,
    -1.0 / 1680.0,
    1.0 / 1188.0,
    -691.0 / 360360.0,
    1.0 / 156.0,
    -3617.0 / 122400.0,
];

/// The polynomial in `y - 1/2` through `(1 / gamma(1 + y) - 1) / (y * (1 - y))` at Chebyshev's points in `[0, 1]`.
const RECIPROCAL: [f64; 14] = [
    0.5135166683820503,
    -0.1646981057811324,
    -0.05255106857397921,
    0.04161568105120782,
    -0.006336833304923994,
    -0.002157953269256171,
    0.0011042580831499755,
    -0.000148887308180788,
    -2.588862672911073e-05,
    1.3881269473509407e-05,
    -2.1341211068273184e-06,
    -6.22845254166883e-08,
    9.01276868758033e-08,
    -1.6796002705931017e-08,
];

/// For `0 < x <= 10`.
fn small_gamma(x: f64) -> f64 {
    let whole = floor(x);
    let y = x - whole;
    let reciprocal = 1.0 + y * (1.0 - y) * polynomial(y - 0.5, &RECIPROCAL);
    if x < 1.0 {
        1.0 / (x * reciprocal)
    } else {
        (1..whole as u8).map(|step| y + f64::from(step)).product::<f64>() / reciprocal
    }
}

/// `lgamma(x + 1)` less Stirling's approximation of it.
pub(crate) fn stirling_error(x: f64) -> f64 {
    if x >= 10.0 {
        polynomial(1.0 / (x * x), &STIRLING) / x
    } else {
        remembered!(128 of [x] => small_stirling_error(x))
    }
}

#[inline(never)]
fn small_stirling_error(x: f64) -> f64 {
    if x >= 1.0 {
        (small_gamma(x) * x.exp() / x.powf(x - 0.5)).ln() - LN_SQRT_2PI
    } else {
        ln_gamma(x + 1.0) - (x + 0.5) * x.ln() + x - LN_SQRT_2PI
    }
}

/// NaN at the poles.
pub fn gamma(x: f64) -> f64 {
    let whole = x == floor(x);
    if x <= 0.0 && whole {
        f64::NAN
    } else if x > 171.61447887182298 {
        f64::INFINITY
    } else if whole && x <= 50.0 {
        (2..x as u32).map(f64::from).product()
    } else if x > 10.0 {
        ((x - 0.5) * x.ln() - x + LN_SQRT_2PI + stirling_error(x)).exp()
    } else if x < -10.0 {
        PI / (-x * sin_cos_pi(x).0 * gamma(-x))
    } else if x > 0.0 {
        small_gamma(x)
    } else {
        libm::tgamma(x)
    }
}

pub fn ln_gamma(x: f64) -> f64 {
    if x > 10.0 && x < 1e17 {
        LN_SQRT_2PI + (x - 0.5) * x.ln() - x + stirling_error(x)
    } else if x > 0.0 && x <= 10.0 && x == floor(x) {
        gamma(x).ln()
    } else {
        libm::lgamma(x)
    }
}

/// `lgamma(x + step) - lgamma(x)`, with a small error relative to `step`.
pub fn ln_gamma_rise(x: f64, step: f64) -> f64 {
    remembered!(32 of [x, step] => rise_by_stirling(x, step))
}

fn rise_by_stirling(mut x: f64, step: f64) -> f64 {
    let mut shifted = 0.0;
    while x < 10.0 {
        shifted += (step / x).ln_1p();
        x += 1.0;
    }
    let growth = (step / x).ln_1p();
    let term = |(c, k): (&f64, i32)| c * x.powi(-(2 * k + 1)) * (-f64::from(2 * k + 1) * growth).exp_m1();
    let correction: f64 = STIRLING.iter().zip(0..).map(term).sum();
    (x - 0.5) * growth - step + step * (x + step).ln() + correction - shifted
}

pub fn ln_beta(a: f64, b: f64) -> f64 {
    let (small, large) = (a.min(b), a.max(b));
    let total = small + large;
    if small < 0.0 {
        f64::NAN
    } else if small == 0.0 {
        f64::INFINITY
    } else if large.is_infinite() {
        f64::NEG_INFINITY
    } else if small >= 10.0 {
        let correction = stirling_error(small) + stirling_error(large) - stirling_error(total);
        let share = small / total;
        -0.5 * large.ln() + LN_SQRT_2PI + correction + (small - 0.5) * share.ln() + large * (-share).ln_1p()
    } else if large >= 10.0 {
        let correction = stirling_error(large) - stirling_error(total);
        ln_gamma(small) + correction + small - small * total.ln() + (large - 0.5) * (-small / total).ln_1p()
    } else if small < 1e-300 {
        ln_gamma(small) + ln_gamma(large) - ln_gamma(total)
    } else {
        (gamma(small) * (gamma(large) / gamma(total))).ln()
    }
}

pub fn beta(a: f64, b: f64) -> f64 {
    if a > 0.0 && b > 0.0 && a + b < 171.0 { 1.0 / gamma(a + b) * gamma(a) * gamma(b) } else { ln_beta(a, b).exp() }
}

/// For whole `k`.
pub fn ln_choose(n: f64, k: f64) -> f64 {
    if k < 0.0 {
        f64::NEG_INFINITY
    } else if k == 0.0 {
        0.0
    } else if k == 1.0 {
        n.abs().ln()
    } else if n < 0.0 {
        ln_choose(k - n - 1.0, k)
    } else if is_nearly_whole(n) && n.round() - k < 2.0 {
        ln_choose(n.round(), n.round() - k)
    } else if n < k - 1.0 {
        ln_gamma(n + 1.0) - ln_gamma(k + 1.0) - ln_gamma(n - k + 1.0)
    } else {
        -(n + 1.0).ln() - ln_beta(n - k + 1.0, k + 1.0)
    }
}

/// For whole `k`.
pub fn choose(n: f64, k: f64) -> f64 {
    let whole = is_nearly_whole(n);
    let k = if whole && n >= 0.0 && n - k < k { (n - k).round() } else { k };
    let alternating = |power: f64| if power % 2.0 == 0.0 { 1.0 } else { -1.0 };
    let value = if k < 0.0 {
        0.0
    } else if k < 30.0 {
        (1..=k as u32).map(f64::from).fold(1.0, |product, j| product * ((n - j + 1.0) / j))
    } else if n < 0.0 {
        alternating(k) * choose(k - n - 1.0, k)
    } else if n < k - 1.0 {
        alternating((n - k + 1.0).floor()) * ln_choose(n, k).exp()
    } else {
        ln_choose(n, k).exp()
    };
    if whole { value.round_ties_even() } else { value }
}
