//! Why the compiler stopped.

use std::path::Path;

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
        Self::new(format!(
            "internal compiler error: {detail}\nThis is a fault in raot. Building with -O0 may avoid it."
        ))
    }
}
