//! The folder that keeps the runtime's archive and compiled library code between builds. It is disposable.

use std::hash::{Hash, Hasher};
use std::io::Write;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempDir};

use crate::failure::Failure;

pub struct Cache {
    folder: Option<PathBuf>,
    /// Takes what the folder cannot, and the build's own files.
    pub scratch: TempDir,
}

struct Digest(blake3::Hasher, Vec<u8>);

impl Hasher for Digest {
    fn write(&mut self, bytes: &[u8]) {
        self.1.extend_from_slice(bytes);
        if self.1.len() > 1 << 16 {
            self.0.update(&std::mem::take(&mut self.1));
        }
    }

    fn finish(&self) -> u64 {
        0
    }
}

/// A file name that stands for `content` and for this version of the code generator.
pub fn key(content: &impl Hash) -> String {
    let mut digest = Digest(blake3::Hasher::new(), Vec::new());
    (env!("RAOT_GENERATOR_ID"), content).hash(&mut digest);
    digest.0.update(&digest.1).finalize().to_hex()[..32].to_owned()
}

impl Cache {
    pub fn open() -> Result<Self, Failure> {
        let variable = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let standard =
            || Some(variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")))?.join("raot"));
        let folder = variable("RAOT_CACHE").or_else(standard);
        let folder =
            folder.filter(|folder| std::fs::DirBuilder::new().recursive(true).mode(0o700).create(folder).is_ok());
        let scratch =
            tempfile::tempdir().map_err(|error| Failure::io("make a folder in", &std::env::temp_dir(), &error))?;
        Ok(Self { folder, scratch })
    }

    /// The path of the file called `name`, which `make` fills if it is not there yet.
    pub fn file<B: AsRef<[u8]>>(
        &self,
        name: &str,
        make: impl FnOnce() -> Result<B, Failure>,
    ) -> Result<PathBuf, Failure> {
        let kept = self.folder.as_ref().map(|folder| folder.join(name));
        if let Some(path) = kept.as_ref().filter(|path| path.is_file()) {
            return Ok(path.clone());
        }
        let bytes = make()?;
        match kept {
            Some(path) if write_atomically(&path, bytes.as_ref()).is_ok() => Ok(path),
            _ => self.scratch_file(name, bytes.as_ref()),
        }
    }

    pub fn scratch_file(&self, name: &str, bytes: &[u8]) -> Result<PathBuf, Failure> {
        let path = self.scratch.path().join(name);
        std::fs::write(&path, bytes).map_err(|error| Failure::io("write", &path, &error))?;
        Ok(path)
    }
}

/// A new file beside `path`, which can take its place in one step.
pub fn beside(path: &Path) -> std::io::Result<NamedTempFile> {
    NamedTempFile::new_in(path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new(".")))
}

fn write_atomically(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let mut file = beside(path)?;
    file.write_all(bytes)?;
    file.persist(path).map(drop).map_err(|error| error.error)
}
