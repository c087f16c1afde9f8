//! Lowers the resolved tree to boxed code, which implements all of R. Typed code falls back on it.
//!
//! Variables stay in their frame. Each helper takes over the values that it is given, so the only values to release
//! on an error edge are the operands that wait while a later one is computed.

mod assign;
mod calls;
mod control;
mod islands;
mod plan;

use std::collections::HashMap;

pub use plan::{Island, Plan, Resume};
use raot_abi::bits;
use raot_abi::image;
use raot_syntax::Span;

use crate::hir::{Expr, FunctionId, Kind, Unit, Variable};
use crate::ir::UnitCode;
use crate::ir::image::{ImageBuilder, immediate};
use crate::ir::{Block, Builder, Compare, Function, Helper, Terminator, Ty, Value};
use crate::library::Library;
use crate::resolve::survey::Survey;
use crate::source::failure::Failure;

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Value,
    /// It is the result of the code, so its visibility matters too.
    Result,
    Discard,
}

/// A function of the library or of an installed package, which has no typed code.
pub fn definition(
    symbol: String,
    unit: &Unit<'_>,
    library: &Library,
    survey: &Survey<'_>,
) -> Result<UnitCode, Failure> {
    let (mut image, plan) = (ImageBuilder::new(None), &Plan::default());
    let boxed = Lowering { unit, library, survey, plan, image: &mut image, code: Vec::new() }.run();
    UnitCode::new(symbol, &image, crate::ir::Module { boxed, ..Default::default() })
}

/// What all the code of one unit shares.
pub struct Lowering<'a, 's, 'i> {
    pub unit: &'s Unit<'a>,
    pub library: &'s Library,
    pub survey: &'s Survey<'a>,
    pub plan: &'s Plan,
    pub image: &'s mut ImageBuilder<'i>,
    pub code: Vec<Function>,
}

impl<'a> Lowering<'a, '_, '_> {
    pub fn run(mut self) -> Vec<Function> {
        for id in self.unit.ids() {
            let function = &self.unit[id];
            let defaults = function
                .defaults
                .iter()
                .map(|default| default.as_ref().map_or(image::Operand::Empty, |expr| self.delay(id, expr)));
            let defaults = defaults.collect();
            let code = match &function.body.kind {
                Kind::Block(statements) if self.unit.is_program && id.0 == 0 => {
                    let mut last_end = None;
                    for statement in statements {
                        let span = statement.syntax.span;
                        let (code, position) =
                            (self.compile(id, statement, Role::Statement), self.image.position(span));
                        let end =
                            self.image.position(Span { start: span.end.saturating_sub(1).max(span.start), ..span });
                        let shares_line = last_end.replace(end) == Some(position);
                        self.image.image.statements.push(image::Statement { code, position, shares_line });
                    }
                    self.code.push(Emitter::empty());
                    self.code.len() as u32 - 1
                }
                _ => self.compile(id, &function.body, Role::Body),
            };
            let described = image::Function {
                names: function.names.iter().map(|name| self.image.string(name)).collect(),
                slots: self.plan.slot_counts.get(id.index()).copied().unwrap_or(function.slot_count),
                defaults,
                body: self.image.node(function.body.syntax),
                code,
                parent: function.parent.map(|parent| parent.0),
                reads_dispatch: function.reads_dispatch,
            };
            self.image.image.functions.push(described);
        }
        self.code
    }

    /// An argument that the callee evaluates when it needs it.
    fn delay(&mut self, function: FunctionId, expr: &Expr<'a>) -> image::Operand {
        match expr.kind {
            Kind::Constant(literal) => image::Operand::Constant { node: self.image.node(literal) },
            Kind::Variable(variable) => image::Operand::Variable {
                node: self.image.node(expr.syntax),
                variable: self.image.variable(variable, expr.syntax.span),
            },
            _ => image::Operand::Thunk {
                node: self.image.node(expr.syntax),
                code: self.compile(function, expr, Role::Argument),
            },
        }
    }

