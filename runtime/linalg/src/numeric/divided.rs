//! Divide and conquer: Cuppen's for a symmetric tridiagonal matrix, and Gu and Eisenstat's for a bidiagonal one.
//!
//! Two solved halves make a diagonal matrix with a change of rank one. Pairs that the change hardly moves are set
//! aside, the secular equation gives the others, and two products combine its vectors with those of the halves.
//! Values come in no order, and are accurate relative to the largest.

use std::ops::Range;

use raot_dense::{Failure, Update, View};

use super::matrix::Matrix;
use super::octet::{LANES, Lanes};
use super::product::update;
use super::scalar::{ROUNDOFF, Rotation, binary_scale};
use super::secular::Equation;
use super::simd::largest_magnitude;

/// What may be dropped, relative to the largest number of a merge.
const NEGLIGIBLE: f64 = 8.0 * ROUNDOFF;

/// In which half a vector has entries.
#[derive(Clone, Copy, PartialEq)]
enum Support {
    Top,
    Both,
    Bottom,
}

/// The vectors of all solved blocks, along the diagonal; or only each block's first and last row, as merges need them.
struct Basis {
    vectors: Matrix<f64>,
    is_whole: bool,
}

impl Basis {
    fn new(n: usize, is_whole: bool) -> Self {
        Basis { vectors: if is_whole { Matrix::identity(n) } else { Matrix::new(vec![1.0; 2 * n], 2, n) }, is_whole }
    }

    /// The rows that hold the upper and the lower half of a block.
    fn halves(&self, block: &Range<usize>, middle: usize) -> [Range<usize>; 2] {
        if self.is_whole { [block.start..middle, middle..block.end] } else { [0..1, 1..2] }
    }

    /// A column's entry in the row next to the cut, which is before `middle`.
    fn take_edge(&mut self, column: usize, middle: usize) -> f64 {
        let is_top = usize::from(column < middle);
        if self.is_whole {
            self.vectors[(middle - is_top, column)]
        } else {
            std::mem::take(&mut self.vectors[(is_top, column)])
        }
    }

    fn rotate(&mut self, block: &Range<usize>, [i, j]: [usize; 2], rotation: Rotation) {
        let rows = if self.is_whole { block.clone() } else { 0..2 };
        let (a, b) = self.vectors.column_pair(i, j);
        a[rows.clone()].iter_mut().zip(&mut b[rows]).for_each(|(a, b)| (*a, *b) = rotation.apply(*a, *b));
    }
}

struct Solver<'a> {
    values: &'a mut [f64],
    beside: &'a [f64],
    /// The eigenvectors or the right singular vectors, and then any left ones.
    bases: Vec<Basis>,
    equation: Equation,
    /// For each column.
    z: Vec<f64>,
    supports: Vec<Support>,
    /// The columns that take part in the equation, by increasing value.
    kept: Vec<usize>,
    /// Positions in `kept`, by support.
    grouped: Vec<usize>,
    /// Pairs of a column that was set aside and the free one that it moves to.
    moves: Vec<[usize; 2]>,
    gathered: Vec<f64>,
    mixing: Vec<f64>,
    lengths: Vec<Lanes>,
}

/// Overwrites `diagonal` with the eigenvalues. Their vectors have no rows if they are not wanted.
pub(crate) fn eigenpairs(diagonal: &mut [f64], below: &[f64], wanted: bool) -> Result<Matrix<f64>, Failure> {
    let n = diagonal.len();
    let mut solver = Solver::new(diagonal, below, vec![Basis::new(n, wanted)], false);
    solver.symmetric(0..n)?;
    Ok(solver.bases.pop().filter(|_| wanted).map_or_else(|| Matrix::zeros(0, n), |basis| basis.vectors))
}

/// Overwrites `diagonal` with the singular values. Their left and right vectors have no rows if they are not wanted.
pub(crate) fn singular_triples(diagonal: &mut [f64], above: &[f64], wanted: bool) -> Result<[Matrix<f64>; 2], Failure> {
    let n = diagonal.len();
    let bases = (0..=usize::from(wanted)).map(|_| Basis::new(n, wanted)).collect();
    let mut solver = Solver::new(diagonal, above, bases, true);
    solver.bidiagonal(0..n)?;
    Ok([(); 2]
        .map(|()| solver.bases.pop().filter(|_| wanted).map_or_else(|| Matrix::zeros(0, n), |basis| basis.vectors)))
}

/// Whether some are so far below the largest that an iteration may give them many more digits.
pub(crate) fn are_spread(values: &[f64]) -> bool {
    let least = 1e-7 * largest_magnitude(values);
    values.iter().any(|value| value.abs() < least)
}

