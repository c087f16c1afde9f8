//! Errors, warnings and interrupts: how they are signalled, whom they name and how they are reported.

pub mod blame;
pub mod condition;
pub mod error;
pub mod interrupt;
pub mod report;
pub mod uncaught;
