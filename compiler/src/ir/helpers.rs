//! The functions of the runtime that generated code calls. `#[helper]` declares each.

use super::Ty;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Its result depends on its arguments alone, and any arguments are safe.
    None,
    /// It reads what its arguments point at, which typed code never changes, and any arguments are safe.
    Reads,
    /// The same, but lists and environments change when an element of one is assigned.
    ReadsHeap,
    /// It leaves the program's variables alone, but must run exactly where it stands.
    Private,
    Any,
}

pub struct Signature {
    #[cfg_attr(not(test), expect(dead_code, reason = "only the reader of the IR looks a helper up"))]
    pub helper: Helper,
    pub symbol: &'static str,
    pub params: &'static [Ty],
    pub result: Ty,
    /// The type of a second result, which `Op::Outcome` reads.
    pub outcome: Option<Ty>,
    pub effect: Effect,
}

// The enum `Helper`, with a variant for each `#[helper]` of the runtime, and `SIGNATURES` in the same order.
include!(concat!(env!("OUT_DIR"), "/helpers.rs"));

impl Helper {
    pub fn signature(self) -> &'static Signature {
        &SIGNATURES[self as usize]
    }

    /// Its result, then the type of its `Outcome` if it has one.
    pub fn results(self) -> Vec<Ty> {
        std::iter::once(self.signature().result).chain(self.signature().outcome).collect()
    }
}
