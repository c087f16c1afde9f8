//! Agglomerative clustering, by the updates of Lance and Williams and a list of nearest neighbours (Murtagh, 1985).

use raot_core::{Doubles, Result, Str, Value, bail, builtin, error};

use crate::numeric::simd::all_finite;

/// The distances from cluster `k` to `i` and `j` and between those two, and the sizes of `i`, `j` and `k`.
type Linkage = fn([f64; 3], [f64; 3]) -> f64;

fn linkage(method: &str) -> Option<Linkage> {
    Some(match method {
        "ward.D" | "ward.D2" => |[ik, jk, ij], [i, j, k]| ((i + k) * ik + (j + k) * jk - k * ij) / (i + j + k),
        "single" => |[ik, jk, _], _| ik.min(jk),
        "complete" => |[ik, jk, _], _| ik.max(jk),
        "average" => |[ik, jk, _], [i, j, _]| (i * ik + j * jk) / (i + j),
        "mcquitty" => |[ik, jk, _], _| (ik + jk) / 2.0,
        "median" => |[ik, jk, ij], _| (ik + jk - ij / 2.0) / 2.0,
        "centroid" => |[ik, jk, ij], [i, j, _]| (i * ik + j * jk - i * j * ij / (i + j)) / (i + j),
        _ => return None,
    })
}

struct Clusters {
    distances: Vec<f64>,
    count: usize,
    /// Those not yet merged into an earlier one, in order.
    alive: Vec<usize>,
    /// For each, the nearest later one and its distance.
    nearest: Vec<(usize, f64)>,
}

impl Clusters {
    fn position(&self, a: usize, b: usize) -> usize {
        let (i, j) = (a.min(b), a.max(b));
        i * self.count - i * (i + 1) / 2 + j - i - 1
    }

    fn find_nearest(&mut self, i: usize) {
        let later = &self.alive[self.alive.partition_point(|&k| k <= i)..];
        let candidates = later.iter().map(|&j| (j, self.distances[self.position(i, j)]));
        self.nearest[i] =
            candidates.reduce(|best, next| if next.1 < best.1 { next } else { best }).unwrap_or((i, f64::INFINITY));
    }
}

/// The merges, their heights and an order of the leaves in which no branches cross.
#[builtin(name = ".agglomerate", pure)]
fn agglomerate(distances: Doubles, method: Str, sizes: Doubles) -> Result<Value> {
    let update = linkage(method.as_str()).ok_or_else(|| error!("invalid clustering method"))?;
    let (count, squared) = (sizes.len(), method.as_str() == "ward.D2");
    if count < 2 || distances.len() != count * (count - 1) / 2 {
        bail!("dissimilarities of improper length");
    } else if !all_finite(&distances) {
        return Err(error!("NA/NaN/Inf in foreign function call (arg 10)").in_caller());
    }
    let distances = distances.iter().map(|&d| if squared { d * d } else { d }).collect();
    let mut clusters = Clusters { distances, count, alive: (0..count).collect(), nearest: vec![(0, 0.0); count] };
    (0..count).for_each(|i| clusters.find_nearest(i));
    let mut sizes = sizes.into_owned();
    let mut labels: Vec<i32> = (1..=count as i32).map(|leaf| -leaf).collect();
    let (mut merges, mut heights) = (Vec::new(), Vec::new());
    for step in 1..count {
        let closer = |best: usize, &i: &usize| if clusters.nearest[i].1 < clusters.nearest[best].1 { i } else { best };
        let i = clusters.alive.iter().fold(clusters.alive[0], closer);
        let (j, height) = clusters.nearest[i];
        heights.push(if squared { height.sqrt() } else { height });
        let in_order = labels[i].max(labels[j]) < 0 || labels[i] < labels[j];
        merges.push(if in_order { [labels[i], labels[j]] } else { [labels[j], labels[i]] });
        labels[i] = step as i32;
        clusters.alive.retain(|&k| k != j);
        for &k in clusters.alive.iter().filter(|&&k| k != i) {
            let (ik, jk) = (clusters.position(i, k), clusters.position(j, k));
            let merged =
                update([clusters.distances[ik], clusters.distances[jk], height], [sizes[i], sizes[j], sizes[k]]);
            clusters.distances[ik] = merged;
            if k < i && merged < clusters.nearest[k].1 {
                clusters.nearest[k] = (i, merged);
            }
        }
        sizes[i] += sizes[j];
        for at in 0..clusters.alive.len() {
            let k = clusters.alive[at];
            if k == i || [i, j].contains(&clusters.nearest[k].0) {
                clusters.find_nearest(k);
            }
        }
    }
    let (mut order, mut pending) = (Vec::with_capacity(count), vec![count as i32 - 1]);
    while let Some(label) = pending.pop() {
        if label < 0 { order.push(-label) } else { pending.extend(merges[label as usize - 1].iter().rev()) }
    }
    let merge: Value = (0..2).flat_map(|side| merges.iter().map(move |pair| pair[side])).collect();
    Ok(Value::named_list([
        ("merge", merge.into_matrix(count - 1, 2)),
        ("height", heights.into()),
        ("order", order.into()),
    ]))
}
