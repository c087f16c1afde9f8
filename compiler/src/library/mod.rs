//! What the runtime offers: builtins written in Rust, and definitions written in R.

pub mod gather;
mod mentions;
pub mod sight;

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use object::read::archive::ArchiveFile;

use crate::source::failure::Failure;

/// The classes that a vector without attributes may dispatch on.
pub const IMPLICIT_CLASSES: &[&str] =
    &["double", "integer", "numeric", "logical", "character", "complex", "list", "function", "NULL"];

pub const ARRAY_CLASSES: &[&str] = &["matrix", "array"];

/// The names that the standard packages export in GNU R.
const R_NAMES: &str = include_str!("r_names.txt");
/// The other packages that are part of GNU R: each line has one, and then what it exports.
const OTHER_R_NAMES: &str = include_str!("other_r_names.txt");

/// The part of R that exports this name, of those that a program must attach.
pub fn package_to_attach(name: &str) -> Option<&'static str> {
    let mut packages = OTHER_R_NAMES.lines().filter_map(|line| line.split_once(' '));
    packages.find(|(_, names)| names.split(' ').any(|exported| exported == name)).map(|(package, _)| package)
}

#[derive(Debug, Default)]
pub struct Builtin {
    pub name: &'static str,
    /// Each with its default as R source, which may be empty.
    pub formals: Vec<(&'static str, &'static str)>,
    pub flags: Vec<&'static str>,
    pub group: &'static str,
    pub returns: &'static str,
    pub sees: &'static str,
    /// The formal that R forces before all others, or empty.
    pub forces_first: &'static str,
    pub uses: Vec<&'static str>,
    pub doc: Vec<&'static str>,
}

impl Builtin {
    pub fn is(&self, flag: &str) -> bool {
        self.flags.contains(&flag)
    }

    /// The symbol of its descriptor in the archive.
    pub fn symbol(&self) -> String {
        format!("raot_builtin_{}", mangle(self.name))
    }
}

/// An R name as part of a linker symbol, as `#[builtin]` spells it.
pub fn mangle(name: &str) -> String {
    let spell =
        |byte: u8| if byte.is_ascii_alphanumeric() { char::from(byte).to_string() } else { format!("_{byte:02x}") };
    name.bytes().map(spell).collect()
}

#[derive(Debug)]
pub struct Definition {
    pub file: &'static str,
    /// The source of `name <- value`.
    pub source: &'static str,
    pub doc: Vec<&'static str>,
}

impl Definition {
    /// Whether its value is a `function` expression. Any other is computed at its first use.
    pub fn is_function(&self) -> bool {
        self.source.split_once(" <-").is_some_and(|(_, value)| value.trim_start().starts_with("function("))
    }

    /// The symbol of its unit's descriptor.
    pub fn symbol(name: &str) -> String {
        format!("raot_library_{}", mangle(name))
    }

    /// The package that must be attached for it to be visible.
    pub fn package(&self) -> Option<&'static str> {
        self.file.strip_prefix("packages/")?.split('/').next()
    }
}

