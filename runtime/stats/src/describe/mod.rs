//! Descriptive statistics and smoothers.

mod association;
mod covariance;
mod lowess;
mod order;
mod smoothers;
mod smoothing_spline;

pub(crate) use lowess::biweights;
