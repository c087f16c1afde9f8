//! The runtime's only contact with faer: large dense kernels on column-major slices.
//!
//! Nothing here is generic, so faer is instantiated once and editing a builtin does not compile it again.
//! Each function takes the most threads it may use and picks fewer where the work is too small to pay for them.
//! Shapes that do not conform are a fault of the caller, and panic.

mod threads;
mod view;

use faer::diag::{DiagMut, DiagRef};
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::cholesky::llt::factor as llt;
use faer::linalg::evd::{self, ComputeEigenvectors, SelfAdjointEvdParams};
use faer::linalg::lu::partial_pivoting::factor as pivoted_lu;
use faer::linalg::matmul::triangular::BlockStructure;
use faer::linalg::svd::{ComputeSvdVectors, SvdParams};
use faer::linalg::{matmul, triangular_inverse, triangular_solve};
use faer::{Accum, Auto, MatMut, MatRef, Par, Spec};

pub use threads::for_each_task;
use threads::with_threads;
pub use view::{View, ViewMut};

/// Why a decomposition gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The leading minor of this order is not positive definite.
    NotPositiveDefinite(usize),
    /// The iteration did not converge.
    NoConvergence,
    /// There is no memory for the workspace.
    OutOfMemory,
}

/// What a product does with its destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Update {
    /// Overwrites it without reading it.
    Replace,
    Add,
    Subtract,
}

impl Update {
    fn to_faer(self) -> (Accum, f64) {
        match self {
            Update::Replace => (Accum::Replace, 1.0),
            Update::Add => (Accum::Add, 1.0),
            Update::Subtract => (Accum::Add, -1.0),
        }
    }
}

/// The part of a square matrix that holds a triangular one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Triangle {
    Upper,
    Lower,
    /// The strict upper part, with ones implied on the diagonal.
    UnitUpper,
    /// The strict lower part, with ones implied on the diagonal.
    UnitLower,
}

/// Multiply-adds that one more thread needs to pay for waking it, in a product.
const PRODUCT_GRAIN: usize = 3_000_000;
/// Between these many multiply-adds, a product is too short for that, and goes in pieces to threads that are awake.
const SHORT_PRODUCTS: std::ops::Range<usize> = 400_000..2_000_000_000;
/// From these many, each further piece would pack the other factor again at some cost, so a thread gets one.
const LONG_PIECES: usize = 40_000_000;
/// The same for a factorisation, which synchronises its threads many times.
const FACTOR_GRAIN: usize = 30_000_000;
/// The same for the spectral decompositions, whose reductions synchronise once per column.
const SPECTRAL_GRAIN: usize = 150_000_000;
/// The order at which divide and conquer hands over to the QR iteration. faer's own 128 is slower.
const LEAF: usize = 24;

fn volume(a: usize, b: usize, c: usize) -> usize {
    a.saturating_mul(b).saturating_mul(c)
}

fn workspace(request: StackReq) -> Result<MemBuffer, Failure> {
    MemBuffer::try_new(request).map_err(|_| Failure::OutOfMemory)
}

/// Updates `out` with the product of `a` and `b`.
pub fn multiply(out: ViewMut<'_>, update: Update, a: View<'_>, b: View<'_>, threads: usize) {
    let ((accumulate, factor), volume) = (update.to_faer(), volume(a.rows(), a.cols(), b.cols()));
    let (out, a, b) = (out.into_faer(), a.to_faer(), b.to_faer());
    if !SHORT_PRODUCTS.contains(&volume) {
        return with_threads(threads.min(volume / PRODUCT_GRAIN), |par| {
            matmul::matmul(out, accumulate, a, b, factor, par)
        });
    }
    let (rows, inner, cols) = (a.nrows(), a.ncols(), b.ncols());
    let share = |extent: usize| {
        if volume < LONG_PIECES { piece_of(extent, volume) } else { extent.div_ceil(threads).next_multiple_of(48) }
    };
    let product = |out: MatMut<'_, f64>, a: MatRef<'_, f64>, b: MatRef<'_, f64>| {
        matmul::matmul(out, accumulate, a, b, factor, Par::Seq)
    };
    if inner > 4 * rows.max(cols) {
        sum_pieces(out, update, [a, b], false, threads, &product);
    } else if rows >= cols {
        let step = share(rows);
        raot_workers::for_each_part(row_blocks(out, step), threads, |piece, out| {
            let count = out.nrows();
            product(out, a.subrows(piece * step, count), b);
        });
    } else {
        let step = share(cols);
        raot_workers::for_each_part(row_blocks(out.transpose_mut(), step), threads, |piece, out| {
            let count = out.nrows();
            product(out.transpose_mut(), a, b.subcols(piece * step, count));
        });
    }
}

