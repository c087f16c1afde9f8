//! Products of small matrices, which typed code calls directly: an ordinary call would cost more than the arithmetic.

use std::mem::MaybeUninit;

use raot_core::{Borrowed, Value, helper};
use raot_dense::View;

use crate::chain::{Form, form_at};
use crate::numeric::lu;
use crate::numeric::product::{multiply_into, symmetric_into};
use crate::numeric::small_product::multiply_small;
use crate::operand::written_by;
use crate::product::{Side, are_mirrored, labelled};

/// The multiply-adds of a step for which choosing an order costs more than it saves.
const SMALL_STEP: usize = 1200;
/// Those of a product of two factors, beyond which the call no longer matters.
const SMALL_PAIR: usize = 50_000;
/// The elements of all partial products and inverses.
const ROOM: usize = 1024;
const LARGEST_INVERSE: usize = 8;

/// Hands out parts of an array on the stack.
struct Room<'a>(&'a mut [MaybeUninit<f64>]);

impl<'a> Room<'a> {
    /// # Safety
    /// Each element is written before it is read.
    #[inline(always)]
    unsafe fn take(&mut self, length: usize) -> Option<&'a mut [f64]> {
        let part = self.0.split_off_mut(..length)?;
        // SAFETY: the part has that many elements, and the caller's promise covers their contents.
        Some(unsafe { std::slice::from_raw_parts_mut(part.as_mut_ptr().cast(), length) })
    }
}

/// A matrix of doubles, in this form. After a matrix of several columns, a vector is a column.
#[inline(always)]
fn factor<'a>(form: Form, value: &'a Value, is_column: bool, room: &mut Room<'a>) -> Option<View<'a>> {
    let (rows, cols) = match value.attributes().len() {
        0 if is_column || form == Form::Transposed => (value.len(), 1),
        1 => value.matrix_shape()?,
        _ => value.matrix_shape().filter(|_| !value.is_object())?,
    };
    let view = View::new(value.slice().filter(|all| !all.is_empty())?, rows, cols);
    match form {
        Form::Plain => Some(view),
        Form::Transposed => Some(view.transpose()),
        Form::Inverse if rows == cols && rows <= LARGEST_INVERSE && value.has_attributes() => {
            // SAFETY: a solution that succeeds has written all of it.
            let inverse = unsafe { room.take(rows * rows) }?;
            lu::solve(view.data(), rows, None, f64::EPSILON, inverse).ok()?;
            Some(View::new(inverse, rows, rows))
        }
        _ => None,
    }
}

#[inline(always)]
fn multiply(out: &mut [f64], left: &View<'_>, right: &View<'_>) {
    #[inline(never)]
    fn larger(out: &mut [f64], left: View<'_>, right: View<'_>) {
        if are_mirrored(left, right) && left.rows() > 1 {
            symmetric_into(out, left, right);
        } else {
            multiply_into(out, left, right);
        }
    }
    if left.rows().max(left.cols()).max(right.cols()) <= 8 {
        multiply_small(out, left, right)
    } else {
        larger(out, *left, *right)
    }
}

/// Multiplies from left to right, with every partial product on the stack.
#[inline(always)]
pub(crate) fn product(forms: i32, factors: &[Value]) -> Option<Value> {
    let mut room = [MaybeUninit::uninit(); ROOM];
    let (mut room, first) = (Room(&mut room), factors.first()?);
    let mut left = factor(form_at(forms, 0), first, false, &mut room)?;
    let (rows, most) = (left.rows(), if factors.len() == 2 { SMALL_PAIR } else { SMALL_STEP });
    for (position, value) in factors.iter().enumerate().skip(1) {
        let right = factor(form_at(forms, position), value, left.cols() > 1, &mut room)?;
        let length = rows * right.cols();
        if right.rows() != left.cols() || length.saturating_mul(left.cols()) > most {
            return None;
        }
        if position + 1 == factors.len() {
            let product = written_by(
                length,
                #[inline(always)]
                |out| {
                    multiply(out, &left, &right);
                    Ok(())
                },
            );
            let ends = (Side::of(first, form_at(forms, 0)), Side::of(value, form_at(forms, position)));
            return Some(labelled(product.ok()?, (rows, right.cols()), ends.0, ends.1));
        }
        // SAFETY: a product writes each element before any is read.
        let partial = unsafe { room.take(length) }?;
        multiply(partial, &left, &right);
        left = View::new(partial, rows, right.cols());
    }
    None
}

/// The product of two factors, which are borrowed, or `NULL` where the builtin has to compute it.
#[helper(effect = Private)]
extern "C" fn raot_small_product(left: Borrowed, right: Borrowed) -> Value {
    let factors = [left, right];
    // SAFETY: a borrowed value is laid out as a value, and these are only read.
    product(0, unsafe { std::slice::from_raw_parts(factors.as_ptr().cast(), 2) }).unwrap_or_default()
}
