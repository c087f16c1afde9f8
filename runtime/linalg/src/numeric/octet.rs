//! Eight doubles at once: one register with AVX-512, two with AVX2, and an array elsewhere.
//!
//! A kernel is generic over [`Cpu`], is `#[inline(always)]`, and is started by [`with_cpu`]. It must hand no octet to
//! a closure or an iterator's adapter, which would be compiled without the instructions. Both vector forms round alike.

use std::arch::x86_64::*;
use std::ops::{Add, Div, Mul, Sub};

pub(crate) const LANES: usize = 8;
pub(crate) type Lanes = [f64; LANES];

pub(crate) trait Octet:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// `self + a * b`, fused where the processor can.
    fn plus_product(self, a: Self, b: Self) -> Self;
    fn minus_product(self, a: Self, b: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn lanes(self) -> Lanes;
    /// Writes as many lanes as `out` has room for.
    fn store_first(self, out: &mut [f64]);
    fn sum(self) -> f64;
    fn transposed(rows: [Self; LANES]) -> [Self; LANES];
}

/// The proof that the processor has some instructions, and the only source of octets that use them.
pub(crate) trait Cpu: Copy {
    type Octet: Octet;
    /// Whether 32 octets fit in the registers.
    const IS_WIDE: bool;

    fn load(self, lanes: &Lanes) -> Self::Octet;
    /// The first eight of `numbers`, or all of them and zeros.
    fn load_first(self, numbers: &[f64]) -> Self::Octet;
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R;

    #[inline(always)]
    fn splat(self, number: f64) -> Self::Octet {
        self.load(&[number; LANES])
    }
}

/// Evaluates an expression with the best [`Cpu`] bound to a name.
macro_rules! with_cpu {
    (|$cpu:ident| $kernel:expr) => {{
        use $crate::numeric::octet::{Avx2, Avx512, Cpu, Plain};
        if let Some($cpu) = Avx512::detect() {
            $cpu.run(
                #[inline(always)]
                || $kernel,
            )
        } else if let Some($cpu) = Avx2::detect() {
            $cpu.run(
                #[inline(always)]
                || $kernel,
            )
        } else {
            let $cpu = Plain;
            $cpu.run(
                #[inline(always)]
                || $kernel,
            )
        }
    }};
}
pub(crate) use with_cpu;

#[cfg(test)]
thread_local! {
    /// Tests lower it, to reach the kernels for lesser processors.
    pub(super) static MOST_BITS: std::cell::Cell<usize> = const { std::cell::Cell::new(512) };
}

#[inline(always)]
fn may_use(_bits: usize) -> bool {
    #[cfg(test)]
    return _bits <= MOST_BITS.get();
    #[cfg(not(test))]
    true
}

/// The arithmetic operators of a type, from the macro of its name and an instruction for each.
macro_rules! operators {
    ($octet:ident: $($operator:ident $method:ident $instruction:expr),*) => {$(
        impl $operator for $octet {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                $octet!($instruction, self, other)
            }
        }
    )*};
}

#[derive(Clone, Copy)]
pub(crate) struct Avx512(());

#[derive(Clone, Copy)]
pub(crate) struct Whole(__m512d);

macro_rules! Whole {
    ($instruction:expr, $($operand:expr),*) => {
        // SAFETY: an operand exists, so the processor has AVX-512.
        Whole(unsafe { $instruction($($operand.0),*) })
    };
}
operators!(Whole: Add add _mm512_add_pd, Sub sub _mm512_sub_pd, Mul mul _mm512_mul_pd, Div div _mm512_div_pd);

impl Avx512 {
    #[inline(always)]
    pub(crate) fn detect() -> Option<Self> {
        (may_use(512) && is_x86_feature_detected!("avx512f")).then_some(Avx512(()))
    }
}

#[inline(always)]
fn first_bits(count: usize) -> __mmask8 {
    ((1_u32 << count.min(LANES)) - 1) as u8
}

impl Cpu for Avx512 {
    type Octet = Whole;
    const IS_WIDE: bool = true;

    #[inline(always)]
    fn load(self, lanes: &Lanes) -> Whole {
        // SAFETY: `self` vouches for the instruction, which reads the eight doubles.
        Whole(unsafe { _mm512_loadu_pd(lanes.as_ptr()) })
    }

