//! Minimisation of functions of several variables.

mod anneal;
mod armacmp;
mod bounded;
mod descent;
mod line_search;
mod minimise;
mod nelder_mead;
mod newton;
mod nlm;
mod optim;
mod square;

use raot_core::Result;

trait Objective {
    fn value(&mut self, x: &[f64]) -> Result<f64>;
    fn gradient(&mut self, x: &[f64], out: &mut [f64]) -> Result<()>;
}

struct Limits {
    iterations: usize,
    absolute: f64,
    relative: f64,
}

struct Minimum {
    x: Vec<f64>,
    value: f64,
    evaluations: usize,
    gradients: Option<usize>,
    /// The `convergence` of `optim`.
    code: i32,
    message: Option<&'static str>,
}

impl Minimum {
    fn new(x: Vec<f64>, value: f64, evaluations: usize, gradients: Option<usize>, code: i32) -> Self {
        Self { x, value, evaluations, gradients, code, message: None }
    }
}

/// Adds from the left, over the shorter of the two.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}
