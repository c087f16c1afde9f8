//! Connections to character vectors and raw vectors.

use std::cell::RefCell;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::rc::Rc;

use raot_core::{Env, Kind, Result, Str, Value, bail, builtin, error, outside_bytes};

use super::{Connection, Mode, register, with_connection};
use crate::stream::{Input, Output, Source};

/// One position in bytes that other handles may share.
#[derive(Clone, Default)]
pub(crate) struct Memory {
    bytes: Rc<RefCell<Vec<u8>>>,
    position: u64,
}

impl Memory {
    fn with_cursor<T>(&mut self, act: impl FnOnce(&mut Cursor<&mut Vec<u8>>) -> io::Result<T>) -> io::Result<T> {
        let mut bytes = self.bytes.borrow_mut();
        let mut cursor = Cursor::new(&mut *bytes);
        cursor.set_position(self.position);
        let result = act(&mut cursor)?;
        if cursor.position() > cursor.get_ref().len() as u64 {
            return Err(io::Error::other("attempt to seek outside the range of the raw connection"));
        }
        self.position = cursor.position();
        Ok(result)
    }

    pub fn take_bytes(&self) -> Vec<u8> {
        self.bytes.take()
    }
}

impl Read for Memory {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.with_cursor(|cursor| cursor.read(buffer))
    }
}

impl Source for Memory {
    fn reposition(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.with_cursor(|cursor| cursor.seek(target))
    }
}

impl Write for Memory {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.with_cursor(|cursor| cursor.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Output for Memory {
    fn reposition(&mut self, target: SeekFrom) -> io::Result<u64> {
        Source::reposition(self, target)
    }

    fn truncate(&mut self) -> io::Result<()> {
        self.bytes.borrow_mut().truncate(self.position as usize);
        Ok(())
    }

    fn contents(&self) -> Option<Value> {
        Some(Value::from_slice(&self.bytes.borrow()))
    }
}

#[builtin(name = ".raw_connection", uses = "connection")]
fn raw_connection(object: &Value, open: Str, description: Str) -> Result<Value> {
    let Some(bytes) = object.slice::<u8>() else { bail!("invalid 'raw' argument") };
    let mode = Mode(&open);
    if open.contains('t') || !(mode.reads() || mode.writes()) {
        bail!("invalid 'open' argument");
    }
    let position = if mode.appends() { bytes.len() as u64 } else { 0 };
    let memory = Memory { bytes: Rc::new(bytes.to_vec().into()), position };
    let mut input = Input::new(memory.clone());
    input.seek(SeekFrom::Start(position)).map_err(crate::stream::read_failure)?;
    register(Connection {
        input: mode.reads().then_some(input),
        output: mode.writes().then(|| Box::new(memory) as Box<dyn Output>),
        is_binary: true,
        ..Connection::new("rawConnection", &description, &open)
    })
}

/// Collects lines in a character vector, which a locked variable may mirror.
struct Lines {
    complete: Value,
    unfinished: Vec<u8>,
    variable: Option<(Str, Env)>,
}

impl Lines {
    fn assign(&self, value: Value, locked: bool) -> io::Result<()> {
        let Some((name, env)) = &self.variable else { return Ok(()) };
        let assign = || {
            if env.has(name) {
                env.lock_binding(name, false)?;
            }
            env.set(name, value)?;
            env.lock_binding(name, locked)
        };
        assign().map_err(|_| io::Error::other(format!("cannot assign to '{name}'")))
    }

    /// Moves the lines that end before `end` to the vector.
    fn complete(&mut self, end: usize) -> io::Result<()> {
        // The variable lets go first, so that the vector grows in place.
        self.assign(Value::NULL, false)?;
        let lines = self.unfinished[..end].split(|&byte| byte == b'\n').map(Str::from_bytes);
        self.complete.edit(|complete: &mut Vec<Str>| complete.extend(lines));
        self.unfinished.drain(..self.unfinished.len().min(end + 1));
        self.assign(self.complete.clone(), true)
    }
}

impl Write for Lines {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let start = self.unfinished.len();
        self.unfinished.extend_from_slice(bytes);
        if let Some(end) = memchr::memrchr(b'\n', bytes) {
            self.complete(start + end)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Output for Lines {
    fn finish(mut self: Box<Self>) -> io::Result<()> {
        if self.is_incomplete() {
            self.complete(self.unfinished.len())?;
        }
        self.assign(self.complete.clone(), false)
    }

    fn contents(&self) -> Option<Value> {
        Some(self.complete.clone())
    }

    fn is_incomplete(&self) -> bool {
        !self.unfinished.is_empty()
    }
}

#[builtin(name = ".text_connection", uses = "connection")]
fn text_connection(object: &Value, open: Str, env: Env, description: Str) -> Result<Value> {
    let mode = if open.is_empty() { "r" } else { open.as_str() };
    let texts = object.slice::<Str>();
    if !Mode(mode).writes() {
        let mut bytes = Vec::new();
        for line in texts.ok_or_else(|| error!("invalid 'text' argument"))? {
            bytes.extend_from_slice(&outside_bytes(line));
            bytes.push(b'\n');
        }
        let input = Some(Input::from_bytes(bytes));
        return register(Connection { input, ..Connection::new("textConnection", &description, mode) });
    }
    let name = match texts {
        Some([name]) => Some(name),
        None if object.is_null() => None,
        _ => bail!("invalid 'text' argument"),
    };
    let earlier = name.filter(|_| Mode(mode).appends()).map(|name| env.get(name)).transpose()?.flatten();
    let complete = earlier.filter(|lines| lines.kind() == Kind::String).unwrap_or_else(|| Vec::<Str>::new().into());
    let lines = Lines { complete, unfinished: Vec::new(), variable: name.map(|name| (name.clone(), env)) };
    lines.assign(lines.complete.clone(), true).map_err(|error| error!("{error}"))?;
    let connection = Connection::new("textConnection", name.map_or("NULL", Str::as_str), mode);
    register(Connection { output: Some(Box::new(lines)), ..connection })
}

fn contents(con: &Value, class: &str) -> Result<Value> {
    if !con.inherits(class) {
        bail!("'con' is not a {class}");
    }
    let contents =
        with_connection(con, |connection| Ok(connection.output.as_ref().and_then(|output| output.contents())));
    contents?.ok_or_else(|| error!("'con' is not an output {class}"))
}

/// The complete lines written so far to a text connection.
#[builtin(name = "textConnectionValue")]
fn text_connection_value(con: &Value) -> Result<Value> {
    contents(con, "textConnection")
}

/// The bytes written so far to a raw connection.
#[builtin(name = "rawConnectionValue")]
fn raw_connection_value(con: &Value) -> Result<Value> {
    contents(con, "rawConnection")
}
