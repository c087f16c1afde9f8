//! `raot run` and its cache, and the flags of `build`.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use raot_tests::{Scratch, raot, run};

fn cached(scratch: &Scratch) -> Command {
    let mut command = scratch.raot();
    command.env("RAOT_CACHE", scratch.path("cache")).arg("run");
    command
}

fn cache_files(scratch: &Scratch) -> Vec<std::path::PathBuf> {
    std::fs::read_dir(scratch.path("cache")).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn the_cache_is_private_and_survives_races_and_damage() {
    let scratch = Scratch::default();
    scratch.write("-odd name; $(x).R", "cat(commandArgs(trailingOnly = TRUE))");
    let once = || run(cached(&scratch).args(["--", "-odd name; $(x).R", "a b", "--flag"])).stdout;
    std::thread::scope(|scope| {
        [(); 3].map(|()| scope.spawn(once)).map(|racer| assert_eq!(racer.join().unwrap(), "a b --flag"))
    });
    assert_eq!(scratch.path("cache").metadata().unwrap().permissions().mode() & 0o777, 0o700);
    assert_eq!(run(cached(&scratch).args(["--", "-odd name; $(x).R", "x"]).env("CC", "no-linker")).stdout, "x");
    cache_files(&scratch).iter().for_each(|file| std::fs::write(file, "damaged").unwrap());
    assert_eq!(once(), "a b --flag");
}

#[test]
fn the_cache_is_bounded_and_optional() {
    let scratch = Scratch::default();
    assert_eq!(run(cached(&scratch).args(["-e", "x <- 2", "-e", "-x"])).stdout, "[1] -2\n");
    let stale = scratch.write("cache/raot-stale", vec![0; 1 << 20]);
    std::fs::File::open(&stale).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    assert_eq!(run(cached(&scratch).args(["-e", "quit(status = 4)"]).env("RAOT_CACHE_MB", "1")).status, Some(4));
    assert!(!stale.exists());
    assert_eq!(run(cached(&scratch).args(["-e", "1"]).env("RAOT_CACHE", "/proc/no-cache")).stdout, "[1] 1\n");
}

#[test]
fn a_script_can_start_with_a_shebang() {
    let scratch = Scratch::default();
    scratch.write("source", format!("#!{} run\ncat(commandArgs(TRUE))\n", raot().get_program().display()));
    // Another process writes the script, so that no other test's child holds it open for writing.
    let ran =
        run(Command::new("sh").current_dir(scratch.path("")).args(["-c", "install source script && ./script -x y"]));
    assert_eq!(ran.stdout, "-x y", "{}", ran.stderr);
}

#[test]
fn a_static_executable_has_no_dependency() {
    let scratch = Scratch::default();
    assert_eq!(scratch.run_source("for (i in 1:1000) x <- exp(i / 1000); x", &["--static"]).stdout, "[1] 2.718282\n");
    assert!(!run(Command::new("readelf").arg("-d").arg(scratch.path("program"))).stdout.contains("NEEDED"));
}

#[test]
fn debug_information_has_r_lines() {
    let scratch = Scratch::default();
    assert_eq!(
        scratch.run_source("s <- 0\n\nfor (i in 1:1000)\n  s <- s + sqrt(i)\ncat(round(s))", &["-g"]).stdout,
        "21097"
    );
    let lines = run(Command::new("readelf").arg("--debug-dump=decodedline").arg(scratch.path("program"))).stdout;
    assert!(lines.lines().any(|line| line.split_whitespace().take(2).eq(["program.R", "4"])));
}

#[test]
fn an_output_that_is_a_link_stays_one() {
    let scratch = Scratch::default();
    let target = scratch.write("target", "old");
    std::os::unix::fs::symlink(&target, scratch.path("program")).unwrap();
    assert_eq!(scratch.run_source("1", &[]).stdout, "[1] 1\n");
    assert!(scratch.path("program").is_symlink());
}

#[test]
fn there_are_completions_a_manual_page_and_a_version() {
    assert!(run(raot().args(["completions", "bash"])).stdout.contains("--allow-missing"));
    assert!(run(raot().arg("man")).stdout.contains(".SH \"RAOT BUILD\""));
    assert_eq!(run(raot().arg("--version")).stdout, format!("raot {}\n", env!("CARGO_PKG_VERSION")));
}
