//! Single random numbers.

use super::elementwise::Operand;
use super::repr::Repr;
use super::{Demand, Flow, Translator};
use crate::emit::Scalar;
use crate::hir::{Call, Expr};
use crate::infer::Shape;
use crate::ir::{Binary, Compare, Helper, Unary, Value};
use crate::primitives::{Draw, Formal};

impl<'a> Translator<'a, '_, '_> {
    pub(super) fn draw(
        &mut self,
        expr: &Expr<'a>,
        call: &Call<'a>,
        draw: Draw,
        formals: &[Formal],
    ) -> Option<Flow<Repr>> {
        let operands = self.arrange(call, formals).filter(|_| !self.can_start_over())?;
        let is_scalar = |arg: &Expr<'a>| self.predicted(arg).shape() == Some(Shape::Scalar);
        let is_single = operands[0].expr()?.literal_number() == Some(1.0)
            && operands.iter().filter_map(|operand| operand.expr()).all(is_scalar);
        is_single.then(|| {
            let effects = self.statement.saved.len();
            let parameter = |operand: &Operand<'_, 'a>| match *operand {
                Operand::Given(arg) => Ok(self.number(arg, Demand::NUMBERS)?.to_float(&mut self.build)),
                Operand::Constant(default) => Ok(self.build.float(default)),
            };
            let parameters: Vec<Value> = operands[1..].iter().map(parameter).collect::<Flow<_>>()?;
            let value = Scalar::double(self.scaled_draw(draw, &parameters)).into();
            self.save(expr, value, effects);
            self.report.scalar_operations += 2;
            Ok(value)
        })
    }

    fn scaled_draw(&mut self, draw: Draw, parameters: &[Value]) -> Value {
        let (build, first) = (&mut self.build, parameters[0]);
        let (shift, scale, helper) = match draw {
            Draw::Uniform => (Some(first), build.binary(Binary::Subtract, parameters[1], first), Helper::Uniform),
            Draw::Normal => (Some(first), parameters[1], Helper::Normal),
            Draw::Exponential => {
                let one = build.float(1.0);
                (None, build.binary(Binary::Divide, one, first), Helper::Exponential)
            }
        };
        // R draws nothing where the spread is zero or a parameter is not finite.
        build.require_bits(Compare::Greater, scale, 0);
        for parameter in shift.into_iter().chain([scale]) {
            let size = build.unary(Unary::Abs, parameter);
            build.require_bits(Compare::Less, size, f64::INFINITY.to_bits());
        }
        let standard = build.call(helper, &[]);
        let scaled = build.binary(Binary::Multiply, scale, standard);
        shift.map_or(scaled, |shift| build.binary(Binary::Add, shift, scaled))
    }
}
