//! Complex numbers: their construction, their parts, and the functions of one of them.

use raot_core::{Complex, Doubles, Kind, NA_COMPLEX, Result, Value, bail, builtin, is_na_real, numbers, try_filled};

use crate::elementwise::elements;

// C passes a complex number as it does a struct of two doubles, and these functions accept any.
unsafe extern "C" {
    pub safe fn csqrt(z: Complex) -> Complex;
    pub safe fn cexp(z: Complex) -> Complex;
    pub safe fn clog(z: Complex) -> Complex;
    pub safe fn csin(z: Complex) -> Complex;
    pub safe fn ccos(z: Complex) -> Complex;
    pub safe fn ctan(z: Complex) -> Complex;
    pub safe fn csinh(z: Complex) -> Complex;
    pub safe fn ccosh(z: Complex) -> Complex;
    pub safe fn ctanh(z: Complex) -> Complex;
    pub safe fn cacosh(z: Complex) -> Complex;
    safe fn casin(z: Complex) -> Complex;
    safe fn cacos(z: Complex) -> Complex;
    safe fn catan(z: Complex) -> Complex;
    safe fn casinh(z: Complex) -> Complex;
    safe fn catanh(z: Complex) -> Complex;
    safe fn cpow(z: Complex, exponent: Complex) -> Complex;
}

/// On a branch cut along the real axis, R takes the limit from below on the right and from above on the left.
fn beside_real_cut(z: Complex) -> Complex {
    if z.im == 0.0 && z.re.abs() > 1.0 { Complex::new(z.re, 0.0_f64.copysign(-z.re)) } else { z }
}

fn beside_imaginary_cut(z: Complex) -> Complex {
    if z.re == 0.0 && z.im.abs() > 1.0 { Complex::new(0.0_f64.copysign(z.im), z.im) } else { z }
}

pub fn asin(z: Complex) -> Complex {
    casin(beside_real_cut(z))
}

pub fn acos(z: Complex) -> Complex {
    cacos(beside_real_cut(z))
}

pub fn atan(z: Complex) -> Complex {
    catan(beside_imaginary_cut(z))
}

pub fn asinh(z: Complex) -> Complex {
    casinh(beside_imaginary_cut(z))
}

pub fn atanh(z: Complex) -> Complex {
    catanh(beside_real_cut(z))
}

pub fn atan2(y: Complex, x: Complex) -> Complex {
    use std::f64::consts::{FRAC_PI_2, PI};
    match (x == Complex::ZERO, y == Complex::ZERO) {
        (true, true) => NA_COMPLEX,
        (true, false) => FRAC_PI_2.copysign(y.re).into(),
        _ => {
            let angle = catan(divide(y, x)) + if x.re < 0.0 { PI } else { 0.0 };
            if angle.re > PI { angle - 2.0 * PI } else { angle }
        }
    }
}

#[inline]
pub fn multiply(a: Complex, b: Complex) -> Complex {
    let [re, im] = numbers::complex::product([a.re, a.im], [b.re, b.im]);
    Complex::new(re, im)
}

#[inline]
pub fn divide(a: Complex, b: Complex) -> Complex {
    let [re, im] = numbers::complex::quotient([a.re, a.im], [b.re, b.im]);
    Complex::new(re, im)
}

/// By repeated squaring.
#[inline]
fn whole_power(base: Complex, exponent: u32) -> Complex {
    if exponent == 1 {
        return base;
    }
    let (mut product, mut square, mut bits) = (Complex::ONE, base, exponent);
    loop {
        if bits & 1 == 1 {
            product = multiply(product, square);
        }
        bits >>= 1;
        if bits == 0 {
            return product;
        }
        square = multiply(square, square);
    }
}

/// What [`power`] gives for an exponent of two.
#[inline]
pub fn square(base: Complex) -> Complex {
    if base == Complex::ZERO { Complex::ZERO } else { whole_power(base, 2) }
}

pub fn power(base: Complex, exponent: Complex) -> Complex {
    if exponent == Complex::ZERO {
        return Complex::ONE;
    }
    if base == Complex::ZERO {
        return if exponent.im == 0.0 {
            numbers::power(0.0, exponent.re).into()
        } else {
            Complex::new(f64::NAN, f64::NAN)
        };
    }
    if exponent.im != 0.0 || numbers::whole::nearest(exponent.re) != exponent.re || exponent.re.abs() > 65536.0 {
        return cpow(base, exponent);
    }
    let whole = whole_power(base, exponent.re.abs() as u32);
    if exponent.re < 0.0 { divide(Complex::ONE, whole) } else { whole }
}

/// Rounds both parts at the place that gives the larger `digits` significant digits.
pub fn signif(z: Complex, digits: i32) -> Complex {
    let size = [z.re, z.im].into_iter().filter(|part| part.is_finite()).fold(0.0, |size, part| part.abs().max(size));
    if size == 0.0 {
        return z;
    }
    let places = digits.clamp(1, 400) - 1 - size.log10().floor() as i32;
    Complex::new(numbers::round(z.re, places), numbers::round(z.im, places))
}

