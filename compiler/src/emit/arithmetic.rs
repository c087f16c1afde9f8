//! The four rules, and division with a remainder, on numbers that are not logical.

use super::Setting;
use super::scalar::{Class, INTEGER_BITS, Scalar, WHOLE_BITS};
use crate::ir::{Binary, Builder, Compare, Op, Ty, Unary, Value};
use crate::primitives::Numeric;

pub const LARGEST_INTEGER: i64 = i32::MAX as i64;
const LARGEST_WHOLE: i64 = (1 << WHOLE_BITS) - 1;

const POWER: Numeric = Numeric::new("raot_power").total();
const MODULO: Numeric = Numeric::new("raot_modulo");
const FLOOR_DIVIDE: Numeric = Numeric::new("raot_floor_divide");

pub fn common_class(build: &mut Builder, a: Scalar, b: Scalar) -> Class {
    match (a.class, b.class) {
        (Class::Double, _) | (_, Class::Double) => Class::Double,
        (Class::Either(first), Class::Either(second)) => Class::Either(build.binary(Binary::And, first, second)),
        (either @ Class::Either(_), _) | (_, either) => either,
    }
}

/// Two ints, or else two floats.
pub fn alike(build: &mut Builder, a: Scalar, b: Scalar) -> [Value; 2] {
    if a.is_int(build) && b.is_int(build) { [a.value, b.value] } else { [a, b].map(|number| number.to_float(build)) }
}

fn require_if(build: &mut Builder, premise: Value, condition: Value) {
    let is_exempt = build.unary(Unary::Not, premise);
    let holds = build.binary(Binary::Or, is_exempt, condition);
    build.require(holds);
}

/// A result whose magnitude may need `bits`, checked to fit its class.
pub fn fitted(build: &mut Builder, value: Value, class: Class, bits: u8) -> Scalar {
    let is_int = build.ty(value) == Ty::Int;
    if matches!(class, Class::Either(_)) || class == Class::Integer && !is_int {
        let fits = if is_int {
            build.in_range(value, -LARGEST_INTEGER, LARGEST_INTEGER)
        } else {
            let (size, limit) = (build.unary(Unary::Abs, value), build.float(LARGEST_INTEGER as f64));
            build.compare(Compare::LessEqual, size, limit)
        };
        let is_integer = Scalar::new(value, class).is_integer(build);
        require_if(build, is_integer, fits);
    }
    let (limit, largest) =
        if class == Class::Integer { (INTEGER_BITS, LARGEST_INTEGER) } else { (WHOLE_BITS, LARGEST_WHOLE) };
    if is_int && bits >= limit {
        build.require_range(value, -largest, largest);
    }
    Scalar { value, class, bits: bits.min(limit) }
}

/// An integer has no `-0`.
pub fn without_negative_zero(build: &mut Builder, float: Value, class: Class) -> Value {
    if class == Class::Double {
        return float;
    }
    let (is_integer, zero) = (Scalar::new(float, class).is_integer(build), build.float(0.0));
    let positive = build.binary(Binary::Add, float, zero);
    build.select(is_integer, positive, float)
}

pub fn call(build: &mut Builder, function: Numeric, operands: &[Value]) -> Value {
    let result = build.push(Op::Numeric(function), operands, Ty::Float);
    // R warns where a function makes a NaN.
    if !function.is_total {
        build.require_order(Compare::Ordered, result, result);
    }
    result
}

pub fn add(build: &mut Builder, binary: Binary, a: Scalar, b: Scalar) -> Scalar {
    let (class, [left, right]) = (common_class(build, a, b), alike(build, a, b));
    let sum = build.binary(binary, left, right);
    fitted(build, sum, class, a.bits.max(b.bits) + 1)
}

pub fn negate(build: &mut Builder, x: Scalar) -> Scalar {
    match build.function.constant_of(x.value).filter(|&constant| x.is_int(build) && constant != 0) {
        Some(constant) => Scalar::whole_constant(build, -constant, x.class),
        None if x.class == Class::Integer && x.is_int(build) => {
            Scalar { value: build.unary(Unary::Negate, x.value), ..x }
        }
        None => {
            let value = x.to_float(build);
            let value = build.unary(Unary::Negate, value);
            Scalar::new(without_negative_zero(build, value, x.class), x.class)
        }
    }
}

