//! The studentized range, by the trapezoidal rule over the smallest observation and the log of the variance.

use super::{POSITIVE, Scaled, Tail, invert};
use crate::special::normal::{ln_density, raot_pnorm};
use crate::special::saddle_point::poisson_mass;

/// The chance that the range of `means` standard normal numbers is at most `width`.
fn range_probability(width: f64, means: f64) -> f64 {
    if width >= 16.0 {
        return 1.0;
    }
    let step = 0.6 / means.sqrt().min(3.0 + means.ln() / 2.0);
    let reach = (8.0 / step) as i32;
    let term = |i: i32| {
        let least = f64::from(i) * step;
        ln_density(least).exp() * (raot_pnorm(least + width) - raot_pnorm(least)).powf(means - 1.0)
    };
    (means * step * (-reach..=reach).map(term).sum::<f64>()).min(1.0)
}

fn lower_tail(q: f64, means: f64, df: f64, ranges: f64) -> f64 {
    // Above this R takes the variance as known.
    if df > 25000.0 {
        return range_probability(q, means).powf(ranges);
    }
    let shape = df / 2.0;
    let step = (0.6 / shape.sqrt()).min(0.4 / means.ln().max(1.5));
    let (mut weights, mut sum) = (0.0, 0.0);
    for (start, direction) in [(0, 1.0), (1, -1.0)] {
        for log_variance in (start..).map(|i| direction * step * f64::from(i)) {
            let weight = poisson_mass(shape, shape * log_variance.exp()).value();
            if weight <= 1e-17 * weights {
                break;
            }
            weights += weight;
            sum += weight * range_probability(q * (log_variance / 2.0).exp(), means).powf(ranges);
        }
    }
    sum / weights
}

fn are_valid(means: f64, df: f64, ranges: f64) -> bool {
    df >= 2.0 && ranges >= 1.0 && means >= 2.0 && (means + ranges).is_finite()
}

pub(super) fn probability(q: f64, means: f64, df: f64, ranges: f64, tail: Tail) -> f64 {
    if q <= 0.0 {
        tail.none()
    } else if are_valid(means, df, ranges) {
        tail.of_lower(Scaled::of(lower_tail(q, means, df, ranges)))
    } else {
        f64::NAN
    }
}

pub(super) fn quantile(p: f64, means: f64, df: f64, ranges: f64, tail: Tail) -> f64 {
    if !are_valid(means, df, ranges) {
        return f64::NAN;
    }
    let probability = |q, tail| probability(q, means, df, ranges, tail);
    let kernel = |q: f64| Scaled::of((probability(q * 1.00001, Tail::LOWER) - probability(q, Tail::LOWER)) * 1e5);
    tail.quantile(p, POSITIVE, || invert::by_newton(p, tail, 3.0, probability, kernel))
}
