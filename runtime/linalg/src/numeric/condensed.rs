//! Reductions to tridiagonal and bidiagonal form, with LAPACK's signs, which pass over the matrix once for each column.
//!
//! A step's update of the matrix waits for the next step's pass, which makes it while it multiplies by the next
//! reflection.
//! Columns are aligned and padded, and vectors are zero wherever the work is done, so that every loop takes whole octets.

use std::ops::Range;

use raot_core::thread_limit;
use raot_dense::{View, ViewMut};

use super::octet::{Cpu, LANES, Lanes, Octet, with_cpu};
use super::reflections::Reflections;
use super::scalar::{Rotation, SUBNORMAL_RISK};
use super::simd;

/// Columns that share the loads of the vectors.
const GROUP: usize = 4;
/// Elements of a pass that are worth a task of their own.
const GRAIN: usize = 20_000;
const MOST_TASKS: usize = 8;

/// A matrix whose columns are whole cache lines, and come in whole groups.
pub(crate) struct Padded {
    data: Vec<f64>,
    start: usize,
    stride: usize,
    rows: usize,
    cols: usize,
}

impl Padded {
    fn zeros(rows: usize, cols: usize) -> Self {
        // Columns that lie a multiple of a large power of two apart would push each other out of the cache.
        let stride =
            rows.next_multiple_of(LANES) + if rows.next_multiple_of(LANES).is_multiple_of(128) { LANES } else { 0 };
        let length = stride * cols.next_multiple_of(GROUP) + LANES;
        raot_core::memory::require_room::<f64>(length);
        let data = vec![0.0; length];
        Padded { start: data.as_ptr().align_offset(size_of::<Lanes>()) % LANES, data, stride, rows, cols }
    }

    /// A copy of `a` times `factor`.
    pub(crate) fn scaled(a: View<'_>, factor: f64) -> Self {
        let mut copy = Padded::zeros(a.rows(), a.cols());
        for j in 0..a.cols() {
            copy.column(j).iter_mut().zip(a.stored_column(j)).for_each(|(to, from)| *to = from * factor);
        }
        copy
    }

    /// The same of the lower triangle.
    pub(crate) fn scaled_lower(a: View<'_>, factor: f64) -> Self {
        let mut copy = Padded::zeros(a.rows(), a.cols());
        for j in 0..a.cols() {
            copy.column(j)[j..].iter_mut().zip(&a.stored_column(j)[j..]).for_each(|(to, from)| *to = from * factor);
        }
        copy
    }

    fn all(&mut self) -> &mut [f64] {
        &mut self.data[self.start..][..self.stride * self.cols.next_multiple_of(GROUP)]
    }

    fn column(&mut self, j: usize) -> &mut [f64] {
        &mut self.data[self.start + j * self.stride..][..self.stride]
    }

    /// The first `N` columns, and all the others.
    fn vectors<const N: usize>(&mut self) -> ([&mut [f64]; N], &mut [f64]) {
        let stride = self.stride;
        let mut rest = self.all();
        (std::array::from_fn(|_| rest.split_off_mut(..stride).unwrap_or_default()), rest)
    }
}

/// Reflections in the form of [`Reflections`], of which the first leaves `skipped` rows alone.
pub(crate) struct Side {
    tails: Padded,
    heads: Vec<f64>,
    skipped: usize,
}

impl Side {
    /// Multiplies `target` by their product.
    pub(crate) fn apply(&self, mut target: ViewMut<'_>) {
        let Padded { ref data, start, stride, rows, cols } = self.tails;
        let (rows, width) = (rows - self.skipped, target.cols());
        let tails = View::strided(&data[start + self.skipped..], rows, cols, stride);
        Reflections::rounding_freely(tails, &self.heads).apply(target.block(self.skipped, 0, rows, width), false);
    }
}

/// Writes to `v` the reflection that clears the tail of `x`, and that tail with its own. Gives what is left of `x`.
fn make_reflection(x: &mut [f64], v: &mut [f64]) -> f64 {
    let (v, tail_length) = (&mut v[..x.len()], simd::norm(&x[1..]));
    if tail_length < SUBNORMAL_RISK {
        x[1..].fill(0.0);
        v.fill(0.0);
        return x[0];
    }
    let signed = Rotation::zeroing(x[0], tail_length).1.copysign(x[0]);
    let head = 1.0 + x[0] / signed;
    simd::divide(x, signed);
    v.copy_from_slice(x);
    v[0] = head;
    -signed
}

fn reciprocal_or_zero(head: f64) -> f64 {
    if head == 0.0 { 0.0 } else { head.recip() }
}

/// The octets from the one that holds `row`.
#[inline(always)]
fn octets(vector: &[f64], row: usize) -> &[Lanes] {
    &vector.as_chunks().0[row / LANES..]
}

