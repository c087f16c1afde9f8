//! Statements in typed code: the places where boxed code can take over.

use super::branches::Arms;
use super::repr::{Form, Repr};
use super::state::{Edge, merge};
use super::{Demand, Flow, Role, Stop, Translator};
use crate::emit::Scalar;
use crate::hir::{Expr, Kind, Target, positional};
use crate::ir::{Block, Mode, Ty, Value};
use crate::lower::Resume;
use crate::primitives::Code;
use crate::specialise::facts::is_visible;

/// What happens to a statement's value.
#[derive(Clone, Default)]
pub(super) struct Destination<'e, 'a> {
    targets: Vec<&'e Target<'a>>,
    is_returned: bool,
}

impl Destination<'_, '_> {
    pub(super) fn returned() -> Self {
        Self { targets: Vec::new(), is_returned: true }
    }

    fn is_discarded(&self) -> bool {
        self.targets.is_empty() && !self.is_returned
    }
}

impl<'a> Translator<'a, '_, '_> {
    pub(super) fn edge(&self, values: Vec<Value>) -> Edge {
        Edge { block: self.build.block, state: self.state.clone(), values }
    }

    pub(super) fn merge(&mut self, edges: Vec<Edge>) -> Flow<Vec<Value>> {
        let (state, values) = merge(&mut self.build, edges).ok_or(Stop)?;
        self.state = state;
        Ok(values)
    }

