//! The arguments that were immediates, and so reach C in boxes of their own.
//!
//! In R such an argument is the same object as the variable that it came from, and C may change it in place, as for a
//! counter that R code is to read. So a box that has changed goes into that variable before R code runs again.
//!
//! A routine that makes an external pointer may also keep the address of a number in it, which R allows for as long as
//! the variable holds that number. So after such a routine, all boxes of numbers go into their variables.

use raot_core::{Arg, Call, Env, Kind, Str, Value, context};

use crate::arena::OneAtATime;
use crate::places::{Place, put_in_variable};
use crate::sexp::Sexp;
use crate::vectors;

/// Only the latest calls' boxes are looked at between two steps of a routine, so that recursion stays linear.
const MOST_CHECKED: usize = 32;

struct Watched {
    immediate: Value,
    boxed: Value,
    /// The call and the environment that it was made from, which outlive this.
    call: [Sexp; 2],
    /// Its place among the arguments and, if that is a list written in the call, among the elements.
    position: (usize, Option<usize>),
    is_written_back: bool,
}

static WATCHED: OneAtATime<Vec<Watched>> = OneAtATime::new();
static POINTERS_MADE: OneAtATime<u64> = OneAtATime::new();

pub fn note_external_pointer() {
    POINTERS_MADE.with(|count| *count += 1);
}

/// Compiled code is quickest with immediates. Not every NaN can be one.
pub fn as_immediate(value: &Value) -> Option<Value> {
    let is_plain = value.len() == 1 && !value.has_attributes() && value.kind().is_atomic();
    is_plain.then(|| value.element(0))?.filter(Value::is_immediate)
}

/// An earlier argument that came from the same place as this immediate, and so is the same object in R.
#[inline]
pub fn same_earlier_argument(call: &Call<'_>, args: &[Arg], position: usize) -> Option<usize> {
    let value = Some(&args[position].value).filter(|value| value.is_immediate())?;
    let mut equal = (0..position).filter(|&earlier| args[earlier].value.bits() == value.bits()).peekable();
    equal.peek()?;
    // `...` or `PACKAGE` would shift the positions.
    let written = call.expr.slice::<Value>()?.get(2..).filter(|written| written.len() >= args.len())?;
    let is_shifted = written.iter().any(|code| code.is_symbol("..."))
        || call.expr.names().is_some_and(|names| names[..2 + args.len()].iter().any(|name| name == "PACKAGE"));
    let origin = origin_of(&written[position], call.env).filter(|_| !is_shifted)?;
    equal.find(|&earlier| origin_of(&written[earlier], call.env).is_some_and(|other| other.is(&origin)))
}

/// The variable, or the part of one, that some code has read through the callers that passed it on.
fn origin_of(code: &Value, env: &Env) -> Option<Place> {
    let Some(name) = code.as_symbol() else { return Place::read_by(code, env) };
    let mut variable = (env.owner(&name)?, name);
    // Frames that have called each other in turn would lead in a circle.
    for _ in 0..MOST_CHECKED {
        let held = variable.0.peek(&variable.1)?;
        let passed = held.as_promise().filter(|promise| !promise.is_default()).map(|promise| promise.expr());
        let Some((code, caller)) = passed.and_then(|code| Some((code, caller_of(&variable.0)?))) else { break };
        match code.as_symbol() {
            Some(name) => variable = (caller.owner(&name)?, name),
            None => return Place::read_by(code, &caller).or(Some(Place::Variable(variable.0, variable.1))),
        }
    }
    Some(Place::Variable(variable.0, variable.1))
}

/// Runs a routine that has been given `words` for these arguments of `call`.
pub fn watching<T>(call: &Call<'_>, args: &[Arg], words: &[u64], routine: impl FnOnce() -> T) -> T {
    let start = WATCHED.with(|watched| watched.len());
    let watch = |immediate: Value, boxed: Sexp, position| {
        let call = [call.expr, call.env.as_value()].map(Sexp::held);
        let boxed = boxed.value().clone();
        WATCHED.with(|watched| watched.push(Watched { immediate, boxed, call, position, is_written_back: false }));
    };
    for (at, (arg, &word)) in args.iter().zip(words).enumerate() {
        if arg.value.is_immediate() {
            watch(arg.value.clone(), Sexp(word), (at, None));
        } else if matches!(arg.value.kind(), Kind::List | Kind::Pairlist) && is_written_list(call.expr, at) {
            for index in 0..arg.value.len() {
                if let Some(immediate) = arg.value.element(index).filter(Value::is_immediate) {
                    watch(immediate, vectors::element(Sexp(word), index as isize), (at, Some(index)));
                }
            }
        }
    }
    let pointers_before = POINTERS_MADE.with(|count| *count);
    let result = routine();
    write_back_from(start, POINTERS_MADE.with(|count| *count != pointers_before));
    while let Some(argument) = WATCHED.with(|watched| if watched.len() > start { watched.pop() } else { None }) {
        crate::arena::release(argument.boxed);
    }
    result
}

