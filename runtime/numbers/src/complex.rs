//! Products and quotients of complex numbers, which keep infinities as annex G of the C standard asks.
//!
//! A number is its real and its imaginary part. It is infinite if either is, whatever the other.

use std::hint::select_unpredictable as select;

type Parts = [f64; 2];

fn is_infinite(z: Parts) -> bool {
    z.iter().any(|part| part.is_infinite())
}

#[inline]
fn is_lost([re, im]: Parts) -> bool {
    re.is_nan() && im.is_nan()
}

/// Where an infinite number points.
fn direction(z: Parts) -> Parts {
    z.map(|part| f64::from(part.is_infinite()).copysign(part))
}

#[inline]
fn plain_product([a, b]: Parts, [c, d]: Parts) -> Parts {
    [a * c - b * d, a * d + b * c]
}

#[inline]
pub fn product(z: Parts, w: Parts) -> Parts {
    let plain = plain_product(z, w);
    // An iteration that has run off to NaN stays there, so that case is not rare.
    let stays_lost = || is_lost(z) && is_lost(w);
    if is_lost(plain) && !stays_lost() { infinite_product(z, w).unwrap_or(plain) } else { plain }
}

#[cold]
fn infinite_product(z: Parts, w: Parts) -> Option<Parts> {
    let overflows = z.iter().any(|&part| is_infinite(w.map(|other| part * other)));
    let cleaned = |number: Parts| {
        if is_infinite(number) {
            direction(number)
        } else {
            number.map(|part| if part.is_nan() { 0f64.copysign(part) } else { part })
        }
    };
    (is_infinite(z) || is_infinite(w) || overflows)
        .then(|| plain_product(cleaned(z), cleaned(w)).map(|part| part * f64::INFINITY))
}

#[inline]
pub fn quotient(z: Parts, w: Parts) -> Parts {
    // No step on such parts overflows or underflows, so scaling would change no bit.
    let is_ordinary = |part: f64| (part == 0.0) | ((part.abs() > 1e-50) & (part.abs() < 1e50));
    if is_ordinary(z[0]) & is_ordinary(z[1]) & is_ordinary(w[0]) & is_ordinary(w[1]) && w != [0.0; 2] {
        plain_quotient(z, w)
    } else {
        extreme_quotient(z, w)
    }
}

#[cold]
fn extreme_quotient(z: Parts, w: Parts) -> Parts {
    let is_finite = |number: Parts| number.iter().all(|part| part.is_finite());
    let [z, w] = scaled(z, w);
    let (plain, conjugate) = (plain_quotient(z, w), |[re, im]: Parts| [re, -im]);
    if !is_lost(plain) {
        plain
    } else if w == [0.0; 2] && !is_lost(z) {
        z.map(|part| f64::INFINITY.copysign(w[0]) * part)
    } else if is_infinite(z) && is_finite(w) {
        plain_product(direction(z), conjugate(w)).map(|part| part * f64::INFINITY)
    } else if is_infinite(w) && is_finite(z) {
        plain_product(z, conjugate(direction(w))).map(|part| part * 0.0)
    } else {
        plain
    }
}

/// The same quotient, scaled against overflow and underflow in between (Baudin and Smith, 2012).
fn scaled(z: Parts, w: Parts) -> [Parts; 2] {
    let larger = w[usize::from(w[0].abs() < w[1].abs())].abs();
    let is_moderate = |size: f64| size.abs() < f64::MAX / 2.0 * f64::EPSILON;
    let has_subnormal = z.iter().any(|part| part.abs() < f64::MIN_POSITIVE);
    let scale = if larger >= f64::MAX / 2.0 {
        0.5
    } else if larger < f64::EPSILON || has_subnormal && z.into_iter().chain([larger]).all(is_moderate) {
        f64::EPSILON.recip()
    } else {
        1.0
    };
    [z, w].map(|number| number.map(|part| part * scale))
}

/// Smith's division (1962).
#[inline]
fn plain_quotient([a, b]: Parts, [c, d]: Parts) -> Parts {
    let is_steep = c.abs() < d.abs();
    let pick = |steep: f64, flat: f64| f64::from_bits(select(is_steep, steep.to_bits(), flat.to_bits()));
    let (small, large, along, across) = (pick(c, d), pick(d, c), pick(a, b), pick(b, a));
    let ratio = small / large;
    let times_ratio = |part: f64| if ratio.abs() > f64::MIN_POSITIVE { part * ratio } else { small * (part / large) };
    let (turned, below) = (times_ratio(across), small * ratio + large);
    [(times_ratio(along) + across) / below, pick(turned - along, along - turned) / below]
}
