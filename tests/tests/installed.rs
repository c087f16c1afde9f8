//! Installed packages: Debian's, and one of our own that exercises the C interface. GNU R made the expected output.

use std::path::{Path, PathBuf};
use std::process::Command;

use raot_tests::{FOR_VALGRIND, Outcome, Scratch, files, first_difference, raot_with_installed_packages, root, run};

fn samples() -> PathBuf {
    root().join("installed")
}

/// Installs a copy of a package's source into the folder `library`.
fn install(scratch: &Scratch, source: &Path, library: &str) {
    std::fs::create_dir_all(scratch.path(library)).unwrap();
    run(Command::new("cp").arg("-rT").args([source, &scratch.path("source")]));
    let ran =
        run(Command::new("R").args(["CMD", "INSTALL", "-l"]).args([scratch.path(library), scratch.path("source")]));
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    std::fs::remove_dir_all(scratch.path("source")).unwrap();
}

fn with_cells() -> Scratch {
    let scratch = Scratch::default();
    install(&scratch, &samples().join("cells"), "library");
    scratch
}

/// What C code preserves outlives a program, so objects are not counted.
fn assert_prints_what_r_does(scratch: &Scratch, source: &Path) {
    let ran = run(scratch.program().env_remove("RAOT_CHECK_LEAKS"));
    let difference = first_difference(&ran.stdout, &std::fs::read_to_string(source.with_extension("out")).unwrap());
    assert_eq!((ran.status, difference), (Some(0), None), "{}: {}", source.display(), ran.stderr);
}

fn with_library(scratch: &Scratch, arguments: &[&str], script: &str) -> Outcome {
    scratch.write("script.R", script);
    run(scratch.raot().env("R_LIBS", scratch.path("library")).args(arguments).arg("script.R"))
}

#[test]
fn programs_with_debians_packages_print_what_r_does() {
    let sources =
        [samples().join("programs"), root().join("../examples/with-packages")].map(|folder| files(&folder, "R"));
    assert!(sources.iter().all(|source| !source.is_empty()));
    for source in sources.concat() {
        let scratch = Scratch::default();
        let built =
            run(raot_with_installed_packages().arg("build").arg(&source).arg("-o").arg(scratch.path("program")));
        assert_eq!(built.status, Some(0), "{}", built.stderr);
        assert_prints_what_r_does(&scratch, &source);
    }
}

#[test]
fn c_code_behaves_as_in_r_without_its_library_and_touches_no_foreign_memory() {
    let (scratch, source) = (with_cells(), samples().join("use_cells.R"));
    let built = scratch.build(&source, &[FOR_VALGRIND, &["--package-path", "library"]].concat());
    assert_eq!((built.status, built.stderr.as_str()), (Some(0), ""));
    std::fs::remove_dir_all(scratch.path("library")).unwrap();
    assert_prints_what_r_does(&scratch, &source);
    assert_eq!(scratch.under_valgrind(&[], false).status, Some(0));
}

#[test]
fn a_package_brings_graphics_only_if_it_draws() {
    let scratch = Scratch::default();
    std::fs::create_dir_all(scratch.path("sketch/R")).unwrap();
    let size_with = |body: &str| {
        scratch.write("sketch/DESCRIPTION", "Package: sketch\nVersion: 1.0\n");
        scratch.write("sketch/NAMESPACE", "export(show_up)\n");
        scratch.write("sketch/R/show.R", format!("show_up <- function(x) {body}\n"));
        install(&scratch, &scratch.path("sketch"), "library");
        let built = with_library(&scratch, &["build", "-o", "program"], "cat(sketch::show_up(c(1, 1, 4)))");
        assert_eq!(built.status, Some(0), "{}", built.stderr);
        assert_eq!(run(scratch.program().env_remove("RAOT_CHECK_LEAKS")).stdout, "2 0 1");
        std::fs::metadata(scratch.path("program")).unwrap().len()
    };
    assert!(size_with("hist(x, 1:4)$counts") > size_with("tabulate(cut(x, 3))") + 1_000_000);
}

