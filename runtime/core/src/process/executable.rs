//! The `main` of an executable.

use std::ffi::{c_char, c_int};
use std::time::Duration;

use crate::conditions::report;
use crate::process::crash;
use crate::process::signals;
use crate::program::{self, Program};
use crate::value::heap;
use crate::{Env, Unwind, condition, console, interrupt, renviron, uncaught};

/// Room for the 5,000 nested calls that R allows by default, and for many more. Pages are touched only when used.
const STACK_BYTES: usize = 512 << 20;
/// How long the count of leaks may wait for the program's end.
const LEAK_CHECK_NAP: Duration = Duration::from_millis(5);

fn run_to_the_end(program: &'static Program) -> c_int {
    if let Err(problem) = program::begin(program) {
        console::write_error(&format!("Error: {problem}\n"));
        return 1;
    }
    let run_last = |()| {
        uncaught::begin_statement();
        program::run_last(&Env::global()).map_err(condition::signal_fault)
    };
    let outcome = program::run_statements(true).and_then(run_last);
    let was_interrupted = outcome.as_ref().is_err_and(interrupt::is_uncaught);
    let status = match outcome.as_ref().map_err(|error| (error, error.unwind())) {
        Err((error, unwind)) if !was_interrupted && !matches!(unwind, Unwind::Quit(_)) => {
            uncaught::report(error);
            console::write_error("Execution halted\n");
            1
        }
        ending => {
            report::print_deferred_warnings("");
            if let Err((_, Unwind::Quit(status))) = ending { *status } else { 0 }
        }
    };
    let is_written = program::run_exit_actions() & console::flush().is_ok();
    signals::end_if_signalled(was_interrupted);
    if is_written { status } else { status.max(1) }
}

/// A closed standard stream would give its number, and with it the console's text, to the first file that is opened.
fn fill_closed_streams() {
    for descriptor in 0..=libc::STDERR_FILENO {
        // SAFETY: the path is a C string, and `open` takes the lowest free number, which is this one.
        unsafe {
            if libc::fcntl(descriptor, libc::F_GETFD) == -1 {
                libc::open(c"/dev/null".as_ptr(), libc::O_RDWR);
            }
        }
    }
}

/// With `RAOT_CHECK_LEAKS` set, it fails if any object outlives the program.
#[unsafe(no_mangle)]
extern "C" fn raot_main(_count: c_int, _arguments: *const *const c_char, program: &'static Program) -> c_int {
    fill_closed_streams();
    renviron::read_at_start();
    signals::install_handlers(program.polls());
    crash::install_handlers();
    let check_leaks = std::env::var_os("RAOT_CHECK_LEAKS").is_some();
    if check_leaks {
        heap::start_counting();
    }
    let run = move || {
        let status = run_to_the_end(program);
        if !check_leaks {
            // SAFETY: all output is flushed. Freeing every object one by one would only take time.
            unsafe { libc::_exit(status) }
        }
        status
    };
    let Ok(thread) = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run) else {
        signals::watch_in_background();
        return run_to_the_end(program);
    };
    signals::watch(if check_leaks { LEAK_CHECK_NAP } else { signals::LONGEST_NAP }, || !thread.is_finished());
    match (thread.join(), heap::live_objects()) {
        (Ok(status), 0) => return status,
        (Ok(_), leaked) => console::write_error(&format!("raot: {leaked} objects were never freed\n")),
        (Err(_), _) => crash::report_internal_error(),
    }
    70
}
