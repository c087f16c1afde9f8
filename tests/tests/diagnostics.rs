//! What the compiler and compiled programs say when something is wrong.

use raot_tests::{Outcome, Scratch, run};

fn check(source: &str) -> Outcome {
    let scratch = Scratch::default();
    scratch.write("model.R", source);
    run(scratch.raot().args(["check", "model.R"]))
}

#[track_caller]
fn assert_stops(outcome: &Outcome, words: &[&str]) {
    assert_eq!(outcome.status, Some(1), "{outcome:?}");
    assert!(words.iter().all(|word| outcome.stderr.contains(word)), "{}", outcome.stderr);
}

#[test]
fn a_syntax_error_shows_its_line() {
    let expected = "error: unexpected ')'\n --> model.R:2:11\n  |\n2 | y <- (x + )\n  |           ^\n";
    assert_stops(&check("x <- 1\ny <- (x + )\n"), &[expected]);
}

#[test]
fn all_unsupported_functions_are_reported_at_once() {
    assert_stops(
        &check("RSiteSearch(1)\nf <- function() data.entry(2)\n"),
        &["does not support `RSiteSearch`", "does not support `data.entry`", "model.R:2:17"],
    );
}

#[test]
fn what_any_standard_package_exports_is_known() {
    let checked = check("library(tools)\ntools::Rd2txt(1)\nparse_Rd(1)\nviewport()\n");
    let words = ["support `Rd2txt`", "support `parse_Rd`", "R has it in the package grid"];
    assert_stops(&checked, &words);
}

#[test]
fn calls_that_can_only_fail_are_reported() {
    let doomed = [
        ("adist('a', 'b', fixed = FALSE)", "approximate matching of regular expressions"),
        ("install.packages('x')", "cannot install packages"),
        (".Internal(inspect(1))", "internal functions"),
        ("strsplit('a', '', kind = 1)", "`kind` is not the name of one of its arguments"),
        ("f <- function(x) x; f(1, 2)", "too many arguments"),
        ("lapply(1:2, data.entry)", "does not support `data.entry`"),
        ("cat('de'); de(1)", "does not support `de`"),
        ("stats:::Pillai(1)", "unexported"),
    ];
    for (source, words) in doomed {
        let checked = check(source);
        assert!(checked.status == Some(0) && checked.stderr.contains(words), "{source}: {checked:?}");
    }
    let sound = "hist(1:9, plot = FALSE); hist(1:9, plot = interactive()); try(strsplit(kind = 1))
        f <- function(x) x; f <- function(x, y) y; f(1, 2); g <- function(...) hist(...)";
    assert_eq!(check(sound).stderr, "");
}

#[test]
fn a_list_that_is_cut_says_so_and_keeps_its_errors() {
    let source = (0..150).map(|number| format!("f{number}()\n")).collect::<String>() + "data.entry(1)";
    assert_stops(&check(&source), &["support `data.entry`", "not shown: 51 (errors: 0)"]);
}

#[test]
fn an_unknown_package_is_named() {
    assert_stops(&check("library(dplyr)\n"), &["`dplyr`", "model.R:1:1"]);
}

#[test]
fn an_undefined_function_is_a_warning_and_then_rs_error() {
    let checked = check("f <- function() smoth(1)\n");
    assert_eq!(checked.status, Some(0));
    assert!(checked.stderr.starts_with("warning: `smoth` is not defined"));
    assert_stops(&Scratch::default().run_source("smoth(1)", &[]), &["could not find function \"smoth\""]);
}

#[test]
fn an_update_that_armacmp_would_have_kept_is_a_warning() {
    let warnings =
        |body: &str| check(&format!("f <- compile(function(X) {{ g <- function(i) {{ {body} }}; g(1); X }})")).stderr;
    assert!(warnings("X <- X + i").starts_with("warning: this changes a copy of `X`"));
    assert_eq!([warnings("X <- 0; X"), warnings("X[i] <- 0"), warnings("i <- 0")], [""; 3]);
}

#[test]
fn an_internal_error_says_that_it_is_one() {
    let scratch = Scratch::default();
    std::fs::create_dir(scratch.path("library")).unwrap();
    scratch.write("library/broken.R", "broken <- function(\n");
    let ran = run(scratch.raot().args(["run", "-e", "broken()"]).env("RAOT_LIBRARY", scratch.path("library")));
    assert_stops(&ran, &["internal compiler error", "a fault in raot"]);
}

