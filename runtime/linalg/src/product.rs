//! `%*%`, `crossprod` and `tcrossprod`.

use raot_core::{Complex, Result, Str, Value, bail, builtin, numbers, try_filled};
use raot_dense::View;

use crate::chain::Form;
use crate::numeric::product::{multiply_into, symmetric_into};
use crate::numeric::simd::all_finite;
use crate::operand::{is_complex, with_dimnames, written_by};

pub(crate) type Shape = (usize, usize);

/// One side of a product.
#[derive(Clone, Copy)]
pub(crate) struct Side<'a> {
    pub(crate) value: &'a Value,
    pub(crate) transposed: bool,
}

impl<'a> Side<'a> {
    /// An end of a chain. An inverse has the names that a transpose would.
    #[inline]
    pub(crate) fn of(value: &'a Value, form: Form) -> Self {
        Side { value, transposed: matches!(form, Form::Transposed | Form::Inverse) }
    }

    /// The extents after transposition, if it is a matrix.
    #[inline]
    pub(crate) fn shape(self) -> Option<Shape> {
        self.value.matrix_shape().map(|(rows, cols)| if self.transposed { (cols, rows) } else { (rows, cols) })
    }

    #[inline]
    pub(crate) fn view<'d>(self, data: &'d [f64], (rows, cols): Shape) -> View<'d> {
        if self.transposed { View::new(data, cols, rows).transpose() } else { View::new(data, rows, cols) }
    }

    /// The names along an axis after transposition, and the name of that axis.
    fn labels(self, axis: usize, extent: usize) -> (Option<&'a Value>, Option<&'a Str>) {
        let axis = match self.value.dim() {
            Some([_, _]) => axis ^ usize::from(self.transposed),
            Some(&[length]) if length as usize == extent => 0,
            _ => return (None, None),
        };
        (self.value.dimnames(axis), self.value.attr("dimnames").and_then(Value::names).map(|names| &names[axis]))
    }
}

/// The shape that a vector of this length takes to the left of `right`.
#[inline]
pub(crate) fn vector_before(length: usize, right: Shape) -> Shape {
    match right.0 {
        rows if rows == length => (1, length),
        1 => (length, 1),
        _ => (0, 0),
    }
}

/// The shape that a vector of this length takes to the right of `left`.
#[inline]
pub(crate) fn vector_after(left: Shape, length: usize) -> Shape {
    let (cols, rows) = vector_before(length, (left.1, left.0));
    (rows, cols)
}

/// The shapes of both sides, by R's rules for vectors, which differ a little among the three products.
#[inline]
fn shapes(x: Side<'_>, y: Side<'_>) -> (Shape, Shape) {
    let (x_length, y_length) = (x.value.len(), y.value.len());
    match (x.shape(), y.shape()) {
        (Some(left), Some(right)) => (left, right),
        (None, Some(right)) if x.transposed && right.0 != x_length => ((0, 0), right),
        (None, Some(right)) => (vector_before(x_length, right), right),
        (Some(left), None) if y.transposed => (left, if left.0 == 1 { (y_length, 1) } else { (1, y_length) }),
        (Some(left), None) => (left, vector_after(left, y_length)),
        (None, None) if y.transposed => ((x_length, 1), (1, y_length)),
        (None, None) => ((1, x_length), if x_length == 1 { (1, y_length) } else { (y_length, 1) }),
    }
}

/// Whether `a` is the transpose of `b` because they are one matrix.
#[inline]
pub(crate) fn are_mirrored(a: View<'_>, b: View<'_>) -> bool {
    std::ptr::eq(a.data(), b.data()) && a.is_transposed() != b.is_transposed() && a.rows() == b.cols()
}

/// The product of two views, as a vector without attributes.
#[inline]
pub(crate) fn multiplied(a: View<'_>, b: View<'_>) -> Result<Value> {
    written_by(a.rows() * b.cols(), |out| {
        if are_mirrored(a, b) && a.rows() > 1 {
            symmetric_into(out, a, b);
        } else {
            multiply_into(out, a, b);
        }
        Ok(())
    })
}

