//! Fisher's exact test for tables of any size, on the network of Mehta and Patel (1983).
//!
//! A node is the sorted row totals that are left after some columns. With fixed margins, the probability of a table
//! is proportional to the exponential of its score, minus the sum of the logarithms of its cells' factorials.

use raot_core::{Map, Result, Value, bail, builtin};

use crate::operand::shape;

/// Edges of the network that may be visited before the table counts as too large.
const MOST_EDGES: usize = 50_000_000;
/// Scores this close are equal.
const TIE: f64 = 1e-7;

struct Network {
    columns: Vec<usize>,
    log_factorials: Vec<f64>,
    /// The lowest and highest score with which each node can be completed.
    ranges: Map<(usize, Vec<usize>), (f64, f64)>,
    edges: usize,
}

impl Network {
    /// Each way to take column `stage` from `rows`: the node that it leads to, and its score.
    fn branches(&mut self, stage: usize, rows: &[usize]) -> Result<Vec<(Vec<usize>, f64)>> {
        let mut partial = vec![(Vec::new(), self.columns[stage], 0.0)];
        let mut later: usize = rows.iter().sum();
        for &total in rows {
            later -= total;
            let mut longer = Vec::new();
            for (left, needed, score) in partial {
                for cell in needed.saturating_sub(later)..=needed.min(total) {
                    longer.push((
                        [&left[..], &[total - cell]].concat(),
                        needed - cell,
                        score - self.log_factorials[cell],
                    ));
                }
                self.spend(if longer.len() > MOST_EDGES / 20 { MOST_EDGES } else { 1 })?;
            }
            partial = longer;
        }
        self.spend(partial.len())?;
        partial.iter_mut().for_each(|(left, ..)| left.sort_unstable());
        Ok(partial.into_iter().map(|(left, _, score)| (left, score)).collect())
    }

    fn spend(&mut self, edges: usize) -> Result<()> {
        self.edges += edges;
        if self.edges > MOST_EDGES {
            bail!("the table is too large for the exact test; consider using 'simulate.p.value=TRUE'");
        }
        Ok(())
    }

    fn log_factorial_sum(&self, counts: &[usize]) -> f64 {
        counts.iter().map(|&count| self.log_factorials[count]).sum()
    }

    /// The logarithm of the total weight of all completions.
    fn log_weight(&self, stage: usize, rows: &[usize]) -> f64 {
        self.log_factorials[rows.iter().sum::<usize>()]
            - self.log_factorial_sum(rows)
            - self.log_factorial_sum(&self.columns[stage..])
    }

    fn range(&mut self, stage: usize, rows: &[usize]) -> Result<(f64, f64)> {
        if stage + 1 >= self.columns.len() {
            return Ok((-self.log_factorial_sum(rows), -self.log_factorial_sum(rows)));
        }
        let key = (stage, rows.to_vec());
        if let Some(&range) = self.ranges.get(&key) {
            return Ok(range);
        }
        raot_core::check_stack()?;
        let mut range = (f64::INFINITY, f64::NEG_INFINITY);
        for (left, score) in self.branches(stage, rows)? {
            let (lowest, highest) = self.range(stage + 1, &left)?;
            range = (range.0.min(score + lowest), range.1.max(score + highest));
        }
        self.ranges.insert(key, range);
        Ok(range)
    }
}

/// The probability of the tables with the margins of `table` that are no more probable than it.
#[builtin(name = ".exact_table_probability", pure, returns = "double")]
fn exact_table_probability(table: &Value) -> Result<f64> {
    let (height, width) = shape(table);
    let cells: Vec<usize> = table.integers()?.iter().map(|&count| count.max(0) as usize).collect();
    let mut rows: Vec<usize> = (0..height).map(|i| cells.iter().skip(i).step_by(height).sum()).collect();
    let mut columns: Vec<usize> = (0..width).map(|j| cells[j * height..][..height].iter().sum()).collect();
    if height > width {
        std::mem::swap(&mut rows, &mut columns);
    }
    rows.sort_unstable();
    columns.sort_unstable();
    let mut log_factorials = raot_core::try_filled(0.0, rows.iter().sum::<usize>() + 1)?;
    (1..log_factorials.len()).for_each(|n| log_factorials[n] = log_factorials[n - 1] + (n as f64).ln());
    let mut network = Network { columns, log_factorials, ranges: Map::default(), edges: 0 };
    let (limit, whole) = (TIE - network.log_factorial_sum(&cells), network.log_weight(0, &rows));
    // For each node, the scores of the paths that reach it and are still undecided, and how many have each.
    let mut open: Map<Vec<usize>, Vec<(f64, f64)>> = Map::from_iter([(rows, vec![(0.0, 1.0)])]);
    let mut probability = 0.0;
    for stage in 0..network.columns.len() {
        for (node, mut paths) in std::mem::take(&mut open) {
            paths.sort_by(|a, b| a.0.total_cmp(&b.0));
            paths.dedup_by(|next, kept| {
                let same = next.0 - kept.0 < TIE / 100.0;
                kept.1 += if same { next.1 } else { 0.0 };
                same
            });
            let here = network.log_weight(stage, &node);
            let mut masses = vec![0.0];
            paths
                .iter()
                .for_each(|(past, count)| masses.push(masses[masses.len() - 1] + count * (past + here - whole).exp()));
            for (left, score) in network.branches(stage, &node)? {
                let (lowest, highest) = network.range(stage + 1, &left)?;
                let certain = paths.partition_point(|(past, _)| past + score + highest <= limit);
                let possible = paths.partition_point(|(past, _)| past + score + lowest <= limit);
                probability += masses[certain] * (score + network.log_weight(stage + 1, &left) - here).exp();
                if possible > certain {
                    network.spend(possible - certain)?;
                    open.entry(left)
                        .or_default()
                        .extend(paths[certain..possible].iter().map(|&(past, count)| (past + score, count)));
                }
            }
        }
    }
    Ok(probability.min(1.0))
}
