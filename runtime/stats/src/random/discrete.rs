//! Discrete variates. Each returns NaN for invalid parameters, and then draws nothing.

use raot_core::numbers::whole::floor;

use super::continuous::gamma;
use super::stream::Stream;
use crate::distributions::{Tail, discrete};
use crate::special::gamma::ln_gamma;
use crate::special::polynomial;

const LARGEST_INTEGER: f64 = i32::MAX as f64;

pub fn poisson(stream: &Stream, mean: f64) -> f64 {
    if !mean.is_finite() || mean < 0.0 {
        f64::NAN
    } else if mean == 0.0 {
        0.0
    } else if mean < INVERTED_MEANS {
        poisson_by_inversion(stream, mean)
    } else {
        poisson_from_normal(stream, mean)
    }
}

/// Inversion is for means below this. It draws again in place of giving a count beyond those that it sums.
pub(super) const INVERTED_MEANS: f64 = 10.0;
const INVERTED_COUNTS: usize = 36;

fn cumulative_poisson_masses(mean: f64) -> impl Iterator<Item = f64> + Clone {
    (1..=INVERTED_COUNTS as u8).scan(((-mean).exp(), 0.0), move |(mass, cumulative), next| {
        *cumulative += *mass;
        *mass *= mean / f64::from(next);
        Some(*cumulative)
    })
}

fn poisson_by_inversion(stream: &Stream, mean: f64) -> f64 {
    let masses = cumulative_poisson_masses(mean);
    loop {
        let u = stream.uniform();
        if let Some(count) = masses.clone().position(|cumulative| u <= cumulative) {
            return count as f64;
        }
    }
}

/// The same for each element, from masses that are summed once.
pub(super) fn fill_poisson_by_inversion(stream: &Stream, out: &mut [i32], mean: f64) {
    let masses: Vec<f64> = cumulative_poisson_masses(mean).collect();
    let mut filled = 0;
    while let Some(slot) = out.get_mut(filled) {
        let u = stream.uniform();
        let count = masses.partition_point(|&cumulative| cumulative < u);
        *slot = count as i32;
        filled += usize::from(count < INVERTED_COUNTS);
    }
}

/// A probability as `factor * exp(exponent)`.
struct Mass {
    exponent: f64,
    factor: f64,
}

/// Algorithm PD of Ahrens and Dieter (1982).
fn poisson_from_normal(stream: &Stream, mean: f64) -> f64 {
    let sd = mean.sqrt();
    let proposal = mean + sd * stream.normal();
    if proposal >= 0.0 {
        let count = floor(proposal);
        if count >= floor(mean - 1.1484) {
            return count;
        }
        let u = stream.uniform();
        if 6.0 * mean * mean * u >= (mean - count).powi(3) {
            return count;
        }
        let (exact, normal) = poisson_and_normal_mass(count, mean, sd);
        if normal.factor * (1.0 - u) <= exact.factor * (exact.exponent - normal.exponent).exp() {
            return count;
        }
    }
    loop {
        let e = stream.exponential();
        let u = 2.0 * stream.uniform() - 1.0;
        let t = 1.8 + e.copysign(u);
        if t > -0.6744 {
            let count = floor(mean + sd * t);
            let (exact, normal) = poisson_and_normal_mass(count, mean, sd);
            let excess = exact.factor * (exact.exponent + e).exp() - normal.factor * (normal.exponent + e).exp();
            if 0.1069 / mean * u.abs() <= excess {
                return count;
            }
        }
    }
}

fn poisson_and_normal_mass(count: f64, mean: f64, sd: f64) -> (Mass, Mass) {
    const A: [f64; 8] = [-0.5, 0.3333333, -0.2500068, 0.2000118, -0.1661269, 0.1421878, -0.1384794, 0.125006];
    use crate::special::FRAC_1_SQRT_2PI;
    let gap = mean - count;
    let exact = if count < 10.0 {
        Mass { exponent: -mean, factor: mean.powf(count) / (1..=count as u32).product::<u32>() as f64 }
    } else {
        let stirling = 1.0 / (12.0 * count);
        let v = gap / count;
        let deviance = if v.abs() <= 0.25 { count * v * v * polynomial(v, &A) } else { count * (1.0 + v).ln() - gap };
        Mass { exponent: deviance - (stirling - 4.8 * stirling.powi(3)), factor: FRAC_1_SQRT_2PI / count.sqrt() }
    };
    let b1 = 1.0 / (24.0 * mean);
    let b2 = 0.3 * b1 * b1;
    let c3 = b1 * b2 / 7.0;
    let hermite = [1.0 - b1 + 3.0 * b2 - 15.0 * c3, b1 - 6.0 * b2 + 45.0 * c3, b2 - 15.0 * c3, c3];
    let square = ((0.5 - gap) / sd).powi(2);
    (exact, Mass { exponent: -0.5 * square, factor: FRAC_1_SQRT_2PI / sd * polynomial(square, &hermite) })
}

