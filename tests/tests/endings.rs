//! How a program ends when it is interrupted, or when its output or its memory gives out.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Output, Stdio};

use raot_tests::{Scratch, raot, run};

fn built(source: &str) -> Scratch {
    let scratch = Scratch::default();
    assert_eq!(scratch.build(&scratch.write("program.R", source), &[]).stderr, "");
    scratch
}

/// Sends the signal once the program has made the file `ready`. Its standard input stays open and empty.
fn signalled(scratch: &Scratch, signal: i32, argument: &str) -> Output {
    // A shell may have started the tests with SIGINT ignored.
    let mut command = Command::new("env");
    command.args(["--default-signal", "./program", argument]).current_dir(scratch.path(""));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _input = child.stdin.take();
    while !std::fs::read(scratch.path("ready")).is_ok_and(|text| !text.is_empty()) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    run(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]));
    let ended = child.wait_with_output().unwrap();
    std::fs::rename(scratch.path("ready"), scratch.path("was-ready")).unwrap();
    ended
}

#[test]
fn a_signal_loses_no_output_and_leaves_no_temporary_folder() {
    // The file fills while the program runs.
    let scratch = built(
        "log <- file('ready', 'w'); cat('kept\\n'); writeLines('1', tempfile()); cat(tempdir(), file = log)
        s <- 0; repeat s <- s + 1",
    );
    for signal in [2, 15, 11] {
        let ended = signalled(&scratch, signal, "");
        assert_eq!((ended.status.signal(), ended.stdout.as_slice()), (Some(signal), &b"kept\n"[..]));
        assert_eq!(String::from_utf8_lossy(&ended.stderr).contains("internal error"), signal == 11);
        let folder = std::fs::read_to_string(scratch.path("was-ready")).unwrap();
        assert_eq!(std::fs::remove_dir_all(folder).is_ok(), signal == 11);
    }
}

#[test]
fn ctrl_c_waits_while_interrupts_are_suspended() {
    let scratch = built(
        "work <- function() { cat('yes', file = 'ready'); Sys.sleep(1.5); cat('whole\\n') }
        suspendInterrupts({
          work()
          tryCatch(allowInterrupts(Sys.sleep(1000)), interrupt = function(i) cat('allowed\\n'))
          tools::pskill(Sys.getpid(), tools::SIGINT)
          Sys.sleep(0.2)
          cat('whole again\\n')
        })
        Sys.sleep(1000)",
    );
    let ended = signalled(&scratch, 2, "");
    assert_eq!((ended.status.signal(), ended.stdout.as_slice()), (Some(2), &b"whole\nallowed\nwhole again\n"[..]));
}

#[test]
fn ctrl_c_runs_handlers_and_exit_code() {
    let scratch = built(
        "ready <- function() cat('yes', file = log)
        log <- file('ready', 'w')
        spin <- function() { ready(); s <- 0; repeat s <- s + 1 }
        work <- function(how) {
          on.exit(cat('exit\\n'))
          switch(how,
            loop = tryCatch(spin(), error = function(e) cat('wrong'), finally = cat('finally\\n')),
            sleep = { ready(); Sys.sleep(1000) },
            eval = { ready(); eval(quote(repeat NULL)) },
            caught = tryCatch(spin(), interrupt = function(i) cat(class(i), '\\n')),
            resumed = withCallingHandlers({ ready(); while (how == 'resumed') NULL }, interrupt = function(i) {
              how <<- 'over'
              invokeRestart('resume')
            }),
            input = { ready(); readLines('stdin') })
        }
        work(commandArgs(TRUE))
        cat('end\\n')",
    );
    for (how, signal, printed) in [
        ("loop", Some(2), "finally\nexit\n"),
        ("sleep", Some(2), "exit\n"),
        ("eval", Some(2), "exit\n"),
        ("caught", None, "interrupt condition \nexit\nend\n"),
        ("resumed", None, "exit\nend\n"),
        ("input", Some(2), ""),
    ] {
        let ended = signalled(&scratch, 2, how);
        assert_eq!((ended.status.signal(), ended.stdout.as_slice()), (signal, printed.as_bytes()), "{how}: {ended:?}");
        assert_eq!(ended.stderr.starts_with(b"Interrupted while waiting"), how == "input", "{how}: {ended:?}");
    }
}