    #[inline(always)]
    fn load_first(self, numbers: &[f64]) -> Whole {
        // SAFETY: `self` vouches for the instruction, whose mask keeps it inside the slice.
        Whole(unsafe { _mm512_maskz_loadu_pd(first_bits(numbers.len()), numbers.as_ptr()) })
    }

    #[inline(always)]
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f")]
        fn enabled<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        // SAFETY: `self` vouches for the feature.
        unsafe { enabled(kernel) }
    }
}

impl Octet for Whole {
    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        Whole!(_mm512_fmadd_pd, a, b, self)
    }

    #[inline(always)]
    fn minus_product(self, a: Self, b: Self) -> Self {
        Whole!(_mm512_fnmadd_pd, a, b, self)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Whole!(_mm512_min_pd, self, other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Whole!(_mm512_max_pd, self, other)
    }

    #[inline(always)]
    fn lanes(self) -> Lanes {
        // SAFETY: both are eight doubles.
        unsafe { std::mem::transmute(self.0) }
    }

    #[inline(always)]
    fn store_first(self, out: &mut [f64]) {
        // SAFETY: `self` vouches for the instruction, whose mask keeps it inside the slice.
        unsafe { _mm512_mask_storeu_pd(out.as_mut_ptr(), first_bits(out.len()), self.0) }
    }

    #[inline(always)]
    fn sum(self) -> f64 {
        // SAFETY: `self` vouches for AVX-512, which implies AVX2.
        unsafe { Halves([_mm512_castpd512_pd256(self.0), _mm512_extractf64x4_pd::<1>(self.0)]).sum() }
    }

    #[inline(always)]
    fn transposed(rows: [Self; LANES]) -> [Self; LANES] {
        let (mut pairs, mut fours, mut columns) = (rows, rows, rows);
        for i in [0, 2, 4, 6] {
            pairs[i] = Whole!(_mm512_unpacklo_pd, rows[i], rows[i + 1]);
            pairs[i + 1] = Whole!(_mm512_unpackhi_pd, rows[i], rows[i + 1]);
        }
        for i in [0, 1, 4, 5] {
            fours[i] = Whole!(_mm512_shuffle_f64x2::<0x88>, pairs[i], pairs[i + 2]);
            fours[i + 2] = Whole!(_mm512_shuffle_f64x2::<0xdd>, pairs[i], pairs[i + 2]);
        }
        for i in 0..4 {
            columns[i] = Whole!(_mm512_shuffle_f64x2::<0x88>, fours[i], fours[i + 4]);
            columns[i + 4] = Whole!(_mm512_shuffle_f64x2::<0xdd>, fours[i], fours[i + 4]);
        }
        columns
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

#[derive(Clone, Copy)]
pub(crate) struct Halves([__m256d; 2]);

macro_rules! Halves {
    ($instruction:expr, $($operand:expr),*) => {
        // SAFETY: an operand exists, so the processor has AVX2 and FMA.
        Halves(unsafe { [$instruction($($operand.0[0]),*), $instruction($($operand.0[1]),*)] })
    };
}
operators!(Halves: Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd, Div div _mm256_div_pd);

impl Avx2 {
    #[inline(always)]
    pub(crate) fn detect() -> Option<Self> {
        (may_use(256) && is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Avx2(()))
    }
}

#[inline(always)]
fn first_masks(count: usize) -> [__m256i; 2] {
    static EDGE: [i64; 2 * LANES] = [-1, -1, -1, -1, -1, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0];
    // SAFETY: eight integers follow any of the first nine, and all bits make a mask.
    unsafe { EDGE.as_ptr().add(LANES - count.min(LANES)).cast::<[__m256i; 2]>().read_unaligned() }
}

impl Cpu for Avx2 {
    type Octet = Halves;
    const IS_WIDE: bool = false;

    #[inline(always)]
    fn load(self, lanes: &Lanes) -> Halves {
        // SAFETY: `self` vouches for the instructions, which read the eight doubles.
        Halves(unsafe { [_mm256_loadu_pd(lanes.as_ptr()), _mm256_loadu_pd(lanes.as_ptr().add(4))] })
    }

    #[inline(always)]
    fn load_first(self, numbers: &[f64]) -> Halves {
        let ([low, high], start) = (first_masks(numbers.len()), numbers.as_ptr());
        // SAFETY: `self` vouches for the instructions, whose masks keep them inside the slice.
        Halves(unsafe { [_mm256_maskload_pd(start, low), _mm256_maskload_pd(start.wrapping_add(4), high)] })
    }

    #[inline(always)]
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma")]
        fn enabled<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        // SAFETY: `self` vouches for the features.
        unsafe { enabled(kernel) }
    }
}

impl Octet for Halves {
    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        Halves!(_mm256_fmadd_pd, a, b, self)
    }

    #[inline(always)]
    fn minus_product(self, a: Self, b: Self) -> Self {
        Halves!(_mm256_fnmadd_pd, a, b, self)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Halves!(_mm256_min_pd, self, other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Halves!(_mm256_max_pd, self, other)
    }

    #[inline(always)]
    fn lanes(self) -> Lanes {
        // SAFETY: both are eight doubles.
        unsafe { std::mem::transmute(self.0) }
    }

    #[inline(always)]
    fn store_first(self, out: &mut [f64]) {
        // A masked store is very slow on some processors.
        if let Some(whole) = out.first_chunk_mut() {
            return *whole = self.lanes();
        }
        let ([low, high], start) = (first_masks(out.len()), out.as_mut_ptr());
        // SAFETY: `self` vouches for the instructions, whose masks keep them inside the slice.
        unsafe {
            _mm256_maskstore_pd(start, low, self.0[0]);
            _mm256_maskstore_pd(start.wrapping_add(4), high, self.0[1]);
        }
    }

    #[inline(always)]
    fn sum(self) -> f64 {
        // SAFETY: `self` vouches for the instructions.
        unsafe {
            let four = _mm256_add_pd(self.0[0], self.0[1]);
            let two = _mm_add_pd(_mm256_castpd256_pd128(four), _mm256_extractf128_pd::<1>(four));
            _mm_cvtsd_f64(two) + _mm_cvtsd_f64(_mm_unpackhi_pd(two, two))
        }
    }

    #[inline(always)]
    fn transposed(rows: [Self; LANES]) -> [Self; LANES] {
        let mut columns = rows;
        for (half, first) in [(0, 0), (1, 4)] {
            let (a, b, c, d) = (rows[first], rows[first + 1], rows[first + 2], rows[first + 3]);
            let even = [Halves!(_mm256_unpacklo_pd, a, b), Halves!(_mm256_unpacklo_pd, c, d)];
            let odd = [Halves!(_mm256_unpackhi_pd, a, b), Halves!(_mm256_unpackhi_pd, c, d)];
            for (i, [upper, lower]) in [(0, even), (1, odd)] {
                [columns[i].0[half], columns[i + 4].0[half]] = Halves!(_mm256_permute2f128_pd::<0x20>, upper, lower).0;
                [columns[i + 2].0[half], columns[i + 6].0[half]] =
                    Halves!(_mm256_permute2f128_pd::<0x31>, upper, lower).0;
            }
        }
        columns
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Plain;

#[derive(Clone, Copy)]
pub(crate) struct Array(Lanes);

macro_rules! Array {
    ($operation:expr, $($operand:expr),*) => {
        Array(std::array::from_fn(|lane| $operation($($operand.0[lane]),*)))
    };
}
operators!(Array: Add add f64::add, Sub sub f64::sub, Mul mul f64::mul, Div div f64::div);

impl Cpu for Plain {
    type Octet = Array;
    const IS_WIDE: bool = false;

    fn load(self, lanes: &Lanes) -> Array {
        Array(*lanes)
    }

    #[inline(never)]
    fn load_first(self, numbers: &[f64]) -> Array {
        Array(std::array::from_fn(|lane| numbers.get(lane).copied().unwrap_or(0.0)))
    }

    #[cold]
    #[inline(never)]
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }
}

impl Octet for Array {
    fn plus_product(self, a: Self, b: Self) -> Self {
        self + a * b
    }

    fn minus_product(self, a: Self, b: Self) -> Self {
        self - a * b
    }

    fn min(self, other: Self) -> Self {
        Array!(f64::min, self, other)
    }

    fn max(self, other: Self) -> Self {
        Array!(f64::max, self, other)
    }

    fn lanes(self) -> Lanes {
        self.0
    }

    #[inline(never)]
    fn store_first(self, out: &mut [f64]) {
        out.iter_mut().zip(self.0).for_each(|(out, lane)| *out = lane);
    }

    fn sum(self) -> f64 {
        self.0.iter().sum()
    }

    #[inline(never)]
    fn transposed(rows: [Self; LANES]) -> [Self; LANES] {
        std::array::from_fn(|column| Array(rows.map(|row| row.0[column])))
    }
}
