//! Calls of the program's own functions, each specialised to the forms of its arguments and run without a frame.
//!
//! A callee that cannot go on says so in its status. A pure one is then simply called again by boxed code. One with
//! effects hands over its variables as a suspended frame, which boxed code resumes when it reaches the call.

use std::collections::BTreeSet;

use raot_abi::bits;
use raot_abi::image::Expect;
use raot_abi::typed::DECLINED;

use super::facts::{HEAP, for_each_result, reads_heap};
use super::forcing::{Past, first_reads, is_strict};
use super::repr::{Class, Form, Repr};
use super::state::{Entry, Held};
use super::statements::Destination;
use super::translator::{Demand, Flow, Role, Translator};
use super::{Specialiser, Version};
use crate::hir::{Call, Callee, Expr, FunctionId, Kind, Slot, Variable};
use crate::infer::{InstanceId, Shape, Type};
use crate::ir::{Binary, Block, Compare, Field, Helper, Mode, Op, Terminator, Ty, Value};
use crate::library::sight::Sight;
use crate::source::syntax::match_names;

/// How many forms of arguments one function is compiled for.
const VERSIONS_PER_FUNCTION: usize = 8;
/// A function with more variables than this takes the stack that the runtime allows for several calls.
const SLOTS_PER_CALL: u32 = 32;
/// How deep specialisation may follow calls.
const DEEPEST_CALL: usize = 40;

impl<'a> Translator<'a, '_, '_> {
    pub fn has_effects(&self, expr: &Expr<'a>) -> bool {
        expr.any(&mut |part| {
            self.shared.plan.saved_slots.contains_key(&part.id) || matches!(part.kind, Kind::Assign { .. })
        })
    }

    /// Whether evaluating `expr` may assign to the variable.
    pub fn assigns(&self, expr: &Expr<'a>, slot: Slot) -> bool {
        expr.any(&mut |part| match (&part.kind, self.instance.callees.get(&part.id)) {
            (Kind::Assign { target, .. }, _) => target.variable.slot == Some(slot),
            (_, Some(&callee)) => self.shared.facts.of(self.shared.prediction[callee].function).writes.contains(&slot),
            _ => false,
        })
    }

    /// Whether `expr` calls a function that may run for ever, so that it must not run unless R runs it.
    pub fn may_not_end(&self, expr: &Expr<'a>) -> bool {
        let callee =
            |part: &Expr<'a>| self.instance.callees.get(&part.id).map(|&own| self.shared.prediction[own].function);
        expr.any(&mut |part| callee(part).is_some_and(|function| self.shared.facts.of(function).may_not_end))
    }

    /// Keeps the result of an effect where boxed code finds it, in place of those of the effects inside the call.
    pub fn save(&mut self, expr: &Expr<'a>, result: &Repr, inner_from: usize) {
        let Some(&index) = self.shared.plan.saved_slots.get(&expr.id) else { return };
        let inner = self.statement.saved.split_off(inner_from);
        self.clear_hidden(&inner);
        let (boxed, is_counted) = (self.boxed(result), result.scalar().is_none());
        if is_counted {
            self.build.retain(boxed);
        }
        self.store_hidden(index, boxed, false);
        self.statement.saved.push((index, is_counted));
        self.shared.plan.saving_calls.insert(expr.id);
    }

    /// The variables that evaluating `expr` may read.
    pub fn reads_of(&self, expr: &Expr<'a>) -> BTreeSet<Slot> {
        let mut reads = BTreeSet::new();
        expr.walk(&mut |part| match (&part.kind, self.instance.callees.get(&part.id)) {
            (Kind::Variable(variable), _) => reads.extend(variable.slot),
            (_, Some(&callee)) => reads.extend(&self.shared.facts.of(self.shared.prediction[callee].function).reads),
            (Kind::Call(call), _) => reads.extend(reads_heap(call, self.instance).then_some(HEAP)),
            _ => {}
        });
        reads
    }

