//! Instructions for R's scalars and stored arrays, which the translator and the passes both write.

mod arithmetic;
pub mod complex;
mod density;
mod lanes;
mod operations;
mod scalar;
pub mod small_algebra;
mod stored;

pub use lanes::InLanes;
pub use operations::{Setting, apply};
pub use scalar::{Class, INTEGER_BITS, Scalar};
pub use stored::{Stored, StoredForm, has_layout};
