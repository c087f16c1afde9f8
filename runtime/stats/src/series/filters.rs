//! Linear filters and autocovariances of equally spaced series.

use raot_core::{Doubles, NA_REAL, Value, builtin};

/// Weighted sums of the elements from `lead` places ahead backwards; `NA` where one is missing or out of range.
#[builtin(name = ".moving_filter", pure, returns = "double[]")]
fn moving_filter(x: Doubles, weights: Doubles, lead: usize, circular: bool) -> Value {
    let (n, width) = (x.len(), weights.len());
    let sum_at = |i: usize| {
        let last = i + lead;
        let sum = if last < n && last + 1 >= width {
            weights.iter().zip(x[..=last].iter().rev()).fold(0.0, |sum, (weight, x)| sum + weight * x)
        } else if circular {
            weights.iter().enumerate().fold(0.0, |sum, (j, weight)| sum + weight * x[(last + n * width - j) % n])
        } else {
            return NA_REAL;
        };
        if sum.is_nan() && (0..width).any(|j| x[(last + n * width - j) % n].is_nan()) { NA_REAL } else { sum }
    };
    Value::from_exact((0..n).map(sum_at))
}

/// Adds to each element the weighted results before it. `start` holds those before the first, latest first.
#[builtin(name = ".recursive_filter", pure, returns = "double[]")]
fn recursive_filter(x: Doubles, weights: Doubles, start: Doubles) -> Vec<f64> {
    let mut results: Vec<f64> = start.iter().rev().copied().collect();
    for &input in x.iter() {
        let add = |sum: f64, (weight, past): (&f64, &f64)| (!past.is_nan()).then_some(sum + past * weight);
        results.push(weights.iter().zip(results.iter().rev()).try_fold(input, add).unwrap_or(NA_REAL));
    }
    results.drain(..start.len());
    results
}

/// The covariances of `x[t + lag]` with `y[t]` about zero, for lags from 0. Incomplete pairs are left out.
#[builtin(name = ".lagged_covariances", pure, returns = "double[]")]
fn lagged_covariances(x: Doubles, y: Doubles, lags: usize) -> Vec<f64> {
    let at_lag = |lag: usize| {
        let pairs = x.iter().skip(lag).zip(y.iter()).filter(|(x, y)| !x.is_nan() && !y.is_nan());
        let (sum, count) = pairs.fold((0.0, 0), |(sum, count), (x, y)| (sum + x * y, count + 1));
        if count > 0 { sum / (count + lag) as f64 } else { NA_REAL }
    };
    (0..=lags.min(x.len())).map(at_lag).collect()
}
