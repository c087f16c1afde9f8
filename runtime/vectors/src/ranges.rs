//! `:`, `seq_len`, `seq_along` and `seq`.

use raot_core::dispatch::try_method;
use raot_core::{Arg, Call, Dots, Kind, NA_INTEGER, Range, Result, Str, Value, bail, builtin, warn};

use crate::elements::{MAX_LENGTH, build, is_factor};

/// How far a step may fall short of the end and still reach it.
const STEP_FUZZ: f64 = 1e-10;

fn fits_integer(x: f64) -> bool {
    x == x.trunc() && x.abs() <= f64::from(i32::MAX)
}

/// `count` values from `from` in steps of `by`. They are integers if that is asked for and all of them fit.
fn progression(from: f64, by: f64, count: usize, as_integers: bool) -> Result<Value> {
    let last = from + count.saturating_sub(1) as f64 * by;
    let as_integers = as_integers && fits_integer(from) && fits_integer(by) && fits_integer(last);
    if let Some(range) = Range::new(from, by, count) {
        Ok(range.into_vector(if as_integers { Kind::Integer } else { Kind::Double }))
    } else if as_integers {
        let (from, by) = (from as i32, by as i32);
        build((0..count).map(|step| from.wrapping_add((step as i32).wrapping_mul(by))))
    } else {
        build((0..count).map(|step| from + step as f64 * by))
    }
}

fn one_to(count: usize) -> Result<Value> {
    progression(1.0, 1.0, count, true)
}

fn range(from: f64, to: f64) -> Result<Value> {
    let span = (to - from).abs();
    if span >= MAX_LENGTH || span.is_nan() {
        bail!("result would be too long a vector");
    }
    let count = (span + 1.0 + f64::from(f32::EPSILON)) as usize;
    progression(from, if from <= to { 1.0 } else { -1.0 }, count, true)
}

/// The numbers from `from` to `to` in steps of one, or the interaction of two factors.
#[builtin(name = ":", ignores_names, pure, primitive, returns = "integer[]")]
fn colon(from: &Value, to: &Value) -> Result<Value> {
    if is_factor(from) && is_factor(to) {
        return cross_factors(from, to);
    }
    if from.is_empty() || to.is_empty() {
        bail!("argument of length 0");
    }
    let mut ends = [f64::NAN; 2];
    for (end, operand) in ends.iter_mut().zip([from, to]) {
        if operand.len() > 1 {
            warn!("numerical expression has {} elements: only the first used", operand.len());
        }
        if let Some(number) = operand.kind().is_number().then(|| operand.as_f64()).flatten() {
            *end = number;
        } else if operand.kind().is_atomic() {
            *end = operand.element(0).unwrap_or_default().doubles()?[0];
        }
    }
    if ends.iter().any(|end| end.is_nan()) {
        bail!("NA/NaN argument");
    }
    range(ends[0], ends[1])
}

fn cross_factors(slow: &Value, fast: &Value) -> Result<Value> {
    if slow.len() != fast.len() {
        bail!("unequal factor lengths");
    }
    let [outer, inner] =
        [slow, fast].map(|factor| factor.attr("levels").and_then(Value::slice::<Str>).unwrap_or_default());
    let code = |(&a, &b): (&i32, &i32)| {
        let cell = a.checked_sub(1).and_then(|a| a.checked_mul(inner.len() as i32)?.checked_add(b));
        cell.filter(|_| b != NA_INTEGER).unwrap_or(NA_INTEGER)
    };
    let codes: Value = slow.integers()?.iter().zip(fast.integers()?.iter()).map(code).collect();
    let levels = Value::strings(outer.iter().flat_map(|a| inner.iter().map(move |b| format!("{a}:{b}"))));
    Ok(codes.with_attr("levels", levels).with_class(&["factor"]))
}

/// The integers from 1 to `length.out`.
#[builtin(name = "seq_len", pure, primitive, returns = "integer[n]")]
fn seq_len(length_out: &Value) -> Result<Value> {
    if length_out.len() != 1 {
        warn!("first element used of 'length.out' argument");
    }
    match length_out.as_f64() {
        Some(count) if (0.0..MAX_LENGTH).contains(&count) => one_to(count as usize),
        Some(count) if count.is_finite() && count > 0.0 => bail!("result would be too long a vector"),
        _ => bail!("argument must be coercible to non-negative integer"),
    }
}

/// What `length` answers, with dispatch.
fn length_of(call: &Call<'_>, x: &Value) -> Result<usize> {
    if !x.is_object() {
        return Ok(x.len());
    }
    if x.is_s4() {
        return Ok(call.library("length", &mut [Arg::new(x.clone())])?.as_usize().unwrap_or(x.len()));
    }
    Ok(try_method("length", x, call, &[Arg::new(x.clone())])?.and_then(|length| length.as_usize()).unwrap_or(x.len()))
}

