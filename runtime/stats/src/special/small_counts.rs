//! Masses at small counts, by their plain products. So few factors lose no more digits than a saddle-point expansion.
//!
//! Counts are whole. Each function gives `None` for a larger count, or where a product underflows or overflows.

use super::saddle_point::ln_share;
use crate::distributions::Scaled;

const BITS: usize = 5;
const LARGEST: f64 = ((1 << BITS) - 1) as f64;

const FACTORIALS: [f64; 1 << BITS] = {
    let (mut table, mut exact, mut n) = ([1.0; 1 << BITS], 1_u128, 1);
    while n < table.len() {
        exact *= n as u128;
        table[n] = exact as f64;
        n += 1;
    }
    table
};

fn factorial(count: f64) -> f64 {
    FACTORIALS[count as usize]
}

/// By repeated squaring, with no branch that depends on the count.
fn power(base: f64, count: f64) -> f64 {
    let (mut product, mut square) = (1.0, base);
    for bit in 0..BITS {
        product *= [1.0, square][(count as usize >> bit) & 1];
        square *= square;
    }
    product
}

pub(crate) fn poisson(count: f64, mean: f64) -> Option<Scaled> {
    let factor = (count <= LARGEST).then(|| power(mean, count) / factorial(count))?;
    factor.is_normal().then_some(Scaled { log: -mean, factor })
}

/// Only for some hits and some misses, since the logarithm of a mass near one needs more care.
pub(crate) fn binomial(hits: f64, misses: f64, p: f64, q: f64) -> Option<Scaled> {
    if hits < 1.0 || misses < 1.0 || hits + misses > LARGEST {
        return None;
    }
    let chance = power(p, hits) * power(q, misses);
    chance.is_normal().then(|| Scaled::of(factorial(hits + misses) / (factorial(hits) * factorial(misses)) * chance))
}

pub(crate) fn negative_binomial(count: f64, size: f64, success: f64, failure: f64) -> Option<Scaled> {
    if count > LARGEST || !success.is_normal() {
        return None;
    }
    let rising: f64 = (0..count as u8).map(|earlier| (size + f64::from(earlier)) * failure).product();
    let factor = rising / factorial(count);
    (factor.is_normal() && size > 1e-100).then(|| Scaled { log: size * ln_share(success, failure), factor })
}
