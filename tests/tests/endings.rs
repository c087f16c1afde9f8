//! How a program ends when it is interrupted, or when its output or its memory gives out.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use raot_tests::{Scratch, raot, run};

fn built(source: &str) -> Scratch {
    let scratch = Scratch::default();
    assert_eq!(scratch.build(&scratch.write("program.R", source), &[]).stderr, "");
    scratch
}

#[test]
fn a_signal_loses_no_output() {
    let scratch = built(
        "log <- file('log', 'w'); cat('kept\\n'); writeLines('logged', log)
        s <- 0; repeat s <- s + 1",
    );
    for signal in [2, 15, 11] {
        // A shell may have started the tests with SIGINT ignored.
        let mut command = Command::new("env");
        command.args(["--default-signal", "./program"]).current_dir(scratch.path(""));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // The file fills while the program runs.
        while !std::fs::read_to_string(scratch.path("log")).is_ok_and(|log| log == "logged\n") {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        run(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]));
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.signal(), ended.stdout.as_slice()), (Some(signal), &b"kept\n"[..]));
        assert_eq!(String::from_utf8_lossy(&ended.stderr).contains("internal error"), signal == 11);
        std::fs::remove_file(scratch.path("log")).unwrap();
    }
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
