//! Expressions in typed code, apart from calls.

use raot_syntax as ast;

use super::repr::Repr;
use super::{Demand, Flow, Translator};
use crate::emit::{Class, Scalar};
use crate::hir::{Expr, Kind, Target, Variable};
use crate::infer::Shape;
use crate::ir::image::immediate;
use crate::ir::{ArrayOp, Mode, Unary, Value};
use crate::primitives::Code;
use crate::specialise::facts::SmallShape;

impl<'a> Translator<'a, '_, '_> {
    /// A scalar comes unboxed. A vector stays boxed until [`Self::operand`] asks for it.
    pub(super) fn expr(&mut self, expr: &Expr<'a>, demand: Demand) -> Flow<Repr> {
        let value = self.evaluate(expr, demand)?;
        Ok(self.fit_names(value, self.predicted(expr), demand))
    }

    /// Whether it is a variable that holds one number with room for a name.
    fn is_named_scalar(&self, variable: Variable<'a>) -> bool {
        variable.slot.and_then(|slot| self.small_shape(slot)) == Some(SmallShape::Named(1))
    }

    fn evaluate(&mut self, expr: &Expr<'a>, demand: Demand) -> Flow<Repr> {
        match &expr.kind {
            Kind::Constant(literal) => Ok(self.literal(literal)),
            Kind::Variable(variable) if self.is_named_scalar(*variable) => self.expr_or_small(expr, demand),
            Kind::Variable(variable) => self.read(expr, *variable, self.predicted(expr)),
            Kind::Parenthesis(inner) => self.expr(inner, demand),
            Kind::Block(statements) if statements.len() == 1 => self.expr(&statements[0], demand),
            Kind::If { test, then, otherwise } => {
                let arms = self.arms_of_if(test, [Some(then), otherwise.as_deref()], false)?;
                self.meet(arms, demand)
            }
            Kind::Assign { target, value } => self.assign_inside(expr, target, value, demand),
            Kind::ShortCircuit { stop_at, left, right } => {
                Ok(Scalar::new(self.short_circuit(*stop_at, left, right)?, Class::Logical).into())
            }
            Kind::Call(call) => self.call(expr, call, demand),
            Kind::Function(_) => Err(self.give_up(expr, "it makes a function")),
            Kind::Switch { subject, arms } => {
                let arms = self.arms_of_switch(expr, subject, arms, false)?;
                self.meet(arms, demand)
            }
            Kind::Return(_) => Err(self.give_up(expr, "`return` leaves typed code")),
            _ => Err(self.give_up(expr, "a statement stands inside an expression")),
        }
    }

    pub(super) fn operand(&mut self, expr: &Expr<'a>, demand: Demand) -> Flow<Repr> {
        match expr.without_parentheses().kind {
            Kind::Variable(variable) if self.predicted(expr).shape() != Some(Shape::Scalar) => {
                self.read_operand(expr, variable, self.predicted(expr))
            }
            _ => {
                let repr = self.expr(expr, demand)?;
                Ok(self.refine_stored(repr, self.predicted(expr)))
            }
        }
    }

    /// One number, for a consumer that ignores attributes.
    pub(super) fn number(&mut self, expr: &Expr<'a>, demand: Demand) -> Flow<Scalar> {
        let repr = self.operand(expr, demand)?;
        Ok(self.single_or_unboxed(repr, None))
    }

    pub(super) fn condition(&mut self, test: &Expr<'a>) -> Flow<Value> {
        let repr = self.operand(test, Demand::NUMBERS)?;
        Ok(self.single_or_unboxed(repr, Some(Mode::Logical)).truth(&mut self.build))
    }

