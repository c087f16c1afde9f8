//! The runtime that raot links into compiled R programs: every crate of builtins, as one archive.
#![cfg(feature = "builtins")]

mod allocator;
mod dialect;
mod embed;
mod profile;

use raot_capi as _;
use raot_control as _;
use raot_graphics as _;
use raot_io as _;
use raot_lanes as _;
use raot_language as _;
use raot_linalg as _;
use raot_operators as _;
use raot_output as _;
use raot_stats as _;
use raot_text as _;
use raot_time as _;
use raot_vectors as _;
