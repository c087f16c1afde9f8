//! R's linear algebra and model fitting kernels for raot.
//!
//! [`numeric`] holds the algorithms. The other modules are builtins, which add R's shapes, names and messages.

mod chain;
mod cholesky;
mod clustering;
mod contingency;
mod inverse_factors;
pub mod linpack;
mod models;
mod norms;
mod numeric;
mod operand;
mod product;
mod qr;
mod small_products;
mod solve;
mod spectral;
