//! Matrix algorithms on slices, which know nothing of R's values.
//!
//! Small and middling problems run on kernels of this module, which also follow the sign conventions of LAPACK and LINPACK that
//! R users see. Large ones go to faer through `raot_dense`.

pub(crate) mod bidiagonal;
mod cached_lu;
mod cached_product;
pub(crate) mod cholesky;
pub(crate) mod complex_schur;
mod condensed;
pub(crate) mod condition;
mod cross_product;
mod divided;
pub(crate) mod general_eigen;
pub(crate) mod householder;
pub(crate) mod lu;
pub(crate) mod matrix;
mod octet;
pub(crate) mod product;
pub(crate) mod qr;
pub(crate) mod real_schur;
pub(crate) mod reflections;
pub(crate) mod rounding_order;
pub(crate) mod scalar;
mod secular;
pub(crate) mod simd;
pub(crate) mod small_product;
pub(crate) mod structure;
mod substitution;
pub(crate) mod svd;
pub(crate) mod symmetric_eigen;
pub(crate) mod transpose;
pub(crate) mod triangular;
mod vector_product;

#[cfg(test)]
mod tests;
