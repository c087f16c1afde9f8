//! Words the errors and warnings that reach the top level.

use std::cell::RefCell;

use crate::context::with_innermost;
use crate::{Arg, Str, Value, call_library, console};

/// R keeps this many warnings of one top-level statement.
/// A longer message starts on a line of its own.
const LINE_WIDTH: usize = 75;
/// The line of running calls is cut short once it is longer than this.
const CALLS_WIDTH: usize = 50;

thread_local! {
    static RUNNING_CALLS: RefCell<String> = const { RefCell::new(String::new()) };
    static DEFERRED: RefCell<Vec<(String, Value)>> = const { RefCell::new(Vec::new()) };
    static LAST: RefCell<Vec<(String, Value)>> = const { RefCell::new(Vec::new()) };
}

/// The first line of a value as source code.
pub(crate) fn deparse_line(value: &Value) -> String {
    let lines = deparse_lines(value, 60, &["keepNA", "keepInteger", "niceNames"]);
    lines.first().map_or_else(|| "<call>".to_owned(), ToString::to_string)
}

/// No lines if the value cannot be deparsed.
pub(crate) fn deparse_lines(value: &Value, cutoff: i32, control: &[&str]) -> Vec<Str> {
    let mut args = [Arg::new(value.clone()), Arg::new(cutoff), Arg::named("control", Value::strings(control))];
    call_library("deparse", &mut args).unwrap_or_default().slice().unwrap_or_default().to_vec()
}

fn with_call(heading: &str, call: &Value, message: &str, margin: usize) -> String {
    let call = deparse_line(call);
    let width = margin + call.chars().count() + message.lines().next().map_or(0, |line| line.chars().count());
    let separator = if width > LINE_WIDTH { "\n  " } else { "" };
    format!("{heading}{call} : {separator}{message}\n")
}

/// An error as R prints it, with its final newline.
pub fn error_text(message: &str, call: &Value) -> String {
    if call.is_null() { format!("Error: {message}\n") } else { with_call("Error in ", call, message, 14) }
}

/// Keeps the line `Calls: f -> g` for an error in `culprit` that no handler took, while those calls still run.
pub(crate) fn note_running_calls(culprit: &Value) -> String {
    let name_of = |call: &Value| call.callee_name().unwrap_or_else(|| Str::new("<Anonymous>"));
    let mut names: Vec<Str> = with_innermost(|innermost| {
        innermost.into_iter().flat_map(|inner| inner.outwards()).map(|context| name_of(context.call)).collect()
    });
    if let Some(last) =
        names.iter().rposition(|name| matches!(name.as_str(), "stop" | "warning" | ".signalSimpleWarning"))
    {
        names.drain(..=last);
    }
    names.retain(|name| !name.starts_with('.'));
    let line = match &names[..] {
        _ if crate::options::get("showErrorCalls").as_bool() == Some(false) => String::new(),
        [only] if *only == name_of(culprit) => String::new(),
        [innermost, outer @ ..] if !culprit.is_null() => format!("Calls: {}\n", abridged(innermost, outer)),
        _ => String::new(),
    };
    RUNNING_CALLS.set(line.clone());
    line
}

fn abridged(innermost: &Str, outer: &[Str]) -> String {
    let mut line = innermost.to_string();
    for name in outer {
        if line.len() > CALLS_WIDTH {
            return format!("{} ... {line}", outer.last().unwrap_or(name));
        }
        line = format!("{name} -> {line}");
    }
    line
}

/// Prints what follows the text of an error that reached the top level.
pub(crate) fn print_circumstances() {
    console::write_error(&RUNNING_CALLS.take());
    print_warnings_after_error();
}

/// Prints the waiting warnings as an addition to an error.
pub fn print_warnings_after_error() {
    print_deferred_warnings("In addition: ");
}

fn kept_warnings() -> usize {
    crate::options::get("nwarnings").as_usize().unwrap_or(50)
}

pub(crate) fn defer_warning(message: &str, call: &Value) {
    DEFERRED.with_borrow_mut(|deferred| {
        if deferred.len() < kept_warnings() {
            deferred.push((message.to_owned(), call.clone()));
        }
    });
}

pub(crate) fn print_warning(message: &str, call: &Value) {
    let text =
        if call.is_null() { format!("Warning: {message}\n") } else { with_call("Warning in ", call, message, 18) };
    console::write_error(&text.replace(" : \n", " :\n"));
}

/// The messages and calls of the last top-level statement that warned, for `warnings()`.
pub fn last_warnings() -> Vec<(String, Value)> {
    LAST.with_borrow(Clone::clone)
}

#[inline]
pub(crate) fn has_deferred_warnings() -> bool {
    DEFERRED.with_borrow(|deferred| !deferred.is_empty())
}

pub(crate) fn take_deferred_warnings() -> Vec<(String, Value)> {
    DEFERRED.take()
}

pub(crate) fn print_deferred_warnings(prefix: &str) {
    let warnings = take_deferred_warnings();
    let line = |number: &str, (message, call): &(String, Value)| match call.is_null() {
        true => format!("{number}{message} \n"),
        false => with_call(&format!("{number}In "), call, message, 6 + number.len()).replace(" : \n", " :\n"),
    };
    let text = match warnings.as_slice() {
        [] => return,
        [only] => format!("Warning message:\n{}", line("", only)),
        few if few.len() <= 10 => {
            let lines = few.iter().enumerate().map(|(index, warning)| line(&format!("{}: ", index + 1), warning));
            format!("Warning messages:\n{}", lines.collect::<String>())
        }
        many if many.len() < kept_warnings() => {
            format!("There were {} warnings (use warnings() to see them)\n", many.len())
        }
        _ => format!("There were {0} or more warnings (use warnings() to see the first {0})\n", kept_warnings()),
    };
    console::write_error(&format!("{prefix}{text}"));
    LAST.set(warnings);
}