#[derive(Clone, Copy)]
pub enum Entry<'a> {
    Builtin(&'a Builtin),
    Definition(&'a Definition),
}

pub struct Library {
    pub builtins: BTreeMap<&'static str, Builtin>,
    /// Packages may define a name again.
    pub definitions: BTreeMap<&'static str, Vec<Definition>>,
    r_names: HashSet<&'static str>,
    pub archive: Archive,
    /// Differs between any two libraries.
    pub identity: String,
    /// Differs between libraries for which the same R code needs other boxed code.
    pub interface: String,
}

pub enum Archive {
    Embedded(&'static [u8]),
    File(PathBuf),
}

impl Library {
    /// The embedded library, or for work on the runtime, the one that `RAOT_RUNTIME_ARCHIVE` and `RAOT_LIBRARY` name.
    pub fn load() -> Result<Self, Failure> {
        let mut archive = Archive::Embedded(include_bytes!(concat!(env!("OUT_DIR"), "/runtime.a")));
        let mut records = Cow::Borrowed(include_str!(concat!(env!("OUT_DIR"), "/records.txt")));
        let mut sources = Cow::Borrowed(include_str!(concat!(env!("OUT_DIR"), "/library.R")));
        if let Some(path) = std::env::var_os("RAOT_RUNTIME_ARCHIVE").map(PathBuf::from) {
            let bytes = std::fs::read(&path).map_err(|error| Failure::io("read", &path, &error))?;
            records =
                gather::records(&bytes).map_err(|error| Failure::new(format!("{}: {error}", path.display())))?.into();
            archive = Archive::File(path);
        }
        if let Some(folder) = std::env::var_os("RAOT_LIBRARY") {
            let folder = Path::new(&folder);
            sources = gather::sources(folder).map_err(|error| Failure::io("read", folder, &error))?.into();
        }
        let changed = if let Archive::File(path) = &archive {
            path.metadata().and_then(|metadata| metadata.modified()).ok()
        } else {
            None
        };
        let identity = format!("{} {} {changed:?}", env!("RAOT_ARCHIVE_ID"), blake3::hash(sources.as_bytes()));
        let keep = |text: Cow<'static, str>| match text {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => text.leak(),
        };
        let builtins = keep(records).split_terminator("\n\n").map(read_record).map(|builtin| (builtin.name, builtin));
        let builtins: BTreeMap<&str, Builtin> = builtins.collect();
        // While the runtime is being worked on, compiled packages are to outlive all changes that cannot break them.
        let interface = match archive {
            Archive::Embedded(_) => env!("RAOT_ARCHIVE_ID").to_owned(),
            Archive::File(_) => {
                builtins.values().filter(|builtin| builtin.is("lazy")).map(|builtin| builtin.name).collect()
            }
        };
        Ok(Self {
            interface,
            builtins,
            definitions: index(keep(sources)),
            r_names: R_NAMES.lines().collect(),
            archive,
            identity,
        })
    }

    /// `packages` are those attached, the latest last.
    pub fn find(&self, name: &str, packages: &[String]) -> Option<Entry<'_>> {
        let definitions = self.definitions.get(name).map_or(&[][..], Vec::as_slice);
        let of_package = |package: Option<&str>| definitions.iter().find(|definition| definition.package() == package);
        let attached = packages.iter().rev().find_map(|package| of_package(Some(package)));
        let builtin = || self.builtins.get(name).map(Entry::Builtin);
        attached.map(Entry::Definition).or_else(builtin).or_else(|| of_package(None).map(Entry::Definition))
    }

    /// The symbols that the runtime defines for C.
    pub fn c_symbols(&self) -> Result<BTreeSet<String>, String> {
        let bytes = match &self.archive {
            Archive::Embedded(bytes) => Cow::Borrowed(*bytes),
            Archive::File(path) => std::fs::read(path).map_err(|error| error.to_string())?.into(),
        };
        let index = ArchiveFile::parse(&*bytes).and_then(|file| file.symbols()).map_err(|error| error.to_string())?;
        let names = index.into_iter().flatten().flatten().map(|symbol| symbol.name());
        let is_mangled = |name: &&[u8]| name.starts_with(b"_ZN") || name.starts_with(b"_R");
        Ok(names.filter(|name| !is_mangled(name)).map(|name| String::from_utf8_lossy(name).into_owned()).collect())
    }

    /// Every name, in order, once.
    pub fn names(&self) -> Vec<&'static str> {
        let mut names: Vec<&str> = self.builtins.keys().chain(self.definitions.keys()).copied().collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The method that a generic runs on a vector without a class, where that is always its default.
    pub fn default_method(&self, generic: &str) -> Option<&'static str> {
        let dispatch = format!("UseMethod(\"{generic}\")");
        let only_dispatches = self.definitions.get(generic)?[0].source.trim_end().ends_with(&dispatch);
        self.plain_default(generic).filter(|_| only_dispatches)
    }

    /// The same, for a generic that may do more than dispatch.
    pub fn plain_default(&self, generic: &str) -> Option<&'static str> {
        let method = |class: &str| {
            let name = format!("{generic}.{class}");
            let builtin = self.builtins.get_key_value(name.as_str()).map(|(name, _)| *name);
            builtin.or_else(|| self.definitions.get_key_value(name.as_str()).map(|(name, _)| *name))
        };
        method("default").filter(|_| IMPLICIT_CLASSES.iter().all(|class| method(class).is_none()))
    }

    pub fn is_data_set(&self, name: &str) -> bool {
        self.definitions.get(name).is_some_and(|all| all[0].file.starts_with("datasets"))
    }

    pub fn is_name_of_r(&self, name: &str) -> bool {
        self.r_names.contains(name)
    }

    /// Whether R defines the name and raot does not.
    pub fn lacks(&self, name: &str) -> bool {
        self.is_name_of_r(name) && self.find(name, &[]).is_none()
    }

    /// All such names, with those of the built-in `packages` that are visible, in order.
    pub fn lacking(&self, packages: &[String]) -> BTreeSet<&'static str> {
        let lines = OTHER_R_NAMES.lines().filter_map(|line| line.split_once(' '));
        let of_packages = lines.filter(|(package, _)| packages.iter().any(|attached| attached == package));
        let names = R_NAMES.lines().chain(of_packages.flat_map(|(_, names)| names.split(' ')));
        names.filter(|name| self.find(name, packages).is_none()).collect()
    }
}

