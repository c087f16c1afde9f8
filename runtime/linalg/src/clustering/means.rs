//! k-means clustering, by the algorithms of Hartigan and Wong (1979), Lloyd and MacQueen.

use raot_core::{Result, Str, Value, bail, builtin, error};

use super::by_rows;
use crate::numeric::simd::all_finite;
use crate::operand::{one_based, shape};

/// How a run ended, numbered as in the `ifault` of R's result.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Converged = 0,
    EmptyCluster = 1,
    TooManyIterations = 2,
    TooManyTransfers = 4,
}

struct Partition {
    points: Vec<f64>,
    centres: Vec<f64>,
    width: usize,
    owners: Vec<usize>,
    sizes: Vec<usize>,
}

impl Partition {
    fn distance(&self, point: usize, cluster: usize) -> f64 {
        let (x, centre) = (&self.points[point * self.width..][..self.width], &self.centres[cluster * self.width..]);
        x.iter().zip(centre).map(|(x, centre)| (x - centre) * (x - centre)).sum()
    }

    fn nearest(&self, point: usize, except: Option<usize>) -> usize {
        let candidates = (0..self.sizes.len()).filter(|&cluster| Some(cluster) != except);
        let nearer = |best: (usize, f64), next: (usize, f64)| if next.1 < best.1 { next } else { best };
        candidates.map(|cluster| (cluster, self.distance(point, cluster))).fold((0, f64::INFINITY), nearer).0
    }

    /// Gives each point to its nearest centre, and tells whether any changed hands.
    fn assign(&mut self) -> bool {
        let owners: Vec<usize> = (0..self.owners.len()).map(|point| self.nearest(point, None)).collect();
        std::mem::replace(&mut self.owners, owners) != self.owners
    }

    fn recentre(&mut self) {
        self.centres.fill(0.0);
        self.sizes.fill(0);
        for (x, &owner) in self.points.chunks_exact(self.width).zip(&self.owners) {
            self.sizes[owner] += 1;
            self.centres[owner * self.width..].iter_mut().zip(x).for_each(|(sum, x)| *sum += x);
        }
        for (centre, &size) in self.centres.chunks_exact_mut(self.width).zip(&self.sizes) {
            centre.iter_mut().for_each(|sum| *sum /= size as f64);
        }
    }

    fn transfer(&mut self, point: usize, to: usize) {
        let from = std::mem::replace(&mut self.owners[point], to);
        let (leaving, joining) = (self.sizes[from] as f64, self.sizes[to] as f64);
        for (j, x) in self.points[point * self.width..][..self.width].iter().enumerate() {
            let (old, new) = (from * self.width + j, to * self.width + j);
            self.centres[old] = (self.centres[old] * leaving - x) / (leaving - 1.0);
            self.centres[new] = (self.centres[new] * joining + x) / (joining + 1.0);
        }
        self.sizes[from] -= 1;
        self.sizes[to] += 1;
    }

    /// What the within-cluster sum of squares loses when `point` leaves its cluster.
    fn saving(&self, point: usize) -> f64 {
        let size = self.sizes[self.owners[point]] as f64;
        self.distance(point, self.owners[point]) * (size / (size - 1.0))
    }

    /// The share of its squared distance that a point adds to a cluster that it joins.
    fn joining_share(&self, cluster: usize) -> f64 {
        self.sizes[cluster] as f64 / (self.sizes[cluster] as f64 + 1.0)
    }

    fn lloyd(&mut self, most: usize) -> (usize, Ending) {
        for iteration in 1..=most {
            if !self.assign() {
                return (iteration, Ending::Converged);
            }
            self.recentre();
        }
        (most + 1, Ending::TooManyIterations)
    }

    fn macqueen(&mut self, most: usize) -> (usize, Ending) {
        self.assign();
        self.recentre();
        for iteration in 1..=most {
            let mut changed = false;
            for point in 0..self.owners.len() {
                let nearest = self.nearest(point, None);
                if nearest != self.owners[point] {
                    self.transfer(point, nearest);
                    changed = true;
                }
            }
            if !changed {
                return (iteration, Ending::Converged);
            }
        }
        (most + 1, Ending::TooManyIterations)
    }

    fn hartigan_wong(&mut self, most: usize) -> (usize, Ending) {
        self.assign();
        let (points, clusters) = (self.owners.len(), self.sizes.len());
        let seconds = (0..points).map(|point| self.nearest(point, Some(self.owners[point]))).collect();
        self.recentre();
        if self.sizes.contains(&0) {
            return (0, Ending::EmptyCluster);
        }
        let mut search =
            Transfers { seconds, live_until: vec![points + 1; clusters], changed_at: vec![0; clusters], idle: 0 };
        let mut outcome = (most + 1, Ending::TooManyIterations);
        for iteration in 1..=most {
            search.optimal_stage(self);
            if search.idle < points && !search.quick_stage(self) {
                outcome = (iteration, Ending::TooManyTransfers);
                break;
            }
            if search.idle == points || clusters == 2 {
                outcome = (iteration, Ending::Converged);
                break;
            }
        }
        self.recentre();
        outcome
    }
}

