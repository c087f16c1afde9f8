//! Each function against the C library, with each kind of vector that the processor has.

use std::f64::consts::{FRAC_PI_2, LN_2};

use super::hyperbolic::{Tanh, apply_tanh};
use super::*;

/// Arguments of each kind. `RAOT_SAMPLES` asks for a longer run.
fn samples() -> usize {
    std::env::var("RAOT_SAMPLES").map_or(300_000, |count| count.parse().unwrap())
}

fn check(function: impl Function, arguments: &[f64]) {
    let compare = |apply: &dyn Fn(&mut [f64])| {
        let mut results = arguments.to_vec();
        apply(&mut results);
        for (&x, result) in arguments.iter().zip(results) {
            assert_eq!(result.to_bits(), function.of_one(x).to_bits(), "at {x:e}");
        }
    };
    compare(&|values| apply(function, values));
    if has_avx2() {
        // SAFETY: the processor has just been asked.
        compare(&|values| unsafe { apply_avx2(function, values) });
    }
}

fn check_everywhere(function: impl Function) {
    let mut state = 1u64;
    let mut bits = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        state ^ (state >> 29)
    };
    let kinds: [fn(f64, u64) -> f64; 11] = [
        |_, bits| f64::from_bits(bits),
        |x, _| x * 0.3,
        |x, _| x * 3.3,
        |x, _| x * 25.0,
        |x, _| x * 760.0,
        |x, _| x * 2e7,
        |x, _| (x * 45.0).exp(),
        |x, bits| 1.0 + x * 0.7f64.powi((bits % 16).pow(2) as i32 / 2),
        |x, bits| (x * 1e6).round() / (1 << (bits % 12)) as f64,
        |x, bits| (x * 10f64.powi((bits % 7) as i32)).round() * FRAC_PI_2,
        |x, bits| (x * 70.0).round() * LN_2 / 4.0 + x * 0.5f64.powi((bits % 60) as i32),
    ];
    for kind in kinds {
        for _ in 0..samples().div_ceil(10_007) {
            let draw = |_| kind(bits() as i64 as f64 / i64::MAX as f64, bits());
            check(function, &(0..10_007).map(draw).collect::<Vec<f64>>());
        }
    }
    let special = [0.0, 1.0, 22.0, 660.0, 745.1, 746.0, 5e-324, f64::MIN_POSITIVE, f64::MAX, f64::INFINITY, f64::NAN];
    let special: Vec<f64> = special.iter().flat_map(|&x| [x, -x]).cycle().take(140).collect();
    (0..=special.len()).for_each(|length| check(function, &special[..length]));
}

#[test]
fn exponentials_and_logarithms() {
    check_everywhere(Exp);
    check_everywhere(SparseExp);
    check_everywhere(Log);
}

#[test]
fn powers() {
    check_everywhere(SmallPower::<3>);
    check_everywhere(SmallPower::<4>);
}

#[test]
fn sines_and_cosines() {
    check_everywhere(Sine::<false>);
    check_everywhere(Sine::<true>);
}

#[test]
fn hyperbolic_tangents() {
    if Tanh::<true>.is_the_librarys() {
        check_everywhere(Tanh::<true>);
    } else if Tanh::<false>.is_the_librarys() {
        check_everywhere(Tanh::<false>);
    }
    let mut results: Vec<f64> = (-400..400).map(|step| f64::from(step) / 17.0).collect();
    let wanted: Vec<f64> = results.iter().map(|x| x.tanh()).collect();
    apply_tanh(&mut results);
    assert_eq!(results, wanted);
}
