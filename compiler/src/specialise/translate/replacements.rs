//! Assignments through a pure replacement function of the library, as in `names(x) <- labels`.

use raot_abi::image::{self, Expect};

use super::builtins::is_vector;
use super::repr::Repr;
use super::{Demand, Flow, Translator};
use crate::hir::{Expr, Operand, Target};
use crate::primitives::Traits;

impl<'a> Translator<'a, '_, '_> {
    /// Gives the assigned value. `None`, with nothing written, for any other assignment.
    pub(super) fn replace(&mut self, expr: &Expr<'a>, target: &Target<'a>, value: &Expr<'a>) -> Option<Flow<Repr>> {
        let ([step], before) = (&target.steps[..], self.instance.targets.get(&expr.id)?) else { return None };
        let builtin = self.shared.library.builtins.get(step.setter.name).filter(|_| step.setter.slot.is_none())?;
        let needs_vector = step.setter.primitive.is(Traits::PURE_ON_VECTORS);
        let is_pure = builtin.is("pure") && !builtin.is("lazy") || needs_vector && is_vector(before);
        let is_plain = step.args.iter().all(|arg| matches!(&arg.value, Operand::Expr(arg) if !self.has_effects(arg)));
        let slot = target.variable.slot.filter(|slot| !self.shared.facts.closure_slots.contains(slot))?;
        let is_builtin = !self.is_overridden(step.setter) && !step.getter.primitive.is_subscript();
        (is_pure && is_plain && is_builtin && self.small_shape(slot).is_none()).then(|| {
            self.assume(step.setter, Expect::LibraryFunction);
            let value = self.expr(value, Demand::WHOLE)?;
            let value = self.lasting(value);
            let object = self.read(expr, target.variable, before)?;
            let mut given = vec![self.boxed(&object)];
            if needs_vector {
                self.require_vector(given[0], before);
            }
            let mut args = vec![(None, image::Operand::Given)];
            args.extend(
                self.pass_arguments(&step.args, &mut given, |translator, arg| translator.expr(arg, Demand::WHOLE))?,
            );
            args.push((self.shared.typed.image.name(Some("value")), image::Operand::Given));
            given.push(self.boxed(&value));
            given.iter().for_each(|&operand| _ = self.share(operand));
            let changed = self.try_call(expr, builtin.name, None, args, &given);
            self.check_store(target.variable, slot, false);
            self.store(target.variable, slot, Repr::Boxed(changed));
            Ok(value)
        })
    }
}
