//! Densities of whole vectors, a block at a time, so that their logarithms and exponentials run in SIMD.
//!
//! Each element has the bits that it would have alone.

use raot_core::numbers::compensated::widened;
use raot_core::numbers::whole::nearest;
use raot_core::{Result, Value, warn};
use raot_lanes::{exp_each, ln_each};

use super::Scaled;
use crate::recycle::{columns, map};
use crate::special::small_counts;

const BLOCK: usize = 64;
/// The widest vectors have so many lanes, and leave what is left over to the C library.
const LANES: usize = 8;
/// Fewer elements are as quickly done one by one.
const FEWEST: usize = 6;

type Block = [f64; BLOCK];

/// The two parts of a block of [`Scaled`] numbers.
pub(super) struct Parts {
    logs: Block,
    factors: Block,
}

impl Parts {
    #[inline(always)]
    fn set(&mut self, at: usize, number: Scaled) {
        (self.logs[at], self.factors[at]) = (number.log, number.factor);
    }

    /// The masses of small counts under ordinary laws of one size. The others get a factor of NaN.
    pub fn set_small_negative_binomials(&mut self, counts: &[f64], size: f64, seconds: &[f64], are_means: bool) {
        let (count, mut successes, mut failures) = (counts.len().min(BLOCK), [0.0; BLOCK], [0.0; BLOCK]);
        let (counts, seconds) = (&counts[..count], &seconds[..count]);
        widened(
            #[inline(always)]
            || {
                let sequences = small_counts::all_sequences(size);
                for (at, &second) in seconds.iter().enumerate() {
                    let total = size + second;
                    (successes[at], failures[at]) =
                        if are_means { (size / total, second / total) } else { (second, 1.0 - second) };
                }
                for (factor, &x) in self.factors.iter_mut().zip(counts) {
                    let is_small = (x >= 0.0) & (x < sequences.len() as f64) & (nearest(x) == x);
                    // The lowest bits of this sum are the count.
                    let place = (x + 1.0 / f64::EPSILON).to_bits() as usize % sequences.len();
                    *factor = if is_small { sequences[place] } else { f64::NAN };
                }
                self.logs = successes;
                ln_of_first(&mut self.logs, count);
                for (at, &x) in counts.iter().enumerate() {
                    let sequences = if failures[at] > 0.0 { self.factors[at] } else { f64::NAN };
                    self.set(
                        at,
                        small_counts::negative_binomial(
                            x,
                            size,
                            sequences,
                            [successes[at], self.logs[at]],
                            failures[at],
                        ),
                    );
                }
            },
        );
    }

    /// Gives those of the first `count` whose factor is NaN what `density` finds for their position.
    pub fn replace_unknown(&mut self, count: usize, density: impl Fn(usize) -> Scaled) {
        for at in 0..count {
            if self.factors[at].is_nan() {
                self.set(at, density(at));
            }
        }
    }

    /// Appends [`Scaled::on_scale`] of the first `count`.
    fn finish(&mut self, count: usize, log: bool, results: &mut Vec<f64>) {
        let first = results.len();
        if log {
            ln_of_first(&mut self.factors, count);
            results.extend(self.logs[..count].iter().zip(&self.factors).map(|(log, of_factor)| log + of_factor));
            return;
        }
        results.extend_from_slice(&self.logs[..count]);
        exp_each(&mut results[first..]);
        for ((result, &log), &factor) in results[first..].iter_mut().zip(&self.logs).zip(&self.factors) {
            *result = Scaled { log, factor }.value_from(|| *result);
        }
    }
}

/// Replaces the first `count` by their logarithms, and spoils a few of the others.
fn ln_of_first(block: &mut Block, count: usize) {
    let padded = &mut block[..count.next_multiple_of(LANES)];
    padded[count..].fill(2.0);
    ln_each(padded);
}

/// `count` elements of a recycled column, from `start` on.
fn recycled<'a>(column: &'a [f64], start: usize, count: usize, room: &'a mut Block) -> &'a [f64] {
    match column {
        _ if start + count <= column.len() => return &column[start..start + count],
        [_] if start > 0 => {}
        [only] => room[..count].fill(*only),
        _ => {
            let elements = column[start % column.len()..].iter().chain(column.iter().cycle());
            room[..count].iter_mut().zip(elements).for_each(|(place, &element)| *place = element);
        }
    }
    &room[..count]
}

/// Like [`map`], where `fill` gives the densities for a block of each argument. `None` for few or missing numbers.
pub(super) fn by_blocks<const N: usize>(
    arguments: [&Value; N],
    log: bool,
    fill: &mut dyn FnMut([&[f64]; N], &mut Parts),
) -> Option<Value> {
    let longest = (1..N).fold(0, |best, at| if arguments[at].len() > arguments[best].len() { at } else { best });
    let length = Some(arguments[longest].len()).filter(|&length| length >= FEWEST)?;
    let has_nan = |numbers: &[f64]| numbers.iter().fold(false, |any, number| any | number.is_nan());
    let columns = columns(arguments).filter(|all| all.iter().all(|column| !column.is_empty() && !has_nan(column)))?;
    let mut results = raot_core::try_with_capacity(length).ok()?;
    let (mut rooms, mut parts) = ([[0.0; BLOCK]; N], Parts { logs: [0.0; BLOCK], factors: [0.0; BLOCK] });
    for start in (0..length).step_by(BLOCK) {
        let count = BLOCK.min(length - start);
        let mut blocks = [&[][..]; N];
        for ((block, column), room) in blocks.iter_mut().zip(&columns).zip(&mut rooms) {
            *block = recycled(column, start, count, room);
        }
        fill(blocks, &mut parts);
        parts.finish(count, log, &mut results);
    }
    if has_nan(&results) {
        warn!("NaNs produced");
    }
    Some(Value::from(results).with_attributes_of(arguments[longest]))
}

/// [`map`] for a density.
pub(super) fn densities<const N: usize>(
    arguments: [&Value; N],
    log: bool,
    density: impl Fn([f64; N]) -> Scaled,
) -> Result<Value> {
    let mut fill = |blocks: [&[f64]; N], parts: &mut Parts| {
        (0..blocks[0].len()).for_each(|at| parts.set(at, density(blocks.map(|block| block[at]))));
    };
    by_blocks(arguments, log, &mut fill).map_or_else(|| map(arguments, |numbers| density(numbers).on_scale(log)), Ok)
}
