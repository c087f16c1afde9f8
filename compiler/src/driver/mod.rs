//! The stages of a build, in order.

#[cfg(test)]
mod tests;

mod exports;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use raot_syntax as ast;
use typed_arena::Arena;

use crate::cache::Cache;
use crate::check::doomed::doomed_calls;
use crate::check::missing::missing_functions;
use crate::codegen::{self, Cpu, Format, ProgramData, Versions};
use crate::copies::{Functions, Originals};
use crate::export::{self, Export, Host};
use crate::hir::Unit;
use crate::infer::{self, Prediction};
use crate::ir::UnitCode;
use crate::ir::image::ImageBuilder;
use crate::library::{Archive, Library};
use crate::link::parts::{self, Part};
use crate::link::progress::Progress;
use crate::lower::{Lowering, Plan};
use crate::packages::Catalogue;
use crate::reach::Reach;
use crate::reach::computed_names::reaches_any_name;
use crate::reach::drawing::do_packages_draw;
use crate::resolve::captures::lost_updates;
use crate::resolve::requests::Requests;
use crate::resolve::sourced::Sourcing;
use crate::resolve::survey::{Survey, Surveyor};
use crate::resolve::{Resolver, debugging, last_value};
use crate::source::Sources;
use crate::source::diagnostic;
use crate::source::embedded::{self, EmbeddedFile};
use crate::source::failure::{self, Failure};
use crate::source::syntax::Maker;
use crate::specialise::{Specialiser, Typed};
use crate::{ir, passes};

/// Deeply nested source needs a deep stack in every stage.
pub const STACK_BYTES: usize = 256 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Product {
    Executable,
    /// For C callers.
    Library,
    /// For Python.
    Wheel,
    /// A library for an R session, whose loops can be interrupted.
    Session,
}

#[derive(Clone, Hash)]
pub struct Options {
    pub optimise: bool,
    pub allow_missing: bool,
    pub cpu: Cpu,
    pub debug: bool,
    pub is_static: bool,
    pub package_path: Vec<PathBuf>,
    /// Packages to take in though the script does not name them.
    pub packages: Vec<String>,
    /// Whether the output can load the shared objects of packages.
    pub takes_shared_objects: bool,
    /// Whether the libraries that those need are left to the system that runs the program.
    pub system_libraries: bool,
    pub product: Product,
    /// Data files and folders of them, to go into the output.
    pub embedded: Vec<PathBuf>,
}

/// A program whose names are resolved.
pub struct Analysed<'a> {
    pub sources: Sources,
    pub survey: Survey<'a>,
    pub unit: Unit<'a>,
    pub embedded: Vec<EmbeddedFile>,
    /// Rendered for standard error.
    pub warnings: String,
}

/// The program's own code.
pub struct Main<'a> {
    pub code: UnitCode,
    /// The library functions that only its typed code names.
    needed: BTreeSet<&'a str>,
    pub exports: Vec<Export>,
    /// For each export, whether C can call a typed function directly.
    pub has_shortcut: Vec<bool>,
    pub session_entry: export::session::Entry,
    pub prediction: Prediction<'a>,
    pub plan: Plan,
    /// What there is to say of the exports, rendered for standard error.
    pub warnings: String,
}

/// A program as IR.
pub struct Lowered<'a> {
    pub main: Main<'a>,
    parts: Vec<Part<'a>>,
    data: ProgramData,
}

pub struct Compiler<'a> {
    pub library: &'a Library,
    pub arena: &'a Arena<ast::Expr>,
    pub options: Options,
}