#[test]
fn ctrl_c_completes_a_compressed_file() {
    let scratch = built("log <- gzfile('log.gz', 'w'); writeLines('kept', log); cat(1, file = 'ready'); repeat NULL");
    assert_eq!(signalled(&scratch, 2, "").status.signal(), Some(2));
    let unpacked = run(Command::new("gzip").arg("-dc").arg(scratch.path("log.gz")));
    assert_eq!((unpacked.status, unpacked.stdout.as_str()), (Some(0), "kept\n"));
}

#[test]
fn a_closed_pipe_and_a_full_disk_end_a_program_with_status_one() {
    let scratch = built(
        "if (length(commandArgs(TRUE))) repeat cat('line\\n')\nwriteLines('never closed', file('/dev/full', 'w'))",
    );
    let mut writer = scratch.program().arg("lines").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(writer.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    assert_eq!(writer.stderr.take().unwrap().read_to_end(&mut Vec::new()).unwrap(), 0);
    assert_eq!(writer.wait().unwrap().code(), Some(1));

    let full = || File::create("/dev/full").unwrap();
    for ran in [
        run(scratch.program().arg("lines").stdout(full())),
        run(&mut scratch.program()),
        run(raot().arg("man").stdout(full())),
    ] {
        assert!(ran.status == Some(1) && ran.stderr.contains("No space left"), "{ran:?}");
    }
}

#[test]
fn more_than_the_machine_has_is_refused_before_it_is_touched() {
    let scratch = built("x <- 1; tryCatch(x[1e12] <- 1, error = conditionMessage)");
    // Should the refusal fail, the limit on time keeps the program from filling the memory.
    let ran = run(Command::new("sh").args(["-c", "ulimit -t 1 && exec $0"]).arg(scratch.path("program")));
    assert_eq!(ran.stdout, "[1] \"cannot allocate vector of size 7450.6 Gb\"\n");
}

#[test]
fn an_impossible_allocation_is_rs_error_and_exhausted_memory_a_clean_end() {
    let scratch = built(
        "why <- function(code) writeLines(tryCatch({ code; 'fits' }, error = conditionMessage))
        why(numeric(1e12)); why(matrix(0, 1e6, 1e6)); why(outer(1:1e6, 1:1e6))
        x <- numeric(1e7)
        why({ kept <- list(); for (i in 1:100) kept[[i]] <- x + i })
        rm(kept)
        why({ kept <- list(); for (i in 1:100) { y <- x; y[1] <- i; kept[[i]] <- y } })
        rm(kept, y)
        why(optim(numeric(1e6), sum))
        chain <- NULL
        repeat chain <- list(chain, x[1:60])",
    );
    let ran = run(Command::new("sh").args(["-c", "ulimit -v 900000 && exec $0"]).arg(scratch.path("program")));
    let sizes = ["7450.6 Gb", "7450.6 Gb", "7450.6 Gb", "76.3 Mb", "76.3 Mb", "7450.6 Gb"];
    assert_eq!(ran.stdout, sizes.map(|size| format!("cannot allocate vector of size {size}\n")).concat());
    assert!(ran.status == Some(1) && ran.stderr.starts_with("Error: cannot allocate"), "{ran:?}");
}

#[test]
fn an_interrupted_build_leaves_no_files() {
    let scratch = Scratch::default();
    scratch.write("program.R", "1");
    // In place of the linker, this sends the signal and waits for the compiler to go.
    let linker = scratch.write("linker.sh", "kill -INT $PPID; while kill -0 $PPID 2>/dev/null; do sleep 0.01; done");
    let mut command = Command::new("env");
    command.arg("--default-signal").arg(raot().get_program()).args(["build", "program.R"]);
    command.current_dir(scratch.path("")).env("TMPDIR", scratch.path("")).env("CC", format!("sh {}", linker.display()));
    assert_eq!(command.status().unwrap().signal(), Some(2));
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 2);
}

#[test]
fn an_uncaught_error_is_reported_before_any_call_is_left() {
    let failing = "f <- function() { on.exit(message('exit code')); stop('boom') }\n";
    let stderr = |rest: &str| run(&mut built(&format!("{failing}{rest}")).program()).stderr;
    assert_eq!(stderr("f()"), "Error in f() : boom\n  at program.R:1\nexit code\nExecution halted\n");
    assert_eq!(stderr("options(show.error.messages = FALSE)\nf()"), "exit code\nExecution halted\n");
    assert_eq!(
        stderr(
            "options(error = quote(message(sys.nframe(), geterrmessage())))\nf(); message('same line')\nmessage('next')"
        ),
        "Error in f() : boom\n0Error in f() : boom\n\nexit code\nnext\n"
    );
}
