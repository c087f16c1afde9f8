//! What the algorithms that serve both real and complex matrices need of an element.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

pub(crate) use raot_core::Complex;

use super::simd;

/// Half the distance from one to the next double.
pub(crate) const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// A vector shorter than this is scaled up before it is normalised, since subnormal numbers have few digits.
pub(crate) const SUBNORMAL_RISK: f64 = f64::MIN_POSITIVE / f64::EPSILON;

/// The normal power of two that brings a finite magnitude to between one and two, if any does.
pub(crate) fn binary_scale(magnitude: f64) -> f64 {
    f64::from_bits(magnitude.to_bits() & f64::INFINITY.to_bits()).max(f64::MIN_POSITIVE)
}

pub(crate) trait Scalar:
    Copy
    + Debug
    + PartialEq
    + From<f64>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
{
    const ZERO: Self;
    const ONE: Self;
    const IS_REAL: bool;

    fn real(self) -> f64;
    fn imaginary(self) -> f64;
    fn conjugate(self) -> Self;
    fn modulus(self) -> f64;
    /// `self * factor + term`.
    fn times_plus(self, factor: Self, term: Self) -> Self;
    /// A quotient that does not overflow on the way.
    fn over(self, divisor: Self) -> Self;
    /// The inner product that conjugates `a`.
    fn inner(a: &[Self], b: &[Self]) -> Self;
    fn add_scaled(y: &mut [Self], factor: Self, x: &[Self]);
    fn length(x: &[Self]) -> f64;
    fn modulus_sum(x: &[Self]) -> f64;

    /// A cheap measure of size, for choosing pivots.
    #[inline(always)]
    fn size(self) -> f64 {
        if Self::IS_REAL { self.real().abs() } else { self.real().abs() + self.imaginary().abs() }
    }
}

impl Scalar for f64 {
    const ZERO: f64 = 0.0;
    const ONE: f64 = 1.0;
    const IS_REAL: bool = true;

    fn real(self) -> f64 {
        self
    }

    fn imaginary(self) -> f64 {
        0.0
    }

    fn conjugate(self) -> f64 {
        self
    }

    fn modulus(self) -> f64 {
        self.abs()
    }

    #[inline(always)]
    fn times_plus(self, factor: f64, term: f64) -> f64 {
        self.mul_add(factor, term)
    }

    fn over(self, divisor: f64) -> f64 {
        self / divisor
    }

    fn inner(a: &[f64], b: &[f64]) -> f64 {
        simd::dot(a, b)
    }

    fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
        simd::add_scaled(y, factor, x);
    }

    fn length(x: &[f64]) -> f64 {
        simd::norm(x)
    }

    #[inline]
    fn modulus_sum(x: &[f64]) -> f64 {
        simd::magnitude_sum(x)
    }
}

impl Scalar for Complex {
    const ZERO: Complex = Complex::new(0.0, 0.0);
    const ONE: Complex = Complex::new(1.0, 0.0);
    const IS_REAL: bool = false;

    fn real(self) -> f64 {
        self.re
    }

    fn imaginary(self) -> f64 {
        self.im
    }

    fn conjugate(self) -> Complex {
        self.conj()
    }

    fn modulus(self) -> f64 {
        self.norm()
    }

    fn times_plus(self, factor: Complex, term: Complex) -> Complex {
        self * factor + term
    }

    fn over(self, divisor: Complex) -> Complex {
        let scale = divisor.size();
        (self / scale) / (divisor / scale)
    }

    fn inner(a: &[Complex], b: &[Complex]) -> Complex {
        a.iter().zip(b).map(|(a, b)| a.conj() * b).sum()
    }

    fn add_scaled(y: &mut [Complex], factor: Complex, x: &[Complex]) {
        y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
    }

    fn length(x: &[Complex]) -> f64 {
        let largest = x.iter().fold(0.0, |largest: f64, x| largest.max(x.size()));
        let scale = if (1e-140..1e140).contains(&largest) || largest == 0.0 { 1.0 } else { largest };
        scale * x.iter().map(|x| (x / scale).norm_sqr()).sum::<f64>().sqrt()
    }

    fn modulus_sum(x: &[Complex]) -> f64 {
        x.iter().map(|x| x.norm()).sum()
    }
}

/// A plane rotation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rotation {
    pub(crate) cos: f64,
    pub(crate) sin: f64,
}

impl Rotation {
    pub(crate) const IDENTITY: Rotation = Rotation { cos: 1.0, sin: 0.0 };

    /// The rotation with a cosine that is not negative that takes `(f, g)` to `(r, 0)`, and `r`.
    #[inline(always)]
    pub(crate) fn zeroing(f: f64, g: f64) -> (Rotation, f64) {
        let squares = f * f + g * g;
        if g == 0.0 || !(1e-280..1e280).contains(&squares) {
            return Rotation::zeroing_extremes(f, g);
        }
        Rotation::of_length(f, g, squares.sqrt())
    }

    #[inline(never)]
    fn zeroing_extremes(f: f64, g: f64) -> (Rotation, f64) {
        if g == 0.0 {
            return (Rotation::IDENTITY, f);
        }
        if f.abs() + g.abs() < SUBNORMAL_RISK {
            let (rotation, r) = Rotation::zeroing(f / SUBNORMAL_RISK, g / SUBNORMAL_RISK);
            return (rotation, r * SUBNORMAL_RISK);
        }
        Rotation::of_length(f, g, f.hypot(g))
    }

    #[inline(always)]
    fn of_length(f: f64, g: f64, length: f64) -> (Rotation, f64) {
        // The sign is as good as random, so it must not be a branch.
        let sign = u64::from(f < 0.0) << 63;
        let signed = |x: f64| f64::from_bits(x.to_bits() ^ sign);
        (Rotation { cos: f.abs() / length, sin: signed(g) / length }, signed(length))
    }

    #[inline(always)]
    pub(crate) fn apply(self, x: f64, y: f64) -> (f64, f64) {
        (self.cos * x + self.sin * y, self.cos * y - self.sin * x)
    }
}
