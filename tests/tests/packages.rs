//! Packages compiled from source. The expected output is GNU R's, after `R CMD INSTALL` of the same folders.

use std::path::PathBuf;

use raot_tests::{Outcome, Scratch, first_difference, root, run};

fn samples() -> PathBuf {
    root().join("packages")
}

/// Writes a package into the folder `sources`.
fn write_package(scratch: &Scratch, name: &str, files: &[(&str, &str)]) {
    let description = format!("Package: {name}\nVersion: 1.0\n");
    for (path, text) in [("DESCRIPTION", description.as_str()), ("NAMESPACE", "")].iter().chain(files) {
        let path = format!("sources/{name}/{path}");
        std::fs::create_dir_all(scratch.path(&path).parent().unwrap()).unwrap();
        scratch.write(&path, text);
    }
}

fn with_sources(scratch: &Scratch, command: &str, script: &str) -> Outcome {
    scratch.write("script.R", script);
    run(scratch.raot().args([command, "--package-path", "sources", "script.R"]))
}

#[test]
fn packages_behave_as_they_do_when_installed() {
    let expected = std::fs::read_to_string(samples().join("use.out")).unwrap();
    let folder = samples().join("sources");
    for level in ["-O0", "-O2"] {
        let scratch = Scratch::default();
        let built = scratch.build(&samples().join("use.R"), &[level, "--package-path", folder.to_str().unwrap()]);
        assert_eq!((built.status, built.stderr.as_str()), (Some(0), ""));
        let ran = run(&mut scratch.program());
        assert_eq!((ran.status, first_difference(&ran.stdout, &expected)), (Some(0), None), "{}", ran.stderr);
    }
}

#[test]
fn a_package_that_cannot_be_compiled_is_named_with_the_reason() {
    let cases: [(&str, (&str, &str), &str); 8] = [
        ("native", ("src/fast.c", ""), "it has compiled code, in sources/native/src"),
        ("loader", ("NAMESPACE", "useDynLib(loader)"), "it has compiled code, which its NAMESPACE loads"),
        ("choosy", ("NAMESPACE", "if (interactive()) export(f)"), "its NAMESPACE has a condition"),
        ("needy", ("NAMESPACE", "import(native)"), "it needs `native`: it has compiled code"),
        ("broken", ("R/f.R", "f <- function( {"), "unexpected '{'\n --> sources/broken/R/f.R:1:16"),
        ("installed", ("Meta/package.rds", ""), "cannot read sources/installed/Meta/package.rds"),
        ("nameless", ("DESCRIPTION", "Version: 1"), "its DESCRIPTION has no Package field"),
        ("sorted", ("DESCRIPTION", "Package: sorted\nVersion: 1\nCollate: 'a.R'"), "its Collate field lists"),
    ];
    let scratch = Scratch::default();
    cases.iter().for_each(|(name, file, _)| write_package(&scratch, name, &[*file]));
    let reasons = cases.map(|(name, _, reason)| (name, reason));
    for (name, reason) in reasons.into_iter().chain([("absent", "it is not installed in sources")]) {
        let checked = with_sources(&scratch, "check", &format!("library({name})"));
        let message = format!("error: raot cannot compile the package `{name}`: {reason}");
        assert!(checked.status == Some(1) && checked.stderr.starts_with(&message), "{}", checked.stderr);
    }
}

#[test]
fn a_test_for_an_unavailable_package_is_a_warning_and_false() {
    let scratch = Scratch::default();
    write_package(&scratch, "native", &[("src/fast.c", "")]);
    let ran = with_sources(&scratch, "run", "if (requireNamespace('native', quietly = TRUE)) native::f() else 'slow'");
    assert_eq!(ran.stdout, "[1] \"slow\"\n");
    assert!(ran.stderr.starts_with("warning: raot cannot compile the package `native`"), "{}", ran.stderr);
}

#[test]
fn what_a_package_lacks_stops_only_the_call() {
    let scratch = Scratch::default();
    let files = [("NAMESPACE", "export(visit)"), ("R/visit.R", "visit <- function(x) url(x)")];
    write_package(&scratch, "surfer", &files);
    let ran = with_sources(&scratch, "run", "library(surfer)\ncat('loaded')\nvisit(1)");
    assert_eq!((ran.status, ran.stdout.as_str()), (Some(1), "loaded"));
    assert!(ran.stderr.starts_with("warning: packages of this program call what raot does not support: `url`"));
    assert!(ran.stderr.contains("raot does not support `url`\n  at visit.R:1"), "{}", ran.stderr);
}

#[test]
fn imports_in_a_circle_are_an_error() {
    let scratch = Scratch::default();
    write_package(&scratch, "hen", &[("NAMESPACE", "import(egg)")]);
    write_package(&scratch, "egg", &[("NAMESPACE", "import(hen)")]);
    let ran = with_sources(&scratch, "run", "library(hen)");
    assert!(ran.status == Some(1) && ran.stderr.contains("cyclic namespace dependency"), "{}", ran.stderr);
}

#[test]
fn run_notices_a_change_to_any_file_of_a_package() {
    let scratch = Scratch::default();
    write_package(&scratch, "counter", &[("NAMESPACE", "export(n)"), ("R/n.R", "n <- 1")]);
    let output = || with_sources(&scratch, "run", "cat(counter::n, getNamespaceVersion('counter'))").stdout;
    assert_eq!(output(), "1 1.0");
    scratch.write("sources/counter/R/n.R", "n <- 2");
    assert_eq!(output(), "2 1.0");
    scratch.write("sources/counter/DESCRIPTION", "Package: counter\nVersion: 1.1\n");
    assert_eq!(output(), "2 1.1");
}
