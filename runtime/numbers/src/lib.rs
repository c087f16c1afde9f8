//! Arithmetic, rounding and text conversion of doubles with R's exact results.
//!
//! Nothing here knows about R's values, so the compiler can fold constants with the code that
//! the runtime uses.

mod accumulate;
mod arithmetic;
pub mod compensated;
pub mod complex;
mod extended;
mod parse;
mod rounding;
mod text;
pub mod whole;

pub use accumulate::{Accumulator, mean, sum};
pub use arithmetic::{floor_divide, modulo, power};
pub use extended::Extended;
pub use parse::{parse_double, trim_number};
pub use rounding::{round, signif};
pub use text::{complex_to_string, double_to_string, double_to_string_with_penalty};

/// R's `NA_real_`: a NaN whose low word is 1954.
const NA: f64 = f64::from_bits(0x7FF8_0000_0000_07A2);
