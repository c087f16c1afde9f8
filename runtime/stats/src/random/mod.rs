//! Random numbers that follow R's streams.

mod continuous;
mod discrete;
mod sample;
mod sampling;
mod seed;
pub(crate) mod stream;
mod tables;
mod variates;
