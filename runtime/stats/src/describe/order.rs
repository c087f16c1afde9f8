//! Order statistics by selection, without a full sort.

use raot_core::numbers::mean;
use raot_core::{Doubles, Kind, NA_REAL, Result, Value, bail, builtin};

/// Puts the elements at the increasing positions `wanted` in their sorted places. `x` starts at `offset`.
fn select(x: &mut [f64], offset: usize, wanted: &[usize]) {
    let Some(&position) = wanted.get(wanted.len() / 2) else { return };
    let (below, _, above) = x.select_nth_unstable_by(position - offset, f64::total_cmp);
    select(below, offset, &wanted[..wanted.len() / 2]);
    select(above, position + 1, &wanted[wanted.len() / 2 + 1..]);
}

/// `sort(x)[positions]` for numbers without missing values or attributes.
#[builtin(name = ".order_statistics", pure, returns = "mode[]")]
fn order_statistics(x: &Value, positions: Doubles) -> Result<Value> {
    let mut values = x.doubles()?.into_owned();
    let length = values.len() as f64;
    let index = |&position: &f64| (1.0..=length).contains(&position).then(|| position as usize - 1);
    let mut wanted: Vec<usize> = positions.iter().filter_map(index).collect();
    wanted.sort_unstable();
    wanted.dedup();
    select(&mut values, 0, &wanted);
    Value::from_exact(positions.iter().map(|position| index(position).map_or(NA_REAL, |i| values[i]))).coerce(x.kind())
}

/// The median of integers or doubles.
#[builtin(name = ".median", pure, returns = "double")]
fn median(x: &Value, na_rm: bool) -> Result<Value> {
    if !matches!(x.kind(), Kind::Integer | Kind::Double) {
        bail!("need numeric data");
    }
    let mut values = x.doubles()?.into_owned();
    values.retain(|value| !value.is_nan());
    let count = values.len();
    if count == 0 || (count < x.len() && !na_rm) {
        return Value::from(NA_REAL).coerce(x.kind());
    }
    let (below, &mut middle, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    if count % 2 == 1 {
        return Value::from(middle).coerce(x.kind());
    }
    Ok(mean(&[below.iter().copied().fold(f64::NEG_INFINITY, f64::max), middle]).into())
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
