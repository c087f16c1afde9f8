//! Fits a function to one shape of call: `...` becomes formals, and what the call decides is folded.

mod dispatch;

use std::collections::{HashMap, HashSet};

use raot_syntax as ast;

use super::Origin;
use crate::hir::{
    Argument, Call, Callee, Expr, ExprId, Function, FunctionId, Head, Kind, Loop, Operand, Slot, Step, Target,
    Variable, positional,
};
use crate::primitives::{Code, Fold, Operation};
use crate::source::syntax::{Maker, string_of};

/// The names of the formals that `...` becomes.
const NUMBERED: [&str; 9] = ["..1", "..2", "..3", "..4", "..5", "..6", "..7", "..8", "..9"];

/// What a copy knows of one argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Passed<'a> {
    Absent,
    Value {
        /// A formal of the caller that took its default counts as missing.
        may_be_missing: bool,
        /// The copy is the same for any function of the program, but its types are not.
        closure: Option<FunctionId>,
    },
    /// These two are built into the copy, and not passed.
    Literal(&'a ast::Kind),
    LibraryFunction(&'a str),
}

impl Passed<'_> {
    pub fn is_built_in(self) -> bool {
        matches!(self, Self::Literal(_) | Self::LibraryFunction(_))
    }
}

/// The formals of a copy, in which those of `...` stand in its place, each with its argument's name.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape<'a> {
    pub formals: Vec<Passed<'a>>,
    pub dots_names: Vec<Option<&'a str>>,
}

impl Function<'_> {
    pub fn dots_position(&self) -> Option<usize> {
        self.formals().iter().position(|&formal| formal == "...")
    }

    /// Whether a copy could run typed where the function cannot.
    pub fn depends_on_its_call(&self) -> bool {
        let mut folds = |expr: &Expr<'_>| matches!(expr.primitive().code, Code::Fold(_));
        self.dots_position().is_some() || self.parts().any(|part| part.any(&mut folds))
    }
}

/// The copy of `root` and of the functions inside it, numbered from `first`.
pub(super) fn fit<'a>(
    [family, program]: [&[&'a Function<'a>]; 2],
    root: FunctionId,
    origin: Origin<'a>,
    shape: &Shape<'a>,
    first: FunctionId,
    next_expr: &mut u32,
) -> Option<Vec<Function<'a>>> {
    let source = family[root.index()];
    (shape.dots_names.len() <= NUMBERED.len()).then_some(())?;
    let (ids, made, changed, assigned, needed, replaced) = Default::default();
    let mut fitter = Fitter {
        family,
        program,
        root,
        origin,
        shape,
        first,
        next_expr,
        ids,
        made,
        changed,
        assigned,
        needed,
        replaced,
        dots: source.dots_position(),
    };
    fitter.note_assignments(root, false);
    fitter.function(root);
    fitter.made.into_iter().collect()
}

struct Fitter<'a, 'f> {
    family: &'f [&'a Function<'a>],
    /// The program's own functions, without copies.
    program: &'f [&'a Function<'a>],
    root: FunctionId,
    origin: Origin<'a>,
    shape: &'f Shape<'a>,
    dots: Option<usize>,
    first: FunctionId,
    next_expr: &'f mut u32,
    ids: HashMap<FunctionId, FunctionId>,
    made: Vec<Option<Function<'a>>>,
    /// Of the root's variables: those that are assigned anywhere, and those that may have been by now.
    changed: HashSet<Slot>,
    assigned: HashSet<Slot>,
    /// Those that may be read as they were passed, and those that have certainly been assigned by now.
    needed: HashSet<Slot>,
    replaced: HashSet<Slot>,
}

/// The `f` of `f <- match.fun(f)`.
fn matched_function(expr: &Expr<'_>) -> Option<Slot> {
    let Kind::Assign { target, value } = &expr.kind else { return None };
    let [matched] =
        positional(&value.as_call().filter(|call| call.primitive().code == Code::Fold(Fold::Function))?.args)?;
    expr.replaced_slot().filter(|_| matches!(matched.kind, Kind::Variable(variable) if variable == target.variable))
}

