//! Tells whether the path that `source` is given names a file that the compiler has put into the program.
//!
//! It does if it leads to the place that the compiler expected, and the program has not touched what is there.

use std::cell::RefCell;
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

use raot_core::promise::Promise;
use raot_core::{LazyDots, Logicals, Result, Str, Strings, Value, bail, builtin, error};

use super::to_path;

/// Changes when a file is written, replaced or removed.
pub(super) type Stamp = Option<(u64, u64, i64, i64)>;

thread_local! {
    /// For each file, where it is expected and what was there when the program started.
    static EXPECTED: RefCell<Vec<Vec<(PathBuf, Stamp)>>> = RefCell::default();
    /// The argument that the last test turned down, which must not be evaluated again.
    static DECLINED: RefCell<Option<Value>> = RefCell::default();
}

pub(super) fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|file| (file.ino(), file.size(), file.mtime(), file.mtime_nsec()))
}

/// The absolute path without links, as far as it exists.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let mut place = PathBuf::new();
    for component in std::path::absolute(path).unwrap_or_default().components() {
        if component == Component::ParentDir {
            place.pop();
        } else {
            place.push(component);
            place = place.canonicalize().unwrap_or(place);
        }
    }
    place
}

/// Starts a program that has files compiled in. Each path starts from the working folder or from the program's own.
#[builtin(name = ".expect_sources", invisible)]
fn expect_sources(paths: Strings, from_program: Logicals) {
    let program = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    let own_folders = [&program, &resolved(&program)].map(|file| file.parent().unwrap_or(file).to_owned());
    let places = |(path, from_program): (&Str, &raot_core::Logical)| {
        let folders = if from_program.get() == Some(true) { &own_folders[..] } else { &[PathBuf::new()] };
        let places = folders.iter().map(|folder| resolved(&folder.join(to_path(path))));
        places.map(|place| (place.clone(), stamp(&place))).collect()
    };
    EXPECTED.set(paths.iter().zip(from_program.iter()).map(places).collect());
}

/// The numbers of the compiled files that a path names.
#[builtin(name = ".compiled_sources_at")]
fn compiled_sources_at(file: &Value) -> Vec<i32> {
    let Some([name]) = file.slice::<Str>() else { return Vec::new() };
    let path = resolved(&to_path(name));
    let now = stamp(&path);
    // Without its folders, a program could not follow `chdir = TRUE` to where the file was.
    let is_stranded = |place: &Path| {
        now.is_none() && place.file_name() == path.file_name() && place.parent().is_some_and(|folder| !folder.exists())
    };
    EXPECTED.with_borrow(|files| {
        let numbers = |test: &dyn Fn(&(PathBuf, Stamp)) -> bool| -> Vec<i32> {
            (1..).zip(files).filter(|(_, places)| places.iter().any(test)).map(|(number, _)| number).collect()
        };
        let exact = numbers(&|(place, then)| *place == path && *then == now);
        if exact.is_empty() { numbers(&|(place, then)| then.is_none() && is_stranded(place)) } else { exact }
    })
}

/// Tests whether a path names the compiled file of this number.
#[builtin(name = ".is_compiled_source", returns = "logical")]
fn is_compiled_source(file: &Value, number: i32) -> bool {
    let is_compiled = compiled_sources_at(file).contains(&number);
    DECLINED.set((!is_compiled).then(|| file.clone()));
    is_compiled
}

/// The path that `.is_compiled_source` has just turned down.
#[builtin(name = ".declined_source")]
fn declined_source() -> Option<Value> {
    DECLINED.take()
}

/// Stops a program that cannot read source, unless the path names the compiled file of this number.
#[builtin(name = ".require_compiled_source", invisible)]
fn require_compiled_source(file: &Value, number: i32) -> Result<()> {
    if compiled_sources_at(file).contains(&number) {
        return Ok(());
    }
    let name = file.slice::<Str>().and_then(<[Str]>::first).cloned().unwrap_or_default();
    let advice = "to read it at run time, write source(identity(path))";
    Err(error!("raot compiled '{name}' in, but the program has since changed that file; {advice}").without_call())
}

/// Runs the code of an argument, and leaves the argument unevaluated so that it can run again.
#[builtin(name = ".run_afresh", transparent)]
fn run_afresh(dots: LazyDots) -> Result<Value> {
    let [code] = dots.0 else { bail!("one argument is needed") };
    raot_core::set_visible(true);
    code.value.as_promise().and_then(Promise::afresh).as_ref().unwrap_or(&code.value).force()
}
