//! Every `NAME.R` that has a `NAME.out` must print it, optimised and with `-O0`, and free all that it allocates.

use std::path::Path;

use libtest_mimic::{Arguments, Failed, Trial};
use raot_tests::{Scratch, files, first_difference, root, run};

fn check(source: &Path, flags: &[&str]) -> Result<(), Failed> {
    let scratch = Scratch::default();
    let built = scratch.build(source, flags);
    if built.status != Some(0) {
        return Err(built.stderr.into());
    }
    // Programs find their input files through this.
    let ran = run(scratch.program().env("RAOT_TEST_FOLDER", source.parent().unwrap()));
    let expected = String::from_utf8_lossy(&std::fs::read(source.with_extension("out"))?).into_owned();
    match first_difference(&ran.stdout, &expected) {
        None if ran.status == Some(0) => Ok(()),
        difference => {
            Err(format!("{}\nexit status {:?}\n{}", difference.unwrap_or_default(), ran.status, ran.stderr).into())
        }
    }
}

fn main() {
    let mut trials = Vec::new();
    for folder in ["conformance", "programs", "../examples"] {
        for source in
            files(&root().join(folder), "R").into_iter().filter(|source| source.with_extension("out").exists())
        {
            for (suffix, flags) in [("", &[][..]), (" -O0", &["-O0"])] {
                let (name, source) =
                    (format!("{}{suffix}", source.strip_prefix(root()).unwrap().display()), source.clone());
                trials.push(Trial::test(name, move || check(&source, flags)));
            }
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