/// R's `NA` is a signalling NaN until arithmetic has touched it, and only then does an infinite part decide the modulus.
fn as_in_r(part: f64) -> f64 {
    const QUIET: u64 = 1 << 51;
    if is_na_real(part) { f64::from_bits(part.to_bits() & !QUIET) } else { part }
}

/// Complex numbers from their parts, or from modulus and argument.
#[builtin(name = "complex", pure)]
fn complex(
    #[default = "0L"] length_out: &Value,
    #[default = "numeric()"] real: Option<&Value>,
    #[default = "numeric()"] imaginary: Option<&Value>,
    // Parenthesised, so that leaving one out differs from passing its default.
    #[default = "(1)"] modulus: Option<Doubles>,
    #[default = "(0)"] argument: Option<Doubles>,
) -> Result<Vec<Complex>> {
    let Some(length) = length_out.as_usize() else { bail!("invalid length") };
    let polar = modulus.is_some() || argument.is_some();
    if [real, imaginary].into_iter().flatten().any(|part| part.kind() == Kind::Env) {
        bail!("environments cannot be coerced to other types");
    }
    let (real, imaginary) = (real.map(Value::to).transpose()?, imaginary.map(Value::to).transpose()?);
    let (first, second) = if polar { (modulus, argument) } else { (real, imaginary) };
    let (first, second) = (first.unwrap_or_default(), second.unwrap_or_default());
    let mut numbers =
        try_filled(Complex::new(f64::from(u8::from(polar)), 0.0), length.max(first.len()).max(second.len()))?;
    numbers.iter_mut().zip(first.iter().cycle()).for_each(|(z, &part)| z.re = as_in_r(part));
    numbers.iter_mut().zip(second.iter().cycle()).for_each(|(z, &part)| z.im = as_in_r(part));
    if polar {
        numbers.iter_mut().for_each(|z| *z = Complex::from_polar(z.re, z.im));
    }
    Ok(numbers)
}

fn part(z: &Value, of_complex: impl Fn(&Complex) -> f64, of_real: fn(f64) -> f64) -> Result<Value> {
    let parts = match z.kind() {
        Kind::Complex => Value::from_exact(elements(z).iter().map(of_complex)),
        kind if kind.is_number() => Value::from_exact(z.doubles()?.iter().map(|&x| of_real(x))),
        _ => bail!("non-numeric argument to function"),
    };
    Ok(parts.with_attributes_of(z))
}

/// The real part.
#[builtin(name = "Re", pure, primitive, group = "Complex", returns = "double[x]")]
fn real_part(z: &Value) -> Result<Value> {
    part(z, |z| z.re, |x| x)
}

/// The imaginary part.
#[builtin(name = "Im", pure, primitive, group = "Complex", returns = "double[x]")]
fn imaginary_part(z: &Value) -> Result<Value> {
    part(z, |z| z.im, |_| 0.0)
}

const FEWEST_IN_LANES: usize = 16;

/// Borges's corrected hypotenuse (ACM Transactions on Mathematical Software 47, 2021), which the C library's `hypot` is
/// too, without its branches. NaN where a square might overflow or underflow.
#[inline]
fn ordinary_modulus(z: &Complex) -> f64 {
    let (re, im) = (z.re.abs(), z.im.abs());
    let (long, short) = if re > im { (re, im) } else { (im, re) };
    let root = (long * long + short * short).sqrt();
    let (over_short, over_long) = (root - short, root - long);
    let if_steep = long * (2.0 * over_short - long) + (over_short - 2.0 * (long - short)) * over_short;
    let if_flat = 2.0 * over_long * (long - 2.0 * short) + ((4.0 * over_long - short) * short + over_long * over_long);
    let corrected = root - (if root <= 2.0 * short { if_steep } else { if_flat }) / (2.0 * root);
    if (long > 1e-100) & (long < 1e100) { corrected } else { f64::NAN }
}

/// The modulus.
#[builtin(name = "Mod", pure, primitive, group = "Complex", returns = "double[x]")]
pub fn modulus(z: &Value) -> Result<Value> {
    let Some(numbers) = z.slice::<Complex>().filter(|numbers| numbers.len() >= FEWEST_IN_LANES) else {
        return part(z, |z| z.norm(), f64::abs);
    };
    let mut moduli: Vec<f64> = numbers.iter().map(ordinary_modulus).collect();
    moduli.iter_mut().zip(numbers).filter(|(modulus, _)| modulus.is_nan()).for_each(|(modulus, z)| *modulus = z.norm());
    Ok(Value::from(moduli).with_attributes_of(z))
}

/// The angle to the positive real axis.
#[builtin(name = "Arg", pure, primitive, group = "Complex", returns = "double[x]")]
fn argument(z: &Value) -> Result<Value> {
    part(z, |z| z.arg(), |x| 0.0_f64.atan2(x + 0.0))
}

/// The conjugate.
#[builtin(name = "Conj", pure, primitive, group = "Complex")]
fn conjugate(z: &Value) -> Result<Value> {
    match z.slice::<Complex>() {
        Some(numbers) => Ok(Value::from_exact(numbers.iter().map(Complex::conj)).with_attributes_of(z)),
        None => real_part(z),
    }
}
