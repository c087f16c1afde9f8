//! Conditions, loops, `switch` and jumps.

use raot_abi::image::Position;
use raot_abi::operator::Operator;
use raot_abi::typed::DOUBLE_STEP;

use super::operators::is_intact;
use super::variables::store;
use super::{PENDING, Scope, fail, reply, reply_number};
use crate::flow::{self, Alternatives};
use crate::loading::unit::{Operand, Site};
use crate::{Logical, NA_INTEGER, Result, Str, Unwind, Value, context, helper};

/// The test of `if` and `while`: 0 or 1.
#[helper(effect = Any)]
extern "C" fn raot_condition(scope: Scope, site: u32, value: Value) -> i64 {
    match value.immediate_logical().and_then(Logical::get) {
        Some(truth) => i64::from(truth),
        None => any_condition(scope, site, value),
    }
}

#[inline(never)]
extern "C" fn any_condition(scope: Scope, site: u32, value: Value) -> i64 {
    let site = scope.unit().site(site);
    reply_number(flow::condition(&value).map(i64::from).map_err(|error| error.in_call(&site.call)), site.position)
}

/// An operand of `&&` or `||`, as a logical scalar.
#[helper(effect = Any)]
extern "C" fn raot_logical_operand(scope: Scope, site: u32, second: u32, value: Value) -> Value {
    if value.immediate_logical().is_some() { value } else { any_logical_operand(scope, site, second, value) }
}

#[inline(never)]
extern "C" fn any_logical_operand(scope: Scope, site: u32, second: u32, value: Value) -> Value {
    let site = scope.unit().site(site);
    let operand = flow::logical_operand(&value, &site.call.callee_name().unwrap_or_default(), second != 0, &site.call);
    reply(operand.map(Value::from).map_err(|error| error.in_call(&site.call)), site.position)
}

impl Alternatives for Site {
    #[inline]
    fn count(&self) -> usize {
        self.args.len()
    }

    #[inline]
    fn name(&self, position: usize) -> Option<&Str> {
        self.args[position].0.as_ref()
    }

    #[inline]
    fn code(&self, position: usize) -> &Value {
        // A pipe leaves the call as it was written, with fewer parts.
        let written = self.call.slice::<Value>().and_then(|parts| parts.get(position + 2));
        match &self.args[position].1 {
            Operand::Constant(empty) => empty,
            _ => written.filter(|code| !code.is_missing()).unwrap_or(&self.call),
        }
    }
}

/// The number of the alternative that `value` selects, or their count if there is none.
#[helper(effect = Any)]
extern "C" fn raot_switch(scope: Scope, site: u32, value: Value) -> i64 {
    let site = scope.unit().site(site);
    let chosen = flow::switch(&value, site, &site.call).map(|position| position.unwrap_or(site.args.len()) as i64);
    reply_number(chosen.map_err(|error| error.in_call(&site.call)), site.position)
}

// A `for` loop keeps three slots from `state` on: the sequence, or the integer step of a range; the next index from
// zero, or the range's next value; and how many turns are left. The last two are doubles.

fn begin_loop(scope: &Scope, state: u32, variable: u32, sequence: Value, next: f64, turns: f64) -> Result<i64> {
    for (slot, value) in (state as usize..).zip([sequence, next.into(), turns.into()]) {
        drop(scope.replace_slot(slot, value));
    }
    if turns == 0.0 {
        store(scope, variable as usize, Value::NULL)?;
    }
    Ok(0)
}

#[helper(effect = Any)]
extern "C" fn raot_loop_over(scope: Scope, site: u32, state: u32, variable: u32, sequence: Value) -> i64 {
    let site = scope.unit().site(site);
    let begin = || {
        let sequence = match sequence.immediate_integer() {
            Some(only) => Value::allocate(1, [only].into_iter()),
            None => flow::loop_sequence(sequence).map_err(|error| error.in_call(&site.call))?,
        };
        let turns = sequence.len() as f64;
        begin_loop(&scope, state, variable, sequence, 0.0, turns)
    };
    reply_number(begin(), site.position)
}

/// The number, if `value` is one whole number in the range of integers.
#[inline]
fn whole(value: &Value) -> Option<i32> {
    let from_double = || value.immediate_double().filter(|&x| f64::from(x as i32) == x).map(|x| x as i32);
    value.immediate_integer().or_else(from_double).filter(|&x| x != NA_INTEGER)
}

/// What the first slot holds for a range. The ranges of `compile()`, whose names start with a dot, are doubles.
fn range_step(scope: &Scope, site: u32, step: i32) -> Value {
    let callee = scope.unit().site(site).callee.map(|callee| scope.unit().variable(callee));
    (if callee.is_some_and(|callee| callee.name.starts_with('.')) { step * DOUBLE_STEP } else { step }).into()
}

