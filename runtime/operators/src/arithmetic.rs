//! The arithmetic operators.

use std::ops::{Add, Div, Mul, Sub};

use raot_core::{Complex, Kind, NA_INTEGER, Result, Value, bail, builtin, numbers, try_with_capacity, warn};

use crate::complex;
use crate::elementwise::{Inherit, ResultAttributes, into_kind, map_reusing, with_structure_of, zip_reusing};

/// One operator on each type of number.
trait Operator {
    /// Whether two integers give an integer.
    const KEEPS_INTEGERS: bool = true;

    fn doubles(a: f64, b: f64) -> f64;

    /// Wide enough to show an overflow. `None` is an NA that needs no warning.
    fn integers(_: i32, _: i32) -> Option<i64> {
        None
    }

    const COMPLEX: Option<fn(Complex, Complex) -> Complex> = None;
}

macro_rules! machine_operator {
    ($($operator:ident $method:ident $complex:path),*) => {$(
        struct $operator;

        impl Operator for $operator {
            #[inline]
            fn doubles(a: f64, b: f64) -> f64 {
                a.$method(b)
            }

            #[inline]
            fn integers(a: i32, b: i32) -> Option<i64> {
                Some(i64::from(a).$method(i64::from(b)))
            }

            const COMPLEX: Option<fn(Complex, Complex) -> Complex> = Some($complex);
        }
    )*};
}

machine_operator!(Plus add Complex::add, Minus sub Complex::sub, Times mul complex::multiply);

struct Divide;

impl Operator for Divide {
    const KEEPS_INTEGERS: bool = false;
    const COMPLEX: Option<fn(Complex, Complex) -> Complex> = Some(complex::divide);

    #[inline]
    fn doubles(a: f64, b: f64) -> f64 {
        a.div(b)
    }
}

struct Power;

impl Operator for Power {
    const KEEPS_INTEGERS: bool = false;
    const COMPLEX: Option<fn(Complex, Complex) -> Complex> = Some(complex::power);

    #[inline]
    fn doubles(a: f64, b: f64) -> f64 {
        numbers::power(a, b)
    }
}

/// By way of doubles, which is exact and vectorises. It has no meaning for `NA` or a divisor of zero.
#[inline]
fn floored_quotient(a: i32, b: i32) -> i32 {
    /// Adding this rounds a number to a whole one, which then stands in the lowest bits.
    const ROUNDER: f64 = 1.5 / f64::EPSILON;
    let quotient = f64::from(a) / f64::from(b);
    let rounded = quotient + ROUNDER;
    (rounded.to_bits() as i32).wrapping_sub(i32::from(rounded - ROUNDER > quotient))
}

struct Modulo;

impl Operator for Modulo {
    #[inline]
    fn doubles(a: f64, b: f64) -> f64 {
        if a.abs() > b.abs() * 2.0_f64.powi(63) && (a / b).is_finite() {
            warn!("probable complete loss of accuracy in modulus");
        }
        numbers::modulo(a, b)
    }

    #[inline]
    fn integers(a: i32, b: i32) -> Option<i64> {
        (b != 0).then_some(a.wrapping_sub(floored_quotient(a, b).wrapping_mul(b)).into())
    }
}

struct FloorDivide;

impl Operator for FloorDivide {
    #[inline]
    fn doubles(a: f64, b: f64) -> f64 {
        numbers::floor_divide(a, b)
    }

    #[inline]
    fn integers(a: i32, b: i32) -> Option<i64> {
        (b != 0).then_some(floored_quotient(a, b).into())
    }
}

/// Null, logical, integer, double or complex.
fn is_operand(kind: Kind) -> bool {
    kind <= Kind::Complex && kind != Kind::Raw
}

fn binary<Op: Operator>(left: Value, right: Option<Value>) -> Result<Value> {
    let Some(right) = right else { bail!("invalid unary operator") };
    if let (Some(a), Some(b)) = (left.immediate_double(), right.immediate_double()) {
        return Ok(Op::doubles(a, b).into());
    }
    if !is_operand(left.kind()) || !is_operand(right.kind()) {
        bail!("non-numeric argument to binary operator");
    }
    let kind = left.kind().max(right.kind()).max(if Op::KEEPS_INTEGERS { Kind::Integer } else { Kind::Double });
    let attributes = match ResultAttributes::of(&left, &right, Inherit::Everything) {
        // R finds that a vector is too long for an array only after it has computed, and warned of any overflow.
        Err(error) if kind == Kind::Integer && left.dim().is_some() != right.dim().is_some() => {
            on_integers::<Op>(into_kind(left, kind)?, into_kind(right, kind)?);
            return Err(error);
        }
        attributes => attributes?,
    };
    let (left, right) = (into_kind(left, kind)?, into_kind(right, kind)?);
    Ok(attributes.apply(match (kind, Op::COMPLEX) {
        (Kind::Integer, _) if Op::KEEPS_INTEGERS => on_integers::<Op>(left, right),
        (Kind::Complex, Some(_)) => on_complex::<Op>(left, right),
        (Kind::Complex, None) => bail!("unimplemented complex operation"),
        _ => zip_reusing(left, right, Op::doubles),
    }))
}