/// How much of an extent goes into one piece. The number of threads has no say, and so cannot change a sum.
fn piece_of(extent: usize, volume: usize) -> usize {
    extent
        .div_ceil(match volume {
            ..12_000_000 => 2,
            12_000_000..LONG_PIECES => 4,
            _ => 8,
        })
        .next_multiple_of(8)
}

type Product<'p> = dyn Fn(MatMut<'_, f64>, MatRef<'_, f64>, MatRef<'_, f64>) + Sync + 'p;

/// Cuts the inner extent into pieces, multiplies each into zeros of its own, and adds those up in order.
fn sum_pieces(
    mut out: MatMut<'_, f64>,
    update: Update,
    [a, b]: [MatRef<'_, f64>; 2],
    upper_only: bool,
    threads: usize,
    product: &Product<'_>,
) {
    let (rows, inner, cols) = (a.nrows(), a.ncols(), b.ncols());
    let step = piece_of(inner, volume(rows, inner, cols));
    let mut terms = vec![0.0; inner.div_ceil(step) * rows * cols];
    for_each_task(&mut terms, rows * cols, threads, &|piece, term| {
        let (first, count) = (piece * step, step.min(inner - piece * step));
        product(
            MatMut::from_column_major_slice_mut(term, rows, cols),
            a.subcols(first, count),
            b.subrows(first, count),
        );
    });
    let (sums, others) = terms.split_at_mut(rows * cols);
    others.chunks_exact(rows * cols).for_each(|term| sums.iter_mut().zip(term).for_each(|(sum, term)| *sum += term));
    for (j, sums) in sums.chunks_exact(rows).enumerate() {
        let column = out.as_mut().col_mut(j).iter_mut().zip(&sums[..if upper_only { j + 1 } else { rows }]);
        column.for_each(|(out, sum)| *out = if update == Update::Replace { *sum } else { *out + sum });
    }
}

fn row_blocks(mut rest: MatMut<'_, f64>, rows: usize) -> Vec<MatMut<'_, f64>> {
    let mut blocks = Vec::new();
    while rest.nrows() > rows {
        let block;
        (block, rest) = rest.split_at_row_mut(rows);
        blocks.push(block);
    }
    blocks.push(rest);
    blocks
}

/// Updates only the upper triangle of the square `out` with the product of `a` and `b`.
pub fn multiply_upper(out: ViewMut<'_>, update: Update, a: View<'_>, b: View<'_>, threads: usize) {
    let ((accumulate, factor), volume) = (update.to_faer(), volume(a.rows(), a.cols(), b.cols()) / 2);
    let product = |out: MatMut<'_, f64>, a: MatRef<'_, f64>, b: MatRef<'_, f64>, par: Par| {
        let (upper, full) = (BlockStructure::TriangularUpper, BlockStructure::Rectangular);
        matmul::triangular::matmul(out, upper, accumulate, a, full, b, full, factor, par);
    };
    let (out, a, b) = (out.into_faer(), a.to_faer(), b.to_faer());
    if SHORT_PRODUCTS.contains(&volume) && a.ncols() > 4 * a.nrows() {
        sum_pieces(out, update, [a, b], true, threads, &|out, a, b| product(out, a, b, Par::Seq));
    } else {
        with_threads(threads.min(volume / PRODUCT_GRAIN), |par| product(out, a, b, par));
    }
}

/// Overwrites `rhs` with the solution of a triangular system.
pub fn solve_triangular(a: View<'_>, triangle: Triangle, rhs: ViewMut<'_>, threads: usize) {
    with_threads(threads.min(volume(a.rows(), a.rows(), rhs.cols()) / 4 / PRODUCT_GRAIN), |par| {
        let (a, rhs) = (a.to_faer(), rhs.into_faer());
        match triangle {
            Triangle::Upper => triangular_solve::solve_upper_triangular_in_place(a, rhs, par),
            Triangle::Lower => triangular_solve::solve_lower_triangular_in_place(a, rhs, par),
            Triangle::UnitUpper => triangular_solve::solve_unit_upper_triangular_in_place(a, rhs, par),
            Triangle::UnitLower => triangular_solve::solve_unit_lower_triangular_in_place(a, rhs, par),
        }
    });
}

/// Writes the inverse of the unit lower triangular `a` to the strict lower triangle of `out`.
pub fn invert_unit_lower(out: ViewMut<'_>, a: View<'_>, threads: usize) {
    with_threads(threads.min(volume(a.rows(), a.rows(), a.rows()) / FACTOR_GRAIN), |par| {
        triangular_inverse::invert_unit_lower_triangular(out.into_faer(), a.to_faer(), par);
    });
}

/// Overwrites the lower triangle of `a` with its Cholesky factor.
pub fn cholesky_lower(a: ViewMut<'_>, threads: usize) -> Result<(), Failure> {
    let n = a.rows();
    with_threads(threads.min(volume(n, n, n) / FACTOR_GRAIN), |par| {
        let mut buffer = workspace(llt::cholesky_in_place_scratch::<f64>(n, par, Default::default()))?;
        let stack = MemStack::new(&mut buffer);
        match llt::cholesky_in_place(a.into_faer(), Default::default(), par, stack, Default::default()) {
            Ok(_) => Ok(()),
            Err(llt::LltError::NonPositivePivot { index }) => Err(Failure::NotPositiveDefinite(index + 1)),
        }
    })
}

/// Overwrites the square `a` with its LU factors; row `i` of their product is row `order[i]` of `a`.
///
/// Returns the number of row exchanges. The entries after a zero pivot are not meaningful.
pub fn lu(a: ViewMut<'_>, order: &mut [usize], threads: usize) -> Result<usize, Failure> {
    let n = a.rows();
    with_threads(threads.min(volume(n, n, n) / FACTOR_GRAIN), |par| {
        let mut buffer = workspace(pivoted_lu::lu_in_place_scratch::<usize, f64>(n, n, par, Default::default()))?;
        let stack = MemStack::new(&mut buffer);
        let mut inverse_order = vec![0; n];
        let (info, _) =
            pivoted_lu::lu_in_place(a.into_faer(), order, &mut inverse_order, par, stack, Default::default());
        Ok(info.transposition_count)
    })
}

/// Finds the decreasing singular values of the square `a` and, if asked, its left and right vectors.
pub fn svd(
    a: View<'_>,
    values: &mut [f64],
    vectors: Option<(ViewMut<'_>, ViewMut<'_>)>,
    threads: usize,
) -> Result<(), Failure> {
    let n = a.rows();
    let wanted = if vectors.is_some() { ComputeSvdVectors::Full } else { ComputeSvdVectors::No };
    let params = Spec::new(SvdParams { recursion_threshold: LEAF, ..Auto::<f64>::auto() });
    with_threads(threads.min(volume(n, n, n) / SPECTRAL_GRAIN), |par| {
        let mut buffer = workspace(faer::linalg::svd::svd_scratch::<f64>(n, n, wanted, wanted, par, params))?;
        let (values, stack) = (DiagMut::from_slice_mut(values), MemStack::new(&mut buffer));
        let (u, v): (Option<MatMut<'_, f64>>, _) = vectors.map(|(u, v)| (u.into_faer(), v.into_faer())).unzip();
        faer::linalg::svd::svd(a.to_faer(), values, u, v, par, stack, params).map_err(|_| Failure::NoConvergence)
    })
}

fn eigenvectors_wanted(wanted: bool) -> ComputeEigenvectors {
    if wanted { ComputeEigenvectors::Yes } else { ComputeEigenvectors::No }
}

/// Finds the increasing eigenvalues of a symmetric tridiagonal matrix and, if asked, their vectors.
pub fn tridiagonal_eigen(
    diagonal: &[f64],
    below: &[f64],
    values: &mut [f64],
    vectors: Option<ViewMut<'_>>,
    threads: usize,
) -> Result<(), Failure> {
    let (n, wanted) = (diagonal.len(), eigenvectors_wanted(vectors.is_some()));
    let params = Spec::new(SelfAdjointEvdParams { recursion_threshold: LEAF, ..Auto::<f64>::auto() });
    with_threads(threads.min(volume(n, n, n) / SPECTRAL_GRAIN), |par| {
        let mut buffer = workspace(evd::self_adjoint_evd_scratch::<f64>(n, wanted, par, params))?;
        let (diagonal, below) = (DiagRef::from_slice(diagonal), DiagRef::from_slice(below));
        let (values, stack) = (DiagMut::from_slice_mut(values), MemStack::new(&mut buffer));
        evd::tridiagonal_self_adjoint_evd(diagonal, below, values, vectors.map(ViewMut::into_faer), par, stack, params)
            .map_err(|_| Failure::NoConvergence)
    })
}

/// Finds the eigenvalues of `a` and, if asked, its right eigenvectors, in no order and not normalised.
///
/// A conjugate pair is adjacent; its two columns hold the real and imaginary part of the first one's vector.
pub fn general_eigen(
    a: View<'_>,
    real: &mut [f64],
    imaginary: &mut [f64],
    vectors: Option<ViewMut<'_>>,
    threads: usize,
) -> Result<(), Failure> {
    let n = a.rows();
    let wanted = eigenvectors_wanted(vectors.is_some());
    with_threads(threads.min(volume(n, n, n) / SPECTRAL_GRAIN), |par| {
        let mut buffer =
            workspace(evd::evd_scratch::<f64>(n, ComputeEigenvectors::No, wanted, par, Default::default()))?;
        let (real, imaginary) = (DiagMut::from_slice_mut(real), DiagMut::from_slice_mut(imaginary));
        let (vectors, stack) = (vectors.map(ViewMut::into_faer), MemStack::new(&mut buffer));
        evd::evd_real(a.to_faer(), real, imaginary, None, vectors, par, stack, Default::default())
            .map_err(|_| Failure::NoConvergence)
    })
}
