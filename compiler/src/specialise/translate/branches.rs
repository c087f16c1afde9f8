//! `if` and `switch` in typed code: the choice of an arm, and the meeting of the arms' values.

use super::repr::{Form, Repr};
use super::state::Edge;
use super::{Demand, Flow, Stop, Translator};
use crate::emit::Class;
use crate::hir::{Argument, Expr, Operand};
use crate::ir::{Block, Compare, Op, Terminator, Ty, Value};

/// Each arm with the block that starts it. One that is not there gives `NULL`.
pub(super) type Arms<'e, 'a> = Vec<(Block, Option<&'e Expr<'a>>)>;

impl<'a> Translator<'a, '_, '_> {
    /// With `commits`, each arm is a statement of its own.
    pub(super) fn arms_of_if<'e>(
        &mut self,
        test: &Expr<'a>,
        arms: [Option<&'e Expr<'a>>; 2],
        commits: bool,
    ) -> Flow<Arms<'e, 'a>> {
        let condition = self.condition(test)?;
        if commits {
            self.commit();
        }
        if let Some(flag) = self.build.function.constant_of(condition) {
            return Ok(vec![(self.build.block, arms[usize::from(flag == 0)])]);
        }
        let otherwise = self.build.branch(condition);
        Ok([self.build.block, otherwise].into_iter().zip(arms).collect())
    }

    /// A subject that selects no arm is left to boxed code.
    pub(super) fn arms_of_switch<'e>(
        &mut self,
        expr: &Expr<'a>,
        subject: &Expr<'a>,
        arms: &'e [Argument<'a>],
        commits: bool,
    ) -> Flow<Arms<'e, 'a>> {
        let defaults = arms.iter().filter(|arm| arm.name.is_none()).count();
        let passes_dots = arms.iter().any(|arm| matches!(arm.value, Operand::Dots(_)));
        let is_by_name = defaults < arms.len() && self.predicted(subject).numbers().is_none();
        let is_regular = if is_by_name { defaults <= 1 } else { arms.iter().all(|arm| arm.expr().is_some()) };
        if passes_dots || !is_regular || arms.last().and_then(Argument::expr).is_none() {
            return Err(self.give_up(expr, "this `switch` has empty or surplus arms"));
        }
        let chosen = if is_by_name { self.arm_by_name(subject, arms)? } else { self.arm_by_number(subject)? };
        self.build.require_range(chosen, 1, arms.len() as i64);
        if commits {
            self.commit();
        }
        self.report.scalar_operations += 1;
        let bodies: Arms<'e, 'a> =
            arms.iter().filter_map(Argument::expr).map(|arm| (self.build.new_block(&[]), Some(arm))).collect();
        // An empty arm falls through to the next that is not.
        let target = |position: usize| bodies[arms[..position].iter().filter_map(Argument::expr).count()].0;
        let cases = (0..arms.len() - 1).map(|position| (position as i64 + 1, target(position))).collect();
        self.build.end(Terminator::Switch(chosen, cases, target(arms.len() - 1)));
        Ok(bodies)
    }

    fn arm_by_number(&mut self, subject: &Expr<'a>) -> Flow<Value> {
        let number = self.number(subject, Demand::SUBSCRIPT)?;
        if number.class == Class::Logical {
            return Err(self.give_up(subject, "this `switch` is on a logical"));
        }
        Ok(number.to_int(&mut self.build))
    }

    /// Counts from one, and gives 0 for no arm.
    fn arm_by_name(&mut self, subject: &Expr<'a>, arms: &[Argument<'a>]) -> Flow<Value> {
        let subject = self.expr(subject, Demand::NUMBERS)?;
        let subject = self.boxed(&subject);
        let is_text = self.build.push(Op::IsText, &[subject], Ty::Bool);
        self.build.require(is_text);
        let mut chosen = self.build.int(arms.iter().position(|arm| arm.name.is_none()).map_or(0, |at| at as i64 + 1));
        for (position, name) in arms.iter().enumerate().rev().filter_map(|(at, arm)| Some((at, arm.name?))) {
            let node = self.shared.typed.image.text(name);
            let name = self.constant(node);
            let (is_match, number) =
                (self.build.compare(Compare::Equal, subject, name), self.build.int(position as i64 + 1));
            chosen = self.build.select(is_match, number, chosen);
        }
        Ok(chosen)
    }

    /// The value of whichever arm runs.
    pub(super) fn meet(&mut self, arms: Arms<'_, 'a>, demand: Demand) -> Flow<Repr> {
        let (before, mut results) = (self.state.clone(), Vec::<(Edge, Repr)>::new());
        for (block, arm) in arms {
            (self.build.block, self.state) = (block, before.clone());
            let Ok(mut value) = arm.map_or(Ok(self.null()), |arm| self.expr(arm, demand)) else { continue };
            self.require_boxable(value);
            if !matches!(value, Repr::Scalar(_) | Repr::Small(_)) {
                let boxed = self.boxed(&value);
                value = Repr::Boxed(self.hold(boxed));
            }
            results.push((self.edge(Vec::new()), value));
        }
        let forms = results.iter().map(|(_, value)| Some(value.form(&self.build)));
        let form = forms.reduce(|first, second| first?.join(second?)).ok_or(Stop)?.unwrap_or(Form::Boxed);
        let mut edges = Vec::new();
        for (edge, value) in results {
            self.build.block = edge.block;
            let values = match (form, value) {
                (Form::Boxed, Repr::Small(_)) => {
                    let boxed = self.boxed(&value);
                    vec![self.hold(boxed)]
                }
                (Form::Boxed, _) => vec![self.boxed(&value)],
                _ => value.flatten(form, &mut self.build),
            };
            edges.push(Edge { values, ..edge });
        }
        Ok(form.assemble(&mut self.merge(edges)?.as_slice()))
    }
}
