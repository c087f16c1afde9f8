//! The builtins that draw vectors of variates.

use raot_core::{NA_INTEGER, NA_REAL, Result, Value, bail, builtin, speculating, try_filled, try_with_capacity, warn};

use super::stream::{Stream, with_stream};
use super::{continuous, discrete};
use crate::distributions::{gamma_scale, prob_or_mean};
use crate::recycle::{Recycled, columns, scalars};

/// How many variates `n` asks for.
#[inline]
fn count(n: &Value) -> Result<usize> {
    let number = match scalars([n]) {
        Some([number]) => number,
        None if !n.kind().is_atomic() && !n.kind().is_list_like() || n.is_null() => f64::NAN,
        None if n.len() == 1 => n.doubles()?[0],
        None => return Ok(n.len()),
    };
    if !(0.0..=4503599627370496.0).contains(&number) {
        bail!("invalid arguments");
    }
    Ok(number as usize)
}

/// `variate` draws nothing when it returns NaN.
#[inline]
fn draw<const N: usize>(
    n: &Value,
    parameters: [&Value; N],
    variate: impl Fn(&Stream, [f64; N]) -> f64,
) -> Result<Value> {
    let count = count(n)?;
    with_stream(|stream| {
        let fixed = scalars(parameters);
        let (result, has_failed) = if let (1, Some(parameters)) = (count, fixed) {
            let drawn = variate(stream, parameters);
            (Value::from(drawn), drawn.is_nan())
        } else {
            let mut drawn = try_with_capacity(count)?;
            let saved = (fixed.is_none() && speculating()).then(|| {
                stream.start();
                (stream.save(), stream.spare_normal.get())
            });
            if let Some(parameters) = fixed {
                drawn.extend((0..count).map(|_| variate(stream, parameters)));
            } else if let Some(columns) = columns(parameters) {
                let mut recycled = Recycled::new(&columns);
                let is_empty = columns.iter().any(|column| column.is_empty());
                drawn.extend((0..count).map(|_| if is_empty { NA_REAL } else { variate(stream, recycled.advance()) }));
            } else {
                bail!("invalid arguments");
            }
            let has_failed = drawn.iter().fold(false, |any, x| any | x.is_nan());
            if let Some((saved, spare_normal)) = saved.filter(|_| has_failed) {
                stream.restore(&saved);
                stream.spare_normal.set(spare_normal);
            }
            (Value::from(drawn), has_failed)
        };
        if has_failed {
            warn!("NAs produced");
        }
        Ok(result)
    })
}

/// Integers where all fit.
#[inline]
fn draw_counts<const N: usize>(
    n: &Value,
    parameters: [&Value; N],
    variate: impl Fn(&Stream, [f64; N]) -> f64,
) -> Result<Value> {
    let narrow = |x: f64| if x.is_nan() { NA_INTEGER } else { x as i32 };
    let is_large = |x: f64| x > f64::from(i32::MAX);
    let drawn = draw(n, parameters, variate)?;
    if let Some(x) = drawn.immediate_double() {
        return Ok(if is_large(x) { drawn } else { narrow(x).into() });
    }
    let counts = drawn.doubles()?;
    Ok(if counts.iter().any(|&x| is_large(x)) {
        Value::from_exact(counts.iter().map(|&x| if x.is_nan() { NA_REAL } else { x }))
    } else {
        Value::from_exact(counts.iter().map(|&x| narrow(x)))
    })
}

/// Draws uniform numbers.
#[builtin(name = "runif", random, returns = "double[n]")]
fn runif(n: &Value, #[default = "0"] min: &Value, #[default = "1"] max: &Value) -> Result<Value> {
    match scalars([n, min, max]) {
        Some([length, min, max]) if length >= 2.0 && min < max && min.is_finite() && max.is_finite() => {
            let mut drawn = try_filled(0.0, count(n)?)?;
            with_stream(|stream| stream.fill_uniform(&mut drawn, min, max - min));
            Ok(drawn.into())
        }
        _ => draw(n, [min, max], |stream, [min, max]| continuous::uniform(stream, min, max)),
    }
}

/// From this many variates on, it pays to draw them in blocks or from a table.
const MANY: f64 = 16.0;

