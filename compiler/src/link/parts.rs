//! The objects that a program is linked from beside its own: the library's definitions, packages and their libraries.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use typed_arena::Arena;

use crate::cache::{self, Cache};
use crate::codegen::{self, Bundle, Form, Format};
use crate::ir::UnitCode;
use crate::library::{Definition, Entry, Library};
use crate::link::progress::Progress;
use crate::lower;
use crate::packages::Installed;
use crate::reach::{Linked, Reach, drawing};
use crate::resolve::survey::Survey;
use crate::source::embedded::{self, EmbeddedFile};
use crate::source::failure::Failure;

/// Each is one file of the cache.
pub enum Part<'p> {
    Definition(UnitCode),
    /// The definitions in one of the library's files. With these a build that finds them cached parses none.
    LibraryFile(Vec<(&'static str, &'p Definition)>),
    Package(&'p Installed),
    Embedded(&'p [EmbeddedFile]),
    SystemLibrary {
        name: &'p str,
        path: &'p Path,
        identity: String,
    },
}

/// The table of definitions, sorted by name, and the parts that hold them.
type Linkage<'p> = (Vec<codegen::Definition>, Vec<Part<'p>>);

fn row(name: &'static str, entry: Entry<'_>) -> codegen::Definition {
    let (form, symbol) = match entry {
        Entry::Builtin(builtin) => (Form::Builtin, builtin.symbol()),
        Entry::Definition(definition) => {
            (if definition.is_function() { Form::Function } else { Form::Value }, Definition::symbol(name))
        }
    };
    codegen::Definition { name, form, symbol }
}

fn lowered(name: &str, linked: &Linked<'_>, library: &Library) -> Option<Result<UnitCode, Failure>> {
    let (Linked::Function(unit) | Linked::Value(unit)) = linked else { return None };
    Some(lower::definition(Definition::symbol(name), unit, library, &Survey::default()))
}

pub fn reached_library<'p>(reach: &Reach<'_>, library: &Library) -> Result<Linkage<'p>, Failure> {
    let rows = reach.linked.keys().filter_map(|name| Some(row(name, library.find(name, reach.packages)?)));
    let units = reach.linked.iter().filter_map(|(name, linked)| lowered(name, linked, library));
    Ok((rows.collect(), units.map(|unit| unit.map(Part::Definition)).collect::<Result<_, _>>()?))
}

/// `packages` are the built-in ones that are visible.
pub fn whole_library<'p>(library: &'p Library, packages: &[String], with_graphics: bool) -> Linkage<'p> {
    let (mut rows, mut files) = (Vec::new(), BTreeMap::<&str, Vec<_>>::new());
    for (name, entry) in library.names().into_iter().filter_map(|name| Some((name, library.find(name, packages)?))) {
        if !with_graphics && drawing::is_only_for_drawing(entry) {
            continue;
        }
        rows.push(row(name, entry));
        if let Entry::Definition(definition) = entry {
            files.entry(definition.file).or_default().push((name, definition));
        }
    }
    (rows, files.into_values().map(Part::LibraryFile).collect())
}

/// The largest packages come first, so that the threads of a build end together.
pub fn of_packages<'p>(survey: &'p Survey<'_>, system_libraries: bool) -> Vec<Part<'p>> {
    let mut packages: Vec<&Installed> = survey.installed.iter().collect();
    packages.sort_by_key(|package| std::cmp::Reverse(package.summary.defined.len()));
    let libraries: BTreeSet<&String> = packages.iter().flat_map(|package| &package.libraries).collect();
    let embedded = libraries.into_iter().filter(|_| !system_libraries).map(|name| {
        let library = survey.native.library(name);
        Part::SystemLibrary { name, path: &library.path, identity: library.identity() }
    });
    packages.into_iter().map(Part::Package).chain(embedded).collect()
}

impl Part<'_> {
    pub fn bundle_name(&self) -> Option<&str> {
        match self {
            Self::Package(package) => Some(&package.name),
            Self::SystemLibrary { name, .. } => Some(name),
            Self::Embedded(_) => Some(embedded::BUNDLE),
            Self::Definition(_) | Self::LibraryFile(_) => None,
        }
    }

    pub fn object(&self, library: &Library, cache: &Cache, progress: &Progress) -> Result<PathBuf, Failure> {
        let key = match self {
            Self::Definition(unit) => cache::key(unit),
            Self::LibraryFile(all) => cache::key(&(
                &library.interface,
                all.iter().map(|(_, definition)| definition.source).collect::<Vec<_>>(),
            )),
            Self::Package(package) => cache::key(&(&library.interface, &package.identity, &package.imported)),
            Self::Embedded(files) => cache::key(files),
            Self::SystemLibrary { name, identity, .. } => cache::key(&(name, identity)),
        };
        let object = cache.file(&format!("{key}.o"), || {
            self.bundle_name().inspect(|name| progress.show(name));
            self.compile(library)
        });
        self.bundle_name().inspect(|_| progress.advance());
        object
    }

    fn compile(&self, library: &Library) -> Result<Vec<u8>, Failure> {
        match self {
            Self::Definition(unit) => codegen::boxed(unit, None, Format::Object),
            Self::LibraryFile(definitions) => {
                let (arena, mut units) = (Arena::new(), Vec::new());
                for (name, definition) in definitions {
                    let linked = Linked::defined(name, definition, library, &arena)?;
                    units.extend(lowered(name, &linked, library).transpose()?);
                }
                codegen::boxed_together(&units)
            }
            Self::Package(package) => super::bundle::compile(package, library),
            Self::Embedded(files) => {
                let files = files.iter().map(|file| (file.names.join("\0"), file.content.clone())).collect();
                codegen::bundle(&Bundle { name: embedded::BUNDLE, files, units: Vec::new() })
            }
            Self::SystemLibrary { name, path, .. } => {
                let content = std::fs::read(path).map_err(|error| Failure::io("read", path, &error))?;
                codegen::bundle(&Bundle { name, files: vec![((*name).to_owned(), content)], units: Vec::new() })
            }
        }
    }
}
