//! Where the prompt's lines come from: standard input, or, if that is empty, the rest of the script as under `Rscript`.

use std::cell::RefCell;
use std::io::{IsTerminal, Read};
use std::os::fd::AsFd;

use raot_core::{Env, Result, Str, builtin, console};

#[derive(Clone, Copy, Default, PartialEq)]
enum Source {
    #[default]
    Undecided,
    StandardInput,
    Script,
}

#[derive(Default)]
struct Input {
    source: Source,
    script: Vec<Str>,
    /// The last line of the running top-level statement, from 1.
    running_to: usize,
    /// The last line that the program or the prompt has taken.
    read_to: usize,
}

thread_local!(static INPUT: RefCell<Input> = RefCell::default());

/// It reads no further than the line, as the program may want the rest.
fn line_of_standard_input() -> Option<Str> {
    let mut stream = std::fs::File::from(std::io::stdin().as_fd().try_clone_to_owned().ok()?);
    let (mut line, mut byte) = (Vec::new(), [0]);
    while !line.ends_with(b"\n") && stream.read_exact(&mut byte).is_ok() {
        line.extend(byte);
    }
    (!line.is_empty()).then(|| Str::from_bytes(line.trim_ascii_end()))
}

/// `prompt` is shown at a terminal.
pub(super) fn next_line(prompt: &str) -> Result<Option<Str>> {
    let is_terminal = std::io::stdin().is_terminal();
    if is_terminal {
        console::write_bytes(prompt.as_bytes())?;
    }
    console::flush()?;
    Ok(INPUT.with_borrow_mut(|input| {
        if input.source != Source::Script {
            let line = line_of_standard_input();
            if line.is_some() || is_terminal || input.source == Source::StandardInput {
                input.source = Source::StandardInput;
                return line.or_else(|| is_terminal.then(|| Str::new("c")));
            }
            input.source = Source::Script;
        }
        input.read_to += 1;
        input.script.get(input.read_to - 1).cloned()
    }))
}

/// The compiler puts this before the first statement that names the debugger.
#[builtin(name = ".begin_debugging", invisible)]
fn begin_debugging(script: Str) {
    INPUT.with_borrow_mut(|input| input.script = script.lines().map(Str::new).collect());
}

/// Says whether the statement on these lines is to run, as it is unless the prompt has taken it.
#[builtin(name = ".reaches_statement")]
fn reaches_statement(first_line: usize, last_line: usize) -> bool {
    super::set_stepped(&Env::global(), false);
    super::STEPS_INTO.set(false);
    INPUT.with_borrow_mut(|input| {
        let is_taken = first_line > input.running_to && first_line <= input.read_to;
        if !is_taken {
            (input.running_to, input.read_to) = (last_line, input.read_to.max(last_line));
        }
        !is_taken
    })
}
