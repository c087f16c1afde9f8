//! The quick way from a library's caller into a function of the program's top level.

use std::rc::Rc;

use crate::closure::Prototype;
use crate::context::Context;
use crate::entry::Scope;
use crate::{Arg, Call, Env, Result, Str, Value, cycles};

/// A global variable, and the compiled function that it is expected to hold.
pub struct Entrance {
    global: Env,
    slot: usize,
    prototype: Rc<Prototype>,
}

impl Entrance {
    /// `position` is the function's place in the program's unit.
    pub fn of(name: &Str, position: u32) -> Option<Self> {
        let global = Env::global();
        let prototypes = &Scope::of(&global).unit().prototypes;
        let (slot, prototype) = (prototypes.first()?.slot_of(name)?, prototypes.get(position as usize)?.clone());
        Some(Self { global, slot, prototype })
    }

    /// `None`, with nothing done, if the variable holds something else now. `args` fill the first formals, and `variables`
    /// other slots. The code starts from the statement numbered `resume`, or for 0 from its start.
    ///
    /// # Safety
    /// The function has that many formals before any `...`, has those slots, and can resume there.
    #[inline(always)]
    pub unsafe fn call(
        &self,
        expr: &Value,
        args: &[Arg],
        variables: impl Iterator<Item = (usize, Value)>,
        resume: u32,
    ) -> Option<Result<Value>> {
        let function = self.global.slot(self.slot).clone();
        let closure = function
            .as_closure()
            .filter(|found| Rc::ptr_eq(&found.prototype, &self.prototype) && *found.env() == self.global)?;
        let frame = closure.new_frame();
        // The slots of a new frame hold no reference.
        let fill = |(slot, value): (usize, Value)| std::mem::forget(frame.replace_slot(slot, value));
        args.iter().map(|arg| arg.value.clone()).enumerate().for_each(fill);
        (args.len()..self.prototype.defaults.len()).map(|slot| (slot, closure.default_in(slot, &frame))).for_each(fill);
        variables.for_each(fill);
        let mut context = Context::new(&Call::new(expr, &self.global), &function, &frame);
        context.args = args;
        let result = closure.run(context, resume);
        cycles::leave(frame);
        Some(result)
    }
}
