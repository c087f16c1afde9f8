//! R's default QR factorisation: Householder's, in LINPACK's compact form, moving negligible columns to the end.
//!
//! Panels are factored recursively, so that nearly all work is in matrix products.

use std::ops::Range;

use raot_dense::{View, ViewMut};

use super::reflections::{Reflections, SMALL, panel_width, reflect};
use super::scalar::SUBNORMAL_RISK;
use super::{rounding_order, simd};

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
        let end = if work.data.len() <= SMALL { steps } else { steps.min(next + panel_width(steps)) };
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
        if panel.len() > 4 && self.rows * panel.len() > 1024 && !is_small {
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
            if is_small {
                let count = panel.end - j - 1;
                rounding_order::reflect(
                    column,
                    ViewMut::new(later, self.rows, count).block(j, 0, self.rows - j, count),
                );
            } else {
                later.chunks_exact_mut(self.rows).for_each(|x| reflect(column[0], &column[1..], &mut x[j..]));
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
        let heads = &self.heads[reflections];
        if is_small { Reflections::new(tails, heads, heads.len()) } else { Reflections::rounding_freely(tails, heads) }
            .apply(target, true);
    }
}
