//! R's random numbers, distributions and numerical methods for raot.

mod callback;
mod describe;
mod distributions;
mod numerical;
mod optimise;
mod random;
mod recycle;
mod series;
mod special;
