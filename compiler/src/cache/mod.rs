//! The folder that keeps the runtime's archive, compiled library code and the programs of `raot run`. It is disposable.

pub mod scratch;

use std::hash::{Hash, Hasher};
use std::io::Write;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use borsh::{BorshDeserialize, BorshSerialize};

use crate::cache::scratch::Scratch;
use crate::source::failure::Failure;

/// Starts the name of every file of the cache. No other file is ever removed.
const PREFIX: &str = "raot-";
const DEFAULT_MEGABYTES: u64 = 2048;
/// Another build may be about to link a file that was used this recently.
const IN_USE: Duration = Duration::from_secs(60);

pub struct Cache {
    folder: Option<PathBuf>,
    /// Takes what the folder cannot, and the build's own files.
    pub scratch: Scratch,
    has_grown: AtomicBool,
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
        let temporary = std::env::temp_dir();
        let scratch =
            Scratch::new_in(&temporary).map_err(|error| Failure::io("make a folder in", &temporary, &error))?;
        let user = scratch.path().metadata().map(|metadata| metadata.uid()).ok();
        // Whoever can write to the folder chooses the code that runs.
        let is_private = |folder: &PathBuf| {
            let _ = std::fs::DirBuilder::new().recursive(true).mode(0o700).create(folder);
            folder
                .metadata()
                .is_ok_and(|metadata| metadata.is_dir() && Some(metadata.uid()) == user && metadata.mode() & 0o022 == 0)
        };
        let folder = variable("RAOT_CACHE").or_else(standard).and_then(|folder| std::path::absolute(folder).ok());
        Ok(Self { folder: folder.filter(is_private), scratch, has_grown: AtomicBool::new(false) })
    }

    /// The path of an object or an executable, which `make` supplies if it is absent or damaged.
    pub fn file(&self, key: &str, make: impl FnOnce() -> Result<Vec<u8>, Failure>) -> Result<PathBuf, Failure> {
        // The file ends with its own checksum, which neither linker nor loader minds.
        let is_whole = |bytes: &[u8]| {
            bytes.split_last_chunk().is_some_and(|(content, sum)| blake3::hash(content).as_bytes() == sum)
        };
        if let Some(path) = self.find(key, is_whole) {
            return Ok(path);
        }
        let mut bytes = make()?;
        bytes.extend(blake3::hash(&bytes).as_bytes());
        self.keep(key, &bytes)
    }

    /// Facts that `find` works out, unless they have been kept.
    pub fn record<T: BorshSerialize + BorshDeserialize>(
        &self,
        key: &str,
        find: impl FnOnce() -> Result<T, String>,
    ) -> Result<T, String> {
        let make = || borsh::to_vec(&find().map_err(Failure::new)?).map_err(Failure::internal);
        let path = self.file(key, make).map_err(|failure| failure.reason().to_owned())?;
        std::fs::read(path).and_then(|bytes| T::deserialize(&mut &*bytes)).map_err(|error| error.to_string())
    }

    /// The path of a file with exactly these bytes.
    pub fn copy_of(&self, key: &str, bytes: &[u8]) -> Result<PathBuf, Failure> {
        self.find(key, |kept| kept == bytes).map_or_else(|| self.keep(key, bytes), Ok)
    }

    fn find(&self, key: &str, is_whole: impl FnOnce(&[u8]) -> bool) -> Option<PathBuf> {
        let path = self.folder.as_ref()?.join(format!("{PREFIX}{key}"));
        is_whole(&std::fs::read(&path).ok()?).then(|| {
            // A read-only cache still serves.
            let _ = std::fs::File::open(&path).and_then(|file| file.set_modified(SystemTime::now()));
            path
        })
    }

    fn keep(&self, key: &str, bytes: &[u8]) -> Result<PathBuf, Failure> {
        self.has_grown.store(true, Ordering::Relaxed);
        let write_in = |folder: &Path| {
            let (path, mut file) =
                (folder.join(format!("{PREFIX}{key}")), tempfile::Builder::new().prefix(PREFIX).tempfile_in(folder)?);
            file.write_all(bytes)?;
            file.as_file().set_permissions(std::fs::Permissions::from_mode(0o700))?;
            file.into_temp_path().persist(&path).map(|()| path).map_err(|error| error.error)
        };
        let kept = self.folder.as_deref().and_then(|folder| write_in(folder).ok());
        kept.map_or_else(|| write_in(self.scratch.path()), Ok)
            .map_err(|error| Failure::io("write in", self.scratch.path(), &error))
    }

    pub fn scratch_file(&self, name: &str, bytes: &[u8]) -> Result<PathBuf, Failure> {
        let path = self.scratch.path().join(name);
        std::fs::write(&path, bytes).map_err(|error| Failure::io("write", &path, &error))?;
        Ok(path)
    }
}

/// Removes the least recently used files while the cache is over its limit.
impl Drop for Cache {
    fn drop(&mut self) {
        let Some(folder) = self.folder.as_ref().filter(|_| *self.has_grown.get_mut()) else { return };
        let entries = std::fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .filter(|entry| entry.file_name().to_string_lossy().starts_with(PREFIX));
        let mut files: Vec<_> = entries
            .filter_map(|entry| {
                entry
                    .metadata()
                    .ok()
                    .and_then(|metadata| Some((metadata.modified().ok()?, metadata.len(), entry.path())))
            })
            .collect();
        files.sort();
        let limit = std::env::var("RAOT_CACHE_MB").ok().and_then(|text| text.parse().ok()).unwrap_or(DEFAULT_MEGABYTES);
        let mut excess =
            files.iter().map(|(_, size, _)| size).sum::<u64>().saturating_sub(limit.saturating_mul(1 << 20));
        for (used, size, path) in files {
            if excess > 0 && used.elapsed().is_ok_and(|idle| idle > IN_USE) && std::fs::remove_file(path).is_ok() {
                excess = excess.saturating_sub(size);
            }
        }
    }
}
