//! The distributions of counts. Invalid parameters give NaN; a density is zero at a fractional point.

use raot_core::numbers::whole::{floor, nearest};

use super::{POSITIVE, Scaled, Tail, invert};
use crate::special::incomplete::{beta_ratio, gamma_ratio};
use crate::special::saddle_point::{binomial_mass, poisson_mass};
use crate::special::{is_nearly_whole, small_counts};

#[inline]
fn at_count(x: f64, mass: impl FnOnce(f64) -> Scaled) -> Scaled {
    if x < 0.0 || x.is_infinite() || !is_nearly_whole(x) { Scaled::of(0.0) } else { mass(nearest(x)) }
}

fn up_to_count(x: f64, tail: Tail, probability: impl FnOnce(f64) -> f64) -> f64 {
    if x < 0.0 || x.is_infinite() { tail.step(x > 0.0) } else { probability(floor(x + 1e-7)) }
}

fn is_binomial(size: f64, prob: f64) -> bool {
    size >= 0.0 && is_nearly_whole(size) && (0.0..=1.0).contains(&prob)
}

pub fn binomial_density(x: f64, size: f64, prob: f64, log: bool) -> f64 {
    binomial_scaled(x, size, prob).on_scale(log)
}

#[inline]
pub(super) fn binomial_scaled(x: f64, size: f64, prob: f64) -> Scaled {
    if !is_binomial(size, prob) {
        return Scaled::NAN;
    } else if size.is_infinite() && prob > 0.0 {
        return Scaled::of(0.0);
    }
    at_count(x, |k| {
        let (misses, other) = (nearest(size) - k, 1.0 - prob);
        small_counts::binomial(k, misses, prob, other).unwrap_or_else(|| binomial_mass(k, misses, prob, other))
    })
}

pub fn binomial_probability(x: f64, size: f64, prob: f64, tail: Tail) -> f64 {
    if !is_binomial(size, prob) || size.is_infinite() {
        return f64::NAN;
    }
    up_to_count(x, tail, |k| match nearest(size) - k {
        ..=0.0 => tail.all(),
        misses => beta_ratio(prob, 1.0 - prob, k + 1.0, misses, tail.flipped()),
    })
}

pub fn binomial_quantile(p: f64, size: f64, prob: f64, tail: Tail) -> f64 {
    if !is_binomial(size, prob) || size.fract() != 0.0 {
        return f64::NAN;
    }
    let moments = [size * prob, (size * prob * (1.0 - prob)).sqrt()];
    invert::by_search(p, tail, [0.0, size], moments, |k, tail| binomial_probability(k, size, prob, tail))
}

pub fn poisson_density(x: f64, mean: f64, log: bool) -> f64 {
    poisson_scaled(x, mean).on_scale(log)
}

#[inline]
pub(super) fn poisson_scaled(x: f64, mean: f64) -> Scaled {
    if mean < 0.0 {
        Scaled::NAN
    } else {
        at_count(x, |k| small_counts::poisson(k, mean).unwrap_or_else(|| poisson_mass(k, mean)))
    }
}

pub fn poisson_probability(x: f64, mean: f64, tail: Tail) -> f64 {
    if mean < 0.0 { f64::NAN } else { up_to_count(x, tail, |k| gamma_ratio(mean, k + 1.0, tail.flipped())) }
}

fn count_support(is_always_zero: bool) -> [f64; 2] {
    if is_always_zero { [0.0; 2] } else { POSITIVE }
}

pub fn poisson_quantile(p: f64, mean: f64, tail: Tail) -> f64 {
    if mean < 0.0 || mean.is_infinite() {
        return f64::NAN;
    }
    let probability = |k, tail| poisson_probability(k, mean, tail);
    invert::by_search(p, tail, count_support(mean == 0.0), [mean, mean.sqrt()], probability)
}

pub fn geometric_density(x: f64, prob: f64, log: bool) -> f64 {
    if prob <= 0.0 || prob > 1.0 {
        return f64::NAN;
    }
    at_count(x, |k| binomial_mass(0.0, k, prob, 1.0 - prob).times(prob)).on_scale(log)
}

pub fn geometric_probability(x: f64, prob: f64, tail: Tail) -> f64 {
    if prob <= 0.0 || prob > 1.0 {
        return f64::NAN;
    }
    up_to_count(x, tail, |k| tail.flipped().of_log_lower((-prob).ln_1p() * (k + 1.0)))
}

pub fn geometric_quantile(p: f64, prob: f64, tail: Tail) -> f64 {
    if prob <= 0.0 || prob > 1.0 {
        return f64::NAN;
    }
    let trials = || tail.flipped().log_lower_probability(p) / (-prob).ln_1p();
    tail.quantile(p, count_support(prob == 1.0), || (trials() - 1.0 - 1e-12).ceil().max(0.0).abs())
}

/// The number of failures before `size` successes.
#[derive(Clone, Copy)]
pub struct NegativeBinomial {
    size: f64,
    success: f64,
    failure: f64,
    mean: f64,
}

impl NegativeBinomial {
    /// `second` is the mean, or else the chance of success.
    pub(super) fn of(size: f64, second: f64, is_mean: bool) -> Option<Self> {
        if is_mean { Self::of_mean(size, second) } else { Self::of_prob(size, second) }
    }

