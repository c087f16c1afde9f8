//! Compares raot with GNU R on generated programs, and writes each failure to the current folder.

use std::process::ExitCode;

use raot_tests::generator::{FUNCTIONS_PER_PROGRAM, Program};

const USAGE: &str = "usage: differential FIRST_SEED PROGRAMS [--no-shrink | --print]";

fn main() -> std::io::Result<ExitCode> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let number = |position: usize| words.get(position)?.parse::<u64>().ok();
    let option = words.get(2..).unwrap_or_default().join(" ");
    let (Some(first), Some(count), "" | "--no-shrink" | "--print") = (number(0), number(1), option.as_str()) else {
        eprintln!("{USAGE}");
        return Ok(ExitCode::from(2));
    };
    let (mut functions, mut typed, mut failures) = (0, 0, 0);
    for seed in first..first.saturating_add(count) {
        let program = Program::generate(seed);
        if option == "--print" {
            print!("{}", program.source());
            continue;
        }
        for (label, mut failure) in program.failures() {
            if option != "--no-shrink" {
                failure.shrink();
            }
            let file = format!("failure-{seed}-{label}.R");
            std::fs::write(&file, failure.source())?;
            println!("{file}: {failure}\n");
            failures += 1;
        }
        (functions, typed) = (functions + FUNCTIONS_PER_PROGRAM, typed + program.count_typed());
        eprintln!("after seed {seed}: {functions} functions, {typed} with typed code, {failures} failures");
    }
    Ok(if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