fn on_integers<Op: Operator>(left: Value, right: Value) -> Value {
    let mut overflowed = false;
    let result = zip_reusing(left, right, |a: i32, b: i32| {
        let Some(wide) = Op::integers(a, b) else { return NA_INTEGER };
        let present = (a != NA_INTEGER) & (b != NA_INTEGER);
        let fits = wide.unsigned_abs() <= i32::MAX as u64;
        overflowed |= present & !fits;
        if present & fits { wide as i32 } else { NA_INTEGER }
    });
    if overflowed {
        warn!("NAs produced by integer overflow");
    }
    result
}

#[inline(never)]
fn on_complex<Op: Operator>(left: Value, right: Value) -> Value {
    // Naming the constant inside the loop lets the operation be inlined.
    zip_reusing(left, right, |a, b| Op::COMPLEX.map_or(a, |operation| operation(a, b)))
}

/// The operand of a unary sign, where a logical counts as an integer.
fn signed(x: Value) -> Result<Value> {
    match x.kind() {
        Kind::Logical => Ok(with_structure_of(Value::from_slice(&x.integers()?), &x)),
        Kind::Integer | Kind::Double | Kind::Complex => Ok(x),
        _ => bail!("invalid argument to unary operator"),
    }
}

/// Addition.
/// Differs from R: in two things that R leaves open, for all arithmetic. `attributes()` lists a result's names and
/// dimensions last, as R does unless it overwrites a temporary operand. Where `NA` meets `NaN`, in sums and products
/// too, the result can be the other of the two.
#[builtin(name = "+", pure, primitive, group = "Ops")]
fn add(e1: Value, e2: Option<Value>) -> Result<Value> {
    if e2.is_some() { binary::<Plus>(e1, e2) } else { signed(e1) }
}

/// Subtraction and negation.
#[builtin(name = "-", pure, primitive, group = "Ops")]
fn subtract(e1: Value, e2: Option<Value>) -> Result<Value> {
    if e2.is_some() {
        return binary::<Minus>(e1, e2);
    }
    let x = signed(e1)?;
    Ok(match x.kind() {
        // NA is the one integer that is its own wrapped negation.
        Kind::Integer => map_reusing(x, i32::wrapping_neg),
        Kind::Double => map_reusing(x, |x: f64| -x),
        _ => map_reusing(x, |x: Complex| -x),
    })
}

/// Multiplication.
#[builtin(name = "*", pure, primitive, group = "Ops")]
fn multiply(e1: Value, e2: Option<Value>) -> Result<Value> {
    binary::<Times>(e1, e2)
}

/// Division.
#[builtin(name = "/", pure, primitive, group = "Ops")]
fn divide(e1: Value, e2: Option<Value>) -> Result<Value> {
    binary::<Divide>(e1, e2)
}

/// Raising to a power.
#[builtin(name = "^", pure, primitive, group = "Ops")]
fn power(e1: Value, e2: Option<Value>) -> Result<Value> {
    if e1.kind() == Kind::Double && !e1.has_attributes() && e2.as_ref().and_then(Value::immediate_double) == Some(2.0) {
        return Ok(map_reusing(e1, |x: f64| x * x));
    }
    if e1.kind() == Kind::Complex && e2.as_ref().and_then(Value::immediate_double) == Some(2.0) {
        let attributes = ResultAttributes::of(&e1, &2.0.into(), Inherit::Everything)?;
        return Ok(attributes.apply(map_reusing(e1, complex::square)));
    }
    binary::<Power>(e1, e2)
}

/// The remainder, with the sign of the divisor.
#[builtin(name = "%%", pure, primitive, group = "Ops")]
fn modulo(e1: Value, e2: Option<Value>) -> Result<Value> {
    binary::<Modulo>(e1, e2)
}

/// The quotient, rounded down.
#[builtin(name = "%/%", pure, primitive, group = "Ops")]
fn floor_divide(e1: Value, e2: Option<Value>) -> Result<Value> {
    binary::<FloorDivide>(e1, e2)
}

/// Subtracts one number from each column of a plain matrix of doubles, or divides by it. `NULL` for other operands.
#[builtin(name = ".sweep_columns", pure)]
fn sweep_columns(x: &Value, numbers: &Value, divides: bool) -> Result<Option<Value>> {
    let operands = x.slice::<f64>().zip(numbers.slice::<f64>()).zip(x.matrix_shape());
    let Some(((cells, numbers), (rows @ 1.., _))) = operands.filter(|_| !x.is_object() && !numbers.is_object()) else {
        return Ok(None);
    };
    let attributes = ResultAttributes::of(x, &0.0.into(), Inherit::Everything)?;
    let mut swept = try_with_capacity(cells.len())?;
    for (column, number) in cells.chunks_exact(rows).zip(numbers) {
        swept.extend(column.iter().map(|cell| if divides { cell / number } else { cell - number }));
    }
    Ok((swept.len() == cells.len()).then(|| attributes.apply(swept.into())))
}
