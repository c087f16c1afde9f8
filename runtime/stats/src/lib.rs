//! R's random numbers, distributions and numerical methods for raot.

mod callback;
mod describe;
pub mod distributions;
pub mod numerical;
mod on_numbers;
pub mod optimise;
pub mod random;
mod recycle;
mod series;
pub mod special;
