//! Boxed code for assignment, to a variable or to a part of one.

use raot_abi::image;

use super::{Emitter, Use};
use crate::hir::{Argument, Call, Expr, Kind, Operand, Step, Target, Variable};
use crate::ir::{Helper, Value};
use crate::library::{Builtin, Entry};
use crate::primitives::Purpose;

fn is_given(arg: &Expr<'_>) -> bool {
    !matches!(arg.kind, Kind::Constant(_))
}

impl<'a> Emitter<'a, '_, '_, '_> {
    pub(super) fn assign(&mut self, expr: &Expr<'a>, target: &Target<'a>, value: &Expr<'a>, usage: Use) -> Value {
        let is_plain = target.steps.is_empty() && !target.outer;
        let stored =
            is_plain.then(|| self.append(target.variable, value)).flatten().unwrap_or_else(|| self.value(value));
        let result = if usage == Use::Discard { self.null() } else { stored };
        if self.is_counted(result) {
            self.build.retain(result);
        }
        self.holding(&[result], |emitter| match target.variable.slot {
            Some(slot) if is_plain => emitter.checked(Helper::Store, &[slot.index], &[stored]),
            _ if target.steps.is_empty() => {
                let variable = emitter.unit.image.variable(target.variable, expr.syntax.span);
                emitter.checked(Helper::StoreOuter, &[variable], &[stored])
            }
            _ => emitter.update(expr, target, stored),
        });
        self.set_visible(usage, false);
        result
    }

    /// Whether computing it once, in place of the two times that R does, cannot show.
    fn is_repeatable(&self, expr: &Expr<'a>) -> bool {
        !expr.any(&mut |part| match &part.kind {
            Kind::Constant(_) | Kind::Variable(_) | Kind::Parenthesis(_) => false,
            Kind::Call(call) => !self.builtin_called(call).is_some_and(|builtin| builtin.is("pure")),
            _ => true,
        })
    }

    /// Whether it holds an assignment, or calls a function that is written in R.
    fn may_assign(&self, expr: &Expr<'a>) -> bool {
        expr.any(&mut |part| match &part.kind {
            Kind::Call(call) => self.builtin_called(call).is_none(),
            kind => matches!(kind, Kind::Assign { .. }),
        })
    }

    fn builtin_called(&self, call: &Call<'a>) -> Option<&Builtin> {
        match self.unit.library.find(call.library_name()?, &[])? {
            Entry::Builtin(builtin) => Some(builtin),
            Entry::Definition(_) => None,
        }
    }

    /// Describes an update to the runtime. Generated code gives the arguments of the steps that are `computed`.
    fn describe_update(&mut self, expr: &Expr<'a>, target: &Target<'a>, computed: &[bool]) -> u32 {
        let mut steps = Vec::new();
        for (step, &computed) in target.steps.iter().zip(computed) {
            let args = self.site_args(&step.args, |_, arg| computed && is_given(arg), expr);
            let getter = self.getter_call(step);
            // R names the whole assignment when a primitive fails. The runtime makes the call that a closure sees.
            let setter = self.unit.image.node(expr.syntax);
            let is_library = self.takes_values(step.setter) && step.getter.slot.is_none();
            steps.push(image::Step {
                getter: self.unit.image.site(getter, expr.syntax.span, Some(step.getter), args.clone()),
                setter: self.unit.image.site(setter, expr.syntax.span, Some(step.setter), args),
                subscript: step.getter.primitive.operator().filter(|operator| operator.is_subscript() && is_library),
            });
        }
        let update = image::Update {
            site: self.unit.image.bare_site(expr.syntax, None),
            variable: self.unit.image.variable(target.variable, expr.syntax.span),
            outer: target.outer,
            steps,
        };
        self.unit.image.image.updates.push(update);
        self.unit.image.image.updates.len() as u32 - 1
    }

    /// For each step, whether its arguments can be computed once and at the start, given which functions take values.
    fn computable_steps(&self, target: &Target<'a>, takes_values: impl Fn(Variable<'a>) -> bool) -> Vec<bool> {
        let is_computable = |(position, step): (usize, &Step<'a>)| {
            let is_last = position + 1 == target.steps.len();
            let mut exprs = step.args.iter().filter_map(Argument::expr);
            takes_values(step.setter)
                && !step.args.iter().any(|arg| matches!(arg.value, Operand::Dots(_)))
                && (is_last || takes_values(step.getter) && exprs.all(|arg| self.is_repeatable(arg)))
        };
        target.steps.iter().enumerate().map(is_computable).collect()
    }

    fn update(&mut self, expr: &Expr<'a>, target: &Target<'a>, stored: Value) -> Value {
        let computed = self.computable_steps(target, |function| self.is_eager(function));
        let without_methods = self.computable_steps(target, |function| self.takes_values(function));
        if computed != without_methods && without_methods.iter().all(|&is_computable| is_computable) {
            let delayed = self.describe_update(expr, target, &vec![false; computed.len()]);
            let twin = self.describe_update(expr, target, &without_methods);
            return self.checked(Helper::UpdateDelayed, &[delayed, twin], &[stored]);
        }
        let index = self.describe_update(expr, target, &computed);
        let given = (target.steps.iter().zip(&computed))
            .filter(|(_, computed)| **computed)
            .flat_map(|(step, _)| step.args.iter().filter_map(Argument::expr).map(move |arg| (step, arg)));

        let has_effects = given.clone().any(|(_, arg)| !self.is_repeatable(arg));
        let is_held = given.clone().any(|(_, arg)| self.may_assign(arg));
        let (held, values) = self.holding(&[stored], |emitter| {
            // R reads the target before it evaluates the subscripts.
            let held = is_held.then(|| emitter.checked(Helper::HoldTarget, &[index], &[]));
            if has_effects && !is_held && target.variable.slot.is_some_and(|slot| emitter.unit.unit.is_formal(slot)) {
                let object = emitter.load(target.variable, expr);
                emitter.release(object);
            }
            let values = emitter.holding(held.as_slice(), |emitter| {
                emitter.operands(given.filter(|(_, arg)| is_given(arg)), |emitter, (step, arg)| {
                    if step.getter.primitive.serves(Purpose::Indexes) {
                        emitter.subscript(arg)
                    } else {
                        emitter.value(arg)
                    }
                })
            });
            (held, values)
        });
        let [pointer, count] = self.build.array(&values);
        match held {
            Some(held) => self.checked(Helper::UpdateHeld, &[index], &[pointer, count, stored, held]),
            None => self.checked(Helper::Update, &[index], &[pointer, count, stored]),
        }
    }

    /// ``f(`*tmp*`, args)``.
    fn getter_call(&mut self, step: &Step<'a>) -> u32 {
        let image = &mut *self.unit.image;
        let mut parts = vec![(None, image.symbol(step.getter.name)), (None, image.symbol("*tmp*"))];
        for arg in &step.args {
            let node = match &arg.value {
                Operand::Dots(_) => image.symbol("..."),
                _ => image.optional_node(arg.expr().map(|expr| expr.syntax)),
            };
            parts.push((image.name(arg.name), node));
        }
        image.call(parts)
    }
}
