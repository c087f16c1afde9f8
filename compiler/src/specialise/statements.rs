//! Statements in typed code: the places where boxed code can take over.

use raot_abi::bits;
use raot_abi::typed::FINISHED;

use super::Resume;
use super::branches::Arms;
use super::facts::is_visible;
use super::fusion::Fused;
use super::repr::{Form, Repr};
use super::state::{Edge, merge};
use super::translator::{Demand, Flow, Role, Stop, Translator};
use crate::hir::{Expr, Kind, Slot, Target, positional};
use crate::ir::{Helper, Mode, Op, Ty, Value};

/// What happens to a statement's value.
#[derive(Clone, Default)]
pub struct Destination<'e, 'a> {
    targets: Vec<&'e Target<'a>>,
    is_returned: bool,
}

impl Destination<'_, '_> {
    pub fn returned() -> Self {
        Self { targets: Vec::new(), is_returned: true }
    }

    fn is_discarded(&self) -> bool {
        self.targets.is_empty() && !self.is_returned
    }
}

impl<'a> Translator<'a, '_, '_> {
    pub fn edge(&self, values: Vec<Value>) -> Edge {
        Edge { block: self.build.block, state: self.state.clone(), values }
    }

    pub fn merge(&mut self, edges: Vec<Edge>) -> Flow<Vec<Value>> {
        let (state, values) = merge(&mut self.build, edges).ok_or(Stop)?;
        self.state = state;
        Ok(values)
    }

    pub fn statement<'e>(&mut self, expr: &'e Expr<'a>, destination: &Destination<'e, 'a>) -> Flow<()> {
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
                if let Some(more) = appended(target, value).filter(|_| self.predicted_library_call(value).is_some()) {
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
                    is_nameless: (!destination.is_returned || facts.nameless.results.contains(&self.function))
                        && slots().all(|slot| slot.is_some_and(|slot| facts.nameless.variables.contains(&slot))),
                    is_index: slots().flatten().any(|slot| facts.indices.contains(&slot)),
                    is_subscript: false,
                };
                if self.role == Role::Body && destination.is_returned && self.visibility(expr, destination).is_none() {
                    return Err(self.give_up(expr, "this call's result may or may not be visible"));
                }
                let value = self.expr(expr, demand)?;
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
        match self.instance.callees.get(&expr.id) {
            _ if !destination.targets.is_empty() || matches!(expr.kind, Kind::If { .. }) => Some(false),
            Some(&callee) => match self.shared.facts.of(self.shared.prediction[callee].function).visibility {
                [true, true] => None,
                [visible, _] => Some(visible),
            },
            None => Some(is_visible(expr, self.shared.library)),
        }
    }

    /// The invisible `NULL` of a loop, or of an `if` whose test is false. A result that can be that is always boxed.
    fn deliver_nothing(&mut self, expr: &Expr<'a>, destination: &Destination<'_, 'a>) -> Flow<()> {
        self.begin_statement(self.statement.restart);
        let null = self.build.any(bits::NULL);
        self.deliver(expr, Repr::Boxed(null), destination)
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
        // Even a discarded expression may warn.
        let value = match (value, &stores[..]) {
            (Repr::Fused(fused), &[(variable, slot)])
                if !destination.is_returned && self.can_overwrite(&fused, slot) =>
            {
                let old = self.load_slot(variable, slot);
                Repr::Array(self.materialise_over(&fused, Some(old)))
            }
            (Repr::Fused(fused), _) => Repr::Array(self.materialise(&fused)),
            (value, _) => value,
        };
        let result = self.result_form(destination).map(|form| self.as_result(&value, form));
        if !destination.is_discarded() {
            stores.into_iter().for_each(|(variable, slot)| self.store(variable, slot, value.clone()));
        }
        let Some(result) = result else {
            self.commit();
            return Ok(());
        };
        if self.build.ty(result) == Ty::Any && value.scalar().is_none() {
            self.take_reference(result);
        }
        self.commit();
        Err(self.finish_with(result, self.visibility(expr, destination)))
    }

    /// Whether a variable's next value can be computed in its old one: nothing can fail half way, and each element
    /// depends on no other element of the old value.
    fn can_overwrite(&self, fused: &Fused, slot: Slot) -> bool {
        !self.loops.is_empty() && !fused.tree.can_fail() && (fused.is_flat || !self.statement.reads.contains(&slot))
    }

    fn as_result(&mut self, value: &Repr, form: Form) -> Value {
        let Form::Scalar(mode, ty) = form else { return self.boxed(value) };
        let scalar = value.scalar().filter(|scalar| scalar.mode() == mode).unwrap_or_else(|| {
            let boxed = self.boxed(value);
            self.unbox(boxed, mode.or(Some(Mode::Double)))
        });
        if ty == Ty::Float { scalar.to_float(&mut self.build) } else { scalar.value }
    }

    /// Leaves with an owned result.
    pub fn finish_with(&mut self, result: Value, visible: Option<bool>) -> Stop {
        self.has_finished = true;
        self.loops.iter_mut().for_each(|open| open.may_end_early = true);
        if self.is_callee() {
            self.build.jump(self.finish, &[result]);
            return Stop;
        }
        if let Some(visible) = visible {
            let flag = self.build.int(visible);
            self.build.call(Helper::Visible, &[flag]);
        }
        let slot = self.hidden(self.shared.plan.result_slot(self.function));
        self.build.push(Op::StoreSlot(slot), &[self.slots, result], Ty::Void);
        let finished = self.build.int(FINISHED);
        self.build.end(crate::ir::Terminator::Return(vec![finished]));
        Stop
    }
}

/// The `more` of `x <- c(x, more)`.
fn appended<'e, 'a>(target: &Target<'a>, value: &'e Expr<'a>) -> Option<&'e Expr<'a>> {
    let [first, more] = positional(&value.as_call().filter(|call| call.callee_name() == Some("c"))?.args)?;
    matches!(first.kind, Kind::Variable(own) if own == target.variable).then_some(more)
}
