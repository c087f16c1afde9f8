//! Builds and runs R programs with the `raot` command.
#![forbid(unsafe_code)]

pub mod generator;

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

/// valgrind finds the allocator by its symbols, and knows no AVX-512.
pub const FOR_VALGRIND: &[&str] = &["-g", "--cpu", "portable"];

/// This crate's folder.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The compiler, which finds no installed package, whatever this machine has.
pub fn raot() -> Command {
    let mut command = raot_with_installed_packages();
    command
        .envs(["R_HOME", "R_LIBS", "R_LIBS_USER", "R_LIBS_SITE", "R_ENVIRON_USER"].map(|name| (name, "/nonexistent")));
    command
}

/// `RAOT`, or else the release build.
pub fn raot_with_installed_packages() -> Command {
    let path = std::env::var_os("RAOT").map_or_else(|| root().join("../target/release/raot"), PathBuf::from);
    assert!(path.exists(), "{} is missing: run `cargo build --release` first", path.display());
    Command::new(path)
}

/// Every file with this extension at or below `folder`, in order.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut found: Vec<PathBuf> =
        entries.flat_map(|path| if path.is_dir() { files(&path, extension) } else { vec![path] }).collect();
    found.retain(|path| path.extension().is_some_and(|found_extension| found_extension == extension));
    found.sort();
    found
}

/// What a process did.
#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a command to its end, with no input.
pub fn run(command: &mut Command) -> Outcome {
    let Output { status, stdout, stderr } = command.stdin(Stdio::null()).output().expect("the command starts");
    let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
    Outcome { status: status.code(), stdout: text(stdout), stderr: text(stderr) }
}

/// A scratch folder to build and run in.
pub struct Scratch(TempDir);

impl Default for Scratch {
    fn default() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }
}

impl Scratch {
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), content).expect("the scratch folder is writable");
        self.path(name)
    }

    /// The compiler, run from this folder.
    pub fn raot(&self) -> Command {
        let mut command = raot();
        command.current_dir(self.0.path());
        command
    }

    /// Builds `source` as `program`.
    pub fn build(&self, source: &Path, flags: &[&str]) -> Outcome {
        run(self.raot().arg("build").arg(source).args(flags).args(["-o", "program"]))
    }

    /// The built program, in the locale and time zone of the expected outputs, failing if it leaks an object.
    pub fn program(&self) -> Command {
        let mut command = Command::new(self.path("program"));
        command.current_dir(self.0.path()).envs([("LC_ALL", "C.UTF-8"), ("TZ", "UTC"), ("RAOT_CHECK_LEAKS", "1")]);
        command
    }

    /// Runs the built program, and fails at any error that valgrind finds. What a package's C code preserves is never
    /// freed, so its objects cannot be counted.
    pub fn under_valgrind(&self, args: &[&str], counts_objects: bool) -> Outcome {
        let (allocator, preloaded) = (root().join("memory/allocator.c"), self.path("allocator.so"));
        let compiled = run(Command::new("cc").args(["-shared", "-fPIC", "-o"]).args([&preloaded, &allocator]));
        assert_eq!(compiled.status, Some(0), "{}", compiled.stderr);
        let ran = run(Command::new("valgrind")
            .args(["--errors-for-leak-kinds=definite", "--show-possibly-lost=no"])
            .args(counts_objects.then_some("--leak-check=full"))
            .arg(self.path("program"))
            .args(args)
            .env("LC_ALL", "C.UTF-8")
            .envs(counts_objects.then_some(("RAOT_CHECK_LEAKS", "1")))
            .env("LD_PRELOAD", preloaded));
        assert!(ran.stderr.contains("ERROR SUMMARY: 0 errors"), "{}", ran.stderr);
        let usage = ran.stderr.split_once("total heap usage: ").and_then(|(_, rest)| rest.split(' ').next());
        let blocks: usize = usage.unwrap().replace(',', "").parse().unwrap();
        assert!(blocks > 200, "valgrind saw only {blocks} blocks, so the runtime's allocator was not replaced");
        ran
    }

    /// Builds and runs R source.
    pub fn run_source(&self, source: &str, flags: &[&str]) -> Outcome {
        let built = self.build(&self.write("program.R", source), flags);
        assert_eq!(built.status, Some(0), "{}", built.stderr);
        run(&mut self.program())
    }
}

/// The first line where two outputs differ.
pub fn first_difference(actual: &str, expected: &str) -> Option<String> {
    let (mut actual, mut expected) = (actual.split('\n'), expected.split('\n'));
    let pairs = std::iter::from_fn(|| Some((actual.next(), expected.next())).filter(|pair| *pair != (None, None)));
    let (index, (got, wanted)) = pairs.enumerate().find(|(_, (got, wanted))| got != wanted)?;
    Some(format!("line {}: got {got:?}, expected {wanted:?}", index + 1))
}