#[inline(always)]
fn octets_mut(vector: &mut [f64], row: usize) -> &mut [Lanes] {
    &mut vector.as_chunks_mut().0[row / LANES..]
}

/// Those of each column of a group, `count` of them.
#[inline(always)]
fn group_octets(group: &mut [f64], stride: usize, row: usize, count: usize) -> [&mut [Lanes]; GROUP] {
    let (first, rest) = group.split_at_mut(stride);
    let (second, rest) = rest.split_at_mut(stride);
    let (third, fourth) = rest.split_at_mut(stride);
    [
        &mut octets_mut(first, row)[..count],
        &mut octets_mut(second, row)[..count],
        &mut octets_mut(third, row)[..count],
        &mut octets_mut(fourth, row)[..count],
    ]
}

/// Overwrites `out` with a multiple of itself plus multiples of two vectors, from the octet that holds `row`.
fn combine(out: &mut [f64], own: f64, [(a, x), (b, y)]: [(f64, &[f64]); 2], row: usize) {
    with_cpu!(|cpu| {
        for ((out, x), y) in octets_mut(out, row).iter_mut().zip(octets(x, row)).zip(octets(y, row)) {
            let kept = cpu.load(out) * cpu.splat(own);
            *out = kept.plus_product(cpu.load(x), cpu.splat(a)).plus_product(cpu.load(y), cpu.splat(b)).lanes();
        }
    });
}

/// What a pass does with some columns, from the one given, and with a vector of zeros that it adds its results to.
type Pass<'a> = dyn Fn(&mut [f64], usize, &mut [f64]) + Sync + 'a;

/// Runs a pass over the columns from `first`, and leaves its results in `sums`. `share` tells which fraction of the
/// columns holds a given fraction of the `elements`. The tasks depend on the shape alone, and so does the result.
fn run_pass(
    a: &mut Padded,
    first: usize,
    (elements, share): (usize, fn(f64) -> f64),
    [sums, spare]: [&mut [f64]; 2],
    pass: &Pass<'_>,
) {
    let (stride, first, length) = (a.stride, first / GROUP * GROUP, sums.len());
    let mut rest = &mut a.all()[first * stride..];
    let tasks = if elements < 32 * GRAIN { (elements / GRAIN).min(2) } else { MOST_TASKS };
    sums.fill(0.0);
    if tasks < 2 {
        return pass(rest, first, sums);
    }
    let groups = rest.len() / stride / GROUP;
    let boundary = |task: usize| (share(task as f64 / tasks as f64) * groups as f64).round() as usize * GROUP;
    let parts = spare.chunks_exact_mut(length).take(tasks).enumerate().map(|(task, sums)| {
        (rest.split_off_mut(..(boundary(task + 1) - boundary(task)) * stride).unwrap_or_default(), sums)
    });
    raot_workers::for_each_part(parts, thread_limit(), |task, (columns, sums)| {
        sums.fill(0.0);
        pass(columns, first + boundary(task), sums);
    });
    spare.chunks_exact(length).take(tasks).for_each(|part| simd::add_scaled(sums, 1.0, part));
}

/// The numbers of so many groups. Every other pass goes backward, and so starts with what is still in the cache.
#[inline(always)]
fn in_turn(groups: Range<usize>, step: usize) -> impl Iterator<Item = usize> {
    let last = groups.end.wrapping_sub(1);
    groups.map(move |group| if step.is_multiple_of(2) { group } else { last - group })
}

pub(crate) struct Tridiagonal {
    pub(crate) diagonal: Vec<f64>,
    /// It ends with a zero.
    pub(crate) below: Vec<f64>,
    pub(crate) side: Side,
}

