//! Products of several factors, which the compiler makes of expressions such as `t(X) %*% diag(w) %*% X`.
//!
//! Whatever is not plainly a product of finite doubles, far from overflow and underflow, is refused, and the caller
//! then runs the expression as written.

use std::cell::Cell;

use raot_abi::typed::{BRACKETED, FORM_BITS, MOST_FACTORS};
use raot_core::{Borrowed, Error, Kind, Result, Value, error, helper, or_declined, thread_limit};
use raot_dense::{View, ViewMut};

use crate::inverse_factors::remove_inverses;
use crate::numeric::product::{is_worth_bounding, multiply_and_bound, symmetric_into};
use crate::numeric::reflections::Reflections;
use crate::numeric::simd::{all_finite, largest_magnitude};
use crate::operand::{shape, written_by};
use crate::product::{Shape, Side, are_mirrored, labelled, multiplied, vector_after, vector_before};
use crate::qr::Decomposition;
use crate::small_products;

/// Elements of a copy that are worth a task of their own.
const COPY_GRAIN: usize = 30_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Plain,
    Transposed,
    Diagonal,
    TransposedQ,
    Inverse,
}

#[inline]
pub(crate) fn form_at(forms: i32, position: usize) -> Form {
    match (forms >> (FORM_BITS * position)) & ((1 << FORM_BITS) - 1) {
        0 => Form::Plain,
        1 => Form::Transposed,
        2 => Form::Diagonal,
        3 => Form::TransposedQ,
        _ => Form::Inverse,
    }
}

#[cold]
pub(crate) fn refusal() -> Error {
    error!("this product must be computed as it is written")
}

/// The product of the factors, which are borrowed. `forms` says of each: itself, `t`, `diag`, `t(qr.Q())` or `solve`.
#[helper(effect = Private)]
unsafe extern "C" fn raot_product_chain(forms: i32, factors: *const Value, count: u32) -> Borrowed {
    // SAFETY: generated code passes that many live values.
    let factors = unsafe { std::slice::from_raw_parts(factors, count as usize) };
    // An inverse drops the names of the axes.
    let has_titles = |at: usize| {
        form_at(forms, at) == Form::Inverse && factors[at].attr("dimnames").is_some_and(Value::has_attributes)
    };
    if has_titles(0) || has_titles(factors.len() - 1) {
        return or_declined(|| Err(refusal()));
    }
    match small_products::product(forms, factors) {
        Some(small) => Borrowed::new(small),
        None => or_declined(|| product_chain(forms, factors)),
    }
}

#[inline(never)]
fn product_chain(forms: i32, factors: &[Value]) -> Result<Value> {
    if !(2..=MOST_FACTORS).contains(&factors.len()) {
        return Err(refusal());
    }
    let mut direct = factors.to_vec();
    let direct_forms = remove_inverses(forms, &mut direct)?;
    let (product, shape) = match &mut direct[..] {
        [only] => (only.clone(), shape(only)),
        several => general_chain(direct_forms, several)?,
    };
    drop(direct);
    let end = |at: usize| Side::of(&factors[at], form_at(forms, at));
    Ok(labelled(product, shape, end(0), end(factors.len() - 1)))
}

#[derive(Clone, Copy)]
enum Factor<'a> {
    Dense(View<'a>),
    Diagonal(&'a [f64]),
    /// The transpose of the leading columns of Q.
    TransposedQ(Reflections<'a>, Shape),
}

impl<'a> Factor<'a> {
    /// Those of Q are about 1.
    fn entries(self) -> &'a [f64] {
        match self {
            Factor::Dense(view) => view.data(),
            Factor::Diagonal(scales) => scales,
            Factor::TransposedQ(..) => &[1.0],
        }
    }

    fn shape(self) -> Shape {
        match self {
            Factor::Dense(view) => (view.rows(), view.cols()),
            Factor::Diagonal(scales) => (scales.len(), scales.len()),
            Factor::TransposedQ(_, shape) => shape,
        }
    }
}

/// A factor whose shape does not depend on its neighbours, or `None` for a plain vector.
fn shaped_factor(form: Form, value: &Value) -> Result<Option<Factor<'_>>> {
    if form == Form::TransposedQ {
        let decomposition = Decomposition::of(value).ok_or_else(refusal)?;
        let reflections = decomposition.reflections(decomposition.rank).ok_or_else(refusal)?;
        return Ok(Some(Factor::TransposedQ(
            reflections,
            (decomposition.rows.min(decomposition.cols), decomposition.rows),
        )));
    }
    let data = value.slice::<f64>().filter(|_| !value.is_object()).ok_or_else(refusal)?;
    Ok(Some(match (form, value.matrix_shape()) {
        (Form::Plain, Some((rows, cols))) => Factor::Dense(View::new(data, rows, cols)),
        (Form::Transposed, Some((rows, cols))) => Factor::Dense(View::new(data, rows, cols).transpose()),
        (Form::Plain, None) if value.dim().is_none() => return Ok(None),
        (Form::Transposed, None) if !value.has_attributes() => {
            Factor::Dense(View::new(data, data.len(), 1).transpose())
        }
        (Form::Diagonal, None) if !value.has_attributes() && data.len() > 1 => Factor::Diagonal(data),
        _ => return Err(refusal()),
    }))
}

