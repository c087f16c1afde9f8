//! A short run of the program generator. `differential` makes long ones.

use raot_tests::generator::{FUNCTIONS_PER_PROGRAM, Program};

const SEEDS: std::ops::Range<u64> = 1..9;

#[test]
fn generated_functions_do_what_they_do_in_gnu_r() {
    for seed in SEEDS {
        if let Some((label, mut failure)) = Program::generate(seed).failures().into_iter().next() {
            failure.shrink();
            panic!("function {label} of seed {seed}:\n{}", failure.source());
        }
    }
}

#[test]
fn most_generated_functions_get_typed_code() {
    let typed: usize = SEEDS.map(|seed| Program::generate(seed).count_typed()).sum();
    assert!(typed * 4 >= SEEDS.count() * FUNCTIONS_PER_PROGRAM * 3, "only {typed} do");
}