impl<'a> Compiler<'a> {
    /// Fails with all the errors that it finds.
    pub fn analyse(&self, path: &Path, text: String) -> Result<Analysed<'a>, Failure> {
        let (library, arena, mut sources, mut diagnostics) = (self.library, self.arena, Sources::default(), Vec::new());
        let statements = sources.parse(path, text).map_err(|error| Failure(error.render(&sources)))?;
        let statements = &*arena.alloc_extend(last_value::recording(debugging::prepared(statements, &sources)));
        let mut surveyor = Surveyor {
            survey: Survey::default(),
            library,
            arena,
            sources: &mut sources,
            diagnostics: &mut diagnostics,
            sourcing: Sourcing::of_script(path),
            catalogue: &Catalogue::scan(&self.options.package_path, path.parent().unwrap_or(path))?,
            extra_packages: &self.options.packages,
            takes_shared_objects: self.options.takes_shared_objects,
            requests: Requests::default(),
        };
        surveyor.visit(statements);
        surveyor.settle_sourced_files();
        surveyor.write_prologue();
        let (mut survey, embedded) = (surveyor.survey, embedded::read(&self.options.embedded, path)?);
        if !embedded.is_empty() {
            let make = Maker(ast::Span::default());
            let first = make.library_call(".expect_embedded", [make.string(embedded::BUNDLE)]);
            survey.sourced.opening = arena.alloc_extend([&[first], survey.sourced.opening].concat());
        }
        let resolver = Resolver::new(arena, &survey, library, &mut diagnostics);
        let unit = failure::locating(&sources, || Ok(resolver.program(statements)))?;
        let has_unknown_package = diagnostics.iter().any(|diagnostic| diagnostic.is_error);
        let missing = missing_functions(&unit, library, &survey, self.options.allow_missing);
        diagnostics.extend(missing.into_iter().filter(|diagnostic| diagnostic.is_error || !has_unknown_package));
        diagnostics.extend(lost_updates(statements, &survey));
        diagnostics.extend(doomed_calls(&unit, library, &survey));
        let text = diagnostic::render_all(&mut diagnostics, &sources);
        if diagnostics.iter().any(|diagnostic| diagnostic.is_error) {
            return Err(Failure(text));
        }
        let warnings = format!("{}{text}", survey.notes);
        Ok(Analysed { sources, survey, unit, embedded, warnings })
    }

    /// Looking out for an interrupt costs a little, so an executable does it only if it could tell the difference.
    fn polls(&self, survey: &Survey<'_>) -> bool {
        match self.options.product {
            Product::Executable => survey.minds_interrupts,
            Product::Library | Product::Wheel => false,
            Product::Session => true,
        }
    }

    pub fn lower_program(&self, program: &'a Analysed<'a>) -> Result<Main<'a>, Failure> {
        failure::locating(&program.sources, || self.lower_own_code(program))
    }

    fn lower_own_code(&self, program: &'a Analysed<'a>) -> Result<Main<'a>, Failure> {
        let Analysed { unit, survey, sources, .. } = program;
        let (library, Options { optimise, product, debug, .. }) = (self.library, &self.options);
        let host = match product {
            Product::Library => Some(Host::C),
            Product::Wheel => Some(Host::Python),
            Product::Executable | Product::Session => None,
        };
        let mut diagnostics = Vec::new();
        let found = host.map(|host| (host, export::find(unit, sources, host, &mut diagnostics)));
        let entry_of = |host: Host, export: &Export| (export.function, export.predicted_formals(host));
        let mut entries =
            Vec::from_iter(found.iter().flat_map(|(host, all)| all.iter().map(|export| entry_of(*host, export))));
        let declared = (*product == Product::Session).then(|| export::session::declared_entry(unit, sources)).flatten();
        entries.extend(declared.clone());
        let needs_all_arguments =
            declared.as_ref().is_some_and(|(function, _)| export::session::needs_all_arguments(unit, *function));
        let mut session_entry = export::session::Entry { needs_all_arguments, shortcut: None };
        let functions = Functions::new(unit, Originals::new(library, survey, self.arena));
        let prediction = match *optimise || !entries.is_empty() {
            true => infer::predict(functions, library, &entries),
            false => Prediction::none(functions),
        };
        let settled =
            found.map(|(host, all)| export::settle(all, host, &prediction, &mut diagnostics)).unwrap_or_default();
        let warnings = diagnostic::render_all(&mut diagnostics, sources);
        if diagnostics.iter().any(|diagnostic| diagnostic.is_error) {
            return Err(Failure(warnings));
        }

        let plan = Plan { is_interruptible: self.polls(survey), ..Plan::default() };
        let (mut typed, mut has_shortcut) =
            (Typed::none(ImageBuilder::new(Some(sources)), plan), vec![false; settled.len()]);
        if *optimise {
            let mut specialiser = Specialiser::run(unit, &prediction, library, &survey.packages, typed);
            if host == Some(Host::C) {
                has_shortcut = exports::add_shortcuts(&mut specialiser, &settled);
            }
            session_entry.shortcut = declared
                .and_then(|(_, types)| exports::add_session_shortcut(&mut specialiser, unit, &prediction, &types));
            typed = specialiser.finish();
        }
        let Typed { mut image, mut plan, code: typed, mut needed } = typed;
        let mut exports: Vec<Export> = settled.into_iter().map(|(export, _)| export).collect();
        exports.iter_mut().for_each(|export| exports::add_bypass(export, unit, &mut plan));
        host.into_iter()
            .flat_map(|host| exports::needed_names(host, &exports))
            .for_each(|name| _ = needed.insert(name));
        if *product == Product::Session && entries.iter().any(|(_, types)| types.contains(&infer::Type::Any)) {
            needed.insert(crate::reach::FOREIGN_OBJECTS);
        }
        let boxed = Lowering { unit, library, survey, plan: &plan, image: &mut image, code: Vec::new() }.run();
        let mut module = ir::Module { stage: ir::Stage::Arrays, boxed, typed };
        passes::optimise(&mut module);
        ir::verify(&module).map_err(Failure::internal)?;
        let mut code = UnitCode::new("raot_unit".to_owned(), &image, module)?;
        code.source_map = debug.then(|| sources.map());
        Ok(Main { code, needed, exports, has_shortcut, session_entry, prediction, plan, warnings })
    }

    /// The program with its packages and all of the library that it can reach.
    pub fn lower(&self, program: &'a Analysed<'a>) -> Result<Lowered<'a>, Failure> {
        let (main, survey) = (self.lower_program(program)?, &program.survey);
        // A package may call any function by a name that it computes, and dispatch on any class.
        let (definitions, mut parts) = if reaches_any_name(&program.unit) {
            parts::whole_library(self.library, &survey.packages, true)
        } else if !survey.installed.is_empty() {
            let draws = do_packages_draw(survey, self.library)
                || Reach::names_graphics(&program.unit, self.library, self.arena);
            parts::whole_library(self.library, &survey.packages, draws)
        } else {
            let reach = Reach::of(&program.unit, &main.needed, self.library, &survey.packages, self.arena)?;
            parts::reached_library(&reach, self.library)?
        };
        parts.splice(..0, parts::of_packages(survey, self.options.system_libraries));
        parts.extend((!program.embedded.is_empty()).then_some(Part::Embedded(&program.embedded)));
        let bundles = parts.iter().filter_map(Part::bundle_name).map(str::to_owned).collect();
        let is_unlinked = |name: &&str| {
            definitions.binary_search_by(|definition| definition.name.cmp(name)).is_err()
                && self.library.find(name, &program.survey.packages).is_some()
        };
        let unlinked = self.library.names().into_iter().filter(is_unlinked).collect::<Vec<_>>().join("\n");
        let unsupported = Vec::from_iter(self.library.lacking(&survey.packages)).join("\n");
        let features = Versions::new(&main.code, &self.options.cpu).features();
        let (polls, has_main) = (self.polls(&program.survey), self.options.product == Product::Executable);
        Ok(Lowered {
            main,
            parts,
            data: ProgramData { definitions, unlinked, unsupported, features, polls, has_main, bundles },
        })
    }

    /// The linker's inputs: the program's objects, the library's from the cache, and the runtime's archive.
    pub fn objects(&self, program: &Lowered<'_>, sources: &Sources, cache: &Cache) -> Result<Vec<PathBuf>, Failure> {
        let (main, parts, data, cpu) = (&program.main.code, &program.parts, &program.data, &self.options.cpu);
        let (library, progress) = (self.library, Progress::new(data.bundles.len()));
        let versions = Versions::new(main, cpu);
        let make = |job: usize| match job.checked_sub(versions.count()) {
            None => cache.scratch_file(&format!("typed{job}.o"), &versions.object(job, Format::Object)?),
            Some(0) => cache.scratch_file("boxed.o", &codegen::boxed(main, Some(data), Format::Object)?),
            Some(part) => parts[part - 1].object(library, cache, &progress),
        };
        let guarded = |job: usize| match job <= versions.count() {
            true => failure::locating(sources, || make(job)),
            false => failure::catching(|| make(job)),
        };
        let mut inputs = in_parallel(versions.count() + 1 + parts.len(), &guarded)?;
        inputs.push(match &self.library.archive {
            Archive::File(path) => path.clone(),
            Archive::Embedded(bytes) => cache.copy_of(concat!(env!("RAOT_ARCHIVE_ID"), ".a"), bytes)?,
        });
        Ok(inputs)
    }
}

/// The results of `job` for `0..count`, in order.
fn in_parallel<T: Send>(count: usize, job: &(dyn Fn(usize) -> Result<T, Failure> + Sync)) -> Result<Vec<T>, Failure> {
    let next = AtomicUsize::new(0);
    let work = || {
        let claimed =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&index| index < count);
        claimed.map(|index| (index, job(index))).collect::<Vec<_>>()
    };
    let mut results = std::thread::scope(|scope| {
        let others = 1..std::thread::available_parallelism().map_or(1, usize::from).min(8);
        let workers: Vec<_> = others
            .filter_map(|_| std::thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, work).ok())
            .collect();
        let mut results = work();
        for worker in workers {
            results.extend(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