fn read_record(record: &'static str) -> Builtin {
    let mut builtin = Builtin::default();
    for (key, value) in record.lines().map(|line| line.split_once(' ').unwrap_or((line, ""))) {
        match key {
            "name" => builtin.name = value,
            "returns" => builtin.returns = value,
            "sees" => builtin.sees = value,
            "first" => builtin.forces_first = value,
            "group" => builtin.group = value,
            "flag" => builtin.flags.push(value),
            "uses" => builtin.uses.push(value),
            "doc" => builtin.doc.push(value),
            _ => builtin.formals.push(value.split_once(' ').unwrap_or((value, ""))),
        }
    }
    builtin
}

/// Splits the library at the lines that start a definition, so that a build parses only what it reaches.
fn index(sources: &'static str) -> BTreeMap<&'static str, Vec<Definition>> {
    let mut definitions: BTreeMap<&str, Vec<Definition>> = BTreeMap::new();
    let (mut file, mut doc, mut open, mut offset) = ("", Vec::new(), None::<(&str, usize)>, 0);
    for line in sources.split_inclusive('\n') {
        if let Some(path) = line.strip_prefix(gather::FILE_MARK) {
            (file, open) = (path.trim_end(), None);
            doc.clear();
        } else if let Some(text) = line.strip_prefix("#'") {
            doc.push(text.trim());
        } else if let Some(name) = defined_name(line) {
            definitions.entry(name).or_default().push(Definition { file, source: "", doc: std::mem::take(&mut doc) });
            open = Some((name, offset));
        }
        offset += line.len();
        if let Some((name, start)) = open.filter(|_| !line.starts_with('#'))
            && let Some(definition) = definitions.get_mut(name).and_then(|all| all.last_mut())
        {
            definition.source = &sources[start..offset];
        }
    }
    definitions
}

fn defined_name(line: &str) -> Option<&str> {
    let (name, rest) = match line.chars().next()? {
        mark @ ('`' | '"') => line[1..].split_once(mark)?,
        first if first.is_alphabetic() || first == '.' => line.split_at(line.find(' ')?),
        _ => return None,
    };
    rest.starts_with(" <-").then_some(name)
}
