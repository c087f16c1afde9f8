//! Reads a package's folder: its code in order, its data sets and its other files.

use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use raot_syntax::{Expr, Span};
use typed_arena::Arena;

use super::{Description, Directives, Package};
use crate::source::Sources;
use crate::source::diagnostic::Diagnostic;

/// The most that a program takes in from one package's data, or from its other files.
const LARGEST_DATA: usize = 64 << 20;

pub struct Contents<'a> {
    /// The statements of each file.
    pub code: Vec<&'a [Expr]>,
    /// `R/sysdata.rda`, if there is one.
    pub(super) internal_data: Vec<Embedded>,
    pub(super) data: Vec<Embedded>,
    /// The data sets that are R code, by name.
    pub data_code: Vec<(String, &'a [Expr])>,
    /// What `system.file` finds. It is read only for a program that has that name.
    pub(super) files: Vec<Embedded>,
}

pub(super) struct Embedded {
    pub name: String,
    pub bytes: Vec<u8>,
}

pub struct Reader<'a, 's> {
    pub arena: &'a Arena<Expr>,
    pub sources: &'s mut Sources,
    /// Where the program asks for the package, which is where problems without a line of their own are shown.
    pub request: Span,
}

impl<'a> Reader<'a, '_> {
    /// Fails with the reason as the message.
    pub fn package(&mut self, name: &str, folder: &Path) -> Result<Package<'a>, Diagnostic> {
        let description = Description::read(folder).map_err(|reason| self.refusal(reason))?;
        let encoding = description.encoding().map_err(|reason| self.refusal(reason))?;
        let directives = Directives::of(self.statements(&folder.join("NAMESPACE"), encoding)?)?;
        let code_files = code_files(&folder.join("R"), &description).map_err(|reason| self.refusal(reason))?;
        let code = code_files.iter().map(|path| self.statements(path, encoding)).collect::<Result<_, _>>()?;

        let data_folder = folder.join("data");
        let (scripts, tables): (Vec<_>, Vec<_>) =
            entries(&data_folder).into_iter().filter(|path| path.is_file()).partition(|path| is_code(path));
        let mut data_code = Vec::new();
        for path in scripts {
            let set = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            data_code.push((set, self.statements(&path, encoding)?));
        }
        let internal: Vec<PathBuf> = [folder.join("R/sysdata.rda")].into_iter().filter(|path| path.exists()).collect();
        let contents = Contents {
            code,
            internal_data: self.embed(folder, &internal)?,
            data: self.embed(&data_folder, &tables)?,
            data_code,
            files: Vec::new(),
        };
        let (name, folder) = (name.to_owned(), folder.to_owned());
        let (functions, imported, exported) = Default::default();
        Ok(Package { name, folder, description, directives, contents, functions, imported, exported })
    }

    /// Takes in what an installation would copy from the package's folder.
    pub fn add_files(&self, package: &mut Package<'_>) -> Result<(), Diagnostic> {
        let (folder, mut paths) = (package.folder.join("inst"), Vec::new());
        collect_files(&folder, &mut paths);
        package.contents.files = self.embed(&folder, &paths)?;
        let manifests = ["DESCRIPTION", "NAMESPACE"].map(|name| package.folder.join(name));
        package.contents.files.extend(self.embed(&package.folder, &manifests)?);
        Ok(())
    }

    fn refusal(&self, reason: impl Into<String>) -> Diagnostic {
        Diagnostic::error(reason, self.request)
    }

    fn statements(&mut self, path: &Path, encoding: Option<&'static Encoding>) -> Result<&'a [Expr], Diagnostic> {
        let text = Sources::read_as(path, encoding).map_err(|failure| self.refusal(failure.reason()))?;
        Ok(self.arena.alloc_extend(self.sources.parse(path, text)?))
    }

    /// The files, named from `folder` on.
    fn embed(&self, folder: &Path, paths: &[PathBuf]) -> Result<Vec<Embedded>, Diagnostic> {
        let mut room = LARGEST_DATA;
        let read = |path: &PathBuf| {
            let mut bytes = Vec::new();
            std::fs::File::open(path)
                .and_then(|file| file.take(room as u64 + 1).read_to_end(&mut bytes))
                .map_err(|error| self.refusal(format!("cannot read {}: {error}", path.display())))?;
            room = room.checked_sub(bytes.len()).ok_or_else(|| {
                self.refusal(format!("the files in {} are larger than the limit of 64 MB", folder.display()))
            })?;
            Ok(Embedded { name: path.strip_prefix(folder).unwrap_or(path).to_string_lossy().into_owned(), bytes })
        };
        paths.iter().map(read).collect()
    }
}

/// In the order of the C locale, without hidden ones.
pub(super) fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let visible = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<PathBuf> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// A link to a folder is followed unless it leads back, which would be a circle.
pub(super) fn collect_files(folder: &Path, files: &mut Vec<PathBuf>) {
    let leads_back = |link: &Path| {
        let target = link.canonicalize().unwrap_or_default();
        folder.ancestors().any(|outer| outer.canonicalize().is_ok_and(|outer| outer.starts_with(&target)))
    };
    for path in entries(folder) {
        if path.is_file() {
            files.push(path);
        } else if !path.is_symlink() || !leads_back(&path) {
            collect_files(&path, files);
        }
    }
}

fn is_code(path: &Path) -> bool {
    let starts_well = path.file_name().and_then(|name| name.as_encoded_bytes().first().copied());
    starts_well.is_some_and(|first| first.is_ascii_alphanumeric())
        && path.extension().is_some_and(|extension| ["R", "r", "S", "s", "q"].iter().any(|known| extension == *known))
}

fn code_files(folder: &Path, description: &Description) -> Result<Vec<PathBuf>, String> {
    let mut present = [entries(folder), entries(&folder.join("unix"))].concat();
    present.retain(|path| path.is_file() && is_code(path));
    let Some(collation) = description.collation() else { return Ok(present) };
    let listed: Vec<PathBuf> = collation.into_iter().map(|name| folder.join(name)).collect();
    let stray = |paths: &[PathBuf], others: &[PathBuf]| paths.iter().find(|path| !others.contains(path)).cloned();
    match (stray(&listed, &present), stray(&present, &listed)) {
        (Some(path), _) => Err(format!("its Collate field lists {}, which is missing", path.display())),
        (_, Some(path)) => Err(format!("its Collate field leaves out {}", path.display())),
        _ => Ok(listed),
    }
}
