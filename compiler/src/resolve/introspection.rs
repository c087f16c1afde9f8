//! What a program can find out about R's own workings. One that cannot need not pay for them.

use std::collections::HashSet;

use raot_syntax::{Arg, Expr, Kind};

use crate::source::syntax::{call_of, name_of, string_of, symbol_of, walk};

/// These count frames, or show the calls that have them.
const FRAME_COUNTERS: [&str; 7] =
    ["sys.calls", "sys.frames", "sys.nframe", "sys.parents", "sys.status", "conditionCall", "pos.to.env"];
const PATH_READERS: [&str; 9] = [
    "search",
    "clusterEvalQ",
    "searchpaths",
    ".packages",
    "detach",
    "loadedNamespaces",
    "isNamespaceLoaded",
    "unloadNamespace",
    "sessionInfo",
];
/// With these, compiled code may come to see variables that the compiler did not resolve.
const SCOPE_CHANGERS: [&str; 5] = ["environment<-", "parent.env<-", "attach", "list2env", "with_mock"];

#[derive(Default)]
pub struct Introspection<'a> {
    /// Whether it could tell that a builtin has no frame where R's closure has one.
    pub counts_frames: bool,
    /// Whether it could tell that a package of the library has not been attached.
    pub sees_search_path: bool,
    /// The names that it gives a function by `assign` or in quoted code.
    assigned: HashSet<&'a str>,
    /// Those that it gives one in a list or an environment.
    listed: HashSet<&'a str>,
    changes_scopes: bool,
}

impl<'a> Introspection<'a> {
    /// Whether a function of the program may take the place of the library's at run time, and want its arguments
    /// unevaluated.
    pub fn may_replace(&self, name: &str) -> bool {
        self.assigned.contains(name) || self.changes_scopes && self.listed.contains(name)
    }

    pub(super) fn note(&mut self, expr: &'a Expr) {
        if let Some(word) = name_of(expr) {
            self.counts_frames |= FRAME_COUNTERS.contains(&word);
            self.sees_search_path |= PATH_READERS.contains(&word) || word.starts_with("package:");
            self.changes_scopes |= SCOPE_CHANGERS.contains(&word);
        }
        let Some((function, args)) = call_of(expr) else { return };
        let functions = args.iter().filter(|arg| arg.value.as_ref().is_some_and(is_function));
        self.listed.extend(functions.filter_map(|arg| arg.name.as_deref()));
        self.counts_frames |= args.iter().any(prints_condition);
        let operand = |position: usize| args.get(position).and_then(|arg| arg.value.as_ref());
        let is_library_call = |value: &Expr| matches!(call_of(value), Some(("library", _)));
        match (function, operand(0), operand(1)) {
            ("sys.call" | "sys.function" | "sys.frame", Some(_), _) => self.counts_frames = true,
            ("as.environment", Some(place), _) => {
                self.counts_frames |= matches!(call_of(place), Some(("-", _))) || symbol_of(place) == Some("pos");
            }
            ("<-" | "=" | "<<-", Some(target), Some(value)) => {
                self.sees_search_path |= is_library_call(value);
                match call_of(target) {
                    Some(("environment" | "parent.env", _)) => self.changes_scopes = true,
                    Some(("$" | "[[", [_, member])) if is_function(value) => {
                        self.listed.extend(member.value.as_ref().and_then(name_of));
                    }
                    _ => {}
                }
            }
            ("print", Some(value), _) => self.sees_search_path |= is_library_call(value),
            ("assign", Some(name), Some(value)) if is_function(value) => self.assigned.extend(string_of(name)),
            ("quote" | "evalq" | "expression", Some(code), _) => walk(code, &mut |part| {
                if let Some(("<-" | "=" | "<<-", [target, value])) = call_of(part)
                    && value.value.as_ref().is_some_and(is_function)
                {
                    self.assigned.extend(target.value.as_ref().and_then(name_of));
                }
            }),
            _ => {}
        }
    }
}

fn is_function(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Function { .. })
}

/// A handler that prints its condition, and so the call that it names.
fn prints_condition(arg: &Arg) -> bool {
    let is_handler = matches!(arg.name.as_deref(), Some("error" | "warning" | "condition"));
    let Some(handler) = arg.value.as_ref().filter(|_| is_handler) else { return false };
    let Kind::Function { params, body } = &handler.kind else { return symbol_of(handler) == Some("print") };
    let mut prints = false;
    walk(body, &mut |part| {
        if let (Some(("print", [printed])), Some(condition)) = (call_of(part), params.first()) {
            prints |= printed.value.as_ref().and_then(symbol_of) == Some(&condition.name);
        }
    });
    prints
}
