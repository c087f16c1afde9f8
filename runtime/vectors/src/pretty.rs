//! The grid of round numbers behind `pretty`.

use raot_core::builtin::invalid;
use raot_core::{Doubles, Result, builtin};

/// How far rounding may put an end of the range outside the grid, in units of the grid.
const SLACK: f64 = 1e-7;

/// The unit among 1, 2, 5 and 10 times a power of ten that is nearest to `cell`, leaning upwards by the biases.
fn round_unit(cell: f64, bias: f64, bias_to_five: f64) -> f64 {
    let base = 10f64.powf(cell.log10().floor());
    let mut unit = base;
    for (multiple, bias) in [(2.0, bias), (5.0, bias_to_five), (10.0, bias)] {
        if multiple * base - cell >= bias * (cell - unit) {
            break;
        }
        unit = multiple * base;
    }
    unit
}

/// The first and last tick and the number of intervals. `tuning` holds `high.u.bias`, `u5.bias` and `f.min`.
#[builtin(name = ".pretty_grid", pure)]
fn pretty_grid(
    low: f64,
    high: f64,
    n: usize,
    min_n: usize,
    shrink_sml: f64,
    tuning: Doubles<'_>,
    eps_correct: usize,
) -> Result<Vec<f64>> {
    let [bias @ (0.0..), bias_to_five @ (0.0..), smallest_factor] = *tuning else { return Err(invalid("high.u.bias")) };
    if min_n > n {
        return Err(invalid("min.n"));
    }
    if shrink_sml <= 0.0 || !shrink_sml.is_finite() {
        return Err(invalid("shrink.sml"));
    }
    let (span, size) = (high - low, low.abs().max(high.abs()));
    let leaning = if bias_to_five >= 1.5 * bias + 0.5 { 1.0 / (1.0 + bias) } else { 1.5 / (1.0 + bias_to_five) };
    let is_narrow = size == 0.0 || span < size * (1.0 + leaning) * n.max(1) as f64 * f64::EPSILON * 3.0;
    let cell = if is_narrow {
        let size = if size == 0.0 { 1.0 } else { size };
        (if size > 10.0 { 9.0 + size / 10.0 } else { size }) * shrink_sml / min_n.max(1) as f64
    } else if span.is_finite() {
        span / n.max(1) as f64
    } else {
        high / n.max(1) as f64 - low / n.max(1) as f64
    };
    let smallest = (smallest_factor * f64::MIN_POSITIVE).max(f64::from_bits(1));
    let unit = round_unit(cell.max(smallest).min(f64::MAX / 1.25), bias, bias_to_five);

    let (mut first, mut last) = ((low / unit + SLACK).floor(), (high / unit - SLACK).ceil());
    let is_widened = eps_correct > 1 || eps_correct == 1 && !is_narrow;
    let widened = |end: f64, outwards: f64| match end {
        _ if !is_widened => end,
        0.0 => outwards * f64::MIN_POSITIVE,
        _ => end * (1.0 + outwards * f64::EPSILON),
    };
    if first * unit > widened(low, -1.0) + 1e-10 * unit {
        first -= 1.0;
    }
    if last * unit < widened(high, 1.0) - 1e-10 * unit {
        last += 1.0;
    }
    // Too few intervals are made up on both sides, the odd one towards zero.
    let shortfall = (min_n as f64 - (last - first)).max(0.0);
    let (half, rest) = ((shortfall / 2.0).floor(), (shortfall / 2.0).ceil());
    let (below, above) = if first >= 0.0 { (rest, half) } else { (half, rest) };
    let (first, last) = (first - below, last + above);
    Ok(vec![(first * unit).min(low).max(-f64::MAX), (last * unit).max(high).min(f64::MAX), last - first])
}
