//! Diverts standard output and standard error to connections.

use std::cell::RefCell;

use raot_core::{Kind, Result, Str, Value, bail, builtin, console, outside_bytes, warn};

use super::{description, plain_file, register, registry, with_connection};

const MAX_DEPTH: usize = 20;

/// What becomes of a connection when its diversion ends.
#[derive(Clone, Copy)]
enum Afterwards {
    Keep,
    Close,
    Destroy,
}

#[derive(Clone)]
struct Diversion {
    connection: Value,
    is_split: bool,
    afterwards: Afterwards,
}

thread_local! {
    static OUTPUT: RefCell<Vec<Diversion>> = const { RefCell::new(Vec::new()) };
    static MESSAGES: RefCell<Option<Value>> = const { RefCell::new(None) };
}

pub(super) fn divert(stream: i32, text: &str) -> Result<bool> {
    let write = |target: &Value| with_connection(target, |connection| connection.write(&outside_bytes(text)));
    if stream == 2 {
        return MESSAGES.with_borrow(Clone::clone).map_or(Ok(false), |target| write(&target).map(|()| true));
    }
    for depth in (0..OUTPUT.with_borrow(Vec::len)).rev() {
        let diversion = OUTPUT.with_borrow(|stack| stack[depth].clone());
        match registry::number(&diversion.connection)? {
            1 => continue,
            2 => console::write_error(text),
            _ => write(&diversion.connection)?,
        }
        if !diversion.is_split {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn reset() {
    OUTPUT.take();
    MESSAGES.take();
}

/// Fails if output or messages go to the connection of this number.
pub(super) fn check_unused(number: usize) -> Result<()> {
    let is_it = |connection: &Value| connection.as_usize() == Some(number);
    if OUTPUT.with_borrow(|stack| stack.iter().any(|diversion| is_it(&diversion.connection))) {
        bail!("cannot close 'output' sink connection");
    }
    if MESSAGES.with_borrow(|target| target.iter().any(is_it)) {
        bail!("cannot close 'message' sink connection");
    }
    Ok(())
}

fn is_for_messages(kind: Option<Str>) -> Result<bool> {
    match kind {
        Some(kind) if !"output".starts_with(kind.as_str()) && !"message".starts_with(kind.as_str()) => {
            Err(raot_core::Error::not_one_of("type", ["output", "message"]))
        }
        kind => Ok(kind.is_some_and(|kind| kind.starts_with('m'))),
    }
}

fn divert_messages(file: &Value) -> Result<()> {
    if !file.is_null() && !file.inherits("connection") {
        bail!("'file' must be NULL or an already open connection");
    }
    let target = file.as_i32().is_some_and(|number| number != 2).then(|| file.clone());
    if let Some(target) = &target {
        with_connection(target, |connection| connection.write(&[]))?;
    }
    MESSAGES.set(target);
    Ok(())
}

fn end_diversion() -> Result<()> {
    match OUTPUT.with_borrow_mut(Vec::pop) {
        None => warn!("no sink to remove"),
        Some(Diversion { connection, afterwards, .. }) => match afterwards {
            Afterwards::Keep => {}
            Afterwards::Close => drop(with_connection(&connection, super::Connection::close)?),
            Afterwards::Destroy => drop(registry::destroy(&connection)?),
        },
    }
    Ok(())
}

/// Sends output or messages to a file or a connection, or ends the latest diversion.
#[builtin(name = "sink", invisible)]
fn sink(
    #[default = "NULL"] file: &Value,
    #[default = "FALSE"] append: bool,
    #[default = "c(\"output\", \"message\")"] r#type: Option<Str>,
    #[default = "FALSE"] split: bool,
) -> Result<()> {
    if is_for_messages(r#type)? {
        if split {
            bail!("cannot split the message connection");
        }
        return divert_messages(file);
    }
    if file.is_null() {
        return end_diversion();
    }
    if OUTPUT.with_borrow(Vec::len) == MAX_DEPTH {
        bail!("sink stack is full");
    }
    let (connection, afterwards) = if file.kind() == Kind::String {
        let mut connection = plain_file(&description(file)?);
        connection.open(if append { "a" } else { "w" })?;
        (register(connection)?, Afterwards::Destroy)
    } else if file.inherits("connection") {
        let afterwards = with_connection(file, |connection| match connection.is_open() {
            true => connection.write(&[]).map(|()| Afterwards::Keep),
            false => connection.open("wt").map(|()| Afterwards::Close),
        });
        (file.clone(), afterwards?)
    } else {
        bail!("'file' must be NULL, a connection or a character string");
    };
    OUTPUT.with_borrow_mut(|stack| stack.push(Diversion { connection, is_split: split, afterwards }));
    Ok(())
}

/// How many diversions of output there are, or which connection takes messages.
#[builtin(name = "sink.number")]
fn sink_number(#[default = "c(\"output\", \"message\")"] r#type: Option<Str>) -> Result<usize> {
    Ok(match is_for_messages(r#type)? {
        true => MESSAGES.with_borrow(|target| target.as_ref().and_then(Value::as_usize)).unwrap_or(2),
        false => OUTPUT.with_borrow(Vec::len),
    })
}
