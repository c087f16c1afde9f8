//! Translates the resolved tree to the array IR, with a guard for each prediction and a way back to boxed code.

mod arguments;
mod arrays;
mod boxing;
mod branches;
mod builtins;
mod calls;
mod complex;
mod declarations;
mod direct;
mod draws;
mod elementwise;
mod entries;
mod expressions;
mod labels;
mod library;
mod loops;
mod named;
mod narrow;
mod planes;
mod ranges;
mod rearranged;
mod records;
mod replacements;
mod repr;
mod scopes;
mod small;
mod state;
mod statements;
mod subscripts;
mod text;
mod turns;
mod unrolled;
mod updates;
mod variables;
mod views;

use std::collections::{BTreeMap, BTreeSet, HashMap};

pub use direct::direct_entry;
pub use entries::{Signature, callee, island};
use loops::Loops;
use raot_abi::bits;
use raot_abi::typed::DECLINED;
use raot_syntax::Span;
pub use repr::Form;
use scopes::Scope;
pub use scopes::ScopeForm;
use state::State;

use super::Specialiser;
use super::assumptions::List;
use super::facts::SmallShape;
use crate::hir::{Expr, ExprId, FunctionId, Slot};
use crate::infer::{Instance, Type};
use crate::ir::{self, ArrayOp, Block, Builder, Helper, Op, Terminator, Ty, Value};
use crate::lower::Resume;

/// Control does not go on from here: it has jumped, returned or gone back to boxed code.
struct Stop;

type Flow<T> = Result<T, Stop>;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A loop, entered from boxed code at the start of a turn.
    Loop(ExprId),
    /// A function's body, entered from its boxed code.
    Body,
    /// An expression without other effects than draws.
    Expression,
    /// A function that typed code calls, with its variables on the stack and its result in this form.
    Callee(Form),
    /// The way from the runtime to such a function.
    Direct,
}

pub struct Translated {
    pub code: ir::Function,
    pub report: Report,
}

#[derive(Clone, Default)]
pub struct Report {
    /// Whether it can do more than decline.
    pub has_finished: bool,
    /// Whether it has taken a vector of unknown mode for doubles.
    pub has_guessed: bool,
    /// Whether it calls a function that leaves some path to boxed code.
    pub may_give_up: bool,
    pub scalar_operations: u32,
    /// Those on short vectors and small matrices in registers.
    pub small_operations: u32,
    pub resumes: BTreeSet<Resume>,
    /// Where and why it goes back to boxed code for certain.
    pub refusals: Vec<(Span, String)>,
}

/// What an expression's consumer asks of it.
#[derive(Clone, Copy, Default)]
struct Demand {
    /// Names and other attributes of the value cannot show.
    is_nameless: bool,
    /// Whole numbers should stay integers, as a subscript will be made of them.
    is_index: bool,
    /// It is the subscript itself, where `-0` is 0.
    is_subscript: bool,
}

impl Demand {
    const WHOLE: Self = Self { is_nameless: false, is_index: false, is_subscript: false };
    const NUMBERS: Self = Self { is_nameless: true, ..Self::WHOLE };
    const SUBSCRIPT: Self = Self { is_nameless: true, is_index: true, is_subscript: true };
}

/// The statement being written. Until it commits, boxed code can run it again from its start.
#[derive(Clone, Default)]
struct Statement {
    /// The outcome that sends boxed code there.
    restart: i64,
    /// The hidden slots that hold the results of its effects, so that boxed code does not repeat those, each with
    /// whether it may hold an object.
    saved: Vec<(u32, bool)>,
    /// What it has read, which a later effect must not change.
    reads: BTreeSet<Slot>,
}

