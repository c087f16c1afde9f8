//! The studentized range, by the Gauss-Legendre rules of Copenhaver and Holland (1988).
//!
//! They are good to about eight decimals, and to fewer for a small `df`. R uses them too, so its digits are these.

use std::f64::consts::{LN_2, PI};
use std::sync::LazyLock;

use super::{POSITIVE, Scaled, Tail, invert};
use crate::special::gamma::ln_gamma;
use crate::special::normal::{self, ln_density};

/// Beyond this many standard deviations the normal density counts as zero.
const REACH: f64 = 8.0;

static INNER_RULE: LazyLock<[(f64, f64); 12]> = LazyLock::new(gauss_legendre);
static OUTER_RULE: LazyLock<[(f64, f64); 16]> = LazyLock::new(gauss_legendre);

/// The nodes and weights on -1 to 1, by Newton's method on the Legendre polynomial.
fn gauss_legendre<const N: usize>() -> [(f64, f64); N] {
    let order = N as f64;
    std::array::from_fn(|i| {
        let (mut node, mut slope) = (-(PI * (i as f64 + 0.75) / (order + 0.5)).cos(), 1.0);
        for _ in 0..8 {
            let (before, value) = (1..N).map(|k| k as f64).fold((1.0, node), |(before, value), k| {
                (value, ((2.0 * k + 1.0) * node * value - k * before) / (k + 1.0))
            });
            slope = order * (node * value - before) / (node * node - 1.0);
            node -= value / slope;
        }
        (node, 2.0 / ((1.0 - node * node) * slope * slope))
    })
}

fn integral(rule: &[(f64, f64)], from: f64, width: f64, integrand: impl Fn(f64) -> f64) -> f64 {
    let half = width / 2.0;
    half * rule.iter().map(|(node, weight)| weight * integrand(from + half + half * node)).sum::<f64>()
}

/// The chance that the range of `means` standard normal numbers is at most `width`, in Hartley's form.
fn range_probability(width: f64, means: f64) -> f64 {
    let half = width / 2.0;
    if half >= REACH {
        return 1.0;
    }
    let pieces = if width > 3.0 { 2 } else { 3 };
    let length = (REACH - half) / f64::from(pieces);
    let largest_at =
        |x: f64| ln_density(x).exp() * (normal::lower_tail(x) - normal::lower_tail(x - width)).powf(means - 1.0);
    let piece = |index: i32| integral(&*INNER_RULE, half + f64::from(index) * length, length, largest_at);
    ((2.0 * normal::lower_tail(half) - 1.0).powf(means) + 2.0 * means * (0..pieces).map(piece).sum::<f64>()).min(1.0)
}

fn lower_tail(q: f64, means: f64, df: f64, ranges: f64) -> f64 {
    // Above this the variance counts as known.
    if df > 25000.0 || q.is_infinite() {
        return range_probability(q, means).powf(ranges);
    }
    let shape = df / 2.0;
    let ln_constant = shape * (df.ln() - LN_2) - ln_gamma(shape);
    let at_variance = |variance: f64| match ln_constant + (shape - 1.0) * variance.ln() - shape * variance {
        ..-30.0 => 0.0,
        ln_weight => ln_weight.exp() * range_probability(q * variance.sqrt(), means).powf(ranges),
    };
    let length = 0.5f64.powi([100.0, 800.0, 5000.0].into_iter().filter(|&limit| df > limit).count() as i32);
    let mut total = 0.0;
    for from in (0..50).map(|index| f64::from(index) * length) {
        let part = integral(&*OUTER_RULE, from, length, at_variance);
        total += part;
        if from + length >= 1.0 && part == 0.0 {
            break;
        }
    }
    total.min(1.0)
}

fn are_valid(means: f64, df: f64, ranges: f64) -> bool {
    df >= 2.0 && ranges >= 1.0 && means >= 2.0 && (means + ranges).is_finite()
}

pub fn probability(q: f64, means: f64, df: f64, ranges: f64, tail: Tail) -> f64 {
    if q <= 0.0 {
        tail.none()
    } else if are_valid(means, df, ranges) {
        tail.of_lower(Scaled::of(lower_tail(q, means, df, ranges)))
    } else {
        f64::NAN
    }
}

pub fn quantile(p: f64, means: f64, df: f64, ranges: f64, tail: Tail) -> f64 {
    if !are_valid(means, df, ranges) {
        return f64::NAN;
    }
    let probability = |q, tail| probability(q, means, df, ranges, tail);
    let kernel = |q: f64| Scaled::of((probability(q * 1.00001, Tail::LOWER) - probability(q, Tail::LOWER)) * 1e5);
    tail.quantile(p, POSITIVE, || invert::by_newton(p, tail, 3.0, probability, kernel))
}
