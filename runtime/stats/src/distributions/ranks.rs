//! The exact distributions of Wilcoxon's rank sum and signed rank statistics.

use super::{Scaled, Tail, no_mass};

/// The most cell updates that building a table may take.
const WORK_LIMIT: f64 = 2e10;

/// A symmetric distribution on `0..=top`, of which the lower half is stored as relative frequencies.
pub struct RankTable {
    top: f64,
    counts: Vec<f64>,
    cumulative: Vec<f64>,
    total: f64,
}

pub enum Unavailable {
    Invalid,
    TooLarge,
}

impl RankTable {
    fn new(top: usize, counts: Vec<f64>) -> Self {
        let running = |sum: &mut f64, count: &f64| {
            *sum += count;
            Some(*sum)
        };
        let cumulative: Vec<f64> = counts.iter().scan(0.0, running).collect();
        let total = 2.0 * cumulative[top / 2] - if top.is_multiple_of(2) { counts[top / 2] } else { 0.0 };
        Self { top: top as f64, counts, cumulative, total }
    }

    pub fn signed_rank(n: f64) -> Result<Self, Unavailable> {
        let n = n.round_ties_even();
        if n <= 0.0 || n.is_infinite() {
            return Err(Unavailable::Invalid);
        } else if n.powi(3) > WORK_LIMIT {
            return Err(Unavailable::TooLarge);
        }
        let top = n as usize * (n as usize + 1) / 2;
        let mut counts = vec![0.0; top / 2 + 1];
        counts[0] = 1.0;
        for rank in 1..=n as usize {
            for sum in (0..counts.len().min(rank * (rank + 1) / 2 + 1)).rev() {
                counts[sum] = 0.5 * (counts[sum] + if sum >= rank { counts[sum - rank] } else { 0.0 });
            }
        }
        Ok(Self::new(top, counts))
    }

    /// Counts the partitions that fit an `m` by `n` box, by Pascal's rule for Gaussian binomials: it only adds.
    pub fn rank_sum(m: f64, n: f64) -> Result<Self, Unavailable> {
        let (short, long) = (m.min(n).round_ties_even(), m.max(n).round_ties_even());
        if short <= 0.0 || long.is_infinite() {
            return Err(Unavailable::Invalid);
        } else if (short * long).powi(2) / 4.0 > WORK_LIMIT {
            return Err(Unavailable::TooLarge);
        }
        let (short, long) = (short as usize, long as usize);
        let half = short * long / 2;
        let mut by_parts = vec![vec![1.0]; short + 1];
        for width in 1..=long {
            for parts in 1..=short {
                let (fewer, current) = by_parts.split_at_mut(parts);
                current[0].resize((parts * width).min(half) + 1, 0.0);
                for (count, extra) in current[0].iter_mut().skip(width).zip(&fewer[parts - 1]) {
                    *count += extra;
                }
            }
        }
        Ok(Self::new(short * long, by_parts.swap_remove(short)))
    }

    /// Whether it is not worth freeing.
    pub fn is_small(&self) -> bool {
        self.counts.len() <= 1 << 14
    }

    pub fn density(&self, x: f64, log: bool) -> f64 {
        let k = x.round();
        if (x - k).abs() > 1e-7 || k < 0.0 || k > self.top {
            return no_mass(log);
        }
        Scaled::of(self.counts[k.min(self.top - k) as usize] / self.total).on_scale(log)
    }

    pub fn signed_rank_probability(&self, q: f64, tail: Tail) -> f64 {
        self.probability((q + 1e-7).round(), tail)
    }

    pub fn rank_sum_probability(&self, q: f64, tail: Tail) -> f64 {
        self.probability((q + 1e-7).floor(), tail)
    }

    /// For whole `k`.
    fn probability(&self, k: f64, tail: Tail) -> f64 {
        let share = |k: f64| Scaled::of(self.cumulative[k as usize] / self.total);
        if k < 0.0 || k >= self.top {
            tail.step(k >= self.top)
        } else if 2.0 * k <= self.top {
            tail.of_lower(share(k))
        } else {
            tail.flipped().of_lower(share(self.top - k - 1.0))
        }
    }

    pub fn quantile(&self, p: f64, tail: Tail) -> f64 {
        const FUZZ: f64 = 10.0 * f64::EPSILON;
        tail.quantile(p, [0.0, self.top], || match tail.lower_probability(p) {
            lower @ ..=0.5 => self.cumulative.partition_point(|sum| sum / self.total < lower - FUZZ) as f64,
            lower => self.top - self.cumulative.partition_point(|sum| sum / self.total <= 1.0 - lower + FUZZ) as f64,
        })
    }
}
