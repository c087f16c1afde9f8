//! Facts about a whole program that are needed before any name is resolved.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use raot_abi::operator::SYNTAX;
use raot_syntax::{Arg, Expr, Kind};
use typed_arena::Arena;

use super::requests::{Need, Requests, attached_by, named_by};
use crate::diagnostic::Diagnostic;
use crate::library::Library;
use crate::packages::{Catalogue, Package};
use crate::source::Sources;
use crate::syntax::{call_of, mentions, name_of, package_and_name, string_of, symbol_of, values, walk};

#[derive(Default)]
pub struct Survey<'a> {
    /// The built-in packages that the program attaches or names, in order.
    pub packages: Vec<String>,
    /// Each name that is assigned a `function`, with those functions.
    pub functions: HashMap<&'a str, Vec<&'a Expr>>,
    /// Names such as `if` that the program assigns at all.
    pub redefined_syntax: HashSet<&'a str>,
    /// The statements of the file that each `source` call names, by the call's address.
    pub sourced: HashMap<*const Expr, &'a [Expr]>,
    /// Whether a method for `[` or `[[` looks at its arguments unevaluated.
    pub lazy_subscripts: bool,
    /// Whether Ctrl-C must unwind the program, and not just end it.
    pub minds_interrupts: bool,
    /// The packages that are compiled from source.
    pub source_packages: Vec<Package<'a>>,
    /// The names that they may put on the search path.
    pub attached_names: BTreeSet<String>,
    /// The statements that define them, and a digest of what those hold apart from source text.
    pub prologue: &'a [Expr],
    pub package_digest: [u8; 32],
}

impl<'a> Survey<'a> {
    pub fn source_package(&self, name: &str) -> Option<&Package<'a>> {
        self.source_packages.iter().find(|package| package.name == name)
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
    /// The files being read, outermost first.
    pub reading: Vec<PathBuf>,
    pub catalogue: &'s Catalogue,
    pub requests: Requests,
}

impl<'a> Surveyor<'a, '_> {
    pub fn visit(&mut self, statements: &'a [Expr]) {
        for statement in statements {
            walk(statement, &mut |expr| self.note(expr, std::ptr::eq(expr, statement)));
        }
    }

    fn note(&mut self, expr: &'a Expr, is_statement: bool) {
        self.survey.minds_interrupts |= minds_interrupts(expr);
        if let Some((package, _)) = package_and_name(expr) {
            return self.request(package, Need::Certain, expr.span);
        }
        if name_of(expr) == Some("system.file") {
            self.requests.wants_files.get_or_insert(expr.span);
        }
        let in_script = self.requests.open.is_empty();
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
                if ["[.", "[[.", "[<-.", "[[<-."].iter().any(|prefix| target.starts_with(prefix)) {
                    self.survey.lazy_subscripts |= symbol_of(value).is_some() || delays_arguments(value);
                }
                if SYNTAX.contains(&target)
                    && !matches!(value.kind, Kind::Logical(_) | Kind::Double(_) | Kind::String(_))
                {
                    self.survey.redefined_syntax.insert(target);
                }
            }
            "registerS3method" if is_subscript_method(args) => {
                self.survey.lazy_subscripts |= delays_arguments(expr);
            }
            "library" | "require" => match attached_by(args) {
                Some(package) => {
                    let need = if name == "library" || is_statement { Need::Certain } else { Need::Possible };
                    self.request(package, need, expr.span);
                    self.expose(package);
                }
                None if in_script => self.diagnostics.push(
                    Diagnostic::error("raot must know a package's name when it compiles", expr.span)
                        .with_help("write the name itself, as in library(stats)"),
                ),
                None => {}
            },
            "source" if in_script => self.include(expr, args),
            _ => {
                if let Some(package) = named_by(name, args) {
                    let is_test = matches!(name, "requireNamespace" | "system.file" | "packageDescription");
                    self.request(package, if is_test { Need::Possible } else { Need::Certain }, expr.span);
                }
            }
        }
    }

    fn include(&mut self, call: &'a Expr, args: &[Arg]) {
        let named = args.iter().find(|arg| matches!(arg.name.as_deref(), None | Some("file")));
        let Some(path) = named.and_then(|arg| literal_path(arg.value.as_ref()?)) else {
            let error = Diagnostic::error("raot must know which file `source` reads when it compiles", call.span);
            return self.diagnostics.push(error.with_help("write the path as a string"));
        };
        // As R would find it from the working folder, or else beside the file that names it.
        let beside = self.sources.file_of(call.span).path.parent().unwrap_or(Path::new("")).join(&path);
        let path = if path.exists() || !beside.exists() { path } else { beside };
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        if self.reading.contains(&identity) || self.sources.files().len() > 1000 {
            return self.diagnostics.push(Diagnostic::error(format!("{} sources itself", path.display()), call.span));
        }
        let unreadable = |failure: crate::failure::Failure| Diagnostic::error(failure.reason(), call.span);
        match Sources::read(&path).map_err(unreadable).and_then(|text| self.sources.parse(&path, text)) {
            Ok(statements) => {
                let statements = &*self.arena.alloc_extend(statements);
                self.survey.sourced.insert(call, statements);
                self.reading.push(identity);
                self.visit(statements);
                self.reading.pop();
            }
            Err(diagnostic) => self.diagnostics.push(diagnostic),
        }
    }
}

/// A string, or `file.path` of strings.
fn literal_path(expr: &Expr) -> Option<PathBuf> {
    match call_of(expr) {
        Some(("file.path", args)) => args.iter().map(|arg| string_of(arg.value.as_ref()?)).collect(),
        Some(("(", args)) => literal_path(values::<1>(args)?[0]),
        _ => string_of(expr).map(PathBuf::from),
    }
}

fn is_subscript_method(args: &[Arg]) -> bool {
    args.first().and_then(|generic| string_of(generic.value.as_ref()?)).is_some_and(|generic| generic.starts_with('['))
}

/// Whether a method may look at an argument unevaluated, or catch its error.
fn delays_arguments(method: &Expr) -> bool {
    mentions(method, &|name| matches!(name, "substitute" | "match.call" | "sys.call" | "try" | "tryCatch"))
}

/// Code that handles an interrupt or runs as one unwinds, or a file that is whole only once it is closed.
fn minds_interrupts(expr: &Expr) -> bool {
    let is_handler = |arg: &Arg| matches!(arg.name.as_deref(), Some("finally" | "interrupt" | "condition"));
    matches!(&expr.kind, Kind::Call { args, .. } if args.iter().any(is_handler))
        || matches!(name_of(expr), Some("on.exit" | "reg.finalizer" | "gzfile" | "bzfile" | "xzfile" | "gzcon"))
}
