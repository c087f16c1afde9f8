//! Code as data, environments, the call stack and S4 dispatch.
//!
//! Source code never runs here. The evaluator serves only language objects that a program hands to `eval`.
#![forbid(unsafe_code)]

mod code;
mod deparse;
mod environments;
mod evaluator;
mod frames;
mod functions;
mod matching;
mod parse;
mod s3;
mod s4;
mod source_references;

pub use deparse::{Control, deparse, deparse_with};
pub use environments::{environment_label, listed_names, package_of, to_environment};
pub use evaluator::{arguments, delay, evaluate, stepping};
