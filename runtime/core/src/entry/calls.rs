//! Calls: gathering a site's arguments, and finding its function.

use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
use std::mem::ManuallyDrop;

use smallvec::SmallVec;

use super::arrangement::Arrangement;
use super::variables::read_subscript;
use super::{Scope, finish, reply};
use crate::builtin::BuiltinObject;
use crate::call::are_inspected;
use crate::calls::stack_args::{MOST_ARGS, NO_ARGS, StackArgs};
use crate::loading::unit::{Operand, Site};
use crate::promise::{Promise, Recipe};
use crate::{Arg, Call, Element, Kind, Result, Value, error, helper, with_element_type};

pub(super) type Args = SmallVec<[Arg; 6]>;

/// The values that generated code computed for a call. Those not taken are released.
pub(super) struct Given {
    next: *mut Value,
    left: usize,
}

impl Given {
    /// # Safety
    /// `values` points at `count` values, whose references pass to the result.
    #[inline]
    pub unsafe fn new(values: *mut Value, count: u32) -> Self {
        Self { next: values, left: count as usize }
    }

    /// Lends these values to `work` as such.
    #[inline]
    pub fn with<const N: usize, T>(values: [Value; N], work: impl FnOnce(&mut Self) -> T) -> T {
        let mut values = ManuallyDrop::new(values);
        // SAFETY: the array outlives the result, and drops nothing itself.
        work(&mut unsafe { Self::new(values.as_mut_ptr(), N as u32) })
    }

    #[inline]
    pub fn rest(&self) -> &[Value] {
        // SAFETY: `left` values from `next` on are still owned here.
        if self.left == 0 { &[] } else { unsafe { std::slice::from_raw_parts(self.next, self.left) } }
    }
}

impl Iterator for Given {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        self.left = self.left.checked_sub(1)?;
        self.next = self.next.wrapping_add(1);
        // SAFETY: that value was still owned here, and is never read again.
        Some(unsafe { self.next.sub(1).read() })
    }
}

impl Drop for Given {
    #[inline]
    fn drop(&mut self) {
        if self.left > 0 {
            std::hint::cold_path();
            self.for_each(drop);
        }
    }
}

/// Appends a site's arguments. For a builtin that takes only values, they are evaluated here, with no promise.
pub(super) fn gather(
    scope: &Scope,
    site: &Site,
    function: &Value,
    given: &mut dyn Iterator<Item = Value>,
    args: &mut Args,
) -> Result<()> {
    let builtin = function.downcast::<BuiltinObject>().filter(|object| !object.builtin.lazy);
    // Where the order may be another, the builtin forces promises itself.
    let is_named =
        |(name, operand): &(Option<crate::Str>, Operand)| name.is_some() || matches!(operand, Operand::Dots(_));
    let eager = builtin.filter(|builtin| !builtin.may_reorder(site.args.iter().map(is_named)));
    for (name, operand) in &site.args {
        let eager = eager.filter(|builtin| !builtin.may_pass_on(args.first()));
        let value = match operand {
            Operand::Constant(value) => value.clone(),
            Operand::Given => given.next().unwrap_or_default(),
            Operand::Delayed(expr, _) if args.len() == 1 && builtin.is_some_and(|builtin| builtin.takes_name) => {
                expr.as_symbol().map_or_else(|| expr.clone(), Value::from)
            }
            Operand::Delayed(expr, recipe) => match eager {
                Some(builtin) => evaluate(scope, expr, *recipe, builtin.passes_over_missing && !args.is_empty())?,
                None => Promise::delay(expr, scope, recipe),
            },
            Operand::Dots(variable) => {
                let start = args.len();
                append_dots(scope, *variable, args)?;
                if let Some(builtin) = eager.filter(|builtin| !builtin.may_pass_on(args.first())) {
                    args[start..].iter_mut().try_for_each(|arg| builtin.force(arg))?;
                }
                continue;
            }
        };
        args.push(Arg { name: name.clone(), value });
    }
    Ok(())
}

/// An argument of a builtin, which needs no promise.
#[inline(never)]
pub(super) fn evaluate(scope: &Scope, expr: &Value, recipe: Recipe, is_subscript: bool) -> Result<Value> {
    match recipe {
        Recipe::Variable(variable) => {
            let variable = scope.unit().variable(variable);
            if is_subscript { read_subscript(variable, scope) } else { variable.read(scope) }
        }
        Recipe::Native(code) => finish(code(Scope::of(scope), 0)),
        Recipe::Language(evaluator) => evaluator(expr, scope),
    }
}

fn append_dots(scope: &Scope, variable: u32, args: &mut Args) -> Result<()> {
    match scope.unit().variable(variable).nearest(scope) {
        Some(dots) => args.extend(dots.slice::<Arg>().unwrap_or_default().iter().cloned()),
        None => args.extend(scope.dots().ok_or_else(|| error!("'...' used in an incorrect context").in_caller())?),
    }
    Ok(())
}

