//! Standard output and standard error, and the hooks through which connections and `sink` take part.

use std::cell::Cell;
use std::io::{ErrorKind, IsTerminal};

use crate::output::held;
use crate::{Error, Result, Unwind, Value, bail, outside_bytes};

/// What the connection code adds, once a program opens one or diverts output.
#[derive(Clone, Copy)]
pub struct Hooks {
    /// Offered all text for standard output (1) or standard error (2). Answers whether a `sink` took it.
    pub divert: fn(i32, &str) -> Result<bool>,
    /// Writes to a connection whose number is above 2.
    pub write: fn(&Value, &str) -> Result<()>,
}

/// Takes bytes for standard output (1) or standard error (2).
pub type Writer = extern "C" fn(std::ffi::c_int, *const u8, usize);

thread_local! {
    static HOOKS: Cell<Option<Hooks>> = const { Cell::new(None) };
    static REDIRECTION: Cell<Option<Writer>> = const { Cell::new(None) };
    static HAS_WRITTEN: Cell<bool> = const { Cell::new(false) };
    static IS_TERMINAL: bool = std::io::stdout().is_terminal();
}

pub fn set_hooks(hooks: Hooks) {
    HOOKS.set(Some(hooks));
}

/// Sends this thread's output to a host's console in place of the process's streams.
#[inline]
pub fn redirect(writer: Option<Writer>) {
    REDIRECTION.set(writer);
}

fn diverted(stream: i32, text: &str) -> Result<bool> {
    HOOKS.get().map_or(Ok(false), |hooks| (hooks.divert)(stream, text))
}

/// Writes where `print` and `cat` write.
pub fn write(text: &str) -> Result<()> {
    if crate::speculating() {
        return Err(Unwind::Abandoned.into());
    }
    if diverted(1, text)? { Ok(()) } else { write_bytes(&outside_bytes(text)) }
}

/// Writes to the process's standard output, past any `sink`.
pub fn write_bytes(bytes: &[u8]) -> Result<()> {
    if redirected(1, bytes) {
        return Ok(());
    }
    HAS_WRITTEN.set(true);
    held::write(1, bytes).map_err(give_up)?;
    if IS_TERMINAL.with(|terminal| *terminal) { flush() } else { Ok(()) }
}

fn redirected(stream: i32, bytes: &[u8]) -> bool {
    REDIRECTION.get().map(|writer| writer(stream, bytes.as_ptr(), bytes.len())).is_some()
}

/// Writes where `message` writes.
pub fn write_error(text: &str) {
    let bytes = outside_bytes(text);
    if !matches!(diverted(2, text), Ok(true)) && !redirected(2, &bytes) {
        // Both streams may share a file, so what came first goes first. A failure shows at the next flush.
        let _ = held::flush(1);
        let _ = held::write_now(2, &mut &*bytes);
    }
}

/// Writes to any connection.
pub fn write_to(connection: &Value, text: &str) -> Result<()> {
    match (connection.as_i32(), HOOKS.get()) {
        (Some(1), _) => write(text),
        (Some(2), _) => {
            write_error(text);
            Ok(())
        }
        (Some(3..), Some(hooks)) => (hooks.write)(connection, text),
        _ => bail!("invalid connection"),
    }
}

/// Call it before reading standard input, sleeping or forking.
pub fn flush() -> Result<()> {
    held::flush(1).map_err(give_up)
}

/// The same if this thread has written since it last asked, which spares a library's calls the lock.
#[inline]
pub fn flush_if_written() -> Result<()> {
    if HAS_WRITTEN.replace(false) { flush() } else { Ok(()) }
}

/// Ends the program, as nobody will see its output.
#[cold]
fn give_up(problem: std::io::Error) -> Error {
    held::discard(1);
    if problem.kind() != ErrorKind::BrokenPipe {
        write_error(&format!("Error: cannot write to standard output: {problem}\n"));
    }
    Unwind::Quit(1).into()
}
