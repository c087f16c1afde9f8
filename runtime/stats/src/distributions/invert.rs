//! Quantiles from distribution functions.

use super::{Scaled, Tail};
use crate::special::normal;

/// The positive number halfway between two others in the order of their bits: roughly the geometric mean.
fn bit_midpoint(low: f64, high: f64) -> f64 {
    f64::from_bits(u64::midpoint(low.to_bits(), high.to_bits()))
}

/// Solves for a positive `x` by Newton's method on `log(x)` against the log of the smaller tail, inside a bracket.
/// `kernel` is `x` times the density.
pub(super) fn by_newton(
    p: f64,
    tail: Tail,
    guess: f64,
    probability: impl Fn(f64, Tail) -> f64,
    kernel: impl Fn(f64) -> Scaled,
) -> f64 {
    let (target, side) = tail.smaller_side(p);
    let (mut low, mut high) = (0.0, f64::INFINITY);
    let mut x = if guess > 0.0 { guess.clamp(1e-300, 1e300) } else { 1.0 };
    for round in 0..120 {
        let log_p = probability(x, side);
        let excess = if side.lower { log_p - target } else { target - log_p };
        *(if excess > 0.0 { &mut high } else { &mut low }) = x;
        let step = -excess * (log_p - kernel(x).ln()).exp();
        let next = if step.abs() < 0.5 { x + x * step.exp_m1() } else { x * step.exp() };
        if step.abs() < 1e-11 && excess.abs() <= 1e-9 * target.abs() {
            return next;
        }
        x = if next > low && next < high && round < 40 { next } else { bit_midpoint(low, high) };
        if x == low {
            break;
        }
    }
    if high.is_infinite() { high } else { x }
}

/// Solves for a positive `x` by bisection.
pub(super) fn by_bisection(p: f64, tail: Tail, probability: impl Fn(f64, Tail) -> f64) -> f64 {
    let (target, side) = tail.smaller_side(p);
    let is_past = |x: f64| (probability(x, side) >= target) == side.lower;
    let (mut low, mut high) = (0.0, 1.0f64);
    while !is_past(high) {
        (low, high) = (high, high * high.clamp(2.0, 1e8));
        if high.is_infinite() {
            return high;
        }
    }
    loop {
        let middle = bit_midpoint(low, high);
        if middle == low {
            return if low == 0.0 { low } else { high };
        }
        *(if is_past(middle) { &mut high } else { &mut low }) = middle;
    }
}

/// The least whole number in `support` whose lower tail reaches the one given. The mean and sd guide the search.
pub(super) fn by_search(
    p: f64,
    tail: Tail,
    support: [f64; 2],
    [mean, sd]: [f64; 2],
    probability: impl Fn(f64, Tail) -> f64,
) -> f64 {
    tail.quantile(p, support, || {
        // Rounding must not move the quantile of a probability that is exactly at a jump.
        let fuzz = f64::EPSILON * if tail.log { 32.0 * -p } else { 64.0 * p.min(1.0 - p) };
        let covers = |found: f64| if tail.lower { found >= p - fuzz } else { found <= p + fuzz };
        let reaches = |k: f64| k >= support[1] || (k >= support[0] && covers(probability(k, tail)));
        let guess = (mean + sd * normal::quantile_of_tail(p, tail)).round().max(support[0]).min(support[1]);
        if guess.is_infinite() {
            return guess;
        }
        let (mut low, mut high, mut stride) = (guess - 1.0, guess, 1.0);
        while !reaches(high) {
            (low, high, stride) = (high, support[1].min(high + stride), 2.0 * stride);
        }
        while low.is_finite() && reaches(low) {
            (high, low, stride) = (low, low - stride, 2.0 * stride);
        }
        loop {
            let middle = f64::midpoint(low, high).floor();
            if !(middle > low && middle < high) {
                return high.abs();
            }
            *(if reaches(middle) { &mut high } else { &mut low }) = middle;
        }
    })
}
