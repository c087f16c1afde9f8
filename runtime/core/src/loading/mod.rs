//! Turns what the compiler wrote into a running program.

pub mod bundle;
pub mod entrance;
pub mod program;
pub mod shared_code;
pub mod unit;