impl<'a> Fitter<'a, '_> {
    fn note_assignments(&mut self, function: FunctionId, is_inner: bool) {
        for part in self.family[function.index()].parts() {
            part.walk(&mut |expr| {
                if let Kind::Function(inner) = expr.kind {
                    self.note_assignments(inner, true);
                }
                let slot = expr.assigned_slot().filter(|_| !self.matches_known_function(expr));
                self.changed.extend(slot);
                // A default or an inner function runs at any time.
                self.assigned.extend(slot.filter(|_| is_inner || part.id != self.family[function.index()].body.id));
            });
        }
    }

    fn matches_known_function(&self, expr: &Expr<'a>) -> bool {
        let passed = matched_function(expr).and_then(|slot| self.passed(slot));
        matches!(passed, Some(Passed::Value { closure: Some(_), .. } | Passed::LibraryFunction(_)))
    }

    /// The position in the copy of one of the root's slots.
    fn moved(&self, index: u32) -> u32 {
        match self.dots {
            Some(dots) if index as usize > dots => index + self.shape.dots_names.len() as u32 - 1,
            _ => index,
        }
    }

    fn slot(&self, slot: Slot) -> Slot {
        let index = if slot.function == self.root { self.moved(slot.index) } else { slot.index };
        Slot { function: self.ids.get(&slot.function).copied().unwrap_or(slot.function), index }
    }

    /// For a formal of the root other than `...`.
    fn passed(&self, slot: Slot) -> Option<Passed<'a>> {
        let is_formal =
            slot.function == self.root && (slot.index as usize) < self.family[self.root.index()].defaults.len();
        (is_formal && Some(slot.index as usize) != self.dots)
            .then(|| self.shape.formals[self.moved(slot.index) as usize])
    }

    fn function(&mut self, id: FunctionId) -> FunctionId {
        let (source, position) = (self.family[id.index()], self.made.len());
        let copy = FunctionId(self.first.0 + position as u32);
        self.ids.insert(id, copy);
        self.made.push(None);
        let (mut names, mut slot_count) = (source.names.clone(), source.slot_count);
        let (defaults, body) = if id == self.root {
            let body = self.straight_line(&source.body);
            if let Some(dots) = self.dots {
                names.splice(dots..=dots, NUMBERED[..self.shape.dots_names.len()].iter().copied());
                slot_count = self.moved(slot_count);
            }
            (self.root_defaults(), body)
        } else {
            (
                source.defaults.iter().map(|default| Some(self.expr(default.as_ref()?))).collect(),
                self.expr(&source.body),
            )
        };
        let parent = source.parent.map(|parent| self.ids.get(&parent).copied().unwrap_or(parent));
        self.made[position] = Some(Function { parent, names, defaults, body, slot_count, ..*source });
        copy
    }

    /// A default that nothing reads is left out, as typed code evaluates those that remain before the body.
    fn root_defaults(&mut self) -> Vec<Option<Expr<'a>>> {
        let source = self.family[self.root.index()];
        let mut defaults: Vec<Option<Expr<'a>>> = self.shape.formals.iter().map(|_| None).collect();
        self.replaced.clear();
        // Defaults may read each other.
        for _ in &source.defaults {
            for (index, default) in (0..).zip(&source.defaults) {
                let (slot, moved) = (Slot { function: self.root, index }, self.moved(index) as usize);
                let Some(passed) = self.passed(slot).filter(|_| self.needed.contains(&slot)) else { continue };
                if defaults[moved].is_none() {
                    defaults[moved] = match (passed, default) {
                        (Passed::Absent, Some(default)) => Some(self.expr(default)),
                        _ => self.built_in(passed, source.body.syntax),
                    };
                }
            }
        }
        defaults
    }

    fn node(&mut self, kind: Kind<'a>, syntax: &'a ast::Expr) -> Expr<'a> {
        *self.next_expr += 1;
        Expr { id: ExprId(*self.next_expr), kind, syntax }
    }

    fn constant(&mut self, kind: ast::Kind, near: &ast::Expr) -> Expr<'a> {
        let literal = &*Box::leak(Box::new(Maker(near.span).expr(kind)));
        self.node(Kind::Constant(literal), literal)
    }

    fn built_in(&mut self, passed: Passed<'a>, near: &'a ast::Expr) -> Option<Expr<'a>> {
        match passed {
            Passed::Literal(kind) => Some(self.constant(kind.clone(), near)),
            Passed::LibraryFunction(name) => Some(self.node(Kind::Variable(Variable::of_library(name)), near)),
            _ => None,
        }
    }

    /// What was passed for a variable that keeps it.
    fn kept(&self, variable: Variable<'a>) -> Option<Passed<'a>> {
        self.passed(variable.slot.filter(|slot| !self.changed.contains(slot))?)
    }

    fn variable(&mut self, variable: Variable<'a>) -> Variable<'a> {
        self.needed.extend(variable.slot.filter(|slot| !self.replaced.contains(slot)));
        self.renumbered(variable)
    }

    fn renumbered(&self, variable: Variable<'a>) -> Variable<'a> {
        match (variable.slot, self.origin) {
            (Some(slot), _) => Variable { slot: Some(self.slot(slot)), ..variable },
            (None, Origin::Program(_)) => variable,
            (None, _) => Variable { depth: 0, ..variable },
        }
    }

    /// The root's body, whose statements run one after the other.
    fn straight_line(&mut self, expr: &'a Expr<'a>) -> Expr<'a> {
        let Kind::Block(statements) = &expr.kind else {
            let copy = self.expr(expr);
            let is_assignment = matches!(copy.kind, Kind::Assign { .. });
            self.replaced.extend(expr.replaced_slot().filter(|_| is_assignment));
            return copy;
        };
        let statements = statements.iter().map(|statement| self.straight_line(statement)).collect();
        self.node(Kind::Block(statements), expr.syntax)
    }

    fn boxed(&mut self, expr: &'a Expr<'a>) -> Box<Expr<'a>> {
        Box::new(self.expr(expr))
    }

    fn expr(&mut self, expr: &'a Expr<'a>) -> Expr<'a> {
        let kind = match &expr.kind {
            Kind::Constant(literal) => Kind::Constant(literal),
            Kind::Variable(variable)
                if variable.slot.is_none() && self.is_in_root() && NUMBERED.contains(&variable.name) =>
            {
                let position = NUMBERED.iter().position(|&name| name == variable.name).unwrap_or(0);
                match self.spread(Variable { depth: 0, ..*variable }).into_iter().nth(position).map(|arg| arg.value) {
                    Some(Operand::Expr(passed)) => return passed,
                    _ => Kind::Variable(self.variable(*variable)),
                }
            }
            Kind::Variable(variable) => {
                match self.kept(*variable).and_then(|passed| self.built_in(passed, expr.syntax)) {
                    Some(known) => return known,
                    None => Kind::Variable(self.variable(*variable)),
                }
            }
            Kind::Function(function) => Kind::Function(self.function(*function)),
            Kind::Block(statements) => Kind::Block(statements.iter().map(|statement| self.expr(statement)).collect()),
            Kind::Parenthesis(inner) => Kind::Parenthesis(self.boxed(inner)),
            Kind::If { test, then, otherwise } => {
                let test = self.boxed(test);
                match (test.literal_flag(), otherwise) {
                    (Some(true), _) => return self.expr(then),
                    (Some(false), Some(otherwise)) => return self.expr(otherwise),
                    (Some(false), None) => {
                        Kind::If { test, then: Box::new(self.constant(ast::Kind::Null, expr.syntax)), otherwise: None }
                    }
                    (None, _) => Kind::If {
                        test,
                        then: self.boxed(then),
                        otherwise: otherwise.as_ref().map(|arm| self.boxed(arm)),
                    },
                }
            }
            Kind::ShortCircuit { stop_at, left, right } => match self.boxed(left) {
                left if left.literal_flag() == Some(*stop_at) => return *left,
                left => Kind::ShortCircuit { stop_at: *stop_at, left, right: self.boxed(right) },
            },
            Kind::Switch { subject, arms } => Kind::Switch { subject: self.boxed(subject), arms: self.arguments(arms) },
            Kind::Loop(looping) => self.looping(expr, looping),
            Kind::Break => Kind::Break,
            Kind::Next => Kind::Next,
            Kind::Return(value) => Kind::Return(self.boxed(value)),
            Kind::Assign { .. } if self.matches_known_function(expr) => {
                return self.constant(ast::Kind::Null, expr.syntax);
            }
            Kind::Assign { target, value } => Kind::Assign { value: self.boxed(value), target: self.target(target) },
            Kind::Call(call) => match self.folded(expr, call) {
                Some(folded) => return folded,
                None => return self.call(expr, call),
            },
        };
        self.node(kind, expr.syntax)
    }

    fn looping(&mut self, expr: &'a Expr<'a>, looping: &'a Loop<'a>) -> Kind<'a> {
        expr.walk(&mut |part| self.assigned.extend(part.assigned_slot()));
        let head = match &looping.head {
            Head::Repeat => Head::Repeat,
            Head::While(test) => Head::While(self.expr(test)),
            Head::For { variable, sequence, state } => {
                let state = self.slot(Slot { index: *state, ..*variable }).index;
                Head::For { variable: self.slot(*variable), sequence: self.expr(sequence), state }
            }
        };
        Kind::Loop(Box::new(Loop { head, body: self.expr(&looping.body) }))
    }

    fn target(&mut self, target: &'a Target<'a>) -> Target<'a> {
        let step = |step: &'a Step<'a>| Step {
            getter: self.variable(step.getter),
            setter: self.variable(step.setter),
            args: self.arguments(&step.args),
        };
        let steps: Vec<Step<'a>> = target.steps.iter().map(step).collect();
        let variable = if steps.is_empty() { self.renumbered(target.variable) } else { self.variable(target.variable) };
        self.assigned.extend(target.variable.slot);
        Target { variable, outer: target.outer, steps }
    }

    fn call(&mut self, expr: &'a Expr<'a>, call: &'a Call<'a>) -> Expr<'a> {
        let callee = match &call.callee {
            Callee::Name(variable) => Callee::Name(match self.kept(*variable) {
                Some(Passed::LibraryFunction(name)) => Variable::of_library(name),
                _ => self.variable(*variable),
            }),
            Callee::Computed(callee) => Callee::Computed(self.boxed(callee)),
        };
        let call = Call { callee, args: self.arguments(&call.args) };
        let negation = positional(&call.args).filter(|_| call.primitive().operation() == Some(Operation::Not));
        match negation.and_then(|[operand]| operand.literal_flag()) {
            Some(flag) => self.constant(ast::Kind::Logical(Some(!flag)), expr.syntax),
            None => self.node(Kind::Call(call), expr.syntax),
        }
    }

    fn arguments(&mut self, args: &'a [Argument<'a>]) -> Vec<Argument<'a>> {
        let mut copies = Vec::new();
        for arg in args {
            let value = match &arg.value {
                Operand::Empty => Operand::Empty,
                Operand::Expr(expr) => Operand::Expr(self.expr(expr)),
                Operand::Dots(dots) if dots.slot.is_some_and(|slot| slot.function == self.root) => {
                    copies.extend(self.spread(*dots));
                    continue;
                }
                Operand::Dots(dots) => Operand::Dots(self.variable(*dots)),
            };
            copies.push(Argument { name: arg.name, value });
        }
        copies
    }

    /// The arguments that the root's `...` holds.
    fn spread(&mut self, dots: Variable<'a>) -> Vec<Argument<'a>> {
        let (first, span) = (self.dots.unwrap_or(0), self.family[self.root.index()].body.syntax.span);
        let names = &self.shape.dots_names;
        let argument = |(offset, &name): (usize, &Option<&'a str>)| {
            let syntax = &*Box::leak(Box::new(Maker(span).symbol(NUMBERED[offset])));
            let slot = Slot { function: self.first, index: (first + offset) as u32 };
            let read = Kind::Variable(Variable::new(NUMBERED[offset], dots.depth, Some(slot)));
            let value = self.built_in(self.shape.formals[first + offset], syntax);
            Argument { name, value: Operand::Expr(value.unwrap_or_else(|| self.node(read, syntax))) }
        };
        names.iter().enumerate().map(argument).collect()
    }

    fn is_in_root(&self) -> bool {
        self.made.iter().skip(1).all(Option::is_some)
    }

    /// The answer to a question about the call.
    fn folded(&mut self, expr: &'a Expr<'a>, call: &'a Call<'a>) -> Option<Expr<'a>> {
        let Code::Fold(fold) = call.primitive().code else { return None };
        let formal = || match positional(&call.args)? {
            [Expr { kind: Kind::Variable(Variable { slot: Some(slot), .. }), .. }] => {
                Some((*slot, self.passed(*slot)?))
            }
            _ => None,
        };
        let count = |count: usize| ast::Kind::Integer(Some(count as i32));
        let answer = match fold {
            _ if !self.is_in_root() => return None,
            Fold::ArgumentCount if call.args.is_empty() => {
                count(self.shape.formals.iter().filter(|&&passed| passed != Passed::Absent).count())
            }
            Fold::DotsCount if call.args.is_empty() && self.dots.is_some() => count(self.shape.dots_names.len()),
            Fold::IsMissing => match formal()? {
                (slot, Passed::Absent) if !self.assigned.contains(&slot) => ast::Kind::Logical(Some(true)),
                (_, Passed::Absent | Passed::Value { may_be_missing: true, .. }) => return None,
                _ => ast::Kind::Logical(Some(false)),
            },
            Fold::Method | Fold::NextMethod => return self.dispatch(expr, call, fold),
            Fold::Choice => {
                let (slot, passed) = formal().filter(|(slot, _)| !self.assigned.contains(slot))?;
                return self.choice(expr, call.args[0].expr()?, slot, passed);
            }
            _ => return None,
        };
        Some(self.constant(answer, expr.syntax))
    }

    /// `match.arg`, for the default or for a choice that is spelt in full.
    fn choice(&mut self, expr: &'a Expr<'a>, given: &'a Expr<'a>, slot: Slot, passed: Passed<'a>) -> Option<Expr<'a>> {
        let default = self.family[self.root.index()].defaults[slot.index as usize].as_ref()?;
        let choices = default.as_call().filter(|call| call.primitive().code == Code::Combine)?.unnamed()?;
        let choices: Vec<&'a str> = choices.iter().map(|choice| string_of(choice.syntax)).collect::<Option<_>>()?;
        let text =
            |fitter: &mut Self, text: &str| fitter.constant(ast::Kind::String(Some(text.to_owned())), expr.syntax);
        match passed {
            Passed::Absent => Some(text(self, choices.first()?)),
            Passed::Literal(ast::Kind::String(Some(chosen))) if choices.contains(&chosen.as_str()) => {
                Some(text(self, chosen))
            }
            _ if choices.contains(&"") => None,
            _ => {
                let subject = self.boxed(given);
                let arm = |&choice: &&'a str| Argument { name: Some(choice), value: Operand::Expr(text(self, choice)) };
                let arms = choices.iter().map(arm).collect();
                Some(self.node(Kind::Switch { subject, arms }, expr.syntax))
            }
        }
    }
}
