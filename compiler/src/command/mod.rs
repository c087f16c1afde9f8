//! The command line.

mod build;
mod library;
mod measure;
mod output;
mod run;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue};
use clap::{Args, CommandFactory, Parser, ValueEnum};
use typed_arena::Arena;

use self::output::print;
use crate::codegen::Cpu;
use crate::driver::{Compiler, Options, Product};
use crate::library::Library;
use crate::source::Sources;
use crate::source::failure::Failure;
use crate::tools::{explain, reference};

/// An ahead-of-time compiler for R.
#[derive(Parser)]
#[command(name = "raot", version)]
pub enum Command {
    /// Compile a script to a standalone executable, a C library or a Python wheel
    Build {
        /// The R script
        file: PathBuf,
        /// Where to write the result [default: the script's name without .R; standard output for text]. For a wheel, its folder
        #[arg(short, long)]
        output: Option<PathBuf>,
        /// What to write
        #[arg(long, value_enum, default_value_t = Emit::Exe)]
        emit: Emit,
        /// Also list the packages, libraries and files that go into the result, with their versions and licences
        #[arg(long)]
        list_embedded: bool,
        /// The version of the Python package [default: one that changes with its content]
        #[arg(long, value_name = "VERSION", value_parser = crate::export::python::wheel::parse_version)]
        wheel_version: Option<String>,
        #[command(flatten)]
        settings: Settings,
    },
    /// Compile a script, or take it from the cache, and run it
    Run {
        #[command(flatten)]
        settings: Settings,
        /// R code to run in place of a script; may be given several times
        #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true)]
        code: Vec<String>,
        /// The script, unless there is -e, and then its arguments
        #[arg(value_name = "FILE", trailing_var_arg = true, required_unless_present = "code")]
        words: Vec<OsString>,
    },
    /// Report every problem in a script without building it
    Check {
        /// The R script
        file: PathBuf,
        #[command(flatten)]
        settings: Settings,
    },
    /// Show the inferred types, which loops run unboxed or fused, and why the others do not
    Explain {
        /// The R script
        file: PathBuf,
        #[command(flatten)]
        settings: Settings,
    },
    /// Time a compiled script, beside Rscript if that is installed, and compare their output
    Bench {
        #[command(flatten)]
        bench: measure::BenchOptions,
        #[command(flatten)]
        settings: Settings,
    },
    /// Run a script, and report its time by function and line, the share that ran boxed, and the guards that failed
    Profile {
        /// Where to write the report [default: standard error]
        #[arg(short, long)]
        output: Option<PathBuf>,
        #[command(flatten)]
        settings: Settings,
        /// The script, and then its arguments
        #[arg(value_name = "FILE", trailing_var_arg = true, required = true)]
        words: Vec<OsString>,
    },
    /// List the supported functions and their known differences from R, as Markdown
    Reference,
    /// Write a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Write the manual page
    Man,
}

#[derive(Args)]
pub struct Settings {
    /// The one processor to make code for: native, portable, x86-64-v2, -v3 or -v4, or a name such as haswell or znver4
    /// [default: for build, a version for each level of x86-64; otherwise native]
    #[arg(long, value_parser = Cpu::named)]
    cpu: Option<Cpu>,
    /// -O0 leaves every value boxed
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 2, value_parser = clap::value_parser!(u8).range(0..=3))]
    level: u8,
    /// Keep symbols and R line numbers for gdb and perf
    #[arg(short = 'g')]
    debug: bool,
    /// Make an executable with no dynamic dependency at all
    #[arg(long = "static")]
    is_static: bool,
    /// Let an R function that raot lacks fail when it is called, not at compile time
    #[arg(long)]
    allow_missing: bool,
    /// A folder of packages, installed or as source, to search before R's libraries; may be given several times
    #[arg(long, value_name = "FOLDER")]
    package_path: Vec<PathBuf>,
    /// A package to take in though the script does not name it; may be given several times
    #[arg(long = "package", value_name = "NAME")]
    packages: Vec<String>,
    /// Leave the system's libraries that packages need, such as ICU or a BLAS, out of the executable
    #[arg(long)]
    system_libraries: bool,
    /// A data file, or a folder of them, to put into the program, which reads it by its path; may be given several times
    #[arg(long, value_name = "FILE")]
    embed: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    Exe,
    Static,
    Shared,
    Python,
    Object,
    Asm,
    Llvm,
    Ir,
    /// A shared library whose function `entry` the R package calls
    #[value(hide = true)]
    Session,
}

