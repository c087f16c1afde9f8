//! The normal density as arithmetic, so that it fuses with the expression around it. The steps are the runtime's.

use raot_syntax as ast;

use super::repr::{Class, Repr, Scalar};
use super::translator::{Demand, Flow, Translator};
use crate::hir::{Call, Expr, Kind};
use crate::infer::Shape;
use crate::ir::Compare;
use crate::source::syntax::match_names;

const LN_SQRT_2PI: f64 = 0.918_938_533_204_672_8;
const FRAC_1_SQRT_2PI: f64 = 0.398_942_280_401_432_7;
/// Beyond this the standard density underflows.
const VANISHING: f64 = 38.568_041_815_493_34;

impl<'a> Translator<'a, '_, '_> {
    /// `dnorm` with one standard deviation, and a literal `log`.
    pub fn normal_density(&mut self, expr: &Expr<'a>, call: &Call<'a>, demand: Demand) -> Option<Flow<Repr>> {
        let positions = match_names(call.args.iter().map(|arg| arg.name), &["x", "mean", "sd", "log"])?;
        let given = |formal: usize| positions.iter().position(|&own| own == formal).map(|at| call.args[at].expr());
        let is_log = match given(3) {
            None => false,
            Some(log) => match log?.kind {
                Kind::Constant(ast::Expr { kind: ast::Kind::Logical(is_log), .. }) => (*is_log)?,
                _ => return None,
            },
        };
        let shape_of = |formal: usize| given(formal).map_or(Some(Shape::Scalar), |own| self.predicted(own?).shape());
        let is_worthwhile = is_log || shape_of(0)?.max(shape_of(1)?) != Shape::Scalar;
        let is_plain = positions.first() == Some(&0) && positions.is_sorted() && shape_of(0).and(shape_of(1)).is_some();
        (is_plain && is_worthwhile && shape_of(2) == Some(Shape::Scalar)).then(|| {
            let demand = Demand { is_nameless: demand.is_nameless, ..Demand::WHOLE };
            let mut operand = |formal: usize, default: f64| match given(formal).flatten() {
                Some(own) => self.operand(own, demand),
                None => Ok(self.double(default)),
            };
            let operands = [operand(0, 0.0)?, operand(1, 0.0)?, operand(2, 1.0)?];
            self.density_of(operands, is_log, demand)
                .ok_or_else(|| self.give_up(expr, "these are not the numbers that were predicted"))
        })
    }

    fn double(&mut self, number: f64) -> Repr {
        Scalar::new(self.build.float(number), Class::Double).into()
    }

    fn density_of(&mut self, [x, mean, sd]: [Repr; 3], is_log: bool, demand: Demand) -> Option<Repr> {
        let spread = sd.scalar()?.to_float(&mut self.build);
        self.guard_bits(Compare::Greater, spread, 0);
        self.guard_bits(Compare::Less, spread, f64::INFINITY.to_bits());
        let [half, less_half, far, grid, offset, height, vanishing, zero] =
            [0.5, -0.5, 5.0, 65536.0, LN_SQRT_2PI, FRAC_1_SQRT_2PI, VANISHING, 0.0].map(|own| self.double(own));
        macro_rules! apply {
            ($name:literal, $($operand:expr),+) => {{
                let operands = [$($operand.clone()),+];
                self.apply_rule($name, &operands, demand, demand)?
            }};
        }
        let z = apply!("abs", apply!("/", apply!("-", x, mean), sd));
        let density = if is_log {
            apply!("-", apply!("+", apply!("+", offset, apply!("*", apply!("*", half, z), z)), apply!("log", sd)))
        } else {
            // Far out, the square of `z` is split so that its larger part is exact.
            let is_near = apply!("<", z, far);
            let coarse = apply!("ifelse", is_near, z, apply!("/", apply!("round", apply!("*", z, grid)), grid));
            let fine = apply!("-", z, coarse);
            let most = apply!("exp", apply!("*", apply!("*", less_half, coarse), coarse));
            let rest = apply!("exp", apply!("*", apply!("-", apply!("*", less_half, fine), coarse), fine));
            let tail = apply!("*", apply!("/", height, sd), apply!("*", most, rest));
            let tail = apply!("ifelse", apply!(">", z, vanishing), zero, tail);
            apply!("ifelse", is_near, apply!("/", apply!("*", height, most), sd), tail)
        };
        // R warns where it makes a NaN.
        match density {
            Repr::Fused(fused) => Some(Repr::Fused(fused.without_nan())),
            _ => density
                .scalar()
                .inspect(|own| self.guard_compare(Compare::Ordered, own.value, own.value))
                .map(Repr::from),
        }
    }
}
