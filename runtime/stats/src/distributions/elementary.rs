//! The normal family and the continuous distributions with closed forms. Invalid parameters give NaN.

use std::f64::consts::PI;

use super::{POSITIVE, REAL, Scaled, Tail, no_mass, point_mass};
use crate::special::{FRAC_1_SQRT_2PI, LN_SQRT_2PI, normal, sin_cos_pi};

/// Beyond this the standard normal density underflows.
const VANISHING: f64 = 38.568_041_815_493_34;

#[inline]
pub fn normal_density(x: f64, mean: f64, sd: f64, log: bool) -> f64 {
    let z = ((x - mean) / sd).abs();
    if sd.is_infinite() && sd > 0.0 {
        no_mass(log)
    } else if sd < 0.0 || (x - mean).is_nan() {
        f64::NAN
    } else if sd == 0.0 {
        point_mass(x == mean, log)
    } else if log {
        -(LN_SQRT_2PI + 0.5 * z * z + sd.ln())
    } else if z < 5.0 {
        FRAC_1_SQRT_2PI * (-0.5 * z * z).exp() / sd
    } else if z > VANISHING {
        0.0
    } else {
        // The square of `z` is split so that its larger part is exact.
        let coarse = (z * 65536.0).round_ties_even() / 65536.0;
        let fine = z - coarse;
        FRAC_1_SQRT_2PI / sd * ((-0.5 * coarse * coarse).exp() * ((-0.5 * fine - coarse) * fine).exp())
    }
}

#[inline]
pub fn normal_probability(x: f64, mean: f64, sd: f64, tail: Tail) -> f64 {
    let z = (x - mean) / sd;
    if sd < 0.0 || (x - mean).is_nan() {
        f64::NAN
    } else if z.is_finite() {
        normal::probability(z, tail)
    } else {
        tail.step(x >= mean)
    }
}

pub fn normal_quantile(p: f64, mean: f64, sd: f64, tail: Tail) -> f64 {
    tail.quantile(p, REAL, || if sd < 0.0 { f64::NAN } else { mean + sd * normal::quantile_of_tail(p, tail) })
}

pub fn lognormal_density(x: f64, meanlog: f64, sdlog: f64, log: bool) -> f64 {
    if sdlog < 0.0 {
        return f64::NAN;
    } else if sdlog == 0.0 || x <= 0.0 {
        return point_mass(sdlog == 0.0 && x.ln() == meanlog, log);
    }
    let z = (x.ln() - meanlog) / sdlog;
    if log { normal::ln_density(z) - (x * sdlog).ln() } else { FRAC_1_SQRT_2PI * (-0.5 * z * z).exp() / (x * sdlog) }
}

pub fn lognormal_probability(x: f64, meanlog: f64, sdlog: f64, tail: Tail) -> f64 {
    if x <= 0.0 && sdlog >= 0.0 { tail.none() } else { normal_probability(x.ln(), meanlog, sdlog, tail) }
}

pub fn lognormal_quantile(p: f64, meanlog: f64, sdlog: f64, tail: Tail) -> f64 {
    normal_quantile(p, meanlog, sdlog, tail).exp()
}

pub fn uniform_density(x: f64, min: f64, max: f64, log: bool) -> f64 {
    if max <= min {
        f64::NAN
    } else if x < min || x > max {
        no_mass(log)
    } else if log {
        -(max - min).ln()
    } else {
        1.0 / (max - min)
    }
}

pub fn uniform_probability(x: f64, min: f64, max: f64, tail: Tail) -> f64 {
    if max < min || min.is_infinite() || max.is_infinite() {
        f64::NAN
    } else if x >= max || x <= min {
        tail.step(x >= max)
    } else {
        Scaled::of((if tail.lower { x - min } else { max - x }) / (max - min)).on_scale(tail.log)
    }
}

pub fn uniform_quantile(p: f64, min: f64, max: f64, tail: Tail) -> f64 {
    let value = min + if min == max { 0.0 } else { tail.lower_probability(p) * (max - min) };
    if max < min { f64::NAN } else { tail.quantile(p, [value; 2], || value) }
}

pub fn exponential_density(x: f64, scale: f64, log: bool) -> f64 {
    if scale <= 0.0 {
        f64::NAN
    } else if x < 0.0 {
        no_mass(log)
    } else if log {
        -x / scale - scale.ln()
    } else {
        (-x / scale).exp() / scale
    }
}

