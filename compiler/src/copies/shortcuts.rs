//! Calls that use only a part of what the call inside them computes.

use crate::hir::{Call, Expr};
use crate::primitives::{Algebra, Code, Reduction};
use crate::source::syntax::string_of;

/// The definition of the library that computes just that part, and the inner call, whose arguments it takes.
pub fn shortcut<'e, 'a>(call: &'e Call<'a>) -> Option<(&'static str, &'e Expr<'a>)> {
    let args = call.unnamed()?;
    let (inner, field) = (args.first()?.without_parentheses(), args.get(1).map(|field| string_of(field.syntax)));
    let Code::Algebra(role) = inner.primitive().code else { return None };
    let definition = match (call.primitive().code, field, role) {
        (Code::Reduce(Reduction::Sum), None, Algebra::Product) => ".sum_of_product",
        (Code::Algebra(Algebra::Diagonal), None, Algebra::Product) => ".diagonal_of_product",
        (Code::Field, Some(Some("d")), Algebra::SingularValues) => ".singular_values_alone",
        (Code::Field, Some(Some("values")), Algebra::Eigenvalues) => ".eigenvalues_alone",
        _ => return None,
    };
    Some((definition, inner))
}
