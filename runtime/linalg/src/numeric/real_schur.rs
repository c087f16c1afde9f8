//! The real Schur form of a Hessenberg matrix, by Francis's double-shift QR iteration.

use raot_dense::Failure;

use super::householder;
use super::matrix::Matrix;
use super::scalar::{Complex, Rotation, SUBNORMAL_RISK};

/// Makes `h` quasi-triangular, accumulates the transformations in `z`, and returns the eigenvalues.
///
/// Of a conjugate pair, the one with the positive imaginary part comes first.
pub(crate) fn reduce(h: &mut Matrix<f64>, z: &mut Matrix<f64>) -> Result<Vec<Complex>, Failure> {
    let n = h.rows;
    let mut values = vec![Complex::new(0.0, 0.0); n];
    let (mut end, mut sweeps) = (n, 0);
    while end > 0 {
        let start = (1..end).rev().find(|&k| splits_at(h, k)).unwrap_or(0);
        if start > 0 {
            h[(start, start - 1)] = 0.0;
        }
        match end - start {
            1 => values[start].re = h[(start, start)],
            2 => (values[start], values[start + 1]) = standardize(h, z, start),
            _ => {
                sweeps += 1;
                if sweeps > 30 * n.max(10) {
                    return Err(Failure::NoConvergence);
                }
                let shift = choose_shift(h, start, end - 1, sweeps);
                sweep(h, z, start, end, shift);
                continue;
            }
        }
        (end, sweeps) = (start, 0);
    }
    Ok(values)
}

/// The deflation criterion of Ahues and Tisseur (1997).
fn splits_at(h: &Matrix<f64>, k: usize) -> bool {
    let (below, above) = (h[(k, k - 1)].abs(), h[(k - 1, k)].abs());
    if below <= SUBNORMAL_RISK {
        return true;
    }
    let mut neighbours = h[(k - 1, k - 1)].abs() + h[(k, k)].abs();
    if neighbours == 0.0 {
        neighbours += if k > 1 { h[(k - 1, k - 2)].abs() } else { 0.0 };
        neighbours += if k + 1 < h.rows { h[(k + 1, k)].abs() } else { 0.0 };
    }
    let (corner, gap) = (h[(k, k)].abs(), (h[(k - 1, k - 1)] - h[(k, k)]).abs());
    let scale = below.max(above) + corner.max(gap);
    below <= f64::EPSILON * neighbours
        && below.min(above) * (below.max(above) / scale)
            <= SUBNORMAL_RISK.max(f64::EPSILON * corner.min(gap) * (corner.max(gap) / scale))
}

/// One of a conjugate pair of shifts; a real one is used twice.
fn choose_shift(h: &Matrix<f64>, first: usize, last: usize, sweeps: usize) -> Complex {
    let mut block = [h[(last - 1, last - 1)], h[(last - 1, last)], h[(last, last - 1)], h[(last, last)]];
    if sweeps.is_multiple_of(10) {
        // An exceptional shift breaks the cycles that the usual one can fall into.
        let (corner, near) = if sweeps.is_multiple_of(20) { (last, last - 2) } else { (first, first) };
        let size = h[(near + 1, near)].abs() + h[(near + 2, near + 1)].abs();
        let centre = 0.75 * size + h[(corner, corner)];
        block = [centre, -0.4375 * size, size, centre];
    }
    let scale: f64 = block.iter().map(|x| x.abs()).sum();
    let [a, b, c, d] = block.map(|x| x / scale);
    let mean = (a + d) / 2.0;
    let discriminant = (a - mean) * (d - mean) - b * c;
    let root = discriminant.abs().sqrt();
    if discriminant >= 0.0 {
        return Complex::new(mean * scale, root * scale);
    }
    let nearer = if (mean + root - d).abs() <= (mean - root - d).abs() { mean + root } else { mean - root };
    Complex::new(nearer * scale, 0.0)
}

/// The direction of the first column of the shifted square, for a sweep that starts at row `m`.
fn first_column(h: &Matrix<f64>, m: usize, shift: Complex) -> [f64; 3] {
    let offset = h[(m, m)] - shift.re;
    let scale = offset.abs() + shift.im + h[(m + 1, m)].abs();
    let below = h[(m + 1, m)] / scale;
    let v = [
        below * h[(m, m + 1)] + offset * (offset / scale) + shift.im * (shift.im / scale),
        below * (h[(m, m)] + h[(m + 1, m + 1)] - shift.re - shift.re),
        below * h[(m + 2, m + 1)],
    ];
    let size: f64 = v.iter().map(|x| x.abs()).sum();
    if size == 0.0 { v } else { v.map(|x| x / size) }
}

