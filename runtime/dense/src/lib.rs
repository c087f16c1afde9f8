//! Dense matrix kernels of the raot runtime, on faer.
