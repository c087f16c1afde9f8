//! Why the compiler stopped.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, PanicHookInfo, catch_unwind};
use std::path::Path;

use raot_syntax::Span;

use crate::source::Sources;
use crate::source::diagnostic::Diagnostic;

const INTERNAL: &str = "internal compiler error";

thread_local! {
    /// Where in the source this thread last worked. Zero stands for nowhere.
    static OFFSET: Cell<u32> = const { Cell::new(0) };
    static LAST_PANIC: Cell<String> = const { Cell::new(String::new()) };
}

/// Each stage calls this as it goes, so that an internal error can show the R code that led to it.
pub fn working_at(offset: u32) {
    if offset > 0 {
        OFFSET.set(offset);
    }
}

/// The panic hook: keeps the message for [`catching`].
pub fn keep_panic(panic: &PanicHookInfo<'_>) {
    LAST_PANIC.set(panic.to_string());
}

/// Makes a panic an internal error.
pub fn catching<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(Failure::internal(LAST_PANIC.take())))
}

/// Runs a stage on the program's own code. An internal error shows the line that it had reached.
pub fn locating<T>(sources: &Sources, stage: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    OFFSET.set(0);
    catching(stage).map_err(|Failure(text)| match OFFSET.get() {
        start @ 1.. if text.starts_with(&format!("error: {INTERNAL}")) => {
            let place = Diagnostic::error("raot failed at or just after this code", Span { start, end: start + 1 });
            Failure(text + &place.render(sources))
        }
        _ => Failure(text),
    })
}

/// Text for standard error. The compiler exits with 1 after it.
#[derive(Debug)]
pub struct Failure(pub String);

impl Failure {
    pub fn new(message: impl std::fmt::Display) -> Self {
        Self(format!("error: {message}\n"))
    }

    pub fn io(action: &str, path: &Path, error: &std::io::Error) -> Self {
        Self::new(format!("cannot {action} {}: {error}", path.display()))
    }

    /// The message alone, to be part of another.
    pub fn reason(&self) -> &str {
        self.0.trim_start_matches("error: ").trim_end()
    }

    /// A fault of raot's own.
    pub fn internal(detail: impl std::fmt::Display) -> Self {
        Self::new(format!("{INTERNAL}: {detail}\nThis is a fault in raot. Building with -O0 may avoid it."))
    }
}