    /// Gives the number of the code.
    fn compile(&mut self, function: FunctionId, expr: &Expr<'a>, role: Role) -> u32 {
        let number = self.code.len();
        self.code.push(Function::default());
        let kind = ["", ".argument", ".statement"][role as usize];
        let build =
            Builder::new(format!("{}{kind}.{number}", self.unit[function].name), &[Ty::Any, Ty::Int], &[Ty::Any]);
        let frame = build.param(Block(0), 0);
        let (waiting, loops, labels) = Default::default();
        let mut emitter = Emitter { unit: self, build, frame, function, role, waiting, loops, labels, failure: None };
        if role == Role::Body {
            emitter.enter_body(expr);
        }
        let result = emitter.expr(expr, Use::Result);
        emitter.build.end(Terminator::Return(vec![result]));
        self.code[number] = emitter.build.function;
        number as u32
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Body,
    Argument,
    Statement,
}

/// A value that is held while others are computed, with the block that releases it and fails.
struct Waiting {
    value: Value,
    cleanup: Option<Block>,
}

struct LoopTargets {
    next: Block,
    exit: Block,
    /// How many values were waiting outside the loop.
    waiting: usize,
    /// The way out of the body for a failure, which may be a `break` in an argument.
    failure: Option<Block>,
}

/// Emits one body, argument or top-level statement.
struct Emitter<'a, 's, 'i, 'l> {
    unit: &'l mut Lowering<'a, 's, 'i>,
    build: Builder,
    frame: Value,
    function: FunctionId,
    role: Role,
    waiting: Vec<Waiting>,
    loops: Vec<LoopTargets>,
    labels: HashMap<Resume, Block>,
    failure: Option<Block>,
}

impl<'a> Emitter<'a, '_, '_, '_> {
    fn empty() -> Function {
        let mut build = Builder::new("nothing".to_owned(), &[Ty::Any, Ty::Int], &[Ty::Any]);
        let null = build.any(bits::NULL);
        build.end(Terminator::Return(vec![null]));
        build.function
    }

    /// Calls a helper with the frame, then these numbers, then these values.
    fn helper(&mut self, helper: Helper, numbers: &[u32], values: &[Value]) -> Value {
        let mut args = vec![self.frame];
        args.extend(numbers.iter().map(|&number| self.build.int(number)));
        args.extend(values);
        self.build.call(helper, &args)
    }

    /// The same, with the error edge.
    fn checked(&mut self, helper: Helper, numbers: &[u32], values: &[Value]) -> Value {
        let result = self.helper(helper, numbers, values);
        self.check(result)
    }

    fn check(&mut self, result: Value) -> Value {
        let failed = if self.build.ty(result) == Ty::Any { bits::FAILED } else { u64::MAX };
        let succeeded = self.build.compare_bits(Compare::NotEqual, result, failed);
        let exit = self.failure_block(self.waiting.len());
        self.build.guard(succeeded, exit);
        result
    }

    /// Releases the first `count` waiting values, and fails.
    fn failure_block(&mut self, count: usize) -> Block {
        if let Some(block) =
            self.loops.iter().rev().take_while(|targets| targets.waiting == count).find_map(|targets| targets.failure)
        {
            return block;
        }
        let Some(last) = count.checked_sub(1) else {
            let fail = |build: &mut Builder| Terminator::Return(vec![build.any(bits::FAILED)]);
            let block = self.failure.unwrap_or_else(|| self.build.aside(&[], fail));
            return *self.failure.insert(block);
        };
        if let Some(block) = self.waiting[last].cleanup {
            return block;
        }
        let (value, rest) = (self.waiting[last].value, self.failure_block(last));
        let block = self.build.aside(&[], |build| {
            build.release(value);
            Terminator::Jump(rest, Vec::new())
        });
        *self.waiting[last].cleanup.insert(block)
    }

    fn is_counted(&self, value: Value) -> bool {
        self.build.function.constant_of(value).is_none()
    }

    fn release(&mut self, value: Value) {
        if self.is_counted(value) {
            self.build.release(value);
        }
    }

