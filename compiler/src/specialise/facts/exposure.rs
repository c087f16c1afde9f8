//! Which frames the program's functions lay open, through the functions of the library that they name.

use std::collections::{HashMap, HashSet};

use crate::hir::{Call, Callee, Expr, FunctionId, Kind, Unit, Variable};
use crate::library::Library;
use crate::library::sight::{Sight, Sights};
use crate::primitives::Traits;
use crate::source::syntax::{name_of, walk};

pub struct Exposure {
    /// For each function, that of all the calls in its own code.
    sights: Vec<Sight>,
    /// The same for builtins alone, which are how a function asks about its own call.
    of_builtins: Vec<Sight>,
    pub anywhere: Sight,
    /// That of each name which the program takes from the library.
    by_name: HashMap<String, Sight>,
}

impl Exposure {
    pub fn find<'a>(unit: &Unit<'a>, library: &Library, packages: &[String]) -> Self {
        let (mut known, mut by_name) = (Sights::new(library, packages), HashMap::new());
        let program_functions: HashSet<&str> = unit.functions.iter().map(|function| function.name).collect();
        let (mut sights, mut of_builtins) = (Vec::new(), Vec::new());
        for function in &unit.functions {
            let (mut all, mut builtins) = (Sight::default(), Sight::default());
            let mut note = |expr: &Expr<'a>| {
                all |= if sets_error_option(expr) { Sight::FAILURES } else { Sight::default() };
                library_names_in(expr, unit, library, &program_functions, &mut |name| {
                    let sight = *by_name.entry(name.to_owned()).or_insert_with(|| known.of(name));
                    all |= sight;
                    builtins |= if library.builtins.contains_key(name) { sight } else { Sight::default() };
                });
            };
            function.parts().for_each(|part| part.walk(&mut note));
            sights.push(all);
            of_builtins.push(builtins);
        }
        let anywhere = sights.iter().fold(Sight::default(), |so_far, &sight| so_far | sight);
        Self { sights, of_builtins, anywhere, by_name }
    }

    /// A copy has none, as it never has a frame.
    pub fn of(&self, function: FunctionId) -> Sight {
        self.sights.get(function.index()).copied().unwrap_or_default()
    }

    /// Whether the function itself asks for its frame, or for how it was called.
    pub fn is_reflective(&self, function: FunctionId) -> bool {
        self.of_builtins.get(function.index()).is_some_and(|sight| sight.has(Sight::FRAME))
    }

    /// Whether a call of the library's function may run code, or reach variables, that it does not show.
    pub fn reaches_variables(&self, name: &str) -> bool {
        self.by_name.get(name).is_none_or(|sight| sight.has(Sight::FRAME | Sight::GLOBALS))
    }

    /// Whether some function may look at the frames of those that called it.
    pub fn looks_up_the_stack(&self) -> bool {
        self.anywhere.has(Sight::CALLER | Sight::STACK)
    }

    /// The functions whose variables only the code that the compiler resolves can read.
    pub fn private_frames(&self, unit: &Unit<'_>) -> HashSet<FunctionId> {
        let mut private: HashSet<FunctionId> = unit.ids().filter(|_| !self.looks_up_the_stack()).collect();
        let opens_closures = self.anywhere.has(Sight::CLOSURES | Sight::GLOBALS);
        for function in unit.ids() {
            let first = match self.of(function).has(Sight::FRAME) || opens_closures && function.0 == 0 {
                true => Some(function),
                false => unit[function].parent.filter(|_| opens_closures),
            };
            for open in std::iter::successors(first, |&inner| unit[inner].parent) {
                private.remove(&open);
            }
        }
        private
    }
}

/// With that option, a script goes on after an error.
fn sets_error_option(expr: &Expr<'_>) -> bool {
    expr.as_call().is_some_and(|call| {
        call.primitive().is(Traits::SETS_OPTIONS) && call.args.iter().any(|arg| arg.name == Some("error"))
    })
}

/// Visits each function of the library that `expr` itself may call, pass on or quote.
fn library_names_in<'a>(
    expr: &Expr<'a>,
    unit: &Unit<'a>,
    library: &Library,
    program_functions: &HashSet<&str>,
    visit: &mut dyn FnMut(&'a str),
) {
    // A call passes over variables that hold no function.
    let may_reach_library = |callee: &Variable<'a>| {
        callee.slot.is_none_or(|slot| {
            library.builtins.contains_key(callee.name) && unit.is_formal(slot)
                || !program_functions.contains(callee.name) && !unit.is_formal(slot)
        })
    };
    match &expr.kind {
        Kind::Variable(variable) if variable.slot.is_none() => visit(variable.name),
        Kind::Call(Call { callee: Callee::Name(callee), .. }) if may_reach_library(callee) => visit(callee.name),
        Kind::Assign { target, .. } => {
            let functions = target.steps.iter().flat_map(|step| [step.getter, step.setter]);
            functions.filter(may_reach_library).for_each(|function| visit(function.name));
        }
        Kind::Constant(code) => walk(code, &mut |part| {
            let called = crate::source::syntax::call_of(part).map(|(name, _)| name);
            // Most strings and quoted symbols are labels. One for a definition is called through a builtin.
            called
                .or(name_of(part).filter(|name| library.builtins.contains_key(name)))
                .into_iter()
                .for_each(&mut *visit);
        }),
        _ => {}
    }
}
