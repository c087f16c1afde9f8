//! The state of one typed function while it is written, and its ways back to boxed code.

use std::collections::{BTreeSet, HashMap};

use raot_abi::bits;
use raot_abi::image::{Assumption, Expect};
use raot_abi::typed::DECLINED;
use raot_syntax::Span;

use super::loops::{LoopPlan, OpenLoop};
use super::repr::Form;
use super::state::State;
use super::{Resume, Specialiser};
use crate::hir::{Expr, ExprId, FunctionId, Slot, Variable};
use crate::infer::{Instance, InstanceId, Type};
use crate::ir::{Block, Builder, Compare, Helper, Op, Terminator, Ty, Value};

/// Control does not go on from here: it has jumped, returned or gone back to boxed code.
pub struct Stop;

pub type Flow<T> = Result<T, Stop>;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A loop, entered from boxed code at the start of a turn.
    Loop(ExprId),
    /// A function's body, entered from its boxed code.
    Body,
    /// An expression without effects.
    Expression,
    /// A function that typed code calls, with its variables on the stack and its result in this form.
    Callee(Form),
}

/// What an expression's consumer asks of it.
#[derive(Clone, Copy, Default)]
pub struct Demand {
    /// Names and other attributes of the value cannot show.
    pub is_nameless: bool,
    /// Whole numbers should stay integers, as a subscript will be made of them.
    pub is_index: bool,
    /// It is the subscript itself, where `-0` is 0.
    pub is_subscript: bool,
}

impl Demand {
    pub const WHOLE: Self = Self { is_nameless: false, is_index: false, is_subscript: false };
    pub const NUMBERS: Self = Self { is_nameless: true, ..Self::WHOLE };
    pub const SUBSCRIPT: Self = Self { is_nameless: true, is_index: true, is_subscript: true };
}

/// The statement being written. Until it commits, boxed code can run it again from its start.
#[derive(Clone, Default)]
pub struct Statement {
    /// The outcome that sends boxed code there.
    pub restart: i64,
    /// Temporaries, released when it ends.
    pub owned: Vec<Value>,
    /// The hidden slots that hold the results of its effects, so that boxed code does not repeat those, each with
    /// whether it may be counted.
    pub saved: Vec<(u32, bool)>,
    /// What it has read, which a later effect must not change.
    pub reads: BTreeSet<Slot>,
    exit: Option<(Vec<Value>, Block)>,
}

/// What typed code would gain over boxed code.
#[derive(Clone, Copy, Default)]
pub struct Work {
    pub scalar_operations: u32,
    pub builtin_calls: u32,
    pub typed_calls: u32,
    pub fused_operations: u32,
    pub rewrites: u32,
}

pub struct Translator<'a, 's, 't> {
    pub shared: &'t mut Specialiser<'a, 's>,
    pub instance: &'s Instance,
    pub function: FunctionId,
    pub role: Role,
    /// Whether a vector of unknown mode may be integer too, at the price of a branch for each element.
    pub is_cautious: bool,
    pub has_guessed: bool,
    pub build: Builder,
    /// An island's frame, or a callee's enclosure.
    pub env: Value,
    pub slots: Value,
    pub calls_left: Value,
    pub state: State,
    pub statement: Statement,
    /// Takes an outcome, records where the open loops have got to, and leaves.
    pub leave: Block,
    /// Takes the result of a callee.
    pub finish: Block,
    pub has_finished: bool,
    pub loops: Vec<OpenLoop>,
    pub loop_plans: HashMap<ExprId, LoopPlan<'a>>,
    /// The slots of a callee that may hold a reference.
    pub counted: BTreeSet<u32>,
    pub assumptions: usize,
    pub resumes: BTreeSet<Resume>,
    pub work: Work,
    /// Where and why it goes back to boxed code for certain.
    pub refusals: Vec<(Span, String)>,
}

impl<'a, 's, 't> Translator<'a, 's, 't> {
    pub fn new(
        shared: &'t mut Specialiser<'a, 's>,
        instance: InstanceId,
        role: Role,
        name: String,
        params: &[Ty],
        assumptions: usize,
    ) -> Self {
        let instance = &shared.prediction[instance];
        let outcome = if let Role::Callee(form) = role { form.types() } else { Vec::new() };
        let results = [&[if outcome.is_empty() { Ty::Int } else { Ty::Any }], &outcome[..]].concat();
        let mut build = Builder::new(name, &[&[Ty::Any, Ty::Int], params].concat(), &results);
        let (env, calls_left) = (build.param(Block(0), 0), build.param(Block(0), 1));
        let slots = match role {
            Role::Callee(_) => {
                build.push(Op::Locals(shared.plan.slot_counts[instance.function.index()]), &[], Ty::Pointer)
            }
            _ => build.push(Op::Slots, &[env], Ty::Pointer),
        };
        Self {
            shared,
            instance,
            function: instance.function,
            role,
            is_cautious: false,
            has_guessed: false,
            leave: build.new_block(&[Ty::Int]),
            finish: build.new_block(&outcome),
            build,
            env,
            slots,
            calls_left,
            state: State::new(),
            statement: Statement::default(),
            has_finished: false,
            loops: Vec::new(),
            loop_plans: HashMap::new(),
            counted: BTreeSet::new(),
            assumptions,
            resumes: BTreeSet::new(),
            work: Work::default(),
            refusals: Vec::new(),
        }
    }

    pub fn is_callee(&self) -> bool {
        matches!(self.role, Role::Callee(_))
    }

    /// Whether boxed code can simply start over, as nothing that it could see has happened.
    pub fn can_start_over(&self) -> bool {
        self.role == Role::Expression || self.is_callee() && self.shared.facts.of(self.function).is_pure()
    }

