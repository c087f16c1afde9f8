//! Boxed code for calls. The arguments of a builtin are computed in place; those of any other function are delayed.

use raot_abi::image;
use raot_abi::operator::Operator;

use super::{Emitter, Use};
use crate::hir::{Argument, Call, Callee, Expr, Kind, Operand, Variable, positional};
use crate::ir::{Helper, Value};
use crate::library::Entry;
use crate::primitives::{Code, Purpose};
use crate::source::syntax::string_of;

pub(super) type SiteArgs = Vec<(Option<u32>, image::Operand)>;

impl<'a> Emitter<'a, '_, '_, '_> {
    /// Whether the name is a builtin that takes only values, unless it finds a method.
    pub(super) fn takes_values(&self, function: Variable<'a>) -> bool {
        let entry = self.unit.library.find(function.name, &self.unit.survey.packages);
        function.slot.is_none()
            && !self.unit.survey.attached_names.contains(function.name)
            && !self.unit.survey.introspection.may_replace(function.name)
            && matches!(entry, Some(Entry::Builtin(builtin)) if !builtin.is("lazy"))
    }

    /// Whether its arguments can be computed before the call.
    pub(super) fn is_eager(&self, function: Variable<'a>) -> bool {
        self.takes_values(function)
            && !(self.unit.survey.lazy_subscripts && function.primitive.serves(Purpose::Indexes))
    }

    /// Whether it could show that R's function evaluates these arguments in a frame of its own, where the builtin has
    /// none: in the call that an error names, or to code that counts frames.
    fn needs_frame(&self, function: Variable<'a>, args: &[Argument<'a>]) -> bool {
        let (unit, survey) = (self.unit.unit, self.unit.survey);
        let entry = |name: &str| self.unit.library.find(name, &survey.packages);
        let Some(Entry::Builtin(called)) = entry(function.name) else { return false };
        let is_closure_in_r = !called.is("primitive") && !called.is("lazy");
        let counts_frames = survey.introspection.counts_frames;
        let mut can_tell = |part: &Expr<'a>| match &part.kind {
            Kind::Variable(Variable { slot: Some(slot), .. }) => counts_frames && unit.is_formal(*slot),
            Kind::Variable(Variable { name, .. }) => entry(name).is_none() && !survey.attached_names.contains(*name),
            Kind::Call(call) => match call.library_name() {
                None => counts_frames,
                Some(_) if call.primitive().serves(Purpose::Signals) => true,
                Some(_) if call.primitive().serves(Purpose::CountsFrames) => counts_frames,
                Some(name) => {
                    counts_frames && !matches!(entry(name), Some(Entry::Builtin(builtin)) if builtin.is("pure"))
                }
            },
            _ => false,
        };
        unit.is_program
            && is_closure_in_r
            && function.slot.is_none()
            && args.iter().any(|arg| match &arg.value {
                Operand::Expr(expr) => expr.any(&mut can_tell),
                Operand::Dots(_) => counts_frames,
                Operand::Empty => false,
            })
    }

    /// A variable in a subscript may be a missing formal.
    pub(super) fn subscript(&mut self, expr: &Expr<'a>) -> Value {
        let Kind::Variable(variable) = expr.kind else { return self.value(expr) };
        let index = self.unit.image.variable(variable, expr.syntax.span);
        self.checked(Helper::LoadSubscript, &[index], &[])
    }

    /// Describes arguments to the runtime. Those that `is_given` picks are left to generated code.
    pub(super) fn site_args(
        &mut self,
        args: &[Argument<'a>],
        is_given: impl Fn(usize, &Expr<'a>) -> bool,
        near: &Expr<'a>,
    ) -> SiteArgs {
        let describe = |(position, arg): (usize, &Argument<'a>)| {
            let operand = match &arg.value {
                Operand::Empty => image::Operand::Empty,
                Operand::Dots(dots) => {
                    image::Operand::Dots { variable: self.unit.image.variable(*dots, near.syntax.span) }
                }
                Operand::Expr(expr) if is_given(position, expr) => image::Operand::Given,
                Operand::Expr(expr) => self.unit.delay(self.function, expr),
            };
            (self.unit.image.name(arg.name), operand)
        };
        args.iter().enumerate().map(describe).collect()
    }

    pub(super) fn call(&mut self, expr: &Expr<'a>, call: &Call<'a>, usage: Use) -> Value {
        let node = self.unit.image.node(expr.syntax);
        let function = match &call.callee {
            Callee::Name(function) => *function,
            Callee::Computed(callee) => {
                let callee = self.value(callee);
                let args = self.site_args(&call.args, |_, _| false, expr);
                let site = self.unit.image.site(node, expr.syntax.span, None, args);
                return self.checked(Helper::CallValue, &[site], &[callee]);
            }
        };
        let is_eager = self.is_eager(function);
        if let Some(result) = function
            .primitive
            .operator()
            .filter(|_| self.takes_values(function))
            .and_then(|op| self.operator(expr, call, function, op, usage))
        {
            return result;
        }

        if self.needs_frame(function, &call.args) {
            let args = self.site_args(&call.args, |_, _| false, expr);
            let site = self.unit.image.site(node, expr.syntax.span, Some(function), args);
            return self.checked(Helper::CallFramed, &[site], &[]);
        }

        // The runtime reads the variables after the last computed argument, and forces `...`, in their turn.
        let is_computed = |arg: &Argument<'a>| {
            arg.expr().is_some_and(|expr| !matches!(expr.kind, Kind::Constant(_) | Kind::Variable(_)))
        };
        let end = call.args.iter().rposition(is_computed).map_or(0, |last| last + 1);
        let end =
            if is_eager && !call.args[..end].iter().any(|arg| matches!(arg.value, Operand::Dots(_))) { end } else { 0 };
        let is_given = |position: usize, expr: &Expr<'a>| position < end && !matches!(expr.kind, Kind::Constant(_));
        let given = call
            .args
            .iter()
            .enumerate()
            .filter_map(|(position, arg)| Some((position, arg.expr().filter(|expr| is_given(position, expr))?)));
        let values = self.operands(given, |emitter, (position, expr)| {
            if position > 0 && function.primitive.serves(Purpose::Indexes) {
                emitter.subscript(expr)
            } else {
                emitter.value(expr)
            }
        });
        let args = self.site_args(&call.args, is_given, expr);
        let site = self.unit.image.site(node, expr.syntax.span, Some(function), args);
        let array = self.build.array(&values);
        self.checked(Helper::Call, &[site], &array)
    }

    /// An operator with the usual operands, whose helper has a quick path for scalars.
    fn operator(
        &mut self,
        expr: &Expr<'a>,
        call: &Call<'a>,
        function: Variable<'a>,
        operator: Operator,
        usage: Use,
    ) -> Option<Value> {
        let operands: Vec<&Expr<'a>> =
            call.args.iter().map(|arg| arg.expr().filter(|_| arg.name.is_none())).collect::<Option<_>>()?;
        let is_constant = |operand: &&Expr<'a>| matches!(operand.kind, Kind::Constant(_));
        if !self.is_eager(function) && !operands.iter().skip(1).all(is_constant) {
            return self.delayed_subscript(expr, call, function, operator, usage);
        }
        let (helper, detail, operands) = match (operator, operands.as_slice()) {
            (Operator::Field, [object, name]) => {
                (Helper::Field, Some(self.unit.image.string(string_of(name.syntax)?)), vec![*object])
            }
            (Operator::Subset | Operator::Element, [_, _]) => (Helper::Subscript, Some(operator as u32), operands),
            (Operator::Subset, [_, _, _]) => (Helper::MatrixSubscript, None, operands),
            _ if operator.is_subscript() => return None,
            (_, [_]) => (Helper::Unary, Some(operator as u32), operands),
            (_, [_, _]) => (Helper::Binary, Some(operator as u32), operands),
            _ => return None,
        };
        let values = self.operands(operands.into_iter().enumerate(), |emitter, (position, operand)| {
            if position > 0 && operator.is_subscript() { emitter.subscript(operand) } else { emitter.value(operand) }
        });
        let site = self.unit.image.bare_site(expr.syntax, Some(function));
        self.set_visible(usage, true);
        Some(self.checked(helper, &[site].into_iter().chain(detail).collect::<Vec<_>>(), &values))
    }

    /// `x[i]` or `x[[i]]`, where a method may want `i` unevaluated.
    fn delayed_subscript(
        &mut self,
        expr: &Expr<'a>,
        call: &Call<'a>,
        function: Variable<'a>,
        operator: Operator,
        usage: Use,
    ) -> Option<Value> {
        let [object, _] = positional(&call.args)?;
        let (object, node) = (self.value(object), self.unit.image.node(expr.syntax));
        let args = self.site_args(&call.args, |position, _| position == 0, expr);
        let site = self.unit.image.site(node, expr.syntax.span, Some(function), args);
        self.set_visible(usage, true);
        Some(self.checked(Helper::DelayedSubscript, &[site, operator as u32], &[object]))
    }

    /// The right side of `x <- c(x, more)`, which can reuse the vector that it replaces.
    pub(super) fn append(&mut self, target: Variable<'a>, value: &Expr<'a>) -> Option<Value> {
        let call = value.as_call().filter(|call| call.likely_primitive().code == Code::Combine)?;
        let (Callee::Name(function), [vector, more]) = (&call.callee, positional(&call.args)?) else {
            return None;
        };
        let is_target = matches!(vector.kind, Kind::Variable(variable) if variable == target);
        let slot = target.slot.filter(|_| is_target && !self.unit.survey.functions.contains_key(function.name))?;
        let values = self.operands([vector, more], Self::value);
        let site = self.unit.image.bare_site(value.syntax, Some(*function));
        Some(self.checked(Helper::Append, &[site, slot.index], &values))
    }
}
