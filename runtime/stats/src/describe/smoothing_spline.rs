//! Penalised least squares in a basis of cubic B-splines (O'Sullivan, 1985), with banded algebra throughout.

use raot_core::{Doubles, Result, Value, bail, builtin};

/// A symmetric matrix of half-bandwidth three: `band[i][k]` is the entry in row `i` and column `i + k`.
type Band = Vec<[f64; 4]>;

/// Increasing knots, of which the first and the last are there four times.
struct Knots<'a>(&'a [f64]);

impl<'a> Knots<'a> {
    fn new(knots: &'a [f64]) -> Result<Self> {
        if knots.len() < 8 || !knots.is_sorted() {
            bail!("invalid knots");
        }
        Ok(Self(knots))
    }

    fn basis_size(&self) -> usize {
        self.0.len() - 4
    }

    /// The first of the four basis functions that are not zero at `x`.
    fn first_at(&self, x: f64) -> usize {
        self.0[4..self.basis_size()].partition_point(|&knot| knot <= x)
    }

    /// A derivative at `x` of the four basis functions from `first`, by the recurrence of Cox and de Boor.
    fn basis(&self, first: usize, x: f64, deriv: usize) -> [f64; 4] {
        let mut values = [if deriv > 3 { 0.0 } else { 1.0 }, 0.0, 0.0, 0.0];
        for degree in 1..=3 {
            let mut carried = 0.0;
            for (j, value) in values.iter_mut().enumerate().take(degree) {
                let (left, right) = (self.0[first + 4 + j - degree], self.0[first + 4 + j]);
                let share = *value / (right - left);
                let (falling, rising) =
                    if degree + deriv > 3 { (-(degree as f64), degree as f64) } else { (right - x, x - left) };
                (*value, carried) = (carried + falling * share, rising * share);
            }
            values[degree] = carried;
        }
        values
    }

    /// The integrals of the products of second derivatives.
    fn roughness(&self) -> Band {
        // R takes a third to three decimals here, which shows in every fit.
        const THIRD: f64 = 0.333;
        let mut band = vec![[0.0; 4]; self.basis_size()];
        for (first, ends) in self.0[3..=self.basis_size()].windows(2).enumerate().filter(|(_, ends)| ends[1] > ends[0])
        {
            let (start, end) = (self.basis(first, ends[0], 2), self.basis(first, ends[1], 2));
            let rise: [f64; 4] = std::array::from_fn(|i| end[i] - start[i]);
            add_products(&mut band[first..], |i, j| {
                let mean =
                    start[i] * start[j] + (start[i] * rise[j] + start[j] * rise[i]) * 0.5 + rise[i] * rise[j] * THIRD;
                (ends[1] - ends[0]) * mean
            });
        }
        band
    }
}

fn add_products(band: &mut [[f64; 4]], product: impl Fn(usize, usize) -> f64) {
    for (i, row) in band.iter_mut().enumerate().take(4) {
        (i..4).for_each(|j| row[j - i] += product(i, j));
    }
}

/// Overwrites the matrix with `D` and the unit triangle `U` of `U' D U`. Tells whether it is positive definite.
fn factor(band: &mut Band) -> bool {
    for i in 0..band.len() {
        let row = band[i];
        for k in 1..4.min(band.len() - i) {
            band[i][k] = row[k] / row[0];
            (k..4).for_each(|j| band[i + k][j - k] -= row[k] / row[0] * row[j]);
        }
    }
    band.iter().all(|row| row[0] > 0.0)
}

fn solve(factors: &Band, right: &mut [f64]) {
    let beyond = |i: usize| 1..4.min(factors.len() - i);
    for (i, row) in factors.iter().enumerate() {
        beyond(i).for_each(|k| right[i + k] -= row[k] * right[i]);
    }
    for (i, row) in factors.iter().enumerate().rev() {
        right[i] = right[i] / row[0] - beyond(i).map(|k| row[k] * right[i + k]).sum::<f64>();
    }
}