/// Draws normal numbers.
#[builtin(name = "rnorm", random, returns = "double[n]")]
fn rnorm(n: &Value, #[default = "0"] mean: &Value, #[default = "1"] sd: &Value) -> Result<Value> {
    match scalars([n, mean, sd]) {
        Some([length, mean, sd]) if length >= MANY && mean.is_finite() && sd > 0.0 && sd.is_finite() => {
            let mut drawn = try_filled(0.0, count(n)?)?;
            with_stream(|stream| stream.fill_normal(&mut drawn, mean, sd));
            Ok(drawn.into())
        }
        _ => draw(n, [mean, sd], |stream, [mean, sd]| continuous::normal(stream, mean, sd)),
    }
}

/// Draws Poisson counts.
#[builtin(name = "rpois", random, returns = "integer[n]")]
fn rpois(n: &Value, lambda: &Value) -> Result<Value> {
    match scalars([n, lambda]) {
        Some([length, mean]) if length >= MANY && mean > 0.0 && mean < discrete::INVERTED_MEANS => {
            let mut drawn = try_filled(0, count(n)?)?;
            with_stream(|stream| discrete::fill_poisson_by_inversion(stream, &mut drawn, mean));
            Ok(drawn.into())
        }
        _ => draw_counts(n, [lambda], |stream, [mean]| discrete::poisson(stream, mean)),
    }
}