/// The positions of the elements of its argument.
#[builtin(name = "seq_along", pure, primitive, returns = "integer[]", uses = ["length"])]
fn seq_along(call: &Call<'_>, along_with: &Value) -> Result<Value> {
    one_to(length_of(call, along_with)?)
}

/// A number, and whether it was given as an integer.
#[derive(Clone, Copy)]
struct Number {
    value: f64,
    is_integer: bool,
}

impl Number {
    fn read(argument: Option<&Value>, name: &str) -> Result<Option<Number>> {
        let Some(argument) = argument else { return Ok(None) };
        if argument.len() != 1 {
            bail!("'{name}' must be of length 1");
        }
        let value = argument.as_f64().unwrap_or(f64::NAN);
        if !value.is_finite() && name != "by" {
            bail!("'{name}' must be a finite number");
        }
        Ok(Some(Number { value, is_integer: argument.integer_like().is_some() }))
    }
}

struct Request<'a> {
    from: Option<&'a Value>,
    to: Option<&'a Value>,
    by: Option<&'a Value>,
    length_out: Option<&'a Value>,
    along_with: Option<&'a Value>,
    /// `seq.int` gives integers wherever a sequence of given length allows, and `seq` only for integer arguments.
    prefers_integers: bool,
}

impl Request<'_> {
    fn count(&self, call: &Call<'_>) -> Result<Option<Number>> {
        if let Some(along) = self.along_with {
            return Ok(Some(Number { value: length_of(call, along)? as f64, is_integer: true }));
        }
        let Some(length) = self.length_out.filter(|length| !length.is_null()) else { return Ok(None) };
        match length.len() {
            0 => bail!("argument 'length.out' must be of length 1"),
            1 => {}
            _ => warn!("first element used of 'length.out' argument"),
        }
        match length.as_f64() {
            Some(count) if count >= MAX_LENGTH && count.is_finite() => bail!("result would be too long a vector"),
            Some(count) if count >= 0.0 && count.is_finite() => {
                Ok(Some(Number { value: count.ceil(), is_integer: length.kind() == Kind::Integer }))
            }
            _ => bail!("'length.out' must be a non-negative number"),
        }
    }

    fn sequence(&self, call: &Call<'_>) -> Result<Value> {
        let numbers = self.numbers(call)?;
        let names = if numbers.len() == 1 { self.name_of_only_number() } else { None };
        Ok(numbers.with_attr("names", names.cloned()))
    }

    /// With a step, a sequence of one number has the name of the argument that it comes from.
    fn name_of_only_number(&self) -> Option<&Value> {
        let (by, [from, to]) = (self.by?, [self.from, self.to].map(|end| end.and_then(Value::as_f64)));
        match (from, to) {
            (Some(0.0), Some(0.0)) => self.to?.names_value(),
            (Some(from), Some(to)) if from == to => self.from?.names_value(),
            _ if self.prefers_integers => None,
            _ => self.from.or(self.to).and_then(Value::names_value).or_else(|| by.names_value()),
        }
    }

    fn numbers(&self, call: &Call<'_>) -> Result<Value> {
        let count = self.count(call)?;
        if self.by.is_some()
            && [self.from, self.to, self.by].into_iter().flatten().any(|operand| operand.inherits("difftime"))
        {
            bail!("raot does not support time differences in seq() with 'by'; use as.numeric()");
        }
        if let (Some(only), None, None, None) = (self.from, self.to, self.by, count)
            && (only.len() != 1 || !matches!(only.kind(), Kind::Integer | Kind::Double) || is_factor(only))
        {
            return one_to(length_of(call, only)?);
        }
        let from = Number::read(self.from, "from")?;
        let to = Number::read(self.to, "to")?;
        let by = Number::read(self.by, "by")?;
        let one = Number { value: 1.0, is_integer: false };
        match (from, to, by, count) {
            (Some(only), None, None, None) => range(1.0, only.value),
            (_, _, None, None) => range(from.unwrap_or(one).value, to.unwrap_or(one).value),
            (_, _, Some(by), None) => {
                stepped(from.unwrap_or(one), to.unwrap_or(Number { is_integer: self.prefers_integers, ..one }), by)
            }
            (None, None, None, Some(count)) => one_to(count.value as usize),
            (.., Some(count)) if count.value == 0.0 => one_to(0),
            (Some(_), Some(_), Some(_), Some(_)) => bail!("too many arguments"),
            (Some(from), Some(to), None, Some(count)) => self.between(from, to, count),
            (_, _, _, Some(count)) => {
                let step = by.unwrap_or(Number { value: 1.0, ..count });
                if !step.value.is_finite() && self.prefers_integers {
                    bail!("'by' must be a finite number");
                }
                let anchor = to.or(from).unwrap_or(one);
                let as_integers = self.prefers_integers || anchor.is_integer && step.is_integer;
                let back = if to.is_some() { (count.value - 1.0) * step.value } else { 0.0 };
                if to.is_none() || fits_integer(anchor.value) && fits_integer(step.value) {
                    return progression(anchor.value - back, step.value, count.value as usize, as_integers);
                }
                build((0..count.value as usize).rev().map(|steps| anchor.value - steps as f64 * step.value))
            }
        }
    }

    fn between(&self, from: Number, to: Number, count: Number) -> Result<Value> {
        let length = count.value as usize;
        let gaps = (count.value - 1.0).max(1.0);
        let span = to.value - from.value;
        let by = if length == 1 && self.prefers_integers {
            0.0
        } else if span.is_finite() {
            span / gaps
        } else {
            to.value / gaps - from.value / gaps
        };
        let is_exact = length <= 2 || span == 0.0 || count.is_integer;
        let as_integers = self.prefers_integers || from.is_integer && to.is_integer && is_exact;
        let mut values = progression(from.value, by, length, as_integers)?;
        if values.kind() == Kind::Double
            && let Some([first, .., last]) = values.slice_mut::<f64>()
        {
            (*first, *last) = (from.value, to.value);
        }
        Ok(values)
    }
}

