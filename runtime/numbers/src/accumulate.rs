//! Sums and means with the extra precision that R gives them.

use crate::Extended;

/// A running sum that rounds as R's does. Adding a slice is several times faster than adding its
/// elements one call at a time.
#[derive(Clone, Copy, Debug)]
pub struct Accumulator(Extended);

impl Default for Accumulator {
    fn default() -> Self {
        Self::new()
    }
}

impl Accumulator {
    pub const fn new() -> Self {
        Self(Extended::ZERO)
    }

    #[inline]
    pub fn add(&mut self, value: f64) {
        self.add_all(&[value]);
    }

    #[inline]
    pub fn add_all(&mut self, values: &[f64]) {
        self.0 = self.0.plus_all(values);
    }

    /// Adds `values`, and overwrites each with the sum so far.
    pub fn cumulate(&mut self, values: &mut [f64]) {
        self.0 = self.0.running_sums(values);
    }

    /// The sum, rounded to a double.
    #[inline]
    pub fn total(&self) -> f64 {
        self.0.to_f64()
    }

    /// The sum divided by `count` before it is rounded, as in `colMeans`.
    #[inline]
    pub fn divided_by(&self, count: f64) -> f64 {
        (self.0 / Extended::from(count)).to_f64()
    }

    /// The sum before it is rounded.
    pub fn extended(&self) -> Extended {
        self.0
    }
}

/// R's `sum(values)`.
#[inline]
pub fn sum(values: &[f64]) -> f64 {
    Extended::rounded_sum(values)
}

/// R's `mean(values)`: a first estimate, corrected by the mean deviation from it.
pub fn mean(values: &[f64]) -> f64 {
    let [estimate, corrected] = Extended::rounded_means(values);
    if estimate.is_finite() { corrected } else { estimate }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tenths_add_up() {
        assert_eq!(sum(&[0.1; 10]), 1.0);
        assert_eq!(mean(&[0.1; 10]), 0.1);
        let mut running = [0.1; 10];
        Accumulator::new().cumulate(&mut running);
        assert_eq!(running[9], 1.0);
    }

    #[test]
    fn empty_and_infinite_input() {
        assert_eq!(sum(&[]), 0.0);
        assert!(mean(&[]).is_nan());
        assert_eq!(mean(&[1.0, f64::INFINITY]), f64::INFINITY);
    }
}
