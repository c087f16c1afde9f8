//! Cleveland's (1979, 1981) robust locally weighted regression.

use std::ops::Range;

use raot_core::{Doubles, Result, bail, builtin};

/// The weighted straight line at `x[at]` through `window` and the ties beyond it, unless no point has weight.
fn local_fit(
    x: &[f64],
    y: &[f64],
    robustness: &[f64],
    window: Range<usize>,
    at: usize,
    weights: &mut Vec<f64>,
) -> Option<f64> {
    let centre = x[at];
    let radius = (centre - x[window.start]).max(x[window.end - 1] - centre);
    let (near, near_y) = (&x[window.start..], &y[window.start..]);
    let tricube = |distance: f64| match distance {
        _ if distance <= 0.001 * radius => 1.0,
        _ if distance <= 0.999 * radius => (1.0 - (distance / radius).powi(3)).powi(3),
        _ => 0.0,
    };
    let reached = near.iter().take_while(|&&x| x - centre <= 0.999 * radius);
    weights.clear();
    weights.extend(reached.zip(&robustness[window.start..]).map(|(x, robust)| tricube((x - centre).abs()) * robust));
    let total = Some(weights.iter().sum::<f64>()).filter(|&total| total > 0.0)?;
    weights.iter_mut().for_each(|weight| *weight /= total);
    let mean: f64 = weights.iter().zip(near).map(|(weight, x)| weight * x).sum();
    let variance: f64 = weights.iter().zip(near).map(|(weight, x)| weight * (x - mean) * (x - mean)).sum();
    let is_spread = radius > 0.0 && variance.sqrt() > 0.001 * (x[x.len() - 1] - x[0]);
    let tilt = if is_spread { (centre - mean) / variance } else { 0.0 };
    Some(weights.iter().zip(near).zip(near_y).map(|((weight, x), y)| weight * (tilt * (x - mean) + 1.0) * y).sum())
}

/// Fits at points at most `delta` apart, and interpolates between them.
fn smooth(x: &[f64], y: &[f64], robustness: &[f64], span: usize, delta: f64) -> Vec<f64> {
    let (mut fitted, mut weights) = (Vec::<f64>::with_capacity(x.len()), Vec::new());
    let (mut left, mut at) = (0, 0);
    while fitted.len() < x.len() {
        while left + span < x.len() && x[at] - x[left] > x[left + span] - x[at] {
            left += 1;
        }
        let value = local_fit(x, y, robustness, left..left + span, at, &mut weights).unwrap_or(y[at]);
        if let Some(last) = fitted.len().checked_sub(1) {
            let earlier = fitted[last];
            let shares = x[last + 1..at].iter().map(|between| (between - x[last]) / (x[at] - x[last]));
            fitted.extend(shares.map(|share| share * value + (1.0 - share) * earlier));
        }
        fitted.resize(at + 1 + x[at + 1..].iter().take_while(|&&tied| tied == x[at]).count(), value);
        at = fitted.len().max(x.partition_point(|&near| near <= x[at] + delta).saturating_sub(1));
    }
    fitted
}

/// Weights that fall to zero at six times the median size of one or more residuals, and that size.
pub(crate) fn biweights(residuals: &[f64]) -> (Vec<f64>, f64) {
    let mut sizes: Vec<f64> = residuals.iter().map(|residual| residual.abs()).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    let scale = 3.0 * (sizes[sizes.len() / 2] + sizes[(sizes.len() - 1) / 2]);
    let biweight = |residual: &f64| match residual.abs() {
        size if size <= 0.001 * scale => 1.0,
        size if size <= 0.999 * scale => (1.0 - (size / scale).powi(2)).powi(2),
        _ => 0.0,
    };
    (residuals.iter().map(biweight).collect(), scale)
}

/// The robustness weights of local regression.
#[builtin(name = ".biweights", pure, returns = "double[]")]
fn robustness_weights(residuals: Doubles) -> Vec<f64> {
    if residuals.is_empty() { Vec::new() } else { biweights(&residuals).0 }
}

/// The smoothed values at increasing `x`.
#[builtin(name = ".lowess", pure, returns = "double[]")]
fn lowess(x: Doubles, y: Doubles, f: f64, iter: usize, delta: f64) -> Result<Vec<f64>> {
    let n = x.len();
    if n == 0 || y.len() != n {
        bail!("invalid input");
    } else if n == 1 {
        return Ok(y.into_owned());
    }
    let span = ((f * n as f64 + 1e-7) as usize).clamp(2, n);
    let mut fitted = smooth(&x, &y, &vec![1.0; n], span, delta);
    for _ in 0..iter {
        let residuals: Vec<f64> = y.iter().zip(&fitted).map(|(y, fit)| y - fit).collect();
        let (robustness, scale) = biweights(&residuals);
        if scale < 1e-7 * residuals.iter().map(|residual| residual.abs()).sum::<f64>() / n as f64 {
            break;
        }
        fitted = smooth(&x, &y, &robustness, span, delta);
    }
    Ok(fitted)
}
