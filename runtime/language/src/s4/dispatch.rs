//! Calls methods, from `standardGeneric` and from builtins.

use raot_core::dispatch::{Dispatch, FormalHooks, dispatch_classes, set_formal_hooks};
use raot_core::promise::Promise;
use raot_core::{Arg, Call, Dots, Env, Result, Str, Value, bail, builtin, call_library};

use super::arguments::Bound;
use super::generic::{Generic, Method, forget_generics};
use super::inheritance::{forget_lineages, superclasses};
use crate::frames::with_function_of;

pub(super) fn invoke(generic: &Generic, method: &Method, call: &Call<'_>, mut bound: Bound) -> Result<Value> {
    for (formal, conversion) in &method.conversions {
        for (arg, _) in bound.args.iter_mut().zip(&bound.formals).filter(|(_, position)| **position as usize == *formal)
        {
            let converted = call.invoke(conversion, &mut [Arg::new(arg.value.clone())])?;
            arg.value = Promise::evaluated(arg.value.promise_expr().clone(), converted);
        }
    }
    let first = bound.args.first().map(|arg| arg.value.as_promise().map_or(Some(&arg.value), Promise::value));
    let classes = first.flatten().filter(|value| value.is_object()).map_or(Value::NULL, dispatch_classes);
    let dispatch =
        Dispatch { generic: generic.name.clone(), group: None, classes, next: 0, methods: Value::NULL, table: None };
    match method.function.as_closure() {
        Some(closure) if method.rearranges => {
            let args = bound.arranged_for(&generic.signature, closure.signature());
            closure.apply_to_some(&method.function, call, &bound.args, &args, &dispatch)
        }
        None if !method.is_internal => call.invoke(&method.function, &mut bound.args),
        _ => call.invoke_method(&method.function, &bound.args, Some(&dispatch)),
    }
}

/// Calls the method for the arguments of the running generic function.
#[builtin(
    name = "standardGeneric",
    sees = "frame",
    primitive,
    transparent,
    uses = [".dispatching_generic", ".method_for_call", ".valueClassTest"]
)]
fn standard_generic(f: Str, _fdef: Option<&Value>, call: &Call) -> Result<Value> {
    with_function_of(call.env, |context| {
        let function = context.map(|context| context.function);
        let running = function.filter(|function| function.attr("generic").and_then(Value::as_str).as_ref() == Some(&f));
        let package =
            running.and_then(|running| running.attr("package")?.as_str()).unwrap_or_else(|| Str::new("methods"));
        let generic = Generic::find((f.clone(), Some(package)), running.unwrap_or(&Value::NULL))?;
        let (Some(context), Some(closure), Some(generic)) = (context, function.and_then(Value::as_closure), generic)
        else {
            bail!("call to standardGeneric(\"{f}\") apparently not from the body of that generic function")
        };
        // A function that does more than dispatch may have changed its arguments.
        let bound = match closure.body().callee_name().is_some_and(|name| name == "standardGeneric") {
            true => Bound::matching(&generic.signature, context.args)?,
            false => Bound::in_frame(&generic.signature, call.env),
        };
        let outer = Call::new(context.call, context.caller);
        let value = match generic.method_for(&bound)? {
            Some(method) => invoke(&generic, &method, &outer, bound)?,
            None => outer.invoke(&Env::base().function(&f)?, &mut bound.args.clone())?,
        };
        if !generic.value_classes.is_null() {
            let mut args = [Arg::new(value.clone()), Arg::new(generic.value_classes.clone()), Arg::new(f.clone())];
            call_library(".valueClassTest", &mut args)?;
        }
        Ok(value)
    })
}

fn dispatch_from_builtin(name: &Str, group: Option<&Str>, call: &Call<'_>, args: &mut [Arg]) -> Result<Option<Value>> {
    let is_in = |wanted: &str| group.is_some_and(|group| group == wanted);
    if !is_in("Ops") && name != "%*%" && !args[0].value.force()?.is_s4() {
        return Ok(None);
    }
    let name = if name == "as.double" { Str::new("as.numeric") } else { name.clone() };
    let generic = Generic::find((name.clone(), None), &Value::NULL)?.filter(|generic| generic.is_builtin);
    let Some(generic) = generic else { return Ok(None) };
    let Ok(mut bound) = Bound::matching(&generic.signature, args) else { return Ok(None) };
    let last_formal = generic.signature.names.len() as u32 - 1;
    // The value of a replacement comes last, whether or not it is named.
    if let (Some(last), Some(arg)) = (bound.formals.last_mut().filter(|_| name.ends_with("<-")), bound.args.last_mut())
    {
        (*last, arg.name) = (last_formal, Some(Str::new("value")));
    }
    if is_in("Summary") && !bound.formals.contains(&last_formal) {
        bound.args.push(Arg::named("na.rm", false));
        bound.formals.push(last_formal);
    }
    generic.method_for(&bound)?.map(|method| invoke(&generic, &method, call, bound)).transpose()
}

/// The S4 method for these leading arguments of a generic that R dispatches internally, or `NULL`.
#[builtin(name = ".formal_method")]
fn formal_method(name: Str, dots: Dots<'_>) -> Result<Value> {
    // Only a program that defines methods holds the table.
    if raot_core::program::absent_from_program(".dispatching_generic").is_some() {
        return Ok(Value::NULL);
    }
    let Some(generic) = Generic::find((name, None), &Value::NULL)? else { return Ok(Value::NULL) };
    let method = generic.method_for(&Bound::matching(&generic.signature, dots)?)?;
    Ok(method.map_or(Value::NULL, |method| method.function.clone()))
}

/// Lets builtins and S3 dispatch see S4 methods and inheritance, as they are from now on.
#[builtin(
    name = ".s4_changed",
    invisible,
    uses = [".lineage", ".dispatching_generic", ".method_for_call", ".bind_formal", ".slotNames", "show"]
)]
fn s4_changed() {
    forget_lineages();
    forget_generics();
    set_formal_hooks(FormalHooks { dispatch: dispatch_from_builtin, extends: superclasses });
}
