//! What boxed code is told about typed code: where to enter it, and where it may have to take over.

use std::collections::{BTreeSet, HashMap, HashSet};

use raot_syntax::Span;

use crate::hir::{ExprId, FunctionId};

/// A place where boxed code can go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Resume {
    Before(ExprId),
    /// The start of a loop's next turn, past its islands.
    Turn(ExprId),
}

impl Resume {
    /// The number that stands for it in an island's outcome.
    pub fn outcome(self) -> i64 {
        match self {
            Self::Before(id) => 2 + 2 * i64::from(id.0),
            Self::Turn(id) => 3 + 2 * i64::from(id.0),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Island {
    /// Its place among the typed functions, and that of its assumptions in the image.
    pub code: u32,
    pub assumptions: u32,
    pub resumes: BTreeSet<Resume>,
}

/// What boxed code has to do for typed code. The default plan has no typed code.
#[derive(Default)]
pub struct Plan {
    /// Whether loops and calls look out for an interrupt.
    pub is_interruptible: bool,
    /// The islands to try, in order: for loops and expressions by their id, for bodies by their function.
    pub islands: HashMap<ExprId, Vec<Island>>,
    /// The variables of the image whose promises may be forced before an expression, if that has no effect.
    pub early_promises: HashMap<ExprId, Vec<u32>>,
    pub bodies: HashMap<FunctionId, Vec<Island>>,
    /// The typed code that the runtime may call in place of a function, and its number of arguments.
    pub direct: HashMap<FunctionId, (u32, u32)>,
    /// The function that each version in typed code is of.
    pub versions: HashMap<u32, FunctionId>,
    /// For each function, where a suspended call of it may resume.
    pub resumes: Vec<BTreeSet<Resume>>,
    /// The hidden slot of each call that has effects, and the calls for which typed code uses it.
    pub saved_slots: HashMap<ExprId, u32>,
    pub saving_calls: HashSet<ExprId>,
    /// With those slots, and a last one for the result of an island.
    pub slot_counts: Vec<u32>,
    /// Where each call of the library that typed code makes is written.
    pub site_spans: HashMap<u32, Span>,
    /// What typed code leaves to boxed code, and why.
    pub refusals: Vec<(Span, String)>,
}

impl Plan {
    pub fn result_slot(&self, function: FunctionId) -> u32 {
        self.slot_counts[function.index()] - 1
    }
}
