//! Runs a script under GNU R, with a profile that times it from the inside.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::cache::Cache;
use crate::driver::Analysed;
use crate::primitives::Purpose;
use crate::source::failure::Failure;
use crate::source::library_packages::DIALECT_PACKAGES;
use crate::source::syntax::mentions;

/// R attaches its default packages after a profile, unless that has done so.
const START_UP: &str = "invisible(.First.sys())\n";
const DIALECT: &str = concat!(include_str!("dialect.R"), include_str!("dialect_packages.R"));
const CLOCK: &str = include_str!("clock.R");
const OF_DIALECT: [Purpose; 3] = [Purpose::Compiles, Purpose::Declares, Purpose::MarksFunction];

pub struct Peer {
    pub command: Command,
    pub has_dialect: bool,
    clock: PathBuf,
}

fn uses_dialect(program: &Analysed<'_>) -> bool {
    let is_of_dialect = |name: &str| {
        DIALECT_PACKAGES.contains(&name)
            || OF_DIALECT.iter().any(|purpose| purpose.is_served_by(name))
                && !program.survey.functions.contains_key(name)
    };
    let files = program.sources.files().iter();
    let mut statements = files.flat_map(|file| raot_syntax::parse(&file.text).unwrap_or_default());
    statements.any(|statement| mentions(&statement, &is_of_dialect))
}

impl Peer {
    /// R searches `libraries` for packages before its own.
    pub fn new(
        program: &Analysed<'_>,
        script: &Path,
        args: &[OsString],
        libraries: &[PathBuf],
        cache: &Cache,
    ) -> Result<Self, Failure> {
        let (has_dialect, clock) = (uses_dialect(program), cache.scratch.path().join("clock"));
        let profile = [START_UP, if has_dialect { DIALECT } else { "" }, CLOCK].concat();
        let mut command = Command::new("Rscript");
        // With a folder in front, a name that starts with a dash is no option.
        command.arg("--no-site-file").arg(Path::new(".").join(script)).args(args);
        command.env("R_PROFILE_USER", cache.scratch_file("profile.R", profile.as_bytes())?);
        command.env("RAOT_BENCH_CLOCK", &clock);
        if !libraries.is_empty() {
            let inherited = std::env::var_os("R_LIBS").unwrap_or_default();
            let all = std::env::join_paths(libraries.iter().cloned().chain(std::env::split_paths(&inherited)));
            command.env("R_LIBS", all.map_err(|_| Failure::new("R cannot search a folder with `:` in its name"))?);
        }
        Ok(Self { command, has_dialect, clock })
    }

    /// How long the run that has just ended took, apart from R's start-up.
    pub fn take_seconds(&self) -> Result<f64, Failure> {
        let bytes = std::fs::read(&self.clock).ok().and_then(|bytes| bytes.try_into().ok());
        drop(std::fs::remove_file(&self.clock));
        let problem = "Rscript did not time the script; a .Renviron file that sets R_PROFILE_USER prevents that";
        bytes.map(f64::from_ne_bytes).ok_or_else(|| Failure::new(problem))
    }
}
