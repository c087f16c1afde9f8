//! Arithmetic on complex vectors, as fused loops over their real and their imaginary parts.
//!
//! A result that is not finite fails a guard, as R then has rules of its own.

use raot_abi::typed::{COMPLEX_COLUMNS, layout};

use super::arrays::{Array, Extents};
use super::complex::number;
use super::repr::Repr;
use super::{Demand, Flow, Translator};
use crate::emit::{self, Scalar, Setting, Stored, StoredForm};
use crate::hir::{Call, Expr};
use crate::infer::{Numbers, Shape, Type};
use crate::ir::{ArrayOp, Binary, Compare, Helper, Mode, Ty, Value};
use crate::primitives::{COS, Code, EXP, Numeric, Operation, Part, Reduction, SIN, Shaping};

/// Each part is an array, or a scalar for all elements.
type Planes = [Repr; 2];

/// Each further squaring doubles the code.
const LARGEST_EXPONENT: f64 = 4.0;
/// Above this, the C library's complex `exp` scales its result.
const LARGEST_LOGARITHM: f64 = 709.0;

enum Step<'e, 'a> {
    Arithmetic(Operation, [&'e Expr<'a>; 2]),
    Negation(&'e Expr<'a>),
    Conjugate(&'e Expr<'a>),
    Power(&'e Expr<'a>, u32),
    Exponential(&'e Expr<'a>),
}

impl<'a> Translator<'a, '_, '_> {
    fn are_complex(&self, expr: &Expr<'a>) -> bool {
        *self.predicted(expr) == Type::Complexes
    }

    fn are_real(&self, expr: &Expr<'a>) -> bool {
        let is_vector = |numbers: Numbers| numbers.shape == Shape::Vector && numbers.mode.is_some();
        self.is_real(expr) || self.predicted(expr).numbers().is_some_and(is_vector)
    }

