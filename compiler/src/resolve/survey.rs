//! Facts about a whole program that are needed before any name is resolved.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use raot_abi::operator::SYNTAX;
use raot_syntax::{Arg, Expr, Kind};
use typed_arena::Arena;

use crate::diagnostic::Diagnostic;
use crate::library::{DIALECT_PACKAGES, Library, STANDARD_PACKAGES};
use crate::source::Sources;
use crate::syntax::{call_of, mentions, name_of, qualified, string_of, values, walk};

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
}

pub struct Surveyor<'a, 's> {
    pub survey: Survey<'a>,
    pub library: &'s Library,
    pub arena: &'a Arena<Expr>,
    pub sources: &'s mut Sources,
    pub diagnostics: &'s mut Vec<Diagnostic>,
    /// The files being read, outermost first.
    pub reading: Vec<PathBuf>,
}

impl<'a> Surveyor<'a, '_> {
    pub fn visit(&mut self, statements: &'a [Expr]) {
        for statement in statements {
            walk(statement, &mut |expr| self.note(expr));
        }
    }

    fn note(&mut self, expr: &'a Expr) {
        if let Some((package, _)) = qualified(expr) {
            return self.attach(package, expr);
        }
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
                    let is_subscript = ["[.", "[[.", "[<-.", "[[<-."].iter().any(|prefix| target.starts_with(prefix));
                    self.survey.lazy_subscripts |=
                        is_subscript && mentions(value, &|name| matches!(name, "substitute" | "match.call"));
                }
                if SYNTAX.contains(&target)
                    && !matches!(value.kind, Kind::Logical(_) | Kind::Double(_) | Kind::String(_))
                {
                    self.survey.redefined_syntax.insert(target);
                }
            }
            "library" | "require" => match package_of(args) {
                Some(package) => self.attach(package, expr),
                None => self.diagnostics.push(
                    Diagnostic::error("raot must know a package's name when it compiles", expr.span)
                        .with_help("write the name itself, as in library(stats)"),
                ),
            },
            "source" => self.include(expr, args),
            _ => {}
        }
    }

    fn attach(&mut self, package: &str, expr: &Expr) {
        if STANDARD_PACKAGES.contains(&package) || DIALECT_PACKAGES.contains(&package) {
            return;
        }
        if !self.library.has_package(package) {
            let message = format!("raot cannot compile the package `{package}`: it is not built in");
            let help = "the built-in packages are R's standard ones, magrittr, purrr and testthat";
            return self.diagnostics.push(Diagnostic::error(message, expr.span).with_help(help));
        }
        // purrr and testthat export magrittr's pipe.
        if !self.survey.packages.iter().any(|attached| attached == "magrittr") {
            self.survey.packages.insert(0, "magrittr".to_owned());
        }
        self.survey.packages.retain(|attached| attached != package);
        self.survey.packages.push(package.to_owned());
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
        let unreadable = |failure: crate::failure::Failure| {
            Diagnostic::error(failure.0.trim_start_matches("error: ").trim_end(), call.span)
        };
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

/// The package that `library` or `require` is called with.
fn package_of(args: &[Arg]) -> Option<&str> {
    let package = args.iter().find(|arg| matches!(arg.name.as_deref(), None | Some("package")))?.value.as_ref()?;
    let is_computed = args.iter().any(|arg| arg.name.as_deref() == Some("character.only"));
    if is_computed { string_of(package) } else { name_of(package) }
}

/// A string, or `file.path` of strings.
fn literal_path(expr: &Expr) -> Option<PathBuf> {
    match call_of(expr) {
        Some(("file.path", args)) => args.iter().map(|arg| string_of(arg.value.as_ref()?)).collect(),
        Some(("(", args)) => literal_path(values::<1>(args)?[0]),
        _ => string_of(expr).map(PathBuf::from),
    }
}
