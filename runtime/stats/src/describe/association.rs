//! Covariance and correlation of two complete variables.

use raot_core::numbers::compensated::sum_with_error;
use raot_core::numbers::{Accumulator, Extended, mean};

/// Up to this length the arithmetic is R's, in extended precision. Beyond it, rounding errors average out.
const SHORT: usize = 100;

/// The covariance about the given means.
pub(super) fn covariance(x: &[f64], x_mean: f64, y: &[f64], y_mean: f64) -> Extended {
    let divisor = Extended::from(x.len() as f64 - 1.0);
    if x.len() <= SHORT {
        return Extended::sum_of_products(x, x_mean, y, y_mean) / divisor;
    }
    const LANES: usize = 4;
    const BLOCK: usize = 16 * LANES;
    let ((x_blocks, x_rest), (y_blocks, y_rest)) = (x.as_chunks::<BLOCK>(), y.as_chunks::<BLOCK>());
    let mut total = Accumulator::new();
    // Each visit to the x87 unit costs as much as a block, so terms wait for it together.
    let mut terms = [0.0; BLOCK];
    for (x_blocks, y_blocks) in x_blocks.chunks(BLOCK).zip(y_blocks.chunks(BLOCK)) {
        for ((x, y), term) in x_blocks.iter().zip(y_blocks).zip(&mut terms) {
            let mut lanes = [0.0; LANES];
            for i in 0..BLOCK {
                lanes[i % LANES] += (x[i] - x_mean) * (y[i] - y_mean);
            }
            *term = (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
        }
        total.add_all(&terms[..x_blocks.len()]);
    }
    terms.iter_mut().zip(x_rest.iter().zip(y_rest)).for_each(|(term, (x, y))| *term = (x - x_mean) * (y - y_mean));
    total.add_all(&terms[..x_rest.len()]);
    total.extended() / divisor
}

/// The mean, for deviations to be taken from.
pub(super) fn centre(x: &[f64]) -> f64 {
    match (x.len() > SHORT).then(|| sum_with_error(x)).flatten() {
        Some([sum, error]) => ((Extended::from(sum) + error.into()) / (x.len() as f64).into()).to_f64(),
        None => mean(x),
    }
}

pub(super) fn variance(x: &[f64]) -> f64 {
    let mean = centre(x);
    covariance(x, mean, x, mean).to_f64()
}

/// Ranks from one, with the mean rank for ties. Missing values stay.
pub(super) fn ranks(x: &[f64]) -> Vec<f64> {
    let mut sorted: Vec<(f64, usize)> = x.iter().copied().zip(0..).filter(|pair| !pair.0.is_nan()).collect();
    sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut ranks, mut below) = (x.to_vec(), 0.0);
    for ties in sorted.chunk_by(|a, b| a.0 == b.0) {
        ties.iter().for_each(|&(_, i)| ranks[i] = below + (ties.len() as f64 + 1.0) / 2.0);
        below += ties.len() as f64;
    }
    ranks
}

/// Concordant less discordant ordered pairs, from ranks, counted with a Fenwick tree.
pub(super) fn concordance(x: &[f64], y: &[f64]) -> f64 {
    let mut pairs: Vec<(usize, usize)> = x.iter().zip(y).map(|(&x, &y)| (x as usize, y as usize)).collect();
    pairs.sort_unstable();
    let mut tree = vec![0i64; pairs.iter().map(|pair| pair.1).max().unwrap_or(0) + 1];
    let up_to = |tree: &[i64], rank: usize| -> i64 {
        std::iter::successors(Some(rank), |&i| (i > 0).then(|| i & (i - 1))).map(|i| tree[i]).sum()
    };
    let (mut seen, mut balance) = (0, 0);
    for ties in pairs.chunk_by(|a, b| a.0 == b.0) {
        balance += ties.iter().map(|&(_, y)| up_to(&tree, y - 1) - (seen - up_to(&tree, y))).sum::<i64>();
        for &(_, mut i) in ties {
            while i < tree.len() {
                tree[i] += 1;
                i += i & i.wrapping_neg();
            }
        }
        seen += ties.len() as i64;
    }
    2.0 * balance as f64
}
