//! How a typed function begins and ends: an island, or a version of a function that typed code calls.

use raot_abi::bits;
use raot_abi::typed::{DECLINED, FINISHED};

use super::repr::Form;
use super::scopes::{Scope, ScopeForm};
use super::state::{Entry, Held};
use super::statements::Destination;
use super::{Demand, Flow, Role, Stop, Translated, Translator};
use crate::hir::{Expr, Kind, Slot, Variable};
use crate::infer::{InstanceId, Type};
use crate::ir::{ArrayOp, Binary, Block, Builder, Compare, Helper, Op, Terminator, Ty, Value};
use crate::primitives::Code;
use crate::specialise::Specialiser;
use crate::specialise::assumptions::List;
use crate::specialise::facts::{SmallShape, is_strict};

/// A function with more variables than this takes the stack that the runtime allows for several calls.
const SLOTS_PER_CALL: u32 = 32;

/// What a version of a function is compiled for.
#[derive(Clone)]
pub struct Signature {
    pub instance: InstanceId,
    pub scope: ScopeForm,
    /// `None` for a formal without an argument.
    pub params: Vec<Option<Form>>,
    pub is_cautious: bool,
    /// Its caller takes back what it has drawn if it cannot go on.
    pub is_rewound: bool,
}

pub fn island<'a>(
    shared: &mut Specialiser<'a, '_>,
    instance: InstanceId,
    role: Role,
    is_cautious: bool,
    assumptions: List,
    expr: &Expr<'a>,
) -> Translated {
    let name = format!("R.{}.island.{}", shared.functions[shared.prediction[instance].function].name, assumptions.0);
    let is_rewound = role == Role::Expression
        && matches!(expr.primitive().code, Code::Loop(_))
        && expr.any(&mut |part| shared.typed.plan.saved_slots.contains_key(&part.id));
    let signature = Signature { instance, scope: ScopeForm::default(), params: Vec::new(), is_cautious, is_rewound };
    let mut translator = Translator::new(shared, &signature, role, name, assumptions);
    let leave = translator.leave;
    if is_rewound {
        translator.mark_draws(expr);
    }
    match (&expr.kind, role) {
        (Kind::Loop(looping), Role::Loop(_)) => {
            translator.narrow_variables = translator.flags_in(expr);
            if translator.looping(expr, looping).is_ok() {
                let finished = translator.build.int(FINISHED);
                translator.build.jump(leave, &[finished]);
            }
            translator.report.has_finished = !translator.build.function.loops.is_empty();
        }
        (_, Role::Body) => drop(translator.statement(expr, &Destination::returned())),
        _ => {
            if let Ok(value) = translator.expr(expr, Demand::WHOLE) {
                let boxed = translator.boxed(&value);
                translator.finish_with(boxed, None);
            }
        }
    }
    translator.build.block = leave;
    translator.build.end(Terminator::Return(vec![translator.build.param(leave, 0)]));
    Translated { code: translator.build.function, report: translator.report }
}

pub fn callee(shared: &mut Specialiser<'_, '_>, signature: &Signature, result: Form, name: String) -> Translated {
    let function = shared.prediction[signature.instance].function;
    let (body, assumptions) = (
        &shared.functions.get(function).body,
        shared.assumptions.of(shared.functions, function, signature.scope.links),
    );
    let mut translator = Translator::new(shared, signature, Role::Callee(result), name, assumptions);
    let _ = translator.bind(signature).and_then(|()| translator.statement(body, &Destination::returned()));
    translator.write_epilogues(result);
    Translated { code: translator.build.function, report: translator.report }
}