impl Settings {
    fn options(self, product: Product) -> Options {
        let Self { cpu, level, debug, is_static, allow_missing, package_path, packages, system_libraries, embed } =
            self;
        let (optimise, takes_shared_objects) = (level > 0, product == Product::Executable && !is_static);
        Options {
            optimise,
            allow_missing,
            cpu: cpu.unwrap_or_else(Cpu::native),
            debug,
            is_static,
            package_path,
            packages,
            takes_shared_objects,
            system_libraries,
            product,
            embedded: embed,
        }
    }
}

impl Command {
    /// Exits with 2 for a combination of options that makes no sense.
    pub fn from_arguments() -> Self {
        let command = Self::try_parse().unwrap_or_else(|mut error| {
            let is_script = |word: &String| word.to_lowercase().ends_with(".r");
            if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
                && is_script(word)
            {
                let tip = format!("to run it, use 'raot run {word}'");
                error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
            }
            error.exit()
        });
        if matches!(&command, Self::Build { emit, settings, .. } if settings.is_static && *emit != Emit::Exe) {
            let message = "--static is for executables; for a static library use --emit static";
            Self::command().error(clap::error::ErrorKind::ArgumentConflict, message).exit();
        }
        if matches!(&command, Self::Build { emit, wheel_version: Some(_), .. } if *emit != Emit::Python) {
            Self::command()
                .error(clap::error::ErrorKind::ArgumentConflict, "--wheel-version needs --emit python")
                .exit();
        }
        command
    }

    pub fn execute(self) -> Result<ExitCode, Failure> {
        let (library, arena) = (Library::load()?, Arena::new());
        let compiler = |options: Options| Compiler { library: &library, arena: &arena, options };
        match self {
            Self::Build { file, output, emit, list_embedded, wheel_version, settings } => {
                let product = match emit {
                    Emit::Static | Emit::Shared => Product::Library,
                    Emit::Python => Product::Wheel,
                    Emit::Session => Product::Session,
                    _ => Product::Executable,
                };
                // Only a session's code is certain to run where it is built.
                let cpu = settings.cpu.clone().or_else(|| (emit != Emit::Session).then(Cpu::any));
                let mut options = Settings { cpu, ..settings }.options(product);
                options.takes_shared_objects &= emit != Emit::Object;
                build::build(&compiler(options), &file, output, emit, list_embedded, wheel_version.as_deref())?;
            }
            Self::Run { settings, code, words } => {
                return run::run(&compiler(settings.options(Product::Executable)), &code, words);
            }
            Self::Check { file, settings } => {
                let program = compiler(settings.options(Product::Executable)).analyse(&file, Sources::read(&file)?)?;
                eprint!("{}{}", program.warnings, program.survey.sourced.notes);
            }
            Self::Explain { file, settings } => {
                let compiler = compiler(settings.options(Product::Executable));
                let program = compiler.analyse(&file, Sources::read(&file)?)?;
                print(explain::explain(&program, &compiler.lower_program(&program)?, &library)?.as_bytes())?;
            }
            Self::Bench { bench, settings } => {
                return measure::bench(&compiler(settings.options(Product::Executable)), bench);
            }
            Self::Profile { output, settings, words } => {
                let options = Settings { debug: true, ..settings }.options(Product::Executable);
                return measure::profile(&compiler(options), &words, output.as_deref());
            }
            Self::Reference => print(reference::page(&library)?.as_bytes())?,
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "raot", &mut script);
                print(&script)?;
            }
            Self::Man => print(&man_page().map_err(Failure::internal)?)?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// One page, with a section for each command.
fn man_page() -> std::io::Result<Vec<u8>> {
    let (mut page, command) = (Vec::new(), Command::command());
    let whole = clap_mangen::Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    for part in command.get_subcommands() {
        let mut options = Vec::new();
        clap_mangen::Man::new(part.clone()).render_options_section(&mut options)?;
        let heading =
            format!(".SH \"RAOT {}\"\n{}", part.get_name().to_uppercase(), part.get_about().unwrap_or_default());
        page.extend(String::from_utf8_lossy(&options).replace(".SH OPTIONS", &heading).bytes());
    }
    Ok(page)
}
