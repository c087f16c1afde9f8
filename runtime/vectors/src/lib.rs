//! Building, rearranging, sorting and matching R's vectors, matrices and arrays.
#![forbid(unsafe_code)]

mod bind;
pub mod binning;
mod combine;
mod construct;
mod diagonal;
mod distinct;
mod elements;
mod hashing;
mod leaf_names;
mod margins;
mod ordering;
mod permute;
mod pretty;
pub mod radix;
mod ranges;
mod repeat;
mod slices;
mod sort_keys;
pub mod unstable_sorts;
