//! The program's command line and locale, and other programs run through the shell.

use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{ChildStdin, Command, Stdio};

use raot_core::{Result, Str, Value, builtin, console, error, outside_bytes};

use crate::connection::{Connection, description, flush_all};
use crate::stream::{Input, Output, Sequential, reason};
use crate::time_limit;

/// The arguments of the program. Without `trailingOnly`, those that `Rscript` would add come first.
/// Differs from R: the first is the executable, which `--file=` names too. R leaves open what it is.
#[builtin(name = "commandArgs")]
fn command_args(
    #[name = "trailingOnly"]
    #[default = "FALSE"]
    trailing_only: bool,
) -> Vec<Str> {
    let mut given = std::env::args_os().map(|argument| Str::from_bytes(argument.as_bytes()));
    let program = given.next().unwrap_or_default();
    let mut arguments = Vec::new();
    if !trailing_only {
        arguments.extend([program.as_str(), "--no-echo", "--no-restore", &format!("--file={program}")].map(Str::new));
        arguments.extend((given.len() > 0).then(|| Str::new("--args")));
    }
    arguments.extend(given);
    arguments
}

/// The command writes to the same files and streams, so what the program has written goes first.
fn shell(command: &str) -> Result<Command> {
    console::flush()?;
    flush_all();
    let mut shell = Command::new("/bin/sh");
    shell.arg("-c").arg(std::ffi::OsStr::from_bytes(&outside_bytes(command)));
    Ok(shell)
}

/// Runs a command and gives its exit status, with the lines of its output if they are to be captured.
/// The status is `NULL` if it took more than `timeout` seconds, unless that is zero.
#[builtin(name = ".run_shell")]
fn run_shell(command: Str, capture: bool, timeout: usize) -> Result<Value> {
    let mut shell = shell(&command)?;
    let stdout = if capture { Stdio::piped() } else { Stdio::inherit() };
    shell.stdin(Stdio::inherit()).stdout(stdout).stderr(Stdio::inherit());
    let finished = match timeout {
        0 => shell.output().map(|finished| (Some(finished.status), finished.stdout)),
        seconds => time_limit::run(&mut shell, seconds as u64)?,
    };
    let (status, output) = finished.map_err(|problem| error!("cannot run '{command}': {}", reason(&problem)))?;
    // R takes a captured command that a signal has ended for a success.
    let status = status.map(|status| status.code().or(status.signal().filter(|_| !capture)).unwrap_or(0));
    let lines = output.split_inclusive(|&byte| byte == b'\n');
    let lines = lines.map(|line| Str::from_bytes(line.strip_suffix(b"\n").unwrap_or(line)));
    Ok(Value::named_list([("status", status.into()), ("lines", lines.collect())]))
}

struct CommandInput(ChildStdin);

impl Write for CommandInput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Output for CommandInput {}

/// A connection to the output or the input of a shell command.
#[builtin(name = "pipe", uses = "connection")]
fn pipe(
    #[name = "description"] command: &Value,
    #[default = "\"\""] open: Str,
    #[default = "getOption(\"encoding\")"] encoding: Option<Str>,
) -> Result<Value> {
    let connection = Connection::new("pipe", &description(command)?, "r").opened_by(|connection, mode| {
        let mut shell = shell(&connection.description)?;
        let child = if mode.writes() { shell.stdin(Stdio::piped()) } else { shell.stdout(Stdio::piped()) }.spawn();
        let mut child = child.map_err(|problem| error!("cannot open the connection: {}", reason(&problem)))?;
        connection.input = child.stdout.take().map(|output| Input::new(Sequential(output)));
        connection.output = child.stdin.take().map(|input| Box::new(CommandInput(input)) as Box<dyn Output>);
        connection.child = Some(child);
        Ok(())
    });
    connection.publish(&open, encoding)
}
