//! The noncentral chi-squared, beta, F and t distributions, as Poisson mixtures of central ones.

use std::f64::consts::LN_2;

use super::gamma_beta::{beta_density, gamma_density, gamma_probability, shares, student_density, student_probability};
use super::{POSITIVE, REAL, Scaled, Tail, elementary, invert, no_mass};
use crate::special::incomplete::beta_ratio;
use crate::special::normal;
use crate::special::saddle_point::poisson_mass;

/// The logarithm of the sum over `j = 0, 1, ...` of `exp(log_term(j))`, where the terms have one peak.
fn sum_around_peak(start: f64, log_term: impl Fn(f64) -> f64) -> f64 {
    let (mut peak, mut height) = (start.floor(), log_term(start.floor()));
    if height == f64::NEG_INFINITY {
        (peak, height) = (0.0, log_term(0.0));
    }
    let mut stride = (0.5 * start.sqrt()).floor().max(1.0);
    while stride >= 1.0 && peak < 1e15 {
        let neighbours = [peak + stride, (peak - stride).max(0.0)].map(|j| (j, log_term(j)));
        match neighbours.into_iter().find(|&(_, value)| value > height) {
            Some(higher) => ((peak, height), stride) = (higher, 2.0 * stride),
            None => stride = (stride / 2.0).floor(),
        }
    }
    if !height.is_finite() {
        return height;
    }
    // A wide peak is smooth, so a coarser grid gives the same sum.
    let stride = (peak.sqrt() / 8.0).floor().max(1.0);
    let side = |direction: f64| -> f64 {
        let points = (1..2000).map(|i| peak + direction * stride * f64::from(i)).take_while(|&j| j >= 0.0);
        points.map(|j| (log_term(j) - height).exp()).take_while(|&term| term > 1e-18).sum()
    };
    height + stride.ln() + (side(1.0) + side(-1.0)).ln_1p()
}

fn mixture(ncp: f64, log_component: impl Fn(f64) -> f64) -> f64 {
    if ncp < 0.0 || ncp.is_infinite() {
        return f64::NAN;
    }
    sum_around_peak(ncp / 2.0, |j| match poisson_mass(j, ncp / 2.0).ln() {
        f64::NEG_INFINITY => f64::NEG_INFINITY,
        weight => weight + log_component(j),
    })
}

fn mixed_probability(ncp: f64, tail: Tail, component: impl Fn(f64, Tail) -> f64) -> f64 {
    let direct = mixture(ncp, |j| component(j, tail.logged()));
    if direct > -LN_2 {
        let other = mixture(ncp, |j| component(j, tail.flipped().logged()));
        return Tail { lower: false, ..tail }.of_log_lower(other);
    }
    Scaled::exp(direct).on_scale(tail.log)
}

/// The quantile of a positive variable, or NaN where its distribution function is.
fn positive_quantile(p: f64, tail: Tail, probability: impl Fn(f64, Tail) -> f64) -> f64 {
    if probability(1.0, tail).is_nan() {
        return f64::NAN;
    }
    tail.quantile(p, POSITIVE, || invert::by_bisection(p, tail, probability))
}

pub fn chi_squared_density(x: f64, df: f64, ncp: f64, log: bool) -> f64 {
    if df < 0.0 || df.is_infinite() {
        return f64::NAN;
    }
    Scaled::exp(mixture(ncp, |j| gamma_density(x, df / 2.0 + j, 2.0, true))).on_scale(log)
}

pub fn chi_squared_probability(x: f64, df: f64, ncp: f64, tail: Tail) -> f64 {
    if df < 0.0 || df.is_infinite() {
        return f64::NAN;
    }
    mixed_probability(ncp, tail, |j, tail| match df / 2.0 + j {
        0.0 => tail.step(x >= 0.0),
        shape => gamma_probability(x, shape, 2.0, tail),
    })
}

pub fn chi_squared_quantile(p: f64, df: f64, ncp: f64, tail: Tail) -> f64 {
    positive_quantile(p, tail, |x, tail| chi_squared_probability(x, df, ncp, tail))
}

fn are_shapes(a: f64, b: f64) -> bool {
    a > 0.0 && b > 0.0 && (a + b).is_finite()
}

pub fn share_density(x: f64, a: f64, b: f64, ncp: f64, log: bool) -> f64 {
    if are_shapes(a, b) {
        Scaled::exp(mixture(ncp, |j| beta_density(x, a + j, b, true))).on_scale(log)
    } else {
        f64::NAN
    }
}

fn split_probability((x, y): (f64, f64), a: f64, b: f64, ncp: f64, tail: Tail) -> f64 {
    if are_shapes(a, b) { mixed_probability(ncp, tail, |j, tail| beta_ratio(x, y, a + j, b, tail)) } else { f64::NAN }
}

