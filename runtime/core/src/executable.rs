//! The `main` of an executable.

use std::ffi::{c_char, c_int};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::Duration;

use crate::program::{self, Program};
use crate::value::heap;
use crate::{Env, Unwind, condition, console, crash, held, interrupt, report};

/// Room for the 5,000 nested calls that R allows by default, and for many more. Pages are touched only when used.
const STACK_BYTES: usize = 512 << 20;
/// How long output may wait, so that a log shows progress and `SIGKILL` loses little.
const LONGEST_WAIT: Duration = Duration::from_millis(250);

fn run_to_the_end(program: &'static Program) -> c_int {
    if let Err(problem) = program::begin(program) {
        console::write_error(&format!("Error: {problem}\n"));
        return 1;
    }
    let run_last = |()| program::run_last(&Env::global()).map_err(condition::signal_fault);
    let status = match program::run_statements(true).and_then(run_last) {
        Ok(()) => {
            report::print_deferred_warnings("");
            0
        }
        Err(error) => {
            if let Unwind::Quit(status) = error.unwind() {
                report::print_deferred_warnings("");
                *status
            } else {
                console::write_error(&program::describe(&error));
                report::print_circumstances();
                console::write_error("Execution halted\n");
                1
            }
        }
    };
    if program::run_exit_actions() & console::flush().is_ok() { status } else { status.max(1) }
}

/// With `RAOT_CHECK_LEAKS` set, it fails if any object outlives the program.
#[unsafe(no_mangle)]
extern "C" fn raot_main(_count: c_int, _arguments: *const *const c_char, program: &'static Program) -> c_int {
    interrupt::install_handlers();
    crash::install_handlers();
    let check_leaks = std::env::var_os("RAOT_CHECK_LEAKS").is_some();
    if check_leaks {
        heap::start_counting();
    }
    let (while_running, end) = sync_channel::<()>(0);
    let run = move || {
        let (status, _held_to_the_end) = (run_to_the_end(program), while_running);
        if !check_leaks {
            // SAFETY: all output is flushed. Freeing every object one by one would only take time.
            unsafe { libc::_exit(status) }
        }
        status
    };
    let Ok(thread) = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run) else {
        return run_to_the_end(program);
    };
    while end.recv_timeout(LONGEST_WAIT) == Err(RecvTimeoutError::Timeout) {
        held::while_flushed(|| ());
    }
    match (thread.join(), heap::live_objects()) {
        (Ok(status), 0) => return status,
        (Ok(_), leaked) => console::write_error(&format!("raot: {leaked} objects were never freed\n")),
        (Err(_), _) => crash::report_internal_error(),
    }
    70
}