    /// What a call on complex vectors does, if it can be fused.
    fn step<'e>(&self, expr: &'e Expr<'a>) -> Option<Step<'e, 'a>> {
        use Operation::{Add, Divide, Multiply, Power, Subtract};
        let args = expr.as_call().filter(|_| self.are_complex(expr))?.unnamed()?;
        let is_number = |arg: &&Expr<'a>| self.predicted(arg).is_complex() || self.are_real(arg);
        let operation = match self.likely_code(expr) {
            _ if !args.iter().all(is_number) => return None,
            Code::Complex(Part::Conjugate) => {
                return args.first().filter(|_| args.len() == 1).map(|&z| Step::Conjugate(z));
            }
            Code::Elementwise { operation, .. } => operation,
            _ => return None,
        };
        Some(match (operation, &args[..]) {
            (Add | Subtract | Multiply, &[z, w]) => Step::Arithmetic(operation, [z, w]),
            (Divide, &[z, w]) if self.are_real(w) => Step::Arithmetic(operation, [z, w]),
            (Subtract, &[z]) => Step::Negation(z),
            (Operation::Numeric(EXP), &[z]) => Step::Exponential(z),
            (Power, &[z, exponent]) => {
                let is_small = |power: &f64| power.fract() == 0.0 && (2.0..=LARGEST_EXPONENT).contains(power);
                Step::Power(z, exponent.literal_number().filter(is_small)? as u32)
            }
            _ => return None,
        })
    }

    /// How many vectors a fused loop would spare. `exp` counts twice, as it gains most.
    fn spared(&self, expr: &Expr<'a>) -> u32 {
        match self.step(expr.without_parentheses()) {
            Some(Step::Arithmetic(_, operands)) => 1 + operands.iter().map(|operand| self.spared(operand)).sum::<u32>(),
            Some(Step::Exponential(z)) => 2 + self.spared(z),
            Some(Step::Negation(z) | Step::Conjugate(z) | Step::Power(z, _)) => 1 + self.spared(z),
            None => 0,
        }
    }

    /// `None`, with nothing written, where the builtins do as well.
    pub(super) fn on_planes(&mut self, expr: &Expr<'a>, call: &Call<'a>) -> Option<Flow<Repr>> {
        let (args, code) = (call.unnamed()?, self.likely_code(expr));
        let inner = match (code, &args[..]) {
            (Code::Complex(Part::Real | Part::Imaginary) | Code::Reduce(Reduction::Sum | Reduction::Mean), &[z]) => z,
            _ => expr,
        };
        (self.spared(inner) + u32::from(inner.id != expr.id) >= 2 && !self.has_effects(expr)).then(|| {
            let mut columns = None;
            let [real, imaginary] = self.planes(inner, &mut columns)?;
            let parts = [self.finite(expr, real)?, self.finite(expr, imaginary)?];
            let columns = columns.unwrap_or_else(|| self.build.int(0));
            match code {
                _ if inner.id == expr.id => self.interleaved(expr, parts, columns),
                Code::Reduce(reduction) => {
                    let totals =
                        parts.map(|part| self.reduce(reduction, part, Demand::NUMBERS).map(|total| total.value));
                    let totals = totals[0].zip(totals[1]).map(|(real, imaginary)| number([real, imaginary]));
                    totals.ok_or_else(|| self.give_up(expr, "these are not the vectors that were predicted"))
                }
                _ => {
                    self.build.require_bits(Compare::Equal, columns, 0);
                    let part = Some(parts[usize::from(code == Code::Complex(Part::Imaginary))]);
                    part.filter(|part| part.scalar().is_none())
                        .ok_or_else(|| self.give_up(expr, "this part is the same in all elements"))
                }
            }
        })
    }

    fn constant_plane(&mut self, number: f64) -> Repr {
        Scalar::double(self.build.float(number)).into()
    }

    fn combined(&mut self, expr: &Expr<'a>, operation: Operation, operands: &[Repr]) -> Flow<Repr> {
        let result = match operands.iter().map(|operand| operand.scalar()).collect::<Option<Vec<Scalar>>>() {
            Some(scalars) => emit::apply(&mut self.build, operation, &scalars, Setting::default()).map(Repr::from),
            None => self.map(operation, Shaping::Widest, operands, Demand::WHOLE).map(Repr::Array),
        };
        result.ok_or_else(|| self.give_up(expr, "these are not the vectors that were predicted"))
    }

    fn finite(&mut self, expr: &Expr<'a>, plane: Repr) -> Flow<Repr> {
        let (size, infinity) = (self.combined(expr, Operation::Abs, &[plane])?, self.constant_plane(f64::INFINITY));
        self.combined(expr, Operation::IfLess, &[plane, size, infinity])
    }

    /// `columns` are those of every stored operand, or 0 if they are no matrices.
    fn planes(&mut self, expr: &Expr<'a>, columns: &mut Option<Value>) -> Flow<Planes> {
        use Operation::{Add, Divide, Multiply, Subtract};
        let expr = expr.without_parentheses();
        let Some(step) = self.step(expr) else { return self.leaf(expr, columns) };
        self.library_function(expr);
        Ok(match step {
            Step::Arithmetic(operation, [left, right]) => {
                let (z @ [a, b], w @ [c, d]) = (self.planes(left, columns)?, self.planes(right, columns)?);
                match operation {
                    Multiply => self.product(expr, z, w)?,
                    // Smith's division, whose terms with the zero `d` still decide the sign of a zero.
                    Divide => {
                        let mut part = |part: Repr, other: Repr, sign: Operation| {
                            let ratio = self.combined(expr, Divide, &[other, c])?;
                            let nothing = self.combined(expr, Multiply, &[d, ratio])?;
                            let above = self.combined(expr, sign, &[part, nothing])?;
                            self.combined(expr, Divide, &[above, c])
                        };
                        [part(a, b, Add)?, part(b, a, Subtract)?]
                    }
                    _ => [self.combined(expr, operation, &[a, c])?, self.combined(expr, operation, &[b, d])?],
                }
            }
            Step::Negation(z) | Step::Conjugate(z) => {
                let [real, imaginary] = self.planes(z, columns)?;
                let real = if let Step::Negation(_) = step { self.combined(expr, Subtract, &[real])? } else { real };
                [real, self.combined(expr, Subtract, &[imaginary])?]
            }
            Step::Power(z, exponent) => {
                let base = self.planes(z, columns)?;
                self.power(expr, base, exponent)?
            }
            Step::Exponential(z) => {
                let ([real, angle], limit) = (self.planes(z, columns)?, self.constant_plane(LARGEST_LOGARITHM));
                let real = self.combined(expr, Operation::IfLess, &[real, real, limit])?;
                let length = self.combined(expr, Operation::Numeric(EXP), &[real])?;
                let mut part = |function: Numeric| {
                    let share = self.combined(expr, Operation::Numeric(function), &[angle])?;
                    self.combined(expr, Multiply, &[length, share])
                };
                [part(COS)?, part(SIN)?]
            }
        })
    }

    fn product(&mut self, expr: &Expr<'a>, [a, b]: Planes, [c, d]: Planes) -> Flow<Planes> {
        let mut part = |sign: Operation, first: Planes, second: Planes| {
            let terms =
                [self.combined(expr, Operation::Multiply, &first)?, self.combined(expr, Operation::Multiply, &second)?];
            self.combined(expr, sign, &terms)
        };
        Ok([part(Operation::Subtract, [a, c], [b, d])?, part(Operation::Add, [a, d], [b, c])?])
    }

    /// By repeated squaring from one, as for a single number. A zero of any sign gives 0.
    fn power(&mut self, expr: &Expr<'a>, base: Planes, exponent: u32) -> Flow<Planes> {
        let (mut result, mut square) = ([1.0, 0.0].map(|part| self.constant_plane(part)), base);
        let zero = result[1];
        for bit in 0..=exponent.ilog2() {
            square = if bit == 0 { square } else { self.product(expr, square, square)? };
            result = if exponent >> bit & 1 == 1 { self.product(expr, result, square)? } else { result };
        }
        let is_not_zero = self.combined(expr, Operation::Or, &base)?;
        let mut part = |part: Repr| self.combined(expr, Operation::IfElse, &[is_not_zero, part, zero]);
        Ok([part(result[0])?, part(result[1])?])
    }

    fn leaf(&mut self, expr: &Expr<'a>, columns: &mut Option<Value>) -> Flow<Planes> {
        if self.is_complex(expr) || self.is_real(expr) {
            return Ok(self.parts(expr)?.map(|part| Scalar::double(part).into()));
        } else if !self.are_complex(expr) {
            let (numbers, one) = (Repr::Array(self.array(expr, Demand::WHOLE)?), self.constant_plane(1.0));
            return Ok([self.combined(expr, Operation::Multiply, &[numbers, one])?, self.constant_plane(0.0)]);
        }
        let value = self.expr(expr, Demand::WHOLE)?;
        let (boxed, build) = (self.boxed(&value), &mut self.build);
        let length = build.call(Helper::ComplexLength, &[boxed]);
        build.require_bits(Compare::Greater, length, 0);
        let stored = Stored { boxed, form: StoredForm::shared(Some(Mode::Double), false), made: None };
        stored.require_layout(build, layout::OTHER_ARRAY | layout::LABELLED, 0);
        let its_columns = stored.extent(build, 1, 2);
        build.require_order(Compare::Equal, its_columns, *columns.get_or_insert(its_columns));
        Ok(self.planes_in(boxed, length).map(Repr::Array))
    }

    fn planes_in(&mut self, object: Value, length: Value) -> [Array; 2] {
        let ([zero, one, two], build) = ([0, 1, 2].map(|number| self.build.int(number)), &mut self.build);
        let doubles = build.binary(Binary::Multiply, length, two);
        let whole = Array::new(build, ArrayOp::Open, Mode::Double, Extents::of_vector(doubles), &[object]);
        [zero, one].map(|offset| whole.view(build, Extents::of_vector(length), [offset, two, zero]))
    }

    fn interleaved(&mut self, expr: &Expr<'a>, parts: Planes, columns: Value) -> Flow<Repr> {
        let Some(length) =
            parts.iter().find_map(|part| if let Repr::Array(array) = part { Some(array.shape.rows) } else { None })
        else {
            return Err(self.give_up(expr, "these are not the vectors that were predicted"));
        };
        let (two, mark) = (self.build.int(2), self.build.int(COMPLEX_COLUMNS));
        let size =
            [self.build.binary(Binary::Multiply, length, two), self.build.binary(Binary::Subtract, mark, columns)];
        let object = self.build.push_array(ArrayOp::Allocate(Mode::Double), &size, Ty::Any);
        for (place, part) in self.planes_in(object, length).into_iter().zip(parts) {
            let source = match part {
                Repr::Array(array) => array.fitted(&mut self.build, place.shape).value,
                _ => part.scalar().map_or(length, |scalar| scalar.to_operand(&mut self.build)),
            };
            self.build.push_array(ArrayOp::Fill, &[place.value, source], Ty::Void);
        }
        Ok(Repr::Boxed(object))
    }
}
