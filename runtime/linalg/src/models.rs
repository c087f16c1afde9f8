//! The parts of fitting a model whose cost grows with the number of rows.

use raot_core::{Doubles, NA_REAL, Result, Value, bail, builtin, error};
use raot_dense::{Triangle, View, ViewMut};

use crate::linpack;
use crate::numeric::qr;
use crate::numeric::reflections::Reflections;
use crate::numeric::simd::all_finite;
use crate::numeric::triangular::Triangular;
use crate::operand::{one_based, reorder_column_names, shape, written_by};

/// Least squares without any checks of names or offsets.
#[builtin(name = ".lm.fit", pure)]
fn least_squares(x: &Value, y: &Value, #[default = "1e-07"] tol: Option<f64>) -> Result<Value> {
    fit(x, y, None, tol.unwrap_or(1e-7), true)
}

/// The same for rows multiplied by `roots`; the residuals can be left out.
#[builtin(name = ".weighted_least_squares", pure)]
fn weighted_least_squares(
    x: &Value,
    y: &Value,
    roots: Doubles,
    tol: f64,
    #[default = "TRUE"] residuals: bool,
) -> Result<Value> {
    fit(x, y, Some(&roots), tol, residuals)
}

/// A copy with the attributes of `x` and each row multiplied by its factor.
fn scaled_rows(x: &Value, factors: Option<&[f64]>) -> Result<Value> {
    let data = x.doubles()?;
    let copy = written_by(data.len(), |out| {
        match factors {
            Some(factors) if !factors.is_empty() => {
                for (out, column) in out.chunks_mut(factors.len()).zip(data.chunks(factors.len())) {
                    out.iter_mut().zip(column).zip(factors).for_each(|((out, x), factor)| *out = x * factor);
                }
            }
            _ => out.copy_from_slice(&data),
        }
        Ok(())
    })?;
    Ok(copy.with_attributes_of(x))
}

fn fit(x: &Value, y: &Value, roots: Option<&[f64]>, tolerance: f64, with_residuals: bool) -> Result<Value> {
    let Some((rows, cols)) = x.matrix_shape() else { bail!("'x' is not a matrix") };
    if rows == 0 || !y.len().is_multiple_of(rows) || roots.is_some_and(|roots| roots.len() != rows) {
        bail!("dimensions of 'x' ({rows},{cols}) and 'y' ({}) do not match", y.len());
    }
    let responses = y.len() / rows;
    let (mut compact, mut effects) = (scaled_rows(x, roots)?, scaled_rows(y, roots)?);
    let (data, rotated) = (compact.slice_mut().unwrap_or_default(), effects.slice_mut().unwrap_or_default());
    let factored = qr::factor(data, rows, cols, tolerance).ok_or_else(|| error!("NA/NaN/Inf in 'x'").in_caller())?;
    if !all_finite(rotated) {
        return Err(error!("NA/NaN/Inf in 'y'").in_caller());
    }
    let rank = factored.rank;
    let reflections = Reflections::new(View::new(data, rows, cols), &factored.heads, rank);
    reflections.apply(ViewMut::new(rotated, rows, responses), true);
    let mut coefficients = vec![0.0; cols * responses];
    for j in 0..responses {
        coefficients[j * cols..][..rank].copy_from_slice(&rotated[j * rows..][..rank]);
    }
    if responses == 1 {
        // This rounds as R does, which shows in a coefficient that should be zero.
        linpack::triangular::solve(View::new(data, rows, cols), &mut coefficients[..rank], true, false);
    } else {
        Triangular::new(data, rank, rows, Triangle::Upper)
            .solve(ViewMut::strided(&mut coefficients, rank, responses, cols), false);
    }
    let mut residuals = if with_residuals { effects.clone() } else { Value::NULL };
    if let Some(residuals) = residuals.slice_mut::<f64>() {
        residuals.chunks_exact_mut(rows).for_each(|column| column[..rank].fill(0.0));
        reflections.apply(ViewMut::new(residuals, rows, responses), false);
    }
    if !with_residuals {
        compact =
            compact.without_attributes().into_matrix(rows, cols).with_attr("dimnames", x.attr("dimnames").cloned());
    }
    let pivoted = !factored.order.is_sorted();
    if pivoted {
        reorder_column_names(&mut compact, &factored.order);
    }
    let coefficients = Value::from(coefficients);
    Ok(Value::named_list([
        ("qr", compact),
        ("coefficients", if responses > 1 { coefficients.into_matrix(cols, responses) } else { coefficients }),
        ("residuals", residuals),
        ("effects", effects),
        ("rank", rank.into()),
        ("pivot", one_based(&factored.order)),
        ("qraux", factored.heads.into()),
        ("tol", tolerance.into()),
        ("pivoted", pivoted.into()),
    ]))
}

/// One variable of a model term.
enum Part<'a> {
    Numbers(Doubles<'a>),
    /// Level codes from one, and a matrix with a row for each level.
    Levels {
        codes: &'a [i32],
        coding: Doubles<'a>,
        levels: usize,
    },
}

