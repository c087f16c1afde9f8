//! Takes a package into the program, with the packages that it needs.

use std::collections::BTreeSet;
use std::path::Path;

use raot_syntax::{Expr, Kind, Span};

use super::survey::Surveyor;
use crate::cache::Cache;
use crate::packages::{Description, Found, Import, Installed, Package, Reader};
use crate::source::diagnostic::Diagnostic;
use crate::source::library_packages::{BUILT_IN_PACKAGES, STAND_INS, is_in_library};
use crate::source::syntax::{call_of, for_each_child, name_of, string_of};

impl<'a> Surveyor<'a, '_> {
    pub(super) fn include_package(&mut self, name: &str, span: Span) -> Result<(), Diagnostic> {
        if is_in_library(name) || self.survey.has_stand_in(name) {
            self.make_visible(name);
            return Ok(());
        }
        if self.survey.interface_of(name).is_some() {
            return Ok(());
        }
        if let Some((_, refusal)) = self.requests.refused.iter().find(|(refused, _)| refused == name) {
            return Err(refusal.clone());
        }
        self.requests.open.push(name.to_owned());
        let outcome = match self.catalogue.find(name) {
            Ok(Found::Source(folder)) => self.read_source_package(name, folder, span),
            Ok(Found::Installed(folder)) => self.read_installed_package(name, folder, span),
            Err(reason) => Err(Diagnostic::error(reason, span)
                .with_help("install it with R, or give the folder that holds it with --package-path")),
        };
        self.requests.open.pop();
        let Err(reason) = outcome else { return Ok(()) };
        self.survey.source_packages.retain(|package| package.name != name);
        self.survey.installed.retain(|package| package.name != name);
        if STAND_INS.contains(&name) {
            let reason = if self.catalogue.has(name) { &reason.message } else { "it is not installed" };
            self.survey.notes.push_str(&format!("note: raot's own `{name}` stands in for the package: {reason}\n"));
            self.survey.stand_ins.insert(name.to_owned());
            self.make_visible(name);
            return Ok(());
        }
        let message = format!("raot cannot compile the package `{name}`: {}", reason.message);
        let refusal = Diagnostic { message, ..reason };
        self.requests.refused.push((name.to_owned(), refusal.clone()));
        Err(refusal)
    }

    /// Shows the functions of one of the library's packages.
    fn make_visible(&mut self, name: &str) {
        // purrr and testthat export magrittr's pipe.
        if matches!(name, "purrr" | "testthat") && !self.survey.packages.iter().any(|attached| attached == "magrittr") {
            self.survey.packages.insert(0, "magrittr".to_owned());
        }
        if BUILT_IN_PACKAGES.contains(&name) || STAND_INS.contains(&name) {
            self.survey.packages.retain(|attached| attached != name);
            self.survey.packages.push(name.to_owned());
        }
    }

    /// Takes in what a package cannot be loaded without, and gives the names that it gets from there.
    fn include_imports(
        &mut self,
        description: &Description,
        imports: &[Import],
        span: Span,
    ) -> Result<BTreeSet<String>, Diagnostic> {
        let depended = description.packages("Depends").into_iter();
        let depended: Vec<Import> =
            depended.map(|name| Import { package: name.to_owned(), ..Import::default() }).collect();
        let mut imported = BTreeSet::new();
        for import in depended.iter().chain(imports) {
            self.include_package(&import.package, span).map_err(|refusal| Diagnostic {
                message: refusal.message.replacen("raot cannot compile the package", "it needs", 1),
                ..refusal
            })?;
            self.check_version(description, &import.package).map_err(|reason| Diagnostic::error(reason, span))?;
            let is_wanted = |name: &&String| {
                import.names.as_ref().is_none_or(|names| names.contains(name)) && !import.except.contains(name)
            };
            let exports = self.survey.interface_of(&import.package).into_iter().flat_map(|(_, exports)| exports);
            imported.extend(exports.filter(is_wanted).cloned());
        }
        Ok(imported)
    }

    /// R checks the version of each package that another loads with itself.
    fn check_version(&self, description: &Description, other: &str) -> Result<(), String> {
        let Some(version) = self.survey.interface_of(other).and_then(|(found, _)| found.field("Version")) else {
            return Ok(());
        };
        let mut requirements = ["Depends", "Imports"].into_iter().flat_map(|field| description.requirements(field));
        match requirements.find(|wanted| wanted.package == other && !wanted.admits(version)) {
            Some(unmet) => {
                Err(format!("it needs `{other}` {} {}, and {version} is installed", unmet.relation, unmet.version))
            }
            None => Ok(()),
        }
    }

    fn read_installed_package(&mut self, name: &str, folder: &Path, span: Span) -> Result<(), Diagnostic> {
        let refusal = |reason: String| Diagnostic::error(reason, span);
        let cache = Cache::open().map_err(|failure| refusal(failure.reason().to_owned()))?;
        let mut package = Installed::read(name, folder, &cache).map_err(refusal)?;
        for path in package.shared_objects().cloned().collect::<Vec<_>>() {
            if !self.takes_shared_objects {
                return Err(refusal("it has compiled code, which only an executable without --static can hold".into()));
            }
            let needs = self.survey.native.add(&path, self.library, &cache).map_err(refusal)?;
            package.libraries.extend(needs.libraries);
            package.lacking.extend(needs.lacking);
        }
        let (description, imports) = (package.summary.description.clone(), package.summary.imports.clone());
        let mentioned = package.all_mentions().packages;
        self.survey.installed.push(package);
        let imported = self.include_imports(&description, &imports, span)?;
        if let Some(package) = self.survey.installed.iter_mut().find(|package| package.name == name) {
            package.imported = imported;
        }
        for other in &mentioned {
            // As in R, the lack of one of these shows only when the package comes to load it.
            if is_in_library(other) || description.packages("Imports").contains(&other.as_str()) {
                let _ = self.include_package(other, span);
            }
        }
        Ok(())
    }

    fn read_source_package(&mut self, name: &str, folder: &Path, span: Span) -> Result<(), Diagnostic> {
        let package = Reader { arena: self.arena, sources: self.sources, request: span }.package(name, folder)?;
        let (description, imports) = (package.description.clone(), package.directives.imports.clone());
        let data_code = package.contents.data_code.iter().map(|(_, statements)| *statements);
        let code: Vec<&[Expr]> = package.contents.code.iter().copied().chain(data_code).collect();
        let position = self.survey.source_packages.len();
        self.survey.source_packages.push(package);
        let imported = self.include_imports(&description, &imports, span)?;
        let exported = self.exported_names(&self.survey.source_packages[position], &imported);
        let package = &mut self.survey.source_packages[position];
        (package.imported, package.exported) = (imported, exported);

        let script_functions = std::mem::take(&mut self.survey.functions);
        code.into_iter().for_each(|statements| self.visit(statements));
        self.survey.source_packages[position].functions =
            std::mem::replace(&mut self.survey.functions, script_functions);
        Ok(())
    }

    fn exported_names(&self, package: &Package<'a>, imported: &BTreeSet<String>) -> BTreeSet<String> {
        let mut defined = BTreeSet::new();
        package.contents.code.iter().copied().flatten().for_each(|statement| collect_defined(statement, &mut defined));
        // What a package only passes on from the library is found there.
        let is_own = |name: &&String| {
            defined.contains(name.as_str())
                || imported.contains(*name)
                || self.library.find(name, &self.survey.packages).is_none()
        };
        let directives = &package.directives;
        let listed = directives.exports.iter().chain(&directives.generics).filter(is_own).cloned();
        let matching = defined.iter().filter(|_| !directives.patterns.is_empty()).map(|&name| name.to_owned());
        listed.chain(matching).collect()
    }
}

/// The names that a top-level statement gives values.
fn collect_defined<'a>(expr: &'a Expr, defined: &mut BTreeSet<&'a str>) {
    match call_of(expr) {
        Some(("<-" | "=", [target, ..])) => defined.extend(target.value.as_ref().and_then(name_of)),
        Some(("assign" | "setGeneric", [name, ..])) => defined.extend(name.value.as_ref().and_then(string_of)),
        Some(("local", _)) => return,
        _ => {}
    }
    if !matches!(expr.kind, Kind::Function { .. }) {
        for_each_child(expr, &mut |child| collect_defined(child, defined));
    }
}
