//! An owned column-major matrix, for the working copies of decompositions.

use std::ops::{Index, IndexMut};

use raot_dense::{View, ViewMut};

use super::scalar::{Rotation, Scalar, binary_scale};

#[derive(Clone, Debug)]
pub(crate) struct Matrix<T> {
    pub(crate) data: Vec<T>,
    pub(crate) rows: usize,
    pub(crate) cols: usize,
}

impl<T: Scalar> Matrix<T> {
    pub(crate) fn new(data: Vec<T>, rows: usize, cols: usize) -> Self {
        Matrix { data, rows, cols }
    }

    pub(crate) fn zeros(rows: usize, cols: usize) -> Self {
        raot_core::memory::require_room::<T>(rows.saturating_mul(cols));
        Matrix::new(vec![T::ZERO; rows * cols], rows, cols)
    }

    pub(crate) fn from_fn(rows: usize, cols: usize, mut element: impl FnMut(usize, usize) -> T) -> Self {
        let mut data = Vec::with_capacity(rows * cols);
        for j in 0..cols {
            data.extend((0..rows).map(|i| element(i, j)));
        }
        Matrix { data, rows, cols }
    }

    pub(crate) fn identity(n: usize) -> Self {
        Self::zeros(0, 0).extended(n, n)
    }

    /// This square matrix in the corner of a larger identity.
    pub(crate) fn extended(&self, rows: usize, cols: usize) -> Self {
        let mut larger = Self::zeros(rows, cols);
        for j in 0..cols.min(rows) {
            if j < self.cols {
                larger.column_mut(j)[..self.rows].copy_from_slice(self.column(j));
            } else {
                larger[(j, j)] = T::ONE;
            }
        }
        larger
    }

    pub(crate) fn column(&self, j: usize) -> &[T] {
        &self.data[j * self.rows..][..self.rows]
    }

    pub(crate) fn column_mut(&mut self, j: usize) -> &mut [T] {
        &mut self.data[j * self.rows..][..self.rows]
    }

    /// Two different columns at once.
    pub(crate) fn column_pair(&mut self, i: usize, j: usize) -> (&mut [T], &mut [T]) {
        let rows = self.rows;
        let (left, right) = self.data.split_at_mut(i.max(j) * rows);
        let (low, high) = (&mut left[i.min(j) * rows..][..rows], &mut right[..rows]);
        if i < j { (low, high) } else { (high, low) }
    }

    pub(crate) fn swap_columns(&mut self, i: usize, j: usize) {
        if i != j {
            let (a, b) = self.column_pair(i, j);
            a.swap_with_slice(b);
        }
    }

    pub(crate) fn swap_rows(&mut self, i: usize, j: usize) {
        self.data.chunks_exact_mut(self.rows).for_each(|column| column.swap(i, j));
    }

    /// The conjugate transpose.
    pub(crate) fn adjoint(&self) -> Self {
        Self::from_fn(self.cols, self.rows, |i, j| self[(j, i)].conjugate())
    }

    pub(crate) fn select_columns(&self, order: &[usize]) -> Self {
        Self::from_fn(self.rows, order.len(), |i, j| self[(i, order[j])])
    }

    /// Divides by a power of four that brings the largest entry near one, as faer's tolerances assume, and returns it.
    pub(crate) fn moderate(&mut self) -> f64 {
        let largest =
            self.data.iter().fold(0.0, |largest: f64, x| largest.max(x.real().abs()).max(x.imaginary().abs()));
        if largest == 0.0 {
            return 1.0;
        }
        // An odd stored exponent is an even power of two.
        let exponent = ((binary_scale(largest).to_bits() >> 52) - 1) | 1;
        let scale = f64::from_bits(exponent << 52);
        let factor = scale.recip();
        self.data.iter_mut().for_each(|x| *x = *x * factor);
        scale
    }
}

impl Matrix<f64> {
    pub(crate) fn view(&self) -> View<'_> {
        View::new(&self.data, self.rows, self.cols)
    }

    pub(crate) fn view_mut(&mut self) -> ViewMut<'_> {
        ViewMut::new(&mut self.data, self.rows, self.cols)
    }

    pub(crate) fn transposed(&self) -> Self {
        let mut out = Self::zeros(self.cols, self.rows);
        super::transpose::transpose(self.view(), out.view_mut());
        out
    }

    #[inline]
    pub(crate) fn rotate_columns(&mut self, i: usize, j: usize, rotation: Rotation) {
        if self.rows == 0 {
            return;
        }
        let (a, b) = self.column_pair(i, j);
        for (a, b) in a.iter_mut().zip(b) {
            (*a, *b) = rotation.apply(*a, *b);
        }
    }

    pub(crate) fn negate_column(&mut self, j: usize) {
        self.column_mut(j).iter_mut().for_each(|x| *x = -*x);
    }

    pub(crate) fn promoted<T: Scalar>(&self) -> Matrix<T> {
        Matrix::new(self.data.iter().map(|&x| T::from(x)).collect(), self.rows, self.cols)
    }
}

impl<T> Index<(usize, usize)> for Matrix<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, (row, col): (usize, usize)) -> &T {
        &self.data[row + col * self.rows]
    }
}

impl<T> IndexMut<(usize, usize)> for Matrix<T> {
    #[inline(always)]
    fn index_mut(&mut self, (row, col): (usize, usize)) -> &mut T {
        &mut self.data[row + col * self.rows]
    }
}
