//! `sample` and `sample.int`. Every check comes before the first draw.

use raot_core::builtin::invalid;
use raot_core::{Arg, Call, Element, Kind, Result, Value, bail, builtin, speculating, try_with_capacity};

use super::sampling;
use super::stream::with_stream;

/// The weights divided by their sum. `None` when fewer than `needed` are positive.
pub(super) fn probabilities(weights: &[f64], needed: usize) -> Result<Option<Vec<f64>>> {
    match weights.iter().find(|weight| !(0.0..f64::INFINITY).contains(*weight)) {
        Some(weight) if weight.is_finite() => bail!("negative probability"),
        Some(_) => bail!("NA in probability vector"),
        None => {}
    }
    let total: f64 = weights.iter().sum();
    let is_enough = weights.iter().filter(|&&weight| weight > 0.0).count() >= needed.max(1);
    Ok(is_enough.then(|| weights.iter().map(|weight| weight / total).collect()))
}

struct Plan {
    population: u64,
    size: usize,
    replace: bool,
    probabilities: Option<Vec<f64>>,
    rejects_repeats: bool,
}

impl Plan {
    fn new(n: f64, size: Option<&Value>, replace: &Value, prob: &Value, use_hash: Option<bool>) -> Result<Self> {
        let replace = replace.as_bool().filter(|_| replace.len() == 1).ok_or_else(|| invalid("replace"))?;
        let size = size.map_or(Some(n), |size| size.as_f64().filter(|_| size.len() == 1));
        if !(0.0..=4.5e15).contains(&n) || (n < 1.0 && size.is_some_and(|size| size >= 1.0)) {
            bail!("invalid first argument");
        }
        let size = size.filter(|size| *size > -1.0 && size.is_finite()).ok_or_else(|| invalid("size"))? as usize;
        let is_sparse = size as f64 <= n / 2.0;
        let rejects_repeats = use_hash.unwrap_or(n > 1e7 && is_sparse) && !replace && prob.is_null();
        if rejects_repeats && !is_sparse {
            bail!("This algorithm is for size <= n/2");
        } else if !prob.is_null() && prob.len() != n as usize {
            bail!("incorrect number of probabilities");
        } else if !replace && size as f64 > n {
            bail!("cannot take a sample larger than the population when 'replace = FALSE'");
        }
        let probabilities = if prob.is_null() {
            None
        } else {
            let found = probabilities(&prob.doubles()?, if replace { 1 } else { size })?;
            Some(found.ok_or_else(|| raot_core::error!("too few positive probabilities"))?)
        };
        Ok(Self { population: n as u64, size, replace, probabilities, rejects_repeats })
    }

    /// What `pick` makes of each zero-based index drawn.
    fn draw<T: Element>(&self, pick: impl Fn(u64) -> T) -> Result<Value> {
        let Self { population, size, replace, .. } = *self;
        if size == 1 && self.probabilities.is_none() {
            return Ok(Value::from_exact([pick(with_stream(|stream| stream.index(population)))].into_iter()));
        }
        let mut drawn = try_with_capacity(size)?;
        with_stream(|stream| {
            let emit = |index| drawn.push(pick(index));
            match &self.probabilities {
                Some(p) if replace => sampling::weighted_with_replacement(stream, p, size, emit),
                Some(p) => sampling::weighted_without_replacement(stream, p, size, emit),
                None if replace => stream.indices(population, size, emit),
                None if self.rejects_repeats => sampling::rejecting_repeats(stream, population, size, emit),
                None => sampling::without_replacement(stream, population, size, emit),
            }
        });
        Ok(drawn.into())
    }

    fn positions(&self) -> Result<Value> {
        if self.population > i32::MAX as u64 { self.draw(|i| i as f64 + 1.0) } else { self.draw(|i| i as i32 + 1) }
    }
}

/// Draws a sample of the numbers from 1 to `n`.
#[builtin(name = "sample.int", random, returns = "integer[]")]
fn sample_int(
    n: &Value,
    #[default = "n"] size: Option<&Value>,
    #[default = "FALSE"] replace: &Value,
    #[default = "NULL"] prob: &Value,
    #[name = "useHash"]
    #[default = "(n > 1e+07 && !replace && is.null(prob) && size <= n/2)"]
    use_hash: Option<bool>,
) -> Result<Value> {
    if n.len() != 1 {
        bail!("length(n) == 1L is not TRUE");
    }
    Plan::new(n.as_f64().unwrap_or(f64::NAN), size, replace, prob, use_hash)?.positions()
}

/// Draws a sample of the elements of `x`, or of `1:x` for one number.
#[builtin(name = "sample", random, returns = "mode[]", uses = ["[", "length"])]
fn sample(
    call: &Call,
    x: &Value,
    size: Option<&Value>,
    #[default = "FALSE"] replace: &Value,
    #[default = "NULL"] prob: &Value,
) -> Result<Value> {
    let is_number = matches!(x.kind(), Kind::Integer | Kind::Double)
        && !(x.is_object() && ["factor", "Date", "POSIXt", "difftime"].iter().any(|class| x.inherits(class)));
    if let Some(n) = (is_number && x.len() == 1).then(|| x.as_f64()).flatten().filter(|n| *n >= 1.0 && n.is_finite()) {
        return plan_for(n, size, replace, prob, false)?.positions();
    }
    let is_plain = !x.has_attributes() && x.kind().is_atomic();
    if !is_plain && speculating() {
        return Err(raot_core::Unwind::Abandoned.into());
    }
    let length = if x.is_object() { call.library("length", &mut [Arg::new(x.clone())])?.as_f64() } else { None };
    let plan = plan_for(length.unwrap_or(x.len() as f64), size, replace, prob, true)?;
    fn elements<T: Element>(plan: &Plan, x: &Value) -> Option<Result<Value>> {
        x.slice::<T>().map(|all| plan.draw(|index| all[index as usize].clone()))
    }
    let direct = match x.kind() {
        _ if !is_plain => None,
        _ if x.is_deferred() => None,
        Kind::Logical => elements::<raot_core::Logical>(&plan, x),
        Kind::Integer => elements::<i32>(&plan, x),
        Kind::Double => elements::<f64>(&plan, x),
        Kind::String => elements::<raot_core::Str>(&plan, x),
        Kind::Complex => elements::<raot_core::Complex>(&plan, x),
        _ => elements::<u8>(&plan, x),
    };
    direct.unwrap_or_else(|| call.library("[", &mut [Arg::new(x.clone()), Arg::new(plan.positions()?)]))
}

/// Errors name the call of `sample.int` that R's `sample` makes.
fn plan_for(n: f64, size: Option<&Value>, replace: &Value, prob: &Value, is_length: bool) -> Result<Plan> {
    Plan::new(n, size, replace, prob, None).map_err(|error| {
        let x = Value::symbol("x");
        let first = if is_length { Value::call(Value::symbol("length"), [Arg::new(x)]) } else { x };
        let arguments = [first].into_iter().chain(["size", "replace", "prob"].map(Value::symbol));
        error.in_call(&Value::call(Value::symbol("sample.int"), arguments.map(Arg::new)))
    })
}