#[test]
fn saved_classes_generics_and_methods_work_and_can_be_extended() {
    let (scratch, source) = (Scratch::default(), samples().join("use_formal.R"));
    install(&scratch, &samples().join("formal"), "library");
    let built = scratch.build(&source, &["--package-path", "library"]);
    assert_eq!((built.status, built.stderr.as_str()), (Some(0), ""));
    assert_prints_what_r_does(&scratch, &source);
}

#[test]
fn rmath_linpack_sorting_and_the_optimisers_give_c_code_what_r_does() {
    let (scratch, source) = (Scratch::default(), samples().join("use_numerics.R"));
    install(&scratch, &samples().join("numerics"), "library");
    let built = scratch.build(&source, &["--package-path", "library"]);
    assert_eq!((built.status, built.stderr.as_str()), (Some(0), ""));
    assert_prints_what_r_does(&scratch, &source);
}

#[test]
fn many_calls_and_one_long_call_run_in_flat_memory_and_never_load_r() {
    let script = "library(cells)
        status <- function(field) as.numeric(gsub('\\\\D', '', grep(field, readLines('/proc/self/status'), value = TRUE)))
        for (i in 1:1e6) { with_first(quote(f(x)), i); shortened(2L) }
        written <- c('a', 'b'); write_later(written); for (i in 1:50) paste0('text', i, ':', 1:1e5)
        invisible(repeatedly(function(i) numeric(1e5), 10000L))
        cat(status('VmHWM') < 200e3, any(grepl('libR.so', readLines('/proc/self/maps'))))";
    let ran = with_library(&with_cells(), &["run"], script);
    assert_eq!(ran.stdout, "TRUE FALSE", "{}", ran.stderr);
}

#[test]
fn installed_packages_in_r_alone_behave_as_their_sources_do() {
    let (scratch, samples) = (Scratch::default(), root().join("packages"));
    for name in ["units", "tidy", "shapes"] {
        install(&scratch, &samples.join("sources").join(name), "library");
    }
    let built = scratch.build(&samples.join("use.R"), &["--static", "--package-path", "library"]);
    assert_eq!(built.status, Some(0), "{}", built.stderr);
    assert_prints_what_r_does(&scratch, &samples.join("use.R"));
}

#[test]
fn a_build_lists_what_it_embeds_and_refuses_c_code_where_it_cannot_be_loaded() {
    let scratch = with_cells();
    let listed = with_library(&scratch, &["build", "--list-embedded"], "library(cells)");
    assert_eq!(listed.stdout, "package\tcells\t1.0\tMIT\n", "{}", listed.stderr);
    for flags in [&["--static"][..], &["--emit", "shared"], &["--emit", "object"]] {
        let built = with_library(&scratch, &[&["build"], flags].concat(), "library(cells)");
        assert!(built.status == Some(1) && built.stderr.contains("`cells`: it has compiled code"), "{}", built.stderr);
    }
}

#[test]
fn packages_are_found_by_computed_names_by_option_and_in_an_renv_project() {
    let scratch = with_cells();
    let listed = "for (name in c('stats', 'cells')) library(name, character.only = TRUE)\ncat(tags(a = 1))";
    assert_eq!(with_library(&scratch, &["run"], listed).stdout, "a");
    let spelled = "library(paste0('ce', 'lls'), character.only = TRUE)\ncat(tags(b = 1))";
    assert!(with_library(&scratch, &["run"], spelled).stderr.contains("build it with --package cells"));
    assert_eq!(with_library(&scratch, &["run", "--package", "cells"], spelled).stdout, "b");

    std::fs::create_dir_all(scratch.path("renv/library/R-4.2")).unwrap();
    std::fs::rename(scratch.path("library"), scratch.path("renv/library/R-4.2/x86_64-pc-linux-gnu")).unwrap();
    scratch.write("renv/activate.R", "");
    assert_eq!(with_library(&scratch, &["run"], "cat(cells::tags(c = 1))").stdout, "c");
    let absent = with_library(&scratch, &["check"], "library(absent)").stderr;
    assert!(absent.contains("it is not installed in") && absent.contains("renv/library/R-4.2"), "{absent}");
}

