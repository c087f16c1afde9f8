//! What typed code calls. None of it signals a condition or runs R code: it declines, and boxed code takes over.

use std::mem::{ManuallyDrop, MaybeUninit};

use raot_abi::bits;
use raot_abi::image::Expect;
use raot_abi::typed::{self, layout};

use super::calls::{Given, append_in_place, call_by_name};
use super::operators::{is_plain_for, list_position, name_in, position};
use super::{Scope, reply};
use crate::closure::Closure;
use crate::context::{Context, with_innermost};
use crate::loading::unit::{Unit, Variable};
use crate::process::thread::{stack_left, this_thread};
use crate::promise::Promise;
use crate::value::vector::Vector;
use crate::{Call, Complex, Env, Kind, Logical, Str, Value, condition, cycles, helper, numbers};

/// A value that generated code keeps alive for the call.
pub type Borrowed = ManuallyDrop<Value>;

/// The stack for one call of a typed function. One with many variables counts as several calls.
const FRAME_BYTES: usize = 2048;

#[inline]
fn declined() -> Borrowed {
    // SAFETY: these bits point at nothing.
    ManuallyDrop::new(unsafe { Value::from_bits(bits::FAILED) })
}

#[inline]
pub(crate) fn lend(value: &Value) -> Borrowed {
    // SAFETY: the copy is never dropped, and typed code uses it only while its owner lives.
    ManuallyDrop::new(unsafe { Value::from_bits(value.bits()) })
}

/// Whether calling the name from `env` reaches the library, as far as can be told without running R code.
fn reaches_library(variable: &Variable, env: &Env) -> bool {
    if variable.slot.is_none() && variable.home(env).is_some() {
        return true;
    }
    let mut enclosures = std::iter::successors(Some(env), |env| env.enclosure());
    let is_decisive = |env: &&Env| {
        env.is_library()
            || env
                .stored(&variable.name)
                .is_some_and(|held| held.settled().is_none_or(|value| value.is_function() || value.is_missing()))
    };
    enclosures.find(is_decisive).is_some_and(Env::is_library)
}

fn assumptions_hold(unit: &Unit, list: u32, env: &Env) -> bool {
    let assumptions = &unit.assumptions[list as usize];
    let outer = assumptions.checking.replace(env.as_value().bits());
    let hold = outer == env.as_value().bits()
        || env.has_intact_operators()
            && assumptions.unhidden.remaining(unit, &assumptions.list, env).iter().all(|assumption| {
                let variable = unit.variable(assumption.variable);
                let closure = || variable.nearest(env).and_then(Value::settled);
                match assumption.expect {
                    Expect::InPlace => variable.home(env).is_some(),
                    Expect::LibraryFunction => reaches_library(variable, env),
                    Expect::Closure(function) => closure().is_some_and(|value| is_closure(unit, function, value)),
                    Expect::OwnClosure(function) => closure().is_some_and(|value| {
                        is_closure(unit, function, value) && value.as_closure().map(Closure::env) == variable.home(env)
                    }),
                }
            });
    assumptions.checking.set(outer);
    hold
}

/// How deep typed functions may call each other from here.
pub(crate) fn calls_left() -> i64 {
    let depth = with_innermost(|context| context.map_or(0, |context| context.depth));
    this_thread().depth_limit.get().saturating_sub(depth).min(stack_left() / FRAME_BYTES) as i64
}

/// Whether `value` is a closure of this function, for which that function's typed code is right.
pub(crate) fn is_closure(unit: &Unit, function: u32, value: &Value) -> bool {
    value.as_closure().is_some_and(|closure| {
        std::rc::Rc::ptr_eq(&closure.prototype, &unit.prototypes[function as usize])
            && !closure.is_reparented()
            && crate::check_stack().is_ok()
            && assumptions_hold(unit, function, closure.env())
    })
}

#[helper(effect = Reads)]
extern "C" fn raot_is_closure(scope: Scope, function: u32, value: Borrowed) -> i64 {
    i64::from(is_closure(scope.unit(), function, &value))
}