impl<'a, 's, 't> Translator<'a, 's, 't> {
    /// The parameters are the environment, the number of calls that there is room for, the rest of the scope and the
    /// arguments.
    pub(super) fn new(
        shared: &'t mut Specialiser<'a, 's>,
        signature: &Signature,
        role: Role,
        name: String,
        assumptions: List,
    ) -> Self {
        let instance = &shared.prediction[signature.instance];
        let (results, outcome) = match role {
            Role::Callee(form) => (vec![Ty::Any, form.outcome_type()], vec![form.outcome_type()]),
            Role::Direct => (vec![Ty::Any], vec![Ty::Any]),
            _ => (vec![Ty::Int], Vec::new()),
        };
        let mut params = [&[Ty::Any, Ty::Int], &signature.scope.types()[1..]].concat();
        params.extend(signature.params.iter().flatten().flat_map(|form| form.types()));
        params.extend(matches!(role, Role::Callee(Form::Small(_))).then_some(Ty::Pointer));
        let mut build = Builder::new(name, &params, &results);
        let given = &build.function[Block(0)].params;
        let scope = Scope::assemble(&mut &[&given[..1], &given[2..]].concat()[..], signature.scope);
        let slots = match role {
            Role::Callee(_) => {
                build.push(Op::Locals(shared.typed.plan.slot_counts[instance.function.index()]), &[], Ty::Pointer)
            }
            _ => build.push(Op::Slots, &[scope.env], Ty::Pointer),
        };
        let is_on_stack =
            matches!(role, Role::Callee(_)) && (signature.is_rewound || shared.facts.of(instance.function).is_pure());
        let placed = |(&slot, &shape): (&Slot, &SmallShape)| {
            (slot, (shape, is_on_stack.then(|| build.push(Op::Scratch(shape.count() as u32), &[], Ty::Pointer))))
        };
        let small_variables = shared.facts.small_variables[signature.instance.index()].iter().map(placed).collect();
        let passed_functions = scope.passed_functions();
        let (state, statement, loops, report) = Default::default();
        let (calls_left, leave, finish) =
            (build.param(Block(0), 1), build.new_block(&[Ty::Int]), build.new_block(&outcome));
        let is_cautious = signature.is_cautious;
        let mut translator = Self {
            shared,
            instance,
            role,
            is_cautious,
            is_rewound: signature.is_rewound,
            assumptions,
            build,
            scope,
            slots,
            calls_left,
            passed_functions,
            small_variables,
            narrow_variables: Vec::new(),
            state,
            statement,
            loops,
            leave,
            finish,
            report,
        };
        translator.begin_statement(DECLINED);
        translator
    }

    /// Commits, and leaves with a result.
    pub(super) fn finish_with(&mut self, mut result: Value, visible: Option<bool>) -> Stop {
        if self.build.ty(result) == Ty::Any && !self.build.function.is_uncounted(result) {
            result = self.build.push_array(ArrayOp::Hold, &[result], Ty::Any);
        }
        self.commit();
        self.report.has_finished = true;
        self.loops.note_return();
        if self.is_callee() || self.role == Role::Direct {
            self.build.jump(self.finish, &[result]);
            return Stop;
        }
        if let Some(visible) = visible {
            let flag = self.build.int(visible);
            self.build.call(Helper::Visible, &[flag]);
        }
        self.store_hidden(self.shared.typed.plan.result_slot(self.function()), result, false);
        let finished = self.build.int(FINISHED);
        self.build.end(Terminator::Return(vec![finished]));
        Stop
    }

    /// Gives a variable of a callee its first value, which is no effect that boxed code could see.
    fn initialise(&mut self, slot: Slot, value: super::repr::Repr) -> Flow<()> {
        match self.begin_small_store(&self.shared.functions.get(self.function()).body, slot, value)? {
            Some(store) => self.finish_small_store(store),
            None => self.store(self.shared.functions.variable(slot), slot, value),
        }
        self.commit();
        self.begin_statement(DECLINED);
        Ok(())
    }

