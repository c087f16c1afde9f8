//! How a probability is given or wanted: which tail, and whether as a logarithm.

use std::f64::consts::LN_2;

use crate::special::incomplete::ln_complement;
use crate::special::ln_1m_exp;

/// `factor * exp(log)`, kept apart so that neither the value nor its logarithm loses digits.
#[derive(Clone, Copy)]
pub struct Scaled {
    pub(crate) log: f64,
    pub(crate) factor: f64,
}

impl Scaled {
    pub(crate) const NAN: Self = Self { log: 0.0, factor: f64::NAN };

    pub(crate) fn of(value: f64) -> Self {
        Self { log: 0.0, factor: value }
    }

    pub(crate) fn exp(log: f64) -> Self {
        Self { log, factor: 1.0 }
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        let product = self.factor * factor;
        if product.is_normal() || self.factor == 0.0 {
            Self { factor: product, ..self }
        } else {
            Self { log: self.log + self.factor.ln(), factor }
        }
    }

    pub(crate) fn value(self) -> f64 {
        self.value_from(|| self.log.exp())
    }

    #[inline]
    pub(crate) fn value_from(self, exp_of_log: impl FnOnce() -> f64) -> f64 {
        if self.log < -700.0 && self.factor > 1.0 { self.ln().exp() } else { self.factor * exp_of_log() }
    }

    /// A density that is either infinite or zero.
    pub(crate) fn point(is_here: bool) -> Self {
        Self::of(if is_here { f64::INFINITY } else { 0.0 })
    }

    pub(crate) fn ln(self) -> f64 {
        self.log + self.factor.ln()
    }

    pub fn on_scale(self, log: bool) -> f64 {
        if log { self.ln() } else { self.value() }
    }
}

/// The arguments `lower.tail` and `log.p`.
#[derive(Clone, Copy)]
pub struct Tail {
    pub lower: bool,
    pub log: bool,
}

impl Tail {
    pub(crate) const LOWER: Self = Self { lower: true, log: false };
    pub(crate) const UPPER: Self = Self { lower: false, log: false };
    pub(crate) const LOG_LOWER: Self = Self { lower: true, log: true };

    pub(crate) fn flipped(self) -> Self {
        Self { lower: !self.lower, ..self }
    }

    pub(crate) fn logged(self) -> Self {
        Self { log: true, ..self }
    }

    /// The answer at a point with no mass at or below it.
    pub(crate) fn none(self) -> f64 {
        self.step(false)
    }

    /// The answer at a point with all the mass at or below it.
    pub(crate) fn all(self) -> f64 {
        self.step(true)
    }

    pub(crate) fn step(self, passed: bool) -> f64 {
        Scaled::of(f64::from(passed == self.lower)).on_scale(self.log)
    }

    pub(crate) fn of_lower(self, p: Scaled) -> f64 {
        match (self.lower, self.log) {
            (true, log) => p.on_scale(log),
            (false, true) => ln_complement(p),
            (false, false) => 1.0 - p.value(),
        }
    }

    pub(crate) fn of_log_lower(self, log_p: f64) -> f64 {
        match (self.lower, self.log) {
            (true, true) => log_p,
            (true, false) => log_p.exp(),
            (false, true) => ln_1m_exp(log_p),
            (false, false) => -log_p.exp_m1(),
        }
    }

    pub(crate) fn lower_probability(self, p: f64) -> f64 {
        match (self.lower, self.log) {
            (true, true) => p.exp(),
            (true, false) => p,
            (false, true) => -p.exp_m1(),
            (false, false) => 0.5 - p + 0.5,
        }
    }

    pub(crate) fn log_lower_probability(self, p: f64) -> f64 {
        match (self.lower, self.log) {
            (true, true) => p,
            (true, false) => p.ln(),
            (false, true) => ln_1m_exp(p),
            (false, false) => (-p).ln_1p(),
        }
    }

    /// The logarithm of the smaller of the two tails, and which tail that is.
    pub(crate) fn smaller_side(self, p: f64) -> (f64, Self) {
        let lower = self.log_lower_probability(p);
        if lower <= -LN_2 {
            (lower, Self::LOG_LOWER)
        } else {
            (self.flipped().log_lower_probability(p), Self::LOG_LOWER.flipped())
        }
    }

    /// Applies `inside` unless `p` is no probability or belongs to an end of the support.
    #[inline]
    pub(crate) fn quantile(self, p: f64, [left, right]: [f64; 2], inside: impl FnOnce() -> f64) -> f64 {
        let (zero, one) = if self.log { (f64::NEG_INFINITY, 0.0) } else { (0.0, 1.0) };
        if p > zero && p < one {
            inside()
        } else if p == zero || p == one {
            if (p == zero) == self.lower { left } else { right }
        } else {
            f64::NAN
        }
    }
}
