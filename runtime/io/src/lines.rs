//! Reading and writing whole lines.

use raot_core::{Encoding, Env, LazyDots, Result, Str, Value, bail, builtin, console, program, warn};

use crate::connection::{with_source, write_text};

const BATCH_BYTES: usize = 32 << 10;

/// Writes strings to a connection or a file, each followed by `sep`.
#[builtin(name = "writeLines", invisible)]
fn write_lines(
    text: &Value,
    #[default = "stdout()"] con: Option<&Value>,
    #[default = "\"\\n\""] sep: Str,
    #[name = "useBytes"]
    #[default = "FALSE"]
    use_bytes: bool,
) -> Result<()> {
    let Some(lines) = text.slice::<Str>() else { bail!("can only write character objects") };
    let write_all = |emit: &mut dyn FnMut(&str) -> Result<()>| {
        let mut batch = String::new();
        for line in lines {
            match line.encoding() {
                Encoding::Latin1 if use_bytes => batch.push_str(&line.marked_as(Encoding::Bytes)),
                _ => batch.push_str(line),
            }
            batch.push_str(&sep);
            if batch.len() > BATCH_BYTES {
                emit(&batch)?;
                batch.clear();
            }
        }
        emit(&batch)
    };
    match con {
        Some(con) => write_text(con, write_all),
        None => write_all(&mut console::write),
    }
}

/// The mark that the argument `encoding` of a reader puts on its strings.
pub(crate) fn declared_encoding(name: &str) -> Encoding {
    if name == "bytes" { Encoding::Native } else { Encoding::named(name) }
}

/// Reads lines from a connection or a file.
#[builtin(name = "readLines", returns = "character[]")]
fn read_lines(
    #[default = "stdin()"] con: Option<&Value>,
    #[default = "-1L"] n: f64,
    #[default = "TRUE"] ok: bool,
    #[default = "TRUE"] warn: bool,
    #[default = "\"unknown\""] encoding: Str,
    #[name = "skipNul"]
    #[default = "FALSE"]
    skip_nul: bool,
) -> Result<Vec<Str>> {
    if n.is_nan() {
        bail!("invalid 'n' argument");
    }
    let wanted = if n < 0.0 { usize::MAX } else { n as usize };
    let encoding = declared_encoding(&encoding);
    let terminal = Value::from(0).with_class(&["connection"]);
    let (mut lines, mut line) = (Vec::new(), Vec::new());
    with_source(con.unwrap_or(&terminal), "rt", |connection| {
        let waits_for_line_end = !connection.is_blocking && !connection.is_binary;
        let is_incomplete = connection.read_text(|input| {
            while lines.len() < wanted {
                let Some(has_end) = input.read_line(&mut line) else { break };
                if !has_end && waits_for_line_end {
                    input.push_back(&line);
                    return Ok(true);
                }
                if skip_nul {
                    line.retain(|&byte| byte != 0);
                } else if let Some(nul) = memchr::memchr(0, &line) {
                    line.truncate(nul);
                    if warn {
                        warn!("line {} appears to contain an embedded nul", lines.len() + 1);
                    }
                }
                lines.push(Str::from_encoded(&line, encoding));
                if !has_end {
                    return Ok(true);
                }
            }
            Ok(false)
        })?;
        connection.is_incomplete = is_incomplete && waits_for_line_end;
        if is_incomplete && !waits_for_line_end && warn {
            warn!("incomplete final line found on '{}'", connection.description);
        }
        Ok(())
    })?;
    if !ok && n >= 0.0 && lines.len() < wanted {
        bail!("too few lines read in readLines");
    }
    Ok(lines)
}

/// Shows a prompt and gives an empty answer, as R does when it is not interactive.
#[builtin(name = "readline")]
fn readline(#[default = "\"\""] prompt: Str) -> Result<&'static str> {
    console::write(&format!("{prompt}\n"))?;
    Ok("")
}

/// Evaluates each argument in turn, and prints those that the top level would print.
#[builtin(name = ".print_each", invisible, uses = ["print", "print.default"])]
fn print_each(dots: LazyDots<'_>) -> Result<()> {
    for arg in dots.0.iter() {
        let env = arg.value.as_promise().and_then(|promise| promise.env()).unwrap_or_else(Env::global);
        raot_core::set_visible(true);
        let value = arg.value.force()?;
        if raot_core::is_visible() {
            program::print_value(value, &env)?;
        }
    }
    Ok(())
}
