//! Conditions, the session's settings, the apply family and the hot paths of data frames.

mod conditions;
mod frames;
mod functionals;
mod session;
