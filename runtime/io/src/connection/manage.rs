//! Opening, closing, describing and positioning any connection.

use std::io::{self, SeekFrom, Write};

use raot_core::{Dots, Result, Str, Value, bail, builtin, console, error, outside_bytes, warn};

use super::{Connection, registry, sink, with_connection};
use crate::stream::{Input, reason, write_failure};

fn terminal(number: i32) -> Value {
    Value::from(number).with_class(&["terminal", "connection"])
}

/// The console's input. `file("stdin")` is standard input.
/// Differs from R: reading from it is refused, as under `Rscript` that takes the next lines of the script.
#[builtin(name = "stdin", uses = "connection")]
fn stdin() -> Value {
    terminal(0)
}

/// The connection to standard output.
#[builtin(name = "stdout", uses = "connection")]
fn stdout() -> Value {
    terminal(1)
}

/// The connection to standard error.
#[builtin(name = "stderr", uses = "connection")]
fn stderr() -> Value {
    terminal(2)
}

/// Whether a standard connection is a terminal.
#[builtin(name = "isatty")]
fn isatty(con: &Value) -> bool {
    // SAFETY: `isatty` accepts any number.
    con.inherits("terminal") && con.as_i32().is_some_and(|number| unsafe { libc::isatty(number) } == 1)
}

#[builtin(name = "open.connection", invisible)]
fn open(
    con: &Value,
    #[default = "\"r\""] open: Str,
    #[default = "TRUE"] blocking: bool,
    _dots: Dots<'_>,
) -> Result<()> {
    if registry::number(con)? < 3 {
        bail!("cannot open standard connections");
    }
    with_connection(con, |connection| {
        if connection.is_open() {
            warn!("connection is already open");
            return Ok(());
        }
        connection.is_blocking = blocking;
        connection.open(if open.is_empty() { "r" } else { &open })
    })
}

#[builtin(name = "close.connection", invisible)]
fn close(con: &Value, #[default = "\"rw\""] _type: Str, _dots: Dots<'_>) -> Result<Option<i32>> {
    let number = registry::number(con)?;
    if number < 3 {
        bail!("cannot close standard connections");
    }
    sink::check_unused(number)?;
    let has_status =
        with_connection(con, |connection| Ok(connection.is_open() && matches!(connection.class, "file" | "pipe")))?;
    Ok(Some(registry::destroy(con)?).filter(|_| has_status))
}

/// Ends all diversions and closes all connections but the standard ones.
#[builtin(name = "closeAllConnections", invisible)]
fn close_all_connections() {
    registry::close_all();
}

#[builtin(name = "flush.connection", invisible)]
fn flush(con: &Value) -> Result<()> {
    with_connection(con, |connection| {
        connection.output.as_mut().map_or(Ok(()), |output| output.flush().map_err(write_failure))
    })
}

/// Writes out what is buffered for standard output.
#[builtin(name = "flush.console", invisible)]
fn flush_console() -> Result<()> {
    console::flush()
}

/// Whether a connection is open, for reading or writing if `rw` says so.
#[builtin(name = "isOpen")]
fn is_open(con: &Value, #[default = "\"\""] rw: Str) -> Result<bool> {
    with_connection(con, |connection| match rw.as_str() {
        "" => Ok(connection.is_open()),
        rw if "read".starts_with(rw) => Ok(connection.input.is_some()),
        rw if "write".starts_with(rw) => Ok(connection.output.is_some()),
        _ => bail!("unknown 'rw' value"),
    })
}

/// Whether a connection holds back a line that has no end yet.
#[builtin(name = "isIncomplete")]
fn is_incomplete(con: &Value) -> Result<bool> {
    with_connection(con, |connection| {
        Ok(connection.is_incomplete || connection.output.as_ref().is_some_and(|output| output.is_incomplete()))
    })
}

/// Whether `seek` works on a connection.
#[builtin(name = "isSeekable")]
fn is_seekable(con: &Value) -> Result<bool> {
    with_connection(con, |connection| Ok(connection.is_seekable()))
}

#[builtin(name = "summary.connection")]
fn summary(object: &Value, _dots: Dots<'_>) -> Result<Value> {
    with_connection(object, |connection| {
        let able = |has_stream: bool| if has_stream || !connection.is_open() { "yes" } else { "no" };
        let fields = [
            ("description", connection.description.as_str()),
            ("class", connection.class),
            ("mode", &connection.mode),
            ("text", if connection.is_binary { "binary" } else { "text" }),
            ("opened", if connection.is_open() { "opened" } else { "closed" }),
            ("can read", able(connection.input.is_some())),
            ("can write", able(connection.output.is_some())),
        ];
        Ok(Value::named_list(fields.map(|(name, text)| (name, text.into()))))
    })
}

/// The numbers of all connections.
#[builtin(name = "getAllConnections")]
fn get_all_connections() -> Vec<i32> {
    registry::numbers().into_iter().map(|number| number as i32).collect()
}

/// The connection of a number.
#[builtin(name = "getConnection", uses = "connection")]
fn get_connection(what: usize) -> Result<Value> {
    registry::handle(what).map_err(|_| error!("there is no connection {what}"))
}

