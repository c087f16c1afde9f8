//! Triangular systems.

use raot_core::thread_limit;
use raot_dense::{Triangle, View, ViewMut};

use super::octet::LANES;
use super::rounding_order;
use super::scalar::Scalar;
use super::substitution::solve_in_blocks;

/// A triangle of the leading `order` rows and columns of a column-major matrix.
#[derive(Clone, Copy)]
pub(crate) struct Triangular<'a, T> {
    pub(crate) data: &'a [T],
    pub(crate) order: usize,
    pub(crate) stride: usize,
    pub(crate) triangle: Triangle,
}

impl<'a, T: Scalar> Triangular<'a, T> {
    #[inline]
    pub(crate) fn new(data: &'a [T], order: usize, stride: usize, triangle: Triangle) -> Self {
        Triangular { data, order, stride, triangle }
    }

    /// The position of the first zero on the diagonal.
    #[inline]
    pub(crate) fn first_zero(&self) -> Option<usize> {
        (0..self.order).find(|&i| self.data[i * (self.stride + 1)] == T::ZERO)
    }

    /// Overwrites `x` with the solution for this matrix or its conjugate transpose.
    #[inline(always)]
    pub(crate) fn solve_vector(&self, x: &mut [T], adjoint: bool) {
        let n = self.order;
        let upper = matches!(self.triangle, Triangle::Upper | Triangle::UnitUpper);
        let unit = matches!(self.triangle, Triangle::UnitUpper | Triangle::UnitLower);
        for step in 0..n {
            let j = if upper == adjoint { step } else { n - 1 - step };
            let column = &self.data[j * self.stride..][..n];
            let others = if upper { 0..j } else { j + 1..n };
            if adjoint {
                let rest = x[j] - T::inner(&column[others.clone()], &x[others]);
                x[j] = if unit { rest } else { rest.over(column[j].conjugate()) };
                continue;
            }
            if !unit {
                x[j] = x[j].over(column[j]);
            }
            let factor = -x[j];
            if others.len() >= 16 {
                T::add_scaled(&mut x[others.clone()], factor, &column[others]);
            } else {
                others.for_each(|i| x[i] += column[i] * factor);
            }
        }
    }
}

impl Triangular<'_, f64> {
    /// Like [`Self::solve`], but a small system rounds as R's does with a matrix on the right.
    pub(crate) fn solve_matrix(&self, mut rhs: ViewMut<'_>, transposed: bool) {
        if self.order > 16 || rhs.cols() > 16 {
            return self.solve(rhs, transposed);
        }
        let is_upper = matches!(self.triangle, Triangle::Upper | Triangle::UnitUpper) != transposed;
        let is_unit = matches!(self.triangle, Triangle::UnitUpper | Triangle::UnitLower);
        let element =
            |i: usize, j: usize| self.data[if transposed { j + i * self.stride } else { i + j * self.stride }];
        let reciprocal = |i: usize| if is_unit { 1.0 } else { element(i, i).recip() };
        super::simd::vectorized(
            #[inline(always)]
            || {
                for first in (0..rhs.cols()).step_by(LANES) {
                    let (mut rows, sides) = ([[0.0; LANES]; 16], first..rhs.cols().min(first + LANES));
                    for j in sides.clone() {
                        rows.iter_mut().zip(rhs.column(j)).for_each(|(row, x)| row[j - first] = *x);
                    }
                    rounding_order::substitute(&mut rows[..self.order], is_upper, element, reciprocal);
                    for j in sides {
                        rows.iter().zip(rhs.column(j)).for_each(|(row, x)| *x = row[j - first]);
                    }
                }
            },
        );
    }

    /// Overwrites each column of `rhs` with the solution for this matrix or its transpose.
    pub(crate) fn solve(&self, mut rhs: ViewMut<'_>, transposed: bool) {
        if self.order == 0 {
            return;
        }
        if rhs.cols() < 4 && self.order > 16 {
            return (0..rhs.cols()).for_each(|j| solve_in_blocks(self, rhs.column(j), transposed));
        }
        if rhs.cols() < 4 || self.order * rhs.cols() <= 64 {
            return super::simd::vectorized(
                #[inline(always)]
                || {
                    for j in 0..rhs.cols() {
                        self.solve_vector(rhs.column(j), transposed);
                    }
                },
            );
        }
        let stored = View::strided(self.data, self.order, self.order, self.stride);
        let (view, triangle) = match (transposed, self.triangle) {
            (false, triangle) => (stored, triangle),
            (true, Triangle::Upper) => (stored.transpose(), Triangle::Lower),
            (true, Triangle::Lower) => (stored.transpose(), Triangle::Upper),
            (true, Triangle::UnitUpper) => (stored.transpose(), Triangle::UnitLower),
            (true, Triangle::UnitLower) => (stored.transpose(), Triangle::UnitUpper),
        };
        raot_dense::solve_triangular(view, triangle, rhs, thread_limit());
    }

    /// Writes the inverse to the whole matrix `out`.
    pub(crate) fn invert(&self, out: &mut [f64]) {
        const PANEL: usize = 96;
        let (n, is_upper) = (self.order, matches!(self.triangle, Triangle::Upper | Triangle::UnitUpper));
        out.fill(0.0);
        out.iter_mut().step_by(n + 1).for_each(|x| *x = 1.0);
        // The inverse is the same triangle, so a panel of its columns needs only the rows on one side.
        for first in (0..n).step_by(PANEL) {
            let end = n.min(first + PANEL);
            let rows = if is_upper { 0..end } else { first..n };
            let part = Triangular { data: &self.data[rows.start * (self.stride + 1)..], order: rows.len(), ..*self };
            part.solve(ViewMut::new(out, n, n).block(rows.start, first, rows.len(), end - first), false);
        }
    }
}
