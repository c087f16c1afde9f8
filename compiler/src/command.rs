//! The command line.

use std::ffi::OsString;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Parser, ValueEnum};
use typed_arena::Arena;

use crate::cache::{self, Cache};
use crate::codegen::{self, Cpu, Format};
use crate::driver::{Compiler, Options};
use crate::failure::Failure;
use crate::library::Library;
use crate::link;
use crate::source::Sources;
use crate::tools::{bench, explain, reference};

/// An ahead-of-time compiler for R.
#[derive(Parser)]
#[command(name = "raot", version)]
pub enum Command {
    /// Compile a script to a standalone executable
    Build {
        file: PathBuf,
        /// Where to write the result [default: the script's name without .R; standard output for text]
        #[arg(short, long)]
        output: Option<PathBuf>,
        /// What to write
        #[arg(long, value_enum, default_value_t = Emit::Exe)]
        emit: Emit,
        #[command(flatten)]
        settings: Settings,
    },
    /// Compile a script and run it
    Run {
        #[command(flatten)]
        settings: Settings,
        file: PathBuf,
        /// Passed to the script
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Report every problem in a script without building it
    Check { file: PathBuf },
    /// Show the inferred types, which loops run unboxed or fused, and why the others do not
    Explain { file: PathBuf },
    /// Time a compiled script, beside Rscript if that is installed, and compare their output
    Bench {
        file: PathBuf,
        /// Write the figures as JSON
        #[arg(long)]
        json: bool,
        /// How often to run each; the shortest time counts
        #[arg(long, default_value_t = 5)]
        runs: u32,
        #[command(flatten)]
        settings: Settings,
    },
    /// List the supported functions and their known differences from R, as Markdown
    Reference,
}

#[derive(Args)]
pub struct Settings {
    /// The processor to make code for: native, portable, or one of LLVM's names
    #[arg(long, default_value = "native")]
    cpu: String,
    /// -O0 leaves every value boxed
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 2, value_parser = clap::value_parser!(u8).range(0..=3))]
    level: u8,
    /// Keep symbols for gdb and perf
    #[arg(short = 'g')]
    debug: bool,
    /// Let an R function that raot lacks fail when it is called, not at compile time
    #[arg(long)]
    allow_missing: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    Exe,
    Object,
    Asm,
    Llvm,
    Ir,
}

impl Settings {
    fn options(&self) -> Options {
        Options { optimise: self.level > 0, allow_missing: self.allow_missing, cpu: Cpu::named(&self.cpu) }
    }
}

impl Command {
    pub fn execute(self) -> Result<ExitCode, Failure> {
        let (library, arena) = (Library::load()?, Arena::new());
        let compiler = |options: Options| Compiler { library: &library, arena: &arena, options };
        match self {
            Self::Build { file, output, emit, settings } => {
                build(&compiler(settings.options()), &file, output, emit, &settings)?
            }
            Self::Run { settings, file, arguments } => {
                let cache = Cache::open()?;
                let binary = cache.scratch.path().join("program");
                build(&compiler(settings.options()), &file, Some(binary.clone()), Emit::Exe, &settings)?;
                let status = std::process::Command::new(&binary)
                    .args(arguments)
                    .status()
                    .map_err(|error| Failure::io("run", &binary, &error))?;
                return Ok(ExitCode::from(status.code().unwrap_or(1) as u8));
            }
            Self::Check { file } => {
                eprint!("{}", compiler(Options::for_analysis()).analyse(&file, Sources::read(&file)?)?.warnings)
            }
            Self::Explain { file } => {
                let program = compiler(Options::for_analysis()).analyse(&file, Sources::read(&file)?)?;
                print_quietly(explain::explain(&program, &library).as_bytes());
            }
            Self::Bench { file, json, runs, settings } => {
                let (cache, start) = (Cache::open()?, std::time::Instant::now());
                let binary = cache.scratch.path().join("program");
                build(&compiler(settings.options()), &file, Some(binary.clone()), Emit::Exe, &settings)?;
                let report = bench::Report::measure(&file, &binary, start.elapsed(), runs)?;
                print_quietly(if json { report.json() } else { report.text() }.as_bytes());
                return Ok(ExitCode::from(u8::from(report.outputs_differ())));
            }
            Self::Reference => print_quietly(reference::page(&library)?.as_bytes()),
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// A reader that stops early, such as `head`, is no fault.
fn print_quietly(text: &[u8]) {
    let _ = std::io::Write::write_all(&mut std::io::stdout(), text);
}

fn build(
    compiler: &Compiler<'_>,
    file: &Path,
    output: Option<PathBuf>,
    emit: Emit,
    settings: &Settings,
) -> Result<(), Failure> {
    let program = compiler.analyse(file, Sources::read(file)?)?;
    eprint!("{}", program.warnings);
    if matches!(emit, Emit::Asm | Emit::Llvm | Emit::Ir) {
        let (unit, _) = compiler.lower_program(&program)?;
        let format = if emit == Emit::Asm { Format::Assembly } else { Format::Llvm };
        let text = match emit {
            Emit::Ir => unit.module.to_string().into_bytes(),
            _ => [codegen::typed(&unit, &compiler.options.cpu, format)?, codegen::boxed(&unit, None, format)?].concat(),
        };
        let Some(output) = output else {
            print_quietly(&text);
            return Ok(());
        };
        return replace(file, &output, 0o644, |path| {
            std::fs::write(path, text).map_err(|error| Failure::io("write", path, &error))
        });
    }
    let stem = Path::new(file.file_stem().unwrap_or_default());
    let cache = Cache::open()?;
    let inputs = compiler.objects(&compiler.lower(&program)?, &cache)?;
    match emit {
        Emit::Object => replace(file, &output.unwrap_or_else(|| stem.with_added_extension("o")), 0o644, |path| {
            link::object(&inputs, path)
        }),
        _ => replace(file, &output.unwrap_or_else(|| stem.to_owned()), 0o755, |path| {
            link::executable(&inputs, path, settings.debug)
        }),
    }
}

/// Makes a file beside `output` and then moves it there, so that a failure leaves an older one whole.
fn replace(
    source: &Path,
    output: &Path,
    mode: u32,
    make: impl FnOnce(&Path) -> Result<(), Failure>,
) -> Result<(), Failure> {
    if output.canonicalize().is_ok_and(|own| source.canonicalize().is_ok_and(|source| source == own)) {
        return Err(Failure::new(format!(
            "the output would overwrite the source {}; choose another with -o",
            source.display()
        )));
    }
    let unwritable = |error: std::io::Error| Failure::io("write", output, &error);
    let temporary = cache::beside(output).map_err(unwritable)?.into_temp_path();
    make(&temporary)?;
    std::fs::set_permissions(&temporary, std::fs::Permissions::from_mode(mode)).map_err(unwritable)?;
    temporary.persist(output).map_err(|error| unwritable(error.error))
}