    /// Runs `more` while `values` are held.
    fn holding<T>(&mut self, values: &[Value], more: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.waiting.len();
        let counted: Vec<Value> = values.iter().copied().filter(|&value| self.is_counted(value)).collect();
        self.waiting.extend(counted.into_iter().map(|value| Waiting { value, cleanup: None }));
        let result = more(self);
        self.waiting.truncate(outer);
        result
    }

    /// Computes several operands in order.
    fn operands<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut compute: impl FnMut(&mut Self, T) -> Value,
    ) -> Vec<Value> {
        let outer = self.waiting.len();
        let mut values = Vec::new();
        for item in items {
            let value = compute(self, item);
            values.push(value);
            if self.is_counted(value) {
                self.waiting.push(Waiting { value, cleanup: None });
            }
        }
        self.waiting.truncate(outer);
        values
    }

    fn set_visible(&mut self, usage: Use, visible: bool) {
        if usage == Use::Result {
            let flag = self.build.int(visible);
            self.build.call(Helper::Visible, &[flag]);
        }
    }

    fn null(&mut self) -> Value {
        self.build.any(bits::NULL)
    }

    fn value(&mut self, expr: &Expr<'a>) -> Value {
        self.expr(expr, Use::Value)
    }

    /// Gives an owned value, or `NULL` for one that is discarded.
    fn expr(&mut self, expr: &Expr<'a>, usage: Use) -> Value {
        self.mark(Resume::Before(expr.id));
        self.build.offset = expr.syntax.span.start;
        let value = match &expr.kind {
            Kind::Constant(literal) => {
                self.set_visible(usage, true);
                immediate(literal).map(|bits| self.build.any(bits)).unwrap_or_else(|| {
                    let node = self.unit.image.node(literal);
                    self.helper(Helper::Constant, &[node], &[])
                })
            }
            Kind::Variable(variable) => {
                self.set_visible(usage, true);
                self.load(*variable, expr)
            }
            Kind::Function(function) => {
                self.set_visible(usage, true);
                self.helper(Helper::Closure, &[function.0], &[])
            }
            Kind::Parenthesis(inner) => {
                let value = self.value(inner);
                self.set_visible(usage, true);
                value
            }
            Kind::Block(statements) => return self.block(statements, usage),
            Kind::If { test, then, otherwise } => {
                return self.conditional(expr, test, [Some(then), otherwise.as_deref()], usage);
            }
            Kind::ShortCircuit { stop_at, left, right } => {
                let value = self.short_circuit(expr, *stop_at, left, right);
                self.set_visible(usage, true);
                return value;
            }
            Kind::Switch { subject, arms } => return self.switch(expr, subject, arms, usage),
            Kind::Loop(looping) => {
                self.looping(expr, looping);
                self.set_visible(usage, false);
                self.null()
            }
            Kind::Break | Kind::Next => self.leave_turn(matches!(expr.kind, Kind::Next)),
            Kind::Return(value) => self.return_value(value),
            Kind::Assign { target, value } => return self.assign(expr, target, value, usage),
            Kind::Call(call) => self.call_unless_typed(expr, usage, |emitter| emitter.call(expr, call, usage)),
        };
        self.settle(value, usage)
    }

    fn settle(&mut self, value: Value, usage: Use) -> Value {
        if usage != Use::Discard {
            return value;
        }
        self.release(value);
        self.null()
    }

    fn load(&mut self, variable: Variable<'a>, expr: &Expr<'a>) -> Value {
        let index = self.unit.image.variable(variable, expr.syntax.span);
        match variable.slot.filter(|_| variable.depth == 0) {
            Some(slot) => self.checked(Helper::LoadLocal, &[slot.index, index], &[]),
            None => self.checked(Helper::Load, &[index], &[]),
        }
    }

    fn block(&mut self, statements: &[Expr<'a>], usage: Use) -> Value {
        let Some((last, others)) = statements.split_last() else {
            self.set_visible(usage, true);
            return self.null();
        };
        for statement in others {
            self.expr(statement, Use::Discard);
        }
        self.expr(last, usage)
    }
}
