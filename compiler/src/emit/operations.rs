//! Each elementwise operation as instructions, bit for bit as R does it, on a scalar or on a lane of a fused loop.
//! Whatever would give `NA` of an integer or a logical, or a warning, fails a guard.

use super::arithmetic::{self, LARGEST_INTEGER, alike, common_class, fitted};
use super::density;
use super::scalar::{Class, Scalar, WHOLE_BITS};
use crate::ir::{Binary, Builder, Compare, Mode, Ty, Unary, Value};
use crate::primitives::Operation;

#[derive(Clone, Copy, Default)]
pub struct Setting {
    /// Whole numbers should stay ints, as a subscript will be made of them.
    pub is_index: bool,
    /// It is the subscript itself, where `-0` is 0.
    pub is_subscript: bool,
    /// There may be no branch, and no int that differs between elements.
    pub in_lanes: bool,
}

impl Setting {
    pub const LANES: Self = Self { is_index: false, is_subscript: false, in_lanes: true };
}

/// `None` leaves these operands to the builtin.
pub fn apply(build: &mut Builder, operation: Operation, operands: &[Scalar], setting: Setting) -> Option<Scalar> {
    use Operation::*;
    match (operation, operands) {
        (Not | As(Mode::Logical), [x]) => {
            let truth = x.truth(build);
            return Some(Scalar::logical(if operation == Not { build.unary(Unary::Not, truth) } else { truth }));
        }
        (And | Or | Xor, [a, b]) => {
            let (left, right) = (a.truth(build), b.truth(build));
            return Some(Scalar::logical(match operation {
                Xor => build.compare(Compare::NotEqual, left, right),
                _ => build.binary(if operation == And { Binary::And } else { Binary::Or }, left, right),
            }));
        }
        (IfElse, &[test, yes, no]) => {
            (yes.class == no.class).then_some(())?;
            let [then, otherwise] = match yes.class {
                Class::Logical => [yes.value, no.value],
                _ if setting.in_lanes => [yes, no].map(|arm| arm.to_float(build)),
                _ => alike(build, yes, no),
            };
            let test = test.truth(build);
            return Some(Scalar::new(build.select(test, then, otherwise), yes.class));
        }
        (BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight, &[a, b]) => return bitwise(build, operation, a, b),
        _ => {}
    }
    let numbers: Vec<Scalar> = operands.iter().map(|&operand| counted(build, operand, setting)).collect();
    match (operation, &numbers[..]) {
        (Numeric(function), _) => {
            let floats: Vec<Value> = numbers.iter().map(|number| number.to_float(build)).collect();
            Some(Scalar::double(arithmetic::call(build, function, &floats)))
        }
        (IfLess, &[x, low, high]) => {
            let [low, high] = [low, high].map(|number| number.to_float(build));
            build.require_order(Compare::Less, low, high);
            Some(x)
        }
        (NormalDensity, &[x, mean, sd, log]) => {
            let floats = [x, mean, sd, log].map(|number| number.to_float(build));
            density::normal(build, floats, setting).map(Scalar::double)
        }
        (_, &[x]) => of_one(build, operation, x, setting),
        (Min | Max, &[first, ref others @ ..]) => {
            others.iter().try_fold(first, |so_far, &next| of_two(build, operation, so_far, next, setting))
        }
        (_, &[a, b]) => of_two(build, operation, a, b, setting),
        _ => None,
    }
}

/// A logical counts as an integer.
fn counted(build: &mut Builder, scalar: Scalar, setting: Setting) -> Scalar {
    if scalar.class != Class::Logical {
        return scalar;
    }
    let value = if setting.in_lanes { scalar.to_float(build) } else { scalar.to_int(build) };
    Scalar { value, class: Class::Integer, bits: 0 }
}

/// Two ints, or two floats that are not NaN.
fn comparable(build: &mut Builder, a: Scalar, b: Scalar) -> [Value; 2] {
    let [left, right] = alike(build, a, b);
    if a.may_be_nan(build) || b.may_be_nan(build) {
        build.require_order(Compare::Ordered, left, right);
    }
    [left, right]
}

fn of_two(build: &mut Builder, operation: Operation, a: Scalar, b: Scalar, setting: Setting) -> Option<Scalar> {
    let mut compared = |compare: Compare| {
        let [left, right] = comparable(build, a, b);
        Scalar::logical(build.compare(compare, left, right))
    };
    Some(match operation {
        Operation::Less => compared(Compare::Less),
        Operation::LessEqual => compared(Compare::LessEqual),
        Operation::Greater => compared(Compare::Greater),
        Operation::GreaterEqual => compared(Compare::GreaterEqual),
        Operation::Equal => compared(Compare::Equal),
        Operation::NotEqual => compared(Compare::NotEqual),
        Operation::Add => arithmetic::add(build, Binary::Add, a, b),
        Operation::Subtract => arithmetic::add(build, Binary::Subtract, a, b),
        Operation::Multiply => arithmetic::multiply(build, a, b, setting),
        Operation::Remainder => arithmetic::divide_evenly(build, Binary::Remainder, a, b, setting),
        Operation::Quotient => arithmetic::divide_evenly(build, Binary::Quotient, a, b, setting),
        Operation::Divide | Operation::Power => {
            let [left, right] = [a, b].map(|number| number.to_float(build));
            Scalar::double(match operation {
                Operation::Divide => build.binary(Binary::Divide, left, right),
                _ => arithmetic::power(build, left, right),
            })
        }
        Operation::Min | Operation::Max => {
            let (class, [left, right]) = (common_class(build, a, b), comparable(build, a, b));
            let value = build.binary(if operation == Operation::Min { Binary::Min } else { Binary::Max }, left, right);
            Scalar { value, class, bits: a.bits.max(b.bits) }
        }
        _ => return None,
    })
}

