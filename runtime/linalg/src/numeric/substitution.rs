//! A triangular system with one right-hand side, solved with eight columns for each pass over it.

use raot_dense::{Triangle, View};

use super::octet::{Cpu, LANES, Lanes, Octet, with_cpu};
use super::triangular::Triangular;

/// Overwrites `x` with the solution for this matrix or its transpose.
pub(super) fn solve_in_blocks(system: &Triangular<'_, f64>, x: &mut [f64], transposed: bool) {
    let (n, is_upper) = (system.order, matches!(system.triangle, Triangle::Upper | Triangle::UnitUpper));
    let is_unit = matches!(system.triangle, Triangle::UnitUpper | Triangle::UnitLower);
    // The block that is not whole lies at the point of the triangle, where its columns are short.
    let (count, odd, is_forward) = (n / LANES, n % LANES, is_upper == transposed);
    let (odd_first, whole_first) = if is_upper { (0, odd) } else { (n - odd, 0) };
    let solve_odd = |x: &mut [f64]| {
        if odd > 0 {
            let corner = Triangular { data: &system.data[odd_first * (system.stride + 1)..], order: odd, ..*system };
            corner.solve_vector(&mut x[odd_first..][..odd], transposed);
        }
    };
    if transposed {
        solve_odd(x);
    }
    with_cpu!(|cpu| {
        for step in 0..count {
            let first = whole_first + LANES * if is_forward { step } else { count - 1 - step };
            let (before, rest) = x[..n].split_at_mut(first);
            let Some((own, after)) = rest.split_first_chunk_mut::<LANES>() else { return };
            let (others, top) = if is_upper { (before, 0) } else { (after, first + LANES) };
            let columns = View::strided(system.data, n, n, system.stride).block(0, first, n, LANES);
            let (mut corner, mut beside) = ([&[0.0; LANES]; LANES], [&[0.0][..]; LANES]);
            for j in 0..LANES {
                corner[j] = columns.stored_column(j)[first..].first_chunk().unwrap_or(corner[j]);
                beside[j] = &columns.stored_column(j)[top..][..others.len()];
            }
            if transposed {
                subtract_inner_products(cpu, own, beside, others);
            }
            *own = match (is_forward, transposed) {
                (true, true) => solve_corner::<true, true>(corner, *own, is_unit),
                (true, false) => solve_corner::<true, false>(corner, *own, is_unit),
                (false, true) => solve_corner::<false, true>(corner, *own, is_unit),
                (false, false) => solve_corner::<false, false>(corner, *own, is_unit),
            };
            if !transposed {
                subtract_columns(cpu, others, beside, own);
            }
        }
    });
    if !transposed {
        solve_odd(x);
    }
}

#[inline(always)]
fn solve_corner<const FORWARD: bool, const TRANSPOSED: bool>(
    corner: [&Lanes; LANES],
    mut x: Lanes,
    is_unit: bool,
) -> Lanes {
    for step in 0..LANES {
        let j = if FORWARD { step } else { LANES - 1 - step };
        if !is_unit {
            x[j] /= corner[j][j];
        }
        for i in 0..LANES {
            if if FORWARD { i > j } else { i < j } {
                x[i] -= x[j] * if TRANSPOSED { corner[i][j] } else { corner[j][i] };
            }
        }
    }
    x
}

/// Takes the product of `columns` and `factors` from `x`.
#[inline(always)]
fn subtract_columns<C: Cpu>(cpu: C, x: &mut [f64], columns: [&[f64]; LANES], factors: &Lanes) {
    let ((octets, rest), mut splats) = (x.as_chunks_mut::<LANES>(), [cpu.splat(0.0); LANES]);
    for (splat, &factor) in splats.iter_mut().zip(factors) {
        *splat = cpu.splat(factor);
    }
    for (part, entries) in octets.iter_mut().enumerate() {
        let mut left = cpu.load(entries);
        for j in 0..LANES {
            left = left.minus_product(cpu.load(&columns[j].as_chunks().0[part]), splats[j]);
        }
        *entries = left.lanes();
    }
    if !rest.is_empty() {
        let mut left = cpu.load_first(rest);
        for j in 0..LANES {
            left = left.minus_product(cpu.load_first(columns[j].as_chunks::<LANES>().1), splats[j]);
        }
        left.store_first(rest);
    }
}

/// Takes from `out` the inner products of `columns` with `x`.
#[inline(always)]
fn subtract_inner_products<C: Cpu>(cpu: C, out: &mut Lanes, columns: [&[f64]; LANES], x: &[f64]) {
    let ((octets, rest), mut sums) = (x.as_chunks::<LANES>(), [cpu.splat(0.0); LANES]);
    for j in 0..LANES {
        sums[j] = cpu.load_first(columns[j].as_chunks::<LANES>().1) * cpu.load_first(rest);
    }
    for (part, entries) in octets.iter().enumerate() {
        for j in 0..LANES {
            sums[j] = sums[j].plus_product(cpu.load(&columns[j].as_chunks().0[part]), cpu.load(entries));
        }
    }
    let [a, b, c, d, e, f, g, h] = Octet::transposed(sums);
    *out = (cpu.load(out) - (((a + b) + (c + d)) + ((e + f) + (g + h)))).lanes();
}
