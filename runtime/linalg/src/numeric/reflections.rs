//! Runs of Householder reflections in LINPACK's compact form, which are applied in blocks, as matrix products.
//!
//! Reflection `j` is `I - v v' / v[j]`. The tail of `v` lies below the diagonal and its head `v[j]` apart; a head
//! of zero means no reflection.

use std::ops::Range;

use raot_dense::{Update, View, ViewMut};

use super::matrix::Matrix;
use super::product::{update, update_upper};
use super::rounding_order;
use super::simd::{self, vectorized};

/// A factorisation with at most this many elements is made and applied one reflection at a time, rounding as R does.
pub(super) const SMALL: usize = 10_000;

/// How many of so many reflections are applied as one block.
pub(super) fn panel_width(count: usize) -> usize {
    if count < 640 { 32 } else { 64 }
}

/// A run of reflections; the first one acts on all rows of `tails`.
#[derive(Clone, Copy)]
pub(crate) struct Reflections<'a> {
    tails: View<'a>,
    heads: &'a [f64],
    is_small: bool,
}

impl<'a> Reflections<'a> {
    /// The first `count` reflections of a factorisation. The last row never has one.
    pub(crate) fn new(tails: View<'a>, heads: &'a [f64], count: usize) -> Self {
        Reflections {
            tails,
            heads: &heads[..count.min(tails.rows().saturating_sub(1))],
            is_small: tails.rows() * tails.cols() <= SMALL,
        }
    }

    /// Reflections that take the fastest way at any size.
    pub(crate) fn rounding_freely(tails: View<'a>, heads: &'a [f64]) -> Self {
        Reflections { is_small: false, ..Reflections::new(tails, heads, heads.len()) }
    }

    /// Multiplies `target` by Q or its transpose.
    pub(crate) fn apply(&self, mut target: ViewMut<'_>, transposed: bool) {
        let (rows, cols) = (target.rows(), target.cols());
        for panel in self.panels(transposed) {
            let target = target.block(panel.start, 0, rows - panel.start, cols);
            self.part(panel).apply_panel(target, transposed);
        }
    }

    /// Writes the leading columns of Q to `out`.
    pub(crate) fn form(&self, mut out: ViewMut<'_>) {
        let (rows, cols) = (out.rows(), out.cols());
        for j in 0..cols {
            out.column(j).fill(0.0);
            out.column(j)[j] = 1.0;
        }
        // A panel leaves the earlier columns of the identity alone.
        for panel in self.panels(false).filter(|panel| panel.start < cols) {
            let target = out.block(panel.start, panel.start, rows - panel.start, cols - panel.start);
            self.part(panel).apply_panel(target, false);
        }
    }

    fn panels(&self, forward: bool) -> impl Iterator<Item = Range<usize>> {
        let count = self.heads.len();
        let width = if count < 96 && self.tails.rows() < 256 { 16 } else { panel_width(count) };
        let width = if forward && count <= 64 && !self.is_small { count.max(1) } else { width };
        let panels = count.div_ceil(width);
        (0..panels).map(move |step| {
            let first = width * if forward { step } else { panels - 1 - step };
            first..count.min(first + width)
        })
    }

    fn part(&self, range: Range<usize>) -> Self {
        let tails = self.tails.block(range.start, range.start, self.tails.rows() - range.start, range.len());
        Reflections { tails, heads: &self.heads[range], is_small: self.is_small }
    }

    fn apply_panel(&self, mut target: ViewMut<'_>, transposed: bool) {
        let (count, rows, cols) = (self.heads.len(), target.rows(), target.cols());
        let in_turn = (0..count).map(|step| if transposed { step } else { count - 1 - step });
        if self.is_small {
            let mut v = vec![0.0; rows];
            for j in in_turn {
                v[j..].copy_from_slice(&self.tails.stored_column(j)[j..]);
                v[j] = self.heads[j];
                rounding_order::reflect(&v[j..], target.block(j, 0, rows - j, cols));
            }
        } else if count < 2 || cols < 2 || 4 * cols < count || rows * cols * count < 1000 {
            for col in 0..cols {
                let x = target.column(col);
                in_turn
                    .clone()
                    .for_each(|j| reflect(self.heads[j], &self.tails.stored_column(j)[j + 1..], &mut x[j..]));
            }
        } else {
            self.apply_together(target, transposed);
        }
    }

    /// Together they are I - V S^-1 V', where S is the upper triangle of V'V with its diagonal halved.
    fn apply_together(&self, mut target: ViewMut<'_>, transposed: bool) {
        let (count, rows, cols) = (self.heads.len(), target.rows(), target.cols());
        // The triangle needs its zeros. What lies below is copied with it where that spares products.
        let height = if rows <= 4 * cols { rows } else { count };
        let mut top = Matrix::new(Vec::with_capacity(height * count), height, count);
        for (j, &head) in self.heads.iter().enumerate() {
            top.data.resize(j * height + j, 0.0);
            top.data.push(head);
            top.data.extend_from_slice(&self.tails.stored_column(j)[j + 1..height]);
        }
        let parts = [(0, top.view()), (height, self.tails.block(height, 0, rows - height, count))];
        let parts = &parts[..if height < rows { 2 } else { 1 }];
        let mut gram = Matrix::zeros(count, count);
        let (mut images, mut weights) = (Matrix::zeros(count, cols), Matrix::zeros(count, cols));
        for &(first, v) in parts {
            update_upper(gram.view_mut(), Update::Add, v.transpose(), v);
            update(images.view_mut(), Update::Add, v.transpose(), target.view().block(first, 0, v.rows(), cols));
        }
        let inverse = self.inverse_of(&gram);
        let inverse = if transposed { inverse.view().transpose() } else { inverse.view() };
        update(weights.view_mut(), Update::Replace, inverse, images.view());
        for &(first, v) in parts {
            update(target.block(first, 0, v.rows(), cols), Update::Subtract, v, weights.view());
        }
    }

    /// The inverse of the triangle that has the heads on its diagonal, and `gram` above it.
    fn inverse_of(&self, gram: &Matrix<f64>) -> Matrix<f64> {
        let count = self.heads.len();
        let stride = count.next_multiple_of(8);
        let mut inverse = vec![0.0_f64; stride * count];
        vectorized(
            #[inline(always)]
            || {
                for (j, &head) in self.heads.iter().enumerate().filter(|(_, head)| **head != 0.0) {
                    let ((done, column), weight) = (inverse.split_at_mut(j * stride), head.recip());
                    for first in (0..j).step_by(8) {
                        let mut sums = [0.0; 8];
                        for (earlier, factor) in done.chunks_exact(stride).zip(gram.column(j)).skip(first) {
                            for (sum, x) in sums.iter_mut().zip(&earlier[first..][..8]) {
                                *sum = x.mul_add(*factor, *sum);
                            }
                        }
                        for (x, sum) in column[first..][..8].iter_mut().zip(sums) {
                            *x = -weight * sum;
                        }
                    }
                    column[j] = weight;
                }
            },
        );
        if stride > count {
            (1..count).for_each(|j| inverse.copy_within(j * stride..j * stride + count, j * count));
        }
        Matrix::new(inverse, count, count)
    }
}

pub(super) fn reflect(head: f64, tail: &[f64], x: &mut [f64]) {
    if head != 0.0 {
        let factor = -(head * x[0] + simd::dot(tail, &x[1..])) / head;
        x[0] += factor * head;
        simd::add_scaled(&mut x[1..], factor, tail);
    }
}