/// Runs an island if what it takes for granted is true. One that keeps declining is tried less and less often,
/// and so is a body that does not finish: each level of a recursion would otherwise redo all the levels below it.
#[helper(effect = Any)]
extern "C" fn raot_island(scope: Scope, list: u32, is_body: u32, code: extern "C" fn(Scope, i64) -> i64) -> i64 {
    let pause = &scope.unit().assumptions[list as usize].pause;
    let (waiting, failures) = pause.get();
    if waiting > 0 {
        pause.set((waiting - 1, failures));
        return typed::DECLINED;
    }
    let mut outcome = typed::DECLINED;
    if !scope.is_locked() && assumptions_hold(scope.unit(), list, &scope) {
        outcome = code(Scope::of(&scope), calls_left());
    }
    pause.set(if outcome == typed::DECLINED || is_body != 0 && outcome != typed::FINISHED {
        ((1 << failures.min(30)) >> 3, failures.saturating_add(1))
    } else {
        (0, 0)
    });
    outcome
}

/// Forces a variable's promise if that can neither fail nor have an effect.
#[helper(effect = Any)]
extern "C" fn raot_force_quietly(scope: Scope, variable: u32) -> i64 {
    fn is_quiet(held: &Value, steps: u32) -> bool {
        let source = || held.as_promise().and_then(Promise::source_variable).filter(|_| steps > 0);
        held.settled()
            .map_or_else(|| source().is_some_and(|source| is_quiet(&source, steps - 1)), |value| !value.is_missing())
    }
    let held = scope.unit().variable(variable).nearest(&scope).filter(|held| held.settled().is_none()).cloned();
    i64::from(held.is_none_or(|held| is_quiet(&held, 8) && held.force().is_ok()))
}

/// Gives the variables of a typed function a frame, so that boxed code can go on from statement `resume`.
#[helper(effect = Private)]
unsafe extern "C" fn raot_suspend(enclosure: Scope, function: u32, locals: *mut Value, resume: u32) -> Value {
    let prototype = &enclosure.unit().prototypes[function as usize];
    let frame = Env::allocate(enclosure.as_value().clone(), Some(prototype.clone()), 0);
    for slot in 0..prototype.slot_count {
        // SAFETY: typed code passes as many slots as the prototype has, and gives up what they hold.
        frame.replace_slot(slot, unsafe { locals.add(slot).read() });
    }
    Promise::evaluated((resume as i32).into(), frame.into())
}

/// Empties a hidden slot. It holds the result that typed code got for the call at `site`, a call to finish, or nothing.
#[helper(effect = Any)]
extern "C" fn raot_take(scope: Scope, slot: u32, site: u32) -> Value {
    let held = scope.replace_slot(slot as usize, Value::UNBOUND);
    let Some(suspended) = held.as_promise() else { return held };
    let (resume, frame) = (suspended.expr().as_i32().unwrap_or(0), suspended.value().and_then(Value::as_env).cloned());
    let Some((frame, (prototype, enclosure))) =
        frame.and_then(|frame| Some((frame.clone(), frame.frame().prototype.clone().zip(frame.parent())?)))
    else {
        return Value::UNBOUND;
    };
    drop(held);
    let (site, function) = (scope.unit().site(site), Closure::compiled(prototype, enclosure));
    if let Some(closure) = function.as_closure().filter(|closure| closure.is_code_of_local(&site.call)) {
        return reply(closure.run_as_local(&Call::new(&site.call, &scope), frame, resume as u32), site.position);
    }
    let context = Context::new(&Call::new(&site.call, &scope), &function, &frame);
    let result = function.as_closure().map_or(Ok(Value::NULL), |closure| closure.run(context, resume as u32));
    cycles::leave(frame);
    reply(result, site.position)
}

#[helper(effect = Reads)]
extern "C" fn raot_settle(held: Borrowed) -> Borrowed {
    held.settled().map_or(declined(), lend)
}

/// Whether typed code may replace what a slot holds.
#[helper(effect = Reads)]
extern "C" fn raot_is_replaceable(held: Borrowed) -> i64 {
    i64::from(held.kind() != Kind::Binding)
}

/// What a slot is to hold in place of `slot`: the value of an evaluated promise, and with `unshare`, a vector of its own,
/// if there is room for that.
#[helper(effect = Private)]
extern "C" fn raot_own(mut slot: Value, unshare: u32) -> Value {
    if let Some(value) = slot.as_promise().and_then(Promise::value).cloned() {
        slot = value;
    }
    match slot.kind() {
        _ if unshare == 0 || !slot.has_room_to_change() => None,
        Kind::Double => slot.unshare::<f64>(),
        Kind::Integer => slot.unshare::<i32>(),
        _ => slot.unshare::<Logical>(),
    };
    slot
}

