//! The table that gives connections their numbers.

use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::rc::Rc;

use raot_core::{Error, Kind, Result, Unwind, Value, bail, console, error, outside_bytes, program};

use super::{Connection, sink};
use crate::stream::{Input, Output, Sequential};

/// With this many in use, those that the program can no longer reach are closed.
const COLLECTION_THRESHOLD: usize = 128;

#[derive(Clone)]
struct Entry {
    connection: Rc<RefCell<Connection>>,
    /// Every R value of the connection holds this as its `conn_id`.
    token: Value,
}

thread_local! {
    static TABLE: RefCell<Vec<Option<Entry>>> = const { RefCell::new(Vec::new()) };
}

struct StandardInput;

impl Read for StandardInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A prompt must show before the program waits. A failure shows again at the next write.
        let _ = console::flush();
        io::stdin().read(buffer)
    }
}

pub(super) fn standard_input() -> Input {
    Input::new(Sequential(StandardInput))
}

/// What `stdin()` reads under `Rscript`.
struct RestOfScript;

impl Read for RestOfScript {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other(
            "raot does not support reading `stdin()`, which under Rscript is the rest of the script; \
             use file(\"stdin\") for standard input, or `text =` for data in the script",
        ))
    }
}

/// Standard output or standard error, for code that writes bytes to any connection.
struct Terminal(i32);

impl Write for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = console::write_to(&self.0.into(), &raot_core::Str::from_bytes(bytes));
        written.map(|()| bytes.len()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        console::flush().map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Output for Terminal {}

fn with_table<T>(body: impl FnOnce(&mut Vec<Option<Entry>>) -> T) -> T {
    TABLE.with_borrow_mut(|table| {
        if table.is_empty() {
            let terminal = |name: &str, mode: &str| Connection::new("terminal", name, mode);
            let standard = [
                Connection { input: Some(Input::new(Sequential(RestOfScript))), ..terminal("stdin", "r") },
                Connection { output: Some(Box::new(Terminal(1))), ..terminal("stdout", "w") },
                Connection { output: Some(Box::new(Terminal(2))), ..terminal("stderr", "w") },
            ];
            table.extend(
                standard.map(|connection| Some(Entry { connection: Rc::new(connection.into()), token: Value::NULL })),
            );
            console::set_hooks(console::Hooks { divert: sink::divert, write });
            program::at_exit(close_all);
        }
        body(table)
    })
}

fn write(connection: &Value, text: &str) -> Result<()> {
    with_connection(connection, |target| target.while_open("wt", |open| open.write(&outside_bytes(text))))
}

pub(crate) fn register(connection: Connection) -> Result<Value> {
    let is_unreachable = |entry: &mut Entry| !entry.token.is_null() && !entry.token.is_shared();
    let unreachable: Vec<Entry> = with_table(|table| match table.iter().flatten().count() {
        COLLECTION_THRESHOLD.. => table.iter_mut().filter_map(|slot| slot.take_if(is_unreachable)).collect(),
        _ => Vec::new(),
    });
    for entry in unreachable {
        entry.connection.borrow_mut().close()?;
    }
    let entry = Entry { connection: Rc::new(connection.into()), token: Value::bare_object(Kind::ExternalPointer) };
    handle(with_table(|table| {
        let number = table.iter().position(Option::is_none).unwrap_or(table.len());
        table.resize(table.len().max(number + 1), None);
        table[number] = Some(entry);
        number
    }))
}

fn entry(number: usize) -> Result<Entry> {
    with_table(|table| table.get(number).cloned().flatten()).ok_or_else(|| error!("invalid connection"))
}

/// The R value for the connection of this number.
pub(super) fn handle(number: usize) -> Result<Value> {
    let Entry { connection, token } = entry(number)?;
    let class = connection.borrow().class;
    Ok(Value::from(number).with_class(&[class, "connection"]).with_attr("conn_id", token))
}

pub(super) fn number(connection: &Value) -> Result<usize> {
    match connection.as_usize() {
        Some(number) if connection.inherits("connection") => Ok(number),
        _ => bail!("'con' is not a connection"),
    }
}

pub(super) fn numbers() -> Vec<usize> {
    with_table(|table| (0..table.len()).filter(|&number| table[number].is_some()).collect())
}

pub(crate) fn with_connection<T>(connection: &Value, body: impl FnOnce(&mut Connection) -> Result<T>) -> Result<T> {
    let entry = entry(number(connection)?)?;
    let mut borrowed = entry.connection.try_borrow_mut().map_err(|_| error!("the connection is in use"))?;
    body(&mut borrowed)
}

/// Closes a connection and frees its number.
pub(super) fn destroy(connection: &Value) -> Result<i32> {
    let number = number(connection)?;
    let status = with_connection(connection, |open| Ok(open.close()))?;
    with_table(|table| table[number] = None);
    status
}

/// Makes what has been written visible in the files. A failure shows again when the connection closes.
pub(crate) fn flush_all() {
    for entry in TABLE.with_borrow(|table| table.iter().skip(3).flatten().cloned().collect::<Vec<_>>()) {
        if let Ok(mut connection) = entry.connection.try_borrow_mut()
            && let Some(output) = &mut connection.output
        {
            let _ = output.flush();
        }
    }
}

/// Says whether all that was written has reached its file.
pub(super) fn close_all() -> bool {
    sink::reset();
    let close = |number: usize| handle(number).and_then(|connection| destroy(&connection)).err();
    let failures = numbers().into_iter().skip(3).filter_map(close).map(Error::into_unwind);
    let report = |failure: &Unwind| {
        if let Unwind::Fault { message, .. } = failure {
            console::write_error(&format!("Error: {message}\n"));
        }
    };
    failures.inspect(report).count() == 0
}
