//! The part of the survey that follows `source` calls to their files.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use raot_syntax::{Arg, Expr, Kind, Span};

use super::paths::{Foresight, Place, is_literal};
use super::{File, Form};
use crate::resolve::survey::Surveyor;
use crate::source::Sources;
use crate::source::diagnostic::Diagnostic;
use crate::source::library_packages::is_in_library;
use crate::source::syntax::{
    call_of, for_each_child, match_names, mentions, name_of, package_and_name, string_of, symbol_of,
};

const MOST_FILES: usize = 1000;
const SOURCE_FORMALS: &str = "file local echo print.eval exprs spaced verbose prompt.echo max.deparse.length \
    width.cutoff deparseCtrl chdir encoding continue.echo skip.echo keep.source";
const SYS_SOURCE_FORMALS: &str = "file envir chdir keep.source keep.parse.data toplevel.env";
/// Calls whose arguments always run in the frame of the call.
const TRANSPARENT: &[&str] = &[
    "suppressMessages",
    "suppressWarnings",
    "suppressPackageStartupMessages",
    "try",
    "tryCatch",
    "invisible",
    "system.time",
];
const MAPPERS: &[&str] = &["lapply", "sapply", "vapply", "mapply", "Map", "mclapply", "do.call", "map", "walk"];

/// What the survey has learnt about sourced files that it will not hand on.
#[derive(Default)]
pub struct Sourcing<'a> {
    script: PathBuf,
    /// The files being read, outermost first, each with the path that `source` was given.
    reading: Vec<(PathBuf, Place, Form)>,
    /// The working folder, as far as the `setwd` calls up to here tell.
    folder: Place,
    assigned: HashMap<&'a str, &'a Expr>,
    /// The outermost code seen last that has, or may have, a frame of its own.
    enclosure: Option<Span>,
    strings: Vec<(&'a str, Span)>,
    path_arguments: Vec<Span>,
    /// The program has set the option `keep.source`.
    keeps_source: bool,
    /// The program changes its folder, or has a package that could.
    may_move: bool,
    /// Why each of the files that the program will read itself is not compiled in, and whether it is sure to be read.
    left_out: Vec<(Diagnostic, bool)>,
}

impl Sourcing<'_> {
    pub fn of_script(script: &Path) -> Self {
        Self { script: script.to_owned(), ..Self::default() }
    }
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

fn flag(expr: &Expr) -> Option<bool> {
    match &expr.kind {
        Kind::Logical(flag) => *flag,
        Kind::Symbol(name) if matches!(name.as_str(), "T" | "F") => Some(name == "T"),
        _ => None,
    }
}

/// The arguments of a call of `source` or `sys.source`, by their formals.
struct Request<'a> {
    name: &'a str,
    args: HashMap<&'static str, &'a Expr>,
    span: Span,
    is_statement: bool,
    /// Through `lapply` or the like.
    is_indirect: bool,
}

impl<'a> Request<'a> {
    fn matched(name: &str, args: &'a [Arg]) -> Option<HashMap<&'static str, &'a Expr>> {
        let formals: Vec<&str> =
            if name == "source" { SOURCE_FORMALS } else { SYS_SOURCE_FORMALS }.split(' ').collect();
        let positions = match_names(args.iter().map(|arg| arg.name.as_deref()), &formals)?;
        Some(positions.into_iter().zip(args).filter_map(|(at, arg)| Some((formals[at], arg.value.as_ref()?))).collect())
    }

    fn may_set(&self, formal: &str) -> bool {
        self.args.get(formal).is_some_and(|value| flag(value) != Some(false))
    }

    /// Whether it runs the file in the frame of the call, or else at top level. `None` if it may be neither.
    fn is_local(&self) -> Option<bool> {
        let Some(target) = self.args.get("local").or_else(|| self.args.get("envir")) else {
            return (self.name == "source").then_some(false);
        };
        match (call_of(target), symbol_of(target)) {
            (Some(("globalenv", [])), _) | (_, Some(".GlobalEnv")) => Some(false),
            (Some(("environment", [])), _) => Some(true),
            _ => flag(target),
        }
    }