/// `for (i in from:to)`, where `site` is the `:`. It stores no vector for whole numbers.
#[helper(effect = Any)]
extern "C" fn raot_loop_range(scope: Scope, site: u32, state: u32, variable: u32, from: Value, to: Value) -> i64 {
    let end = to.immediate_double().filter(|to| to.abs() < 2e9).or_else(|| whole(&to).map(f64::from));
    let (Some(start), Some(end), true) = (whole(&from).map(f64::from), end, is_intact(&scope, site, Operator::Range))
    else {
        let sequence = super::calls::call_with(&scope, site, [from, to]);
        return if sequence.bits() == raot_abi::bits::FAILED {
            -1
        } else {
            raot_loop_over(scope, site, state, variable, sequence)
        };
    };
    let (step, turns) =
        (if end < start { -1 } else { 1 }, ((end - start).abs() + 1.0 + f64::from(f32::EPSILON)).floor());
    reply_number(begin_loop(&scope, state, variable, range_step(&scope, site, step), start, turns), Position::default())
}

/// `for (i in seq_len(x))`, or with `along`, `for (i in seq_along(x))`, where `site` is that call.
#[helper(effect = Any)]
extern "C" fn raot_loop_count(scope: Scope, site: u32, state: u32, variable: u32, along: u32, x: Value) -> i64 {
    let turns = if along != 0 {
        (!x.is_object()).then(|| x.len() as f64)
    } else {
        whole(&x).filter(|&n| n >= 0).map(f64::from)
    };
    let is_library = super::calls::callee(&scope, scope.unit().site(site)).is_ok_and(|f| f.as_builtin().is_some());
    let Some(turns) = turns.filter(|&turns| is_library && turns < 2e9) else {
        let sequence = super::calls::call_with(&scope, site, [x]);
        return if sequence.bits() == raot_abi::bits::FAILED {
            -1
        } else {
            raot_loop_over(scope, site, state, variable, sequence)
        };
    };
    reply_number(begin_loop(&scope, state, variable, range_step(&scope, site, 1), 1.0, turns), Position::default())
}

/// Sets the loop's variable and answers 1, or answers 0 at the end.
#[helper(effect = Any)]
extern "C" fn raot_loop_next(scope: Scope, state: u32, variable: u32) -> i64 {
    let [sequence, next, turns] = [0, 1, 2].map(|part| scope.slot(state as usize + part));
    let counts_up =
        sequence.immediate_integer() == Some(1) && scope.slot(variable as usize).immediate_integer().is_some();
    match (next.immediate_double(), turns.immediate_double()) {
        (Some(next), Some(turns)) if counts_up && turns >= 1.0 => {
            let set = |slot: u32, value: Value| std::mem::forget(scope.replace_slot(slot as usize, value));
            // SAFETY: a range that counts up stays within the integers, and whole numbers are immediates.
            unsafe {
                set(state + 1, Value::from_bits((next + 1.0).to_bits()));
                set(state + 2, Value::from_bits((turns - 1.0).to_bits()));
                set(variable, next.to_int_unchecked::<i32>().into());
            }
            1
        }
        _ => any_next_turn(scope, state, variable),
    }
}

#[inline(never)]
extern "C" fn any_next_turn(scope: Scope, state: u32, variable: u32) -> i64 {
    let state = state as usize;
    let number = |slot: usize| scope.slot(slot).immediate_double().unwrap_or(0.0);
    let (next, turns) = (number(state + 1), number(state + 2));
    if turns < 1.0 {
        return 0;
    }
    let (value, step) = match scope.slot(state).immediate_integer() {
        Some(step) => {
            (if step.abs() == DOUBLE_STEP { next.into() } else { Value::from(next as i32) }, f64::from(step.signum()))
        }
        None => (scope.slot(state).element(next as i64 as usize).unwrap_or_default(), 1.0),
    };
    std::mem::forget(scope.replace_slot(state + 1, (next + step).into()));
    std::mem::forget(scope.replace_slot(state + 2, (turns - 1.0).into()));
    reply_number(store(&scope, variable as usize, value).map(|()| 1), Position::default())
}

/// Lets go of what a hidden slot holds.
#[helper(effect = Any)]
extern "C" fn raot_clear(scope: Scope, slot: u32) {
    drop(scope.replace_slot(slot as usize, Value::UNBOUND));
}

/// `return` from inside an argument.
#[helper(effect = Any)]
extern "C" fn raot_return(scope: Scope, value: Value) -> Value {
    fail(context::return_from(&scope, value), Position::default())
}

/// `break`, or `next`, from inside an argument.
#[helper(effect = Any)]
extern "C" fn raot_jump(scope: Scope, is_next: u32) -> Value {
    let frame = crate::Env::clone(&scope);
    fail(if is_next == 0 { Unwind::Break(frame) } else { Unwind::Next(frame) }.into(), Position::default())
}

/// `break` or `next` in a function that has no loop.
#[helper(effect = Any)]
extern "C" fn raot_stray_jump(_scope: Scope) -> Value {
    fail(flow::stray_jump(), Position::default())
}

/// Takes a pending `break` (1) or `next` (2) that is meant for this frame. Anything else stays, and gives 0.
#[helper(effect = Any)]
extern "C" fn raot_catch_jump(scope: Scope) -> i64 {
    let pending = PENDING.take();
    match pending.as_ref().map(crate::Error::unwind) {
        Some(Unwind::Break(frame)) if *frame == *scope => 1,
        Some(Unwind::Next(frame)) if *frame == *scope => 2,
        _ => {
            PENDING.set(pending);
            0
        }
    }
}

#[helper(effect = Any)]
extern "C" fn raot_poll() -> i64 {
    reply_number(crate::interrupt::poll().map(|()| 0), Position::default())
}
