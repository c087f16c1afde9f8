//! The Kalman filter for one series that is observed without noise.

use std::array::from_fn;

use raot_core::{Doubles, NA_REAL, Result, Value, bail, builtin};

/// An observation whose variance is this large still reflects the diffuse prior, and stays out of the likelihood.
const DIFFUSE: f64 = 1e4;

/// The nonzero entries of a square matrix, as row, column and value.
struct Sparse(Vec<(usize, usize, f64)>);

impl Sparse {
    #[inline(always)]
    fn times(&self, vector: &[f64], out: &mut [f64]) {
        out.fill(0.0);
        self.0.iter().for_each(|&(row, column, value)| out[row] += value * vector[column]);
    }

    /// Adds `dense` times the transpose of this matrix to `out`; both are of this `order`, by columns.
    #[inline(always)]
    fn add_right_product(&self, dense: &[f64], out: &mut [f64], order: usize) {
        for &(row, column, value) in &self.0 {
            let source = &dense[column * order..][..order];
            out[row * order..][..order].iter_mut().zip(source).for_each(|(out, entry)| *out += value * entry);
        }
    }
}

/// Filters `y` from a zero state whose first prediction has covariance `prior`. Gives the scaled innovations, the sums
/// that make the likelihood, and the last state with its covariances after and before the last observation.
#[builtin(name = ".kalman_filter", pure)]
fn kalman_filter(y: Doubles, loading: Doubles, transition: Doubles, noise: Doubles, prior: Doubles) -> Result<Value> {
    let order = loading.len();
    if order == 0 || [&transition, &noise, &prior].iter().any(|matrix| matrix.len() != order * order) {
        bail!("invalid state space model");
    }
    // With a constant order, the many short loops unroll.
    let model = [&*loading, &transition, &noise, &prior];
    Ok(match order {
        1 => filter(&y, model, 1),
        2 => filter(&y, model, 2),
        3 => filter(&y, model, 3),
        _ => filter(&y, model, order),
    })
}

#[inline(always)]
fn filter(y: &[f64], [loading, transition, noise, prior]: [&[f64]; 4], order: usize) -> Value {
    let (loading, noise, prior) = (&loading[..order], &noise[..order * order], &prior[..order * order]);
    let entries = transition.iter().enumerate().filter(|entry| *entry.1 != 0.0);
    let transition = Sparse(entries.map(|(at, &value)| (at % order, at / order, value)).collect());
    let (mut vectors, mut matrices): ([_; 3], [_; 3]) = (from_fn(|_| vec![0.0; order]), from_fn(|_| prior.to_vec()));
    let ([state, next, gain], [predicted, covariance, product]) = (&mut vectors, &mut matrices);
    let (mut state, mut next, gain) = (&mut state[..order], &mut next[..order], &mut gain[..order]);
    let (predicted, covariance, product) =
        (&mut predicted[..prior.len()], &mut covariance[..prior.len()], &mut product[..prior.len()]);
    let (mut innovations, mut squares, mut logs, mut count) = (vec![NA_REAL; y.len()], 0.0, 0.0, 0.0);
    for (time, &observed) in y.iter().enumerate() {
        transition.times(state, next);
        std::mem::swap(&mut state, &mut next);
        if time > 0 {
            product.fill(0.0);
            transition.add_right_product(covariance, product, order);
            for (j, column) in covariance.chunks_exact_mut(order).enumerate() {
                column.iter_mut().enumerate().for_each(|(i, entry)| *entry = product[j + i * order]);
            }
            predicted.copy_from_slice(noise);
            transition.add_right_product(covariance, predicted, order);
        }
        covariance.copy_from_slice(predicted);
        if observed.is_nan() {
            continue;
        }
        let loaded = |vector: &[f64]| vector.iter().zip(loading.iter()).map(|(a, b)| a * b).sum::<f64>();
        gain.iter_mut().zip(predicted.chunks_exact(order)).for_each(|(gain, column)| *gain = loaded(column));
        let (error, variance) = (observed - loaded(state), loaded(gain));
        innovations[time] = error / variance.sqrt();
        if variance < DIFFUSE {
            (squares, logs, count) = (squares + error * error / variance, logs + variance.ln(), count + 1.0);
        }
        for (j, column) in covariance.chunks_exact_mut(order).enumerate() {
            state[j] += gain[j] * error / variance;
            column.iter_mut().zip(&*gain).for_each(|(entry, other)| *entry -= other * gain[j] / variance);
        }
    }
    Value::named_list([
        ("innovations", innovations.into()),
        ("squares", squares.into()),
        ("logs", logs.into()),
        ("count", count.into()),
        ("a", Value::from_slice(state)),
        ("P", Value::from_slice(covariance).into_matrix(order, order)),
        ("Pn", Value::from_slice(predicted).into_matrix(order, order)),
    ])
}
