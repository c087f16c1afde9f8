//! Runs the system's C compiler, linker and archiver. No argument passes through a shell.

mod bundle;
mod line_tables;
pub mod parts;
pub mod progress;

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;

use object::ReadCache;
use object::read::archive::ArchiveFile;

pub use self::line_tables::lines_at;
use crate::cache::Cache;
use crate::source::failure::Failure;

/// Where Debian keeps LLVM's tools. Its linker is several times quicker than the default one.
const LLVM_FOLDER: &str = "/usr/lib/llvm-22/bin";

/// The C library's `iconv` loads shared objects, so a static executable gets the runtime's in its place.
const STATIC: [&str; 2] = ["-static-pie", "-Wl,--wrap=iconv_open,--wrap=iconv,--wrap=iconv_close"];

/// LLVM's tool if it is installed, and otherwise the system's.
fn tool(llvm_name: &str, system_name: &str) -> Command {
    let path = Path::new(LLVM_FOLDER).join(llvm_name);
    Command::new(if path.exists() { path } else { system_name.into() })
}

/// As for `make`, `CC` may hold options after the command.
fn c_compiler() -> Command {
    let setting = std::env::var("CC").unwrap_or_default();
    let mut words =
        if Path::new(&setting).is_file() { vec![&*setting] } else { setting.split_whitespace().collect() }.into_iter();
    let mut command = Command::new(words.next().unwrap_or("cc"));
    command.args(words);
    command
}

fn linker(inputs: &[PathBuf], output: &Path) -> Command {
    let mut command = c_compiler();
    if Path::new(LLVM_FOLDER).join("ld.lld").exists() {
        command.args(["-B", LLVM_FOLDER, "-fuse-ld=lld", "-Wl,--icf=all"]);
    }
    command
        .args(inputs)
        .args(["-Wl,--gc-sections", "-Wl,--as-needed", "-static-libgcc", "-lm", "-pthread", "-o"])
        .arg(output);
    command
}

fn run(command: &mut Command) -> Result<(), Failure> {
    let name = command.get_program().to_string_lossy().into_owned();
    let advice = "Install a C compiler and binutils (on Debian: apt-get install gcc), or set CC.";
    let output =
        command.output().map_err(|error| Failure::new(format!("cannot run the linker `{name}`: {error}\n{advice}")))?;
    if output.status.success() {
        return Ok(());
    }
    let complaint: Vec<String> = String::from_utf8_lossy(&output.stderr).lines().take(20).map(str::to_owned).collect();
    Err(Failure::new(format!("`{name}` failed:\n{}", complaint.join("\n"))))
}

/// Gives the object file.
pub fn compile_c(source: &str, cache: &Cache) -> Result<PathBuf, Failure> {
    let path = cache.scratch_file("glue.c", source.as_bytes())?;
    run(c_compiler().args(["-c", "-O2", "-fPIC", "-w"]).arg(&path).arg("-o").arg(path.with_extension("o")))?;
    Ok(path.with_extension("o"))
}

/// With `interface`, the program stands in for R's library, and exports those symbols to the packages that it loads.
pub fn executable(
    inputs: &[PathBuf],
    output: &Path,
    keep_symbols: bool,
    is_static: bool,
    interface: &BTreeSet<String>,
) -> Result<(), Failure> {
    let mut command = linker(inputs, output);
    if !interface.is_empty() {
        command.arg(format!("-Wl,-soname,{}", crate::packages::R_LIBRARY));
    }
    for symbol in interface {
        command.args(["-u", symbol, "-Xlinker"]).arg(format!("--export-dynamic-symbol={symbol}"));
    }
    run(command.args((!keep_symbols).then_some("-s")).args(STATIC.iter().filter(|_| is_static)))
}

/// The symbol of Rust's handler of a failed allocation, whose name depends on Rust's version. The last input is the
/// runtime's archive.
pub fn allocation_handler_symbol(inputs: &[PathBuf]) -> Result<String, Failure> {
    let found = inputs.last().and_then(|path| {
        let data = ReadCache::new(std::fs::File::open(path).ok()?);
        let mut symbols = ArchiveFile::parse(&data).ok()?.symbols().ok()??.flatten();
        let symbol = symbols.find(|symbol| symbol.name().ends_with(b"__rust_alloc_error_handler"))?;
        Some(String::from_utf8_lossy(symbol.name()).into_owned())
    });
    found.ok_or_else(|| Failure::internal("the runtime's archive has no handler of failed allocations"))
}

/// Code for another program to link or to load, in which no symbol but `symbols` is global.
pub struct Library<'l> {
    pub inputs: &'l [PathBuf],
    pub symbols: &'l [String],
    /// A symbol whose references are to go to `__wrap_` and its name.
    pub wrapped: Option<&'l str>,
    /// Whether to keep what a debugger needs.
    pub debug: bool,
}

impl Library<'_> {
    /// One object with all of the runtime that the symbols need.
    pub fn object(&self, output: &Path) -> Result<(), Failure> {
        // lld would drop the tables for unwinding, or else keep all the code that they describe.
        let mut merge = Command::new("ld");
        merge
            .args(["-r", "--gc-sections", "--force-group-allocation"])
            .args(self.wrapped.map(|symbol| format!("--wrap={symbol}")))
            .args(self.symbols.iter().flat_map(|symbol| ["-u", symbol]));
        run(merge.args(self.inputs).arg("-o").arg(output))?;
        let mut hide = tool("llvm-objcopy", "objcopy");
        hide.args(["-R", ".llvmbc", "-R", ".llvmcmd"]).args((!self.debug).then_some("--strip-debug"));
        run(hide.args(self.symbols.iter().flat_map(|symbol| ["--keep-global-symbol", symbol])).arg(output))
    }

    pub fn archive(&self, output: &Path, cache: &Cache) -> Result<(), Failure> {
        let merged = cache.scratch.path().join("library.o");
        self.object(&merged)?;
        run(tool("llvm-ar", "ar").arg("rcsD").args([output, &merged]))
    }

    /// With `is_plugin`, it may use the symbols of the program that loads it.
    pub fn shared(&self, output: &Path, cache: &Cache, is_plugin: bool) -> Result<(), Failure> {
        let script = format!("{{ global: {}; local: *; }};", self.symbols.join("; "));
        let script = cache.scratch_file("exports.map", script.as_bytes())?;
        let to_linker = |option: &str, value: &OsStr| {
            ["-Xlinker", option, "-Xlinker"].map(OsString::from).into_iter().chain([value.into()])
        };
        // Its threads, and the destructors of its callers' threads, may outlive a `dlclose`. Without a soname, a client
        // would record the path that it was linked with.
        run(linker(self.inputs, output)
            .args(["-shared", "-Wl,-z,nodelete"])
            .args((!is_plugin).then_some("-Wl,-z,defs"))
            .args(self.wrapped.map(|symbol| format!("-Wl,--wrap={symbol}")))
            .args(to_linker("--version-script", script.as_os_str()))
            .args(to_linker("-soname", output.file_name().unwrap_or_default()))
            .args((!self.debug).then_some("-s")))
    }
}
