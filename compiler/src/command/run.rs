//! `raot run`: builds through the cache, and hands the process over to the program.

use std::ffi::OsString;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use super::build;
use crate::cache::{self, Cache};
use crate::driver::Compiler;
use crate::source::Sources;
use crate::source::failure::Failure;

/// `words` start with the script, unless there is `code`.
pub fn run(compiler: &Compiler<'_>, code: &[String], mut words: Vec<OsString>) -> Result<ExitCode, Failure> {
    let file = if code.is_empty() { PathBuf::from(words.remove(0)) } else { PathBuf::from("-e") };
    let program = compiler.analyse(&file, if code.is_empty() { Sources::read(&file)? } else { code.join("\n") })?;
    eprint!("{}", program.warnings);
    let texts: Vec<_> = program.sources.files().iter().map(|file| (file.path.file_name(), &file.text)).collect();
    let cache = Cache::open()?;
    let key = cache::key(&(
        texts,
        &program.embedded,
        program.survey.package_digest,
        &compiler.options,
        &compiler.library.identity,
    ));
    let binary = cache.file(&key, || {
        let path = cache.scratch.path().join("program");
        build::executable(compiler, &program, &cache, &path)?;
        std::fs::read(&path).map_err(|error| Failure::io("read", &path, &error))
    })?;

    let mut command = Command::new(&binary);
    command.arg0(&file).args(words);
    if !binary.starts_with(cache.scratch.path()) {
        drop(cache);
        return Err(Failure::io("run", &binary, &command.exec()));
    }
    // The cache could not take it, so this process stays to remove it afterwards.
    to_the_end(&mut command)
}

/// Waits for a program, and gives its exit code as a shell would.
pub fn to_the_end(command: &mut Command) -> Result<ExitCode, Failure> {
    let status = command.status().map_err(|error| Failure::io("run", command.get_program().as_ref(), &error))?;
    Ok(ExitCode::from(status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8))
}
