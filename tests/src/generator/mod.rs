//! Differential testing: seeded R programs aimed at the optimiser, run in GNU R, with `-O0` and optimised.

mod case;
mod code;
mod compare;
mod grammar;
mod inputs;
mod random;
mod shrink;

pub use shrink::Failure;

use case::Case;
use compare::Build;
use inputs::Set;
use random::Random;

/// As many as stay within the compiler's budget of typed code for one program.
pub const FUNCTIONS_PER_PROGRAM: usize = 50;

pub struct Program {
    cases: Vec<Case>,
    sets: Vec<Set>,
}

impl Program {
    pub fn generate(seed: u64) -> Self {
        let mut random = Random::new(Random::new(seed).bits());
        let sets = inputs::sets(&mut random);
        // One piece of exit code makes every loop of a program poll for interrupts, so most programs have none.
        let fits = |case: &Case| {
            seed.is_multiple_of(3) || !["on.exit", "finally"].iter().any(|word| case.statements().contains(word))
        };
        let cases = std::iter::repeat_with(|| Case::generate(&mut random)).filter(fits);
        Self { cases: cases.take(FUNCTIONS_PER_PROGRAM).collect(), sets }
    }

    pub fn source(&self) -> String {
        case::program(&self.cases, &self.sets)
    }

    /// How many of its functions get typed code.
    pub fn count_typed(&self) -> usize {
        compare::count_typed(&self.cases, &self.sets)
    }

    /// The functions that do something else than in GNU R, with their labels.
    pub fn failures(&self) -> Vec<(usize, Failure)> {
        let found = compare::differences(&self.cases, &self.sets, &[Build::Boxed, Build::Optimised]);
        let failure = |(label, (case, difference)): (usize, (&Case, Option<_>))| {
            Some((label, Failure { case: case.clone(), sets: self.sets.clone(), difference: difference? }))
        };
        self.cases.iter().zip(found).enumerate().filter_map(failure).collect()
    }
}

impl Failure {
    /// A program that shows the difference, which its first lines describe.
    pub fn source(&self) -> String {
        let comment: String = self.to_string().lines().map(|line| format!("# {line}\n")).collect();
        comment + &case::program(std::slice::from_ref(&self.case), &self.sets)
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let build = if self.difference.build == Build::Boxed { "Wrong with -O0" } else { "Wrong when optimised" };
        let inputs = self.difference.set.map(|set| format!(" on inputs {set}")).unwrap_or_default();
        write!(out, "{build}{inputs}: {}\n{}", self.case.statements(), self.difference.description)
    }
}
