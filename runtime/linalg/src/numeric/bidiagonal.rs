//! The singular values and vectors of a bidiagonal matrix, by the QR iteration of Demmel and Kahan (1990).
//!
//! Their choices of shift, direction and stopping rule decide the signs of the vectors, which R users see.

use raot_dense::Failure;

use super::matrix::Matrix;
use super::scalar::{ROUNDOFF, Rotation};

const TOLERANCE: f64 = 98.701_492_826_108_21 * ROUNDOFF;

/// An upper bidiagonal matrix and the rotations applied to it so far, which have no rows if they are not wanted.
pub(crate) struct Bidiagonal {
    pub(crate) diagonal: Vec<f64>,
    pub(crate) above: Vec<f64>,
    pub(crate) left: Matrix<f64>,
    pub(crate) right: Matrix<f64>,
}

impl Bidiagonal {
    pub(crate) fn new(diagonal: Vec<f64>, above: Vec<f64>, vectors: bool) -> Self {
        let start = if vectors { Matrix::identity(diagonal.len()) } else { Matrix::zeros(0, diagonal.len()) };
        Bidiagonal { diagonal, above, left: start.clone(), right: start }
    }

    /// Takes the entries beside the diagonal to lie below it, and rotates them above.
    pub(crate) fn rotate_from_lower(&mut self) {
        for i in 0..self.above.len() {
            let (rotation, r) = Rotation::zeroing(self.diagonal[i], self.above[i]);
            self.diagonal[i] = r;
            (self.above[i], self.diagonal[i + 1]) = rotation.apply(0.0, self.diagonal[i + 1]);
            self.left.rotate_columns(i, i + 1, rotation);
        }
    }

    /// Iterates until `diagonal` holds the singular values in decreasing order.
    pub(crate) fn diagonalize(&mut self) -> Result<(), Failure> {
        let n = self.diagonal.len();
        let smallest = lower_bounds(&self.diagonal, &self.above).fold(f64::INFINITY, f64::min);
        let threshold = (TOLERANCE * smallest / (n as f64).sqrt()).max((6 * n * n) as f64 * f64::MIN_POSITIVE);
        let (mut end, mut sweeps, mut last_block, mut upward) = (n, 0, 0..0, false);
        while end > 1 {
            let start = (1..end).rev().find(|&i| self.above[i - 1].abs() <= threshold).unwrap_or(0);
            if start > 0 {
                self.above[start - 1] = 0.0;
            }
            if end - start <= 2 {
                if end - start == 2 {
                    self.finish_pair(start);
                }
                end = start;
                continue;
            }
            if start >= last_block.end || end <= last_block.start {
                upward = self.diagonal[start].abs() < self.diagonal[end - 1].abs();
            }
            sweeps += 1;
            if sweeps > 100 * n {
                return Err(Failure::NoConvergence);
            }
            // Chasing upward is chasing downward in the transpose with rows and columns reversed.
            let (d, e) = (&mut self.diagonal[start..end], &mut self.above[start..end - 1]);
            if upward {
                d.reverse();
                e.reverse();
            }
            let (left, right) =
                if upward { (&mut self.right, &mut self.left) } else { (&mut self.left, &mut self.right) };
            let place = |i: usize| if upward { end - 1 - i } else { start + i };
            let swept = sweep(d, e, n, &mut |i, from_left, from_right| {
                left.rotate_columns(place(i), place(i + 1), from_left);
                right.rotate_columns(place(i), place(i + 1), from_right);
            });
            if upward {
                d.reverse();
                e.reverse();
            }
            if swept {
                last_block = start..end;
            }
        }
        self.sort();
        Ok(())
    }

    fn finish_pair(&mut self, i: usize) {
        let (f, g, h) = (self.diagonal[i], self.above[i], self.diagonal[i + 1]);
        let pair = Pair::of(f, g, h);
        let (top, bottom) = (pair.right.apply(f, g).0, h * pair.right.sin);
        let larger = pair.larger.copysign(pair.left.apply(top, bottom).0);
        let smaller = pair.smaller * larger.signum() * f.signum() * h.signum();
        (self.diagonal[i], self.above[i], self.diagonal[i + 1]) = (larger, 0.0, smaller);
        self.left.rotate_columns(i, i + 1, pair.left);
        self.right.rotate_columns(i, i + 1, pair.right);
    }

    /// Makes the values positive and decreasing.
    pub(crate) fn sort(&mut self) {
        for (j, value) in self.diagonal.iter_mut().enumerate() {
            if *value < 0.0 {
                self.right.negate_column(j);
            }
            *value = value.abs();
        }
        for last in (1..self.diagonal.len()).rev() {
            let least = (0..=last).fold(0, |best, j| if self.diagonal[j] <= self.diagonal[best] { j } else { best });
            self.diagonal.swap(least, last);
            self.left.swap_columns(least, last);
            self.right.swap_columns(least, last);
        }
    }
}

