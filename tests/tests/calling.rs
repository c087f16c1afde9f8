//! What crosses to C and to Python, and the examples of the manual's pages on those.

use std::path::{Path, PathBuf};
use std::process::Command;

use raot_tests::{FOR_VALGRIND, Outcome, Scratch, files, raot, root, run};

#[track_caller]
fn succeed(command: &mut Command) -> String {
    let Outcome { status, stdout, stderr } = run(command);
    assert_eq!(status, Some(0), "{stdout}{stderr}");
    stdout
}

fn in_folder(scratch: &Scratch, program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    command.current_dir(scratch.path("")).env("RAOT", raot().get_program()).env("LC_ALL", "C.UTF-8");
    command
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join("..").join(path)).unwrap()
}

/// The blocks of a page of the manual that are marked with this language.
fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = read(format!("docs/{page}.md"));
    text.split(&format!("```{language}\n")).skip(1).map(|rest| rest.split("```").next().unwrap().to_owned()).collect()
}

/// Every block of code on the page is a part of a file that these tests run, or of `generated`.
fn check_excerpts(page: &str, generated: &str) {
    let without_indents = |text: &str| Vec::from_iter(text.lines().map(str::trim)).join("\n");
    let folders = ["../examples/filter", "../examples/scorer", "c"].map(|folder| root().join(folder));
    let sources = folders.iter().flat_map(|folder| ["R", "c", "py"].map(|extension| files(folder, extension)).concat());
    let all = without_indents(&(sources.map(read).collect::<String>() + generated));
    for block in ["r", "c", "python"].map(|language| blocks(page, language)).concat() {
        assert!(all.contains(&without_indents(&block)), "no example has this part of {page}:\n{block}");
    }
}

/// Links tests/c/NAME.c with the library of NAME.R, as `program`.
fn build_client(scratch: &Scratch, name: &str, flags: &[&str]) {
    let source = root().join("c").join(name);
    let built = run(scratch.raot().arg("build").arg(source.with_extension("R")).args(["--emit", "static"]).args(flags));
    assert_eq!((built.status, &*built.stderr), (Some(0), ""));
    let strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-I.", "-o", "program"];
    let libraries = [&format!("lib{name}.a"), "-lm", "-pthread"];
    succeed(in_folder(scratch, "cc").args(strict).arg(source.with_extension("c")).args(libraries));
}

#[test]
fn every_kind_of_value_crosses_to_c_on_several_threads_and_leaks_nothing() {
    let scratch = Scratch::default();
    for flags in [&["-O0"], FOR_VALGRIND] {
        build_client(&scratch, "kinds", flags);
        let ran = run(&mut scratch.program());
        assert_eq!((ran.status, &*ran.stdout), (Some(0), "out\n"), "{}", ran.stderr);
        assert!(ran.stderr.starts_with("note\nWarning message:"), "{}", ran.stderr);
    }
    succeed(in_folder(&scratch, "c++").args(["-x", "c++", "-Wall", "-Werror", "-fsyntax-only", "kinds.h"]));
    // The runtime's own blocks then come from the C library, where valgrind sees them.
    let replacement = root().join("memory/allocator.c");
    succeed(in_folder(&scratch, "cc").args(["-shared", "-fPIC", "-o", "allocator.so"]).arg(replacement));
    let options = ["-q", "--error-exitcode=1", "--leak-check=full", "--errors-for-leak-kinds=definite", "./program"];
    succeed(in_folder(&scratch, "valgrind").args(options).env("LD_PRELOAD", scratch.path("allocator.so")));
}

#[test]
fn a_library_that_runs_out_of_memory_goes_on() {
    let scratch = Scratch::default();
    build_client(&scratch, "hoard", &[]);
    for way in 1..=7 {
        assert_eq!(succeed(scratch.program().arg(way.to_string())), "cannot allocate\n".repeat(2), "{way}");
    }
}

#[test]
fn the_build_says_what_it_cannot_export() {
    let scratch = Scratch::default();
    let exported = "kept <- compile(function(X) helper(X))\nhelper <- function(x) x\n.private <- function(x) x\n";
    for (source, status, words) in [
        (
            "f <- function(x, y) { declare(type(x = double(1))); x + y }",
            0,
            "`f` is not exported: `y` has no declared type",
        ),
        ("f <- function() 1", 0, "`f` is not exported: it declares no type"),
        (
            "f <- function(x, y = 1) { declare(type(x = double(1))); get('y') }",
            0,
            "`f` is not exported: raot cannot tell",
        ),
        ("f <- compile(function(d) array(0, as.vector(d)))", 0, "at most two dimensions"),
        ("f <- compile(function(X) paste(X))", 0, "for one string"),
        ("f <- function(x) { declare(type(x = list())); 1 }", 1, "the C type of the elements of `x`"),
        ("f <- function(x) { declare(type(x = list(g = function() NULL))); 1 }", 1, "`g` in `x` is a function"),
        ("f <- function() { declare(type(return = function() NULL)); sin }", 1, "cannot be a function"),
        ("f <- function() { declare(type(return = double(foo(1)))); 1 }", 1, "cannot check a size"),
        ("f <- function(x) { declare(type(x = data.frame(a = double(n, k)))); 1 }", 1, "`a` must be a vector"),
    ] {
        let built = scratch.build(&scratch.write("model.R", format!("{exported}{source}")), &["--emit", "shared"]);
        assert!(built.status == Some(status) && built.stderr.contains(words), "{source}: {built:?}");
        assert!(!built.stderr.contains("`helper`") && !built.stderr.contains("`.private`"), "{}", built.stderr);
    }
}

