//! The elementary functions of the Math group.

use std::f64::consts::{LN_2, LN_10, PI};

use raot_core::{Complex, Dots, Kind, NA_COMPLEX, NA_REAL, Result, Value, bail, builtin, is_na_real, numbers, warn};

use crate::complex;
use crate::elementwise::{elements, into_kind, map_reusing, zip_map};

// The standard library computes these from formulas that round differently. C's accept any double.
unsafe extern "C" {
    safe fn asinh(x: f64) -> f64;
    safe fn acosh(x: f64) -> f64;
    safe fn atanh(x: f64) -> f64;
}

type ComplexFunction = Option<fn(Complex) -> Complex>;

fn require_number(x: &Value) -> Result<()> {
    if !x.kind().is_number() && x.kind() != Kind::Complex || x.inherits("factor") {
        bail!("non-numeric argument to mathematical function");
    }
    Ok(())
}

fn report_nans(produced: bool) {
    if produced {
        warn!("NaNs produced");
    }
}

/// The warning for complex numbers names the function.
fn report_complex_nans(produced: bool, name: &str) {
    if produced {
        warn!("NaNs produced in function \"{name}\"");
    }
}

#[inline]
fn unary(name: &str, x: Value, real: impl Fn(f64) -> f64, complex: ComplexFunction) -> Result<Value> {
    require_number(&x)?;
    if x.kind() == Kind::Complex {
        return unary_complex(name, x, complex);
    }
    let mut produced = false;
    let result = map_reusing(into_kind(x, Kind::Double)?, |x: f64| {
        let y = real(x);
        produced |= y.is_nan() & !x.is_nan();
        if x.is_nan() { x } else { y }
    });
    report_nans(produced);
    Ok(result)
}

/// The same, where `each` does to many numbers at once what `real` does to one.
#[inline]
fn in_lanes(
    name: &str,
    mut x: Value,
    each: fn(&mut [f64]),
    real: impl Fn(f64) -> f64,
    complex: ComplexFunction,
) -> Result<Value> {
    const FEWEST: usize = 16;
    let has_nan = |x: &Value| elements::<f64>(x).iter().fold(false, |any, x| any | x.is_nan());
    if x.kind() != Kind::Double || x.len() < FEWEST || has_nan(&x) {
        return unary(name, x, real, complex);
    }
    require_number(&x)?;
    each(x.slice_mut().unwrap_or_default());
    report_nans(has_nan(&x));
    Ok(x)
}

fn unary_complex(name: &str, x: Value, function: ComplexFunction) -> Result<Value> {
    let Some(function) = function else { bail!("unimplemented complex function") };
    let mut produced = false;
    let result = map_reusing(x, |z: Complex| {
        let w = if is_na_real(z.re) || is_na_real(z.im) { NA_COMPLEX } else { function(z) };
        produced |= w.is_nan() && !z.is_nan();
        w
    });
    report_complex_nans(produced, name);
    Ok(result)
}

/// A function of two recycled arguments. The attributes are those of the first that is as long as the result.
#[inline]
fn binary(
    name: &str,
    a: &Value,
    b: &Value,
    real: impl Fn(f64, f64) -> f64,
    complex: fn(Complex, Complex) -> Complex,
) -> Result<Value> {
    require_number(a)?;
    require_number(b)?;
    let mut produced = false;
    let is_complex = a.kind().max(b.kind()) == Kind::Complex;
    let result = if is_complex {
        zip_map(&a.to()?, &b.to()?, |&a: &Complex, &b: &Complex| {
            let w = if is_na_real(a.re) || is_na_real(b.re) { NA_COMPLEX } else { complex(a, b) };
            produced |= w.is_nan() && !a.is_nan() && !b.is_nan();
            w
        })
    } else {
        zip_map(&a.doubles()?, &b.doubles()?, |&a, &b| {
            if a.is_nan() | b.is_nan() {
                return if is_na_real(a) || is_na_real(b) { NA_REAL } else { f64::NAN };
            }
            let y = real(a, b);
            produced |= y.is_nan();
            y
        })
    };
    report_nans(produced && !is_complex);
    report_complex_nans(produced && is_complex, name);
    if result.is_empty() && !a.is_empty() {
        return Ok(result);
    }
    let model = if result.len() == a.len() { a } else { b };
    Ok(result.with_attributes_of(model))
}

