//! Vector kernels, compiled for the widest instructions that the processor turns out to have.

use pulp::{Arch, Simd, WithSimd};

use super::octet::with_cpu;

/// Runs `work` with fused multiply-add and wide vectors enabled, as far as it is inlined.
#[inline(always)]
pub(crate) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    Arch::new().dispatch(work)
}

struct Dot<'a>(&'a [f64], &'a [f64]);

impl WithSimd for Dot<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let ((a, a_tail), (b, b_tail)) = (S::as_simd_f64s(self.0), S::as_simd_f64s(&self.1[..self.0.len()]));
        let ((a_groups, a_rest), (b_groups, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
        let mut sums = [simd.splat_f64s(0.0); 4];
        for (a, b) in a_groups.iter().zip(b_groups) {
            for lane in 0..4 {
                sums[lane] = simd.mul_add_e_f64s(a[lane], b[lane], sums[lane]);
            }
        }
        let mut sum = simd.add_f64s(simd.add_f64s(sums[0], sums[1]), simd.add_f64s(sums[2], sums[3]));
        for (&a, &b) in a_rest.iter().zip(b_rest) {
            sum = simd.mul_add_e_f64s(a, b, sum);
        }
        let mut total = simd.reduce_sum_f64s(sum);
        for (a, &b) in a_tail.iter().zip(b_tail) {
            total = a.mul_add(b, total);
        }
        total
    }
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    Arch::new().dispatch(Dot(a, b))
}

struct Dots<'a, const R: usize, const C: usize>([&'a [f64]; R], [&'a [f64]; C]);

impl<const R: usize, const C: usize> WithSimd for Dots<'_, R, C> {
    type Output = [[f64; R]; C];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Dots(left, right) = self;
        let (first, tail) = S::as_simd_f64s(left[0]);
        let (steps, length) = (first.len(), left[0].len());
        let (mut a, mut b) = ([first; R], [first; C]);
        for i in 0..R {
            a[i] = &S::as_simd_f64s(left[i]).0[..steps];
        }
        for j in 0..C {
            b[j] = &S::as_simd_f64s(right[j]).0[..steps];
        }
        let mut sums = [[simd.splat_f64s(0.0); R]; C];
        for step in 0..steps {
            for (i, a) in a.iter().enumerate() {
                for (sums, b) in sums.iter_mut().zip(&b) {
                    sums[i] = simd.mul_add_e_f64s(a[step], b[step], sums[i]);
                }
            }
        }
        let mut totals = [[0.0; R]; C];
        for j in 0..C {
            for i in 0..R {
                totals[j][i] = simd.reduce_sum_f64s(sums[j][i]);
                for at in length - tail.len()..length {
                    totals[j][i] = left[i][at].mul_add(right[j][at], totals[j][i]);
                }
            }
        }
        totals
    }
}

/// The inner product of each of `left` with each of `right`, reading every vector once.
pub(crate) fn dots<const R: usize, const C: usize>(left: [&[f64]; R], right: [&[f64]; C]) -> [[f64; R]; C] {
    Arch::new().dispatch(Dots(left, right))
}

/// Adds `factor * x` to `y`.
pub(crate) fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    vectorized(
        #[inline(always)]
        move || {
            for (y, x) in y.iter_mut().zip(x) {
                *y = x.mul_add(factor, *y);
            }
        },
    );
}

/// Divides `x` by `divisor`, through its reciprocal where that is a normal number.
pub(crate) fn divide(x: &mut [f64], divisor: f64) {
    let factor = divisor.recip();
    if !factor.is_normal() {
        return x.iter_mut().for_each(|x| *x /= divisor);
    }
    vectorized(
        #[inline(always)]
        move || {
            for x in x {
                *x *= factor;
            }
        },
    );
}

/// The Euclidean norm, without overflow or underflow on the way.
pub(crate) fn norm(x: &[f64]) -> f64 {
    let squares = dot(x, x);
    if squares.is_nan() || (1e-280..=f64::MAX).contains(&squares) {
        return squares.sqrt();
    }
    let largest = x.iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
    if largest == 0.0 || largest.is_infinite() {
        return largest;
    }
    largest * x.iter().map(|x| (x / largest).powi(2)).sum::<f64>().sqrt()
}

/// The largest magnitude in `x`, or NaN if it holds one.
pub(crate) fn largest_magnitude(x: &[f64]) -> f64 {
    // Without the sign, doubles order as their bits do, with NaN above infinity.
    #[inline(always)]
    fn largest_bits(x: &[f64]) -> i64 {
        let mut largest = 0;
        for x in x {
            largest = largest.max(x.abs().to_bits().cast_signed());
        }
        largest
    }
    let bits = if x.len() < 16 { largest_bits(x) } else { with_cpu!(|_cpu| largest_bits(x)) };
    f64::from_bits(bits.cast_unsigned())
}

pub(crate) fn all_finite(x: &[f64]) -> bool {
    largest_magnitude(x).is_finite()
}

/// The sum of the magnitudes in `x`.
#[inline]
pub(crate) fn magnitude_sum(x: &[f64]) -> f64 {
    let (groups, rest) = x.as_chunks::<8>();
    let mut total = 0.0;
    if !groups.is_empty() {
        let mut sums = [0.0; 8];
        for group in groups {
            for (sum, x) in sums.iter_mut().zip(group) {
                *sum += x.abs();
            }
        }
        total = sums.iter().sum();
    }
    rest.iter().fold(total, |total, x| total + x.abs())
}
