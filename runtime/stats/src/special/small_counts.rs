//! Masses at small counts, by their plain products. So few factors lose no more digits than a saddle-point expansion.
//!
//! Counts are whole. Each function gives `None` for a larger count, or where a product underflows or overflows.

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
    FACTORIALS[count as u8 as usize]
}

/// By repeated squaring, with no branch that depends on the count, and in doubles alone, so that it vectorises.
#[inline(always)]
fn power(base: f64, mut count: f64) -> f64 {
    let mut squares = [base; BITS];
    (1..BITS).for_each(|bit| squares[bit] = squares[bit - 1] * squares[bit - 1]);
    let mut product = 1.0;
    for bit in (0..BITS).rev() {
        let weight = f64::from(1_u8 << bit);
        product *= if count >= weight { squares[bit] } else { 1.0 };
        count -= if count >= weight { weight } else { 0.0 };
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

/// In how many orders `count` failures can come before `size` successes.
pub(crate) fn sequences(size: f64, count: f64) -> Option<f64> {
    let rising = || (0..count as u8).map(|earlier| size + f64::from(earlier)).product::<f64>();
    (count <= LARGEST).then(|| rising() / factorial(count))
}

/// The same for each small count.
#[inline(always)]
pub(crate) fn all_sequences(size: f64) -> [f64; 1 << BITS] {
    let mut table = [1.0; 1 << BITS];
    (1..table.len()).for_each(|count| table[count] = table[count - 1] * (size + (count - 1) as f64));
    std::array::from_fn(|count| table[count] / FACTORIALS[count])
}

/// The chance of success comes with its logarithm. In place of `None`, the factor is NaN, which takes no branch.
#[inline(always)]
pub(crate) fn negative_binomial(
    count: f64,
    size: f64,
    sequences: f64,
    [success, ln_success]: [f64; 2],
    failure: f64,
) -> Scaled {
    // A chance near one has lost digits that its complement still has.
    let lost = if success > 0.5 { ((1.0 - success) - failure) * (1.0 + failure) } else { 0.0 };
    let (chance, is_usable) = (power(failure, count), |x: f64| (f64::MIN_POSITIVE..=f64::MAX).contains(&x));
    let factor = sequences * chance;
    let holds = is_usable(success) & is_usable(chance) & is_usable(factor) & (size > 1e-100);
    Scaled { log: size * (ln_success + lost), factor: if holds { factor } else { f64::NAN } }
}
