//! Facts about a whole program that are needed before any name is resolved.

use std::collections::{BTreeSet, HashMap, HashSet};

use raot_abi::operator::SYNTAX;
use raot_syntax::{Arg, Expr, Kind};
use typed_arena::Arena;

use super::introspection::Introspection;
use super::requests::Requests;
use super::sourced::{Sourced, Sourcing};
use crate::library::Library;
use crate::packages::{Catalogue, Description, Installed, Native, Package};
use crate::source::Sources;
use crate::source::diagnostic::Diagnostic;
use crate::source::library_packages::is_in_library;
use crate::source::syntax::{call_of, name_of, string_of, walk};

#[derive(Default)]
pub struct Survey<'a> {
    /// The built-in packages that the program attaches or names, in order.
    pub packages: Vec<String>,
    /// Each name that is assigned a `function`, with those functions.
    pub functions: HashMap<&'a str, Vec<&'a Expr>>,
    /// Names such as `if` that the program assigns at all, and those of them that it binds with `assign`.
    pub redefined_syntax: HashSet<&'a str>,
    pub assigned_syntax: HashSet<&'a str>,
    /// The files that `source` calls name.
    pub sourced: Sourced<'a>,
    /// Whether the program may have a method for `[` or `[[`, which gets its subscripts unevaluated.
    pub lazy_subscripts: bool,
    pub introspection: Introspection<'a>,
    /// The text of each function that R reads while the option `keep.source` is set, by where it starts.
    pub kept_sources: HashMap<u32, String>,
    /// Whether it is set where the survey has got to.
    pub keeps_source: bool,
    /// Whether Ctrl-C must unwind the program, and not just end it.
    pub minds_interrupts: bool,
    /// The packages that are compiled from source.
    pub source_packages: Vec<Package<'a>>,
    pub installed: Vec<Installed>,
    pub native: Native,
    /// The packages that the library's own versions stand in for, and the lines that say so.
    pub stand_ins: BTreeSet<String>,
    pub notes: String,
    /// The names that packages may put between the code and the library.
    pub attached_names: BTreeSet<String>,
    /// Whether one of those packages exports names that it defines only as it is loaded.
    pub attaches_unknown_names: bool,
    /// The statements that define them, and a digest of what those hold apart from source text.
    pub prologue: &'a [Expr],
    pub package_digest: [u8; 32],
}

impl<'a> Survey<'a> {
    pub fn source_package(&self, name: &str) -> Option<&Package<'a>> {
        self.source_packages.iter().find(|package| package.name == name)
    }

    pub fn installed(&self, name: &str) -> Option<&Installed> {
        self.installed.iter().find(|package| package.name == name)
    }

    /// The description of a package of either kind, and the names that it may export.
    pub fn interface_of(&self, name: &str) -> Option<(&Description, &BTreeSet<String>)> {
        let of_source = self.source_package(name).map(|package| (&package.description, &package.exported));
        of_source
            .or_else(|| self.installed(name).map(|package| (&package.summary.description, &package.summary.exports)))
    }

    pub fn has_stand_in(&self, name: &str) -> bool {
        self.stand_ins.contains(name)
    }

    /// Whether the library serves as this package.
    pub fn is_built_in(&self, name: &str) -> bool {
        is_in_library(name) || self.has_stand_in(name)
    }

    /// Whether the name may mean a function other than the library's, in this package or else in the script.
    pub fn redefines(&self, name: &str, package: Option<&Package<'a>>) -> bool {
        match package {
            Some(package) => package.functions.contains_key(name) || package.imported.contains(name),
            None => self.functions.contains_key(name) || self.attached_names.contains(name),
        }
    }
}

pub struct Surveyor<'a, 's> {
    pub survey: Survey<'a>,
    pub library: &'s Library,
    pub arena: &'a Arena<Expr>,
    pub sources: &'s mut Sources,
    pub diagnostics: &'s mut Vec<Diagnostic>,
    pub sourcing: Sourcing<'a>,
    pub catalogue: &'s Catalogue,
    /// Packages to take in though the script does not name them.
    pub extra_packages: &'s [String],
    /// Whether the output can load the shared objects of packages.
    pub takes_shared_objects: bool,
    pub requests: Requests<'a>,
}

impl<'a> Surveyor<'a, '_> {
    pub fn visit(&mut self, statements: &'a [Expr]) {
        for statement in statements {
            walk(statement, &mut |expr| self.note(expr, std::ptr::eq(expr, statement)));
        }
    }

    fn note_kept_source(&mut self, expr: &Expr) {
        if let Some(("options", args)) = call_of(expr)
            && let Some(setting) = args.iter().find(|arg| arg.name.as_deref() == Some("keep.source"))
        {
            let is_true = |value: &Expr| matches!(value.kind, Kind::Logical(Some(true))) || name_of(value) == Some("T");
            self.survey.keeps_source = setting.value.as_ref().is_some_and(is_true);
        } else if self.survey.keeps_source && matches!(expr.kind, Kind::Function { .. }) {
            let file = self.sources.file_of(expr.span);
            let text = file.text.get((expr.span.start - file.start) as usize..(expr.span.end - file.start) as usize);
            self.survey.kept_sources.extend(text.map(|text| (expr.span.start, text.to_owned())));
        }
    }

    fn note(&mut self, expr: &'a Expr, is_statement: bool) {
        self.survey.minds_interrupts |= minds_interrupts(expr);
        self.survey.introspection.note(expr);
        self.requests.clusters.note(expr);
        if self.requests.open.is_empty() {
            self.note_sourcing(expr, is_statement);
            self.note_kept_source(expr);
        }
        self.note_packages(expr, is_statement);
        let Some((name, args)) = call_of(expr).filter(|(name, _)| !self.survey.functions.contains_key(name)) else {
            return;
        };
        match name {
            "<-" | "=" | "<<-" | "assign" => {
                let [Some(target), Some(value)] = [0, 1].map(|at| args.get(at).and_then(|arg| arg.value.as_ref()))
                else {
                    return;
                };
                let Some(target) = (if name == "assign" { string_of(target) } else { name_of(target) }) else { return };
                if matches!(value.kind, Kind::Function { .. }) {
                    self.survey.functions.entry(target).or_default().push(value);
                }
                self.survey.lazy_subscripts |= target.starts_with('[') && target.contains('.');
                if SYNTAX.contains(&target)
                    && !matches!(value.kind, Kind::Logical(_) | Kind::Double(_) | Kind::String(_))
                {
                    self.survey.redefined_syntax.insert(target);
                    self.survey.assigned_syntax.extend((name == "assign").then_some(target));
                }
            }
            "registerS3method" | ".S3method" if is_subscript_method(args) => self.survey.lazy_subscripts = true,
            _ => {}
        }
    }
}

fn is_subscript_method(args: &[Arg]) -> bool {
    args.first().and_then(|generic| string_of(generic.value.as_ref()?)).is_some_and(|generic| generic.starts_with('['))
}

/// Code that handles an interrupt or runs as one unwinds, or a file that is whole only once it is closed.
fn minds_interrupts(expr: &Expr) -> bool {
    let is_handler = |arg: &Arg| matches!(arg.name.as_deref(), Some("finally" | "interrupt" | "condition"));
    matches!(&expr.kind, Kind::Call { args, .. } if args.iter().any(is_handler))
        || matches!(name_of(expr), Some("on.exit" | "reg.finalizer" | "gzfile" | "bzfile" | "xzfile" | "gzcon"))
        || name_of(expr) == Some("suspendInterrupts")
}
