//! The part of the survey that follows `library`, `::` and their kin to the packages that they name.

use std::collections::BTreeSet;

use raot_syntax::{Arg, Expr, Kind, Span};

use super::survey::Surveyor;
use crate::diagnostic::Diagnostic;
use crate::library::{BUILT_IN_PACKAGES, is_in_library};
use crate::packages::{Package, Reader, prologue};
use crate::syntax::{Maker, call_of, for_each_child, name_of, string_of};

/// How the program asks for a package.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    /// It cannot go on without.
    Certain,
    /// It tests for the package, or may never run this code.
    Possible,
}

/// What the survey has learnt about packages that it will not hand on.
#[derive(Default)]
pub struct Requests {
    /// The packages being read, outermost first.
    pub(super) open: Vec<String>,
    /// Why each of these cannot be compiled.
    refused: Vec<(String, Diagnostic)>,
    /// The packages whose absence the user has been told of.
    reported: BTreeSet<String>,
    pub(super) wants_files: Option<Span>,
}

/// The package that `library` or `require` is called with.
pub(super) fn attached_by(args: &[Arg]) -> Option<&str> {
    let package = argument(args, "package")?;
    let flag = args.iter().find(|arg| arg.name.as_deref().is_some_and(|name| name.starts_with("char")));
    let is_computed = flag
        .is_some_and(|flag| !matches!(flag.value.as_ref().map(|value| &value.kind), Some(Kind::Logical(Some(false)))));
    if is_computed { string_of(package) } else { name_of(package) }
}

/// The package that a function such as `requireNamespace` is asked about.
pub(super) fn named_by<'a>(function: &str, args: &'a [Arg]) -> Option<&'a str> {
    let named = |formal: &str| args.iter().find(|arg| arg.name.as_deref() == Some(formal))?.value.as_ref();
    string_of(match function {
        "requireNamespace" | "loadNamespace" => argument(args, "package")?,
        "asNamespace" | "attachNamespace" | "getExportedValue" | "getNamespaceExports" | "getNamespaceVersion" => {
            argument(args, "ns")?
        }
        "getNamespace" => argument(args, "name")?,
        "packageVersion" | "packageDescription" => argument(args, "pkg")?,
        "getFromNamespace" => named("ns").or_else(|| args.get(1)?.value.as_ref())?,
        "data" | "system.file" => named("package")?,
        _ => return None,
    })
}

/// The argument for a function's first formal.
fn argument<'a>(args: &'a [Arg], formal: &str) -> Option<&'a Expr> {
    let with_name = |name: Option<&str>| args.iter().find(|arg| arg.name.as_deref() == name);
    with_name(Some(formal)).or_else(|| with_name(None))?.value.as_ref()
}

