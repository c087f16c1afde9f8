//! Recent results of costly functions of a distribution's parameters. Those seldom change from one element or call to
//! the next, and remembering them serves vectors, recycled parameters and loops over scalars alike.

use std::cell::Cell;

/// A table of `SLOTS` results of one pure function of `N` numbers. A slot holds the latest arguments that hash to it.
pub(crate) struct Recent<const N: usize, const SLOTS: usize>([Cell<([u64; N], f64)>; SLOTS]);

impl<const N: usize, const SLOTS: usize> Recent<N, SLOTS> {
    pub(crate) const fn new() -> Self {
        Self([const { Cell::new(([0; N], 0.0)) }; SLOTS])
    }

    #[inline(always)]
    pub(crate) fn get_or(&self, arguments: [f64; N], compute: impl FnOnce() -> f64) -> f64 {
        // Inverted, so that an empty slot stands for NaN and not for zero.
        let key = arguments.map(|number| !number.to_bits());
        let hash =
            key.iter().fold(0, |hash: u64, bits| (hash ^ bits).rotate_left(32).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let slot = &self.0[(hash >> 56) as usize % SLOTS];
        let (known, result) = slot.get();
        if known == key {
            return result;
        }
        let result = compute();
        slot.set((key, result));
        result
    }
}

/// The value of an expression that depends on the listed numbers alone, from a table that this place and thread have.
macro_rules! remembered {
    ($slots:literal of [$($number:ident),+] => $value:expr) => {{
        use $crate::special::recent::Recent;
        thread_local! {
            static TABLE: Recent<{ [$(stringify!($number)),+].len() }, $slots> = const { Recent::new() };
        }
        TABLE.with(|table| table.get_or([$($number),+], || $value))
    }};
}

pub(crate) use remembered;
