//! Packages that `R CMD INSTALL` has written: what a build must know of them.

mod closures;
mod database;
mod mentions;
mod stream;

use std::collections::BTreeSet;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use borsh::{BorshDeserialize, BorshSerialize};
pub use closures::with_compiled;
pub use database::Database;
use database::read_rds;
use mentions::Graph;
pub use mentions::Mentions;
use stream::{Item, Outcome};

use super::Description;
use super::contents::collect_files;
use super::description::version_numbers;
use super::directives::Import;
use crate::cache::{self, Cache};

/// The version of R that raot follows.
const R_VERSION: [u32; 3] = [4, 2, 2];
/// The folders that only R's help system and the building of other packages read.
const NOT_FOR_PROGRAMS: [&str; 5] = ["help", "html", "doc", "include", "demo"];
const HOOKS: [&str; 2] = [".onLoad", ".onAttach"];

pub struct Installed {
    pub name: String,
    pub folder: PathBuf,
    /// What a program takes in.
    pub files: Vec<PathBuf>,
    /// Changes when any of the files does.
    pub identity: String,
    pub summary: Summary,
    /// The names that it gets from other packages.
    pub imported: BTreeSet<String>,
    /// The system's libraries that its shared objects need, in the order to load them.
    pub libraries: Vec<String>,
    /// The functions of R's C interface that they import and raot lacks.
    pub lacking: Vec<String>,
}

/// All that a build reads of a package whose object is in the cache.
#[derive(BorshSerialize, BorshDeserialize)]
pub struct Summary {
    pub description: Description,
    pub imports: Vec<Import>,
    /// Its own variables.
    pub defined: BTreeSet<String>,
    /// The functions that it calls and does not define.
    pub called: BTreeSet<String>,
    /// The names that it may export, data sets included. Patterns admit every variable here.
    pub exports: BTreeSet<String>,
    /// Whether its patterns may also export what it defines as it is loaded, such as the contents of an Rcpp module.
    pub has_open_exports: bool,
    /// What R itself may call: hooks and methods.
    methods: Vec<String>,
    graph: Graph,
}

/// Stands for a file's content. The time of the last change of status is one that no installer can set.
pub(super) fn stamp(path: &Path) -> Option<(&Path, u64, [i64; 4])> {
    let metadata = path.metadata().ok()?;
    Some((path, metadata.len(), [metadata.mtime(), metadata.mtime_nsec(), metadata.ctime(), metadata.ctime_nsec()]))
}

impl Installed {
    pub fn read(name: &str, folder: &Path, cache: &Cache) -> Outcome<Self> {
        let mut files = Vec::new();
        collect_files(folder, &mut files);
        files.retain(|file| !NOT_FOR_PROGRAMS.iter().any(|part| file.starts_with(folder.join(part))));
        let identity = cache::key(&files.iter().map(|file| stamp(file)).collect::<Vec<_>>());
        let summary = cache.record(&format!("{identity}.summary"), || Summary::read(name, folder))?;
        let (name, folder) = (name.to_owned(), folder.to_owned());
        Ok(Self {
            name,
            folder,
            files,
            identity,
            summary,
            imported: BTreeSet::new(),
            libraries: Vec::new(),
            lacking: Vec::new(),
        })
    }

    pub fn code_index(folder: &Path, name: &str) -> PathBuf {
        folder.join("R").join(format!("{name}.rdx"))
    }

    pub fn omitted_folders(&self) -> impl Iterator<Item = &str> {
        NOT_FOR_PROGRAMS.into_iter().filter(|part| self.folder.join(part).exists())
    }

    /// The `function` expression of one of its closures, if that holds no other objects.
    pub fn function(&self, name: &str) -> Option<raot_syntax::Expr> {
        let database = Database::read_some(&Self::code_index(&self.folder, &self.name), &|entry| entry == name).ok()?;
        closures::source_of(&database.entries.first()?.1)
    }

    pub fn shared_objects(&self) -> impl Iterator<Item = &PathBuf> {
        let folder = self.folder.join("libs");
        self.files.iter().filter(move |file| {
            file.starts_with(&folder) && file.extension().is_some_and(|extension| extension == "so")
        })
    }

    /// What the package names in all the code that others can run.
    pub fn all_mentions(&self) -> Mentions {
        let Summary { exports, methods, graph, .. } = &self.summary;
        graph.reached_from(exports.iter().chain(methods).map(String::as_str).chain(HOOKS))
    }

    /// What it names in the code behind these names, and in a hook that attaches other packages.
    pub fn mentions_behind<'n>(&'n self, names: impl IntoIterator<Item = &'n str>) -> Mentions {
        let hooks = HOOKS.into_iter().filter(|hook| self.may_attach_in(hook));
        self.summary.graph.reached_from(names.into_iter().chain(hooks))
    }

    pub fn may_attach_in(&self, function: &str) -> bool {
        self.summary.graph.reached_from([function]).attaches
    }

    /// Whether the function may load a package that it is told of.
    pub fn may_load_in(&self, function: &str) -> bool {
        self.summary.graph.reached_from([function]).loads_computed
    }
}