pub fn exponential_probability(x: f64, scale: f64, tail: Tail) -> f64 {
    if scale < 0.0 {
        f64::NAN
    } else if x <= 0.0 {
        tail.none()
    } else {
        tail.flipped().of_log_lower(-x / scale)
    }
}

pub fn exponential_quantile(p: f64, scale: f64, tail: Tail) -> f64 {
    if scale < 0.0 {
        return f64::NAN;
    }
    tail.quantile(p, POSITIVE, || -scale * tail.flipped().log_lower_probability(p))
}

pub fn weibull_density(x: f64, shape: f64, scale: f64, log: bool) -> f64 {
    weibull_scaled(x, shape, scale).on_scale(log)
}

#[inline]
pub(super) fn weibull_scaled(x: f64, shape: f64, scale: f64) -> Scaled {
    if shape <= 0.0 || scale <= 0.0 {
        return Scaled::NAN;
    } else if x < 0.0 || x.is_infinite() || (x == 0.0 && shape < 1.0) {
        return Scaled::point(x == 0.0);
    }
    let power = (x / scale).powf(shape - 1.0);
    Scaled { log: -power * (x / scale), factor: shape * power / scale }
}

pub fn weibull_probability(x: f64, shape: f64, scale: f64, tail: Tail) -> f64 {
    if shape <= 0.0 || scale <= 0.0 {
        return f64::NAN;
    }
    exponential_probability((x.max(0.0) / scale).powf(shape), 1.0, tail)
}

pub fn weibull_quantile(p: f64, shape: f64, scale: f64, tail: Tail) -> f64 {
    if shape <= 0.0 || scale <= 0.0 { f64::NAN } else { scale * exponential_quantile(p, 1.0, tail).powf(1.0 / shape) }
}

pub fn logistic_density(x: f64, location: f64, scale: f64, log: bool) -> f64 {
    if scale <= 0.0 {
        return f64::NAN;
    }
    let z = ((x - location) / scale).abs();
    let decay = (-z).exp();
    let below = scale * (1.0 + decay) * (1.0 + decay);
    if log { -(z + below.ln()) } else { decay / below }
}

#[inline]
pub fn logistic_probability(x: f64, location: f64, scale: f64, tail: Tail) -> f64 {
    let z = (if tail.lower { location - x } else { x - location }) / scale;
    if scale <= 0.0 {
        f64::NAN
    } else if !tail.log {
        1.0 / (1.0 + z.exp())
    } else if z <= 18.0 {
        -z.exp().ln_1p()
    } else {
        -(z + (-z).exp())
    }
}

pub fn logistic_quantile(p: f64, location: f64, scale: f64, tail: Tail) -> f64 {
    tail.quantile(p, REAL, || {
        let logit = if tail.log {
            tail.log_lower_probability(p) - tail.flipped().log_lower_probability(p)
        } else {
            (if tail.lower { p / (1.0 - p) } else { (1.0 - p) / p }).ln()
        };
        if scale < 0.0 { f64::NAN } else { location + scale * logit }
    })
}

pub fn cauchy_density(x: f64, location: f64, scale: f64, log: bool) -> f64 {
    if scale <= 0.0 {
        return f64::NAN;
    }
    let below = PI * scale * (1.0 + ((x - location) / scale).powi(2));
    if log { -below.ln() } else { 1.0 / below }
}

pub fn cauchy_probability(x: f64, location: f64, scale: f64, tail: Tail) -> f64 {
    let z = (x - location) / scale;
    if scale <= 0.0 {
        return f64::NAN;
    }
    let outer = if z.abs() > 1.0 { z.abs().recip().atan() / PI } else { 0.5 - z.abs().atan() / PI };
    (if z > 0.0 { tail.flipped() } else { tail }).of_lower(Scaled::of(outer))
}

pub fn cauchy_quantile(p: f64, location: f64, scale: f64, tail: Tail) -> f64 {
    if scale < 0.0 {
        return f64::NAN;
    }
    tail.quantile(p, if scale == 0.0 { [location; 2] } else { REAL }, || {
        let (lower, upper) = (tail.lower_probability(p), tail.flipped().lower_probability(p));
        let outer = lower.min(upper);
        let (sin, cos) = sin_cos_pi(outer);
        let distance = if outer == 0.25 { 1.0 } else { cos / sin };
        location + scale * distance.copysign(lower - upper)
    })
}
