//! Typed code: unboxed copies of the loops, expressions and functions where a program spends its time, in the array IR.
//!
//! Boxed code stays in charge. It enters an *island* of typed code, which computes only what plainly succeeds. At
//! anything else (another type than predicted, an `NA`, an overflow, a warning, a call it does not know) a guard fails,
//! and boxed code runs the current statement again and goes on. So typed code never signals, never runs boxed code, and
//! cannot change what a program computes.

mod assumptions;
mod budget;
mod facts;
mod islands;
mod translate;
mod versions;

use std::collections::{BTreeSet, HashMap};

use assumptions::Assumptions;
use budget::Budget;
use facts::Facts;
use versions::Version;

use crate::copies::Functions;
use crate::hir::{FunctionId, Unit};
use crate::infer::Prediction;
use crate::ir;
use crate::ir::image::ImageBuilder;
use crate::library::Library;
use crate::lower::Plan;

pub struct Specialiser<'a, 's> {
    functions: &'s Functions<'a>,
    library: &'s Library,
    prediction: &'s Prediction<'a>,
    facts: Facts,
    versions: HashMap<FunctionId, Vec<Version>>,
    /// How many versions are being written, one inside the other.
    depth: usize,
    budget: Budget,
    assumptions: Assumptions,
    typed: Typed<'a, 's>,
}

/// Typed code, with what it adds to the rest of the unit.
pub struct Typed<'a, 's> {
    pub image: ImageBuilder<'s>,
    pub plan: Plan,
    pub code: Vec<ir::Function>,
    /// The library functions that it calls.
    pub needed: BTreeSet<&'a str>,
}

impl<'s> Typed<'_, 's> {
    pub fn none(image: ImageBuilder<'s>, plan: Plan) -> Self {
        Self { image, plan, code: Vec::new(), needed: BTreeSet::new() }
    }
}

impl<'a, 's> Specialiser<'a, 's> {
    pub fn run(
        unit: &Unit<'a>,
        prediction: &'s Prediction<'a>,
        library: &'s Library,
        packages: &[String],
        mut typed: Typed<'a, 's>,
    ) -> Self {
        let facts = Facts::gather(unit, prediction, library, packages);
        reserve_slots(&mut typed.plan, prediction, library, &facts);
        let (functions, assumptions) = (&prediction.functions, Assumptions::new(unit.functions.len()));
        let (versions, depth, budget) = Default::default();
        let mut specialiser =
            Self { functions, library, prediction, facts, versions, depth, budget, assumptions, typed };
        specialiser.find_islands();
        specialiser
    }

    pub fn finish(mut self) -> Typed<'a, 's> {
        self.typed.image.image.assumptions = self.assumptions.into_lists();
        self.typed
    }
}

fn reserve_slots(plan: &mut Plan, prediction: &Prediction<'_>, library: &Library, facts: &Facts) {
    let functions = &prediction.functions;
    plan.slot_counts = (0..functions.count() as u32).map(|id| functions[FunctionId(id)].slot_count).collect();
    plan.resumes = vec![BTreeSet::new(); functions.count()];
    for instance in &prediction.instances {
        let count = &mut plan.slot_counts[instance.function.index()];
        for part in functions[instance.function].parts() {
            part.walk(&mut |expr| {
                let copy = instance.copies.get(&expr.id).map(|copy| facts.of(prediction[copy.instance].function));
                let has_effects = copy.is_some_and(|effects| effects.draws)
                    || match (instance.callees.get(&expr.id), expr.as_call().and_then(|call| call.callee_name())) {
                        (Some(&callee), _) => !facts.of(prediction[callee].function).is_pure(),
                        (None, name) => {
                            name.and_then(|name| library.builtins.get(name)).is_some_and(|builtin| builtin.is("random"))
                        }
                    };
                if has_effects {
                    plan.saved_slots.entry(expr.id).or_insert_with(|| std::mem::replace(count, *count + 1));
                }
            });
        }
    }
    plan.slot_counts.iter_mut().for_each(|count| *count += 1);
}
