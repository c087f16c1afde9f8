//! R's default QR factorisation: Householder's, in LINPACK's compact form, moving negligible columns to the end.
//!
//! Reflection `j` is `I - v v' / v[j]`. The tail of `v` lies below the diagonal and its head `v[j]` apart; a head
//! of zero means no reflection. Panels are factored recursively, so that nearly all work is in matrix products.

use std::ops::Range;

use raot_dense::{Triangle, Update, View, ViewMut};

use super::matrix::Matrix;
use super::product::{update, update_upper};
use super::scalar::SUBNORMAL_RISK;
use super::triangular::Triangular;
use super::{rounding_order, simd};

/// Reflections that are applied as one block.
const PANEL: usize = 48;
/// A factorisation with at most this many elements is made and applied one reflection at a time, rounding as R does.
const SMALL: usize = 10_000;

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
        let (count, panels) = (self.heads.len(), self.heads.len().div_ceil(PANEL));
        (0..panels).map(move |step| {
            let first = PANEL * if forward { step } else { panels - 1 - step };
            first..count.min(first + PANEL)
        })
    }

    fn part(&self, range: Range<usize>) -> Self {
        let tails = self.tails.block(range.start, range.start, self.tails.rows() - range.start, range.len());
        Reflections { tails, heads: &self.heads[range], is_small: self.is_small }
    }

    fn apply_panel(&self, mut target: ViewMut<'_>, transposed: bool) {
        let (count, rows, cols) = (self.heads.len(), target.rows(), target.cols());
        if self.is_small {
            let mut v = Vec::with_capacity(rows);
            for j in (0..count).map(|step| if transposed { step } else { count - 1 - step }) {
                v.clear();
                v.push(self.heads[j]);
                v.extend_from_slice(&self.tails.stored_column(j)[j + 1..]);
                (0..cols).for_each(|col| reflect_in_order(&v, &mut target.column(col)[j..]));
            }
            return;
        }
        if count < 2 || cols < 2 || 4 * cols < count || rows * cols * count < 16_000 {
            for col in 0..cols {
                let x = target.column(col);
                for step in 0..count {
                    let j = if transposed { step } else { count - 1 - step };
                    reflect(self.heads[j], &self.tails.stored_column(j)[j + 1..], &mut x[j..]);
                }
            }
            return;
        }
        // Together they are I - V S^-1 V', where S is the upper triangle of V'V with its diagonal halved.
        let top = Matrix::from_fn(count, count, |i, j| match i.cmp(&j) {
            std::cmp::Ordering::Less => 0.0,
            std::cmp::Ordering::Equal => self.heads[j],
            std::cmp::Ordering::Greater => self.tails.get(i, j),
        });
        let parts = [(0, top.view()), (count, self.tails.block(count, 0, rows - count, count))];
        let (mut gram, mut weights) = (Matrix::zeros(count, count), Matrix::zeros(count, cols));
        for (first, v) in parts {
            update_upper(gram.view_mut(), Update::Add, v.transpose(), v);
            update(weights.view_mut(), Update::Add, v.transpose(), target.view().block(first, 0, v.rows(), cols));
        }
        for (j, &head) in self.heads.iter().enumerate() {
            gram[(j, j)] = if head == 0.0 { 1.0 } else { head };
        }
        Triangular::new(&gram.data, count, count, Triangle::Upper).solve(weights.view_mut(), transposed);
        for (first, v) in parts {
            update(target.block(first, 0, v.rows(), cols), Update::Subtract, v, weights.view());
        }
    }
}

fn reflect(head: f64, tail: &[f64], x: &mut [f64]) {
    if head != 0.0 {
        let factor = -(head * x[0] + simd::dot(tail, &x[1..])) / head;
        x[0] += factor * head;
        simd::add_scaled(&mut x[1..], factor, tail);
    }
}

fn reflect_in_order(v: &[f64], x: &mut [f64]) {
    if v[0] != 0.0 {
        rounding_order::add_scaled(x, -rounding_order::dot(v, x) / v[0], v);
    }
}

/// What a factorisation records beside the matrix.
pub(crate) struct Factored {
    pub(crate) heads: Vec<f64>,
    pub(crate) order: Vec<usize>,
    pub(crate) rank: usize,
}