/// `x` reduced to the period `(-half, half]`, which is exact.
fn centred(x: f64, half: f64) -> f64 {
    match x % (2.0 * half) {
        rest if rest <= -half => rest + 2.0 * half,
        rest if rest > half => rest - 2.0 * half,
        rest => rest,
    }
}

pub fn sin_pi(x: f64) -> f64 {
    if x.fract() == 0.0 { 0.0 } else { (PI * centred(x, 1.0)).sin() }
}

pub fn cos_pi(x: f64) -> f64 {
    if x.abs().fract() == 0.5 { 0.0 } else { (PI * (x.abs() % 2.0)).cos() }
}

pub fn tan_pi(x: f64) -> f64 {
    match centred(x, 0.5) {
        0.5 => f64::NAN,
        rest if rest.abs() == 0.25 => rest.signum(),
        rest => (PI * rest).tan() + 0.0,
    }
}

macro_rules! apply {
    ($name:literal, $x:ident, $real:expr, $complex:expr) => {
        unary($name, $x, $real, $complex)
    };
    ($name:literal, $x:ident, $real:expr, $complex:expr, $each:path) => {
        in_lanes($name, $x, $each, $real, $complex)
    };
}

macro_rules! functions {
    ($($(#[$doc:meta])* $name:literal $function:ident: $real:expr, $complex:expr $(, $each:path)?;)*) => {$(
        $(#[$doc])*
        #[builtin(name = $name, pure, primitive, group = "Math", returns = "double[x]")]
        fn $function(x: Value) -> Result<Value> {
            apply!($name, x, $real, $complex $(, $each)?)
        }
    )*};
}

functions! {
    /// The square root.
    "sqrt" sqrt: f64::sqrt, Some(|z| complex::csqrt(z));
    /// The exponential function.
    "exp" exp: f64::exp, Some(|z| complex::cexp(z)), raot_lanes::exp_each;
    /// `exp(x) - 1`, accurate near zero.
    "expm1" expm1: f64::exp_m1, None;
    /// `log(1 + x)`, accurate near zero.
    "log1p" log1p: f64::ln_1p, None;
    /// The logarithm to base 2.
    "log2" log2: f64::log2, Some(|z| complex::divide(complex::clog(z), LN_2.into()));
    /// The logarithm to base 10.
    "log10" log10: f64::log10, Some(|z| complex::divide(complex::clog(z), LN_10.into()));
    /// Rounds down.
    "floor" floor: numbers::whole::floor, None;
    /// Rounds up.
    "ceiling" ceiling: numbers::whole::ceiling, None;
    /// -1, 0 or 1.
    "sign" sign: |x| f64::from(i8::from(x > 0.0) - i8::from(x < 0.0)), None;
    /// The sine.
    "sin" sin: f64::sin, Some(|z| complex::csin(z)), raot_lanes::sin_each;
    /// The cosine.
    "cos" cos: f64::cos, Some(|z| complex::ccos(z)), raot_lanes::cos_each;
    /// The tangent.
    "tan" tan: f64::tan, Some(|z| complex::ctan(z));
    /// The inverse sine.
    "asin" asin: f64::asin, Some(complex::asin);
    /// The inverse cosine.
    "acos" acos: f64::acos, Some(complex::acos);
    /// The inverse tangent.
    "atan" atan: f64::atan, Some(complex::atan);
    /// The hyperbolic sine.
    "sinh" sinh: f64::sinh, Some(|z| complex::csinh(z));
    /// The hyperbolic cosine.
    "cosh" cosh: f64::cosh, Some(|z| complex::ccosh(z));
    /// The hyperbolic tangent.
    "tanh" tanh: f64::tanh, Some(|z| complex::ctanh(z)), raot_lanes::tanh_each;
    /// The inverse hyperbolic sine.
    "asinh" inverse_sinh: |x| asinh(x), Some(complex::asinh);
    /// The inverse hyperbolic cosine.
    "acosh" inverse_cosh: |x| acosh(x), Some(|z| complex::cacosh(z));
    /// The inverse hyperbolic tangent.
    "atanh" inverse_tanh: |x| atanh(x), Some(complex::atanh);
    /// `sin(pi * x)`, exact at multiples of a half.
    "sinpi" sinpi: sin_pi, None;
    /// `cos(pi * x)`, exact at multiples of a half.
    "cospi" cospi: cos_pi, None;
    /// `tan(pi * x)`, exact at multiples of a quarter.
    "tanpi" tanpi: tan_pi, None;
}

/// Rounds towards zero. Only methods use further arguments.
#[builtin(name = "trunc", pure, primitive, group = "Math", returns = "double[x]")]
fn trunc(x: Value, _dots: Dots) -> Result<Value> {
    unary("trunc", x, f64::trunc, None)
}

/// The absolute value.
#[builtin(name = "abs", pure, primitive, group = "Math", returns = "mode[x]")]
fn abs(x: Value) -> Result<Value> {
    require_number(&x)?;
    match x.kind() {
        Kind::Double => Ok(map_reusing(x, f64::abs)),
        Kind::Complex => complex::modulus(&x),
        _ => Ok(map_reusing(into_kind(x, Kind::Integer)?, i32::wrapping_abs)),
    }
}

/// The logarithm, by default the natural one.
#[builtin(name = "log", matches_names, pure, primitive, group = "Math", returns = "double[x]")]
fn log(x: Value, #[default = "exp(1)"] base: Option<&Value>) -> Result<Value> {
    let Some(base) = base else { return in_lanes("log", x, raot_lanes::ln_each, f64::ln, Some(|z| complex::clog(z))) };
    let real = |x: f64, base: f64| match base {
        10.0 => x.log10(),
        2.0 => x.log2(),
        _ => x.ln() / base.ln(),
    };
    binary("log", &x, base, real, |z, base| complex::divide(complex::clog(z), complex::clog(base)))
}

/// The angle of the point `(x, y)`.
#[builtin(name = "atan2", pure, returns = "double[x]")]
fn atan2(y: &Value, x: &Value) -> Result<Value> {
    binary("atan2", y, x, f64::atan2, complex::atan2)
}

pub fn whole_digits(digits: f64) -> i32 {
    numbers::whole::floor(digits + 0.5) as i32
}

fn require_digits(digits: &Value) -> Result<()> {
    if digits.kind() == Kind::Complex {
        bail!("non-numeric argument to mathematical function");
    }
    if digits.is_empty() {
        bail!("invalid second argument of length 0");
    }
    Ok(())
}

/// Rounds to decimal places, and halves to even.
#[builtin(name = "round", matches_names, pure, primitive, group = "Math", returns = "double[x]")]
fn round(x: Value, #[default = "0"] digits: &Value) -> Result<Value> {
    require_digits(digits)?;
    if x.kind() == Kind::Double && elements::<f64>(digits) == [0.0] {
        return Ok(map_reusing(x, numbers::whole::nearest));
    }
    let real = |x, digits| numbers::round(x, whole_digits(digits));
    binary("round", &x, digits, real, |z, digits| {
        Complex::new(numbers::round(z.re, whole_digits(digits.re)), numbers::round(z.im, whole_digits(digits.re)))
    })
}

/// Rounds to significant digits.
#[builtin(name = "signif", matches_names, pure, primitive, group = "Math", returns = "double[x]")]
fn signif(x: &Value, #[default = "6"] digits: &Value) -> Result<Value> {
    require_digits(digits)?;
    let real = |x, digits| numbers::signif(x, whole_digits(digits));
    binary("signif", x, digits, real, |z, digits| complex::signif(z, whole_digits(digits.re)))
}
