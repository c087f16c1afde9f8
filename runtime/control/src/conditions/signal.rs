//! Raising errors, warnings and messages.

use raot_core::condition::{self, make_condition};
use raot_core::{Arg, Call, Dots, Env, Lazy, LazyDots, Result, Str, Value, builtin, console, options};

use super::{call_of, message_of, within};

thread_local!(static SIGNALLING_CALL: Value = Value::call_of_names("signalCondition", &["cond"]));

/// The arguments as text, end to end.
fn joined(call: &Call<'_>, parts: &[Arg]) -> Result<String> {
    let mut text = String::new();
    for part in parts.iter().filter(|part| !part.value.is_null()) {
        let plain = part.value.kind().is_atomic() && !part.value.is_object();
        let value = part.value.clone();
        let value = if plain { value } else { call.library("as.character", &mut [Arg::new(value)])? };
        text.extend(value.texts()?.iter().map(Str::as_str));
    }
    Ok(text)
}

/// Evaluates the parts of a condition inside the signalling call, where `sys.call(-1)` in a constructor looks for it.
fn evaluated<'a>(call: &Call<'_>, parts: LazyDots<'a>) -> Result<&'a [Arg]> {
    for part in parts.0.iter_mut().filter(|part| part.value.as_promise().is_some()) {
        part.value = call.in_frame(|_| part.value.force())?;
    }
    Ok(parts.0)
}

fn lone_condition(parts: &[Arg]) -> Option<&Value> {
    match parts {
        [only] if only.value.inherits("condition") => Some(&only.value),
        _ => None,
    }
}

fn blamed_call(wanted: bool) -> Value {
    if wanted { raot_core::blame::recognised_call() } else { Value::NULL }
}

/// Signals an error.
/// Differs from R: an error from inside the library may name another internal call than R's does, which R leaves open.
#[builtin(name = "stop", sees = "nothing", uses = ["as.character"])]
fn stop(
    call: &Call<'_>,
    parts: LazyDots<'_>,
    #[name = "call."]
    #[default = "TRUE"]
    with_call: bool,
    #[default = "NULL"] _domain: &Value,
) -> Result<Value> {
    let parts = evaluated(call, parts)?;
    if let Some(given) = lone_condition(parts) {
        let (message, culprit) = (message_of(call, given)?, call_of(call, given)?);
        return call.in_frame(|_| Err(condition::raise(given, message, culprit)));
    }
    let (message, culprit) = (joined(call, parts)?, blamed_call(with_call));
    // At the limit of nesting there is no room for this frame, and the handlers get that error instead, as in R.
    call.in_frame(|_| Err(condition::raise_text(message, culprit, &["simpleError"])))
}

/// Signals a warning, and returns its message.
/// Differs from R: only in looks, as `noBreaks.` does not change where the printed warning breaks its line.
#[builtin(name = "warning", sees = "nothing", invisible, uses = ["as.character"])]
fn warning(
    call: &Call<'_>,
    parts: LazyDots<'_>,
    #[name = "call."]
    #[default = "TRUE"]
    with_call: bool,
    #[name = "immediate."]
    #[default = "FALSE"]
    immediate: bool,
    #[name = "noBreaks."]
    #[default = "FALSE"]
    _no_breaks: bool,
    #[default = "NULL"] _domain: &Value,
) -> Result<String> {
    let parts = evaluated(call, parts)?;
    if let Some(given) = lone_condition(parts) {
        let (message, culprit) = (message_of(call, given)?, call_of(call, given)?);
        call.in_frame(|frame| condition::warn_with(given, &message, &culprit, frame).map(Value::from))?;
        return Ok(message);
    }
    let message = joined(call, parts)?;
    let hurried = immediate && options::get("warn").as_i32().is_some_and(|level| level <= 0);
    let level = hurried.then(|| options::set("warn", 1.into()));
    let culprit = blamed_call(with_call);
    let outcome = call.in_frame(|_| condition::warn_now(&message, &culprit).map(Value::from));
    if let Some(level) = level {
        options::set("warn", level);
    }
    outcome.map(|_| message)
}

fn announce(call: &Call<'_>, notice: &Value, text: impl FnOnce() -> Result<String>) -> Result<()> {
    let offer_and_print = |frame: &Env| {
        let offer = || within(&SIGNALLING_CALL, frame, |_| condition::signal(notice).map(Value::from));
        if !condition::is_muffled("muffleMessage", frame, &offer)? {
            console::write_error(&text()?);
        }
        Ok(Value::NULL)
    };
    call.in_frame(offer_and_print).map(drop)
}

fn announce_parts(call: &Call<'_>, parts: &[Arg], newline: bool, classes: &[&str]) -> Result<()> {
    let text = joined(call, parts)? + if newline { "\n" } else { "" };
    announce(call, &make_condition(&text, call.expr.clone(), classes), || Ok(text))
}

/// Signals a message, which goes to standard error unless a handler muffles it.
#[builtin(name = "message", sees = "nothing", invisible, uses = ["as.character"])]
fn message(
    call: &Call<'_>,
    parts: LazyDots<'_>,
    #[default = "NULL"] _domain: &Value,
    #[name = "appendLF"]
    #[default = "TRUE"]
    newline: bool,
) -> Result<()> {
    let parts = evaluated(call, parts)?;
    match lone_condition(parts) {
        Some(given) => announce(call, given, || message_of(call, given)),
        None => announce_parts(call, parts, newline, &["simpleMessage", "message"]),
    }
}

/// Signals a message that `suppressPackageStartupMessages` muffles.
#[builtin(name = "packageStartupMessage", sees = "nothing", invisible, uses = ["as.character"])]
fn package_startup_message(
    call: &Call<'_>,
    parts: Dots<'_>,
    #[default = "NULL"] _domain: &Value,
    #[name = "appendLF"]
    #[default = "TRUE"]
    newline: bool,
) -> Result<()> {
    announce_parts(call, parts, newline, &["packageStartupMessage", "simpleMessage", "message"])
}

/// Joins its arguments into one string, as `stop` and `message` do.
#[builtin(name = ".makeMessage", sees = "nothing", uses = ["as.character"])]
fn make_message(
    call: &Call<'_>,
    parts: Dots<'_>,
    #[default = "NULL"] _domain: &Value,
    #[name = "appendLF"]
    #[default = "FALSE"]
    newline: bool,
) -> Result<String> {
    Ok(joined(call, parts)? + if newline { "\n" } else { "" })
}

/// Offers a condition to the handlers, and returns `NULL` if none of them jumps.
#[builtin(name = "signalCondition", sees = "nothing")]
fn signal_condition(call: &Call<'_>, cond: Lazy<'_>) -> Result<Value> {
    call.in_frame(|_| condition::signal(&cond.force()?).map(Value::from))
}

/// The calls of the last top-level statement that warned, named by their messages.
#[builtin(name = ".last_warnings")]
fn last_warnings() -> Value {
    let warnings = condition::last_warnings();
    Value::named_list(warnings.iter().map(|(message, call)| (message.as_str(), call.clone())))
}
