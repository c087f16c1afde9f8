//! Calls of builtins that stand for closures of R's, where the program could tell that they have no frame.

use super::calls::callee;
use super::{Scope, reply};
use crate::builtin::BuiltinObject;
use crate::loading::unit::{Operand, Site};
use crate::promise::Promise;
use crate::{Arg, Call, Result, Value, error, helper};

impl Call<'_> {
    /// Like [`Call::invoke`], but such a builtin evaluates its arguments inside a frame, as R's closure does.
    pub fn invoke_framed(&self, function: &Value, args: &mut [Arg]) -> Result<Value> {
        let builtin = function.downcast::<BuiltinObject>();
        if let Some(object) = builtin.filter(|object| !object.builtin.primitive && !object.builtin.lazy)
            && !object.passes_on
            && args.iter().any(|arg| arg.value.settled().is_none())
        {
            // A method that the builtin finds is to get the promises, for `substitute`.
            self.in_frame(|_| object.force_all(&mut args.to_vec()).map(|()| Value::NULL))?;
        }
        self.invoke(function, args)
    }
}

fn promises(scope: &Scope, site: &Site) -> Result<Vec<Arg>> {
    let mut args = Vec::with_capacity(site.args.len());
    for (name, operand) in &site.args {
        let value = match operand {
            Operand::Constant(value) => value.clone(),
            Operand::Delayed(expr, recipe) => Promise::delay(expr, scope, recipe),
            Operand::Dots(_) | Operand::Given => {
                args.extend(scope.dots().ok_or_else(|| error!("'...' used in an incorrect context").in_caller())?);
                continue;
            }
        };
        args.push(Arg { name: name.clone(), value });
    }
    Ok(args)
}

/// The site has no given operand.
#[helper(effect = Any)]
extern "C" fn raot_call_framed(scope: Scope, site: u32) -> Value {
    let site = &scope.unit().sites[site as usize];
    let call = |function| Call::new(&site.call, &scope).invoke_framed(&function, &mut promises(&scope, site)?);
    reply(callee(&scope, site).and_then(call), site.position)
}
