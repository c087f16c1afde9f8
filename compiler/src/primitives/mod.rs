//! The one table of what the compiler knows about R's functions. A name is looked up once, when it is resolved, and
//! later stages ask its row.

mod code;
mod purposes;
mod row;
mod table;

use std::collections::HashMap;
use std::sync::LazyLock;

pub use code::{
    Algebra, Code, Constant, Draw, Fold, Formal, Given, Numeric, Operation, Part, Range, Reduction, Shaping, View,
};
pub use purposes::Purpose;
pub use row::{Forces, Gives, Labels, Mode, Row, Takes, Traits};
pub use table::{COS, DISPATCH_CLASS, EXP, LOG, PURRR, SIN, TABLE};

/// A row of the table. The default is that of every function which the table does not have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Primitive {
    row: u16,
    /// A bit for each that it serves.
    purposes: u64,
}

impl Primitive {
    pub fn named(name: &str) -> Self {
        static ROWS: LazyLock<HashMap<&str, Primitive>> = LazyLock::new(|| {
            let names_of = |(row, (names, _)): (u16, &(&'static str, Row))| {
                names.split_whitespace().map(move |name| (name, Primitive { row, purposes: 0 }))
            };
            let mut rows: HashMap<&str, Primitive> = (0..).zip(TABLE).flat_map(names_of).collect();
            for &(purpose, names) in purposes::PURPOSES {
                names.split_whitespace().for_each(|name| rows.entry(name).or_default().purposes |= 1 << purpose as u32);
            }
            rows
        });
        ROWS.get(name).copied().unwrap_or_default()
    }

    pub fn serves(self, purpose: Purpose) -> bool {
        self.purposes >> purpose as u32 & 1 == 1
    }

    /// The operator that boxed code names by number.
    pub fn operator(self) -> Option<raot_abi::operator::Operator> {
        raot_abi::operator::Operator::named(TABLE[usize::from(self.row)].0)
    }
}

impl std::ops::Deref for Primitive {
    type Target = Row;

    fn deref(&self) -> &Row {
        &TABLE[usize::from(self.row)].1
    }
}

#[cfg(test)]
#[test]
fn no_name_has_two_rows() {
    let mut seen = std::collections::HashSet::new();
    let twice: Vec<&str> =
        TABLE.iter().flat_map(|(names, _)| names.split_whitespace()).filter(|name| !seen.insert(*name)).collect();
    assert_eq!(twice, [""; 0]);
}