impl<'a> Surveyor<'a, '_> {
    /// Compiles the package in, or says why not.
    pub(super) fn request(&mut self, name: &str, need: Need, span: Span) {
        let Err(refusal) = self.include_package(name, span) else { return };
        let in_script = self.requests.open.is_empty();
        let is_certain = need == Need::Certain && in_script;
        // A package may name many that it only suggests.
        let is_expected = self.catalogue.names().any(|known| known == name) || in_script || self.is_imported(name);
        if is_expected && self.requests.reported.insert(name.to_owned()) {
            let help = "the program will run as it does in R without that package";
            self.diagnostics.push(if is_certain {
                refusal
            } else {
                Diagnostic { is_error: false, ..refusal }.with_help(help)
            });
        }
    }

    /// Whether the package being read lists this one in its `Imports`.
    fn is_imported(&self, name: &str) -> bool {
        let own = self.requests.open.last().and_then(|own| self.survey.source_package(own));
        let imports = own.and_then(|own| own.description.field("Imports")).unwrap_or_default();
        imports.split([',', '(']).any(|entry| entry.trim() == name)
    }

    /// Makes a package's exports, and those of the packages that it depends on, names that the script may see.
    pub(super) fn expose(&mut self, name: &str) {
        let mut pending = vec![name];
        let mut seen = BTreeSet::new();
        let mut names = Vec::new();
        while let Some(name) = pending.pop() {
            if let Some(package) = self.survey.source_package(name).filter(|_| seen.insert(name)) {
                names.extend(package.exported.iter().cloned());
                pending.extend(package.description.depends());
            }
        }
        self.survey.attached_names.extend(names);
    }

    fn include_package(&mut self, name: &str, span: Span) -> Result<(), Diagnostic> {
        if BUILT_IN_PACKAGES.contains(&name) {
            // purrr and testthat export magrittr's pipe.
            if matches!(name, "purrr" | "testthat") && !self.survey.packages.iter().any(|own| own == "magrittr") {
                self.survey.packages.insert(0, "magrittr".to_owned());
            }
            self.survey.packages.retain(|attached| attached != name);
            self.survey.packages.push(name.to_owned());
        }
        if let Some((_, refusal)) = self.requests.refused.iter().find(|(refused, _)| refused == name) {
            return Err(refusal.clone());
        }
        if is_in_library(name) || self.survey.source_package(name).is_some() {
            return Ok(());
        }
        self.requests.open.push(name.to_owned());
        let outcome = self.read_package(name, span);
        self.requests.open.pop();
        outcome.map_err(|reason| {
            let message = format!("raot cannot compile the package `{name}`: {}", reason.message);
            let refusal = Diagnostic { message, ..reason };
            self.survey.source_packages.retain(|package| package.name != name);
            self.requests.refused.push((name.to_owned(), refusal.clone()));
            refusal
        })
    }

    fn read_package(&mut self, name: &str, span: Span) -> Result<(), Diagnostic> {
        let help = "R's standard packages, splines, stats4, magrittr, purrr and testthat are built in; \
            for another that is written in R alone, give its source folder with --package-path";
        let folder =
            self.catalogue.source_of(name).map_err(|reason| Diagnostic::error(reason, span).with_help(help))?;
        let package = Reader { arena: self.arena, sources: self.sources, request: span }.package(name, folder)?;
        let imports = package.directives.imports.iter().map(|import| import.package.as_str());
        let needed: Vec<String> = package.description.depends().into_iter().chain(imports).map(str::to_owned).collect();
        let data_code = package.contents.data_code.iter().map(|(_, statements)| *statements);
        let code: Vec<&[Expr]> = package.contents.code.iter().copied().chain(data_code).collect();
        self.survey.source_packages.push(package);
        for other in needed {
            self.include_package(&other, span).map_err(|refusal| Diagnostic {
                message: refusal.message.replacen("raot cannot compile the package", "it needs", 1),
                ..refusal
            })?;
        }
        self.settle_names(name);

        let script_functions = std::mem::take(&mut self.survey.functions);
        code.into_iter().for_each(|statements| self.visit(statements));
        let functions = std::mem::replace(&mut self.survey.functions, script_functions);
        if let Some(package) = self.survey.source_packages.iter_mut().find(|package| package.name == name) {
            package.functions = functions;
        }
        Ok(())
    }

    /// Works out which names a package imports and exports.
    fn settle_names(&mut self, name: &str) {
        let Some(package) = self.survey.source_package(name) else { return };
        let exports_of = |other: &str| self.survey.source_package(other).into_iter().flat_map(|own| &own.exported);
        let mut imported: BTreeSet<String> =
            package.description.depends().into_iter().flat_map(exports_of).cloned().collect();
        for import in &package.directives.imports {
            let is_wanted = |name: &&String| {
                import.names.as_ref().is_none_or(|names| names.contains(name)) && !import.except.contains(name)
            };
            imported.extend(exports_of(&import.package).filter(is_wanted).cloned());
        }
        let exported = self.exported_names(package, &imported);
        if let Some(package) = self.survey.source_packages.iter_mut().find(|package| package.name == name) {
            (package.imported, package.exported) = (imported, exported);
        }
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

    /// Ends the survey with the statements that define the packages.
    pub fn write_prologue(&mut self) {
        if let Some(request) = self.requests.wants_files {
            let reader = Reader { arena: self.arena, sources: self.sources, request };
            let outcomes = self.survey.source_packages.iter_mut().map(|package| reader.add_files(package));
            self.diagnostics.extend(outcomes.filter_map(Result::err));
        }
        let reason = |name: &str| match self.requests.refused.iter().find(|(refused, _)| refused == name) {
            Some((_, refusal)) => refusal.message.clone(),
            None => String::new(),
        };
        let is_absent = |name: &&str| self.survey.source_package(name).is_none() && !is_in_library(name);
        let absent: Vec<_> =
            self.catalogue.names().filter(is_absent).map(|name| (name.to_owned(), reason(name))).collect();
        let (make, mut digest) = (Maker(Span::default()), blake3::Hasher::new());
        self.survey.prologue =
            self.arena.alloc_extend(prologue(&self.survey.source_packages, &absent, make, &mut digest));
        self.survey.package_digest = digest.finalize().into();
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