#[test]
fn with_allow_missing_only_the_call_fails() {
    let ran = Scratch::default().run_source("cat('before\\n')\nX11()\n", &["--allow-missing"]);
    assert_eq!(ran.stdout, "before\n");
    assert_stops(&ran, &["raot does not support `X11`"]);
}

#[test]
fn an_uncaught_error_names_its_call_and_line() {
    let ran = Scratch::default().run_source("f <- function(m) {\n  m[3, 1]\n}\ncat('kept\\n')\nf(diag(2))\n", &[]);
    assert_eq!(ran.stdout, "kept\n");
    assert_stops(&ran, &["Error in m[3, 1] : subscript out of bounds\n  at program.R:2\nCalls: f\nExecution halted\n"]);
}

#[test]
fn warnings_follow_their_statement() {
    let ran = Scratch::default().run_source("f <- function() warning('careful')\nf()\nquit(status = 3)", &[]);
    assert_eq!((ran.status, ran.stderr.as_str()), (Some(3), "Warning message:\nIn f() : careful\n"));
}

#[test]
fn hints_and_declarations_name_the_parameter() {
    let source = "why <- function(call) cat(tryCatch(call, error = conditionMessage), '\\n')
        why(compile(function(k = type_scalar_integer()) k)(1:2))
        why(compile(function(v = type_colvec()) v)(diag(2)))
        f <- function(x, y) { declare(type(x = double(n, 2)), type(y = double(n + 1))); 'fits' }
        why(f(diag(2), c(1, 2, 3))); why(f(diag(2), c(1, 2))); why(f(diag(3), 1)); why(f(diag(2), 1:3))";
    let expected = "`k` must have length 1, not 2 \n`v` must be a column or a row, not a 2 x 2 matrix \nfits \n\
        `y` must have length 3, not 2 \n`x` must have extent 2 equal to 2, not 3 \n`y` must be of type 'double', not 'integer' \n";
    assert_eq!(Scratch::default().run_source(source, &[]).stdout, expected);
}

#[test]
fn a_missing_linker_is_reported_and_the_old_output_kept() {
    let scratch = Scratch::default();
    scratch.write("model.R", "1\n");
    scratch.write("model", "old");
    assert_stops(
        &run(scratch.raot().args(["build", "model.R"]).env("CC", "no-such-linker")),
        &["cannot run the linker"],
    );
    assert_eq!(std::fs::read(scratch.path("model")).unwrap(), b"old");
}

#[test]
fn a_wrong_command_line_exits_with_two() {
    assert_eq!(run(Scratch::default().raot().args(["build", "--emit", "wasm", "x.R"])).status, Some(2));
}

#[test]
fn an_optimiser_that_did_not_converge_says_so() {
    let source = "
        valley <- function(p) 100 * (p[2] - p[1]^2)^2 + (1 - p[1])^2
        bowl <- function(p) sum(p^2)
        ending <- function(fit) cat(tryCatch({ fit(c(-1.2, 1)); 'quiet' }, warning = conditionMessage), '\\n')
        for (optimizer in list(
          optimizer_L_BFGS(maxIterations = 3), optimizer_GradientDescent(1e-4, 5), optimizer_CNE(maxGenerations = 1),
          optimizer_SPSA(stepSize = 1e-4, maxIterations = 5), optimizer_L_BFGS(), optimizer_CNE(20, 3, tolerance = -1)
        )) ending(compile_optimization_problem(evaluate = valley, optimizer = optimizer))
        ending(compile_optimization_problem(evaluate = bowl, optimizer = optimizer_GradientDescent(1)))
        ending(compile_optimization_problem(evaluate = bowl, gradient = function(p) -p, optimizer = optimizer_L_BFGS()))
    ";
    let ran = Scratch::default().run_source(source, &[]);
    let (limit, stuck) = ("did not converge: it reached its limit", "did not converge: its steps no longer lower");
    let wanted = [limit, limit, limit, limit, "quiet", "quiet", stuck, stuck];
    assert_eq!(ran.stdout.lines().count(), wanted.len(), "{}", ran.stderr);
    ran.stdout.lines().zip(wanted).for_each(|(line, wanted)| assert!(line.contains(wanted), "{line}"));
}

#[test]
fn declarations_in_braces_and_in_several_calls_are_checked_together() {
    let source = "f <- function(x, y) { declare({ type(x = raw(n)) }); declare(type(y = double(n))); 1 }\nf(raw(2), 1)";
    assert_stops(&Scratch::default().run_source(source, &[]), &["`y` must have length 2, not 1"]);
}