#[test]
fn a_changed_package_is_compiled_again_and_a_damaged_one_is_named() {
    let scratch = Scratch::default();
    std::fs::create_dir_all(scratch.path("counter/R")).unwrap();
    scratch.write("counter/NAMESPACE", "export(n)");
    let output = |depends: &str, value: i32| {
        scratch.write("counter/DESCRIPTION", format!("Package: counter\nVersion: 1.0\n{depends}"));
        scratch.write("counter/R/n.R", format!("n <- function() {value}"));
        install(&scratch, &scratch.path("counter"), "library");
        with_library(&scratch, &["run"], "cat(counter::n())").stdout
    };
    assert_eq!([output("", 1), output("Depends: R (>= 4.0)\n", 2)], ["1", "2"]);

    let complaint = || with_library(&scratch, &["check"], "library(counter)").stderr;
    let content = std::fs::read(scratch.path("library/counter/R/counter.rdb")).unwrap();
    scratch.write("library/counter/R/counter.rdb", &content[..content.len() / 2]);
    assert!(complaint().contains("counter.rdb: it is cut short"), "{}", complaint());
    scratch.write("library/counter/R/counter.rdb", vec![7; content.len()]);
    assert!(complaint().contains("counter.rdb: its content is damaged"), "{}", complaint());
    let newer = "path <- 'library/counter/Meta/package.rds'; own <- readRDS(path)
        own$DESCRIPTION[['Depends']] <- 'R (>= 4.4.0)'; saveRDS(own, path)";
    run(Command::new("Rscript").current_dir(scratch.path("")).args(["-e", newer]));
    assert!(complaint().contains("it needs R 4.4.0 or later"), "{}", complaint());
    std::fs::remove_file(scratch.path("library/counter/Meta/package.rds")).unwrap();
    assert!(complaint().contains("Meta/package.rds: No such file"), "{}", complaint());
}

#[test]
fn a_c_function_that_raot_lacks_is_named_at_build_time_and_stops_only_its_call() {
    let scratch = Scratch::default();
    ["odd/R", "odd/src"].into_iter().for_each(|folder| std::fs::create_dir_all(scratch.path(folder)).unwrap());
    scratch.write("odd/DESCRIPTION", "Package: odd\nVersion: 1.0\n");
    scratch.write("odd/NAMESPACE", "useDynLib(odd)\nexport(draw)");
    scratch.write("odd/R/draw.R", "draw <- function() .C('draw')");
    scratch.write("odd/src/draw.c", "void *GEcurrentDevice(void);\nvoid draw(void) { GEcurrentDevice(); }\n");
    install(&scratch, &scratch.path("odd"), "library");
    let ran = with_library(&scratch, &["run"], "library(odd)\ncat('loaded')\ndraw()");
    assert_eq!((ran.status, ran.stdout.as_str()), (Some(1), "loaded"));
    assert!(ran.stderr.starts_with("warning: `odd` calls what raot lacks of R's C interface: GEcurrentDevice"));
    assert!(ran.stderr.contains("raot does not support the C function `GEcurrentDevice`"), "{}", ran.stderr);
}

#[test]
fn a_stand_in_serves_only_where_the_package_is_absent_and_the_build_says_so() {
    let script = "library(magrittr)\n4 %>% sqrt()";
    let scratch = Scratch::default();
    let absent = with_library(&scratch, &["run"], script);
    assert_eq!(absent.stderr, "note: raot's own `magrittr` stands in for the package: it is not installed\n");
    let installed = run(raot_with_installed_packages().arg("run").arg(scratch.path("script.R")));
    assert_eq!([absent.stdout, installed.stdout, installed.stderr], ["[1] 2\n", "[1] 2\n", ""]);
}