/// Reduces the symmetric matrix whose lower triangle is in `a`, and whose entries are at most about one.
pub(crate) fn tridiagonalize(mut a: Padded) -> Tridiagonal {
    let (n, stride) = (a.rows, a.stride);
    // The tiles on the diagonal are held whole.
    for j in 0..n {
        (j / LANES * LANES..j).for_each(|i| a.column(j)[i] = a.column(i)[j]);
    }
    let mut room = Padded::zeros(n, 4 + if n * n < 2 * GRAIN { 0 } else { MOST_TASKS });
    // The matrix still lacks the update -u w' - w u'.
    let ([mut u, mut w, mut v, mut image], spare) = room.vectors();
    let (mut diagonal, mut below, mut heads) = (vec![0.0; n], vec![0.0; n], vec![0.0; n - 1]);
    for k in 0..n {
        let column = a.column(k);
        combine(column, 1.0, [(-w[k], u), (-u[k], w)], k);
        diagonal[k] = column[k];
        if k + 1 == n {
            break;
        }
        (u[k], w[k], v[k]) = (0.0, 0.0, 0.0);
        below[k] = make_reflection(&mut column[k + 1..n], &mut v[k + 1..]);
        heads[k] = v[k + 1];
        let triangle: (usize, fn(f64) -> f64) = ((n - k) * (n - k) / 2, |part| 1.0 - (1.0 - part).sqrt());
        run_pass(&mut a, k + 1, triangle, [image, spare], &|columns, first, image| {
            with_cpu!(|cpu| {
                for group in in_turn(0..columns.len() / stride / GROUP, k) {
                    let columns = &mut columns[group * GROUP * stride..][..GROUP * stride];
                    symmetric_group(cpu, columns, first + group * GROUP..n, [u, w, v], image);
                }
            });
        });
        image[k / LANES * LANES..=k].fill(0.0);
        let weight = reciprocal_or_zero(heads[k]);
        let along = -0.5 * weight * weight * simd::dot(&image[k + 1..n], &v[k + 1..n]);
        combine(image, weight, [(along, v), (0.0, v)], k);
        std::mem::swap(&mut u, &mut v);
        std::mem::swap(&mut w, &mut image);
    }
    Tridiagonal { diagonal, below, side: Side { tails: a, heads, skipped: 1 } }
}

/// Updates the group of columns whose diagonal starts at `rows.start`, and adds its part of the product with `v`.
#[inline(always)]
fn symmetric_group<C: Cpu>(cpu: C, group: &mut [f64], rows: Range<usize>, [u, w, v]: [&[f64]; 3], image: &mut [f64]) {
    let (j, count) = (rows.start, rows.end.div_ceil(LANES) - rows.start / LANES);
    let columns = group_octets(group, group.len() / GROUP, j, count);
    let (mut factors, mut dots) = ([[cpu.splat(0.0); 3]; GROUP], [cpu.splat(0.0); GROUP]);
    for (c, factors) in factors.iter_mut().enumerate() {
        *factors = [cpu.splat(u[j + c]), cpu.splat(w[j + c]), cpu.splat(v[j + c])];
    }
    let (u, w, v) = (&octets(u, j)[..count], &octets(w, j)[..count], &octets(v, j)[..count]);
    for (c, &[u_j, w_j, _]) in factors.iter().enumerate() {
        // Unfused, it keeps the tile symmetric.
        let entries = cpu.load(&columns[c][0]) - (cpu.load(&u[0]) * w_j + cpu.load(&w[0]) * u_j);
        (columns[c][0], dots[c]) = (entries.lanes(), entries * cpu.load(&v[0]));
    }
    let sums = &mut octets_mut(image, j)[..count];
    for i in 1..count {
        let (u_i, w_i, v_i, mut sum) = (cpu.load(&u[i]), cpu.load(&w[i]), cpu.load(&v[i]), cpu.load(&sums[i]));
        for (c, &[u_j, w_j, v_j]) in factors.iter().enumerate() {
            let entries = cpu.load(&columns[c][i]).minus_product(u_i, w_j).minus_product(w_i, u_j);
            columns[c][i] = entries.lanes();
            (dots[c], sum) = (dots[c].plus_product(entries, v_i), sum.plus_product(entries, v_j));
        }
        sums[i] = sum.lanes();
    }
    for (c, dot) in dots.iter().enumerate() {
        image[j + c] += dot.sum();
    }
}

pub(crate) struct UpperBidiagonal {
    pub(crate) diagonal: Vec<f64>,
    pub(crate) above: Vec<f64>,
    /// The left and the right reflections, if they were asked for.
    pub(crate) sides: Option<[Side; 2]>,
}

