//! The seasonal-trend decomposition by loess of Cleveland, Cleveland, McRae and Terpenning (1990).

use raot_core::{Doubles, Result, Value, bail, builtin};

#[derive(Clone, Copy)]
struct Smoother {
    window: usize,
    is_linear: bool,
    /// The distance between fitted points; those between are interpolated.
    jump: usize,
}

impl Smoother {
    /// The local fit at `at`, which may be one step outside the series, unless no point has weight.
    fn fit(self, y: &[f64], robustness: &[f64], at: f64) -> Option<f64> {
        let width = self.window.min(y.len());
        let first = (at - (self.window / 2) as f64).clamp(0.0, (y.len() - width) as f64) as usize;
        let radius = (at - first as f64).max((first + width - 1) as f64 - at) + ((self.window - width) / 2) as f64;
        let (mut total, mut offsets, mut squares, mut values, mut products) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for i in first..first + width {
            let offset = i as f64 - at;
            let closeness = match offset.abs() {
                distance if distance <= 0.001 * radius => 1.0,
                distance if distance <= 0.999 * radius => (1.0 - (distance / radius).powi(3)).powi(3),
                _ => continue,
            };
            let weight = closeness * robustness[i];
            (total, offsets, squares) = (total + weight, offsets + weight * offset, squares + weight * offset * offset);
            (values, products) = (values + weight * y[i], products + weight * offset * y[i]);
        }
        let (centre, mean) = (offsets / total, values / total);
        let variance = squares / total - centre * centre;
        let is_tilted = self.is_linear && variance.sqrt() > 0.001 * (y.len() - 1) as f64;
        let slope = if is_tilted { (products / total - centre * mean) / variance } else { 0.0 };
        (total > 0.0).then_some(mean - slope * centre)
    }

    fn smooth(self, y: &[f64], robustness: &[f64]) -> Vec<f64> {
        let fit = |at: usize| self.fit(y, robustness, at as f64).unwrap_or(y[at]);
        let mut fitted = vec![fit(0)];
        while fitted.len() < y.len() {
            let (from, start) = (fitted.len() - 1, fitted[fitted.len() - 1]);
            let steps = self.jump.min(y.len() - 1 - from);
            let rise = (fit(from + steps) - start) / steps as f64;
            fitted.extend((1..=steps).map(|step| start + rise * step as f64));
        }
        fitted
    }

    /// Smooths each position of the cycle on its own, and extends the result by a period at both ends.
    fn smooth_cycles(self, y: &[f64], robustness: &[f64], period: usize) -> Vec<f64> {
        let mut cycles = vec![0.0; y.len() + 2 * period];
        for phase in 0..period {
            let [y, robustness] =
                [y, robustness].map(|all| all[phase..].iter().step_by(period).copied().collect::<Vec<_>>());
            let fitted = self.smooth(&y, &robustness);
            let before = self.fit(&y, &robustness, -1.0).unwrap_or(fitted[0]);
            let after = self.fit(&y, &robustness, y.len() as f64).unwrap_or(fitted[y.len() - 1]);
            let extended = [before].into_iter().chain(fitted).chain([after]);
            cycles[phase..].iter_mut().step_by(period).zip(extended).for_each(|(slot, value)| *slot = value);
        }
        cycles
    }
}

fn moving_average(y: &[f64], width: usize) -> Vec<f64> {
    y.windows(width).map(|window| window.iter().sum::<f64>() / width as f64).collect()
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The seasonal and trend components and the robustness weights. `windows`, `degrees` and `jumps` describe the
/// seasonal, trend and low-pass smoothers.
#[builtin(name = ".stl", pure)]
fn stl(
    y: Doubles,
    period: usize,
    windows: Doubles,
    degrees: Doubles,
    jumps: Doubles,
    inner: usize,
    outer: usize,
) -> Result<Value> {
    if period < 2 || y.len() <= 2 * period {
        bail!("series is not periodic or has less than two periods");
    } else if [&windows, &degrees, &jumps].iter().any(|settings| settings.len() != 3) {
        bail!("each window, degree and jump must be one number");
    }
    let [of_season, of_trend, low_pass] = std::array::from_fn(|i| Smoother {
        window: (windows[i] as usize).max(3) | 1,
        is_linear: degrees[i] > 0.0,
        jump: (jumps[i] as usize).max(1),
    });
    let even = vec![1.0; y.len()];
    let (mut seasonal, mut trend, mut weights) = (vec![0.0; y.len()], vec![0.0; y.len()], even.clone());
    for round in 0..=outer {
        if round > 0 {
            weights = crate::describe::biweights(&difference(&difference(&y, &seasonal), &trend)).0;
        }
        for _ in 0..inner {
            let cycles = of_season.smooth_cycles(&difference(&y, &trend), &weights, period);
            let drift = moving_average(&moving_average(&moving_average(&cycles, period), period), 3);
            seasonal = difference(&cycles[period..], &low_pass.smooth(&drift, &even));
            trend = of_trend.smooth(&difference(&y, &seasonal), &weights);
        }
    }
    Ok(Value::named_list([("seasonal", seasonal.into()), ("trend", trend.into()), ("weights", weights.into())]))
}
