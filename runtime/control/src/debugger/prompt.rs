//! The debugger's prompt.

use std::cell::{Cell, RefCell};

use raot_core::context::with_innermost;
use raot_core::{Arg, Env, Kind, Result, Unwind, Value, builtin, call_library, console, error, program};

use super::{STEPS_INTO, announce, input, set_stepped};

const HELP: &str = "n          next
s          step into
f          finish
c or cont  continue
Q          quit
where      show stack
help       show help
<expr>     evaluate expression
";

thread_local! {
    /// The text and the condition of each running `browser` and debugged call, innermost last.
    static NOTES: RefCell<Vec<[Value; 2]>> = const { RefCell::new(Vec::new()) };
    static OPEN_PROMPTS: Cell<usize> = const { Cell::new(0) };
}

#[derive(Clone, Copy, PartialEq)]
enum Resumption {
    Next,
    Into,
    Continue,
}

pub(super) fn with_notes<T>(notes: Option<[Value; 2]>, body: impl FnOnce() -> T) -> T {
    let count = NOTES.with_borrow(Vec::len);
    NOTES.with_borrow_mut(|all| all.extend(notes));
    let result = body();
    drop(NOTES.with_borrow_mut(|all| all.split_off(count)));
    result
}

/// Takes commands and expressions until one lets the program go on.
pub(super) fn browse(env: &Env, notes: Option<[Value; 2]>) -> Result<()> {
    set_stepped(env, false);
    STEPS_INTO.set(false);
    OPEN_PROMPTS.set(OPEN_PROMPTS.get() + 1);
    let resumption = with_notes(notes, || converse(env));
    OPEN_PROMPTS.set(OPEN_PROMPTS.get() - 1);
    let resumption = resumption?;
    set_stepped(env, resumption != Resumption::Continue);
    STEPS_INTO.set(resumption == Resumption::Into);
    Ok(())
}

fn converse(env: &Env) -> Result<Resumption> {
    while let Some(expressions) = next_expressions()? {
        for expr in expressions.slice::<Value>().unwrap_or_default() {
            match expr.as_symbol().as_deref() {
                Some("n") => return Ok(Resumption::Next),
                Some("s") => return Ok(Resumption::Into),
                Some("c" | "cont" | "f") => return Ok(Resumption::Continue),
                Some("Q") => {
                    console::write_error("Execution halted\n");
                    return Err(Unwind::Quit(1).into());
                }
                Some("where") => show_stack(env)?,
                Some("help") => console::write(HELP)?,
                _ => evaluate_and_print(expr, env)?,
            }
        }
    }
    Ok(Resumption::Next)
}

/// The next lines that make whole expressions. `None` for an empty line, and at the end of the input.
fn next_expressions() -> Result<Option<Value>> {
    let mut text = String::new();
    loop {
        let prompt = if text.is_empty() { format!("Browse[{}]> ", OPEN_PROMPTS.get()) } else { "+ ".to_owned() };
        let Some(line) = input::next_line(&prompt)?.filter(|line| !text.is_empty() || !line.is_empty()) else {
            return Ok(None);
        };
        text.extend([line.as_str(), "\n"]);
        let parsed = call_library(".parse_at_prompt", &mut [Arg::new(text.as_str())])?;
        match parsed.kind() {
            Kind::Null => {}
            Kind::Expression => return Ok(Some(parsed)),
            _ => {
                console::write_error(&format!("Error: {}\n", parsed.as_str().unwrap_or_default()));
                text.clear();
            }
        }
    }
}

fn evaluate_and_print(expr: &Value, env: &Env) -> Result<()> {
    program::run_apart(|| {
        let value = raot_language::evaluate(expr, env)?;
        if raot_core::is_visible() { program::print_value(value, env).map(Value::from) } else { Ok(value) }
    })?;
    program::print_warnings();
    Ok(())
}

fn show_stack(env: &Env) -> Result<()> {
    let calls: Vec<Value> = with_innermost(|inner| {
        inner.into_iter().flat_map(|inner| inner.outwards()).map(|context| context.call.clone()).collect()
    });
    (1..).zip(&calls).try_for_each(|(number, call): (usize, _)| announce(&format!("where {number}: "), call, env))?;
    console::write("\n")
}

fn note(which: usize, n: usize) -> Result<Value> {
    let found = NOTES.with_borrow(|all| Some(all.iter().rev().nth(n.checked_sub(1)?)?[which].clone()));
    found.ok_or_else(|| error!("not that many browser contexts are active"))
}

/// The `text` that the running `browser` was given.
#[builtin(name = "browserText")]
fn browser_text(#[default = "1L"] n: usize) -> Result<Value> {
    note(0, n)
}

/// The `condition` that the running `browser` was given.
#[builtin(name = "browserCondition")]
fn browser_condition(#[default = "1L"] n: usize) -> Result<Value> {
    note(1, n)
}