    /// Whether it does nothing but run the file.
    fn is_plain(&self) -> bool {
        let is_plain = |formal: &&str| matches!(*formal, "file" | "local" | "encoding") || !self.may_set(formal);
        self.name == "source" && self.args.keys().all(is_plain)
    }
}

/// Whether the code could tell that no call of `source` stands around it.
fn minds_frames(statement: &Expr) -> bool {
    fn leaves_or_looks_out(expr: &Expr) -> bool {
        let mut found =
            matches!(symbol_of(expr), Some("return" | "on.exit" | "parent.frame" | "sys.call" | "sys.function"));
        if !matches!(expr.kind, Kind::Function { .. }) {
            for_each_child(expr, &mut |child| found = found || leaves_or_looks_out(child));
        }
        found
    }
    let counts_frames =
        |name: &str| matches!(name, "ofile" | "sys.nframe" | "sys.frame" | "sys.frames" | "sys.calls" | "sys.parents");
    leaves_or_looks_out(statement) || mentions(statement, &counts_frames)
}

impl<'a> Surveyor<'a, '_> {
    /// Sees each expression of the script, outer ones first.
    pub(in crate::resolve) fn note_sourcing(&mut self, expr: &'a Expr, is_statement: bool) {
        let sourcing = &mut self.sourcing;
        sourcing.strings.extend(string_of(expr).map(|text| (text, expr.span)));
        sourcing.may_move |= name_of(expr) == Some("setwd")
            || package_and_name(expr).is_some_and(|(package, _)| !is_in_library(package));
        let is_enclosed = sourcing.enclosure.is_some_and(|outer| contains(outer, expr.span));
        let (name, args) = call_of(expr).unwrap_or_default();
        let value = |position: usize| args.get(position)?.value.as_ref();
        let is_transparent = raot_abi::operator::SYNTAX.contains(&name) || TRANSPARENT.contains(&name);
        if !is_enclosed
            && (matches!(expr.kind, Kind::Function { .. }) || matches!(expr.kind, Kind::Call { .. }) && !is_transparent)
        {
            sourcing.enclosure = Some(expr.span);
        }
        let is_reader =
            |name: &&str| matches!(*name, "source" | "sys.source") && !self.survey.functions.contains_key(name);
        let request = |name, args| Request { name, args, span: expr.span, is_statement, is_indirect: false };
        match name {
            "<-" | "=" | "<<-" | "for" => {
                let Some((target, new)) = value(0).and_then(name_of).zip(value(1)) else { return };
                // As in `path <- normalizePath(path)`, which would hide where the path came from.
                if matches!(new.kind, Kind::Function { .. }) || !mentions(new, &|name| name == target) {
                    sourcing.assigned.insert(target, new);
                }
            }
            "library" | "require" => sourcing.may_move |= !value(0).and_then(name_of).is_some_and(is_in_library),
            "options" => {
                let setting = args.iter().find(|arg| arg.name.as_deref() == Some("keep.source"));
                if let Some(value) = setting.and_then(|arg| arg.value.as_ref()) {
                    sourcing.keeps_source = flag(value) != Some(false);
                }
            }
            "setwd" => {
                let folder = value(0).and_then(|path| self.foresee(path).pop());
                self.sourcing.folder = folder.map(|path| path.within(&self.sourcing.folder)).unwrap_or_default();
            }
            _ if is_reader(&name) => match Request::matched(name, args) {
                Some(args) => self.follow(&request(name, args), is_enclosed),
                None => self.survey.sourced.reads_files = true,
            },
            _ if MAPPERS.contains(&name) => {
                let mut given =
                    args.iter().enumerate().filter_map(|(at, arg)| Some((at, name_of(arg.value.as_ref()?)?)));
                let Some((position, reader)) = given.find(|(_, name)| is_reader(name)) else { return };
                let mut rest = args.iter().skip(2);
                let target = rest.find_map(|arg| {
                    arg.value
                        .as_ref()
                        .filter(|_| arg.name.is_none() || matches!(arg.name.as_deref(), Some("local" | "envir")))
                });
                let given = [("file", value(usize::from(position == 0))), ("local", target)];
                let given = given.into_iter().filter_map(|(formal, value)| Some((formal, value?))).collect();
                self.follow(&Request { is_indirect: true, ..request(reader, given) }, true);
            }
            _ => {}
        }
    }

    fn foresee(&self, path: &'a Expr) -> Vec<Place> {
        let sourced_file = self.sourcing.reading.last().map(|(_, given, _)| given);
        Foresight { assigned: &self.sourcing.assigned, sourced_file, steps: 0 }.values(path)
    }

    fn follow(&mut self, request: &Request<'a>, is_enclosed: bool) {
        let Some(&path) = request.args.get("file") else {
            self.survey.sourced.reads_files = true;
            return;
        };
        self.sourcing.path_arguments.push(path.span);
        self.sourcing.may_move |= request.may_set("chdir");
        self.survey.sourced.reads_files |= !is_literal(path);
        let is_sure = request.is_statement && is_literal(path);
        let mut found: Vec<(Place, File<'a>)> = Vec::new();
        let mut problem = Diagnostic::warning("the path is not known until the program runs", request.span);
        for given in self.foresee(path) {
            // A `setwd` further up may never run.
            for place in [given.within(&self.sourcing.folder), given.clone()] {
                if found.iter().all(|(_, file)| file.place != place) {
                    match self.read_sourced(request, place, &given) {
                        Ok(file) => found.push((given.clone(), file)),
                        Err(reason) => problem = reason,
                    }
                }
            }
        }
        if found.is_empty() {
            self.survey.sourced.reads_files = true;
            return self.sourcing.left_out.push((problem, is_sure));
        }

        let is_quoted = self.sourcing.reading.last().is_some_and(|(.., form)| *form == Form::Definitions);
        let is_elsewhere = is_quoted || request.is_indirect;
        let form = match request.is_local() {
            Some(false) if is_enclosed || is_elsewhere => Form::Hoisted,
            Some(_) if !is_elsewhere => {
                let mut statements = found.iter().flat_map(|(_, file)| file.statements);
                if request.is_plain() && !statements.any(minds_frames) { Form::Inline } else { Form::Staged }
            }
            _ => Form::Definitions,
        };
        let indices = found
            .into_iter()
            .map(|(given, file)| self.enter(File { form, ..file }, given, request, is_enclosed))
            .collect();
        if matches!(form, Form::Inline | Form::Staged) {
            let key = (request.span.start, request.span.end);
            self.survey.sourced.calls.insert(key, (indices, request.is_local() == Some(true)));
        }
    }

    /// An error is in the file itself, and a warning says why the file cannot be had.
    fn read_sourced(&mut self, request: &Request<'a>, place: Place, given: &Place) -> Result<File<'a>, Diagnostic> {
        let unusable = |reason: String| Diagnostic::warning(reason, request.span);
        let mut path = place.on_disk(&self.sourcing.script);
        let beside = self.sources.file_of(request.span).path.with_file_name(&given.text);
        if !path.exists() && place == *given && !place.is_from_script && beside.exists() {
            path = beside;
        }
        let identity =
            path.canonicalize().map_err(|error| unusable(format!("cannot read {}: {error}", path.display())))?;
        let is_script = self.sourcing.script.canonicalize().is_ok_and(|script| script == identity);
        if is_script || self.sourcing.reading.iter().any(|(open, ..)| *open == identity) {
            return Err(unusable(format!("{} sources itself", path.display())));
        }
        if !identity.is_file() {
            return Err(unusable(format!("{} is not a regular file", path.display())));
        }
        if self.survey.sourced.files.len() >= MOST_FILES {
            return Err(unusable(format!("no more than {MOST_FILES} files are compiled in")));
        }
        if request.may_set("keep.source") || self.sourcing.keeps_source {
            return Err(unusable(format!("the text of {} is to be kept", path.display())));
        }
        let encoding = match request.args.get("encoding").map(|label| string_of(label)) {
            None | Some(Some("unknown" | "native.enc" | "UTF-8-BOM")) => None,
            Some(label) => Some(
                label
                    .and_then(|label| encoding_rs::Encoding::for_label(label.as_bytes()))
                    .ok_or_else(|| unusable(format!("the encoding of {} is left to the program", path.display())))?,
            ),
        };
        let text =
            Sources::read_as(&path, encoding).map_err(|failure| Diagnostic::error(failure.reason(), request.span))?;
        let statements = &*self.arena.alloc_extend(self.sources.parse(&path, text)?);
        Ok(File { place, path, statements, form: Form::Inline })
    }

    /// Surveys the file, and gives its position among all.
    fn enter(&mut self, file: File<'a>, given: Place, request: &Request<'a>, is_enclosed: bool) -> usize {
        let (index, statements) = (self.survey.sourced.files.len(), file.statements);
        // Its spans lie apart from those of the call.
        let whole =
            statements.first().zip(statements.last()).map(|(first, last)| Span { end: last.span.end, ..first.span });
        let enclosure = whole.filter(|_| is_enclosed && file.form != Form::Hoisted);
        let outer_enclosure = std::mem::replace(&mut self.sourcing.enclosure, enclosure);
        let outer_folder =
            request.may_set("chdir").then(|| std::mem::replace(&mut self.sourcing.folder, file.place.folder()));
        self.sourcing.reading.push((file.path.canonicalize().unwrap_or_default(), given, file.form));
        self.survey.sourced.files.push(file);
        self.visit(statements);
        self.sourcing.reading.pop();
        self.sourcing.enclosure = outer_enclosure;
        if let Some(folder) = outer_folder {
            self.sourcing.folder = folder;
        }
        index
    }

    /// Whether the program spells a compiled file's name for another purpose, such as to write that file.
    fn may_change_files(&self) -> bool {
        let Sourcing { strings, path_arguments, .. } = &self.sourcing;
        let paths = || self.survey.sourced.files.iter().map(|file| &file.path);
        let names: BTreeSet<_> = paths().flat_map(|path| [path.file_name(), path.file_stem()]).flatten().collect();
        strings.iter().any(|(text, span)| {
            let last_word = text.rsplit(['/', ' ']).next().unwrap_or_default();
            names.contains(std::ffi::OsStr::new(last_word)) && !path_arguments.iter().any(|path| contains(*path, *span))
        })
    }

    /// Ends this part of the survey.
    pub fn settle_sourced_files(&mut self) {
        let is_unsettled = self.sourcing.may_move || self.may_change_files();
        let sourced = &mut self.survey.sourced;
        sourced.reads_files |= is_unsettled && !sourced.files.is_empty();
        sourced.has_unknown_file = !self.sourcing.left_out.is_empty();
        sourced.opening = self.arena.alloc_extend(sourced.opening_statements());

        let mut seen = BTreeSet::new();
        for file in sourced.files.iter().filter(|file| seen.insert(file.path.canonicalize().ok())) {
            sourced.notes += &format!("note: compiled in {}\n", file.path.display());
        }
        for (problem, is_sure) in std::mem::take(&mut self.sourcing.left_out) {
            if is_sure && problem.is_error && !is_unsettled {
                self.diagnostics.push(problem);
            } else if is_sure && !self.sourcing.may_move || problem.is_error {
                let help = "the program reads the file when it gets here, and stops if it cannot";
                self.diagnostics.push(Diagnostic { is_error: false, ..problem }.with_help(help));
            } else {
                let (file, line) =
                    (self.sources.file_of(problem.span).path.display(), self.sources.line_of(problem.span));
                sourced.notes += &format!("note: {file}:{line} reads its source at run time: {}\n", problem.message);
            }
        }
    }
}
