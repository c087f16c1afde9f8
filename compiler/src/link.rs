//! Runs the system's linker.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::failure::Failure;

/// Where Debian keeps LLVM's linker, which is several times quicker than the default one.
const LLD_FOLDER: &str = "/usr/lib/llvm-22/bin";

fn driver() -> Command {
    let mut command = Command::new(std::env::var_os("CC").unwrap_or_else(|| "cc".into()));
    if Path::new(LLD_FOLDER).join("ld.lld").exists() {
        command.args(["-B", LLD_FOLDER, "-fuse-ld=lld"]);
    }
    command
}

fn run(mut command: Command) -> Result<(), Failure> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.output().map_err(|error| {
        Failure::new(format!(
            "cannot run the linker `{name}`: {error}\nInstall a C compiler (on Debian: apt-get install gcc), or set CC."
        ))
    })?;
    if output.status.success() {
        return Ok(());
    }
    let complaint: Vec<String> = String::from_utf8_lossy(&output.stderr).lines().take(20).map(str::to_owned).collect();
    Err(Failure::new(format!("the linker `{name}` failed:\n{}", complaint.join("\n"))))
}

pub fn executable(inputs: &[PathBuf], output: &Path, keep_symbols: bool) -> Result<(), Failure> {
    let mut command = driver();
    command
        .args(inputs)
        .args(["-Wl,--gc-sections", "-Wl,--as-needed", "-static-libgcc", "-lm", "-pthread", "-o"])
        .arg(output);
    command.args((!keep_symbols).then_some("-s"));
    run(command)
}

/// One object that holds the program and all of the runtime that it needs.
pub fn object(inputs: &[PathBuf], output: &Path) -> Result<(), Failure> {
    let mut command = driver();
    command.args(inputs).args(["-r", "-nostdlib", "-Wl,--gc-sections", "-Wl,-u,main", "-o"]).arg(output);
    run(command)
}
