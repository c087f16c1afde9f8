//! The shared objects of packages: what they import from R, and which of the system's libraries must go with them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use borsh::{BorshDeserialize, BorshSerialize};
use object::elf::{DT_NEEDED, DT_RPATH, DT_RUNPATH, R_X86_64_JUMP_SLOT};
use object::read::elf::{Dyn, ElfFile64};
use object::{Endianness, Object, ObjectSymbol, RelocationFlags, RelocationTarget};

use super::installed::stamp;
use crate::cache::{self, Cache};
use crate::library::Library;

/// Every Linux system has glibc, and a program must use that system's own.
const GLIBC: [&str; 11] = [
    "ld-linux-x86-64.so.2",
    "libanl.so.1",
    "libc.so.6",
    "libdl.so.2",
    "libm.so.6",
    "libmvec.so.1",
    "libnsl.so.1",
    "libpthread.so.0",
    "libresolv.so.2",
    "librt.so.1",
    "libutil.so.1",
];
/// The name under which a program stands in for R's own library.
pub const R_LIBRARY: &str = "libR.so";
/// R loads these, so a package may use them without saying so. Every program has the first two.
const BESIDE_R: [&str; 4] = ["libc.so.6", "libm.so.6", "libblas.so.3", "libgomp.so.1"];

#[derive(BorshSerialize, BorshDeserialize)]
struct SharedObject {
    needs: Vec<String>,
    /// The folders that it asks the loader to search.
    folders: Vec<String>,
    /// The symbols that it needs and that name no library by a version, each with whether it is only ever called.
    imports: BTreeMap<String, bool>,
    exports: BTreeSet<String>,
}

impl SharedObject {
    fn parse(bytes: &[u8]) -> object::Result<Self> {
        let file = ElfFile64::<Endianness>::parse(bytes)?;
        let (endian, sections) = (file.endian(), file.elf_section_table());
        let (mut needs, mut folders) = (Vec::new(), Vec::new());
        if let Some((entries, link)) = sections.dynamic(endian, bytes)? {
            let strings = sections.strings(endian, bytes, link)?;
            for entry in entries {
                let text = || entry.string(endian, strings).map(|text| String::from_utf8_lossy(text).into_owned());
                match entry.tag(endian) {
                    DT_NEEDED => needs.push(text()?),
                    DT_RPATH | DT_RUNPATH => folders.extend(text()?.split(':').map(str::to_owned)),
                    _ => {}
                }
            }
        }
        let mut as_data = BTreeSet::new();
        for (_, relocation) in file.dynamic_relocations().into_iter().flatten() {
            if let RelocationTarget::Symbol(index) = relocation.target()
                && relocation.flags() != (RelocationFlags::Elf { r_type: R_X86_64_JUMP_SLOT })
            {
                as_data.insert(index.0);
            }
        }
        let versions = sections.versions(endian, bytes)?;
        let (mut imports, mut exports) = (BTreeMap::new(), BTreeSet::new());
        for symbol in file.dynamic_symbols() {
            let version = versions.as_ref().map(|all| all.version(all.version_index(endian, symbol.index()).index()));
            if !symbol.is_undefined() {
                exports.insert(symbol.name()?.to_owned());
            } else if !symbol.is_weak() && version.transpose()?.flatten().is_none() {
                imports.insert(symbol.name()?.to_owned(), !as_data.contains(&symbol.index().0));
            }
        }
        Ok(Self { needs, folders, imports, exports })
    }

    fn read(path: &Path, cache: &Cache) -> Result<Self, String> {
        cache.record(&format!("{}.symbols", cache::key(&stamp(path))), || {
            let unreadable = |reason: String| format!("cannot read {}: {reason}", path.display());
            let bytes = std::fs::read(path).map_err(|error| unreadable(error.to_string()))?;
            Self::parse(&bytes).map_err(|error| unreadable(error.to_string()))
        })
    }
}

/// One of the system's libraries.
pub struct SystemLibrary {
    pub path: PathBuf,
    object: SharedObject,
}

impl SystemLibrary {
    pub fn identity(&self) -> String {
        cache::key(&stamp(&self.path))
    }
}

/// What the shared objects of a program's packages ask of it.
#[derive(Default)]
pub struct Native {
    /// The symbols of R's C interface that the program must export.
    pub interface: BTreeSet<String>,
    /// The functions of that interface that raot lacks.
    pub lacking: BTreeSet<String>,
    libraries: BTreeMap<String, SystemLibrary>,
    /// The runtime's symbols and the loader's list of libraries, once a package has needed them.
    provided: BTreeSet<String>,
    known_to_loader: BTreeMap<String, PathBuf>,
}

/// What one shared object needs.
pub struct Needs {
    /// In the order to load them.
    pub libraries: Vec<String>,
    pub lacking: Vec<String>,
}

impl Native {
    pub fn library(&self, name: &str) -> &SystemLibrary {
        &self.libraries[name]
    }

