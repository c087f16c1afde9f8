//! Finding equal elements, by a hash table or, for integers that lie close together, a direct one.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use raot_core::{Complex, Element, Logical, NA_INTEGER, NA_REAL, Str, Value, View, is_na_real, with_slice};

/// Up to this many comparisons, searching costs less than building a table.
const SCAN_LIMIT: usize = 8;
/// Lists are hashed to this depth and compared in full.
const HASH_DEPTH: usize = 4;
const EMPTY: u32 = u32::MAX;
/// A long vector often has few distinct values, whose table fits in the cache. It grows in few, large steps.
const LARGEST_FIRST_TABLE: usize = 1 << 16;
const GROWTH: usize = 16;

/// Equality as `match` and `unique` see it: `NA` equals `NA`, NaN equals NaN, and the zeros are equal.
pub(crate) trait Key: Element {
    /// Equal for equal elements.
    fn digest(&self) -> u64;

    fn same(&self, other: &Self) -> bool {
        self.digest() == other.digest()
    }

    fn position_in(&self, table: &[Self]) -> Option<usize> {
        table.iter().position(|entry| entry.same(self))
    }

    /// The element as an integer, for the types that a direct table can hold.
    fn small(&self) -> Option<i32> {
        None
    }
}

impl Key for i32 {
    fn digest(&self) -> u64 {
        *self as u64
    }

    fn small(&self) -> Option<i32> {
        Some(*self)
    }
}

impl Key for Logical {
    fn digest(&self) -> u64 {
        self.0.digest()
    }

    fn small(&self) -> Option<i32> {
        Some(self.0)
    }
}

impl Key for u8 {
    fn digest(&self) -> u64 {
        u64::from(*self)
    }
}

impl Key for f64 {
    fn digest(&self) -> u64 {
        match *self {
            number if !number.is_nan() => number + 0.0,
            absent if is_na_real(absent) => NA_REAL,
            _ => f64::NAN,
        }
        .to_bits()
    }

    fn position_in(&self, table: &[Self]) -> Option<usize> {
        if self.is_nan() {
            table.iter().position(|entry| entry.same(self))
        } else {
            table.iter().position(|entry| entry == self)
        }
    }
}

fn complex_parts(z: &Complex) -> [u64; 2] {
    if is_na_real(z.re) || is_na_real(z.im) { [NA_REAL.digest(); 2] } else { [z.re.digest(), z.im.digest()] }
}

impl Key for Complex {
    fn digest(&self) -> u64 {
        FixedState::default().hash_one(complex_parts(self))
    }

    fn same(&self, other: &Self) -> bool {
        complex_parts(self) == complex_parts(other)
    }
}

impl Key for Str {
    fn digest(&self) -> u64 {
        self.id()
    }

    fn position_in(&self, table: &[Self]) -> Option<usize> {
        Str::position_in(self, table)
    }
}

fn digest_to_depth(value: &Value, depth: usize) -> u64 {
    let start = value.kind() as u64;
    let mix = |so_far: u64, next: u64| FixedState::default().hash_one((so_far, next));
    match value.view() {
        View::List(_) if depth == 0 => start,
        View::List(parts) => parts.iter().map(|part| digest_to_depth(part, depth - 1)).fold(start, mix),
        View::Other if value.as_symbol().is_some() || value.as_env().is_some() => value.bits(),
        _ => with_slice!(value, all => all.iter().map(Key::digest).fold(start, mix), else start),
    }
}

fn same_elements<T: Key>(left: &[T], right: &Value) -> bool {
    right.slice::<T>().is_some_and(|right| left.iter().zip(right).all(|(a, b)| a.same(b)))
}

/// Functions compare by their code and environment, which only `identical` knows how to do.
fn same_functions(left: &Value, right: &Value) -> bool {
    let mut args = [raot_core::Arg::new(left.clone()), raot_core::Arg::new(right.clone())];
    raot_core::call_library("identical", &mut args).is_ok_and(|verdict| verdict.as_bool() == Some(true))
}

impl Key for Value {
    fn digest(&self) -> u64 {
        digest_to_depth(self, HASH_DEPTH)
    }

    fn same(&self, other: &Self) -> bool {
        let (mut pending, mut next) = (Vec::new(), Some((self, other)));
        while let Some((left, right)) = next.take().or_else(|| pending.pop()) {
            if left.bits() == right.bits() {
                continue;
            }
            if left.kind() != right.kind()
                || left.len() != right.len()
                || left.attributes().len() != right.attributes().len()
            {
                return false;
            }
            for (name, value) in left.attributes() {
                let Some(counterpart) = right.attr(name) else { return false };
                pending.push((value, counterpart));
            }
            let agrees = match (left.view(), right.view()) {
                (View::List(left), View::List(right)) => {
                    pending.extend(left.iter().zip(right));
                    true
                }
                _ if left.is_function() => same_functions(left, right),
                _ => with_slice!(left, all => same_elements(all, right), else left.kind() == raot_core::Kind::S4),
            };
            if !agrees {
                return false;
            }
        }
        true
    }
}

