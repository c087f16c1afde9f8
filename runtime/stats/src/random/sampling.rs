//! Sampling of zero-based indices, in the order of draws that R uses.

use std::collections::{HashMap, HashSet};

use super::stream::Stream;

/// Each draw takes an element from the pool and moves the pool's last element into the gap.
pub(crate) fn without_replacement(stream: &Stream, n: u64, size: usize, mut emit: impl FnMut(u64)) {
    if size == 1 {
        emit(stream.index(n));
    } else if n > u64::from(u32::MAX) || n / 128 > size as u64 {
        let mut moved = HashMap::with_capacity(size);
        for left in (1..=n).rev().take(size) {
            let gap = stream.index(left);
            let last = moved.get(&(left - 1)).copied().unwrap_or(left - 1);
            emit(moved.insert(gap, last).unwrap_or(gap));
        }
    } else {
        let mut pool: Vec<u32> = (0..n as u32).collect();
        stream.falling_indices(n, size.min(n as usize), |index| emit(u64::from(pool.swap_remove(index as usize))));
    }
}

/// Draws again whenever an index repeats.
pub(crate) fn rejecting_repeats(stream: &Stream, n: u64, size: usize, mut emit: impl FnMut(u64)) {
    let mut seen = HashSet::with_capacity(size);
    while seen.len() < size {
        let index = stream.index(n);
        if seen.insert(index) {
            emit(index);
        }
    }
}

/// Sorts pairs by their numbers, largest first. Heapsort, because R's streams depend on how it orders ties.
pub fn sort_falling<T: Copy>(items: &mut [(f64, T)]) {
    fn sift<T: Copy>(heap: &mut [(f64, T)], mut at: usize) {
        let moving = heap[at];
        loop {
            let mut child = 2 * at + 1;
            if child + 1 < heap.len() && heap[child].0 > heap[child + 1].0 {
                child += 1;
            }
            if child >= heap.len() || moving.0 <= heap[child].0 {
                break;
            }
            heap[at] = heap[child];
            at = child;
        }
        heap[at] = moving;
    }
    for at in (0..items.len() / 2).rev() {
        sift(items, at);
    }
    for end in (1..items.len()).rev() {
        items.swap(0, end);
        sift(&mut items[..end], 0);
    }
}

/// Pairs of probability and index, most probable first.
fn by_falling_probability(probabilities: &[f64]) -> Vec<(f64, u32)> {
    let mut items: Vec<(f64, u32)> = probabilities.iter().copied().zip(0..).collect();
    sort_falling(&mut items);
    items
}

/// `probabilities` is not empty and sums to one.
pub(crate) fn weighted_with_replacement(
    stream: &Stream,
    probabilities: &[f64],
    size: usize,
    mut emit: impl FnMut(u64),
) {
    let n = probabilities.len();
    if probabilities.iter().filter(|&&p| n as f64 * p > 0.1).count() > 200 {
        return by_aliases(stream, probabilities, size, emit);
    }
    let mut items = by_falling_probability(probabilities);
    for i in 1..n {
        items[i].0 += items[i - 1].0;
    }
    for _ in 0..size {
        let u = stream.uniform();
        emit(u64::from(items[items[..n - 1].partition_point(|item| item.0 < u)].1));
    }
}

/// Walker's alias method, as in Ripley (1987).
fn by_aliases(stream: &Stream, probabilities: &[f64], size: usize, mut emit: impl FnMut(u64)) {
    let n = probabilities.len();
    let mut cutoff: Vec<f64> = probabilities.iter().map(|p| p * n as f64).collect();
    let mut alias: Vec<usize> = (0..n).collect();
    let mut queue: Vec<usize> = (0..n).filter(|&i| cutoff[i] < 1.0).collect();
    let mut donor = queue.len();
    queue.extend((0..n).rev().filter(|&i| cutoff[i] >= 1.0));
    for at in 0..n - 1 {
        if donor == 0 || donor >= n {
            break;
        }
        let (poor, rich) = (queue[at], queue[donor]);
        alias[poor] = rich;
        cutoff[rich] += cutoff[poor] - 1.0;
        donor += usize::from(cutoff[rich] < 1.0);
    }
    for _ in 0..size {
        let (cell, share) = if stream.rounds_indices() {
            let u = stream.uniform() * n as f64;
            (u as usize, u.fract())
        } else {
            (stream.index(n as u64) as usize, stream.uniform())
        };
        emit(if share < cutoff[cell] { cell } else { alias[cell] } as u64);
    }
}

/// `probabilities` has at least `size` elements and sums to one.
pub(crate) fn weighted_without_replacement(
    stream: &Stream,
    probabilities: &[f64],
    size: usize,
    mut emit: impl FnMut(u64),
) {
    let mut items = by_falling_probability(probabilities);
    let mut total = 1.0;
    for _ in 0..size {
        let target = total * stream.uniform();
        let mut mass = 0.0;
        let reaches_target = |item: &(f64, u32)| {
            mass += item.0;
            target <= mass
        };
        let at = items.iter().position(reaches_target).unwrap_or(items.len() - 1);
        let (probability, index) = items.remove(at);
        total -= probability;
        emit(u64::from(index));
    }
}