/// The function that a site calls by name, if finding it runs no R code. The borrow must end before any does.
#[inline(always)]
pub(super) fn evident_callee<'a>(scope: &'a Scope, site: &Site) -> Option<&'a Value> {
    scope.unit().variable(site.callee?).evident_function(scope)
}

/// The function that a site calls by name.
#[inline(never)]
pub(super) fn callee(scope: &Scope, site: &Site) -> Result<Value> {
    let Some(variable) = site.callee else { return Ok(Value::NULL) };
    scope.unit().variable(variable).function(scope).map_err(|error| error.in_call(&site.call))
}

/// Calls a site's function with these values.
#[inline(never)]
pub(super) fn call_with<const N: usize>(scope: &Scope, site: u32, values: [Value; N]) -> Value {
    let (site, mut room) = (scope.unit().site(site), NO_ARGS);
    let (mut args, call) = (StackArgs::new(&mut room), Call::new(&site.call, scope));
    for value in values {
        args.push(Arg::new(value));
    }
    let held = evident_callee(scope, site).cloned();
    let result = match held.as_ref().and_then(Value::downcast::<BuiltinObject>) {
        Some(builtin) => call.invoke_builtin(builtin, &mut args),
        None => call_replacement(scope, site, &mut args),
    };
    reply(result, site.position)
}

/// The program may have put a closure in the builtin's place.
#[inline(never)]
fn call_replacement(scope: &Scope, site: &Site, args: &mut [Arg]) -> Result<Value> {
    let (function, call) = (callee(scope, site)?, Call::new(&site.call, scope));
    if function.as_closure().is_some() {
        call.show_as_written(args);
    }
    call.invoke(&function, args)
}

#[inline(never)]
fn call_any(scope: &Scope, site: &Site, function: &Value, given: &mut Given) -> Result<Value> {
    let mut args = Args::new();
    gather(scope, site, function, given, &mut args)?;
    let call = Call::new(&site.call, scope);
    if site.is_given_in_order && function.as_closure().is_some() {
        call.show_as_written(&mut args);
    }
    call.invoke(function, &mut args)
}

#[inline(always)]
fn call_closure(scope: &Scope, site: &Site, function: Value, given: &mut Given) -> Result<Value> {
    match site.args.len() {
        1 if site.is_positional => call_positional::<1>(scope, site, function),
        2 if site.is_positional => call_positional::<2>(scope, site, function),
        3 if site.is_positional => call_positional::<3>(scope, site, function),
        _ => call_with_few(scope, site, function, given),
    }
}

/// With the count known and no names, nothing is left of the loops over the arguments.
#[inline(never)]
fn call_positional<const N: usize>(scope: &Scope, site: &Site, function: Value) -> Result<Value> {
    let Some((closure, operands)) =
        function.as_closure().filter(|_| !are_inspected()).zip(site.args.first_chunk::<N>())
    else {
        return Given::with([], |given| call_with_few(scope, site, function, given));
    };
    let mut args = ManuallyDrop::new([const { Arg { name: None, value: Value::MISSING } }; N]);
    for (arg, (_, operand)) in args.iter_mut().zip(operands) {
        let value = match operand {
            Operand::Delayed(expr, recipe) => Promise::delay(expr, scope, recipe),
            Operand::Constant(value) => value.clone(),
            Operand::Dots(_) | Operand::Given => Value::MISSING,
        };
        std::mem::forget(std::mem::replace(&mut arg.value, value));
    }
    let result = closure.apply_in_line(&function, &Call::new(&site.call, scope), &*args, None);
    args.iter_mut().for_each(|arg| arg.value.take().drop_as_promise());
    result
}

/// The usual call of a closure: its arguments fit on the stack, and generated code has computed none.
#[inline(never)]
fn call_with_few(scope: &Scope, site: &Site, function: Value, given: &mut Given) -> Result<Value> {
    let mut room = NO_ARGS;
    let mut args = StackArgs::new(&mut room);
    let mut spare = MOST_ARGS.checked_sub(site.args.len());
    for (name, operand) in &site.args {
        let value = match operand {
            _ if spare.is_none() => break,
            Operand::Delayed(expr, recipe) => Promise::delay(expr, scope, recipe),
            Operand::Constant(value) => value.clone(),
            Operand::Dots(variable) => {
                let dots = scope.unit().variable(*variable).in_slot(scope).filter(|held| !held.is_unbound());
                let dots = dots.map(|dots| dots.slice::<Arg>().unwrap_or_default());
                spare = dots.and_then(|dots| spare?.checked_sub(dots.len()));
                dots.filter(|_| spare.is_some()).unwrap_or_default().iter().for_each(|arg| args.push(arg.clone()));
                continue;
            }
            Operand::Given => {
                spare = None;
                break;
            }
        };
        args.push(Arg { name: name.clone(), value });
    }
    if spare.is_none() {
        drop(args);
        return call_any(scope, site, &function, given);
    }
    let call = Call::new(&site.call, scope);
    match function.as_closure() {
        Some(closure) if !are_inspected() => closure.apply_in_line(&function, &call, &args, None),
        _ => call.invoke_any(&function, &mut args),
    }
}