fn sweep(h: &mut Matrix<f64>, z: &mut Matrix<f64>, start: usize, end: usize, shift: Complex) {
    // Two small entries in a row below the diagonal let the sweep start lower.
    let may_start = |&m: &usize| {
        let v = first_column(h, m, shift);
        let diagonal = h[(m - 1, m - 1)].abs() + h[(m, m)].abs() + h[(m + 1, m + 1)].abs();
        h[(m, m - 1)].abs() * (v[1].abs() + v[2].abs()) <= f64::EPSILON * v[0].abs() * diagonal
    };
    let first = (start + 1..end - 2).rev().find(may_start).unwrap_or(start);
    let mut v = first_column(h, first, shift);
    for k in first..end - 1 {
        let v = &mut v[..3.min(end - k)];
        if k > first {
            v.copy_from_slice(&h.column(k - 1)[k..k + v.len()]);
        }
        let tau = householder::make(v);
        if k > first {
            h.column_mut(k - 1)[k..k + v.len()].fill(0.0);
            h[(k, k - 1)] = v[0];
        } else if first > start {
            h[(k, k - 1)] *= 1.0 - tau;
        }
        v[0] = 1.0;
        for j in k..h.cols {
            let x = &mut h.column_mut(j)[k..k + v.len()];
            let sum: f64 = x.iter().zip(v.iter()).map(|(x, v)| x * v).sum();
            x.iter_mut().zip(v.iter()).for_each(|(x, v)| *x -= sum * (tau * v));
        }
        reflect_columns(h, end.min(k + 4), k, v, tau);
        reflect_columns(z, z.rows, k, v, tau);
    }
}

/// Reflects the leading `rows` of the two or three columns from `k` on.
fn reflect_columns(a: &mut Matrix<f64>, rows: usize, k: usize, v: &[f64], tau: f64) {
    let (x, rest) = a.data[k * a.rows..].split_at_mut(a.rows);
    let (y, rest) = rest.split_at_mut(a.rows);
    let pairs = x[..rows].iter_mut().zip(y);
    if let &[_, second, third] = v {
        for ((x, y), w) in pairs.zip(rest) {
            let sum = *x + second * *y + third * *w;
            (*x, *y, *w) = (*x - sum * tau, *y - sum * (tau * second), *w - sum * (tau * third));
        }
    } else {
        for (x, y) in pairs {
            let sum = *x + v[1] * *y;
            (*x, *y) = (*x - sum * tau, *y - sum * (tau * v[1]));
        }
    }
}

/// Rotates the block of order two at `k` until it is triangular or has equal diagonal entries.
fn standardize(h: &mut Matrix<f64>, z: &mut Matrix<f64>, k: usize) -> (Complex, Complex) {
    let (block, rotation) = standard_form([h[(k, k)], h[(k, k + 1)], h[(k + 1, k)], h[(k + 1, k + 1)]]);
    for j in k + 2..h.cols {
        (h[(k, j)], h[(k + 1, j)]) = rotation.apply(h[(k, j)], h[(k + 1, j)]);
    }
    h.rotate_columns(k, k + 1, rotation);
    z.rotate_columns(k, k + 1, rotation);
    [h[(k, k)], h[(k, k + 1)], h[(k + 1, k)], h[(k + 1, k + 1)]] = block;
    let imaginary = block[1].abs().sqrt() * block[2].abs().sqrt();
    (Complex::new(block[0], imaginary), Complex::new(block[3], 0.0 - imaginary))
}

/// The standard form of Bai and Demmel (1993) of a block given by rows, and the rotation that leads to it.
fn standard_form([a, b, c, d]: [f64; 4]) -> ([f64; 4], Rotation) {
    if c == 0.0 || (a == d && b != 0.0 && (b < 0.0) != (c < 0.0)) {
        return ([a, b, c, d], Rotation::IDENTITY);
    }
    if b == 0.0 {
        return ([d, -c, 0.0, a], Rotation { cos: 0.0, sin: 1.0 });
    }
    let half_gap = (a - d) / 2.0;
    let (large, small) = (b.abs().max(c.abs()), b.abs().min(c.abs()) * b.signum() * c.signum());
    let scale = half_gap.abs().max(large);
    let discriminant = half_gap / scale * half_gap + large / scale * small;
    if discriminant >= 4.0 * f64::EPSILON {
        let offset = half_gap + (scale.sqrt() * discriminant.sqrt()).copysign(half_gap);
        let length = c.hypot(offset);
        return (
            [d + offset, b - c, 0.0, d - large / offset * small],
            Rotation { cos: offset / length, sin: c / length },
        );
    }
    let length = (b + c).hypot(a - d);
    let cos = ((1.0 + (b + c).abs() / length) / 2.0).sqrt();
    let level = Rotation { cos, sin: -(half_gap / (length * cos)) * (b + c).signum() };
    let ((a, b), (c, d)) = (level.apply(a, b), level.apply(c, d));
    let ((a, c), (b, d)) = (level.apply(a, c), level.apply(b, d));
    let mean = (a + d) / 2.0;
    let then = |next: Rotation| Rotation {
        cos: level.cos * next.cos - level.sin * next.sin,
        sin: level.cos * next.sin + level.sin * next.cos,
    };
    if c == 0.0 || (b != 0.0 && (b < 0.0) != (c < 0.0)) {
        return ([mean, b, c, mean], level);
    }
    if b == 0.0 {
        return ([mean, -c, 0.0, mean], then(Rotation { cos: 0.0, sin: 1.0 }));
    }
    let (root_b, root_c, shrink) = (b.abs().sqrt(), c.abs().sqrt(), (b + c).abs().sqrt().recip());
    let offset = (root_b * root_c).copysign(c);
    ([mean + offset, b - c, 0.0, mean - offset], then(Rotation { cos: root_b * shrink, sin: root_c * shrink }))
}
