//! A program runs on every x86-64 processor, in the best version that it has.

use std::process::Command;

use raot_tests::{Outcome, Scratch, run};

/// A fused sum, a scalar loop and a recursion, whose results are printed to the last bit.
const SOURCE: &str = r#"
spread <- function(x, m) sum((x - m)^2 / (1 + abs(x)))
fib <- function(n) if (n < 2) n else fib(n - 1) + fib(n - 2)
x <- sin(1:1003) * 10^(1:1003 %% 7)
totals <- numeric(300)
for (k in 1:300) totals[k] <- spread(x, k / 7) + mean(x * x / k)
walk <- function(n) {
  s <- 0
  for (i in 1:n) s <- s + floor((s + i) / 3) / i
  s
}
cat(sprintf("%a", c(totals, walk(1000), fib(15))), sep = "\n")
"#;

fn succeeded(outcome: Outcome) -> String {
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    outcome.stdout
}

/// Its processor has AVX2, but no AVX-512.
fn under_valgrind(scratch: &Scratch) -> Outcome {
    run(Command::new("valgrind").args(["-q", "--tool=none"]).arg(scratch.path("program")))
}

#[test]
fn only_code_that_can_gain_has_versions() {
    let scratch = Scratch::default();
    scratch.write("model.R", SOURCE);
    let assembly =
        |flags: &[&str]| succeeded(run(scratch.raot().args(["build", "model.R", "--emit", "asm"]).args(flags)));
    let (all, baseline) = (assembly(&[]), assembly(&["--cpu", "portable"]));
    let has_version = |function: &str, level: &str| {
        all.lines().any(|line| line.contains(&format!("R.{function}.island.")) && line.contains(level))
    };
    assert!(has_version("spread", "x86-64-v3") && has_version("spread", "x86-64-v4") && all.contains("%zmm"));
    assert!(has_version("walk", "x86-64-v3") && !has_version("walk", "x86-64-v4"));
    assert!(has_version("fib", "") && !has_version("fib", "x86-64"));
    assert!(!baseline.contains("%ymm") && !baseline.contains("raot_processor_level"));
}

#[test]
fn every_version_gives_the_same_bits() {
    let scratch = Scratch::default();
    let baseline = succeeded(scratch.run_source(SOURCE, &["--cpu", "portable"]));
    assert_eq!(baseline.lines().count(), 302);
    assert_eq!(succeeded(scratch.run_source(SOURCE, &[])), baseline);
    assert_eq!(succeeded(under_valgrind(&scratch)), baseline);
}

#[test]
fn a_processor_that_lacks_an_instruction_is_reported() {
    let scratch = Scratch::default();
    scratch.build(&scratch.write("sum.R", "s <- 0; for (i in 1:1000) s <- s + i; s"), &["--cpu", "x86-64-v4"]);
    let ran = under_valgrind(&scratch);
    assert!(ran.status == Some(1) && ran.stderr.contains("without --cpu"), "{ran:?}");
    assert_eq!(scratch.build(&scratch.path("sum.R"), &["--cpu", "z80"]).status, Some(2));
}