#[inline]
pub fn binomial(stream: &Stream, size: f64, prob: f64) -> f64 {
    if !size.is_finite() || size < 0.0 || size.fract() != 0.0 || !(0.0..=1.0).contains(&prob) {
        return f64::NAN;
    } else if size == 0.0 || prob == 0.0 {
        return 0.0;
    } else if prob == 1.0 {
        return size;
    } else if size >= LARGEST_INTEGER {
        return discrete::binomial_quantile(stream.uniform(), size, prob, Tail::UPPER);
    }
    let p = prob.min(1.0 - prob);
    let rarer =
        if size * p < 30.0 { binomial_by_inversion(stream, size, p) } else { binomial_by_rejection(stream, size, p) };
    if prob > 0.5 { size - rarer } else { rarer }
}

#[inline]
fn binomial_by_inversion(stream: &Stream, size: f64, p: f64) -> f64 {
    let odds = p / (1.0 - p);
    let at_zero = (1.0 - p).powi(size as i32);
    loop {
        let (mut u, mut mass) = (stream.uniform(), at_zero);
        for count in 0..=111 {
            if u < mass {
                return f64::from(count);
            }
            u -= mass;
            mass *= odds * (size + 1.0) / f64::from(count + 1) - odds;
        }
    }
}

/// Algorithm BTPE of Kachitvichyanukul and Schmeiser (1988): a triangle, two parallelograms and two tails.
fn binomial_by_rejection(stream: &Stream, size: f64, p: f64) -> f64 {
    let q = 1.0 - p;
    let peak = size * p + p;
    let mode = peak.floor();
    let triangle = (2.195 * (size * p * q).sqrt() - 4.6 * q).floor() + 0.5;
    let middle = mode + 0.5;
    let (left, right) = (middle - triangle, middle + triangle);
    let height = 0.134 + 20.5 / (15.3 + mode);
    let rate = |slope: f64| slope * (1.0 + 0.5 * slope);
    let left_rate = rate((peak - left) / (peak - left * p));
    let right_rate = rate((right - peak) / (right * q));
    let body = triangle * (1.0 + 2.0 * height);
    let with_left_tail = body + height / left_rate;
    let area = with_left_tail + height / right_rate;
    loop {
        let (u, v) = (stream.uniform() * area, stream.uniform());
        let (count, v) = if u <= triangle {
            return (middle - triangle * v + u).trunc();
        } else if u <= body {
            let x = left + (u - triangle) / height;
            let v = v * height + 1.0 - (middle - x).abs() / triangle;
            if v > 1.0 || v <= 0.0 {
                continue;
            }
            (x.trunc(), v)
        } else if u <= with_left_tail {
            ((left + v.ln() / left_rate).trunc(), v * (u - body) * left_rate)
        } else {
            ((right - v.ln() / right_rate).trunc(), v * (u - with_left_tail) * right_rate)
        };
        if (0.0..=size).contains(&count) && binomial_accepts(count, v, mode, size, p) {
            return count.abs();
        }
    }
}

/// Whether `v` is at most the mass at `count` over the mass at the mode.
fn binomial_accepts(count: f64, v: f64, mode: f64, size: f64, p: f64) -> bool {
    let q = 1.0 - p;
    let variance = size * p * q;
    let distance = (count - mode).abs();
    if distance <= 20.0 || distance >= variance / 2.0 - 1.0 {
        let odds = p / q;
        let between = count.min(mode) as i64 + 1..=count.max(mode) as i64;
        let ratio: f64 = between.map(|i| odds * (size + 1.0) / i as f64 - odds).product();
        return v <= if count >= mode { ratio } else { 1.0 / ratio };
    }
    let slack = distance / variance * ((distance * (distance / 3.0 + 0.625) + 1.0 / 6.0) / variance + 0.5);
    let normal = -distance * distance / (2.0 * variance);
    let log_v = v.ln();
    if (log_v - normal).abs() > slack {
        return log_v < normal;
    }
    let stirling = |x: f64| polynomial(1.0 / (x * x), &[13860.0, -462.0, 132.0, -99.0, 140.0]) / x / 166320.0;
    let (x, f, z, w) = (count + 1.0, mode + 1.0, size + 1.0 - mode, size - count + 1.0);
    let leading = (mode + 0.5) * (f / x).ln() + (z - 0.5) * (z / w).ln() + (count - mode) * (w * p / (x * q)).ln();
    log_v <= leading + stirling(f) + stirling(z) + stirling(x) + stirling(w)
}

pub fn geometric(stream: &Stream, prob: f64) -> f64 {
    if prob > 0.0 && prob <= 1.0 { poisson(stream, stream.exponential() * ((1.0 - prob) / prob)) } else { f64::NAN }
}

