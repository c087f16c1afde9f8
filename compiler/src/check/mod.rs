//! Finds the calls of a resolved program that cannot succeed, so that the build reports them.

pub mod doomed;
pub mod missing;
