//! `exp`, `log` and their kin on many doubles at once, with the very bits that the C library gives for each.
//!
//! The library rounds almost correctly. So SIMD code computes each result with ten more bits, and adds and subtracts
//! all that the library may be off by. Where both round to one double, that is the library's. The few others, and
//! arguments outside the ordinary range, go to the library itself.

mod exponential;
mod hyperbolic;
mod tables;
#[cfg(test)]
mod tests;
mod trigonometric;
mod vector;

use std::slice::from_raw_parts_mut;

use exponential::{Exp, Log, SmallPower, SparseExp};
pub use hyperbolic::apply_tanh as tanh_each;
use raot_macros::helper;
use trigonometric::Sine;
use vector::{Avx2, Avx512, Pair, Vector};

trait Function: Copy {
    /// The C library's result.
    fn of_one(self, x: f64) -> f64;

    /// Two doubles that enclose [`Function::of_one`], or a NaN.
    fn enclose<V: Vector>(self, x: V) -> [V; 2];
}

/// Applies `function` in place with the vectors `V`, and gives the elements that are too few for one.
#[inline(always)]
fn apply_with<V: Vector>(function: impl Function, values: &mut [f64]) -> &mut [f64] {
    let (whole, rest) = values.split_at_mut(values.len() / V::WIDTH * V::WIDTH);
    for block in whole.chunks_mut(256) {
        // A bit for each element that is still an argument. Calls between the vectors would stall them.
        let mut doubts = [0u64; 4];
        for (at, lanes) in (0..).step_by(V::WIDTH).zip(block.chunks_exact_mut(V::WIDTH)) {
            let x = V::load(lanes);
            let [low, high] = function.enclose(x);
            let (result, unequal) = low.if_equal_else(high, x);
            result.store(lanes);
            doubts[at / 64] |= u64::from(unequal) << (at % 64);
        }
        for (group, mut doubt) in block.chunks_mut(64).zip(doubts) {
            while doubt != 0 {
                let x = &mut group[doubt.trailing_zeros() as usize];
                *x = function.of_one(*x);
                doubt &= doubt - 1;
            }
        }
    }
    rest
}

#[target_feature(enable = "avx512f")]
fn apply_avx512(function: impl Function, values: &mut [f64]) {
    let rest = apply_with::<Pair<Pair<Avx512>>>(function, values);
    apply_singly(function, apply_with::<Avx512>(function, rest));
}

#[target_feature(enable = "avx2,fma")]
fn apply_avx2(function: impl Function, values: &mut [f64]) {
    let rest = apply_with::<Pair<Pair<Avx2>>>(function, values);
    apply_singly(function, apply_with::<Avx2>(function, rest));
}

fn apply_singly(function: impl Function, values: &mut [f64]) {
    values.iter_mut().for_each(|x| *x = function.of_one(*x));
}

fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
}

fn apply(function: impl Function, values: &mut [f64]) {
    if values.len() >= Avx512::WIDTH && is_x86_feature_detected!("avx512f") {
        // SAFETY: the processor has just been asked.
        unsafe { apply_avx512(function, values) }
    } else if values.len() >= Avx2::WIDTH && has_avx2() {
        // SAFETY: the same.
        unsafe { apply_avx2(function, values) }
    } else {
        apply_singly(function, values);
    }
}

/// Replaces each value by its exponential.
pub fn exp_each(values: &mut [f64]) {
    if SparseExp::suits(values) { apply(SparseExp, values) } else { apply(Exp, values) }
}

/// Replaces each value by its natural logarithm.
pub fn ln_each(values: &mut [f64]) {
    apply(Log, values);
}

/// Replaces each value by its sine.
pub fn sin_each(values: &mut [f64]) {
    apply(Sine::<false>, values);
}

/// Replaces each value by its cosine.
pub fn cos_each(values: &mut [f64]) {
    apply(Sine::<true>, values);
}

#[helper(effect = Private)]
unsafe extern "C" fn raot_exp_each(first: *mut f64, count: usize) {
    // SAFETY: generated code passes a buffer of its own, in which it has written that many.
    exp_each(unsafe { from_raw_parts_mut(first, count) });
}

#[helper(effect = Private)]
unsafe extern "C" fn raot_log_each(first: *mut f64, count: usize) {
    // SAFETY: as for `raot_exp_each`.
    ln_each(unsafe { from_raw_parts_mut(first, count) });
}

#[helper(effect = Private)]
unsafe extern "C" fn raot_cube_each(first: *mut f64, count: usize) {
    // SAFETY: as for `raot_exp_each`.
    apply(SmallPower::<3>, unsafe { from_raw_parts_mut(first, count) });
}

#[helper(effect = Private)]
unsafe extern "C" fn raot_fourth_power_each(first: *mut f64, count: usize) {
    // SAFETY: as for `raot_exp_each`.
    apply(SmallPower::<4>, unsafe { from_raw_parts_mut(first, count) });
}

#[helper(effect = Private)]
unsafe extern "C" fn raot_sin_each(first: *mut f64, count: usize) {
    // SAFETY: as for `raot_exp_each`.
    sin_each(unsafe { from_raw_parts_mut(first, count) });
}

#[helper(effect = Private)]
unsafe extern "C" fn raot_cos_each(first: *mut f64, count: usize) {
    // SAFETY: as for `raot_exp_each`.
    cos_each(unsafe { from_raw_parts_mut(first, count) });
}

#[helper(effect = Private)]
unsafe extern "C" fn raot_tanh_each(first: *mut f64, count: usize) {
    // SAFETY: as for `raot_exp_each`.
    tanh_each(unsafe { from_raw_parts_mut(first, count) });
}
