//! The Schur form of a complex Hessenberg matrix, by the QR iteration with Wilkinson's shift.

use raot_dense::Failure;

use super::matrix::Matrix;
use super::scalar::{Complex, Scalar};

/// Makes `h` triangular, accumulates the transformations in `z`, and returns the eigenvalues.
pub(crate) fn reduce(h: &mut Matrix<Complex>, z: &mut Matrix<Complex>) -> Result<Vec<Complex>, Failure> {
    let n = h.rows;
    let floor = f64::EPSILON * f64::EPSILON * Complex::length(&h.data);
    let (mut end, mut sweeps) = (n, 0usize);
    while end > 1 {
        let splits =
            |&k: &usize| h[(k, k - 1)].size() <= floor + f64::EPSILON * (h[(k - 1, k - 1)].size() + h[(k, k)].size());
        let start = (1..end).rev().find(splits).unwrap_or(0);
        if start > 0 {
            h[(start, start - 1)] = Complex::ZERO;
        }
        if start + 1 == end {
            (end, sweeps) = (start, 0);
            continue;
        }
        sweeps += 1;
        if sweeps > 30 * n.max(10) {
            return Err(Failure::NoConvergence);
        }
        let last = end - 1;
        let shift = if sweeps.is_multiple_of(10) {
            h[(last, last)] + 0.75 * h[(last, last - 1)].size()
        } else {
            nearer_eigenvalue(h, last)
        };
        let (mut lead, mut bulge) = (h[(start, start)] - shift, h[(start + 1, start)]);
        for k in start..last {
            let length = lead.norm().hypot(bulge.norm());
            let (cos, sin) =
                if length == 0.0 { (Complex::ONE, Complex::ZERO) } else { (lead / length, bulge / length) };
            for j in k.saturating_sub(1).max(start)..n {
                let (x, y) = (h[(k, j)], h[(k + 1, j)]);
                (h[(k, j)], h[(k + 1, j)]) = (cos.conj() * x + sin.conj() * y, cos * y - sin * x);
            }
            if k > start {
                h[(k + 1, k - 1)] = Complex::ZERO;
            }
            for matrix in [&mut *h, &mut *z] {
                let (xs, ys) = matrix.column_pair(k, k + 1);
                for (x, y) in xs.iter_mut().zip(ys) {
                    (*x, *y) = (*x * cos + *y * sin, *y * cos.conj() - *x * sin.conj());
                }
            }
            if k + 1 < last {
                (lead, bulge) = (h[(k + 1, k)], h[(k + 2, k)]);
            }
        }
    }
    Ok((0..n).map(|j| h[(j, j)]).collect())
}

/// The eigenvalue of the block of order two that ends at `last` that is nearer to its last entry.
fn nearer_eigenvalue(h: &Matrix<Complex>, last: usize) -> Complex {
    let corner = h[(last, last)];
    let (half_gap, coupling) = ((h[(last - 1, last - 1)] - corner) / 2.0, h[(last - 1, last)] * h[(last, last - 1)]);
    let root = (half_gap * half_gap + coupling).sqrt();
    let far = if (half_gap + root).norm() >= (half_gap - root).norm() { half_gap + root } else { half_gap - root };
    if far == Complex::ZERO { corner } else { corner - coupling.over(far) }
}
