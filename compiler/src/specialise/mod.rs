//! Typed code: unboxed, fused copies of the loops, expressions and functions where a program spends its time.
//!
//! Boxed code stays in charge. It enters an *island* of typed code, which computes only what plainly succeeds. At
//! anything else (another type than predicted, an `NA`, an overflow, a warning, a call it does not know) a guard fails,
//! and boxed code runs the current statement again and goes on. So typed code never signals, never runs boxed code, and
//! cannot change what a program computes.

mod algebra;
mod boxing;
mod branches;
mod budget;
mod builtins;
mod densities;
mod exposure;
mod expressions;
mod facts;
mod forcing;
mod functions;
mod fusion;
mod inline;
mod islands;
mod library;
mod loops;
mod nameless;
mod ranges;
mod repr;
mod scalars;
mod state;
mod statements;
mod subscripts;
mod text;
mod translator;
mod updates;
mod usage;
mod variables;

pub use budget::is_within_budget;

use std::collections::{BTreeSet, HashMap, HashSet};

use raot_syntax::Span;

pub use forcing::{Past, first_reads};

use crate::hir::{ExprId, FunctionId, Kind, Unit};
use crate::infer::{InstanceId, Prediction};
use crate::ir;
use crate::ir::image::ImageBuilder;
use crate::library::Library;
use facts::Facts;
use repr::Form;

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
    /// How many loops on vectors it has fused, and how many products it has rewritten.
    pub kernels: usize,
    pub rewrites: u32,
}

/// What boxed code has to do for typed code. The default plan has no typed code.
#[derive(Default)]
pub struct Plan {
    /// Whether loops and calls look out for an interrupt.
    pub is_interruptible: bool,
    /// The islands to try, in order: for loops and expressions by their id, for bodies by their function.
    pub islands: HashMap<ExprId, Vec<Island>>,
    pub bodies: HashMap<FunctionId, Vec<Island>>,
    /// For each function, where a suspended call of it may resume.
    pub resumes: Vec<BTreeSet<Resume>>,
    /// The hidden slot of each call that has effects, and the calls for which typed code uses it.
    pub saved_slots: HashMap<ExprId, u32>,
    pub saving_calls: HashSet<ExprId>,
    /// With those slots, and a last one for the result of an island.
    pub slot_counts: Vec<u32>,
    /// What typed code leaves to boxed code, and why.
    pub refusals: Vec<(Span, String)>,
}

impl Plan {
    pub fn result_slot(&self, function: FunctionId) -> u32 {
        self.slot_counts[function.index()] - 1
    }
}

/// A function compiled for particular forms of arguments.
#[derive(Clone)]
struct Version {
    instance: InstanceId,
    /// `None` for a formal without an argument.
    params: Vec<Option<Form>>,
    result: Form,
    index: u32,
    is_cautious: bool,
    has_guessed: bool,
    /// It is being written, so a call of it is recursive.
    is_open: bool,
    can_return: bool,
}

pub struct Specialiser<'a, 's> {
    unit: &'s Unit<'a>,
    library: &'s Library,
    packages: &'s [String],
    prediction: &'s Prediction,
    facts: Facts,
    names: HashSet<String>,
    versions: Vec<Version>,
    pub image: ImageBuilder<'s>,
    pub plan: Plan,
    pub code: Vec<ir::Function>,
    /// The library functions that typed code calls.
    pub needed: BTreeSet<&'a str>,
}

impl<'a, 's> Specialiser<'a, 's> {
    pub fn run(
        unit: &'s Unit<'a>,
        prediction: &'s Prediction,
        library: &'s Library,
        packages: &'s [String],
        mut image: ImageBuilder<'s>,
        plan: Plan,
    ) -> Self {
        let facts = Facts::gather(unit, prediction, library, packages);
        let names = defined_names(unit);
        image.image.assumptions = vec![Vec::new(); unit.functions.len()];
        let plan = Plan { is_interruptible: plan.is_interruptible, ..reserve_slots(unit, prediction, library, &facts) };
        let (versions, code, needed) = Default::default();
        let mut specialiser =
            Self { unit, library, packages, prediction, facts, names, versions, image, plan, code, needed };
        specialiser.find_islands();
        specialiser
    }

    fn defines(&self, name: &str) -> bool {
        self.names.contains(name)
    }
}

/// Every variable's name, and those of the methods that the program spells out to register or assign them.
fn defined_names(unit: &Unit<'_>) -> HashSet<String> {
    let mut names = HashSet::new();
    for function in &unit.functions {
        names.extend(function.names.iter().map(|&name| name.to_owned()));
        function.body.walk(&mut |expr| {
            let Some(call) = expr.as_call() else { return };
            let text = |position: usize| crate::source::syntax::string_of(call.args.get(position)?.expr()?.syntax);
            names.extend(match call.callee_name() {
                Some("assign") => text(0).map(str::to_owned),
                Some("registerS3method" | ".S3method") => {
                    text(0).zip(text(1)).map(|(generic, class)| format!("{generic}.{class}"))
                }
                _ => None,
            });
        });
    }
    names
}

fn reserve_slots(unit: &Unit<'_>, prediction: &Prediction, library: &Library, facts: &Facts) -> Plan {
    let mut slot_counts: Vec<u32> = unit.functions.iter().map(|function| function.slot_count).collect();
    let mut saved_slots = HashMap::new();
    for instance in &prediction.instances {
        let (function, count) = (&unit[instance.function], &mut slot_counts[instance.function.index()]);
        for part in function.defaults.iter().flatten().chain([&function.body]) {
            part.walk(&mut |expr| {
                let Kind::Call(call) = &expr.kind else { return };
                let has_effects = match instance.callees.get(&expr.id) {
                    Some(&callee) => !facts.of(prediction[callee].function).is_pure(),
                    None => call
                        .callee_name()
                        .and_then(|name| library.builtins.get(name))
                        .is_some_and(|builtin| builtin.is("random")),
                };
                if has_effects {
                    saved_slots.entry(expr.id).or_insert_with(|| std::mem::replace(count, *count + 1));
                }
            });
        }
    }
    slot_counts.iter_mut().for_each(|count| *count += 1);
    Plan { resumes: vec![BTreeSet::new(); unit.functions.len()], saved_slots, slot_counts, ..Plan::default() }
}