pub(crate) fn general_chain(forms: i32, arguments: &mut [Value]) -> Result<(Value, Shape)> {
    for argument in arguments.iter_mut() {
        if matches!(argument.kind(), Kind::Integer | Kind::Logical) {
            *argument = argument.coerce(Kind::Double)?;
        }
    }
    let shaped = |position: usize| shaped_factor(form_at(forms, position), &arguments[position]);
    let mut factors: Vec<Factor<'_>> = Vec::with_capacity(arguments.len());
    for (position, argument) in arguments.iter().enumerate() {
        let factor = if let Some(factor) = shaped(position)? {
            factor
        } else {
            let data = argument.slice().unwrap_or_default();
            let (rows, cols) = match factors.last() {
                Some(left) => vector_after(left.shape(), data.len()),
                None => shaped(1)?.map_or((1, data.len()), |right| vector_before(data.len(), right.shape())),
            };
            // A column is stored as a row is; this way a vector and its transpose are seen to be one.
            Factor::Dense(if rows == 1 { View::new(data, cols, 1).transpose() } else { View::new(data, rows, cols) })
        };
        let (rows, cols) = factor.shape();
        if rows == 0 || cols == 0 || factors.last().is_some_and(|left| left.shape().1 != rows) {
            return Err(refusal());
        }
        factors.push(factor);
    }
    let plan = Plan::for_factors(&factors);
    let product = plan.product(0, factors.len() - 1)?;
    // A factor that is not finite shows in the result, and would show in other places in the literal order.
    let is_in_order =
        forms & BRACKETED == 0 && (1..factors.len()).all(|last| usize::from(plan.splits[0][last]) == last - 1);
    let is_literal = is_in_order && factors.iter().all(|factor| matches!(factor, Factor::Dense(_)));
    let entries = product.slice().unwrap_or_default();
    if !is_literal && !all_finite(entries) || !is_in_order && !plan.suits_any_order(entries) {
        return Err(refusal());
    }
    Ok((product, plan.shape(0, factors.len() - 1)))
}

/// The cheapest bracketing of a chain.
struct Plan<'a> {
    factors: &'a [Factor<'a>],
    /// For the factors `first..=last`, the last one of the left operand.
    splits: [[u8; MOST_FACTORS]; MOST_FACTORS],
    /// For each factor, a bound on its magnitudes, where a product has found one on the way.
    bounds: [Cell<Option<f64>>; MOST_FACTORS],
}

