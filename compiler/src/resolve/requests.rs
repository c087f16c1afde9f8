//! The part of the survey that follows `library`, `::` and their kin to the packages that they name.

use std::collections::{BTreeMap, BTreeSet};

use raot_syntax::{Arg, Expr, Kind, Span};

use super::survey::Surveyor;
use crate::packages::{Reader, prologue};
use crate::source::diagnostic::Diagnostic;
use crate::source::library_packages::is_in_library;
use crate::source::syntax::{Maker, call_of, name_of, package_and_name, string_of, symbol_of, walk};

/// Any of these may be handed a package's name that the program holds in a variable.
const LOADERS: [&str; 5] = ["library", "require", "requireNamespace", "loadNamespace", "attachNamespace"];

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
pub struct Requests<'a> {
    /// The packages being read, outermost first.
    pub(super) open: Vec<String>,
    /// Why each of these cannot be compiled.
    pub(super) refused: Vec<(String, Diagnostic)>,
    /// The packages whose absence the user has been told of.
    reported: BTreeSet<String>,
    pub(super) clusters: super::clusters::Clusters,
    wants_files: Option<Span>,
    /// The packages that the program's own source names, and where.
    named: BTreeMap<String, Span>,
    /// Every name and string in that source.
    words: BTreeSet<&'a str>,
    /// Those that are also the names of packages, with the function that each is an argument of.
    candidates: Vec<(&'a Expr, &'a str)>,
    /// How many mentions of a loader are not calls with a constant name.
    computed_loads: isize,
    /// The strings that may be code which attaches a package.
    attaching_texts: Vec<&'a Expr>,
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
        "requireNamespace" | "loadNamespace" | "find.package" | "citation" => argument(args, "package")?,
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
    /// Takes in the package that an expression names, if it does.
    pub(super) fn note_packages(&mut self, expr: &'a Expr, is_statement: bool) {
        if let Some((package, _)) = package_and_name(expr) {
            return self.request(package, Need::Certain, expr.span);
        }
        if let Some(word) = name_of(expr) {
            self.requests.words.insert(word);
            self.requests
                .attaching_texts
                .extend((word.contains("library(") || word.contains("require(")).then_some(expr));
            self.requests.computed_loads += isize::from(LOADERS.contains(&word) || word == "installed.packages");
            self.requests.wants_files = self.requests.wants_files.or((word == "system.file").then_some(expr.span));
            self.requests
                .candidates
                .extend(string_of(expr).filter(|word| self.may_be_package(word)).map(|_| (expr, "")));
        }
        let Kind::Call { callee, args } = &expr.kind else { return };
        let function = name_of(callee).or_else(|| Some(package_and_name(callee)?.1)).unwrap_or_default();
        let listed = args.iter().filter_map(|arg| arg.value.as_ref());
        let listed: Vec<_> =
            listed.filter(|value| name_of(value).is_some_and(|package| self.may_be_package(package))).collect();
        self.requests.candidates.extend(listed.into_iter().map(|value| (value, function)));

        let Some((name, args)) = call_of(expr).filter(|(name, _)| !self.survey.functions.contains_key(name)) else {
            return;
        };
        let attaches = matches!(name, "library" | "require");
        let Some(package) = (if attaches { attached_by(args) } else { named_by(name, args) }) else { return };
        self.requests.computed_loads -= isize::from(LOADERS.contains(&name));
        let is_test = matches!(name, "requireNamespace" | "system.file" | "packageDescription" | "find.package")
            || name == "require" && !is_statement;
        self.request(package, if is_test { Need::Possible } else { Need::Certain }, expr.span);
        if attaches || name == "attachNamespace" {
            self.expose(package);
        }
    }

    fn may_be_package(&self, name: &str) -> bool {
        self.catalogue.has(name) || crate::source::library_packages::is_built_in(name)
    }

    /// Compiles the package in, or says why not.
    pub(super) fn request(&mut self, name: &str, need: Need, span: Span) {
        let in_script = self.requests.open.is_empty();
        self.requests.named.entry(name.to_owned()).or_insert(span);
        // A package may name many that it only suggests.
        let is_expected = in_script || self.is_imported(name);
        if !is_expected && !self.catalogue.is_source(name) && !crate::source::library_packages::is_built_in(name) {
            return;
        }
        let Err(refusal) = self.include_package(name, span) else { return };
        if self.requests.reported.insert(name.to_owned()) {
            let help = "the program will run as it does in R without that package";
            self.diagnostics.push(if need == Need::Certain && in_script {
                refusal
            } else {
                Diagnostic { is_error: false, ..refusal }.with_help(help)
            });
        }
    }

    /// Whether the package being read lists this one in its `Imports`.
    fn is_imported(&self, name: &str) -> bool {
        let reading = self.requests.open.last().and_then(|open| self.survey.source_package(open));
        reading.is_some_and(|package| package.description.packages("Imports").contains(&name))
    }

    /// Makes a package's exports, and those of the packages that it depends on, names that the script may see.
    fn expose(&mut self, name: &str) {
        let (mut pending, mut seen, mut names) = (vec![name], BTreeSet::new(), Vec::new());
        let mut is_open = false;
        while let Some(name) = pending.pop() {
            if let Some((description, exports)) = self.survey.interface_of(name).filter(|_| seen.insert(name)) {
                names.extend(exports.iter().cloned());
                is_open |= self.survey.installed(name).is_some_and(|package| package.summary.has_open_exports);
                pending.extend(description.packages("Depends"));
            }
        }
        self.survey.attached_names.extend(names);
        self.survey.attaches_unknown_names |= is_open;
    }

    /// Takes in the packages of `--package`, and those that the script may load through a variable or a helper.
    fn follow_computed_names(&mut self) {
        for name in self.extra_packages {
            self.request(name, Need::Certain, Span::default());
            self.expose(name);
        }
        for (value, function) in std::mem::take(&mut self.requests.candidates) {
            let attaches =
                |name: &String| self.survey.installed(name).is_some_and(|package| package.may_attach_in(function));
            let is_loaded = self.requests.computed_loads > 0 && symbol_of(value).is_none()
                || self.requests.named.keys().any(attaches);
            let loads =
                |name: &String| self.survey.installed(name).is_some_and(|package| package.may_load_in(function));
            if let Some(name) = name_of(value).filter(|_| is_loaded) {
                self.request(name, Need::Possible, value.span);
                self.expose(name);
            } else if let Some(name) = string_of(value).filter(|_| self.requests.named.keys().any(loads)) {
                self.request(name, Need::Possible, value.span);
            }
        }
    }

    /// Takes in the packages that text attaches, in a program that runs text.
    fn follow_code_in_strings(&mut self) {
        if !["parse", "str2lang", "str2expression", "source"].iter().any(|word| self.requests.words.contains(word)) {
            return;
        }
        for text in std::mem::take(&mut self.requests.attaching_texts) {
            for statement in string_of(text).and_then(|code| raot_syntax::parse(code).ok()).into_iter().flatten() {
                walk(&statement, &mut |part| {
                    let attaching = call_of(part).filter(|(function, _)| matches!(*function, "library" | "require"));
                    if let Some(name) =
                        attaching.and_then(|(_, args)| attached_by(args)).filter(|name| self.may_be_package(name))
                    {
                        self.request(name, Need::Possible, text.span);
                        self.expose(name);
                    }
                });
            }
        }
    }

    /// Takes in what the installed packages that the script names may load, in the functions that it names.
    fn follow_suggestions(&mut self) {
        for (name, span) in self.requests.named.clone() {
            let Some(package) = self.survey.installed(&name) else { continue };
            let mentions = package.mentions_behind(self.requests.words.iter().copied());
            for other in mentions.packages.iter().filter(|other| self.catalogue.has(other)) {
                if self.include_package(other, span).is_ok() && mentions.attaches {
                    self.expose(other);
                }
            }
        }
    }

    /// Warns of what raot lacks for the packages that the script names, and for those that are loaded with them. The
    /// others are there only in case some function wants them.
    fn report_lacking_functions(&mut self) {
        let mut pending: Vec<(&str, Span)> =
            self.requests.named.iter().map(|(name, span)| (name.as_str(), *span)).collect();
        let mut seen = BTreeSet::new();
        while let Some((name, span)) = pending.pop() {
            let Some(package) = self.survey.installed(name).filter(|_| seen.insert(name)) else { continue };
            let imported = package.summary.imports.iter().map(|import| import.package.as_str());
            pending.extend(imported.chain(package.summary.description.packages("Depends")).map(|other| (other, span)));
            if !package.lacking.is_empty() {
                let message =
                    format!("`{name}` calls what raot lacks of R's C interface: {}", package.lacking.join(", "));
                let help = "the program stops only if it reaches such a call";
                self.diagnostics.push(Diagnostic::warning(message, span).with_help(help));
            }
        }
    }

    /// Ends the survey with the statements that define the packages.
    pub fn write_prologue(&mut self) {
        self.follow_code_in_strings();
        self.follow_computed_names();
        self.follow_suggestions();
        self.report_lacking_functions();
        if let Some(request) = self.requests.wants_files {
            let reader = Reader { arena: self.arena, sources: self.sources, request };
            let outcomes = self.survey.source_packages.iter_mut().map(|package| reader.add_files(package));
            self.diagnostics.extend(outcomes.filter_map(Result::err));
        }
        let reason = |name: &str| match self.requests.refused.iter().find(|(refused, _)| refused == name) {
            Some((_, refusal)) => refusal.message.clone(),
            None => String::new(),
        };
        let asks = self.requests.computed_loads > 0
            || self.requests.words.contains("parse")
            || self.requests.named.keys().any(|name| !is_in_library(name));
        let is_absent =
            |name: &&str| asks && self.survey.interface_of(name).is_none() && !self.survey.is_built_in(name);
        let absent: Vec<_> =
            self.catalogue.names().filter(is_absent).map(|name| (name.to_owned(), reason(name))).collect();
        let (make, mut digest) = (Maker(Span::default()), blake3::Hasher::new());
        let mut statements = prologue(&self.survey.source_packages, &self.survey.installed, &absent, make, &mut digest);
        statements.extend(self.requests.clusters.opening(!self.survey.installed.is_empty(), make));
        self.survey.prologue = self.arena.alloc_extend(statements);
        for name in self.survey.installed.iter().flat_map(|package| &package.libraries) {
            digest.update(self.survey.native.library(name).identity().as_bytes());
        }
        self.survey.package_digest = digest.finalize().into();
        self.survey.lazy_subscripts |= !self.survey.installed.is_empty();
    }
}
