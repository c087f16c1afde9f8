//! Turns vectors of every type into integer keys that sort as their elements do.

use raot_core::{Complex, Element, Result, Str, Value, View, bail, collates_bytewise, collation_keys};

use crate::hashing::{Key, number_distinct};
use crate::radix::{double_key, integer_key, order_rows, sort_by_key};

/// The key of a missing element, until [`orient`] moves it.
pub(crate) const ABSENT: u64 = 0;

/// Gives each element the rank of its value. `rank` takes the positions of the distinct values, which are often few.
fn ranked<T: Key>(elements: &[T], rank: impl FnOnce(&[u32]) -> Vec<u32>) -> Vec<u64> {
    let (codes, firsts) = number_distinct(elements);
    let mut keys: Vec<u64> = rank(&firsts).into_iter().map(|rank| u64::from(rank) + 1).collect();
    for (key, _) in keys.iter_mut().zip(firsts).filter(|(_, first)| elements[*first as usize].is_na()) {
        *key = ABSENT;
    }
    codes.into_iter().map(|code| keys[code as usize]).collect()
}

/// Eight bytes from `depth` on, as a number that sorts as they do.
fn word_at(bytes: &[u8], depth: usize) -> u64 {
    let rest = bytes.get(depth..).unwrap_or_default();
    let mut word = [0; 8];
    word[..rest.len().min(8)].copy_from_slice(&rest[..rest.len().min(8)]);
    u64::from_be_bytes(word)
}

/// Ranks strings of non-zero bytes by radix sorting them eight bytes at a time. Equal ones share a rank.
fn rank_byte_strings(strings: &[&[u8]]) -> Vec<u32> {
    let mut pairs: Vec<(u64, u32)> = (0..strings.len() as u32).map(|at| (0, at)).collect();
    let mut ranks = vec![0; strings.len()];
    let mut pending = vec![(0..pairs.len(), 0)];
    while let Some((range, depth)) = pending.pop() {
        let mut start = range.start;
        let tied = &mut pairs[range];
        for (word, at) in tied.iter_mut() {
            *word = word_at(strings[*at as usize], depth);
        }
        sort_by_key(tied, |(word, _)| word);
        for run in tied.chunk_by(|a, b| a.0 == b.0) {
            if run.len() > 1 && run[0].0 != 0 {
                pending.push((start..start + run.len(), depth + 8));
            } else {
                run.iter().for_each(|&(_, at)| ranks[at as usize] = start as u32);
            }
            start += run.len();
        }
    }
    ranks
}

fn rank_texts(texts: &[Str], firsts: &[u32], bytewise: bool) -> Vec<u32> {
    let distinct = firsts.iter().map(|&first| texts[first as usize].as_str());
    if bytewise || collates_bytewise() {
        return rank_byte_strings(&distinct.map(str::as_bytes).collect::<Vec<_>>());
    }
    let (keys, bounds) = collation_keys(distinct);
    rank_byte_strings(&bounds.windows(2).map(|ends| &keys[ends[0]..ends[1]]).collect::<Vec<_>>())
}

fn rank_complex(numbers: &[Complex], firsts: &[u32]) -> Vec<u32> {
    let part = |take: fn(&Complex) -> f64| firsts.iter().map(|&at| double_key(take(&numbers[at as usize]))).collect();
    let mut order: Vec<u32> = (0..firsts.len() as u32).collect();
    order_rows(&mut order, &[part(|z| z.re), part(|z| z.im)]);
    let mut ranks = vec![0; order.len()];
    (0..).zip(order).for_each(|(rank, at)| ranks[at as usize] = rank);
    ranks
}

/// Ascending keys, with [`ABSENT`] for `NA` and NaN. Strings follow the locale unless `bytewise`.
pub(crate) fn sort_keys(x: &Value, bytewise: bool) -> Result<Vec<u64>> {
    if let Some(all) = x.integer_like() {
        return Ok(all.iter().map(|&x| if x.is_na() { ABSENT } else { integer_key(x) }).collect());
    }
    Ok(match x.view() {
        View::Null => Vec::new(),
        View::Double(all) => all.iter().map(|&x| if x.is_nan() { ABSENT } else { double_key(x) }).collect(),
        View::String(all) => {
            let mut checked = Ok(());
            let keys = ranked(all, |firsts| {
                if !bytewise && firsts.len() > 1 {
                    checked = raot_core::check_collatable(firsts.iter().map(|&first| &all[first as usize]));
                }
                rank_texts(all, firsts, bytewise)
            });
            checked.map(|()| keys)?
        }
        View::Complex(all) => ranked(all, |firsts| rank_complex(all, firsts)),
        _ if x.len() <= 1 => vec![1; x.len()],
        _ => bail!("unimplemented type '{}' in 'orderVector1'\n", x.type_name()),
    })
}

/// Reverses the keys if asked, and puts the missing ones right before or after the rest, which keeps the spread small.
pub(crate) fn orient(keys: &mut [u64], decreasing: bool, absent_last: bool) {
    if !decreasing && !keys.contains(&ABSENT) {
        return;
    }
    let present = keys.iter().filter(|&&key| key != ABSENT);
    let (low, high) = present.fold((u64::MAX, 0), |(low, high), &key| (key.min(low), key.max(high)));
    let absent = if absent_last { high.saturating_sub(low) + 2 } else { 0 };
    for key in keys {
        *key = match *key {
            ABSENT => absent,
            key if decreasing => high - key + 1,
            key => key - low + 1,
        };
    }
}