    /// Fails with the reason.
    pub fn add(&mut self, path: &Path, runtime: &Library, cache: &Cache) -> Result<Needs, String> {
        if self.provided.is_empty() {
            (self.provided, self.known_to_loader) = (runtime.c_symbols()?, known_to_loader());
        }
        let (object, mut order) = (SharedObject::read(path, cache)?, Vec::new());
        let folders = folders_of(&object, path);
        let (always, if_needed) = BESIDE_R.split_at(2);
        let mut needs = object.needs.iter().map(String::as_str).chain(always.iter().copied());
        needs.try_for_each(|name| self.follow(name, &folders, &mut order, cache))?;
        let mut imports = object.imports;
        for name in if_needed {
            let (mut longer, is_open) = (order.clone(), |symbol: &&String| !self.provided.contains(*symbol));
            let open: Vec<&String> =
                imports.keys().filter(is_open).filter(|symbol| !self.defines(&order, symbol)).collect();
            if !open.is_empty()
                && self.follow(name, &folders, &mut longer, cache).is_ok()
                && open.iter().any(|symbol| self.defines(&longer, symbol))
            {
                order = longer;
            }
        }
        imports.retain(|symbol, _| !self.defines(&order, symbol));
        let lacking: Vec<String> = imports.keys().filter(|symbol| !self.provided.contains(*symbol)).cloned().collect();
        if let Some(variable) = lacking.iter().find(|symbol| !imports[*symbol]) {
            return Err(format!("its compiled code needs `{variable}` of R's C interface, which raot lacks"));
        }
        self.interface.extend(imports.into_keys());
        self.lacking.extend(lacking.iter().cloned());
        order.retain(|name| !GLIBC.contains(&name.as_str()));
        Ok(Needs { libraries: order, lacking })
    }

    fn defines(&self, libraries: &[String], symbol: &str) -> bool {
        libraries.iter().any(|name| self.library(name).object.exports.contains(symbol))
    }

    /// Appends a library to `order`, after those that it needs.
    fn follow(
        &mut self,
        name: &str,
        folders: &[PathBuf],
        order: &mut Vec<String>,
        cache: &Cache,
    ) -> Result<(), String> {
        if name == R_LIBRARY || order.iter().any(|listed| listed == name) {
            return Ok(());
        }
        if !self.libraries.contains_key(name) {
            let beside = folders.iter().map(|folder| folder.join(name)).find(|path| path.exists());
            let path =
                beside.or_else(|| self.known_to_loader.get(name).cloned()).and_then(|found| found.canonicalize().ok());
            let path =
                path.ok_or_else(|| format!("its compiled code needs the library {name}, which is not installed"))?;
            self.libraries.insert(name.to_owned(), SystemLibrary { object: SharedObject::read(&path, cache)?, path });
        }
        let library = self.library(name);
        let (needs, folders) =
            (library.object.needs.clone(), [&folders_of(&library.object, &library.path), folders].concat());
        // Its place is taken at once, so that libraries that need each other end the search.
        order.push(name.to_owned());
        needs.iter().try_for_each(|other| self.follow(other, &folders, order, cache))?;
        order.retain(|listed| listed != name);
        order.push(name.to_owned());
        Ok(())
    }

    /// C source for the functions that raot lacks. Each is an R error that names it.
    pub fn refusals(&self) -> String {
        let refusal = |(number, name): (usize, &String)| {
            let name = name.as_bytes().escape_ascii();
            format!(
                "void refusal{number}(void) __asm__(\"{name}\");\n\
                 void refusal{number}(void) {{ Rf_error(\"raot does not support the C function `%s`\", \"{name}\"); }}\n"
            )
        };
        let refusals: String = self.lacking.iter().enumerate().map(refusal).collect();
        format!("void Rf_error(const char *, ...);\n{refusals}")
    }
}

/// Where the loader would look first, and R's own `lib`, which R adds for the packages of its library.
fn folders_of(object: &SharedObject, path: &Path) -> Vec<PathBuf> {
    let origin = path.parent().unwrap_or(path).to_string_lossy();
    let run_paths =
        object.folders.iter().map(|folder| folder.replace("${ORIGIN}", &origin).replace("$ORIGIN", &origin).into());
    let asked = std::env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
    let of_r = super::search_path::r_home().map(|home| home.join("lib"));
    run_paths.chain(std::env::split_paths(&asked)).chain(of_r).filter(|folder| folder.is_absolute()).collect()
}

fn known_to_loader() -> BTreeMap<String, PathBuf> {
    let listing = Command::new("/sbin/ldconfig").arg("-p").output().map(|output| output.stdout).unwrap_or_default();
    let entry = |line: &str| {
        let (about, path) = line.split_once(" => ").filter(|(about, _)| about.contains("x86-64"))?;
        Some((about.split_whitespace().next()?.to_owned(), PathBuf::from(path)))
    };
    // Of two with one name, the first counts.
    String::from_utf8_lossy(&listing).lines().rev().filter_map(entry).collect()
}
