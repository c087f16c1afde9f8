//! `raot explain`, `raot profile` and `raot bench` say what really happens.

use raot_tests::{Outcome, Scratch, run};

fn on_script(source: &str, words: &[&str]) -> Outcome {
    let scratch = Scratch::default();
    scratch.write("model.R", source);
    // Rscript prints a warning of a foreign R_HOME.
    run(scratch.raot().env_remove("R_HOME").args(words))
}

fn explain(source: &str) -> String {
    on_script(source, &["explain", "model.R"]).stdout
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "not all of {parts:?} are in\n{text}");
}

#[test]
fn explain_says_why_a_loop_is_boxed() {
    let text = explain("s <- 0\nfor (i in 1:1000) s <- s + i\nfor (i in 1:1000) print(s * i)\n");
    assert_has(&text, &["this loop runs unboxed\n", "s: double scalar", "this loop runs boxed", "boxed: `print` "]);
    let text = explain("s <- 0\nfor (i in 1:1000) { s <- s + i; if (s < 0) cat(s) }\n");
    assert_has(&text, &["runs unboxed, but for the turns that reach a marked place"]);
    let text = explain("s <- 0\nfor (i in 1:1000) { s <- s + i; if (s < 0) next; cat(s) }\n");
    assert_has(&text, &["runs boxed, but for the turns that end early"]);
}

#[test]
fn explain_sees_a_guard_that_always_fails() {
    let dates = "day <- as.Date('2020-01-01')\nfor (i in 1:1000) day <- day + i %% 3\nday\n";
    let named = "grow <- function(size) { for (i in 1:1000) size <- size * 1.01 + i; size }\n\
        start <- quantile(1:9, 0.5)\ngrow(start)\n";
    let vector = "v <- quantile(1:9)\nfor (i in 1:1000) v <- v * 0.5 + i\nv\n";
    for (source, reason) in [(dates, "`day` has a class"), (named, "`size` has names"), (vector, "`v` has names")] {
        let text = explain(source);
        assert_has(&text, &["a guard of its typed code always fails", reason]);
        assert!(!text.contains("runs unboxed"), "{text}");
    }
    let text = explain("x <- c(a = 1, b = 2)\ns <- 0\nfor (i in 1:1000) s <- s + x[[2]] * i\ns\n");
    assert_has(&text, &["this loop runs unboxed\n"]);
    let text = explain("v <- c(a = 1, b = 2)\nfor (i in 1:1000) v <- v * 0.5 + v['a']\nv\n");
    assert_has(&text, &["this loop runs unboxed\n", "v: double vector with names"]);
}

#[test]
fn explain_says_how_the_turns_of_a_loop_run() {
    let turns = |body: &str| explain(&format!("x <- runif(1000)\ns <- 0\n{body}\n"));
    assert_has(
        &turns("for (i in 1:1000) s <- s + exp(x[i])"),
        &["turns: computed ahead, in SIMD lanes and on threads"],
    );
    assert_has(
        &turns("for (i in 1:1000) s <- exp(-s) + x[i]"),
        &["in order, as most of the work needs an earlier turn"],
    );
    assert_has(&turns("for (i in 1:1000) if (exp(x[i]) > 9) break"), &["in order, as the loop may end early"]);
    let light = "for (i in 1:1000) s <- s + x[i] * 2";
    assert_has(&turns(light), &["in order, as each computes too little"]);
    assert_has(&turns(&format!("{{\ndeclare(parallel())\n{light}\n}}")), &["computed ahead"]);
}

#[test]
fn explain_knows_complex_numbers() {
    let text =
        explain("z <- 0\nw <- complex(real = 0.1, imaginary = 0.2)\nfor (i in 1:1000) z <- z * z + w + 0.1i\nz\n");
    assert_has(&text, &["w: complex", "z: complex"]);
}

#[test]
fn explain_names_the_call_that_keeps_a_function_boxed() {
    let text = explain(
        "note <- function(x) {\n  message(x)\n  x\n}\nstep <- function(x) note(x) + 1\n\
         s <- 0\nfor (i in 1:1000) s <- s + step(i)\n",
    );
    assert_has(&text, &["in `note`, at model.R:2, `message` has effects", "the body of `step` runs boxed"]);
}

