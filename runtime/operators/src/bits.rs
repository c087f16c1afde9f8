//! Operations on the bits of integers.

use raot_core::{Integers, Kind, NA_INTEGER, Result, Value, bail, builtin};

use crate::elementwise::zip_map;

fn words<'a>(x: &'a Value, function: &str) -> Result<Integers<'a>> {
    if !matches!(x.kind(), Kind::Integer | Kind::Double) {
        bail!("unimplemented type '{}' in '{function}'\n", x.type_name());
    }
    x.integers()
}

#[inline]
fn combine(a: &Value, b: &Value, function: &str, operation: impl Fn(i32, i32) -> i32) -> Result<Value> {
    if matches!(a.kind(), Kind::Integer | Kind::Double) != matches!(b.kind(), Kind::Integer | Kind::Double) {
        bail!("'a' and 'b' must have the same type");
    }
    Ok(zip_map(&words(a, function)?, &words(b, function)?, |&a, &b| {
        if (a == NA_INTEGER) | (b == NA_INTEGER) { NA_INTEGER } else { operation(a, b) }
    }))
}

#[inline]
fn shift(a: &[i32], n: &[i32], operation: impl Fn(u32, u32) -> Option<u32>) -> Value {
    zip_map(a, n, |&a, &n| operation(a as u32, n as u32).filter(|_| a != NA_INTEGER).map_or(NA_INTEGER, |x| x as i32))
}

/// Bitwise and.
#[builtin(name = "bitwAnd", pure, returns = "integer[x]")]
fn and(a: &Value, b: &Value) -> Result<Value> {
    combine(a, b, "bitwAnd", |a, b| a & b)
}

/// Bitwise or.
#[builtin(name = "bitwOr", pure, returns = "integer[x]")]
fn or(a: &Value, b: &Value) -> Result<Value> {
    combine(a, b, "bitwOr", |a, b| a | b)
}

/// Bitwise exclusive or.
#[builtin(name = "bitwXor", pure, returns = "integer[x]")]
fn xor(a: &Value, b: &Value) -> Result<Value> {
    combine(a, b, "bitwXor", |a, b| a ^ b)
}

/// Bitwise not.
#[builtin(name = "bitwNot", pure, returns = "integer[x]")]
fn not(a: &Value) -> Result<Value> {
    Ok(Value::from_exact(words(a, "bitNot")?.iter().map(|&a| if a == NA_INTEGER { a } else { !a })))
}

/// Shifts to the left, as unsigned 32-bit numbers.
#[builtin(name = "bitwShiftL", pure, returns = "integer[x]")]
fn shift_left(a: &Value, n: Integers) -> Result<Value> {
    Ok(shift(&words(a, "bitShiftL")?, &n, u32::checked_shl))
}

/// Shifts to the right, as unsigned 32-bit numbers.
#[builtin(name = "bitwShiftR", pure, returns = "integer[x]")]
fn shift_right(a: &Value, n: Integers) -> Result<Value> {
    Ok(shift(&words(a, "bitShiftR")?, &n, u32::checked_shr))
}