impl<'a> Plan<'a> {
    fn for_factors(factors: &'a [Factor<'a>]) -> Self {
        let mut plan = Plan { factors, splits: [[0; MOST_FACTORS]; MOST_FACTORS], bounds: Default::default() };
        let mut costs = [[0f32; MOST_FACTORS]; MOST_FACTORS];
        for last in 1..factors.len() {
            for first in (0..last).rev() {
                costs[first][last] = f32::INFINITY;
                // From the right, so that a tie keeps the order as written.
                for split in (first..last).rev() {
                    let cost = costs[first][split] + costs[split + 1][last] + plan.step_cost(first, split, last);
                    if cost < costs[first][last] {
                        (costs[first][last], plan.splits[first][last]) = (cost, split as u8);
                    }
                }
            }
        }
        plan
    }

    /// Whether no order of multiplying can overflow, or lose anything of `product` to underflow.
    fn suits_any_order(&self, product: &[f64]) -> bool {
        let growth = |is_rough: bool| -> f64 {
            let of_one = |(factor, bound): (&Factor<'_>, &Cell<Option<f64>>)| {
                let largest = bound.get().filter(|bound| is_rough && bound.is_finite());
                (largest.unwrap_or_else(|| largest_magnitude(factor.entries())) * factor.shape().1 as f64).max(1.0)
            };
            self.factors.iter().zip(&self.bounds).map(of_one).product()
        };
        // An underflow loses less than this, and the other factors magnify that by less than `growth`.
        let is_unharmed = |growth: f64| product.iter().all(|x| x.abs() > growth * f64::MIN_POSITIVE);
        let least = |entries: &[f64]| entries.iter().filter(|&&x| x != 0.0).fold(1.0, |least, x| x.abs().min(least));
        let cannot_underflow = || self.factors.iter().map(|factor| least(factor.entries())).product::<f64>() > 1e-280;
        let suits = |growth: f64| growth < 1e300 && (is_unharmed(growth) || cannot_underflow());
        suits(growth(true)) || suits(growth(false))
    }

    fn shape(&self, first: usize, last: usize) -> Shape {
        (self.factors[first].shape().0, self.factors[last].shape().1)
    }

    fn single(&self, first: usize, last: usize) -> Option<Factor<'a>> {
        (first == last).then(|| self.factors[first])
    }

    /// Whether the factors `first..=last` are a matrix and its transpose, around at most a scaling.
    fn is_symmetric(&self, first: usize, last: usize) -> bool {
        match self.factors[first..=last] {
            [Factor::Dense(a), Factor::Dense(b)] | [Factor::Dense(a), Factor::Diagonal(_), Factor::Dense(b)] => {
                are_mirrored(a, b)
            }
            _ => false,
        }
    }

    /// The multiplications in one step.
    fn step_cost(&self, first: usize, split: usize, last: usize) -> f32 {
        let (rows, cols) = self.shape(first, last);
        let (rows, inner, cols) = (rows as f32, self.factors[split].shape().1 as f32, cols as f32);
        match (self.single(first, split), self.single(split + 1, last)) {
            (Some(Factor::Diagonal(_)), Some(Factor::Dense(view)))
            | (Some(Factor::Dense(view)), Some(Factor::Diagonal(_)))
                if view.is_transposed() =>
            {
                4.0 * rows * cols
            }
            (_, Some(Factor::TransposedQ(..))) => (rows + 2.0 * inner) * inner * cols,
            (Some(Factor::Diagonal(_)), _) | (_, Some(Factor::Diagonal(_))) => rows * cols,
            (Some(Factor::TransposedQ(..)), _) => 2.0 * rows * inner * cols,
            _ if self.is_symmetric(first, last) => rows * inner * cols / 2.0,
            _ => rows * inner * cols,
        }
    }

    /// Runs `work` on the product of the factors `first..=last`, which is formed unless it is one dense factor.
    fn with_view(&self, first: usize, last: usize, work: &dyn Fn(View<'_>) -> Result<Value>) -> Result<Value> {
        let (rows, cols) = self.shape(first, last);
        match self.single(first, last) {
            Some(Factor::Dense(view)) => work(view),
            Some(Factor::Diagonal(scales)) => {
                let mut full = raot_core::try_filled(0.0, rows * cols)?;
                full.iter_mut().step_by(rows + 1).zip(scales).for_each(|(x, &scale)| *x = scale);
                work(View::new(&full, rows, cols))
            }
            Some(Factor::TransposedQ(reflections, _)) => {
                let mut q = raot_core::try_filled(0.0, rows * cols)?;
                reflections.form(ViewMut::new(&mut q, cols, rows));
                work(View::new(&q, cols, rows).transpose())
            }
            None => work(View::new(self.product(first, last)?.slice().unwrap_or_default(), rows, cols)),
        }
    }

    /// The product of two factors or more.
    fn product(&self, first: usize, last: usize) -> Result<Value> {
        let split = usize::from(self.splits[first][last]);
        match (self.single(first, split), self.single(split + 1, last)) {
            (Some(Factor::Diagonal(scales)), _) => self.with_view(split + 1, last, &|right| {
                copied(right, |_, column| column.iter_mut().zip(scales).for_each(|(x, scale)| *x *= scale))
            }),
            (_, Some(Factor::Diagonal(scales))) => self.with_view(first, split, &|left| {
                copied(left, |j, column| column.iter_mut().for_each(|x| *x *= scales[j]))
            }),
            (Some(Factor::TransposedQ(reflections, (kept, rows))), _) => self.with_view(split + 1, last, &|right| {
                let mut whole = copied(right, |_, _| ())?;
                let data = whole.slice_mut().unwrap_or_default();
                reflections.apply(ViewMut::new(data, rows, right.cols()), true);
                copied(View::strided(data, kept, right.cols(), rows), |_, _| ())
            }),
            _ => self.with_view(first, split, &|left| {
                self.with_view(split + 1, last, &|right| {
                    // The check of the order would otherwise read this factor again.
                    if first == split && self.factors.len() > 2 && is_worth_bounding(left, right) {
                        return written_by(left.rows(), |out| {
                            self.bounds[first].set(Some(multiply_and_bound(out, left, right)));
                            Ok(())
                        });
                    }
                    if left.rows() == 1 || !self.is_symmetric(first, last) {
                        return multiplied(left, right);
                    }
                    written_by(left.rows() * right.cols(), |out| {
                        symmetric_into(out, left, right);
                        Ok(())
                    })
                })
            }),
        }
    }
}

/// A copy of `source` in which each column has been changed while it was in cache.
fn copied(source: View<'_>, change: impl Fn(usize, &mut [f64]) + Sync) -> Result<Value> {
    let (rows, width) = (source.rows(), COPY_GRAIN.div_ceil(source.rows()));
    written_by(rows * source.cols(), |out| {
        raot_dense::for_each_task(out, rows * width, thread_limit(), &|piece, out| {
            for (j, column) in (piece * width..).zip(out.chunks_exact_mut(rows)) {
                if source.is_transposed() {
                    column.iter_mut().enumerate().for_each(|(i, x)| *x = source.get(i, j));
                } else {
                    column.copy_from_slice(source.stored_column(j));
                }
                change(j, column);
            }
        });
        Ok(())
    })
}
