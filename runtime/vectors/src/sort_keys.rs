//! Turns vectors of every type into integer keys that sort as their elements do.

use std::cmp::Ordering;

use raot_core::{Complex, Element, Result, Str, Value, View, bail, collate, collates_bytewise};

use crate::hashing::{Key, number_distinct};
use crate::radix::{double_key, integer_key, sort_by_key};

/// The key of a missing element, until [`orient`] moves it.
pub(crate) const ABSENT: u64 = 0;

/// Ranks the distinct elements, which are often few, and gives each element the rank of its value.
fn ranked<T: Key>(elements: &[T], sort: impl FnOnce(&mut [u32])) -> Vec<u64> {
    let (codes, mut firsts) = number_distinct(elements);
    let mut ranks = vec![ABSENT; firsts.len()];
    firsts.retain(|&first| !elements[first as usize].is_na());
    sort(&mut firsts);
    for (rank, first) in (1..).zip(firsts) {
        ranks[codes[first as usize] as usize] = rank;
    }
    codes.into_iter().map(|code| ranks[code as usize]).collect()
}

/// Eight bytes from `depth` on, as a number that sorts as they do. R's strings hold no zero byte.
fn word_at(text: &str, depth: usize) -> u64 {
    let rest = text.as_bytes().get(depth..).unwrap_or_default();
    let mut word = [0; 8];
    word[..rest.len().min(8)].copy_from_slice(&rest[..rest.len().min(8)]);
    u64::from_be_bytes(word)
}

/// Sorts positions of distinct strings by their bytes, eight at a time.
fn sort_bytewise(texts: &[Str], positions: &mut [u32]) {
    let mut pending = vec![(0..positions.len(), 0)];
    let mut pairs = Vec::new();
    while let Some((range, depth)) = pending.pop() {
        pairs.clear();
        pairs.extend(positions[range.clone()].iter().map(|&at| (word_at(&texts[at as usize], depth), at)));
        sort_by_key(&mut pairs, |(word, _)| word);
        let mut start = range.start;
        for run in pairs.chunk_by(|a, b| a.0 == b.0) {
            if run.len() > 1 && run[0].0 != 0 {
                pending.push((start..start + run.len(), depth + 8));
            }
            start += run.len();
        }
        for (position, pair) in positions[range].iter_mut().zip(&pairs) {
            *position = pair.1;
        }
    }
}

fn compare_complex(a: &Complex, b: &Complex) -> Ordering {
    [a.re, a.im].map(double_key).cmp(&[b.re, b.im].map(double_key))
}

/// Ascending keys, with [`ABSENT`] for `NA` and NaN. Strings follow the locale unless `bytewise`.
pub(crate) fn sort_keys(x: &Value, bytewise: bool) -> Result<Vec<u64>> {
    if let Some(all) = x.integer_like() {
        return Ok(all.iter().map(|&x| if x.is_na() { ABSENT } else { integer_key(x) }).collect());
    }
    Ok(match x.view() {
        View::Null => Vec::new(),
        View::Double(all) => all.iter().map(|&x| if x.is_nan() { ABSENT } else { double_key(x) }).collect(),
        View::String(all) if bytewise || collates_bytewise() => ranked(all, |firsts| sort_bytewise(all, firsts)),
        View::String(all) => ranked(all, |firsts| firsts.sort_by(|&a, &b| collate(&all[a as usize], &all[b as usize]))),
        View::Complex(all) => {
            ranked(all, |firsts| firsts.sort_by(|&a, &b| compare_complex(&all[a as usize], &all[b as usize])))
        }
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