pub fn negative_binomial(stream: &Stream, size: f64, prob: f64) -> f64 {
    if !(size > 0.0 && prob > 0.0 && prob <= 1.0) {
        return f64::NAN;
    }
    poisson(stream, gamma(stream, size.min(f64::MAX / 2.0), (1.0 - prob) / prob))
}

pub fn negative_binomial_of_mean(stream: &Stream, size: f64, mean: f64) -> f64 {
    if !(size > 0.0 && mean.is_finite() && mean >= 0.0) {
        return f64::NAN;
    }
    let size = size.min(f64::MAX / 2.0);
    poisson(stream, gamma(stream, size, mean / size))
}

/// Algorithms HIN and H2PE of Kachitvichyanukul and Schmeiser (1985).
pub fn hypergeometric(stream: &Stream, white: f64, black: f64, drawn: f64) -> f64 {
    let Some((white, black, drawn)) = discrete::urn(white, black, drawn) else { return f64::NAN };
    let total = white + black;
    if white.max(black).max(drawn) >= LARGEST_INTEGER {
        if drawn == 1.0 {
            return binomial(stream, 1.0, white / total);
        }
        return discrete::hypergeometric_quantile(stream.uniform(), white, black, drawn, Tail::UPPER);
    }
    let (few, many) = (white.min(black), white.max(black));
    let draws_complement = 2.0 * drawn >= total;
    let k = if draws_complement { total - drawn } else { drawn };
    let mode = ((k + 1.0) * (few + 1.0) / (total + 2.0)).floor();
    let of_few = if few.min(k) == 0.0 {
        0.0
    } else if mode < 10.0 {
        hypergeometric_by_inversion(stream, few, many, k)
    } else {
        hypergeometric_by_rejection(stream, few, many, k, mode)
    };
    let of_white = if white > black { k - of_few } else { of_few };
    if draws_complement { white - of_white } else { of_white }
}

fn hypergeometric_by_inversion(stream: &Stream, few: f64, many: f64, k: f64) -> f64 {
    let at_zero = discrete::hypergeometric_density(0.0, few, many, k, false);
    loop {
        let (mut u, mut mass, mut count) = (stream.uniform(), at_zero, 0.0);
        while mass > 0.0 {
            if u <= mass {
                return count;
            }
            u -= mass;
            mass *= (few - count) * (k - count) / (count + 1.0) / (many - k + count + 1.0);
            count += 1.0;
        }
    }
}

fn hypergeometric_by_rejection(stream: &Stream, few: f64, many: f64, k: f64, mode: f64) -> f64 {
    let total = few + many;
    let sd = ((total - k) * k * few * many / (total - 1.0) / total / total).sqrt();
    let half_width = (1.5 * sd).floor() + 0.5;
    let (left, right) = (mode - half_width + 0.5, mode + half_width + 0.5);
    let factorials = |x: f64| [x, few - x, k - x, many - k + x].iter().map(|n| ln_gamma(n + 1.0)).sum::<f64>();
    let at_mode = factorials(mode);
    let log_ratio = |x: f64| at_mode - factorials(x);
    let left_rate = -(left * (many - k + left) / (few - left + 1.0) / (k - left + 1.0)).ln();
    let right_rate = -((few - right + 1.0) * (k - right + 1.0) / right / (many - k + right)).ln();
    let body = 2.0 * half_width;
    let with_left_tail = body + log_ratio(left).exp() / left_rate;
    let area = with_left_tail + log_ratio(right - 1.0).exp() / right_rate;
    loop {
        let (u, v) = (stream.uniform() * area, stream.uniform());
        let (count, v) = if u < body {
            ((left + u).trunc(), v)
        } else if u <= with_left_tail {
            ((left + v.ln() / left_rate).trunc(), v * (u - body) * left_rate)
        } else {
            ((right - v.ln() / right_rate).trunc(), v * (u - with_left_tail) * right_rate)
        };
        if (0.0..=few.min(k)).contains(&count) && v.ln() <= log_ratio(count) {
            return count.abs();
        }
    }
}

pub fn signed_rank(stream: &Stream, n: f64) -> f64 {
    let n = n.round_ties_even();
    if !(0.0..=LARGEST_INTEGER).contains(&n) {
        return f64::NAN;
    }
    (1..=n as u32).filter(|_| stream.uniform() >= 0.5).fold(0.0, |sum, rank| sum + f64::from(rank))
}

pub fn rank_sum(stream: &Stream, m: f64, n: f64) -> f64 {
    let (m, n) = (m.round_ties_even(), n.round_ties_even());
    if !(m >= 0.0 && n >= 0.0 && m + n <= LARGEST_INTEGER) {
        return f64::NAN;
    } else if m == 0.0 || n == 0.0 {
        return 0.0;
    }
    let mut sum = 0.0;
    super::sampling::without_replacement(stream, (m + n) as u64, n as usize, |rank| sum += rank as f64);
    sum - n * (n - 1.0) / 2.0
}
