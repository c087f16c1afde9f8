//! Random numbers that follow R's streams.

mod continuous;
mod discrete;
mod sample;
mod sampling;
mod seed;
mod small_generators;
pub(crate) mod stream;
mod tables;
mod variates;
