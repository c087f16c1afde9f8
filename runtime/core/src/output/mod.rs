//! Where printed text goes, and how long it waits.

pub mod console;
pub mod held;
