//! Random numbers that follow R's streams.

pub mod continuous;
pub mod discrete;
pub mod largest;
mod sample;
pub mod sampling;
mod seed;
mod small_generators;
pub mod stream;
pub mod tables;
mod variates;

pub use seed::{borrow_seed, return_seed};
