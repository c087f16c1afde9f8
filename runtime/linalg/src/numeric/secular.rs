//! The secular equation of a diagonal matrix that is changed by rank one, and the vectors of that matrix.
//!
//! The roots of `1 + sum(z^2 / (poles - x))` are found eight at a time by Li's "middle way", each as an offset from the
//! nearer pole. The vectors are made from the weights for which those roots are exact, as Gu and Eisenstat propose,
//! which keeps them orthogonal. For singular values, the poles and the roots are the squares of the numbers held here.

use raot_dense::Failure;

use super::octet::{Cpu, LANES, Lanes, Octet, with_cpu};

const MOST_STEPS: usize = 300;
/// The next step would be about the square of this, relative to the offset.
const SMALL_STEP: f64 = 5e-9;

/// The poles increase, and they and the weights are at most about one and well apart from each other and from zero.
pub(super) struct Equation {
    pub(super) are_squared: bool,
    pub(super) poles: Vec<f64>,
    pub(super) z: Vec<f64>,
    /// For each eight roots, their nearer poles and their offsets from those. Spare lanes repeat the last root.
    roots: Vec<[Lanes; 2]>,
}

/// The search for eight roots.
#[derive(Default)]
struct Search {
    origin: Lanes,
    offset: Lanes,
    /// The offset of the pole on the other side.
    far: Lanes,
    low: Lanes,
    high: Lanes,
    is_done: [bool; LANES],
}

/// The sums of the terms from the poles on the left and on the right, and their slopes.
struct Terms {
    left: Lanes,
    right: Lanes,
    left_slope: Lanes,
    right_slope: Lanes,
}

/// The root between zero and `far` of `constant + near_weight / (0 - x) + far_weight / (far - x)`.
#[inline(always)]
fn model_root(constant: f64, near_weight: f64, far_weight: f64, far: f64) -> f64 {
    let linear = constant * far + near_weight + far_weight;
    let gap = constant * far - near_weight + far_weight;
    let root = (gap * gap + 4.0 * near_weight * far_weight).sqrt();
    let (above, below) =
        if linear > 0.0 { (2.0 * near_weight * far, linear + root) } else { (linear - root, 2.0 * constant) };
    above / below
}

impl Equation {
    pub(super) fn new(are_squared: bool, most: usize) -> Self {
        let room = || Vec::with_capacity(most);
        Equation { are_squared, poles: room(), z: room(), roots: Vec::with_capacity(most.div_ceil(LANES)) }
    }

    /// Finds the roots.
    pub(super) fn solve(&mut self) -> Result<(), Failure> {
        self.roots.clear();
        with_cpu!(|cpu| {
            for first in (0..self.poles.len()).step_by(LANES) {
                let search = self.search(cpu, first)?;
                self.roots.push([search.origin, search.offset]);
            }
            Ok(())
        })
    }

    pub(super) fn root(&self, index: usize) -> f64 {
        let [origin, offset] = self.roots[index / LANES].map(|lanes| lanes[index % LANES]);
        if self.are_squared { (origin * origin + offset).sqrt() } else { origin + offset }
    }

    #[inline(always)]
    fn difference<V: std::ops::Add<Output = V> + std::ops::Sub<Output = V> + std::ops::Mul<Output = V> + Copy>(
        &self,
        a: V,
        b: V,
    ) -> V {
        if self.are_squared { (a - b) * (a + b) } else { a - b }
    }

    #[inline(always)]
    fn terms<C: Cpu>(&self, cpu: C, search: &Search) -> Terms {
        let (origin, offset, zero) = (cpu.load(&search.origin), cpu.load(&search.offset), cpu.splat(0.0));
        let [mut left, mut right, mut left_slope, mut right_slope] = [zero; 4];
        for (&pole, &z) in self.poles.iter().zip(&self.z) {
            let z = cpu.splat(z.abs());
            let ratio = z / (self.difference(cpu.splat(pole), origin) - offset);
            let (negative, positive) = (ratio.min(zero), ratio.max(zero));
            (left, left_slope) = (left.plus_product(z, negative), left_slope.plus_product(negative, negative));
            (right, right_slope) = (right.plus_product(z, positive), right_slope.plus_product(positive, positive));
        }
        Terms {
            left: left.lanes(),
            right: right.lanes(),
            left_slope: left_slope.lanes(),
            right_slope: right_slope.lanes(),
        }
    }

    /// Looks midway between the poles, to choose the nearer one and to guess from those two alone.
    #[inline(always)]
    fn start<C: Cpu>(&self, cpu: C, first: usize) -> Search {
        let (mut search, last) = (Search::default(), self.poles.len() - 1);
        // The last root lies within the sum of the weights. A pole without weight stands in for its neighbour.
        let reach = if first + LANES > last { 2.0 * self.z.iter().map(|z| z * z).sum::<f64>() } else { 0.0 };
        let (mut next, mut weights) = ([0.0; LANES], [[0.0; LANES]; 2]);
        for lane in 0..LANES {
            let i = last.min(first + lane);
            (search.origin[lane], weights[0][lane], search.far[lane]) =
                (self.poles[i], self.z[i] * self.z[i], 2.0 * reach);
            if i < last {
                (next[lane], weights[1][lane]) = (self.poles[i + 1], self.z[i + 1] * self.z[i + 1]);
                search.far[lane] = self.difference(self.poles[i + 1], self.poles[i]);
            }
            search.offset[lane] = search.far[lane] / 2.0;
        }
        let terms = self.terms(cpu, &search);
        for lane in 0..LANES {
            let (value, half) = (1.0 + terms.left[lane] + terms.right[lane], search.offset[lane]);
            let (left, right, turns) = (weights[0][lane], weights[1][lane], value < 0.0);
            let constant = value + (left - right) / half;
            let (near, far, half) = if turns { (right, left, -half) } else { (left, right, half) };
            search.origin[lane] = if turns { next[lane] } else { search.origin[lane] };
            (search.far[lane], search.low[lane], search.high[lane]) = (2.0 * half, half.min(0.0), half.max(0.0));
            let guess = model_root(constant, near, far, 2.0 * half);
            search.offset[lane] = if (guess > search.low[lane]) & (guess < search.high[lane]) { guess } else { half };
        }
        search
    }