enum Slots {
    /// One slot for each integer from `low` on, after one for `NA`.
    Direct {
        low: i64,
        slots: Vec<u32>,
    },
    Hashed(HashTable<u32>),
}

/// Remembers the position at which each distinct element was first added.
pub(crate) struct Seen<'a, T> {
    elements: &'a [T],
    slots: Slots,
}

fn hash<T: Key>(element: &T) -> u64 {
    FixedState::default().hash_one(element.digest())
}

fn direct_slot(low: i64, value: i32) -> usize {
    match value {
        NA_INTEGER => 0,
        _ if i64::from(value) < low => usize::MAX,
        _ => (i64::from(value) - low + 1) as usize,
    }
}

impl<'a, T: Key> Seen<'a, T> {
    pub fn new(elements: &'a [T]) -> Self {
        if elements.first().and_then(Key::small).is_some() {
            let present = elements.iter().filter_map(Key::small).filter(|&value| value != NA_INTEGER);
            let (low, high) =
                present.fold((i32::MAX, i32::MIN), |(low, high), value| (low.min(value), high.max(value)));
            let spread = (i64::from(high) - i64::from(low)).max(0) as usize;
            if spread <= 4 * elements.len() {
                return Seen { elements, slots: Slots::Direct { low: low.into(), slots: vec![EMPTY; spread + 2] } };
            }
        }
        let mut sizes = std::iter::successors(Some(elements.len()), |size| Some(size.div_ceil(GROWTH)));
        let first_size = sizes.find(|&size| size <= LARGEST_FIRST_TABLE).unwrap_or(0);
        Seen { elements, slots: Slots::Hashed(HashTable::with_capacity(first_size)) }
    }

    /// Adds the element at `position`, and returns where an equal one was first added: `position` itself if it is new.
    #[inline]
    pub fn add(&mut self, position: usize) -> usize {
        let (elements, element) = (self.elements, &self.elements[position]);
        match &mut self.slots {
            Slots::Direct { low, slots } => {
                let slot = &mut slots[direct_slot(*low, element.small().unwrap_or(NA_INTEGER))];
                if *slot == EMPTY {
                    *slot = position as u32;
                }
                *slot as usize
            }
            Slots::Hashed(table) => {
                let is_equal = |&at: &u32| elements[at as usize].same(element);
                let hash_at = |&at: &u32| hash(&elements[at as usize]);
                if table.len() == table.capacity() {
                    table.reserve(elements.len().min(table.len() * GROWTH).saturating_sub(table.len()), hash_at);
                }
                match table.entry(hash(element), is_equal, hash_at) {
                    Entry::Occupied(entry) => *entry.get() as usize,
                    Entry::Vacant(entry) => *entry.insert(position as u32).get() as usize,
                }
            }
        }
    }

    #[inline]
    fn find(&self, wanted: &T) -> Option<usize> {
        let found = match &self.slots {
            Slots::Direct { low, slots } => slots.get(direct_slot(*low, wanted.small()?)).filter(|&&at| at != EMPTY),
            Slots::Hashed(table) => table.find(hash(wanted), |&at| self.elements[at as usize].same(wanted)),
        };
        found.map(|&at| at as usize)
    }
}

/// The one-based position in `table` of each element of `wanted`, or `absent`.
pub(crate) fn positions_in<T: Key>(wanted: &[T], table: &[T], absent: i32) -> Vec<i32> {
    let number = |position: Option<usize>| position.map_or(absent, |position| position as i32 + 1);
    if wanted.len().min(table.len()) <= SCAN_LIMIT {
        return wanted.iter().map(|one| number(one.position_in(table))).collect();
    }
    let mut seen = Seen::new(table);
    for position in 0..table.len() {
        seen.add(position);
    }
    wanted.iter().map(|one| number(seen.find(one))).collect()
}

/// Numbers the distinct elements from zero in order of appearance. Also gives where each first appears.
pub(crate) fn number_distinct<T: Key>(elements: &[T]) -> (Vec<u32>, Vec<u32>) {
    let mut seen = Seen::new(elements);
    let (mut codes, mut firsts) = (Vec::with_capacity(elements.len()), Vec::new());
    for position in 0..elements.len() {
        let first = seen.add(position);
        if first == position {
            codes.push(firsts.len() as u32);
            firsts.push(position as u32);
        } else {
            codes.push(codes[first]);
        }
    }
    (codes, firsts)
}
