//! The processes of package parallel: forked jobs, and the workers of clusters.
//!
//! The library's R code decides what runs where. These modules start processes and carry bytes between them.

mod affinity;
mod channel;
mod fork;
mod jobs;
mod mpi;
mod ranks;
mod workers;