    #[inline(always)]
    fn search<C: Cpu>(&self, cpu: C, first: usize) -> Result<Search, Failure> {
        let mut search = self.start(cpu, first);
        let noise = (2.0 + (self.poles.len() as f64).sqrt() / 2.0) * f64::EPSILON;
        for _ in 0..MOST_STEPS {
            let terms = self.terms(cpu, &search);
            // There is no branch here, so that the lanes go together.
            for lane in 0..LANES {
                let (x, far) = (search.offset[lane], search.far[lane]);
                let value = 1.0 + terms.left[lane] + terms.right[lane];
                let slopes = (terms.left_slope[lane], terms.right_slope[lane]);
                let (near_slope, far_slope) = if far > 0.0 { slopes } else { (slopes.1, slopes.0) };
                let constant = value + x * near_slope - (far - x) * far_slope;
                let next = model_root(constant, x * x * near_slope, (far - x) * (far - x) * far_slope, far);
                let (low, high) = if value < 0.0 { (x, search.high[lane]) } else { (search.low[lane], x) };
                let is_close = (next - x).abs() <= SMALL_STEP * x.abs();
                let is_stuck = (value.abs() <= noise * (1.0 - terms.left[lane] + terms.right[lane]))
                    | (high - low <= 4.0 * f64::EPSILON * x.abs());
                let bracketed = if (next > low) & (next < high) { next } else { (low + high) / 2.0 };
                let unless_close = if is_stuck { x } else { bracketed };
                let moved = if is_close { next } else { unless_close };
                search.offset[lane] = if search.is_done[lane] { x } else { moved };
                (search.low[lane], search.high[lane]) = (low, high);
                search.is_done[lane] |= is_close | is_stuck;
            }
            if search.is_done == [true; LANES] {
                return Ok(search);
            }
        }
        Err(Failure::NoConvergence)
    }

    /// Replaces `z` by the weights for which the roots are exact.
    pub(super) fn refit(&mut self) {
        const UNIT: [f64; 2 * LANES] = [0., 0., 0., 0., 0., 0., 0., 0., 1., 0., 0., 0., 0., 0., 0., 0.];
        with_cpu!(|cpu| {
            for first in (0..self.poles.len()).step_by(LANES) {
                let (poles, mut product) = (cpu.load_first(&self.poles[first..]), cpu.splat(1.0));
                for (i, &pole) in self.poles.iter().enumerate() {
                    let [origins, offsets] = &self.roots[i / LANES];
                    let to_root = self.difference(cpu.splat(origins[i % LANES]), poles) + cpu.splat(offsets[i % LANES]);
                    let mut to_pole = self.difference(cpu.splat(pole), poles);
                    if i / LANES == first / LANES {
                        to_pole = to_pole + cpu.load_first(&UNIT[LANES - i % LANES..]);
                    }
                    product = product * (to_root / to_pole);
                }
                for (z, square) in self.z[first..].iter_mut().zip(product.lanes()) {
                    *z = square.abs().sqrt().copysign(*z);
                }
            }
        });
    }

    /// Writes the eigenvectors or the right singular vectors, or else the left ones, as the rows of `out`. Its columns are
    /// whole octets, and belong to the poles in this order.
    pub(super) fn vectors(&self, are_left: bool, order: &[usize], out: &mut [f64], lengths: &mut Vec<Lanes>) {
        let (out, count) = (out.as_chunks_mut::<LANES>().0, self.roots.len());
        lengths.clear();
        lengths.resize(count, [0.0; LANES]);
        with_cpu!(|cpu| {
            for (column, &j) in out.chunks_exact_mut(count).zip(order) {
                let pole = cpu.splat(self.poles[j]);
                let weight = cpu.splat(if are_left { self.poles[j] * self.z[j] } else { self.z[j] });
                for ((entries, squares), [origin, offset]) in column.iter_mut().zip(&mut *lengths).zip(&self.roots) {
                    let octet = if are_left && j == 0 {
                        cpu.splat(-1.0)
                    } else {
                        weight / (self.difference(pole, cpu.load(origin)) - cpu.load(offset))
                    };
                    (*entries, *squares) = (octet.lanes(), cpu.load(squares).plus_product(octet, octet).lanes());
                }
            }
            for squares in lengths.iter_mut() {
                for square in squares {
                    *square = square.sqrt().recip();
                }
            }
            for column in out.chunks_exact_mut(count).take(order.len()) {
                for (entries, factors) in column.iter_mut().zip(&*lengths) {
                    *entries = (cpu.load(entries) * cpu.load(factors)).lanes();
                }
            }
        });
    }
}
