//! Calls on single complex numbers.

use super::repr::Repr;
use super::small::Small;
use super::{Demand, Flow, Translator};
use crate::emit::complex::{self, LARGEST_EXPONENT, Parts};
use crate::emit::{self, Scalar, Setting};
use crate::hir::{Call, Expr, positional};
use crate::infer::{Shape, Type};
use crate::ir::Unary;
use crate::primitives::{Code, Formal, Given, Numeric, Operation, Part};
use crate::specialise::facts::SmallShape;

const FROM_PARTS: &[Formal] = &[
    Formal("length.out", Given::Never),
    Formal("real", Given::Always),
    Formal("imaginary", Given::Always),
    Formal("modulus", Given::Never),
    Formal("argument", Given::Never),
];

pub(super) fn number(parts: Parts) -> Repr {
    Repr::Small(Small::new(SmallShape::Complex, &parts))
}

impl<'a> Translator<'a, '_, '_> {
    pub(super) fn is_complex(&self, expr: &Expr<'a>) -> bool {
        *self.predicted(expr) == Type::Complex
    }

    pub(super) fn is_real(&self, expr: &Expr<'a>) -> bool {
        self.predicted(expr).shape() == Some(Shape::Scalar)
    }

    pub(super) fn parts(&mut self, expr: &Expr<'a>) -> Flow<Parts> {
        let value = self.expr_or_small(expr, Demand::WHOLE)?;
        match value.scalar().filter(|_| !self.is_complex(expr)) {
            Some(real) => Ok([real.to_float(&mut self.build), self.build.float(0.0)]),
            None => self
                .as_small(expr, value, SmallShape::Complex, Demand::WHOLE)
                .map(|small| [0, 1].map(|part| small.floats()[part])),
        }
    }

    /// The `z` of `Mod(z)` or `abs(z)`.
    fn inside_modulus<'e>(&self, expr: &'e Expr<'a>) -> Option<&'e Expr<'a>> {
        let code = self.likely_code(expr);
        let is_modulus =
            matches!(code, Code::Complex(Part::Modulus) | Code::Elementwise { operation: Operation::Abs, .. });
        positional(&expr.as_call()?.args).map(|[z]| z).filter(|z| is_modulus && self.is_complex(z))
    }

    /// `None`, with nothing written, where the call has no rule for complex numbers.
    pub(super) fn on_complex(&mut self, expr: &Expr<'a>, call: &Call<'a>) -> Option<Flow<Repr>> {
        use Operation::{Add, Divide, Greater, GreaterEqual, Less, LessEqual, Multiply, Power, Subtract};
        let (primitive, args) = (call.likely_primitive(), call.unnamed().unwrap_or_default());
        let are_scalars = args.iter().all(|arg| self.is_complex(arg) || self.is_real(arg));
        let has_complex = are_scalars && args.iter().any(|arg| self.is_complex(arg));
        let result = match (primitive.code, primitive.operation(), &args[..]) {
            _ if self.inside_modulus(expr).is_some() => {
                self.parts(args[0]).map(|z| Scalar::double(complex::modulus(&mut self.build, z)).into())
            }
            (_, Some(operation @ (Less | LessEqual | Greater | GreaterEqual)), [modulus, bound]) => {
                let z = self.inside_modulus(modulus)?;
                let bound = bound.literal_number().filter(|bound| (1e-100..1e100).contains(bound))?;
                self.library_function(modulus);
                self.parts(z).and_then(|z| {
                    let sides = [complex::modulus_to_compare(&mut self.build, z, bound), self.build.float(bound)];
                    let verdict =
                        emit::apply(&mut self.build, operation, &sides.map(Scalar::double), Setting::default());
                    verdict.map(Repr::from).ok_or_else(|| self.give_up(expr, "these are not numbers"))
                })
            }
            (_, Some(Power), [base, exponent]) if self.is_complex(base) => {
                let is_small = |power: &f64| power.fract() == 0.0 && (2.0..=LARGEST_EXPONENT.into()).contains(power);
                let exponent = exponent.literal_number().filter(is_small)?;
                self.parts(base).map(|z| number(complex::power(&mut self.build, z, exponent as u32)))
            }
            (_, Some(operation @ (Add | Subtract | Multiply | Divide)), [_, _])
            | (_, Some(operation @ Subtract), [_])
                if has_complex =>
            {
                args.iter().map(|arg| self.parts(arg)).collect::<Flow<Vec<Parts>>>().and_then(|operands| {
                    let result = complex::apply(&mut self.build, operation, &operands);
                    result.map(number).ok_or_else(|| self.give_up(expr, "this is not arithmetic"))
                })
            }
            (Code::Complex(Part::FromParts), ..) => {
                let operands = self.arrange(call, FROM_PARTS)?;
                let [real, imaginary] = [operands[0].expr()?, operands[1].expr()?];
                (self.is_real(real) && self.is_real(imaginary)).then_some(())?;
                self.parts(real).and_then(|[real, _]| {
                    let parts = [real, self.parts(imaginary)?[0]];
                    Ok(number(complex::checked(&mut self.build, parts)))
                })
            }
            (Code::Complex(part), _, [z]) if has_complex || part == Part::FromReal && are_scalars => {
                self.parts(z).and_then(|z| self.part_of(expr, part, z))
            }
            _ => return None,
        };
        self.report.scalar_operations += 2;
        Some(result)
    }

    fn part_of(&mut self, expr: &Expr<'a>, part: Part, [real, imaginary]: Parts) -> Flow<Repr> {
        Ok(match part {
            Part::Real => Scalar::double(real).into(),
            Part::Imaginary => Scalar::double(imaginary).into(),
            Part::Conjugate => number([real, self.build.unary(Unary::Negate, imaginary)]),
            Part::Argument => {
                let (angle, sides) = (Operation::Numeric(Numeric::new("atan2")), [imaginary, real].map(Scalar::double));
                let angle = emit::apply(&mut self.build, angle, &sides, Setting::default());
                angle.ok_or_else(|| self.give_up(expr, "these are not numbers"))?.into()
            }
            _ => number([real, imaginary]),
        })
    }
}
