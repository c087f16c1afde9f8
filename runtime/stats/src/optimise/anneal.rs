//! Bélisle's (1992) simulated annealing, as `optim` runs it.

use raot_core::{Result, bail, console};

use super::{Minimum, Objective};
use crate::random::stream::{raot_norm_rand, raot_unif_rand, with_stream};

/// The stream as the user's functions last left it. In R their draws continue from there, whatever the annealing
/// has drawn since, and the annealing then continues from them.
struct UserStream([u32; 625]);

impl UserStream {
    fn new() -> Self {
        with_stream(|stream| {
            stream.start();
            Self(stream.save())
        })
    }

    fn lend<T>(&mut self, body: impl FnOnce() -> T) -> T {
        with_stream(|stream| {
            let saved = stream.save();
            stream.restore(&self.0);
            let result = body();
            match stream.save() {
                after if after == self.0 => stream.restore(&saved),
                after => self.0 = after,
            }
            result
        })
    }
}

pub struct Schedule {
    pub evaluations: usize,
    pub temperature: f64,
    pub evaluations_per_temperature: usize,
}

/// Prints the least value after every `period` temperatures, unless that is zero.
pub fn traced(
    f: &mut dyn Objective,
    start: Vec<f64>,
    schedule: &Schedule,
    has_generator: bool,
    period: usize,
) -> Result<Minimum> {
    if schedule.evaluations_per_temperature == 0 {
        bail!("'tmax' is not a positive integer");
    }
    let found = minimise(f, start, schedule, has_generator, |rounds, candidates, least| match rounds {
        _ if period == 0 || rounds % period != 0 => Ok(()),
        0 => console::write(&format!("sann objective function values\ninitial       value {least:.6}\n")),
        _ => console::write(&format!("iter {candidates:8} value {least:.6}\n")),
    })?;
    if period > 0 {
        let (value, count) = (found.value, schedule.evaluations.saturating_sub(1));
        console::write(&format!("final         value {value:.6}\nsann stopped after {count} iterations\n"))?;
    }
    Ok(found)
}

/// With `has_generator`, the objective's gradient function proposes the candidates. `report` is told the number of
/// temperatures and of candidates so far, and the least value.
fn minimise(
    f: &mut dyn Objective,
    mut best: Vec<f64>,
    schedule: &Schedule,
    has_generator: bool,
    mut report: impl FnMut(usize, usize, f64) -> Result<()>,
) -> Result<Minimum> {
    let finite = |value: f64| if value.is_finite() { value } else { 1e35 };
    let mut least = finite(f.value(&best)?);
    let mut user = UserStream::new();
    let (mut at, mut value, mut candidate) = (best.clone(), least, best.clone());
    report(0, 0, least)?;
    for (round, first) in (1..schedule.evaluations).step_by(schedule.evaluations_per_temperature).enumerate() {
        let temperature = schedule.temperature / (first as f64 + 1.7182818).ln();
        let end = schedule.evaluations.min(first + schedule.evaluations_per_temperature);
        for _ in first..end {
            if has_generator {
                user.lend(|| f.gradient(&at, &mut candidate))?;
            } else {
                let spread = 1.0 / schedule.temperature * temperature;
                candidate.iter_mut().zip(&at).for_each(|(new, old)| *new = old + spread * raot_norm_rand());
            }
            let found = finite(user.lend(|| f.value(&candidate))?);
            if found <= value || raot_unif_rand() < (-(found - value) / temperature).exp() {
                std::mem::swap(&mut at, &mut candidate);
                value = found;
                if value <= least {
                    best.copy_from_slice(&at);
                    least = value;
                }
            }
        }
        report(round + 1, end - 1, least)?;
    }
    Ok(Minimum::new(best, least, schedule.evaluations, None, 0))
}