impl Summary {
    fn read(name: &str, folder: &Path) -> Outcome<Self> {
        let metadata = read_rds(&folder.join("Meta/package.rds"))?;
        let fields = metadata.field("DESCRIPTION").map(|fields| fields.names().into_iter().zip(fields.texts()));
        let description = Description { fields: fields.into_iter().flatten().collect() };
        check_versions(&description)?;
        let directives = read_rds(&folder.join("Meta/nsInfo.rds"))?;
        let texts = |field: &str| directives.field(field).map(|item| item.texts()).unwrap_or_default();
        let imports = ["imports", "importClasses", "importMethods"].map(|field| directives.field(field));
        let imports =
            imports.into_iter().flatten().flat_map(|group| group.elements()).map(|entry| import(entry)).collect();
        let libraries = texts("dynlibs").into_iter().map(|library| folder.join(format!("libs/{library}.so")));
        if let Some(absent) = libraries.into_iter().find(|library| !library.exists()) {
            return Err(format!("its installation lacks {}", absent.display()));
        }

        // The columns are the generic, the class, and the function if it has another name.
        let table = texts("S3methods");
        let rows =
            directives.field("S3methods").and_then(|methods| methods.attribute("dim")?.integers().first().copied());
        let rows = (rows.unwrap_or(0) as usize).min(table.len() / 3);
        let method = |row: usize| match [0, 1, 2].map(|column| &table[column * rows + row]) {
            [generic, class, function] if function.is_empty() => (generic.clone(), format!("{generic}.{class}")),
            [generic, _, function] => (generic.clone(), function.clone()),
        };
        let methods: Vec<(String, String)> = (0..rows).map(method).collect();

        let (mut graph, mut defined, mut called) = (Graph::default(), BTreeSet::new(), BTreeSet::new());
        if folder.join("R").join(name).exists() || Installed::code_index(folder, name).exists() {
            let database = Database::read(&Installed::code_index(folder, name))?;
            graph = Graph::of(
                &database,
                &[description.packages("Depends"), description.packages("Imports")].concat(),
                &methods,
            );
            database.entries.iter().for_each(|(_, item)| mentions::add_called(item, &mut called));
            defined.extend(database.entries.into_iter().take(database.variable_count).map(|(name, _)| name));
        }
        let mut exports: BTreeSet<String> = [texts("exports"), texts("exportMethods")].concat().into_iter().collect();
        exports.extend(defined.iter().filter(|_| !texts("exportPatterns").is_empty()).cloned());
        for (index, names) in [("data/Rdata.rdx", &mut exports), ("R/sysdata.rdx", &mut defined)] {
            if folder.join(index).exists() {
                names.extend(
                    read_rds(&folder.join(index))?
                        .field("variables")
                        .into_iter()
                        .flat_map(|variables| variables.names()),
                );
            }
        }
        let defines_on_load = defined.iter().any(|name| name == ".onLoad" || name.starts_with(".__A__"));
        let has_open_exports = defines_on_load && !texts("exportPatterns").is_empty();
        let formal = defined.iter().filter(|name| name.starts_with(".__")).cloned();
        let methods = methods.into_iter().map(|(_, function)| function).chain(formal).collect();
        called.retain(|name| !defined.contains(name));
        Ok(Self { description, imports, defined, called, exports, has_open_exports, methods, graph })
    }
}

/// A package's name, or a list of that and of names, which may be called `except`.
fn import(item: &Item) -> Import {
    let [package, names] = item.elements() else {
        return Import { package: item.texts().concat(), names: None, except: Vec::new() };
    };
    let package = package.texts().concat();
    match item.field("except") {
        Some(_) => Import { package, names: None, except: names.texts() },
        None => Import { package, names: Some(names.texts()), except: Vec::new() },
    }
}

fn check_versions(description: &Description) -> Outcome<()> {
    let built = description.field("Built").and_then(|field| field.strip_prefix("R ")?.split(';').next());
    let built = built.ok_or("its installation was not completed")?;
    if version_numbers(built).first() != Some(&R_VERSION[0]) {
        return Err(format!("it was built for R {built}, and raot takes packages that were built for R 4"));
    }
    let least = description.requirements("Depends").find(|wanted| wanted.package == "R" && wanted.relation == ">=");
    match least.map(|wanted| wanted.version).filter(|least| version_numbers(least).as_slice() > R_VERSION.as_slice()) {
        Some(least) => Err(format!("it needs R {least} or later, and raot follows R 4.2.2")),
        None => Ok(()),
    }
}
