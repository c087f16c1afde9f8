//! The variables of an environment that have no slot, in the order of their creation.

use smallvec::SmallVec;

use crate::{Map, Str, Value};

/// Up to this many, as in a method's frame or a small object, a list is quicker to make and to search than a table.
const MOST_LISTED: usize = 12;

pub(super) enum Bindings {
    Listed(SmallVec<[(Str, Value); 4]>),
    /// Each with a serial number, and the last of those.
    Hashed(Map<Str, (Value, u64)>, u64),
}

impl Default for Bindings {
    fn default() -> Self {
        Self::Listed(SmallVec::new())
    }
}

impl Bindings {
    pub fn len(&self) -> usize {
        match self {
            Self::Listed(list) => list.len(),
            Self::Hashed(table, _) => table.len(),
        }
    }

    #[inline]
    pub fn get(&self, name: &Str) -> Option<&Value> {
        match self {
            Self::Listed(list) => list.iter().find(|(own, _)| own == name).map(|(_, value)| value),
            Self::Hashed(table, _) => table.get(name).map(|(value, _)| value),
        }
    }

    #[inline]
    pub fn get_mut(&mut self, name: &Str) -> Option<&mut Value> {
        match self {
            Self::Listed(list) => list.iter_mut().find(|(own, _)| own == name).map(|(_, value)| value),
            Self::Hashed(table, _) => table.get_mut(name).map(|(value, _)| value),
        }
    }

    /// The name is new here.
    pub fn add(&mut self, name: Str, value: Value) {
        match self {
            Self::Listed(list) if list.len() < MOST_LISTED => list.push((name, value)),
            Self::Listed(list) => {
                let all = list.drain(..).chain([(name, value)]).zip(0..);
                *self = Self::Hashed(
                    all.map(|((name, value), serial)| (name, (value, serial))).collect(),
                    MOST_LISTED as u64,
                );
            }
            Self::Hashed(table, serial) => {
                *serial += 1;
                table.insert(name, (value, *serial));
            }
        }
    }

    pub fn remove(&mut self, name: &Str) -> Option<Value> {
        match self {
            Self::Listed(list) => list.iter().position(|(own, _)| own == name).map(|at| list.remove(at).1),
            Self::Hashed(table, _) => table.remove(name).map(|(value, _)| value),
        }
    }

    /// Oldest first.
    pub fn append_names(&self, names: &mut Vec<Str>) {
        match self {
            Self::Listed(list) => names.extend(list.iter().map(|(name, _)| name.clone())),
            Self::Hashed(table, _) => {
                let mut made: Vec<_> = table.iter().map(|(name, (_, serial))| (*serial, name)).collect();
                made.sort_unstable_by_key(|(serial, _)| *serial);
                names.extend(made.into_iter().map(|(_, name)| name.clone()));
            }
        }
    }

    pub fn for_each_value(&self, mut visit: impl FnMut(&Value)) {
        match self {
            Self::Listed(list) => list.iter().for_each(|(_, value)| visit(value)),
            Self::Hashed(table, _) => table.values().for_each(|(value, _)| visit(value)),
        }
    }
}