/// The band of the inverse, by the recurrence of Hutchinson and de Hoog (1985).
fn inverse_band(factors: &Band) -> Band {
    let mut inverse = vec![[0.0; 4]; factors.len() + 3];
    for (i, row) in factors.iter().enumerate().rev() {
        for j in (0..4).rev() {
            let others: f64 = (1..4).map(|k| row[k] * inverse[i + k.min(j)][k.abs_diff(j)]).sum();
            inverse[i][j] = if j == 0 { 1.0 / row[0] - others } else { -others };
        }
    }
    inverse
}

/// The coefficients, fitted values and leverages for the penalty `lambda`; if it `is_relative`, in units of `ratio`,
/// which balances the traces of the fit and of the roughness.
#[builtin(name = ".smoothing_spline", pure)]
fn smoothing_spline(
    x: Doubles,
    y: Doubles,
    w: Doubles,
    knots: Doubles,
    lambda: f64,
    is_relative: bool,
) -> Result<Value> {
    let knots = Knots::new(&knots)?;
    let size = knots.basis_size();
    let rows: Vec<_> = x.iter().map(|&x| (knots.first_at(x), knots.basis(knots.first_at(x), x, 0))).collect();
    let (mut system, mut coefficients) = (vec![[0.0; 4]; size], vec![0.0; size]);
    for (((first, basis), y), w) in rows.iter().zip(y.iter()).zip(w.iter()) {
        add_products(&mut system[*first..], |i, j| w * basis[i] * basis[j]);
        coefficients[*first..].iter_mut().zip(basis).for_each(|(sum, b)| *sum += w * b * y);
    }
    let roughness = knots.roughness();
    let inner_trace = |band: &Band| band.iter().take(size - 3).skip(2).map(|row| row[0]).sum::<f64>();
    let ratio = if is_relative { inner_trace(&system) / inner_trace(&roughness) } else { 1.0 };
    let lambda = ratio * lambda;
    system
        .as_flattened_mut()
        .iter_mut()
        .zip(roughness.as_flattened())
        .for_each(|(entry, rough)| *entry += lambda * rough);
    if !factor(&mut system) {
        bail!("smoothing parameter value too small or too large");
    }
    solve(&system, &mut coefficients);
    let inverse = inverse_band(&system);
    let fitted = rows.iter().map(|(first, basis)| (0..4).map(|i| basis[i] * coefficients[first + i]).sum::<f64>());
    let leverage = |((first, basis), w): (&(usize, [f64; 4]), &f64)| {
        let term = |i: usize, j: usize| basis[i] * basis[j] * inverse[first + i.min(j)][i.abs_diff(j)];
        w * (0..16).map(|cell| term(cell / 4, cell % 4)).sum::<f64>()
    };
    Ok(Value::named_list([
        ("y", fitted.collect()),
        ("lev", rows.iter().zip(w.iter()).map(leverage).collect()),
        ("coef", Value::from_slice(&coefficients)),
        ("ratio", ratio.into()),
        ("lambda", lambda.into()),
    ]))
}

/// A derivative of a cubic spline, which continues as a straight line beyond its knots.
#[builtin(name = ".b_spline_values", pure, returns = "double[]")]
fn b_spline_values(at: Doubles, knots: Doubles, coefficients: Doubles, deriv: usize) -> Result<Value> {
    let knots = Knots::new(&knots)?;
    let inside = |x: f64, deriv: usize| -> f64 {
        let first = knots.first_at(x);
        knots.basis(first, x, deriv).iter().zip(coefficients.iter().skip(first)).map(|(b, c)| b * c).sum()
    };
    let value = |&x: &f64| match (x.clamp(knots.0[0], knots.0[knots.basis_size()]), deriv) {
        (end, _) if end == x => inside(x, deriv),
        (end, 0) => inside(end, 0) + inside(end, 1) * (x - end),
        (end, 1) => inside(end, 1),
        _ => 0.0,
    };
    Ok(Value::from_exact(at.iter().map(value)))
}
