//! Householder factorisations in the compact form of [`crate::numeric::qr`], and least squares with them.

use super::{View, ViewMut, arrange, copy_of, pivot_from, store, triangular};
use crate::numeric::qr;
use crate::numeric::reflections::Reflections;
use crate::numeric::rounding_order::{add_scaled, dot, norm};
use crate::numeric::simd;

/// R's default factorisation, which gives the rank. `labels` move with the columns.
pub fn factor_to_rank(target: ViewMut<'_>, tolerance: f64, heads: &mut [f64], labels: &mut [i32]) -> usize {
    let mut x = copy_of(target.view());
    let Some(factored) = qr::factor(&mut x.data, x.rows, x.cols, tolerance) else {
        // What is not finite spreads, and no column counts as negligible.
        factor(target, heads, None);
        return x.rows.min(x.cols);
    };
    heads.copy_from_slice(&factored.heads);
    let before = labels.to_vec();
    labels.iter_mut().zip(factored.order).for_each(|(label, from)| *label = before[from]);
    store(&x, target);
    factored.rank
}

/// With `marks` it takes the longest remaining column first, see [`arrange`].
pub fn factor(target: ViewMut<'_>, heads: &mut [f64], marks: Option<&mut [i32]>) {
    let (mut x, marks) = (copy_of(target.view()), marks.unwrap_or_default());
    let free = arrange(marks, |i, j| x.swap_columns(i, j));
    // Until a column has its reflection, its head holds its remaining length.
    for (j, head) in heads.iter_mut().enumerate() {
        *head = if free.contains(&j) { norm(x.column(j)) } else { 0.0 };
    }
    let mut measured = heads.to_vec();
    for k in 0..x.rows.min(x.cols) {
        let pivot = pivot_from(k, &free, |j| heads[j]);
        if pivot != k {
            x.swap_columns(k, pivot);
            marks.swap(k, pivot);
            (heads[pivot], measured[pivot]) = (heads[k], measured[k]);
        }
        heads[k] = 0.0;
        let mut v = x.column(k)[k..].to_vec();
        let length = if v[0] < 0.0 { -norm(&v) } else { norm(&v) };
        if v.len() == 1 || length == 0.0 {
            continue;
        }
        simd::divide(&mut v, length);
        v[0] += 1.0;
        for j in k + 1..x.cols {
            let column = &mut x.column_mut(j)[k..];
            add_scaled(column, -dot(&v, column) / v[0], &v);
            if heads[j] != 0.0 {
                let left = (1.0 - (column[0] / heads[j]).powi(2)).max(0.0);
                if 1.0 + 0.05 * left * (heads[j] / measured[j]).powi(2) == 1.0 {
                    heads[j] = norm(&column[1..]);
                    measured[j] = heads[j];
                } else {
                    heads[j] *= left.sqrt();
                }
            }
        }
        heads[k] = std::mem::replace(&mut v[0], -length);
        x.column_mut(k)[k..].copy_from_slice(&v);
    }
    store(&x, target);
}

/// The leading columns of a factorisation, and their heads.
#[derive(Clone, Copy)]
pub struct Factors<'a> {
    pub compact: View<'a>,
    pub heads: &'a [f64],
}

impl Factors<'_> {
    /// The product of Q or its transpose with `y`.
    pub fn times(self, mut y: Vec<f64>, transposed: bool) -> Vec<f64> {
        let target = ViewMut::new(&mut y, self.compact.rows(), 1);
        Reflections::new(self.compact, self.heads, self.heads.len()).apply(target, transposed);
        y
    }

    /// The coefficients for the `effects`, which are `Q'y`, and the number of the last zero on the diagonal, or 0.
    /// Only the coefficients after such a zero are solved for.
    pub fn coefficients(self, effects: &[f64]) -> (Vec<f64>, usize) {
        let rank = self.heads.len().min(effects.len());
        let mut b = effects[..rank].to_vec();
        let zero = (0..rank).rfind(|&j| self.compact.get(j, j) == 0.0).map_or(0, |j| j + 1);
        triangular::solve(self.compact.block(zero, zero, rank - zero, rank - zero), &mut b[zero..], true, false);
        (b, zero)
    }

    pub fn fitted(self, effects: &[f64]) -> Vec<f64> {
        self.part(effects, true)
    }

    pub fn residuals(self, effects: &[f64]) -> Vec<f64> {
        self.part(effects, false)
    }

    fn part(self, effects: &[f64], is_leading: bool) -> Vec<f64> {
        let kept = |(i, &effect): (usize, &f64)| if (i < self.heads.len()) == is_leading { effect } else { 0.0 };
        self.times(effects.iter().enumerate().map(kept).collect(), false)
    }
}