struct Translator<'a, 's, 't> {
    shared: &'t mut Specialiser<'a, 's>,
    instance: &'s Instance,
    role: Role,
    /// Whether a vector of unknown mode may be integer too, at the price of a branch for each element.
    is_cautious: bool,
    /// It draws random numbers, which are taken back if it cannot go on.
    is_rewound: bool,
    assumptions: List,
    build: Builder,
    /// An island's frame, or a callee's enclosure.
    scope: Scope,
    slots: Value,
    calls_left: Value,
    /// The formals that hold a function without a closure, with what encloses that.
    passed_functions: BTreeMap<Slot, (FunctionId, Scope)>,
    /// Each with its place on the stack, where it has no object.
    small_variables: HashMap<Slot, (SmallShape, Option<Value>)>,
    /// The logical vectors that may stay a bit wide.
    narrow_variables: Vec<Slot>,
    state: State,
    statement: Statement,
    loops: Loops<'a>,
    /// Takes an outcome, records where the open loops have got to, and leaves.
    leave: Block,
    /// Takes the result of a callee.
    finish: Block,
    report: Report,
}

impl<'a, 's> Translator<'a, 's, '_> {
    fn function(&self) -> FunctionId {
        self.instance.function
    }

    fn is_callee(&self) -> bool {
        matches!(self.role, Role::Callee(_))
    }

    /// Whether boxed code can simply start over, as nothing that it could see has happened.
    fn can_start_over(&self) -> bool {
        matches!(self.role, Role::Expression | Role::Direct)
            || self.is_rewound
            || self.is_callee() && self.shared.facts.of(self.function()).is_pure()
    }

    fn may_draw(&self) -> bool {
        self.is_rewound || !self.can_start_over()
    }

    fn predicted(&self, expr: &Expr<'a>) -> &'s Type {
        self.instance.types.get(&expr.id).unwrap_or(&Type::Any)
    }

    fn outcome_for(&mut self, resume: Resume) -> i64 {
        if self.can_start_over() {
            return DECLINED;
        }
        self.report.resumes.insert(resume);
        resume.outcome()
    }

    fn begin_statement(&mut self, restart: i64) {
        self.statement = Statement { restart, ..Statement::default() };
        self.build.exit = self.build.aside(&[], |build| Terminator::Jump(self.leave, vec![build.int(restart)]));
    }

    /// After this the statement cannot be run again, so nothing may fail before the next one begins.
    fn commit(&mut self) {
        let saved = std::mem::take(&mut self.statement.saved);
        self.clear_hidden(&saved);
        self.mark(ArrayOp::Commit);
    }

    fn mark(&mut self, op: ArrayOp) {
        self.build.push_array(op, &[], Ty::Void);
    }

    fn hidden(&self, index: u32) -> Slot {
        Slot { function: self.function(), index }
    }

    fn store_hidden(&mut self, index: u32, value: Value, replaces_object: bool) {
        self.build.push_array(
            ArrayOp::Keep { slot: self.hidden(index), replaces_object },
            &[self.slots, value],
            Ty::Void,
        );
    }

    fn clear_hidden(&mut self, slots: &[(u32, bool)]) {
        let unbound = self.build.any(bits::UNBOUND);
        slots.iter().for_each(|&(index, holds_object)| self.store_hidden(index, unbound, holds_object));
    }

    /// Leaves an interrupt to boxed code, where the program is built to notice one.
    fn poll(&mut self) {
        if self.shared.typed.plan.is_interruptible {
            let is_undisturbed = self.build.push(Op::IsUndisturbed, &[], Ty::Bool);
            self.build.require(is_undisturbed);
        }
    }

    /// Leaves the statement to boxed code.
    fn give_up(&mut self, expr: &Expr<'a>, reason: impl Into<String>) -> Stop {
        self.report.refusals.push((expr.syntax.span, reason.into()));
        self.build.jump(self.build.exit, &[]);
        Stop
    }

    /// Calls a helper with the environment, then these numbers, then these values.
    fn helper(&mut self, helper: Helper, numbers: &[u32], values: &[Value]) -> Value {
        let mut args = vec![self.scope.env];
        args.extend(numbers.iter().map(|&number| self.build.int(number)));
        args.extend(values);
        self.build.call(helper, &args)
    }

    /// Borrows a constant of the image.
    fn constant(&mut self, node: u32) -> Value {
        self.build.push(Op::Literal(node), &[self.scope.env], Ty::Any)
    }
}
