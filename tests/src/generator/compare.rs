//! Runs cases in GNU R and in raot, and finds where they differ.

use std::collections::BTreeSet;
use std::process::Command;

use super::case::{Case, program};
use super::inputs::Set;
use crate::{Outcome, Scratch, run};

/// For results that may be rounded otherwise, relative to the largest number among them.
const TOLERANCE: f64 = 1e-10;
/// Past this, the order of a sum decides whether it is finite, infinite or NaN.
const NEAR_OVERFLOW: f64 = 1e290;
const TIME_LIMIT_SECONDS: &str = "120";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Build {
    Boxed,
    Optimised,
}

#[derive(Clone, Debug)]
pub struct Difference {
    pub build: Build,
    /// The number of the set of inputs. `None` if the program failed as a whole: it was refused, crashed or leaked.
    pub set: Option<usize>,
    pub description: String,
}

/// For each case, its first difference in the first of these builds that has one.
pub fn differences(cases: &[Case], sets: &[Set], builds: &[Build]) -> Vec<Option<Difference>> {
    let scratch = Scratch::default();
    let source = scratch.write("program.R", program(cases, sets));
    // Compiling each function to byte code would take R longer than running it.
    let expected = run(limited("Rscript").arg(&source).env("R_ENABLE_JIT", "0"));
    assert_eq!(expected.status, Some(0), "GNU R failed: {}", expected.stderr);
    let mut found = vec![None; cases.len()];
    for &build in builds {
        let built = scratch.build(&source, if build == Build::Boxed { &["-O0"] } else { &[] });
        let actual = match built.status {
            Some(0) => run(limited(scratch.path("program")).env("RAOT_CHECK_LEAKS", "1")),
            _ => built,
        };
        let of_build = match actual.status {
            Some(0) => by_case(&expected.stdout, &actual.stdout, cases.len(), build),
            _ => blame(cases, sets, build, &actual),
        };
        found = found.into_iter().zip(of_build).map(|(earlier, new)| earlier.or(new)).collect();
    }
    found
}

fn limited(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new("timeout");
    command.arg(TIME_LIMIT_SECONDS).arg(program).env("LC_ALL", "C.UTF-8");
    command
}

/// Halves a program that failed as a whole, until single cases are left.
fn blame(cases: &[Case], sets: &[Set], build: Build, failure: &Outcome) -> Vec<Option<Difference>> {
    let mut found: Vec<_> = match cases.len() {
        1 => vec![None],
        count => cases.chunks(count.div_ceil(2)).flat_map(|half| differences(half, sets, &[build])).collect(),
    };
    if found.iter().flatten().all(|difference| difference.set.is_some()) {
        let description = format!("a program of {} ended with {:?}: {}", cases.len(), failure.status, failure.stderr);
        found[0] = Some(Difference { build, set: None, description });
    }
    found
}

fn by_case(expected: &str, actual: &str, count: usize, build: Build) -> Vec<Option<Difference>> {
    let (mut found, mut actual) = (vec![None; count], actual.split("#case ").skip(1));
    for expected in expected.split("#case ").skip(1) {
        let mut heading = expected.split(' ').map_while(|word| word.parse::<usize>().ok());
        let (label, set) = (heading.next().expect("the label of a case"), heading.next());
        let actual_lines = actual.next().unwrap_or_default().lines().chain(std::iter::repeat(""));
        if let Some((expected, actual)) = expected.lines().zip(actual_lines).find(|(one, other)| !agree(one, other)) {
            let description = format!("   R: {expected:.300}\nraot: {actual:.300}");
            found[label].get_or_insert(Difference { build, set, description });
        }
    }
    found
}

/// R leaves open whether `NA` or `NaN` comes out where the two meet, so they count as the same.
fn agree(expected: &str, actual: &str) -> bool {
    if expected == actual {
        return true;
    }
    let is_rounded = expected.starts_with("near");
    let number = |word: &str| word.parse::<f64>().ok().filter(|number| number.abs() < NEAR_OVERFLOW);
    let slack = TOLERANCE * expected.split(' ').filter_map(number).map(f64::abs).fold(1.0, f64::max);
    let has_overflowed = |word: &str| word == "NA" || word.parse::<f64>().is_ok() && number(word).is_none();
    let is_same = |(one, other): (&str, &str)| match number(one).zip(number(other)) {
        Some((one, other)) if is_rounded => (one - other).abs() <= slack,
        None if is_rounded && has_overflowed(one) => has_overflowed(other),
        _ => one == other || [one, other].iter().all(|word| matches!(*word, "NA" | "NaN")),
    };
    expected.split(' ').count() == actual.split(' ').count() && expected.split(' ').zip(actual.split(' ')).all(is_same)
}

/// How many of the cases have typed code, according to `raot explain`.
pub fn count_typed(cases: &[Case], sets: &[Set]) -> usize {
    let (scratch, source) = (Scratch::default(), program(cases, sets));
    let explained = run(scratch.raot().arg("explain").arg(scratch.write("program.R", &source))).stdout;
    let case_of_note = |note: &str| {
        let line = note.split_once("program.R:")?.1.split(':').next()?.parse().ok()?;
        source.lines().take(line).filter(|line| line.starts_with("# Case")).last()
    };
    explained.split("runs unboxed").skip(1).filter_map(case_of_note).collect::<BTreeSet<_>>().len()
}
