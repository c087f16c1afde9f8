//! Vectors of doubles for AVX2 and AVX-512, behind one trait.
//!
//! Every `unsafe` block here runs instructions of its type's extension. The types are private to this crate, and are
//! only used under `apply_avx2` and `apply_avx512`, which are called once the processor is known to have it.

use std::arch::x86_64::*;
use std::ops::{Add, Div, Mul, Sub};

use crate::tables::Table;

/// Adding this rounds a small number to a whole one, which then stands in the lowest bits.
pub const ROUNDER: f64 = 6_755_399_441_055_744.0;
/// A unit in the last place is between this fraction of a double and twice that.
pub const UNIT: f64 = f64::EPSILON / 2.0;

pub trait Vector: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> {
    const WIDTH: usize;

    fn all(value: f64) -> Self;
    fn load(values: &[f64]) -> Self;
    fn store(self, values: &mut [f64]);
    /// `self * factor + term`, rounded once.
    fn times_plus(self, factor: Self, term: Self) -> Self;
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self;
    /// `self` where it equals `other`, and a bit for each lane that has `otherwise`.
    fn if_equal_else(self, other: Self, otherwise: Self) -> (Self, u32);
    /// The entries that the lowest four bits number.
    fn look_up(self, table: &Table) -> Self;
    fn and_bits(self, mask: u64) -> Self;
    fn xor_bits(self, other: Self) -> Self;
    fn add_bits(self, other: Self) -> Self;
    fn shift_left(self, places: u64) -> Self;
    fn shift_right(self, places: u64) -> Self;

    #[inline(always)]
    fn from_bits(bits: u64) -> Self {
        Self::all(f64::from_bits(bits))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.and_bits(u64::MAX >> 1)
    }

    #[inline(always)]
    fn negated(self) -> Self {
        self.xor_bits(Self::all(-0.0))
    }

    /// `self` where `low < measure < high`, and NaN elsewhere.
    #[inline(always)]
    fn where_within(self, measure: Self, [low, high]: [f64; 2]) -> Self {
        let outside = Self::all(f64::NAN);
        Self::all(low).if_less(measure, measure.if_less(Self::all(high), self, outside), outside)
    }

    #[inline(always)]
    fn line(self, [constant, slope]: [f64; 2]) -> Self {
        self.times_plus(Self::all(slope), Self::all(constant))
    }

    /// The coefficients start with the constant one. Even and odd terms are summed apart, which halves the latency.
    #[inline(always)]
    fn polynomial<const N: usize>(self, coefficients: [f64; N]) -> Self {
        let square = self * self;
        let mut halves = [Self::all(coefficients[(N - 1) & !1]), Self::all(coefficients[(N - 2) | 1])];
        for degree in (0..N - 2).rev() {
            halves[degree % 2] = halves[degree % 2].times_plus(square, Self::all(coefficients[degree]));
        }
        halves[1].times_plus(self, halves[0])
    }

    /// `self * factor + term` and what its rounding lost, where the result is within a factor of two of `term`.
    #[inline(always)]
    fn times_plus_exactly(self, factor: Self, term: Self) -> [Self; 2] {
        let rounded = self.times_plus(factor, term);
        [rounded, self.times_plus(factor, term - rounded)]
    }

    /// `self + rest`, less and plus `error`.
    #[inline(always)]
    fn widened(self, rest: Self, error: Self) -> [Self; 2] {
        [self + (rest - error), self + (rest + error)]
    }
}

macro_rules! methods {
    ($(fn $name:ident($($param:tt)*) $(-> $result:ty)? $body:block)*) => {$(
        #[inline(always)]
        fn $name($($param)*) $(-> $result)? {
            // SAFETY: see the head of the file. Loads and stores stay inside slices whose length they have checked.
            unsafe { $body }
        }
    )*};
}

macro_rules! operators {
    ($vector:ident: $($operator:ident $method:ident $intrinsic:ident),*) => {$(
        impl $operator for $vector {
            type Output = Self;

            methods! { fn $method(self, other: Self) -> Self { Self($intrinsic(self.0, other.0)) } }
        }
    )*};
}

#[derive(Clone, Copy)]
pub struct Avx512(__m512d);

operators!(Avx512: Add add _mm512_add_pd, Sub sub _mm512_sub_pd, Mul mul _mm512_mul_pd, Div div _mm512_div_pd);

impl Avx512 {
    methods! {
        fn bits(self) -> __m512i { _mm512_castpd_si512(self.0) }
        fn of(bits: __m512i) -> Self { Self(_mm512_castsi512_pd(bits)) }
    }
}

impl Vector for Avx512 {
    const WIDTH: usize = 8;

