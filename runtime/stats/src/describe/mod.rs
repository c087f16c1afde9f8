//! Descriptive statistics and smoothers.

mod association;
mod covariance;
mod lowess;
mod order;
mod series;
mod smoothers;