/// Calls the function that a site names.
#[inline(always)]
pub(super) fn call_by_name(scope: &Scope, site: &Site, given: &mut Given) -> Result<Value> {
    if let Some(plan) = site.evident_arrangement(scope) {
        return plan.call(scope, site, given);
    }
    let Some(held) = site.callee.and_then(|callee| scope.unit().variable(callee).nearest(scope)) else {
        return find_and_call(scope, site, given);
    };
    match site.arrangement.get() {
        Some(Some(plan)) if plan.is_for(held) => plan.call(scope, site, given),
        _ if held.as_closure().is_some() => call_closure(scope, site, held.clone(), given),
        _ => call_held(scope, site, held, given),
    }
}

/// `held` is borrowed as by [`evident_callee`].
#[inline(never)]
fn call_held(scope: &Scope, site: &Site, held: &Value, given: &mut Given) -> Result<Value> {
    match held.settled().filter(|function| function.is_function()) {
        Some(function) => call_function(scope, site, function.clone(), given),
        None => find_and_call(scope, site, given),
    }
}

#[inline(never)]
fn find_and_call(scope: &Scope, site: &Site, given: &mut Given) -> Result<Value> {
    call_function(scope, site, callee(scope, site)?, given)
}

#[inline(always)]
fn call_function(scope: &Scope, site: &Site, function: Value, given: &mut Given) -> Result<Value> {
    if function.as_builtin().is_none() {
        return call_closure(scope, site, function, given);
    }
    match site.arrangement.get_or_init(|| arrange(scope, site, &function)) {
        Some(plan) if plan.is_for(&function) => plan.call(scope, site, given),
        _ => call_any(scope, site, &function, given),
    }
}

#[cold]
fn arrange(scope: &Scope, site: &Site, function: &Value) -> Option<Box<Arrangement>> {
    let plan = Arrangement::of(scope, site, function)?;
    let callee = site.callee.map(|callee| scope.unit().variable(callee));
    site.library_depth.set(callee.and_then(|callee| callee.depth_in_library(scope, function)));
    Some(plan)
}

#[helper(effect = Any)]
unsafe extern "C" fn raot_call(scope: Scope, site: u32, values: *mut Value, count: u32) -> Value {
    // SAFETY: generated code passes one value for each given operand of the site.
    let mut given = unsafe { Given::new(values, count) };
    let site = scope.unit().site(site);
    // Sites lie in the order of the code, and a long function misses the cache at each.
    // SAFETY: every processor of x86-64 has the instruction, which accepts any address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(site).wrapping_add(2).cast()) };
    reply(call_by_name(&scope, site, &mut given), site.position)
}

#[helper(effect = Any)]
extern "C" fn raot_call_value(scope: Scope, site: u32, function: Value) -> Value {
    let site = scope.unit().site(site);
    let result = match function.as_closure().filter(|closure| closure.is_code_of_local(&site.call)) {
        Some(closure) => closure.run_as_local(&Call::new(&site.call, &scope), closure.new_frame(), 0),
        None => Given::with([], |given| call_function(&scope, site, function, given)),
    };
    reply(result, site.position)
}

/// Makes `vector` what `c(vector, more)` is, unless that has attributes or another type. Says whether it did.
pub(super) fn append_in_place(vector: &mut Value, more: &Value) -> bool {
    fn append<T: Element + crate::Convert>(vector: &mut Value, more: &Value) -> bool {
        let extend = |all: &mut Vec<T>| {
            crate::memory::make_room(all, more.len()).then(|| all.extend_from_slice(&more.to().unwrap_or_default()))
        };
        vector.edit(extend).flatten().is_some()
    }
    let kind = vector.kind();
    let has_kind = more.kind() == kind && kind <= Kind::List || kind == Kind::Double && more.kind().is_number();
    let fits = has_kind && !vector.has_attributes() && !more.has_attributes();
    let fits = fits && (!vector.is_deferred() || vector.has_room_to_change());
    let fits = fits && (!more.is_deferred() || more.has_room_to_change());
    fits && with_element_type!(kind, T => append::<T>(vector, more), else true)
}

/// `c(x, more)` where the result is about to replace `x`, in `slot`: appends in place when nothing else holds it.
#[helper(effect = Any)]
extern "C" fn raot_append(scope: Scope, site: u32, slot: u32, vector: Value, more: Value) -> Value {
    let function = evident_callee(&scope, scope.unit().site(site));
    let is_library = function.and_then(Value::as_builtin).is_some_and(|builtin| builtin.name == "c");
    let only_there =
        scope.slot(slot as usize).bits() == vector.bits() && vector.header().is_some_and(|h| h.count.get() == 2);
    if !is_library || !only_there {
        return call_with(&scope, site, [vector, more]);
    }
    drop(vector);
    let mut vector = scope.replace_slot(slot as usize, Value::NULL);
    if append_in_place(&mut vector, &more) {
        return vector;
    }
    drop(scope.replace_slot(slot as usize, vector.clone()));
    call_with(&scope, site, [vector, more])
}
