//! Loops in typed code. A loop is written again until what its header assumes is what its last block delivers.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use raot_abi::typed::DECLINED;

use super::repr::{Form, Repr};
use super::state::{Edge, Entry, Held, State, assemble, flatten};
use super::statements::Destination;
use super::turns::Turns;
use super::{Flow, Role, Stop, Translator};
use crate::hir::{Expr, ExprId, Head, Kind, Loop, Slot, Variable};
use crate::infer::Type;
use crate::ir::{self, Binary, Block, Compare, Terminator, Ty, Value};
use crate::lower::Resume;

const MOST_ATTEMPTS: usize = 12;

/// What earlier attempts at a loop have learnt. Its wishes only grow, and while they stay so does the rest, so the attempts end.
#[derive(Clone, Default, PartialEq)]
struct LoopPlan<'a> {
    /// The variables that a turn changes: the form that it leaves them in, and what it leaves in their slots.
    changed: BTreeMap<Slot, (Option<Form>, Held)>,
    /// What to do once before the loop, in place of in every turn.
    preload: BTreeMap<Slot, (Variable<'a>, Type)>,
    unshare: BTreeMap<Slot, (Variable<'a>, Type)>,
    prepare: BTreeMap<Slot, Variable<'a>>,
}

#[derive(Default)]
pub(super) struct Loops<'a> {
    /// From the outermost.
    open: Vec<OpenLoop>,
    plans: HashMap<ExprId, LoopPlan<'a>>,
}

impl Loops<'_> {
    pub fn ask_ahead(&mut self) {
        self.open.last_mut().into_iter().for_each(|open| open.is_asked_ahead = true);
    }

    pub fn note_return(&mut self) {
        self.open.iter_mut().for_each(|open| open.may_end_early = true);
    }
}

struct OpenLoop {
    id: ExprId,
    /// The variables that it assigns as a whole.
    assigned: BTreeSet<Slot>,
    breaks: Vec<Edge>,
    nexts: Vec<Edge>,
    may_end_early: bool,
    is_asked_ahead: bool,
}

impl<'a> Translator<'a, '_, '_> {
    pub(super) fn wish_to_preload(&mut self, variable: Variable<'a>, slot: Slot, predicted: &Type) {
        let is_local = variable.depth == 0;
        if predicted.numbers().is_none_or(|numbers| numbers.grows) && self.small_shape(slot).is_none()
            || is_local && self.is_callee()
        {
            return;
        }
        for open in self.loops.open.iter().filter(|open| open.assigned.contains(&slot)) {
            if !is_local || self.instance.bound_at_loop.get(&open.id).is_some_and(|bound| bound[slot.index as usize]) {
                self.loops
                    .plans
                    .entry(open.id)
                    .or_default()
                    .preload
                    .entry(slot)
                    .or_insert((variable, predicted.clone()));
            }
        }
    }

    pub(super) fn wish_to_unshare(&mut self, variable: Variable<'a>, slot: Slot, predicted: &Type) {
        if self.must_keep_promise(slot) {
            return;
        }
        for open in self.loops.open.iter().filter(|open| !open.assigned.contains(&slot)) {
            self.loops.plans.entry(open.id).or_default().unshare.entry(slot).or_insert((variable, predicted.clone()));
        }
    }

    pub(super) fn wish_to_prepare(&mut self, variable: Variable<'a>, slot: Slot) {
        if let Some(outermost) = self.loops.open.first().filter(|_| !self.must_keep_promise(slot)) {
            self.loops.plans.entry(outermost.id).or_default().prepare.insert(slot, variable);
        }
    }

    /// Whether it would show if a formal lost its promise before a loop in which no turn assigns to it.
    fn must_keep_promise(&self, slot: Slot) -> bool {
        self.shared.functions.is_formal(slot) && self.shared.facts.is_observed(slot.function)
    }

    /// `break` or `next`.
    pub(super) fn leave_turn(&mut self, expr: &Expr<'a>) -> Stop {
        let edge = self.edge(Vec::new());
        match self.loops.open.last_mut() {
            Some(open) if matches!(expr.kind, Kind::Next) => open.nexts.push(edge),
            Some(open) => open.breaks.push(edge),
            None => return self.give_up(expr, "it leaves a loop that runs boxed"),
        }
        self.build.block = self.build.new_block(&[]);
        Stop
    }

