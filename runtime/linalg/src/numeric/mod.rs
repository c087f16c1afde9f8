//! Matrix algorithms on slices, which know nothing of R's values.
//!
//! Small problems run on kernels of this module, which also follow the sign conventions of LAPACK and LINPACK that
//! R users see. Large ones go to faer through `raot_dense`.

pub(crate) mod bidiagonal;
mod cached_product;
pub(crate) mod cholesky;
pub(crate) mod complex_schur;
pub(crate) mod condition;
pub(crate) mod general_eigen;
pub(crate) mod householder;
pub(crate) mod lu;
pub(crate) mod matrix;
pub(crate) mod product;
pub(crate) mod qr;
pub(crate) mod real_schur;
pub(crate) mod rounding_order;
pub(crate) mod scalar;
pub(crate) mod simd;
pub(crate) mod small_product;
pub(crate) mod svd;
pub(crate) mod symmetric_eigen;
pub(crate) mod triangular;

#[cfg(test)]
mod tests;
