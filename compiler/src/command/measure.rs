//! `raot bench` and `raot profile`: build a program in a temporary folder, run it, and report on the run.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Instant;

use clap::Args;

use super::output::{Writer, print};
use super::{build, run};
use crate::cache::{Cache, scratch};
use crate::driver::Compiler;
use crate::link;
use crate::source::Sources;
use crate::source::failure::Failure;
use crate::tools::bench::{Peer, Report};
use crate::tools::profile::{Profile, Recording};

#[derive(Args)]
pub struct BenchOptions {
    /// The R script
    file: PathBuf,
    /// Its arguments; put -- before any that starts with a dash
    args: Vec<OsString>,
    /// Write the figures as JSON
    #[arg(long)]
    json: bool,
    /// How often to run each; the shortest time counts
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The relative difference up to which two printed numbers count as the same
    #[arg(long, default_value = "1e-6", value_parser = tolerance)]
    tolerance: f64,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| (0.0..1.0).contains(number)).ok_or("it must be at least 0, and less than 1")
}

fn command_for(binary: &Path, script: &Path, args: &[OsString]) -> Command {
    let mut command = Command::new(binary);
    command.arg0(script).args(args);
    command
}

pub fn bench(compiler: &Compiler<'_>, options: BenchOptions) -> Result<ExitCode, Failure> {
    let BenchOptions { file, args, json, runs, tolerance } = options;
    let (cache, start) = (Cache::open()?, Instant::now());
    let (program, binary) = (compiler.analyse(&file, Sources::read(&file)?)?, cache.scratch.path().join("program"));
    eprint!("{}{}", program.warnings, program.survey.sourced.notes);
    build::executable(compiler, &program, &cache, &binary)?;
    let (build_time, peer) =
        (start.elapsed(), Peer::new(&program, &file, &args, &compiler.options.package_path, &cache)?);
    let report = Report::measure(command_for(&binary, &file, &args), peer, build_time, runs, tolerance)?;
    print(if json { report.json() } else { report.text() }.as_bytes())?;
    if json && report.outputs_differ() {
        eprint!("The outputs differ at {}", report.first_difference());
    }
    Ok(ExitCode::from(u8::from(report.outputs_differ())))
}

/// `words` start with the script. The compiler must keep symbols.
pub fn profile(compiler: &Compiler<'_>, words: &[OsString], output: Option<&Path>) -> Result<ExitCode, Failure> {
    let (file, cache) = (Path::new(&words[0]), Cache::open()?);
    let (program, binary) = (compiler.analyse(file, Sources::read(file)?)?, cache.scratch.path().join("program"));
    eprint!("{}", program.warnings);
    let mut lowered = compiler.lower(&program)?;
    let profile = Profile::instrument(&program, &mut lowered.main, compiler.library)?;
    build::link_executable(compiler, &program, &lowered, &cache, &binary)?;
    let recording = Recording::prepare(&binary, profile.probes())?;

    let mut exit_code = ExitCode::FAILURE;
    let mut run_and_report = || {
        scratch::outlive_interrupts();
        let start = Instant::now();
        exit_code = run::to_the_end(&mut command_for(&binary, file, &words[1..]))?;
        profile.report(&recording, start.elapsed(), &|addresses| link::lines_at(&binary, addresses, &cache))
    };
    match output {
        // The place for the report is checked before the program runs.
        Some(output) => Writer { program: &program }.replace(output, |path| {
            std::fs::write(path, run_and_report()?).map_err(|error| Failure::io("write", output, &error))
        })?,
        None => eprint!("{}", run_and_report()?),
    }
    Ok(exit_code)
}
