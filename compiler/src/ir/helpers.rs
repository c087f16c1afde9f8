//! The functions of the runtime and the C library that generated code calls. `#[helper]` declares each.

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

    /// The function of one double that R calls by this name.
    pub fn maths(name: &str) -> Option<Self> {
        let of_c_library = |signature: &&Signature| signature.symbol == name && !name.starts_with("raot_");
        let found = SIGNATURES.iter().find(of_c_library).filter(|signature| signature.params == [Ty::Float]);
        found.map(|signature| signature.helper).or((name == "pnorm").then_some(Self::Pnorm))
    }

    /// Its result, then the type of its `Outcome` if it has one.
    pub fn results(self) -> Vec<Ty> {
        std::iter::once(self.signature().result).chain(self.signature().outcome).collect()
    }
}
