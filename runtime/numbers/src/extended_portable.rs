//! Extra precision as the sum of two doubles (Dekker 1971), for processors without an x87 unit.

use std::ops::{Add, Div, Mul, Sub};

/// A number with more precision than a double.
#[derive(Clone, Copy, Debug)]
pub struct Extended {
    high: f64,
    low: f64,
}

impl Extended {
    pub const ZERO: Self = Self { high: 0.0, low: 0.0 };

    /// The nearest double.
    pub fn to_f64(self) -> f64 {
        self.high
    }

    fn normalised(high: f64, low: f64) -> Self {
        if !high.is_finite() || !low.is_finite() {
            return Self { high, low: 0.0 };
        }
        let sum = high + low;
        Self { high: sum, low: low - (sum - high) }
    }

    /// Adds `values` one by one, from the first.
    pub(crate) fn plus_all(self, values: &[f64]) -> Self {
        values.iter().fold(self, |total, &value| total + Self::from(value))
    }

    /// Replaces each value by the sum of `self` and the values up to it, and returns the last sum.
    pub(crate) fn running_sums(mut self, values: &mut [f64]) -> Self {
        for value in values {
            self = self + Self::from(*value);
            *value = self.high;
        }
        self
    }

    /// Multiplies by each of `values`, and overwrites it with the product so far.
    pub fn running_products(mut self, values: &mut [f64]) -> Self {
        for value in values {
            self = self * Self::from(*value);
            *value = self.high;
        }
        self
    }

    /// The sum of `value - self` over `values`.
    pub(crate) fn sum_of_deviations(self, values: &[f64]) -> Self {
        values.iter().fold(Self::ZERO, |total, &value| total + (Self::from(value) - self))
    }
}

impl From<f64> for Extended {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl From<u64> for Extended {
    fn from(value: u64) -> Self {
        let low_word = value & u64::from(u32::MAX);
        Self::normalised((value - low_word) as f64, low_word as f64)
    }
}

impl Add for Extended {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let sum = self.high + other.high;
        let absorbed = sum - self.high;
        let error = (self.high - (sum - absorbed)) + (other.high - absorbed);
        Self::normalised(sum, error + self.low + other.low)
    }
}

impl Sub for Extended {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(Self { high: -other.high, low: -other.low })
    }
}

impl Mul for Extended {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let product = self.high * other.high;
        let error = self.high.mul_add(other.high, -product);
        Self::normalised(product, error + self.high * other.low + self.low * other.high)
    }
}

impl Div for Extended {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let quotient = self.high / other.high;
        let remainder = self - other * Self::from(quotient);
        Self::normalised(quotient, remainder.high / other.high)
    }
}