fn cannot_seek(error: io::Error) -> raot_core::Error {
    match error.kind() {
        io::ErrorKind::Unsupported => error!("raot does not support 'seek' on this connection"),
        io::ErrorKind::NotSeekable => error!("cannot seek backwards on this connection"),
        _ => error!("seek failed: {}", reason(&error)),
    }
}

/// Gives the position of a connection, and moves it. One that re-encodes its text moves only to its start.
#[builtin(name = "seek.connection")]
fn seek(
    con: &Value,
    #[default = "NA"] r#where: f64,
    #[default = "\"start\""] origin: Str,
    #[default = "\"\""] rw: Str,
    _dots: Dots<'_>,
) -> Result<f64> {
    let target = match origin.as_str() {
        _ if r#where.is_nan() => None,
        origin if "start".starts_with(origin) => Some(SeekFrom::Start(r#where as u64)),
        origin if "current".starts_with(origin) => Some(SeekFrom::Current(r#where as i64)),
        origin if "end".starts_with(origin) => Some(SeekFrom::End(r#where as i64)),
        _ => bail!("'origin' must be one of 'start', 'current' or 'end'"),
    };
    with_connection(con, |connection| {
        if !connection.is_open() {
            bail!("connection is not open");
        } else if !connection.is_seekable() {
            bail!("'seek' not enabled for this connection");
        } else if connection.class == "gzfile" && matches!(target, Some(SeekFrom::End(_))) {
            bail!("whence = \"end\" is not implemented for gzfile connections");
        }
        connection.wrote_last = match rw.as_str() {
            _ if connection.class == "rawConnection" => connection.input.is_none(),
            "" => connection.input.is_none() || connection.wrote_last,
            rw if "read".starts_with(rw) => false,
            rw if "write".starts_with(rw) => true,
            _ => bail!("'rw' must be one of '', 'read' or 'write'"),
        };
        let position = if connection.wrote_last {
            let output = connection.output.as_mut().ok_or_else(|| error!("connection is not open for writing"))?;
            let position = output.reposition(SeekFrom::Current(0)).map_err(cannot_seek)?;
            target.map(|target| output.reposition(target)).transpose().map_err(cannot_seek)?;
            position
        } else {
            if target.is_some() {
                connection.pushed_line_ends.clear();
            }
            connection.read(|input| {
                let position = input.position();
                target.map(|target| input.seek(target)).transpose().map_err(cannot_seek)?;
                Ok(position)
            })?
        };
        Ok(position as f64)
    })
}

#[builtin(name = "truncate.connection", invisible)]
fn truncate(con: &Value, _dots: Dots<'_>) -> Result<()> {
    with_connection(con, |connection| match &mut connection.output {
        Some(output) => output.truncate().map_err(write_failure),
        None => bail!("can only truncate an open connection that is open for writing"),
    })
}

impl Connection {
    fn is_seekable(&self) -> bool {
        matches!(self.class, "file" | "gzfile" | "rawConnection" | "textConnection")
    }

    /// Forgets the pushed lines that have been read since.
    fn unread_line_ends(&mut self) -> &mut Vec<u64> {
        let position = self.input.as_ref().map_or(0, Input::position);
        self.pushed_line_ends.retain(|&end| end > position);
        &mut self.pushed_line_ends
    }
}

/// Puts lines before the rest of a connection's input.
#[builtin(name = "pushBack", invisible)]
fn push_back(
    data: &Value,
    connection: &Value,
    #[name = "newLine"]
    #[default = "TRUE"]
    new_line: bool,
    #[default = "c(\"\", \"bytes\", \"UTF-8\")"] encoding: Option<Str>,
) -> Result<()> {
    let Some(lines) = data.slice::<Str>() else { bail!("invalid 'data' argument") };
    if encoding.is_some_and(|encoding| !matches!(encoding.as_str(), "" | "bytes" | "UTF-8")) {
        bail!("invalid 'encoding' argument");
    }
    with_connection(connection, |connection| {
        if connection.input.is_none() {
            bail!("can only push back on open readable connections");
        }
        let (mut bytes, mut ends) = (Vec::new(), Vec::new());
        for line in lines {
            bytes.extend_from_slice(&outside_bytes(line));
            bytes.extend(new_line.then_some(b'\n'));
            ends.push(bytes.len() as u64);
        }
        let position = connection.read_text(|input| {
            input.push_back(&bytes);
            Ok(input.position())
        })?;
        let all_ends = connection.unread_line_ends();
        all_ends.iter_mut().for_each(|end| *end += bytes.len() as u64);
        all_ends.extend(ends.iter().map(|end| position + end));
        Ok(())
    })
}

/// How many lines that were pushed back are still unread.
#[builtin(name = "pushBackLength")]
fn push_back_length(connection: &Value) -> Result<usize> {
    with_connection(connection, |connection| Ok(connection.unread_line_ends().len()))
}

/// Discards the lines that were pushed back.
#[builtin(name = "clearPushBack")]
fn clear_push_back(connection: &Value) -> Result<()> {
    with_connection(connection, |connection| match connection.unread_line_ends().drain(..).max() {
        Some(end) => connection.read(|input| {
            input.consume((end - input.position()) as usize);
            Ok(())
        }),
        None => Ok(()),
    })
}