    pub(super) fn statement<'e>(&mut self, expr: &'e Expr<'a>, destination: &Destination<'e, 'a>) -> Flow<()> {
        if let Kind::Block(statements) = &expr.kind
            && let Some((last, others)) = statements.split_last()
        {
            others.iter().try_for_each(|statement| self.statement(statement, &Destination::default()))?;
            return self.statement(last, destination);
        }
        self.build.offset = expr.syntax.span.start;
        let restart = self.outcome_for(Resume::Before(expr.id));
        self.begin_statement(restart);
        self.continue_statement(expr, destination)
    }

    fn continue_statement<'e>(&mut self, expr: &'e Expr<'a>, destination: &Destination<'e, 'a>) -> Flow<()> {
        match &expr.kind {
            Kind::Block(statements) if !statements.is_empty() => self.statement(expr, destination),
            // Without a last branch, the value would be stored after the test has committed.
            Kind::If { test, then, otherwise } if otherwise.is_some() || destination.targets.is_empty() => {
                let arms = self.arms_of_if(test, [Some(then), otherwise.as_deref()], true)?;
                self.branching_statement(expr, arms, destination)
            }
            Kind::Switch { subject, arms } => {
                let arms = self.arms_of_switch(expr, subject, arms, true)?;
                self.branching_statement(expr, arms, destination)
            }
            Kind::Loop(looping) if destination.targets.is_empty() => {
                self.looping(expr, looping)?;
                self.deliver_nothing(expr, destination)
            }
            Kind::Break | Kind::Next => Err(self.leave_turn(expr)),
            Kind::Return(value) if matches!(self.role, Role::Body | Role::Callee(_)) => {
                self.continue_statement(value, &Destination::returned())
            }
            Kind::Assign { target, value } if target.steps.is_empty() => {
                let is_definition = |slot: &_| {
                    self.is_callee() && self.can_start_over() && self.shared.facts.definitions.contains_key(slot)
                };
                if let Some(slot) = target.variable.slot.filter(is_definition).filter(|_| destination.is_discarded()) {
                    self.mark_function(slot);
                    return Ok(());
                }
                if let Some(more) = appended(target, value).filter(|_| self.likely_code(value) == Code::Combine) {
                    let is_last = destination.targets.is_empty()
                        && self.result_form(destination).is_none_or(|form| form == Form::Boxed);
                    let result = self.append(target, value, more, is_last)?;
                    return self.deliver(expr, result, destination);
                }
                let mut wider = destination.clone();
                wider.targets.push(target);
                self.continue_statement(value, &wider)
            }
            Kind::Assign { target, value }
                if destination.targets.is_empty()
                    && self.result_form(destination).is_none_or(|form| form == Form::Boxed) =>
            {
                let assigned = self.update(expr, target, value, destination.is_returned)?;
                self.deliver(expr, assigned, destination)
            }
            _ => {
                let slots = || destination.targets.iter().map(|target| target.variable.slot);
                let facts = &self.shared.facts;
                let demand = Demand {
                    is_nameless: (!destination.is_returned || facts.nameless.results.contains(&self.function()))
                        && slots().all(|slot| slot.is_some_and(|slot| facts.nameless.variables.contains(&slot))),
                    is_index: slots().flatten().any(|slot| facts.indices.contains(&slot)),
                    is_subscript: false,
                };
                if self.role == Role::Body && destination.is_returned && self.visibility(expr, destination).is_none() {
                    return Err(self.give_up(expr, "this call's result may or may not be visible"));
                }
                let is_small = slots().flatten().any(|slot| self.small_shape(slot).is_some())
                    || matches!(self.result_form(destination), Some(Form::Small(_)));
                let value = if is_small { self.expr_or_small(expr, demand)? } else { self.expr(expr, demand)? };
                self.require_boxable(value);
                self.deliver(expr, value, destination)
            }
        }
    }

    fn branching_statement<'e>(
        &mut self,
        expr: &'e Expr<'a>,
        arms: Arms<'e, 'a>,
        destination: &Destination<'e, 'a>,
    ) -> Flow<()> {
        let (before, mut edges) = (self.state.clone(), Vec::new());
        for (block, arm) in arms {
            (self.build.block, self.state) = (block, before.clone());
            let outcome = match arm {
                Some(arm) => self.statement(arm, destination),
                None => self.deliver_nothing(expr, destination),
            };
            edges.extend(outcome.ok().map(|()| self.edge(Vec::new())));
        }
        self.merge(edges).map(drop)
    }

    fn result_form(&self, destination: &Destination<'_, 'a>) -> Option<Form> {
        destination.is_returned.then_some(if let Role::Callee(form) = self.role { form } else { Form::Boxed })
    }

    /// `None` where it is only known at run time.
    fn visibility(&self, expr: &Expr<'a>, destination: &Destination<'_, 'a>) -> Option<bool> {
        match self.effects_of(expr).map(|effects| effects.visibility).last() {
            _ if !destination.targets.is_empty() || matches!(expr.kind, Kind::If { .. }) => Some(false),
            Some([true, true]) => None,
            Some([visible, _]) => Some(visible),
            None => Some(is_visible(expr, self.shared.library)),
        }
    }

    /// The invisible `NULL` of a loop, or of an `if` whose test is false. A result that can be that is always boxed.
    fn deliver_nothing(&mut self, expr: &Expr<'a>, destination: &Destination<'_, 'a>) -> Flow<()> {
        self.begin_statement(self.statement.restart);
        let null = self.null();
        self.deliver(expr, null, destination)
    }

    /// Stores and returns a value: first all that can fail, then the rest.
    fn deliver(&mut self, expr: &Expr<'a>, value: Repr, destination: &Destination<'_, 'a>) -> Flow<()> {
        let mut stores = Vec::new();
        for target in destination.targets.iter().rev() {
            let Some(slot) = target.variable.slot.filter(|slot| !self.shared.facts.closure_slots.contains(slot)) else {
                return Err(self.give_up(
                    expr,
                    format!("`{}` holds a function, or is no variable of the program", target.variable.name),
                ));
            };
            self.check_store(target.variable, slot, value.scalar().is_some());
            stores.push((target.variable, slot));
        }
        let form = self.result_form(destination);
        let (small_slots, stores): (Vec<_>, Vec<_>) =
            stores.into_iter().partition(|&(_, slot)| self.small_shape(slot).is_some());
        // Even a discarded expression may warn.
        let is_small = stores.is_empty() && (matches!(value, Repr::Small(_)) || !small_slots.is_empty());
        let value = if is_small { value } else { self.storable(value) };
        let (result, small_result) = match form {
            Some(Form::Small(shape)) => {
                (Some(self.build.bool(true)), Some(self.as_small(expr, value, shape, Demand::WHOLE)?))
            }
            _ => (form.map(|form| self.as_result(value, form)), None),
        };
        let begin = |(_, slot)| self.begin_small_store(expr, slot, value);
        let small_stores: Vec<_> = small_slots.into_iter().map(begin).collect::<Flow<_>>()?;
        stores.into_iter().for_each(|(variable, slot)| self.store(variable, slot, value));
        small_stores.into_iter().flatten().for_each(|store| self.finish_small_store(store));
        if let Some((small, &place)) = small_result.zip(self.build.function[Block(0)].params.last()) {
            small.store(&mut self.build, place);
        }
        match result {
            Some(result) => Err(self.finish_with(result, self.visibility(expr, destination))),
            None => {
                self.commit();
                Ok(())
            }
        }
    }

    fn as_result(&mut self, value: Repr, form: Form) -> Value {
        let Form::Scalar(mode, ty) = form else { return self.boxed(&value) };
        let scalar = value.scalar().filter(|scalar| scalar.mode() == mode).unwrap_or_else(|| {
            let boxed = self.boxed(&value);
            Scalar::unboxed(&mut self.build, boxed, mode.or(Some(Mode::Double)))
        });
        if ty == Ty::Float { scalar.to_float(&mut self.build) } else { scalar.value }
    }
}

/// The `more` of `x <- c(x, more)`.
fn appended<'e, 'a>(target: &Target<'a>, value: &'e Expr<'a>) -> Option<&'e Expr<'a>> {
    let [first, more] = positional(&value.as_call()?.args)?;
    matches!(first.kind, Kind::Variable(variable) if variable == target.variable).then_some(more)
}
