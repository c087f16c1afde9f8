//! Connections to files, plain or compressed.

use std::fs::OpenOptions;
use std::io::{self};
use std::path::Path;

use raot_core::{Arg, Blame, Error, Result, Str, Unwind, Value, bail, builtin, condition, error, options, warn};
use raot_text::Charset;

use super::{Connection, Mode, description, flush_all, register, registry, with_connection};
use crate::files::{embedded, temporary, to_path};
use crate::stream::compression::{Compression, SIGNATURE_BYTES, decompressed};
use crate::stream::{Input, buffered, decode, reason, write_failure};

fn cannot_open(connection: &Connection, error: &io::Error) -> Error {
    let (name, reason) = (&connection.description, reason(error));
    match connection.class {
        "file" => warn!("cannot open file '{name}': {reason}"),
        "bzfile" => warn!("cannot open bzip2-ed file '{name}', probable reason '{reason}'"),
        _ => warn!("cannot open compressed file '{name}', probable reason '{reason}'"),
    }
    error!("cannot open the connection")
}

pub(crate) fn open_for_reading(path: &Path) -> io::Result<Input> {
    flush_all();
    let file = embedded::open(path)?;
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return Err(io::Error::other("it is a directory"));
    }
    let mut input = Input::new(file);
    input.expected_length = usize::try_from(metadata.len()).unwrap_or(0);
    Ok(input)
}

fn open_path(connection: &mut Connection, path: &Path, mode: Mode<'_>) -> io::Result<()> {
    if !mode.0.starts_with(['r', 'w', 'a']) {
        return Err(io::Error::from_raw_os_error(libc::EINVAL));
    }
    if mode.writes() && !mode.truncates() {
        raot_core::bundle::refuse_change(path)?;
    }
    flush_all();
    let mut options = OpenOptions::new();
    options.write(true).append(mode.appends()).truncate(mode.truncates()).create(!mode.0.starts_with('r'));
    let output = mode.writes().then(|| options.open(path).map(buffered)).transpose()?;
    connection.input = mode.reads().then(|| open_for_reading(path)).transpose()?;
    connection.output = output;
    Ok(())
}

fn open_plain(connection: &mut Connection, mode: Mode<'_>) -> Result<()> {
    let name = connection.description.clone();
    if ["http://", "https://", "ftp://", "ftps://"].iter().any(|scheme| name.starts_with(scheme)) {
        bail!("raot does not support reading from the network; download '{name}' first");
    }
    let opened = match name.as_str() {
        "stdin" if !mode.writes() => {
            connection.input = Some(registry::standard_input());
            Ok(())
        }
        "" => {
            let path = temporary::unused_path(&temporary::directory()?, "anonymous", "");
            open_path(connection, &path, Mode("w+")).and_then(|()| std::fs::remove_file(&path))
        }
        name => {
            if name.starts_with("/dev/") {
                raot_core::console::flush()?;
            }
            open_path(connection, &to_path(name.strip_prefix("file://").unwrap_or(name)), mode)
        }
    };
    opened.map_err(|error| cannot_open(connection, &error))
}

/// A closed connection to a file, which knows neither compression nor encodings.
pub(crate) fn plain_file(name: &str) -> Connection {
    Connection::new("file", name, "r").opened_by(open_plain)
}

/// A closed connection to a file, which is decompressed as it is read if `detects_compression`.
pub(crate) fn readable_file(name: &str, detects_compression: bool) -> Connection {
    Connection::new("file", name, "r").opened_by(move |connection, mode| {
        open_plain(connection, mode)?;
        // Only a regular file has a length. Looking into a pipe or a terminal could wait for ever.
        if detects_compression && !mode.writes() && connection.input.as_ref().is_some_and(|i| i.expected_length > 0) {
            connection.input = connection.input.take().map(decompressed);
        }
        Ok(())
    })
}

impl Connection {
    /// Gives a new connection an encoding, by default that of `options(encoding = )`.
    pub(crate) fn encoded(mut self, encoding: Option<Str>) -> Result<Self> {
        let encoding = encoding.or_else(|| options::get("encoding").as_str()).unwrap_or_default();
        if !matches!(encoding.as_str(), "" | "native.enc") {
            let named =
                Charset::named(&encoding).ok_or_else(|| error!("unsupported conversion from '{encoding}' to ''"))?;
            self.charset = Some(named.clone());
            let open = self.opener.take();
            self = self.opened_by(move |connection, mode| {
                open.as_ref().map_or(Ok(()), |open| open(connection, mode))?;
                encode_output(connection, mode, &named)
            });
        }
        Ok(self)
    }

    /// Gives a new connection its encoding, opens it unless `mode` is empty, and gives it a number.
    pub(crate) fn publish(self, mode: &str, encoding: Option<Str>) -> Result<Value> {
        let mut connection = self.encoded(encoding)?;
        if !mode.is_empty() {
            connection.open(mode)?;
        }
        register(connection)
    }
}

fn encode_output(connection: &mut Connection, mode: Mode<'_>, charset: &Charset) -> Result<()> {
    if let Some(output) = connection.output.take_if(|_| !charset.is_utf8() && !mode.is_binary()) {
        let mut converter = charset.encoder().ok_or_else(|| error!("unsupported conversion on output"))?;
        if mode.appends() {
            // A first character uses up the byte-order mark, which belongs at the start of the file only.
            let _ = converter.convert(&mut &b" "[..], &mut Vec::new());
        }
        connection.output = Some(Box::new(decode::Encoding { output, converter }));
    }
    Ok(())
}