/// The bookkeeping that lets Hartigan and Wong skip comparisons with clusters that have not changed.
struct Transfers {
    /// For each point, the best cluster other than its own.
    seconds: Vec<usize>,
    /// For each cluster, the step of the optimal stage before which it counts as changed.
    live_until: Vec<usize>,
    /// For each cluster, the step at which it last changed.
    changed_at: Vec<usize>,
    /// Steps of the optimal stage since the last transfer.
    idle: usize,
}

impl Transfers {
    /// Offers each point to every cluster.
    fn optimal_stage(&mut self, partition: &mut Partition) {
        let points = partition.owners.len();
        self.changed_at.fill(0);
        for point in 0..points {
            let (step, owner, second) = (point + 1, partition.owners[point], self.seconds[point]);
            self.idle += 1;
            if partition.sizes[owner] > 1 {
                let (mut best, mut cost) =
                    (second, partition.distance(point, second) * partition.joining_share(second));
                for other in (0..partition.sizes.len()).filter(|&other| other != owner && other != second) {
                    if step < self.live_until[owner].max(self.live_until[other]) {
                        let (distance, share) = (partition.distance(point, other), partition.joining_share(other));
                        if distance < cost / share {
                            (best, cost) = (other, distance * share);
                        }
                    }
                }
                self.seconds[point] = best;
                if cost < partition.saving(point) {
                    partition.transfer(point, best);
                    (self.seconds[point], self.idle) = (owner, 0);
                    for cluster in [owner, best] {
                        (self.live_until[cluster], self.changed_at[cluster]) = (points + step, step);
                    }
                }
            }
            if self.idle == points {
                return;
            }
        }
        self.live_until.iter_mut().for_each(|step| *step = step.saturating_sub(points));
    }

    /// Offers each point to its second cluster until none moves; false if that takes too long.
    fn quick_stage(&mut self, partition: &mut Partition) -> bool {
        let points = partition.owners.len();
        let mut idle = 0;
        for step in 1..50 * points {
            let point = (step - 1) % points;
            let (owner, second) = (partition.owners[point], self.seconds[point]);
            idle += 1;
            if partition.sizes[owner] > 1
                && step < self.changed_at[owner].max(self.changed_at[second])
                && partition.distance(point, second) < partition.saving(point) / partition.joining_share(second)
            {
                partition.transfer(point, second);
                (self.seconds[point], self.idle, idle) = (owner, 0, 0);
                for cluster in [owner, second] {
                    (self.live_until[cluster], self.changed_at[cluster]) = (points + 1, points + step);
                }
            }
            if idle == points {
                return true;
            }
        }
        false
    }
}

/// Clusters the rows of `x` from the starting `centres`.
#[builtin(name = ".cluster_means", pure)]
fn cluster_means(x: &Value, centres: &Value, iterations: usize, algorithm: Str) -> Result<Value> {
    let ((rows, width), clusters) = (shape(x), shape(centres).0);
    if width == 0 || clusters == 0 || shape(centres).1 != width {
        bail!("must have same number of columns in 'x' and 'centers'");
    }
    let (points, centres) = (by_rows(&x.doubles()?, rows, width), by_rows(&centres.doubles()?, clusters, width));
    if !all_finite(&points) || !all_finite(&centres) {
        return Err(error!("NA/NaN/Inf in foreign function call (arg 1)").in_caller());
    }
    let mut partition = Partition { points, centres, width, owners: vec![usize::MAX; rows], sizes: vec![0; clusters] };
    let (used, ending) = match algorithm.as_str() {
        "Hartigan-Wong" if clusters > 1 => partition.hartigan_wong(iterations),
        "Lloyd" | "Forgy" => partition.lloyd(iterations.max(1)),
        _ => partition.macqueen(iterations),
    };
    let mut within = vec![0.0; clusters];
    partition.owners.iter().enumerate().for_each(|(point, &owner)| within[owner] += partition.distance(point, owner));
    Ok(Value::named_list([
        ("cluster", one_based(&partition.owners)),
        ("centers", Value::from(by_rows(&partition.centres, width, clusters)).into_matrix(clusters, width)),
        ("withinss", within.into()),
        ("size", partition.sizes.iter().map(|&size| size as i32).collect()),
        ("iter", used.into()),
        ("ending", (ending as i32).into()),
    ]))
}