impl<'a> Part<'a> {
    /// The variable and its number of columns.
    fn of(part: &'a Value, rows: usize) -> Result<(Self, usize)> {
        let Some(values) = part.field("values").filter(|values| shape(values).0 == rows) else {
            bail!("variable lengths differ");
        };
        if let Some(coding) = part.field("coding").filter(|coding| !coding.is_null()) {
            let (levels, width) = shape(coding);
            let codes = values.integer_like().ok_or_else(|| error!("contrasts apply only to factors"))?;
            return Ok((Part::Levels { codes, coding: coding.doubles()?, levels }, width));
        }
        Ok((Part::Numbers(values.doubles()?), shape(values).1))
    }

    fn combine(&self, column: usize, out: &mut [f64], with: impl Fn(&mut f64, f64)) {
        match self {
            Part::Numbers(numbers) => {
                let numbers = &numbers[column * out.len()..];
                out.iter_mut().zip(numbers).for_each(|(out, &x)| with(out, x));
            }
            Part::Levels { codes, coding, levels } => {
                let coding = &coding[column * levels..][..*levels];
                for (out, &code) in out.iter_mut().zip(*codes) {
                    with(out, coding.get((code as usize).wrapping_sub(1)).copied().unwrap_or(NA_REAL));
                }
            }
        }
    }
}

/// The design matrix of a list of terms, each a list of variables; the first variable's columns vary fastest.
#[builtin(name = ".design_matrix", pure, returns = "double[,]")]
fn design_matrix(terms: &Value, rows: usize) -> Result<Value> {
    let terms = terms.slice::<Value>().unwrap_or_default().iter().map(|term| {
        term.slice::<Value>().unwrap_or_default().iter().map(|part| Part::of(part, rows)).collect::<Result<Vec<_>>>()
    });
    let terms = terms.collect::<Result<Vec<_>>>()?;
    let width = |term: &[(Part<'_>, usize)]| term.iter().fold(1usize, |width, part| width.saturating_mul(part.1));
    let cols = terms.iter().fold(0usize, |cols, term| cols.saturating_add(width(term)));
    let design = written_by(rows.saturating_mul(cols), |out| {
        let places = terms.iter().flat_map(|term| (0..width(term)).map(move |index| (term, index)));
        for (out, (term, mut index)) in out.chunks_exact_mut(rows.max(1)).zip(places) {
            if term.is_empty() {
                out.fill(1.0);
            }
            for (position, (part, width)) in term.iter().enumerate() {
                if position == 0 {
                    part.combine(index % width, out, |out, x| *out = x);
                } else {
                    part.combine(index % width, out, |out, x| *out *= x);
                }
                index /= width;
            }
        }
        Ok(())
    })?;
    Ok(design.into_matrix(rows, cols))
}

fn mapped(x: &Value, function: impl Fn(f64) -> f64) -> Result<Value> {
    Ok(Value::from_exact(x.doubles()?.iter().map(|&x| function(x))).with_attributes_of(x))
}

/// Beyond this the logistic function is held at a rounding error from 0 or 1.
const LOGIT_LIMIT: f64 = 30.0;

/// The inverse of the logit link.
#[builtin(name = ".inverse_logit", pure, returns = "double[x]")]
fn inverse_logit(eta: &Value) -> Result<Value> {
    mapped(eta, |eta| {
        let odds = if eta.abs() > LOGIT_LIMIT { f64::EPSILON.powf(-eta.signum()) } else { eta.exp() };
        odds / (1.0 + odds)
    })
}

/// The derivative of the inverse of the logit link.
#[builtin(name = ".logit_slope", pure, returns = "double[x]")]
fn logit_slope(eta: &Value) -> Result<Value> {
    mapped(eta, |eta| {
        let odds = eta.exp();
        if eta.abs() > LOGIT_LIMIT { f64::EPSILON } else { odds / ((1.0 + odds) * (1.0 + odds)) }
    })
}

/// Each case's contribution to the binomial deviance.
#[builtin(name = ".binomial_deviance", pure, returns = "double[x]")]
fn binomial_deviance(y: &Value, mu: Doubles, wt: Doubles) -> Result<Value> {
    let observed = y.doubles()?;
    for (name, length) in [("mu", mu.len()), ("wt", wt.len())] {
        if length != observed.len() && length != 1 {
            bail!("argument {name} must be a numeric vector of length 1 or length {}", observed.len());
        }
    }
    let surprise = |y: f64, mu: f64| if y == 0.0 { 0.0 } else { y * (y / mu).ln() };
    let terms = observed.iter().enumerate().map(|(i, &y)| {
        let (mu, weight) = (mu[i.min(mu.len() - 1)], wt[i.min(wt.len() - 1)]);
        2.0 * weight * (surprise(y, mu) + surprise(1.0 - y, 1.0 - mu))
    });
    Ok(Value::from_exact(terms).with_attributes_of(y))
}
