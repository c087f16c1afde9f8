//! Inverses among the factors of a chain. One that is followed by few columns is never formed: they are solved for.

use raot_abi::typed::{BRACKETED, FORM_BITS};
use raot_core::{Result, Value};

use crate::chain::{Form, form_at, general_chain, refusal};
use crate::numeric::lu;
use crate::numeric::simd::largest_magnitude;
use crate::operand::{shape, written_by};

/// Up to this order an inverse costs little, and its rounding errors are R's.
const LARGEST_ALWAYS_FORMED: usize = 16;

/// Replaces each inverse, alone or with all that follows it, by a plain matrix. Gives the new forms.
pub(crate) fn remove_inverses(mut forms: i32, factors: &mut Vec<Value>) -> Result<i32> {
    for at in (0..factors.len()).rev() {
        if form_at(forms, at) != Form::Inverse {
            continue;
        }
        let matrix = factors[at].clone();
        let is_real = matrix.kind().is_number() && !matrix.is_object();
        let (n, _) =
            matrix.matrix_shape().filter(|&(rows, cols)| is_real && rows == cols && rows > 0).ok_or_else(refusal)?;
        let (a, below) = (matrix.doubles()?, (1 << (FORM_BITS * at)) - 1);
        let later = (forms & !BRACKETED) >> (FORM_BITS * (at + 1));
        let right = if n > LARGEST_ALWAYS_FORMED { few_columns(later, &factors[at + 1..], n)? } else { None };
        let b = right.as_ref().and_then(Value::slice).filter(|&b| [&*a, b].into_iter().all(is_moderate));
        let length = b.map_or(n * n, <[f64]>::len);
        let solution = written_by(length, |out| lu::solve(&a, n, b, f64::EPSILON, out).map_err(|_| refusal()))?;
        factors[at] = solution.into_matrix(n, length / n);
        if b.is_some() {
            factors.truncate(at + 1);
            forms = forms & below | BRACKETED;
        } else {
            forms &= !((Form::Inverse as i32) << (FORM_BITS * at));
        }
    }
    Ok(forms)
}

/// Whether they are finite, and far from overflow and underflow.
fn is_moderate(entries: &[f64]) -> bool {
    (1e-100..1e100).contains(&largest_magnitude(entries))
}

/// The product of these factors, if it has `rows` rows and at most as many columns.
fn few_columns(forms: i32, factors: &[Value], rows: usize) -> Result<Option<Value>> {
    let [first, .., last] = factors else {
        let fits = |only: &&Value| shape(only).0 == rows && (1..=rows).contains(&shape(only).1);
        let is_plain = |only: &&Value| !only.is_object() && (only.dim().is_none() || only.matrix_shape().is_some());
        return Ok(factors.first().filter(|_| forms == 0).filter(is_plain).filter(fits).cloned());
    };
    // A vector would take its shape from its new neighbour.
    let columns = if form_at(forms, factors.len() - 1) == Form::Plain { shape(last).1 } else { shape(last).0 };
    if first.matrix_shape().is_none() || columns > rows {
        return Ok(None);
    }
    let (product, (height, _)) = general_chain(forms | BRACKETED, &mut factors.to_vec())?;
    Ok((height == rows).then_some(product))
}
