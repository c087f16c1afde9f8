//! Calls: gathering a site's arguments, and finding its function.

use smallvec::SmallVec;

use super::arrangement::Arrangement;
use super::variables::read_subscript;
use super::{Scope, finish, reply};
use crate::builtin::BuiltinObject;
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
        self.for_each(drop);
    }
}

/// Appends a site's arguments. For a builtin that takes only values, they are evaluated here, with no promise.
#[inline]
pub(super) fn gather(
    scope: &Scope,
    site: &Site,
    function: &Value,
    given: &mut impl Iterator<Item = Value>,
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
                None => Promise::delay(expr.clone(), scope, *recipe),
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
#[inline]
pub(super) fn evaluate(scope: &Scope, expr: &Value, recipe: Recipe, is_subscript: bool) -> Result<Value> {
    match recipe {
        Recipe::Variable(variable) => {
            let variable = &scope.unit().variables[variable as usize];
            if is_subscript { read_subscript(variable, scope) } else { variable.read(scope) }
        }
        Recipe::Native(code) => finish(code(Scope::of(scope), 0)),
        Recipe::Language(evaluator) => evaluator(expr, scope),
    }
}

fn append_dots(scope: &Scope, variable: u32, args: &mut Args) -> Result<()> {
    match scope.unit().variables[variable as usize].nearest(scope) {
        Some(dots) => args.extend(dots.slice::<Arg>().unwrap_or_default().iter().cloned()),
        None => args.extend(scope.dots().ok_or_else(|| error!("'...' used in an incorrect context").in_caller())?),
    }
    Ok(())
}

/// The function that a site calls by name.
#[inline]
pub(super) fn callee(scope: &Scope, site: &Site) -> Result<Value> {
    let variable = site.callee.and_then(|callee| scope.unit().variables.get(callee as usize));
    variable.map_or(Ok(Value::NULL), |variable| variable.function(scope)).map_err(|error| error.in_call(&site.call))
}

/// Calls a site's function with these values.
#[inline(never)]
pub(super) fn call_with<const N: usize>(scope: &Scope, site: u32, values: [Value; N]) -> Value {
    let site = &scope.unit().sites[site as usize];
    let (mut args, call) = (values.map(Arg::new), Call::new(&site.call, scope));
    let invoke = |function: Value| {
        // The program has put a closure in the builtin's place.
        if function.as_closure().is_some() {
            call.show_as_written(&mut args);
        }
        call.invoke(&function, &mut args)
    };
    reply(callee(scope, site).and_then(invoke), site.position)
}

#[inline]
fn call_site(scope: &Scope, site: &Site, function: &Value, given: &mut impl Iterator<Item = Value>) -> Result<Value> {
    let mut args = Args::new();
    gather(scope, site, function, given, &mut args)?;
    let call = Call::new(&site.call, scope);
    if site.is_given_in_order && function.as_closure().is_some() {
        call.show_as_written(&mut args);
    }
    call.invoke(function, &mut args)
}

/// Calls the function that a site names.
#[inline]
pub(super) fn call_by_name(scope: &Scope, site: &Site, given: &mut impl Iterator<Item = Value>) -> Result<Value> {
    let held = site.callee.and_then(|callee| scope.unit().variables.get(callee as usize)?.nearest(scope));
    if let Some(function) = held.filter(|held| held.as_builtin().is_some())
        && let Some(arrangement) = site.arrangement.get_or_init(|| Arrangement::of(site, function))
        && arrangement.is_for(function)
    {
        return arrangement.call(scope, site, given);
    }
    call_site(scope, site, &callee(scope, site)?, given)
}

#[helper(effect = Any)]
unsafe extern "C" fn raot_call(scope: Scope, site: u32, values: *mut Value, count: u32) -> Value {
    // SAFETY: generated code passes one value for each given operand of the site.
    let mut given = unsafe { Given::new(values, count) };
    let site = &scope.unit().sites[site as usize];
    reply(call_by_name(&scope, site, &mut given), site.position)
}

#[helper(effect = Any)]
extern "C" fn raot_call_value(scope: Scope, site: u32, function: Value) -> Value {
    let site = &scope.unit().sites[site as usize];
    let result = match function.as_closure().filter(|closure| closure.is_code_of_local(&site.call)) {
        Some(closure) => closure.run_as_local(&Call::new(&site.call, &scope), closure.new_frame(), 0),
        None => call_site(&scope, site, &function, &mut std::iter::empty()),
    };
    reply(result, site.position)
}

/// Makes `vector` what `c(vector, more)` is, unless that has attributes or another type. Says whether it did.
pub(super) fn append_in_place(vector: &mut Value, more: &Value) -> bool {
    fn append<T: Element + crate::Convert>(vector: &mut Value, more: &Value) {
        vector.edit(|elements: &mut Vec<T>| elements.extend_from_slice(&more.to().unwrap_or_default()));
    }
    let kind = vector.kind();
    let has_kind = more.kind() == kind && kind <= Kind::List || kind == Kind::Double && more.kind().is_number();
    let fits = has_kind && !vector.has_attributes() && !more.has_attributes();
    let fits = fits && (!vector.is_deferred() || vector.has_room_to_change());
    let fits = fits && (!more.is_deferred() || more.has_room_to_change());
    if fits {
        with_element_type!(kind, T => append::<T>(vector, more), else ());
    }
    fits
}

/// `c(x, more)` where the result is about to replace `x`, in `slot`: appends in place when nothing else holds it.
#[helper(effect = Any)]
extern "C" fn raot_append(scope: Scope, site: u32, slot: u32, vector: Value, more: Value) -> Value {
    let is_library =
        callee(&scope, &scope.unit().sites[site as usize]).is_ok_and(|f| f.as_builtin().is_some_and(|b| b.name == "c"));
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
