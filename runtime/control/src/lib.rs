//! Conditions, the debugger, the session's settings, the apply family, other processes and the hot paths of data frames.

mod conditions;
mod debugger;
mod frames;
mod functionals;
mod parallel;
mod session;
