//! Densities, distribution functions and quantiles.

mod builtins;
pub(crate) mod discrete;
mod elementary;
mod gamma_beta;
mod invert;
mod noncentral;
mod ranks;
mod tail;
mod tukey;

pub(crate) use builtins::{gamma_scale, prob_or_mean};
pub(crate) use tail::{Scaled, Tail};

const REAL: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
const POSITIVE: [f64; 2] = [0.0, f64::INFINITY];

fn no_mass(log: bool) -> f64 {
    if log { f64::NEG_INFINITY } else { 0.0 }
}

/// A density that is either infinite or zero.
fn point_mass(is_here: bool, log: bool) -> f64 {
    if is_here { f64::INFINITY } else { no_mass(log) }
}