/// Installs a package in R alone that exports all its names.
fn install_code(scratch: &Scratch, library: &str, name: &str, fields: &str, code: &str) {
    std::fs::create_dir_all(scratch.path(&format!("{name}/R"))).unwrap();
    scratch.write(&format!("{name}/DESCRIPTION"), format!("Package: {name}\n{fields}\n"));
    scratch.write(&format!("{name}/NAMESPACE"), "exportPattern('^[a-z]')");
    scratch.write(&format!("{name}/R/code.R"), code);
    install(scratch, &scratch.path(name), library);
}

#[test]
fn hooks_run_as_a_package_comes_and_goes_and_may_define_its_exports() {
    let scratch = Scratch::default();
    let code = ".onLoad <- function(lib, pkg) assign('late', function() cat('late '), topenv())
        .onDetach <- function(path) cat('detached', basename(path), '')
        .onUnload <- function(path) cat('unloaded ')";
    install_code(&scratch, "library", "lower", "Version: 1.0", code);
    let script = "library(lower); late(); detach('package:lower', unload = TRUE); cat(isNamespaceLoaded('lower'))";
    let ran = with_library(&scratch, &["run"], script);
    assert_eq!([ran.stdout, ran.stderr], ["late detached lower unloaded FALSE", ""]);
}

#[test]
fn another_version_of_a_package_than_the_one_asked_for_is_an_error() {
    let scratch = Scratch::default();
    install_code(&scratch, "library", "lower", "Version: 1.10", "n <- 1");
    install_code(&scratch, "library", "upper", "Version: 1.0\nDepends: lower (>= 1.9)", "m <- 2");
    assert_eq!(with_library(&scratch, &["run"], "library(upper); cat(n + m)").stdout, "3");
    install_code(&scratch, "other", "lower", "Version: 2.0", "n <- 1");
    for script in [".libPaths('other'); lower::n", "library(lower, lib.loc = 'other')"] {
        let ran = with_library(&scratch, &["run"], script);
        assert!(ran.stderr.contains("holds lower 1.10, and not the version 2.0"), "{}", ran.stderr);
    }
    install_code(&scratch, "library", "lower", "Version: 1.2", "n <- 1");
    let complaint = with_library(&scratch, &["check"], "library(upper)").stderr;
    assert!(complaint.contains("it needs `lower` >= 1.9, and 1.2 is installed"), "{complaint}");
}

#[test]
fn what_the_build_left_out_never_passes_for_absent() {
    let scratch = Scratch::default();
    install_code(&scratch, "library", "extra", "Version: 1.0", "n <- 1");
    let code = "has <- function(name) requireNamespace(name, quietly = TRUE)";
    install_code(&scratch, "library", "asker", "Version: 1.0", code);
    assert_eq!(with_library(&scratch, &["run"], "cat(asker::has('extra'), asker::has('absent'))").stdout, "TRUE FALSE");
    let by_package = with_library(&scratch, &["run"], "cat(asker::has(paste0('ex', 'tra')))");
    assert!(by_package.stderr.starts_with("note: `asker` goes on without `extra`"), "{}", by_package.stderr);
    for (script, complaint) in [
        ("requireNamespace(paste0('ex', 'tra'), quietly = TRUE)", "build it with --package extra"),
        ("library(paste0('spl', 'ines'), character.only = TRUE)", "build it with --package splines"),
        ("system.file('help', 'AnIndex', package = 'extra')", "does not hold"),
    ] {
        let ran = with_library(&scratch, &["run"], script);
        assert!(ran.status == Some(1) && ran.stderr.contains(complaint), "{}", ran.stderr);
    }
}
