//! Arithmetic on a complex number as its two parts. A NaN fails a guard, as R then has rules of its own.

use super::small_algebra::are_numbers;
use crate::ir::{Binary, Builder, Compare, Helper, Op, Ty, Unary, Value};
use crate::primitives::Operation;

pub type Parts = [Value; 2];

/// Past this, a power is less code as a call.
pub const LARGEST_EXPONENT: u32 = 64;

/// `None` leaves the operation to the builtin.
pub fn apply(build: &mut Builder, operation: Operation, operands: &[Parts]) -> Option<Parts> {
    let mut each_part = |binary: Binary, [z, w]: [Parts; 2]| [0, 1].map(|part| build.binary(binary, z[part], w[part]));
    let result = match (operation, operands) {
        (Operation::Add, &[z, w]) => each_part(Binary::Add, [z, w]),
        (Operation::Subtract, &[z, w]) => each_part(Binary::Subtract, [z, w]),
        (Operation::Subtract, &[z]) => z.map(|part| build.unary(Unary::Negate, part)),
        (Operation::Multiply, &[z, w]) => product(build, z, w),
        (Operation::Divide, &[z, w]) => {
            let room = build.push(Op::Scratch(1), &[], Ty::Pointer);
            let real = build.call(Helper::ComplexQuotient, &[z[0], z[1], w[0], w[1], room]);
            let first = build.int(0);
            [real, build.push(Op::LoadElement(crate::ir::Mode::Double), &[room, first], Ty::Float)]
        }
        _ => return None,
    };
    Some(checked(build, result))
}

/// By repeated squaring, for an exponent of at least two.
pub fn power(build: &mut Builder, base: Parts, exponent: u32) -> Parts {
    let [real, imaginary] = base.map(|part| build.compare_bits(Compare::NotEqual, part, 0));
    let is_not_zero = build.binary(Binary::Or, real, imaginary);
    let (zero, mut square) = (build.float(0.0), base);
    let mut result = [build.float(1.0), zero];
    for bit in 0..=exponent.ilog2() {
        square = if bit == 0 { square } else { product(build, square, square) };
        result = if exponent >> bit & 1 == 1 { product(build, result, square) } else { result };
    }
    checked(build, result);
    let is_number = are_numbers(build, &base);
    build.require(is_number);
    result.map(|part| build.select(is_not_zero, part, zero))
}

fn product(build: &mut Builder, [a, b]: Parts, [c, d]: Parts) -> Parts {
    let [ac, bd, ad, bc] = [(a, c), (b, d), (a, d), (b, c)].map(|(x, y)| build.binary(Binary::Multiply, x, y));
    [build.binary(Binary::Subtract, ac, bd), build.binary(Binary::Add, ad, bc)]
}

pub fn checked(build: &mut Builder, number: Parts) -> Parts {
    let is_number = are_numbers(build, &number);
    build.require(is_number);
    number
}

/// Compares `Mod(z)` with a number. The square tells, unless it is too close to call or out of range.
pub fn modulus_to_compare(build: &mut Builder, [real, imaginary]: Parts, bound: f64) -> Value {
    let [first, second] = [real, imaginary].map(|part| build.binary(Binary::Multiply, part, part));
    let square = build.binary(Binary::Add, first, second);
    let [is_below, is_above] = [(Compare::Less, 1.0 - 1e-9), (Compare::Greater, 1.0 + 1e-9)]
        .map(|(compare, margin)| build.compare_bits(compare, square, (bound * bound * margin).to_bits()));
    let (is_clear, [low, high]) =
        (build.binary(Binary::Or, is_below, is_above), [0.0, 2.0 * bound].map(|side| build.float(side)));
    let (close, done) = (build.branch(is_clear), build.new_block(&[Ty::Float]));
    let stand_in = build.select(is_below, low, high);
    build.jump(done, &[stand_in]);
    build.block = close;
    let exact = modulus(build, [real, imaginary]);
    build.fall_into(done, &[exact]);
    build.param(done, 0)
}

pub fn modulus(build: &mut Builder, number: Parts) -> Value {
    super::arithmetic::call(build, crate::primitives::Numeric::new("hypot"), &number)
}