fn of_one(build: &mut Builder, operation: Operation, x: Scalar, setting: Setting) -> Option<Scalar> {
    let is_whole = x.is_int(build) || x.class == Class::Integer;
    let mut rounded = |rounding: Unary| match is_whole {
        true => Scalar { class: Class::Double, ..x },
        false => Scalar::double(build.unary(rounding, x.value)),
    };
    Some(match operation {
        Operation::Floor => rounded(Unary::Floor),
        Operation::Ceiling => rounded(Unary::Ceiling),
        Operation::Truncate => rounded(Unary::Truncate),
        // `round` keeps an integer's type, and the others give a double.
        Operation::Round if x.class == Class::Double => rounded(Unary::RoundEven),
        Operation::Add => x,
        Operation::Subtract => arithmetic::negate(build, x),
        Operation::Abs => Scalar { value: build.unary(Unary::Abs, x.value), ..x },
        Operation::Sign if x.class == Class::Double => {
            let mut beyond = |operation: Operation| {
                let zero = Scalar::whole_constant(build, 0, Class::Double);
                let is_beyond = of_two(build, operation, x, zero, setting)?;
                Some(counted(build, is_beyond, setting).value)
            };
            let (above, below) = (beyond(Operation::Greater)?, beyond(Operation::Less)?);
            Scalar { value: build.binary(Binary::Subtract, above, below), class: Class::Double, bits: 1 }
        }
        Operation::Sqrt => {
            let value = x.to_float(build);
            let is_negative = build.compare_bits(Compare::Less, value, 0);
            let is_silent = build.unary(Unary::Not, is_negative);
            build.require(is_silent);
            Scalar::double(build.unary(Unary::Sqrt, value))
        }
        Operation::As(Mode::Double) => Scalar { class: Class::Double, ..x },
        Operation::As(Mode::Integer) if x.class == Class::Integer => x,
        Operation::As(Mode::Integer) => {
            let whole = if setting.in_lanes {
                let truncated = build.unary(Unary::Truncate, x.value);
                arithmetic::without_negative_zero(build, truncated, Class::Integer)
            } else {
                x.to_int(build)
            };
            fitted(build, whole, Class::Integer, WHOLE_BITS)
        }
        // A lane cannot hold the `NA` that these look for.
        Operation::IsNa | Operation::IsFinite if is_whole => {
            Scalar::logical((!setting.in_lanes).then(|| build.bool(operation == Operation::IsFinite))?)
        }
        Operation::IsNa => {
            let is_number = build.compare(Compare::Ordered, x.value, x.value);
            Scalar::logical(build.unary(Unary::Not, is_number))
        }
        Operation::IsFinite => {
            let size = build.unary(Unary::Abs, x.value);
            Scalar::logical(build.compare_bits(Compare::Less, size, f64::INFINITY.to_bits()))
        }
        _ => return None,
    })
}

fn bitwise(build: &mut Builder, operation: Operation, a: Scalar, b: Scalar) -> Option<Scalar> {
    (a.class != Class::Logical && b.class != Class::Logical).then_some(())?;
    let natural = |build: &mut Builder, operand: Scalar| {
        let whole = operand.whole(build).value;
        build.require_range(whole, 0, LARGEST_INTEGER);
        whole
    };
    if let Operation::ShiftLeft | Operation::ShiftRight = operation {
        let distance = build.function.constant_of(b.value).filter(|_| build.ty(b.value) == Ty::Int);
        let scale = build.int(1_i64 << distance.filter(|distance| (0..31).contains(distance))?);
        let number = natural(build, a);
        let shifted = build.binary(
            if operation == Operation::ShiftLeft { Binary::Multiply } else { Binary::Quotient },
            number,
            scale,
        );
        return Some(fitted(build, shifted, Class::Integer, WHOLE_BITS));
    }
    (a.mode() == b.mode() && a.mode().is_some()).then_some(())?;
    let (left, right) = (natural(build, a), natural(build, b));
    let (both, either) = (build.binary(Binary::And, left, right), build.binary(Binary::Or, left, right));
    let result = match operation {
        Operation::BitAnd => both,
        Operation::BitOr => either,
        _ => build.binary(Binary::Subtract, either, both),
    };
    Some(Scalar::new(result, Class::Integer))
}
