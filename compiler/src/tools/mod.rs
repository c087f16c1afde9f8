//! The commands that report on a program or on the library, and build nothing to keep.

pub mod bench;
pub mod embedded;
pub mod explain;
mod guards;
pub mod profile;
pub mod reference;
