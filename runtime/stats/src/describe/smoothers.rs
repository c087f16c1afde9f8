//! Kernels for density estimates and simple smoothers.

use raot_core::{Doubles, NA_REAL, Result, Value, builtin, try_filled};

/// Shares each weight between the two nearest of `count` equally spaced points from `from` to `to`.
#[builtin(name = ".bin_linearly", pure, returns = "double[]")]
fn bin_linearly(x: Doubles, weights: Doubles, from: f64, to: f64, count: usize) -> Result<Vec<f64>> {
    let mut masses = try_filled(0.0, count)?;
    let spacing = (to - from) / (count as f64 - 1.0);
    for (x, weight) in x.iter().zip(weights.iter().cycle()) {
        let position = (x - from) / spacing;
        let (below, share) = (position.floor(), position - position.floor());
        for (point, share) in [(below, 1.0 - share), (below + 1.0, share)] {
            if (0.0..count as f64).contains(&point) {
                masses[point as usize] += weight * share;
            }
        }
    }
    Ok(masses)
}

/// The Nadaraya-Watson estimate at `at`, for increasing `x`. The kernel has its quartiles at a quarter `bandwidth`.
#[builtin(name = ".kernel_regression", pure, returns = "double[]")]
fn kernel_regression(x: Doubles, y: Doubles, at: Doubles, is_normal: bool, bandwidth: f64) -> Value {
    let sd = 0.3706506 * bandwidth;
    let reach = if is_normal { 4.0 * sd } else { 0.5 * bandwidth };
    let estimate = |&centre: &f64| {
        let near = x.iter().zip(y.iter()).skip(x.partition_point(|&x| x < centre - reach));
        let (sum, total) = near.take_while(|(x, _)| **x <= centre + reach).fold((0.0, 0.0), |(sum, total), (x, y)| {
            let weight = if is_normal { (-0.5 * ((x - centre) / sd).powi(2)).exp() } else { 1.0 };
            (sum + weight * y, total + weight)
        });
        if total > 0.0 { sum / total } else { NA_REAL }
    };
    Value::from_exact(at.iter().map(estimate))
}

/// The corners of the greatest convex minorant of `heights`, as steps from the first. Collinear points count.
#[builtin(name = ".convex_minorant", pure, returns = "integer[]")]
fn convex_minorant(heights: Doubles) -> Vec<i32> {
    let slope = |from: usize, to: usize| (heights[to] - heights[from]) / (to - from) as f64;
    let mut corners = Vec::new();
    for next in 0..heights.len() {
        while matches!(corners[..], [.., anchor, last] if slope(anchor, next) < slope(anchor, last)) {
            corners.pop();
        }
        corners.push(next);
    }
    corners.iter().skip(1).map(|&corner| corner as i32).collect()
}
