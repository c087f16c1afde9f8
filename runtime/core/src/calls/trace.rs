//! Runs a function with code before and after its body, which stays compiled.

use crate::context::{Context, with_context_of};
use crate::promise::Promise;
use crate::{Arg, Call, Env, Result, Str, Value, bail, builtin, cycles};

/// Calls a tracer, which is `NULL` or a function of the traced frame.
fn run_tracer(tracer: &Value, frame: &Env) -> Result<Value> {
    if tracer.is_null() {
        return Ok(Value::NULL);
    }
    Call::new(&Value::call(Value::symbol(".doTrace"), []), frame).invoke(tracer, &mut [Arg::new(frame.clone())])
}

/// Calls `original` as the running function, which has the same formals, was called.
#[builtin(name = ".run_traced", sees = "frame", transparent)]
fn run_traced(original: &Value, entry: &Value, exit: &Value, call: &Call) -> Result<Value> {
    with_context_of(call.env, |wrapper| {
        let (Some(wrapper), Some(closure)) = (wrapper, original.as_closure()) else {
            bail!("only a running closure can be traced")
        };
        let frame = closure.new_frame();
        let is_given = |held: &Value| held.as_promise().is_none_or(|promise| !promise.is_default());
        let argument = |name: &Str| call.env.peek(name).filter(is_given);
        for (position, name) in closure.signature().names.iter().enumerate() {
            frame.set(name, argument(name).unwrap_or_else(|| closure.default_in(position, &frame)))?;
        }
        let mut context = Context::new(&Call::new(wrapper.call, wrapper.caller), original, &frame);
        (context.args, context.dispatch) = (wrapper.args, wrapper.dispatch);
        if let Some(dispatch) = wrapper.dispatch.filter(|_| closure.prototype.reads_dispatch) {
            dispatch.define_variables(&frame)?;
        }
        context.on_exit.get_mut().push(Promise::language(exit.clone(), &frame, run_tracer));
        let result = context.enter(|| {
            run_tracer(entry, &frame)?;
            closure.run_body(&frame, 0)
        });
        cycles::leave(frame);
        result
    })
}
