//! A stable most-significant-digit radix sort on 64-bit keys, and Hoare's selection for partial sorts.

use std::cmp::Ordering;

const INSERTION_LIMIT: usize = 24;
/// Keys whose whole spread fits in this many bits are finished in one counting pass.
const SINGLE_PASS_BITS: u32 = 17;
const DIGIT_BITS: u32 = 11;
const LARGEST_SMALL_GROUP: u64 = 1024;

/// A key that orders as the double does, with the two zeros equal. NaN has no meaningful key.
pub fn double_key(x: f64) -> u64 {
    let bits = (x + 0.0).to_bits();
    bits ^ (((bits as i64 >> 63) as u64) | 1 << 63)
}

/// A positive key that orders as the integer does.
pub(crate) fn integer_key(x: i32) -> u64 {
    (i64::from(x) + (1 << 32)) as u64
}

pub(crate) fn sort_by_key<T: Copy>(items: &mut [T], key: impl Fn(T) -> u64 + Copy) {
    if items.len() <= INSERTION_LIMIT {
        insertion_sort(items, key);
    } else if !items.is_sorted_by_key(|&item| key(item)) {
        distribute(items, &mut items.to_vec(), key);
    }
}

fn insertion_sort<T: Copy>(items: &mut [T], key: impl Fn(T) -> u64) {
    for next in 1..items.len() {
        let item = items[next];
        let mut at = next;
        while at > 0 && key(items[at - 1]) > key(item) {
            items[at] = items[at - 1];
            at -= 1;
        }
        items[at] = item;
    }
}

/// Each level looks only at the bits in which its keys differ, so skewed data costs few levels.
fn distribute<T: Copy>(items: &mut [T], scratch: &mut [T], key: impl Fn(T) -> u64 + Copy) {
    let (low, high) = items.iter().fold((u64::MAX, 0), |(low, high), &item| (key(item).min(low), key(item).max(high)));
    if low == high {
        return;
    }
    let spread_bits = u64::BITS - (high - low).leading_zeros();
    let size_bits = items.len().ilog2();
    let digit_bits = if spread_bits <= SINGLE_PASS_BITS.min(size_bits + 2) {
        spread_bits
    } else {
        spread_bits.min(DIGIT_BITS).min(size_bits + 1)
    };
    let shift = spread_bits - digit_bits;
    let digit = |item: T| ((key(item) - low) >> shift) as usize;

    let mut cursors = vec![0usize; ((high - low) >> shift) as usize + 1];
    for &item in items.iter() {
        cursors[digit(item)] += 1;
    }
    let mut total = 0;
    for cursor in &mut cursors {
        total += std::mem::replace(cursor, total);
    }
    for &item in items.iter() {
        let cursor = &mut cursors[digit(item)];
        scratch[*cursor] = item;
        *cursor += 1;
    }
    items.copy_from_slice(&scratch[..items.len()]);
    if shift == 0 {
        return;
    }
    let mut start = 0;
    for end in cursors {
        if end - start > INSERTION_LIMIT {
            distribute(&mut items[start..end], scratch, key);
        } else {
            insertion_sort(&mut items[start..end], key);
        }
        start = end;
    }
}

/// Reorders `rows` by the first column of keys, breaking ties by the later ones.
pub(crate) fn order_rows(rows: &mut [u32], columns: &[Vec<u64>]) {
    let Some((keys, later)) = columns.split_first() else { return };
    let (low, high) = rows.iter().fold((u64::MAX, 0), |(low, high), &row| {
        let key = keys[row as usize];
        (key.min(low), key.max(high))
    });
    // Many small groups cost more one by one than an order by the later keys, and then a stable one by this.
    let spread = high.saturating_sub(low);
    let has_small_groups = (rows.len() as u64 / LARGEST_SMALL_GROUP..rows.len() as u64 / 4).contains(&spread);
    let is_by_later_first = !later.is_empty() && spread > 0 && has_small_groups && spread >> SINGLE_PASS_BITS == 0;
    if is_by_later_first {
        order_rows(rows, later);
    }
    // The leading 32 bits of the spread halve the memory, and leave few ties for the whole keys to break.
    let shift = 32_u32.saturating_sub(spread.leading_zeros());
    let mut pairs: Vec<(u32, u32)> =
        rows.iter().map(|&row| (((keys[row as usize] - low) >> shift) as u32, row)).collect();
    sort_by_key(&mut pairs, |(key, _)| key.into());
    for (row, pair) in rows.iter_mut().zip(&pairs) {
        *row = pair.1;
    }
    let undecided = if shift == 0 { later } else { columns };
    if undecided.is_empty() || is_by_later_first {
        return;
    }
    let mut start = 0;
    for run in pairs.chunk_by(|a, b| a.0 == b.0) {
        let tied = &mut rows[start..start + run.len()];
        if tied.len() > INSERTION_LIMIT {
            order_rows(tied, undecided);
        } else if tied.len() > 1 {
            order_few_rows(tied, undecided);
        }
        start += run.len();
    }
}

