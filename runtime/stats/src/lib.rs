//! R's random numbers, distributions and numerical methods for raot.
