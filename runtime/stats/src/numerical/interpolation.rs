//! Linear, constant and cubic spline interpolation between points with increasing `x`.

use raot_core::{Doubles, Result, Str, Value, bail, builtin};

fn check_points(x: &[f64], others: &[&[f64]]) -> Result<()> {
    if x.is_empty() || others.iter().any(|other| other.len() != x.len()) {
        bail!("interpolation needs as many values as points, and at least one");
    }
    Ok(())
}

/// Interpolates at `at`: linearly when `f` is `NA`, or else by steps that give the right value the weight `f`.
#[builtin(name = ".interpolate", pure, returns = "double[]")]
fn interpolate(at: Doubles, x: Doubles, y: Doubles, left: f64, right: f64, f: f64) -> Result<Value> {
    check_points(&x, &[&y])?;
    let weighted = |weight: f64, y: f64| if weight == 0.0 { 0.0 } else { weight * y };
    let value = |&v: &f64| match x.partition_point(|&x| x <= v) {
        _ if v.is_nan() => v,
        0 => left,
        j if v == x[j - 1] => y[j - 1],
        j if j == x.len() => right,
        j if f.is_nan() => y[j - 1] + (y[j] - y[j - 1]) * ((v - x[j - 1]) / (x[j] - x[j - 1])),
        j => weighted(1.0 - f, y[j - 1]) + weighted(f, y[j]),
    };
    Ok(Value::from_exact(at.iter().map(value)))
}

/// Solves a symmetric tridiagonal system in place; `off[i]` joins unknowns `i` and `i + 1`.
fn solve_tridiagonal(mut diagonal: Vec<f64>, off: &[f64], right: &mut [f64]) {
    for i in 1..right.len() {
        let ratio = off[i - 1] / diagonal[i - 1];
        diagonal[i] -= ratio * off[i - 1];
        right[i] -= ratio * right[i - 1];
    }
    for i in (0..right.len()).rev() {
        right[i] = (right[i] - right.get(i + 1).map_or(0.0, |next| off[i] * next)) / diagonal[i];
    }
}

/// One sixth of the second derivative at each of three or more points, from the widths and slopes between them.
fn curvatures(widths: &[f64], slopes: &[f64], method: &str) -> Vec<f64> {
    let last = widths.len();
    let (mut diagonal, mut right) = (vec![0.0; last + 1], vec![0.0; last + 1]);
    for i in 1..last {
        (diagonal[i], right[i]) = (2.0 * (widths[i - 1] + widths[i]), slopes[i] - slopes[i - 1]);
    }
    if method == "fmm" {
        // Forsythe, Malcolm and Moler: each end has the third derivative of the cubic through its four points.
        (diagonal[0], diagonal[last]) = (-widths[0], -widths[last - 1]);
        if last > 2 {
            let divided = |i: usize| right[i] / (widths[i - 1] + widths[i]);
            let third = |i: usize, width: f64| {
                (divided(i + 1) - divided(i)) * width * width / widths[i - 1..i + 2].iter().sum::<f64>()
            };
            (right[0], right[last]) = (third(1, widths[0]), -third(last - 2, widths[last - 1]));
        }
        solve_tridiagonal(diagonal, widths, &mut right);
        return right;
    }
    solve_tridiagonal(diagonal[1..last].to_vec(), &widths[1..], &mut right[1..last]);
    if method == "periodic" {
        // The natural spline plus a multiple of the response to unit curvature at both ends.
        let mut response = vec![0.0; last + 1];
        (response[0], response[last], response[1]) = (1.0, 1.0, -widths[0]);
        response[last - 1] -= widths[last - 1];
        solve_tridiagonal(diagonal[1..last].to_vec(), &widths[1..], &mut response[1..last]);
        let closing = |c: &[f64]| widths[0] * (2.0 * c[0] + c[1]) + widths[last - 1] * (2.0 * c[last] + c[last - 1]);
        let end = (slopes[0] - slopes[last - 1] - closing(&right)) / closing(&response);
        right.iter_mut().zip(response).for_each(|(c, response)| *c += end * response);
    }
    right
}

/// The coefficients `b`, `c` and `d` of the "fmm", "natural" or "periodic" cubic that starts at each point.
#[builtin(name = ".spline_coefficients", pure)]
fn spline_coefficients(x: Doubles, y: Doubles, method: Str) -> Result<Value> {
    check_points(&x, &[&y])?;
    let last = x.len() - 1;
    let widths: Vec<f64> = x.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let slopes: Vec<f64> = y.windows(2).zip(&widths).map(|(pair, width)| (pair[1] - pair[0]) / width).collect();
    let sigma = if last < 2 { vec![0.0; last + 1] } else { curvatures(&widths, &slopes, &method) };
    let (mut b, mut d) = (vec![0.0; last + 1], vec![0.0; last + 1]);
    for i in 0..last {
        b[i] = slopes[i] - widths[i] * (sigma[i + 1] + 2.0 * sigma[i]);
        d[i] = (sigma[i + 1] - sigma[i]) / widths[i];
    }
    if let Some(i) = last.checked_sub(1) {
        b[last] = slopes[i] + widths[i] * (sigma[i] + 2.0 * sigma[last]);
        d[last] = match method.as_str() {
            "fmm" => d[i],
            "periodic" => d[0],
            _ => 0.0,
        };
    }
    Ok(Value::named_list([("b", b.into()), ("c", sigma.iter().map(|sigma| 3.0 * sigma).collect()), ("d", d.into())]))
}

/// The values, or a derivative, of a piecewise cubic.
#[builtin(name = ".spline_values", pure, returns = "double[]")]
fn spline_values(
    at: Doubles,
    x: Doubles,
    y: Doubles,
    b: Doubles,
    c: Doubles,
    d: Doubles,
    method: Str,
    deriv: usize,
) -> Result<Value> {
    check_points(&x, &[&y, &b, &c, &d])?;
    let period = x[x.len() - 1] - x[0];
    let (wraps, is_natural) = (method == "periodic" && period > 0.0, method == "natural");
    let mut i = 0;
    let value = |&v: &f64| {
        let v = if wraps { (v - x[0]).rem_euclid(period) + x[0] } else { v };
        // A knot stays with the piece before it when that is the current one, which shows in third derivatives.
        if v < x[i] || x.get(i + 1).is_some_and(|&next| next < v) {
            i = x.partition_point(|&x| x <= v).saturating_sub(1);
        }
        let (t, d) = (v - x[i], if is_natural && v < x[0] { 0.0 } else { d[i] });
        match deriv {
            0 => y[i] + t * (b[i] + t * (c[i] + t * d)),
            1 => b[i] + t * (2.0 * c[i] + t * (3.0 * d)),
            2 => 2.0 * c[i] + t * (6.0 * d),
            _ => 6.0 * d + t * 0.0,
        }
    };
    Ok(Value::from_exact(at.iter().map(value)))
}
