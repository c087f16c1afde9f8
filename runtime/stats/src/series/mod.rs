//! The inner loops of time series models.

mod filters;
mod holt_winters;
mod kalman;
mod stl;