    pub fn of_prob(size: f64, prob: f64) -> Option<Self> {
        let mean = if prob == 1.0 { 0.0 } else { size * (1.0 - prob) / prob };
        (size >= 0.0 && prob > 0.0 && prob <= 1.0).then_some(Self { size, success: prob, failure: 1.0 - prob, mean })
    }

    #[inline]
    pub fn of_mean(size: f64, mean: f64) -> Option<Self> {
        let (success, failure) =
            if size.is_finite() { (size / (size + mean), mean / (size + mean)) } else { (1.0, 0.0) };
        let mean = if size == 0.0 { mean.min(0.0) } else { mean };
        (size >= 0.0 && mean >= 0.0).then_some(Self { size, success, failure, mean })
    }

    fn is_poisson(self) -> bool {
        self.mean == 0.0 || self.size.is_infinite() || self.mean.is_infinite()
    }

    pub fn density(self, x: f64, log: bool) -> f64 {
        self.scaled(x).on_scale(log)
    }

    pub(super) fn scaled(self, x: f64) -> Scaled {
        if self.is_poisson() {
            return poisson_scaled(x, self.mean);
        }
        let Self { size, success, failure, .. } = self;
        at_count(x, |k| {
            small_counts::sequences(size, k)
                .map(|sequences| small_counts::negative_binomial(k, size, sequences, [success, success.ln()], failure))
                .filter(|mass| !mass.factor.is_nan())
                .unwrap_or_else(|| binomial_mass(size, k, success, failure).times(size / (size + k)))
        })
    }

    pub fn probability(self, x: f64, tail: Tail) -> f64 {
        if self.is_poisson() {
            return poisson_probability(x, self.mean, tail);
        }
        up_to_count(x, tail, |k| beta_ratio(self.success, self.failure, self.size, k + 1.0, tail))
    }

    pub fn quantile(self, p: f64, tail: Tail) -> f64 {
        let moments = [self.mean, (self.mean / self.success).sqrt()];
        invert::by_search(p, tail, count_support(self.mean == 0.0), moments, |k, tail| self.probability(k, tail))
    }
}

/// The rounded numbers of white, black and drawn balls, if such a draw is possible.
pub(crate) fn urn(white: f64, black: f64, drawn: f64) -> Option<(f64, f64, f64)> {
    let [white, black, drawn] = [white, black, drawn].map(f64::round_ties_even);
    let possible =
        white >= 0.0 && black >= 0.0 && (white + black).is_finite() && (0.0..=white + black).contains(&drawn);
    possible.then_some((white, black, drawn))
}

fn hypergeometric_mass(k: f64, white: f64, black: f64, drawn: f64) -> Scaled {
    if drawn == 0.0 {
        return Scaled::of(f64::from(k == 0.0));
    }
    let total = white + black;
    let mass = |taken: f64, of: f64| binomial_mass(taken, of - taken, drawn / total, (total - drawn) / total);
    let (whites, blacks, all) = (mass(k, white), mass(drawn - k, black), mass(drawn, total));
    Scaled { log: whites.log + blacks.log - all.log, factor: whites.factor * blacks.factor / all.factor }
}

pub fn hypergeometric_density(x: f64, white: f64, black: f64, drawn: f64, log: bool) -> f64 {
    match urn(white, black, drawn).filter(|_| [white, black, drawn].into_iter().all(is_nearly_whole)) {
        Some((white, black, drawn)) => at_count(x, |k| hypergeometric_mass(k, white, black, drawn)).on_scale(log),
        None => f64::NAN,
    }
}

pub fn hypergeometric_probability(x: f64, white: f64, black: f64, drawn: f64, tail: Tail) -> f64 {
    let Some((white, black, drawn)) = urn(white, black, drawn) else { return f64::NAN };
    let lower_sum = |k: f64, white: f64, black: f64| {
        let (mut sum, mut term, mut j) = (1.0, 1.0, k);
        while j > 0.0 && term > 1e-17 * sum {
            term *= j * (black - drawn + j) / (drawn + 1.0 - j) / (white + 1.0 - j);
            sum += term;
            j = (j - 1.0).min(j.next_down());
        }
        hypergeometric_mass(k, white, black, drawn).times(sum)
    };
    up_to_count(x, tail, |k| {
        if k < drawn - black || k >= white.min(drawn) {
            tail.step(k >= white.min(drawn))
        } else if k * (white + black) > drawn * white {
            tail.flipped().of_lower(lower_sum(drawn - k - 1.0, black, white))
        } else {
            tail.of_lower(lower_sum(k, white, black))
        }
    })
}

pub fn hypergeometric_quantile(p: f64, white: f64, black: f64, drawn: f64, tail: Tail) -> f64 {
    let Some((white, black, drawn)) = urn(white, black, drawn) else { return f64::NAN };
    let total = (white + black).max(1.0);
    let mean = drawn * white / total;
    let moments = [mean, (mean * black / total * (1.0 - drawn / total)).sqrt()];
    let probability = |k, tail| hypergeometric_probability(k, white, black, drawn, tail);
    invert::by_search(p, tail, [(drawn - black).max(0.0), white.min(drawn)], moments, probability)
}
