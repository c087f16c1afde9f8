//! The checks and conversions that type hints and `declare()` turn into, for values that already are what they ask for.

use raot_abi::bits;
use raot_abi::typed::layout;

use super::elementwise::Operand;
use super::repr::Repr;
use super::{Demand, Flow, Translator};
use crate::emit::{Class, Scalar, Stored, StoredForm, has_layout};
use crate::hir::{Call, Expr, Kind, Variable, positional};
use crate::infer::Shape;
use crate::ir::{Binary, Compare, Mode, Ty, Value};
use crate::source::syntax::string_of;

fn mode_name(mode: Mode) -> &'static str {
    ["logical", "integer", "double"][mode as usize]
}

impl<'a> Translator<'a, '_, '_> {
    pub(super) fn check_declared(&mut self, call: &Call<'a>) -> Option<Flow<Repr>> {
        let [x, _, mode, ref sizes @ ..] = call.unnamed()?[..] else { return None };
        let Kind::Variable(Variable { slot: Some(slot), .. }) = x.kind else { return None };
        // Unboxing a scalar has checked it.
        if let Some(scalar) = self.known(slot).and_then(Repr::scalar) {
            let is_one = matches!(sizes, [size] if size.literal_number() == Some(1.0));
            return (is_one && string_of(mode.syntax) == Some(mode_name(scalar.mode()?))).then(|| Ok(self.null()));
        }
        let predicted = self.predicted(x).numbers().filter(|numbers| numbers.shape != Shape::Scalar)?;
        let is_any = |size: &Expr<'a>| matches!(size.syntax.kind, raot_syntax::Kind::Logical(None));
        let are_scalars = sizes.iter().all(|size| self.predicted(size).shape() == Some(Shape::Scalar));
        (string_of(mode.syntax) == Some(mode_name(predicted.mode?)) && are_scalars && !sizes.is_empty()).then(|| {
            let array = self.stored_operand(x, Demand::NUMBERS)?;
            if array.form.mode != predicted.mode {
                return Err(self.give_up(x, "this has not the mode that was declared"));
            }
            for (axis, size) in sizes.iter().enumerate() {
                let extent = self.declared_axis(array, axis as u32, sizes.len() as u32);
                if !is_any(size) {
                    let wanted = self.number(size, Demand::SUBSCRIPT)?.whole(&mut self.build).to_int(&mut self.build);
                    self.build.require_order(Compare::Equal, extent, wanted);
                }
            }
            Ok(self.null())
        })
    }

    pub(super) fn declared_extent(&mut self, call: &Call<'a>) -> Option<Flow<Repr>> {
        let [x, _, rank, axis] = positional(&call.args)?;
        let (rank, axis) = (rank.literal_number()? as u32, axis.literal_number()? as u32);
        (self.predicted(x).shape()? != Shape::Scalar && axis < rank).then(|| {
            let array = self.stored_operand(x, Demand::NUMBERS)?;
            let extent = self.declared_axis(array, axis, rank);
            self.build.require_range(extent, 0, i32::MAX.into());
            Ok(Scalar::new(extent, Class::Integer).into())
        })
    }

    fn declared_axis(&mut self, array: Stored, axis: u32, rank: u32) -> Value {
        if rank == 1 {
            return array.length(&mut self.build);
        }
        // That of an array of another rank is zero too.
        let extent = array.extent(&mut self.build, axis, rank);
        self.build.require_bits(Compare::Greater, extent, 0);
        extent
    }

    /// A matrix of doubles without names passes as it is, if it has one row or column along `thin_axis`.
    pub(super) fn hinted_matrix(
        &mut self,
        expr: &Expr<'a>,
        call: &Call<'a>,
        thin_axis: Option<u32>,
    ) -> Option<Flow<Repr>> {
        let [x, _] = positional(&call.args).filter(|[x, _]| self.predicted(x).shape() == Some(Shape::Matrix))?;
        let mut convert = || {
            let value = self.expr(x, Demand::WHOLE)?;
            let (boxed, form) = (self.boxed(&value), StoredForm::shared(Some(Mode::Double), true));
            let (build, mask) = (&mut self.build, layout::MATRIX | layout::LABELLED);
            let array = Stored::or_failed(build, boxed, form, 0);
            let mut conditions = vec![build.compare_bits(Compare::NotEqual, array.boxed, bits::FAILED)];
            conditions.push(has_layout(build, boxed, mask, layout::MATRIX));
            conditions.extend(
                thin_axis
                    .map(|axis| array.extent(build, axis, 2))
                    .map(|extent| build.compare_bits(Compare::Equal, extent, 1)),
            );
            let is_ready =
                conditions[1..].iter().fold(conditions[0], |all, &next| build.binary(Binary::And, all, next));
            let (general, done) = (build.branch(is_ready), build.new_block(&[Ty::Any]));
            let held = self.hold(boxed);
            self.build.jump(done, &[held]);

            self.build.block = general;
            let converted = self.call_evaluated(expr, call, &[Operand::Given(x)], &[Repr::Boxed(boxed)])?;
            let converted = self.boxed(&converted);
            let held = self.hold(converted);
            self.build.fall_into(done, &[held]);
            Ok(Repr::Boxed(self.build.param(done, 0)))
        };
        Some(convert())
    }
}