fn stepped(from: Number, to: Number, by: Number) -> Result<Value> {
    let alone = |number: Number| progression(number.value, 0.0, 1, number.is_integer);
    let span = to.value - from.value;
    if span == 0.0 && to.value == 0.0 {
        return alone(to);
    }
    let steps = if span.is_finite() { span / by.value } else { to.value / by.value - from.value / by.value };
    if !steps.is_finite() {
        return if span == 0.0 && by.value == 0.0 { alone(from) } else { bail!("invalid '(to - from)/by'") };
    }
    if steps < 0.0 {
        bail!("wrong sign in 'by' argument");
    }
    if steps > f64::from(i32::MAX) {
        bail!("'by' argument is much too small");
    }
    if span.abs() / to.value.abs().max(from.value.abs()) < 100.0 * f64::EPSILON {
        return alone(from);
    }
    if from.is_integer && to.is_integer && by.is_integer {
        return progression(from.value, by.value, steps as usize + 1, true);
    }
    let held = |value: f64| if by.value > 0.0 { value.min(to.value) } else { value.max(to.value) };
    build((0..(steps + STEP_FUZZ) as usize + 1).map(|step| held(from.value + step as f64 * by.value)))
}

/// Makes a regular sequence of numbers.
#[builtin(name = "seq.default", pure, returns = "double[]", uses = ["length"])]
fn seq_default(
    call: &Call<'_>,
    #[default = "(1)"] from: Option<&Value>,
    #[default = "(1)"] to: Option<&Value>,
    #[default = "((to - from)/(length.out - 1))"] by: Option<&Value>,
    #[default = "NULL"] length_out: &Value,
    along_with: Option<&Value>,
    dots: Dots<'_>,
) -> Result<Value> {
    if let Some(extra) = dots.first() {
        warn!("extra argument ‘{}’ will be disregarded", extra.name.clone().unwrap_or_default());
    }
    Request { from, to, by, length_out: Some(length_out), along_with, prefers_integers: false }.sequence(call)
}

/// Makes a regular sequence of numbers, as integers where they allow. Objects go to the methods of `seq`.
#[builtin(name = "seq.int", matches_names, pure, primitive, returns = "integer[]", uses = ["length", "seq"])]
fn seq_int(
    call: &Call<'_>,
    from: Option<&Value>,
    to: Option<&Value>,
    by: Option<&Value>,
    length_out: Option<&Value>,
    along_with: Option<&Value>,
    dots: Dots<'_>,
) -> Result<Value> {
    if let Some(object) = from.filter(|from| from.is_object()) {
        let named = [("from", from), ("to", to), ("by", by), ("length.out", length_out), ("along.with", along_with)];
        let given = named.into_iter().filter_map(|(name, value)| Some(Arg::named(name, value?.clone())));
        let args: Vec<Arg> = given.chain(dots.iter().cloned()).collect();
        if let Some(result) = try_method("seq", object, call, &args)? {
            return Ok(result);
        }
    }
    Request { from, to, by, length_out, along_with, prefers_integers: true }.sequence(call)
}
