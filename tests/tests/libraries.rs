//! Libraries for C callers, and the package for R sessions.

use std::process::Command;

use raot_tests::{Outcome, Scratch, raot, root, run};

#[track_caller]
fn succeed(command: &mut Command) -> String {
    let Outcome { status, stdout, stderr } = run(command);
    assert_eq!(status, Some(0), "{stdout}{stderr}");
    stdout
}

fn in_folder(scratch: &Scratch, program: &str) -> Command {
    let mut command = Command::new(program);
    command.current_dir(scratch.path("")).env("RAOT", raot().get_program());
    command
}

#[test]
fn two_static_libraries_serve_four_threads_and_leak_nothing() {
    let (scratch, folder) = (Scratch::default(), root().join("c"));
    for name in ["shapes.R", "edges.R"] {
        succeed(scratch.raot().arg("build").arg(folder.join(name)).args(["--emit", "static", "--cpu", "portable"]));
    }
    let strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-I."];
    succeed(in_folder(&scratch, "cc").args(strict).arg(folder.join("client.c")).args([
        "libshapes.a",
        "libedges.a",
        "-lm",
        "-pthread",
        "-o",
        "program",
    ]));
    succeed(in_folder(&scratch, "c++").args(["-x", "c++", "-Wall", "-Werror", "-fsyntax-only", "shapes.h"]));
    assert_eq!(succeed(&mut scratch.program()), "ok\n");
    succeed(in_folder(&scratch, "valgrind").args([
        "-q",
        "--error-exitcode=1",
        "--leak-check=full",
        "--errors-for-leak-kinds=definite",
        "./program",
    ]));

    let symbols = succeed(in_folder(&scratch, "nm").args([
        "--defined-only",
        "--extern-only",
        "--format=just-symbols",
        "libshapes.a",
    ]));
    assert!(
        symbols.lines().all(|line| line.starts_with("shapes_") || line.is_empty() || line.ends_with(':')),
        "{symbols}"
    );
    assert!(std::fs::read_to_string(scratch.path("shapes.h")).unwrap().contains("/* Adds the offset."));
}

#[test]
fn names_that_clash_in_c_are_refused() {
    let scratch = Scratch::default();
    for source in [
        "a.b <- compile(function(X) X)\na_b <- compile(function(X) X)",
        "free <- compile(function(X) X)",
        "f <- compile(function(a.b, a_b) a.b)",
    ] {
        let built = scratch.build(&scratch.write("model.R", source), &["--emit", "shared"]);
        assert!(built.status == Some(1) && built.stderr.contains(" in C"), "{built:?}");
    }
}

#[test]
fn a_shared_library_has_a_soname_and_spares_a_header_that_is_not_its_own() {
    let scratch = Scratch::default();
    scratch.write("model.R", "f <- compile(function(I) I)");
    let build = || run(scratch.raot().args(["build", "model.R", "--emit", "shared"]));
    let header = scratch.write("model.h", "/* mine */");
    assert!(build().stderr.contains("raot did not write it"));
    std::fs::remove_file(header).unwrap();
    assert_eq!([build().status, build().status], [Some(0); 2]);
    let entries = succeed(in_folder(&scratch, "readelf").args(["-d", "libmodel.so"]));
    assert!(entries.contains("[libmodel.so]") && !entries.contains("STATIC_TLS"), "{entries}");
    succeed(in_folder(&scratch, "cc").args(["-include", "complex.h", "-fsyntax-only", "model.h"]));
}

#[test]
fn a_result_of_unknown_type_asks_for_a_hint() {
    let scratch = Scratch::default();
    let built = scratch.build(&scratch.write("model.R", "f <- compile(function(X) get('X'))"), &["--emit", "shared"]);
    assert!(built.status == Some(1) && built.stderr.contains("return(value, type = ...)"), "{built:?}");
}

#[test]
fn an_optimisation_problem_is_exported() {
    let scratch = Scratch::default();
    scratch.write(
        "model.R",
        "near <- compile_optimization_problem(list(a = type_colvec()), function(b) norm(a - b)^2,
        optimizer = optimizer_L_BFGS())",
    );
    scratch.write(
        "main.c",
        "#include \"model.h\"
        int main(void) {
          const double target[] = {1, 2}, start[] = {0, 0};
          raot_matrix a = {target, 2, 1, 0}, b = {start, 2, 1, 0}, best;
          return model_near(a, b, &best) || best.rows != 2 || best.data[1] < 1.999 || best.data[1] > 2.001 || start[1];
        }",
    );
    succeed(scratch.raot().args(["build", "model.R", "--emit", "static"]));
    succeed(in_folder(&scratch, "cc").args(["main.c", "libmodel.a", "-lm", "-pthread", "-o", "program"]));
    succeed(&mut scratch.program());
}

#[test]
fn the_examples_for_c_and_python_agree() {
    let (scratch, examples) = (Scratch::default(), root().join("../examples"));
    for file in ["Makefile", "main.c", "ridge.R"] {
        std::fs::copy(examples.join("c").join(file), scratch.path(file)).unwrap();
    }
    succeed(&mut in_folder(&scratch, "make"));
    let from_c = succeed(&mut Command::new(scratch.path("main")));
    assert_eq!(from_c, "intercept 0.812, slope 2.279, rss 0.304\n");
    succeed(scratch.raot().args(["build", "ridge.R", "--emit", "shared"]));
    assert_eq!(succeed(in_folder(&scratch, "/usr/bin/python3").arg(examples.join("python/fit.py"))), from_c);
}

#[test]
fn the_r_package_passes_its_check() {
    let scratch = Scratch::default();
    succeed(in_folder(&scratch, "R").args(["CMD", "build"]).arg(root().join("../r-package")));
    let archive = format!("raot_{}.tar.gz", env!("CARGO_PKG_VERSION"));
    // An empty list of repositories keeps the check from asking any for its packages.
    let profile = scratch.write("profile", "options(repos = character())\n");
    let report = succeed(
        in_folder(&scratch, "R").args(["CMD", "check", "--no-manual", &archive]).env("R_PROFILE_USER", profile),
    );
    assert!(report.contains("Status: OK"), "{report}");
    // The package's tests end early where they find no compiler.
    let transcript = std::fs::read_to_string(scratch.path("raot.Rcheck/tests/session.Rout")).unwrap();
    assert!(transcript.contains("Ctrl-C"), "{transcript}");

    let page = std::fs::read_to_string(root().join("../docs/calling-from-r.md")).unwrap();
    let blocks = page.split("```r\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let examples: Vec<&str> = blocks.filter(|block| block.contains("\n#>")).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let script = scratch.write("example.R", example);
        let printed = succeed(in_folder(&scratch, "Rscript").arg(script).env("R_LIBS", scratch.path("raot.Rcheck")));
        let shown: Vec<&str> = example.lines().filter_map(|line| line.strip_prefix("#> ")).collect();
        assert_eq!(printed.lines().map(str::trim_end).collect::<Vec<_>>(), shown);
    }
}