/// Each of its three parts runs until it has had a share of the processor, whatever the speed of that.
const BUSY: &str = "plain <- function(n) {
  s <- 0
  for (i in 1:n) s <- s + sqrt(i) / (s + 1)
  s
}
scaled <- function(rate, n) {
  s <- 0
  for (i in 1:n) s <- s + rate * i
  s
}
busy <- function(work) {
  until <- proc.time()[[1]] + 0.3
  while (proc.time()[[1]] < until) last <- work()
  last
}
rate <- unserialize(serialize(c(speed = 2), NULL))
x <- runif(1e4)
a <- busy(function() plain(1e6))
b <- busy(function() scaled(2, 3) + scaled(if (length(rate) > 1) 2 else rate, 1e4))
d <- busy(function() sort(x))
cat(commandArgs(trailingOnly = TRUE), names(b), '\\n')
quit(status = 3)
";

#[test]
fn profile_tells_typed_from_boxed_and_library_time() {
    let ran = on_script(BUSY, &["profile", "model.R", "one", "--two"]);
    assert_eq!((ran.stdout.as_str(), ran.status), ("one --two speed \n", Some(3)), "{}", ran.stderr);
    let largest_share_of = |label: &str| {
        let row = ran.stderr.lines().find(|row| row.contains(label)).unwrap_or_else(|| panic!("{}", ran.stderr));
        let shares = row.split_whitespace().skip(2).map(|share| share.trim_end_matches('%').parse::<u32>().ok());
        shares.zip(["typed", "boxed", "library"]).max().unwrap().1
    };
    let rows = ["plain  model.R:1", "model.R:3  for", "scaled  model.R:6", "model.R:20  d <-"];
    assert_eq!(rows.map(largest_share_of), ["typed", "typed", "boxed", "library"], "{}", ran.stderr);
    assert_has(&ran.stderr, &["model.R:8  `s` is no plain double scalar; it was a double scalar with names"]);
}

#[test]
fn a_profile_goes_to_its_file_however_the_program_ends() {
    let scratch = Scratch::default();
    let source = "k <- c(1L, NA)\ns <- 0\nfor (i in 1:1000) s <- k[i %% 2 + 1] * i + 1\nstop('no more')\n";
    scratch.write("model.R", source);
    let ran = run(scratch.raot().args(["profile", "-o", "report.txt", "model.R"]));
    assert!(ran.status == Some(1) && ran.stderr.contains("no more") && !ran.stderr.contains("elapsed"), "{ran:?}");
    let report = std::fs::read_to_string(scratch.path("report.txt")).unwrap();
    assert_has(&report, &["too few samples", " 500  model.R:3  an integer or a logical is NA"]);

    let refused = run(scratch.raot().args(["profile", "-o", "model.R", "model.R"]));
    assert!(refused.stderr.contains("overwrite the source") && !refused.stderr.contains("no more"), "{refused:?}");
    assert_has(&on_script("", &["profile", "model.R"]).stderr, &["in 0 samples"]);
}

#[test]
fn bench_passes_arguments_and_runs_the_dialects() {
    let source = "library(armacmp)
        twice <- compile(function(x = type_colvec()) return(2 * x))
        half <- quickr::quick(function(x) { declare(type(x = double(1))); x / 2 })
        words <- commandArgs(trailingOnly = TRUE)
        stopifnot(words[2] == '-v')
        print(twice(half(as.numeric(words[1]))))";
    let ran = on_script(source, &["bench", "model.R", "7", "--json", "--runs", "1", "--", "-v"]);
    assert_has(&ran.stdout, &["{\"build_seconds\": ", "\"same_output\": true", "\"first_differing_line\": null"]);
    assert!(!ran.stdout.contains("seconds\": null"), "{ran:?}");
}

#[test]
fn bench_shows_what_differs_and_why_r_failed() {
    // Only R's own process has that option.
    let source = "is_r <- '--no-site-file' %in% commandArgs()
        if (is_r && length(commandArgs(trailingOnly = TRUE)) > 0) stop('R objects')
        cat('head', format(1 + is_r * 1e-9, digits = 12), '', sep = '\\n')";
    let bench = |more: &[&str]| on_script(source, &[&["bench", "model.R", "--runs", "1"], more].concat());
    let (close, different, failed) = (bench(&[]), bench(&["--tolerance", "1e-12"]), bench(&["fail"]));
    assert_has(&close.stdout, &["the same but for rounding", "of start-up"]);
    assert_has(&different.stdout, &["DIFFERENT\nline 2\n  raot     1\n  Rscript  1.000000001\n"]);
    assert_has(&failed.stderr, &["Rscript failed", "R objects"]);
    assert_eq!([close.status, different.status, failed.status], [0, 1, 1].map(Some));
    assert_eq!(bench(&["--tolerance", "NaN"]).status, Some(2));
}
