//! `debug` and `browser`. Only the evaluator can stop between statements, so it runs the functions that are debugged.
//! All others stay native.

mod functions;
mod input;
mod prompt;

use std::cell::{Cell, RefCell};

use raot_core::context::{current_call, with_context_of, with_innermost};
use raot_core::{Call, Env, Lazy, Result, Value, bail, builtin, console, program};
use raot_language::stepping::{self, Debugger};

static DEBUGGER: Debugger = Debugger { pause, run_loop, callee: functions::stepped_into };

thread_local! {
    /// The frames that stop at each statement.
    static STEPPED: RefCell<Vec<Env>> = const { RefCell::new(Vec::new()) };
    /// Whether the next function to be called is debugged.
    static STEPS_INTO: Cell<bool> = const { Cell::new(false) };
    static IS_ENABLED: Cell<bool> = const { Cell::new(true) };
}

fn is_stepped(env: &Env) -> bool {
    STEPPED.with_borrow(|stepped| stepped.contains(env))
}

fn set_stepped(env: &Env, is_stepped: bool) {
    stepping::attach(&DEBUGGER);
    let is_running = |frame: &Env| *frame == Env::global() || with_context_of(frame, |context| context.is_some());
    let mut stepped = STEPPED.take();
    stepped.retain(|frame| frame != env && is_running(frame));
    stepped.extend(is_stepped.then(|| env.clone()));
    STEPPED.set(stepped);
}

fn announce(words: &str, code: &Value, env: &Env) -> Result<()> {
    console::write(words)?;
    program::print_value(code.clone(), env)
}

fn pause(label: &str, code: &Value, env: &Env) -> Result<()> {
    if !is_stepped(env) || !IS_ENABLED.get() {
        return Ok(());
    }
    announce(&format!("debug: {label}"), code, env)?;
    prompt::browse(env, None)
}

/// What the user says to do inside a loop lasts to its end.
fn run_loop(env: &Env, run: &mut dyn FnMut() -> Result<Value>) -> Result<Value> {
    let was_stepped = is_stepped(env);
    run().inspect(|_| set_stepped(env, was_stepped))
}

/// Stops at a prompt, where commands step through the function and R expressions see its variables.
/// The prompt reads standard input. If that is empty, it reads the script's next lines, as under `Rscript`.
#[builtin(name = "browser", invisible, catches, sees = "stack", uses = [".parse_at_prompt", "eval"])]
fn browser(
    call: &Call<'_>,
    #[default = "\"\""] text: &Value,
    #[default = "NULL"] condition: &Value,
    #[default = "TRUE"] expr: bool,
    #[name = "skipCalls"]
    #[default = "0L"]
    skip_calls: usize,
) -> Result<()> {
    if !expr {
        return Ok(());
    }
    let caller = match skip_calls {
        0 => current_call(),
        _ => with_innermost(|inner| inner.and_then(|inner| Some(inner.outwards().nth(skip_calls)?.call.clone())))
            .unwrap_or_default(),
    };
    match caller.is_null() {
        true => console::write("Called from: top level \n")?,
        false => announce("Called from: ", &caller, call.env)?,
    }
    prompt::browse(call.env, Some([text.clone(), condition.clone()]))
}

/// The compiler wraps this around code that calls `browser`, so that the rest of it can be stepped through.
#[builtin(name = ".run_steppable", transparent, catches, sees = "stack", uses = "eval")]
fn run_steppable(call: &Call<'_>, code: Lazy<'_>) -> Result<Value> {
    stepping::attach(&DEBUGGER);
    raot_language::evaluate(code.expr(), call.env)
}

/// Says whether `debug` has any effect, and may switch that.
#[builtin(name = "debuggingState")]
fn debugging_state(#[default = "NULL"] on: &Value) -> Result<bool> {
    match on.as_bool() {
        None if on.is_null() => Ok(IS_ENABLED.get()),
        None => bail!("Value for 'debuggingState' must be TRUE or FALSE"),
        Some(is_on) => Ok(IS_ENABLED.replace(is_on)),
    }
}
