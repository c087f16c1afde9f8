//! Finds calls that can only fail: their arguments fit no formals, or ask for what raot refuses.
//!
//! They are warnings, as R too stops only if such a call runs.

mod refusals;

use std::collections::HashMap;

use self::refusals::{Known, Refusals};
use crate::check::missing::{callee_span, is_in_package};
use crate::hir::{Call, Callee, Expr, FunctionId, Kind, Operand, Slot, Unit};
use crate::library::{Entry, Library};
use crate::primitives::Purpose;
use crate::resolve::survey::Survey;
use crate::source::diagnostic::Diagnostic;
use crate::source::syntax::match_names;

pub fn doomed_calls(program: &Unit<'_>, library: &Library, survey: &Survey<'_>) -> Vec<Diagnostic> {
    let arena = typed_arena::Arena::new();
    let refusals = Refusals::new(library, survey, &arena);
    let mut search = Search { program, library, survey, defined: own_functions(program), refusals, found: Vec::new() };
    for (_, function) in program.ids().zip(&program.functions).filter(|(id, _)| !is_in_package(program, *id)) {
        function.defaults.iter().flatten().chain([&function.body]).for_each(|part| search.visit(part));
    }
    search.found
}

/// The function in each variable that is assigned one, and never anything else.
fn own_functions(program: &Unit<'_>) -> HashMap<Slot, Option<FunctionId>> {
    let mut functions = HashMap::new();
    for function in &program.functions {
        function.body.walk(&mut |expr| {
            let Kind::Assign { target, value } = &expr.kind else { return };
            let Some(slot) = target.variable.slot.filter(|&slot| !program.is_formal(slot)) else { return };
            let assigned = if let Kind::Function(id) = value.kind { Some(id) } else { None };
            functions
                .entry(slot)
                .and_modify(|known| *known = None)
                .or_insert(assigned.filter(|_| target.steps.is_empty()));
        });
    }
    functions
}

struct Search<'a, 's> {
    program: &'s Unit<'a>,
    library: &'s Library,
    survey: &'s Survey<'a>,
    defined: HashMap<Slot, Option<FunctionId>>,
    refusals: Refusals<'a, 's>,
    found: Vec<Diagnostic>,
}

impl<'a> Search<'a, '_> {
    fn visit(&mut self, expr: &Expr<'a>) {
        let mut is_expected_to_fail = false;
        if let Some(call) = expr.as_call() {
            is_expected_to_fail = call.likely_primitive().serves(Purpose::ExpectsFailure);
            if let Some(reason) = self.failure(call) {
                let message = format!("this call of `{}` can only fail", call.callee_name().unwrap_or_default());
                self.found.push(Diagnostic::warning(message, callee_span(expr.syntax)).with_help(reason));
            }
        }
        if !is_expected_to_fail {
            expr.for_each_child(&mut |child| self.visit(child));
        }
    }

    fn failure(&mut self, call: &Call<'a>) -> Option<String> {
        let Callee::Name(function) = call.callee else { return None };
        if call.args.iter().any(|arg| matches!(arg.value, Operand::Dots(_))) {
            return None;
        }
        let names: Vec<Option<&str>> = call.args.iter().map(|arg| arg.name).collect();
        if let Some(slot) = function.slot {
            let callee = (*self.defined.get(&slot)?)?;
            // Before it is assigned, the name means the library's function.
            self.library.find(function.name, &self.survey.packages).is_none().then_some(())?;
            return mismatch(&names, self.program[callee].formals());
        }
        let formals: Vec<&str> = match self.library.find(function.name, &self.survey.packages)? {
            // A method may take other arguments.
            Entry::Builtin(builtin)
                if builtin.is("generic") || builtin.is("primitive") || !builtin.group.is_empty() =>
            {
                return None;
            }
            Entry::Builtin(builtin) => builtin.formals.iter().map(|(name, _)| *name).collect(),
            Entry::Definition(_) => {
                self.refusals.function(function.name)?.0.iter().map(|param| param.name.as_str()).collect()
            }
        };
        let known = |expr: Option<&Expr<'_>>| expr.map_or(Known::Missing, |expr| Known::literal(expr.syntax));
        let args: Vec<_> = call.args.iter().map(|arg| (arg.name, known(arg.expr()))).collect();
        mismatch(&names, &formals).or_else(|| self.refusals.of(function.name, &args, 0))
    }
}

fn mismatch(names: &[Option<&str>], formals: &[&str]) -> Option<String> {
    let fits = |names: &[Option<&str>]| match_names(names.iter().copied(), formals).is_some();
    if fits(names) {
        return None;
    }
    let problem = match names.iter().flatten().find(|name| !fits(&[Some(name)])) {
        Some(name) => format!("`{name}` is not the name of one of its arguments"),
        None => "it is given too many arguments, or one twice".to_owned(),
    };
    Some(format!("{problem}; it takes ({})", formals.join(", ")))
}