    methods! {
        fn all(value: f64) -> Self { Self(_mm512_set1_pd(value)) }
        fn load(values: &[f64]) -> Self { Self(_mm512_loadu_pd(values[..8].as_ptr())) }
        fn store(self, values: &mut [f64]) { _mm512_storeu_pd(values[..8].as_mut_ptr(), self.0) }
        fn times_plus(self, factor: Self, term: Self) -> Self { Self(_mm512_fmadd_pd(self.0, factor.0, term.0)) }
        fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
            Self(_mm512_mask_blend_pd(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.0, other.0), otherwise.0, then.0))
        }
        fn if_equal_else(self, other: Self, otherwise: Self) -> (Self, u32) {
            let unequal = _mm512_cmp_pd_mask::<_CMP_NEQ_UQ>(self.0, other.0);
            (Self(_mm512_mask_blend_pd(unequal, self.0, otherwise.0)), unequal.into())
        }
        fn look_up(self, table: &Table) -> Self {
            Self(_mm512_permutex2var_pd(Self::load(table).0, self.bits(), Self::load(&table[8..]).0))
        }
        fn and_bits(self, mask: u64) -> Self { Self::of(_mm512_and_si512(self.bits(), Self::from_bits(mask).bits())) }
        fn xor_bits(self, other: Self) -> Self { Self::of(_mm512_xor_si512(self.bits(), other.bits())) }
        fn add_bits(self, other: Self) -> Self { Self::of(_mm512_add_epi64(self.bits(), other.bits())) }
        fn shift_left(self, places: u64) -> Self {
            Self::of(_mm512_sllv_epi64(self.bits(), Self::from_bits(places).bits()))
        }
        fn shift_right(self, places: u64) -> Self {
            Self::of(_mm512_srlv_epi64(self.bits(), Self::from_bits(places).bits()))
        }
    }
}

#[derive(Clone, Copy)]
pub struct Avx2(__m256d);

operators!(Avx2: Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd, Div div _mm256_div_pd);

impl Avx2 {
    methods! {
        fn bits(self) -> __m256i { _mm256_castpd_si256(self.0) }
        fn of(bits: __m256i) -> Self { Self(_mm256_castsi256_pd(bits)) }
    }
}

impl Vector for Avx2 {
    const WIDTH: usize = 4;

    methods! {
        fn all(value: f64) -> Self { Self(_mm256_set1_pd(value)) }
        fn load(values: &[f64]) -> Self { Self(_mm256_loadu_pd(values[..4].as_ptr())) }
        fn store(self, values: &mut [f64]) { _mm256_storeu_pd(values[..4].as_mut_ptr(), self.0) }
        fn times_plus(self, factor: Self, term: Self) -> Self { Self(_mm256_fmadd_pd(self.0, factor.0, term.0)) }
        fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
            Self(_mm256_blendv_pd(otherwise.0, then.0, _mm256_cmp_pd::<_CMP_LT_OQ>(self.0, other.0)))
        }
        fn if_equal_else(self, other: Self, otherwise: Self) -> (Self, u32) {
            let unequal = _mm256_cmp_pd::<_CMP_NEQ_UQ>(self.0, other.0);
            (Self(_mm256_blendv_pd(self.0, otherwise.0, unequal)), _mm256_movemask_pd(unequal) as u32)
        }
        // Four plain loads, as many processors gather slowly.
        fn look_up(self, table: &Table) -> Self {
            let at = std::mem::transmute::<__m256d, [usize; 4]>(self.0);
            Self(_mm256_setr_pd(table[at[0] % 16], table[at[1] % 16], table[at[2] % 16], table[at[3] % 16]))
        }
        fn and_bits(self, mask: u64) -> Self { Self(_mm256_and_pd(self.0, Self::from_bits(mask).0)) }
        fn xor_bits(self, other: Self) -> Self { Self(_mm256_xor_pd(self.0, other.0)) }
        fn add_bits(self, other: Self) -> Self { Self::of(_mm256_add_epi64(self.bits(), other.bits())) }
        fn shift_left(self, places: u64) -> Self {
            Self::of(_mm256_sllv_epi64(self.bits(), Self::from_bits(places).bits()))
        }
        fn shift_right(self, places: u64) -> Self {
            Self::of(_mm256_srlv_epi64(self.bits(), Self::from_bits(places).bits()))
        }
    }
}

/// Two vectors, whose instructions alternate. The steps for one depend on each other, and would leave the processor
/// idle.
#[derive(Clone, Copy)]
pub struct Pair<V>(V, V);

macro_rules! for_both {
    ($($name:ident($($vector:ident),*; $($other:ident: $type:ty),*);)*) => {$(
        #[inline(always)]
        fn $name(self, $($vector: Self,)* $($other: $type),*) -> Self {
            Self(self.0.$name($($vector.0,)* $($other),*), self.1.$name($($vector.1,)* $($other),*))
        }
    )*};
}

macro_rules! pair_operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<V: Vector> $operator for Pair<V> {
            type Output = Self;

            for_both! { $method(other;); }
        }
    )*};
}

pair_operators!(Add add, Sub sub, Mul mul, Div div);

impl<V: Vector> Vector for Pair<V> {
    const WIDTH: usize = 2 * V::WIDTH;

    #[inline(always)]
    fn all(value: f64) -> Self {
        Self(V::all(value), V::all(value))
    }

    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        Self(V::load(values), V::load(&values[V::WIDTH..]))
    }

    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        self.0.store(values);
        self.1.store(&mut values[V::WIDTH..]);
    }

    #[inline(always)]
    fn if_equal_else(self, other: Self, otherwise: Self) -> (Self, u32) {
        let (first, second) = (self.0.if_equal_else(other.0, otherwise.0), self.1.if_equal_else(other.1, otherwise.1));
        (Self(first.0, second.0), first.1 | (second.1 << V::WIDTH))
    }

    for_both! {
        times_plus(factor, term;);
        if_less(other, then, otherwise;);
        look_up(; table: &Table);
        and_bits(; mask: u64);
        xor_bits(other;);
        add_bits(other;);
        shift_left(; places: u64);
        shift_right(; places: u64);
    }
}
