//! Calling any function.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::builtin::{BuiltinObject, Visibility};
use crate::dispatch::{self, Dispatch};
use crate::process::thread::this_thread;
use crate::promise::Promise;
use crate::{Arg, Env, Kind, Result, Str, Value, condition, cycles, error, namespace};

static ARE_INSPECTED: AtomicBool = AtomicBool::new(false);

/// Packages with C code look closely at calls. From now on these have what R's do and what otherwise only costs time:
/// promises for constants in `...`, and a frame for a primitive that runs a method.
pub fn expect_inspection() {
    ARE_INSPECTED.store(true, Relaxed);
}

#[inline]
pub(crate) fn are_inspected() -> bool {
    ARE_INSPECTED.load(Relaxed)
}

/// A call as `sys.call` would show it, and the environment it is made from.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub expr: &'a Value,
    pub env: &'a Env,
}

impl<'a> Call<'a> {
    #[inline]
    pub fn new(expr: &'a Value, env: &'a Env) -> Self {
        Self { expr, env }
    }

    /// Calls a closure or a builtin. Arguments are values, which are never evaluated again, or promises.
    /// A builtin may take the values out of `args`.
    #[inline(always)]
    pub fn invoke(&self, function: &Value, args: &mut [Arg]) -> Result<Value> {
        match function.as_closure() {
            Some(closure) if !are_inspected() => closure.apply(function, self, args, None),
            _ => self.invoke_any(function, args),
        }
    }

    #[inline(never)]
    pub(crate) fn invoke_any(&self, function: &Value, args: &mut [Arg]) -> Result<Value> {
        if let Some(closure) = function.as_closure() {
            if closure.signature().dots.is_some() {
                self.delay_constants(args);
            }
            return closure.apply(function, self, args, None);
        }
        match function.downcast::<BuiltinObject>() {
            Some(builtin) => self.invoke_builtin(builtin, args),
            None => Err(error!("attempt to apply non-function").in_caller()),
        }
    }

    /// Makes promises of the constants in a call, unless R would run it as byte code, which makes none.
    #[inline(never)]
    fn delay_constants(&self, args: &mut [Arg]) {
        let is_constant = |arg: &Arg| arg.value.is_null() || arg.value.kind().is_atomic();
        if !args.iter().any(is_constant) || namespace::is_frame_of_package(self.env) {
            return;
        }
        // The arguments come in the order of the call, among those that `...` has brought.
        let mut written = self.expr.slice::<Value>().unwrap_or_default();
        for arg in args.iter_mut().filter(|arg| is_constant(arg)) {
            if let Some(position) = written.iter().position(|expr| expr.bits() == arg.value.bits()) {
                written = &written[position + 1..];
                arg.value = Promise::constant(arg.value.take(), self.env);
            }
        }
    }

    /// Calls the library's function of this name from this environment, so that it finds the caller's S3 methods.
    /// The calling builtin must list the name in `uses`.
    pub fn library(&self, name: &str, args: &mut [Arg]) -> Result<Value> {
        let name = Str::new(name);
        let function = Env::base().function(&name)?;
        let shown = |(index, arg): (usize, &mut Arg)| {
            if arg.value.as_promise().is_none()
                && !arg.value.is_missing()
                && index == 0
                && function.as_closure().is_some()
            {
                arg.value = Promise::evaluated(Value::symbol("x"), arg.value.take());
            }
            let small = arg.value.kind().is_atomic() && arg.value.len() == 1 || arg.value.as_promise().is_some();
            Arg {
                name: arg.name.clone(),
                value: if small { arg.value.promise_expr().clone() } else { Value::symbol("x") },
            }
        };
        let expr = Value::call(Value::symbol(name), args.iter_mut().enumerate().map(shown));
        Call::new(&expr, self.env).invoke(&function, args)
    }

    /// A function, or the one that a string or symbol names, as `match.fun` finds it.
    pub fn match_function(&self, function: &Value) -> Result<Value> {
        if function.is_function() {
            return Ok(function.clone());
        }
        let name = function.as_symbol().or_else(|| function.as_str().filter(|_| function.kind() == Kind::String));
        let Some(name) = name.filter(|_| function.len() == 1) else {
            let problem = error!(
                "'{}' is not a function, character or symbol",
                crate::conditions::report::deparse_line(function)
            );
            return Err(problem.in_call(&Value::call(Value::symbol("match.fun"), [Arg::new(Value::symbol("FUN"))])));
        };
        self.env.find_function(&name)?.ok_or_else(|| {
            let name_given = Arg::new(Value::call(Value::symbol("as.character"), [Arg::new(Value::symbol("FUN"))]));
            let options = [Arg::named("mode", "function"), Arg::named("envir", Value::symbol("envir"))];
            let search = Value::call(Value::symbol("get"), std::iter::once(name_given).chain(options));
            error!("object '{name}' of mode 'function' was not found").in_call(&search)
        })
    }

