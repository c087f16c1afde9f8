//! The standard normal distribution function (Cody, 1969) and its inverse (Wichura's AS 241, 1988).

use super::{FRAC_1_SQRT_2PI, LN_SQRT_2PI, polynomial};
use crate::distributions::{Scaled, Tail};

const CENTRE: [[f64; 5]; 2] = [
    [18154.98125334356, 1067.6894854603709, 161.02823106855587, 2.2352520354606837, 0.06568233791820745],
    [45507.78933502673, 10260.932208618979, 976.0985517377767, 47.202581904688245, 1.0],
];
#[rustfmt::skip]
const SHOULDER: [[f64; 9]; 2] = [
    [9842.714838383978, 11602.65143764735, 6848.190450536283, 2494.5375852903726, 597.2702763948002,
     93.50665613217785, 8.883149794388377, 0.39894151208813466, 1.0765576773720192e-8],
    [19685.429676859992, 38912.00328609327, 34900.95272114598, 18615.571640885097, 6485.558298266761,
     1519.3775994075547, 235.387901782625, 22.266688044328117, 1.0],
];
#[rustfmt::skip]
const FAR: [[f64; 6]; 2] = [
    [2.9112874951168793e-5, 0.0014216191932278934, 0.022235277870649807, 0.12740116116024736, 0.215898534057957,
     0.023073441764940174],
    [7.297515550839662e-5, 0.0037823963320275824, 0.06598813786892856, 0.4682382124808651, 1.284260096144911, 1.0],
];
const QUARTILE: f64 = 0.67448975;

#[inline(always)]
fn rational<const N: usize>(x: f64, factor: f64, [above, below]: &[[f64; N]; 2]) -> f64 {
    factor * polynomial(x, above) / polynomial(x, below)
}

/// The upper tail at `y >= QUARTILE`, divided by `exp(-y^2 / 2)`.
#[inline(always)]
fn scaled_tail(y: f64) -> f64 {
    if y <= 5.656854249492381 {
        rational(y, 1.0, &SHOULDER)
    } else {
        let inverse_square = 1.0 / (y * y);
        (FRAC_1_SQRT_2PI - rational(inverse_square, inverse_square, &FAR)) / y
    }
}

/// `exp(-y^2 / 2)`, split so that the rounding of the square is not magnified.
#[inline(always)]
pub(crate) fn bell(y: f64) -> f64 {
    if y > 40.0 {
        return 0.0;
    }
    let coarse = f64::from((y * 16.0) as i32) / 16.0;
    (-coarse * coarse * 0.5).exp() * (-(y - coarse) * (y + coarse) * 0.5).exp()
}

/// `pnorm(x)`.
pub fn lower_tail(x: f64) -> f64 {
    let y = x.abs();
    if y <= QUARTILE {
        return 0.5 + rational(x * x, x, &CENTRE);
    } else if x.is_nan() {
        return x;
    }
    // R gives zero where the tail would be subnormal.
    let tail = if y < 37.5193 { bell(y) * scaled_tail(y) } else { 0.0 };
    if x > 0.0 { 1.0 - tail } else { tail }
}

#[inline]
pub(crate) fn probability(x: f64, tail: Tail) -> f64 {
    let x = if tail.lower { x } else { -x };
    if !tail.log {
        lower_tail(x)
    } else if x < -QUARTILE {
        Scaled { log: -0.5 * x * x, factor: scaled_tail(-x) }.ln()
    } else if x > QUARTILE {
        (-bell(x) * scaled_tail(x)).ln_1p()
    } else {
        lower_tail(x).ln()
    }
}

#[rustfmt::skip]
const INVERSE_CENTRE: [[f64; 8]; 2] = [
    [3.3871328727963665, 133.14166789178438, 1971.5909503065513, 13731.69376550946, 45921.95393154987,
     67265.7709270087, 33430.57558358813, 2509.0809287301227],
    [1.0, 42.31333070160091, 687.1870074920579, 5394.196021424751, 21213.794301586597, 39307.89580009271,
     28729.085735721943, 5226.495278852854],
];
#[rustfmt::skip]
const INVERSE_SHOULDER: [[f64; 8]; 2] = [
    [1.4234371107496835, 4.630337846156546, 5.769497221460691, 3.6478483247632045, 1.2704582524523684,
     0.2417807251774506, 0.022723844989269184, 0.0007745450142783414],
    [1.0, 2.053191626637759, 1.6763848301838038, 0.6897673349851, 0.14810397642748008, 0.015198666563616457,
     0.0005475938084995345, 1.0507500716444169e-9],
];
#[rustfmt::skip]
const INVERSE_FAR: [[f64; 8]; 2] = [
    [6.657904643501103, 5.463784911164114, 1.7848265399172913, 0.29656057182850487, 0.026532189526576124,
     0.0012426609473880784, 2.7115555687434876e-5, 2.0103343992922881e-7],
    [1.0, 0.599832206555888, 0.1369298809227358, 0.014875361290850615, 0.0007868691311456133,
     1.8463183175100548e-5, 1.421511758316446e-7, 2.0442631033899397e-15],
];

/// The point whose upper tail has this logarithm, for tails below 0.075.
#[inline]
fn tail_quantile(log_tail: f64) -> f64 {
    let r = (-log_tail).sqrt();
    if r <= 5.0 {
        rational(r - 1.6, 1.0, &INVERSE_SHOULDER)
    } else if r < 816.0 {
        rational(r - 5.0, 1.0, &INVERSE_FAR)
    } else {
        r * std::f64::consts::SQRT_2
    }
}

/// The inverse of the distribution function for `0 < p < 1`.
#[inline]
pub(crate) fn quantile(p: f64) -> f64 {
    let q = p - 0.5;
    if is_central(p) { central_quantile(q) } else { tail_quantile(p.min(1.0 - p).ln()).copysign(q) }
}

#[inline(always)]
fn is_central(p: f64) -> bool {
    (p - 0.5).abs() <= 0.425
}

#[inline(always)]
fn central_quantile(from_half: f64) -> f64 {
    rational(0.180625 - from_half * from_half, from_half, &INVERSE_CENTRE)
}

/// The [`quantile`] of up to 64 probabilities. All are first taken for central, in a loop that vectorises.
pub(crate) fn fill_quantiles(out: &mut [f64], probabilities: &[f64]) {
    out.iter_mut().zip(probabilities).for_each(|(slot, p)| *slot = central_quantile(p - 0.5));
    let mut outer = probabilities.iter().rev().fold(0_u64, |bits, &p| (bits << 1) | u64::from(!is_central(p)));
    while outer != 0 {
        let at = outer.trailing_zeros() as usize;
        out[at] = quantile(probabilities[at]);
        outer &= outer - 1;
    }
}

/// The inverse of [`probability`] strictly inside its range.
pub(crate) fn quantile_of_tail(p: f64, tail: Tail) -> f64 {
    let lower = tail.lower_probability(p);
    if is_central(lower) {
        return quantile(lower);
    }
    let (log_tail, side) = tail.smaller_side(p);
    if side.lower { -tail_quantile(log_tail) } else { tail_quantile(log_tail) }
}

pub(crate) fn ln_density(x: f64) -> f64 {
    -(LN_SQRT_2PI + 0.5 * x * x)
}