    /// The variables that evaluating `expr` may change.
    fn writes_of(&self, expr: &Expr<'a>) -> BTreeSet<Slot> {
        let mut writes = BTreeSet::new();
        expr.walk(&mut |part| match (&part.kind, self.instance.callees.get(&part.id)) {
            (Kind::Assign { target, .. }, _) => writes.extend(target.variable.slot),
            (_, Some(&callee)) => writes.extend(&self.shared.facts.of(self.shared.prediction[callee].function).writes),
            _ => {}
        });
        writes
    }

    /// The arguments with their formals, in an order in which nobody could tell that they are evaluated before the call.
    fn early_order<'e>(
        &self,
        call: &'e Call<'a>,
        formals: &[usize],
        function: FunctionId,
    ) -> Option<Vec<(&'e Expr<'a>, usize)>> {
        let (facts, body) = (&self.shared.facts, &self.shared.unit[function].body);
        let forced: Vec<Option<Slot>> = first_reads(body, Past::Operators)
            .iter()
            .map(|read| if let Kind::Variable(own) = read.kind { own.slot } else { None })
            .collect();
        let turn =
            |formal: usize| forced.iter().position(|&slot| slot == Some(Slot { function, index: formal as u32 }));
        let mut args: Vec<(&Expr<'a>, usize)> =
            call.args.iter().zip(formals).filter_map(|(arg, &formal)| Some((arg.expr()?, formal))).collect();
        let any_effect = args.iter().any(|(arg, _)| self.has_effects(arg));
        let written: BTreeSet<Slot> = args.iter().flat_map(|(arg, _)| self.writes_of(arg)).collect();
        let may_change = |slot: &Slot| {
            facts.of(function).writes.contains(slot)
                || facts.of(function).may_hand_over_to_anything()
                || written.contains(slot)
                || (any_effect || !facts.of(function).is_pure()) && facts.assigned_from_inside.contains(slot)
        };
        // What the callee reads before it forces an effect must neither see that effect nor be a promise with its own.
        let is_unaffected = |read: &Option<Slot>| match *read {
            Some(slot) if slot.function == function => formals.contains(&(slot.index as usize)),
            read => read.is_none_or(|slot| !written.contains(&slot) && !self.shared.unit.is_formal(slot)),
        };
        let sees_heap = written.contains(&HEAP) && facts.of(function).reads.contains(&HEAP);
        // A formal of an enclosing function may still be a promise, which can change what an argument reads.
        let may_be_pending = |slot: &Slot| slot.function != function && self.shared.unit.is_formal(*slot);
        let is_open_to_promises = |slot: &Slot| *slot == HEAP || facts.assigned_from_inside.contains(slot);
        // Those arguments are checked before any effect, and no sum or product of doubles fails or warns.
        let is_given_double = |read: &Option<Slot>| {
            let given = args.iter().find(|(_, formal)| *read == Some(Slot { function, index: *formal as u32 }));
            let numbers = given.and_then(|(arg, _)| self.predicted(arg).numbers());
            numbers.is_some_and(|own| own.shape == Shape::Scalar && own.mode == Some(Mode::Double))
        };
        let is_unseen = |(arg, formal): &(&Expr<'a>, usize)| {
            let before = &forced[..turn(*formal).unwrap_or(0)];
            if self.has_effects(arg) {
                // An error that the callee raises first must find the effect not yet made.
                let is_reached = match facts.exposure.anywhere.has(Sight::FAILURES) {
                    true => before.len() < first_reads(body, Past::Sums).len() && before.iter().all(is_given_double),
                    // A failure then ends the program, and nobody sees what it has drawn.
                    false => before.len() < first_reads(body, Past::Arithmetic).len(),
                };
                return before.is_empty() || is_reached && !sees_heap && before.iter().all(is_unaffected);
            }
            !before.iter().flatten().any(may_be_pending) || !self.reads_of(arg).iter().any(is_open_to_promises)
        };
        let is_sensitive = |arg: &Expr<'a>| self.has_effects(arg) || self.reads_of(arg).iter().any(may_change);
        let has_turn = |(arg, formal): &(&Expr<'a>, usize)| !is_sensitive(arg) || turn(*formal).is_some();
        let is_needed = |(arg, formal): &(&Expr<'a>, usize)| {
            !self.may_not_end(arg)
                || turn(*formal).is_some()
                || is_strict(self.shared.unit, self.shared.library, Slot { function, index: *formal as u32 })
        };
        let is_safe = args.iter().all(|arg| has_turn(arg) && is_unseen(arg) && is_needed(arg));
        // The others come first: one may turn out to be a promise, which boxed code has to force in its turn.
        args.sort_by_key(|(arg, formal)| turn(*formal).filter(|_| any_effect && is_sensitive(arg)));
        is_safe.then_some(args)
    }

    pub fn call_function(&mut self, expr: &Expr<'a>, call: &Call<'a>, instance: InstanceId) -> Flow<Repr> {
        let function = self.shared.prediction[instance].function;
        let (source, effects) = (&self.shared.unit[function], self.shared.facts.of(function).clone());
        let formals = match_names(call.args.iter().map(|arg| arg.name), source.formals());
        let (Some(formals), true) = (formals, self.shared.facts.can_run_without_frame(self.shared.unit, function))
        else {
            return Err(self
                .give_up(expr, "this function needs a frame: it makes functions, takes `...`, or looks at its call"));
        };
        let Some(order) = self.early_order(call, &formals, function) else {
            return Err(self.give_up(expr, "when these arguments are evaluated matters"));
        };
        if !effects.is_pure() && (self.can_start_over() || !effects.writes.is_disjoint(&self.statement.reads)) {
            return Err(self.give_up(expr, "this call changes what the statement has read"));
        }
        let enclosure = self.enclosure(expr, &call.callee, function)?;

        let (inner_effects, reads) = (self.statement.saved.len(), self.statement.reads.clone());
        let mut args: Vec<Option<Repr>> = vec![None; source.defaults.len()];
        for (arg, formal) in order {
            args[formal] = Some(self.argument(arg, Slot { function, index: formal as u32 })?);
        }
        let forms = args.iter().map(|arg| arg.as_ref().map(|arg| arg.form(&self.build))).collect();
        let version = self.shared.version(instance, forms, self.is_cautious);
        let Some(Version { index, params, result, has_guessed, .. }) = version else {
            return Err(self.give_up(expr, "this function cannot run typed from start to end"));
        };
        self.has_guessed |= has_guessed;
        self.work.typed_calls += 1;

        let mut values = vec![enclosure, self.calls_left];
        for (arg, form) in args.iter().zip(params).filter_map(|(arg, form)| arg.as_ref().zip(form)) {
            values.extend(arg.flatten(form, &mut self.build));
        }
        let status = self.build.push(Op::CallTyped(index), &values, Ty::Any);
        if !effects.is_pure() || result == Form::Boxed {
            let kept = effects
                .reads
                .iter()
                .filter_map(|&slot| self.known(slot)?.object())
                .chain(args.iter().flatten().filter_map(Repr::object));
            kept.collect::<Vec<Value>>().into_iter().for_each(|value| self.share(value));
        }
        for &slot in &effects.writes {
            self.build.push(Op::Clobber(slot), &[], Ty::Void);
            self.state.remove(&slot);
        }
        self.check_status(expr, status, inner_effects, effects.is_pure());
        let result = result.assemble(&mut &[self.build.push(Op::Outcome, &[status], result.types()[0])][..]);
        self.statement.owned.extend(result.object());
        if effects.is_pure() {
            self.statement.reads.extend(&effects.reads);
        } else {
            self.statement.reads = reads;
            self.save(expr, &result, inner_effects);
        }
        Ok(result.object().map_or(result, |boxed| self.refine_scalar(boxed, self.predicted(expr))))
    }

    /// That of the closure that is called. One that the island's entry has not vouched for is checked here.
    fn enclosure(&mut self, expr: &Expr<'a>, callee: &Callee<'a>, function: FunctionId) -> Flow<Value> {
        let source = &self.shared.unit[function];
        let is_where_defined = |variable: &Variable<'a>| {
            let is_in_frame = variable.depth > 0 || !self.is_callee();
            is_in_frame && variable.name == source.name && variable.slot.map(|slot| slot.function) == source.parent
        };
        let value = match callee {
            Callee::Name(variable) if is_where_defined(variable) => {
                self.assume(*variable, Expect::OwnClosure(function.0));
                return Ok(self.frame_of(*variable));
            }
            Callee::Name(variable) => self.read(expr, *variable, &Type::Closure(function))?,
            Callee::Computed(callee) => self.expr(callee, Demand::WHOLE)?,
        };
        let boxed = self.boxed(&value);
        if value != Repr::Closure(boxed, function) {
            let fits = self.helper(Helper::IsClosure, &[function.0], &[boxed]);
            self.guard_bits(Compare::NotEqual, fits, 0);
        }
        // The call may drop the last other reference to its own closure.
        if !self.shared.facts.of(function).is_pure() {
            self.hold(boxed);
        }
        Ok(self.build.push(Op::Field(Field::ClosureEnv), &[boxed], Ty::Any))
    }

    fn argument(&mut self, arg: &Expr<'a>, formal: Slot) -> Flow<Repr> {
        let is_index = self.shared.facts.indices.contains(&formal);
        Ok(
            match self.expr(
                arg,
                Demand {
                    is_index,
                    is_nameless: self.shared.facts.nameless.variables.contains(&formal),
                    is_subscript: false,
                },
            )? {
                Repr::Scalar(mut scalar) if !is_index && !matches!(scalar.class, Class::Logical | Class::Integer) => {
                    scalar.value = scalar.to_float(&mut self.build);
                    scalar.into()
                }
                repr @ (Repr::Scalar(_) | Repr::Closure(..)) => repr,
                repr => {
                    match if let Repr::Fused(fused) = &repr { Repr::Array(self.materialise(fused)) } else { repr } {
                        Repr::Array(mut array) => {
                            array.form.is_unique = false;
                            Repr::Array(array)
                        }
                        other => other,
                    }
                }
            },
        )
    }

    fn check_status(&mut self, expr: &Expr<'a>, status: Value, inner_effects: usize, is_pure: bool) {
        let (succeeded, exit) = (self.build.compare_bits(Compare::Equal, status, 0), self.exit());
        let Some(&index) = self.shared.plan.saved_slots.get(&expr.id).filter(|_| !is_pure) else {
            return self.build.guard(succeeded, exit);
        };
        let (resume, failed) = (self.build.block, self.build.new_block(&[]));
        self.build.block = failed;
        let is_suspended = self.build.compare_bits(Compare::NotEqual, status, bits::UNBOUND);
        self.build.guard(is_suspended, exit);
        let inner = self.statement.saved[inner_effects..].to_vec();
        self.clear_hidden(&inner);
        self.store_hidden(index, status, false);
        self.build.jump(exit, &[]);
        self.build.block = resume;
        self.build.guard(succeeded, failed);
    }

    /// Fills the slots of a callee's formals.
    fn bind(&mut self, params: &[Option<Form>]) -> Flow<()> {
        let (function, source) = (self.function, &self.shared.unit[self.function]);
        let slots = (0..source.names.len() as u32).map(|index| Slot { function, index });
        self.state = slots.clone().map(|slot| (slot, Entry { repr: None, held: Held::Plain })).collect();
        let variables: Vec<(Variable<'a>, Slot)> = source
            .names
            .iter()
            .zip(slots)
            .map(|(&name, slot)| (Variable { name, depth: 0, slot: Some(slot) }, slot))
            .collect();
        let values = self.build.function[Block(0)].params[2..].to_vec();
        let mut values = values.as_slice();
        for (&(variable, slot), form) in variables.iter().zip(params) {
            let missing = self.build.any(bits::MISSING);
            match form {
                Some(form) => self.store(variable, slot, form.assemble(&mut values)),
                None => self.store_slot(variable, slot, missing),
            }
        }
        if !self.shared.facts.of(function).callees.is_empty() {
            let cost = self.build.int(1 + self.shared.plan.slot_counts[function.index()] / SLOTS_PER_CALL);
            self.calls_left = self.build.binary(Binary::Subtract, self.calls_left, cost);
            let has_room = self.build.compare_bits(Compare::Greater, self.calls_left, 0);
            self.build.function.depth_check = Some(has_room);
            self.guard(has_room);
            self.poll();
        }
        self.inherit()?;
        let mut changing = self.shared.facts.of(function).writes.clone();
        source.body.walk(&mut |part| match &part.kind {
            Kind::Assign { target, .. } => changing.extend(target.variable.slot),
            Kind::Loop(looping) => changing.extend(if let crate::hir::Head::For { variable, .. } = looping.head {
                Some(variable)
            } else {
                None
            }),
            _ => {}
        });
        for ((&(variable, slot), default), _) in
            variables.iter().zip(&source.defaults).zip(params).filter(|(_, form)| form.is_none())
        {
            let Some(default) = default else { continue };
            let reads = self.reads_of(default);
            let is_open = self.shared.facts.of(function).may_hand_over_to_anything() && !reads.is_empty();
            let is_needless = self.may_not_end(default) && !is_strict(self.shared.unit, self.shared.library, slot);
            if self.has_effects(default) || !reads.is_disjoint(&changing) || is_open || is_needless {
                return Err(self.give_up(default, "when this default is evaluated matters"));
            }
            let value = self.argument(default, slot)?;
            self.store(variable, slot, value);
            self.commit();
        }
        Ok(())
    }

    /// Gives the locals that start as outer variables their values at once, where those cannot change meanwhile.
    fn inherit(&mut self) -> Flow<()> {
        let (unit, effects) = (self.shared.unit, self.shared.facts.of(self.function).clone());
        for (slot, outer) in unit.inherited(self.function) {
            if !effects.is_opaque && outer.slot.is_some_and(|own| !effects.writes.contains(&own)) {
                let value = self.read(&unit[self.function].body, outer, &Type::Any)?;
                self.store(Variable { depth: 0, slot: Some(slot), ..outer }, slot, value);
                self.commit();
            }
        }
        Ok(())
    }

    /// Writes the blocks that a callee leaves through.
    fn write_epilogues(&mut self, result: Form) {
        let release_all = |translator: &mut Self| {
            for index in translator.counted.clone() {
                let held = translator.build.push(Op::LoadSlot(translator.hidden(index)), &[translator.slots], Ty::Any);
                translator.build.release(held);
            }
        };
        self.build.block = self.finish;
        release_all(self);
        let succeeded = self.build.any(0);
        self.build.end(Terminator::Return(vec![succeeded, self.build.param(self.finish, 0)]));

        self.build.block = self.leave;
        let nothing = self.build.push(Op::Unused, &[], result.types()[0]);
        if !self.can_start_over() {
            let outcome = self.build.param(self.leave, 0);
            let has_begun = self.build.compare_bits(Compare::NotEqual, outcome, DECLINED as u64);
            let declining = self.build.branch(has_begun);
            let slots = (0..self.shared.plan.slot_counts[self.function.index()]).map(|index| self.hidden(index));
            let held: Vec<Value> = slots
                .collect::<Vec<_>>()
                .into_iter()
                .map(|slot| self.build.push(Op::LoadSlot(slot), &[self.slots], Ty::Any))
                .collect();
            let [locals, _] = self.build.array(&held);
            let suspended = self.helper(Helper::Suspend, &[self.function.0], &[locals, outcome]);
            self.build.end(Terminator::Return(vec![suspended, nothing]));
            self.build.block = declining;
        }
        release_all(self);
        let declined = self.build.any(bits::UNBOUND);
        self.build.end(Terminator::Return(vec![declined, nothing]));
    }
}

impl Specialiser<'_, '_> {
    /// Makes a pure function of scalars callable as `symbol`, with its result unboxed. Says whether it could.
    pub fn export_on_scalars(&mut self, instance: InstanceId, types: &[Type], symbol: String) -> bool {
        let function = self.prediction[instance].function;
        let form_of = |ty: &Type| match ty
            .numbers()
            .filter(|numbers| numbers.shape == Shape::Scalar)
            .and_then(|numbers| numbers.mode)
        {
            Some(mode) => Some(Some(Form::of_scalar(mode))),
            None => (*ty == Type::Never).then_some(None),
        };
        let params = types
            .iter()
            .map(form_of)
            .collect::<Option<_>>()
            .filter(|_| self.facts.of(function).is_pure() && self.facts.can_run_without_frame(self.unit, function));
        let Some(version) = params
            .and_then(|params| self.version(instance, params, false))
            .filter(|version| version.result != Form::Boxed)
        else {
            return false;
        };
        let code = &mut self.code[version.index as usize];
        (code.name, code.is_exported) = (symbol, true);
        true
    }

    /// The typed function for these arguments. `None` if there is none that can return.
    fn version(&mut self, instance: InstanceId, mut params: Vec<Option<Form>>, is_cautious: bool) -> Option<Version> {
        let predicted = &self.prediction[instance];
        let is_same = |version: &&Version| {
            version.instance == instance
                && (version.is_cautious == is_cautious || !version.has_guessed && !version.is_open)
        };
        // A recursive call widens the forms of the call that it is inside, so that versions do not multiply.
        let widened = |version: &Version| {
            let join = |(own, new): (&Option<Form>, &Option<Form>)| {
                if own == new { Some(*own) } else { own.zip(*new).and_then(|(own, new)| own.join(new)).map(Some) }
            };
            version.params.iter().zip(&params).map(join).collect::<Option<Vec<_>>>()
        };
        params = self
            .versions
            .iter()
            .rev()
            .filter(is_same)
            .filter(|version| version.is_open)
            .find_map(widened)
            .unwrap_or(params);
        if let Some(known) = self.versions.iter().filter(is_same).find(|version| version.params == params) {
            return Some(known.clone()).filter(|known| known.can_return);
        }
        let count = self
            .versions
            .iter()
            .filter(|version| self.prediction[version.instance].function == predicted.function)
            .count();
        if count >= VERSIONS_PER_FUNCTION
            || self.excess(&self.unit[predicted.function].body).is_some()
            || self.versions.iter().filter(|version| version.is_open).count() >= DEEPEST_CALL
        {
            return None;
        }

        let mode = predicted.result.numbers().and_then(|numbers| numbers.mode).filter(|_| predicted.returns_one_scalar);
        // Nothing may fail after an update, as unboxing its value could.
        let mut ends_in_update = false;
        for_each_result(&self.unit[predicted.function].body, &mut |result| {
            ends_in_update |=
                matches!(result.map(|own| &own.kind), Some(Kind::Assign { target, .. }) if !target.steps.is_empty());
        });
        let result = mode.filter(|_| !ends_in_update).map_or(Form::Boxed, Form::of_scalar);
        let (index, position) = (self.code.len() as u32, self.versions.len());
        self.code.push(crate::ir::Function::default());
        let version = Version {
            instance,
            params: params.clone(),
            result,
            index,
            is_cautious,
            has_guessed: false,
            is_open: true,
            can_return: true,
        };
        self.versions.push(version);

        let (source, types) = (
            &self.unit[predicted.function],
            params.iter().flatten().flat_map(|form| form.types()).collect::<Vec<Ty>>(),
        );
        let name = format!("R.{}.typed.{index}", source.name);
        let mut translator =
            Translator::new(self, instance, Role::Callee(result), name, &types, predicted.function.index());
        translator.is_cautious = is_cautious;
        let _ = translator.bind(&params).and_then(|()| translator.statement(&source.body, &Destination::returned()));
        translator.write_epilogues(result);
        let Translator { build, resumes, has_guessed, has_finished, refusals, .. } = translator;
        self.code[index as usize] = build.function;
        self.plan.resumes[predicted.function.index()].extend(resumes);
        self.plan.refusals.extend(refusals);
        let version = &mut self.versions[position];
        (version.has_guessed, version.is_open, version.can_return) = (has_guessed, false, has_finished);
        Some(version.clone()).filter(|version| version.can_return)
    }
}