    /// Fills the slots of a callee's formals.
    fn bind(&mut self, signature: &Signature) -> Flow<()> {
        let (function, source) = (self.function(), self.shared.functions.get(self.function()));
        let slots = (0..source.names.len() as u32).map(|index| Slot { function, index });
        self.state = slots.clone().map(|slot| (slot, Entry { repr: None, held: Held::Plain })).collect();
        let values = self.build.function[Block(0)].params[1 + signature.scope.types().len()..].to_vec();
        let (mut values, mut small) = (values.as_slice(), Vec::new());
        for (slot, form) in slots.clone().zip(&signature.params) {
            match *form {
                Some(Form::Function { function, scope }) => {
                    self.passed_functions.insert(slot, (function, Scope::assemble(&mut values, scope)));
                    self.mark_function(slot);
                }
                Some(form) if self.small_shape(slot).is_some() => small.push((slot, form.assemble(&mut values))),
                Some(form) => self.store(self.shared.functions.variable(slot), slot, form.assemble(&mut values)),
                None => {
                    let missing = self.build.any(bits::MISSING);
                    self.store_hidden(slot.index, missing, false);
                }
            }
        }
        self.commit();
        self.begin_statement(DECLINED);
        small.into_iter().try_for_each(|(slot, value)| self.initialise(slot, value))?;
        if self.shared.facts.of(function).has_callees {
            let cost = self.build.int(1 + self.shared.typed.plan.slot_counts[function.index()] / SLOTS_PER_CALL);
            self.calls_left = self.build.binary(Binary::Subtract, self.calls_left, cost);
            let has_room = self.build.compare_bits(Compare::Greater, self.calls_left, 0);
            self.build.function.depth_check = Some(has_room);
            self.build.require(has_room);
            self.poll();
        }
        self.inherit()?;
        let absent = slots.zip(&source.defaults).zip(&signature.params).filter(|(_, form)| form.is_none());
        absent
            .filter_map(|((slot, default), _)| Some((slot, default.as_ref()?)))
            .try_for_each(|(slot, default)| self.take_default(signature.instance, slot, default))
    }

    /// Evaluates a default at once, where nobody could tell.
    fn take_default(&mut self, instance: InstanceId, slot: Slot, default: &Expr<'a>) -> Flow<()> {
        let (functions, effects, reads) =
            (self.shared.functions, self.shared.facts.of(self.function()), self.reads_of(default));
        let mut assigns_to_those = |part: &Expr<'_>| part.assigned_slot().is_some_and(|slot| reads.contains(&slot));
        let may_change = !reads.is_empty()
            && (!self.is_rewound && effects.may_hand_over_to_anything()
                || !effects.writes.is_disjoint(&reads)
                || functions[self.function()].body.any(&mut assigns_to_those));
        let is_needless = self.may_not_end(default) && !is_strict(functions, self.shared.library, slot);
        if self.has_effects(default) || may_change || is_needless {
            return Err(self.give_up(default, "when this default is evaluated matters"));
        }
        let value = self.argument(default, instance, slot)?;
        self.initialise(slot, value)
    }

    /// Gives the locals that start as outer variables their values at once, where those cannot change meanwhile.
    fn inherit(&mut self) -> Flow<()> {
        let (functions, effects) = (self.shared.functions, self.shared.facts.of(self.function()).clone());
        let is_steady =
            |outer: &Variable<'a>| !effects.is_opaque && outer.slot.is_some_and(|slot| !effects.writes.contains(&slot));
        for (slot, outer) in functions.inherited(self.function()).into_iter().filter(|(_, outer)| is_steady(outer)) {
            let value = self.read(&functions.get(self.function()).body, outer, &Type::Any)?;
            self.initialise(slot, value)?;
        }
        Ok(())
    }

    /// Writes the blocks that a callee leaves through. Its status is 0, `UNBOUND`, or a call for boxed code to resume.
    fn write_epilogues(&mut self, result: Form) {
        self.build.block = self.finish;
        self.build.push_array(ArrayOp::DropLocals(Vec::new()), &[self.slots], Ty::Void);
        let succeeded = self.build.any(0);
        self.build.end(Terminator::Return(vec![succeeded, self.build.param(self.finish, 0)]));

        self.build.block = self.leave;
        let nothing = self.build.push(Op::Unused, &[], result.outcome_type());
        if !self.can_start_over() {
            let outcome = self.build.param(self.leave, 0);
            let has_begun = self.build.compare_bits(Compare::NotEqual, outcome, DECLINED as u64);
            let (declining, count) =
                (self.build.branch(has_begun), self.shared.typed.plan.slot_counts[self.function().index()]);
            let held: Vec<Value> = (0..count)
                .map(|index| self.build.push(Op::LoadSlot(self.hidden(index)), &[self.slots], Ty::Any))
                .collect();
            let [locals, _] = self.build.array(&held);
            let suspended = self.helper(Helper::Suspend, &[self.function().0], &[locals, outcome]);
            self.build.end(Terminator::Return(vec![suspended, nothing]));
            self.build.block = declining;
        }
        self.build.push_array(ArrayOp::DropLocals(Vec::new()), &[self.slots], Ty::Void);
        let declined = self.build.any(bits::UNBOUND);
        self.build.end(Terminator::Return(vec![declined, nothing]));
    }
}