/// A connection to a file. A compressed file is read as its contents.
/// Differs from R: URLs other than `file://` are refused.
#[builtin(name = "file", uses = "connection")]
fn file(
    #[name = "description"]
    #[default = "\"\""]
    name: &Value,
    #[default = "\"\""] open: Str,
    #[default = "TRUE"] blocking: bool,
    #[default = "getOption(\"encoding\")"] encoding: Option<Str>,
    #[default = "FALSE"] raw: bool,
    #[default = "getOption(\"url.method\", \"default\")"] method: Option<Str>,
) -> Result<Value> {
    if method.is_some_and(|method| !["default", "internal", "libcurl"].contains(&method.as_str())) {
        bail!("invalid 'method' argument");
    }
    let name = description(name)?;
    let mut mode = open.as_str();
    if name.is_empty() && !matches!(mode, "w+" | "w+b") {
        if !mode.is_empty() {
            warn!("file(\"\") only supports open = \"w+\" and open = \"w+b\": using the former");
        }
        mode = "w+";
    }
    let connection = readable_file(&name, !raw && matches!(mode, "" | "r" | "rt"));
    Connection { is_blocking: blocking, ..connection }.publish(mode, encoding)
}

fn compressed(class: &'static str, format: Compression, name: &Value, level: i32) -> Result<Connection> {
    if level.unsigned_abs() > 9 {
        bail!("invalid 'compress' argument");
    }
    let connection = Connection { is_binary: false, ..Connection::new(class, &description(name)?, "rb") };
    Ok(connection.opened_by(move |connection, mode| {
        if mode.reads() && mode.writes() {
            bail!("a compressed file cannot be open for both reading and writing");
        }
        open_plain(connection, mode)?;
        connection.input = connection.input.take().map(decompressed);
        let encoder = connection.output.take().map(|output| format.encoder(output, level.unsigned_abs()));
        connection.output = encoder.transpose().map_err(write_failure)?;
        Ok(())
    }))
}

/// A connection to a file that is compressed by gzip. It reads bzip2, xz, zstd and plain files too.
#[builtin(name = "gzfile", uses = "connection")]
fn gzfile(
    description: &Value,
    #[default = "\"\""] open: Str,
    #[default = "getOption(\"encoding\")"] encoding: Option<Str>,
    #[default = "6"] compression: i32,
) -> Result<Value> {
    compressed("gzfile", Compression::Gzip, description, compression)?.publish(&open, encoding)
}

/// A connection to a file that is compressed by bzip2.
#[builtin(name = "bzfile", uses = "connection")]
fn bzfile(
    description: &Value,
    #[default = "\"\""] open: Str,
    #[default = "getOption(\"encoding\")"] encoding: Option<Str>,
    #[default = "9"] compression: i32,
) -> Result<Value> {
    compressed("bzfile", Compression::Bzip2, description, compression)?.publish(&open, encoding)
}

/// A connection to a file that is compressed by xz.
#[builtin(name = "xzfile", uses = "connection")]
fn xzfile(
    description: &Value,
    #[default = "\"\""] open: Str,
    #[default = "getOption(\"encoding\")"] encoding: Option<Str>,
    #[default = "6"] compression: i32,
) -> Result<Value> {
    compressed("xzfile", Compression::Xz, description, compression)?.publish(&open, encoding)
}

/// Makes a connection decompress what it reads and compress what it writes.
#[builtin(name = "gzcon", uses = "connection")]
fn gzcon(
    con: &Value,
    #[default = "6"] level: usize,
    #[name = "allowNonCompressed"]
    #[default = "TRUE"]
    allow_plain: bool,
    #[default = "FALSE"] text: bool,
) -> Result<Value> {
    if level > 9 {
        bail!("'level' must be one of 0 ... 9");
    }
    if registry::number(con)? < 3 {
        bail!("cannot compress a standard connection");
    }
    with_connection(con, |connection| {
        if !connection.is_open() {
            connection.open("rb")?;
        }
        if let Some(input) = &mut connection.input
            && !allow_plain
            && Compression::detect(input.look_ahead(SIGNATURE_BYTES)).is_none()
        {
            bail!("file stream does not have gzip magic number");
        }
        connection.input = connection.input.take().map(decompressed);
        let encoder = connection.output.take().map(|output| Compression::Gzip.encoder(output, level as u32));
        connection.output = encoder.transpose().map_err(write_failure)?;
        connection.description = format!("gzcon({})", connection.description);
        (connection.class, connection.is_binary) = ("gzcon", !text);
        Ok(())
    })?;
    registry::handle(registry::number(con)?)
}

/// Has a failure to open a file name `opener(variable, mode)`, the call that R shows for it.
pub(crate) fn opened_as<T>(result: Result<T>, [opener, variable, mode]: [&str; 3]) -> Result<T> {
    result.map_err(|error| {
        if !matches!(error.unwind(), Unwind::Fault { message, .. } if message == "cannot open the connection") {
            return error;
        }
        let call = Value::call(Value::symbol(opener), [Value::symbol(variable), mode.into()].map(Arg::new));
        for (message, _) in condition::take_queued_warnings() {
            condition::queue_warning(message, Blame::Call(call.clone()));
        }
        error.in_call(&call)
    })
}