macro_rules! variates {
    ($(
        #[doc = $doc:literal]
        $name:literal $function:ident($n:ident $(, $parameter:ident $(= $default:literal)?)*)
            -> $returns:literal $draw:ident($variate:expr);
    )*) => {$(
        #[doc = $doc]
        #[builtin(name = $name, random, returns = $returns)]
        fn $function($n: &Value $(, $(#[default = $default])? $parameter: &Value)*) -> Result<Value> {
            $draw($n, [$($parameter),*], |stream, [$($parameter),*]| $variate(stream $(, $parameter)*))
        }
    )*};
}

variates! {
    /// Draws log-normal numbers.
    "rlnorm" rlnorm(n, meanlog = "0", sdlog = "1") -> "double[n]" draw(continuous::lognormal);
    /// Draws Cauchy numbers.
    "rcauchy" rcauchy(n, location = "0", scale = "1") -> "double[n]" draw(continuous::cauchy);
    /// Draws logistic numbers.
    "rlogis" rlogis(n, location = "0", scale = "1") -> "double[n]" draw(continuous::logistic);
    /// Draws Weibull numbers.
    "rweibull" rweibull(n, shape, scale = "1") -> "double[n]" draw(continuous::weibull);
    /// Draws binomial counts.
    "rbinom" rbinom(n, size, prob) -> "integer[n]" draw_counts(discrete::binomial);
    /// Draws geometric counts.
    "rgeom" rgeom(n, prob) -> "integer[n]" draw_counts(discrete::geometric);
    /// Draws hypergeometric counts.
    "rhyper" rhyper(nn, m, n, k) -> "integer[n]" draw_counts(discrete::hypergeometric);
    /// Draws Wilcoxon signed rank statistics.
    "rsignrank" rsignrank(nn, n) -> "integer[n]" draw_counts(discrete::signed_rank);
    /// Draws Wilcoxon rank sum statistics.
    "rwilcox" rwilcox(nn, m, n) -> "integer[n]" draw_counts(discrete::rank_sum);
}

/// Draws exponential numbers.
#[builtin(name = "rexp", random, returns = "double[n]")]
fn rexp(n: &Value, #[default = "1"] rate: &Value) -> Result<Value> {
    draw(n, [&after_division(rate)], |stream, [rate]| continuous::exponential(stream, 1.0 / rate))
}

/// R divides by a rate before it checks it, which makes `NULL` an empty vector.
fn after_division(rate: &Value) -> Value {
    if rate.is_null() { Vec::<f64>::new().into() } else { rate.clone() }
}

/// Draws gamma numbers.
#[builtin(name = "rgamma", random, returns = "double[n]")]
fn rgamma(
    n: &Value,
    shape: &Value,
    #[default = "1"] rate: Option<&Value>,
    #[default = "1/rate"] scale: Option<&Value>,
) -> Result<Value> {
    if rate.is_some() && scale.is_some() && speculating() {
        return Err(raot_core::Unwind::Abandoned.into());
    }
    let scale = gamma_scale(rate.map(after_division).as_ref(), scale)?;
    draw(n, [shape, &scale], |stream, [shape, scale]| continuous::gamma(stream, shape, scale))
}

/// Draws negative binomial counts.
#[builtin(name = "rnbinom", random, returns = "integer[n]")]
fn rnbinom(n: &Value, size: &Value, prob: Option<&Value>, mu: Option<&Value>) -> Result<Value> {
    let parameters = [size, prob_or_mean(prob, mu)?];
    if mu.is_some() {
        draw(n, parameters, |stream, [size, mean]| discrete::negative_binomial_of_mean(stream, size, mean))
    } else {
        draw_counts(n, parameters, |stream, [size, prob]| discrete::negative_binomial(stream, size, prob))
    }
}

/// Draws chi-squared numbers.
#[builtin(name = "rchisq", random, returns = "double[n]")]
fn rchisq(n: &Value, df: &Value, #[default = "0"] ncp: Option<&Value>) -> Result<Value> {
    match ncp {
        None => draw(n, [df], |stream, [df]| continuous::chi_squared(stream, df)),
        Some(ncp) => draw(n, [df, ncp], |stream, [df, ncp]| continuous::noncentral_chi_squared(stream, df, ncp)),
    }
}

/// A noncentral variate is made of two vectors, of which the first is drawn in full before the second.
fn combine<const N: usize>(
    first: impl FnOnce() -> Result<Value>,
    second: impl FnOnce() -> Result<Value>,
    degrees: [&Value; N],
    formula: impl Fn(f64, f64, [f64; N]) -> f64,
) -> Result<Value> {
    // The second vector may warn after the first has used the stream.
    if speculating() {
        return Err(raot_core::Unwind::Abandoned.into());
    }
    let (first, second) = (first()?, second()?);
    let (first, second) = (first.doubles()?, second.doubles()?);
    let Some(degrees) = columns(degrees).filter(|all| all.iter().all(|df| !df.is_empty())) else {
        return Ok(Vec::<f64>::new().into());
    };
    let mut degrees = Recycled::new(&degrees);
    Ok(Value::from_exact(first.iter().zip(second.iter()).map(|(&a, &b)| formula(a, b, degrees.advance()))))
}

/// Draws Student t numbers.
#[builtin(name = "rt", random, returns = "double[n]")]
fn rt(n: &Value, df: &Value, ncp: Option<&Value>) -> Result<Value> {
    let Some(ncp) = ncp else { return draw(n, [df], |stream, [df]| continuous::student(stream, df)) };
    combine(|| rnorm(n, ncp, &1.0.into()), || rchisq(n, df, None), [df], |z, chi, [df]| z / (chi / df).sqrt())
}

/// Draws F numbers.
#[builtin(name = "rf", random, returns = "double[n]")]
fn rf(n: &Value, df1: &Value, df2: &Value, ncp: Option<&Value>) -> Result<Value> {
    if ncp.is_none() {
        return draw(n, [df1, df2], |stream, [df1, df2]| continuous::fisher(stream, df1, df2));
    }
    combine(|| rchisq(n, df1, ncp), || rchisq(n, df2, None), [df1, df2], |a, b, [df1, df2]| (a / df1) / (b / df2))
}

/// Draws beta numbers.
#[builtin(name = "rbeta", random, returns = "double[n]")]
fn rbeta(n: &Value, shape1: &Value, shape2: &Value, #[default = "0"] ncp: Option<&Value>) -> Result<Value> {
    let Some(ncp) = ncp else { return draw(n, [shape1, shape2], |stream, [a, b]| continuous::beta(stream, a, b)) };
    combine(
        || draw(n, [shape1, ncp], |stream, [a, ncp]| continuous::noncentral_chi_squared(stream, 2.0 * a, ncp)),
        || draw(n, [shape2], |stream, [b]| continuous::chi_squared(stream, 2.0 * b)),
        [],
        |a, b, []| a / (a + b),
    )
}