pub fn share_probability(x: f64, a: f64, b: f64, ncp: f64, tail: Tail) -> f64 {
    split_probability((x, 1.0 - x), a, b, ncp, tail)
}

pub fn share_quantile(p: f64, a: f64, b: f64, ncp: f64, tail: Tail) -> f64 {
    shares(positive_quantile(p, tail, |odds, tail| split_probability(shares(odds), a, b, ncp, tail))).0
}

pub fn fisher_density(x: f64, df1: f64, df2: f64, ncp: f64, log: bool) -> f64 {
    if df1 <= 0.0 || df2 <= 0.0 {
        return f64::NAN;
    } else if x < 0.0 {
        return no_mass(log);
    } else if df2 > 1e8 {
        return Scaled::exp(chi_squared_density(x * df1, df1, ncp, true)).times(df1).on_scale(log);
    }
    let (share, rest) = shares(df1 / df2 * x);
    Scaled::exp(share_density(share, df1 / 2.0, df2 / 2.0, ncp, true)).times(df1 / df2 * rest * rest).on_scale(log)
}

pub fn fisher_probability(x: f64, df1: f64, df2: f64, ncp: f64, tail: Tail) -> f64 {
    if df2 > 3e8 && df1 > 0.0 {
        return chi_squared_probability(x * df1, df1, ncp, tail);
    }
    split_probability(shares(df1 / df2 * x.max(0.0)), df1 / 2.0, df2 / 2.0, ncp, tail)
}

pub fn fisher_quantile(p: f64, df1: f64, df2: f64, ncp: f64, tail: Tail) -> f64 {
    positive_quantile(p, tail, |x, tail| fisher_probability(x, df1, df2, ncp, tail))
}

/// Lenth's (1989) series, and beyond its range the normal approximation of Abramowitz and Stegun 26.7.10.
pub fn shifted_student_probability(x: f64, df: f64, ncp: f64, tail: Tail) -> f64 {
    if ncp == 0.0 || df <= 0.0 || x.is_infinite() {
        return student_probability(x, df, tail);
    } else if x < 0.0 {
        return shifted_student_probability(-x, df, -ncp, tail.flipped());
    } else if df > 4e5 || ncp.abs() > 37.6216 {
        let quarter = 0.25 / df;
        return elementary::normal_probability(x * (1.0 - quarter), ncp, (1.0 + 2.0 * x * x * quarter).sqrt(), tail);
    }
    let (share, rest) = shares(x / df * x);
    let half_square = ncp * ncp / 2.0;
    let series = |offset: f64, side: Tail| {
        let term = |j: f64| {
            poisson_mass(j + offset, half_square).ln() + beta_ratio(share, rest, j + offset + 0.5, df / 2.0, side)
        };
        sum_around_peak(half_square, term).exp()
    };
    let both = |side: Tail| 0.5 * (series(0.0, side) + series(0.5, side).copysign(ncp));
    let upper = both(Tail::LOG_LOWER.flipped()).max(0.0);
    if upper < 0.5 {
        tail.flipped().of_lower(Scaled::of(upper))
    } else {
        tail.of_lower(Scaled::of(normal::lower_tail(-ncp) + both(Tail::LOG_LOWER)))
    }
}

pub fn shifted_student_density(x: f64, df: f64, ncp: f64, log: bool) -> f64 {
    if ncp == 0.0 || df <= 0.0 || x.is_infinite() {
        return student_density(x, df, log);
    } else if df > 1e8 {
        return elementary::normal_density(x, ncp, 1.0, log);
    } else if x.abs() <= (df * f64::EPSILON).sqrt() {
        return Scaled::exp(student_density(0.0, df, true) - 0.5 * ncp * ncp).on_scale(log);
    }
    let side = Tail { lower: x < ncp, log: false };
    let wider = shifted_student_probability(x * (1.0 + 2.0 / df).sqrt(), df + 2.0, ncp, side);
    Scaled::of((df / x * (wider - shifted_student_probability(x, df, ncp, side))).abs()).on_scale(log)
}

pub fn shifted_student_quantile(p: f64, df: f64, ncp: f64, tail: Tail) -> f64 {
    if df <= 0.0 {
        return f64::NAN;
    }
    tail.quantile(p, REAL, || {
        let is_negative = tail.lower_probability(p) < normal::lower_tail(-ncp);
        let (sign, tail) = if is_negative { (-1.0, tail.flipped()) } else { (1.0, tail) };
        sign * invert::by_bisection(p, tail, |x, tail| shifted_student_probability(x, df, sign * ncp, tail))
    })
}
