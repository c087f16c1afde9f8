//! Order statistics by selection, without a full sort.

use raot_core::numbers::mean;
use raot_core::{Doubles, Kind, NA_REAL, Result, Value, bail, builtin};

use super::covariance::has_missing;

/// A double as an integer of the same order, which is quicker to compare.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key(i64);

impl Key {
    /// Reverses the order of the negative numbers. It is its own inverse.
    fn mirrored(bits: i64) -> i64 {
        bits ^ ((bits >> 63) & i64::MAX)
    }

    fn of_all(numbers: &[f64]) -> Vec<Self> {
        numbers.iter().map(|number| Self(Self::mirrored(number.to_bits().cast_signed()))).collect()
    }

    fn number(self) -> f64 {
        f64::from_bits(Self::mirrored(self.0).cast_unsigned())
    }
}

/// Puts the elements at the increasing positions `wanted` in their sorted places. `x` starts at `offset`.
fn select(x: &mut [Key], offset: usize, wanted: &[usize]) {
    let Some(&position) = wanted.get(wanted.len() / 2) else { return };
    let (below, _, above) = x.select_nth_unstable(position - offset);
    select(below, offset, &wanted[..wanted.len() / 2]);
    select(above, position + 1, &wanted[wanted.len() / 2 + 1..]);
}

/// `numbers` with the elements at the positions `wanted` in their sorted places.
fn partly_sorted(numbers: &[f64], mut wanted: Vec<usize>) -> Vec<Key> {
    let mut keys = Key::of_all(numbers);
    wanted.sort_unstable();
    wanted.dedup();
    select(&mut keys, 0, &wanted);
    keys
}

/// `sort(x)[positions]` for numbers without missing values or attributes.
#[builtin(name = ".order_statistics", pure, returns = "mode[]")]
fn order_statistics(x: &Value, positions: Doubles) -> Result<Value> {
    let length = x.len() as f64;
    let index = |&position: &f64| (1.0..=length).contains(&position).then(|| position as usize - 1);
    let keys = partly_sorted(&x.doubles()?, positions.iter().filter_map(index).collect());
    let found = positions.iter().map(|position| index(position).map_or(NA_REAL, |i| keys[i].number()));
    Value::from_exact(found).coerce(x.kind())
}

/// The quantiles of type 7 of plain numbers. `NULL` if there are none, or if a number or a probability is unusual.
#[builtin(name = ".usual_quantiles", pure, returns = "double[]")]
fn usual_quantiles(x: &Value, probs: &Value) -> Option<Value> {
    let is_plain = matches!(x.kind(), Kind::Integer | Kind::Double) && !x.is_object() && !x.is_empty();
    let probs = probs.slice::<f64>().filter(|all| is_plain && all.iter().all(|p| (0.0..=1.0).contains(p)))?;
    let numbers = x.doubles().ok().filter(|numbers| !has_missing(numbers))?;
    // The index of the order statistic at or below the quantile, and the weight of the next.
    let place = |p: &f64| {
        let position = 1.0 + p * (numbers.len() - 1) as f64;
        let below = position as usize;
        (below - 1, position - below as f64)
    };
    let wanted = probs.iter().map(place).flat_map(|(below, weight)| [below, below + usize::from(weight > 0.0)]);
    let keys = partly_sorted(&numbers, wanted.collect());
    Some(Value::from_exact(probs.iter().map(place).map(|(below, weight)| {
        let (low, high) = (keys[below].number(), keys[below + usize::from(weight > 0.0)].number());
        if low == high { low } else { (1.0 - weight) * low + weight * high }
    })))
}

/// The median of integers or doubles.
#[builtin(name = ".median", pure, returns = "double")]
fn median(x: &Value, na_rm: bool) -> Result<Value> {
    if !matches!(x.kind(), Kind::Integer | Kind::Double) {
        bail!("need numeric data");
    }
    let mut numbers = x.doubles()?;
    if has_missing(&numbers) {
        numbers = numbers.iter().copied().filter(|number| na_rm && !number.is_nan()).collect();
    }
    if numbers.is_empty() {
        return Value::from(NA_REAL).coerce(x.kind());
    }
    let mut keys = Key::of_all(&numbers);
    let (below, middle, _) = keys.select_nth_unstable(numbers.len() / 2);
    match below.iter().max() {
        Some(lower) if numbers.len().is_multiple_of(2) => Ok(mean(&[lower.number(), middle.number()]).into()),
        _ => Value::from(middle.number()).coerce(x.kind()),
    }
}

/// The median of each full window of odd width `k`, from a sorted window that slides.
#[builtin(name = ".running_medians", pure, returns = "double[]")]
fn running_medians(x: Doubles, k: usize) -> Vec<f64> {
    let Some(first) = x.get(..k).filter(|_| k > 0) else { return Vec::new() };
    let mut window = first.to_vec();
    window.sort_unstable_by(f64::total_cmp);
    let mut medians = vec![window[k / 2]];
    for (old, new) in x.iter().zip(&x[k..]) {
        let place = |window: &[f64], value: &f64| window.partition_point(|other| other.total_cmp(value).is_lt());
        window.remove(place(&window, old));
        window.insert(place(&window, new), *new);
        medians.push(window[k / 2]);
    }
    medians
}