    fn literal(&mut self, literal: &ast::Expr) -> Repr {
        match literal.kind {
            ast::Kind::Logical(Some(truth)) => Scalar::new(self.build.bool(truth), Class::Logical).into(),
            ast::Kind::Integer(Some(number)) => {
                Scalar::whole_constant(&mut self.build, number.into(), Class::Integer).into()
            }
            ast::Kind::Double(Some(number)) if number.fract() == 0.0 && number < 1e15 => {
                Scalar::whole_constant(&mut self.build, number as i64, Class::Double).into()
            }
            ast::Kind::Complex(Some(number)) => {
                super::complex::number([0.0, number].map(|part| self.build.float(part)))
            }
            ast::Kind::Double(number) => {
                Scalar::new(self.build.float(number.unwrap_or(f64::from_bits(raot_abi::bits::NA_REAL))), Class::Double)
                    .into()
            }
            _ => Repr::Boxed(immediate(literal).map(|bits| self.build.any(bits)).unwrap_or_else(|| {
                let node = self.shared.typed.image.node(literal);
                self.constant(node)
            })),
        }
    }

    fn short_circuit(&mut self, stop_at: bool, left: &Expr<'a>, right: &Expr<'a>) -> Flow<Value> {
        let left = self.condition(left)?;
        let is_decided = if stop_at { left } else { self.build.unary(Unary::Not, left) };
        let undecided = self.build.branch(is_decided);
        let decided = self.build.bool(stop_at);
        let mut edges = vec![self.edge(vec![decided])];
        self.build.block = undecided;
        if let Ok(right) = self.condition(right) {
            edges.push(self.edge(vec![right]));
        }
        Ok(self.merge(edges)?[0])
    }

    /// The inner one of `D[i, j] <- D[j, i] <- v`, if nothing up to its end reads `D`.
    fn is_repeatable_update(&self, expr: &Expr<'a>, target: &Target<'a>, value: &Expr<'a>) -> bool {
        let is_element = matches!(&target.steps[..], [only] if only.getter.primitive.code == Code::Subset && self.selects_element(&only.args) == Some(true));
        let is_unread = |slot| !self.statement.reads.contains(&slot) && !self.reads_of(expr).contains(&slot);
        is_element
            && self.predicted(value).shape() == Some(Shape::Scalar)
            && target.variable.slot.is_some_and(is_unread)
            && self.statement.saved.is_empty()
            && !self.has_effects(value)
            && !target.steps[0].args.iter().filter_map(crate::hir::Argument::expr).any(|arg| self.has_effects(arg))
    }

    /// An assignment inside an expression, which boxed code may make again as long as nothing has read the old value.
    fn assign_inside(&mut self, expr: &Expr<'a>, target: &Target<'a>, value: &Expr<'a>, demand: Demand) -> Flow<Repr> {
        if self.is_repeatable_update(expr, target, value) {
            let assigned = self.update(expr, target, value, true)?;
            self.mark(ArrayOp::Redoable);
            // Running the statement again would undo a later change.
            self.statement.reads.extend(target.variable.slot);
            return Ok(assigned);
        }
        let (facts, is_plain) = (&self.shared.facts, target.steps.is_empty() && !target.outer);
        let Some(slot) = target.variable.slot.filter(|slot| is_plain && !facts.closure_slots.contains(slot)) else {
            return Err(self.give_up(expr, "this assignment stands inside an expression"));
        };
        let is_nameless = demand.is_nameless && facts.nameless.variables.contains(&slot);
        let value =
            self.expr(value, Demand { is_nameless, is_index: facts.indices.contains(&slot), is_subscript: false })?;
        if value.scalar().is_none() || self.small_shape(slot).is_some() || self.statement.reads.contains(&slot) {
            return Err(self.give_up(expr, "this assignment stands inside an expression"));
        }
        self.require_boxable(value);
        self.check_store(target.variable, slot, true);
        self.store(target.variable, slot, value);
        self.mark(ArrayOp::Redoable);
        // Running the statement again would assign twice, so no second assignment may follow.
        self.statement.reads.insert(slot);
        Ok(value)
    }
}
