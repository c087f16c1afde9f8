//! Products of small matrices, which typed code calls directly: an ordinary call would cost more than the arithmetic.

use std::mem::MaybeUninit;

use raot_core::{Borrowed, Value, helper};
use raot_dense::View;

use crate::chain::{Form, form_at};
use crate::numeric::small_product::multiply_small;
use crate::operand::written_by;

/// The largest extent for which choosing an order costs more than it saves.
const SMALL: usize = 8;

/// A small matrix of doubles without names, transposed or not. After a matrix of several columns, a vector is a column.
#[inline(always)]
fn factor(form: Form, value: &Value, is_column: bool) -> Option<View<'_>> {
    let (rows, cols) = match value.attributes().len() {
        0 if is_column || form == Form::Transposed => (value.len(), 1),
        1 => value.matrix_shape()?,
        _ => return None,
    };
    let view = View::new(value.slice().filter(|all| !all.is_empty() && rows.max(cols) <= SMALL)?, rows, cols);
    match form {
        Form::Plain => Some(view),
        Form::Transposed => Some(view.transpose()),
        _ => None,
    }
}

/// Multiplies from left to right, with every partial product on the stack.
#[inline(always)]
pub(crate) fn product(forms: i32, factors: &[Value]) -> Option<Value> {
    let mut left = factor(form_at(forms, 0), factors.first()?, false)?;
    let (mut room, rows) = ([MaybeUninit::<[f64; SMALL * SMALL]>::uninit(); 14], left.rows());
    let mut room = room.iter_mut();
    for (position, value) in factors.iter().enumerate().skip(1) {
        let right =
            factor(form_at(forms, position), value, left.cols() > 1).filter(|right| right.rows() == left.cols())?;
        let length = rows * right.cols();
        if position + 1 == factors.len() {
            let product = written_by(
                length,
                #[inline(always)]
                |out| {
                    multiply_small(out, &left, &right);
                    Ok(())
                },
            );
            return Some(product.ok()?.into_matrix(rows, right.cols()));
        }
        // SAFETY: there is room for `length` elements, and the kernel writes each before any is read.
        let partial = unsafe { std::slice::from_raw_parts_mut(room.next()?.as_mut_ptr().cast::<f64>(), length) };
        multiply_small(partial, &left, &right);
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