struct Factoring<'a> {
    data: &'a mut [f64],
    rows: usize,
    heads: Vec<f64>,
    /// The length below which each column counts as dependent on the earlier ones.
    thresholds: Vec<f64>,
}

/// Overwrites `data` with its factorisation, or returns `None` if it is not all finite.
///
/// A column is negligible once it has shrunk to less than `tolerance` times its first length.
pub(crate) fn factor(data: &mut [f64], rows: usize, cols: usize, tolerance: f64) -> Option<Factored> {
    let mut thresholds: Vec<f64> = (0..cols).map(|j| simd::norm(&data[j * rows..][..rows])).collect();
    if !simd::all_finite(&thresholds) && !simd::all_finite(data) {
        return None;
    }
    thresholds.iter_mut().for_each(|length| *length = tolerance * if *length == 0.0 { 1.0 } else { *length });
    let mut work = Factoring { data, rows, heads: vec![0.0; cols], thresholds };
    let mut order: Vec<usize> = (0..cols).collect();
    let (steps, mut independent, mut next) = (rows.min(cols), cols, 0);
    while next < steps {
        let end = steps.min(next + PANEL);
        let reached = work.factor_panel(next..end);
        work.apply(next..reached, end..cols);
        if reached < end {
            work.data[reached * rows..].rotate_left(rows);
            order[reached..].rotate_left(1);
            work.thresholds[reached..].rotate_left(1);
            work.thresholds[cols - 1] = 0.0;
            independent -= 1;
        }
        next = reached;
    }
    if rows > 0 {
        // Columns without a reflection report the length that is left of them.
        (rows - 1..cols).for_each(|j| work.heads[j] = work.data[rows - 1 + j * rows].abs());
    }
    Some(Factored { heads: work.heads, order, rank: independent.min(rows) })
}

impl Factoring<'_> {
    /// Factors `panel` up to its first negligible column, which it returns, and updates the rest of the panel.
    fn factor_panel(&mut self, panel: Range<usize>) -> usize {
        let is_small = self.data.len() <= SMALL;
        if panel.len() > 4 && self.rows * panel.len() > 4096 && !is_small {
            let middle = panel.start + panel.len() / 2;
            let reached = self.factor_panel(panel.start..middle);
            self.apply(panel.start..reached, middle..panel.end);
            return if reached < middle { reached } else { self.factor_panel(middle..panel.end) };
        }
        for j in panel.clone() {
            let (done, later) = self.data[..panel.end * self.rows].split_at_mut((j + 1) * self.rows);
            let column = &mut done[j * self.rows + j..];
            let length = if is_small { rounding_order::norm(column) } else { simd::norm(column) };
            if length < self.thresholds[j] {
                return j;
            }
            if length == 0.0 || column.len() == 1 {
                continue;
            }
            let signed = if column[0] < 0.0 { -length } else { length };
            if length < SUBNORMAL_RISK {
                simd::divide(column, SUBNORMAL_RISK);
                simd::divide(column, simd::norm(column).copysign(signed));
            } else {
                simd::divide(column, signed);
            }
            column[0] += 1.0;
            self.heads[j] = column[0];
            for x in later.chunks_exact_mut(self.rows) {
                if is_small {
                    reflect_in_order(column, &mut x[j..])
                } else {
                    reflect(column[0], &column[1..], &mut x[j..])
                }
            }
            column[0] = -signed;
        }
        panel.end
    }

    fn apply(&mut self, reflections: Range<usize>, columns: Range<usize>) {
        if reflections.is_empty() || columns.is_empty() {
            return;
        }
        let (rows, first, is_small) = (self.rows, reflections.start, self.data.len() <= SMALL);
        let (left, right) = self.data.split_at_mut(columns.start * rows);
        let tails = View::strided(&left[first + first * rows..], rows - first, reflections.len(), rows);
        let target = ViewMut::strided(&mut right[first..], rows - first, columns.len(), rows);
        Reflections { is_small, ..Reflections::new(tails, &self.heads[first..], reflections.len()) }
            .apply(target, true);
    }
}
