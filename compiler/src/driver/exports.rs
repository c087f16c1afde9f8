//! The steps of a build that only a library has.

use std::collections::BTreeSet;

use crate::export::{self, Export, Host, session};
use crate::hir::Unit;
use crate::infer::{InstanceId, Prediction, Type};
use crate::lower::{Plan, Resume};
use crate::specialise::Specialiser;

/// For each export, whether C can call a typed function directly.
pub fn add_shortcuts(specialiser: &mut Specialiser<'_, '_>, exports: &[(Export, InstanceId)]) -> Vec<bool> {
    let add = |(position, (export, instance)): (usize, &(Export, InstanceId))| {
        let symbol = export::c::glue::typed_symbol(position);
        export.has_predicted_result
            && specialiser.export_on_scalars(*instance, &export.predicted_formals(Host::C), symbol)
    };
    exports.iter().enumerate().map(add).collect()
}

/// The typed function that an R session can call directly: for the types of an example, or else the `declared` ones.
pub fn add_session_shortcut(
    specialiser: &mut Specialiser<'_, '_>,
    unit: &Unit<'_>,
    prediction: &Prediction<'_>,
    declared: &[Type],
) -> Option<session::Shortcut> {
    let (instance, formals) =
        session::example_call(unit, prediction).or_else(|| Some((*prediction.entries.first()?, declared.to_vec())))?;
    let (function, result) = (prediction[instance].function, prediction[instance].result.numbers()?.mode?);
    let is_added = specialiser.is_brief_and_visible(function)
        && specialiser.export_on_scalars(instance, &formals, export::c::glue::typed_symbol(0));
    is_added.then_some(session::Shortcut { function, formals, result })
}

/// Lets boxed code start after an export's checks, unless that would pass its typed body by.
pub fn add_bypass(export: &mut Export, unit: &Unit<'_>, plan: &mut Plan) {
    let statement = export.statement_after_checks(unit).filter(|_| !plan.bodies.contains_key(&export.function));
    if let Some(resume) = statement.map(Resume::Before) {
        plan.resumes.resize(plan.resumes.len().max(unit.functions.len()), BTreeSet::new());
        plan.resumes[export.function.index()].insert(resume);
        export.allow_bypass(unit, resume.outcome() as u32);
    }
}

/// The library's functions that the runtime calls for this host.
pub fn needed_names(host: Host, exports: &[Export]) -> impl Iterator<Item = &'static str> {
    let takes_objects = host == Host::Python || exports.iter().any(Export::takes_objects);
    takes_objects.then_some(export::FOREIGN_CLASSES).into_iter().chain([export::SEEDER])
}
