//! The distances between all rows of a matrix.

use raot_core::{NA_REAL, Result, Str, Value, bail, builtin, try_with_capacity};

use super::by_rows;
use crate::operand::shape;

/// Adds up a term for each coordinate, scaling the sum up for those whose term is NaN.
fn scaled_sum(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let terms = || a.iter().zip(b).map(|(&a, &b)| term(a, b));
    let whole: f64 = terms().sum();
    if !whole.is_nan() && !a.is_empty() {
        return whole;
    }
    let (sum, count) =
        terms().filter(|term| !term.is_nan()).fold((0.0, 0.0), |(sum, count), term| (sum + term, count + 1.0));
    if count == 0.0 { NA_REAL } else { sum / (count / a.len() as f64) }
}

fn maximum(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).filter(|gap| !gap.is_nan()).reduce(f64::max).unwrap_or(NA_REAL)
}

fn canberra_term(a: f64, b: f64) -> f64 {
    let (gap, size) = ((a - b).abs(), a.abs() + b.abs());
    if gap.is_infinite() { 1.0 } else { gap / size }
}

fn binary(a: &[f64], b: &[f64]) -> f64 {
    let pairs = || a.iter().zip(b).filter(|(a, b)| a.is_finite() && b.is_finite()).map(|(&a, &b)| (a != 0.0, b != 0.0));
    let either = pairs().filter(|&(a, b)| a || b).count();
    if pairs().next().is_none() {
        NA_REAL
    } else {
        pairs().filter(|(a, b)| a != b).count() as f64 / either.max(1) as f64
    }
}

fn all_pairs(x: &Value, distance: impl Fn(&[f64], &[f64]) -> f64) -> Result<Vec<f64>> {
    let (rows, cols) = shape(x);
    let points = by_rows(&x.doubles()?, rows, cols);
    let point = |i: usize| &points[i * cols..][..cols];
    let mut distances = try_with_capacity(rows * rows.saturating_sub(1) / 2)?;
    for i in 0..rows {
        distances.extend((i + 1..rows).map(|j| distance(point(j), point(i))));
    }
    Ok(distances)
}

/// The lower triangle of the distances between the rows of `x`, by columns.
#[builtin(name = ".row_distances", pure, returns = "double[]")]
fn row_distances(x: &Value, method: Str, power: f64) -> Result<Vec<f64>> {
    match method.as_str() {
        "euclidean" => all_pairs(x, |a, b| scaled_sum(a, b, |a, b| (a - b) * (a - b)).sqrt()),
        "manhattan" => all_pairs(x, |a, b| scaled_sum(a, b, |a, b| (a - b).abs())),
        "canberra" => all_pairs(x, |a, b| scaled_sum(a, b, canberra_term)),
        "maximum" => all_pairs(x, maximum),
        "binary" => all_pairs(x, binary),
        "minkowski" if power.is_finite() && power > 0.0 => {
            all_pairs(x, |a, b| scaled_sum(a, b, |a, b| (a - b).abs().powf(power)).powf(power.recip()))
        }
        _ => bail!("distance(): invalid p"),
    }
}