/// `value` if it has no class and is in one of `modes`: a bit each for logical, integer, double and `NULL`.
/// Its elements are stored, unless `modes` allows a compact range.
#[helper(effect = Reads)]
extern "C" fn raot_array(value: Borrowed, modes: u32) -> Borrowed {
    match value.header() {
        Some(header) if !is_among(header.kind, modes) || value.is_object() => declined(),
        Some(_) if !value.is_deferred() => value,
        _ => unstored_array(value, modes),
    }
}

#[inline]
fn is_among(kind: Kind, modes: u32) -> bool {
    (modes & (typed::OR_NULL - 1)) << Kind::Logical as u8 >> kind as u8 & 1 != 0
}

/// For a scalar, `NULL` or a compact range. It stands apart so that the usual case needs no stack frame.
#[inline(never)]
extern "C" fn unstored_array(value: Borrowed, modes: u32) -> Borrowed {
    let is_readable = match value.is_deferred() {
        true => modes & typed::OR_COMPACT != 0 || value.store_for_typed_code(modes & typed::NEEDS_ALL != 0),
        false if value.is_null() => modes & typed::OR_NULL != 0,
        false => is_among(value.kind(), modes),
    };
    if is_readable { value } else { declined() }
}

#[helper(effect = Reads)]
extern "C" fn raot_narrow_data(value: Borrowed) -> *mut u8 {
    value.flag_bits()
}

/// The number at `index`, from zero, of a range that was compact when typed code looked; 0 for anything else.
#[helper(effect = Reads)]
extern "C" fn raot_range_at(value: Borrowed, index: usize) -> i64 {
    value.original_range().map_or(0, |range| range.at(index))
}

#[helper(effect = Reads)]
extern "C" fn raot_layout(value: Borrowed) -> i64 {
    let flag = |flag: i64, is_set: bool| if is_set { flag } else { 0 };
    let flags = flag(layout::INTEGER, value.kind() == Kind::Integer)
        | flag(layout::FUNCTION, value.is_function())
        | value.attribute_layout();
    if flags & layout::LABELLED == 0 {
        return flags;
    }
    let named_axes = (0..value.dim().map_or(0, <[i32]>::len)).filter(|&axis| value.dimnames(axis).is_some()).count();
    flags | flag(layout::NAMED_ELEMENTS, value.names().is_some()) | flag(layout::NAMED_CELLS, named_axes == 1)
}

/// One extent of an array with `rank` dimensions; 0 for anything else.
#[helper(effect = Reads)]
extern "C" fn raot_extent(value: Borrowed, axis: u32, rank: u32) -> i64 {
    if rank == 2 {
        return value.matrix_shape().map_or(0, |(rows, columns)| if axis == 0 { rows } else { columns } as i64);
    }
    value
        .dim()
        .filter(|dim| dim.len() == rank as usize)
        .and_then(|dim| dim.get(axis as usize))
        .map_or(0, |&extent| extent.into())
}

#[helper(effect = Reads)]
extern "C" fn raot_is_list(value: Borrowed) -> i64 {
    i64::from(value.bits() != bits::FAILED && matches!(value.kind(), Kind::List | Kind::Null))
}

/// -1 where `length` might dispatch.
#[helper(effect = Reads)]
extern "C" fn raot_length(value: Borrowed) -> i64 {
    if value.is_object() || value.as_env().is_some() || value.bits() == bits::FAILED { -1 } else { value.len() as i64 }
}

/// The first element, if they count up by one from there; otherwise the least integer.
#[helper(effect = Private)]
extern "C" fn raot_range_start(value: Borrowed) -> i64 {
    let start = value.as_i32().unwrap_or(i32::MIN);
    if let Some(range) = value.as_range() {
        return if range.step == 1 { range.first } else { i32::MIN.into() };
    }
    let counts_up = match value.slice::<i32>() {
        Some(all) => {
            all.iter().zip(0..).fold(true, |so_far, (&element, step)| so_far & (element == start.wrapping_add(step)))
        }
        None => value.slice::<f64>().is_some_and(|all| {
            all.iter().zip(0..).all(|(&element, step)| element == f64::from(start) + f64::from(step))
        }),
    };
    i64::from(if counts_up { start } else { i32::MIN })
}