    pub(super) fn looping(&mut self, expr: &Expr<'a>, looping: &Loop<'a>) -> Flow<()> {
        let before = (self.build.clone(), self.state.clone(), self.statement.clone(), self.report.clone(), self.leave);
        let outer_edges: Vec<_> = self.loops.open.iter().map(|open| open.may_end_early).collect();
        let mut refusals = Vec::new();
        for _ in 0..MOST_ATTEMPTS {
            let plan = self.loops.plans.entry(expr.id).or_default().clone();
            let outcome = self.attempt_loop(expr, looping, &plan);
            let is_settled = self.loops.plans.get(&expr.id) == Some(&plan);
            if let Some(flow) = outcome.filter(|_| is_settled) {
                return flow;
            }
            refusals = std::mem::take(&mut self.report.refusals);
            (self.build, self.state, self.statement, self.report, self.leave) = before.clone();
            self.loops.open.iter_mut().zip(&outer_edges).for_each(|(open, before)| open.may_end_early = *before);
            if is_settled {
                break;
            }
        }
        self.report.refusals = refusals;
        Err(self.give_up(expr, "no turn of this loop can run typed from start to end"))
    }

    /// `None` if the loop cannot be typed as the plan has it.
    fn attempt_loop(&mut self, expr: &Expr<'a>, looping: &Loop<'a>, plan: &LoopPlan<'a>) -> Option<Flow<()>> {
        let prepared = self.before_loop(expr, plan).ok()?;
        let is_root = self.role == Role::Loop(expr.id);
        let turns = match &looping.head {
            Head::For { variable, sequence, state } if is_root => {
                Some(self.resume_turns(sequence, *variable, *state).ok()?)
            }
            Head::For { variable, sequence, state } => Some(self.begin_turns(sequence, *variable, *state).ok()?),
            _ => None,
        };
        let mut exits = Vec::new();
        match turns {
            Some(turns) => exits.extend(self.skip_if_empty(turns, is_root)),
            None => self.commit(),
        }
        let (outer_leave, turn) = (self.leave, self.outcome_for(Resume::Turn(expr.id)));
        let preheader = self.build.new_block(&[]);
        self.build.fall_into(preheader, &[]);
        let last = turns.map(|turns| self.last_counter(turns));
        let early_leave = turns
            .filter(|_| !is_root)
            .map_or(outer_leave, |turns| self.recording_exit(turns, turns.first, turns.count));
        let early_exit = self
            .build
            .aside(&[], |build| Terminator::Jump(early_leave, vec![build.int(if is_root { DECLINED } else { turn })]));

        let (header, carried) = self.open_header(plan, turns.map(|turns| turns.first));
        let (assumed, counter) =
            (self.state.clone(), self.build.function[header].params.last().copied().filter(|_| turns.is_some()));
        let mut assigned = BTreeSet::from_iter(turns.map(|turns| turns.variable));
        expr.walk(&mut |part| {
            assigned.extend(part.replaced_slot().filter(|_| matches!(part.kind, Kind::Assign { .. })))
        });
        self.loops.open.push(OpenLoop {
            id: expr.id,
            assigned,
            breaks: Vec::new(),
            nexts: Vec::new(),
            may_end_early: false,
            is_asked_ahead: false,
        });
        self.begin_statement(turn);
        if turns.is_none() {
            self.poll();
        }
        let entered = match (&looping.head, turns.zip(counter).zip(last)) {
            (Head::While(test), _) => self.condition(test).map(|condition| {
                self.commit();
                let (finished, state) = (self.build.branch(condition), self.state.clone());
                exits.push(Edge { block: finished, state, values: Vec::new() });
            }),
            (Head::For { sequence, .. }, Some(((turns, counter), last))) => {
                self.begin_turn(turns, [counter, last], &self.predicted(sequence).element(None), &looping.body);
                Ok(())
            }
            _ => Ok(()),
        };
        let reached_end = entered.and_then(|()| self.statement(&looping.body, &Destination::default())).is_ok();
        let mut open = self.loops.open.pop()?;
        self.leave = outer_leave;
        open.nexts.extend(reached_end.then(|| self.edge(Vec::new())));
        self.merge(open.nexts).ok()?;
        if self.loops.plans.get(&expr.id) != Some(plan) {
            // With more done before the loop, its turns and those of the loops inside it may change less.
            let Loops { open, plans } = &mut self.loops;
            let is_outer = |id: &ExprId| open.iter().any(|outer| outer.id == *id);
            plans.iter_mut().filter(|(id, _)| !is_outer(id)).for_each(|(_, plan)| plan.changed.clear());
            return None;
        }
        self.widen(expr, &assumed, &carried);
        if self.loops.plans.get(&expr.id) != Some(plan) {
            return None;
        }

        let mut next = flatten(&mut self.build, &self.state, &carried);
        if let Some(((turns, counter), last)) = turns.zip(counter).zip(last) {
            next.push(self.build.binary(Binary::Add, counter, turns.step));
            let goes_on = self.build.compare(Compare::NotEqual, counter, last);
            exits.push(Edge { block: self.build.branch(goes_on), state: self.state.clone(), values: Vec::new() });
        }
        let latch = self.build.block;
        self.build.jump(header, &next);
        let runs_through = open.breaks.is_empty() && !open.may_end_early;
        let counter = turns
            .zip(counter)
            .zip(last)
            .filter(|_| runs_through)
            .map(|((turns, counter), last)| [counter, turns.first, last]);
        let (offset, is_asked_ahead, ahead) = (expr.syntax.span.start, open.is_asked_ahead, ir::Ahead::default());
        self.build.function.loops.push(ir::Loop {
            preheader,
            header,
            latch,
            early_exit,
            counter,
            offset,
            is_asked_ahead,
            ahead,
        });

        exits.extend(open.breaks);
        Some(self.merge(exits).map(|_| self.after_loop(turns.filter(|_| !is_root), &prepared)))
    }

