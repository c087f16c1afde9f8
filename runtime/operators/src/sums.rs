//! Sums, products and means.

use std::borrow::Cow;

use raot_core::numbers::{self, Accumulator, Extended};
use raot_core::{Arg, Complex, Dots, Element, Kind, Logical, NA_INTEGER, NA_REAL, Result, Value, bail, builtin, warn};

use crate::elementwise::elements;

/// The type that holds all arguments of a summary, at least integer. Numbers are always accepted.
pub fn common_kind<'a>(values: impl Iterator<Item = &'a Value>, accepts: impl Fn(Kind) -> bool) -> Result<Kind> {
    let mut common = Kind::Integer;
    for value in values {
        if !value.is_null() && !value.kind().is_number() && !accepts(value.kind()) {
            bail!("invalid 'type' ({}) of argument", value.type_name());
        }
        common = common.max(value.kind());
    }
    Ok(common)
}

pub fn values(arguments: &[Arg]) -> impl Iterator<Item = &Value> + Clone {
    arguments.iter().map(|argument| &argument.value)
}

fn present<T: Element>(all: Cow<'_, [T]>, na_rm: bool) -> Cow<'_, [T]> {
    if na_rm && all.iter().any(T::is_na) { all.iter().filter(|x| !x.is_na()).cloned().collect() } else { all }
}

/// The exact sum of the integers that are not NA, and the number of those that are.
fn integer_total(x: &Value) -> (i64, usize) {
    if let Some(range) = x.as_range() {
        return (range.total() as i64, 0);
    }
    let integers = x.integer_like().unwrap_or_default();
    let (total, missing) = integers
        .iter()
        .fold((0, 0), |(total, missing), &x| (total + i64::from(x), missing + usize::from(x == NA_INTEGER)));
    (total - missing as i64 * i64::from(NA_INTEGER), missing)
}

/// So many are searched for NaN at a time, to keep it away from the x87 unit, which is very slow on it.
const BLOCK: usize = 1024;

#[inline]
fn has_nan(block: &[f64]) -> bool {
    let search = || block.iter().fold(false, |any, x| any | x.is_nan());
    if block.len() < BLOCK { search() } else { numbers::compensated::widened(search) }
}

fn double_total(doubles: &[f64], na_rm: bool) -> f64 {
    let mut total = Accumulator::new();
    let mut first_nan = None;
    for block in doubles.chunks(BLOCK) {
        if !has_nan(block) {
            total.add_all(block);
        } else if na_rm {
            block.split(|x| x.is_nan()).for_each(|run| total.add_all(run));
        } else if block.iter().any(|&x| raot_core::is_na_real(x)) {
            return NA_REAL;
        } else {
            first_nan = Some(f64::NAN);
        }
    }
    first_nan.unwrap_or_else(|| total.total())
}

/// Applies a summary of doubles to the real and the imaginary parts.
fn by_parts(numbers: &[Complex], summary: fn(&[f64]) -> f64) -> Complex {
    let (re, im): (Vec<f64>, Vec<f64>) = numbers.iter().map(|z| (z.re, z.im)).unzip();
    Complex::new(summary(&re), summary(&im))
}

/// The sum of all elements of all arguments.
#[builtin(name = "sum", pure, primitive, group = "Summary", returns = "mode")]
fn sum(dots: Dots, #[default = "FALSE"] na_rm: Logical) -> Result<Value> {
    if let [Arg { value, .. }] = &*dots
        && let Some(all) =
            Some(value).filter(|value| value.len() <= BLOCK && !value.is_deferred()).and_then(Value::slice)
        && !has_nan(all)
    {
        return Ok(numbers::sum(all).into());
    }
    let na_rm = na_rm != Logical::FALSE;
    match common_kind(values(dots), |kind| kind == Kind::Complex)? {
        Kind::Integer => {
            let mut total = 0;
            for (part, missing) in values(dots).map(integer_total) {
                if missing > 0 && !na_rm {
                    return Ok(NA_INTEGER.into());
                }
                total += part;
            }
            Ok(if total.unsigned_abs() <= i32::MAX as u64 { (total as i32).into() } else { (total as f64).into() })
        }
        Kind::Double => {
            let mut total = Accumulator::new();
            for value in values(dots) {
                total.add(match value.as_range() {
                    Some(range) => range.total() as f64,
                    None => double_total(&value.doubles()?, na_rm),
                });
            }
            Ok(total.total().into())
        }
        _ => {
            let parts = values(dots).map(|value| Ok(by_parts(&present(value.to()?, na_rm), numbers::sum)));
            Ok(parts.sum::<Result<Complex>>()?.into())
        }
    }
}

/// In 80 bits, whose exponents reach far beyond a double's.
fn complex_product(factors: &[Complex]) -> Complex {
    let (re, im) = factors.iter().fold((Extended::from(1.0), Extended::ZERO), |(re, im), factor| {
        (re * factor.re.into() - im * factor.im.into(), re * factor.im.into() + im * factor.re.into())
    });
    Complex::new(re.to_f64(), im.to_f64())
}

/// The product of all elements of all arguments.
#[builtin(name = "prod", pure, primitive, group = "Summary", returns = "double")]
fn prod(dots: Dots, #[default = "FALSE"] na_rm: Logical) -> Result<Value> {
    let na_rm = na_rm != Logical::FALSE;
    if common_kind(values(dots), |kind| kind == Kind::Complex)? == Kind::Complex {
        let parts = values(dots).map(|value| Ok(complex_product(&present(value.to::<Complex>()?, na_rm))));
        return Ok(parts.product::<Result<Complex>>()?.into());
    }
    let parts = values(dots).map(|value| {
        let factors = present(value.doubles()?, na_rm);
        Ok(Extended::from(1.0).times_all(&factors).to_f64())
    });
    Ok(parts.product::<Result<f64>>()?.into())
}

/// The arithmetic mean, after a fraction `trim` is cut from each end.
#[builtin(name = "mean.default", pure, returns = "double")]
fn mean(x: &Value, #[default = "0"] trim: &Value, #[default = "FALSE"] na_rm: &Value, _dots: Dots) -> Result<Value> {
    if !x.kind().is_number() && x.kind() != Kind::Complex || x.inherits("factor") {
        warn!("argument is not numeric or logical: returning NA");
        return Ok(NA_REAL.into());
    }
    let is_number = matches!(trim.kind(), Kind::Integer | Kind::Double) && trim.len() == 1;
    let Some(trim) = trim.as_f64().filter(|trim| is_number && !trim.is_nan()) else {
        bail!("'trim' must be numeric of length one")
    };
    let na_rm = elements::<Logical>(na_rm) == [Logical::TRUE];
    if trim > 0.0 && !x.is_empty() {
        return trimmed_mean(x, trim, na_rm);
    }
    if let Some(range) = x.as_range() {
        return Ok(((range.first + range.last()) as f64 / 2.0).into());
    }
    Ok(match (x.kind() <= Kind::Integer).then(|| integer_total(x)) {
        Some((_, 1..)) if !na_rm => NA_REAL.into(),
        Some((total, missing)) => {
            let size = Extended::from(total.unsigned_abs()) / ((x.len() - missing) as f64).into();
            (if total < 0 { -size.to_f64() } else { size.to_f64() }).into()
        }
        None if x.kind() == Kind::Complex => by_parts(&present(x.to()?, na_rm), numbers::mean).into(),
        None => numbers::mean(&present(x.doubles()?, na_rm)).into(),
    })
}

fn trimmed_mean(x: &Value, trim: f64, na_rm: bool) -> Result<Value> {
    if x.kind() == Kind::Complex {
        bail!("trimmed means are not defined for complex data");
    }
    let mut numbers = present(x.doubles()?, na_rm).into_owned();
    if numbers.iter().any(|x| x.is_nan()) {
        return Ok(NA_REAL.into());
    }
    let count = numbers.len();
    let cut = ((count as f64 * trim) as usize).min(count.saturating_sub(1) / 2);
    if cut > 0 {
        numbers.select_nth_unstable_by(cut, f64::total_cmp);
        numbers[cut..].select_nth_unstable_by(count - 2 * cut, f64::total_cmp);
    }
    let mean = Value::from(numbers::mean(&numbers[cut..count - cut]));
    // The median of an odd number of elements is one of them, with its type.
    if trim >= 0.5 && count % 2 == 1 { mean.coerce(x.kind()) } else { Ok(mean) }
}