/// Each key of the first column is fetched once, as the rows lie far apart.
fn order_few_rows(rows: &mut [u32], columns: &[Vec<u64>]) {
    let mut room = [(0, 0); INSERTION_LIMIT];
    let pairs = &mut room[..rows.len()];
    pairs.iter_mut().zip(&*rows).for_each(|(pair, &row)| *pair = (columns[0][row as usize], row));
    pairs.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| compare_rows(&columns[1..], a.1, b.1)));
    rows.iter_mut().zip(&*pairs).for_each(|(row, pair)| *row = pair.1);
}

fn compare_rows(columns: &[Vec<u64>], a: u32, b: u32) -> Ordering {
    columns.iter().map(|keys| keys[a as usize]).cmp(columns.iter().map(|keys| keys[b as usize]))
}

/// Puts the items at the ascending `positions` where a full sort would, with smaller ones before each.
pub(crate) fn place<T: Copy>(items: &mut [T], offset: usize, positions: &[usize], key: impl Fn(T) -> u64 + Copy) {
    if positions.is_empty() || items.len() < 2 {
        return;
    }
    let middle = offset + (items.len() - 1) / 2;
    let chosen = positions.partition_point(|&position| position <= middle).saturating_sub(1);
    let target = positions[chosen] - offset;
    select(items, target, key);
    let (before, after) = items.split_at_mut(target);
    place(before, offset, &positions[..chosen], key);
    place(&mut after[1..], offset + target + 1, &positions[chosen + 1..], key);
}

/// Hoare's FIND (Communications of the ACM 4, 1961, algorithm 65), pivoting on the target position.
pub fn select<T: Copy, K: Ord>(items: &mut [T], target: usize, key: impl Fn(T) -> K) {
    let target = target as isize;
    let (mut left, mut right) = (0, items.len() as isize - 1);
    while left < right {
        let pivot = key(items[target as usize]);
        let (mut up, mut down) = (left, right);
        while up <= down {
            while key(items[up as usize]) < pivot {
                up += 1;
            }
            while pivot < key(items[down as usize]) {
                down -= 1;
            }
            if up <= down {
                items.swap(up as usize, down as usize);
                up += 1;
                down -= 1;
            }
        }
        if down < target {
            left = up;
        }
        if target < up {
            right = down;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scrambled(count: usize, mask: u64) -> Vec<u64> {
        (0..count as u64).map(|i| (i + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23) & mask).collect()
    }

    #[test]
    fn orders_like_a_stable_comparison_sort() {
        for count in [0, 1, 24, 25, 1000, 20_000] {
            for mask in [0, 3, 0x7f, 0xffff, 0xff00_0000_00ff, u64::MAX] {
                let columns = [scrambled(count, mask), scrambled(count, 0x70)];
                let mut rows: Vec<u32> = (0..count as u32).collect();
                let mut expected = rows.clone();
                expected.sort_by(|&a, &b| compare_rows(&columns, a, b));
                order_rows(&mut rows, &columns);
                assert_eq!(rows, expected, "{count} keys under {mask:x}");
            }
        }
    }

    #[test]
    fn keys_keep_the_order_of_doubles() {
        let ascending = [f64::NEG_INFINITY, -2.5, -1e-300, 0.0, 5e-324, 1.0, f64::INFINITY];
        assert!(ascending.map(double_key).is_sorted_by(|a, b| a < b));
        assert_eq!(double_key(-0.0), double_key(0.0));
    }

    #[test]
    fn partial_sorting_places_each_position() {
        let mut items = scrambled(500, 0xff);
        let mut sorted = items.clone();
        sorted.sort_unstable();
        let positions = [0, 17, 250, 251, 499];
        place(&mut items, 0, &positions, |key| key);
        assert_eq!(positions.map(|at| items[at]), positions.map(|at| sorted[at]));
    }
}
