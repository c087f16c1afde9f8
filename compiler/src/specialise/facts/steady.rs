//! Finds the promises that may be forced before a functional that becomes a loop, or before linear algebra.
//!
//! Only one that names a variable is forced. Whether that happens early cannot show if the variable cannot change while
//! the function runs, and the promise does not outlive the function.

use super::Facts;
use crate::hir::{Expr, FunctionId, Kind, Slot, Variable};
use crate::infer::{Prediction, Type};
use crate::primitives::{Code, Gives};

impl Facts {
    /// The formals of `function`, and of those around it, that `expr` or a function inside it reads.
    pub fn early_promises<'a>(
        &self,
        prediction: &Prediction<'a>,
        function: FunctionId,
        expr: &Expr<'a>,
    ) -> Vec<Variable<'a>> {
        let mut found = Vec::new();
        let mut is_algebra = |part: &Expr<'a>| matches!(part.primitive().code, Code::Algebra(_));
        if matches!(expr.primitive().code, Code::Loop(_)) || expr.any(&mut is_algebra) {
            formals_read(prediction, expr, 0, &mut found);
        }
        let owner_is_steady =
            |variable: &Variable<'a>| variable.slot.is_some_and(|slot| self.is_steady(prediction, slot.function));
        // A default reads the function's own variables, which do change.
        let default_of = |slot: Slot| prediction.functions[slot.function].defaults[slot.index as usize].as_ref();
        found.retain(|formal| !matches!(formal.slot.and_then(default_of), Some(Expr { kind: Kind::Variable(_), .. })));
        found.retain(owner_is_steady);
        found.retain(|_| self.is_steady(prediction, function));
        found
    }

    fn is_steady(&self, prediction: &Prediction<'_>, function: FunctionId) -> bool {
        let mut instances = prediction.instances.iter().filter(|instance| instance.function == function);
        let is_calm = |callee: FunctionId| self.of(callee).writes.is_empty() && !self.of(callee).is_opaque;
        self.of(function).writes.is_empty()
            && !self.is_observed(function)
            && instances.all(|instance| {
                let mut mapped = Vec::new();
                let mut unsettles = |expr: &Expr<'_>| match &expr.kind {
                    Kind::Function(inner) => !mapped.contains(inner) || !self.is_steady(prediction, *inner),
                    Kind::Call(call) => {
                        let args = || call.args.iter().filter_map(|arg| arg.expr());
                        let maps = matches!(call.primitive().gives, Gives::Mapped { .. }) || matches!(call.primitive().code, Code::Loop(_));
                        mapped.extend(args().filter_map(Expr::defined_function).filter(|_| maps));
                        let is_restless = |arg: &Expr<'_>| matches!(instance.types.get(&arg.id), Some(&Type::Closure(passed)) if arg.defined_function().is_none() && !is_calm(passed));
                        let is_plain = match instance.callees.get(&expr.id) {
                            Some(&callee) => is_calm(prediction[callee].function),
                            None => call.library_name().is_some_and(|name| !self.exposure.reaches_variables(name)),
                        };
                        !is_plain || args().any(is_restless)
                    }
                    _ => false,
                };
                !prediction.functions[function].parts().any(|part| part.any(&mut unsettles))
            })
    }
}

/// `depth` counts the functions that lie between.
fn formals_read<'a>(prediction: &Prediction<'a>, expr: &Expr<'a>, depth: u32, found: &mut Vec<Variable<'a>>) {
    expr.walk(&mut |part| match part.kind {
        Kind::Function(inner) => formals_read(prediction, &prediction.functions[inner].body, depth + 1, found),
        Kind::Variable(variable) if variable.depth >= depth => {
            let outer = Variable { depth: variable.depth - depth, ..variable };
            let is_formal = variable.slot.is_some_and(|slot| prediction.functions.is_formal(slot));
            found.extend(Some(outer).filter(|_| is_formal && !found.contains(&outer)));
        }
        _ => {}
    });
}
