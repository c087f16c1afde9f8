//! Densities, distribution functions and quantiles.

mod blocks;
mod builtins;
pub mod discrete;
pub mod elementary;
pub mod gamma_beta;
mod invert;
pub mod noncentral;
pub mod ranks;
mod tail;
pub mod tukey;

pub use builtins::{checked_mass, chi_squared};
pub(crate) use builtins::{gamma_scale, prob_or_mean};
pub use tail::{Scaled, Tail};

const REAL: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
const POSITIVE: [f64; 2] = [0.0, f64::INFINITY];

fn no_mass(log: bool) -> f64 {
    if log { f64::NEG_INFINITY } else { 0.0 }
}

/// A density that is either infinite or zero.
fn point_mass(is_here: bool, log: bool) -> f64 {
    if is_here { f64::INFINITY } else { no_mass(log) }
}