fn is_written_list(call: &Value, position: usize) -> bool {
    let callee = call.element(position + 2).and_then(|written| written.callee_name());
    callee.is_some_and(|name| name == "list" || name == "pairlist")
}

#[inline]
pub fn write_back_changes() {
    write_back_from(WATCHED.with(|watched| watched.len().saturating_sub(MOST_CHECKED)), false);
}

fn write_back_from(start: usize, may_be_kept: bool) {
    let is_due = |argument: &&mut Watched| {
        !argument.is_written_back
            && (may_be_kept && argument.immediate.kind().is_number()
                || as_immediate(&argument.boxed).is_none_or(|now| now.bits() != argument.immediate.bits()))
    };
    let next = |watched: &mut Vec<Watched>| {
        let argument = watched[start..].iter_mut().find(is_due)?;
        argument.is_written_back = true;
        Some((argument.immediate.clone(), argument.boxed.clone(), argument.call, argument.position))
    };
    while let Some((old, new, call, position)) = WATCHED.with(next) {
        source_of(call, position).and_then(|source| write_back(source, &old, &new));
    }
}

/// Where an argument came from.
enum Source {
    Code(Value, Env),
    /// An element of the `...` that this environment sees.
    Passed(Value, Env),
}

fn sources(written: impl Iterator<Item = Arg>, env: &Env) -> Vec<Source> {
    let mut sources = Vec::new();
    for arg in written {
        if arg.value.is_symbol("...") {
            sources.extend(env.dots().into_iter().flatten().map(|dot| Source::Passed(dot.value, env.clone())));
        } else {
            sources.push(Source::Code(arg.value, env.clone()));
        }
    }
    sources
}

fn source_of([call, env]: [Sexp; 2], (argument, element): (usize, Option<usize>)) -> Option<Source> {
    let written = call.value().to_args().into_iter().skip(1).filter(|arg| arg.name.as_deref() != Some("PACKAGE"));
    match (sources(written, env.value().as_env()?).into_iter().nth(argument + 1)?, element) {
        (source, None) => Some(source),
        (Source::Code(list, env), Some(index)) => {
            sources(list.to_args().into_iter().skip(1), &env).into_iter().nth(index)
        }
        (Source::Passed(..), Some(_)) => None,
    }
}

fn caller_of(frame: &Env) -> Option<Env> {
    context::with_context_of(frame, |running| Some(running?.caller.clone()))
}

/// The environment of the call in which an element of `...` was written.
fn writer_of(passed: &Value, mut env: Env) -> Option<Env> {
    while env.dots().is_some_and(|dots| dots.iter().any(|dot| dot.value.bits() == passed.bits())) {
        env = caller_of(&env.owner(&Str::new("..."))?)?;
    }
    Some(env)
}

/// Follows the argument through the callers that passed it on, up to a variable or a part of one.
fn write_back(mut source: Source, old: &Value, new: &Value) -> Option<()> {
    loop {
        let (held, writer) = match source {
            Source::Passed(held, env) => (held.clone(), writer_of(&held, env)),
            Source::Code(expr, env) if expr.kind() == Kind::Call => {
                return Place::read_by(&expr, &env)?.exchange(old, new);
            }
            Source::Code(expr, env) => {
                let name = expr.as_symbol()?;
                let owner = env.owner(&name)?;
                let held = owner.peek(&name)?;
                if owner.active_function(&name).is_some() {
                    return Place::variable(owner, name).exchange(old, new);
                }
                // A constant default is one promise for all calls.
                if held.bits() == old.bits() || held.as_promise()?.is_default() {
                    return put_in_variable(&owner, &name, new);
                }
                (held, caller_of(&owner))
            }
        };
        let promise =
            held.as_promise().filter(|promise| promise.value().is_some_and(|value| value.bits() == old.bits()))?;
        // SAFETY: the old value is an immediate, and nothing borrows a promise's value while R code runs.
        drop(unsafe { promise.replace_value(Some(new.clone())) });
        source = Source::Code(promise.expr().clone(), writer?);
    }
}