/// A vector, or with `columns` of zero or more a matrix, whose elements typed code is about to write.
#[helper(effect = Private)]
extern "C" fn raot_new_array(mode: u32, rows: i64, columns: i64) -> Borrowed {
    if columns <= typed::COMPLEX_COLUMNS {
        let (length, columns) = (rows as usize / 2, (typed::COMPLEX_COLUMNS - columns) as usize);
        // SAFETY: as below.
        let made = unsafe { Value::uninitialised::<Complex>(length) };
        let shaped = |made: Value| match length.checked_div(columns) {
            Some(rows) => made.into_matrix(rows, columns),
            None => made,
        };
        return made.map_or(declined(), |made| ManuallyDrop::new(shaped(made)));
    }
    let length = (rows as usize).saturating_mul(if columns < 0 { 1 } else { columns as usize });
    // SAFETY: the kernel that follows writes every element, or fails and releases the vector unread.
    let made = unsafe {
        match mode {
            0 => Value::uninitialised::<Logical>(length),
            1 => Value::uninitialised::<i32>(length),
            _ => Value::uninitialised::<f64>(length),
        }
    };
    made.map_or(declined(), |array| {
        ManuallyDrop::new(if columns < 0 { array } else { array.into_matrix(rows as usize, columns as usize) })
    })
}

/// The same, or another reference to `old` where that is such an array and has only one.
#[helper(effect = Private)]
extern "C" fn raot_reuse_array(old: Borrowed, mode: u32, rows: i64, columns: i64) -> Borrowed {
    let has_shape = |vector: &Vector| match old.attributes().len() {
        0 => columns < 0 && vector.length as i64 == rows,
        count => count == 1 && old.matrix_shape() == Some((rows as usize, columns as usize)),
    };
    let is_alike = |vector: &Vector| match columns {
        ..=typed::COMPLEX_COLUMNS => rows == 2 && columns == typed::COMPLEX_COLUMNS && is_complex_number(&old),
        _ => vector.header.kind as u32 == Kind::Logical as u32 + mode && has_shape(vector),
    };
    let fits = old.vector().is_some_and(|vector| vector.is_writable() && is_alike(vector));
    if fits { ManuallyDrop::new(Value::clone(&old)) } else { raot_new_array(mode, rows, columns) }
}

/// What the library binds a name to, unless that is still to be computed.
#[helper(effect = Reads)]
extern "C" fn raot_lend_library_data(scope: Scope, variable: u32) -> Borrowed {
    scope.unit().variable(variable).in_library().and_then(Value::settled).map_or(declined(), lend)
}

/// The commonest case of the next function: an element that a list without a class has.
#[inline(always)]
fn plain_element<'a>(object: &'a Value, subscript: &Value) -> Option<&'a Value> {
    let elements = object.slice::<Value>().filter(|_| !object.is_object())?;
    elements.get(list_position(object, subscript)?)
}

/// `object[[subscript]]` for a list or an environment, or with a name `object$subscript`, unless a name matches only in part.
#[helper(effect = ReadsHeap)]
extern "C" fn raot_lend_element(scope: Scope, site: u32, object: Borrowed, subscript: Borrowed) -> Borrowed {
    if let Some(element) = plain_element(&object, &subscript).filter(|element| !element.is_missing()) {
        return lend(element);
    }
    let element = || {
        if let Some(env) = object.as_env() {
            // Typed code may have a frame's variables in registers.
            let held = env.stored(name_in(&subscript).filter(|_| env.frame().prototype.is_none())?);
            return held.map_or(Some(lend(&Value::NULL)), |held| held.settled().map(lend));
        }
        let elements = if object.is_null() { &[] } else { object.slice::<Value>()? };
        let Some(name) = name_in(&subscript) else { return elements.get(position(&subscript)?).map(lend) };
        let names = object.names().unwrap_or_default();
        match name.position_in(names) {
            Some(position) => elements.get(position).map(lend),
            None => names.iter().all(|label| !label.starts_with(name.as_str())).then(|| lend(&Value::NULL)),
        }
    };
    element().filter(|element| !element.is_missing() && is_plain_for(&scope, site, &object)).unwrap_or(declined())
}

/// Element `index`, from zero, of a character vector or, unless `is_text`, of a list.
#[helper(effect = ReadsHeap)]
extern "C" fn raot_lend_at(object: Borrowed, index: usize, is_text: u32) -> Borrowed {
    if object.is_deferred() && (object.kind() != Kind::String || !object.store_for_typed_code(false)) {
        return declined();
    }
    if let Some(text) = object.slice::<Str>().and_then(|all| all.get(index)) {
        return lend(&text.clone().into());
    }
    let elements = object.slice::<Value>().filter(|_| is_text == 0 && object.kind() == Kind::List);
    elements.and_then(|all| all.get(index)).filter(|element| !element.is_missing()).map_or(declined(), lend)
}