#[test]
fn the_filter_of_the_manual_prints_what_is_shown() {
    let scratch = Scratch::default();
    for file in ["Makefile", "main.c", "tracker.R"] {
        scratch.write(file, read(format!("examples/filter/{file}")));
    }
    succeed(&mut in_folder(&scratch, "make"));
    assert_eq!(vec![succeed(&mut Command::new(scratch.path("main")))], blocks("calling-from-c", "text"));
    check_excerpts("calling-from-c", &read(scratch.path("tracker.h")));
}

/// `RAOT_PYTHON`, or else the one that scripts/setup-python makes.
fn python(scratch: &Scratch) -> Command {
    let path =
        std::env::var_os("RAOT_PYTHON").map_or_else(|| root().join("../target/python/bin/python"), PathBuf::from);
    assert!(path.exists(), "{} is missing: run scripts/setup-python first", path.display());
    let mut command = in_folder(scratch, path);
    command.env("PYTHONPATH", scratch.path("site")).env("PYTHONPYCACHEPREFIX", root().join("../target/pycache"));
    command
}

fn build_wheel(scratch: &Scratch, script: &str, flags: &[&str]) -> String {
    let arguments = ["--emit", "python", "-o", "dist"];
    succeed(scratch.raot().arg("build").arg(root().join(script)).args(arguments).args(flags)).trim().to_owned()
}

fn install(scratch: &Scratch, wheel: &str) {
    succeed(python(scratch).args(["-m", "pip", "install", "--no-index", "--no-deps", "--target", "site", wheel]));
}

#[test]
fn the_wheel_of_ridge_installs_afresh_and_gives_the_answer_of_r() {
    let scratch = Scratch::default();
    let wheel = build_wheel(&scratch, "../examples/c/ridge.R", &["--wheel-version", "1.02"]);
    assert_eq!(wheel, "dist/ridge-1.2-cp311-abi3-linux_x86_64.whl");
    succeed(python(&scratch).args(["-m", "venv", "--without-pip", "fresh"]));
    succeed(python(&scratch).args(["-m", "pip", "--python", "fresh/bin/python", "install", "--no-compile", &wheel]));
    let fit = "import importlib.metadata, numpy, ridge
print(*sorted(package.name for package in importlib.metadata.distributions()))
fit = ridge.fit(numpy.array([[1., 0], [1, 1], [1, 2], [1, 3]]), [1, 3, 5, 8], lambda_=0.1)
print(*(f'{number:.10f}' for number in [*fit['beta'][:, 0], fit['rss']]))";
    let from_python = succeed(in_folder(&scratch, scratch.path("fresh/bin/python")).args(["-c", fit]));
    let fit = "source(commandArgs(TRUE)); cat(sprintf('%.10f', unlist(fit(cbind(1, 0:3), c(1, 3, 5, 8), 0.1))))";
    let mut oracle = in_folder(&scratch, "Rscript");
    oracle.args(["-e", fit]).arg(root().join("../examples/c/ridge.R")).env("R_PROFILE_USER", root().join("dialect.R"));
    assert_eq!(from_python, format!("numpy ridge\n{}\n", succeed(&mut oracle)));
}

#[test]
fn every_kind_of_value_crosses_to_python() {
    let scratch = Scratch::default();
    install(&scratch, &build_wheel(&scratch, "python/sample.R", &[]));
    succeed(python(&scratch).arg(root().join("python/test_sample.py")));
}

#[test]
fn the_scorer_of_the_manual_prints_what_is_shown_also_on_a_cluster() {
    let (scratch, folder) = (Scratch::default(), root().join("../examples/scorer"));
    succeed(in_folder(&scratch, "Rscript").arg(folder.join("train.R")));
    install(&scratch, &build_wheel(&scratch, "../examples/scorer/risk.R", &["--embed", "model.rds"]));
    std::fs::remove_file(scratch.path("model.rds")).unwrap();
    let printed = ["score.py", "on_dask.py"].map(|script| succeed(python(&scratch).arg(folder.join(script))));
    assert_eq!(printed.to_vec(), blocks("calling-from-python", "text"));
    check_excerpts("calling-from-python", "");
}