    /// Gives the slots whose check was made here, and so is not available after the loop on every path.
    fn before_loop(&mut self, expr: &Expr<'a>, plan: &LoopPlan<'a>) -> Flow<Vec<Slot>> {
        let mut prepared = Vec::new();
        for (&slot, &variable) in &plan.prepare {
            if self.state.get(&slot).is_none_or(|entry| entry.held == Held::Unknown) {
                self.prepare_for_scalars(variable, slot);
                prepared.push(slot);
            }
        }
        for (&slot, (variable, predicted)) in &plan.preload {
            match self.small_shape(slot) {
                Some(shape) => _ = self.read_small(expr, *variable, shape)?,
                None => _ = self.read_operand(expr, *variable, predicted)?,
            }
        }
        for (&slot, (variable, predicted)) in &plan.unshare {
            if let Repr::Stored(array) = self.read_operand(expr, *variable, predicted)? {
                self.unshare(*variable, slot, array);
            }
        }
        self.statement.reads.clear();
        Ok(prepared)
    }

    fn after_loop(&mut self, turns: Option<Turns>, prepared: &[Slot]) {
        for entry in self.state.iter_mut().filter(|(slot, _)| prepared.contains(slot)).map(|(_, entry)| entry) {
            entry.held = if matches!(entry.held, Held::PlainIf(_)) { Held::Unknown } else { entry.held };
        }
        turns.into_iter().for_each(|turns| self.end_turns(turns));
    }

    /// Jumps to a new header, whose parameters are the variables that turns change, then the counter.
    fn open_header(&mut self, plan: &LoopPlan<'a>, first: Option<Value>) -> (Block, Vec<(Slot, Form)>) {
        let (entering, mut carried) = (self.state.clone(), Vec::new());
        for (slot, entry) in &mut self.state {
            let Some(&(form, held)) = plan.changed.get(slot) else { continue };
            let form = entry.repr.take().zip(form).and_then(|(repr, form)| repr.form(&self.build).join(form));
            let form = form.filter(|form| *form != Form::Boxed);
            carried.extend(form.map(|form| (*slot, form)));
            entry.held = entry.held.join(held);
        }
        let types: Vec<Ty> = carried.iter().flat_map(|(_, form)| form.types()).chain(first.map(|_| Ty::Int)).collect();
        let mut args = flatten(&mut self.build, &entering, &carried);
        args.extend(first);
        let header = self.build.new_block(&types);
        self.build.fall_into(header, &args);
        assemble(&self.build, header, &mut self.state, &carried);
        (header, carried)
    }

    /// Adds to the plan whatever the end of a turn has that the header did not allow for.
    fn widen(&mut self, expr: &Expr<'a>, assumed: &State, carried: &[(Slot, Form)]) {
        let plan = self.loops.plans.entry(expr.id).or_default();
        for (slot, before) in assumed {
            let Entry { repr, held } = self.state.get(slot).cloned().unwrap_or_default();
            let form = repr.map(|repr| repr.form(&self.build));
            let fits = match carried.iter().find(|(other, _)| other == slot) {
                Some((_, header)) => form.and_then(|form| form.join(*header)) == Some(*header),
                None => before.repr.is_none() || before.repr == repr,
            };
            if !fits || before.held.join(held) != before.held {
                // A condition belongs to one attempt, and is as good as plain: a turn that stores has checked it.
                let held = if matches!(held, Held::PlainIf(_)) { Held::Plain } else { held };
                let known = plan.changed.entry(*slot).or_insert((form, held));
                *known = (known.0.zip(form).and_then(|(known, form)| known.join(form)), known.1.join(held));
            }
        }
    }
}