/// Grows a buffer to at least this length, without keeping its contents.
fn room(buffer: &mut Vec<f64>, length: usize) -> &mut [f64] {
    if buffer.len() < length {
        *buffer = Vec::new();
        *buffer = Matrix::zeros(length.max(1024), 1).data;
    }
    &mut buffer[..length]
}

impl<'a> Solver<'a> {
    fn new(values: &'a mut [f64], beside: &'a [f64], bases: Vec<Basis>, is_bidiagonal: bool) -> Self {
        let n = values.len();
        Solver {
            values,
            beside,
            bases,
            equation: Equation::new(is_bidiagonal, n),
            z: vec![0.0; n],
            supports: vec![Support::Top; n],
            kept: Vec::with_capacity(n),
            grouped: Vec::with_capacity(n),
            moves: Vec::new(),
            gathered: Vec::new(),
            mixing: Vec::new(),
            lengths: Vec::new(),
        }
    }

    fn symmetric(&mut self, block: Range<usize>) -> Result<(), Failure> {
        if block.len() <= 2 {
            self.finish_pair(block);
            return Ok(());
        }
        let middle = block.start + (block.len() / 2).next_multiple_of(2);
        let coupling = self.beside[middle - 1];
        self.values[middle - 1..=middle].iter_mut().for_each(|value| *value -= coupling.abs());
        self.symmetric(block.start..middle)?;
        self.symmetric(middle..block.end)?;
        let scale = binary_scale(largest_magnitude(&self.values[block.clone()]).max(coupling.abs()));
        let weight = (coupling.abs() / scale).sqrt();
        self.read_edges(&block, middle, [weight, weight.copysign(coupling)]);
        self.kept.clear();
        self.kept.extend(block.clone().filter(|&j| self.z[j].abs() * weight > NEGLIGIBLE));
        self.deflate(&block, scale);
        self.merge(block.clone(), &block, middle, scale)
    }

    /// Solves a symmetric block of order two by one rotation.
    fn finish_pair(&mut self, block: Range<usize>) {
        let i = block.start;
        if block.len() < 2 {
            return;
        }
        let (coupling, half_gap) = (self.beside[i], (self.values[i] - self.values[i + 1]) / 2.0);
        let tangent =
            if coupling == 0.0 { 0.0 } else { coupling / (half_gap + Rotation::zeroing(half_gap, coupling).1) };
        let cos = (1.0 + tangent * tangent).sqrt().recip();
        self.values[i] += tangent * coupling;
        self.values[i + 1] -= tangent * coupling;
        let basis = &mut self.bases[0];
        let top = if basis.is_whole { i } else { 0 };
        basis.vectors.column_mut(i)[top..][..2].copy_from_slice(&[cos, tangent * cos]);
        basis.vectors.column_mut(i + 1)[top..][..2].copy_from_slice(&[0.0 - tangent * cos, cos]);
    }

    /// Solves these rows. Unless they are the last they reach one more column, which ends as their null vector.
    fn bidiagonal(&mut self, rows: Range<usize>) -> Result<(), Failure> {
        if rows.is_empty() {
            return Ok(());
        }
        let (middle, columns) = (rows.start + rows.len() / 2, rows.start..self.values.len().min(rows.end + 1));
        self.bidiagonal(rows.start..middle)?;
        self.bidiagonal(middle + 1..rows.end)?;
        let row = [std::mem::take(&mut self.values[middle]), self.beside.get(middle).copied().unwrap_or(0.0)];
        let scale = binary_scale(largest_magnitude(&self.values[rows.clone()]).max(row[0].abs()).max(row[1].abs()));
        self.read_edges(&columns, middle + 1, row.map(|entry| entry / scale));
        if columns.end > rows.end {
            let rotation;
            (rotation, self.z[middle]) = Rotation::zeroing(self.z[middle], self.z[rows.end]);
            self.bases[0].rotate(&columns, [middle, rows.end], rotation);
        }
        self.supports[middle] = Support::Both;
        self.kept.clear();
        self.kept.extend(rows.clone().filter(|&j| j != middle && self.z[j].abs() > NEGLIGIBLE));
        self.deflate(&columns, scale);
        if self.kept.is_empty() {
            self.values[middle] = self.z[middle].abs() * scale;
            if self.z[middle] < 0.0 {
                self.bases[0].vectors.column_mut(middle).iter_mut().for_each(|x| *x = 0.0 - *x);
            }
            return Ok(());
        }
        // The pole at zero cannot be set aside, so it gets a least weight and a least distance from the next.
        self.z[middle] = self.z[middle].abs().max(NEGLIGIBLE).copysign(self.z[middle]);
        self.values[self.kept[0]] = self.values[self.kept[0]].max(NEGLIGIBLE / 2.0 * scale);
        self.kept.insert(0, middle);
        self.merge(rows, &columns, middle + 1, scale)
    }

