//! What a built executable needs, and what it costs.

use std::process::Command;

use raot_tests::{Scratch, run};

fn size(scratch: &Scratch) -> u64 {
    std::fs::metadata(scratch.path("program")).unwrap().len()
}

#[test]
fn hello_world_is_small_and_stands_alone() {
    let scratch = Scratch::default();
    assert_eq!(scratch.run_source("print('hello')", &[]).stdout, "[1] \"hello\"\n");
    std::fs::remove_file(scratch.path("program.R")).unwrap();
    assert_eq!(run(scratch.program().env_clear()).stdout, "[1] \"hello\"\n");
    assert!(size(&scratch) <= 1_600_000, "{} bytes", size(&scratch));
}

#[test]
fn graphics_are_linked_only_into_programs_that_draw() {
    let size_of = |source: &str| {
        let scratch = Scratch::default();
        assert_eq!(scratch.run_source(source, &[]).status, Some(0), "{source}");
        size(&scratch)
    };
    let with_names = "lines <- c('text', 'par', 'pdf'); grid <- function(n) n; frame <- grid(2); cat(lines[frame])";
    let with_others = "rows <- c('tezt', 'paz', 'pdz'); mesh <- function(n) n; place <- mesh(2); cat(rows[place])";
    assert!(size_of(with_names) < size_of(with_others) + 10_000);
    let counting = size_of("cat(hist(1:9, plot = FALSE)$counts)");
    for drawing in ["cat(hist(1:9)$counts)", "x <- lapply(list(1:9), hist)", "do.call('plot', list(1))"] {
        assert!(size_of(drawing) > counting + 1_000_000, "{drawing}");
    }
}

#[test]
fn solve_needs_no_library_but_the_systems() {
    let scratch = Scratch::default();
    assert_eq!(scratch.run_source("cat(solve(diag(2) * 2, c(1, 2)))", &[]).stdout, "0.5 1");
    // Over a megabyte of this is the order of strings, which `<` may need.
    assert!(size(&scratch) <= 7_200_000, "{} bytes", size(&scratch));
    let libraries = run(Command::new("ldd").arg(scratch.path("program"))).stdout;
    let is_systems = |line: &str| {
        ["linux-vdso", "libc.so", "libm.so", "libgcc_s", "ld-linux"].iter().any(|name| line.contains(name))
    };
    assert!(libraries.lines().all(is_systems), "{libraries}");
}

#[test]
fn cycles_are_collected_while_the_program_runs() {
    let source = "make <- function(i) { data <- numeric(50); self <- function() data; self }
        for (i in 1:300000) f <- make(i)
        cat(sub('VmHWM:\\\\s*(\\\\d+) kB', '\\\\1', grep('VmHWM', readLines('/proc/self/status'), value = TRUE)))";
    let kilobytes: u64 = Scratch::default().run_source(source, &[]).stdout.parse().unwrap();
    assert!(kilobytes < 100_000, "{kilobytes} kB");
}

#[test]
fn deep_recursion_works_and_runaway_recursion_is_an_error() {
    let source = "depth <- function(n) if (n == 0) 0 else 1 + depth(n - 1)
        cat(depth(4900), tryCatch(depth(-1), error = function(e) class(e)[2]), '')
        options(expressions = 500000)
        cat(depth(19000), tryCatch(depth(-1), error = function(e) class(e)[2]))";
    for flags in [&[][..], &["-O0"]] {
        assert_eq!(
            Scratch::default().run_source(source, flags).stdout,
            "4900 stackOverflowError 19000 stackOverflowError"
        );
    }
}

#[test]
fn every_form_of_output_can_be_emitted() {
    let scratch = Scratch::default();
    let source = scratch.write("sum.R", "s <- 0\nfor (i in 1:1000) s <- s + i\ncat(s)\n");
    for (form, marker) in [("ir", "typed fn"), ("llvm", "fadd double"), ("asm", "addsd")] {
        assert!(run(scratch.raot().arg("build").arg(&source).args(["--emit", form])).stdout.contains(marker), "{form}");
    }
    assert_eq!(
        run(scratch.raot().arg("build").arg(&source).args(["--emit", "object", "--cpu", "portable"])).stderr,
        ""
    );
    assert_eq!(
        run(Command::new("cc").arg(scratch.path("sum.o")).args(["-lm", "-o"]).arg(scratch.path("program"))).stderr,
        ""
    );
    assert_eq!(run(&mut scratch.program()).stdout, "500500");
}

#[test]
fn sourced_files_are_compiled_in() {
    let scratch = Scratch::default();
    scratch.write("helpers.R", "twice <- function(x) 2 * x\n'not printed'\n");
    assert_eq!(scratch.run_source("source('helpers.R')\ntwice(4)", &[]).stdout, "[1] 8\n");
}
