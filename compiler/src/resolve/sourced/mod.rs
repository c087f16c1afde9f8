//! Compiles in the files that `source` and `sys.source` are likely to read.
//!
//! The program checks each path when it gets there, and leaves one that names another file to the evaluator.

mod code;
mod paths;
mod search;

use std::collections::HashMap;
use std::path::PathBuf;

use raot_syntax::Expr;

use self::paths::Place;
pub use self::search::Sourcing;

/// The runtime's test of a path, which stands before the statements of a file.
pub const TEST: &str = ".is_compiled_source";
/// A program that calls this may run any code, and so needs the whole library.
pub const READS_FILES: &str = ".allow_any_source";

/// How the statements of a file get into the program.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// In place of the call.
    Inline,
    /// As arguments in the frame of the call, which the library's function runs one by one.
    Staged,
    /// The same at top level, for a call that stands elsewhere.
    Hoisted,
    /// For any other environment: its functions are compiled, and the evaluator runs the statements around them.
    Definitions,
}

struct File<'a> {
    /// Where the program will look for it.
    place: Place,
    /// Where the compiler found it.
    path: PathBuf,
    statements: &'a [Expr],
    form: Form,
}

#[derive(Default)]
pub struct Sourced<'a> {
    files: Vec<File<'a>>,
    /// The files of each call that is rewritten, and whether it runs them in the frame where it stands.
    /// The key is the call's span, which its copies keep.
    calls: HashMap<(u32, u32), (Vec<usize>, bool)>,
    /// Whether the program may run a file that is not compiled in.
    pub reads_files: bool,
    /// Whether it names one, which may define any function.
    has_unknown_file: bool,
    /// What must run before the script.
    pub opening: &'a [Expr],
    /// Which files are compiled in and which are not, for standard error.
    pub notes: String,
}

impl<'a> Sourced<'a> {
    pub fn files(&self) -> impl Iterator<Item = &'a [Expr]> {
        self.files.iter().map(|file| file.statements)
    }

    /// Whether a file that has no slots for its variables may define this one.
    pub fn may_define(&self, name: &str) -> bool {
        let mut statements =
            self.files.iter().filter(|file| file.form == Form::Definitions).flat_map(|file| file.statements);
        self.has_unknown_file
            || statements.any(|statement| code::assignment(statement).is_some_and(|(target, _)| target == name))
    }
}