    /// Sets `z` to the rows on both sides of the cut, each times its weight.
    fn read_edges(&mut self, block: &Range<usize>, middle: usize, weights: [f64; 2]) {
        for j in block.clone() {
            self.z[j] = weights[usize::from(j >= middle)] * self.bases[0].take_edge(j, middle);
            self.supports[j] = if j < middle { Support::Top } else { Support::Bottom };
        }
    }

    /// Sorts the kept columns, and sets aside one of any two whose values are close, once a rotation has cleared its weight.
    fn deflate(&mut self, block: &Range<usize>, scale: f64) {
        self.kept.sort_unstable_by(|&i, &j| self.values[i].total_cmp(&self.values[j]));
        let mut count = self.kept.len().min(1);
        for position in 1..self.kept.len() {
            let (i, j) = (self.kept[count - 1], self.kept[position]);
            let (gap, z_i, z_j) = (self.values[j] - self.values[i], self.z[i], self.z[j]);
            if (gap / scale * z_i * z_j).abs() <= NEGLIGIBLE * (z_i * z_i + z_j * z_j) {
                let rotation;
                (rotation, self.z[j]) = Rotation::zeroing(z_j, z_i);
                self.bases.iter_mut().for_each(|basis| basis.rotate(block, [j, i], rotation));
                self.values[i] += gap * rotation.sin * rotation.sin;
                self.values[j] -= gap * rotation.sin * rotation.sin;
                if self.supports[i] != self.supports[j] {
                    self.supports[j] = Support::Both;
                }
                count -= 1;
            }
            self.kept[count] = j;
            count += 1;
        }
        self.kept.truncate(count);
    }

    /// Solves for the kept columns, whose results go to the first of `places`. The vectors have entries in `block`.
    fn merge(&mut self, places: Range<usize>, block: &Range<usize>, middle: usize, scale: f64) -> Result<(), Failure> {
        let (count, equation) = (self.kept.len(), &mut self.equation);
        if count == 0 {
            return Ok(());
        }
        equation.poles.clear();
        equation.poles.extend(self.kept.iter().map(|&j| self.values[j] / scale));
        equation.z.clear();
        equation.z.extend(self.kept.iter().map(|&j| self.z[j]));
        equation.solve()?;

        // From here on, `z` only marks the kept columns.
        let results = places.start..places.start + count;
        self.z[places.clone()].fill(0.0);
        self.kept.iter().for_each(|&j| self.z[j] = 1.0);
        let freed = (results.end..places.end).filter(|&j| self.z[j] == 1.0);
        self.moves.clear();
        self.moves.extend(results.clone().filter(|&j| self.z[j] == 0.0).zip(freed).map(|(from, to)| [from, to]));
        self.moves.iter().for_each(|&[from, to]| self.values[to] = self.values[from]);
        (0..count).for_each(|i| self.values[results.start + i] = equation.root(i) * scale);
        if self.bases[0].is_whole || places.len() < self.values.len() {
            self.equation.refit();
            self.mix_vectors(results, block, middle);
        }
        Ok(())
    }

    fn mix_vectors(&mut self, results: Range<usize>, block: &Range<usize>, middle: usize) {
        let (count, stride) = (results.len(), results.len().next_multiple_of(LANES));
        self.grouped.clear();
        let [tops, upper_end, _] = [Support::Top, Support::Both, Support::Bottom].map(|support| {
            self.grouped.extend((0..count).filter(|&position| self.supports[self.kept[position]] == support));
            self.grouped.len()
        });
        for (side, basis) in self.bases.iter_mut().enumerate() {
            let mixing = room(&mut self.mixing, stride * count);
            self.equation.vectors(side == 1, &self.grouped, mixing, &mut self.lengths);
            for (rows, used) in basis.halves(block, middle).into_iter().zip([0..upper_end, tops..count]) {
                if rows.is_empty() {
                    continue;
                }
                let gathered = room(&mut self.gathered, rows.len() * used.len());
                for (column, &position) in gathered.chunks_exact_mut(rows.len()).zip(&self.grouped[used.clone()]) {
                    column.copy_from_slice(&basis.vectors.column(self.kept[position])[rows.clone()]);
                }
                for &[from, to] in &self.moves {
                    let (from, to) = basis.vectors.column_pair(from, to);
                    to[rows.clone()].copy_from_slice(&from[rows.clone()]);
                }
                let weights = View::strided(&mixing[used.start * stride..], count, used.len(), stride).transpose();
                let mut whole = basis.vectors.view_mut();
                let out = whole.block(rows.start, results.start, rows.len(), count);
                update(out, Update::Replace, View::new(gathered, rows.len(), used.len()), weights);
            }
        }
    }
}