pub fn multiply(build: &mut Builder, a: Scalar, b: Scalar, setting: Setting) -> Scalar {
    let class = common_class(build, a, b);
    if !(a.is_int(build) && b.is_int(build) && (class == Class::Integer || setting.is_index)) {
        let [left, right] = [a, b].map(|factor| factor.to_float(build));
        let product = build.binary(Binary::Multiply, left, right);
        let product = without_negative_zero(build, product, class);
        return fitted(build, product, class, WHOLE_BITS);
    }
    for factor in [a, b].into_iter().filter(|factor| factor.bits > INTEGER_BITS) {
        build.require_range(factor.value, -LARGEST_INTEGER, LARGEST_INTEGER);
    }
    let product = build.binary(Binary::Multiply, a.value, b.value);
    let is_positive = |factor: Scalar| build.function.constant_of(factor.value).is_some_and(|constant| constant > 0);
    if class != Class::Integer && !setting.is_subscript && !is_positive(a) && !is_positive(b) {
        let (is_zero, least) =
            (build.compare_bits(Compare::Equal, product, 0), build.binary(Binary::Min, a.value, b.value));
        let has_no_sign = build.compare_bits(Compare::GreaterEqual, least, 0);
        require_if(build, is_zero, has_no_sign);
    }
    fitted(build, product, class, a.bits.min(INTEGER_BITS) + b.bits.min(INTEGER_BITS))
}

pub fn power(build: &mut Builder, base: Value, exponent: Value) -> Value {
    let function = match build.function.constant_of(exponent).map(|bits| f64::from_bits(bits as u64)) {
        Some(2.0) => return build.binary(Binary::Multiply, base, base),
        Some(3.0) => POWER.in_bulk("raot_cube_each"),
        Some(4.0) => POWER.in_bulk("raot_fourth_power_each"),
        _ => POWER,
    };
    call(build, function, &[base, exponent])
}

/// `%%` or `%/%`.
pub fn divide_evenly(build: &mut Builder, binary: Binary, a: Scalar, b: Scalar, setting: Setting) -> Scalar {
    let class = common_class(build, a, b);
    if a.is_int(build) && b.is_int(build) {
        build.require_range(b.value, 1, LARGEST_WHOLE);
        if a.bits >= WHOLE_BITS - 1 {
            // Beyond this R warns of lost accuracy.
            build.require_range(a.value, -(LARGEST_WHOLE >> 2), LARGEST_WHOLE >> 2);
        }
        let bits = if binary == Binary::Remainder { b.bits } else { a.bits };
        return Scalar { value: build.binary(binary, a.value, b.value), class, bits };
    }
    let floats = [a, b].map(|number| number.to_float(build));
    let in_general = |build: &mut Builder| {
        let result = call(build, if binary == Binary::Remainder { MODULO } else { FLOOR_DIVIDE }, &floats);
        without_negative_zero(build, result, class)
    };
    if setting.in_lanes {
        let result = in_general(build);
        return fitted(build, result, class, WHOLE_BITS);
    }
    // Doubles that hold positive whole numbers, as they mostly do here, divide faster as integers.
    let [(dividend, first), (divisor, second)] = floats.map(|number| {
        let whole = build.unary(Unary::ToInt, number);
        let back = build.unary(Unary::ToFloat, whole);
        let (is_whole, is_small) =
            (build.compare(Compare::Equal, back, number), build.in_range(whole, 1, LARGEST_WHOLE >> 2));
        (whole, build.binary(Binary::And, is_whole, is_small))
    });
    let are_whole = build.binary(Binary::And, first, second);
    let (general, done) = (build.branch(are_whole), build.new_block(&[Ty::Float]));
    let exact = build.binary(binary, dividend, divisor);
    let exact = build.unary(Unary::ToFloat, exact);
    build.jump(done, &[exact]);
    build.block = general;
    let result = in_general(build);
    build.fall_into(done, &[result]);
    fitted(build, build.param(done, 0), class, WHOLE_BITS)
}