/// The recurrence whose least term bounds the smallest singular value.
fn lower_bounds<'a>(d: &'a [f64], e: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    (0..d.len()).scan(0.0, |bound: &mut f64, i| {
        let kept = if i == 0 || e[i - 1] == 0.0 { 1.0 } else { *bound / (*bound + e[i - 1].abs()) };
        *bound = d[i].abs() * kept;
        Some(*bound)
    })
}

/// Makes one downward sweep over an unreduced block, or splits the block and returns false.
fn sweep(d: &mut [f64], e: &mut [f64], order: usize, record: &mut dyn FnMut(usize, Rotation, Rotation)) -> bool {
    let last = e.len();
    let negligible = if e[last - 1].abs() <= TOLERANCE * d[last].abs() {
        Some(last - 1)
    } else {
        lower_bounds(d, e).zip(e.iter()).position(|(bound, e)| e.abs() <= TOLERANCE * bound)
    };
    if let Some(i) = negligible {
        e[i] = 0.0;
        return false;
    }
    let smallest = lower_bounds(d, e).fold(f64::INFINITY, f64::min);
    let largest = d.iter().chain(e.iter()).fold(0.0, |largest: f64, x| largest.max(x.abs()));
    let shift = Pair::of(d[last - 1], e[last - 1], d[last]).smaller;
    // A shift would cost the small singular values their relative accuracy.
    if order as f64 * TOLERANCE * (smallest / largest) <= ROUNDOFF || (shift / d[0]).powi(2) < ROUNDOFF {
        let (mut left, mut right) = (Rotation::IDENTITY, Rotation::IDENTITY);
        for i in 0..last {
            let r;
            (right, r) = Rotation::zeroing(d[i] * right.cos, e[i]);
            if i > 0 {
                e[i - 1] = left.sin * r;
            }
            (left, d[i]) = Rotation::zeroing(left.cos * r, d[i + 1] * right.sin);
            record(i, left, right);
        }
        let corner = d[last] * right.cos;
        (d[last], e[last - 1]) = (corner * left.cos, corner * left.sin);
        return true;
    }
    let (mut lead, mut bulge) = ((d[0].abs() - shift) * (d[0].signum() + shift / d[0]), e[0]);
    for i in 0..last {
        let (right, r) = Rotation::zeroing(lead, bulge);
        if i > 0 {
            e[i - 1] = r;
        }
        (lead, e[i]) = right.apply(d[i], e[i]);
        (bulge, d[i + 1]) = right.apply(0.0, d[i + 1]);
        let left;
        (left, d[i]) = Rotation::zeroing(lead, bulge);
        (lead, d[i + 1]) = left.apply(e[i], d[i + 1]);
        if i + 1 < last {
            (bulge, e[i + 1]) = left.apply(0.0, e[i + 1]);
        }
        record(i, left, right);
    }
    e[last - 1] = lead;
    true
}

/// The singular value decomposition of a triangular matrix of order two, but for the signs of the values.
struct Pair {
    larger: f64,
    smaller: f64,
    left: Rotation,
    right: Rotation,
}

impl Pair {
    fn of(f: f64, g: f64, h: f64) -> Pair {
        if h.abs() > f.abs() {
            let mirrored = Pair::of(h, g, f);
            let flip = |rotation: Rotation| Rotation { cos: rotation.sin, sin: rotation.cos };
            return Pair { left: flip(mirrored.right), right: flip(mirrored.left), ..mirrored };
        }
        if f.abs() < ROUNDOFF * g.abs() {
            let (left, right) = (Rotation { cos: 1.0, sin: h / g }, Rotation { cos: f / g, sin: 1.0 });
            return Pair { larger: g.abs(), smaller: (f / g * h).abs(), left, right };
        }
        if g == 0.0 || g / f == 0.0 {
            return Pair { larger: f.abs(), smaller: h.abs(), left: Rotation::IDENTITY, right: Rotation::IDENTITY };
        }
        let (gap, slope) = ((f.abs() - h.abs()) / f.abs(), g / f);
        let (sum, difference) = ((2.0 - gap).hypot(slope), gap.hypot(slope));
        let stretch = (sum + difference) / 2.0;
        let twice_tangent = (slope / (sum + 2.0 - gap) + slope / (difference + gap)) * (1.0 + stretch);
        let length = twice_tangent.hypot(2.0);
        let right = Rotation { cos: 2.0 / length, sin: twice_tangent / length };
        let left = Rotation { cos: (right.cos + right.sin * slope) / stretch, sin: h / f * right.sin / stretch };
        Pair { larger: f.abs() * stretch, smaller: h.abs() / stretch, left, right }
    }
}
