//! Standard output and standard error, and the hooks through which connections and `sink` take part.

use std::cell::Cell;
use std::io::{ErrorKind, IsTerminal};
use std::sync::{Mutex, PoisonError};

use crate::{Result, Unwind, Value, bail, interrupt, outside_bytes};

const BUFFER_BYTES: usize = 1 << 16;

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

/// One for the process, so that a signal handler on any thread can write it out.
static BUFFER: Mutex<Vec<u8>> = Mutex::new(Vec::new());

thread_local! {
    static HOOKS: Cell<Option<Hooks>> = const { Cell::new(None) };
    static REDIRECTION: Cell<Option<Writer>> = const { Cell::new(None) };
    static IS_TERMINAL: bool = std::io::stdout().is_terminal();
}

pub fn set_hooks(hooks: Hooks) {
    HOOKS.set(Some(hooks));
}

/// Sends this thread's output to a host's console in place of the process's streams.
pub fn redirect(writer: Writer) {
    REDIRECTION.set(Some(writer));
}

fn with_buffer<T>(change: impl FnOnce(&mut Vec<u8>) -> T) -> T {
    let result = change(&mut BUFFER.lock().unwrap_or_else(PoisonError::into_inner));
    interrupt::end_if_signalled();
    result
}

/// For a signal handler: neither waits nor allocates. Says whether it got at the buffer.
pub(crate) fn flush_if_free() -> bool {
    BUFFER.try_lock().map(|mut buffer| write_all(1, &mut buffer)).is_ok()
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
    let buffered = with_buffer(|buffer| {
        buffer.extend_from_slice(bytes);
        buffer.len()
    });
    if buffered >= BUFFER_BYTES || IS_TERMINAL.with(|terminal| *terminal) { flush() } else { Ok(()) }
}

/// Writes where `message` writes.
pub fn write_error(text: &str) {
    if !matches!(diverted(2, text), Ok(true)) {
        // Both streams may share a file, so what came first goes first. A failure shows at the next flush.
        let _ = with_buffer(|buffer| write_all(1, buffer));
        let _ = write_all(2, &mut outside_bytes(text).into_owned());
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
    let Err(problem) = with_buffer(|buffer| write_all(1, buffer).inspect_err(|_| buffer.clear())) else {
        return Ok(());
    };
    if problem.kind() != ErrorKind::BrokenPipe {
        write_error(&format!("Error: cannot write to standard output: {problem}\n"));
    }
    Err(Unwind::Quit(1).into())
}

/// Removes from `bytes` what it has written.
fn write_all(descriptor: i32, bytes: &mut Vec<u8>) -> std::io::Result<()> {
    if let Some(writer) = REDIRECTION.get().filter(|_| !bytes.is_empty()) {
        writer(descriptor, bytes.as_ptr(), bytes.len());
        bytes.clear();
    }
    while !bytes.is_empty() {
        // SAFETY: the pointer and length are those of a live buffer.
        match usize::try_from(unsafe { libc::write(descriptor, bytes.as_ptr().cast(), bytes.len()) }) {
            Ok(written) => drop(bytes.drain(..written)),
            Err(_) if std::io::Error::last_os_error().kind() == ErrorKind::Interrupted => {}
            Err(_) => return Err(std::io::Error::last_os_error()),
        }
    }
    Ok(())
}
