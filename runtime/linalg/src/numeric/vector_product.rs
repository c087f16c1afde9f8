//! A matrix that is stored by columns times a vector, with the terms in the order of [`super::rounding_order`].

use raot_dense::View;

use super::octet::{Cpu, LANES, Octet, with_cpu};
use super::rounding_order::add_row_product;

/// Long columns go in pieces, so that the piece of the result stays in cache.
const PIECE: usize = 2048;

/// Adds `sign` times the product of `a` and the column `x` to `y`.
pub(super) fn add_times_vector(y: &mut [f64], sign: f64, a: &View<'_>, x: &View<'_>) {
    with_cpu!(|cpu| add::<_, false>(cpu, y, sign, a, x));
}

/// The same. Also gives a number that no magnitude in `a` exceeds, which may be infinite or NaN.
pub(super) fn add_and_bound(y: &mut [f64], a: &View<'_>, x: &View<'_>) -> f64 {
    // Twice the root allows for rounding, and 1 for the squares that underflow.
    2.0 * with_cpu!(|cpu| add::<_, true>(cpu, y, 1.0, a, x)).sqrt() + 1.0
}

/// With `MEASURES`, gives the sum of the squares in `a`.
#[inline(always)]
fn add<C: Cpu, const MEASURES: bool>(cpu: C, y: &mut [f64], sign: f64, a: &View<'_>, x: &View<'_>) -> f64 {
    let (inner, grouped, mut squares) = (a.cols(), y.len() / 4 * 4, [cpu.splat(0.0); 4]);
    let (data, stride, (factors, step)) = (a.data(), a.stride(), (x.data(), x.steps().0));
    for (index, y) in y[..grouped].chunks_mut(PIECE).enumerate() {
        let mut l = 0;
        while l < inner {
            let terms = Terms {
                columns: &data[index * PIECE + l * stride..],
                stride,
                factors: &factors[l * step..],
                step,
                sign,
            };
            l += match inner - l {
                1 => terms.add::<C, 1, MEASURES>(cpu, y, &mut squares),
                2 | 3 => terms.add::<C, 2, MEASURES>(cpu, y, &mut squares),
                _ => terms.add::<C, 4, MEASURES>(cpu, y, &mut squares),
            };
        }
    }
    let mut total = if MEASURES { ((squares[0] + squares[1]) + (squares[2] + squares[3])).sum() } else { 0.0 };
    for (i, y) in y.iter_mut().enumerate().skip(grouped) {
        *y = add_row_product(*y, false, inner, |l| (data[i + l * stride], sign * factors[l * step]));
        if MEASURES {
            total += (0..inner).map(|l| data[i + l * stride].powi(2)).sum::<f64>();
        }
    }
    total
}

struct Terms<'a> {
    columns: &'a [f64],
    stride: usize,
    factors: &'a [f64],
    step: usize,
    sign: f64,
}

impl Terms<'_> {
    /// Adds the first `N`, and says how many that is.
    #[inline(always)]
    fn add<C: Cpu, const N: usize, const MEASURES: bool>(
        &self,
        cpu: C,
        y: &mut [f64],
        squares: &mut [C::Octet; 4],
    ) -> usize {
        let (mut columns, mut factors, mut entries) = ([self.columns; N], [cpu.splat(0.0); N], [cpu.splat(0.0); N]);
        for l in 0..N {
            (columns[l], factors[l]) =
                (&self.columns[l * self.stride..][..y.len()], cpu.splat(self.sign * self.factors[l * self.step]));
        }
        let (octets, rest) = y.as_chunks_mut::<LANES>();
        for (part, y) in octets.iter_mut().enumerate() {
            for l in 0..N {
                entries[l] = cpu.load(&columns[l].as_chunks().0[part]);
            }
            *y = (cpu.load(y) + sum_of::<_, N, MEASURES>(entries, factors, squares)).lanes();
        }
        if !rest.is_empty() {
            for l in 0..N {
                entries[l] = cpu.load_first(columns[l].as_chunks::<LANES>().1);
            }
            (cpu.load_first(rest) + sum_of::<_, N, MEASURES>(entries, factors, squares)).store_first(rest);
        }
        N
    }
}

#[inline(always)]
fn sum_of<V: Octet, const N: usize, const MEASURES: bool>(entries: [V; N], factors: [V; N], squares: &mut [V; 4]) -> V {
    if MEASURES {
        for l in 0..N {
            squares[l] = squares[l].plus_product(entries[l], entries[l]);
        }
    }
    match (&entries[..], &factors[..]) {
        (&[a, b, c, d], &[w, x, y, z]) => (a * w).plus_product(c, y) + (b * x).plus_product(d, z),
        (&[a, b], &[w, x]) => a * w + b * x,
        _ => entries[0] * factors[0],
    }
}