/// Runs `action` so that it can neither signal nor call R code. `None` if it warned.
#[inline]
pub(super) fn quietly<T>(action: impl FnOnce() -> T) -> Option<T> {
    this_thread().speculating.set(true);
    let result = action();
    this_thread().speculating.set(false);
    let has_warned = this_thread().has_queued_warnings.get();
    (!has_warned || condition::take_queued_warnings().is_empty()).then_some(result)
}

/// The result of `action` for typed code, which gets `FAILED` in place of an error, a warning or a call of R code.
#[inline]
pub fn or_declined(action: impl FnOnce() -> crate::Result<Value>) -> Borrowed {
    quietly(action).and_then(Result::ok).map_or(declined(), ManuallyDrop::new)
}

/// Calls a pure builtin. It takes over the values that `owned` has a bit for, and so may reuse them, and borrows the rest.
#[helper(effect = Private)]
unsafe extern "C" fn raot_try_call(scope: Scope, site: u32, owned: u64, values: *mut Value, count: u32) -> Borrowed {
    // SAFETY: generated code passes that many live values, and each that is borrowed gains a reference here.
    let mut values = unsafe {
        (0..count)
            .filter(|&at| owned.checked_shr(at).unwrap_or(0) & 1 == 0)
            .for_each(|at| std::mem::forget((*values.add(at as usize)).clone()));
        Given::new(values, count)
    };
    // Typed code may have a frame's variables in registers, or be changing them in place.
    if values.rest().iter().any(|value| value.as_env().is_some_and(|env| env.frame().prototype.is_some())) {
        return declined();
    }
    // A finalizer is R code, which only boxed code can run.
    if cycles::is_check_due() && cycles::check() {
        return declined();
    }
    let site = scope.unit().site(site);
    let call = || call_by_name(&scope, site, &mut values);
    or_declined(call)
}

/// `c(held, more)` where the result is about to replace `held` in its slot: in place, if nothing else refers to it.
#[helper(effect = Private)]
extern "C" fn raot_try_append(scope: Scope, site: u32, mut held: Borrowed, more: Borrowed) -> Borrowed {
    let is_alone = held.vector().is_some_and(Vector::is_writable) && held.bits() != more.bits();
    if is_alone && append_in_place(&mut held, &more) {
        return ManuallyDrop::new(Value::clone(&held));
    }
    let Some(vector) = held.settled().filter(|value| !value.is_unbound() && !value.is_missing()) else {
        return declined();
    };
    let site = scope.unit().site(site);
    or_declined(|| Given::with([vector, &more].map(Value::clone), |given| call_by_name(&scope, site, given)))
}

#[helper(effect = None)]
extern "C" fn raot_power(base: f64, exponent: f64) -> f64 {
    numbers::power(base, exponent)
}

#[helper(effect = None)]
extern "C" fn raot_modulo(dividend: f64, divisor: f64) -> f64 {
    // R warns where the quotient is too large to leave any accuracy. NaN sends that case to boxed code.
    if (dividend / divisor).abs() < 4e15 { numbers::modulo(dividend, divisor) } else { f64::NAN }
}

#[helper(effect = None)]
extern "C" fn raot_floor_divide(dividend: f64, divisor: f64) -> f64 {
    numbers::floor_divide(dividend, divisor)
}

fn is_complex_number(value: &Value) -> bool {
    value.vector().is_some_and(|vector| vector.header.kind == Kind::Complex && vector.length == 1)
        && !value.has_attributes()
}

/// 0 for anything but complex numbers without a class.
#[helper(effect = Reads)]
extern "C" fn raot_complex_length(value: Borrowed) -> i64 {
    value
        .vector()
        .filter(|vector| vector.header.kind == Kind::Complex && !value.is_object())
        .map_or(0, |vector| vector.length as i64)
}

#[helper(effect = Reads)]
extern "C" fn raot_is_complex_number(value: Borrowed) -> i64 {
    i64::from(is_complex_number(&value))
}

/// Gives the real part of `(a + bi) / (c + di)`.
#[helper(effect = Private)]
extern "C" fn raot_complex_quotient(a: f64, b: f64, c: f64, d: f64, imaginary: &mut MaybeUninit<f64>) -> f64 {
    let parts = numbers::complex::quotient([a, b], [c, d]);
    imaginary.write(parts[1]);
    parts[0]
}