/// Reduces a matrix that has no more columns than rows, and whose entries are at most about one.
pub(crate) fn bidiagonalize(mut a: Padded, keeps_sides: bool) -> UpperBidiagonal {
    let (m, n, stride) = (a.rows, a.cols, a.stride);
    let mut room = Padded::zeros(m, 8 + if m * n < 2 * GRAIN { 0 } else { 3 * MOST_TASKS });
    let length = room.stride;
    // The matrix still lacks the update -u y' - z v'. A pass finds three vectors, which lie side by side.
    let ([mut u, mut next_u, y, z, v], rest) = room.vectors();
    let (found, spare) = rest.split_at_mut(3 * length);
    let mut right = Padded::zeros(n, if keeps_sides { n } else { 0 });
    let (mut diagonal, mut above) = (vec![0.0; n], vec![0.0; n - 1]);
    let (mut left_heads, mut right_heads) = (vec![0.0; n], vec![0.0; n - 1]);
    for k in 0..n {
        let column = a.column(k);
        combine(column, 1.0, [(-y[k], u), (-v[k], z)], k);
        (y[k], v[k], next_u[k.saturating_sub(1)]) = (0.0, 0.0, 0.0);
        diagonal[k] = make_reflection(&mut column[k..m], &mut next_u[k..]);
        left_heads[k] = next_u[k];
        if k + 1 == n {
            break;
        }
        let step = Step { rows: k..m, u, y, z, v, next_u, weight: reciprocal_or_zero(next_u[k]) };
        run_pass(&mut a, k + 1, ((m - k) * (n - k), |part| part), [found, spare], &|columns, first, found| {
            with_cpu!(|cpu| {
                for group in in_turn(0..columns.len() / stride / GROUP, k) {
                    step.group(
                        cpu,
                        &mut columns[group * GROUP * stride..][..GROUP * stride],
                        first + group * GROUP,
                        found,
                    );
                }
            });
        });
        let (next_y, rest) = found.split_at_mut(length);
        let (row, image) = rest.split_at_mut(length);
        above[k] = make_reflection(&mut row[k + 1..n], &mut v[k + 1..]);
        right_heads[k] = v[k + 1];
        if keeps_sides {
            right.column(k)[k + 1..n].copy_from_slice(&row[k + 1..n]);
        }
        y.copy_from_slice(next_y);
        // The reflection is the row, scaled, plus a unit vector. The pass has multiplied by the row.
        let weight = reciprocal_or_zero(v[k + 1]);
        let along = -weight * simd::dot(&y[k + 1..n], &v[k + 1..n]);
        if weight != 0.0 && above[k].abs() > 1e-140 {
            combine(image, -weight / above[k], [(weight, a.column(k + 1)), (along, next_u)], k);
        } else {
            // That product may have underflowed.
            combine(image, 0.0, [(along, next_u), (0.0, next_u)], k);
            for j in (k + 1..n).filter(|&j| v[j] != 0.0) {
                simd::add_scaled(&mut image[k..m], weight * v[j], &a.column(j)[k..m]);
            }
        }
        z.copy_from_slice(image);
        z[k / LANES * LANES..=k].fill(0.0);
        std::mem::swap(&mut u, &mut next_u);
        u[k] = 0.0;
    }
    let left = Side { tails: a, heads: left_heads, skipped: 0 };
    let sides = keeps_sides.then_some([left, Side { tails: right, heads: right_heads, skipped: 1 }]);
    UpperBidiagonal { diagonal, above, sides }
}

/// What one pass of a bidiagonalisation reads.
struct Step<'a> {
    rows: Range<usize>,
    u: &'a [f64],
    y: &'a [f64],
    z: &'a [f64],
    v: &'a [f64],
    next_u: &'a [f64],
    weight: f64,
}

impl Step<'_> {
    /// Updates the group of columns from `j`. Finds their entries of the next `y` and of the reflected top row, and adds
    /// their part of the product with that row.
    #[inline(always)]
    fn group<C: Cpu>(&self, cpu: C, group: &mut [f64], j: usize, found: &mut [f64]) {
        let (k, length) = (self.rows.start, found.len() / 3);
        let count = self.rows.end.div_ceil(LANES) - k / LANES;
        let columns = group_octets(group, group.len() / GROUP, k, count);
        let (mut factors, mut dots) = ([[cpu.splat(0.0); 2]; GROUP], [cpu.splat(0.0); GROUP]);
        for (c, factors) in factors.iter_mut().enumerate() {
            *factors = [cpu.splat(self.y[j + c]), cpu.splat(self.v[j + c])];
        }
        let (u, z, next_u) =
            (&octets(self.u, k)[..count], &octets(self.z, k)[..count], &octets(self.next_u, k)[..count]);
        for i in 0..count {
            let (u_i, z_i, next_i) = (cpu.load(&u[i]), cpu.load(&z[i]), cpu.load(&next_u[i]));
            for (c, &[y_j, v_j]) in factors.iter().enumerate() {
                let entries = cpu.load(&columns[c][i]).minus_product(u_i, y_j).minus_product(z_i, v_j);
                (columns[c][i], dots[c]) = (entries.lanes(), dots[c].plus_product(entries, next_i));
            }
        }
        let mut row = [cpu.splat(0.0); GROUP];
        for c in 0..GROUP {
            if j + c > k {
                let next_y = dots[c].sum() * self.weight;
                let entry = columns[c][0][k % LANES] - self.next_u[k] * next_y;
                (found[j + c], found[length + j + c], row[c]) = (next_y, entry, cpu.splat(entry));
            }
        }
        let sums = &mut octets_mut(&mut found[2 * length..], k)[..count];
        for i in 0..count {
            let mut sum = cpu.load(&sums[i]);
            for c in 0..GROUP {
                sum = sum.plus_product(cpu.load(&columns[c][i]), row[c]);
            }
            sums[i] = sum.lanes();
        }
    }
}
