//! The files that a program which is built for `raot profile` keeps beside itself, by their extensions.
//!
//! Addresses are counted from that of [`ANCHOR`], and words are 64 bits in the machine's order.

/// Words: where the program's own code starts and ends, then one for each counter. The compiler makes the file.
pub const COUNTS: &str = "counts";
pub const FIRST_COUNTER: usize = 2;
/// For each sample, words: its nanoseconds, the number of its frames, and their addresses from the innermost.
pub const SAMPLES: &str = "samples";
/// Lines: a counter's number, a space, and what a variable held when that first counted.
pub const SIGHTINGS: &str = "sightings";

pub const ANCHOR: &str = "raot_profile_start";
