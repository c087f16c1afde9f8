//! A secant approximation of the Hessian, kept as its lower Cholesky factor `L`.

use super::super::square::Square;
use super::{combined, dot};

/// The least share of its curvature along a step that the model keeps.
const KEPT: f64 = 0.1;

pub(super) fn times(factor: &Square, x: &[f64]) -> Vec<f64> {
    (0..x.len()).map(|i| dot(&factor.row(i)[..=i], x)).collect()
}

pub(super) fn transposed_times(factor: &Square, x: &[f64]) -> Vec<f64> {
    (0..x.len()).map(|j| (j..x.len()).fold(0.0, |sum, i| sum + x[i] * factor[(i, j)])).collect()
}

/// The BFGS update for a `step` that changed the gradient by `change`, with Powell's damping.
pub(super) fn update(factor: &mut Square, step: &[f64], change: &[f64]) {
    let w = transposed_times(factor, step);
    let (expected, found) = (dot(&w, &w), dot(change, step));
    let (of_change, of_step) = if found >= KEPT * expected {
        (1.0 / (found.sqrt() * expected.sqrt()), 1.0 / expected)
    } else {
        let share = (1.0 - KEPT) * expected / (expected - found);
        (share / (expected * KEPT.sqrt()), (1.0 + (share - 1.0) / KEPT.sqrt()) / expected)
    };
    let z = combined(&factor.solve_lower(change), &w, |y, w| of_change * y - of_step * w);
    add_rank_one(factor, w, z);
}

/// Replaces `L` by the triangular factor of `L (I + z w')`, by the third recurrence of Goldfarb (1976).
fn add_rank_one(factor: &mut Square, mut w: Vec<f64>, mut z: Vec<f64>) {
    let Some(last) = w.len().checked_sub(1) else { return };
    let mut tails = vec![0.0; w.len()];
    (0..last).rev().for_each(|j| tails[j] = tails[j + 1] + w[j + 1] * w[j + 1]);
    // For each column, the weights of itself and of the later columns' products with `w` and `z`.
    let mut weights = Vec::with_capacity(w.len());
    let (mut nu, mut eta) = (1.0, 0.0);
    for j in 0..last {
        let a = nu * z[j] - eta * w[j];
        let (theta, s) = (1.0 + a * w[j], a * tails[j]);
        let lambda = (theta * theta + a * s).sqrt() * if theta > 0.0 { -1.0 } else { 1.0 };
        let b = theta * w[j] + s;
        weights.push([lambda, (a - b * eta) / lambda, b * nu / lambda]);
        (nu, eta) = (-nu / lambda, -(eta + a * a / (theta - lambda)) / lambda);
    }
    weights.push([1.0 + (nu * z[last] - eta * w[last]) * w[last], 0.0, 0.0]);
    for (j, [of_entry, of_w, of_z]) in weights.into_iter().enumerate().rev() {
        let (w_j, z_j) = (std::mem::take(&mut w[j]), std::mem::take(&mut z[j]));
        for i in j..=last {
            let entry = factor[(i, j)];
            factor[(i, j)] = of_entry * entry + of_w * w[i] + of_z * z[i];
            w[i] += entry * w_j;
            z[i] += entry * z_j;
        }
    }
}

/// The factor of the Hessian of the variables at the ascending places `kept`, by plane rotations of their rows.
pub(super) fn restricted(factor: &Square, kept: &[usize]) -> Square {
    let mut rows: Vec<Vec<f64>> = kept.iter().map(|&i| factor.row(i).to_vec()).collect();
    for (k, &place) in kept.iter().enumerate() {
        for j in k + 1..=place {
            let length = rows[k][k].hypot(rows[k][j]);
            if length > 0.0 {
                let (cos, sin) = (rows[k][k] / length, rows[k][j] / length);
                for row in &mut rows[k..] {
                    (row[k], row[j]) = (cos * row[k] + sin * row[j], cos * row[j] - sin * row[k]);
                }
            }
        }
    }
    Square::from_fn(kept.len(), |i, j| if j <= i { rows[i][j] } else { 0.0 })
}