/// Gives a product the row names of its first factor and the column names of its last.
#[inline]
pub(crate) fn labelled(product: Value, (rows, cols): Shape, first: Side<'_>, last: Side<'_>) -> Value {
    let product = product.into_matrix(rows, cols);
    if first.value.attributes().len() < 2 && last.value.attributes().len() < 2 {
        return product;
    }
    // A table of one dimension lends its names only to the plain product.
    let lends = |side: Side<'_>| side.value.matrix_shape().is_some() || !(first.transposed || last.transposed);
    let (row_names, row_title) = if lends(first) { first.labels(0, rows) } else { (None, None) };
    let (column_names, column_title) = if lends(last) { last.labels(1, cols) } else { (None, None) };
    let mut product = with_dimnames(product, row_names, column_names);
    if let Some(dimnames) = product.attr_mut("dimnames").filter(|_| row_title.or(column_title).is_some()) {
        dimnames.set_attr("names", [row_title, column_title].map(|title| title.cloned().unwrap_or_default()).to_vec());
    }
    product
}

#[inline]
fn product(x: Side<'_>, y: Side<'_>) -> Result<Value> {
    let is_numeric = |x: &Value| (x.kind().is_number() && !x.inherits("factor")) || is_complex(x);
    if !is_numeric(x.value) || !is_numeric(y.value) {
        bail!("requires numeric/complex matrix/vector arguments");
    }
    let (left, right) = shapes(x, y);
    if left.1 != right.0 {
        bail!("non-conformable arguments");
    }
    let result = match (x.value.slice(), y.value.slice()) {
        (Some(a), Some(b)) => multiplied(x.view(a, left), y.view(b, right))?,
        _ if is_complex(x.value) || is_complex(y.value) => complex_product(x, left, y, right)?,
        _ => multiplied(x.view(&x.value.doubles()?, left), y.view(&y.value.doubles()?, right))?,
    };
    Ok(labelled(result, (left.0, right.1), x, y))
}

/// Multiplies the real and imaginary parts separately, which spares a complex copy of every kernel.
fn complex_product(x: Side<'_>, left: Shape, y: Side<'_>, right: Shape) -> Result<Value> {
    let parts =
        |x: &Value| -> Result<(Vec<f64>, Vec<f64>)> { Ok(x.to::<Complex>()?.iter().map(|z| (z.re, z.im)).unzip()) };
    let ((a, b), (c, d)) = (parts(x.value)?, parts(y.value)?);
    let mut result = try_filled(Complex::new(0.0, 0.0), left.0 * right.1)?;
    if ![&a, &b, &c, &d].into_iter().all(|part| all_finite(part)) {
        // Only whole complex products keep their infinities.
        let (left_parts, right_parts) =
            ([&a, &b].map(|part| x.view(part, left)), [&c, &d].map(|part| y.view(part, right)));
        for (at, sum) in result.iter_mut().enumerate() {
            for k in 0..left.1 {
                let [re, im] = numbers::complex::product(
                    left_parts.map(|part| part.get(at % left.0, k)),
                    right_parts.map(|part| part.get(k, at / left.0)),
                );
                *sum += Complex::new(re, im);
            }
        }
        return Ok(result.into());
    }
    let mut term = try_filled(0.0, result.len())?;
    for (first, second, is_real, sign) in
        [(&a, &c, true, 1.0), (&b, &d, true, -1.0), (&a, &d, false, 1.0), (&b, &c, false, 1.0)]
    {
        multiply_into(&mut term, x.view(first, left), y.view(second, right));
        for (z, term) in result.iter_mut().zip(&term) {
            *(if is_real { &mut z.re } else { &mut z.im }) += sign * term;
        }
    }
    Ok(result.into())
}

/// The matrix product.
#[builtin(name = "%*%", ignores_names, pure, generic, primitive, returns = "double[,]")]
fn matrix_product(x: &Value, y: &Value) -> Result<Value> {
    product(Side { value: x, transposed: false }, Side { value: y, transposed: false })
}

/// `t(x) %*% y`, without the transpose.
#[builtin(name = "crossprod", pure, returns = "double[,]")]
fn crossprod(x: &Value, #[default = "NULL"] y: &Value) -> Result<Value> {
    product(Side { value: x, transposed: true }, Side { value: if y.is_null() { x } else { y }, transposed: false })
}

/// `x %*% t(y)`, without the transpose.
#[builtin(name = "tcrossprod", pure, returns = "double[,]")]
fn tcrossprod(x: &Value, #[default = "NULL"] y: &Value) -> Result<Value> {
    product(Side { value: x, transposed: false }, Side { value: if y.is_null() { x } else { y }, transposed: true })
}