    pub fn predicted(&self, expr: &Expr<'a>) -> &'s Type {
        self.instance.types.get(&expr.id).unwrap_or(&Type::Any)
    }

    pub fn outcome_for(&mut self, resume: Resume) -> i64 {
        if self.can_start_over() {
            return DECLINED;
        }
        self.resumes.insert(resume);
        resume.outcome()
    }

    pub fn begin_statement(&mut self, restart: i64) {
        self.statement = Statement { restart, ..Statement::default() };
    }

    pub fn release_temporaries(&mut self, keep: usize) {
        for value in self.statement.owned.split_off(keep) {
            self.build.release(value);
        }
    }

    /// After this the statement cannot be run again, so no guard may follow before the next one begins.
    pub fn commit(&mut self) {
        self.release_temporaries(0);
        let saved = std::mem::take(&mut self.statement.saved);
        self.clear_hidden(&saved);
    }

    pub fn hidden(&self, index: u32) -> Slot {
        Slot { function: self.function, index }
    }

    /// Replaces what a hidden slot holds.
    pub fn store_hidden(&mut self, index: u32, value: Value, may_be_counted: bool) {
        let slot = self.hidden(index);
        let old = may_be_counted.then(|| self.build.push(Op::LoadSlot(slot), &[self.slots], Ty::Any));
        self.build.push(Op::StoreSlot(slot), &[self.slots, value], Ty::Void);
        old.into_iter().for_each(|old| self.build.release(old));
    }

    pub fn clear_hidden(&mut self, slots: &[(u32, bool)]) {
        let unbound = self.build.any(bits::UNBOUND);
        slots.iter().for_each(|&(index, may_be_counted)| self.store_hidden(index, unbound, may_be_counted));
    }

    /// A reference for the caller to keep: the statement's own if it has one, or else a new one.
    pub fn take_reference(&mut self, value: Value) {
        match self.statement.owned.iter().position(|&owned| owned == value) {
            Some(position) => _ = self.statement.owned.remove(position),
            None if self.build.function.constant_of(value).is_some() => {}
            None => self.build.retain(value),
        }
    }

    pub fn exit(&mut self) -> Block {
        if let Some((_, block)) = self.statement.exit.as_ref().filter(|(owned, _)| *owned == self.statement.owned) {
            return *block;
        }
        let (owned, restart, leave) = (self.statement.owned.clone(), self.statement.restart, self.leave);
        let block = self.build.aside(&[], |build| {
            owned.iter().for_each(|&value| build.release(value));
            Terminator::Jump(leave, vec![build.int(restart)])
        });
        self.statement.exit.insert((owned, block)).1
    }

    pub fn guard(&mut self, condition: Value) {
        if self.build.function.constant_of(condition) != Some(1) {
            let exit = self.exit();
            self.build.guard(condition, exit);
        }
    }

    /// Leaves an interrupt to boxed code, where the program is built to notice one.
    pub fn poll(&mut self) {
        if self.shared.plan.is_interruptible {
            let is_undisturbed = self.build.push(Op::IsUndisturbed, &[], Ty::Bool);
            self.guard(is_undisturbed);
        }
    }

    pub fn guard_bits(&mut self, compare: Compare, value: Value, bits: u64) {
        let condition = self.build.compare_bits(compare, value, bits);
        self.guard(condition);
    }

    pub fn guard_compare(&mut self, compare: Compare, left: Value, right: Value) {
        let condition = self.build.compare(compare, left, right);
        self.guard(condition);
    }

    pub fn in_range(&mut self, value: Value, low: i64, high: i64) -> Value {
        if let Some(constant) = self.build.function.constant_of(value) {
            return self.build.bool((low..=high).contains(&constant));
        }
        let (low, high) = (self.build.int(low), self.build.int(high));
        self.build.push(Op::InRange, &[value, low, high], Ty::Bool)
    }

    pub fn guard_range(&mut self, value: Value, low: i64, high: i64) {
        let condition = self.in_range(value, low, high);
        self.guard(condition);
    }

    /// Takes over the result of a helper that declines with `FAILED`.
    pub fn adopt(&mut self, result: Value) -> Value {
        self.guard_bits(Compare::NotEqual, result, bits::FAILED);
        self.statement.owned.push(result);
        result
    }

    /// Leaves the statement to boxed code.
    pub fn give_up(&mut self, expr: &Expr<'a>, reason: impl Into<String>) -> Stop {
        self.refusals.push((expr.syntax.span, reason.into()));
        let exit = self.exit();
        self.build.jump(exit, &[]);
        Stop
    }

    /// Calls a helper with the environment, then these numbers, then these values.
    pub fn helper(&mut self, helper: Helper, numbers: &[u32], values: &[Value]) -> Value {
        let mut args = vec![self.env];
        args.extend(numbers.iter().map(|&number| self.build.int(number)));
        args.extend(values);
        self.build.call(helper, &args)
    }

    /// Has the island's entry check something about a name.
    pub fn assume(&mut self, variable: Variable<'a>, expect: Expect) {
        if variable.depth == 0 && (variable.slot.is_none() || expect == Expect::InPlace) {
            return;
        }
        // A callee's assumptions are checked from its enclosure.
        let depth = variable.depth.saturating_sub(u32::from(self.is_callee()));
        let assumption = Assumption {
            variable: self.shared.image.variable(Variable { depth, ..variable }, Span::default()),
            expect,
        };
        let list = &mut self.shared.image.image.assumptions[self.assumptions];
        if !list.contains(&assumption) {
            list.push(assumption);
        }
    }
}
