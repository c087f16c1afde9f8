//! What the raot compiler and its runtime agree on: the bits of a value, and the image of a compiled unit.
#![forbid(unsafe_code)]

pub mod bits;
pub mod image;
pub mod operator;
pub mod profile;
pub mod serial;
pub mod typed;
