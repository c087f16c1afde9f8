//! Single random numbers, and draws that are taken back.

use super::elementwise::Operand;
use super::repr::Repr;
use super::{Demand, Flow, Translator};
use crate::emit::Scalar;
use crate::hir::{Call, Expr};
use crate::infer::Shape;
use crate::ir::{Binary, Compare, Helper, Op, Terminator, Ty, Unary, Value};
use crate::primitives::{Draw, Formal};

impl<'a> Translator<'a, '_, '_> {
    pub(super) fn draw(
        &mut self,
        expr: &Expr<'a>,
        call: &Call<'a>,
        draw: Draw,
        formals: &[Formal],
    ) -> Option<Flow<Repr>> {
        let operands = self.arrange(call, formals).filter(|_| self.may_draw())?;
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

    /// Begins an island that starts over even after draws, unless boxed code is to take one that typed code has made.
    pub(super) fn mark_draws(&mut self, expr: &Expr<'a>) {
        expr.walk(&mut |part| {
            if let Some(&index) = self.shared.typed.plan.saved_slots.get(&part.id) {
                let held = self.build.push(Op::LoadSlot(self.hidden(index)), &[self.slots], Ty::Any);
                self.build.require_bits(Compare::Equal, held, raot_abi::bits::UNBOUND);
            }
        });
        self.build.call(Helper::MarkDraws, &[]);
        self.leave = self.build.aside(&[Ty::Int], |build| {
            build.call(Helper::RewindDraws, &[]);
            Terminator::Jump(self.leave, vec![build.param(build.block, 0)])
        });
        self.begin_statement(self.statement.restart);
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
