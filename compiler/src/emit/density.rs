//! The normal density as arithmetic, so that it runs in SIMD. The steps are the runtime's.

use super::Setting;
use super::arithmetic::call;
use crate::ir::Binary::{Add, Divide, Multiply, Subtract};
use crate::ir::{Builder, Compare, Ty, Unary, Value};
use crate::primitives::{EXP, LOG};

const LN_SQRT_2PI: f64 = 0.918_938_533_204_672_8;
const FRAC_1_SQRT_2PI: f64 = 0.398_942_280_401_432_7;
const FAR: f64 = 5.0;
/// Beyond this the standard density underflows.
const VANISHING: f64 = 38.568_041_815_493_34;

pub fn normal(build: &mut Builder, [x, mean, sd, log]: [Value; 4], setting: Setting) -> Option<Value> {
    let is_log = build.function.constant_of(log)? != 0;
    build.require_bits(Compare::Greater, sd, 0);
    build.require_bits(Compare::Less, sd, f64::INFINITY.to_bits());
    let deviation = build.binary(Subtract, x, mean);
    let z = build.binary(Divide, deviation, sd);
    let z = build.unary(Unary::Abs, z);
    let density = match (is_log, setting.in_lanes) {
        (true, _) => logarithm(build, z, sd),
        (_, true) => height(build, z, sd),
        _ => branching_height(build, z, sd),
    };
    build.require_order(Compare::Ordered, density, density);
    Some(density)
}

fn product(build: &mut Builder, factors: [Value; 3]) -> Value {
    let first_two = build.binary(Multiply, factors[0], factors[1]);
    build.binary(Multiply, first_two, factors[2])
}

fn logarithm(build: &mut Builder, z: Value, sd: Value) -> Value {
    let [half, offset] = [0.5, LN_SQRT_2PI].map(|number| build.float(number));
    let (square, spread) = (product(build, [half, z, z]), call(build, LOG, &[sd]));
    let standard = build.binary(Add, offset, square);
    let total = build.binary(Add, standard, spread);
    build.unary(Unary::Negate, total)
}

/// A lane of a fused loop pays for the far tail. A scalar only does where it is needed.
fn branching_height(build: &mut Builder, z: Value, sd: Value) -> Value {
    let is_near = build.compare_bits(Compare::Less, z, FAR.to_bits());
    let (far, done) = (build.branch(is_near), build.new_block(&[Ty::Float]));
    let most = bell(build, z);
    let near = near_height(build, most, sd);
    build.jump(done, &[near]);
    build.block = far;
    let tail = height(build, z, sd);
    build.fall_into(done, &[tail]);
    build.param(done, 0)
}

fn bell(build: &mut Builder, z: Value) -> Value {
    let less_half = build.float(-0.5);
    let exponent = product(build, [less_half, z, z]);
    call(build, EXP, &[exponent])
}

fn near_height(build: &mut Builder, bell: Value, sd: Value) -> Value {
    let peak = build.float(FRAC_1_SQRT_2PI);
    let standard = build.binary(Multiply, peak, bell);
    build.binary(Divide, standard, sd)
}

/// Far out, the square of `z` is split so that its larger part is exact.
fn height(build: &mut Builder, z: Value, sd: Value) -> Value {
    let [less_half, far, grid, peak, vanishing, zero] =
        [-0.5, FAR, 65536.0, FRAC_1_SQRT_2PI, VANISHING, 0.0].map(|number| build.float(number));
    let (is_near, has_vanished) = (build.compare(Compare::Less, z, far), build.compare(Compare::Greater, z, vanishing));
    let scaled = build.binary(Multiply, z, grid);
    let rounded = build.unary(Unary::RoundEven, scaled);
    let on_grid = build.binary(Divide, rounded, grid);
    let coarse = build.select(is_near, z, on_grid);
    let fine = build.binary(Subtract, z, coarse);

    let most = bell(build, coarse);
    let half_fine = build.binary(Multiply, less_half, fine);
    let slope = build.binary(Subtract, half_fine, coarse);
    let exponent = build.binary(Multiply, slope, fine);
    let rest = call(build, EXP, &[exponent]);

    let (top, both) = (build.binary(Divide, peak, sd), build.binary(Multiply, most, rest));
    let tail = build.binary(Multiply, top, both);
    let tail = build.select(has_vanished, zero, tail);
    let near = near_height(build, most, sd);
    build.select(is_near, near, tail)
}
