//! The recursions of Holt-Winters exponential smoothing.

use raot_core::{Doubles, Result, Value, bail, builtin};

/// The one-step forecasts of `x`, and the level, trend and season before each observation and after the last.
/// `rates` holds alpha, beta and gamma; `season` holds one period.
#[builtin(name = ".holt_winters", pure)]
fn holt_winters(
    x: Doubles,
    rates: Doubles,
    level: f64,
    trend: f64,
    season: Doubles,
    is_additive: bool,
) -> Result<Value> {
    let (&[alpha, beta, gamma], false) = (&rates[..], season.is_empty()) else { bail!("invalid smoothing model") };
    let remove = |value: f64, part: f64| if is_additive { value - part } else { value / part };
    let (mut forecasts, mut levels, mut trends, mut seasons) = (Vec::new(), vec![level], vec![trend], season.to_vec());
    for (time, &observed) in x.iter().enumerate() {
        let (level, trend, season) = (levels[time], trends[time], seasons[time]);
        forecasts.push(if is_additive { level + trend + season } else { (level + trend) * season });
        let new_level = alpha * remove(observed, season) + (1.0 - alpha) * (level + trend);
        levels.push(new_level);
        trends.push(beta * (new_level - level) + (1.0 - beta) * trend);
        seasons.push(gamma * remove(observed, new_level) + (1.0 - gamma) * season);
    }
    let parts = [("xhat", forecasts), ("level", levels), ("trend", trends), ("season", seasons)];
    Ok(Value::named_list(parts.map(|(name, values)| (name, values.into()))))
}
