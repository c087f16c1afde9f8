//! Rewrites of linear algebra: a product's factors go to the runtime together, with transposes and diagonals unbuilt.
//!
//! The runtime picks the cheapest order, and declines whatever is not plainly finite, so that NaN spreads as written.

use raot_abi::image;

use super::repr::Repr;
use super::translator::{Demand, Flow, Translator};
use crate::hir::{Call, Expr, positional};
use crate::infer::Shape;

/// As many as the runtime's description of forms has room for.
const MOST_FACTORS: usize = 15;

/// How a factor is made from a value, as the runtime numbers it.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Plain,
    Transposed,
    Diagonal,
    TransposedQ,
}

struct Factor<'e, 'a> {
    value: &'e Expr<'a>,
    form: Form,
}

impl<'a> Translator<'a, '_, '_> {
    /// The arguments, if `expr` is a call of this function of the library. It is added to `skipped`.
    fn unwrap<'e, const N: usize>(
        &self,
        expr: &'e Expr<'a>,
        name: &str,
        skipped: &mut Vec<&'e Expr<'a>>,
    ) -> Option<[&'e Expr<'a>; N]> {
        let expr = expr.without_parentheses();
        let is_overridden = ["default", "matrix", "array", "double", "numeric"]
            .iter()
            .any(|class| self.shared.defines(&format!("{name}.{class}")));
        self.predicted_library_call(expr).filter(|(own, _)| *own == name && !is_overridden)?;
        positional(&expr.as_call()?.args).inspect(|_| skipped.push(expr))
    }

    fn factor<'e>(&self, expr: &'e Expr<'a>, skipped: &mut Vec<&'e Expr<'a>>) -> Factor<'e, 'a> {
        if let Some([inner]) = self.unwrap(expr, "t", skipped) {
            let decomposition = self.unwrap(inner, "qr.Q", skipped);
            return decomposition.map_or(Factor { value: inner, form: Form::Transposed }, |[value]| Factor {
                value,
                form: Form::TransposedQ,
            });
        }
        let is_vector =
            |[value]: &[&Expr<'a>; 1]| !matches!(self.predicted(value).shape(), Some(Shape::Scalar | Shape::Matrix));
        let diagonal = self.unwrap(expr, "diag", skipped).filter(is_vector);
        diagonal.map_or(Factor { value: expr, form: Form::Plain }, |[value]| Factor { value, form: Form::Diagonal })
    }

    fn factors<'e>(&self, expr: &'e Expr<'a>, product: &str, skipped: &mut Vec<&'e Expr<'a>>) -> Vec<Factor<'e, 'a>> {
        let Some([left, right]) = self.unwrap(expr, product, skipped) else { return vec![self.factor(expr, skipped)] };
        let mut factors = self.factors(left, product, skipped);
        factors.push(self.factor(right, skipped));
        factors
    }

    /// `None`, with nothing written, where there is nothing to gain.
    pub fn rewrite_algebra(&mut self, expr: &Expr<'a>, name: &str, call: &Call<'a>) -> Option<Flow<Repr>> {
        let mut skipped = Vec::new();
        if name.ends_with("solve") {
            let [matrix, right] = positional(&call.args)?;
            let [matrix] = self.unwrap(matrix, "t", &mut skipped)?;
            let is_upper = self.build.any(raot_abi::bits::logical(i32::from(name == "backsolve")));
            return Some(self.call_rewritten(
                expr,
                ".solve_transposed",
                &skipped,
                &[Err(matrix), Err(right), Ok(is_upper)],
            ));
        }
        let factors = self.factors(expr, name, &mut skipped);
        // Inside `compile()` a scalar scales, which the chain does not know.
        let is_product = name == "%*%"
            || factors.iter().all(|factor| {
                self.predicted(factor.value).shape() == Some(Shape::Matrix) || factor.form == Form::TransposedQ
            });
        if !is_product
            || factors.len() > MOST_FACTORS
            || factors.len() < 3 && factors.iter().all(|factor| factor.form == Form::Plain)
        {
            return None;
        }
        let forms = factors.iter().rev().fold(0, |forms, factor| forms << 2 | factor.form as i32);
        let forms = Ok(self.build.any(raot_abi::bits::integer(forms)));
        let args: Vec<_> = std::iter::once(forms).chain(factors.iter().map(|factor| Err(factor.value))).collect();
        Some(self.call_rewritten(expr, ".product_chain", &skipped, &args))
    }

    /// Each argument is a constant, or an expression to compute.
    fn call_rewritten(
        &mut self,
        expr: &Expr<'a>,
        builtin: &'a str,
        skipped: &[&Expr<'a>],
        args: &[Result<crate::ir::Value, &Expr<'a>>],
    ) -> Flow<Repr> {
        skipped.iter().try_for_each(|call| self.library_name(call).map(drop))?;
        let is_compiled = expr.as_call().and_then(Call::library_name) == Some(".compiled_product");
        let mut given = Vec::new();
        for arg in args {
            given.push(match *arg {
                Ok(constant) => constant,
                Err(value) => {
                    let value = if is_compiled {
                        self.operand(value, Demand::WHOLE)?
                    } else {
                        self.expr(value, Demand::WHOLE)?
                    };
                    self.boxed(&value)
                }
            });
        }
        self.work.rewrites += 1;
        Ok(Repr::Boxed(self.try_call(expr, builtin, vec![(None, image::Operand::Given); given.len()], &given)))
    }
}
