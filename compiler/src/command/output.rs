//! Delivers what a command has made, to a file or to standard output.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::cache::scratch::Scratch;
use crate::driver::Analysed;
use crate::source::failure::Failure;

/// A reader that stops early, such as `head`, is no fault.
pub fn print(text: &[u8]) -> Result<(), Failure> {
    let mut out = std::io::stdout();
    match out.write_all(text).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes files, but never over the program's source or a file that it embeds.
pub struct Writer<'s> {
    pub program: &'s Analysed<'s>,
}

impl Writer<'_> {
    pub fn write(&self, output: &Path, bytes: &[u8]) -> Result<(), Failure> {
        self.replace(output, |path| std::fs::write(path, bytes).map_err(|error| Failure::io("write", output, &error)))
    }

    /// Has `make` create a file of the same name in a new folder, and then moves it to `output`, so that a failure
    /// leaves an older one whole.
    pub fn replace(&self, output: &Path, make: impl FnOnce(&Path) -> Result<(), Failure>) -> Result<(), Failure> {
        let unwritable = |error: std::io::Error| Failure::io("write", output, &error);
        // A symbolic link stays, and its target is replaced.
        let target = output.canonicalize().or_else(|_| std::path::absolute(output)).map_err(unwritable)?;
        let is_target = |source: PathBuf| source == target;
        let sources = self.program.sources.files().iter().map(|file| &file.path);
        let mut inputs = sources.chain(self.program.embedded.iter().map(|file| &file.path));
        if inputs.any(|path| path.canonicalize().is_ok_and(is_target)) {
            return Err(Failure::new(format!(
                "the output would overwrite the source {}; choose another with -o",
                output.display()
            )));
        }
        // A device such as /dev/null is written to, never replaced.
        let is_device = output.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir());
        let parent = target.parent().filter(|_| !is_device).map_or_else(std::env::temp_dir, Path::to_owned);
        let (true, Some(name)) = (parent.is_dir() && !target.is_dir(), output.file_name()) else {
            let reason = if target.is_dir() { "it is a folder" } else { "its folder does not exist" };
            return Err(Failure::new(format!("cannot write {}: {reason}", output.display())));
        };
        let folder = Scratch::new_in(&parent).map_err(|error| unwritable(error.kind().into()))?;
        let draft = folder.path().join(name);
        make(&draft)?;
        match is_device {
            true => std::fs::read(&draft).and_then(|bytes| std::fs::write(output, bytes)),
            false => std::fs::rename(&draft, &target),
        }
        .map_err(unwritable)
    }
}
