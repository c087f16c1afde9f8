//! Turns `UseMethod` and `NextMethod` into a `switch` over the program's methods, on the class that dispatch would choose.

use raot_syntax as ast;

use super::{Fitter, Passed};
use crate::copies::Origin;
use crate::hir::{Argument, Call, Callee, Expr, Function, FunctionId, Kind, Operand, Slot, Variable, positional};
use crate::primitives::{Code, DISPATCH_CLASS, Fold};
use crate::source::syntax::{Maker, string_of};

const TOP_LEVEL: FunctionId = FunctionId(0);
/// Each is compiled for every shape of call.
const MOST_METHODS: usize = 12;

/// The name that a function dispatches on, if it does nothing else.
fn generic_of<'a>(function: &Function<'a>) -> Option<&'a str> {
    let mut body = &function.body;
    while let Kind::Block(statements) = &body.kind {
        body = statements.first().filter(|_| statements.len() == 1)?;
    }
    let Kind::Return(value) = &body.kind else { return None };
    let [name] = positional(&value.as_call().filter(|call| call.primitive().code == Code::Fold(Fold::Method))?.args)?;
    string_of(name.syntax)
}

/// The formals that arguments can reach by position.
fn leading<'f, 'a>(function: &'f Function<'a>) -> &'f [&'a str] {
    &function.formals()[..function.dots_position().unwrap_or(function.defaults.len())]
}

impl<'a> Fitter<'a, '_> {
    pub(super) fn dispatch(&mut self, expr: &'a Expr<'a>, call: &Call<'a>, fold: Fold) -> Option<Expr<'a>> {
        let root = self.family[self.root.index()];
        let is_changed = self.assigned.iter().any(|&slot| self.passed(slot).is_some());
        (matches!(self.origin, Origin::Program(_)) && root.parent == Some(TOP_LEVEL) && !is_changed).then_some(())?;
        let at_top_level = || self.program.iter().filter(|function| function.parent == Some(TOP_LEVEL));
        let class_in = |name: &'a str, generic: &str| name.strip_prefix(generic)?.strip_prefix('.');
        let (generic, after) = match fold {
            Fold::Method => (generic_of(root)?, None),
            _ => {
                let mut generics = at_top_level().filter_map(|function| generic_of(function));
                let generic =
                    generics.find(|generic| call.args.is_empty() && class_in(root.name, generic).is_some())?;
                let is_ambiguous = generics.any(|other| other != generic && class_in(root.name, other).is_some());
                (Some(generic).filter(|_| !is_ambiguous)?, class_in(root.name, generic))
            }
        };
        // A method that is defined twice, or under other formals, could match the arguments otherwise.
        let fits = |method: &&&Function<'a>| {
            leading(method).starts_with(leading(root))
                && at_top_level().filter(|other| other.name == method.name).count() == 1
        };
        let methods =
            at_top_level().filter(|method| class_in(method.name, generic).is_some_and(|class| Some(class) != after));
        let names: Vec<&'a str> = methods.filter(fits).map(|method| method.name).collect();
        ((1..=MOST_METHODS).contains(&names.len()) && !leading(root).is_empty()).then_some(())?;

        let mut text = |text: Option<&str>| {
            self.constant(text.map_or(ast::Kind::Null, |text| ast::Kind::String(Some(text.to_owned()))), expr.syntax)
        };
        let operands = [text(Some(generic)), text(after), self.formal(0, expr.syntax)?];
        let args = operands.into_iter().map(|operand| Argument { name: None, value: Operand::Expr(operand) }).collect();
        let subject = Call { callee: Callee::Name(Variable::of_library(DISPATCH_CLASS)), args };
        let subject = Box::new(self.node(Kind::Call(subject), expr.syntax));
        let arm = |name: &'a str| {
            let index = self.family[TOP_LEVEL.index()].names.iter().position(|&known| known == name)? as u32;
            let method = Variable::new(name, 1, Some(Slot { function: TOP_LEVEL, index }));
            let call = Call { callee: Callee::Name(method), args: self.all_arguments(expr.syntax) };
            Some(Argument {
                name: class_in(name, generic),
                value: Operand::Expr(self.node(Kind::Call(call), expr.syntax)),
            })
        };
        let arms = names.into_iter().map(arm).collect::<Option<_>>()?;
        Some(self.node(Kind::Switch { subject, arms }, expr.syntax))
    }

    /// `None` for one without an argument.
    fn formal(&mut self, index: u32, near: &ast::Expr) -> Option<Expr<'a>> {
        let (slot, name) = (Slot { function: self.root, index }, self.family[self.root.index()].names[index as usize]);
        let (passed, syntax) =
            (self.passed(slot).filter(|passed| *passed != Passed::Absent)?, Maker(near.span).symbol(name));
        let syntax = &*Box::leak(Box::new(syntax));
        self.built_in(passed, syntax).or_else(|| {
            let variable = self.variable(Variable::new(name, 0, Some(slot)));
            Some(self.node(Kind::Variable(variable), syntax))
        })
    }

    /// Those of the call that the copy is for, each under the name of its formal.
    fn all_arguments(&mut self, near: &ast::Expr) -> Vec<Argument<'a>> {
        let mut args = Vec::new();
        for (index, &name) in (0..).zip(self.family[self.root.index()].formals()) {
            match self.dots == Some(index as usize) {
                true => args.extend(self.spread(Variable::new(name, 0, None))),
                false => args.extend(
                    self.formal(index, near).map(|value| Argument { name: Some(name), value: Operand::Expr(value) }),
                ),
            }
        }
        args
    }
}