    /// Lets `substitute` see the arguments that are already values as they stand in the call.
    pub(crate) fn show_as_written(&self, args: &mut [Arg]) {
        let written = self.expr.slice::<Value>().and_then(|parts| parts.get(1..)).unwrap_or_default();
        let dots = written.iter().position(|expr| expr.is_symbol("..."));
        let aligned = dots.unwrap_or(if written.len() == args.len() { args.len() } else { 0 });
        for (arg, expr) in args.iter_mut().zip(written).take(aligned) {
            if !arg.value.is_indirect() && !arg.value.is_missing() && matches!(expr.kind(), Kind::Symbol | Kind::Call) {
                arg.value = Promise::evaluated(expr.clone(), arg.value.take());
            }
        }
    }

    /// Calls a method that dispatch has chosen. A builtin does not dispatch again.
    pub fn invoke_method(&self, method: &Value, args: &[Arg], dispatch: Option<&Dispatch>) -> Result<Value> {
        if let Some(closure) = method.as_closure() {
            return closure.apply(method, self, args, dispatch);
        }
        let builtin = method.downcast::<BuiltinObject>().ok_or_else(|| error!("attempt to apply non-function"))?;
        let mut args: smallvec::SmallVec<[Arg; 8]> = args.iter().cloned().collect();
        if !builtin.builtin.lazy {
            builtin.force_all(&mut args)?;
        }
        self.conclude(builtin, builtin.run(self, &mut args))
    }

    #[inline(always)]
    pub(crate) fn invoke_builtin(&self, builtin: &BuiltinObject, args: &mut [Arg]) -> Result<Value> {
        if args.iter().any(|arg| arg.value.is_indirect() || arg.value.is_object()) {
            return self.force_and_dispatch(builtin, args);
        }
        self.conclude(builtin, builtin.run(self, args))
    }

    #[inline(never)]
    fn force_and_dispatch(&self, builtin: &BuiltinObject, args: &mut [Arg]) -> Result<Value> {
        // S4 methods are chosen by the values of the subscripts too.
        let has_s3_class = |object: Value| object.is_object() && !object.is_s4();
        if builtin.may_pass_on(args.first()) && has_s3_class(args[0].value.force()?) {
            if let Some(result) = dispatch::internal(builtin, self, args)? {
                return Ok(result);
            }
            builtin.force_all(args)?;
            return self.conclude(builtin, builtin.run(self, args));
        }
        if !builtin.builtin.lazy {
            builtin.force_all(args)?;
        }
        if builtin.builtin.generic
            && args.iter().take(2).any(|arg| arg.value.is_object() || arg.value.is_indirect())
            && let Some(result) = dispatch::internal(builtin, self, args)?
        {
            return Ok(result);
        }
        self.conclude(builtin, builtin.run(self, args))
    }

    /// Lets a builtin such as `[<-` change `object` where it is. `args` are evaluated, and the first is a place for it.
    /// Nothing is signalled, and an error leaves it whole. `None`, with nothing changed, if it has to be copied.
    #[inline]
    pub fn set_in_place(&self, setter: &Value, object: &mut Value, args: &mut [Arg]) -> Option<Result<()>> {
        let builtin =
            setter.downcast::<BuiltinObject>().filter(|callee| !callee.builtin.lazy && object.has_room_to_change())?;
        args[0].value = object.take();
        let result = builtin.run(self, args);
        // A handler of a warning must find the variable unchanged, which the general way sees to.
        let has_warned = !args[0].value.is_null() && !condition::take_queued_warnings().is_empty();
        match result {
            Ok(changed) if !has_warned => {
                *object = changed;
                Some(Ok(()))
            }
            failed => {
                *object = args[0].value.take();
                (!has_warned).then(|| failed.map(drop))
            }
        }
    }

    /// Signals what a builtin queued or returned, and collects garbage if that is due.
    #[inline(always)]
    pub(crate) fn conclude(&self, builtin: &BuiltinObject, result: Result<Value>) -> Result<Value> {
        self.conclude_as(builtin.builtin.visibility, result)
    }

    #[inline(always)]
    pub(crate) fn conclude_as(&self, visibility: Visibility, result: Result<Value>) -> Result<Value> {
        if result.is_err() || this_thread().has_queued_warnings.get() || cycles::is_check_due() {
            return self.conclude_with_signals(visibility, result);
        }
        visibility.apply();
        result
    }

    #[cold]
    fn conclude_with_signals(&self, visibility: Visibility, result: Result<Value>) -> Result<Value> {
        if this_thread().has_queued_warnings.get() {
            condition::signal_queued_warnings(self.expr)?;
        }
        if cycles::is_check_due() && result.is_ok() {
            cycles::check_and_finalize()?;
        }
        visibility.apply();
        result.map_err(|error| condition::signal_fault(error.in_call(self.expr)))
    }
}

/// [`Call::library`] from the global environment.
pub fn call_library(name: &str, args: &mut [Arg]) -> Result<Value> {
    Call::new(&Value::NULL, &Env::global()).library(name, args)
}
