//! Poisson and binomial masses at real arguments without cancellation, by Loader's (2000) saddle-point expansion.

use std::f64::consts::TAU;

use super::gamma::{ln_gamma, stirling_error};
use super::polynomial;
use crate::distributions::Scaled;

/// Half of the coefficients of the series for `atanh`, so that the two halves can be summed side by side.
const fn every_fourth_reciprocal(first: usize) -> [f64; 8] {
    let (mut reciprocals, mut at) = ([0.0; 8], 0);
    while at < reciprocals.len() {
        reciprocals[at] = 1.0 / (first + 4 * at) as f64;
        at += 1;
    }
    reciprocals
}

/// `log(share)`, where `share + other = 1` and both are given to full precision.
pub(crate) fn ln_share(share: f64, other: f64) -> f64 {
    if share > 0.5 { (-other).ln_1p() } else { share.ln() }
}

/// `x * log(x / mean) + mean - x`.
pub(crate) fn deviance(x: f64, mean: f64) -> f64 {
    let v = (0.5 * x - 0.5 * mean) / (0.5 * x + 0.5 * mean);
    if v.abs() < 0.3 {
        let (square, fourth) = (v * v, v * v * (v * v));
        let series = polynomial(fourth, &const { every_fourth_reciprocal(3) })
            + square * polynomial(fourth, &const { every_fourth_reciprocal(5) });
        return (x - mean) * v + 2.0 * v * x * square * series;
    }
    let ratio = x / mean;
    x * (if ratio.is_normal() { ratio.ln() } else { x.ln() - mean.ln() }) + mean - x
}

/// `mean^x * exp(-mean) / gamma(x + 1)`.
pub fn poisson_mass(x: f64, mean: f64) -> Scaled {
    if mean == 0.0 {
        Scaled::of(f64::from(x == 0.0))
    } else if x < 0.0 || mean.is_infinite() || x.is_infinite() {
        Scaled::of(0.0)
    } else if x < 1.0 {
        Scaled::exp(x * mean.ln() - mean - ln_gamma(x + 1.0))
    } else {
        Scaled { log: -stirling_error(x) - deviance(x, mean), factor: 1.0 / (TAU.sqrt() * x.sqrt()) }
    }
}

/// The chance of `hits` and `misses` in any order, where `p + q = 1` and both are given to full precision.
pub fn binomial_mass(hits: f64, misses: f64, p: f64, q: f64) -> Scaled {
    if hits < 0.0 || misses < 0.0 {
        Scaled::of(0.0)
    } else if p == 0.0 {
        Scaled::of(f64::from(hits == 0.0))
    } else if q == 0.0 {
        Scaled::of(f64::from(misses == 0.0))
    } else if hits == 0.0 {
        Scaled::exp(misses * ln_share(q, p))
    } else if misses == 0.0 {
        Scaled::exp(hits * ln_share(p, q))
    } else {
        let n = hits + misses;
        let errors = stirling_error(n) - stirling_error(hits) - stirling_error(misses);
        let log = errors - deviance(hits, n * p) - deviance(misses, n * q);
        Scaled { log, factor: ((1.0 / hits + 1.0 / misses) / TAU).sqrt() }
    }
}
